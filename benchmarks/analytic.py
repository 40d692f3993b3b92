"""Time certified values, beside the series, and the differential equations."""

from functools import partial

from sage.all import QQ

from sage_quadrant import QuadrantModel, models
from sage_quadrant.analytic.summation import Majorant

from .measure import measure

HALF = QQ((1, 2))


def value(model: QuadrantModel, point: tuple, share: object, digits: int, algorithm=None) -> None:
    t = QQ(share) / sum(model.steps().values())
    model.evaluate(*point, t, digits * 10 // 3 + 1, algorithm)


def equations() -> None:
    for k in range(1, 10):
        models.d_algebraic(k).differential_equation("y").polynomial()


def main() -> None:
    print("| task, slowest case | time | memory | the series instead |\n|---|---|---|---|")
    nine = [models.d_algebraic(k) for k in range(1, 10)]
    undecoupled = [QuadrantModel(s) for s in ("N E S W", "N NE S SW W SE", "N E S W SW")]
    tasks = {
        "The nine: Q(0,1/2), t = 0.5/P(1,1), 50 digits": (nine, (0, HALF), "1/2", 50),
        "The nine: Q(0,1/2), t = 0.5/P(1,1), 1,000 digits": (nine, (0, HALF), "1/2", 1000),
        "The nine: Q(0,1/2), t = 0.999/P(1,1), 50 digits": (nine, (0, HALF), "999/1000", 50),
        "Three undecoupled: Q(1/2,1/2), t = 0.99/P(1,1), 30 digits": (
            undecoupled,
            (HALF, HALF),
            "99/100",
            30,
        ),
        "Three undecoupled: Q(1/2,1/2), t = 0.5/P(1,1), 1,000 digits": (
            undecoupled,
            (HALF, HALF),
            "1/2",
            1000,
        ),
        "Three undecoupled: Q(1,1), t = 0.99/P(1,1), 30 digits": (
            undecoupled,
            (1, 1),
            "99/100",
            30,
        ),
    }
    for label, (group, point, share, digits) in tasks.items():
        runs = [measure(partial(value, model, point, share, digits), 300) for model in group]
        seconds, memory = (max(run[k] for run in runs) for k in (0, 1))
        terms = max(
            Majorant(m._walks, *map(QQ, point), QQ(share) / sum(m.steps().values())).terms(
                digits * 10 // 3
            )
            for m in group
        )
        series = f"{terms} terms"
        if terms < 400:
            summed = max(
                measure(partial(value, m, point, share, digits, "series"), 300)[0] for m in group
            )
            series += f", {summed:.2f} s ({summed / seconds:.1f}x)"
        print(f"| {label} | {seconds:.2f} s | {memory:.0f} MB | {series} |", flush=True)
    seconds, memory, _ = measure(equations, 300)
    print(f"| The nine differential equations, in all | {seconds:.2f} s | {memory:.0f} MB | |")


if __name__ == "__main__":
    main()
