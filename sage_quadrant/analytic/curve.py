"""
The curve ``K = 0`` at a real ``t``: branch points, periods and the uniformizer ``Z``.

This is section 5.1 of the paper. ``Z(y)`` is half the integral of ``dy/sqrt(d(y))`` from ``y2``.
The domain inside the curve ``L`` is ``|Re Z| < omega3/2``, and ``w`` is Weierstrass' function of
``Z`` for the periods ``omega1`` and ``omega3`` (section 5.2).
"""

from __future__ import annotations

from math import prod
from typing import Any, TypeAlias

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq_poly
from sage.all import QQ, QQbar

from ..algebra.balls import Algebraic, Ball, Rational, to_ball, unless_too_wide, working
from ..algebra.bridge import to_fmpq, to_sage
from ..algebra.fractions import Rat
from ..algebra.parsing import rational
from ..algebra.polynomials import Poly, coefficients, gen, substitute
from ..errors import QuadrantError
from ..walks.geometry import is_elliptic
from ..walks.steps import Walks, other
from ..walks.tilting import moment, positive_weights

PolynomialAtT: TypeAlias = Any  # Sage's, in x or in y over QQ
FunctionAtT: TypeAlias = Any  # a quotient of two of those
Tilt: TypeAlias = tuple[Rational, Rational]  # the units in which x and y are measured

# Where a point lies with respect to the curve L.
INSIDE = -1
ON = 0
OUTSIDE = 1

_NO_TILT = (QQ(1), QQ(1))
_FIRST_PREC = 64  # at which a position is tried


def valid_t(walks: Walks, t: object, tilt: Tilt = _NO_TILT) -> Rational:
    """Return ``t`` in ``QQ``, once the weights are positive and ``0 < t < 1/P(1,1)``."""
    limit = 1 / moment(positive_weights(walks), *tilt, 0, 0)
    value = rational(t)
    if not 0 < value < limit:
        raise QuadrantError(f"t must lie strictly between 0 and 1/P(1,1) = {limit}, not {value}")
    return value


class RealCurve:
    """Exact data at one ``t``, seen from the ``y`` side."""

    def __init__(self, walks: Walks, t: object, tilt: Tilt = _NO_TILT) -> None:
        """With a tilt ``(X, Y)``, it is the curve of ``x/X`` and ``y/Y``, for ``t P(X, Y) < 1``."""
        self.walks = walks
        self.t = valid_t(walks, t, tilt)
        units = {n: gen(walks.ring, n) * to_fmpq(c) for n, c in zip("xy", tilt, strict=True)}
        self._kernel = substitute(walks.kernel, units) / to_fmpq(prod(tilt))
        if not is_elliptic(walks):
            raise QuadrantError(
                f"the steps {walks} lie in a half-plane: they have no weak invariant"
            )
        # The two discriminants, each under the name of its variable.
        self.d = {name: self.at_t(self._kernel.discriminant(other(name)), name) for name in "xy"}
        # Lemma 5.2: L is unbounded exactly when neither W nor NW is a step.
        self.unbounded = (-1, 0) not in walks.weights and (-1, 1) not in walks.weights
        self._periods: dict[int, RealPeriods] = {}
        # The bits of the exact data, on which the precision that is lost depends.
        given = [*walks.weights.values(), *walks.start_weights.values()]
        numbers = [self.t, *(to_sage(w, QQ) for w in given)]
        self.height = max(int(c.height().nbits()) for c in numbers)

    def at_t(self, p: Poly, name: str) -> PolynomialAtT:
        """Return a polynomial in ``t`` and one variable, at this ``t``, in Sage."""
        return to_sage(p.subs({"t": to_fmpq(self.t)}), QQ[name])

    def function(self, f: Rat, name: str) -> FunctionAtT:
        """Return a rational function at this ``t``."""
        denominator = self.at_t(f.den, name)
        if denominator == 0:
            raise QuadrantError(f"the formula has a pole at t = {self.t}")
        return self.at_t(f.num, name) / denominator

    def quadratic(self, name: str) -> list[PolynomialAtT]:
        """Return the kernel's coefficients in the other variable, as polynomials in ``name``."""
        return [self.at_t(c, name) for c in coefficients(self._kernel, other(name))]

    def periods(self) -> RealPeriods:
        """Return the numerical data at the working precision."""
        if ctx.prec not in self._periods:
            self._periods[ctx.prec] = RealPeriods(self)
        return self._periods[ctx.prec]

    def is_on_cut(self, y: Algebraic) -> bool:
        """Return whether an algebraic ``y`` lies on ``[y3, y4]``."""
        # Lemma 5.1: on the real line d <= 0 just on the two cuts, and the unit circle parts them.
        return bool(y.imag() == 0 and abs(y) > 1 and self.d["y"](y.real()) <= 0)

    def _is_on_curve(self, y: Algebraic) -> bool:
        """Decide exactly whether ``K(x, y) = 0`` for some ``x`` in ``[x1, x2]``."""
        kernel = QQbar["x"]([c(y) for c in self.quadratic("y")])
        roots = kernel.roots(multiplicities=False)
        return any(x.imag() == 0 and abs(x) < 1 and self.d["x"](x.real()) <= 0 for x in roots)

    def _gap(self, y: Algebraic) -> Ball:
        """Return a real number that is negative inside ``L``, and positive outside."""
        periods = self.periods()
        Z, _ = periods.Z(y)
        return abs(Z.real) - periods.omega3 / 2

    def position(self, y: Algebraic) -> int:
        """Return -1, 0 or 1 for an algebraic ``y`` inside, on or outside the curve ``L``."""
        if self.is_on_cut(y):  # outside by Lemma 5.2
            return OUTSIDE
        prec = _FIRST_PREC
        while True:
            with working(prec):
                gap = unless_too_wide(lambda: self._gap(y))
            # A comparison of balls holds only if it is certain, so both of these may fail.
            if gap is not None and gap < 0:
                return INSIDE
            if gap is not None and gap > 0:
                return OUTSIDE
            if prec == _FIRST_PREC and self._is_on_curve(y):
                return ON
            prec *= 2  # the gap is not 0, so some precision shows its sign


