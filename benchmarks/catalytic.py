"""Time the general solver, beside a direct Gröbner elimination."""

from functools import partial

from sage_quadrant import CatalyticEquation, QuadrantModel

from .measure import measure
from .solve import groebner

BASELINE_LIMIT = 60


def nested(m: int, step: str) -> str:
    text = "F"
    for _ in range(m):
        text = step.replace("H", text)
    return text


EQUATIONS = {
    "2-Tamari": "u + t*u*" + nested(2, "F*D(H)"),
    "3-constellations": "1 + t*u*" + nested(2, "(F*H + D(H))"),
    "4-constellations": "1 + t*u*" + nested(3, "(F*H + D(H))"),
    "3-Tamari": "u + t*u*" + nested(3, "F*D(H)"),
    "5-constellations": "1 + t*u*" + nested(4, "(F*H + D(H))"),
}


def prove(build) -> tuple[str, int]:
    solution = build().solve()
    assert solution.status == "proved"
    return solution.algorithm, int(solution.unknowns()["A1"].degree())


def main() -> None:
    print("| equation | time | memory | route | degree | Gröbner |\n|---|---|---|---|---|---|")
    cases = {n: partial(CatalyticEquation.from_fixed_point, e, 1) for n, e in EQUATIONS.items()}
    cases |= {name: QuadrantModel(name).catalytic_equation for name in ("gessel", "weighted_4")}
    for name, build in cases.items():
        seconds, memory, (route, degree) = measure(partial(prove, build), 1800)
        baseline = ""
        if name in EQUATIONS:
            run = measure(lambda build=build: groebner(build(), [0, 1]), BASELINE_LIMIT)
            spent, more = (run[0], "") if run else (BASELINE_LIMIT, "> ")
            baseline = f"{more}{spent:.3g} s ({more}{spent / seconds:.1f}x)"
        cells = [name, f"{seconds:.2f} s", f"{memory:.0f} MB", route, str(degree), baseline]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
