"""Time the proved linear equations beside guessing, and counting by their recurrence."""

from functools import partial

from sage_quadrant import QuadrantModel, models

from .measure import measure


def order(model: QuadrantModel, x: int, y: int, algorithm: str | None) -> int:
    return int(model.linear_ode(x, y, algorithm=algorithm).order())


def king() -> int:
    return int(models.king().count(100_000, "any", 2**31 - 1)[-1])


def main() -> None:
    finite = [m for m in models.all() if m.group().is_finite() and m.group().orbit_sum()]
    cases = [(QuadrantModel(m.steps()), x, y) for m in finite for x in (0, 1) for y in (0, 1)]
    print("| the 76 equations | in all | slowest | memory |\n|---|---|---|---|")
    orders = []
    for name, algorithm in (("proved", None), ("guessed", "guess")):
        runs = [measure(partial(order, *case, algorithm), 600) for case in cases]
        seconds, megabytes, found = zip(*runs, strict=True)
        orders.append(found)
        print(f"| {name} | {sum(seconds):.1f} s | {max(seconds):.2f} s | {max(megabytes):.0f} MB |")
    assert all(proved <= guessed for proved, guessed in zip(*orders, strict=True))
    seconds, megabytes, _ = measure(king, 600)
    print(f"\n100,000 of the king's walks modulo a prime: {seconds:.1f} s, {megabytes:.0f} MB.")


if __name__ == "__main__":
    main()
