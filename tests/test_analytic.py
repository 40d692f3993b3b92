import json
import random
from functools import cache
from pathlib import Path

import pytest
from reference import SMALL_STEPS, walk_layers
from sage.all import QQ, ComplexBallField, Infinity, PolynomialRing, QQbar, latex

from sage_quadrant import QuadrantError, QuadrantModel, models
from sage_quadrant.walks.sampling import sample_walk

PAPER = json.loads((Path(__file__).parent / "paper_analytic.json").read_text())
NINE = [name for name in PAPER if "order" in PAPER[name]]
BALLS, TENTH, i = ComplexBallField(100), QQ((1, 10)), QQbar.gen()
OTHERS = [
    *map(QuadrantModel, ["weighted_2", "weighted_3", "weighted_4"]),
    *(QuadrantModel(steps, (0, 1)) for steps in ("NE SW N SE", "NE N W SE", "NE SW N S SE")),
    QuadrantModel("d_algebraic_5", (1, 3)),
    QuadrantModel("d_algebraic_9", (1, 1)),
    QuadrantModel("reverse_kreweras", {(0, 1): 1, (1, 0): 1}),
    QuadrantModel("gessel", (3, 1)),
]


@cache
def layers(model):
    return walk_layers(model.steps(), model.start(), 30)


def counted(model, x, y, t):
    """Sum 31 terms for |x|, |y| <= 1, and bound the rest by unconstrained walks."""
    x, y, ratio = BALLS(x), BALLS(y), t * sum(model.steps().values())
    total = sum(
        c * t**n * x**a * y**b for n, d in enumerate(layers(model)) for (a, b), c in d.items()
    )
    return total.add_error(sum(model.start().values()) * ratio**31 / (1 - ratio))


def agrees(model, x, y, t, **options):
    value = model.evaluate(x, y, t, 70, **options)
    assert value.accuracy() >= 67 or value.contains_zero()
    return BALLS(value).overlaps(counted(model, x, y, t))


def close(ball, text):
    return abs(BALLS(ball) - BALLS(text)).upper() < 1e-22


@pytest.mark.parametrize("name", PAPER)
def test_reference_values(name):
    model, paper = QuadrantModel(name), PAPER[name]
    w = model.weak_invariant(TENTH, 100)
    finite = [p for p in w.branch_points() if p is not Infinity]
    omega1, *periods = w.periods()
    found = [*finite, omega1.imag(), *periods, *w.weierstrass_invariants()]
    expected = paper["y_branch_points"] + [
        paper[k] for k in ("omega1_over_i", "omega2", "omega3", "g2", "g3")
    ]
    assert all(close(a, b) for a, b in zip(found, expected, strict=True))
    for y in paper["w"]:
        assert close(w(y), paper["w"][y])
        assert close(model.evaluate(0, y, TENTH, 100), paper["Q0y"][y])
    g2, g3 = w.weierstrass_invariants()
    d = QQ["y"]([c(TENTH) for c in model.discriminant("x").list()])
    for y in (QQ(0), QQ(-1), 2 + i, QQ(2)):
        value, slope = w(y), w.derivative(y)
        assert (4 * d(BALLS(y)) * slope**2).overlaps(4 * value**3 - g2 * value - g3)


@pytest.mark.parametrize("model", [*map(QuadrantModel, PAPER), *OTHERS], ids=str)
def test_formula_overlaps_the_counted_series(model):
    total = sum(model.steps().values())
    points = [(0, 0), (1, 1), (0, -1), (-1, 0), (0, i), (i / 2, (1 - i) / 3), (-QQ((9, 10)), i)]
    for t in (1 / (5 * total), 1 / (2 * total)):
        assert all(agrees(model, x, y, t) for x, y in points)
    t, y = 1 / (20 * total), 2 + i  # outside the unit disc
    assert model.evaluate(1, y, t).overlaps(model.evaluate(1, y, t, algorithm="series"))
    assert not BALLS(model.evaluate(1, 1, t)).overlaps(counted(model, 1, 1, t / 2))


@pytest.mark.parametrize("seed", range(12))
def test_random_weights(seed):
    rng = random.Random(seed)
    if seed % 2:
        steps = {s: rng.randint(1, 4) for s in rng.sample(SMALL_STEPS, rng.randint(3, 9))}
    else:
        a, b = (QQ((rng.randint(1, 4), rng.randint(1, 4))) for _ in range(2))
        steps = {(u, v): a**u * b**v for u, v in QuadrantModel(rng.choice(NINE)).steps()}
    model, t = QuadrantModel(steps), 1 / QQ(3 * sum(steps.values()))
    assert all(agrees(model, x, y, t) for x, y in [(0, 0), (1, -1), (i / 2, QQ((1, 3)))])


