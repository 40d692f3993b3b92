"""Fast exact arithmetic in ``QQ(t)[Z]/(modulus)``, on dense polynomials in ``t``."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import fmpq_poly, nmod_poly

from .polynomials import Poly, coefficients, degree

Dense: TypeAlias = Any  # flint.fmpq_poly


def dense(p: Poly) -> Dense:
    """Return a flat polynomial in ``t`` alone as a dense one."""
    index = p.context().variable_to_index("t")
    numbers = [0] * (degree(p, "t") + 1)
    for exponents, c in p.terms():
        numbers[exponents[index]] = c
    return fmpq_poly(numbers)


def modulo(p: Dense, modulus: int) -> Any:
    """Reduce a dense polynomial modulo a word that is prime to its denominator."""
    return nmod_poly(p.numer(), modulus) * pow(int(p.denom()), -1, modulus)


@dataclass(frozen=True)
class AlgebraicFunction:
    """The sum of ``parts[j] * generator^j``, over ``den``."""

    field: DenseFunctionField
    parts: Sequence[Dense]
    den: Dense

    def __bool__(self) -> bool:
        return any(self.parts)

    def partial_derivatives(self) -> tuple[AlgebraicFunction, AlgebraicFunction]:
        """Return the derivatives of this representative in ``t`` and in the generator."""
        den, reduced = self.den, self.field.reduced
        by_t = [p.derivative() * den - p * den.derivative() for p in self.parts]
        return reduced(by_t, den * den), reduced([p * j for j, p in enumerate(self.parts)][1:], den)

    def __add__(self, other: AlgebraicFunction) -> AlgebraicFunction:
        common = self.den.gcd(other.den)
        a, b = other.den // common, self.den // common
        parts = [p * a + q * b for p, q in zip(self.parts, other.parts, strict=True)]
        return AlgebraicFunction(self.field, parts, self.den * a)

    def __sub__(self, other: AlgebraicFunction) -> AlgebraicFunction:
        return self + other * -1

    def __mul__(self, other: AlgebraicFunction | int) -> AlgebraicFunction:
        if not isinstance(other, AlgebraicFunction):
            return AlgebraicFunction(self.field, [p * other for p in self.parts], self.den)
        product = [fmpq_poly(0)] * (2 * len(self.parts) - 1)
        for i, p in enumerate(self.parts):
            for j, q in enumerate(other.parts):
                if p and q:
                    product[i + j] += p * q
        return self.field.reduced(product, self.den * other.den)


class DenseFunctionField:
    """
    The algebra of a polynomial in ``name`` and ``t``.

    Exact checks of large guesses run here. Dense polynomials over one common denominator spare
    them the multivariate gcds of ``Rat``, and the gcd for each coefficient of Sage's fields.
    """

    def __init__(self, modulus: Poly, name: str) -> None:
        self._name, self._modulus = name, [dense(c) for c in coefficients(modulus, name)]

    def reduced(self, parts: list[Dense], den: Dense) -> AlgebraicFunction:
        """Return ``sum(parts[j] * generator^j) / den`` in lowest terms."""
        *lower, lead = self._modulus
        d = len(lower)
        parts = parts + [fmpq_poly(0)] * (d - len(parts))
        while len(parts) > d:
            if top := parts.pop():
                scale = lead // lead.gcd(top)
                parts, den, top = [p * scale for p in parts], den * scale, top * scale // lead
                for j, c in enumerate(lower, len(parts) - d):
                    parts[j] -= top * c
        common = den.gcd(sum((p * (j + 1) for j, p in enumerate(parts)), den * 0))
        quotients = [divmod(p, common) for p in parts]
        if any(rest for _, rest in quotients):
            for p in parts:
                common = common.gcd(p)
            quotients = [divmod(p, common) for p in parts]
        unit = den.leading_coefficient()
        return AlgebraicFunction(self, [q / unit for q, _ in quotients], den // common / unit)

    def __call__(self, p: Poly, point: Mapping[str, AlgebraicFunction] = {}) -> AlgebraicFunction:
        """Return a polynomial in ``t`` and the generator, or in the elements of ``point`` too."""
        name = next((name for name in point if degree(p, name) > 0), None)
        if name is None:
            return self.reduced([dense(c) for c in coefficients(p, self._name)], fmpq_poly(1))
        result, rest = self(p * 0), {n: x for n, x in point.items() if n != name}
        for c in reversed(coefficients(p, name)):
            result = result * point[name] + self(c, rest)
        return result

    def inverse(self, p: Poly) -> AlgebraicFunction:
        """Return ``1/p`` by Bareiss' elimination. Raise ``ZeroDivisionError`` if there is none."""
        d, column, columns = len(self._modulus) - 1, self(p), []
        for _ in range(d):
            columns.append(column)
            column = self.reduced([fmpq_poly(0), *column.parts], column.den)
        rows = [[*(c.parts[i] for c in columns), fmpq_poly(int(i == 0))] for i in range(d)]
        previous = fmpq_poly(1)
        for k in range(d):
            if not (usable := [i for i in range(k, d) if rows[i][k]]):
                raise ZeroDivisionError("the element is a zero divisor")
            best = min(usable, key=lambda i: rows[i][k].degree())
            rows[k], rows[best] = rows[best], rows[k]
            for row in rows[k + 1 :]:
                for j in range(k + 1, d + 1):
                    row[j] = (row[j] * rows[k][k] - row[k] * rows[k][j]) // previous
            previous = rows[k][k]
        solution = [previous] * d
        for k in reversed(range(d)):
            known = sum((rows[k][j] * solution[j] for j in range(k + 1, d)), previous * 0)
            solution[k] = (rows[k][d] * previous - known) // rows[k][k]
        return self.reduced([s * c.den for s, c in zip(solution, columns, strict=True)], previous)
