"""Read rational functions, polynomials in ``T`` and first terms as expressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.all import QQ, ZZ, Infinity
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..algebra.bridge import fraction_from_sage
from ..algebra.parsing import as_text, names_in, parse, plain_text
from ..algebra.polynomials import Ring
from ..errors import QuadrantError
from .expression import Expression, ring_for


def variables_of(parent: Any) -> set[str] | None:
    """Return the names of a ring of rational functions over ``QQ``, and ``None`` for any other."""
    if parent in (ZZ, QQ, int):
        return set()
    if isinstance(parent, FractionField_generic):
        return variables_of(parent.ring())
    if not isinstance(parent, Parent):
        return None
    is_polynomial = isinstance(parent, MPolynomialRing_base | LaurentPolynomialRing_generic)
    if not is_polynomial and not issubclass(getattr(parent, "Element", object), Polynomial):
        return None
    below = variables_of(parent.base_ring())
    return None if below is None else below | set(parent.variable_names())


def read_rational(value: Any) -> Expression:
    """Read a number, a text or a Sage rational function. It may hold the unknown ``T``."""
    names = variables_of(value.parent()) if isinstance(value, Element) else None
    if names is not None:  # as text it could be too long
        fraction = fraction_from_sage(value, _ring(names))
    else:
        text = plain_text(as_text(value))
        names = names_in(text)
        left, equals, right = text.replace("==", "=").partition("=")
        fraction = parse(left, _ring(names), names)
        if equals:
            if "T" not in names:
                raise QuadrantError(f"the equation {text[:80]!r} must hold the unknown T")
            fraction -= parse(right, fraction.ring, names)
    return Expression(fraction.in_ring(_ring(fraction.variables())))


def _ring(names: set[str]) -> Ring:
    for name in names:
        if name.startswith("_") or not name.isascii():
            raise QuadrantError(f"{name} cannot name a symbol")
    return ring_for((), names - {"T", "t"})


def read_series(value: Any) -> Expression:
    """Read a rational function of ``t`` and symbols."""
    expression = read_rational(value)
    if "T" in expression.fraction.variables():
        raise QuadrantError("T is the unknown of a minimal polynomial, and cannot be a symbol")
    return expression


def read_terms(terms: Any) -> tuple[int, list[Expression]]:
    """Return the first power of ``t`` and the coefficients from there on."""
    start = 0
    if hasattr(terms, "prec") and hasattr(terms, "exponents"):  # a power or Laurent series
        if terms.parent().variable_name() != "t":
            raise QuadrantError(f"the first terms must be a series in t, not {terms}")
        start = min([0, *map(int, terms.exponents())])
        end = max([0, *terms.exponents()]) + 1 if terms.prec() is Infinity else terms.prec()
        terms = [terms[k] for k in range(start, end)]
    elif isinstance(terms, str) or not isinstance(terms, Sequence):
        raise QuadrantError(
            f"give the first terms as a list of coefficients, or as a series with its O(t^n), not "
            f"{terms!r:.80}"
        )
    coefficients = [read_series(term) for term in terms]
    if any("t" in c.fraction.variables() for c in coefficients):
        raise QuadrantError("the first terms are coefficients, so none can hold t")
    return start, coefficients
