"""
The coefficients of ``Q(0, y)`` and ``Q(x, 0)``, in Weierstrass' functions for the translation.

``L = S - G`` is periodic under the translation, and has simple poles above ``y = 0`` only. So it
is ``c + rho f``, where ``u`` vanishes at ``p`` and

    f = zeta(u) - zeta(u + v1) + zeta(v1),   or f = wp(u) if the two poles meet.

This is "The closed form" in docs/tate.md. The series here are Sage's, which refuse to give a term
that they do not know. So a precision that is too low cannot lead to a wrong formula.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from sage.all import QQ, LaurentSeriesRing, PolynomialRing

from ..algebra.bridge import fraction_to_sage, to_sage
from ..algebra.fractions import Rat
from ..algebra.laurent import SageFraction
from ..algebra.polynomials import gen
from ..walks.steps import Walks
from .curve import MarkedCurve, WeierstrassPoint, lifted

# A Sage Laurent series whose coefficients are formulas. One variable stands for u, x or y.
_LocalSeries: TypeAlias = Any


class _Constants(NamedTuple):
    """The constants of ``L = c + rho f``, and ``S(0) = R(0)``."""

    rho: SageFraction
    c: SageFraction
    at_origin: SageFraction


class SectionFormulas:
    """Formulas in ``t``, ``g2``, ``g3``, and ``X``, ``Y`` at each of ``points``."""

    def __init__(self, walks: Walks, pair: tuple[Rat, Rat]) -> None:
        F, G = pair
        self.walks = walks
        self._pair = {"x": F, "y": G}
        self.curve = MarkedCurve(walks)
        marked = [self.curve.between_poles, self.curve.to_other_axis]
        self.points: list[WeierstrassPoint] = [point for point in marked if point is not None]
        names = [f"{letter}{k + 1}" for k in range(len(self.points)) for letter in "XY"]
        self.ring = PolynomialRing(self.curve.field, [*names, "g2", "g3", "t"]).fraction_field()
        self._series = LaurentSeriesRing(self.ring, "u")
        self._u = self._series.gen()
        # Whether the two points are equal modulo the translation. It takes their parameters to
        # tell, so Uniformization sets this before it asks for a formula.
        self.is_tangent = False

    def _taylor(
        self,
        value: SageFraction,
        slope: SageFraction,
        force: Callable[[_LocalSeries], _LocalSeries],
        prec: int,
    ) -> _LocalSeries:
        """Solve ``f'' = force(f)`` from ``f(0)`` and ``f'(0)``. Each round gains two terms."""
        tangent = value + slope * self._u
        f = tangent.add_bigoh(2)
        while f.prec() < prec:
            f = tangent + force(f).integral().integral()
        return f

    def _wp_without_pole(self, prec: int) -> _LocalSeries:
        """Return ``wp(u) - 1/u^2``, the sum of the ``c[k] u^(2k - 2)``."""
        c = {2: self.ring("g2") / 20, 3: self.ring("g3") / 28}
        for k in range(4, prec // 2 + 2):
            # From wp'' = 6 wp^2 - g2/2.
            square = sum(c[m] * c[k - m] for m in range(2, k - 1))
            c[k] = 3 * square / ((2 * k + 1) * (k - 3))
        return sum(c[k] * self._u ** (2 * k - 2) for k in c).add_bigoh(prec)

    def _wp_at_first_point(self, prec: int) -> _LocalSeries:
        """Return ``wp(v + u)``, for the point ``v`` with the values ``X1`` and ``Y1``."""
        g2 = self.ring("g2")
        return self._taylor(self.ring("X1"), self.ring("Y1"), lambda f: 6 * f * f - g2 / 2, prec)

    def _at_pole(self, prec: int) -> _LocalSeries:
        """Return ``f`` around ``p``."""
        regular = self._wp_without_pole(prec)
        if self.curve.between_poles is None:
            return self._u**-2 + regular
        # f' = wp(u + v1) - wp(u), and f - 1/u vanishes at p.
        return ~self._u + (self._wp_at_first_point(prec) - regular).integral()

    def _at_other_axis(self, prec: int) -> _LocalSeries:
        """Return ``f`` around ``r``, if that is not ``p``."""
        if self.curve.between_poles is None:  # then r - p is the only point
            return self._wp_at_first_point(prec)
        X1, Y1, X2, Y2 = self.ring.gens()[:4]
        if self.is_tangent:
            chord = (6 * X1**2 - self.ring("g2") / 2) / Y1
        else:
            chord = (Y2 - Y1) / (X2 - X1)
        # The addition theorems of zeta and wp give f and f' = wp(u + v1) - wp(u) from the slope of
        # the chord between v1 and u. They also give f'' as a cubic in f.
        slope = chord**2 / 4 - X1 - 2 * X2
        return self._taylor(-chord / 2, slope, lambda f: 2 * f**3 - 6 * X1 * f - 2 * Y1, prec)

    def _coordinate(self, name: str, prec: int) -> _LocalSeries:
        """Return ``y`` around ``p``, or ``x`` around ``r``."""
        # The square of its derivative is the discriminant. Differentiate that once more.
        derivative = self.curve.discriminants[name].derivative()
        cubic = [lifted(c, self.ring) / 2 for c in derivative]

        def force(w: _LocalSeries) -> _LocalSeries:
            constant = self._series(cubic[0]).add_bigoh(w.prec())
            return sum((cubic[k] * w**k for k in range(1, len(cubic))), constant)

        speed = lifted(self.curve.speeds[name], self.ring)
        return self._taylor(self.ring.zero(), speed, force, prec)

    def _in_coordinate(self, name: str, n: int) -> _LocalSeries:
        """Return ``f`` as a series in ``x`` or ``y``, modulo the ``n``-th power."""
        # The order to which the coordinate w vanishes in u. It is 2 at a branch point.
        order = 1 if self.curve.speeds[name] else 2
        # The last term is read at u^(order (n - 1)), and the rest is room for what 1/w loses.
        prec = order * (n + 2) + 2
        w = self._coordinate(name, prec + order)
        if name == "y" or self.curve.has_origin:
            f = self._at_pole(prec)
        else:
            f = self._at_other_axis(prec)
        # Take from f one power of w after another.
        result = self._series.zero().add_bigoh(n)
        for k in range(f.valuation() // order, n):
            c = f[k * order] / w[order] ** k
            f -= c * w**k
            result += c * self._u**k
        return result

    def _decoupling_function(self, name: str, n: int) -> _LocalSeries:
        """Return ``F(x)`` or ``G(y)`` as a series, modulo the ``n``-th power."""
        f = self._pair[name]
        pole = f.pole_order(name)
        regular = f * Rat.variable(f.ring, name) ** pole
        terms = []
        for c in regular.taylor(name, n + pole):
            function_of_t = self.curve.functions(fraction_to_sage(c, QQ["t"]))
            terms.append(lifted(function_of_t, self.ring))
        return (self._series(terms) * self._u**-pole).add_bigoh(n)

    @cached_property
    def _constants(self) -> _Constants:
        f = self._in_coordinate("y", 1)
        G = self._decoupling_function("y", 1)
        # S = c + rho f + G has no pole at y = 0.
        rho = -G[-1] / f[-1]
        if self.curve.has_origin:
            # S(0) = K(0, 0) Q(0, 0) = 0.
            c = -G[0] - rho * f[0]
        else:
            # L = F + R(0) - R is F(0) at r.
            F = self._decoupling_function("x", 1)
            c = F[0] - rho * self._at_other_axis(2)[0]
        return _Constants(rho, c, at_origin=c + rho * f[0] + G[0])

    def coefficient(self, name: str, k: int) -> SageFraction:
        """Return the coefficient of ``y^k`` in ``Q(0, y)``, or of ``x^k`` in ``Q(x, 0)``."""
        rho, c, at_origin = self._constants
        # S = K(0, y) Q(0, y) and R = K(x, 0) Q(x, 0), where K is t times this polynomial.
        on_axis = to_sage(self.walks.kernel_on_axis(name) / gen(self.walks.ring, "t"), QQ[name])
        n = k + on_axis.valuation() + 1
        L = c + rho * self._in_coordinate(name, n)
        if name == "y":
            section = L + self._decoupling_function("y", n)  # S = L + G
        else:
            section = self._decoupling_function("x", n) + at_origin - L  # R = F + R(0) - L
        # Two more terms, as the valuation of the kernel is at most 2.
        kernel = self._series(on_axis.list()).add_bigoh(n + 2) * self.ring("t")
        return (section / kernel)[k]
