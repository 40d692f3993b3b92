"""No result hangs on one prime, sample value or working precision."""

import pytest
from sage.all import QQ, ComplexBallField, Infinity

from sage_quadrant import QuadrantError, QuadrantModel
from sage_quadrant.algebra.guessing import lift, primes
from sage_quadrant.algebra.polynomials import ring_of
from sage_quadrant.series import annihilators
from sage_quadrant.walks import dihedral

BALLS = ComplexBallField(400)
FIRST_PRIME = next(primes())


@pytest.mark.parametrize("algorithm", [None, "formula"])
@pytest.mark.parametrize(("digits", "prec"), [(10, 100), (10, 53), (3, 2), (100, 2)])
def test_a_small_t(digits, prec, algorithm):
    t = QQ(10) ** -digits
    value = QuadrantModel("gessel").evaluate(0, 0, t, prec, algorithm)
    assert BALLS(value).overlaps(BALLS(1 + 2 * t**2 + 11 * t**4).add_error(100 * t**6))
    assert value.accuracy() >= prec - 3


@pytest.mark.parametrize("steps", ["E W NE SW", "N E S W", "N NE E S NW"])
def test_big_weights_have_the_values_of_small_ones(steps):
    model = QuadrantModel(steps)
    scale = 10**400
    heavy = QuadrantModel({step: scale for step in model.steps()})
    t = QQ(1) / 100
    assert heavy.evaluate(0, 0, t / scale, 20).overlaps(model.evaluate(0, 0, t, 20))


def test_the_curve_at_a_small_t():
    w = QuadrantModel("N E S W").weak_invariant(QQ(10) ** -30, 2)
    assert all(abs(abs(y) - 1) < 1e-9 for y in w.curve(6))
    assert w.position(QQ(1) / 2) == "inside"


@pytest.mark.parametrize("weight", ["1/1073741827", "1073741827"])
def test_a_start_weight_that_the_first_prime_divides(weight):
    assert QuadrantModel("N E W SW", {(0, 0): weight}).classify().nature == "D-algebraic"


@pytest.mark.parametrize("weight", [2**61, 2**61 - 1, QQ(1) / (2**61 - 1), FIRST_PRIME + 1])
def test_a_weight_near_a_power_of_two(weight):
    assert QuadrantModel({"E": 1, "W": 1, "NE": 1, "SW": weight}).group().order() == Infinity


def test_the_group_passes_an_unlucky_prime(monkeypatch):
    monkeypatch.setattr(dihedral, "primes_for", lambda question: primes())
    model = QuadrantModel({"E": 1, "W": 1, "NE": 1, "SW": FIRST_PRIME + 1})
    assert model.group().order() == Infinity


@pytest.mark.parametrize("modulus", [7, 2**62, 2**63, 2**64 - 1])
def test_weights_that_the_modulus_divides(modulus):
    model = QuadrantModel({(-1, 0): modulus})
    assert model.count(5, "any", modulus, "dp") == [1, 0, 0, 0, 0, 0]


@pytest.mark.parametrize("value", [QQ(1) / FIRST_PRIME, QQ(FIRST_PRIME)])
def test_a_lift_passes_an_unlucky_prime(value):
    values = {"a": QQ(3) ** 100, "b": value}

    def image(prime):
        return {key: int(c % prime) for key, c in values.items() if c % prime}

    assert lift(image) == values


@pytest.mark.parametrize("weight", [QQ(FIRST_PRIME), QQ(FIRST_PRIME + 1), QQ(1) / FIRST_PRIME])
def test_an_equation_with_an_unlucky_weight(weight):
    terms = [weight**n for n in range(80)]
    assert annihilators.guessed(lambda n: terms, ring_of("t"), 80)
    ode = QuadrantModel({"N": weight, "S": 1}).linear_ode()
    assert (ode.status, ode.order()) == ("proved", 2)


def test_a_guess_sees_the_boundary():
    with pytest.raises(QuadrantError, match="meet both axes"):
        QuadrantModel("N E S W", (80, 80)).linear_ode(1, 1, max_terms=80)
    model = QuadrantModel("N E S W", (80, 80))
    recurrence = model.linear_ode(1, 1).recurrence()
    counts = model.count(600, "any", 2**31 - 1)
    for n in range(len(counts) - len(recurrence)):
        assert sum(c(n) * counts[n + j] for j, c in enumerate(recurrence)) % (2**31 - 1) == 0


def test_the_series_zero():
    ode = QuadrantModel("SW NW SE NE", (1, 0)).linear_ode()
    assert (ode.coefficients(), ode.status) == ([1], "proved")
    assert "= 0" in str(ode)
    # These walks cancel by symmetry, which a guess does not prove.
    model = QuadrantModel("N E S W", {(1, 0): 1, (0, 1): -1})
    for algorithm, status in (("guess", "guessed"), (None, "proved")):
        ode = model.linear_ode(max_terms=80, algorithm=algorithm)
        assert (ode.coefficients(), ode.status) == ([1], status)


def test_a_random_walk_with_a_huge_weight():
    assert QuadrantModel({"N": 10**400, "E": QQ(10) ** -400}).plot_walk(5, 0)
