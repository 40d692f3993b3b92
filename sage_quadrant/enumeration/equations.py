"""The linear differential equation of a specialization: from a solution, or else from counts."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import ZZ

from ..algebra.parsing import natural_number, rational
from ..algebra.polynomials import parameters_of
from ..errors import QuadrantError
from ..series import annihilators
from ..series.d_finite import LinearODE
from ..support.memory import require_memory
from ..support.processes import Progress
from ..walks.solution import WalkSolution
from ..walks.steps import Walks
from .dynamic import Walker
from .grid import Probe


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
    return guessed_ode(walks, end, f"Q({x},{y})", max_terms, (x or 1, y or 1))


def guessed_ode(
    walks: Walks, end: Probe, name: str, max_terms: int, at: tuple[Any, Any] = (1, 1)
) -> LinearODE:
    """Fit an equation to the walks that reach ``end``, weighted by their end at ``at``."""
    max_terms = natural_number(max_terms, "max_terms")
    if _is_out_of_reach(walks, end):
        return LinearODE(name, [walks.ring.constant(1)])
    horizon = _horizon(walks) + 2 * sum(filter(None, end))
    if horizon and max_terms <= horizon + annihilators.UNUSED_TERMS:
        raise QuadrantError(
            f"walks from this start may take {horizon} steps to meet both axes, and a guess must "
            f"see that: raise max_terms well above {horizon + annihilators.UNUSED_TERMS}"
        )
    walker = Walker.of(walks, end, at)
    require_memory(walker.memory(max_terms, True), None, f"max_terms={max_terms}")
    with Progress() as report:
        found = annihilators.guessed(
            lambda n: walker.exact(n - 1, report), walks.ring, max(max_terms, 1), horizon
        )
    if found is None:
        raise QuadrantError(
            f"no linear differential equation fits {max_terms} terms of {name}. That does "
            "not prove that there is none: see classify(), or raise max_terms."
        )
    coefficients, unused = found
    return LinearODE(name, coefficients, unused=unused)


def _is_out_of_reach(walks: Walks, end: Probe) -> bool:
    """Return whether no end differs from a start by a sum of steps, which proves the series 0."""
    free = [axis for axis, c in zip(((1, 0), (0, 1)), end, strict=True) if c is None]
    plane = ZZ**2
    lattice = plane.span([plane(step) for step in [*walks.weights, *free]])
    target = plane([c or 0 for c in end])
    return not any(target - plane(point) in lattice for point in walks.start_weights)


def _horizon(walks: Walks) -> int:
    """Return a length by which walks from every start have met the axes that they can meet."""
    goes_west = any(i < 0 for i, _ in walks.weights)
    goes_south = any(j < 0 for _, j in walks.weights)
    distances = [(a if goes_west else 0) + (b if goes_south else 0) for a, b in walks.start_weights]
    # A step towards one axis may lead away from the other, and cost one more step to undo.
    return 2 * max(distances)
