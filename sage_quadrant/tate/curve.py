"""
The kernel curve in Weierstrass' form, with the points that a closed form needs.

The differential is ``dy/K_x``. Over the series in ``t``, the curve is the multiplicative group
modulo a nome ``q``, and a point is a series ``z``. docs/tate.md has the derivation.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.all import QQ, EllipticCurve, NumberField, matrix

from ..algebra.bridge import to_sage
from ..walks.steps import Pair, Walks


@dataclass(frozen=True)
class WeierstrassPoint:
    """The values of Weierstrass' function and its derivative, and the valuation of ``z``."""

    X: Any
    Y: Any
    valuation: int


def _cycle(steps: list[Pair]) -> list[Pair]:
    """
    Return the valuations of ``(x, y)`` where ``z`` has the valuation 0, 1, ..., up to a shift.

    They run clockwise around a polygon, from the left end of its top.
    """

    def is_inside(a: int, b: int) -> bool:
        return all(i * a + j * b >= -1 for i, j in steps)

    points = [(a, b) for a in range(-3, 4) for b in range(-3, 4) if is_inside(a, b)]
    cycle = [min(points, key=lambda p: (-p[1], p[0]))]
    while len(cycle) == 1 or cycle[-1] != cycle[0]:
        a, b = cycle[-1]
        moves = ((a - j, b + i) for i, j in steps if i * a + j * b == -1)
        cycle.append(next(p for p in moves if is_inside(*p)))
    return cycle[:-1]


def _square_roots(numbers: list[Any]) -> tuple[Any, list[Any]]:
    """Return a number field with the square roots of two rationals, and these roots."""
    cores = sorted({c.squarefree_part() for c in numbers if c} - {1})
    z = QQ["z"].gen()
    if not cores:
        field = QQ
    elif len(cores) == 1:
        field = NumberField(z**2 - cores[0], "r")
    else:
        field = NumberField((z**2 - sum(cores)) ** 2 - 4 * cores[0] * cores[1], "r")
    return field, [field(c).sqrt() for c in numbers]


