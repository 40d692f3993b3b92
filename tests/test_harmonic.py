"""The harmonic function, against its equation and known polynomials."""

import pickle
import random

import pytest
from reference import SMALL_STEPS
from sage.all import QQ, RealBallField, latex, sqrt

from sage_quadrant import QuadrantError, QuadrantModel
from sage_quadrant.walks.geometry import surrounds_origin


def assert_harmonic(model, size, prec=53):
    V = model.harmonic_function(prec)
    balls = RealBallField(prec)
    assert V(0, 0) == 1 and V(-1, 0) == V(3, -1) == 0
    for i in range(size):
        for j in range(size):
            value = balls(V(i, j))
            mean = sum(w * balls(V(i + a, j + b)) for (a, b), w in model.steps().items())
            assert value > 0 and value.accuracy() >= prec - 2
            assert mean.overlaps(balls(V.growth) * value)


@pytest.mark.parametrize("seed", range(12))
def test_random_weights(seed):
    rng = random.Random(seed)
    steps = []
    while not surrounds_origin(steps):
        steps = rng.sample(SMALL_STEPS, rng.randint(3, 9))
    weights = {step: QQ((rng.randint(1, 9), rng.randint(1, 3))) for step in steps}
    assert_harmonic(QuadrantModel(weights), 12)


@pytest.mark.parametrize(
    "steps",
    [
        "NE(3) NW SE(2) SW",  # the curve is reducible
        "NE E(2) SE W(7) N",  # it branches at x = 0
        "NW SE(2) NE(1/1000) SW(1/1000)",  # a narrow wedge
        "NW(1/1000) SE(1/1000) NE SW S",  # a wide one
        "N(1000000000001/1000000000000) E SW S(1/1000000000000)",  # nearly a rational order
    ],
)
def test_special_curves(steps):
    assert_harmonic(QuadrantModel(steps), 8, 100)


def test_exact_values():
    tandem = QuadrantModel("E S NW").harmonic_function()
    for i, j in [(0, 5), (7, 2), (20, 11)]:
        assert tandem(i, j) == (i + 1) * (j + 1) * (i + j + 2) // 2
    assert QuadrantModel("N SE SW").harmonic_function()(2, 3) ** 2 == (24 * sqrt(2)) ** 2
    assert not QuadrantModel("N E SW").harmonic_function().is_exact


def test_it_is_stored_and_printed():
    V = QuadrantModel("N E W SW", (1, 2)).harmonic_function(80)
    copy = pickle.loads(pickle.dumps(V))
    assert copy == V and hash(copy) == hash(V) and copy(3, 4).identical(V(3, 4))
    assert V.status == "proved" and "proved" in str(V) and "V(p)" in latex(V)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: QuadrantModel("N E S W(-1)").harmonic_function(), "positive weights"),
        (lambda: QuadrantModel("N E S W(a)").harmonic_function(), "positive weights"),
        (lambda: QuadrantModel("NW N SE").harmonic_function(), "half-plane"),
        (lambda: QuadrantModel("N E S W").harmonic_function(1), "precision"),
        (lambda: QuadrantModel("N E S W").harmonic_function()(0.5, 1), "integers"),
        (lambda: QuadrantModel("N E S W").harmonic_function()(10**9, 1), "at most"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(QuadrantError, match=cause):
        call()
