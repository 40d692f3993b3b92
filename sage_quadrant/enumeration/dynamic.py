"""Count with numerical weights, modulo a word or exactly by Chinese remaindering."""

from __future__ import annotations

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from math import lcm, log2
from typing import Any

from flint import nmod_poly
from sage.all import QQ, ZZ

from ..algebra.bridge import to_sage
from ..algebra.guessing import primes
from ..support.processes import cores
from ..support.supervision import Report, silent
from ..walks.steps import Pair, Walks
from . import grid
from .grid import Count, Probe

_SECONDS_PER_CELL = 1e-9
_SCALES = [2 ** (k / 4) for k in range(-8, 9)]


@dataclass(frozen=True)
class Walker:
    """Rational weights and a set of ends."""

    weights: dict[Pair, Any]
    start: dict[Pair, Any]
    end: Probe

    @classmethod
    def of(cls, walks: Walks, end: Probe, at: tuple[Any, Any] = (1, 1)) -> Walker:
        """Return the walks to ``end``, weighted by ``x^i y^j`` at the non-zero point ``at``."""
        weights, start = (
            {(i, j): to_sage(w, QQ) * QQ(at[0]) ** i * QQ(at[1]) ** j for (i, j), w in d.items()}
            for d in (walks.weights, walks.start_weights)
        )
        return cls(weights, start, end)

    @cached_property
    def denominators(self) -> Pair:
        """The common denominators of the steps and of the starts."""
        a, b = (
            lcm(*(int(w.denominator()) for w in d.values())) for d in (self.weights, self.start)
        )
        return a, b

    def integral(self, n: int) -> Count:
        """Return the count without denominators. The total comes from the walks on the axes."""
        weights, start = (
            {p: int(w * scale) for p, w in d.items()}
            for d, scale in zip((self.weights, self.start), self.denominators, strict=True)
        )
        probes = ((None, 0), (0, None), (0, 0)) if self.end == (None, None) else (self.end,)
        return Count(weights, start, probes, n)

    def bits(self, n: int) -> int:
        """Bound the size of the integral counts, by unconstrained walks at the best ``(x, y)``."""
        count = self.integral(n)

        def size(d: Any, x: float, y: float) -> float:
            terms = [log2(abs(w)) + i * log2(x) + j * log2(y) for (i, j), w in d.items()]
            return max(terms) + log2(sum(2 ** (term - max(terms)) for term in terms))

        i, j = (c or 0 for c in self.end)
        scales = ([s for s in _SCALES if s >= 1 or c is not None] for c in self.end)
        bound = min(
            n * max(size(count.weights, x, y), 0)
            + size(count.start, x, y)
            - i * log2(x)
            - j * log2(y)
            for x, y in product(*scales)
        )
        return max(int(bound * 1.000001), 0) + 3

    def seconds(self, n: int, exact: bool) -> float:
        """Estimate the time."""
        rows, columns = self.integral(n).shape
        return _SECONDS_PER_CELL * rows * columns * n / 3 * (self.bits(n) / 30 if exact else 1)

    def memory(self, n: int, exact: bool) -> int:
        """Estimate the bytes that the grids take."""
        rows, columns = self.integral(n).shape
        return 24 * rows * columns * (cores() if exact else 1)

    def modular(self, n: int, modulus: int, report: Report) -> list[Any]:
        """Return the counts modulo a word that is prime to the denominators."""
        step, start = (pow(d, -1, modulus) for d in self.denominators)
        counts = _residues(self.integral(n), modulus, cores(), report)
        return [ZZ(c * start * pow(step, k, modulus) % modulus) for k, c in enumerate(counts)]

    def exact(self, n: int, report: Report = silent) -> list[Any]:
        """Return the counts."""
        count, bits = self.integral(n), self.bits(n)
        growth = log2(sum(map(abs, count.weights.values())))
        width = 62 if growth > 30 else 62 - int(growth * max(1, 19 // max(growth, 1)) + 1)
        moduli: list[int] = []
        source = primes(2**width)
        while len(moduli) * (width - 0.01) < bits:
            moduli.append(next(source))
        task, images = partial(_residues, count), []
        may_fork = not multiprocessing.current_process().daemon
        workers = min(cores(), len(moduli)) if may_fork and self.seconds(n, True) > 0.2 else 1
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"))
        try:
            for p, image in zip(
                moduli, (pool.map if workers > 1 else map)(task, moduli), strict=True
            ):
                images.append((ZZ(p), [ZZ(c) for c in image]))
                report(f"counting modulo prime {len(images)} of {len(moduli)}")
        finally:
            for process in (pool._processes or {}).values():
                if len(images) < len(moduli):
                    process.kill()
            pool.shutdown(cancel_futures=True)
        modulus, counts = _remaindered(images)
        step, start = map(ZZ, self.denominators)
        half = modulus // 2
        return [((c + half) % modulus - half) / (start * step**k) for k, c in enumerate(counts)]


def _remaindered(images: list[tuple[Any, list[Any]]]) -> tuple[Any, list[Any]]:
    if len(images) == 1:
        return images[0]
    (p, first), (q, second) = _remaindered(images[::2]), _remaindered(images[1::2])
    inverse = p.inverse_mod(q)
    return p * q, [a + (b - a) * inverse % q * p for a, b in zip(first, second, strict=True)]


def _residues(count: Count, modulus: int, threads: int = 1, report: Report = silent) -> list[int]:
    """Return the integral counts of lengths ``0..n`` modulo a word."""
    half = modulus // 2
    w = {step: (c + half) % modulus - half for step, c in count.weights.items()}
    reduced = replace(count, weights=w)
    if grid.batch_size(w, modulus):
        later = grid.totals(reduced, modulus, threads, report)
    else:
        later = _by_rows(reduced, modulus, report)
    totals = [
        [sum(c for (a, b), c in count.start.items() if i in (a, None) and j in (b, None)), *rest]
        for (i, j), rest in zip(count.probes, later, strict=True)
    ]
    if len(totals) == 1:
        return [c % modulus for c in totals[0]]
    # All the walks of one length, from those one shorter that a step takes out of the quadrant.
    south, west = (sum(c for step, c in w.items() if step[axis] < 0) for axis in (1, 0))
    counts = [sum(count.start.values()) % modulus]
    for on_x, on_y, at_origin in zip(*totals, strict=True):
        lost = south * on_x + west * on_y - w.get((-1, -1), 0) * at_origin
        counts.append((sum(w.values()) * counts[-1] - lost) % modulus)
    return counts[:-1]


def _by_rows(count: Count, modulus: int, report: Report) -> list[list[int]]:
    """Do what ``grid.totals`` does when a machine integer has no room left, in FLINT."""
    zero, y = nmod_poly([], modulus), nmod_poly([0, 1], modulus)
    moves = {
        i: nmod_poly([count.weights.get((i, j), 0) % modulus for j in (-1, 0, 1)], modulus)
        for i in (-1, 0, 1)
    }
    rows = [zero] * (max(a for a, _ in count.start) + 1)
    for (a, b), c in count.start.items():
        rows[a] = rows[a] + y**b * (c % modulus)
    result: list[list[int]] = [[] for _ in count.probes]
    for k in range(1, count.n + 1):
        report(f"counting length {k} of {count.n}")
        height, width = count.extent(k)
        rows = [
            sum(
                (
                    rows[a - i].mul_low(p, width + 1)
                    for i, p in moves.items()
                    if 0 <= a - i < len(rows)
                ),
                zero,
            ).right_shift(1)
            for a in range(height)
        ]
        for totals, (i, j) in zip(result, count.probes, strict=True):
            chosen = rows if i is None else rows[i : i + 1]
            totals.append(sum(int(row(1) if j is None else row[j]) for row in chosen) % modulus)
    return result
