"""Choose the best form of the generating function that a model has."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from ..errors import QuadrantError, TimeLimitExceeded
from ..telescoping.integral import MAX_DISTANCE
from ..walks.geometry import needs_both_axes
from ..walks.solution import AlgebraicSolution
from ..walks.steps import Walks
from .d_finite import DFiniteSolution
from .solution import ClosedSolution, LambertSolution


def generating_function(
    walks: Walks, solve: Callable[[], AlgebraicSolution]
) -> AlgebraicSolution | ClosedSolution:
    """Return an algebraic solution, or else a positive part, or else a Lambert series."""
    try:
        return solve()
    except TimeLimitExceeded:
        raise
    except QuadrantError:
        if walks.has_large_steps or not needs_both_axes([step for step, _ in walks.steps]):
            raise
    if max(a + b for (a, b), _ in walks.start) <= MAX_DISTANCE:
        with suppress(QuadrantError):
            return DFiniteSolution(walks)
    if walks.parameters:
        raise QuadrantError(
            f"neither solve() nor positive_part() serves {walks}, and the closed form of any "
            f"other model needs rational weights: give values to {', '.join(walks.parameters)}. "
            "With symbols, classify(), count() and series() apply."
        )
    return LambertSolution(walks)
