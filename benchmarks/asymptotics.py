"""Time the formula of each regime to 15 digits, on the 79 models and on random weights."""

import random
from collections import defaultdict
from functools import partial

from sage_quadrant import QuadrantError, QuadrantModel, models
from sage_quadrant.walks.geometry import surrounds_origin
from sage_quadrant.walks.steps import COMPASS

from .measure import measure

BITS = 53
ENDS = ("any", "x-axis", "y-axis", (0, 0))
WEIGHTED = 20


def regime_of(steps: dict, start: tuple[int, int], end: object) -> str | None:
    """Compute and print a formula, and return its regime unless there are no long walks."""
    try:
        result = QuadrantModel(steps, start).asymptotics(end, "formula", BITS)
    except QuadrantError as error:
        if "no walk" in str(error):
            return None
        raise
    return str(result) and result.regime


def cases() -> list[tuple[dict, tuple[int, int]]]:
    found = [(model.steps(), (0, 0)) for model in models.all()]
    rng = random.Random(0)
    total = len(found) + WEIGHTED
    while len(found) < total:
        steps = {step: rng.randint(1, 99) for step in COMPASS.values() if rng.random() < 0.8}
        if surrounds_origin(steps):
            found.append((steps, (rng.randrange(4), rng.randrange(4))))
    return found


def main() -> None:
    runs = defaultdict(list)
    for steps, start in cases():
        for end in ENDS:
            seconds, megabytes, regime = measure(partial(regime_of, steps, start, end), 600)
            if regime:
                runs[regime].append((seconds, megabytes))
    print("| regime | formulas | median | slowest | memory |\n|---|---|---|---|---|")
    for regime, measured in sorted(runs.items()):
        seconds = sorted(run[0] for run in measured)
        times = f"{seconds[len(seconds) // 2]:.2f} s | {seconds[-1]:.2f} s"
        memory = max(run[1] for run in measured)
        print(f"| {regime} | {len(measured)} | {times} | {memory:.0f} MB |")


if __name__ == "__main__":
    main()
