"""
``K(x, y) Q(x, y)`` by the contour integrals of section 8.2, in the uniformizing variable.

Let ``u = Z/omega3`` and ``tau = i omega1/omega3``. Then ``f(u) = S(y(u))`` is even and has the
period ``tau``. The points ``u`` and ``1 - u`` have the same ``x``, so by Proposition 5.3

    f(u) - f(u - 1) = H(x(u), y(u)) - H(x(u), y(1 - u)).

With Weierstrass' ``zeta`` for the periods 1 and ``tau``, ``zeta(u - a) - zeta(u - b)`` is elliptic,
with residues 1 and -1. Integrate ``f`` times this around a period rectangle that holds ``a`` and
``b``. The horizontal sides cancel, so ``2 pi i (f(a) - f(b))`` is the integral of the jump above
times this kernel, up the right side. ``R`` is the ``S`` of the mirror image, which has the same
periods.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from flint import acb, arb, ctx

from ..algebra.balls import (
    MAX_PRECISION,
    Algebraic,
    Ball,
    to_ball,
    unless_too_wide,
    with_error,
    working,
)
from ..walks.steps import other
from .curve import RealCurve

_MIN_WIDTH = 1 / 200  # of the strip of analyticity, relative to omega1
_ROUGH_PREC = 64  # enough for a bound
_MIN_RADIUS = 2**-20  # of the pieces into which a line is cut to bound the integrand
_REFERENCE = arb(0.25)  # the point b, exactly. It is at 1/4 for the mirror image too


def inhomogeneous_term(curve: RealCurve, x: Ball, y: Ball) -> Ball:
    """Return ``H(x, y)``."""
    starts = curve.walks.start_weights.items()
    return sum(x ** (a + 1) * y ** (b + 1) * w.leading_coefficient() for (a, b), w in starts)


class _Strip(NamedTuple):
    """The point ``a``, and a range of ``Re u`` where the integrand has no pole."""

    target: Ball
    low: Ball
    high: Ball


def _strip(curves: Mapping[str, RealCurve], name: str, z: Algebraic) -> _Strip:
    """Return where the right side of the rectangle may lie, for one section at ``z``."""
    own = curves[name].periods()
    opposite = curves[other(name)].periods()
    Z, _ = own.Z(z)
    target = Z / own.omega3
    if target.real.mid() < 0:  # f is even
        target = -target
    pole = own.real_part_at_infinity() / own.omega3
    opposite_pole = opposite.real_part_at_infinity() / own.omega3
    # The rectangle has width 1 and holds the kernel's poles, a and b.
    low = target.real.max(_REFERENCE)
    high = target.real.min(_REFERENCE) + 1
    # The jump has its nearest poles where y(1 - u), y(u) or x(u) is infinite. The centre of x,
    # where x = x2, is u = 1/2.
    low = low.max(1 - pole)
    high = high.min(pole).min(opposite_pole + arb(1) / 2)
    return _Strip(target, low, high)


def _bound(f: Callable[[Ball], Ball], centre: float, radius: float) -> Ball:
    """Bound ``|f|`` on an interval, which is halved until ball arithmetic gives a finite value."""
    value = f(arb(centre, radius))
    if value.is_finite() or radius < _MIN_RADIUS:
        return value.abs_upper()
    left = _bound(f, centre - radius / 2, radius / 2)
    if not left.is_finite():  # nothing on the right can mend that
        return left
    right = _bound(f, centre + radius / 2, radius / 2)
    return left.max(right)


def _nodes(M: Ball, decay: Ball) -> int:
    """Return an ``n`` for which ``M exp(-decay n)`` is below the working precision."""
    logarithm = M.max(1).log() + ctx.prec * arb(2).log()
    return int(float(logarithm / decay)) + 1


def _increment(curves: Mapping[str, RealCurve], name: str, z: Algebraic) -> Ball:
    """Return ``S(z) - S(z*)``, or the same for ``R``, where ``z*`` is the point ``u = 1/4``."""
    curve = curves[name]
    periods = curve.periods()
    omega3 = periods.omega3
    ratio = periods.omega1 / omega3
    tau = acb(0, ratio)
    target, low, high = _strip(curves, name, z)

    def integrand(real: Ball, height: Ball) -> Ball:
        u = real + tau * height
        x = periods.coordinate("x", u * omega3)
        y = periods.coordinate("y", u * omega3)
        other_y = periods.coordinate("y", (1 - u) * omega3)
        jump = inhomogeneous_term(curve, x, y) - inhomogeneous_term(curve, x, other_y)
        kernel = (u - target).elliptic_zeta(tau) - (u - _REFERENCE).elliptic_zeta(tau)
        return jump * kernel

    # The integrand has period 1 in the height. So its bound on one period of two lines, which
    # keep clear of the poles at low and high, holds between them too, by the maximum principle.
    middle = (low + high) / 2
    reach = (high - low) / 3
    with working(_rough_prec(curve)):
        on_left = _bound(lambda height: integrand(middle - reach, height), 0, 0.5)
        on_right = _bound(lambda height: integrand(middle + reach, height), 0, 0.5)
        M = on_left.max(on_right)
    if not M.is_finite():
        return M  # a ball that says nothing, and is never tight
    # Those lines are the heights of imaginary part +-reach/ratio, so the k-th Fourier coefficient
    # is at most M exp(-decay |k|). The mean over n equally spaced nodes is the sum of the
    # coefficients whose index n divides, and the integral is the one of index 0.
    decay = 2 * arb.pi() * reach / ratio
    n = _nodes(M, decay)
    mean = sum(integrand(middle, arb(k) / n) for k in range(n)) / n
    integral = with_error(mean, 2 * M / (decay * n).expm1())
    return integral * ratio / (2 * arb.pi())  # du/(2 pi i), for du = tau d(height)


def applies(curves: Mapping[str, RealCurve], x: Algebraic, y: Algebraic) -> bool:
    """Return whether both curves are bounded, and a contour fits well around the point."""
    if any(curve.unbounded for curve in curves.values()):
        return False
    with working(_rough_prec(curves["y"])):
        return bool(unless_too_wide(lambda: _strips_are_wide(curves, x, y)))


def _rough_prec(curve: RealCurve) -> int:
    """Return a precision that tells the branch points apart, which differ by a power of ``t``."""
    prec = _ROUGH_PREC
    while prec < MAX_PRECISION:
        with working(prec):
            periods = unless_too_wide(curve.periods)
            if periods is not None:
                product = periods.omega1 * periods.omega2 * periods.omega3
                if product.rel_accuracy_bits() >= _ROUGH_PREC // 2:
                    return prec
        prec *= 2
    return prec


def _strips_are_wide(curves: Mapping[str, RealCurve], x: Algebraic, y: Algebraic) -> bool:
    periods = curves["y"].periods()
    for name, z in (("x", x), ("y", y)):
        strip = _strip(curves, name, z)
        width = (strip.high - strip.low) * periods.omega3
        is_surely_wide = width > periods.omega1 * _MIN_WIDTH
        if not is_surely_wide:
            return False
    return True


def kernel_times_Q(curves: Mapping[str, RealCurve], x: Algebraic, y: Algebraic) -> Ball:
    """Return ``K(x, y) Q(x, y)``."""
    # The functional equation is K Q = R(x) + S(y) - R(0) - H. Its left side vanishes at the
    # point (x*, y*) of the curve, so subtracting the equation there removes R(0).
    curve = curves["y"]
    periods = curve.periods()
    Z = acb(periods.omega3 * _REFERENCE)
    at_reference = inhomogeneous_term(curve, periods.coordinate("x", Z), periods.coordinate("y", Z))
    at_point = inhomogeneous_term(curve, to_ball(x), to_ball(y))
    return _increment(curves, "x", x) + _increment(curves, "y", y) + (at_reference - at_point)
