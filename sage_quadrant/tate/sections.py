"""
The coefficients of ``Q(0, y)`` and ``Q(x, 0)``, in Weierstrass' functions for the translation.

``L = S - G`` is periodic under the translation, and has simple poles above ``y = 0`` only. So it
is ``c + rho (zeta(u) - zeta(u + v1))``, or ``c + rho wp(u)`` if the two poles meet, where ``u``
vanishes at ``p``.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from sage.all import QQ, LaurentSeriesRing, PolynomialRing

from ..algebra.bridge import fraction_to_sage, to_sage
from ..algebra.fractions import Rat
from ..walks.steps import Walks
from .curve import MarkedCurve, WeierstrassPoint, lifted


def _taylor(u: Any, value: Any, slope: Any, force: Callable[[Any], Any], prec: int) -> Any:
    """Solve ``f'' = force(f)``."""
    f = (value + slope * u).add_bigoh(2)
    while f.prec() < prec:
        f = value + slope * u + force(f).integral().integral()
    return f


class SectionFormulas:
    """Formulas in ``t``, ``g2``, ``g3``, and ``X``, ``Y`` at each of ``points``."""

    def __init__(self, walks: Walks, pair: tuple[Rat, Rat]) -> None:
        self.walks, self._pair, self.curve = (
            walks,
            dict(zip("xy", pair, strict=True)),
            MarkedCurve(walks),
        )
        marked = [self.curve.between_poles, self.curve.to_other_axis]
        self.points: list[WeierstrassPoint] = [point for point in marked if point]
        names = [f"{c}{k + 1}" for k in range(len(self.points)) for c in "XY"]
        self.ring = PolynomialRing(self.curve.field, [*names, "g2", "g3", "t"]).fraction_field()
        self._lifted = partial(lifted, ring=self.ring)
        self._u = LaurentSeriesRing(self.ring, "u").gen()
        self.is_tangent = False  # whether the two points are equal modulo the translation

    def _at_pole(self, prec: int) -> Any:
        """Return ``zeta(u) - zeta(u + v1) + zeta(v1)``, or ``wp(u)``."""
        u, g2, g3 = self._u, self.ring("g2"), self.ring("g3")
        c = [0, 0, g2 / 20, g3 / 28]
        for k in range(4, prec // 2 + 2):
            c.append(3 * sum(c[m] * c[k - m] for m in range(2, k - 1)) / ((2 * k + 1) * (k - 3)))
        regular = sum(a * u ** (2 * k - 2) for k, a in enumerate(c) if a).add_bigoh(prec)
        if not self.curve.between_poles:
            return u**-2 + regular
        moved = _taylor(u, self.ring("X1"), self.ring("Y1"), lambda f: 6 * f * f - g2 / 2, prec)
        return ~u + (moved - regular).integral()

    def _at_other_axis(self, prec: int) -> Any:
        """Return the same function, around ``r``."""
        X1, Y1, X2, Y2 = self.ring.gens()[:4]
        if not self.curve.between_poles:
            return _taylor(self._u, X1, Y1, lambda f: 6 * f * f - self.ring("g2") / 2, prec)
        chord = (6 * X1**2 - self.ring("g2") / 2) / Y1 if self.is_tangent else (Y2 - Y1) / (X2 - X1)
        slope = chord**2 / 4 - X1 - 2 * X2
        return _taylor(self._u, -chord / 2, slope, lambda f: 2 * f**3 - 6 * X1 * f - 2 * Y1, prec)

    def _in_coordinate(self, name: str, n: int) -> Any:
        """Return that function as a series in ``x`` or ``y``, modulo the ``n``-th power."""
        curve, u = self.curve, self._u
        unit = 1 if curve.speeds[name] else 2
        prec = unit * (n + 2) + 2
        force = [self._lifted(c) / 2 for c in curve.discriminants[name].derivative()]
        w = _taylor(
            u,
            0,
            self._lifted(curve.speeds[name]),
            lambda f: sum((c * f**k for k, c in enumerate(force) if k), force[0] + 0 * f),
            prec + unit,
        )
        f = self._at_pole(prec) if name == "y" or curve.has_origin else self._at_other_axis(prec)
        result = (0 * u).add_bigoh(n)
        for k in range(f.valuation() // unit, n):
            c = f[k * unit] / w[unit] ** k
            f, result = f - c * w**k, result + c * u**k
        return result

    def _rational(self, name: str, n: int) -> Any:
        """Return ``F(x)`` or ``G(y)`` as a series."""
        f, functions = self._pair[name], self.curve.functions
        depth = f.pole_order(name)
        terms = (f * Rat.variable(f.ring, name) ** depth).taylor(name, n + depth)
        lifted = [
            self._lifted(functions(fraction_to_sage(c, functions.ring().change_ring(QQ))))
            for c in terms
        ]
        return (self._u.parent()(lifted) * self._u**-depth).add_bigoh(n)

    @cached_property
    def _constants(self) -> tuple[Any, Any, Any]:
        """``rho``, ``c`` and ``S(0)``."""
        f, G = self._in_coordinate("y", 1), self._rational("y", 1)
        rho = -G[-1] / f[-1]
        if self.curve.has_origin:
            c = -G[0] - rho * f[0]
        else:
            c = self._rational("x", 1)[0] - rho * self._at_other_axis(2)[0]
        return rho, c, c + rho * f[0] + G[0]

    def coefficient(self, name: str, k: int) -> Any:
        """Return the coefficient of ``y^k`` in ``Q(0, y)``, or of ``x^k`` in ``Q(x, 0)``."""
        rho, c, origin = self._constants
        on_axis = to_sage(
            self.walks.kernel_on_axis(name) / Rat.variable(self.walks.ring, "t").num, QQ[name]
        )
        n = k + on_axis.valuation() + 1
        L, known = c + rho * self._in_coordinate(name, n), self._rational(name, n)
        section = L + known if name == "y" else known + origin - L
        divisor = self._u.parent()(on_axis.list()).add_bigoh(n + 2) * self.ring("t")
        return (section / divisor)[k]
