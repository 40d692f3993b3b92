"""Expand a root of a polynomial in ``T`` and ``t`` by Newton's iteration, in quasi-linear time."""

from __future__ import annotations

from math import comb, gcd, lcm
from typing import Any

from flint import fmpq_poly

from ..algebra.function_field import dense, modulo
from ..algebra.laurent import doublings
from ..algebra.polynomials import Poly, coefficients, valuation
from ..algebra.truncated import PRECISIONS, Expansion, evaluate
from ..errors import QuadrantError


class RootSeries:
    """The root that ``expansion`` starts, as ``first + t^shift h`` with ``h`` a simple root."""

    def __init__(self, polynomial: Poly, expansion: Expansion) -> None:
        slopes = (evaluate(polynomial.derivative("T"), {"T": expansion}, n) for n in PRECISIONS)
        if (slope := next(filter(None, slopes), None)) is None:
            raise QuadrantError("the series is too close to a conjugate for Newton's iteration")
        self._shift = s = valuation(slope, "t") + 1
        self._first, rows = dense(expansion(s)), [dense(c) for c in coefficients(polynomial, "T")]
        self._rows = []
        for i in range(len(rows)):
            c = fmpq_poly(0)
            for j in range(len(rows) - 1, i - 1, -1):
                c = c * self._first + rows[j] * comb(j, i)
            self._rows.append(c.left_shift(s * i).right_shift(2 * s - 1))
        self._rows = [c / self._rows[1][0] for c in self._rows]

    def allows(self, modulus: int) -> bool:
        """Return whether the iteration runs modulo this integer."""
        denominator = lcm(*(int(p.denom()) for p in (self._first, *self._rows)))
        return modulus < 2**64 and gcd(denominator, modulus) == 1

    def terms(self, n: int, modulus: int | None = None) -> list[Any]:
        """Return the first ``n`` coefficients, as FLINT numbers."""

        def convert(p: Any) -> Any:
            return p if modulus is None else modulo(p, modulus)

        rows = [convert(c) for c in self._rows]
        known, h, inverse = 1, -rows[0].truncate(1), rows[1].truncate(1)
        for size in doublings(1, n - self._shift):
            value = slope = h * 0
            for c in reversed(rows):
                slope = slope.mul_low(h, known) + value.truncate(known)
                value = value.mul_low(h, size) + c.truncate(size)
            inverse = inverse.mul_low(2 - slope.mul_low(inverse, known), known)
            h -= value.right_shift(known).mul_low(inverse, size - known).left_shift(known)
            known = size
        series = convert(self._first) + h.left_shift(self._shift)
        return [series[k] for k in range(n)]
