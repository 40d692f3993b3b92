"""The series of the finite system modulo primes, and the way back to the rationals."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from flint import nmod_poly
from sage.all import GF, ZZ

from ..algebra.guessing import MAX_PRIMES, Image, ModularSeries, primes, rationals
from ..algebra.hensel import NoSolution, RankTooLow, Solver
from ..algebra.polynomials import Poly

_MISSES = 3  # primes that may fail to fit, once one has


class Reductions:
    """
    A system modulo each prime that suits it.

    ``solver`` makes its Newton iteration over a field, and ``loss`` is the one over ``QQ``. A
    prime does not suit if it divides a coefficient of ``data``, or changes that loss.
    """

    def __init__(self, solver: Callable[[Any], Solver], loss: int, data: Sequence[Poly]) -> None:
        self._solver = solver
        self._loss = loss
        self._numbers = {int(c.p * c.q) for p in data for c in p.coeffs()}
        self._solvers: dict[int, Solver | None] = {}
        self._is_wary = False

    def primes(self, below: int = 2**62) -> Iterator[int]:
        """Yield the primes that suit, from the greatest down."""
        for prime in islice(primes(below), 10 * MAX_PRIMES):
            if prime not in self._solvers:
                self._solvers[prime] = self._reduced(prime)
            if self._solvers[prime] is not None:
                yield prime

    def _reduced(self, prime: int) -> Solver | None:
        if any(n % prime == 0 for n in self._numbers):
            return None
        try:
            solver = self._solver(GF(prime, proof=False))
        except (RankTooLow, NoSolution, ZeroDivisionError):
            return None
        return solver if solver.loss == self._loss else None

    def distrust_first(self) -> None:
        """Pass over the first prime from now on: what it suggested was wrong."""
        self._solvers[next(self.primes())] = None
        self._is_wary = True

    def series(self, prime: int, prec: int) -> list[ModularSeries]:
        """Return the unknowns modulo one of :meth:`primes` and ``t^prec``."""
        solver = self._solvers[prime]
        assert solver is not None
        return [nmod_poly([int(c) for c in x], prime) for x in solver(prec)]

    def lifted(self, image: Callable[[int], Image | None]) -> dict[Any, Any] | None:
        """Return the rationals that reduce to ``image(p)``, where it is like the first image."""
        modulus = ZZ(1)
        residues: Image = {}
        previous = None
        misses = 0
        for prime in islice(self.primes(), MAX_PRIMES):
            found = image(prime)
            if found is None or (residues and found.keys() != residues.keys()):
                misses += 1
                if not residues or misses == _MISSES:
                    return None
                continue
            residues = {k: ZZ(residues.get(k, 0)).crt(c, modulus, prime) for k, c in found.items()}
            modulus *= prime
            values = rationals(residues, modulus)
            # A number near the primes looks small modulo each. One more prime then objects.
            if values is not None and (values == previous or not self._is_wary):
                return values
            previous = values
        return None
