"""Expanded polynomials as text, of any length, and read back without a parser."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

from flint import fmpq

from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, Ring
from ..errors import QuadrantError

MAX_DEGREE = 5000
_FACTOR = re.compile(r"(\d+(?:/[1-9]\d*)?)|([A-Za-z]\w*)(?:\^(\d{1,4}))?", re.ASCII)


def read_expanded(text: str, ring: Ring, allowed: Collection[str]) -> Poly:
    """Invert ``str`` on the polynomials in the variables ``allowed``."""
    terms = {}
    for term in text.replace(" - ", " + -").split(" + "):
        c, exponents = fmpq(-1 if term.startswith("-") else 1), [0] * ring.nvars()
        for factor in term.removeprefix("-").split("*"):
            match = _FACTOR.fullmatch(factor)
            if (
                not match
                or (match[2] and match[2] not in allowed)
                or int(match[3] or 1) > MAX_DEGREE
            ):
                raise QuadrantError(f"the factor {factor[:40]!r} cannot appear in {text[:40]!r}")
            if match[1]:
                c *= fmpq(match[1])
            else:
                exponents[ring.variable_to_index(match[2])] = int(match[3] or 1)
        terms[tuple(exponents)] = c
    return ring.from_dict(terms)


def write_fraction(f: Rat) -> list[str]:
    """Return the numerator and the denominator."""
    return [str(f.num), str(f.den)]


def read_fraction(texts: Any, ring: Ring, allowed: Collection[str]) -> Rat:
    """Invert :func:`write_fraction`."""
    numerator, denominator = (read_expanded(text, ring, allowed) for text in texts)
    return Rat(numerator, denominator)
