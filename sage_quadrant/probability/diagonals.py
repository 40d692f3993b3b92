"""Exact numbers of visits, for a walk on which ``i + j`` moves in one direction only."""

from __future__ import annotations

from collections import defaultdict

from flint import fmpq
from sage.all import QQ

from ..algebra.balls import Rational
from ..algebra.bridge import to_fmpq
from ..walks.steps import Pair
from .law import Law

_BUDGET = 3 * 10**7  # bits of all the numbers together, which is about a second
_BITS_PER_POINT = 500  # what a point costs, however small its number

Diagonal = dict[int, fmpq]  # a number for some points with the same i + j, by their i


def all_visits(law: Law) -> dict[Pair, Rational] | None:
    r"""
    Return the mean number of visits to each point, if the points are finitely many and few.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: from sage_quadrant.probability.diagonals import all_visits
        sage: from sage_quadrant.probability.law import Law
        sage: all_visits(Law.of(QuadrantModel("NW SE", (1, 0))._walks))
        {(0, 1): 2/3, (1, 0): 4/3}
    """
    if law.is_still or any(i + j > 0 for i, j in law.steps):
        return None
    visits = _sweep(law, -1, 0)
    if visits is None:
        return None
    return {point: _in_sage(value) for point, value in visits.items()}


def visits_to(law: Law, end: Pair) -> Rational | None:
    """Return the mean number of visits to a point, if few points lie on the way to it."""
    for direction in (-1, 1):
        if all(direction * (i + j) >= 0 for i, j in law.steps):
            visits = _sweep(law, direction, sum(end))
            return None if visits is None else _in_sage(visits.get(end, fmpq(0)))
    return None


def _in_sage(value: fmpq) -> Rational:
    return QQ((int(value.p), int(value.q)))


def _sweep(law: Law, direction: int, last: int) -> dict[Pair, fmpq] | None:
    """Solve the diagonals up to ``i + j = last`` in the walk's order, or give up at the budget."""
    steps = {step: to_fmpq(p) for step, p in law.steps.items()}
    crossing = {(i, j): p for (i, j), p in steps.items() if i + j}
    arrivals: dict[int, Diagonal] = defaultdict(dict)
    for (a, b), p in law.start.items():
        arrivals[a + b][a] = to_fmpq(p)
    visits = {}
    work = 0
    while arrivals:
        level = min(arrivals) if direction > 0 else max(arrivals)
        if direction * (level - last) > 0:
            break
        arrived = arrivals.pop(level)
        low = 0 if (-1, 1) in steps else min(arrived)
        high = level if (1, -1) in steps else max(arrived)
        # Along a diagonal, each point may add the size of a weight to the size of the numbers.
        growth = (high - low) * max(p.height_bits() for p in steps.values())
        size = growth + max(mass.height_bits() for mass in arrived.values())
        work += (high - low + 1) * (_BITS_PER_POINT + size)
        if work > _BUDGET:
            return None
        for i, value in _along(steps, arrived, range(low, high + 1)).items():
            j = level - i
            visits[i, j] = value
            for (di, dj), p in crossing.items():
                if i + di >= 0 and j + dj >= 0:
                    following = arrivals[level + di + dj]
                    following[i + di] = following.get(i + di, 0) + p * value
    return visits


def _along(steps: dict[Pair, fmpq], arrived: Diagonal, points: range) -> Diagonal:
    """Solve ``g(i) = arrived(i) + p_stay g(i) + p_SE g(i - 1) + p_NW g(i + 1)``."""
    moving = 1 - steps.get((0, 0), fmpq(0))
    south_east = steps.get((1, -1), fmpq(0))
    north_west = steps.get((-1, 1), fmpq(0))
    # Elimination from the left gives g(i) = offset(i) + slope(i) g(i + 1). The walk leaves the
    # diagonal in the end, so each pivot is positive.
    offset = {points.start - 1: fmpq(0)}
    slope = {points.start - 1: fmpq(0)}
    for i in points:
        pivot = moving - south_east * slope[i - 1]
        offset[i] = (arrived.get(i, 0) + south_east * offset[i - 1]) / pivot
        slope[i] = north_west / pivot
    visits = {points.stop: fmpq(0)}
    for i in reversed(points):
        visits[i] = offset[i] + slope[i] * visits[i + 1]
    return {i: visits[i] for i in points if visits[i]}
