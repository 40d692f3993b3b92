"""Count with numerical weights, modulo a word or exactly by Chinese remaindering."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from math import ceil, lcm, log2, prod

from flint import nmod_poly
from sage.all import QQ, ZZ, CRT_vectors

from ..algebra.balls import Rational
from ..algebra.bridge import to_sage
from ..algebra.guessing import primes
from ..algebra.polynomials import Poly
from ..support.children import mapped
from ..support.processes import cores, usable_cores
from ..support.supervision import Report, silent
from ..walks.cones import Cone
from ..walks.counting import DIAGONAL, End, Probe, backward_reach
from ..walks.steps import Pair, Walks
from ..walks.targets import Target
from . import grid, placement
from .grid import LOST, Cells, Count

# Seconds on one machine, which only decide between methods: for a cell to take one step of the
# model, and to be reduced; for a tile to take a step, and to be packed; for a cell in FLINT.
_STEP = 3e-10
_REDUCTION = 4.9e-9
_TILE_STEP = 1.8e-5
_PACKING = 1.7e-4
_IN_FLINT = 4e-8
_REMAINDERING = 2e-5  # for a term and a prime
_THREAD_GAIN = 0.6  # of a core, for each thread after the first
_SCALES = [2 ** (k / 4) for k in range(-8, 9)]  # the values of x and y that ``bits`` tries
_SPARE_BITS = 19  # of a word, left for a cell to grow between two reductions


@dataclass(frozen=True)
class Walker:
    """Rational weights and a set of ends in a cone."""

    weights: dict[Pair, Rational]
    start: dict[Pair, Rational]
    ends: End
    cone: Cone = Cone.QUADRANT

    @property
    def end(self) -> Probe:
        """The coordinates of the ends, for a method that rests on the kernel."""
        assert self.ends != DIAGONAL
        return self.ends

    @classmethod
    def of_any_steps(cls, walks: Walks, ends: End, cone: Cone) -> Walker:
        """Return the walks to ``ends``. Their steps may be large, so they are only for counting."""
        weights = {step: to_sage(w, QQ) for step, w in walks.any_weights.items()}
        start = {point: to_sage(w, QQ) for point, w in walks.start_weights.items()}
        return cls(weights, start, ends, cone)

    @classmethod
    def of(cls, walks: Walks, end: Probe, at: tuple[Rational, Rational] = (1, 1)) -> Walker:
        """Return the walks to ``end``, weighted by ``x^i y^j`` at the non-zero point ``at``."""
        x = QQ(at[0])
        y = QQ(at[1])

        # The end of a walk is its start plus its steps, so each of them takes its own monomial.
        def weighted(weights: Mapping[Pair, Poly]) -> dict[Pair, Rational]:
            return {(i, j): to_sage(w, QQ) * x**i * y**j for (i, j), w in weights.items()}

        return cls(weighted(walks.weights), weighted(walks.start_weights), end)

    @classmethod
    def of_target(cls, walks: Walks, target: Target) -> Walker:
        """Return the walks that a series counts. A value other than 0 goes into their weights."""
        i, j = (None if value else k for value, k in zip(target.centre, target.end, strict=True))
        x0, y0 = target.centre
        return cls.of(walks, (i, j), (x0 or 1, y0 or 1))

    @cached_property
    def denominators(self) -> Pair:
        """The common denominators of the steps and of the starts."""
        return _common_denominator(self.weights), _common_denominator(self.start)

    @cached_property
    def _integers(self) -> tuple[dict[Pair, int], dict[Pair, int]]:
        """The weights of the steps and of the starts, without their denominators."""
        of_steps, of_start = self.denominators
        weights = {step: int(w * of_steps) for step, w in self.weights.items()}
        start = {point: int(w * of_start) for point, w in self.start.items()}
        return weights, start

    def integral(self, n: int) -> Count:
        """Return the count without denominators, as it lies on the grid."""
        weights, start = self._integers
        return placement.placed(weights, start, self.ends, self.cone, n)

    def bits(self, n: int) -> int:
        """
        Return ``b`` such that the integral counts up to length ``n`` are below ``2^(b - 1)``.

        Take the absolute values of the weights, and let the walks leave the cone. Those of
        length ``k`` then sum to ``H(x, y) P(x, y)^k``, for the polynomials ``H`` of the starts and
        ``P`` of the steps. At any positive ``x`` and ``y``, this bounds ``x^i y^j`` times the count
        at ``(i, j)``. For a sum over many ends the same holds with 1 for ``x^i y^j``, provided
        that this monomial is at least 1 at each of them.
        """
        least = min(n * per_step + rest for per_step, rest in self._logarithms_of_bounds)
        # One bit rounds up and one is the sign. The third, and the factor, cover the floats' error.
        return max(int(least * 1.000001), 0) + 3

    @cached_property
    def _logarithms_of_bounds(self) -> list[tuple[float, float]]:
        """For some values of ``x`` and ``y``, what each step adds to ``bits``, and the rest."""
        weights, start = self._integers
        i, j = (None, None) if self.ends == DIAGONAL else self.ends
        logarithms = []
        for x, y in self._points():
            rest = _log_value(start, x, y) - (i or 0) * log2(x) - (j or 0) * log2(y)
            # If P(x, y) < 1, the bound is greatest at length 0.
            logarithms.append((max(_log_value(weights, x, y), 0), rest))
        return logarithms

    def _points(self) -> list[tuple[float, float]]:
        """Return the values that ``bits`` may give to ``x`` and ``y``."""
        if self.ends == DIAGONAL:  # where i = j >= 0, in either cone
            return [(x, y) for x, y in product(_SCALES, repeat=2) if x * y >= 1]
        i, j = self.ends
        return list(product(_scales(i, self.cone), _scales(j, self.cone)))

    def seconds(self, n: int, modulus: int | None) -> float:
        """Estimate the time of :meth:`modular`, or without a modulus that of :meth:`exact`."""
        count = self.integral(n)
        if modulus is not None:
            return _seconds(count, modulus, cores())
        width = _width(count.weights)
        rounds = ceil(self.bits(n) / width / usable_cores())
        return rounds * (_seconds(count, 2**width, 1) + _REMAINDERING * n)

    def memory(self, n: int, exact: bool) -> int:
        """Estimate the bytes that the grids take."""
        rows, columns = self.integral(n).shape
        grids = cores() if exact else 1
        return 24 * rows * columns * grids

    def modular(self, n: int, modulus: int, report: Report) -> list[Rational]:
        """Return the counts modulo a word that is prime to the denominators."""
        of_steps, of_start = self.denominators
        per_step = pow(of_steps, -1, modulus)
        scale = pow(of_start, -1, modulus)
        counts = self._residues(self.integral(n), modulus, cores(), report)
        return [ZZ(c * scale * pow(per_step, k, modulus) % modulus) for k, c in enumerate(counts)]

    def exact(self, n: int, report: Report = silent) -> list[Rational]:
        """Return the counts."""
        count = self.integral(n)
        moduli = _moduli(count.weights, self.bits(n))
        return self.lifted(partial(self._residues, count), moduli, self.seconds(n, None), report)

    def _residues(
        self, count: Count, modulus: int, threads: int = 1, report: Report = silent
    ) -> list[int]:
        """Return the integral counts of lengths ``0..n`` modulo a word."""
        totals = _totals(count, modulus, threads, report)
        if self.ends == placement.ANYWHERE:
            return placement.all_walks(count, totals, modulus)
        return totals[0]

    def lifted(
        self, task: Callable[[int], list[int]], moduli: list[int], seconds: float, report: Report
    ) -> list[Rational]:
        """Return the counts, from the integral ones modulo primes that cover ``bits``."""
        workers = min(usable_cores(), len(moduli)) if seconds > 0.2 else 1
        by_prime = {}
        with closing(mapped(task, moduli, workers, "counting")) as answers:
            for prime, image in answers:
                by_prime[prime] = [ZZ(c) for c in image]
                report(f"counting modulo prime {len(by_prime)} of {len(moduli)}")
        images = [by_prime[prime] for prime in moduli]
        # A count may be negative. It is below half the modulus in absolute value, by ``bits``, so
        # it is the residue nearest to 0.
        modulus = ZZ(prod(moduli))
        counts = [_centred(c, modulus) for c in CRT_vectors(images, [ZZ(p) for p in moduli])]
        of_steps, of_start = self.denominators
        return [c / (of_start * ZZ(of_steps) ** k) for k, c in enumerate(counts)]


def _common_denominator(weights: Mapping[Pair, Rational]) -> int:
    return lcm(*(int(w.denominator()) for w in weights.values()))


def _scales(coordinate: int | None, cone: Cone) -> list[float]:
    """Return the values that ``bits`` may give to the variable of one coordinate of the end."""
    if coordinate is not None:
        return _SCALES
    if cone is Cone.QUADRANT:
        return [s for s in _SCALES if s >= 1]
    return [1.0]  # a free coordinate takes both signs


def _log_value(weights: Mapping[Pair, int], x: float, y: float) -> float:
    """Return ``log2`` of the sum of ``|w| x^i y^j``, which may itself be too large for a float."""
    logarithms = [log2(abs(w)) + i * log2(x) + j * log2(y) for (i, j), w in weights.items()]
    greatest = max(logarithms)
    return greatest + log2(sum(2 ** (term - greatest) for term in logarithms))


def _seconds(count: Count, modulus: int, threads: int) -> float:
    weights = {step: _centred(w, modulus) for step, w in count.weights.items()}
    batch = grid.batch_size(weights, modulus)
    if batch == 0:
        rows, columns = count.shape
        return _IN_FLINT * rows * columns * count.n / 3
    cells, tiles = grid.work(count, batch)
    operations = len(weights) + len(set(weights.values()) - {1})
    seconds = cells * (_STEP * operations + _REDUCTION / batch)
    seconds += tiles * (_TILE_STEP + _PACKING / batch)
    busy = min(threads, max(tiles / max(count.n, 1), 1))
    return seconds / (1 + _THREAD_GAIN * (busy - 1))


def _width(weights: Mapping[Pair, int]) -> int:
    """Return the bits of the primes for an exact count. They only affect the speed."""
    bits_per_step = log2(sum(abs(w) for w in weights.values()))
    if bits_per_step > 30:  # a word has no room for a step beside a useful prime
        return 62
    steps_per_batch = max(1, _SPARE_BITS // max(bits_per_step, 1))
    steps_per_batch = min(steps_per_batch, grid.longest_batch(weights))
    return 62 - int(bits_per_step * steps_per_batch + 1)


def _moduli(weights: Mapping[Pair, int], bits: int) -> list[int]:
    """Return primes whose product is at least ``2^bits``."""
    source = primes(2 ** _width(weights))
    moduli = []
    modulus = 1
    while modulus.bit_length() <= bits:
        moduli.append(next(source))
        modulus *= moduli[-1]
    return moduli


def _centred(c: int, modulus: int) -> int:
    """Return the residue of least absolute value."""
    half = modulus // 2
    return (c + half) % modulus - half


def _totals(count: Count, modulus: int, threads: int, report: Report) -> list[list[int]]:
    """Return for each probe its totals at the lengths ``0..n``, modulo a word."""
    # The smaller the weights, the more steps fit between two reductions.
    weights = {step: _centred(w, modulus) for step, w in count.weights.items()}
    count = replace(count, weights=weights)
    if grid.batch_size(weights, modulus) > 0:
        later = grid.totals(count, modulus, threads, report)
    else:
        later = _by_rows(count, modulus, report)
    totals = []
    for probe, rest in zip(count.probes, later, strict=True):
        first = sum(w for point, w in count.start.items() if _holds(probe, point))
        totals.append([first % modulus, *rest])
    return totals


def _holds(probe: Cells, start: Pair) -> bool:
    """Return whether a start is among the cells of a probe."""
    a, b = start
    if probe == LOST:
        return False
    if probe == DIAGONAL:
        return a == b
    i, j = probe
    return i in (a, None) and j in (b, None)


def _by_rows(count: Count, modulus: int, report: Report) -> list[list[int]]:
    """
    Do what ``grid.totals`` does when a machine integer has no room left, in FLINT.

    The walks that end at ``(i, j)`` are the coefficient of ``y^j`` in the row ``i``.
    """
    # The steps that add i to the row, times a power of y so that they make a polynomial.
    _, south = backward_reach(count.weights)
    y = nmod_poly([0, 1], modulus)
    moves = {i: nmod_poly([], modulus) for i, _ in count.weights}
    for (i, j), w in count.weights.items():
        moves[i] = moves[i] + y ** (j + south) * (w % modulus)
    rows = [nmod_poly([], modulus)] * (max(a for a, _ in count.start) + 1)
    for (a, b), w in count.start.items():
        rows[a] = rows[a] + y**b * (w % modulus)
    result: list[list[int]] = [[] for _ in count.probes]
    for k in range(1, count.n + 1):
        report(f"counting length {k} of {count.n}")
        rows = _next_rows(rows, moves, south, count.extent(k), modulus)
        lost = [row.truncate(count.depth) for row in rows[: count.depth]]
        for i, part in enumerate(lost):
            rows[i] = rows[i] - part
        for totals, probe in zip(result, count.probes, strict=True):
            totals.append(_total_of_rows(probe, rows, lost) % modulus)
    return result


def _total_of_rows(probe: Cells, rows: list[nmod_poly], lost: list[nmod_poly]) -> int:
    if probe == LOST:
        return sum(int(row(1)) for row in lost)
    if probe == DIAGONAL:
        return sum(int(row[i]) for i, row in enumerate(rows))
    i, j = probe
    chosen = rows if i is None else rows[i : i + 1]
    return sum(int(row(1) if j is None else row[j]) for row in chosen)


def _next_rows(
    rows: list[nmod_poly], moves: Mapping[int, nmod_poly], south: int, extent: Pair, modulus: int
) -> list[nmod_poly]:
    """Return the rows one step later, within a rectangle of this size."""
    height, width = extent
    zero = nmod_poly([], modulus)
    following = []
    for a in range(height):
        row = zero
        for i, move in moves.items():
            if 0 <= a - i < len(rows):
                row = row + rows[a - i].mul_low(move, width + south)
        # The division drops the lowest terms, which are the walks that stepped to j < 0.
        following.append(row.right_shift(south))
    return following
