"""An equation with one catalytic variable, in the form that the solver takes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import factorial
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from ..algebra.fractions import Rat
from ..algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    common_multiple,
    gen,
    split,
    substitute,
    total,
)
from .notation import Meaning, Names


@dataclass(frozen=True)
class Problem:
    """
    The equation ``E(G, A, t, u) = 0``, where the series sought is ``F = head + modulus * G``.

    ``meanings`` gives each ``A`` as the (point, order) of a derivative of ``F``, and ``head`` is
    the polynomial in ``u`` with these derivatives. So no condition ties ``G`` to the ``A``.
    ``terms`` are the first coefficients of ``F`` in ``t``. ``pol`` is the equation in ``F``, once
    it is multiplied by ``divisor``.

    ``function`` and ``variable`` are the letters of ``F`` and ``u`` in the ring. They are the
    ``written`` ones, unless the solver needs those.
    """

    function: str
    variable: str
    pol: Poly
    meanings: dict[str, Meaning]
    terms: list[Rat]
    written: Names
    fixed_point: tuple[str, Any] | None = field(default=None, compare=False)
    divisor: Poly = field(default=None, compare=False)

    @property
    def ring(self) -> Ring:
        """The flat ring, whose parameters are those of the equation."""
        return self.pol.context()

    @property
    def points(self) -> list[Any]:
        """The values of ``u`` where the coefficients of ``F`` must have no pole."""
        if self.fixed_point is not None:
            return [self.fixed_point[1]]
        return sorted({point for point, _ in self.meanings.values()}) or [fmpq(0)]

    @cached_property
    def F(self) -> Poly:
        """The series in terms of ``G`` and the ``A``."""
        return interpolated(self.ring, self.variable, self.meanings)

    @cached_property
    def E(self) -> Poly:
        """The equation in ``G``, without the factors that are polynomials in ``t`` and ``u``."""
        E = substitute(self.pol, {self.function: self.F})
        common = self.ring.constant(0)
        for part in split(E, ("G", *self.meanings)).values():
            common = common.gcd(part)
        return E / common

    @cached_property
    def discriminant(self) -> Poly:
        """The discriminant of ``E`` in ``G``."""
        return self.E.discriminant("G")

    def label(self, name: str, series: str | None = None) -> str:
        """Return what an unknown stands for, such as ``F_u(1)``."""
        point, order = self.meanings[name]
        subscript = "_" + self.variable * order if order else ""
        return f"{series or self.written.series}{subscript}({point})"

    @property
    def renaming(self) -> str:
        """Say which variables of the results are not called as in the text, if any."""
        pairs = [("t", self.written.size), (self.variable, self.written.variable)]
        return " and ".join(f"{new} stands for {old}" for new, old in pairs if new != old)


def interpolated(ring: Ring, variable: str, meanings: Mapping[str, Meaning]) -> Poly:
    """Return Hermite's interpolant of the unknowns, plus ``G`` times the product of the nodes."""
    u = gen(ring, variable)
    size = len(meanings)
    F = gen(ring, "G")
    entries = []
    for point, order in meanings.values():
        F *= u - point
        for k in range(size):
            power = fmpq_poly([0] * (k - order) + [1]) if k >= order else fmpq_poly(0)
            entries.append(power(point) * (factorial(k) // factorial(max(k - order, 0))))
    inverse = fmpq_mat(size, size, entries).inv()
    for j, name in enumerate(meanings):
        F += gen(ring, name) * sum(u**k * inverse[k, j] for k in range(size))
    return F


def decomposed(F: Rat, variable: str, meanings: Mapping[str, Meaning]) -> dict[str, Rat]:
    """Return the ``A`` and the ``G`` of a function that has no pole at their points."""
    values = {}
    for name, (point, order) in meanings.items():
        derivative = F
        for _ in range(order):
            derivative = derivative.derivative(variable)
        values[name] = derivative.subs({variable: point})
    head, modulus = coefficients(interpolated(F.ring, variable, meanings), "G")
    values["G"] = (F - Rat(head).subs(values)) / modulus
    return values


def summed(terms: list[Rat], ring: Ring) -> Rat:
    """Return the polynomial in ``t`` that has these coefficients."""
    t = gen(ring, "t")
    below = common_multiple([ring.constant(1), *(term.den for term in terms)])
    above = [term.num * (below / term.den) * t**k for k, term in enumerate(terms)]
    return Rat(total(above, ring), below)


def cleared(p: Poly, name: str, below: Poly) -> Poly:
    """Return ``p`` at ``name / below``, times the power of ``below`` that is its degree."""
    if below == 1:
        return p
    parts = coefficients(p, name)
    z = gen(p.context(), name)
    terms = [c * z**j * below ** (len(parts) - 1 - j) for j, c in enumerate(parts)]
    return total(terms, p.context())