def ball_polynomial(p: PolynomialAtT) -> acb_poly:
    """Return a Sage polynomial over ``QQ`` with ball coefficients."""
    return acb_poly([acb(to_fmpq(c)) for c in p.list()])


def shifted(p: PolynomialAtT, z: Ball) -> list[Ball]:
    """Return the Taylor coefficients of a Sage polynomial at ``z``."""
    return list(ball_polynomial(p)(acb_poly([z, 1])).coeffs())


def padded(series: acb_series, n: int) -> list[Ball]:
    """Return the first ``n`` coefficients of a series, with the zeros that FLINT leaves out."""
    known = series.coeffs()[:n]
    return known + [acb(0)] * (n - len(known))


def _branch_points(d: PolynomialAtT) -> list[Ball | None]:
    """Return the four branch points in the paper's order. ``None`` is infinity."""
    # Lemma 5.1: the roots are real and distinct. The first two are in (-1, 1), and the third is
    # above 1. The fourth is above the third, or infinite, or below -1.
    exact = fmpq_poly([to_fmpq(c) for c in d.list()])
    found = [root for root, _ in exact.complex_roots()]
    if len(found) != d.degree() or not all(root.imag.is_zero() for root in found):
        raise QuadrantError("the branch points are not real and distinct")
    roots = [root.real for root in found]
    roots.sort(key=lambda root: root.mid())  # the balls are disjoint
    below = [root for root in roots if root < 1]
    above = [root for root in roots if root > 1]
    if len(below) + len(above) != d.degree():
        raise ZeroDivisionError  # a ball contains 1: the precision is too low
    if not below[-2] > -1 or not all(root < -1 for root in below[:-2]):
        raise ZeroDivisionError  # likewise for -1
    points = below[-2:] + above + below[:-2]
    if d.degree() == 3:
        points.append(None)
    return points


