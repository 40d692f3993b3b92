"""``Q(x, y; t)`` from its series, with a rigorous bound on the tail."""

from __future__ import annotations

from itertools import product
from typing import Any

from flint import acb_poly, arb, arb_poly
from sage.all import QQ

from ..algebra.balls import Ball, to_ball
from ..algebra.bridge import to_fmpq, to_sage
from ..walks.steps import Walks

_SCALES = [QQ(1), *(1 + QQ(2) ** k for k in range(-6, 7))]


class Majorant:
    """
    Unconstrained walks at positive ``X > |x|`` and ``Y > |y|``, which bound the quadrant's.

    The terms of length ``n`` sum to at most ``size * ratio^n`` on the polydisc of radii ``X, Y``,
    which reaches ``margin`` beyond the point.
    """

    def __init__(self, walks: Walks, x: Any, y: Any, t: Any) -> None:
        weights = {step: to_sage(w, QQ) for step, w in walks.weights.items()}
        self.margin = min(QQ((1, 1024)), (1 - t * sum(weights.values())) / 16)
        radii = [QQ((abs(z) / self.margin).ceil() + 1) * self.margin for z in (x, y)]
        choices = ({r, *(s**e for s in _SCALES for e in (1, -1) if s**e > r)} for r in radii)
        floats = [(i, j, float(w)) for (i, j), w in weights.items()]
        X, Y = min(
            product(*map(sorted, choices)),
            key=lambda p: sum(w * float(p[0]) ** i * float(p[1]) ** j for i, j, w in floats),
        )
        self.ratio = t * sum(w * X**i * Y**j for (i, j), w in weights.items())
        self.size = sum(
            abs(to_sage(w, QQ)) * X**a * Y**b for (a, b), w in walks.start_weights.items()
        )

    def tail(self, n: int) -> Ball:
        """Bound the terms of length ``n`` and more."""
        return arb(to_fmpq(self.size / (1 - self.ratio))) * arb(to_fmpq(self.ratio)) ** n

    def terms(self, bits: int) -> int:
        """Return how many terms bring the tail below ``2^-bits``."""
        logarithm = self.tail(0).log() + bits * arb(2).log()
        return max(1, int(float(logarithm / -arb(to_fmpq(self.ratio)).log())) + 1)


def partial_sum(walks: Walks, x: Any, y: Any, t: Any, n: int) -> Ball:
    """Return the sum over the walks of length below ``n``. Row ``j`` is a polynomial in ``x``."""
    moves = {j: [arb(0)] * 3 for j in (-1, 0, 1)}
    for (i, j), w in walks.weights.items():
        moves[j][i + 1] = arb(to_fmpq(to_sage(w, QQ) * t))
    steps = {j: arb_poly(row) for j, row in moves.items()}
    zero, flat_x, flat_y = arb_poly([]), x == 0, y == 0
    total: dict[int, Any] = {}
    layer: dict[int, Any] = {}
    for (a, b), w in walks.start_weights.items():
        layer[b] = layer.get(b, zero) + arb_poly([0] * a + [arb(w.leading_coefficient())])
    for remaining in range(n - 1, -1, -1):
        following: dict[int, Any] = {}
        for j, row in layer.items():
            total[j] = total.get(j, zero) + row
            for dj, step in steps.items():
                if j + dj >= 0 and (not flat_y or j + dj < remaining):
                    following[j + dj] = following.get(j + dj, zero) + row * step
        layer = {j: row.right_shift(1) for j, row in following.items()}
        if flat_x:
            layer = {j: row.truncate(remaining) for j, row in layer.items()}
    u = to_ball(x)
    return acb_poly([acb_poly(total.get(j, zero))(u) for j in range(max(total) + 1)])(to_ball(y))