class MarkedCurve:
    """
    The curve of ``walks``, with a point ``p`` above ``y = 0`` and a point ``r`` above ``x = 0``.

    If the origin is on the curve, it is both.
    """

    def __init__(self, walks: Walks) -> None:
        w = [
            [to_sage(walks.weights.get((i, j), walks.H * 0), QQ) for j in (-1, 0, 1)]
            for i in (-1, 0, 1)
        ]
        self.has_origin = not w[0][0]
        sides = [[row[0] for row in w], w[0]]  # K(x,0)/t and K(0,y)/t
        self.field, roots = _square_roots([b * b - 4 * a * c for c, b, a in sides])
        # With this sign, p is the root of least x, and r that of least y.
        roots = [root if a * c else b for root, (c, b, a) in zip(roots, sides, strict=True)]
        self.functions = self.field["t"].fraction_field()
        self.t = t = self.functions.gen()
        self._K = K = matrix(w) * t - matrix(3, 3, {(1, 1): 1})
        ring = self.functions["z"]
        self.discriminants = {
            name: ring(b) ** 2 - 4 * ring(a) * ring(c)
            for name, (c, b, a) in (("y", map(list, K.rows())), ("x", map(list, K.columns())))
        }
        self.speeds = {"y": t * roots[0], "x": -t * roots[1]}  # of y at p, and of x at r
        d0, d1, d2, d3, d4 = self.discriminants["y"].padded_list(5)
        self.g2 = d0 * d4 - d1 * d3 / 4 + d2**2 / 12
        self.g3 = (
            d0 * d2 * d4 / 6 + d1 * d2 * d3 / 48 - d2**3 / 216 - (d0 * d3**2 + d1**2 * d4) / 16
        )

        cycle = _cycle([step for step in walks.weights if any(step)])
        self.nome_valuation = len(cycle)
        self._top, self._right = (
            [k for k, point in enumerate(cycle) if point[axis] == max(p[axis] for p in cycle)]
            for axis in (1, 0)
        )

    @cached_property
    def translation(self) -> WeierstrassPoint:
        """The point by which the two involutions of the walk translate the curve."""
        K = self._K
        X = K[1, 1] ** 2 - 4 * (K[1, 0] * K[1, 2] + K[0, 1] * K[2, 1])
        X = (X + 8 * (K[0, 2] * K[2, 0] + K[0, 0] * K[2, 2])) / 12
        ends = [side[0] + side[-1] for side in (self._top, self._right)]
        return WeierstrassPoint(X, K.determinant(), ends[1] - ends[0])

    @cached_property
    def between_poles(self) -> WeierstrassPoint | None:
        """The point ``p`` minus the other point above ``y = 0``, unless they are the same."""
        d0, d1, d2, d3, _ = self.discriminants["y"].padded_list(5)
        if not d0:
            return None
        X = d1**2 / (16 * d0) - d2 / 6
        Y = -self.speeds["y"] * (d3 / 4 - d1 * d2 / (8 * d0) + d1**3 / (32 * d0**2))
        return WeierstrassPoint(X, Y, self._top[-1] - self._top[0])

    @cached_property
    def to_other_axis(self) -> WeierstrassPoint | None:
        """The point ``r - p``, unless it is zero. This is Weierstrass' formula, in ``1/y``."""
        if self.has_origin:
            return None
        K, speed, d = self._K, self.speeds["y"], self.discriminants["y"]
        inverse = (self.speeds["x"] - K[0, 1]) / (2 * K[0, 0])
        slope = K[1, 0] * inverse**2 + K[1, 1] * inverse + K[1, 2]  # K_x / y^2
        X = (slope * speed + d[0] * inverse**2 + d[1] * inverse / 2) / 2 + d[2] / 12
        bend = d.reverse(4).derivative()(inverse) / 2
        Y = -(bend * speed + slope * (2 * d[0] * inverse + d[1] / 2)) / 2
        return WeierstrassPoint(X, Y, self._right[0] - self._top[-1])

    @cached_property
    def connection(self) -> tuple[Any, Any]:
        """``t d/dt`` of ``(g2, g3)`` is ``A`` times scaling plus ``L`` times Halphen's field."""
        g2, g3, t = self.g2, self.g3, self.t
        A, L = split(g2, g3, t * g2.derivative(), t * g3.derivative())
        return A, L

    def drift(self, point: WeierstrassPoint) -> Any:
        """Return the motion of a point along the curve, beyond what the connection accounts for."""
        (A, L), X, Y, g2 = self.connection, point.X, point.Y, self.g2
        if Y:
            return (self.t * X.derivative() - 2 * A * X - L * (4 * X * X - 2 * g2 / 3)) / Y
        return Y

    def _sum(self, *terms: tuple[int, WeierstrassPoint]) -> Any:
        curve = EllipticCurve(self.functions, [-self.g2 / 4, -self.g3 / 4])
        return sum((n * curve(p.X, p.Y / 2) for n, p in terms), curve(0))

    def is_zero(self, *terms: tuple[int, WeierstrassPoint]) -> bool:
        """Return whether an integer combination of points vanishes."""
        return not self._sum(*terms)

    def twisted(self, point: WeierstrassPoint) -> WeierstrassPoint | None:
        """Return the point minus its conjugate, over a quadratic field and if that is not zero."""
        if self.field.degree() != 2:
            return None

        def conjugate(f: Any) -> Any:
            top, bottom = (
                p.map_coefficients(lambda c: c.trace() - c)
                for p in (f.numerator(), f.denominator())
            )
            return self.functions(top) / bottom

        difference = self._sum(
            (1, point), (-1, WeierstrassPoint(conjugate(point.X), conjugate(point.Y), 0))
        )
        return WeierstrassPoint(difference[0], 2 * difference[1], 0) if difference else None


def lifted(f: Any, ring: Any) -> Any:
    """Return a rational function of ``t`` in a field with more variables."""
    return ring(f.numerator()(ring("t"))) / f.denominator()(ring("t"))


def split(g2: Any, g3: Any, dg2: Any, dg3: Any) -> tuple[Any, Any]:
    """Solve ``dg2 = 4 A g2 + 12 L g3`` and ``dg3 = 6 A g3 + 2/3 L g2^2``."""
    inverse = ~(g2 * g2 * g2 - g3 * g3 * 27)
    A = (g2 * g2 * dg2 - g3 * dg3 * 18) * inverse / 4
    return A, (g2 * dg3 * 2 - g3 * dg2 * 3) * inverse * 3 / 4
