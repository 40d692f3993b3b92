"""Time the closed form in t of the nine models, beside the dynamic program."""

from functools import partial

from sage_quadrant import models

from .measure import measure

PRIME = 2**31 - 1


def last(k: int, n: int, algorithm: str) -> int:
    return int(models.d_algebraic(k).count(n, modulus=PRIME, algorithm=algorithm)[-1])


def main() -> None:
    print("| model | 4,000 terms | dynamic program | 20,000 | 100,000 | memory |")
    print("|---" * 6 + "|")
    for k in range(1, 10):
        small, middle, large = (
            measure(partial(last, k, n, "elliptic"), 600) for n in (4000, 20_000, 100_000)
        )
        baseline = measure(partial(last, k, 4000, "dp"), 600)
        assert small[2] == baseline[2]
        print(
            f"| {k} | {small[0]:.2f} s | {baseline[0]:.1f} s ({baseline[0] / small[0]:.1f}x) "
            f"| {middle[0]:.1f} s | {large[0]:.1f} s | {large[1]:.0f} MB |",
            flush=True,
        )


if __name__ == "__main__":
    main()
