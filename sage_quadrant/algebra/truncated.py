"""
Power series in ``t`` known to any order, and what their truncations prove.

A truncation can prove that a polynomial does not vanish on the series, never that it does.

Here a series is a function from a precision to a flat polynomial. That lets a proof ask for more
terms when it needs them, and lets the coefficients hold ``x``, ``y`` and parameters.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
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


def valuation_at(p: Poly, point: SeriesPoint, limit: int = PRECISIONS[-1]) -> int | None:
    """Return the valuation of ``p`` at ``point``, or ``None`` if it is not below ``limit``."""
    prec = PRECISIONS[0]
    while True:
        value = evaluate(p, point, min(prec, limit))
        if value:
            return valuation(value, "t")
        if prec >= limit:
            return None
        prec *= 2


def isolating(
    equations: Sequence[Poly], unknowns: Sequence[str], point: SeriesPoint
) -> tuple[list[Poly], int] | None:
    """
    Return as many equations as unknowns whose Jacobian has the least valuation, and that.

    By Hensel's lemma, two of their solutions that agree with ``point`` beyond that order are equal.
    """
    equations = [p / gen(p.context(), "t") ** valuation(p, "t") for p in equations if p]
    for prec in PRECISIONS:
        rows = [[evaluate(p.derivative(name), point, prec) for name in unknowns] for p in equations]
        orders = {}
        for chosen in combinations(range(len(rows)), len(unknowns)):
            minor = _determinant([rows[k] for k in chosen])
            orders[chosen] = valuation(minor, "t") if minor else prec
        if orders and min(orders.values()) < prec:
            best = min(orders, key=orders.__getitem__)
            return [equations[k] for k in best], orders[best]
    return None


def _determinant(rows: list[list[Poly]]) -> Poly:
    """Expand along the first column. These matrices have a few rows."""
    if len(rows) == 1:
        return rows[0][0]
    total = rows[0][0].context().constant(0)
    for k, row in enumerate(rows):
        minor = _determinant([other[1:] for other in rows[:k] + rows[k + 1 :]])
        total += (-1) ** k * row[0] * minor
    return total
