"""Refuse a fit where the steps show that the counts change their behaviour beyond its lengths."""

from __future__ import annotations

from sage.all import AA, QQ, RR

from ..algebra.balls import Algebraic, Rational
from ..algebra.bridge import to_sage
from ..errors import QuadrantError
from ..walks.steps import Pair, Walks

_MAX_RATIO = 1000  # of two weights


def require_within_sight(walks: Walks, end: tuple[int | None, int | None], length: int) -> None:
    r"""
    Refuse if the counts up to ``length`` may follow a formula that longer ones do not.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: QuadrantModel("N(21) E(21) S(20) W(20)").asymptotics("any", "estimate")
        Traceback (most recent call last):
        ...
        QuadrantError: no estimate is made, as a small drift shows only beyond length 600
    """
    reason = _obstacle(walks, end, length)
    if reason:
        raise QuadrantError(f"no estimate is made, as {reason}")


def _obstacle(walks: Walks, end: tuple[int | None, int | None], length: int) -> str | None:
    # A walk without drift needs about d^2 steps to feel a boundary at distance d.
    distance = max(c or 0 for point in (*walks.start_weights, end) for c in point)
    if distance**2 > length:
        return f"walks of length {length} hardly feel a boundary at distance {distance}"
    weights = {step: abs(to_sage(w, QQ)) for step, w in walks.weights.items()}
    starts = [abs(to_sage(w, QQ)) for w in walks.start_weights.values()]
    for sizes in (weights.values(), starts):
        if max(sizes) > _MAX_RATIO * min(sizes):
            return f"a weight is over {_MAX_RATIO} times another, whose effect may show too late"
    mirrored = {(j, i): w for (i, j), w in weights.items()}
    # Only the drift along a free coordinate decides the regime.
    for coordinate, steps in zip(end, (weights, mirrored), strict=True):
        if coordinate is not None:
            continue
        tilts = [AA(1)] if end == (None, None) else []
        up = sum(w for (_, j), w in steps.items() if j > 0)
        down = sum(w for (_, j), w in steps.items() if j < 0)
        # The second tilt minimizes P(1, y), and so removes the drift of the other coordinate.
        tilts.append(AA(down / up).sqrt() if up and down else AA(1))
        if any(_onset(steps, y) > length for y in tilts):
            return f"a small drift shows only beyond length {length}"
    return None


def _onset(weights: dict[Pair, Rational], y: Algebraic) -> float:
    """Return the length at which the horizontal drift, tilted by ``y``, passes the deviation."""
    tilted = [(i, w * y**j) for (i, j), w in weights.items()]
    drift = sum(i * w for i, w in tilted)
    if drift == 0:
        return 0
    square = sum(i * i * w for i, w in tilted)
    total = sum(w for _, w in tilted)
    return RR(square * total / drift**2)
