"""
The differential equation of ``Q(0, y)``, when the only pole of ``L = S - G`` is double.

Then ``L = alpha N^2 + beta`` for an invariant ``N`` with a simple pole, and ``d N'^2`` is a quartic
in ``N``, where ``d`` is the discriminant. Eliminating ``N`` and the unknown series in ``t`` leaves
an equation between ``L``, ``D = d L'^2`` and the derivatives of ``D`` in ``L``. This is "A double
pole" in docs/analytic.md.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import prod
from typing import TypeAlias

from ..algebra.fractions import Rat, polynomial_in
from ..algebra.polynomials import (
    Poly,
    gen,
    irreducible_factors,
    parameters_of,
    primitive,
    valuation,
    variables,
)
from ..algebra.truncated import evaluate
from ..errors import QuadrantError
from ..walks.steps import Walks, other
from .derivatives import DERIVATIVES, total_derivative, without_content
from .lemma import Site, Unknown, check_denominators, expanded_at_pole, second_pair
from .letters import UNKNOWNS

_D = tuple(f"_D{k}" for k in range(5))  # D, and its derivatives in L
LETTERS = ("_N", "_beta", "_L", *_D, *DERIVATIVES, *UNKNOWNS, "x", "y", "t")

# The most terms that the equation may have with numbers put for these variables. That is much
# quicker to compute. Within both limits, the whole equation has up to some two million terms.
_REHEARSALS = (
    ({"y": 1009, "t": 1013}, 10_000),
    ({"t": 1013}, 250_000),
)
_COUNTED_TERMS = 30  # that are put in the equation
_ADVICE = "elliptic_form() and differential_system() apply, and solve() if the group is finite."

_Substitution: TypeAlias = Mapping[str, Rat]


def double_pole_equation(walks: Walks, pair: tuple[Rat, Rat]) -> Poly:
    """Return the equation, in the ring of ``LETTERS``. Refuse if it is out of reach."""
    check_denominators(list(pair))
    walks = walks.over(LETTERS)
    decoupling = {name: f.in_ring(walks.ring) for name, f in zip("xy", pair, strict=True)}
    name = _variable_of_pole(walks, decoupling)
    if parameters_of(walks.ring):
        raise QuadrantError("S - G has a double pole, so its equation needs numbers for weights")
    alpha, quartic = _square_and_quartic(walks, decoupling, name)
    equation = _eliminated(alpha, quartic)
    substitutions = _substitutions(walks, decoupling, equation)
    _require_small(equation, substitutions)
    for substitution in substitutions:
        equation = Rat(equation).subs(substitution).num
    equation = without_content(equation)
    _compare_with_counts(equation, walks)
    return equation


def _variable_of_pole(walks: Walks, decoupling: dict[str, Rat]) -> str:
    """Return the variable in which ``N`` has a simple pole at 0. Refuse any other poles."""
    orders = {name: f.pole_order(name) for name, f in decoupling.items()}
    if walks.kernel_at_origin:
        name = "x" if orders["x"] > orders["y"] else "y"
        poles = orders["x"] + orders["y"]
    else:
        # F and G have the same pole, at the origin. If x branches there, N has a double pole in y.
        x_branches = valuation(walks.kernel_on_axis("y"), "y") == 2
        name = "x" if x_branches else "y"
        poles = orders[name]
    if poles != 2 or orders[name] != 2:
        raise QuadrantError(
            f"S - G has {poles} poles to cancel, and the elimination that gives one equation is "
            f"within reach only for one simple pole or one double pole. {_ADVICE}"
        )
    return name


def _square_root(terms: Sequence[Rat]) -> list[Rat]:
    """Return the first terms of the square root of a power series that starts with 1."""
    root = [terms[0]]
    for n in range(1, len(terms)):
        known = sum(root[i] * root[n - i] for i in range(1, n))
        root.append((terms[n] - known) / 2)
    return root


def _square_and_quartic(
    walks: Walks, decoupling: dict[str, Rat], name: str
) -> tuple[Rat, list[Rat]]:
    """Return ``alpha``, and the quartic's coefficients in ``beta`` and terms of the section."""
    z = Rat.variable(walks.ring, name)
    # The quartic takes five terms of N, so of L. The section enters the last three.
    L, _ = expanded_at_pole(walks, decoupling, Site(name, walks.ring.constant(0)), 3)
    square = ((L - gen(walks.ring, "_beta")) * z**2).taylor(name, 5)
    alpha = square[0]
    N = polynomial_in(z, _square_root([c / alpha for c in square])) / z

    rest = N.derivative(name) ** 2 * walks.kernel.discriminant(other(name))
    quartic = []
    for k in range(4, -1, -1):
        # N^k starts with 1/z^k, and cancels the deepest pole that is left.
        quartic.append((rest * z**k).subs({name: 0}))
        rest -= N**k * quartic[-1]
    return alpha, quartic[::-1]


