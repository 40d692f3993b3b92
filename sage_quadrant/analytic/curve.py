"""The curve ``K = 0`` at a real ``t``: branch points, periods and the uniformizer ``Z``."""

from __future__ import annotations

from math import prod
from typing import Any

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq_poly
from sage.all import QQ, QQbar

from ..algebra.balls import Ball, to_ball, working
from ..algebra.bridge import to_fmpq, to_sage
from ..algebra.fractions import Rat
from ..algebra.parsing import rational
from ..algebra.polynomials import Poly, coefficients, parameters_of
from ..errors import QuadrantError
from ..walks.geometry import is_elliptic
from ..walks.steps import Walks


def valid_t(walks: Walks, t: Any) -> Any:
    """Return ``t`` in ``QQ``, once the weights are positive and ``0 < t < 1/P(1,1)``."""
    if parameters_of(walks.ring):
        raise QuadrantError("numerical values need numerical weights: give each parameter a value")
    weights = [to_sage(w, QQ) for w in walks.weights.values()]
    if min(weights) <= 0:
        raise QuadrantError(f"numerical values need positive weights, and {min(weights)} is not")
    if not 0 < (t := rational(t)) < 1 / sum(weights):
        raise QuadrantError(
            f"t must lie strictly between 0 and 1/P(1,1) = {1 / sum(weights)}, not {t}"
        )
    return t


class RealCurve:
    """Exact data at one ``t``, seen from the ``y`` side."""

    def __init__(self, walks: Walks, t: Any) -> None:
        self.walks, self.t = walks, valid_t(walks, t)
        if not is_elliptic(walks):
            raise QuadrantError(
                f"the steps {walks} lie in a half-plane: they have no weak invariant"
            )
        self.d = {z: self.at_t(walks.kernel.discriminant(o), z) for z, o in ("xy", "yx")}
        self.unbounded = not {(-1, 0), (-1, 1)} & walks.weights.keys()
        self._periods: dict[int, RealPeriods] = {}

    def at_t(self, p: Poly, name: str) -> Any:
        """Return a polynomial in ``t`` and one variable, at this ``t``, in Sage."""
        return to_sage(p.subs({"t": to_fmpq(self.t)}), QQ[name])

    def function(self, f: Rat, name: str) -> Any:
        """Return a rational function at this ``t``."""
        if not (den := self.at_t(f.den, name)):
            raise QuadrantError(f"the formula has a pole at t = {self.t}")
        return self.at_t(f.num, name) / den

    def quadratic(self, name: str) -> list[Any]:
        """Return the kernel's coefficients in the other variable, as polynomials in ``name``."""
        return [self.at_t(c, name) for c in coefficients(self.walks.kernel, "xy"[name == "x"])]

    def periods(self) -> RealPeriods:
        """Return the numerical data at the working precision."""
        if ctx.prec not in self._periods:
            self._periods[ctx.prec] = RealPeriods(self)
        return self._periods[ctx.prec]

    def is_on_cut(self, y: Any) -> bool:
        """Return whether an algebraic ``y`` lies on ``[y3, y4]``."""
        return bool(y.imag() == 0 and abs(y) > 1 and self.d["y"](y.real()) <= 0)

    def position(self, y: Any) -> int:
        """Return -1, 0 or 1 for an algebraic ``y`` inside, on or outside the curve ``L``."""
        prec = 64
        while not self.is_on_cut(y):
            with working(prec):
                periods = self.periods()
                gap = abs(periods.Z(y)[0].real) - periods.omega3 / 2
            if gap < 0 or gap > 0:
                return -1 if gap < 0 else 1
            if prec == 64:
                roots = QQbar["x"]([c(y) for c in self.quadratic("y")]).roots(multiplicities=False)
                if any(x.imag() == 0 and abs(x) < 1 and self.d["x"](x.real()) <= 0 for x in roots):
                    return 0
            prec *= 2
        return 1


def ball_polynomial(p: Any) -> Any:
    """Return a Sage polynomial over ``QQ`` with ball coefficients."""
    return acb_poly([acb(to_fmpq(c)) for c in p.list()])


def shifted(p: Any, z: Ball) -> list[Ball]:
    """Return the Taylor coefficients of a Sage polynomial at ``z``."""
    return list(ball_polynomial(p)(acb_poly([z, 1])).coeffs())


def padded(series: Any, n: int) -> list[Ball]:
    """Return the first ``n`` coefficients of a series."""
    return [*series.coeffs(), *[acb(0)] * n][:n]


