"""
``Q(x, y; t)`` by the Lambert series, for steps in no half-plane: "Values" in docs/analytic.md.

The point ``Z`` of ``RealPeriods`` has Tate's coordinate ``z = exp(-2 pi Z/omega1)``. So ``beta``
is 1, and ``alpha = s`` and ``q`` are the coordinates of ``omega3`` and ``omega2``.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import factorial
from typing import NamedTuple

from flint import acb, acb_series, arb, ctx

from ..algebra.balls import Algebraic, Ball, Rational, to_ball, working
from ..algebra.bridge import number, to_fmpq
from ..errors import QuadrantError
from ..walks.steps import Walks
from .contour import inhomogeneous_term
from .curve import RealCurve, Tilt, ball_polynomial, padded
from .gamma import EllipticGamma

MAX_START = 62  # a + b


class TooFar(QuadrantError):
    """A start is too far for a formula, which says nothing about the mathematics."""


def require_near(walks: Walks, limit: int = MAX_START) -> None:
    """Refuse a start that gives ``H`` poles of a very high order."""
    if max(map(sum, walks.start_weights)) > limit:
        raise TooFar(f"for these steps, such a value needs a start (a, b) with a + b <= {limit}")


class _Pole(NamedTuple):
    """A point with its lift ``Z``, and the orders of the poles that ``x`` and ``y`` have there."""

    Z: Ball
    orders: Mapping[str, int]


class LambertValues:
    """The values at one ``t`` with ``t P(tilt) < 1``, at the working precision."""

    def __init__(self, walks: Walks, t: Rational, tilt: Tilt) -> None:
        require_near(walks)
        self._units = dict(zip("xy", map(to_fmpq, tilt), strict=True))
        self._curve = RealCurve(walks, t, tilt)
        self._sides = {
            "y": self._curve.periods(),
            "x": RealCurve(walks.mirror(), t, tilt[::-1]).periods(),
        }
        self._periods = periods = self._sides["y"]
        self._scale = -2 * arb.pi() / periods.omega1
        self._s = self._tate(periods.omega3)
        self._require_on_curve()
        self._poles = [(self._tate(p.Z), self._weights(p)) for p in self._lifted_poles()]
        order = max(len(weights) for _, weights in self._poles)
        self._gamma = EllipticGamma(self._tate(periods.omega2), self._s, order)

    def _tate(self, Z: Ball) -> Ball:
        return (Z * self._scale).exp()

    def _require_on_curve(self) -> None:
        """Check the distance between the two mirrors, at a point of the curve."""
        periods = self._periods
        Z = acb(periods.omega3 / 5, periods.omega1 / 7)
        x, y = (periods.coordinate(name, Z) * self._units[name] for name in "xy")
        if not self._kernel(x, y).contains(0) or periods.omega3 > periods.omega2:
            raise QuadrantError("the periods do not parametrize the curve")

    def _kernel(self, x: Ball, y: Ball) -> Ball:
        X, Y = self._units.values()
        in_x = (ball_polynomial(c)(y / Y) for c in self._curve.quadratic("y"))
        return sum(c * (x / X) ** k for k, c in enumerate(in_x)) * (X * Y)

    def _lifted_poles(self) -> list[_Pole]:
        """Lift the poles of each coordinate to the turn that ends at its mirror."""
        periods = self._periods
        poles: dict[str, list[_Pole]] = {}
        for name, mirror in (("x", periods.omega3 / 2), ("y", arb(0))):
            Z = self._sides[name].Z_at_infinity()
            if self._curve.d[name].degree() == 3:  # infinity is a branch point
                poles[name] = [_Pole(mirror - Z, {name: 2})]
            else:
                lifts = (mirror - Z, mirror + Z - periods.omega2)
                poles[name] = [_Pole(lift, {name: 1}) for lift in lifts]
        if (1, 1) in self._curve.walks.weights:
            return poles["x"] + poles["y"]
        # Without the step NE, exactly one point is a pole of both.
        pairs = [
            (first, second)
            for first in poles["x"]
            for second in poles["y"]
            if self._tate(first.Z).overlaps(self._tate(second.Z))
        ]
        if len(pairs) != 1:
            raise ZeroDivisionError  # the precision is too low to tell which
        first, second = pairs[0]
        others = [p for p in poles["x"] + poles["y"] if p is not first and p is not second]
        return [*others, _Pole(first.Z, {**first.orders, **second.orders})]

    def _weights(self, pole: _Pole) -> list[Ball]:
        """Return the ``h_m``, for which ``H`` has the terms ``h_m (m - 1)!/log(p/z)^m``."""
        starts = self._curve.walks.start_weights
        of_x, of_y = (pole.orders.get(name, 0) for name in "xy")
        orders = {(a, b): (a + 1) * of_x + (b + 1) * of_y for a, b in starts}
        length = max(orders.values())
        polar = [acb(0)] * length
        with working(ctx.prec, length + 2):
            x, y = (self._without_pole(name, pole) for name in "xy")
            for (a, b), order in orders.items():
                term = x ** (a + 1) * y ** (b + 1) * starts[a, b].leading_coefficient()
                for k, c in enumerate(padded(term, order)):
                    polar[order - k - 1] += c
        # At Z + e, log(p/z) is -scale e.
        return [c * (-self._scale) ** (k + 1) / factorial(k) for k, c in enumerate(polar)]

    def _without_pole(self, name: str, pole: _Pole) -> acb_series:
        """Expand a coordinate at ``Z + e``, times the power of ``e`` that removes its pole."""
        order = pole.orders.get(name, 0)
        third, slope, denominator = self._periods.parts_of_coordinate(name, acb_series([pole.Z, 1]))
        # The first coefficients of the denominator are known to be exactly 0.
        unit = acb_series(padded(denominator, ctx.cap)[order:], prec=ctx.cap - order)
        return (acb_series([0] * order + [third]) + slope / unit) * acb(self._units[name])

    def _F(self, Z: Ball) -> Ball:
        z = self._tate(Z)
        return sum(
            self._gamma.combination(weights, z / p)
            + self._gamma.combination(weights, self._s / (p * z))
            for p, weights in self._poles
        )

    def _section(self, name: str, value: Ball, Z: Ball) -> Ball:
        """Return ``R - R(0) + c`` or ``S - c``, at ``Z`` from its mirror, for one ``c``."""
        periods = self._periods
        if not abs(Z.real) < periods.omega2 / 2:
            raise ZeroDivisionError  # the point may be on the cut
        if name == "x":
            return self._F(periods.omega3 / 2 + Z)
        on_curve = periods.coordinate("x", Z) * self._units["x"]
        return inhomogeneous_term(self._curve, on_curve, value) - self._F(Z)

    def _near(self, name: str, value: Ball) -> Ball:
        Z, _ = self._sides[name].floating_Z(value / self._units[name])
        return self._section(name, value, Z)

    def _Q(self, x: Ball, y: Ball, sections: Ball) -> Ball:
        return (sections - inhomogeneous_term(self._curve, x, y)) / self._kernel(x, y)

    def grid(self, xs: Sequence[Ball], ys: Sequence[Ball]) -> list[list[Ball]]:
        """Return ``Q`` at each pair. No point may be real, nor a pair on the curve."""
        Rs = [self._near("x", x) for x in xs]
        Ss = [self._near("y", y) for y in ys]
        return [
            [self._Q(x, y, R + S) for y, S in zip(ys, Ss, strict=True)]
            for x, R in zip(xs, Rs, strict=True)
        ]

    def continued(self, x: Algebraic, y: Algebraic) -> Ball:
        """Return the continuation of ``Q`` to exact points off the cuts. It may be 0/0."""
        sections = acb(0)
        for name, value in (("x", x), ("y", y)):
            Z, _ = self._sides[name].Z(value / number(self._units[name]))
            sections += self._section(name, to_ball(value), Z)
        return self._Q(to_ball(x), to_ball(y), sections)
