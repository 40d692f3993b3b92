"""Random walks conditioned to stay in a cone."""

from __future__ import annotations

import random
from collections.abc import Mapping
from math import log

import numpy as np

from ..algebra.polynomials import Poly
from ..errors import QuadrantError
from ..support.memory import require_memory
from .cones import Cone
from .counting import backward_reach
from .steps import Pair, Walks

MAX_CELLS = 6 * 10**7
MAX_LENGTH = 10**5


def _logarithm(weight: Poly) -> float:
    """Return the logarithm of a positive number, which may itself not fit in a float."""
    value = weight.leading_coefficient()
    return log(int(value.p)) - log(int(value.q))


def _spans(walks: Walks, length: int, cone: Cone, axis: int) -> list[range]:
    """Return for each length the values of one coordinate that a step may lead to."""
    back = backward_reach(walks.any_weights)[axis]
    forward = max(0, *(step[axis] for step in walks.any_weights))
    low = min(point[axis] for point in walks.start_weights)
    high = max(point[axis] for point in walks.start_weights)
    spans = [range(low, high + 1)]
    for _ in range(length):
        if cone is Cone.QUADRANT:
            low = max(low, 0)  # a walk that has left goes no further
        low -= back
        high += forward
        spans.append(range(low, high + 1))
    return spans


def _futures(
    steps: Mapping[Pair, float], rows: list[range], columns: list[range], cone: Cone
) -> list[np.ndarray]:
    """Return for each length the logarithm of the weight of the ways to finish, by point."""
    tables: list[np.ndarray] = []
    for k in reversed(range(len(rows))):
        table = np.full((len(rows[k]), len(columns[k])), -np.inf)
        west = max(-rows[k].start, 0)  # the number of rows with i < 0
        south = max(-columns[k].start, 0)
        first_row, first_column = (west, south) if cone is Cone.QUADRANT else (0, 0)
        part = table[first_row:, first_column:]
        height, width = part.shape
        if not tables:
            part[:] = 0  # the walk is finished
        else:
            for (i, j), weight in steps.items():
                top = rows[k].start + first_row + i - rows[k + 1].start
                left = columns[k].start + first_column + j - columns[k + 1].start
                moved = tables[-1][top : top + height, left : left + width]
                np.logaddexp(part, moved + weight, out=part)
        table[:west, :south] = -np.inf  # which is outside both cones
        tables.append(table)
    return tables[::-1]


def sample_walk(
    walks: Walks, length: int, seed: int | None, cone: Cone = Cone.QUADRANT
) -> list[Pair]:
    """Return the points of a walk, drawn by weight up to floating-point rounding."""
    given = [*walks.any_weights.values(), *walks.start_weights.values()]
    if not all(w.is_constant() and w.leading_coefficient() > 0 for w in given):
        raise QuadrantError("a random walk needs positive numerical weights")
    steps = {step: _logarithm(w) for step, w in walks.any_weights.items()}
    starts = {point: _logarithm(w) for point, w in walks.start_weights.items()}
    what = f"a random walk of length {length}"
    too_long = QuadrantError(f"{what} from this start is too long to draw")
    require_memory(400 * length, None, what)
    if length > MAX_LENGTH:
        raise too_long
    rows = _spans(walks, length, cone, 0)
    columns = _spans(walks, length, cone, 1)
    cells = sum(len(r) * len(c) for r, c in zip(rows, columns, strict=True))
    require_memory(8 * cells, None, what)
    if cells > MAX_CELLS:
        raise too_long
    rng = random.Random(seed)
    options = starts
    path: list[Pair] = []
    for k, table in enumerate(_futures(steps, rows, columns, cone)):
        top = rows[k].start
        left = columns[k].start
        logs = np.array([w + table[i - top, j - left] for (i, j), w in options.items()])
        if logs.max() == -np.inf:
            raise QuadrantError(f"no walk of length {length} stays in {cone.phrase}")
        a, b = rng.choices(list(options), list(np.exp(logs - logs.max())))[0]
        path.append((a, b))
        options = {(a + i, b + j): w for (i, j), w in steps.items()}
    return path
