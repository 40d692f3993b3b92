"""
Taylor coefficients of ``Q(x, y; t)``, certified up to and at the radius of convergence.

The formulas are evaluated near the point, off the real line, where none of them is 0/0. Cauchy's
inequalities then give the coefficient. See "Values" in docs/analytic.md.
"""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import Any, TypeAlias

from flint import acb, arb
from sage.all import AA, QQ, ZZ, QQbar, RealIntervalField

from ..algebra.balls import (
    Algebraic,
    Ball,
    Rational,
    SageBall,
    is_tight,
    to_ball,
    to_sage_ball,
    unless_too_wide,
    with_error,
    working,
)
from ..algebra.bridge import to_fmpq, to_sage
from ..errors import QuadrantError
from ..kernel_method.half_plane import MAX_REDUCED_START, closed_form
from ..walks.geometry import is_singular, surrounds_origin
from ..walks.steps import Pair, Walks
from ..walks.tilting import moment, positive_weights
from .convergence import Diverges, Radii, between, slack_axes, witness
from .degenerate import ReducedValues, SingularValues
from .lambert import LambertValues, require_near

_Centre: TypeAlias = tuple[Algebraic, Algebraic]

MAX_INDEX = 127
_ACCURACIES = 5  # doublings, for a value that is far smaller than its bound
_ATTEMPTS = 6  # doublings of the working precision, for what cancels in a formula


def taylor_coefficient(
    walks: Walks, centre: _Centre, index: Pair, t: Algebraic, prec: int
) -> SageBall:
    """
    Return the coefficient of ``(x - x0)^i (y - y0)^j`` in ``Q(x, y; t)``, to ``prec`` bits.

    The ball is real if the centre is. Raise ``Diverges`` beyond the radius of convergence.
    """
    if max(index) > MAX_INDEX:
        raise QuadrantError(f"a value is certified for coordinates up to {MAX_INDEX}")
    point = _Point.at(walks, centre, t)
    for k in range(_ACCURACIES):
        ball = point.coefficient(index, (prec + 8) * 2**k)
        if ball is not None and is_tight(ball, prec):
            value = to_sage_ball(ball, prec)
            return value.real() if point.is_real else value
    raise QuadrantError(f"this value cannot be enclosed to {prec} bits")


def mean_time_without_drift(walks: Walks, radii: Radii = (1, 1)) -> Algebraic | None:
    """Return ``Q`` at ``t = 1/P``, at radii where the tilted walk has no drift, if it converges."""
    weights = positive_weights(walks)
    X, Y = radii
    covariance = moment(weights, X, Y, 1, 1) / moment(weights, X, Y, 0, 0)
    if covariance >= 0:
        return None
    starts = walks.start_weights.items()
    area = sum(to_sage(w, QQ) * X**a * Y**b * (a + 1) * (b + 1) for (a, b), w in starts)
    return -area / covariance


def _size(walks: Walks, X: Any, Y: Any, power: Pair = (0, 0)) -> Any:
    """Sum the absolute weights of the tilted starts, times powers of their distances to exit."""
    return sum(
        abs(to_sage(w, QQ)) * X**a * Y**b * (a + 1) ** power[0] * (b + 1) ** power[1]
        for (a, b), w in walks.start_weights.items()
    )


def _bits(value: Any) -> int:
    """Return at least 0, and at least the logarithm of a positive number to the base 2."""
    return max(int(RealIntervalField(32)(value).log2().upper().ceil()), 0)


