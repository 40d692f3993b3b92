"""The terms of the series ``G``, once the unknowns ``A`` are known."""

from __future__ import annotations

from collections.abc import Mapping
from math import comb
from typing import Any

from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, coefficients, gen, parameters_of, variables
from ..algebra.truncated import Expansion, evaluate
from ..support.memory import require_memory
from .problem import Problem


def require_room(problem: Problem, prec: int, has_variable: bool = True) -> None:
    """Refuse ``prec`` terms that would not fit, with or without the catalytic variable in them."""
    symbols = {*parameters_of(problem.ring)}
    if has_variable:
        symbols.add(problem.variable)
    present = set(variables(problem.E)).union(*(term.variables() for term in problem.terms))
    dimension = 1 + len(symbols & present)
    # The degree in each symbol, and the digits of a coefficient, grow linearly with the order.
    monomials = comb(prec + dimension - 1, dimension)
    require_memory(monomials * (64 + prec // 4), None, f"{prec} terms of the series")


def shifted_equation(
    E: Poly, A: Mapping[str, Expansion], first: Poly, mu: int, size: int
) -> list[list[Poly]]:
    """
    Put ``G = first + t^(mu+1) h`` in ``E``, and divide by ``t^(2 mu + 1)``.

    Entry ``[j][n]`` is the coefficient of ``h^j t^n``, for ``n < size``.
    """
    ring = E.context()
    t = gen(ring, "t")
    zero = ring.constant(0)
    shift = 2 * mu + 1
    cut = t ** (size + shift)
    rows = [evaluate(c, A, size + shift) for c in coefficients(E, "G")]
    e = []
    for i in range(len(rows)):
        c = zero
        for j in range(len(rows) - 1, i - 1, -1):
            c = c * first % cut + rows[j] * comb(j, i)
        e.append(coefficients(c * t ** ((mu + 1) * i) % cut // t**shift, "t") + [zero] * size)
    return [row[:size] for row in e]


def root_terms(e: list[list[Poly]] | list[list[Rat]]) -> list[Any]:
    """Return the terms of the root ``h`` of a shifted equation, each from those before it."""
    # The higher powers of h come with a factor t, so a new term enters through e[1][0] alone.
    powers: list[list[Any]] = [[] for _ in e]
    h = powers[1]
    for n in range(len(e[0])):
        known = e[0][n]
        for row, power in zip(e, powers, strict=True):
            known = sum((row[n - i] * c for i, c in enumerate(power) if row[n - i]), known)
        h.append(-known / e[1][0])
        for j in range(2, len(e)):
            powers[j].append(sum(h[n - i] * c for i, c in enumerate(powers[j - 1])))
    return h
