"""
The regime of the counts, from where the step polynomial ``P`` is least: see docs/asymptotics.md.

A free coordinate of the end holds its variable to ``>= 1``. Every test is a sign in a quadratic
field, so it is exact and cheap.
"""

from __future__ import annotations

from typing import TypeAlias

from sage.rings.rational import Rational

from ..errors import QuadrantError
from ..walks.geometry import is_singular, surrounds_origin
from ..walks.steps import Pair
from ..walks.tilting import Weights

Ends: TypeAlias = tuple[int | None, int | None]  # a free coordinate is None

FREE = "free"
AXIAL = "axial"
DIRECTED = "directed"
BALANCED = "balanced"
TRANSITIONAL = "transitional"
RELUCTANT = "reluctant"
POINT = "point"
CONFINED = "confined"  # singular steps to a point, which leave finitely many states
REDUCED = "reduced"  # any other steps in a half-plane, whose series is algebraic


def regime(weights: Weights, end: Ends) -> str:
    r"""
    Return the name of the regime of the walks to ``end``.

    INPUT:

    - ``weights`` -- a rational number for each step; a step of weight 0 is left out
    - ``end`` -- a pair of coordinates, with ``None`` for one that is free

    EXAMPLES::

        sage: from sage_quadrant.asymptotics.regimes import regime
        sage: [regime({(0, 1): n, (1, 0): 2, (0, -1): 2, (-1, 0): 2}, (None, None))
        ....:  for n in (1, 2, 3)]
        ['transitional', 'balanced', 'axial']
        sage: regime({(0, 1): 1, (1, 0): 1, (-1, -1): 2}, (None, 0))
        'reluctant'
    """
    if any(w < 0 for w in weights.values()):
        raise QuadrantError("a regime needs positive weights")
    weights = {step: w for step, w in weights.items() if w}
    if None not in end:
        if surrounds_origin(weights):
            return POINT
        return CONFINED if is_singular(weights) else REDUCED
    is_anywhere = end == (None, None)
    if is_anywhere and _escapes(weights, 0) and _escapes(weights, 1):
        return FREE
    if is_turned(weights, end):
        weights = mirrored(weights)
    is_level = is_anywhere and drift(weights, 1) == 0
    if _runs_along_axis(weights, is_anywhere):
        return AXIAL if is_level else DIRECTED
    if not surrounds_origin(weights):
        return REDUCED
    if _drift_along_axis(weights) == 0:
        return BALANCED if is_level else TRANSITIONAL
    return RELUCTANT


def is_turned(weights: Weights, end: Ends) -> bool:
    """
    Return whether the regime is described with ``x`` and ``y`` exchanged.

    Afterwards the end is not the y-axis. In the regimes that single out an axis, it is the x-axis.
    """
    if end != (None, None):
        return end[0] is not None and end[1] is None
    if _runs_along_axis(weights, True):
        return False
    # P is convex in log x and log y, so a minimum on a half-line where dP/dx = 0 is the minimum.
    is_flat = drift(weights, 1) <= 0 and _drift_along_axis(weights) == 0
    return not (is_flat and surrounds_origin(weights))


def _escapes(weights: Weights, axis: int) -> bool:
    """Return whether a coordinate has a positive drift, or never decreases."""
    return drift(weights, axis) > 0 or all(step[axis] >= 0 for step in weights)


def _runs_along_axis(weights: Weights, is_anywhere: bool) -> bool:
    """Return whether the x-axis holds the walks back, while they escape from the y-axis."""
    if not (row_weight(weights, 1) and row_weight(weights, -1)):
        return False
    if is_anywhere and drift(weights, 1) > 0:
        return False
    return _drift_along_axis(weights) > 0 or all(i >= 0 for i, _ in weights)


def mirrored(weights: Weights) -> dict[Pair, Rational]:
    """Exchange the two coordinates."""
    return {(j, i): w for (i, j), w in weights.items()}


def drift(weights: Weights, axis: int) -> Rational:
    """Return the derivative of ``P`` at ``(1, 1)``, in ``x`` for 0 and in ``y`` for 1."""
    return sum(step[axis] * w for step, w in weights.items())


def row_weight(weights: Weights, height: int) -> Rational:
    """Return the total weight of the steps that change the ordinate by ``height``."""
    return sum(w for (_, j), w in weights.items() if j == height)


def _drift_along_axis(weights: Weights) -> int:
    """Return the sign of ``dP/dx`` at the point ``(1, y1)`` where ``P(1, y)`` is least."""
    down, level, up = (sum(i * w for (i, j), w in weights.items() if j == k) for k in (-1, 0, 1))
    north = row_weight(weights, 1)
    south = row_weight(weights, -1)
    # As y1^2 = south/north, the derivative has the sign of outer + level * sqrt(north * south).
    outer = down * north + up * south
    # The map z -> z |z| is odd and increasing, and removes the root.
    value = outer * abs(outer) + level * abs(level) * north * south
    return int(value > 0) - int(value < 0)
