"""Expand a root of a polynomial in ``T`` and ``t`` by Newton's iteration, in quasi-linear time."""

from __future__ import annotations

from math import comb, gcd, lcm

from flint import fmpq, fmpq_poly, nmod

from ..algebra.function_field import Dense, dense, modulo
from ..algebra.laurent import doublings
from ..algebra.polynomials import Poly, coefficients, valuation
from ..algebra.truncated import PRECISIONS, Expansion, evaluate
from ..errors import QuadrantError


class RootSeries:
    """
    The root that ``expansion`` starts, as ``first + t^shift h`` with ``h`` a simple root.

    This is the way to hold a series for very many terms, over QQ or modulo a word. An
    ``Expansion`` allows symbols, but it counts walks or iterates an equation, which takes far more
    than linear time: here it only picks the root. Sage's power series have a fixed precision. The
    recurrence of a differential equation needs first terms, which come from here, and it divides
    by a polynomial in ``n`` that may vanish modulo a prime. This iteration never divides.
    """

    def __init__(self, polynomial: Poly, expansion: Expansion) -> None:
        # By Hensel's lemma, the terms up to the valuation of dP/dT determine the root.
        shift = _valuation_of_slope(polynomial, expansion) + 1
        self._shift = shift
        self._first = dense(expansion(shift))
        # In P(first + t^shift h), the coefficient of h has valuation 2 shift - 1, and those of
        # higher powers have more. So after this division, the equation is h + constant modulo t.
        taylor = _taylor_coefficients(polynomial, self._first)
        rows = [c.left_shift(shift * i).right_shift(2 * shift - 1) for i, c in enumerate(taylor)]
        unit = rows[1][0]
        self._rows = [row / unit for row in rows]

    def allows(self, modulus: int) -> bool:
        """Return whether the iteration runs modulo this integer."""
        if modulus >= 2**64:  # FLINT's modular polynomials hold machine words
            return False
        denominators = [int(p.denom()) for p in [self._first, *self._rows]]
        return gcd(lcm(*denominators), modulus) == 1

    def terms(self, n: int, modulus: int | None = None) -> list[fmpq | nmod]:
        """Return the first ``n`` coefficients, as FLINT numbers."""

        def convert(p: Dense) -> Dense:
            return p if modulus is None else modulo(p, modulus)

        rows = [convert(row) for row in self._rows]
        zero = convert(fmpq_poly(0))
        known = 1  # h is right modulo t^known
        h = -rows[0].truncate(1)
        inverse = convert(fmpq_poly(1))  # of the slope, to at least half that precision
        for size in doublings(1, n - self._shift):
            # Horner's rule. The value is O(t^known), so the slope is needed only modulo t^known.
            value = zero
            slope = zero
            for row in reversed(rows):
                slope = slope.mul_low(h, known) + value.truncate(known)
                value = value.mul_low(h, size) + row.truncate(size)
            # One step of Newton's iteration for 1/slope, then one for h.
            inverse = inverse.mul_low(2 - slope.mul_low(inverse, known), known)
            correction = value.right_shift(known).mul_low(inverse, size - known)
            h -= correction.left_shift(known)
            known = size
        series = convert(self._first) + h.left_shift(self._shift)
        return [series[k] for k in range(n)]


def _valuation_of_slope(polynomial: Poly, expansion: Expansion) -> int:
    """Return the valuation in ``t`` of ``dP/dT`` at the series."""
    derivative = polynomial.derivative("T")
    for prec in PRECISIONS:
        slope = evaluate(derivative, {"T": expansion}, prec)
        if slope:
            return valuation(slope, "t")
    raise QuadrantError("the series is too close to a conjugate for Newton's iteration")


def _taylor_coefficients(polynomial: Poly, centre: Dense) -> list[Dense]:
    """Return the coefficients in ``T`` of ``P(centre + T)``."""
    rows = [dense(c) for c in coefficients(polynomial, "T")]
    taylor = []
    for i in range(len(rows)):
        c = fmpq_poly(0)
        for j in reversed(range(i, len(rows))):
            c = c * centre + rows[j] * comb(j, i)
        taylor.append(c)
    return taylor
