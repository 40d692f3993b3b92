"""The series of the walks that end at a point, against plain counting."""

import random
from itertools import product

import pytest
from reference import random_weights, walk_layers
from sage.all import QQ, PolynomialRing, dumps, latex, loads

from sage_quadrant import AlgebraicSeriesField, QuadrantError, QuadrantModel
from sage_quadrant.algebra import budget

ENDS = [(1, 0), (2, 1), (0, 3), (2, 2)]
MODELS = [
    # Solved directly
    ("kreweras", (0, 0)),
    ("kreweras", (1, 1)),
    ("reverse_kreweras", (0, 0)),
    ("double_kreweras", (0, 0)),
    ("gessel", (0, 0)),
    ("N NE S SW", (0, 0)),
    ("weighted_2", (0, 0)),
    ("weighted_3", (0, 0)),
    ("weighted_4", (0, 0)),
    ("NE(-2) W(1/3) S stay(5)", (0, 0)),
    # The ends lie outside the field of the solution
    ("gessel", (1, 0)),
    ("N(-1) NE(2) S(-2) SW", (0, 1)),
    # By a change of start
    ("kreweras", (3, 3)),
    ("reverse_kreweras", (1, 1)),
    ("double_kreweras", {(0, 0): -3, (2, 2): "1/2"}),
    ("gessel", (2, 2)),
    ("gessel", {(0, 0): 1, (1, 0): -2, (1, 1): 3}),
    ("N NE S SW", (1, 1)),
    ("weighted_4", (1, 0)),
    # Reduced: finitely many states, a half-plane, columns, diagonals, and their mirror images
    ("NW SE W S", (2, 3)),
    ("N E NE", (1, 0)),
    ("N S E NE SE", (0, 2)),
    ("N SE", (0, 1)),
    ("E W N NW", (2, 0)),
    ("N S W SW", (4, 1)),
    ("E W S SE", (1, 3)),
    ("NE SW S E", (0, 3)),
    ("NE SW W NW", {(2, 0): 1, (0, 1): -1}),
]
SYMBOLIC = [
    ("weighted_1", (0, 0)),
    ("NE(a) W(b) S", {(0, 0): "a", (2, 2): 1}),
    ("E(a) NE W SW(a)", (1, 0)),
    ("N(a) S E(b) SE", (0, 1)),
    ("NE(a) SW S(b) E", (0, 2)),
    # With denominators
    ("NE(1/a) W S", (0, 0)),
    ("reverse_kreweras", {(0, 0): "1/a", (1, 1): 1}),
    ("N(1/(1+a)) S E(b)", {(0, 1): "1/b"}),
]


