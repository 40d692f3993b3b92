"""The formula of each regime, against counted walks, proved constants and reference values."""

import json
import pickle
import random

import pytest
from reference import SMALL_STEPS, shared_data
from sage.all import QQ, RR, RealField, RealIntervalField, latex, pi, sqrt

from sage_quadrant import QuadrantError, QuadrantModel, models
from sage_quadrant.asymptotics.by_equation import exponential_bound
from sage_quadrant.asymptotics.regimes import regime
from sage_quadrant.cli import main
from sage_quadrant.model import walks_of
from sage_quadrant.walks.counting import read_end
from sage_quadrant.walks.geometry import surrounds_origin

REALS = RealField(100)
ENDS = ("any", "x-axis", "y-axis", (0, 0))


def assert_same(result, growth, exponent, constants, digits=14):
    assert abs(REALS(result.growth) / REALS(growth) - 1) < 1e-17
    assert abs(REALS(result.exponent) - REALS(exponent)) < 1e-17
    tolerance = max(map(REALS, constants)) / 10**digits
    for n in range(12):
        known = REALS(constants[n % len(constants)])
        assert abs(REALS(result.constants[n % result.period]) - known) < tolerance
        assert (str(result.constants[n % result.period]) == "0") == (known == 0)


def random_model(rng):
    steps = []
    while not surrounds_origin(steps):
        steps = rng.sample(SMALL_STEPS, rng.randint(3, 7))
    weights = {step: rng.choice([1, 1, 2, 3, 6]) for step in steps}
    return QuadrantModel(weights, (rng.randrange(2), rng.randrange(2)))


def test_a_sample_of_the_reference_values():
    for case in shared_data("asymptotics.json")["cases"][::17]:
        if not any(map(float, case["constants"])):
            continue
        result = QuadrantModel(case["steps"], case["start"]).asymptotics(case["end"], "formula")
        assert (result.regime, result.period) == (case["regime"], len(case["constants"]))
        assert_same(result, case["growth"], case["exponent"], case["constants"])


@pytest.mark.parametrize(
    ("steps", "exponent", "constants"),
    [
        ("N E W SW", -1.5, [8.27239]),
        ("N SE SW NW", -3.91895, [14060.6, 14015.6]),
        ("SW W NW N SE E", -3.47106, [87571]),
        ("N(21) E(21) S(20) W(20)", 0, [1 / 441]),
        ("NW N SE E", 0, [0.151945810804]),
        ("W NW(5) N(2) SE(3)", -1.5, [0.0452030]),
    ],
)
def test_counts_that_mislead_a_fit(steps, exponent, constants):
    result = QuadrantModel(steps).asymptotics("any")
    assert float(RR(result.exponent)) == pytest.approx(exponent, abs=1e-5)
    assert [float(RR(c)) for c in result.constants] == pytest.approx(constants, rel=1e-5)


@pytest.mark.parametrize(
    ("steps", "start", "end", "algorithm"),
    [
        ("N E S W", (1, 2), "any", "ode"),
        ("N(2) E S W", (0, 0), "any", "ode"),
        ("NE NW SE SW", (1, 0), "x-axis", "ode"),
        ("N SE SW", (0, 0), "any", "ode"),
        ("S NE NW", (0, 1), "y-axis", "ode"),
        ("E(2) NW S", (0, 0), (1, 1), "ode"),
        ("NE S W", (0, 0), "x-axis", "puiseux"),
        ("N S(2) SE", (0, 1), "any", "puiseux"),
        ("NE SW S E", (0, 1), "x-axis", "puiseux"),
    ],
)
def test_formulas_agree_with_proofs(steps, start, end, algorithm):
    model = QuadrantModel(steps, start)
    proved = model.asymptotics(end, algorithm)
    assert_same(model.asymptotics(end, "formula"), proved.growth, proved.exponent, proved.constants)


@pytest.mark.parametrize("seed", range(4))
def test_random_weights_against_counts(seed):
    rng = random.Random(seed)
    end = ENDS[seed % 4]
    while True:
        model = random_model(rng)
        if regime(model.steps(), read_end(end)) == "point" and model.count(12, end)[6:] == [0] * 7:
            continue
        result = model.asymptotics(end, "formula", 20)
        if result.trusted_from <= 200:
            break
    counts = model.count(result.trusted_from + 12, end)
    for n in range(result.trusted_from, len(counts)):
        assert abs(counts[n] / result(n) - 1) < 0.1 if result(n) else not counts[n]


def test_the_regime_is_where_the_polynomial_is_least():
    rng = random.Random(0)
    seen = set()
    for k in range(30):
        model = random_model(rng)
        result = model.asymptotics(ENDS[k % 3], "formula", 4)
        _, rate = exponential_bound(walks_of(model), read_end(ENDS[k % 3]))
        assert float(RR(result.growth)) == pytest.approx(int(rate.p) / int(rate.q), rel=1e-9)
        seen.add(result.regime)
    assert seen >= {"directed", "reluctant"}


