"""Logarithmic derivatives of the elliptic gamma function, in ball arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, comb

from flint import acb, acb_poly, arb, ctx

from ..algebra.balls import Ball, with_error

_GAIN = 4  # bits that each term of a series gains


class EllipticGamma:
    """The functions ``gamma_m = (w d/dw)^m log Gamma(w; q, s)`` for ``m <= order``."""

    def __init__(self, q: Ball, s: Ball, order: int) -> None:
        """The nomes are real, between 0 and 1. An argument should have ``|w|^2 < 1/(q s)``."""
        if not (0 < q < 1 and 0 < s < 1):
            raise ZeroDivisionError  # the precision is too low to tell
        self._unit = q * s
        # The monomials u = q^j s^k of a rectangle are summed over n, which gives a rational
        # function. Outside it, w u is small, and the sum over (j, k) is taken first.
        small = self._unit.sqrt() / 2**_GAIN
        rows, columns = (ceil(float(small.log() / nome.log())) for nome in (q, s))
        self._rectangle = [q**j * s**k for j in range(rows) for k in range(columns)]
        corner = (q**rows, s**columns)
        self._largest = corner[0].max(corner[1])
        self._bound = 2 / ((1 - q) * (1 - s))
        self._length = ctx.prec // _GAIN + 8 * order
        outside = [arb(0)]
        powers = [arb(1)] * 4
        for _ in range(self._length - 1):
            powers = [f * g for f, g in zip(powers, (q, s, *corner), strict=True)]
            qn, sn, row, column = powers
            outside.append((row + column - row * column) / ((1 - qn) * (1 - sn)))
        self._series = [acb_poly([c * n**k for n, c in enumerate(outside)]) for k in range(order)]

    def combination(self, weights: Sequence[Ball], w: Ball) -> Ball:
        """Return the sum of the ``weights[m - 1] gamma_m(w)``."""
        reflected = [h * (-1) ** k for k, h in enumerate(weights)]
        return self._half(weights, w) + self._half(reflected, self._unit / w)

    def _half(self, weights: Sequence[Ball], w: Ball) -> Ball:
        """Continue the sum of the ``weights[k] n^k w^n/((1 - q^n)(1 - s^n))`` over ``n > 0``."""
        # With the forward differences of that polynomial at 1, its sum against v^n is a polynomial
        # in v/(1 - v).
        differences = [
            sum(h * _difference(k, order) for k, h in enumerate(weights))
            for order in range(len(weights))
        ]
        rational = acb_poly([0, *differences])
        value = sum((rational(w * u / (1 - w * u)) for u in self._rectangle), acb(0))
        for k, h in enumerate(weights):
            value += h * with_error(self._series[k](w), self._tail(k, w))
        return value

    def _tail(self, k: int, w: Ball) -> Ball:
        """Bound the terms from ``n = length`` on, by a geometric series."""
        n = self._length
        size = (abs(w) * self._largest).upper()
        ratio = size * (1 + arb(1) / n) ** k
        if not ratio < 1:
            raise ZeroDivisionError
        return self._bound * arb(n) ** k * size**n / (1 - ratio)


def _difference(k: int, order: int) -> int:
    """Return a forward difference of ``n^k`` at ``n = 1``."""
    return sum((-1) ** (order - i) * comb(order, i) * (1 + i) ** k for i in range(order + 1))
