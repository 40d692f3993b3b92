"""Time ``count`` beside each algorithm that can be forced on it."""

from functools import partial

from sage_quadrant import QuadrantError, QuadrantModel

from .measure import measure

PRIME = 2**31 - 1
FORCED = ["dp", "lambert", "elliptic", "newton", "recurrence", "plain"]
# Steps, an end, a modulus, and lengths on both sides of where the quickest method changes.
CASES = [
    ("N NE E S NW", (0, 0), PRIME, (20, 60, 500, 1000, 1500, 2500)),
    ("N NE E S NW", "any", PRIME, (400, 800, 1600)),
    ("N NE E S NW", "any", None, (20, 60, 300, 700)),
    ("N NE E S NW", (3, 2), 2, (700, 1400, 2800)),
    ("N SE SW NW", "x-axis", PRIME, (1000, 2500)),
    ("NW NE SE", "any", PRIME, (100, 300, 1500)),
    ("NW NE SE", "any", None, (150, 600)),
    ("N E W SW", (0, 0), PRIME, (700, 1400, 3000)),
    ("N E W SW", (0, 0), 101, (1000, 3000)),
    ("N E W SW", (0, 0), None, (200, 500, 1000)),
    ("gessel", (0, 0), PRIME, (400, 1000, 2000)),
    ("gessel", (0, 0), None, (200, 500, 1500)),
    ("gessel", "any", 3, (500, 2000)),
    ("gessel", "any", None, (300, 700)),
    ("kreweras", "x-axis", None, (200, 700)),
    ("king", "any", PRIME, (600, 2000)),
    ("king", (0, 0), None, (200, 600)),
    ("N S E", "any", PRIME, (300, 3000)),
]


def last(steps: str, n: int, end, modulus: int | None, algorithm: str | None) -> int | None:
    try:
        return int(QuadrantModel(steps).count(n, end, modulus, algorithm)[-1])
    except QuadrantError:
        return None


def timed(task, limit: float) -> tuple[float, int] | None:
    """Return the least of a few times, and the result."""
    runs = [measure(task, limit)]
    if runs[0] is None or runs[0][2] is None:
        return None
    runs += [measure(task, limit) for _ in range(2 if runs[0][0] < 0.5 else 0)]
    return min(run[0] for run in runs if run), runs[0][2]


def main() -> None:
    for algorithm in FORCED:  # so that no run pays for Sage's lazy imports
        last("kreweras", 30, (0, 0), PRIME, algorithm)
    print("| steps | end | modulus | length | `count` | best forced | ratio |")
    print("|---|---|---|---|---|---|---|")
    ratios = []
    for steps, end, modulus, lengths in CASES:
        for n in lengths:
            task = partial(last, steps, n, end, modulus)
            seconds, value = timed(partial(task, None), 600)
            forced = {name: timed(partial(task, name), 1.3 * seconds + 0.05) for name in FORCED}
            assert all(run[1] == value for run in forced.values() if run)
            times = [(run[0], name) for name, run in forced.items() if run]
            best, name = min(times, default=(seconds, "none"))
            ratios.append(seconds / best)
            cells = [steps, end, modulus, n, f"{seconds:.3f} s", f"{name} {best:.3f} s"]
            print("|", " | ".join(map(str, cells)), f"| {ratios[-1]:.2f} |", flush=True)
    print(f"\nThe greatest of the {len(ratios)} ratios is {max(ratios):.2f}.")


if __name__ == "__main__":
    main()
