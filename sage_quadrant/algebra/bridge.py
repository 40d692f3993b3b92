"""The one bridge from python-flint to Sage."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flint import fmpq
from sage.all import QQ, ZZ, Hom, PolynomialRing, PowerSeriesRing, Sets, lcm
from sage.categories.morphism import SetMorphism
from sage.rings.fraction_field import FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement, FractionFieldElement_1poly_field
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic

from .fractions import Rat
from .polynomials import (
    Poly,
    Ring,
    coefficients,
    gen,
    irreducible_factors,
    parameters_of,
    ring_of,
    split,
    total,
    variables,
)


def polynomial_ring(names: Sequence[str]) -> Any:
    """Return Sage's ``QQ[names]``, which is ``QQ`` if there are none."""
    return PolynomialRing(QQ, list(names)) if names else QQ


def ground_field(ring: Ring, *extra: str) -> Any:
    """Return ``QQ(t, extra, parameters)``."""
    return polynomial_ring(("t", *extra, *parameters_of(ring))).fraction_field()


def to_sage(p: Poly, target: Any) -> Any:
    """
    Return ``p`` in ``target``, matching variables by name.

    The target is ``QQ``, or is built from it by polynomial rings and fraction fields.
    """
    if target is QQ:
        if not p.is_constant():
            raise ValueError(f"{p} is not a number")
        return number(p.leading_coefficient()) if p else QQ(0)
    if target.is_field():
        return target(to_sage(p, target.ring()))
    names, base = target.variable_names(), target.base_ring()
    if base is QQ and set(variables(p)) <= set(names):
        index = [p.context().variable_to_index(name) for name in names]
        terms = {tuple(int(e[i]) for i in index): number(c) for e, c in p.terms()}
    else:
        terms = {e: to_sage(c, base) for e, c in split(p, names).items()}
    return target(terms if len(names) > 1 else {e[0]: c for e, c in terms.items()})


def number(c: Any) -> Any:
    """Return a FLINT rational as a Sage one."""
    return ZZ(int(c.p)) / ZZ(int(c.q))


def to_fmpq(q: Any) -> Any:
    """Return a Sage rational in python-flint."""
    return fmpq(int(q.numerator()), int(q.denominator()))


def from_sage(p: Any, ring: Ring) -> Poly:
    """Return a rational number, or a Sage polynomial over ``QQ`` or over such polynomials."""
    if p.parent() in (ZZ, QQ):
        return ring.constant(to_fmpq(p))
    if p.parent().is_field():
        return from_sage(p.numerator(), ring) / from_sage(p.denominator(), ring)
    names, terms = p.parent().variable_names(), []
    for exponents, c in p.dict().items():
        term = from_sage(c, ring)
        for name, k in zip(
            names, exponents if hasattr(exponents, "__len__") else [exponents], strict=True
        ):
            term *= gen(ring, name) ** int(k) if k else 1
        terms.append(term)
    return total(terms, ring)


def fraction_from_sage(value: Any, ring: Ring) -> Rat:
    """Return an element of a tower of polynomial rings and fraction fields, by its names."""
    parent = value.parent()
    if parent in (ZZ, QQ):
        return Rat(from_sage(value, ring))
    if isinstance(parent, FractionField_generic):
        return fraction_from_sage(value.numerator(), ring) / fraction_from_sage(
            value.denominator(), ring
        )
    if parent.base_ring() in (ZZ, QQ) and not isinstance(parent, LaurentPolynomialRing_generic):
        return Rat(from_sage(value, ring))
    result = Rat.constant(ring, 0)
    for exponents, c in value.dict().items():
        term = fraction_from_sage(c, ring)
        powers = exponents if hasattr(exponents, "__len__") else [exponents]
        for name, k in zip(parent.variable_names(), powers, strict=True):
            term *= Rat.variable(ring, name) ** int(k)
        result += term
    return result


class _OneVariable(FractionFieldElement_1poly_field):
    """
    A rational function of one variable over ``QQ`` or ``QQ(t, ...)``, which prints as one fraction.

    Sage makes the denominator monic, and so would print ``-1/(t*y + t)`` as ``-1/t/(y + 1)``.
    """

    def reduce(self) -> None:
        # Sage's own method would call itself without end in a subclass.
        FractionFieldElement.reduce(self)
        num = self.numerator()
        den = self.denominator()
        super().__init__(self.parent(), num, den, coerce=False, reduce=False)  # makes it monic

    def _cleared(self) -> Any:
        num = self.numerator()
        den = self.denominator()
        scale = lcm(c.denominator() for c in [*num, *den])
        if scale.parent() is not ZZ:  # a polynomial, which may leave fractions in the coefficients
            polynomials = [scale.parent()(c * scale) for c in [*num, *den]]
            scale *= lcm(a.denominator() for p in polynomials for a in p.coefficients())
        return FractionFieldElement(self.parent(), num * scale, den * scale, False, False)

    def _repr_(self) -> str:
        return repr(self._cleared())

    def _latex_(self) -> str:
        return str(self._cleared()._latex_())


