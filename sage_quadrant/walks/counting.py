"""Exact counting, one length after another."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from ..algebra.polynomials import Poly, coefficient, gen, substitute
from ..algebra.truncated import Expansion
from ..errors import QuadrantError
from .steps import Walks, quadrant_point

# For each named set of ends, the coordinates that it fixes.
_ENDS = {"any": {}, "x-axis": {"y": 0}, "y-axis": {"x": 0}}


def _layers(walks: Walks, n: int, end: Mapping[str, int]) -> Iterator[Poly]:
    """Yield for each length ``0..n`` the walks that have the coordinates ``end``, by end point."""
    xy = gen(walks.ring, "x") * gen(walks.ring, "y")
    layer = walks.H // xy
    for length in range(n + 1):
        if length:
            layer = layer * walks.xyP // xy  # the division drops what leaves the quadrant
        ended = layer
        for name, k in end.items():
            layer %= gen(walks.ring, name) ** (k + n - length + 1)  # too far to come back
            ended = coefficient(ended, name, k)
        yield ended


def count(walks: Walks, n: int, end: Any) -> list[Poly]:
    """Return the total weight of the walks to ``end`` of each length ``0..n``."""
    if not isinstance(end, str):
        fixed = dict(zip("xy", quadrant_point(end, "the end"), strict=True))
    elif end in _ENDS:
        fixed = _ENDS[end]
    else:
        raise QuadrantError(f'the end must be a point, "any", "x-axis" or "y-axis", not {end!r}')
    return [layer.subs({"x": 1, "y": 1}) for layer in _layers(walks, n, fixed)]


def expansion(walks: Walks, at: Mapping[str, Poly]) -> Expansion:
    """Return the counted series ``Q(x, y)``, with the values ``at`` put for ``x`` or ``y``."""
    t, axes = gen(walks.ring, "t"), {name: 0 for name, value in at.items() if not value}

    @cache
    def expand(prec: int) -> Poly:
        layers = enumerate(_layers(walks, prec - 1, axes))
        return sum((substitute(layer, at) * t**n for n, layer in layers), t * 0)

    return expand
