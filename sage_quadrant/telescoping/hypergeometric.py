"""
The periods in Gauss's function and its primitives: "The closed form" in docs/odes.md.

``F`` is the period of ``1/v``. One with a residue is a primitive of ``F`` and ``F'``, once it is
multiplied by a square root that makes its residues constant.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq
from flint.utils.flint_exceptions import DomainError

from ..algebra.elimination import Extension
from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, coefficient, coefficients, degree, gen
from ..errors import QuadrantError
from .derivation import Derivation
from .integral import at_infinity
from .periods import Connection, Period, Vector, add_to, first_relation, over_pole


class NestedRadicals(QuadrantError):
    """A residue is not a square root of a rational function of ``t``."""


class Primitive(NamedTuple):
    """
    ``factor/sqrt(square)`` times ``constant`` plus a primitive of ``sqrt(square) (a F + b F')``.

    ``square`` is 1 at ``t = 0``, and the primitive is a Laurent series with no constant term.
    """

    factor: Rat
    square: Rat
    constant: Rat
    a: Rat
    b: Rat


class Hypergeometric(NamedTuple):
    """``rational + a F + b F'`` and the primitives, for ``F = I^(-1/4) 2F1(1/12, 5/12; 1; z)``."""

    rational: Rat
    a: Rat
    b: Rat
    primitives: list[Primitive]
    I: Rat
    z: Rat


def hypergeometric(found: Derivation) -> Hypergeometric:
    """Write a series in ``1``, ``F``, ``F'`` and the periods with constant residues."""
    discriminant = found.integral.discriminant
    connection = Connection(discriminant)
    one = Rat.constant(discriminant.context(), 1)
    F = {Period.of(True, one.num, 0): one}
    slope = connection.derivative(F)
    I, z = _invariants(discriminant)
    _require_gauss_equation(I, z, *_solved([F, slope], connection.derivative(slope), one))

    vector = found.vector
    third = [
        kind for pole in _poles(vector, discriminant) for kind in _third_kind(*pole, connection)
    ]
    basis = [{connection.one: one}, F, slope, *(period for period, _ in third)]
    rational, a, b, *factors = _solved(basis, vector, one)
    primitives: list[Primitive] = []
    for factor, (period, square) in zip(factors, third, strict=True):
        if factor:
            # The derivative of sqrt(square) Y, over sqrt(square).
            derivative = connection.derivative(period)
            add_to(derivative, period, square.derivative("t") / square / 2)
            constant = _constant_term(period, square, connection)
            part = Primitive(factor, square, constant, *_solved([F, slope], derivative, one))
            _merge(primitives, part)
    for part in [p for p in primitives if p.square == 1 and not p.a]:
        if "t" not in part.b.variables():  # then the primitive is b (F - 1)
            primitives.remove(part)
            rational += part.factor * (part.constant - part.b)
            a += part.factor * part.b
    primitives = [p for p in primitives if p.constant or p.a or p.b]
    return Hypergeometric(rational, a, b, primitives, I, z)


def _merge(primitives: list[Primitive], new: Primitive) -> None:
    """Add a primitive to a list, in which one with a proportional factor may take it in."""
    for k, old in enumerate(primitives):
        ratio = new.factor / old.factor
        if old.square == new.square and "t" not in ratio.variables():
            sums = (f + g * ratio for f, g in zip(old[2:], new[2:], strict=True))
            primitives[k] = Primitive(old.factor, old.square, *sums)
            return
    primitives.append(new)


def _solved(basis: list[Vector], vector: Vector, one: Rat) -> list[Rat]:
    """Return the coordinates of a vector."""
    relation = first_relation([*basis, vector], one)
    if relation is None or len(basis) not in relation:
        raise QuadrantError("the periods of this series are not primitives of Gauss's function")
    return [-relation.get(k, one * 0) for k in range(len(basis))]


def _invariants(quartic: Poly) -> tuple[Rat, Rat]:
    """Return the invariant ``I`` of a quartic, and ``1728/j``."""
    d0, d1, d2, d3, d4 = (coefficient(quartic, "x", k) for k in range(5))
    I = 12 * d0 * d4 - 3 * d1 * d3 + d2**2
    J = 72 * d0 * d2 * d4 + 9 * d1 * d2 * d3 - 27 * (d0 * d3**2 + d1**2 * d4) - 2 * d2**3
    return Rat(I), Rat(4 * I**3 - J**2, 4 * I**3)


def _require_gauss_equation(I: Rat, z: Rat, a: Rat, b: Rat) -> None:
    """Check that ``I^(-1/4) G(z)`` has ``F'' = a F + b F'``, if ``G`` solves Gauss's equation."""
    speed = z.derivative("t")
    # The equation of h = G(z(t)) is h'' = p h' + q h.
    p = speed.derivative("t") / speed + speed * (z * fmpq(3, 2) - 1) / (z - z * z)
    q = speed * speed * fmpq(5, 144) / (z - z * z)
    # And h = I^(1/4) F, where that factor has this logarithmic derivative.
    rate = I.derivative("t") / I / 4
    if b != p - rate * 2 or a != q + rate * (p - rate) - rate.derivative("t"):
        raise QuadrantError("the period of the curve does not solve Gauss's equation")


def _poles(vector: Vector, discriminant: Poly) -> list[tuple[bool, Poly]]:
    """Return where the periods have residues. The pole 1 stands for infinity."""
    poles = {(p.is_radical, p.text): p.pole for p in sorted(vector) if p.pole != 1}
    poles.pop((False, "x"), None)  # that is the constant 1
    if degree(discriminant, "x") == 4:
        poles[True, "1"] = discriminant.context().constant(1)
    return [(is_radical, pole) for (is_radical, _), pole in poles.items()]


def _third_kind(
    is_radical: bool, pole: Poly, connection: Connection
) -> Iterator[tuple[Vector, Rat]]:
    """Yield periods that span those of a pole, each with a ``square`` as ``Primitive`` has it."""
    discriminant = connection.radicals[is_radical].square
    ring = pole.context()
    if pole == 1:
        pairs = [(Rat.variable(ring, "x"), Rat(coefficient(discriminant, "x", 4)))]
    else:
        residues = Extension("x", pole)
        at_root = residues.normal_form(Rat(discriminant))
        # The integrand h p'/(p v) has the residue h/v.
        pairs = [
            (
                residues.normal_form(h * pole.derivative("x")),
                residues.normal_form(at_root / (h * h)),
            )
            for h in _multiples_of_root(at_root, pole)
        ]
    for numerator, square in pairs:
        outside, inside = _without_squares(square)
        yield over_pole(is_radical, numerator * outside, pole), inside


def _without_squares(square: Rat) -> tuple[Rat, Rat]:
    """Write a function as a constant times ``outside^2 inside``, where ``inside`` is 1 at 0."""
    outside = Rat(square.num**0, square.den)
    inside = outside**0
    for factor, k in (square.num * square.den).factor()[1]:
        outside *= factor ** (k // 2)
        inside *= factor ** (k % 2)
    at_zero = inside.subs({"t": 0})
    if not at_zero:
        raise NestedRadicals("a residue of this series holds the square root of t")
    return outside, inside / at_zero


def _multiples_of_root(at_root: Rat, pole: Poly) -> list[Rat]:
    """Return a basis of the field of a pole, whose squares are ``at_root`` times functions of t."""
    one = Rat.constant(pole.context(), 1)
    if degree(pole, "x") == 1:
        return [one]
    if degree(pole, "x") == 2 and "x" not in at_root.variables():
        return [one, Rat(pole.derivative("x"))]
    if degree(pole, "x") == 2:
        c, b, a = coefficients(pole, "x")
        r0, r1 = (Rat(r, at_root.den) for r in coefficients(at_root.num, "x"))
        norm = r0 * r0 - r0 * r1 * b / a + r1 * r1 * c / a
        # If N^2 is the norm of d, then (d + N)^2 = d (trace + 2 N).
        try:
            root = Rat((norm.num * norm.den).sqrt(), norm.den)
            return [at_root + root, at_root - root]
        except DomainError:
            pass
    raise NestedRadicals("a residue of this series needs nested radicals")


def _constant_term(period: Vector, square: Rat, connection: Connection) -> Rat:
    """Return the coefficient of ``t^0`` in ``sqrt(square)`` times a period, by its definition."""
    zero = square * 0
    integrand = sum((c * p.integrand for p, c in period.items()), zero)
    ratio = square
    if next(iter(period)).is_radical:  # 1/v is 1/x times the root of a series 1 + O(t)
        x = gen(square.ring, "x")
        integrand /= x
        ratio *= Rat(x * x, connection.radicals[True].square)
    pole = integrand.pole_order("t")
    regular = (integrand * gen(square.ring, "t") ** pole).taylor("t", pole + 1)
    of_ratio = ratio.taylor("t", pole + 1)
    root = of_ratio[:1]
    for n in range(1, pole + 1):
        root.append((of_ratio[n] - sum((root[k] * root[n - k] for k in range(1, n)), zero)) / 2)
    return at_infinity(sum((f * g for f, g in zip(regular, root[::-1], strict=True)), zero), "x")