def _derivative_in_L(f: Rat, alpha: Rat) -> Rat:
    """Differentiate in ``L``, by the chain rule through ``N`` and ``D``."""
    N = Rat.variable(f.ring, "_N")
    result = f.derivative("_L") + f.derivative("_N") / (alpha * N * 2)
    for name, following in pairwise(_D):
        result += f.derivative(name) * gen(f.ring, following)
    return result


def _eliminated(alpha: Rat, quartic: Sequence[Rat]) -> Poly:
    """Return a polynomial in ``t``, ``L``, ``D`` and the derivatives of ``D``, which vanishes."""
    ring = alpha.ring
    N = Rat.variable(ring, "_N")
    # A coefficient that involves the section becomes an unknown of its own.
    coefficients = list(quartic)
    unknowns = []
    for k, c in enumerate(quartic):
        if c.variables() & {*UNKNOWNS}:
            unknowns.append(UNKNOWNS[k])
            coefficients[k] = Rat.variable(ring, UNKNOWNS[k])

    # L' = 2 alpha N N'.
    zero = Rat.variable(ring, _D[0]) - (alpha * N * 2) ** 2 * polynomial_in(N, coefficients)
    for unknown in unknowns:
        # The unknown occurs linearly. Once it stands alone, a derivative removes it.
        zero = _derivative_in_L(zero / zero.derivative(unknown), alpha)
    beta = Rat.variable(ring, "_L") - alpha * N**2
    first = _without_power_of_N(primitive(zero.subs({"_beta": beta}).num, "_N"))
    # Only the second has the next derivative of D, times a power of N. So the two are coprime.
    second = _without_power_of_N(_derivative_in_L(Rat(first), alpha).num)
    factors = irreducible_factors(first.resultant(second, "_N"))
    return prod(factor for factor in factors if variables(factor) != ["t"])


def _without_power_of_N(p: Poly) -> Poly:
    return p / gen(p.context(), "_N") ** valuation(p, "_N")


def _substitutions(walks: Walks, decoupling: dict[str, Rat], equation: Poly) -> list[_Substitution]:
    """Return the steps that write the equation in the section. In one step it is far slower."""
    ring = walks.ring
    order = 1 + max(k for k, name in enumerate(_D) if name in variables(equation))

    # First let Q0, Q1, ... stand for L and its derivatives in y.
    slope = Rat.variable(ring, DERIVATIVES[1])
    D = [slope**2 * walks.kernel.discriminant("x")]
    while len(D) < order:
        D.append(total_derivative(D[-1]) / slope)
    steps = [{"_L": Rat.variable(ring, DERIVATIVES[0])} | dict(zip(_D, D, strict=False))]

    # Then give each its own meaning. A derivative of L involves no higher one of the section.
    L = [second_pair(walks, decoupling, "y", gen(ring, DERIVATIVES[0]), ring.constant(0))]
    while len(L) <= order:
        L.append(total_derivative(L[-1]))
    return [*steps, *({name: f} for name, f in zip(DERIVATIVES, L, strict=False))]


def _sizes(
    equation: Poly, substitutions: Sequence[_Substitution], at: Mapping[str, int]
) -> Iterator[int]:
    """Yield the number of terms after each step, with numbers put for some variables."""
    equation = equation.subs(at)
    for substitution in substitutions:
        values = {name: f.subs(at) for name, f in substitution.items()}
        equation = Rat(equation).subs(values).num
        yield len(equation)


def _require_small(equation: Poly, substitutions: Sequence[_Substitution]) -> None:
    for at, limit in _REHEARSALS:
        if any(size > limit for size in _sizes(equation, substitutions, at)):
            order = len(substitutions) - 2
            raise QuadrantError(
                f"S - G has a double pole, and its equation of order {order} is too large to "
                f"write out: expect millions of terms. {_ADVICE}"
            )


def _compare_with_counts(equation: Poly, walks: Walks) -> None:
    """Put counted walks in the equation. This is no part of the proof, but guards against slips."""
    at = walks.ring.constant(2)
    point = {name: Unknown("y", at, k).expansion(walks) for k, name in enumerate(DERIVATIVES)}
    if evaluate(equation.subs({"y": 2}), point, _COUNTED_TERMS):
        raise QuadrantError("the counted walks contradict the derived differential equation")
