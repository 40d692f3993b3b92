"""Find the linear differential equation of a series: from its terms, or from its polynomial."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import chain
from math import gcd, isqrt
from typing import Any

from flint import fmpz, nmod_poly
from sage.all import QQ

from ..algebra.bridge import from_sage, to_fmpq
from ..algebra.elimination import Extension, linear_solution
from ..algebra.fractions import Rat
from ..algebra.function_field import DenseFunctionField
from ..algebra.guessing import Image, image_of, lift, primes_for, relation
from ..algebra.polynomials import (
    Poly,
    Ring,
    common_multiple,
    degree,
    gen,
    substitute,
    total,
    variables,
    with_letters,
)
from ..errors import QuadrantError
from .operators import cancels
from .root_series import RootSeries

UNUSED_TERMS = 50
MAX_ALGEBRAIC_TERMS = 12_000
_SPARE_TERMS = 8  # that test a fit modulo each prime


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


def _fit(
    terms: Callable[[int], Sequence[int]],
    support: range,
    ring: Ring,
    source: Iterator[int],
    greatest: int | None = None,
) -> list[Poly] | None:
    """Fit an operator in ``t d/dt`` to the terms modulo these primes, and write it in ``d/dt``."""

    def image(prime: int, order: int) -> Image | None:
        # t d/dt multiplies the n-th term by n, so it keeps the support, whose gaps are left out.
        row = [terms(prime)[n] for n in support]
        derivatives = []
        for _ in range(order + 1):
            derivatives.append(nmod_poly(row, prime))
            row = [c * n % prime for c, n in zip(row, support, strict=True)]
        found = relation(derivatives, len(support), _SPARE_TERMS)
        return image_of(found) if found else None

    if len(support) < 2 * _SPARE_TERMS:
        return None
    prime = next(source)
    greatest = greatest or isqrt(len(support))
    if not image(prime, greatest) and not image(prime, greatest // 2):
        return None
    order = next(r for r in range(1, greatest + 1) if image(prime, r))
    values = lift(lambda p: image(p, order), chain([prime], source))
    if values is None:
        return None

    # (t d/dt)^j is the sum of S(j, k) t^k (d/dt)^k, with Stirling's numbers of the second kind.
    t = gen(ring, "t")
    coeffs = []
    for k in range(order + 1):
        parts = [
            from_sage(c, ring) * fmpz.stirling_s2(j, k) * t ** (i * support.step + k)
            for (j, i), c in values.items()
        ]
        coeffs.append(total(parts, ring))
    return coeffs


def guessed(
    count: Callable[[int], list[Any]], ring: Ring, limit: int, horizon: int = 0
) -> tuple[list[Poly], int] | None:
    """
    Return an equation that fits the exact terms, and how many of them it was not fitted to.

    The terms before ``horizon`` may follow a simpler law, so all those that test it lie beyond.
    """
    for size in _sizes(limit):
        if size <= horizon + UNUSED_TERMS:
            continue
        terms = count(size)
        if not any(terms):
            if size == limit:  # only the last terms could still object
                return [ring.constant(1)], size - horizon
            continue
        support = _support(terms)
        used = support[:-UNUSED_TERMS]
        if not used or support[len(used)] < horizon:
            continue
        coeffs = _fit(cache(partial(_residues, terms)), used, ring, _primes_that_reduce(terms))
        if coeffs and _cancels(coeffs, terms):
            return coeffs, len(support) - len(used)
    return None


def of_lower_order(
    operator: Sequence[Poly], terms: Callable[[int, int], list[int]], limit: int
) -> list[Poly] | None:
    """Fit an equation of a lower order to a solution, whose ``terms(n, prime)`` are cheap."""
    # Lowering the order raises the degree, but not so far that more terms than this would help.
    size = min(limit, 4 * len(operator) * (max(degree(c, "t") for c in operator) + 8))
    residues = cache(partial(terms, size))
    source = primes_for(str(operator))
    prime = next(source)
    support = _support(residues(prime))
    return _fit(residues, support, operator[0].context(), chain([prime], source), len(operator) - 2)


def _primes_that_reduce(terms: Sequence[Any]) -> Iterator[int]:
    """Yield primes that divide no denominator. More terms get other primes."""
    source = primes_for(str(terms))
    return (p for p in source if all(c.denominator() % p for c in terms))


def _residues(terms: Sequence[Any], prime: int) -> list[int]:
    return [int(c % prime) for c in terms]


def _cancels(coeffs: Sequence[Poly], terms: Sequence[Any]) -> bool:
    """Return whether the equation holds on every term. ``coeffs[k]`` is a multiple of ``t^k``."""
    return cancels(coeffs, [to_fmpq(QQ(c)) for c in terms], len(terms))


def annihilates(coeffs: Sequence[Poly], minimal: Poly) -> bool:
    """Return whether the equation holds exactly for the roots of an irreducible polynomial."""
    field = DenseFunctionField(minimal, "T")
    # Along the curve, dT/dt is minus the quotient of the partial derivatives.
    speed = field(-minimal.derivative("t")) * field.inverse(minimal.derivative("T"))
    derivative = field(gen(minimal.context(), "T"))
    result = field(coeffs[0]) * derivative
    for c in coeffs[1:]:
        by_t, by_T = derivative.partial_derivatives()
        derivative = by_t + by_T * speed
        result += field(c) * derivative
    return not result


def of_algebraic(minimal: Poly, newton: Callable[[], RootSeries]) -> list[Poly]:
    """Return a proved equation for a root of ``minimal``, whose terms ``newton`` can give."""
    if degree(minimal, "T") == 1 or set(variables(minimal)) - {"t", "T"}:
        return _by_linear_algebra(minimal)
    root = newton()
    # Fitting is far quicker than linear algebra in the field, and the exact check proves it.
    for size in _sizes(MAX_ALGEBRAIC_TERMS):
        terms = cache(lambda p, size=size: [int(c) for c in root.terms(size, p)])
        # Each size gets other primes, so one that is unlucky costs only that size.
        source = filter(root.allows, primes_for(f"{minimal} {size}"))
        prime = next(source)
        coeffs = _fit(terms, _support(terms(prime)), minimal.context(), chain([prime], source))
        if coeffs and annihilates(coeffs, minimal):
            return coeffs
    raise QuadrantError(f"the differential equation needs more than {MAX_ALGEBRAIC_TERMS} terms")


def _by_linear_algebra(minimal: Poly) -> list[Poly]:
    """Find the first derivative that depends on the earlier ones, in the field of the series."""
    z = "_z"  # the series, as the generator of its field
    ring = with_letters(minimal.context(), z)
    modulus = substitute(minimal.project_to_context(ring), {"T": gen(ring, z)})
    field = Extension(z, modulus)
    speed = field.normal_form(Rat(-modulus.derivative("t"), modulus.derivative(z)))
    earlier: list[Rat] = []
    derivative = field.normal_form(Rat.variable(ring, z))
    while True:  # the field has a finite dimension, so this ends
        combination = linear_solution(earlier, derivative, z)
        if combination is not None:
            break
        earlier.append(derivative)
        derivative = field.normal_form(
            derivative.derivative("t") + derivative.derivative(z) * speed
        )
    common = common_multiple([ring.constant(1), *(c.den for c in combination)])
    coeffs = [*((-c * common).num for c in combination), common]
    return [c.project_to_context(minimal.context()) for c in coeffs]
