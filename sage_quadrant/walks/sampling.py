"""Random walks conditioned to stay in the quadrant."""

from __future__ import annotations

import random
from math import log

import numpy as np

from ..algebra.polynomials import Poly
from ..errors import QuadrantError
from ..support.memory import require_memory
from .steps import Pair, Walks

MAX_CELLS = 5 * 10**7


def _logarithm(weight: Poly) -> float:
    """Return the logarithm of a positive number, which may itself not fit in a float."""
    value = weight.leading_coefficient()
    return log(int(value.p)) - log(int(value.q))


def sample_walk(walks: Walks, length: int, seed: int | None) -> list[Pair]:
    """Return the points of a walk, drawn by weight up to floating-point rounding."""
    given = [*walks.weights.values(), *walks.start_weights.values()]
    if not all(w.is_constant() and w.leading_coefficient() > 0 for w in given):
        raise QuadrantError("a random walk needs positive numerical weights")
    steps, starts = (
        {p: _logarithm(w) for p, w in weights.items()}
        for weights in (walks.weights, walks.start_weights)
    )
    reach = max(map(max, starts)) + length + 1
    cells = (reach**3 - (reach - length - 1) ** 3) // 3  # in the squares of all the lengths
    require_memory(8 * cells, None, f"a random walk of length {length}")
    if cells > MAX_CELLS:
        raise QuadrantError(f"a random walk of length {length} from this start is too long to draw")
    # future[n][i + 1, j + 1] is the logarithm of the weight of the n-step walks from (i, j).
    future = [np.pad(np.zeros((reach, reach)), (1, 0), constant_values=-np.inf)]
    for size in range(reach - 1, reach - 1 - length, -1):
        moved = [
            future[-1][1 + i : 1 + i + size, 1 + j : 1 + j + size] + w
            for (i, j), w in steps.items()
        ]
        future.append(np.pad(np.logaddexp.reduce(moved), (1, 0), constant_values=-np.inf))
    rng, options = random.Random(seed), starts
    path: list[Pair] = []
    for table in reversed(future):
        logs = np.array([w + table[i + 1, j + 1] for (i, j), w in options.items()])
        if logs.max() == -np.inf:
            raise QuadrantError(f"no walk of length {length} stays in the quadrant")
        a, b = rng.choices(list(options), list(np.exp(logs - logs.max())))[0]
        path.append((a, b))
        options = {(a + i, b + j): w for (i, j), w in steps.items()}
    return path
