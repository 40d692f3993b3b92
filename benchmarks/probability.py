"""Time exit probabilities, beside a sparse linear solve in a box."""

from functools import partial
from itertools import product

import numpy
from scipy.sparse import coo_matrix, identity
from scipy.sparse.linalg import spsolve

from sage_quadrant import QuadrantModel

from .measure import measure

BITS = 100  # 30 digits
SIDE = 300
MODELS = {
    "Drift into the quadrant": ("N(3) NE(2) E(2) S NW", (0, 0)),
    "Drift out of it": ("N NE S(4) SW(3) W(2) SE", (1, 2)),
    "Drift along an axis": ("N(2) E(3) SE SW(2) W NW", (1, 0)),
    "No drift": ("E NE W SW", (0, 0)),
    "Singular": ("NW NE SE", (0, 0)),
    "Half-plane": ("N(3) W SW", (2, 1)),
}


def by_linear_solve(model: QuadrantModel, side: int) -> tuple[dict[str, float], numpy.ndarray]:
    """Return the exits and the visits in a square box. To pass a far side counts as never."""
    steps = model.steps()
    starts = model.start()
    law = {step: float(w / sum(steps.values())) for step, w in steps.items()}
    i, j = numpy.divmod(numpy.arange(side * side), side)
    system = identity(side * side)
    for (di, dj), p in law.items():
        inside = (0 <= i + di) & (i + di < side) & (0 <= j + dj) & (j + dj < side)
        sources = numpy.flatnonzero(inside)
        targets = sources + di * side + dj
        system -= coo_matrix((numpy.full(len(sources), p), (targets, sources)), system.shape)
    initial = numpy.zeros(side * side)
    for (a, b), w in starts.items():
        initial[a * side + b] = float(w / sum(starts.values()))
    visits = spsolve(system.tocsc(), initial)
    names = {(False, True): "x-axis", (True, False): "y-axis", (True, True): "corner"}
    exits = dict.fromkeys(names.values(), 0.0)
    for ((di, dj), p), ((left, below), name) in product(law.items(), names.items()):
        exits[name] += p * visits[((i + di < 0) == left) & ((j + dj < 0) == below)].sum()
    exits["never"] = 1 - sum(exits.values())
    return exits, visits.reshape(side, side)


def certified(model: QuadrantModel) -> dict[str, float]:
    return {name: float(value) for name, value in model.exit_probabilities(BITS).items()}


def solved(model: QuadrantModel) -> dict[str, float]:
    return by_linear_solve(model, SIDE)[0]


def main() -> None:
    print("| walk | 30 digits | memory | sparse solve | its memory | its error |")
    print("|---|---|---|---|---|---|")
    for label, (steps, start) in MODELS.items():
        model = QuadrantModel(steps, start)
        seconds, memory, exits = measure(partial(certified, model), 60)
        solve_seconds, solve_memory, rough = measure(partial(solved, model), 60)
        error = max(abs(rough[name] - exits[name]) for name in exits)
        print(
            f"| {label}: `{steps}` from {start} | {seconds:.2f} s | {memory:.0f} MB "
            f"| {solve_seconds:.2f} s | {solve_memory:.0f} MB | {error:.0e} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
