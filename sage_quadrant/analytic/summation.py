"""``Q(x, y; t)`` from its series, with a rigorous bound on the tail."""

from __future__ import annotations

from itertools import product

from flint import acb_poly, arb, arb_poly
from sage.all import QQ, RR

from ..algebra.balls import Algebraic, Ball, Rational, to_ball
from ..algebra.bridge import to_fmpq, to_sage
from ..walks.steps import Walks

_SCALES = [QQ(1)] + [1 + QQ(2) ** k for k in range(-6, 7)]
_RADII = sorted({*_SCALES, *(1 / scale for scale in _SCALES)})


class Majorant:
    """
    Unconstrained walks at positive ``X > |x|`` and ``Y > |y|``, which bound the quadrant's.

    The terms of length ``n`` sum to at most ``size * ratio^n`` on the polydisc of radii ``X, Y``,
    which reaches ``margin`` beyond the point. Here ``ratio`` is ``t P(X, Y)``: the steps must have
    positive weights, so that the walks that leave the quadrant only add to the sum.
    """

    def __init__(self, walks: Walks, x: Algebraic, y: Algebraic, t: Rational) -> None:
        weights = {step: to_sage(w, QQ) for step, w in walks.weights.items()}
        # Small enough that the ratio stays below 1 at radii just above 1.
        self.margin = min(QQ((1, 1024)), (1 - t * sum(weights.values())) / 16)
        floats = {step: RR(w) for step, w in weights.items()}  # these do not overflow

        def rough_P(radii: tuple[Rational, Rational]) -> float:
            X, Y = map(RR, radii)
            return sum(w * X**i * Y**j for (i, j), w in floats.items())

        # Any of these radii gives a true bound, so floats may choose among them.
        X, Y = min(product(self._radii(x), self._radii(y)), key=rough_P)
        self.ratio = t * sum(w * X**i * Y**j for (i, j), w in weights.items())
        self.size = sum(
            abs(to_sage(w, QQ)) * X**a * Y**b for (a, b), w in walks.start_weights.items()
        )

    def _radii(self, z: Algebraic) -> list[Rational]:
        """Return some rationals that are at least ``|z| + margin``."""
        least = QQ((abs(z) / self.margin).ceil() + 1) * self.margin
        return [least] + [radius for radius in _RADII if radius > least]

    @property
    def converges(self) -> bool:
        """Whether the bound is a convergent series, as ``tail`` and ``terms`` require."""
        return bool(self.ratio < 1)

    def tail(self, n: int) -> Ball:
        """Bound the terms of length ``n`` and more. So ``tail(0)`` bounds ``Q`` on the polydisc."""
        return arb(to_fmpq(self.size / (1 - self.ratio))) * arb(to_fmpq(self.ratio)) ** n

    def terms(self, bits: int) -> int:
        """Return how many terms bring the tail below ``2^-bits``."""
        to_lose = self.tail(0).log() + bits * arb(2).log()
        # In this form, a ratio near 1 is not rounded to 1.
        lost_per_term = RR(1 / self.ratio - 1).log1p()
        return max(1, int(RR(float(to_lose)) / lost_per_term) + 1)


def partial_sum(walks: Walks, x: Algebraic, y: Algebraic, t: Rational, n: int) -> Ball:
    """Return the sum over the walks of length below ``n``."""
    # A layer holds the walks of one length, as the polynomial in x that multiplies each y^j.
    zero = arb_poly([])
    moves = _moves(walks, t)
    layer = _starts(walks)
    total: dict[int, arb_poly] = {}
    # On an axis only the walks that end there count, so those too far to return are dropped.
    ends_on_y_axis = x == 0
    ends_on_x_axis = y == 0
    for remaining in range(n - 1, -1, -1):
        following: dict[int, arb_poly] = {}
        for j, row in layer.items():
            total[j] = total.get(j, zero) + row
            for rise, move in moves.items():
                is_too_far = ends_on_x_axis and j + rise >= remaining
                if j + rise >= 0 and not is_too_far:
                    following[j + rise] = following.get(j + rise, zero) + row * move
        # Dividing by x drops the constant term, which is the walks that stepped to i = -1.
        layer = {j: row.right_shift(1) for j, row in following.items()}
        if ends_on_y_axis:
            layer = {j: row.truncate(remaining) for j, row in layer.items()}
    at_x = to_ball(x)
    in_y = acb_poly([acb_poly(total.get(j, zero))(at_x) for j in range(max(total) + 1)])
    return in_y(to_ball(y))


def _moves(walks: Walks, t: Rational) -> dict[int, arb_poly]:
    """Return the coefficient of each ``y^j`` in ``t x P(x, y)``."""
    rows = {j: [arb(0)] * 3 for j in (-1, 0, 1)}
    for (i, j), w in walks.weights.items():
        rows[j][i + 1] = arb(to_fmpq(to_sage(w, QQ) * t))
    return {j: arb_poly(row) for j, row in rows.items()}


def _starts(walks: Walks) -> dict[int, arb_poly]:
    """Return the layer of length 0."""
    layer: dict[int, arb_poly] = {}
    for (a, b), w in walks.start_weights.items():
        monomial = arb_poly([0] * a + [arb(w.leading_coefficient())])
        layer[b] = layer.get(b, arb_poly([])) + monomial
    return layer
