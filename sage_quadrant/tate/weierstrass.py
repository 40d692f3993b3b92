"""
The kernel curve as a Weierstrass equation, with a boundary point at infinity.

If ``k[i, j]`` are the coefficients of the kernel in the local coordinates at that point, and ``u``
and ``v`` are the inverses of these, then ``X = -(k10 u + k20)(k01 v + k02)`` has a double pole
there and no other. Every formula has integer coefficients.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from ..algebra.jets import Jet
from ..algebra.laurent import Coefficients, Laurent, doublings
from ..walks.steps import Pair
from .points import KernelCurve, Point, Special
from .theta import TateCurve

_Kernel: TypeAlias = Mapping[Pair, Laurent]
_Value: TypeAlias = Any  # a Laurent series, or a jet of them


class Equation(NamedTuple):
    """``Y^2 + a1 X Y + a3 Y = X^3 + a2 X^2 + a4 X + a6``."""

    a1: Laurent
    a2: Laurent
    a3: Laurent
    a4: Laurent
    a6: Laurent


class _Shear(NamedTuple):
    """The change ``X = X' + r`` and ``Y = Y' + s X' + t``."""

    r: Laurent
    s: Laurent
    t: Laurent


def _mirrored(k: _Kernel) -> _Kernel:
    return {(j, i): c for (i, j), c in k.items()}


def _equation(k: _Kernel) -> Equation:
    """Return the relation between the functions of ``_coordinates``."""
    corners = k[0, 2] * k[2, 0]
    slopes = k[0, 1] * k[1, 0]
    first = k[0, 1] * k[1, 2] - k[0, 2] * k[1, 1]
    second = k[0, 1] * k[2, 2] - k[0, 2] * k[2, 1]
    a2 = corners * 2 - k[1, 0] * k[1, 2] - k[0, 1] * k[2, 1]
    a4 = corners * (corners - k[1, 0] * k[1, 2]) + k[1, 0] * k[2, 1] * first
    a4 += k[0, 1] * k[2, 0] * second + k[0, 2] * k[1, 0] * k[1, 0] * k[2, 2]
    return Equation(
        a1=k[1, 1],
        a2=a2,
        a3=k[0, 2] * k[1, 0] * k[2, 1] - slopes * k[2, 2] - k[2, 0] * first,
        a4=a4,
        a6=-k[2, 0] * k[1, 0] * first * second,
    )


def _coordinates(k: _Kernel, u: Laurent, v: Laurent | None) -> tuple[Laurent, Laurent]:
    """Return ``X`` and ``Y`` at a point with finite ``u``, where ``None`` is an infinite ``v``."""
    factor = k[1, 0] * u + k[2, 0]
    # Where v is infinite the factor is 0, and the kernel gives their product.
    product = -(k[0, 1] * u + k[1, 1]) * u - k[2, 1] if v is None else factor * v
    X = -k[0, 1] * product - k[0, 2] * factor
    Y = k[0, 1] * u * X + k[1, 0] * (k[0, 2] * (product + k[1, 1] * u) - k[1, 2] * k[0, 1] * u)
    return X, Y


def _mirrored_Y(k: _Kernel, X: _Value, Y: _Value) -> _Value:
    """Return the ``Y`` of the mirror image, whose ``X`` is the same. This is an involution."""
    return -Y - X * k[1, 1] + (k[0, 1] * k[1, 0] * k[2, 2] - k[0, 2] * k[1, 1] * k[2, 0])


def _first_coordinate(k: _Kernel, X: Jet, Y: Jet) -> Jet:
    """Invert ``_coordinates``: return ``1/u``, near the pole of ``X`` and ``Y``."""
    if not k[0, 1]:  # this is exact, as k is linear in t
        return ~(X + k[0, 2] * k[2, 0]) * (-k[1, 0] * k[0, 2])
    constant = k[1, 0] * k[0, 2] * k[0, 2] - k[0, 1] * (k[1, 1] * k[0, 2] - k[1, 2] * k[0, 1])
    top = X * (k[0, 1] * k[0, 1]) - k[1, 0] * constant
    bottom = Y * k[0, 1] + (X + k[0, 2] * k[2, 0]) * (k[1, 0] * k[0, 2])
    return top / bottom


