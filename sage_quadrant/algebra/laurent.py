"""Laurent series in ``t`` over a number field or a finite field, that track their precision."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly, fmpz_mod_poly_ctx, nmod_poly
from sage.all import QQ, ZZ

from .bridge import number, to_fmpq
from .function_field import modulo

SageField: TypeAlias = Any  # QQ, an absolute number field or a finite field
SageFraction: TypeAlias = Any  # a rational function over such a field, of t and maybe other names
Scalar: TypeAlias = Any  # an element of such a field, or an integer
Part: TypeAlias = Any  # flint.fmpq_poly, or flint.nmod_poly modulo a prime
Component: TypeAlias = Any  # a coefficient of a Part
Packed: TypeAlias = tuple[list[list[int]], int, int]  # a series modulo a prime, which pickles
_Monomial: TypeAlias = tuple[str, ...]  # each name as many times as its exponent


class Coefficients:
    """``QQ`` or an absolute number field, possibly reduced modulo ``prime``."""

    def __init__(self, field: SageField, prime: int | None = None) -> None:
        self.field = field
        self.prime = prime
        self.degree = int(field.degree())
        # The minimal polynomial of the generator. Modulo a prime it may factor.
        self.modulus = self.polynomial([0, 1] if field is QQ else field.polynomial().monic().list())
        self.zero_part = self.polynomial([])
        self.one_part = self.polynomial([1])
        self._inverses: dict[tuple[SageFraction, int], Laurent] = {}

    def polynomial(self, numbers: Sequence[Scalar]) -> Part:
        """Return the FLINT polynomial with these Sage rationals."""
        exact = fmpq_poly([to_fmpq(QQ(c)) for c in numbers])
        return self.reduce(exact)

    def part(self, components: Sequence[Component]) -> Part:
        """Return the FLINT polynomial with these FLINT numbers."""
        terms = (self.one_part.left_shift(k) * c for k, c in enumerate(components))
        return sum(terms, self.zero_part)

    def reduce(self, p: Part) -> Part:
        """Reduce a rational polynomial. Raise ``ZeroDivisionError`` if it has no reduction."""
        if self.prime is None:
            return p
        if p.denom() % self.prime == 0:
            raise ZeroDivisionError("the prime divides a denominator")
        return modulo(p, self.prime)

    def product(self, p: Part, q: Part, size: int) -> Part:
        """Return a product, of which only the first ``size`` terms need be right."""
        if self.prime is not None and 2**16 < self.prime < 2**64:
            # Here FLINT's whole product is a sixth quicker than its truncated one.
            return p.truncate(size) * q.truncate(size)
        return p.mul_low(q, size)

    def _in_basis(self, c: Scalar) -> list[Scalar]:
        """Return the components of a scalar in the power basis."""
        return self.field(c).list()

    def series(self, coeffs: Sequence[Scalar], prec: int, start: int = 0) -> Laurent:
        """Return ``t^start sum(coeffs[k] t^k) + O(t^prec)``."""
        rows = [self._in_basis(c) for c in coeffs]
        parts = [self.polynomial([row[i] for row in rows]) for i in range(self.degree)]
        return Laurent(self, parts, start, prec)

    def constant(self, components: Sequence[Component], prec: int) -> Laurent:
        """Return ``c + O(t^prec)``, for the ``c`` with these components in the power basis."""
        return Laurent(self, [self.one_part * c for c in components], 0, prec)

    def _zero(self, prec: int) -> Laurent:
        """Return zero, known well beyond ``prec`` so that it seldom limits a sum."""
        return self.series([], 2 * prec)

    def function(self, f: SageFraction, prec: int) -> Laurent:
        """Expand a Sage rational function of ``t``, to ``prec`` terms from its first."""
        if not f:
            return self._zero(prec)
        top = f.numerator()
        bottom = f.denominator()
        if (bottom, prec) not in self._inverses:
            series = self.series(bottom.list(), prec + bottom.valuation())
            # Otherwise the expansion of the reduction is not the reduction of the expansion.
            if series.start != bottom.valuation():
                raise ZeroDivisionError("the prime divides the first coefficient of a denominator")
            self._inverses[bottom, prec] = ~series
        return self.series(top.list(), prec + top.valuation()) * self._inverses[bottom, prec]

    def evaluate(self, f: SageFraction, point: Mapping[str, Laurent], prec: int) -> Laurent:
        """
        Return a Sage polynomial or fraction in ``t`` and other names, at these series.

        Its coefficients are taken to ``prec`` terms. The result says how far it is known.
        """
        if f.parent().is_field():
            top = self.evaluate(f.numerator(), point, prec)
            bottom = self.evaluate(f.denominator(), point, prec)
            return top / bottom

        @cache
        def value(monomial: _Monomial) -> Laurent:
            last = point[monomial[-1]]
            return value(monomial[:-1]) * last if len(monomial) > 1 else last

        result = self._zero(prec)
        for monomial, in_t in _by_monomial(f).items():
            dense = [in_t.get(k, 0) for k in range(max(in_t) + 1)]
            coefficient = self.series(dense, prec + min(in_t))
            result += coefficient * value(monomial) if monomial else coefficient
        return result


class FiniteCoefficients(Coefficients):
    """One of Sage's finite fields, of any characteristic."""

    def __init__(self, field: SageField) -> None:
        prime = int(field.characteristic())
        self._polynomial = (
            partial(_word_polynomial, prime) if prime < 2**64 else fmpz_mod_poly_ctx(prime)
        )
        super().__init__(field, prime)

    def polynomial(self, numbers: Sequence[Scalar]) -> Part:
        return self._polynomial([int(c) for c in numbers])

    def _in_basis(self, c: Scalar) -> list[Scalar]:
        element = self.field(c)
        return [element] if self.degree == 1 else element.polynomial().padded_list(self.degree)

    def unpack(self, packed: Packed) -> Laurent:
        """Invert :meth:`Laurent.pack`."""
        parts, start, prec = packed
        return Laurent(self, [self._polynomial(p) for p in parts], start, prec)