def check_end(model, solution, end, n, values=None):
    """Compare the terms with counted walks, and put those in the minimal polynomial."""
    values = values or {}

    def number(c):
        return QQ(c(*(values[name] for name in c.parent().variable_names())) if values else c)

    steps = {step: number(weight) for step, weight in model.steps().items()}
    start = {point: number(weight) for point, weight in model.start().items()}
    counted = [layer.get(end, 0) for layer in walk_layers(steps, start, n)]
    f = solution.coefficient(*end)
    assert [number(c) for c in f.coefficients(8)] == counted[:9]

    polynomial = f.minimal_polynomial()
    ring = PolynomialRing(QQ, "t")
    point = [ring(values.get(name, ring.gen())) for name in polynomial.base_ring().variable_names()]
    rows = [ring(c.numerator()(*point)) for c in polynomial.list()]
    series = QQ[["t"]](counted, n + 1)
    assert sum(c * series**k for k, c in enumerate(rows)) == 0
    # The check is not empty: one wrong term would show.
    wrong = series + ring.gen() ** (n // 2)
    assert sum(c * wrong**k for k, c in enumerate(rows)) != 0


@pytest.mark.parametrize(("steps", "start"), MODELS, ids=str)
def test_the_polynomial_cancels_counted_walks(steps, start):
    model = QuadrantModel(steps, start=start)
    solution = model.solve()
    for end in ENDS:
        check_end(model, solution, end, 26)
    assert solution.nature == model.classify().nature
    assert solution.coefficient(0, 0) == solution.specialize(0, 0)


@pytest.mark.parametrize(("steps", "start"), SYMBOLIC, ids=str)
def test_symbolic_weights(steps, start):
    model = QuadrantModel(steps, start=start)
    solution = model.solve()
    for end in [(1, 0), (0, 2), (2, 1)]:
        check_end(model, solution, end, 24, {"a": QQ(3), "b": QQ(-2), "lam": QQ(5)})
    assert solution.nature == model.classify().nature


@pytest.mark.parametrize("seed", range(28))
def test_random_reduced_models(seed):
    rng = random.Random(seed)
    sides = [(1, 1), (1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)]
    a, b = sides[seed % len(sides)]
    steps = {}
    while len(steps) < 3:
        steps = {(i, j): w for (i, j), w in random_weights(rng).items() if a * i + b * j <= 0}
    start = {(rng.randrange(4), rng.randrange(4)): rng.choice([-1, 2]) for _ in range(2)}
    model = QuadrantModel(steps, start=start)
    solution = model.solve()
    for end in rng.sample(list(product(range(4), repeat=2)), 4):
        check_end(model, solution, end, 24)
    assert solution.nature == model.classify().nature


@pytest.mark.parametrize(
    ("steps", "start"), [("gessel", (0, 0)), ("gessel", (1, 0)), ("N S E(1/a)", (0, 0))], ids=str
)
def test_the_ends_satisfy_the_recurrence_exactly(steps, start):
    model = QuadrantModel(steps, start=start)
    Q = model.solve()
    t = AlgebraicSeriesField().gen()
    arriving = t * sum(w * Q.coefficient(1 - i, 1 - j) for (i, j), w in model.steps().items())
    assert Q.coefficient(1, 1) == arriving
    assert Q.coefficient(1, 1) != arriving + t**60


def test_an_end_is_a_series_like_any_other():
    model = QuadrantModel("gessel")
    f = model.solve().coefficient(2, 1)
    assert f.coefficients(160) == model.count(160, end=(2, 1))  # by Newton's iteration
    assert f.status == "proved"
    assert f.verify()
    assert f.linear_ode().order() <= f.degree() == 8
    growth = f.asymptotics()
    n = 1000
    ratio = f[n] / growth.growth**n / n**growth.exponent / growth.constants[0]
    assert abs(ratio.n() - 1) < 0.05
    assert "The walks that end at (2, 1)" in str(f.proof())
    assert "Q_{2,1}" in latex(f)


@pytest.mark.parametrize("steps", ["kreweras", "N S E", "NE(1/a) W S"])
def test_pickles(steps):
    f = QuadrantModel(steps).solve().coefficient(2, 1)
    for series in (f, f * f + 1):
        assert loads(dumps(series)) == series
    assert str(loads(dumps(f.proof()))) == str(f.proof())


@pytest.mark.parametrize(
    ("steps", "start", "end"),
    [
        ("N S", (0, 0), (10**9, 0)),
        ("NE SE", (0, 0), (501, 0)),
        ("NE(1/a) SW", (0, 0), (1, 0)),
        ("N NE", (0, 0), (3, 1)),
        ("W SW", (3, 2), (3, 0)),
        ("E W", {(0, 0): 1, (0, 2): 1}, (1, 1)),
        ("N E", {(1, 0): 1, (0, 1): -1}, (2, 2)),  # the walks cancel
    ],
    ids=str,
)
def test_an_end_without_walks_gives_zero(steps, start, end):
    f = QuadrantModel(steps, start=start).solve().coefficient(*end)
    assert f == 0
    assert str(f.minimal_polynomial()) == "T"
    assert f.proof()


@pytest.mark.parametrize("steps", ["kreweras", "N S", "NE(1/a) W S"])
@pytest.mark.parametrize("end", [(-1, 0), (0, 1.5), (QQ((1, 2)), 0), ("x", 0), (None, 1)], ids=str)
def test_a_bad_end_is_refused(steps, end):
    with pytest.raises(QuadrantError, match="the end must"):
        QuadrantModel(steps).solve().coefficient(*end)


def test_a_far_end_keeps_its_first_terms():
    solution = QuadrantModel("kreweras").solve()
    f = solution.coefficient(60, 60)
    assert f.coefficients(60)[-2:] == [0, 1]
    assert "Q_{60,60}" in repr(f)
    with pytest.raises(QuadrantError, match=r"too far.*i \+ j <= 100"):
        f.minimal_polynomial()
    with pytest.raises(QuadrantError, match="too far"):
        bool(solution.coefficient(10**30, 0))


@pytest.mark.parametrize("steps", ["gessel", "N S E"])
def test_an_end_over_its_budget_is_refused(steps, monkeypatch):
    monkeypatch.setattr(budget, "MAX_WORDS", 2000)
    model = QuadrantModel(steps)
    solution = model.solve()
    f = solution.coefficient(20, 20)
    for _ in range(2):
        with pytest.raises(QuadrantError, match="would take too long"):
            f.minimal_polynomial()
    assert f.coefficients(44) == model.count(44, end=(20, 20))
    monkeypatch.undo()
    check_end(model, solution, (2, 1), 30)
