"""Time the eight models, beside guessing and a plain Gröbner elimination."""

from functools import partial
from itertools import combinations

from flint import fmpz_mat, fmpz_poly
from sage.all import QQ, PolynomialRing, prod

from sage_quadrant import QuadrantModel

from .measure import measure

BASELINE_LIMIT = 15
EIGHT = ["kreweras", "reverse_kreweras", "double_kreweras", "gessel"]
EIGHT += [f"weighted_{k}" for k in range(1, 5)]


def prove(name: str, **at: int) -> tuple[int, int]:
    """Return the degrees in T and t of the proved minimal polynomial."""
    p = QuadrantModel(name).solve().specialize(**at).minimal_polynomial()
    return p.degree(), max(QQ["t,x,y,lam"](c.numerator()).degrees()[0] for c in p.list())


def guess(name: str, degree: int, t_degree: int) -> None:
    """Count terms and fit a polynomial, given its degrees. The parameter is set to 1."""
    steps = {s: w if w in QQ else 1 for s, w in QuadrantModel(name).steps().items()}
    n = (degree + 1) * (t_degree + 1) + 20
    series = fmpz_poly([int(c) for c in QuadrantModel(steps).count(n - 1)])
    powers = [series.pow_trunc(k, n) for k in range(degree + 1)]
    rows = [
        [p[m - i] if m >= i else 0 for p in powers for i in range(t_degree + 1)] for m in range(n)
    ]
    assert fmpz_mat(rows).nullspace()[1] == 1


def groebner(equation, excluded: list[int]) -> None:
    """Eliminate from Pol = dPol/dQ = dPol/dy = 0 at k distinct points, in Singular."""
    pol, k = equation.polynomial(), len(equation.unknowns())
    names = pol.parent().variable_names()
    series, variable = names[0], names[k + 2]
    kept = [n for n in names if n not in (series, variable)]
    ring = PolynomialRing(QQ, ["z", *(f"{c}{i}" for c in "QY" for i in range(k)), *kept])
    Q, y = pol.parent()(series), pol.parent()(variable)
    system = [
        p(*(ring({series: f"Q{i}", variable: f"Y{i}"}.get(n, n)) for n in names))
        for i in range(k)
        for p in (pol, pol.derivative(Q), pol.derivative(y))
    ]
    Ys = [ring(f"Y{i}") for i in range(k)]
    nonzero = (
        ring("t")
        * prod(Y - c for Y in Ys for c in excluded)
        * prod(a - b for a, b in combinations(Ys, 2))
    )
    eliminated = [g for g in ring.gens() if str(g) not in ("A1", "t", "lam")]
    ring.ideal([*system, ring("z") * nonzero - 1]).elimination_ideal(eliminated)


def main() -> None:
    print("| model | Q(0,0) | guessing | Gröbner | Q(0,y) | Q(x,0) |\n|---|---|---|---|---|---|")
    total = memory = 0.0
    for name in EIGHT:
        runs = [
            measure(partial(prove, name, **at), 600)
            for at in ({"x": 0, "y": 0}, {"x": 0}, {"y": 0})
        ]
        (seconds, _, degrees), cells = runs[0], [f"{run[0]:.2f} s" for run in runs]
        for position, task in enumerate(
            (
                partial(guess, name, *degrees),
                partial(groebner, QuadrantModel(name).catalytic_equation(), [0, -1]),
            ),
            1,
        ):
            run = measure(task, BASELINE_LIMIT)
            spent, more = (run[0], "") if run else (BASELINE_LIMIT, "> ")
            cells.insert(position, f"{more}{spent:.3g} s ({more}{spent / seconds:.1f}x)")
        total, memory = total + seconds, max(memory, *(run[1] for run in runs))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    print(f"\nAll eight Q(0,0): {total:.2f} s. Peak memory: {memory:.0f} MB.")


if __name__ == "__main__":
    main()
