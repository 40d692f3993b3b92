"""All walks in three quadrants, from ``(1 - t P(1,1)) C(1,1) = H(1,1) - R(1)``."""

from __future__ import annotations

from functools import cache

from ..algebra.budget import Budget, OverBudget
from ..algebra.elimination import Extension, minimal_factor
from ..algebra.fractions import Rat
from ..algebra.polynomials import (
    Poly,
    degree,
    gen,
    irreducible_factors,
    primitive,
    pseudo_remainder,
    total,
)
from ..algebra.traces import norm_polynomial
from ..algebra.truncated import Expansion, vanishing_factor
from ..errors import QuadrantError
from ..walks.cones import Cone
from ..walks.counting import layers
from ..walks.steps import Walks
from .branching import common_factor
from .companion import Companion
from .ends import without_v
from .sections import Sections

_ONES = {"x": 1, "y": 1}
_MAX_SYMBOLIC_TERMS = 5000  # beyond which the budget runs out, but only after half a minute


def total_expansion(walks: Walks) -> Expansion:
    """Return the counted series of all walks."""
    t = gen(walks.ring, "t")

    @cache
    def expand(prec: int) -> Poly:
        counts = layers(walks, prec - 1, {}, Cone.THREE_QUADRANTS)
        return total([c.subs(_ONES) * t**n for n, c in enumerate(counts)], walks.ring)

    return expand


def equation_at_one(companion: Companion) -> Poly:
    """Return an equation for ``M`` at ``x = 1`` over the companion's field, of low degree."""
    field = companion.field
    numerator, denominator = companion.counted("x")
    equation = field.remainder(companion.equation_in_x().subs(_ONES))
    denominator = denominator.subs(_ONES)
    if not denominator or degree(equation, "M") < 1:
        raise QuadrantError("for these weights x = 1 is a pole of an invariant: try count()")
    M = gen(companion.ring, "M")
    # The letter stands for the numerator while a factor of the norm is chosen.
    norm = Rat(field.norm(equation)).subs({"M": Rat(M, denominator)}).num
    factors = irreducible_factors(primitive(norm, "M"))
    factor = vanishing_factor(factors, {"M": lambda prec: numerator(prec).subs(_ONES)})
    minimal = Rat(factor).subs({"M": M * denominator}).num
    equation = common_factor(minimal, equation, "M", field)
    lead = equation // M ** degree(equation, "M")
    return field.normal_form(Rat(equation, lead)).num


def value_of_radical(sections: Sections) -> Rat:
    """Return ``R(1) - F(1)``, with ``T`` for ``C(1,1)``."""
    folding = sections.folding
    F = sections.pair["x"]
    if not F.den.subs(_ONES):
        raise QuadrantError("for these weights x = 1 is a pole of F: try count()")
    # At x = y = 1, the kernel is t P(1,1) - 1.
    R = folding.H.subs(_ONES) + folding.kernel.subs(_ONES) * gen(folding.ring, "T")
    return -F.subs(_ONES) + R


def equation_of_square(sections: Sections, budget: Budget) -> Poly:
    """Return an equation in ``T`` over the field for ``c p(M) s(M)^2`` at ``x = 1``."""
    field = sections.field
    M = Rat.variable(sections.ring, "M")
    v = Rat.variable(sections.ring, "v")
    at_one = equation_at_one(sections.companion)
    of_M = sections.in_field(Rat(at_one)).num
    # Each has a lead that is free of the generators, so no product needs an inverse in the field.
    tower = [Extension("v", (v**2 - sections.square).num), Extension("M", of_M), field]

    def product(f: Rat, g: Rat) -> Rat:
        result = Rat(budget.product(f.num, g.num), f.den * g.den)
        for extension in tower:
            budget.charge(result.num)
            result = extension.normal_form(result)
        return result

    # Horner's rule gives s(M) times a power of M, which the inverse of M then removes.
    s = Rat.constant(sections.ring, 0)
    for _, c in sorted(sections.s.items(), reverse=True):
        s = product(s, M) + c
    if min(sections.s) < 0:
        inverse = sections.in_field(_inverse_of_root(sections.companion, at_one))
        for _ in range(-min(sections.s)):
            s = product(s, inverse)
    square = product(product(s, s), sections.c * sections.p)
    equation = without_v(sections, (square - gen(sections.ring, "T")).num)
    equation = field.remainder(pseudo_remainder(equation, of_M, "M"))
    budget.charge(equation)
    if degree(equation, "M") > 0:
        equation = field.remainder(of_M.resultant(equation, "M"))
    return primitive(equation, "T")


def _inverse_of_root(companion: Companion, equation: Poly) -> Rat:
    """Return ``1/M`` as a polynomial in a root ``M`` of an equation over the companion's field."""
    upper, constant = divmod(equation, gen(companion.ring, "M"))
    if not constant:
        raise QuadrantError("for these weights the invariant may vanish at x = 1: try count()")
    return companion.field.normal_form(Rat(-upper, constant))


def total_polynomial(sections: Sections) -> Poly:
    """Return the minimal polynomial of ``C(1,1)``, from ``(R - F)^2 = c p(M) s(M)^2``."""
    radical = value_of_radical(sections)
    # The square has half the degree, so the field is eliminated from it.
    budget = Budget()
    try:
        equation = equation_of_square(sections, budget)
        if sections.folding.walks.parameters and len(equation) > _MAX_SYMBOLIC_TERMS:
            raise OverBudget("the powers of this series would be far too large")
        norm = norm_polynomial(sections.field, equation, budget)
    except OverBudget:
        raise QuadrantError(
            "the equation of all walks would take too long to derive for these weights and this "
            'start. Its first terms need no equation: try series(), or count(n, end="any")'
        ) from None
    norm = Rat(norm).subs({"T": radical**2}).num
    return minimal_factor(norm, {"T": total_expansion(sections.folding.walks)})
