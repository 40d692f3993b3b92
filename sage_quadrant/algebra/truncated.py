"""
Power series in ``t`` known to any order, and what their truncations prove.

A truncation can prove that a polynomial does not vanish on the series, never that it does.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from ..errors import QuadrantError
from .polynomials import Poly, coefficients, gen, valuation, variables

# Maps n to the series modulo t^n. Its coefficients are polynomials.
Expansion: TypeAlias = Callable[[int], Poly]
SeriesPoint: TypeAlias = Mapping[str, Expansion]

PRECISIONS = (12, 24, 48, 96, 192)


def evaluate(p: Poly, point: SeriesPoint, prec: int) -> Poly:
    """Return the value of ``p`` at the series of ``point``, modulo ``t^prec``."""
    cut = gen(p.context(), "t") ** prec

    def horner(q: Poly, values: list[tuple[str, Poly]]) -> Poly:
        if not values:
            return q
        (name, value), result = values[0], q * 0
        for c in reversed(coefficients(q, name)):
            result = result * value % cut + horner(c, values[1:])
        return result

    return horner(p % cut, [(name, point[name](prec)) for name in variables(p) if name in point])


def is_seen_nonzero(p: Poly, point: SeriesPoint) -> bool:
    """Return ``True`` if ``p`` is proved non-zero at ``point``. ``False`` proves nothing."""
    if not p:
        return False
    p = p / gen(p.context(), "t") ** valuation(p, "t")
    return any(evaluate(p, point, prec) for prec in PRECISIONS[:3])


def vanishing_factor(factors: Sequence[Poly], point: SeriesPoint) -> Poly:
    """Return the factor that vanishes at ``point``, given that their product does."""
    for prec in PRECISIONS:
        factors = [f for f in factors if not evaluate(f, point, prec)]
        if len(factors) == 1:
            return factors[0]
        if not factors:
            raise QuadrantError("the counted series contradicts a derived equation")
    raise QuadrantError(f"{len(factors)} factors still vanish to order t^{PRECISIONS[-1]}")
