"""Laurent series in ``t`` over a number field, or modulo a prime, that track their precision."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from flint import fmpq, fmpq_poly
from sage.all import QQ, ZZ

from .bridge import number, to_fmpq
from .function_field import modulo


class Coefficients:
    """``QQ`` or an absolute number field, possibly reduced modulo ``prime``."""

    def __init__(self, field: Any, prime: int | None = None) -> None:
        self.field, self.prime, self.degree = field, prime, int(field.degree())
        self._inverses: dict[tuple[Any, int], Laurent] = {}
        self.modulus = self.polynomial([0, 1] if field is QQ else field.polynomial().monic().list())

    def polynomial(self, numbers: Sequence[Any]) -> Any:
        """Return the FLINT polynomial with these Sage rationals."""
        exact = fmpq_poly([to_fmpq(QQ(c)) for c in numbers])
        return self.reduce(exact)

    def reduce(self, p: Any) -> Any:
        """Reduce a rational polynomial. Raise ``ZeroDivisionError`` if it has no reduction."""
        if self.prime is None:
            return p
        if not p.denom() % self.prime:
            raise ZeroDivisionError("the prime divides a denominator")
        return modulo(p, self.prime)

    def series(self, coeffs: Sequence[Any], prec: int, start: int = 0) -> Laurent:
        """Return ``t^start sum(coeffs[k] t^k) + O(t^prec)``."""
        rows = [self.field(c).list() for c in coeffs]
        parts = [self.polynomial([row[i] for row in rows]) for i in range(self.degree)]
        return Laurent(self, parts, start, prec)

    def function(self, f: Any, prec: int) -> Laurent:
        """Expand a Sage rational function of ``t``, to ``prec`` terms from its first."""
        if not f:
            return self.series([], 2 * prec)
        top, bottom = f.numerator(), f.denominator()
        if (bottom, prec) not in self._inverses:
            series = self.series(bottom.list(), prec + bottom.valuation())
            if series.start != bottom.valuation():
                raise ZeroDivisionError("the prime divides the first coefficient of a denominator")
            self._inverses[bottom, prec] = ~series
        return self.series(top.list(), prec + top.valuation()) * self._inverses[bottom, prec]

    def evaluate(self, f: Any, point: Mapping[str, Laurent], prec: int) -> Laurent:
        """Return a Sage polynomial or fraction in ``t`` and other names, at these series."""
        if f.parent().is_field():
            top, bottom = (self.evaluate(p, point, prec) for p in (f.numerator(), f.denominator()))
            return top / bottom
        names = f.parent().variable_names()
        groups: dict[tuple[str, ...], dict[int, Any]] = {}
        for exponents, c in f.dict().items():
            powers = dict(zip(names, map(int, exponents), strict=True))
            k = powers.pop("t")
            groups.setdefault(tuple(n for n, e in powers.items() for _ in range(e)), {})[k] = c

        @cache
        def monomial(factors: tuple[str, ...]) -> Laurent:
            last = point[factors[-1]]
            return monomial(factors[:-1]) * last if factors[:-1] else last

        result = self.series([], 2 * prec)
        for factors, terms in groups.items():
            scalar = self.series(
                [terms.get(k, 0) for k in range(max(terms) + 1)], prec + min(terms)
            )
            result += scalar * monomial(factors) if factors else scalar
        return result


class Laurent:
    """``t^start sum(parts[i] generator^i) + O(t^prec)``. ``start`` is the valuation."""

    __slots__ = ("base", "parts", "prec", "start")

    def __init__(self, base: Coefficients, parts: Sequence[Any], start: int, prec: int) -> None:
        start, prec = int(start), int(prec)
        parts = [p.truncate(max(prec - start, 0)) for p in parts]
        skip = min((_valuation(p) for p in parts if p), default=prec - start)
        self.parts = [p.right_shift(skip) for p in parts] if skip > 0 else parts
        self.base, self.start, self.prec = base, start + skip, prec

    def __bool__(self) -> bool:
        return self.start < self.prec

    def at_precision(self, prec: int) -> Laurent:
        """Truncate, or else declare that the unknown terms are zero."""
        return Laurent(self.base, self.parts, self.start, prec)

    def over(self, base: Coefficients) -> Laurent:
        """Reduce an exact series."""
        return Laurent(base, [base.reduce(p) for p in self.parts], self.start, self.prec)

    def shift(self, k: int) -> Laurent:
        """Multiply by ``t^k``."""
        return Laurent(self.base, self.parts, self.start + k, self.prec + k)

    def components(self, k: int) -> list[Any]:
        """Return the coefficient of ``t^k`` in the power basis, as FLINT numbers."""
        if k >= self.prec:
            raise IndexError(f"the term t^{k} is not known")
        return [p[k - self.start] if k >= self.start else p[0] * 0 for p in self.parts]

    def __getitem__(self, k: int) -> Any:
        numbers = [number(c) for c in self.components(k)]
        return numbers[0] if self.base.field is QQ else self.base.field(numbers)

    def rational_terms(self, n: int) -> list[Any]:
        """Return the first ``n`` coefficients, or residues, of a power series over ``QQ``."""
        if self.start < 0 or any(self.parts[1:]):
            raise ArithmeticError("this is not a power series with rational coefficients")
        terms = [*[0] * self.start, *self.parts[0].coeffs(), *[0] * n][:n]
        return [ZZ(int(c)) if self.base.prime else number(fmpq(c)) for c in terms]

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(self.start, self.prec))

    def __add__(self, other: Any) -> Laurent:
        if not isinstance(other, Laurent):
            other = self.base.series([other], self.prec)
        start, prec = min(self.start, other.start), min(self.prec, other.prec)
        parts = [
            p.left_shift(self.start - start) + q.left_shift(other.start - start)
            for p, q in zip(self.parts, other.parts, strict=True)
        ]
        return Laurent(self.base, parts, start, prec)

    def __neg__(self) -> Laurent:
        return Laurent(self.base, [-p for p in self.parts], self.start, self.prec)

    def __sub__(self, other: Any) -> Laurent:
        return self + -other

    def __mul__(self, other: Any) -> Laurent:
        if not isinstance(other, Laurent):
            other = self.base.series([other], max(self.prec - self.start, 1))
        size, d = min(self.prec - self.start, other.prec - other.start), self.base.degree
        product = [self.parts[0] * 0] * (2 * d - 1)
        for i, p in enumerate(self.parts):
            for j, q in enumerate(other.parts):
                if p and q:
                    product[i + j] += p.mul_low(q, size)
        while len(product) > d:
            top = product.pop()
            for i in range(d):
                product[len(product) - d + i] -= top * self.base.modulus[i]
        return Laurent(
            self.base, product, self.start + other.start, self.start + other.start + size
        )

    __radd__, __rmul__ = __add__, __mul__

    def __invert__(self) -> Laurent:
        if not self:
            raise ZeroDivisionError("division by a series that is zero as far as it is known")
        one = self.base.modulus**0
        lead = sum(one.left_shift(i) * p[0] for i, p in enumerate(self.parts))
        common, inverse, _ = lead.xgcd(self.base.modulus)
        if common != one:
            raise ZeroDivisionError("the first coefficient is not invertible")
        unit = self.shift(-self.start)
        result = Laurent(self.base, [one * inverse[i] for i in range(self.base.degree)], 0, 1)
        exact_one = self.base.series([1], unit.prec)
        for size in doublings(1, unit.prec):
            result = result.at_precision(size)
            result -= result * (unit * result - exact_one)
        return result.shift(-self.start)

    def __truediv__(self, other: Any) -> Laurent:
        if not isinstance(other, Laurent):
            return self * (1 / self.base.field(other))
        return self * ~other.at_precision(
            min(other.prec, other.start + max(self.prec - self.start, 1))
        )

    def __pow__(self, n: int) -> Laurent:
        result = self.base.series([1], self.prec - self.start)
        for _ in range(abs(n)):
            result *= self
        return result if n >= 0 else ~result

    def theta(self) -> Laurent:
        """Apply ``t d/dt``."""
        parts = [p.derivative().left_shift(1) + p * self.start for p in self.parts]
        return Laurent(self.base, parts, self.start, self.prec)

    def integral(self) -> Laurent:
        """Invert :meth:`theta`, with no constant term. That of this series must be zero."""
        start, parts = min(self.start, 1), []
        for p in self.parts:
            p = p.left_shift(self.start - start)
            if start <= 0 and p[-start]:
                raise ArithmeticError("the integral has a logarithm")
            result = p.right_shift(1 - start).integral().left_shift(max(-start, 0))
            for k in range(-start):
                result += (p**0).left_shift(k) * (p[k] / (k + start))
            parts.append(result)
        return Laurent(self.base, parts, min(start, 0), self.prec)


def _valuation(p: Any) -> int:
    low, high = 0, 1
    while not p.truncate(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if p.truncate(middle) else (middle, high)
    return low


def doublings(known: int, prec: int, loss: int = 0) -> list[int]:
    """Return the sizes of a Newton iteration from ``known``, where ``m`` gives ``2m - loss``."""
    sizes = []
    while prec > known:
        sizes.append(prec)
        prec = (prec + loss + 1) // 2
    return sizes[::-1]
