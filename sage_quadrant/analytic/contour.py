"""``K(x, y) Q(x, y)`` by the contour integrals of section 8.2, in the uniformizing variable."""

from __future__ import annotations

from typing import Any

from flint import acb, arb, ctx

from ..algebra.balls import Ball, to_ball, with_error, working
from ..walks.steps import other
from .curve import RealCurve

_MIN_WIDTH = 1 / 200  # of the strip of analyticity, relative to omega1


def inhomogeneous_term(curve: RealCurve, x: Ball, y: Ball) -> Ball:
    """Return ``H(x, y)``."""
    starts = curve.walks.start_weights.items()
    return sum(x ** (a + 1) * y ** (b + 1) * w.leading_coefficient() for (a, b), w in starts)


def _strip(curves: dict[str, RealCurve], name: str, z: Any) -> tuple[Ball, Ball, Ball]:
    """Return ``Z(z)/omega3``, and the range of ``Re Z/omega3`` where the integrand is regular."""
    own, opposite = (curves[n].periods() for n in (name, other(name)))
    target = own.Z(z)[0] / own.omega3
    target = -target if target.real.mid() < 0 else target
    pole, opposite_pole = (p.real_part_at_infinity() / own.omega3 for p in (own, opposite))
    low = target.real.max(arb(1) / 4).max(1 - pole)
    high = pole.min(opposite_pole + arb(1) / 2).min(1 + target.real).min(arb(5) / 4)
    return target, low, high


def _increment(curves: dict[str, RealCurve], name: str, z: Any) -> Ball:
    """
    Return ``S(z) - S(z*)``, or the same for ``R``, where ``z*`` is the point ``Z = omega3/4``.

    This is Cauchy's formula in the plane of ``w``, where the jump of ``S`` is that of ``H``.
    The integrand is periodic and regular on a strip, so the trapezoidal rule on ``n`` points
    errs by at most ``2 M / (exp(2 pi n width) - 1)``, where ``M`` bounds it on the edges.
    """
    curve, (target, low, high) = curves[name], _strip(curves, name, z)
    periods = curve.periods()
    omega3, ratio = periods.omega3, periods.omega1 / periods.omega3
    tau, middle, reach = acb(0, ratio), (low + high) / 2, (high - low) / 3

    def integrand(real: Ball, height: Ball) -> Ball:
        u = real + tau * height
        x = periods.coordinate("x", u * omega3)
        here, there = (periods.coordinate("y", v * omega3) for v in (u, 1 - u))
        jump = inhomogeneous_term(curve, x, here) - inhomogeneous_term(curve, x, there)
        return jump * ((u - target).elliptic_zeta(tau) - (u - arb(1) / 4).elliptic_zeta(tau))

    def bound(real: Ball, centre: float, radius: float) -> Ball:
        value = integrand(real, arb(centre, radius))
        if value.is_finite() or radius < 2**-20:
            return value.abs_upper()
        left, right = (bound(real, centre + side * radius / 2, radius / 2) for side in (-1, 1))
        return left.max(right)

    with working(64):
        M = bound(middle - reach, 0, 0.5).max(bound(middle + reach, 0, 0.5))
    if not M.is_finite():
        return M
    decay = 2 * arb.pi() * reach / ratio
    n = int(float((M.max(1).log() + ctx.prec * arb(2).log()) / decay)) + 1
    mean = sum(integrand(middle, arb(k) / n) for k in range(n)) / n
    return with_error(mean, 2 * M / (decay * n).expm1()) * ratio / (2 * arb.pi())


def applies(curves: dict[str, RealCurve], x: Any, y: Any) -> bool:
    """Return whether both curves are bounded, and a contour fits well around the point."""
    if any(curve.unbounded for curve in curves.values()):
        return False
    with working(64):
        periods = curves["y"].periods()
        strips = (_strip(curves, name, z) for name, z in (("x", x), ("y", y)))
        return all(
            (high - low) * periods.omega3 > periods.omega1 * _MIN_WIDTH for _, low, high in strips
        )


def kernel_times_Q(curves: dict[str, RealCurve], x: Any, y: Any) -> Ball:
    """Return ``K(x, y) Q(x, y)``. It vanishes at ``Z = omega3/4``, one point for both curves."""
    curve = curves["y"]
    periods = curve.periods()
    reference = (periods.coordinate(name, acb(periods.omega3 / 4)) for name in "xy")
    difference = inhomogeneous_term(curve, *reference) - inhomogeneous_term(
        curve, to_ball(x), to_ball(y)
    )
    return _increment(curves, "x", x) + _increment(curves, "y", y) + difference
