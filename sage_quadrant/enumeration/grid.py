"""
The dynamic program modulo a number, on machine integers in NumPy.

The quadrant is cut into tiles. Each tile takes as many steps as 63 bits allow, inside the cache,
before it is reduced. A tile is skipped if it is empty, cannot reach the end in time, or mirrors
another. Within a tile, only the cells in the current coset of the steps' lattice are stored.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from math import gcd, isqrt
from typing import Any

import numpy as np

from ..support.supervision import Report
from ..walks.steps import Pair

TILE_CELLS = 100_000
MAX_BATCH = 24  # steps between two reductions
_DIRECTIONS = [d for d in product(range(-2, 3), repeat=2) if gcd(*d) == 1]

# A rectangle of ends: a coordinate, or None where it is free.
Probe = tuple[int | None, int | None]


@dataclass(frozen=True)
class Count:
    """Integer weights, and the sets of ends whose totals are wanted for the lengths ``0..n``."""

    weights: Mapping[Pair, int]
    start: Mapping[Pair, int]
    probes: tuple[Probe, ...]
    n: int

    @cached_property
    def speeds(self) -> dict[Pair, int]:
        """The most that one step adds to each linear form."""
        return {(a, b): max(0, *(a * i + b * j for i, j in self.weights)) for a, b in _DIRECTIONS}

    def extent(self, k: int) -> Pair:
        """Return the size of a rectangle with all the cells that matter at length ``k``."""
        sizes = []
        for axis, (a, b) in enumerate(((1, 0), (0, 1))):
            reach = max(p[axis] for p in self.start) + k * self.speeds[a, b]
            ends = [probe[axis] for probe in self.probes]
            if None not in ends:
                reach = min(reach, max(map(int, ends)) + (self.n - k) * self.speeds[-a, -b])  # type: ignore[arg-type]
            sizes.append(reach + 1)
        return sizes[0], sizes[1]

    @cached_property
    def shape(self) -> Pair:
        """A rectangle that holds every extent, and the start."""
        sizes = []
        for axis in (0, 1):
            low, high = 0, self.n
            while high - low > 1:  # the extent is concave in k
                k = (low + high) // 2
                low, high = (
                    (k, high) if self.extent(k + 1)[axis] > self.extent(k)[axis] else (low, k)
                )
            first = max(p[axis] for p in self.start) + 1
            sizes.append(max(first, *(self.extent(k)[axis] for k in (low, high))))
        return sizes[0], sizes[1]

    def matters(self, rows: range, columns: range, k: int) -> bool:
        """Return whether some cell of a rectangle at length ``k`` may still reach an end."""
        return any(
            all(
                a * (rows[0 if a > 0 else -1] - (i or 0))
                + b * (columns[0 if b > 0 else -1] - (j or 0))
                <= (self.n - k) * self.speeds[-a, -b]
                for a, b in _DIRECTIONS
                if (i is not None or a <= 0) and (j is not None or b <= 0)
            )
            for i, j in self.probes
        )

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether exchanging the axes changes nothing."""
        return all(
            d == {(j, i): w for (i, j), w in d.items()} for d in (self.weights, self.start)
        ) and {*self.probes} == {(j, i) for i, j in self.probes}


def batch_size(weights: Mapping[Pair, int], modulus: int) -> int:
    """Return how many steps fit in 63 bits, which may be none."""
    growth = sum(map(abs, weights.values()))
    return max(k for k in range(MAX_BATCH + 1) if not k or modulus * growth**k < 2**63)


