"""Newton's iteration for a system of equations between power series, singular at 0 or not."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

# A Sage polynomial in t, standing for a series. Sage's fields let one iteration run over QQ, over
# a prime and over rational functions of parameters.
Truncation: TypeAlias = Any
Residuals: TypeAlias = Callable[[Sequence[Truncation], int], list[Truncation]]


class RankTooLow(ArithmeticError):
    """The Jacobian does not have full column rank on the known terms."""


class NoSolution(ArithmeticError):
    """No solution starts with the known terms."""


def newton_step(
    residuals: Residuals, point: Sequence[Truncation], m: int
) -> tuple[list[Truncation], dict[int, int]]:
    """
    Improve ``point``, a solution modulo ``t^m``, and return the Jacobian's elementary divisors.

    These are valuations below ``m``, each under the index of its equation. If the greatest is
    ``loss``, the new point is right modulo ``t^(2m - loss)``. Those equations alone then have a
    solution, and no two of their solutions agree modulo ``t^(loss + 1)``.
    ``residuals(point, n)`` evaluates the equations modulo ``t^n``.
    """
    if not point:
        return [], {}
    values, bump = residuals(point, 2 * m), point[0].parent().one().shift(m)
    if any(value.truncate(m) for value in values):
        raise NoSolution
    columns = []
    for j in range(len(point)):  # a finite difference of size t^m is exact modulo t^m
        moved = residuals([x + bump if i == j else x for i, x in enumerate(point)], 2 * m)
        columns.append([(a - b).shift(-m) for a, b in zip(moved, values, strict=True)])
    rows = [[*(c[i] for c in columns), value.shift(-m)] for i, value in enumerate(values)]

    pivots, divisors, indices = [], {}, list(range(len(rows)))
    for _ in point:
        entries = [
            (a.valuation(), i, j) for i, r in enumerate(rows) for j, a in enumerate(r[:-1]) if a
        ]
        if not entries:
            raise RankTooLow
        v, i, j = min(entries)
        if rows[i][-1].truncate(v):
            raise NoSolution
        inverse = rows[i][j].shift(-v).inverse_series_trunc(m - v)
        pivot = [a.shift(-v)._mul_trunc_(inverse, m - v) for a in rows.pop(i)]
        rows = [[a - r[j]._mul_trunc_(b, m) for a, b in zip(r, pivot, strict=True)] for r in rows]
        pivots.append((j, pivot))
        divisors[indices.pop(i)] = int(v)
    if any(row[-1] for row in rows):
        raise NoSolution
    gain = m - max(divisors.values())
    delta: dict[int, Truncation] = {}
    for j, pivot in reversed(pivots):
        delta[j] = pivot[-1].truncate(gain)
        delta[j] -= sum(pivot[k]._mul_trunc_(d, gain) for k, d in delta.items() if k != j)
    return [x - delta[j].shift(m) for j, x in enumerate(point)], divisors


class Solver:
    """The one solution that agrees with ``point`` modulo ``t^known``, to any precision."""

    def __init__(self, residuals: Residuals, point: Sequence[Truncation], known: int) -> None:
        self._residuals = residuals
        self._point, self.divisors = newton_step(residuals, point, known)
        self.loss = max(self.divisors.values(), default=0)
        self._known = 2 * known - self.loss

    def __call__(self, prec: int) -> list[Truncation]:
        if prec > self._known and self._point:
            m = (prec + self.loss + 1) // 2
            self._point = newton_step(self._residuals, self(m), m)[0]
            self._known = 2 * m - self.loss
        return [x.truncate(prec) for x in self._point]
