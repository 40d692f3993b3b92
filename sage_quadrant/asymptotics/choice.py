"""Choose the strongest way to the growth of the counts that applies."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..algebra.balls import precision
from ..algebra.polynomials import parameters_of
from ..errors import QuadrantError
from ..series.algebraic import AlgebraicSeries
from ..series.asymptotics import Asymptotics
from ..walks.counting import read_end
from ..walks.solution import WalkSolution
from ..walks.steps import Walks
from . import by_equation, estimate, excursions


def asymptotics(
    walks: Walks,
    end: Any,
    algorithm: str | None,
    solve: Callable[[], WalkSolution],
    count: Callable[[int, Any], list[Any]],
    prec: int = 53,
) -> Asymptotics:
    """Try Puiseux expansions, the differential equation, the theorem on excursions, then a fit."""
    i, j = read_end(end)
    prec = precision(prec)
    if algorithm not in (None, "puiseux", "ode", "theorem", "estimate"):
        raise QuadrantError(
            f'the algorithm must be "puiseux", "ode", "theorem" or "estimate": {algorithm!r}'
        )
    if parameters_of(walks.ring):
        raise QuadrantError("asymptotics need numbers for the weights")
    if algorithm in (None, "puiseux"):
        series = _algebraic_series(solve, i, j)
        if series is not None:
            return series.asymptotics()
        if algorithm:
            raise QuadrantError(
                "Puiseux expansions need solve(), and an end other than a far point"
            )
    if algorithm in (None, "ode"):
        try:
            return by_equation.from_equation(walks, (i, j), prec)
        except QuadrantError:
            if algorithm:
                raise
    if algorithm == "theorem" or (algorithm is None and not excursions.obstruction(walks)):
        if i is not None and j is not None:
            return excursions.between_points(walks, (i, j))
        if algorithm:
            raise QuadrantError("the theorem is for walks that end at a point")
    return estimate.estimate(count(estimate.TERMS, end))


def _algebraic_series(
    solve: Callable[[], WalkSolution], i: int | None, j: int | None
) -> AlgebraicSeries | None:
    """Return the series of these walks if it is a value of a solved ``Q``: 1 frees a coordinate."""
    if i or j:
        return None
    try:
        solution = solve()
    except QuadrantError:
        return None
    return solution.specialize(1 if i is None else 0, 1 if j is None else 0)