def _word_polynomial(prime: int, numbers: list[int]) -> Part:
    return nmod_poly(numbers, prime)


def _by_monomial(polynomial: SageFraction) -> dict[_Monomial, dict[int, Scalar]]:
    """Return for each monomial in the other names the coefficient of each power of ``t``."""
    names = polynomial.parent().variable_names()
    groups: dict[_Monomial, dict[int, Scalar]] = {}
    for exponents, c in polynomial.dict().items():
        powers = dict(zip(names, map(int, exponents), strict=True))
        k = powers.pop("t")
        monomial = tuple(name for name, exponent in powers.items() for _ in range(exponent))
        groups.setdefault(monomial, {})[k] = c
    return groups


class Laurent:
    """
    ``t^start sum(parts[i] generator^i) + O(t^prec)``.

    ``start`` is the valuation, or ``prec`` if no known term is non-zero. The series is then false.

    Sage has Laurent series too, and over ``QQ`` they are as fast or faster. These pay over a number
    field, where a series is one FLINT polynomial for each power of the generator. For 200 to 500
    terms over a quadratic field, a product or an inverse is 5 to 10 times as fast as in
    passagemath 10.8. The same code runs modulo a prime, whether or not it splits in the field.
    """

    __slots__ = ("base", "parts", "prec", "start")

    def __init__(self, base: Coefficients, parts: Sequence[Part], start: int, prec: int) -> None:
        start = int(start)
        prec = int(prec)
        parts = [p.truncate(max(prec - start, 0)) for p in parts]
        leading_zeros = min((_valuation(p) for p in parts if p), default=prec - start)
        if leading_zeros > 0:
            parts = [p.right_shift(leading_zeros) for p in parts]
        self.base = base
        self.parts = parts
        self.start = start + leading_zeros
        self.prec = prec

    def __bool__(self) -> bool:
        return self.start < self.prec

    @property
    def relative_prec(self) -> int:
        """The number of terms that are known, from the first that is not zero."""
        return self.prec - self.start

    def at_precision(self, prec: int) -> Laurent:
        """Truncate, or else declare that the unknown terms are zero."""
        return Laurent(self.base, self.parts, self.start, prec)

    def truncated(self, prec: int) -> Laurent:
        """Forget the terms from ``t^prec`` on."""
        return self if prec >= self.prec else self.at_precision(prec)

    def pack(self) -> Packed:
        """Return a series modulo a prime as integers, which can go to another process."""
        return [[int(c) for c in p.coeffs()] for p in self.parts], self.start, self.prec

    def over(self, base: Coefficients) -> Laurent:
        """Reduce an exact series."""
        return Laurent(base, [base.reduce(p) for p in self.parts], self.start, self.prec)

    def shift(self, k: int) -> Laurent:
        """Multiply by ``t^k``."""
        return Laurent(self.base, self.parts, self.start + k, self.prec + k)

    def is_rational(self) -> bool:
        """Return whether each known coefficient is rational."""
        return not any(self.parts[1:])

    def components(self, k: int) -> list[Component]:
        """Return the coefficient of ``t^k`` in the power basis, as FLINT numbers."""
        if k >= self.prec:
            raise IndexError(f"the term t^{k} is not known")
        if k < self.start:
            return [self.base.zero_part[0]] * self.base.degree
        return [p[k - self.start] for p in self.parts]

    def __getitem__(self, k: int) -> Scalar:
        numbers = [number(c) for c in self.components(k)]
        return numbers[0] if self.base.field is QQ else self.base.field(numbers)

    def rational_terms(self, n: int) -> list[Scalar]:
        """Return the first ``n`` coefficients, or residues, of a power series over ``QQ``."""
        if self.start < 0 or not self.is_rational():
            raise ArithmeticError("this is not a power series with rational coefficients")
        if n > self.prec:
            raise IndexError(f"the term t^{n - 1} is not known")
        padded = [0] * self.start + self.parts[0].coeffs() + [0] * n
        if self.base.prime:
            return [ZZ(int(c)) for c in padded[:n]]
        return [number(fmpq(c)) for c in padded[:n]]

    def __iter__(self) -> Iterator[Scalar]:
        return (self[k] for k in range(self.start, self.prec))

    def __add__(self, other: Laurent | Scalar) -> Laurent:
        if type(other) is int:
            other = self.base.constant([other] + [0] * (self.base.degree - 1), self.prec)
        elif not isinstance(other, Laurent):
            other = self.base.series([other], self.prec)
        start = min(self.start, other.start)
        parts = [
            p.left_shift(self.start - start) + q.left_shift(other.start - start)
            for p, q in zip(self.parts, other.parts, strict=True)
        ]
        return Laurent(self.base, parts, start, min(self.prec, other.prec))

    def __neg__(self) -> Laurent:
        return Laurent(self.base, [-p for p in self.parts], self.start, self.prec)

    def __sub__(self, other: Laurent | Scalar) -> Laurent:
        return self + -other

    def __rsub__(self, other: Scalar) -> Laurent:
        return -self + other

    def __mul__(self, other: Laurent | Scalar) -> Laurent:
        if type(other) is int:
            return Laurent(self.base, [p * other for p in self.parts], self.start, self.prec)
        if not isinstance(other, Laurent):
            other = self.base.series([other], max(self.relative_prec, 1))
        size = min(self.relative_prec, other.relative_prec)
        degree = self.base.degree
        product = [self.base.zero_part] * (2 * degree - 1)
        for i, p in enumerate(self.parts):
            for j, q in enumerate(other.parts):
                if p and q:
                    product[i + j] += self.base.product(p, q, size)
        # The minimal polynomial removes the powers of the generator, from the highest down.
        while len(product) > degree:
            top = product.pop()
            for i in range(degree):
                product[len(product) - degree + i] -= top * self.base.modulus[i]
        start = self.start + other.start
        return Laurent(self.base, product, start, start + size)

    __radd__ = __add__
    __rmul__ = __mul__

    def _inverse_of_first_coefficient(self) -> Laurent:
        base = self.base
        first = base.part(self.components(self.start))  # a polynomial in the generator
        common, inverse, _ = first.xgcd(base.modulus)
        if common != base.one_part:  # which can happen modulo a prime that splits
            raise ZeroDivisionError("the first coefficient is not invertible")
        return base.constant([inverse[i] for i in range(base.degree)], 1)

    def __invert__(self) -> Laurent:
        if not self:
            raise ZeroDivisionError("division by a series that is zero as far as it is known")
        unit = self.shift(-self.start)
        if self.base.prime and self.is_rational():  # FLINT has this one
            parts = [self.parts[0].inverse_series_trunc(unit.prec), *self.parts[1:]]
            return Laurent(self.base, parts, -self.start, unit.prec - self.start)
        one = self.base.series([1], unit.prec)
        result = self._inverse_of_first_coefficient()
        # Newton's iteration: each step squares the error unit * result - 1.
        for size in doublings(1, unit.prec):
            result = result.at_precision(size)
            result -= result * (unit * result - one)
        return result.shift(-self.start)

    def __truediv__(self, other: Laurent | Scalar) -> Laurent:
        if not isinstance(other, Laurent):
            return self * (1 / self.base.field(other))
        # The quotient has no more terms than the dividend, so no more of the divisor are inverted.
        useful = other.start + max(self.relative_prec, 1)
        return self * ~other.at_precision(min(other.prec, useful))

    def __pow__(self, n: int) -> Laurent:
        result = self.base.series([1], self.relative_prec)
        for bit in f"{abs(n):b}" if n else "":
            result *= result
            if bit == "1":
                result *= self
        return result if n >= 0 else ~result

    def theta(self) -> Laurent:
        """Apply ``t d/dt``."""
        parts = [p.derivative().left_shift(1) + p * self.start for p in self.parts]
        return Laurent(self.base, parts, self.start, self.prec)

    def integral(self) -> Laurent:
        """
        Invert :meth:`theta`, with no constant term. That of this series must be zero.

        The term in ``t^k`` is divided by ``k``, so a prime must exceed each ``|k|``.
        """
        pole = max(-self.start, 0)
        parts = []
        for part in self.parts:
            p = part.left_shift(self.start + pole)  # the coefficient of t^k is p[k + pole]
            if p[pole]:
                raise ArithmeticError("the integral has a logarithm")
            result = p.right_shift(pole + 1).integral()
            if pole:
                polar = self.base.part([p[k + pole] / k for k in range(-pole, 0)])
                result = polar + result.left_shift(pole)
            parts.append(result)
        return Laurent(self.base, parts, -pole, self.prec)


