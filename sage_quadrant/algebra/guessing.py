"""Fit linear relations to series modulo primes, and lift them to the rationals."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeAlias

from flint import fmpz, nmod_poly
from sage.all import ZZ

# A flint.nmod_poly, standing for a series. The fit does little but scale and subtract these.
ModularSeries: TypeAlias = Any
Image: TypeAlias = dict[Any, int]

MAX_PRIMES = 200
_MAX_SHAPES = 4  # of the images of one relation. More show that there is none


def primes(below: int = 2**62) -> Iterator[int]:
    """Yield the odd primes under an even number, from the greatest down."""
    return (n for n in range(below - 1, 2, -2) if fmpz(n).is_prime())


def primes_for(question: str) -> Iterator[int]:
    """
    Yield primes of 62 bits that depend on the question, and are the same each time it is asked.

    Any fixed prime is unlucky for some weights, and those near a power of two for likely ones.
    """
    return primes(2**62 - 2 * random.Random(question).getrandbits(59))


def relation(series: Sequence[ModularSeries], prec: int, spare: int) -> list[ModularSeries] | None:
    """
    Return polynomials ``p[i]`` of least degree with ``sum(p[i] series[i]) = O(t^prec)``.

    The last ``spare`` terms take no part in the fit, and the result is ``None`` if they object.
    The algorithm is Beckermann and Labahn's, one order at a time.
    """
    size, prime = len(series), series[0].modulus()
    # A residual is stored backwards, so it shrinks. A row interleaves its polynomials.
    residuals = [s.truncate(prec).reverse(prec - 1) for s in series]
    rows = [nmod_poly([0] * i + [1], prime) for i in range(size)]
    degrees = [0] * size
    for k in range(prec - 1, spare - 1, -1):
        if active := [i for i in range(size) if residuals[i].degree() == k]:
            pivot = min(active, key=degrees.__getitem__)
            scale = 1 / residuals[pivot][k]
            for i in active:
                if i != pivot:
                    c = residuals[i][k] * scale
                    residuals[i] -= residuals[pivot] * c
                    rows[i] -= rows[pivot] * c
            residuals[pivot] = residuals[pivot].right_shift(1)
            rows[pivot] = rows[pivot].left_shift(size)
            degrees[pivot] += 1
    # The rows are in Popov order, so the shortest is canonical up to a constant.
    best, residual = min(zip(rows, residuals, strict=True), key=lambda row: row[0].degree())
    if residual or best.degree() + spare >= prec:
        return None
    coeffs = (best / best.leading_coefficient()).coeffs()
    return [nmod_poly(coeffs[i::size], prime) for i in range(size)]


def image_of(polynomials: Sequence[ModularSeries], *label: Any) -> Image:
    """Return the coefficient of ``t^i`` in the ``j``-th polynomial, at ``(*label, j, i)``."""
    return {
        (*label, j, i): int(c)
        for j, p in enumerate(polynomials)
        for i, c in enumerate(p.coeffs())
        if c
    }


def lift(
    image: Callable[[int], Image | None], source: Iterable[int] | None = None
) -> dict[Any, Any] | None:
    """
    Return the rationals that reduce to ``image(p)`` for the primes of ``source``, if they show.

    A prime at which ``image`` raises ``ZeroDivisionError`` is passed over. The result is a guess.
    """
    # An unlucky prime loses a term or finds a shorter relation, so each shape is lifted by itself.
    shapes: dict[frozenset[Any], tuple[int, Image]] = {}
    for prime in islice(primes() if source is None else source, MAX_PRIMES):
        try:
            found = image(prime)
        except ZeroDivisionError:
            continue
        if found is None:  # a relation over the rationals would hold modulo this prime too
            return None
        shape = frozenset(found)
        modulus, residues = shapes.get(shape, (1, {}))
        inverse = pow(modulus, -1, prime)
        for key, c in found.items():
            known = residues.get(key, 0)
            residues[key] = known + modulus * ((c - known) * inverse % prime)
        modulus *= prime
        shapes[shape] = (modulus, residues)
        values = rationals(residues, ZZ(modulus))
        if values is not None:
            return values
        if len(shapes) > _MAX_SHAPES:
            return None
    return None


def rationals(residues: Image, modulus: Any) -> dict[Any, Any] | None:
    """Reconstruct each residue with 24 bits to spare, reusing the denominators found so far."""
    values, denominator = {}, ZZ(1)
    for key, c in residues.items():
        value = (c * denominator + modulus // 2) % modulus - modulus // 2
        if abs(value) << 24 > modulus:
            try:
                value = value.rational_reconstruction(modulus)
            except (ArithmeticError, ValueError):
                return None
            if abs(value.numerator()) * value.denominator() << 24 > modulus:
                return None
        values[key] = value / denominator
        denominator *= value.denominator()
    return values
