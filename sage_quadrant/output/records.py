"""Expanded polynomials as text, of any length, and read back without a parser."""

from __future__ import annotations

import re
from collections.abc import Collection

from flint import fmpq

from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, Ring
from ..errors import QuadrantError

MAX_DEGREE = 5000
_NUMBER = re.compile(r"\d+(?:/[1-9]\d*)?", re.ASCII)
_POWER = re.compile(r"([A-Za-z]\w*)(?:\^(\d{1,4}))?", re.ASCII)


def read_expanded(text: str, ring: Ring, allowed: Collection[str]) -> Poly:
    """Invert ``str`` on the polynomials in the variables ``allowed``."""
    terms: dict[tuple[int, ...], fmpq] = {}
    for term in text.replace(" - ", " + -").split(" + "):
        c = fmpq(-1 if term.startswith("-") else 1)
        exponents = [0] * ring.nvars()
        for factor in term.removeprefix("-").split("*"):
            power = _POWER.fullmatch(factor)
            if _NUMBER.fullmatch(factor):
                c *= fmpq(factor)
            elif power and power[1] in allowed:
                exponents[ring.variable_to_index(power[1])] += int(power[2] or 1)
            else:
                raise QuadrantError(f"the factor {factor[:40]!r} cannot appear in {text[:40]!r}")
        if max(exponents) > MAX_DEGREE:
            raise QuadrantError(f"the term {term[:40]!r} has a degree above {MAX_DEGREE}")
        monomial = tuple(exponents)
        terms[monomial] = terms.get(monomial, fmpq(0)) + c
    return ring.from_dict(terms)


def write_fraction(f: Rat) -> list[str]:
    """Return the numerator and the denominator."""
    return [str(f.num), str(f.den)]


def read_fraction(texts: list[str], ring: Ring, allowed: Collection[str]) -> Rat:
    """Invert :func:`write_fraction`."""
    if not isinstance(texts, list | tuple) or len(texts) != 2:
        raise QuadrantError(f"a fraction is a numerator and a denominator, not {texts!r:.40}")
    numerator, denominator = texts
    return Rat(read_expanded(numerator, ring, allowed), read_expanded(denominator, ring, allowed))
