"""Write one algebraic series as a rational function of ``t`` and another."""

from __future__ import annotations

import operator
from collections.abc import Iterator

from ..algebra.bridge import from_sage
from ..algebra.fractions import Rat
from ..algebra.function_field import dense, modulo
from ..algebra.guessing import Image, image_of, lift, relation
from ..algebra.polynomials import (
    Poly,
    coefficient,
    degree,
    gen,
    irreducible_factors,
    ring_of,
    substitute,
    total,
    variables,
)
from .expression import Expression, combined, together, without_pole

_SCALE = "_c"  # a symbol that no series has
_TERMS = (100, 200, 400)  # to which a fit is tried
_SPARE_TERMS = 16


def in_terms_of(f: Expression, z: Expression) -> Rat | None:
    """Return ``f`` in ``t``, the symbols and ``T``, which stands for ``z``, or ``None``."""
    f, z = together([f, z])
    of_f = without_pole(f.minimal_polynomial(), f.pole)
    of_z = without_pole(z.minimal_polynomial(), z.pole)
    if degree(of_z, "T") % degree(of_f, "T"):  # the degree of a subfield divides
        return None

    def holds(candidate: Rat) -> bool:
        num = z.like(Rat(candidate.num).subs({"T": z.fraction}))
        den = z.like(Rat(candidate.den).subs({"T": z.fraction}))
        return not den.is_zero and f.like(f.fraction * den.fraction - num.fraction).is_zero

    if degree(of_f, "T") == 1:
        return _root_of_linear(of_f, "T")
    if degree(of_z, "t") == 1:
        return next(filter(holds, _roots_on_a_line(of_f, of_z)), None)
    if set(variables(of_f * of_z)) <= {"T", "t"} and not f.symbols:
        fitted = next(filter(holds, _fits(f, z, of_z)), None)
        if fitted is not None:
            return fitted
        if _degree_with(f, z) > degree(of_z, "T"):
            return None
    return _by_a_primitive_element(f, z, of_z)


def _root_of_linear(p: Poly, name: str) -> Rat:
    return Rat(-coefficient(p, name, 0), coefficient(p, name, 1))


def _roots_on_a_line(of_f: Poly, of_z: Poly) -> Iterator[Rat]:
    """Here ``t`` is a rational function of ``z``. So the field is rational, and FLINT factors."""
    ring = of_f.context()
    # The polynomial of f is written in t, which is free once it is put in terms of z.
    equation = Rat(of_f).subs({"T": gen(ring, "t"), "t": _root_of_linear(of_z, "t")}).num
    for factor in irreducible_factors(equation):
        if degree(factor, "t") == 1:
            yield _root_of_linear(factor, "t")


def _degree_with(f: Expression, z: Expression) -> int:
    """Return the degree of ``z + f``, which is at most that of ``z`` if ``f`` is in its field."""
    return degree(combined(operator.add, z, f).minimal_polynomial(), "T")


def _fits(f: Expression, z: Expression, of_z: Poly) -> Iterator[Rat]:
    """Guess ``f`` as a polynomial in ``z``, or else ``f dP/dT``, which is mostly a smaller one."""
    for prec in _TERMS:
        for factor in (f.ring.constant(1), of_z.derivative("T")):
            scaled = z.like(Rat(factor).subs({"T": z.fraction}) * f.fraction)
            found = _fit(scaled, z, degree(of_z, "T"), prec)
            if found is not None:
                yield found / factor


def _fit(f: Expression, z: Expression, d: int, prec: int) -> Rat | None:
    """Fit to ``f`` a polynomial in ``z`` of a degree below ``d``, over the functions of ``t``."""
    ring = f.ring
    t = gen(ring, "t")
    series = [*(z.like(z.fraction**k) for k in range(d)), f]
    exact = [dense(s.expansion(prec).num) for s in series]

    def image(prime: int) -> Image | None:
        found = relation([modulo(p, prime) for p in exact], prec, _SPARE_TERMS)
        return image_of(found) if found else None

    values = lift(image) or {}
    parts = []
    for k, s in enumerate(series):  # each was multiplied by t^pole to be expanded
        terms = [from_sage(c, ring) * t ** (i + s.pole) for (j, i), c in values.items() if j == k]
        parts.append(total(terms, ring))
    below = parts.pop()
    if not below:
        return None
    return Rat(-total([p * gen(ring, "T") ** k for k, p in enumerate(parts)], ring), below)


def _by_a_primitive_element(f: Expression, z: Expression, of_z: Poly) -> Rat | None:
    """
    Use ``z + c f``, which for a new symbol ``c`` generates the field of both.

    Its polynomial ``m(T, c)`` has the degree of that field. The derivative of ``m(z + c f, c) = 0``
    at ``c = 0`` gives ``f``.
    """
    c = Expression(Rat.variable(ring_of(["T", "t"], [_SCALE]), _SCALE))
    both = combined(operator.add, z, combined(operator.mul, c, f))
    m = without_pole(both.minimal_polynomial(), both.pole)
    if degree(m, "T") > degree(of_z, "T"):
        return None
    at_zero = {_SCALE: both.ring.constant(0)}
    quotient = Rat(
        -substitute(m.derivative(_SCALE), at_zero), substitute(m.derivative("T"), at_zero)
    )
    return quotient.in_ring(f.ring)
