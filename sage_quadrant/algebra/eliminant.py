"""The minimal polynomial of one unknown of a system, without the values of the others."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import prod

from ..errors import QuadrantError
from .polynomials import Poly, coefficients, degree, integral, irreducible_factors, variables
from .triangular import Pivot
from .truncated import PRECISIONS, SeriesPoint, evaluate, vanishing_factor

MAX_WORK = 2 * 10**6  # of one resultant: the product of the numbers of terms and of the degrees
_SPARE = 1  # equations kept beyond the number of unknowns, in case two are dependent


def eliminant(
    equations: Sequence[Poly],
    others: Sequence[str],
    kept: str,
    point: SeriesPoint,
    nonzero: Sequence[Poly] = (),
) -> Poly:
    """
    Return the minimal polynomial of ``point[kept]``, given equations that hold at ``point``.

    Ties between the ``others`` are broken in their order. One of them may have no series in
    ``point``: it then stands for some value at which the equations hold. The irreducible
    polynomials ``nonzero`` are known not to vanish there.
    """
    names = list(others)
    unseen = {name for name in names if name not in point}
    simplified = partial(_possible_part, point, unseen, nonzero)
    system = [p for p in equations if p]
    while system:
        for p in system:
            if degree(p, kept) > 0 and not set(variables(p)) & set(names):
                factors = [f for f in irreducible_factors(p) if degree(f, kept) > 0]
                return vanishing_factor(factors, point)
        names = [name for name in names if any(degree(p, name) > 0 for p in system)]
        if not names:
            break
        pivot = _substitution(system, names, kept)
        wanted = len(system)
        if pivot is None:
            pivot = _smallest(system, [name for name in names if name in unseen] or names)
            wanted = len(names) + _SPARE if len(names) > 1 else 1
        system = _without(pivot, system, wanted, simplified)
    raise QuadrantError("elimination by resultants did not isolate the unknown series")


def _substitution(system: list[Poly], names: list[str], kept: str) -> Pivot | None:
    """Return an equation that gives an unknown as a polynomial in the others, if there is one."""
    for name in names:
        for p in sorted(system, key=len):
            if degree(p, name) == 1:
                _, slope = coefficients(p, name)
                if not set(variables(slope)) & {kept, *names}:
                    return name, p
    return None


def _smallest(system: list[Poly], names: list[str]) -> Pivot:
    pivots = [(name, p) for name in names for p in system if degree(p, name) > 0]
    return min(pivots, key=lambda pivot: (degree(pivot[1], pivot[0]), len(pivot[1])))


def _without(
    pivot: Pivot, system: list[Poly], wanted: int, simplified: Callable[[Poly], Poly]
) -> list[Poly]:
    """Return up to ``wanted`` consequences of the system that are free of the pivot's unknown."""
    name, equation = pivot
    result = [p for p in system if degree(p, name) < 1]
    for p in sorted((p for p in system if degree(p, name) > 0), key=len):
        if len(result) >= wanted:
            break
        if p == equation:
            continue
        if len(p) * len(equation) * degree(p, name) * degree(equation, name) > MAX_WORK:
            raise QuadrantError("the elimination of the unknown series reached its bound")
        resultant = equation.resultant(p, name)
        consequence = simplified(resultant) if resultant else resultant
        if consequence and consequence not in result:
            result.append(consequence)
    return result


def _possible_part(point: SeriesPoint, unseen: set[str], nonzero: Sequence[Poly], p: Poly) -> Poly:
    """Drop the factors that do not vanish. Nothing is seen of an unknown with no series."""
    factors = [f for f in irreducible_factors(p) if set(variables(f)) & {*point, *unseen}]
    factors = [f for f in factors if f not in nonzero]
    for prec in PRECISIONS[:3]:
        if len(factors) > 1:
            factors = [
                f for f in factors if set(variables(f)) & unseen or not evaluate(f, point, prec)
            ]
    if not factors:
        raise QuadrantError("the series contradicts a derived equation")
    return integral(prod(factors))
