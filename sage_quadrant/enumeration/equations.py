"""The linear differential equation of a specialization: from a solution, or else from counts."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..algebra.parsing import rational
from ..algebra.polynomials import parameters_of
from ..errors import QuadrantError
from ..series import annihilators
from ..series.d_finite import LinearODE
from ..support.memory import require_memory
from ..support.processes import Progress
from ..walks.solution import WalkSolution
from ..walks.steps import Walks
from .dynamic import Walker


def linear_ode(
    walks: Walks, x: Any, y: Any, max_terms: int, solve: Callable[[], WalkSolution]
) -> LinearODE:
    """Return an equation in ``t`` for ``Q(x, y)``, proved if ``solve`` gives a solution."""
    try:
        solution = solve()
    except QuadrantError:
        return _guessed(walks, x, y, max_terms)
    return solution.specialize(x, y).linear_ode()


def _guessed(walks: Walks, x: Any, y: Any, max_terms: int) -> LinearODE:
    if x is None or y is None or parameters_of(walks.ring):
        raise QuadrantError("an equation is guessed only with numbers for x, y and the weights")
    x = rational(x)
    y = rational(y)
    # A value 0 keeps the walks that end on an axis. Any other value goes into the weights.
    end = (None if x else 0, None if y else 0)
    walker = Walker.of(walks, end, (x or 1, y or 1))
    require_memory(walker.memory(max_terms, True), None, f"max_terms={max_terms}")
    with Progress() as report:
        found = annihilators.guessed(
            lambda n: walker.exact(n - 1, report), walks.ring, max(max_terms, 1)
        )
    if found is None:
        raise QuadrantError(
            f"no linear differential equation fits {max_terms} terms of Q({x},{y}). That does "
            "not prove that there is none: see classify(), or raise max_terms."
        )
    coefficients, unused = found
    return LinearODE(f"Q({x},{y})", coefficients, unused=unused)
