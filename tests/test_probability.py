"""Exit probabilities, Green functions and mean exit times, beside a sparse linear solve."""

import json
import random
from itertools import combinations

import pytest
from reference import shared_data
from sage.all import QQ, Infinity, RealBallField

from benchmarks.probability import by_linear_solve
from sage_quadrant import QuadrantError, QuadrantModel
from sage_quadrant.cli import main
from sage_quadrant.probability import diagonals
from sage_quadrant.walks.steps import COMPASS

M = QuadrantModel
QUANTITIES = {
    "probability of leaving with y=-1, x>=0": "x-axis",
    "probability of leaving with x=-1, y>=0": "y-axis",
    "probability of never leaving": "never",
}


def is_near(value, expected, tolerance=1e-10):
    return abs(RealBallField(53)(value) - QQ(float(expected))) < QQ(tolerance)


def assert_matches_a_linear_solve(model, end):
    exits, visits = by_linear_solve(model, 80)
    found = model.exit_probabilities()
    assert list(found) == ["x-axis", "y-axis", "corner", "never"]
    for name, value in found.items():
        assert is_near(value, exits[name]), (model, name)
    assert is_near(model.green_function(end), visits[end]), model
    mean = model.mean_exit_time()
    if exits["never"] > 1e-6:
        assert mean == Infinity
    else:
        assert is_near(mean, visits.sum(), 1e-8), model


def random_model(generator, steps):
    """Return a model whose drift is large enough for a small box to hold all that matters."""
    x_sign, y_sign = (generator.choice((-1, 1)) for _ in range(2))
    weights = {
        (i, j): generator.randint(2, 4) * QQ(4) ** (x_sign * i + y_sign * j) for i, j in steps
    }
    points = [(generator.randint(0, 2), generator.randint(0, 2)) for _ in range(2)]
    return M(weights, {point: generator.randint(1, 3) for point in points})


@pytest.mark.parametrize("seed", range(12))
def test_random_weights(seed):
    generator = random.Random(seed)
    while True:
        steps = generator.sample([*COMPASS.values(), (0, 0)], generator.randint(2, 8))
        model = random_model(generator, steps)
        weights = model.steps()
        drifts = [sum(s[k] * w for s, w in weights.items()) / sum(weights.values()) for k in (0, 1)]
        if min(map(abs, drifts)) > 0.3:
            break
    assert_matches_a_linear_solve(model, (generator.randint(0, 3), generator.randint(0, 3)))


@pytest.mark.parametrize(
    "steps",
    ["NW NE(5) SE", "NW N(12) SE(2) E(9)", "NE SW(3)", "NE(3) SW", "N(3) SW(2)", "E(3) S SW"],
)
def test_singular_and_half_plane_models(steps):
    assert_matches_a_linear_solve(M(steps, (2, 1)), (1, 2))


def test_finitely_many_states_are_exact():
    falling = [step for step in COMPASS.values() if sum(step) <= 0]
    for steps in combinations(falling, 3):
        model = M({step: k + 1 for k, step in enumerate(steps)}, {(2, 1): 1, (0, 4): 2})
        exits, visits = by_linear_solve(model, 6)
        found = model.exit_probabilities()
        assert sum(found.values()) == 1
        assert all(is_near(QQ(found[name]), exits[name]) for name in exits)
        assert is_near(QQ(model.green_function((1, 0))), visits[1, 0])
        assert is_near(QQ(model.mean_exit_time()), visits.sum())


def test_balls_contain_the_exact_values(monkeypatch):
    def values(model):
        exits = model.exit_probabilities().values()
        return [*exits, model.green_function((1, 1)), model.mean_exit_time()]

    model = M("W SW(2) SE NW(3)", (2, 2))
    exact = values(model)
    monkeypatch.setattr(diagonals, "_BUDGET", 0)
    for number, ball in zip(exact, values(model), strict=True):
        assert RealBallField(53)(ball).contains_exact(number)


def test_known_values():
    for case in shared_data("asymptotics.json")["values"]:
        if case["t"] == "1/P(1,1)":
            model = M(case["steps"], tuple(case["start"]))
            name = QUANTITIES.get(case["quantity"])
            value = model.exit_probabilities()[name] if name else model.green_function((0, 0))
            assert is_near(value, case["value"], 10.0 ** -case["digits_confirmed"]), case


@pytest.mark.parametrize(
    ("steps", "start", "exits", "mean"),
    [
        ("N E", (0, 0), (0, 0, 0, 1), Infinity),
        ({(0, 0): 1}, (0, 0), (0, 0, 0, 1), Infinity),
        ("N S E", (0, 3), (1, 0, 0, 0), Infinity),
        ("N S(2) E", (0, 3), (1, 0, 0, 0), 16),
        ("N(2) S E", (5, 2), ("1/8", 0, 0, "7/8"), Infinity),
        ("NE SW", (2, 2), (0, 0, 1, 0), Infinity),
        ("NW SE", (1, 2), ("2/5", "3/5", 0, 0), 6),
        ("NW SE", (999, 999), ("1/2", "1/2", 0, 0), 10**6),
    ],
)
def test_degenerate_steps(steps, start, exits, mean):
    model = M(steps, start)
    assert list(model.exit_probabilities().values()) == list(map(QQ, exits))
    assert model.mean_exit_time() == mean


def test_means_on_the_boundaries_between_drifts():
    assert M("N(2) SE(2) W(2)", {(0, 0): 1, (1, 1): 3}).mean_exit_time() == QQ(39) / 4
    for steps in ("kreweras", "N(2) E S W", "NW SE E"):
        assert M(steps).mean_exit_time() == Infinity
        assert M(steps).exit_probabilities()["never"] == 0
    # Without horizontal drift, a walk that falls leaves before its ordinate alone would.
    assert 1 < M("N E S(2) W").mean_exit_time() < 5


def test_a_small_difference_has_all_its_bits():
    drift = QQ(1) / 2**10
    never = M({"N": 1 + drift, "E": 1 + drift, "S": 1, "W": 1}).exit_probabilities(80)["never"]
    # The two coordinates move at different times, so they survive independently.
    assert never.accuracy() >= 78
    assert never.contains_exact((drift / (1 + drift)) ** 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: M("N E S(-1) W").exit_probabilities(), r"step \(0, -1\) has the weight -1"),
        (lambda: M("N E S W", {(0, 0): 1, (1, 0): -1}).mean_exit_time(), "positive weights"),
        (lambda: M("N(1/a) E S W").green_function((0, 0)), "need numbers"),
        (lambda: M({(0, 0): 1}).green_function((0, 0)), "diverges"),
        (lambda: M("N E S W").green_function((-1, 0)), "must lie in the quadrant"),
        (lambda: M("N E S W").green_function("any"), "pair of integers"),
        (lambda: M("N E").exit_probabilities(0), "precision"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(QuadrantError, match=message):
        call()


def test_the_command(capsys):
    assert main(["probabilities", "N E S W", "--digits", "30"]) == 0
    assert "P(leaves by the x-axis) = [0.500000000000000000000000000000" in capsys.readouterr().out
    assert main(["probabilities", "NW SE", "--start", "1,0", "--end", "0,1", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["exit_probabilities"]["x-axis"] == "2/3"
    assert (result["mean_exit_time"], result["green_function"]) == ("2", "2/3")
    assert main(["probabilities", "N(-1) S"]) == 1
    assert "positive weights" in capsys.readouterr().err
