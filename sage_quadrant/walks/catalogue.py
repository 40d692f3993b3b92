"""The names and steps of the usual models, and the enumeration of the 79 step sets."""

from __future__ import annotations

from itertools import combinations

from .steps import COMPASS, Pair

NAMED: dict[str, str | dict[str, int | str]] = {
    "kreweras": "NE W S",
    "reverse_kreweras": "SW E N",
    "double_kreweras": "NE W S SW E N",
    "gessel": "E NE W SW",
    "simple": "N E S W",
    "diagonal": "NE SE SW NW",
    "king": "N NE E SE S SW W NW",
    "tandem": "N W SE",
    "gouyou_beauchamps": "E W NW SE",
    "weighted_1": {"W": 1, "SW": 1, "S": "lam", "SE": 1, "E": 2, "NE": 1},
    "weighted_2": {"W": 1, "NW": 1, "N": 2, "NE": 1, "E": 2, "SE": 1, "S": 1},
    "weighted_3": {"W": 2, "NW": 1, "N": 1, "SW": 1, "E": 1, "SE": 1, "S": 2},
    "weighted_4": {"W": 2, "NW": 1, "N": 2, "NE": 1, "E": 1, "S": 1, "SW": 1},
    "d_algebraic_1": "N E W SW",
    "d_algebraic_2": "N E NW SW",
    "d_algebraic_3": "N NE S W",
    "d_algebraic_4": "N E SE W",
    "d_algebraic_5": "N E NE SW W",
    "d_algebraic_6": "N S NE SW W",
    "d_algebraic_7": "NW W E SW N",
    "d_algebraic_8": "NE S E W N",
    "d_algebraic_9": "E S N NW SE",
}


def _needs_both_boundaries(steps: tuple[Pair, ...]) -> bool:
    """Return whether the walks can leave the origin, and neither constraint is redundant."""
    return (
        all(any(step[axis] == sign for step in steps) for axis in (0, 1) for sign in (1, -1))
        and any(min(step) >= 0 for step in steps)
        and any(i < j for i, j in steps)
        and any(i > j for i, j in steps)
    )


def step_sets() -> list[tuple[Pair, ...]]:
    """Return the step sets that are truly two-dimensional, one from each mirror pair."""
    return [
        steps
        for size in range(1, len(COMPASS) + 1)
        for steps in combinations(sorted(COMPASS.values()), size)
        if _needs_both_boundaries(steps) and steps <= tuple(sorted((j, i) for i, j in steps))
    ]
