"""The closed forms and systems in t, against the dynamic program."""

import json
import random
from dataclasses import replace

import pytest
from reference import SMALL_STEPS, walk_layers
from sage.all import QQ, matrix, vector

from sage_quadrant import QuadrantError, QuadrantModel, models
from sage_quadrant.cli import main
from sage_quadrant.series.d_algebraic import DifferentialSystem
from sage_quadrant.tate.curve import MarkedCurve
from sage_quadrant.tate.equations import equations

PRIME = 2**31 - 1
DIMENSIONS = [8, 9, 8, 6, 8, 8, 9, 6, 6]


@pytest.mark.parametrize("k", range(1, 10))
def test_the_nine(k):
    model = models.d_algebraic(k)
    form, system = model.elliptic_form(), model.differential_system()
    exact, residues = (
        model.count(200, algorithm="dp"),
        model.count(1500, modulus=PRIME, algorithm="dp"),
    )
    assert form.series(201).padded_list() == system.series(201).padded_list() == exact
    assert form._uniformization.expand(form.formula(), 1501, PRIME).rational_terms(1501) == residues
    assert system.series(1501, PRIME).padded_list() == residues
    assert (system.status, form.status, system.dimension()) == (
        "proved",
        "proved",
        DIMENSIONS[k - 1],
    )
    layers = walk_layers(model.steps(), model.start(), 20)
    for end in ((0, 1), (0, 3), (2, 0)):
        assert form.series(21, end).padded_list() == [layer.get(end, 0) for layer in layers]


def test_the_printed_system_has_the_printed_solution():
    """Solve the equations of model 4 with Sage's power series, one term at a time."""
    system = models.d_algebraic(4).differential_system()
    right, point = system.equations(), system.initial_terms()
    t = QQ[["t"]].gen()

    def value(f, series):
        return f.numerator()(*series, t) / f.denominator()(*series, t)

    def residuals(series, n):
        return [
            (value(f, series) - s.derivative())[n - 1]
            for f, s in zip(right.values(), series, strict=True)
        ]

    series = [t.parent()(s.list(), 16) for s in point.values()]
    for n in range(point["a"].prec(), 15):
        base = vector(residuals(series, n))
        moved = ([s + t**n * (i == j) for i, s in enumerate(series)] for j in range(len(series)))
        step = matrix([vector(residuals(m, n)) - base for m in moved]).solve_left(-base)
        series = [s + c * t**n for s, c in zip(series, step, strict=True)]
    assert value(system.output(), series).add_bigoh(10) == t.parent()(
        models.d_algebraic(4).count(9)
    )


@pytest.mark.parametrize(
    "model",
    [
        models.gessel(),
        QuadrantModel("y + x*y + x + 1/y + 1/(x*y) + 2/x"),
        QuadrantModel("y + x*y + 2*x + x/y + 1/(x*y) + 1/x"),
        QuadrantModel("y + x + 1/(x*y) + 2/x + y/x"),
        QuadrantModel("NE E SW W NW", (1, 0)),
    ],
    ids=str,
)
def test_weighted_models_and_another_start(model):
    expected = model.count(40, algorithm="plain")
    assert model.count(40, algorithm="elliptic") == expected
    assert model.differential_system().series(41).padded_list() == expected


@pytest.mark.parametrize("seed", range(6))
def test_random_weights(seed):
    rng = random.Random(seed)
    a, b, c = (QQ((rng.choice([-3, 1, 2, 5]), rng.randint(1, 3))) for _ in range(3))
    steps = models.d_algebraic(rng.randint(1, 9)).steps()
    model = QuadrantModel({(i, j): c * a**i * b**j for i, j in steps} | {(0, 0): rng.randint(0, 2)})
    assert model.count(150, modulus=PRIME, algorithm="elliptic") == model.count(150, modulus=PRIME)
    assert model.differential_system().series(30).padded_list() == model.count(29)


@pytest.mark.parametrize("modulus", [2, 3, 101, 1000, 2**89 - 1])
def test_unsuitable_moduli_fall_back(modulus):
    model = models.d_algebraic(7)
    assert model.count(120, modulus=modulus, algorithm="elliptic") == [
        c % modulus for c in model.count(120)
    ]


def test_a_prime_of_bad_reduction_falls_back():
    model = QuadrantModel("1009*y + x*y + 1/y + 1/x")
    assert model.count(90, modulus=1009, algorithm="elliptic") == [
        c % 1009 for c in model.count(90)
    ]


def test_count_chooses_the_closed_form(capsys):
    counts = models.d_algebraic(3).count(6000, modulus=PRIME, progress=True)
    assert "closed form" in capsys.readouterr().err
    assert counts[:301] == models.d_algebraic(3).count(300, modulus=PRIME, algorithm="dp")


def test_a_wrong_system_gives_wrong_counts():
    found = equations(models.d_algebraic(4)._uniformization)
    error = found.output.parent()("t") ** 9
    wrong = replace(found, right=found.right | {"G3": found.right["G3"] + error})
    series = DifferentialSystem(wrong.right, wrong.first, wrong.output).series(20)
    assert series.padded_list() != models.d_algebraic(4).count(19)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (QuadrantModel("N NE E S NW"), "does not decouple.*classify"),
        (QuadrantModel("N E S W"), "does not decouple.*linear_ode"),
        (QuadrantModel("NW N SE"), "half-plane"),
        (models.weighted(1), "needs numbers"),
        (QuadrantModel("d_algebraic_1", (8, 8)), "9 poles"),
    ],
    ids=str,
)
def test_refusals(model, cause):
    with pytest.raises(QuadrantError, match=cause):
        model.differential_system()


def test_command(capsys):
    assert main(["ode", "d_algebraic_9", "--variable", "t", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["equations"].keys() == result["initial_terms"].keys() and "G2" in result["output"]
    assert main(["ode", "d_algebraic_9", "--variable", "t", "--latex"]) == 0
    text = capsys.readouterr().out
    assert text.count("{") == text.count("}") and "G_{2}'" in text


@pytest.mark.parametrize("seed", range(10))
def test_the_translation_is_the_product_of_the_involutions(seed):
    """Compare with Weierstrass' formula for the difference of two points of a quartic."""
    rng = random.Random(seed)
    model = QuadrantModel({step: rng.randint(1, 50) for step in SMALL_STEPS})
    x, y = (QQ((rng.randint(1, 99), rng.randint(1, 99))) for _ in "xy")
    t = 1 / model.step_polynomial()(x, y)
    K = model.kernel().map_coefficients(lambda c: c(t), QQ)
    z = QQ["z"].gen()
    d, K_x = K(QQ["z"]["w"].gen(), z).discriminant(), K.derivative(K.parent().gen())
    other = K(x, z)[0] / K(x, z)[2] / y
    before, after, h = -K_x(x, y), K_x(x, other), other - y
    X = (before * after + d(y) + d.derivative()(y) * h / 2) / (2 * h * h) + d.derivative(2)(y) / 24
    rise = (before * d.derivative()(other) + after * d.derivative()(y)) / (4 * h * h)
    Y = rise - 2 * after * (X - d.derivative(2)(y) / 24) / h
    point = MarkedCurve(model._walks).translation
    assert (point.X(t), point.Y(t)) == (X, Y)


def test_a_wrong_closed_form_is_refused():
    uniformization = models.d_algebraic(3)._uniformization
    constants = uniformization.sections._constants
    uniformization.sections._constants = constants._replace(U=[2 * constants.U[0]])
    with pytest.raises(QuadrantError, match="contradict"):
        uniformization.formula((0, 0))
