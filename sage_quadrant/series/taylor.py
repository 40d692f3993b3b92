"""Truncated power series in ``x`` or ``y``, with coefficients in a field of series in ``t``."""

from __future__ import annotations

from dataclasses import dataclass

from ..algebra.budget import Budget
from ..algebra.elimination import Extension
from ..algebra.fractions import Rat
from ..algebra.laurent import doublings
from ..algebra.polynomials import Poly, coefficient, coefficients, gen, valuation


@dataclass(frozen=True)
class TaylorRing:
    """
    The power series in the letter ``name`` over ``field``.

    A series is a ``Rat`` in normal form, whose denominator is free of that letter. So it is zero
    exactly when it is false.
    """

    field: Extension
    name: str
    budget: Budget

    def cut(self, f: Rat, prec: int) -> Rat:
        """Return the first ``prec`` terms of a polynomial in the letter, in normal form."""
        return self._reduced(f.num, f.den, prec)

    def _reduced(self, num: Poly, den: Poly, prec: int) -> Rat:
        num = num % gen(num.context(), self.name) ** prec
        self.budget.charge(num)
        return self.field.normal_form(Rat(num, den))

    def product(self, f: Rat, g: Rat, prec: int) -> Rat:
        """Return the first ``prec`` terms of a product."""
        power = gen(f.ring, self.name) ** prec
        num = self.budget.product(f.num % power, g.num % power)
        return self._reduced(num, f.den * g.den, prec)

    def term(self, f: Rat, k: int) -> Rat:
        """Return the coefficient of the ``k``-th power."""
        return Rat(coefficient(f.num, self.name, k), f.den)

    def order(self, f: Rat) -> int:
        """Return the least power in a series that is not zero."""
        return valuation(f.num, self.name)

    def lowered(self, f: Rat, k: int) -> Rat:
        """Divide by the ``k``-th power of the letter, and drop the terms below it."""
        return Rat(f.num // gen(f.ring, self.name) ** k, f.den)

    def value(self, p: Poly, letter: str, series: Rat, prec: int) -> Rat:
        """Put a series for a letter of a polynomial, by Horner's rule."""
        result = Rat.constant(series.ring, 0)
        for c in reversed(coefficients(p, letter)):
            result = self.product(result, series, prec) + self.cut(Rat(c), prec)
        return result

    def inverse(self, unit: Rat, prec: int) -> Rat:
        """Invert a series whose constant term is not zero, by Newton's iteration."""
        result = self.field.normal_form(self.term(unit, 0) ** -1)
        for size in doublings(1, prec):
            error = self.product(unit, result, size) - 1
            result -= self.product(result, error, size)
        return result

    def root(self, equation: Poly, letter: str, first: Rat, prec: int) -> Rat:
        """Return the one root with the constant term ``first``, a simple root at the origin."""
        derivative = equation.derivative(letter)
        root = first
        known = 1
        for size in doublings(1, prec):
            # The value has no term below ``known``, so the slope needs only the rest.
            slope = self.value(derivative, letter, root, size - known)
            value = self.value(equation, letter, root, size)
            root -= self.product(value, self.inverse(slope, size - known), size)
            known = size
        return root

    def quotient(self, f: Rat, g: Rat, prec: int) -> Rat:
        """Divide by a series whose constant term is not zero."""
        return self.product(f, self.inverse(g, prec), prec)

    def expansion(self, f: Rat, prec: int) -> Rat:
        """Expand a rational function whose denominator is not zero at the origin."""
        return self.quotient(Rat(f.num), Rat(f.den), prec)

    def powers(self, unit: Rat, low: int, high: int, prec: int) -> dict[int, Rat]:
        """Return the powers from ``low`` to ``high`` of a series that has an inverse."""
        powers = {0: Rat.constant(unit.ring, 1)}
        for i in range(high):
            powers[i + 1] = self.product(powers[i], unit, prec)
        if low < 0:
            inverse = self.inverse(unit, prec)
            for i in range(0, low, -1):
                powers[i - 1] = self.product(powers[i], inverse, prec)
        return powers