@pytest.mark.parametrize("steps", ["N E S W", "N NE S SW W SE", "x + 2*y + 3/x + 1/y + x*y + 1"])
def test_integral(steps):
    model = QuadrantModel(steps, (1, 0))
    t = 1 / (4 * sum(model.steps().values()))
    assert all(
        agrees(model, x, y, t, algorithm="integral") for x, y in [(0, 0), (1, 1), (i, -TENTH)]
    )


def test_zero_of_the_kernel():
    model, half = models.d_algebraic(3), QQ((1, 5))
    t = 1 / model.step_polynomial()(half, half)
    assert agrees(model, half, half, t)


@pytest.mark.parametrize("model", [m for m in models.all() if m.group().is_finite()], ids=str)
def test_J_in_terms_of_w(model):
    J, formula, y = model.invariants()[1], model.invariant_formula(TENTH), QQ((1, 3))
    assert formula(y).overlaps(ComplexBallField(53)(J(y)(TENTH)))


def test_section_formula():
    S = models.reverse_kreweras().section_formula(TENTH, 100)
    assert close(S("1/2") * 10, PAPER["reverse_kreweras"]["Q0y"]["1/2"])
    assert "w(0)" in latex(S) and S.status == "theorem"


@pytest.mark.parametrize(
    ("steps", "arguments", "cause"),
    [
        ("gessel", (0, 0, "251/1000"), "beyond t = 0.25,"),
        ("gessel", (0, 0, 0), "must be positive"),
        ("gessel", (0, 30, TENTH), "on the cut"),
        ("gessel", (0, "a", TENTH), "cannot read"),
        ("gessel", (0, 0, TENTH, 1), "precision"),
        ("gessel", (0, 0, TENTH, 53, "fast"), "algorithm"),
        ("x - y/2 + 1/x + 1/y", (0, 0, TENTH), "positive weights"),
        ("weighted_1", (0, 0, TENTH), "numerical weights"),
        ("N E S W", (0, 0, TENTH, 53, "formula"), "does not decouple"),
        ("N E S W", (0, 50 * i, TENTH), "not known to converge"),
        ("NW SE N", (1, 1, "0.333", 53, "series"), "terms"),
    ],
)
def test_refusals(steps, arguments, cause):
    with pytest.raises(QuadrantError, match=cause):
        QuadrantModel(steps).evaluate(*arguments)


def residual(model, polynomial, variable, unknowns=()):
    ring = QQ["z"][["t"]]
    z, axis = ring.base_ring().gen(), "xy".index(variable)

    def section(axis):
        return ring(
            [sum(c * z ** p[axis] for p, c in d.items() if not p[1 - axis]) for d in layers(model)],
            31,
        )

    def derivative(series, k):
        return ring([c.derivative(z, k) for c in series.list()], 31)

    values = {"t": ring.gen(), variable: ring(z)} | {
        f"Q{k}": derivative(section(axis), k) for k in range(6)
    }
    for name, meaning in dict(unknowns).items():
        index, point = meaning[1:-1].lstrip("_").split("(")
        point = [QQ(c) for c in point.split(",")]
        along = 0 if "x" in index or point[0] else 1
        values[name] = ring(
            [c(point[along]) for c in derivative(section(along), len(index)).list()], 31
        )
    return polynomial(*(values[name] for name in polynomial.parent().variable_names()))


WEIGHTED = ["2*x + x*y + 3*y + 1/(2*x) + 1/y", "x + 5*x*y + 2*y + 1/x + 1/y + 3", "weighted_4"]


@pytest.mark.parametrize("variable", "xy")
@pytest.mark.parametrize("name", [*PAPER, *WEIGHTED])
def test_equations_annihilate_the_series(name, variable):
    model = QuadrantModel(name)
    equation = model.differential_equation(variable)
    assert residual(model, equation.polynomial(), variable) == 0
    first, unknowns = equation.first_order()
    assert residual(model, first, variable, unknowns) == 0
    assert residual(model, first + first.parent()("t") ** 20, variable, unknowns) != 0
    if name in NINE and variable == "y":
        assert (
            equation.order() <= PAPER[name]["order"] and equation.degree() <= PAPER[name]["degree"]
        )


def test_the_printed_equation():
    found = models.d_algebraic(4).differential_equation("y").polynomial()
    ring = PolynomialRing(QQ, "t,y,Q,Q1,Q2,Q3")
    printed = ring(PAPER["d_algebraic_4"]["ode_Q"].replace("**", "^"))
    assert ring(found.dict()) / printed in (1, -1)
    with pytest.raises(QuadrantError, match="does not decouple"):
        QuadrantModel("N E S W").differential_equation()


def test_random_walks_are_drawn_by_weight():
    walks = QuadrantModel({"E": 3, "W": 1, "N": 1, "S": 5})._walks
    paths = [sample_walk(walks, 2, seed) for seed in range(600)]
    assert min(min(point) for path in paths for point in path) == 0
    assert abs(sum(path[1] == (1, 0) for path in paths) / 600 - 15 / 24) < 0.06
    with pytest.raises(QuadrantError, match="no walk"):
        QuadrantModel("S W").plot_walk(3)
