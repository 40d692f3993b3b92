"""Rational functions over a flat ring, always in lowest terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from .polynomials import Poly, Ring, coefficients, coprime, degree, gen, valuation, variables


class Rat:
    """
    A quotient ``num/den`` of coprime flat polynomials, with ``den`` monic.

    python-flint has no multivariate fractions, and Sage's are slower and not always in lowest
    terms. So every method computes with these, and only a result becomes one of Sage's.
    """

    __slots__ = ("den", "num")

    def __init__(self, num: Poly, den: Poly = None) -> None:
        if den is None:
            self.num, self.den = num, num.context().constant(1)
            return
        if not den:
            raise ZeroDivisionError("division of a rational function by zero")
        common = num.gcd(den) * den.leading_coefficient()
        self.num, self.den = num / common, den / common

    @classmethod
    def variable(cls, ring: Ring, name: str) -> Rat:
        """Return the variable called ``name``."""
        return cls(gen(ring, name))

    @classmethod
    def constant(cls, ring: Ring, value: int) -> Rat:
        """Return a number."""
        return cls(ring.constant(value))

    @property
    def ring(self) -> Ring:
        """The flat ring of the numerator and denominator."""
        return self.num.context()

    def in_ring(self, ring: Ring) -> Rat:
        """Return the same function in another ring, which has each letter that occurs."""
        return Rat(self.num.project_to_context(ring), self.den.project_to_context(ring))

    def _lift(self, other: Any) -> Rat:
        return other if isinstance(other, Rat) else Rat(self.ring.constant(0) + other)

    def __add__(self, other: Any) -> Rat:
        other = self._lift(other)
        common = self.den.gcd(other.den)
        left, right = self.den / common, other.den / common
        return Rat(self.num * right + other.num * left, left * other.den)

    __radd__ = __add__

    def __neg__(self) -> Rat:
        return self * -1

    def __sub__(self, other: Any) -> Rat:
        return self + -other

    def __mul__(self, other: Any) -> Rat:
        other = self._lift(other)
        return Rat(self.num * other.num, self.den * other.den)

    def __truediv__(self, other: Any) -> Rat:
        other = self._lift(other)
        return Rat(self.num * other.den, self.den * other.num)

    def __pow__(self, n: int) -> Rat:
        return Rat(self.num**n, self.den**n) if n >= 0 else Rat(self.den**-n, self.num**-n)

    def __bool__(self) -> bool:
        return bool(self.num)

    def __eq__(self, other: object) -> bool:
        other = self._lift(other)
        return bool(self.num == other.num and self.den == other.den)

    def __repr__(self) -> str:
        return f"({self.num})/({self.den})"

    def integral_parts(self) -> tuple[Poly, Poly]:
        """Return a numerator and a denominator with coprime integer coefficients."""
        num, den = coprime([self.num, self.den])
        return num, den

    def variables(self) -> set[str]:
        """Return the names of the variables that occur."""
        return {*variables(self.num), *variables(self.den)}

    def degree(self, name: str) -> int:
        """Return the number of poles in one variable, infinity included."""
        return max(degree(self.num, name), degree(self.den, name))

    def derivative(self, name: str) -> Rat:
        """Return the partial derivative."""
        n, d = self.num, self.den
        return Rat(n.derivative(name) * d - n * d.derivative(name), d * d)

    def subs(self, values: Mapping[str, Any]) -> Rat:
        """Replace variables by rational functions, all at once."""
        pairs = [(name, self._lift(value)) for name, value in values.items()]
        bounded = [(name, value, self.degree(name)) for name, value in pairs]
        return Rat(_homogenized(self.num, bounded), _homogenized(self.den, bounded))

    def pole_order(self, name: str) -> int:
        """Return the order of the pole at ``name = 0``, or 0 if there is none."""
        return valuation(self.den, name)

    def taylor(self, name: str, prec: int) -> list[Rat]:
        """Return the first ``prec`` Taylor coefficients at ``name = 0``."""
        padding = [self.ring.constant(0)] * prec
        num = coefficients(self.num, name) + padding
        den = coefficients(self.den, name) + padding
        result: list[Rat] = []
        for n in range(prec):
            known = sum(result[n - i] * den[i] for i in range(1, n + 1) if den[i])
            result.append((Rat(num[n]) - known) / den[0])
        return result


def _homogenized(p: Poly, values: Sequence[tuple[str, Rat, int]]) -> Poly:
    """Substitute, and multiply by each value's denominator to the power given with it."""
    if not values or not p:
        return p
    (name, value, bound), rest = values[0], values[1:]
    parts = coefficients(p, name)
    result, power = p * 0, value.den ** (bound + 1 - len(parts))
    for c in reversed(parts):
        result = result * value.num + _homogenized(c, rest) * power
        power *= value.den
    return result


def polynomial_in(z: Rat, coeffs: Sequence[Rat]) -> Rat:
    """Return the sum of ``coeffs[i] * z^i``."""
    result = z * 0
    for c in reversed(coeffs):
        result = result * z + c
    return result
