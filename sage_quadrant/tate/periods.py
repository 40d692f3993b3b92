"""The period of the kernel curve and the Tate parameters of its points, as series in ``t``."""

from __future__ import annotations

from functools import cache, cached_property

from sage.all import QQ

from ..algebra.laurent import Coefficients, Laurent, doublings
from .curve import MarkedCurve, WeierstrassPoint


def exponential(rate: Laurent) -> Laurent:
    """Return the series ``1 + O(t)`` whose logarithmic derivative ``t f'/f`` is ``rate``."""
    result = rate.base.series([1], 1)
    for size in doublings(1, rate.prec):
        result = _improved(result.at_precision(size), rate)
    return result


def _improved(f: Laurent, rate: Laurent) -> Laurent:
    return f + f * ((rate * f - f.theta()) / f).integral()


class PeriodSeries:
    """``a = 2 pi i / omega_1`` and ``e = eta_1 / omega_1``, by Newton's iteration."""

    def __init__(self, curve: MarkedCurve, base: Coefficients, prec: int) -> None:
        self.curve, self.base, self.prec = curve, base, prec
        self._expanded = cache(lambda f: base.function(f, prec))
        self._drift = cache(curve.drift)
        A, self._L = map(self._expanded, curve.connection)
        source = self._expanded(curve.connection[1] * curve.g2 / 6)
        a, e = base.series([1], 1), base.series([QQ((-1, 12))], 1)
        for size in doublings(1, prec):
            a, e = a.at_precision(size), e.at_precision(size)
            residual, square = (A + self._L * e) * e * 2 + source - e.theta(), a * a
            e += square * (residual / square).integral()
            a = _improved(a, A + self._L * e * 2)
        self.a, self.e, self._inverse = a, e, ~a
        self.nome_rate = self._L * a * a * 2
        self._zetas: dict[WeierstrassPoint, Laurent] = {}

    def zeta(self, point: WeierstrassPoint) -> Laurent:
        """Return ``zeta(v) - e v`` at the point. The valuation of ``z`` fixes its constant."""
        if point not in self._zetas:
            drift, L = self._drift(point), self.curve.connection[1]
            source = self._expanded(drift * point.X + L * point.Y) + self._expanded(drift) * self.e
            partial = -(source * self._inverse).integral() * self.a
            excess = self._rate(point, partial.at_precision(1)) - point.valuation
            constant = Laurent(
                self.base,
                [p**0 * c for p, c in zip(excess.parts, excess.components(0), strict=True)],
                0,
                self.prec,
            )
            self._zetas[point] = partial + self.a * constant / self.curve.nome_valuation
        return self._zetas[point]

    def _rate(self, point: WeierstrassPoint, zeta: Laurent) -> Laurent:
        return self.a * (self._expanded(self._drift(point)) - self._L * zeta * 2)

    def rate(self, point: WeierstrassPoint) -> Laurent:
        """Return ``t z'/z``."""
        return self._rate(point, self.zeta(point))

    @cached_property
    def nome(self) -> Laurent:
        """The nome ``q``, which starts as the discriminant does."""
        curve = self.curve
        first = self._expanded(curve.g2**3 - 27 * curve.g3**2)
        return exponential(self.nome_rate - first.start).shift(first.start) * first[first.start]

    def parameter(self, point: WeierstrassPoint) -> Laurent:
        """Return ``z`` exactly. Its first term is read from those of Tate's series."""
        a, q = self.a, self.nome
        x = self._expanded(point.X) / (a * a) - QQ((1, 12))
        y = self._expanded(point.Y) / (a * a * a)
        turns, k = divmod(point.valuation, q.start)
        if k == 0:
            first = (y - x) / (y + x)
        else:
            first = (x + y) / 2 if 2 * k <= q.start else q * 2 / (x - y)
        if first.start != k:
            raise ArithmeticError("a point is not where the Newton polygon puts it")
        unit = exponential(self.rate(point) - point.valuation)
        return unit.shift(point.valuation) * (first[k] * q[q.start] ** turns)
