import random
from collections import Counter
from itertools import combinations, product

import pytest
from reference import SMALL_STEPS, flat, on_curve, walk_layers
from sage.all import GF, QQ, Infinity, PolynomialRing
from sage.matrix.berlekamp_massey import berlekamp_massey

from sage_quadrant import QuadrantError, QuadrantModel, models

INFINITE = [model for model in models.all() if not model.group().is_finite()]
x, y = (flat(name).numerator() for name in "xy")


def test_the_79():
    assert Counter((c.nature, c.status) for c in (m.classify() for m in models.all())) == {
        ("algebraic", "proved"): 4,
        ("D-finite", "theorem"): 19,
        ("D-algebraic", "theorem"): 9,
        ("D-transcendental", "theorem"): 47,
    }


@pytest.mark.parametrize(("start", "rest"), [((0, 0), 0), ((1, 2), 2)])
def test_every_step_set_and_its_rationality(start, rest):
    """Q(3,5) satisfies a short linear recurrence exactly when Q is called rational."""
    moves, field, two_dimensional = [s for s in SMALL_STEPS if s != (0, 0)], GF(2**31 - 1), 0
    for steps in (c for size in range(1, 9) for c in combinations(moves, size)):
        weights = dict.fromkeys(steps, 1) | {(0, 0): rest}
        result = QuadrantModel(weights, start).classify()
        if result.group_order is not None:
            assert result.status in ("proved", "theorem")
            two_dimensional += 1
            continue
        layers = walk_layers(weights, {start: 1}, 49)
        terms = [field(sum(c * 3**i * 5**j for (i, j), c in d.items())) for d in layers]
        assert (berlekamp_massey(terms).degree() < 20) == (result.nature == "rational"), steps
        assert result.status == "proved"
    assert two_dimensional == len({m for model in models.all() for m in (model, model.mirror())})


def test_every_elliptic_model_has_a_tate_curve():
    """The computation that section 2 of docs/classification.md rests on."""
    weights = PolynomialRing(QQ, 9, "w")
    t = weights["t"].gen()
    u = t.parent()["u"].gen()
    moves, tried = [s for s in SMALL_STEPS if s != (0, 0)], 0
    for steps in (c for size in range(3, 9) for c in combinations(moves, size)):
        if any(all(a * i + b * j >= 0 for i, j in steps) for a, b in moves):
            continue
        w = dict(zip([(0, 0), *steps], weights.gens(), strict=False))
        low, middle, high = (
            sum(t * w.get((i, j), 0) * u ** (i + 1) for i in (-1, 0, 1)) for j in (-1, 0, 1)
        )
        e, d, c, b, a = ((middle - u) ** 2 - 4 * low * high).padded_list(5)
        g2 = (12 * a * e - 3 * b * d + c**2) / 12
        g3 = (72 * a * c * e + 9 * b * c * d - 27 * a * d**2 - 27 * e * b**2 - 2 * c**3) / 432
        discriminant = g2**3 - 27 * g3**2
        lowest = discriminant[discriminant.valuation()]
        assert 12 * g2[0] == 1 and not discriminant[0], steps
        assert len(lowest.monomials()) == 1 and not lowest.degree(w[0, 0]), steps
        tried += 1
    assert tried == 131


@pytest.mark.parametrize("seed", range(15))
def test_no_singular_start_decouples(seed):
    rng = random.Random(seed)
    steps = ["NW", "SE", *rng.sample(["N", "NE", "E"], rng.randint(1, 3))]
    start = {(rng.randint(0, 3), rng.randint(0, 3)): rng.choice([1, -1, 2]) for _ in range(3)}
    result = QuadrantModel({s: rng.choice([1, -1, 3]) for s in steps}, start).classify()
    assert (result.group_order, result.decoupled) == (Infinity, False)


