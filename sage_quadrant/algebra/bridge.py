"""The one bridge from python-flint to Sage."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq
from sage.all import QQ, ZZ, PolynomialRing, PowerSeriesRing

from .fractions import Rat
from .polynomials import Poly, Ring, coefficients, gen, parameters_of, split, total, variables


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


def fraction_to_sage(f: Rat, target: Any) -> Any:
    """Return ``f`` in the fraction field of ``target``."""
    return target.fraction_field()(to_sage(f.num, target)) / to_sage(f.den, target)


def function_of(f: Rat, name: str) -> Any:
    """Return ``f`` as a rational function of one variable over ``QQ(t, parameters)``."""
    return fraction_to_sage(f, ground_field(f.ring)[name])


def series_to_sage(p: Poly, prec: int, names: Sequence[str]) -> Any:
    """Return ``p + O(t^prec)``, with coefficients in ``QQ[names, parameters]``."""
    base = polynomial_ring((*names, *parameters_of(p.context())))
    terms = [to_sage(c, base) for c in coefficients(p, "t")[:prec]]
    return PowerSeriesRing(base, "t")(terms, prec)
