"""Solve the finite system by resultants, keeping at each step the factor that can vanish."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import TypeAlias

from ..algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    gen,
    irreducible_factors,
    variables,
)
from ..algebra.truncated import PRECISIONS, SeriesPoint, evaluate, is_seen_nonzero
from ..errors import QuadrantError
from ..support.supervision import Report
from .reading import W_NAMES
from .system import System

# Each unknown with an equation that involves only it and the unknowns after it.
Chain: TypeAlias = list[tuple[str, Poly]]

_ALTERNATIVES = 2  # pivots tried at each step


def _vanishing_part(p: Poly, point: SeriesPoint) -> Poly:
    """Drop from an equation the factors that are seen not to vanish."""
    factors = [f for f in irreducible_factors(p) if set(variables(f)) - {"t"}]
    for prec in PRECISIONS[:3]:
        if len(factors) > 1:
            factors = [f for f in factors if not evaluate(f, point, prec)]
    if not factors:
        raise QuadrantError("the series contradicts a derived equation")
    for f in factors[1:]:
        factors[0] *= f
    return factors[0]


def _chains(
    system: list[Poly], names: list[str], point: SeriesPoint, report: Report
) -> Iterator[Chain]:
    if not names:
        yield []
        return
    if not all(any(degree(p, name) > 0 for p in system) for name in names):
        return

    def cost(choice: tuple[str, Poly]) -> tuple[bool, int, int, int]:
        name, p = choice
        growth = sum(degree(q, name) * degree(p, name) for q in system if q is not p)
        is_substitution = degree(p, name) == 1 and len(coefficients(p, name)[1]) == 1
        return not is_substitution, degree(p, name), growth, len(p)

    choices = sorted(
        ((n, p) for n in reversed(names) for p in system if degree(p, n) > 0), key=cost
    )
    usable = (c for c in choices if is_seen_nonzero(coefficients(c[1], c[0])[-1], point))
    for name, pivot in islice(usable, _ALTERNATIVES):
        report(f"eliminating {name}, with {len(names)} unknowns left")
        smaller: list[Poly] = []
        for p in system if len(names) > 1 else ():
            if degree(p, name) > 0:
                p = pivot.resultant(p, name)
                p = p and _vanishing_part(p, point)
            if p and p not in smaller:
                smaller.append(p)
        for chain in _chains(smaller, [n for n in names if n != name], point, report):
            yield [(name, pivot), *chain]


def _multiple_point(system: System, report: Report) -> list[Poly]:
    """
    Return equations in the ``A`` alone, or none if the discriminant degenerates.

    ``W^2`` divides the discriminant of ``E``. So the resultant of that with its derivative
    vanishes to the order ``deg W``.
    """
    problem, point, u = system.problem, system.sample, system.problem.variable
    if degree(problem.E, "G") < 2:
        return []
    report("taking discriminants")
    W, first = gen(system.ring, u) ** system.r, problem.E**0
    W += sum(
        gen(system.ring, w) * gen(system.ring, u) ** i for i, w in enumerate(W_NAMES[: system.r])
    )
    for f, k in problem.discriminant.factor()[1]:
        small = 0 < degree(f, u) < 2 * system.r
        if degree(f, u) > 0 and not (small and is_seen_nonzero(f.resultant(W, u), point)):
            first *= f**k
    if degree(first, u) < 2 or not is_seen_nonzero(coefficients(first, u)[-1], point):
        return []
    factors = first.discriminant(u).factor()[1]
    kept = [(f, k) for f, k in factors if not is_seen_nonzero(f, point)]
    if [k for _, k in kept] != [1]:
        return []
    equations = layer = [kept[0][0]]
    for _ in range(system.r - 1):
        layer = [p.derivative(name) for p in layer for name in problem.meanings]
        equations = equations + layer
    return [_vanishing_part(p, point) for p in equations if p]


def eliminate(system: System, report: Report) -> Chain:
    """Return a triangular set of equations for the unknowns."""
    point = system.sample
    if system.is_square and system.r > 1:
        names = list(system.problem.meanings)
        if chain := next(_chains(_multiple_point(system, report), names, point, report), None):
            return chain
    equations = system.equations([gen(system.ring, name) for name in system.names], lambda c: c)
    # Hensel's lemma solves as many equations as there are unknowns. The rest are checked after.
    reduced = [_vanishing_part(equations[i], point) for i in sorted(system.divisors)]
    chain = next(_chains(reduced, list(system.names), point, report), None)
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


def reduce_along(p: Poly, chain: Sequence[tuple[str, Poly]], point: SeriesPoint) -> Poly:
    """Eliminate the unknowns of ``chain`` from an equation in ``T`` that vanishes at ``point``."""
    for name, pivot in chain:
        if degree(p, name) > 0:
            p = pivot.resultant(p, name)
            p = p and _vanishing_part(p, point)
    if degree(p, "T") < 1:
        raise QuadrantError("elimination by resultants lost the series that was asked for")
    return p
