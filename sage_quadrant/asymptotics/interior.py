"""
Whether walks get far from both axes, as Denisov and Wachtel's theorem needs.

Small steps in no half-plane always do. Large ones may be trapped near the origin or along an axis.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection

from ..errors import QuadrantError
from ..walks.steps import Pair, Walks

_MAX_POINTS = 20_000  # that a search visits


def leads_inside(steps: Collection[Pair], point: Pair) -> bool:
    r"""
    Return ``True`` if a walk in the quadrant from ``point`` is found that raises both coordinates.

    That walk can be repeated for ever. The search is bounded, so ``False`` proves nothing.

    EXAMPLES::

        sage: from sage_quadrant.asymptotics.interior import leads_inside
        sage: steps = [(2, -1), (-1, 2), (-1, -1)]
        sage: leads_inside(steps, (0, 0)), leads_inside(steps, (1, 0))
        (False, True)
    """
    seen = {point}
    waiting = deque([point])
    while waiting and len(seen) < _MAX_POINTS:
        a, b = waiting.popleft()
        if a > point[0] and b > point[1]:
            return True
        for i, j in steps:
            following = (a + i, b + j)
            if min(following) >= 0 and following not in seen:
                seen.add(following)
                waiting.append(following)
    return False


def require_open_ends(walks: Walks, end: Pair) -> None:
    """Refuse unless each start leads far inside the quadrant, and the end is reached from there."""
    steps = list(walks.any_weights)
    preamble = f"the theorem on excursions does not apply to {walks}: no walk was found"
    for start in walks.start_weights:
        if not leads_inside(steps, start):
            raise QuadrantError(f"{preamble} from {start} to far from both axes")
    if not leads_inside([(-i, -j) for i, j in steps], end):
        raise QuadrantError(f"{preamble} from far from both axes to {end}")
