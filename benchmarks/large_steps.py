"""Time the excursions of models with large forward steps, beside guessing them from terms."""

import sys
from functools import partial

from flint import nmod_poly

from sage_quadrant import QuadrantModel
from sage_quadrant.algebra.guessing import relation
from sage_quadrant.algebra.polynomials import degree
from sage_quadrant.series.algebraic import root_of

from .measure import measure

PRIME = 2**31 - 1
SPARE = 20  # terms that take no part in the fit
FAMILY = "1/(x*y) + y + x/y + x^2*y"
MODELS = [
    (FAMILY, (0, 0)),
    (f"{FAMILY} + x", (0, 0)),
    (f"{FAMILY} + lam*x", (0, 0)),
    ("1/x + 1/y + y + x*y^2", (0, 1)),
    ("(1 + x)*(x*y^2 + 1/y)/x", (0, 1)),
]


def derive(steps: str, start: tuple[int, int]) -> tuple[int, int]:
    """Return the degrees in T and t of the proved polynomial."""
    polynomial = root_of(QuadrantModel(steps, start).solve().specialize(0, 0)).polynomial
    return degree(polynomial, "T"), degree(polynomial, "t")


def verify(steps: str, start: tuple[int, int]) -> bool:
    return QuadrantModel(steps, start).solve().verify()


def guess(steps: str, start: tuple[int, int], in_T: int, terms: int) -> bool:
    """Count and fit modulo one prime, with the degrees known."""
    counts = QuadrantModel(steps, start).count(terms - 1, modulus=PRIME, algorithm="dp")
    return fits(counts, in_T)


def fits(counts: list[int], in_T: int) -> bool:
    """Return whether a polynomial of this degree is found for these terms modulo the prime."""
    terms = len(counts)
    series = nmod_poly([int(c) for c in counts], PRIME)
    powers = [series.pow_trunc(k, terms) for k in range(in_T + 1)]
    return relation(powers, terms, SPARE) is not None


def main(limit: float) -> None:
    print(
        "| steps | start | degrees in T, t | proved | memory | with verify() | terms | guessing |"
    )
    print("|---" * 8 + "|")
    for steps, start in MODELS:
        seconds, memory, (in_T, in_t) = measure(partial(derive, steps, start), limit)
        checked, _, holds = measure(partial(verify, steps, start), limit)
        assert holds
        # A series in t^4 needs whole periods of terms.
        terms = (in_T + 1) * (in_t + 4) + 2 * SPARE
        if "lam" in steps:  # a fit needs numbers
            baseline = "- | -"
        elif guessed := measure(partial(guess, steps, start, in_T, terms), limit):
            assert guessed[2]
            baseline = f"{terms} | {guessed[0]:.2f} s ({guessed[0] / seconds:.1f}x)"
        else:
            baseline = f"{terms} | > {limit:.0f} s"
        print(
            f"| `{steps}` | {start} | {in_T}, {in_t} | {seconds:.2f} s | {memory:.0f} MB "
            f"| {checked:.2f} s | {baseline} |",
            flush=True,
        )


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 120)