def _shear_to(equation: Equation, tate: TateCurve) -> _Shear:
    """Return the change that leaves ``a2 = a3 = 0`` and ``a4 = a1^4`` times that of Tate."""
    prec = min(f.prec for f in (*equation, tate.a4))
    if equation.a1.start != 0 or any(f.start < 1 for f in equation[1:]):
        raise ArithmeticError("at t = 0 the node of the curve is not at the origin")
    r = s = t = equation.a1.truncated(1) * 0
    # The Jacobian is a unit in every characteristic, so Newton's iteration doubles the terms.
    for size in doublings(1, prec):
        r, s, t = (f.at_precision(size) for f in (r, s, t))
        a1 = equation.a1 + s * 2
        a2 = equation.a2 - s * (equation.a1 + s) + r * 3
        a3 = equation.a3 + r * equation.a1 + t * 2
        a4 = equation.a4 - s * equation.a3 + r * (equation.a2 * 2 + r * 3 - s * equation.a1)
        a4 -= t * a1
        square = a1 * a1
        excess = a4 - square * square * tate.a4
        # A further change makes these three vanish to first order.
        dt = (excess - (a1 * a2 - a3 * 3) * a1 * tate.a4 * 8) / (a1 * (1 - tate.a4 * 48))
        dr = -(a3 + dt * 2) / a1
        ds = (a2 + dr * 3) / a1
        t += dt + s * dr
        r += dr
        s += ds
    return _Shear(r, s, t)


class Chart:
    """The Weierstrass equation of ``curve`` whose point at infinity is ``centre``."""

    def __init__(self, curve: KernelCurve, centre: Point, base: Coefficients, prec: int) -> None:
        self.centre = centre
        kernel = curve.centred_kernel(centre)
        self._k = {index: base.series(terms, prec) for index, terms in kernel.items()}
        self.equation = _equation(self._k)

    def image(self, u: Laurent | None, v: Laurent | None) -> tuple[Laurent, Laurent]:
        """Return ``X`` and ``Y`` at another point. A coordinate ``None`` is that of the centre."""
        k = self._k
        if v is None:
            return _coordinates(k, -k[2, 0] / k[1, 0], None)
        if u is None:
            X, Y = _coordinates(_mirrored(k), -k[0, 2] / k[0, 1], None)
            return X, _mirrored_Y(k, X, Y)
        return _coordinates(k, u, v)

    def local_coordinates(self, X: Jet, Y: Jet) -> tuple[Jet, Jet]:
        """Return the two local coordinates, from ``X`` and ``Y`` near the centre."""
        k = self._k
        return _first_coordinate(k, X, Y), _first_coordinate(_mirrored(k), X, _mirrored_Y(k, X, Y))


class Isomorphism:
    """From a chart to Tate's curve, such that ``dz/z = a dy/K_x`` with ``a = 1 + O(t)``."""

    def __init__(self, chart: Chart, tate: TateCurve, a: Laurent | None = None) -> None:
        """The series ``a`` is the same for every chart, and may be known from another."""
        self._equation = chart.equation
        self._tate = tate
        # Scaling X and Y by a^2 and -a^3 makes a1 equal to 1.
        self.a = -(chart.equation.a1 + self._shear.s * 2) if a is None else a
        square = self.a * self.a
        self._powers = (square, -square * self.a)
        # Inverting x or y changes the sign of the differential, which a1 does not show.
        self._is_reversed = chart.centre.count(Special.INFINITE) != 1

    @cached_property
    def _shear(self) -> _Shear:
        return _shear_to(self._equation, self._tate)

    def _oriented(self, X: _Value, Y: _Value) -> _Value:
        return -X - Y if self._is_reversed else Y

    def to_tate(self, X: Laurent, Y: Laurent) -> tuple[Laurent, Laurent]:
        """Return the image of a point of the chart."""
        r, s, t = self._shear
        square, cube = self._powers
        new_X = (X - r) / square
        new_Y = (Y - s * (X - r) - t) / cube
        return new_X, self._oriented(new_X, new_Y)

    def from_tate(self, X: Jet, Y: Jet) -> tuple[Jet, Jet]:
        """Invert :meth:`to_tate`, near the pole of ``X`` and ``Y``."""
        square, cube = self._powers
        new_X = X * square
        new_Y = self._oriented(X, Y) * cube
        if len(X.terms) == 1:  # the shear does not change the first terms
            return new_X, new_Y
        r, s, t = self._shear
        return new_X + r, new_Y + new_X * s + t