class _Sweep:
    """The state of one count."""

    def __init__(self, count: Count, modulus: int) -> None:
        self.count, self.modulus = count, modulus
        self.cells = np.zeros(count.shape, np.int64)
        for point, c in count.start.items():
            self.cells[point] = c % modulus
        self.step, self.origin = next(iter(count.weights)), next(iter(count.start))
        self.lattice = [
            (i - base[0], j - base[1])
            for points, base in ((count.weights, self.step), (count.start, self.origin))
            for i, j in points
        ]
        self.groups: dict[int, list[Pair]] = defaultdict(list)
        for step, w in sorted(count.weights.items(), key=lambda item: item[1] == 1):
            self.groups[w].append(step)

    def layout(self, width: int) -> Pair:
        """Return a row length above ``width``, and the spacing of the occupied flat indices."""

        def spacing(length: int) -> int:
            d = gcd(*(i * length + j for i, j in self.lattice))
            return d if 0 < d <= 4 else 1

        length = max(range(width + 1, width + 5), key=spacing)
        return length, spacing(length)

    def advance(self, k: int, size: int, tile: tuple[range, range]) -> tuple[Any, Any] | None:
        """Return a tile ``size`` steps after length ``k``, and its part of each total."""
        rows, columns = tile
        top, left = max(rows[0] - size, 0), max(columns[0] - size, 0)
        source = self.cells[top : rows.stop + size, left : columns.stop + size]
        if not source.any():
            return None
        height = rows.stop + size - top
        length, d = self.layout(columns.stop + size - left)
        plane = np.zeros((height + 1, length), np.int64)
        plane[: source.shape[0], : source.shape[1]] = source
        flat, pad, stored = plane.reshape(-1), length // d + 2, -(-height * length // d)
        old, new, spare = np.zeros((3, stored + 2 * pad), np.int64)

        def phase(time: int) -> int:
            i, j = (self.origin[a] + time * self.step[a] for a in (0, 1))
            return ((i - top) * length + j - left) % d

        def indices(positions: Any) -> list[Any]:
            return [positions[positions % d == r] // d + pad for r in range(d)]

        wall = indices(np.arange(length - 1, stored * d, length))
        probes = []
        for i, j in self.count.probes:
            I, J = (
                np.arange(span.start, span.stop) if c is None else np.array([c] * (c in span), int)
                for c, span in ((i, rows), (j, columns))
            )
            probes.append(indices(((I[:, None] - top) * length + J - left).reshape(-1)))
        totals = np.zeros((len(probes), size), object)
        old[pad:-pad] = flat[phase(k) :: d][:stored]
        for done in range(1, size + 1):
            before, after = phase(k + done - 1), phase(k + done)
            low = pad + max(rows[0] - top - (size - done), 0) * length // d
            high = pad + min(stored, (height - done) * length // d + 1)
            result, first = new[low:high], True
            for w, steps in self.groups.items():
                shifts = [(after - before - i * length - j) // d for i, j in steps]
                terms = [old[low + s : high + s] for s in shifts]
                if w != 1:
                    part = result if first else spare[low:high]
                    terms = [np.multiply(_sum(terms, part), w, out=part)]
                if (value := _sum(terms if first else [result, *terms], result)) is not result:
                    result[:] = value
                first = False
            if not left:
                new[wall[after]] = 0
            for total, places in zip(totals, probes, strict=True):
                if len(places[after]):
                    total[done - 1] = sum(new[places[after]].tolist())
            old, new = new, old
        result, quotient = old[low:high], spare[low:high]
        np.floor_divide(result, self.modulus, out=quotient)  # far quicker than a remainder
        result -= np.multiply(quotient, self.modulus, out=quotient)
        if d > 1:
            flat[:] = 0
        flat[phase(k + size) :: d][:stored] = old[pad:-pad]
        return plane[
            rows[0] - top : rows.stop - top, columns[0] - left : columns.stop - left
        ], totals


def _sum(terms: list[Any], out: Any) -> Any:
    value = terms[0]
    for term in terms[1:]:
        value = np.add(value, term, out=out)
    return value


def _spans(size: int, side: int) -> list[range]:
    parts = -(-size // side)
    return [range(size * k // parts, size * (k + 1) // parts) for k in range(parts)]


def totals(count: Count, modulus: int, threads: int, report: Report) -> list[list[int]]:
    """Return for each probe its totals at the lengths ``1..n``, modulo ``modulus``."""
    sweep, batch = _Sweep(count, modulus), batch_size(count.weights, modulus)
    side = isqrt(TILE_CELLS * sweep.layout(8)[1])
    mirrored = [count.probes.index((j, i)) for i, j in count.probes] if count.is_symmetric else []
    result, used = np.zeros((len(count.probes), count.n), object), count.shape
    with ThreadPoolExecutor(threads) as pool:
        for k in range(0, count.n, batch):
            report(f"counting length {k} of {count.n}")
            size = min(batch, count.n - k)
            extents = [count.extent(time) for time in range(k + 1, k + size + 1)]
            extent = max(e[0] for e in extents), max(e[1] for e in extents)
            tiles = [
                (rows, columns)
                for rows, columns in product(*(_spans(e, side) for e in extent))
                if count.matters(rows, columns, k) and not (mirrored and rows[0] < columns[0])
            ]
            run = pool.map if threads > 1 and len(tiles) > 1 else map
            outcomes = list(run(partial(sweep.advance, k, size), tiles))
            sweep.cells[: used[0], : used[1]], used = 0, extent
            for (rows, columns), outcome in zip(tiles, outcomes, strict=True):
                if outcome is not None:
                    I, J = (slice(span.start, span.stop) for span in (rows, columns))
                    sweep.cells[I, J] = outcome[0]
                    result[:, k : k + size] += outcome[1]
                    if mirrored and rows != columns:
                        sweep.cells[J, I] = outcome[0].T
                        result[:, k : k + size] += outcome[1][mirrored]
    return (result % modulus).tolist()
