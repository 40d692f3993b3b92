"""The first terms of an expansion in a local parameter, with series in ``t`` for coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import comb

from .laurent import Laurent, Scalar


def binomial(n: int, k: int) -> int:
    """Return the coefficient of ``e^k`` in ``(1 + e)^n``, for any integer ``n``."""
    return comb(n, k) if n >= 0 else (-1) ** k * comb(k - n - 1, k)


def total(terms: Iterable[Laurent]) -> Laurent:
    """Add some series. There must be one, since 0 would need a precision."""
    first, *rest = terms
    return sum(rest, first)


def polynomial_product(a: Sequence[Laurent], b: Sequence[Laurent], length: int) -> list[Laurent]:
    """Return the first coefficients of the product of two polynomials."""
    return [
        total(a[i] * b[k - i] for i in range(max(k - len(b) + 1, 0), min(k + 1, len(a))))
        for k in range(min(length, len(a) + len(b) - 1))
    ]


@dataclass(frozen=True)
class Jet:
    """
    ``sum(terms[k] e^(order + k))``, and unknown higher terms.

    No coefficient is ever taken to vanish because its known terms do, so the first one may be 0.
    Only ``/`` and ``in_powers_of`` divide, and never by an integer.
    """

    terms: Sequence[Laurent]
    order: int = 0

    @property
    def end(self) -> int:
        """The first exponent whose coefficient is not known."""
        return self.order + len(self.terms)

    def __getitem__(self, k: int) -> Laurent:
        if k >= self.end:
            raise IndexError(f"the coefficient of index {k} is not known")
        return self.terms[k - self.order] if k >= self.order else self.terms[0] * 0

    def shortened(self, length: int) -> Jet:
        """Keep this many terms."""
        return Jet(self.terms[:length], self.order)

    def __add__(self, other: Jet | Laurent | Scalar) -> Jet:
        if not isinstance(other, Jet):
            order = min(self.order, 0)
            terms = [self[k] + other if k == 0 else self[k] for k in range(order, self.end)]
            return Jet(terms, order)
        order = min(self.order, other.order)
        terms = [
            total(f[k] for f in (self, other) if k >= f.order)
            for k in range(order, min(self.end, other.end))
        ]
        return Jet(terms, order)

    def __neg__(self) -> Jet:
        return Jet([-c for c in self.terms], self.order)

    def __sub__(self, other: Jet | Laurent | Scalar) -> Jet:
        return self + -other

    def __mul__(self, other: Jet | Laurent | Scalar) -> Jet:
        if not isinstance(other, Jet):
            return Jet([c * other for c in self.terms], self.order)
        length = min(len(self.terms), len(other.terms))
        return Jet(polynomial_product(self.terms, other.terms, length), self.order + other.order)

    def __truediv__(self, other: Jet) -> Jet:
        inverse = ~other.terms[0]
        terms: list[Laurent] = []
        for k in range(min(len(self.terms), len(other.terms))):
            known = (-other.terms[k - i] * terms[i] for i in range(k))
            terms.append(sum(known, self.terms[k]) * inverse)
        return Jet(terms, self.order - other.order)

    def __invert__(self) -> Jet:
        return self**0 / self

    def __pow__(self, n: int) -> Jet:
        """Return a power with a natural exponent."""
        if n == 0:
            one = self.terms[0] ** 0
            return Jet([one] + [one * 0] * (len(self.terms) - 1))
        result = self
        for bit in f"{n:b}"[1:]:
            result *= result
            if bit == "1":
                result *= self
        return result

    def times_binomial(self, n: int) -> Jet:
        """Multiply by ``(1 + e)^n``."""
        terms = [
            total(self.terms[i] * binomial(n, k - i) for i in range(k + 1))
            for k in range(len(self.terms))
        ]
        return Jet(terms, self.order)

    def divided_derivative(self, k: int) -> Jet:
        """Return the ``k``-th derivative over ``k!``, which exists in every characteristic."""
        terms = [c * binomial(n, k) for n, c in enumerate(self.terms, self.order)]
        # A jet without a pole has a derivative without one.
        dropped = max(k - self.order, 0) if self.order >= 0 else 0
        return Jet(terms[dropped:], self.order - k + dropped)

    def in_powers_of(self, parameter: Jet) -> Jet:
        """Return the jet of ``f``, if this one is ``f(parameter)`` for a power series ``f``."""
        step = parameter.order
        terms = [self[0]]
        rest = self
        power = parameter
        for k in range(step, self.end, step):
            terms.append(rest[k] / power[k])
            rest -= power * terms[-1]
            power = power.shortened(max(self.end - k - step, 1)) * parameter
        return Jet(terms)