def test_status_follows_the_hypotheses():
    assert QuadrantModel({(0, 0): 1}).classify().nature == "rational"
    assert QuadrantModel("d_algebraic_3", (0, 1)).classify().status == "proved"
    assert QuadrantModel({"NW": 2, "N": 1, "SE": 1}).classify().status == "theorem"
    assert QuadrantModel({"NW": -2, "N": 1, "SE": 1}).classify().status == "proved"
    generic = models.weighted(1).classify()
    assert generic.generic and "for generic weights" in repr(generic)


@pytest.mark.parametrize("seed", range(30))
def test_hidden_laurent_pairs_are_found(seed):
    rng = random.Random(seed)
    steps = rng.choice(INFINITE).steps()
    a, b = rng.choice([1, -1]), rng.choice([1, -1])  # reflections move a singular point about
    model = QuadrantModel({(a * i, b * j): rng.choice([1, 2, 5, -3]) for i, j in steps})
    H = sum(rng.randint(1, 3) * flat(z) ** rng.randint(-3, 3) for z in (x, y, x, y))
    F, G = map(flat, model.decoupling(H))
    assert on_curve(model, F + G - H)


def test_a_pole_at_the_singular_point():
    model = QuadrantModel("NW SE NE")
    assert model.decoupling("x/y") is None
    P = flat(model.step_polynomial())  # equal to 1/t on the curve
    assert on_curve(model, sum(map(flat, model.decoupling(P / x))) - P / x)


def test_witnesses():
    assert "pole of order" in QuadrantModel("N NW SW SE").decoupling_obstruction()
    assert "orbit sum" in QuadrantModel("N E S W").decoupling_obstruction()
    assert models.d_algebraic(1).decoupling_obstruction() is None
    with pytest.raises(QuadrantError, match="Laurent"):
        models.d_algebraic(1).decoupling("1/(x + y)")
    with pytest.raises(QuadrantError, match="one line"):
        QuadrantModel("NE SW").decoupling()


def test_orbits():
    assert models.d_algebraic(3).orbit(x=0).points == [(0, 0)]
    model = QuadrantModel("N NW SW SE")
    for orbit in (model.orbit(x=-1, bound=4), model.orbit(y=2, bound=2)):
        assert not orbit.complete and len(orbit.points) == 5
        assert all(model.kernel()(u, v) == 0 for u, v in orbit.points)
    assert len(models.kreweras().orbit(x=2).points) == 6
    with pytest.raises(QuadrantError, match="not both"):
        model.orbit()


def test_group_conditions_agree_with_the_group():
    names, seen = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"], set()
    conditions = QuadrantModel({n: n.lower() for n in names}).group_conditions()
    rng = random.Random(0)
    samples = [QuadrantModel(f"weighted_{k}") for k in (2, 3, 4)] + rng.sample(models.all(), 40)
    for model in [*samples, models.gessel(), models.kreweras()]:
        steps = model.steps()
        if all(i + j >= 0 for i, j in steps):
            continue
        point = {n.lower(): steps.get(next(iter(QuadrantModel(n).steps())), 0) for n in names}
        orders = [n for n, system in conditions.items() if all(p(**point) == 0 for p in system)]
        assert min(orders, default=Infinity) == model.group().order()
        seen.add(model.group().order())
    assert seen == {4, 6, 8, 10, Infinity}


@pytest.mark.parametrize("seed", range(10))
def test_decoupling_conditions_agree_with_the_decision(seed):
    rng = random.Random(seed)
    steps = models.d_algebraic(seed % 9 + 1).steps()
    extra = rng.sample([s for s in SMALL_STEPS if s not in steps and s != (0, 0)], 1)
    weights = steps | dict.fromkeys(extra, 2) | {rng.choice(list(steps)): "a"}
    if QuadrantModel(weights).group().is_finite():
        weights[extra[0]] = 7
    conditions = QuadrantModel(weights).decoupling_conditions()
    for sign, value in product([1, -1], [QQ((1, 2)), 1, 2, 4]):
        model = QuadrantModel({s: sign * value if w == "a" else w for s, w in weights.items()})
        if not model.group().is_finite():
            holds = any(all(p(sign * value) == 0 for p in case) for case in conditions.cases)
            assert holds == (model.decoupling() is not None)
