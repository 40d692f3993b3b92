"""Find the linear differential equation of a series: from its terms, or from its polynomial."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from math import gcd, isqrt
from typing import Any

from flint import fmpz, nmod_poly

from ..algebra.bridge import from_sage
from ..algebra.elimination import Extension, linear_solution
from ..algebra.fractions import Rat
from ..algebra.function_field import DenseFunctionField
from ..algebra.guessing import Image, image_of, lift, primes, relation
from ..algebra.polynomials import (
    Poly,
    Ring,
    common_multiple,
    degree,
    gen,
    substitute,
    total,
    variables,
)
from ..errors import QuadrantError
from .algebraic import AlgebraicSeries
from .d_finite import LinearODE

UNUSED_TERMS = 50
MAX_ALGEBRAIC_TERMS = 12_000


def _sizes(limit: int) -> Iterator[int]:
    size = 80
    while size < limit:
        yield size
        size = size * 3 // 2
    yield limit


def _support(terms: Sequence[Any]) -> range:
    """Return an arithmetic progression outside which the terms are zero."""
    indices = [n for n, c in enumerate(terms) if c] or [len(terms)]
    return range(indices[0], len(terms), gcd(*(n - indices[0] for n in indices)) or 1)


def _fit(terms: Callable[[int], Sequence[int]], support: range, ring: Ring) -> list[Poly] | None:
    """Fit an operator in ``t d/dt`` to the terms modulo primes, and write it in ``d/dt``."""

    def image(prime: int, order: int) -> Image | None:
        row, series = [terms(prime)[n] for n in support], []
        for _ in range(order + 1):
            series.append(nmod_poly(row, prime))
            row = [c * n % prime for c, n in zip(row, support, strict=True)]
        found = relation(series, len(support), 8)
        return image_of(found) if found else None

    prime, greatest = next(primes()), isqrt(len(support))
    if len(support) < 16 or not image(prime, greatest) and not image(prime, greatest // 2):
        return None
    order = next(r for r in range(1, greatest + 1) if image(prime, r))
    if (values := lift(lambda p: image(p, order))) is None:
        return None
    t = gen(ring, "t")
    return [
        total(
            [
                from_sage(c, ring) * fmpz.stirling_s2(j, k) * t ** (i * support.step + k)
                for (j, i), c in values.items()
            ],
            ring,
        )
        for k in range(order + 1)
    ]


def guessed(
    count: Callable[[int], list[Any]], ring: Ring, limit: int
) -> tuple[list[Poly], int] | None:
    """Return an equation that fits the exact terms, and how many of them it was not fitted to."""
    for size in _sizes(limit):
        terms = count(size)
        used = _support(terms)[:-UNUSED_TERMS]
        coeffs = _fit(cache(lambda p, terms=terms: [int(c % p) for c in terms]), used, ring)
        if coeffs and _cancels(coeffs, terms):
            return coeffs, len(_support(terms)) - len(used)
    return None


def _cancels(coeffs: Sequence[Poly], terms: Sequence[Any]) -> bool:
    """Return whether the equation holds on every term. ``coeffs[k]`` is a multiple of ``t^k``."""
    ring = coeffs[0].context()
    t, result = gen(ring, "t"), ring.constant(0)
    series = total([from_sage(c, ring) * t**n for n, c in enumerate(terms)], ring)
    for c in coeffs:
        result, series = result + c * series, series.derivative("t")
    return not result % t ** len(terms)


def annihilates(coeffs: Sequence[Poly], minimal: Poly) -> bool:
    """Return whether the equation holds exactly for the roots of an irreducible polynomial."""
    field = DenseFunctionField(minimal, "T")
    speed = field(-minimal.derivative("t")) * field.inverse(minimal.derivative("T"))
    derivative = field(gen(minimal.context(), "T"))
    result = field(coeffs[0]) * derivative
    for c in coeffs[1:]:
        by_t, by_T = derivative.partial_derivatives()
        derivative = by_t + by_T * speed
        result += field(c) * derivative
    return not result


def _of_algebraic(series: AlgebraicSeries) -> list[Poly]:
    """Return a proved equation for an algebraic series."""
    minimal = series._polynomial
    ring = minimal.context()
    if degree(minimal, "T") == 1 or set(variables(minimal)) - {"t", "T"}:
        return _by_linear_algebra(minimal)
    root = series._root
    for size in _sizes(MAX_ALGEBRAIC_TERMS):
        terms = cache(lambda p, size=size: [int(c) for c in root.terms(size, p)])
        coeffs = _fit(terms, _support(terms(next(primes()))), ring)
        if coeffs and annihilates(coeffs, minimal):
            return coeffs
    raise QuadrantError(f"the differential equation needs more than {MAX_ALGEBRAIC_TERMS} terms")


def _by_linear_algebra(minimal: Poly) -> list[Poly]:
    """Find the first derivative that depends on the earlier ones, in the field of the series."""
    ring = minimal.context()
    field = Extension("Z", substitute(minimal, {"T": gen(ring, "Z")}))
    speed = field.normal_form(Rat(-field.modulus.derivative("t"), field.modulus.derivative("Z")))
    columns: list[Rat] = []
    f = field.normal_form(Rat.variable(ring, "Z"))
    while (found := linear_solution(columns, f, "Z")) is None:
        columns.append(f)
        f = field.normal_form(f.derivative("t") + f.derivative("Z") * speed)
    common = common_multiple([ring.constant(1), *(c.den for c in found)])
    return [*((-c * common).num for c in found), common]


@lru_cache(maxsize=8)
def linear_ode(series: AlgebraicSeries) -> LinearODE:
    """Return the proved equation of an algebraic series."""
    return LinearODE(series._name, _of_algebraic(series), series._symbols)
