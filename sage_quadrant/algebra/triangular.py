"""Eliminate by resultants at a known series solution, keeping only the factors that can vanish."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

from ..errors import QuadrantError
from ..support.supervision import Report, silent
from .polynomials import Poly, degree, irreducible_factors, pseudo_remainder, variables
from .truncated import PRECISIONS, SeriesPoint, evaluate

# An unknown, and an equation that eliminates it.
Pivot: TypeAlias = tuple[str, Poly]
# Each unknown with an equation that involves only it and the unknowns after it.
Chain: TypeAlias = list[Pivot]
# Gives the pivots to try, the best first, for these equations and unknowns.
Strategy: TypeAlias = Callable[[list[Poly], list[str], SeriesPoint], Iterable[Pivot]]


def vanishing_part(p: Poly, point: SeriesPoint) -> Poly:
    """Drop from an equation the factors that are seen not to vanish."""
    factors = [f for f in irreducible_factors(p) if set(variables(f)) - {"t"}]
    for prec in PRECISIONS[:3]:
        if len(factors) > 1:
            factors = [f for f in factors if not evaluate(f, point, prec)]
    if not factors:
        raise QuadrantError("the series contradicts a derived equation")
    product = factors[0]
    for f in factors[1:]:
        product *= f
    return product


def _eliminated(p: Poly, pivot: Pivot, point: SeriesPoint) -> Poly:
    """Return a consequence of ``p = 0`` without the pivot's unknown. It may be ``0 = 0``."""
    name, equation = pivot
    if degree(p, name) < 1:
        return p
    resultant = equation.resultant(p, name)
    return vanishing_part(resultant, point) if resultant else resultant


def chains(
    system: list[Poly],
    names: list[str],
    point: SeriesPoint,
    strategy: Strategy,
    report: Report = silent,
) -> Iterator[Chain]:
    """Yield the triangular sets that the strategy leads to. Each vanishes at ``point``."""
    if not names:
        yield []
        return
    if not all(any(degree(p, name) > 0 for p in system) for name in names):
        return  # some unknown has lost all its equations
    for pivot in strategy(system, names, point):
        report(f"eliminating {pivot[0]}, with {len(names)} unknowns left")
        rest = [name for name in names if name != pivot[0]]
        smaller: list[Poly] = []
        for p in system if rest else ():
            consequence = _eliminated(p, pivot, point)
            if consequence and consequence not in smaller:
                smaller.append(consequence)
        for chain in chains(smaller, rest, point, strategy, report):
            yield [pivot, *chain]


def reduce_along(p: Poly, chain: Sequence[Pivot], point: SeriesPoint) -> Poly:
    """Eliminate the unknowns of ``chain`` from an equation in ``T`` that vanishes at ``point``."""
    for pivot in chain:
        p = _eliminated(p, pivot, point)
    if degree(p, "T") < 1:
        raise QuadrantError("elimination by resultants lost the series that was asked for")
    return p


def remainder(p: Poly, chain: Sequence[Pivot]) -> Poly:
    """Reduce by each equation in turn. This multiplies by factors of their leading coefficients."""
    for name, equation in chain:
        p = pseudo_remainder(p, equation, name)
    return p
