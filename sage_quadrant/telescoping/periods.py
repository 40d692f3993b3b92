"""
The periods ``[1/x] x^j/(p v)`` and ``[1/x] x^j/p``, and Hermite's reduction to them.

The coefficient of ``1/x`` kills derivatives in ``x``. So every integrand gives a combination of
finitely many periods, over the rational functions of ``t``.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from flint import fmpq

from ..algebra.elimination import Extension
from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, coefficient, coefficients, degree, gen, integral


@dataclass(frozen=True, order=True)
class Period:
    """The integrand ``x^power/pole``, over ``v`` if it ``is_radical``."""

    is_radical: bool
    text: str  # of the pole, as FLINT's polynomials have no hash
    power: int
    pole: Poly = field(compare=False)

    @classmethod
    def of(cls, is_radical: bool, pole: Poly, power: int) -> Period:
        """Return the period with this pole, which is 1 or is irreducible."""
        return cls(is_radical, str(pole), power, pole)

    @property
    def integrand(self) -> Rat:
        """The integrand, without ``v``."""
        return Rat(gen(self.pole.context(), "x") ** self.power, self.pole)


Vector: TypeAlias = dict[Period, Rat]  # a combination of periods, without zero coefficients


class Reduction(NamedTuple):
    """An integrand is the derivative of ``certificate * v``, plus the integrands of ``vector``."""

    vector: Vector
    certificate: Rat


def add_to(vector: dict, other: Mapping, factor: Rat | int = 1) -> None:
    """Add a multiple of a sparse vector to another."""
    for key, c in other.items():
        term = c * factor
        vector[key] = vector[key] + term if key in vector else term
        if not vector[key]:
            del vector[key]


def over_pole(is_radical: bool, numerator: Rat, pole: Poly) -> Vector:
    """Return the period of ``numerator/pole``, for a polynomial in ``x`` of low enough degree."""
    return {
        Period.of(is_radical, pole, j): Rat(c, numerator.den)
        for j, c in enumerate(coefficients(numerator.num, "x"))
        if c
    }


class Radical:
    """The square root ``v`` of a squarefree ``square``, which may be 1."""

    def __init__(self, square: Poly) -> None:
        self.square = square
        self.is_radical = square != 1
        self._half_slope = square.derivative("x") / 2
        self._growth = Rat(square.derivative("t"), 2 * square)

    def exact(self, g: Rat) -> Rat:
        """Return ``v`` times the derivative of ``g v`` in ``x``."""
        return g.derivative("x") * self.square + g * self._half_slope

    def in_t(self, f: Rat) -> Rat:
        """Return ``v`` times the derivative of ``f/v`` in ``t``."""
        return f.derivative("t") - f * self._growth

    def certifies(self, f: Rat, reduction: Reduction) -> bool:
        """Return whether this is a reduction of ``f/v``."""
        rest = f - self.exact(reduction.certificate)
        for period, c in reduction.vector.items():
            if period.is_radical != self.is_radical or "x" in c.variables():
                return False
            rest -= c * period.integrand
        return not rest

    def reduce(self, f: Rat) -> Reduction:
        """Lower each pole of ``f/v`` by subtracting derivatives, and then that at infinity."""
        vector: Vector = {}
        certificate = Rat.constant(f.ring, 0)
        for factor, order in f.den.factor()[1]:
            pole = integral(factor)
            if degree(pole, "x") == 0:
                continue
            residues = Extension("x", pole)
            is_branch = not self.square % pole
            # The derivative of g v/p^m has the leading term of this times g, times a number.
            leading = pole.derivative("x") * (self.square / pole if is_branch else self.square)
            for k in range(order, 0 if is_branch else 1, -1):
                g = residues.normal_form(f * pole**k / leading)
                g /= pole**k * fmpq(1 - 2 * k, 2) if is_branch else pole ** (k - 1) * (1 - k)
                f -= self.exact(g)
                certificate += g
            if not is_branch:  # then a simple pole is left
                numerator = residues.normal_form(f * pole)
                f -= numerator / pole
                vector |= over_pole(self.is_radical, numerator, pole)
        x = Rat.variable(f.ring, "x")
        least = degree(self.square, "x") - 1  # the degree of exact(1)
        while f and degree(f.num, "x") >= least:
            g = x ** (degree(f.num, "x") - least)
            g *= _lead(f) / _lead(self.exact(g))
            f -= self.exact(g)
            certificate += g
        return Reduction(vector | over_pole(self.is_radical, f, f.ring.constant(1)), certificate)


def _lead(f: Rat) -> Rat:
    return Rat(coefficient(f.num, "x", degree(f.num, "x")), f.den)


class Connection:
    """The derivative in ``t`` of each period. Those that ``rows`` lacks are reduced on demand."""

    def __init__(self, discriminant: Poly, rows: Mapping[Period, Reduction] | None = None) -> None:
        ring = discriminant.context()
        self.radicals = {False: Radical(ring.constant(1)), True: Radical(discriminant)}
        self.rows = dict(rows or {})
        self.one = Period.of(False, gen(ring, "x"), 0)  # the coefficient of 1/x in 1/x
        self._is_closed = rows is not None

    def evaluated(self, vector: Vector) -> Vector:
        """Replace the periods that are rational functions of ``t`` by multiples of ``one``."""
        result: Vector = {}
        for period, c in vector.items():
            pole = period.pole
            # These many roots of the pole stay finite at t = 0, and 1/x sums their residues.
            inside = degree(pole % gen(pole.context(), "t"), "x")
            if period.is_radical or 0 < inside < degree(pole, "x"):
                add_to(result, {period: c})
            elif inside == degree(pole, "x") == period.power + 1:
                add_to(result, {self.one: c / _lead(Rat(pole))})
        return result

    def row(self, period: Period) -> Reduction:
        """Return the reduction of the derivative of a period. A given table is not extended."""
        if period not in self.rows and not self._is_closed:
            radical = self.radicals[period.is_radical]
            self.rows[period] = radical.reduce(radical.in_t(period.integrand))
        return self.rows[period]

    def derivative(self, vector: Vector) -> Vector:
        """Return the derivative of a combination of periods."""
        result: Vector = {}
        for period, c in vector.items():
            add_to(result, {period: c.derivative("t")})
            add_to(result, self.evaluated(self.row(period).vector), c)
        return result

    def derivatives(self, vector: Vector) -> Iterator[Vector]:
        """Yield a combination, and each of its derivatives."""
        while True:
            yield vector
            vector = self.derivative(vector)


def first_relation(vectors: Iterable[Vector], one: Rat) -> dict[int, Rat] | None:
    """Return the coefficients of the first linear dependence, of which the last is ``one``."""
    echelon: list[tuple[Period, Vector, dict[int, Rat]]] = []
    for k, given in enumerate(vectors):
        vector = dict(given)
        relation = {k: one}
        for pivot, earlier, its_relation in echelon:
            if pivot in vector:
                factor = -vector[pivot] / earlier[pivot]
                add_to(vector, earlier, factor)
                add_to(relation, its_relation, factor)
        if not vector:
            return relation
        pivot = min(vector, key=lambda period: len(vector[period].num) + len(vector[period].den))
        echelon.append((pivot, vector, relation))
    return None
