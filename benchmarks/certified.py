"""Time each certified asymptotic formula of the 19 models to 15 digits, with its equation."""

from functools import partial

from sage_quadrant import QuadrantError, QuadrantModel, models

from .measure import measure

BITS = 53
ENDS = ("any", "x-axis", "y-axis", (0, 0))


def is_certified(model: QuadrantModel, end: object) -> bool:
    try:
        result = model.asymptotics(end, "ode", BITS)
    except QuadrantError:
        return False
    return all(c.rad() < abs(c.mid()) / 10**15 for c in result.constants if c != 0)


def main() -> None:
    finite = [m for m in models.all() if m.group().is_finite() and m.group().orbit_sum()]
    print("| end | certified | in all | slowest | memory |\n|---|---|---|---|---|")
    for end in ENDS:
        runs = [measure(partial(is_certified, QuadrantModel(m.steps()), end), 600) for m in finite]
        seconds, megabytes, certified = zip(*runs, strict=True)
        times = f"{sum(seconds):.1f} s | {max(seconds):.2f} s"
        print(f"| {end} | {sum(certified)} of {len(runs)} | {times} | {max(megabytes):.0f} MB |")


if __name__ == "__main__":
    main()
