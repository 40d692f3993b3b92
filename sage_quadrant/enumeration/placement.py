"""Lay a cone and its ends on the grid, and get the total over all ends from the boundary."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product

from ..walks.cones import Cone
from ..walks.counting import DIAGONAL, End, Probe, backward_reach
from ..walks.steps import Pair
from .grid import LOST, Cells, Count

ANYWHERE: Probe = (None, None)


def placed(
    weights: Mapping[Pair, int], start: Mapping[Pair, int], end: End, cone: Cone, n: int
) -> Count:
    """Return the count of the walks to ``end``, or of those that :func:`all_walks` needs."""
    if cone is Cone.QUADRANT:
        return Count(weights, start, _boundary(weights) if end == ANYWHERE else (end,), n)
    # No walk gets as low as -deepest. A lower end has no walks either, so it may be raised to that.
    deepest = max(backward_reach(start)) + n * max(backward_reach(weights)) + 1
    probe: Cells
    if end == ANYWHERE:
        depth = deepest
        probe = LOST
    elif end == DIAGONAL:
        # Its points have i >= 0 and j >= 0, so a walk must climb back at least as to the origin.
        depth = _depth(weights, start, (0, 0), n)
        probe = DIAGONAL
    else:
        i, j = [None if c is None else max(c, -deepest) for c in end]
        depth = _depth(weights, start, (i, j), n)
        probe = (None if i is None else i + depth, None if j is None else j + depth)
    moved = {(a + depth, b + depth): w for (a, b), w in start.items()}
    return Count(weights, moved, (probe,), n, depth)


def _depth(weights: Mapping[Pair, int], start: Mapping[Pair, int], end: Probe, n: int) -> int:
    """Return how far below 0 a coordinate may be, at the start, at the end or between them."""
    depths = [1]
    for axis, coordinate in enumerate(end):
        back = backward_reach(weights)[axis]
        forward = max(0, *(step[axis] for step in weights))
        first = -min(point[axis] for point in start)
        if coordinate is None:
            depths.append(first + n * back)
            continue
        last = -coordinate
        depths += [first, last]
        if back:
            # After k steps the depth is at most first + k back, and at most last + (n - k) forward.
            # This mean of the two bounds does not depend on k.
            depths.append((forward * first + back * last + n * back * forward) // (back + forward))
    return max(depths)


def _boundary(weights: Mapping[Pair, int]) -> tuple[Probe, ...]:
    """Return the lines from which a step may leave the quadrant, and the points where they meet."""
    west, south = backward_reach(weights)
    rows = range(max(west, 1))
    columns = range(max(south, 1))
    return (*product([None], columns), *product(rows, [None]), *product(rows, columns))


def _loss(weights: Mapping[Pair, int], probe: Cells) -> int:
    """Return how many times the walks on a probe of the quadrant's boundary count as lost."""
    assert not isinstance(probe, str)
    a, b = probe
    leaving = sum(
        w for (i, j), w in weights.items() if (a is None or a + i < 0) and (b is None or b + j < 0)
    )
    # A step that crosses both axes is lost on two lines, so a point gives it back once.
    return leaving if None in probe else -leaving


def all_walks(count: Count, totals: list[list[int]], modulus: int) -> list[int]:
    """
    Return the totals over all ends, from those of the probes that :func:`placed` chose.

    This is the functional equation at ``x = y = 1``: every walk takes every step, except those
    that leave the cone.
    """
    if count.probes == (LOST,):
        lost = totals[0][1:]
    else:
        lost = [0] * count.n
        for probe, walks in zip(count.probes, totals, strict=True):
            loss = _loss(count.weights, probe)
            for k in range(count.n):
                lost[k] += loss * walks[k]
    every_step = sum(count.weights.values())
    counts = [sum(count.start.values()) % modulus]
    for k in range(count.n):
        counts.append((every_step * counts[k] - lost[k]) % modulus)
    return counts