def _branch_points(d: Any) -> list[Ball | None]:
    """Return the four branch points in the paper's order. ``None`` is infinity."""
    roots = [r.real for r, _ in fmpq_poly([to_fmpq(c) for c in d.list()]).complex_roots()]
    # The roots are real and isolated, and d(1) > 0: the one after 1 on the circle is the third.
    roots.sort(key=lambda r: r.mid())
    below = [r for r in roots if r < 1]
    above = [r for r in roots if r > 1]
    if len(below) + len(above) != d.degree():
        raise ZeroDivisionError  # the precision is too low
    return [*below[-2:], *above, *below[:-2], None][:4]


class RealPeriods:
    """Branch points and periods as balls. ``omega1`` is the modulus of the imaginary period."""

    def __init__(self, curve: RealCurve) -> None:
        self.curve = curve
        self.points = {name: _branch_points(d) for name, d in curve.d.items()}
        y1, y2, y3, _ = self.points["y"]
        x1 = self.points["x"][0]
        _, b, a = (ball_polynomial(c)(x1).real for c in curve.quadratic("x"))
        self.omega1 = self._integral(1, y1, 0, -1)
        self.omega2 = self._integral(1, y3, 2, 1)
        self.omega3 = self._integral(0, None if curve.unbounded else -b / (2 * a), None, 1)
        self._slope = shifted(curve.d["y"], y2)[1]
        self._taylor = {name: shifted(d, self.points[name][2]) for name, d in curve.d.items()}

    def _integral(self, start: int, end: Ball | None, index: int | None, sign: int) -> Ball:
        """Integrate ``dy/sqrt(sign d)`` from a branch point to ``end``, maybe the ``index``-th."""
        points = self.points["y"]
        slope = shifted(self.curve.d["y"], points[start])[1].real * sign

        def image(y: Ball | None) -> Ball:
            return arb(0) if y is None else slope / (y - points[start])

        gaps = [0 if k == index else image(end) - image(points[k]) for k in range(4) if k != start]
        return 2 * acb.elliptic_rf(*gaps).real

    def real_part_at_infinity(self) -> Ball:
        """Return the real part of ``Z`` at ``y = infinity``."""
        y4 = self.points["y"][3]
        if y4 is None or y4 < 0:  # infinity is on the cut
            return self.omega2 / 2
        return self._integral(0, None, None, 1) / 2

    def wp(self, Z: Any, period: Ball) -> Any:
        """Return Weierstrass' function of a ball or series, for ``omega1`` and ``period``."""
        return (Z * acb(1 / period)).elliptic_p(acb(0, self.omega1 / period)) * acb(period**-2)

    def coordinate(self, name: str, Z: Ball) -> Ball:
        """Return ``x`` or ``y`` at the point ``Z`` of the curve."""
        third, (_, slope, half_curvature, *_) = self.points[name][2], self._taylor[name]
        shift = (self.omega2 + (self.omega3 if name == "x" else 0)) / 2
        return third + slope / (self.wp(Z - shift, self.omega2) - half_curvature / 3)

    def Z(self, y: Any) -> tuple[Ball, Ball]:
        """Return ``Z(y)``, half the integral of ``dy/sqrt(d)`` from ``y2``, and ``sqrt(d)``."""
        if self.curve.d["y"](y) == 0:  # y1, where d decreases, or y2
            first = self.curve.d["y"].derivative()(y.real()) < 0
            return acb(0, self.omega1 / 2 if first else 0), acb(0)
        return self.floating_Z(to_ball(y))

    def floating_Z(self, z: Ball) -> tuple[Ball, Ball]:
        """Return the same for a ball, which must not meet a branch point."""
        y1, y2, *far = self.points["y"]
        ratios = [acb(1) if p is None else (p - z) / (p - y2) for p in (y1, *far)]
        root = ((z - y2) / self._slope).sqrt()
        return root * acb.elliptic_rf(*ratios), self._slope * root * prod(r.sqrt() for r in ratios)

    def jet(self, y: Any, n: int) -> list[Ball]:
        """Return ``n`` Taylor coefficients of ``w`` at ``y``, or in ``1/y`` for ``None``."""
        d = self.curve.d["y"]
        if y is None:  # on an unbounded curve, w is even there: either root of d will do
            local = shifted(d.reverse(4), acb(0))
            Z, root = acb(self.omega3, self.omega1) / 2, local[0].sqrt()
        else:
            local, (Z, root) = shifted(d, to_ball(y)), self.Z(y)
        step = 2 if root == 0 else 1
        if step == 2:  # a branch point: expand in the square root of the increment
            local, root = [c for a in local[1:] for c in (a, 0)], local[1].sqrt() / 2
        with working(ctx.prec, step * n + 1):
            slope = acb_series([1, *(c / local[0] for c in local[1:])]).rsqrt() * (1 / (2 * root))
            return padded(self.wp(slope.integral() + Z, self.omega3), step * n)[::step]
