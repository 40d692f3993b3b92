"""
The dynamic program modulo a number, on machine integers in NumPy.

The cell ``(i, j)``, in row ``i`` and column ``j``, holds the weight of the walks that end there.
The quadrant is cut into tiles. Each tile takes as many steps as 63 bits allow, inside the cache,
before it is reduced. A tile is skipped if it is empty, cannot reach the end in time, or mirrors
another. Within a tile, only the cells in the current coset of the steps' lattice are stored.

Three quadrants are moved to the north-east, so far that no walk that matters leaves the grid. The
missing quadrant is then a square in its corner, which is emptied after each step.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from math import gcd, isqrt
from typing import Final, Literal, NamedTuple, TypeAlias

import numpy as np

from ..support.supervision import Report
from ..walks.counting import DIAGONAL, End
from ..walks.steps import Pair

TILE_CELLS = 100_000
MAX_BATCH = 24  # small steps between two reductions
_SAMPLES = 6  # lengths, and tiles along a side, for an estimate
_MAX_SPACING = 4  # between the stored cells of a row
_DIRECTIONS = [d for d in product(range(-2, 3), repeat=2) if gcd(*d) == 1]

# The walks that have just stepped into the missing quadrant, and go no further.
LOST: Final = "lost"
Cells: TypeAlias = End | Literal["lost"]


@dataclass(frozen=True)
class Count:
    """
    Integer weights, and the sets of cells whose totals are wanted for the lengths ``0..n``.

    The cells with both coordinates below ``depth`` are forbidden. The quadrant has depth 0.
    """

    weights: Mapping[Pair, int]
    start: Mapping[Pair, int]
    probes: tuple[Cells, ...]
    n: int
    depth: int = 0

    @cached_property
    def speeds(self) -> dict[Pair, int]:
        """For each direction ``(a, b)``, the most that one step adds to ``a i + b j``, or 0."""
        return {(a, b): max(0, *(a * i + b * j for i, j in self.weights)) for a, b in _DIRECTIONS}

    def extent(self, k: int) -> Pair:
        """Return the size of a rectangle with all the cells that matter at length ``k``."""
        return self._extent_along(0, k), self._extent_along(1, k)

    def _extent_along(self, axis: int, k: int) -> int:
        a, b = (1, 0) if axis == 0 else (0, 1)
        farthest = max(point[axis] for point in self.start) + k * self.speeds[a, b]
        coordinates = [None if isinstance(probe, str) else probe[axis] for probe in self.probes]
        ends = [c for c in coordinates if c is not None]
        if len(ends) == len(self.probes):
            # No end is free along this axis, so a walk has n - k steps to come back to one.
            farthest = min(farthest, max(ends) + (self.n - k) * self.speeds[-a, -b])
        return farthest + 1

    @cached_property
    def shape(self) -> Pair:
        """A rectangle that holds every extent, and the start."""
        return self._shape_along(0), self._shape_along(1)

    def _shape_along(self, axis: int) -> int:
        # The extent is the least of two affine functions of k. It is therefore concave, and
        # bisection on the sign of its slope finds its maximum.
        extent = partial(self._extent_along, axis)
        low = 0
        high = self.n
        while high - low > 1:
            k = (low + high) // 2
            if extent(k + 1) > extent(k):
                low = k
            else:
                high = k
        for_the_start = max(point[axis] for point in self.start) + 1
        return max(for_the_start, extent(low), extent(high))

    def matters(self, rows: range, columns: range, k: int) -> bool:
        """Return whether some cell of a rectangle at length ``k`` may still reach an end."""
        return any(self._may_reach(probe, rows, columns, self.n - k) for probe in self.probes)

    def may_be_reached(self, rows: range, columns: range, k: int) -> bool:
        """Return ``False`` if some form ``a i + b j`` cannot rise to a rectangle in ``k`` steps."""
        return all(
            _least(a, b, rows, columns) - max(a * i + b * j for i, j in self.start) <= k * speed
            for (a, b), speed in self.speeds.items()
        )

    def _may_reach(self, probe: Cells, rows: range, columns: range, steps: int) -> bool:
        """Return ``False`` if some form ``a i + b j`` cannot fall far enough in these steps."""
        return all(
            _least(a, b, rows, columns) - greatest <= steps * self.speeds[-a, -b]
            for (a, b), greatest in self._ceilings[probe]
        )

    @cached_property
    def _ceilings(self) -> dict[Cells, list[tuple[Pair, int]]]:
        """For each probe, the forms that are bounded on it, with their bounds."""
        ceilings = {}
        for probe in self.probes:
            bounds = [((a, b), self._greatest(a, b, probe)) for a, b in _DIRECTIONS]
            ceilings[probe] = [(form, bound) for form, bound in bounds if bound is not None]
        return ceilings

    def _greatest(self, a: int, b: int, probe: Cells) -> int | None:
        """Return the greatest value of ``a i + b j`` on a probe, or ``None`` if it has none."""
        if probe == LOST:
            return (max(a, 0) + max(b, 0)) * (self.depth - 1)
        if probe == DIAGONAL:
            return None if a + b > 0 else (a + b) * self.depth
        i, j = probe
        if (i is None and a > 0) or (j is None and b > 0):
            return None
        # Along a free coordinate the form now decreases, and is greatest at 0.
        return a * (i or 0) + b * (j or 0)

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether exchanging the axes changes nothing."""
        return (
            self.weights == _transposed(self.weights)
            and self.start == _transposed(self.start)
            and set(self.probes) == set(map(_mirror_image, self.probes))
        )


