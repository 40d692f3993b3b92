"""Values up to and at the radius of convergence, against counted walks."""

import random

import pytest
from flint import acb, arb
from reference import SMALL_STEPS, shared_data, walk_layers
from sage.all import AA, QQ, ComplexBallField, QQbar, RealBallField, pi, sqrt

from sage_quadrant import QuadrantError, QuadrantModel, models
from sage_quadrant.algebra.balls import to_sage_ball, working
from sage_quadrant.analytic import curve, degenerate, evaluation, gamma, values
from sage_quadrant.analytic.values import taylor_coefficient
from sage_quadrant.model import walks_of
from sage_quadrant.walks.geometry import surrounds_origin
from sage_quadrant.walks.tilting import critical_point, moment

HALF = QQ((1, 2))
BALLS = ComplexBallField(100)


def counted(model, centre, index, t, n=22):
    """A partial sum, widened by the free walks, for a centre in the unit polydisc."""

    def factor(value, k, wanted):
        return BALLS(value) ** k if value else int(k == wanted)

    layers = walk_layers(model.steps(), model.start(), n - 1)
    total = sum(
        t**k * c * factor(centre[0], i, index[0]) * factor(centre[1], j, index[1])
        for k, layer in enumerate(layers)
        for (i, j), c in layer.items()
    )
    ratio = t * sum(model.steps().values())
    return BALLS(total).add_error(sum(map(abs, model.start().values())) * ratio**n / (1 - ratio))


@pytest.mark.parametrize("seed", range(40))
def test_random_models_points_and_ends(seed):
    rng = random.Random(seed)
    steps = {s: QQ((rng.randint(1, 9), 2)) for s in rng.sample(SMALL_STEPS, rng.randint(2, 8))}
    start = {(rng.randrange(3), rng.randrange(3)): rng.choice([1, -2]) for _ in range(2)}
    model = QuadrantModel(steps, start)
    t = 1 / (4 * sum(steps.values()))
    point = tuple(QQbar(rng.choice([0, 1, -1, HALF, QQbar.gen()])) for _ in range(2))
    for centre, index in ((point, (0, 0)), ((0, 0), (rng.randrange(4), rng.randrange(4)))):
        value = taylor_coefficient(walks_of(model), centre, index, t, 53)
        assert BALLS(value).overlaps(counted(model, centre, index, t)), (model, centre, index)


@pytest.mark.parametrize("k", range(4))
def test_the_79_near_and_at_the_radius(k):
    for model in models.all()[k::4]:
        weights = model.steps()
        near = QQ((97, 100)) / sum(weights.values())
        counts = model.count(70, "any")
        value = model.evaluate(1, 1, near, 20).real()
        partial = sum(c * near**n for n, c in enumerate(counts))
        last = counts[-1] * near**70
        assert partial <= value.upper() and value.lower() <= partial + last * 97 / 3
        if surrounds_origin(weights):
            radius = 1 / moment(weights, *critical_point(weights), 0, 0)
            value = model.evaluate(0, 0, radius, 10).real()
            partial = sum(c * float(radius) ** n for n, c in enumerate(model.count(70)))
            assert partial <= value.upper() and value.lower() < 1.02 * partial
        else:
            assert model.evaluate(1, 0, near * 100 / 97, 10).real() > 1


@pytest.mark.parametrize(
    ("model", "arguments", "value"),
    [
        (QuadrantModel("W(1/2) S(1/2)", (4, 4)), (1, 1, 1), QQ((965, 128))),
        (QuadrantModel("N(1/3) S(1/6) E(1/3) W(1/6)"), (1, 0, 1), QQ((9, 4))),
        (models.simple(), (1, 0, "1/4"), 2),  # half of the walks leave by each side
        (models.simple(), (0, 0, "1/4"), 8 - 64 / (3 * pi)),
        (QuadrantModel("N W SE", (1, 2)), (1, 1, "1/3"), 18),
        (QuadrantModel("N S E"), (1, 0, "1/3"), 3),
        (QuadrantModel("N(2) S"), (0, 0, 1 / sqrt(8)), 2),
    ],
    ids=str,
)
def test_exact_values_at_the_radius(model, arguments, value):
    found = model.evaluate(*arguments, 100)
    assert found.accuracy() >= 97 and found.real().overlaps(RealBallField(200)(value))


def test_the_recorded_values():
    cases = [c for c in shared_data("asymptotics.json")["values"] if c["quantity"] == "Q(0,0)"]
    cases = [c for c in cases if c["t"].startswith("1/rho")]
    assert cases
    for case in cases:
        model = QuadrantModel(case["steps"], tuple(case["start"]))
        radius = 1 / moment(model.steps(), *critical_point(model.steps()), 0, 0)
        error = float(model.evaluate(0, 0, radius).real()) - float(case["value"])
        assert abs(error) < 10 ** (1 - case["digits_confirmed"])


