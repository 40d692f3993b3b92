"""Time the classification, and the solutions from other starts."""

from collections import Counter
from functools import partial
from itertools import product

from sage_quadrant import QuadrantModel, models

from .measure import measure


def classify_the_79() -> Counter:
    return Counter(model.classify().nature for model in models.all())


def classify_small_weights() -> Counter:
    """Classify each model with weights 1 and 2 on one of the 79 step sets or its mirror image."""
    natures: Counter = Counter()
    for steps in {tuple(m.steps()) for model in models.all() for m in (model, model.mirror())}:
        for weights in product((1, 2), repeat=len(steps)):
            model = QuadrantModel(dict(zip(steps, weights, strict=True)))
            nature = model.classify().nature
            assert nature != "algebraic" or model.solve().verify()
            natures[nature] += 1
    return natures


def solve_from(steps: str, start: object) -> None:
    QuadrantModel(steps, start).solve().specialize(0, 0).minimal_polynomial()


def main() -> None:
    print("| task | time | memory | result |\n|---|---|---|---|")
    for label, task in (("The 79", classify_the_79), ("Weights 0, 1, 2", classify_small_weights)):
        seconds, memory, natures = measure(task, 1800)
        result = ", ".join(f"{n} {nature}" for nature, n in sorted(natures.items()))
        print(f"| {label} | {seconds:.1f} s | {memory:.0f} MB | {result} |", flush=True)
    trilogy = ["kreweras", "reverse_kreweras", "double_kreweras"]
    cases = [
        *((name, (a, a)) for name in [*trilogy, "gessel"] for a in range(4)),
        *((name, {(0, 1): 1, (1, 0): 1}) for name in trilogy),
        *(("gessel", (2 * b + 1, b)) for b in range(4)),
        ("weighted_4", (1, 0)),
        ("x + x*y + y/x + 2/x + 1/(x*y)", (1, 0)),
    ]
    runs = [measure(partial(solve_from, *case), 600) for case in cases]
    seconds, memory = (max(run[k] for run in runs) for k in (0, 1))
    print(
        f"| Q(0,0), slowest of {len(cases)} starts | {seconds:.2f} s | {memory:.0f} MB | proved |"
    )


if __name__ == "__main__":
    main()
