"""Time the series of walks in three quadrants, beside guessing them from terms."""

import sys
from functools import partial

from sage_quadrant import ThreeQuadrantModel
from sage_quadrant.algebra.polynomials import degree
from sage_quadrant.series.algebraic import root_of

from .large_steps import PRIME, SPARE, fits
from .measure import measure

MODELS = ["kreweras", "reverse_kreweras", "double_kreweras"]
SERIES = [(name, (0, 0), end) for end in [(0, 0), (-1, 0), "any"] for name in MODELS]
SERIES.append(("kreweras", (1, 1), (0, 0)))


def derive(name: str, start: tuple[int, int], end: tuple[int, int] | str) -> tuple[int, int]:
    """Return the degrees in T and t of the proved polynomial."""
    solution = ThreeQuadrantModel(name, start).solve()
    series = solution.specialize(1, 1) if end == "any" else solution.coefficient(*end)
    polynomial = root_of(series).polynomial
    return degree(polynomial, "T"), degree(polynomial, "t")


def guess(model: ThreeQuadrantModel, end: tuple[int, int] | str, in_T: int, terms: int) -> bool:
    """Count and fit modulo one prime, with the degrees known."""
    return fits(model.count(terms - 1, end=end, modulus=PRIME, algorithm="dp"), in_T)


def main(limit: float) -> None:
    print("| steps | start | end | degrees in T, t | proved | memory | terms | guessing |")
    print("|---" * 8 + "|")
    for name, start, end in SERIES:
        seconds, memory, (in_T, in_t) = measure(partial(derive, name, start, end), limit)
        # A series in t^3 needs whole periods of terms.
        terms = (in_T + 1) * (in_t + 3) + 2 * SPARE
        guessed = measure(partial(guess, ThreeQuadrantModel(name, start), end, in_T, terms), limit)
        assert guessed is None or guessed[2]
        baseline = f"> {limit:.0f} s"
        if guessed:
            baseline = f"{guessed[0]:.2f} s ({guessed[0] / seconds:.1f}x)"
        print(
            f"| {name} | {start} | {end} | {in_T}, {in_t} | {seconds:.2f} s | {memory:.0f} MB "
            f"| {terms} | {baseline} |",
            flush=True,
        )


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 120)