class _Point:
    """A centre and a ``t``, with the radii that show convergence there."""

    @staticmethod
    def at(walks: Walks, centre: _Centre, t: Algebraic) -> _Point:
        """Return the point, which may be the one of the last call."""
        # Hashing an algebraic number is slow, so only rational data are remembered.
        if all(c.parent() in (ZZ, QQ) for c in map(_as_sage, (*centre, t))):
            return _remembered(walks, *map(QQ, (*centre, t)))
        return _Point(walks, (QQbar(centre[0]), QQbar(centre[1])), AA(t))

    def __init__(self, walks: Walks, centre: _Centre, t: Algebraic) -> None:
        self.walks = walks
        self.weights = positive_weights(walks)
        if not t > 0:
            raise QuadrantError(f"t must be positive, not {t}")
        self.t = t
        self.centre = centre
        self.is_real = all(c.imag() == 0 for c in centre)
        self.moduli = (AA(abs(centre[0])), AA(abs(centre[1])))
        self.found = witness(self.weights, self.moduli, t)
        self._polydiscs: dict[int, _Polydisc] = {}

    def coefficient(self, index: Pair, accuracy: int) -> Ball | None:
        """Return a ball whose radius is about ``2^-accuracy``, unless too much cancels."""
        if self.found.gap > 0:
            return self._inside(0).coefficient(index, accuracy)
        axes = slack_axes(self.found, self.moduli)
        if not axes:
            return self._at_corner(index, accuracy)
        # Step back to t (1 - 2^-(2 bits)). By the walks in a half-plane, that loses little.
        loss = self._loss(axes[0], index)
        bits = 32 * ((accuracy + _bits(loss)) // 32 + 1)
        ball = self._inside(2 * bits).coefficient(index, accuracy)
        with working(2 * bits):
            return None if ball is None else with_error(ball, to_ball(loss).real * arb(2) ** -bits)

    def _inside(self, bits: int) -> _Polydisc:
        if bits not in self._polydiscs:
            gap = QQ(2) ** -bits if bits else self.found.gap
            t = self.t * (1 - gap) if bits else self.t
            self._polydiscs[bits] = _Polydisc(self, t, gap)
        return self._polydiscs[bits]

    def _loss(self, axis: int, index: Pair) -> Algebraic:
        """Return ``C``: from ``t`` to ``t (1 - d)``, a coefficient moves by ``C sqrt(d)``."""
        radii = self.found.radii
        rooms = [r - m for r, m in zip(radii, self.moduli, strict=True)]
        if index[1 - axis] and not rooms[1 - axis] > 0:
            raise Diverges("a derivative on the circle of convergence is not known to converge")
        # Cauchy's inequality, on circles that keep half of the room along this axis.
        rooms[axis] /= 2
        cauchy = rooms[0] ** -index[0] if index[0] else 1
        cauchy *= rooms[1] ** -index[1] if index[1] else 1
        steps = {step: w for step, w in self.weights.items() if step[axis] == 1}
        up = self.t * moment(steps, *radii, 0, 0)
        size = _size(self.walks, *radii, (2 - 2 * axis, 2 * axis))
        return cauchy * size * (radii[axis] / rooms[axis]) ** 2 / (up * up.sqrt())

    def _at_corner(self, index: Pair, accuracy: int) -> Ball:
        radii = self.found.radii
        has_no_drift = all(moment(self.weights, *radii, 1 - k, k) == 0 for k in (0, 1))
        value = mean_time_without_drift(self.walks, radii) if has_no_drift else None
        if value is None:
            raise Diverges(f"the series does not converge absolutely at its radius t = {self.t}")
        if any(index) or any(c != r for c, r in zip(self.centre, radii, strict=True)):
            raise QuadrantError(
                f"at its radius t = {self.t}, and for these moduli of x and y, Q is certified only "
                "where both are positive"
            )
        with working(accuracy):
            return to_ball(value)


def _as_sage(number: Any) -> Any:
    return ZZ(number) if isinstance(number, int) else number


@lru_cache(maxsize=4)
def _remembered(walks: Walks, x: Rational, y: Rational, t: Rational) -> _Point:
    return _Point(walks, (QQbar(x), QQbar(y)), AA(t))


class _Polydisc:
    """Rational radii and a ``t`` a little beyond those of a point, up to which ``Q`` is bounded."""

    def __init__(self, point: _Point, t: Algebraic, gap: Algebraic) -> None:
        self._point = point
        self._t = t
        # A factor 1 + e on both radii multiplies P by (1 + e)^2 at most.
        X, Y = (between(r * (1 + gap / 8), r * (1 + gap / 4)) for r in point.found.radii)
        self._tilt = (X, Y)
        self._beyond = between(t * (1 + gap / 16), t * (1 + gap / 8))
        ratio = self._beyond * moment(point.weights, X, Y, 0, 0)
        self._bound = _size(point.walks, X, Y) / (1 - ratio)
        rooms = (r - m for r, m in zip(self._tilt, point.moduli, strict=True))
        self._margins = [between(room / 2, room) for room in rooms]
        self._room_in_t = between((self._beyond - t) / 2, self._beyond - t)
        self._tables: dict[tuple[int, int, int], list[list[Ball]] | None] = {}

    def coefficient(self, index: Pair, accuracy: int) -> Ball | None:
        """Return a ball whose radius is about ``2^-accuracy``, unless too much cancels."""
        size = 1 << max(index).bit_length()  # points on each circle
        mx, my = self._margins
        greatest = self._bound * (max(1 / mx, 1) * max(1 / my, 1)) ** (size - 1)
        step = size * ((accuracy + _bits(greatest)) // size + 3)
        bound = self._bound / (mx ** index[0] * my ** index[1])
        # At the origin the formulas are often 0/0, and a derivative divides by the step too.
        doubled = size > 1 or not any(self._point.centre)
        bits = (step + 48 + _bits(1 / mx + 1 / my)) * (2 if doubled else 1)
        for _ in range(_ATTEMPTS):
            with working(bits):
                key = (size, step, bits)
                if key not in self._tables:
                    self._tables[key] = unless_too_wide(lambda: self._table(size, step))
                table = self._tables[key]
                ball = table[index[0]][index[1]] if table else acb("nan")
                if ball.is_finite() and ball.rad() < arb(2) ** -accuracy:
                    # The coefficients that the circles confuse with this one add up to 3 times
                    # bound/2^step at most, and the rounding of t adds as much once.
                    ball = with_error(ball, arb(to_fmpq(4 * bound)) * arb(2) ** -step)
                    return acb(ball.real) if self._point.is_real else ball
            bits *= 2
        return None

    @cached_property
    def _closed_form(self) -> Any:
        require_near(self._point.walks, MAX_REDUCED_START)
        return closed_form(self._point.walks)

    def _formula(self, step: int) -> LambertValues | SingularValues | ReducedValues:
        walks = self._point.walks
        t = self._t
        # A short rational t is found again, as the simplest one that is this close.
        shift = min(self._room_in_t / 2 ** (step + 1), t / 2)
        t = between(t - shift, t + shift)
        if surrounds_origin(walks.weights):
            return LambertValues(walks, t, self._tilt)
        if is_singular(walks.weights):
            return SingularValues(walks, t, self._tilt, self._bound)
        return ReducedValues(self._closed_form, t)

    def _table(self, size: int, step: int) -> list[list[Ball]]:
        """Return the coefficients of the polynomial that equals ``Q`` on two small circles."""
        # The phases are transcendental, so no point is real, and no pair is on the curve.
        offsets = [
            acb(0, phase).exp() * to_fmpq(margin) * arb(2) ** -(step // size)
            for phase, margin in zip((1, 2), self._margins, strict=True)
        ]
        roots = [(acb(2 * k) / size).exp_pi_i() for k in range(size)]
        xs, ys = (
            [to_ball(centre) + offset * root for root in roots]
            for centre, offset in zip(self._point.centre, offsets, strict=True)
        )
        rows = [acb.dft(row) for row in self._formula(step).grid(xs, ys)]
        columns = [acb.dft(list(column)) for column in zip(*rows, strict=True)]
        scales = [[offset**-k / size for k in range(size)] for offset in offsets]
        return [
            [columns[j][i] * scales[0][i] * scales[1][j] for j in range(size)] for i in range(size)
        ]
