"""The points of the kernel curve where ``x`` or ``y`` is 0 or infinite, over any field."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from functools import cached_property
from itertools import product
from math import comb
from typing import Any, NamedTuple, TypeAlias

from ..algebra.laurent import SageField, Scalar
from ..walks.steps import Pair
from .polygon import valuation_polygon

SIDES = ("x", "y")


Coordinate: TypeAlias = Any  # an element of the field, or Special
_SquareRoot: TypeAlias = Callable[[Scalar], Scalar]


class Special(Enum):
    """A coordinate that is not a constant of the field."""

    INFINITE = "oo"
    SMALL = "the root of the kernel that vanishes with t"
    LARGE = "the other root of the kernel"


class Point(NamedTuple):
    """A point of the curve. Each coordinate is a constant or is ``Special``."""

    x: Coordinate
    y: Coordinate

    def coordinate(self, side: str) -> Coordinate:
        """Return ``x`` or ``y``."""
        return self.x if side == "x" else self.y


def _any_root(square: Scalar) -> Scalar:
    return square.sqrt()


def edge(weights: Mapping[Pair, Scalar], side: str, sign: int) -> list[Scalar]:
    """Return the weights of the steps that add ``sign`` to one coordinate, by the other one."""
    steps = [(sign, k) if side == "x" else (k, sign) for k in (-1, 0, 1)]
    return [weights.get(step, 0) for step in steps]


def splits(weights: Mapping[Pair, Scalar], field: SageField) -> bool:
    """Return whether the boundary points lie over a field."""
    edges = [edge(weights, side, sign) for side in SIDES for sign in (-1, 1)]
    return all(_roots(quadratic, field) for quadratic in edges)


def _roots(
    quadratic: Sequence[Scalar], field: SageField, sqrt: _SquareRoot = _any_root
) -> list[Coordinate]:
    """Return both roots on the projective line, with 0 first and infinity last, or else none."""
    c, b, a = map(field, quadratic)
    if a == 0:
        return [-c / b if b else Special.INFINITE, Special.INFINITE]
    if c == 0:
        return [c, -b / a]
    if field.characteristic() == 2:
        found = field["w"]([c, b, a]).roots()
        return [root for root, multiplicity in found for _ in range(multiplicity)]
    discriminant = b * b - 4 * a * c
    if not discriminant.is_square():
        return []
    root = sqrt(discriminant)
    return [(-b + root) / (2 * a), (-b - root) / (2 * a)]


class KernelCurve:
    """
    The curve ``K = 0``, for non-zero weights in ``field`` and steps that lie in no half-plane.

    Only the boundary points that lie over ``field`` are seen. If two have the same size, ``sqrt``
    decides which comes first.
    """

    def __init__(
        self, field: SageField, weights: Mapping[Pair, Scalar], sqrt: _SquareRoot = _any_root
    ) -> None:
        self.field = field
        self.weights = {step: field(w) for step, w in weights.items()}
        self.polygon = valuation_polygon([step for step in weights if step != (0, 0)])
        # In a finite field the sign of a square root may be random, so each is taken only once.
        self._roots = {
            (side, sign): _roots(edge(self.weights, side, sign), field, sqrt)
            for side, sign in product(SIDES, (-1, 1))
        }

    def above(self, side: str, value: Coordinate) -> list[Point]:
        """Return the points where ``x`` or ``y`` is 0, or infinite. A double one comes twice."""
        sign = 1 if value is Special.INFINITE else -1
        others = self._roots[side, sign]
        value = value if value is Special.INFINITE else self.field(value)
        return [Point(value, w) if side == "x" else Point(w, value) for w in others]

    def smallest_above(self, side: str, value: Scalar) -> Point:
        """Return the point with this finite ``x`` and the least ``|y|``, or the other way."""
        value = self.field(value)
        if value == 0:
            return self.above(side, value)[0]
        c, b, a = edge(self.weights, "y" if side == "x" else "x", -1)
        other = Special.SMALL if c + b * value + a * value**2 else self.field.zero()
        return Point(value, other) if side == "x" else Point(other, value)

    @cached_property
    def origin(self) -> Point:
        """The point ``p`` above ``y = 0``, where Tate's coordinate is 1."""
        return self.smallest_above("y", 0)

    @cached_property
    def poles(self) -> list[Point]:
        """The points where ``x`` or ``y`` is infinite."""
        points = [point for side in SIDES for point in self.above(side, Special.INFINITE)]
        return list(dict.fromkeys(points))

    def image_of_origin(self, side: str) -> Point:
        """Return the other point with the ``x`` of ``origin``, or with its ``y``."""
        origin = self.origin
        if side == "y":
            return self.above("y", 0)[1]
        if origin.x is Special.INFINITE or origin.x == 0:
            first, second = self.above("x", origin.x)
            return second if first == origin else first
        c, b, a = edge(self.weights, "y", 1)
        is_finite = c + b * origin.x + a * origin.x**2 != 0
        return Point(origin.x, Special.LARGE if is_finite else Special.INFINITE)

    def centred_kernel(self, point: Point) -> dict[Pair, tuple[Scalar, Scalar]]:
        """
        Return the kernel in local coordinates at a boundary point, by its terms in ``t^0``, ``t``.

        The local coordinate is ``x - x0``, or ``1/x`` at infinity, and likewise for ``y``.
        """
        kernel = {}
        for i, j in product(range(3), repeat=2):
            in_x = _centred_powers(point.x, i)
            in_y = _centred_powers(point.y, j)
            of_steps = sum(w * in_x[a + 1] * in_y[b + 1] for (a, b), w in self.weights.items())
            kernel[i, j] = (-in_x[1] * in_y[1], of_steps)
        return kernel

    def local_orders(self, point: Point) -> Pair:
        """Return the orders to which the two local coordinates vanish at a boundary point."""
        kernel = self.centred_kernel(point)
        # The curve is smooth, and meets a line of constant x or y at most twice.
        return (1 if any(kernel[0, 1]) else 2), (1 if any(kernel[1, 0]) else 2)

    def orders(self, point: Point) -> Pair:
        """Return the orders of ``x`` and ``y`` at a boundary point, negative for a pole."""
        of_x, of_y = self.local_orders(point)
        return of_x * _sign(point.x), of_y * _sign(point.y)

    def pole_order(self, point: Point, start: Mapping[Pair, Scalar]) -> int:
        """Return the greatest order of a pole that a term of ``H`` has at a boundary point."""
        of_x, of_y = self.orders(point)
        return max(0, *(-(a + 1) * of_x - (b + 1) * of_y for a, b in start))

    def position(self, point: Point) -> int:
        """Return the place of a point on the polygon, unless a coordinate is ``LARGE``."""
        if Special.SMALL in point:
            return self.polygon.position((1, 0) if point.x is Special.SMALL else (0, 1))
        return self.polygon.position(self.orders(point))


def _sign(coordinate: Coordinate) -> int:
    """Return 1 for a zero, -1 for a pole, and otherwise 0."""
    if coordinate is Special.INFINITE:
        return -1
    return 0 if coordinate else 1


def _centred_powers(centre: Coordinate, k: int) -> list[Scalar]:
    """Return the coefficient of the ``k``-th power of the local coordinate in 1, ``w``, ``w^2``."""
    if centre is Special.INFINITE:  # after multiplying by 1/w^2
        return [int(n + k == 2) for n in range(3)]
    return [comb(n, k) * centre ** (n - k) if n >= k else 0 for n in range(3)]
