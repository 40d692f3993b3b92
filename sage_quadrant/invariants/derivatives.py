"""Rational functions of ``y``, of the section ``Q(0, y)`` and of its derivatives."""

from __future__ import annotations

from itertools import pairwise

from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, content, gen, integral

DERIVATIVES = tuple(f"Q{k}" for k in range(6))  # the section, and its derivatives in y


def total_derivative(f: Rat) -> Rat:
    """Differentiate in ``y``, by the chain rule through the section and its derivatives."""
    result = f.derivative("y")
    for name, following in pairwise(DERIVATIVES):
        result += f.derivative(name) * gen(f.ring, following)
    return result


def without_content(p: Poly) -> Poly:
    """Remove the factors that are free of the series."""
    common = p
    for name in DERIVATIVES:
        common = content(common, name)
    return integral(p / common)
