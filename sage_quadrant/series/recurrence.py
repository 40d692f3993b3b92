"""The terms of a series from its linear differential equation, exactly or modulo an integer."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, count, islice
from typing import Any

from flint import fmpq, fmpz_poly
from sage.all import ZZ

from ..errors import QuadrantError


def free_terms(polynomials: Sequence[Any]) -> int:
    """Return how many terms come before each follows from the earlier ones."""
    # That is past the last zero of the leading coefficient, for generic values of its symbols.
    lead = polynomials[-1]
    factors = [f for f, _ in lead.factor() if f.degree() == 1]
    zeros = [-f[0] / f[1] for f in factors]
    return max([0, *(int(ZZ(zero)) + len(polynomials) for zero in zeros if zero in ZZ)])


class Recurrence:
    """``sum(polynomials[j](n) a(n + j)) = 0`` for every integer ``n``, with ``a`` 0 before 0."""

    def __init__(self, polynomials: Sequence[Any]) -> None:
        """The coefficients are Sage polynomials with integer coefficients."""
        self._order = len(polynomials) - 1
        *lower, self._lead = (fmpz_poly([int(c) for c in p]) for p in polynomials)
        self._lower = [(j, p) for j, p in enumerate(lower) if p]
        self._free = free_terms(polynomials)

    def terms(self, first: Callable[[int], list[Any]], n: int, modulus: int | None) -> list[Any]:
        """Return ``n`` terms as FLINT rationals, or as residues. ``first`` gives the free ones."""
        known = first(min(n, self._free)) if n and self._free else []
        if modulus is None:
            return list(islice(self._exact(known), n))
        with suppress(ValueError):  # a division is not possible modulo this integer
            return list(islice(self._modular(known, modulus), n))
        # Only a few exact terms are held at a time.
        try:
            return [_residue(c, modulus) for c in islice(self._exact(known), n)]
        except ValueError:
            raise QuadrantError(
                f"a term has a denominator that is not invertible mod {modulus}"
            ) from None

    def _exact(self, known: list[fmpq]) -> Iterator[fmpq]:
        yield from known
        window = deque(chain([fmpq(0)] * self._order, known), self._order)
        for m in count(len(known) - self._order):
            term = sum((p(m) * window[j] for j, p in self._lower), fmpq(0)) / -self._lead(m)
            window.append(term)
            yield term

    def _modular(self, known: list[fmpq], modulus: int) -> Iterator[int]:
        residues = [_residue(c, modulus) for c in known]
        yield from residues
        window = deque(chain([0] * self._order, residues), self._order)
        for m in count(len(known) - self._order):
            rest = sum(int(p(m)) * window[j] for j, p in self._lower)
            term = -rest * pow(int(self._lead(m)), -1, modulus) % modulus
            window.append(term)
            yield term


def _residue(c: fmpq, modulus: int) -> int:
    return int(c.p % modulus) * pow(int(c.q % modulus), -1, modulus) % modulus