@pytest.mark.parametrize(
    ("steps", "arguments", "cause"),
    [
        ("N E S W", (1, 1, "1/4"), "does not converge absolutely"),
        ("N(2) E(2) S W", (1, 1, "1/6"), "does not converge absolutely"),
        ("N W SE", (-1, 1, "1/3"), "only where both are positive"),
        ("N E S W", (0, 0, AA(QQ((1, 16)) + QQ(10) ** -40).sqrt()), "beyond t = 0.25"),
        ("N E S W", (0, 0, pi / 100), "not a real algebraic"),
        ("N(-1) E S W", (0, 0, 1), "positive weights"),
    ],
)
def test_refusals(steps, arguments, cause):
    with pytest.raises(QuadrantError, match=cause):
        QuadrantModel(steps).evaluate(*arguments)


def test_a_far_start_is_summed_or_refused():
    for steps, start in (("N E S W", (1000, 1000)), ("N S E", (20, 20))):
        model = QuadrantModel(steps, start)
        assert model.evaluate(1, 1, "1/40").overlaps(counted(model, (1, 1), (0, 0), QQ((1, 40))))
        with pytest.raises(QuadrantError, match="needs a start"):
            model.exit_probabilities() if "W" in steps else model.evaluate(1, 0, "1/3")


# Each error bound, on a ball so coarse that its centre is wrong.


def point(steps, centre, t):
    return values._Point(walks_of(QuadrantModel(steps)), tuple(map(QQbar, centre)), AA(t))


def assert_encloses(ball, true):
    found = to_sage_ball(ball, 100)
    assert not BALLS(found.mid()).overlaps(BALLS(true)) and found.contains_exact(BALLS(true))


def test_the_step_off_the_point():
    true = models.simple().evaluate(HALF, HALF, "1/5", 90)
    assert_encloses(point("N E S W", (HALF, HALF), QQ((1, 5))).coefficient((0, 0), 2), true)


def test_the_step_back_from_the_radius(monkeypatch):
    exact = values._Polydisc.coefficient
    monkeypatch.setattr(values._Polydisc, "coefficient", lambda self, i, _: exact(self, i, 90))
    assert_encloses(point("N S E", (1, 0), QQ((1, 3))).coefficient((0, 0), 2), 3)


def test_the_tail_of_the_gamma_function():
    with working(200):
        true = gamma.EllipticGamma(arb(0.5), arb(0.75), 2).combination([1, 1], acb(1, 1))
        coarse = gamma.EllipticGamma(arb(0.5), arb(0.75), 2)
        coarse._length = 4
        coarse._series = [f.truncate(4) for f in coarse._series]
        assert_encloses(coarse.combination([1, 1], acb(1, 1)), to_sage_ball(true, 100))
        with pytest.raises(ZeroDivisionError):
            coarse.combination([1, 1], acb(1000, 1))


def test_the_rest_of_the_iterated_kernel(monkeypatch):
    walks = walks_of(QuadrantModel("NW N SE"))
    with working(100):
        singular = degenerate.SingularValues(walks, QQ((1, 4)), (QQ(1), QQ(1)), QQ(4))
        true = singular._section("x", acb(0.5))
        with pytest.raises(ZeroDivisionError):
            singular._section("x", acb(1.5))
        monkeypatch.setattr(degenerate, "ctx", type("Coarse", (), {"prec": 4}))
        assert_encloses(singular._section("x", acb(0.5)), to_sage_ball(true, 100))


def test_wrong_periods_are_rejected(monkeypatch):
    true = curve.RealPeriods._left_end_of_domain
    monkeypatch.setattr(curve.RealPeriods, "_left_end_of_domain", lambda self: true(self) * 2)
    with pytest.raises(QuadrantError, match="do not parametrize"):
        models.simple().evaluate(HALF, HALF, "1/5")


def test_branch_points_must_be_real():
    with working(60), pytest.raises(QuadrantError, match="not real"):
        curve._branch_points(QQ["y"]([1, 0, 0, 0, 1]))


def test_a_route_that_is_wrong_is_refused(monkeypatch):
    true = evaluation.Evaluator._by_formula
    monkeypatch.setattr(evaluation.Evaluator, "_by_formula", lambda *a: true(*a) * 2)
    for x in (HALF, 20 * QQbar.gen()):  # the second is beyond the radius
        with pytest.raises(QuadrantError, match="contradicts"):
            models.gessel().evaluate(x, HALF, "1/10", algorithm="formula")
