"""Solve the finite system by resultants."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from ..algebra.polynomials import Poly, coefficients, degree, gen
from ..algebra.triangular import Chain, Pivot, chains, reduce_along, vanishing_part
from ..algebra.truncated import SeriesPoint, evaluate, is_seen_nonzero
from ..errors import QuadrantError
from ..support.supervision import Report, silent
from .reading import W_NAMES
from .system import System

_ALTERNATIVES = 2  # pivots tried at each step


def _cheapest_pivots(system: list[Poly], names: list[str], point: SeriesPoint) -> Iterator[Pivot]:
    """Prefer a substitution, then a low degree, then small resultants."""

    def cost(pivot: Pivot) -> tuple[bool, int, int, int]:
        name, p = pivot
        growth = sum(degree(q, name) * degree(p, name) for q in system if q is not p)
        is_substitution = degree(p, name) == 1 and len(coefficients(p, name)[1]) == 1
        return not is_substitution, degree(p, name), growth, len(p)

    pivots = [(name, p) for name in reversed(names) for p in system if degree(p, name) > 0]
    usable = (
        (name, p)
        for name, p in sorted(pivots, key=cost)
        if is_seen_nonzero(coefficients(p, name)[-1], point)
    )
    return islice(usable, _ALTERNATIVES)


def multiple_point(system: System, report: Report = silent) -> list[Poly]:
    """
    Return equations in the ``A`` alone, or none if the discriminant degenerates.

    ``W^2`` divides the discriminant of ``E``. So the resultant of that with its derivative
    vanishes to the order ``deg W``.
    """
    problem = system.problem
    point = system.sample
    u = problem.variable
    if degree(problem.E, "G") < 2:
        return []
    report("taking discriminants")
    W = gen(system.ring, u) ** system.r
    for i, name in enumerate(W_NAMES[: system.r]):
        W += gen(system.ring, name) * gen(system.ring, u) ** i

    # A factor that is prime to W can go, which makes the second discriminant smaller.
    first = system.ring.constant(1)
    for f, k in problem.discriminant.factor()[1]:
        is_small = degree(f, u) < 2 * system.r
        if degree(f, u) > 0 and not (is_small and is_seen_nonzero(f.resultant(W, u), point)):
            first *= f**k
    if degree(first, u) < 2 or not is_seen_nonzero(coefficients(first, u)[-1], point):
        return []

    # If one simple factor is all that can vanish, it has the whole order.
    factors = first.discriminant(u).factor()[1]
    kept = [(f, k) for f, k in factors if not is_seen_nonzero(f, point)]
    if [k for _, k in kept] != [1]:
        return []
    derivatives = [kept[0][0]]
    equations = list(derivatives)
    for _ in range(system.r - 1):
        derivatives = [p.derivative(name) for p in derivatives for name in problem.meanings]
        equations += derivatives
    return [vanishing_part(p, point) for p in equations if p]


def eliminate(system: System, report: Report) -> Chain:
    """Return a triangular set of equations for the unknowns."""
    point = system.sample

    def first_chain(equations: list[Poly], names: list[str]) -> Chain | None:
        return next(chains(equations, names, point, _cheapest_pivots, report), None)

    if system.is_square and system.r > 1:
        chain = first_chain(multiple_point(system, report), list(system.problem.meanings))
        if chain:
            return chain
    equations = system.polynomials()
    # Hensel's lemma solves as many equations as there are unknowns. The rest are checked after.
    square = [vanishing_part(equations[i], point) for i in sorted(system.divisors)]
    chain = first_chain(square, list(system.names))
    if chain is None:
        raise QuadrantError("elimination by resultants did not isolate the unknown series")
    T = gen(system.ring, "T")
    for i, p in enumerate(equations):
        if i not in system.divisors:
            report("checking a surplus equation")
            value: SeriesPoint = {**point, "T": partial(evaluate, p, point)}
            if reduce_along(T - p, chain, value) != T:
                raise QuadrantError("the equation was not shown to have a power series solution")
    return chain