def small_root(c: Laurent, b: Laurent, a: Laurent) -> Laurent:
    """Return the root of ``c + b w + a w^2`` that is close to ``-c/b``, if ``ac/b^2`` is small."""
    inverse = ~b
    ratio = a * c * inverse * inverse
    if ratio.start < 1:
        raise ArithmeticError("the two roots have the same size")
    # The root is -C c/b, for Catalan's series C = 1 + ratio C^2. The derivative of this equation
    # is a unit in every characteristic, so Newton's iteration doubles the terms.
    catalan = b.base.series([1], 1)
    for size in doublings(1, ratio.prec):
        catalan = catalan.at_precision(size)
        scaled = ratio * catalan
        catalan += (1 + scaled * catalan - catalan) / (1 - scaled * 2)
    return -c * inverse * catalan


def _valuation(p: Part) -> int:
    """Return the valuation of a non-zero polynomial, by bisection: FLINT has no call for it."""
    low = 0
    high = 1
    while not p.truncate(high):
        low = high
        high *= 2
    # From here on, low <= valuation < high.
    while high - low > 1:
        middle = (low + high) // 2
        if p.truncate(middle):
            high = middle
        else:
            low = middle
    return low


def doublings(known: int, prec: int, loss: int = 0) -> list[int]:
    """
    Return the sizes of a Newton iteration from ``known``, where ``m`` gives ``2m - loss``.

    A step must gain something, so ``known`` must exceed ``loss``.
    """
    sizes = []
    while prec > known:
        sizes.append(prec)
        prec = (prec + loss + 1) // 2
    return sizes[::-1]
