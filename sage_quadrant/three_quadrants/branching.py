"""The polynomial ``p``, whose roots are the values of ``M`` at the small branch points in ``y``."""

from __future__ import annotations

from functools import cache, cached_property, partial

from ..algebra.elimination import Extension
from ..algebra.fractions import Rat
from ..algebra.polynomials import (
    Poly,
    coefficient,
    coefficients,
    degree,
    gen,
    irreducible_factors,
    primitive,
    pseudo_remainder,
    valuation,
)
from ..algebra.truncated import Expansion, vanishing_factor
from .companion import Companion
from .folding import Folding, refusal


class Branching:
    """
    ``p = lead M^2 + B1 M + B0``, or ``lead M + B0`` if ``y = 0`` is a branch point.

    ``lead`` is the lowest coefficient of the discriminant. With it, the coefficients of the series
    ``B0`` and ``B1`` are polynomials in the parameters.
    """

    def __init__(self, folding: Folding, companion: Companion) -> None:
        self.folding = folding
        self.companion = companion
        ring = folding.ring
        zeros = valuation(folding.discriminant, "y")
        self.degree = 2 - zeros
        self.lead = coefficient(folding.discriminant, "y", zeros)
        self.names = [f"B{k}" for k in range(self.degree)]
        M = gen(ring, "M")
        lower = sum(gen(ring, name) * M**k for k, name in enumerate(self.names))
        self.polynomial = self.lead * M**self.degree + lower
        self._counted = cache(self._counted_polynomial)

    @cached_property
    def point(self) -> dict[str, Expansion]:
        """The counted series of the companion's generator and of the coefficients."""
        point: dict[str, Expansion] = {"Z": self.companion.counted_generator}
        for k, name in enumerate(self.names):
            point[name] = partial(self._counted_coefficient, k)
        return point

    def _counted_coefficient(self, k: int, prec: int) -> Poly:
        return coefficient(self._counted(prec), "M", k)

    def _counted_polynomial(self, prec: int) -> Poly:
        """Return ``p`` modulo ``t^prec``."""
        ring = self.folding.ring
        y = gen(ring, "y")
        M = gen(ring, "M")
        cut = gen(ring, "t") ** prec
        # The discriminant is y^2 modulo t. Each turn gives one more term of its small factor.
        small = y**2
        while True:
            large, rest = _divided(self.folding.discriminant, small, cut)
            if not rest:
                break
            small += rest
        # At a root of the small factor, y M(y) = u + slope y.
        numerator, _ = self.companion.counted("y")
        _, rest = _divided(numerator(prec), small, cut)
        u = coefficient(rest, "y", 0)
        shifted = M - coefficient(rest, "y", 1)
        n0 = coefficient(small, "y", 0)
        n1 = coefficient(small, "y", 1)
        # So a root y = u/shifted that is not 0 gives this equation.
        p = n1 * shifted + u if self.degree == 1 else n0 * shifted**2 + n1 * u * shifted + u**2
        return p * (large % y) % cut

    @cached_property
    def equations(self) -> list[Poly]:
        """The equation of the companion's field, and those which say that ``p`` divides ``q``."""
        field = self.companion.field
        rest = pseudo_remainder(self.companion.quartic, self.polynomial, "M")
        return [field.modulus, *(field.remainder(c) for c in coefficients(rest, "M"))]

    def solve(self) -> tuple[Extension, dict[str, Rat]]:
        """Return the field of ``Z`` and the coefficients, with the value of each in it."""
        modulus, *rest = self.equations
        old = self.companion.field
        generator = self.names[-1]
        # For a quadratic p, the last equation is linear in B0.
        of_generator = rest[0].resultant(rest[1], "B0") if self.degree == 2 else rest[0]
        of_generator = primitive(old.remainder(of_generator), generator)
        factors = irreducible_factors(primitive(old.norm(of_generator), generator))
        field = Extension(generator, vanishing_factor(factors, self.point))
        values = {generator: Rat.variable(self.folding.ring, generator)}
        values["Z"] = self._root(common_factor(modulus, of_generator, "Z", field), "Z", field)
        if self.degree == 2:
            linear = field.remainder(Rat(rest[1]).subs(values).num)
            values["B0"] = self._root(linear, "B0", field)
        return field, values

    def _root(self, equation: Poly, name: str, field: Extension) -> Rat:
        if degree(equation, name) != 1:
            raise refusal(self.folding.walks, "no generator was found for the field of p")
        constant, slope = coefficients(equation, name)
        return field.normal_form(Rat(-constant, slope))


def common_factor(p: Poly, q: Poly, name: str, field: Extension) -> Poly:
    """Return a greatest common divisor in one letter over the field, by Euclid's algorithm."""
    q = field.remainder(q)
    while q:
        divisor = primitive(q, name)
        q = field.remainder(pseudo_remainder(p, divisor, name))
        p = divisor
    return p


def _divided(p: Poly, quadratic: Poly, cut: Poly) -> tuple[Poly, Poly]:
    """Return the quotient and the remainder by a monic quadratic in ``y``, modulo ``cut``."""
    y = gen(p.context(), "y")
    quotient = p.context().constant(0)
    rest = p.context().constant(0)
    for c in reversed(coefficients(p, "y")):
        rest = rest * y + c
        top = rest // y**2
        quotient = quotient * y + top
        rest = (rest - top * quadratic) % cut
    return quotient, rest
