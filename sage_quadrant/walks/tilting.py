"""
Positive values of ``x`` and ``y`` at which the step polynomial ``P`` is small.

To *tilt* by such a point is to weight the step ``(i, j)`` by ``x^i y^j``.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from typing import TypeAlias

from sage.all import QQ, QQbar, RealIntervalField
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.qqbar import AlgebraicReal
from sage.rings.rational import Rational

from ..algebra.bridge import to_sage
from ..algebra.polynomials import parameters_of
from ..errors import QuadrantError
from .counting import backward_reach
from .steps import Pair, Walks

Weights: TypeAlias = Mapping[Pair, Rational]


def positive_weights(walks: Walks) -> dict[Pair, Rational]:
    """Return the weights of the steps, which must be positive numbers."""
    if parameters_of(walks.ring):
        raise QuadrantError("numerical values need numerical weights: give each parameter a value")
    weights = {step: to_sage(w, QQ) for step, w in walks.weights.items()}
    least = min(weights.values())
    if least <= 0:
        raise QuadrantError(f"numerical values need positive weights, and {least} is not")
    return weights


def critical_point(weights: Weights) -> tuple[AlgebraicReal, AlgebraicReal]:
    """
    Return the one positive point where both derivatives of ``P`` vanish.

    With steps in no half-plane, ``P(e^u, e^v)`` has a positive definite Hessian and tends to
    infinity. So that point exists, is unique, and lies on no curve of critical points.
    """
    ring = QQ["x", "y"]
    x, y = ring.gens()
    west, south = backward_reach(weights)
    monomials = {(i, j): w * x ** (i + west) * y ** (j + south) for (i, j), w in weights.items()}
    f = ring.sum(i * monomial for (i, _), monomial in monomials.items())  # dP/dx, cleared
    g = ring.sum(j * monomial for (_, j), monomial in monomials.items())  # dP/dy, cleared
    common = f.gcd(g)
    f = f // common
    g = g // common
    abscissas = _positive_roots(f.resultant(g, y))
    ordinates = _positive_roots(f.resultant(g, x))

    # Intervals never discard the true point, and fine enough ones discard every other pair.
    points = list(product(abscissas, ordinates))
    bits = 64
    while len(points) > 1:
        field = RealIntervalField(bits)
        kept = []
        for a, b in points:
            if all(0 in field(p(field(a), field(b))) for p in (f, g)):
                kept.append((a, b))
        points = kept
        bits *= 2
    return points[0]


def _positive_roots(p: MPolynomial) -> list[AlgebraicReal]:
    """Return the positive roots of a polynomial in only one of ``x`` and ``y``."""
    z = QQ["z"].gen()
    roots = QQ["z"](p(z, z)).roots(QQbar, False)
    return [root.real() for root in roots if root.imag() == 0 and root.real() > 0]


def moment(weights: Weights, x: AlgebraicReal, y: AlgebraicReal, a: int, b: int) -> AlgebraicReal:
    """Return ``P(x, y)`` times the mean of ``i^a j^b`` over the steps of the random walk."""
    return sum(i**a * j**b * w * x**i * y**j for (i, j), w in weights.items())