def quotient(num: Any, den: Any) -> Any:
    """Return a fraction of coprime Sage polynomials, which prints with integer coefficients."""
    field = num.parent().fraction_field()
    if isinstance(field.one(), FractionFieldElement_1poly_field):
        return _OneVariable(field, num, den, coerce=False, reduce=False)
    return FractionFieldElement(field, num, den, coerce=False, reduce=False)


def normalized(f: Any) -> Any:
    """Return a Sage fraction over ``QQ``, without a sign or factor that is in both parts."""
    ring = ring_of(f.parent().variable_names())
    exact = Rat(from_sage(f.numerator(), ring), from_sage(f.denominator(), ring))
    return fraction_to_sage(exact, f.parent())


def rational_functions(parameters: Sequence[str]) -> Any:
    """Return ``QQ(x, y, t, parameters)``, taught to take the functions over ``QQ(t, ...)``."""
    key = tuple(parameters)
    if key not in _FIELDS:
        field = polynomial_ring(("x", "y", "t", *key)).fraction_field()
        ring = ring_of("xyt", key)
        ground = ground_field(ring)
        sources = [ground["x"], ground["y"], ground["x", "y"]]
        sources += [source.fraction_field() for source in sources]

        def convert(f: Any) -> Any:
            return fraction_to_sage(fraction_from_sage(f, ring), field)

        # Sage's own conversion goes through text, and fails on some of these.
        for source in sources:
            with suppress(AssertionError):  # it refuses a second one, if its own was tried before
                field.register_conversion(SetMorphism(Hom(source, field, Sets()), convert))
        _FIELDS[key] = field
    return _FIELDS[key]


# Sage forgets a ring that nothing holds, and its conversions with it.
_FIELDS: dict[tuple[str, ...], Any] = {}


def fraction_to_sage(f: Rat, target: Any) -> Any:
    """Return ``f`` in the fraction field of ``target``, with integer coefficients in both parts."""
    if target.is_field():
        return fraction_to_sage(f, target.ring()) if target is not QQ else to_sage(f.num, QQ)
    num, den = f.integral_parts() if f.den != 1 else (f.num, f.den)
    return quotient(to_sage(num, target), to_sage(den, target))


def function_of(f: Rat, name: str) -> Any:
    """Return ``f`` as a rational function of one variable over ``QQ(t, parameters)``."""
    return fraction_to_sage(f, ground_field(f.ring)[name])


def series_to_sage(p: Poly, prec: int, names: Sequence[str]) -> Any:
    """Return ``p + O(t^prec)``, with coefficients in ``QQ[names, parameters]``."""
    base = polynomial_ring((*names, *parameters_of(p.context())))
    terms = [to_sage(c, base) for c in coefficients(p, "t")[:prec]]
    return PowerSeriesRing(base, "t")(terms, prec)


def unused_name(name: str, field: Any) -> str:
    """Return ``name`` for a new generator, with underscores if a variable of the field has it."""
    taken = set()
    while field is not QQ and field is not field.base_ring():
        taken |= set(field.variable_names())
        field = field.base_ring()
    while name in taken:
        name += "_"
    return name


def distinct_factors(p: Any) -> list[Any]:
    """Return the irreducible factors of a polynomial in one variable over a field."""
    field = p.base_ring()
    if not isinstance(field, FractionField_generic) or "lambda" not in field.variable_names():
        return [q for q, _ in p.factor()]
    # Sage would pass these through text, where lambda is a keyword.
    name = p.variable_name()
    ring = ring_of([name, *field.variable_names()])
    factors = irreducible_factors(from_sage(p * p.denominator(), ring))
    return [to_sage(f, p.parent()).monic() for f in factors if name in variables(f)]


def distinct_roots(p: Any) -> list[Any]:
    """Return the roots of such a polynomial in its own field."""
    return [-q[0] / q[1] for q in distinct_factors(p) if q.degree() == 1] if p.degree() > 0 else []