def _mirror_image(probe: Cells) -> Cells:
    return probe if isinstance(probe, str) else (probe[1], probe[0])


def reach(steps: Collection[Pair]) -> Pair:
    """Return the most rows, and the most columns, by which a step moves. Both are at least 1."""
    return max(1, *(abs(i) for i, _ in steps)), max(1, *(abs(j) for _, j in steps))


def longest_batch(steps: Collection[Pair]) -> int:
    """Return the most steps between two reductions. Larger ones need wider margins, so fewer."""
    return max(1, MAX_BATCH // max(reach(steps)))


def _least(a: int, b: int, rows: range, columns: range) -> int:
    """Return the least value of ``a i + b j`` on a rectangle."""
    return a * rows[0 if a > 0 else -1] + b * columns[0 if b > 0 else -1]


def _transposed(weights: Mapping[Pair, int]) -> dict[Pair, int]:
    return {(j, i): w for (i, j), w in weights.items()}


def batch_size(weights: Mapping[Pair, int], modulus: int) -> int:
    """Return how many steps fit in 63 bits, which may be none."""
    # A reduced cell is below the modulus, and a step multiplies the greatest absolute value by at
    # most this growth. The same bound holds for the partial sums within a step.
    # If every weight reduces to 0, the modulus itself must still fit.
    growth = max(sum(abs(w) for w in weights.values()), 1)
    most = longest_batch(weights)
    steps = 0
    while steps < most and modulus * growth ** (steps + 1) < 2**63:
        steps += 1
    return steps


class _Lattice:
    """
    Where the walks can be: a coset of the lattice of differences of steps and of starts.

    Rows of length ``L`` laid end to end put the cell ``(i, j)`` at the position ``i L + j``. If
    ``d`` divides the position of every difference, the walks of one length are at positions that
    are congruent modulo ``d``, and only one cell in ``d`` needs to be stored.
    """

    def __init__(self, count: Count) -> None:
        self._step = next(iter(count.weights))
        self._start = next(iter(count.start))
        self._differences = [(i - self._step[0], j - self._step[1]) for i, j in count.weights]
        self._differences += [(i - self._start[0], j - self._start[1]) for i, j in count.start]

    def point(self, k: int) -> Pair:
        """Return a point of the coset that holds the walks of length ``k``."""
        return self._start[0] + k * self._step[0], self._start[1] + k * self._step[1]

    def spacing(self, row_length: int) -> int:
        """Return ``d`` for rows of this length. The value 1 is always right."""
        d = gcd(*(i * row_length + j for i, j in self._differences))
        return d if 0 < d <= _MAX_SPACING else 1

    def row_length(self, width: int) -> int:
        """Return a length of at least ``width`` that gives the greatest spacing."""
        return max(range(width, width + _MAX_SPACING), key=self.spacing)


class _Tile(NamedTuple):
    """A rectangle of cells."""

    rows: range
    columns: range

    def slices(self, top: int = 0, left: int = 0) -> tuple[slice, slice]:
        """Return its index in an array whose first cell is ``(top, left)``."""
        rows = slice(self.rows.start - top, self.rows.stop - top)
        columns = slice(self.columns.start - left, self.columns.stop - left)
        return rows, columns


class _Window:
    """
    The cells within ``margin`` steps of a tile, and the place of each in a flat buffer.

    A step moves by at most ``reach`` rows and columns, and the window has that many for each step.
    So whatever is wrong at its edge, or comes round from the end of one row to the next, does not
    get to the tile in ``margin`` steps. Only the axes need care, as the window stops there: see
    ``active`` and ``wall``.
    """

    def __init__(self, tile: _Tile, margin: int, lattice: _Lattice, reach: Pair) -> None:
        self._tile = tile
        self._margin = margin
        self._lattice = lattice
        self._row_reach, self._column_reach = reach
        self._top = max(tile.rows.start - margin * self._row_reach, 0)
        self._left = max(tile.columns.start - margin * self._column_reach, 0)
        self._height = tile.rows.stop + margin * self._row_reach - self._top
        self._width = tile.columns.stop + margin * self._column_reach - self._left
        self._row_length = lattice.row_length(self._width + self._column_reach)
        self._spacing = lattice.spacing(self._row_length)
        # Rounded up, since the last cell of the last row also leads into the tile.
        self._stored = _ceiling(self._height * self._row_length, self._spacing)
        # Zeros before and after the stored cells, enough for the longest shift.
        longest = self._row_reach * self._row_length + self._column_reach
        self._padding = longest // self._spacing + 2

    def part_of(self, cells: np.ndarray) -> np.ndarray:
        """Return the cells of the quadrant that lie in the window."""
        return cells[self._top : self._top + self._height, self._left : self._left + self._width]

    def _position(self, i: int | np.ndarray, j: int | np.ndarray) -> int | np.ndarray:
        return (i - self._top) * self._row_length + j - self._left

    def phase(self, k: int) -> int:
        """Return the position, modulo the spacing, of the walks of length ``k``."""
        return self._position(*self._lattice.point(k)) % self._spacing

    def _plane(self) -> np.ndarray:
        # One more row makes room for the rounding of the number of stored cells.
        return np.zeros((self._height + 1, self._row_length), np.int64)

    def _coset(self, plane: np.ndarray, k: int) -> np.ndarray:
        """Return a view of the cells that can hold walks of length ``k``."""
        return plane.reshape(-1)[self.phase(k) :: self._spacing][: self._stored]

    def buffers(self, number: int) -> np.ndarray:
        """Return this many buffers of zeros."""
        return np.zeros((number, self._stored + 2 * self._padding), np.int64)

    def pack(self, part: np.ndarray, k: int, buffer: np.ndarray) -> None:
        """Write in a buffer the window's part of the cells at length ``k``."""
        plane = self._plane()
        height, width = part.shape
        plane[:height, :width] = part
        buffer[self._padding : -self._padding] = self._coset(plane, k)

    def unpack(self, buffer: np.ndarray, k: int) -> np.ndarray:
        """Return the cells of the tile, from a buffer at length ``k``."""
        plane = self._plane()
        self._coset(plane, k)[:] = buffer[self._padding : -self._padding]
        return plane[self._tile.slices(self._top, self._left)]

    def shifts(self, steps: list[Pair], k: int) -> list[int]:
        """Return where, from a cell at length ``k``, the buffer before holds each predecessor."""
        # The index q at length k is the position q d + phase(k). A step is congruent to the
        # change of phase, so the division is exact.
        change = self.phase(k) - self.phase(k - 1)
        return [(change - i * self._row_length - j) // self._spacing for i, j in steps]

    def active(self, done: int) -> slice:
        """
        Return the rows that can still affect the tile once ``done`` steps are taken.

        No row before the window is among them, which drops the walks that step to ``i < 0``.
        """
        to_come = self._margin - done
        first_row = max(self._tile.rows.start - self._top - to_come * self._row_reach, 0)
        end_row = self._height - done * self._row_reach
        low = first_row * self._row_length // self._spacing
        high = _ceiling(end_row * self._row_length, self._spacing)
        return slice(self._padding + low, self._padding + high)

    def _indices(self, positions: np.ndarray) -> list[np.ndarray]:
        """Return for each phase the indices, in a buffer, of those positions that it stores."""
        d = self._spacing
        return [positions[positions % d == phase] // d + self._padding for phase in range(d)]

    def _positions(self, rows: range, columns: range) -> np.ndarray:
        """Return the positions of the cells of a rectangle."""
        i = np.arange(rows.start, rows.stop)
        j = np.arange(columns.start, columns.stop)
        return np.ravel(self._position(i[:, np.newaxis], j))

    def wall(self, depth: int) -> list[np.ndarray] | None:
        """
        Return by phase the indices where a step out of the cone lands, if the window has any.

        A step to ``j < 0`` lands in the last columns of the row before. These are spare, as rows
        are longer than the width by the reach of a step.
        """
        rows = range(self._top, self._top + self._height)
        parts = []
        if self._left == 0:
            spare = range(self._row_length - self._column_reach, self._row_length)
            parts.append(self._positions(rows, spare))
        if self._top < depth and self._left < depth:
            columns = range(self._left, self._left + self._width)
            parts.append(self._rim(_Tile(rows, columns), depth))
        return self._indices(np.concatenate(parts)) if parts else None

    def _rim(self, part: _Tile, depth: int) -> np.ndarray:
        """Return the positions, in a rectangle, of the forbidden cells that a step may land on."""
        first_row = depth - self._row_reach
        first_column = depth - self._column_reach
        along_y_axis = self._positions(
            _within(part.rows, first_row, depth), _within(part.columns, 0, depth)
        )
        along_x_axis = self._positions(
            _within(part.rows, 0, first_row), _within(part.columns, first_column, depth)
        )
        return np.concatenate([along_y_axis, along_x_axis])

    def ends(self, probe: Cells, depth: int) -> list[np.ndarray]:
        """Return by phase the indices of the cells of a probe that lie in the tile."""
        rows, columns = self._tile
        if probe == LOST:
            return self._indices(self._rim(self._tile, depth))
        if probe == DIAGONAL:
            both = _within(rows, max(columns.start, depth), columns.stop)
            i = np.arange(both.start, both.stop)
            return self._indices(np.ravel(self._position(i, i)))
        positions = self._positions(_selected(rows, probe[0]), _selected(columns, probe[1]))
        return self._indices(positions)


def _ceiling(a: int, b: int) -> int:
    return (a + b - 1) // b


def _within(span: range, low: int, high: int) -> range:
    """Return the members of a range that are at least ``low`` and below ``high``."""
    common = range(max(span.start, low), min(span.stop, high))
    return common or range(0)


def _selected(span: range, coordinate: int | None) -> range:
    """Return the members of a range that one coordinate of a probe allows."""
    return span if coordinate is None else _within(span, coordinate, coordinate + 1)


class _Outcome(NamedTuple):
    """A tile after a batch of steps, and its part of the totals, by probe and by step."""

    cells: np.ndarray
    totals: np.ndarray


class _Sweep:
    """The state of one count: the cells at the current length, and the totals so far."""

    def __init__(self, count: Count, modulus: int) -> None:
        self.count = count
        self.modulus = modulus
        self.lattice = _Lattice(count)
        self.reach = reach(count.weights)
        self.totals = np.zeros((len(count.probes), count.n), object)
        self.cells = np.zeros(count.shape, np.int64)
        for point, weight in count.start.items():
            self.cells[point] = weight % modulus
        self.occupied = count.shape  # the cells outside this rectangle are zero
        # Steps of one weight share a multiplication. Those of weight 1 need none, and come last,
        # when there is a sum to add them to.
        self.steps_by_weight: dict[int, list[Pair]] = defaultdict(list)
        for step, weight in sorted(count.weights.items(), key=lambda item: item[1] == 1):
            self.steps_by_weight[weight].append(step)

    def tiles(self, k: int, size: int) -> list[_Tile]:
        """Return the tiles to compute for ``size`` steps after length ``k``."""
        extents = [self.count.extent(length) for length in range(k + 1, k + size + 1)]
        height = max(rows for rows, _ in extents)
        width = max(columns for _, columns in extents)
        spacing = self.lattice.spacing(self.lattice.row_length(9))  # of a typical window
        side = isqrt(TILE_CELLS * spacing)
        tiles = []
        for rows, columns in product(_spans(height, side), _spans(width, side)):
            is_mirror_image = self.count.is_symmetric and rows.start < columns.start
            if not is_mirror_image and self.count.matters(rows, columns, k):
                tiles.append(_Tile(rows, columns))
        return tiles

    def advance(self, k: int, size: int, tile: _Tile) -> _Outcome | None:
        """Return a tile ``size`` steps after length ``k``, or ``None`` if no walk is near it."""
        window = _Window(tile, size, self.lattice, self.reach)
        part = window.part_of(self.cells)
        if not part.any():
            return None
        old, new, spare = window.buffers(3)
        window.pack(part, k, old)
        wall = window.wall(self.count.depth)
        ends = [window.ends(probe, self.count.depth) for probe in self.count.probes]
        totals = np.zeros((len(ends), size), object)
        for done in range(1, size + 1):
            phase = window.phase(k + done)
            self._step(window, k + done, window.active(done), old, new, spare)
            for probe, indices in enumerate(ends):
                if len(indices[phase]):
                    # In Python's integers: each cell fits in 63 bits, but their sum may not.
                    totals[probe, done - 1] = sum(new[indices[phase]].tolist())
            if wall is not None:  # after the totals, as the lost walks are on it
                new[wall[phase]] = 0
            old, new = new, old
        last = window.active(size)
        _reduce(old[last], self.modulus, spare[last])
        return _Outcome(window.unpack(old, k + size), totals)

    def _step(
        self,
        window: _Window,
        k: int,
        active: slice,
        old: np.ndarray,
        new: np.ndarray,
        spare: np.ndarray,
    ) -> None:
        """Set ``new[p]`` to the sum of ``w_s old[p - s]``, at the active cells of length ``k``."""
        result = new[active]
        so_far: list[np.ndarray] = []  # nothing, and then the result
        for weight, steps in self.steps_by_weight.items():
            terms = [old[active.start + s : active.stop + s] for s in window.shifts(steps, k)]
            if weight != 1:
                scratch = spare[active] if so_far else result
                terms = [np.multiply(_sum(terms, scratch), weight, out=scratch)]
            total = _sum(so_far + terms, result)
            if total is not result:
                result[:] = total
            so_far = [result]

    def store(self, k: int, outcomes: Mapping[_Tile, _Outcome]) -> None:
        """Replace the cells at length ``k`` by those of the advanced tiles, and add the totals."""
        height, width = self.occupied
        self.cells[:height, :width] = 0
        self.occupied = (0, 0)
        for tile, outcome in outcomes.items():
            self._store_tile(k, tile, outcome)
            if self.count.is_symmetric and tile.rows != tile.columns:
                self._store_tile(k, _Tile(tile.columns, tile.rows), self._mirrored(outcome))

    def _store_tile(self, k: int, tile: _Tile, outcome: _Outcome) -> None:
        _, size = outcome.totals.shape
        self.cells[tile.slices()] = outcome.cells
        self.totals[:, k : k + size] += outcome.totals
        height, width = self.occupied
        self.occupied = (max(height, tile.rows.stop), max(width, tile.columns.stop))

    def _mirrored(self, outcome: _Outcome) -> _Outcome:
        """Return the outcome of the mirror image of a tile, for a symmetric count."""
        probes = self.count.probes
        images = [probes.index(_mirror_image(probe)) for probe in probes]
        return _Outcome(outcome.cells.T, outcome.totals[images])


def _sum(terms: list[np.ndarray], out: np.ndarray) -> np.ndarray:
    """Return the sum, which is written in ``out`` unless there is only one term."""
    total = terms[0]
    for term in terms[1:]:
        total = np.add(total, term, out=out)
    return total


def _reduce(cells: np.ndarray, modulus: int, scratch: np.ndarray) -> None:
    """Reduce in place. NumPy finds a quotient far more quickly than a remainder."""
    np.floor_divide(cells, modulus, out=scratch)
    scratch *= modulus
    cells -= scratch


def _spans(size: int, side: int) -> list[range]:
    """Cut ``range(size)`` into nearly equal parts that are no longer than ``side``."""
    parts = _ceiling(size, side)
    return [range(size * k // parts, size * (k + 1) // parts) for k in range(parts)]


class Work(NamedTuple):
    """How many cells and tiles a count takes through a step, over all lengths."""

    cells: float
    tiles: float


def work(count: Count, batch: int) -> Work:
    """Estimate the work from a few lengths, with fewer and larger tiles if there are many."""
    lattice = _Lattice(count)
    spacing = lattice.spacing(lattice.row_length(9))
    side = isqrt(TILE_CELLS * spacing)
    cells = 0.0
    tiles = 0.0
    for sample in range(_SAMPLES):
        k = count.n * (2 * sample + 1) // (2 * _SAMPLES)
        height, width = count.extent(k)
        coarse = max(side, max(height, width) // _SAMPLES)
        for rows, columns in product(_spans(height, coarse), _spans(width, coarse)):
            is_mirror_image = count.is_symmetric and rows.start < columns.start
            if is_mirror_image or not count.matters(rows, columns, k):
                continue
            if count.may_be_reached(rows, columns, k):
                parts = (coarse / side) ** 2
                margin = batch * max(reach(count.weights)) * coarse / side
                cells += (len(rows) + margin) * (len(columns) + 2 * margin) / spacing
                tiles += parts
    return Work(cells * count.n / _SAMPLES, tiles * count.n / _SAMPLES)


def totals(count: Count, modulus: int, threads: int, report: Report) -> list[list[int]]:
    """Return for each probe its totals at the lengths ``1..n``, modulo ``modulus``."""
    sweep = _Sweep(count, modulus)
    batch = batch_size(count.weights, modulus)
    with ThreadPoolExecutor(threads) as pool:
        for k in range(0, count.n, batch):
            report(f"counting length {k} of {count.n}")
            size = min(batch, count.n - k)
            tiles = sweep.tiles(k, size)
            run = pool.map if threads > 1 and len(tiles) > 1 else map
            # Every tile reads the cells at length k, so none is stored until all are done.
            advanced = zip(tiles, run(partial(sweep.advance, k, size), tiles), strict=True)
            sweep.store(k, {tile: outcome for tile, outcome in advanced if outcome is not None})
    return (sweep.totals % modulus).tolist()
