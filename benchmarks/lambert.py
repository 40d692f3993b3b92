"""Time the Lambert series beside the dynamic program, and the closed forms of the 79 models."""

from functools import partial
from math import log

from sage_quadrant import QuadrantModel, models

from .measure import measure

STEPS = "N NE E S NW"
PRIME = 2**31 - 1


def last(steps: str, n: int, end, algorithm: str | None = None) -> int:
    return int(QuadrantModel(steps).count(n, end, PRIME, algorithm)[-1])


def closed_form(model: QuadrantModel) -> int:
    return len(str(model.generating_function()))


def main() -> None:
    print("| 8,000 terms | `count` | dynamic program | ratio |\n|---|---|---|---|")
    for end in ((0, 0), "any"):
        seconds, _, value = measure(partial(last, STEPS, 8000, end), 600)
        baseline, _, expected = measure(partial(last, STEPS, 8000, end, "dp"), 1200)
        assert value == expected
        print(
            f"| {end} | {seconds:.1f} s | {baseline:.0f} s | {baseline / seconds:.1f} |", flush=True
        )
    print("\n| steps | end | 4,000 | 40,000 | exponent | 100,000 | MB in one process |")
    print("|---|---|---|---|---|---|---|")
    for steps, end in ((STEPS, (0, 0)), (STEPS, "any"), ("NW NE SE", "any")):
        runs = [measure(partial(last, steps, n, end), 1200) for n in (4000, 40_000, 100_000)]
        short, long, longest = (run[0] for run in runs)
        cells = f"{short:.1f} s | {long:.0f} s | {log(long / short, 10):.2f} | {longest:.0f} s"
        print(f"| {steps} | {end} | {cells} | {runs[-1][1]:.0f} |", flush=True)
    times = [measure(partial(closed_form, model), 60)[0] for model in models.all()]
    print(f"\nThe {len(times)} generating functions, printed: {max(times):.2f} s at most.")


if __name__ == "__main__":
    main()
