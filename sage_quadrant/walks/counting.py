"""Exact counting, one length after another."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from ..algebra.polynomials import Poly, coefficient, gen, substitute
from ..algebra.truncated import Expansion
from ..errors import QuadrantError
from .notation import quadrant_point
from .steps import Walks

_ENDS = {"any": (None, None), "x-axis": (None, 0), "y-axis": (0, None)}


def ending(layer: Poly, end: Mapping[str, int]) -> Poly:
    """Return the walks of a layer that have the coordinates ``end``."""
    for name, k in end.items():
        layer = coefficient(layer, name, k)
    return layer


def layers(walks: Walks, n: int, end: Mapping[str, int]) -> Iterator[Poly]:
    """Yield for each length ``0..n`` the walks that have the coordinates ``end``, by end point."""
    xy = gen(walks.ring, "x") * gen(walks.ring, "y")
    layer = walks.H // xy
    for length in range(n + 1):
        if length:
            layer = layer * walks.xyP // xy  # the division drops what leaves the quadrant
        for name, k in end.items():
            layer %= gen(walks.ring, name) ** (k + n - length + 1)  # too far to come back
        yield ending(layer, end)


def read_end(end: Any) -> tuple[int | None, int | None]:
    """Return the coordinates of a set of ends, with ``None`` for one that is free."""
    if not isinstance(end, str):
        return quadrant_point(end, "the end")
    if end not in _ENDS:
        raise QuadrantError(f'the end must be a point, "any", "x-axis" or "y-axis", not {end!r}')
    return _ENDS[end]


def write_end(end: tuple[int | None, int | None]) -> Any:
    """Invert :func:`read_end`."""
    return next((name for name, free in _ENDS.items() if free == end), end)


def expansion(walks: Walks, at: Mapping[str, Poly]) -> Expansion:
    """Return the counted series ``Q(x, y)``, with the values ``at`` put for ``x`` or ``y``."""
    t, axes = gen(walks.ring, "t"), {name: 0 for name, value in at.items() if not value}

    @cache
    def expand(prec: int) -> Poly:
        terms = enumerate(layers(walks, prec - 1, axes))
        return sum((substitute(layer, at) * t**n for n, layer in terms), t * 0)

    return expand
