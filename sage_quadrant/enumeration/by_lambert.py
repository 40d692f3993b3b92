"""Count with the Lambert series, modulo a prime or by Chinese remaindering."""

from __future__ import annotations

from functools import cached_property

from sage.all import GF, QQ

from ..algebra.balls import Rational
from ..algebra.guessing import primes
from ..lambert.ends import Problem
from ..lambert.expansion import Expansion
from ..support.processes import usable_cores
from ..support.supervision import Report
from ..tate.points import splits
from ..walks.geometry import is_singular
from ..walks.targets import Target
from .dynamic import Walker


class LambertCounter:
    """The counts of lengths ``0..n``, for steps that are singular or lie in no half-plane."""

    def __init__(self, walker: Walker, n: int, prime: int | None) -> None:
        """Without a prime, counts are exact. Raise ``ArithmeticError`` at a prime that fails."""
        self._walker = walker
        self._n = n
        self.is_exact = prime is None
        source = walker.integral(n) if prime is None else walker
        self._problem = Problem(QQ, source.weights, source.start, *Target.of_ends(walker.end))
        self._expansion = Expansion(self._problem, prime or self._primes[0])

    @cached_property
    def _primes(self) -> list[int]:
        """Enough primes that keep each weight, and need no extension of their field."""
        problem = self._problem
        numbers = [*problem.weights.values(), *problem.start.values()]
        bits = self._walker.bits(self._n)
        chosen = []
        for prime in primes():
            if any(number % prime == 0 for number in numbers):
                continue
            if is_singular(problem.weights) or splits(problem.weights, GF(prime)):
                chosen.append(prime)
                bits -= prime.bit_length() - 1
            if bits <= 0:
                break
        return chosen

    def seconds(self) -> float:
        """Estimate the time."""
        workers = usable_cores()
        if not self.is_exact:
            return self._expansion.seconds(self._n + 1, workers)
        rounds = -(-len(self._primes) // workers)
        return rounds * self._expansion.seconds(self._n + 1, 1)

    def memory(self) -> int:
        """Estimate the bytes of the series, without those of exact counts."""
        return usable_cores() * self._expansion.memory(self._n + 1)

    def counts(self, report: Report) -> list[Rational]:
        """Return the counts."""
        if not self.is_exact:
            return self._expansion.terms(self._n + 1, usable_cores(), report)

        def residues(prime: int) -> list[int]:
            return Expansion(self._problem, prime).terms(self._n + 1)

        return self._walker.lifted(residues, self._primes, self.seconds(), report)