@pytest.mark.parametrize(
    ("steps", "end", "name", "statuses"),
    [
        ("N(2) E(2) S W", "any", "free", ("proved", "proved")),
        ("N E(2) S W", "any", "axial", ("proved", "proved")),
        ("N(2) E S(3) W(1/2)", "any", "directed", ("proved", "proved")),
        ("N E S W", "any", "balanced", ("expected", "expected")),
        ("N E S(2) W", "any", "transitional", ("expected", "expected")),
        ("N E S(2) W(2)", "any", "reluctant", ("theorem", "expected")),
        ("E(3) SE(4) NW(6) S(8)", "any", "reluctant", ("theorem", "expected")),  # a drift east
        ("N E S W", (1, 1), "point", ("theorem", "expected")),
        ("NW N SE", (1, 1), "confined", ("proved", "proved")),
    ],
)
def test_names_and_statuses(steps, end, name, statuses):
    result = QuadrantModel(steps).asymptotics(end, "formula", 10)
    assert (result.regime, (result.status, result.constant_status)) == (name, statuses)


def test_a_tiny_drift_is_seen():
    tiny = QQ(10) ** -60
    simple = {(0, 1): QQ(1), (0, -1): QQ(1), (-1, 0): QQ(1)}
    names = [regime(simple | {(1, 0): 1 + k * tiny}, (None, None)) for k in (-1, 0, 1)]
    assert names == ["transitional", "balanced", "axial"]
    result = QuadrantModel(simple | {(1, 0): 1 - tiny}).asymptotics("any", "formula")
    assert result.trusted_from > 10**120 and "trust the formula only" in str(result)


def test_no_model_of_the_catalogue_is_left_to_the_fit():
    names = {regime(m.steps(), read_end(end)) for m in models.all() for end in ENDS}
    assert "reduced" not in names


@pytest.mark.parametrize(
    ("steps", "start", "end"),
    [
        ("NW N SE", (0, 0), (2, 1)),
        ("NW(2) N E(3) SE(1/2) NE", (1, 0), (1, 2)),
        ("NW NE(2) SE(3)", {(0, 0): 1, (1, 1): 2, (9, 9): 1}, (3, 1)),
        ("x/y + 2*y/x + x + 1", (0, 0), (0, 2)),
        ("x/y + y/x + x + 2", (0, 0), (0, 0)),
    ],
)
def test_singular_steps_to_a_point(steps, start, end):
    model = QuadrantModel(steps, start)
    result, counts = model.asymptotics(end), model.count(201, end)
    for n in (200, 201):
        assert abs(counts[n] / result(n) - 1) < 1e-9 if result(n) else not counts[n]


@pytest.mark.parametrize("steps", ["NE(3) NW SE(2) SW", "NE NW(2) SE SW(3)", "N SE SW"])
@pytest.mark.parametrize("end", ["any", "x-axis"])
def test_starts_add_up(steps, end):
    starts = {(0, 0): 2, (2, 1): 3}
    parts = [QuadrantModel(steps, {p: w}).asymptotics(end, "formula") for p, w in starts.items()]
    sums = [sum(REALS(part.constants[n % part.period]) for part in parts) for n in range(12)]
    result = QuadrantModel(steps, starts).asymptotics(end, "formula")
    assert_same(result, parts[0].growth, parts[0].exponent, sums)


def test_closed_forms_and_precision():
    assert QuadrantModel("N E S W").asymptotics("any", "formula").constant == 4 / pi
    half_plane = QuadrantModel("N S E", (50, 60)).asymptotics("any")
    assert abs(REALS(half_plane.constant - 61 * sqrt(3 / pi))) < 1e-20
    for end in ("any", (0, 0)):
        assert QuadrantModel("N E W SW").asymptotics(end, prec=300).constant.accuracy() >= 298


def test_slow_proofs_give_way():
    tilted_gessel = QuadrantModel("NE(6) E(2) W(1/2) SW(1/6)")
    assert "Puiseux" not in tilted_gessel.asymptotics("any").evidence
    assert "Puiseux" not in tilted_gessel.asymptotics("x-axis").evidence
    assert QuadrantModel("N E S W", (600, 0)).asymptotics().constants == (None, 0)


@pytest.mark.parametrize(
    ("steps", "start", "end", "cause"),
    [
        ("N E S W(-1)", (0, 0), "any", "positive weights"),
        ("N E S W", {(0, 0): 1, (1, 1): -1}, "any", "positive weights"),
        ("N S W", (0, 0), "any", "half-plane"),
        ("NE NW SE SW", (0, 0), (1, 0), "no walk"),
        ("NW N SE", (0, 0), (0, 0), "no walk"),
        ("NW NE SE", (0, 0), (1, 0), "no walk"),
        ("NW N SE", (2, 2), (1, 0), "no walk"),
        ("NW N SE", (0, 0), (10**6, 0), "at most"),
    ],
)
def test_refusals(steps, start, end, cause):
    with pytest.raises(QuadrantError, match=cause):
        QuadrantModel(steps, start).asymptotics(end, "formula")


def test_output(capsys):
    result = QuadrantModel("N E W SW").asymptotics("any")
    assert pickle.loads(pickle.dumps(result)).regime == "directed"
    assert "T^2 - 2*T - 7" in str(result) and "T^{2} - 2" in latex(result)
    assert (
        main(["asymptotics", "N E W SW", "--end", "any", "--algorithm", "formula", "--json"]) == 0
    )
    fields = json.loads(capsys.readouterr().out)
    assert (fields["regime"], fields["minimal_polynomial"]) == ("directed", "T^2 - 2*T - 7")


def test_large_weights_stay_out_of_number_fields():
    rng = random.Random(2)
    for steps in (SMALL_STEPS, [(0, 1), (1, 0), (0, -1), (-1, 0)]):
        result = QuadrantModel({s: rng.randint(1, 10**9) for s in steps}).asymptotics(
            (1, 2), "formula"
        )
        assert 0 in result.minimal_polynomial()(RealIntervalField(200)(result.growth))