class RealPeriods:
    """Branch points and periods as balls. ``omega1`` is the modulus of the imaginary period."""

    def __init__(self, curve: RealCurve) -> None:
        self.curve = curve
        self.points = {name: _branch_points(d) for name, d in curve.d.items()}
        y1, y2, y3, _ = self.points["y"]
        # The three integrals of section 5.2.
        self.omega1 = self._integral(y2, y1, sign=-1)
        self.omega2 = self._integral(y2, y3)
        self.omega3 = self._integral(y1, self._left_end_of_domain())
        self._slope_at_y2 = shifted(curve.d["y"], y2)[1]
        self._taylor_at_third = {
            name: shifted(d, self.points[name][2]) for name, d in curve.d.items()
        }

    def _left_end_of_domain(self) -> Ball | None:
        """Return ``Y(x1)``, the double root of ``K(x1, y)``, which may be infinite."""
        if self.curve.unbounded:
            return None
        x1 = self.points["x"][0]
        _, b, a = [ball_polynomial(c)(x1).real for c in self.curve.quadratic("x")]
        return -b / (2 * a)

    def _integral(self, start: Ball, end: Ball | None, sign: int = 1) -> Ball:
        """
        Integrate ``|dy|/sqrt(sign d)`` from a branch point to ``end``, where ``sign d >= 0``.

        The variable ``s = sign d'(start)/(y - start)`` sends ``start`` to infinity. The integrand
        becomes ``ds/sqrt((s - s1)(s - s2)(s - s3))``, for the images of the other branch points,
        and its integral from ``s`` to infinity is Carlson's ``2 R_F(s - s1, s - s2, s - s3)``.
        """
        slope = shifted(self.curve.d["y"], start)[1].real * sign

        def image(y: Ball | None) -> Ball:
            return arb(0) if y is None else slope / (y - start)

        others = [point for point in self.points["y"] if point is not start]
        # A ball minus itself is not exactly 0, and R_F is not smooth there.
        gaps = [0 if point is end else image(end) - image(point) for point in others]
        return 2 * acb.elliptic_rf(*gaps).real

    def real_part_at_infinity(self) -> Ball:
        """Return the real part of ``Z`` at ``y = infinity``."""
        y1, _, _, y4 = self.points["y"]
        if y4 is None or y4 < 0:  # infinity is on the cut
            return self.omega2 / 2
        return self._integral(y1, None) / 2  # Z(y1) is imaginary, and d > 0 to the left of y1

    def Z_at_infinity(self) -> Ball:
        """Return a value of ``Z`` at ``y = infinity`` whose real part is positive."""
        y4 = self.points["y"][3]
        if y4 is None:
            return acb(self.omega2, self.omega1) / 2
        if y4 < 0:  # infinity is on the cut, between y3 and y4
            height = self._integral(self.points["y"][2], None, sign=-1)
            return acb(self.omega2, height) / 2
        return acb(self.real_part_at_infinity(), self.omega1 / 2)

    def wp(self, Z: Ball | acb_series, period: Ball) -> Ball | acb_series:
        """Return Weierstrass' function of a ball or series, for ``omega1`` and ``period``."""
        # FLINT has it for the periods 1 and tau, and it is homogeneous of degree -2.
        tau = acb(0, self.omega1 / period)
        return (Z * acb(1 / period)).elliptic_p(tau) * acb(period**-2)

    def coordinate(self, name: str, Z: Ball) -> Ball:
        """Return ``x`` or ``y`` at the point ``Z`` of the curve."""
        third, slope, denominator = self.parts_of_coordinate(name, Z)
        return third + slope / denominator

    def parts_of_coordinate(self, name: str, Z: Ball | acb_series) -> tuple[Ball, Ball, Ball]:
        """Return ``a``, ``b`` and ``f(Z)`` such that the coordinate is ``a + b/f(Z)``."""
        # Weierstrass' inversion of the integral from a root e of the quartic d: the coordinate is
        # e + d'(e)/(wp - d''(e)/6). We take for e the third branch point, which is always finite.
        third = self.points[name][2]
        slope, half_curvature = self._taylor_at_third[name][1:3]
        Z_at_third = self.omega2 / 2 if name == "y" else (self.omega2 + self.omega3) / 2
        return third, slope, self.wp(Z - Z_at_third, self.omega2) - half_curvature / 3

    def Z(self, y: Algebraic) -> tuple[Ball, Ball]:
        """Return ``Z(y)``, half the integral of ``dy/sqrt(d)`` from ``y2``, and ``sqrt(d)``."""
        d = self.curve.d["y"]
        if d(y) != 0:
            return self.floating_Z(to_ball(y))
        # Off the cut, the roots are y1, where d decreases, and y2.
        is_y1 = d.derivative()(y.real()) < 0
        Z = acb(0, self.omega1 / 2) if is_y1 else acb(0)
        return Z, acb(0)

    def floating_Z(self, z: Ball) -> tuple[Ball, Ball]:
        """Return the same for a ball, which must not meet a branch point."""
        # This is the integral of ``_integral``, rescaled by the homogeneity of R_F. As d(z) is
        # d'(y2) (z - y2) times the three ratios, their roots give the branch of sqrt(d) that R_F
        # has integrated.
        y1, y2, y3, y4 = self.points["y"]
        ratios = [acb(1) if p is None else (p - z) / (p - y2) for p in (y1, y3, y4)]
        scale = ((z - y2) / self._slope_at_y2).sqrt()
        Z = scale * acb.elliptic_rf(*ratios)
        root_of_d = self._slope_at_y2 * scale * prod(ratio.sqrt() for ratio in ratios)
        return Z, root_of_d

    def jet(self, y: Algebraic | None, n: int) -> list[Ball]:
        """Return ``n`` Taylor coefficients of ``w`` at ``y``, or in ``1/y`` for ``None``."""
        d = self.curve.d["y"]
        if y is None:
            # In v = 1/y the discriminant is v^4 d(1/v). On an unbounded curve, infinity is the
            # half-period below. Weierstrass' function is even about it, so either root will do.
            local = shifted(d.reverse(4), acb(0))
            return self._jet(acb(self.omega3, self.omega1) / 2, local, local[0].sqrt(), n)
        local = shifted(d, to_ball(y))
        Z, root = self.Z(y)
        if not root.is_zero():
            return self._jet(Z, local, root, n)
        # At a branch point let the increment be s^2. Then dZ = ds/sqrt(d/s^2), and w is even in s.
        in_s = []
        for c in local[1:]:
            in_s += [c, acb(0)]
        return self._jet(Z, in_s, local[1].sqrt() / 2, 2 * n)[::2]

    def _jet(self, Z: Ball, local: list[Ball], root: Ball, n: int) -> list[Ball]:
        """
        Return ``n`` coefficients of ``w`` in a local variable ``h``, at the point ``Z``.

        There ``dZ/dh = 1/(2 root sqrt(f(h)/f(0)))``, and ``local`` holds the coefficients of ``f``.
        """
        with working(ctx.prec, n + 1):
            normalized = acb_series([1] + [c / local[0] for c in local[1:]])
            derivative = normalized.rsqrt() * (1 / (2 * root))
            return padded(self.wp(derivative.integral() + Z, self.omega3), n)
