"""The linear differential equation of a specialization: proved if it can be, or else guessed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import ZZ

from ..algebra.parsing import natural_number
from ..covers.derivation import annihilation
from ..covers.equation import CoverODE
from ..errors import QuadrantError
from ..series import annihilators
from ..series.d_finite import LinearODE
from ..support.memory import require_memory
from ..support.processes import Progress
from ..telescoping.derivation import derive
from ..telescoping.equation import ProvedODE
from ..walks.counting import Probe
from ..walks.dihedral import DihedralGroup
from ..walks.geometry import needs_both_axes
from ..walks.solution import AlgebraicSolution, read_values
from ..walks.steps import Walks
from ..walks.targets import Target
from .dynamic import Walker


def linear_ode(
    walks: Walks, x: Any, y: Any, max_terms: int, solve: Callable[[], AlgebraicSolution]
) -> LinearODE:
    """Return an equation in ``t`` for ``Q(x, y)``."""
    return linear_ode_of(walks, Target(read_values(x, y)), max_terms, solve)


def linear_ode_of(
    walks: Walks,
    target: Target,
    max_terms: int,
    solve: Callable[[], AlgebraicSolution],
    algorithm: str | None = None,
) -> LinearODE:
    """Return an equation from the solution, the positive part or a cover, or else a guess."""
    walks.require_small_steps()
    max_terms = natural_number(max_terms, "max_terms")
    if algorithm not in (None, "guess"):
        raise QuadrantError(f'the algorithm must be "guess" or None, not {algorithm!r}')
    if algorithm == "guess":
        return _guessed(walks, target, max_terms)
    try:
        solution = solve()
    except QuadrantError:
        return _unsolved(walks, target, max_terms)
    series = (
        solution.coefficient(*target.end)
        if any(target.end)
        else solution.specialize(*target.centre)
    )
    return series.linear_ode()


def _unsolved(walks: Walks, target: Target, max_terms: int) -> LinearODE:
    try:
        derivation = derive(walks, target)
    except QuadrantError as refusal:
        if target.symbols or walks.parameters:
            raise QuadrantError(
                f"{refusal}; and an equation is guessed only with numbers for x, y and the weights"
            ) from None
        return _without_positive_part(walks, target, max_terms)
    return ProvedODE(derivation.with_least_order(max_terms))


def _without_positive_part(walks: Walks, target: Target, max_terms: int) -> LinearODE:
    try:
        found = annihilation(walks, target)
    except QuadrantError:
        return _guessed(walks, target, max_terms)
    return CoverODE(found.lowered(max_terms))


def _guessed(walks: Walks, target: Target, max_terms: int) -> LinearODE:
    if target.symbols or walks.parameters:
        raise QuadrantError("an equation is guessed only with numbers for x, y and the weights")
    walker = Walker.of_target(walks, target)
    end = walker.end
    name = target.name
    if _is_out_of_reach(walks, end):
        return LinearODE(name, [walks.ring.constant(1)])
    horizon = _horizon(walks) + 2 * sum(filter(None, end))
    if horizon and max_terms <= horizon + annihilators.UNUSED_TERMS:
        raise QuadrantError(
            f"walks from this start may take {horizon} steps to meet both axes, and a guess must "
            f"see that: raise max_terms well above {horizon + annihilators.UNUSED_TERMS}"
        )
    require_memory(walker.memory(max_terms, True), None, f"max_terms={max_terms}")
    with Progress() as report:
        found = annihilators.guessed(
            lambda n: walker.exact(n - 1, report), walks.ring, max(max_terms, 1), horizon
        )
    if found is None:
        raise QuadrantError(
            f"no linear differential equation fits {max_terms} terms of {name}. That does "
            f"not prove that there is none: raise max_terms.{_known(walks)}"
        )
    coefficients, unused = found
    return LinearODE(name, coefficients, unused=unused)


def _known(walks: Walks) -> str:
    """Say what the group tells of a model whose equation was not found."""
    if not needs_both_axes(walks.weights):
        return ""
    if DihedralGroup(walks).is_finite():
        return " The group is finite, so an equation exists."
    return (
        " The group is infinite, so Q(x,y) is not D-finite, though one of its series may be: see "
        "classify(), and generating_function() for a closed form."
    )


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
