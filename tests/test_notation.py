"""Every notation gives the same model, and no text does worse than a refusal."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from reference import SMALL_STEPS, random_weights
from sage.all import QQ, LaurentPolynomialRing, Set, matrix, vector

from sage_quadrant import QuadrantError, QuadrantModel, export, models
from sage_quadrant.cli import main
from sage_quadrant.walks.steps import COMPASS

ARROWS = dict(zip(COMPASS, "↑↗→↘↓↙←↖", strict=True))
ROWS = [[0, 0, 1], [1, 0, 1], [1, 0, 0]]


@pytest.mark.parametrize(
    "steps",
    [
        "e;ne;w;sw",
        "E/NE/W/SW",
        "E-NE-W-SW",
        "{E, NE, W, SW}",
        "['E', 'NE', 'W', 'SW']",
        "E + NE + W + SW",
        "east, north-east, West, SouthWest",
        "→↗←↙",
        "➡️ ↗️ ⬅️ ↙️",
        "{(−1,0), (1,1), (1, 0), (-1, –1)}",
        "[[-1,0],[1,1],[1,0],[-1,-1]]",
        "(-1,0) (1,1) (+1,0) (-1,-1)",
        "x + x·y + x⁻¹ + x**−1×y^-1",
        "0 0 1; 1 0 1; 1 0 0",
        "0,0,1\n1,0,1\n1,0,0\n",
        "[0 0 1]\n[1 0 1]\n[1 0 0]",
        str(ROWS),
        ROWS,
        matrix(ROWS),
        numpy.array(ROWS),
        numpy.array(ROWS, float),
        Set([(1, 0), (1, 1), (-1, 0), (-1, -1)]),
        [vector(s) for s in ((1, 0), (1, 1), (-1, 0), (-1, -1))],
        {"→": 1, "north-east": Decimal("1.0"), "w": numpy.int64(1), "SW": Fraction(2, 2)},
        " G-e s_SEL\u00a0",
    ],
    ids=lambda steps: ascii(str(steps))[:30],
)
def test_gessel(steps):
    assert QuadrantModel(steps) == models.gessel()


@pytest.mark.parametrize("seed", range(60))
def test_random_models_in_every_notation(seed):
    rng = random.Random(seed)
    weights = random_weights(rng)
    if seed % 2:
        weights = {step: QQ((rng.randint(1, 40), rng.choice([1, 4, 10]))) for step in weights}
    model, names = QuadrantModel(weights), {step: name for name, step in COMPASS.items()}

    def number(w):
        return str(float(w)) if seed % 2 else str(w).replace("-", rng.choice("-−"))

    def name(step):
        text = names.get(step, "stay")
        return rng.choice([text.upper(), text.lower(), text.capitalize()])

    items, power = rng.sample(sorted(weights.items()), len(weights)), rng.choice(["^", "**"])
    separator = rng.choice([" ", ",", ", ", ";", " | ", "\t", "\n", " + "])
    rows = [[number(weights.get((i, j), 0)) for i in (-1, 0, 1)] for j in (1, 0, -1)]
    for text in (
        separator.join(f"{name(s)}({number(w)})" for s, w in items),
        "{" + ", ".join(f"({i}, {j}): {number(w)}" for (i, j), w in items) + "}",
        " + ".join(f"({number(w)})*x{power}{i}*y{power}({j})" for (i, j), w in items),
        "; ".join(map(" ".join, rows)),
        rows,
        str(model).removeprefix("Quadrant walks with steps "),
    ):
        assert QuadrantModel(text) == model, text
    steps = rng.sample([s for s in SMALL_STEPS if any(s)], rng.randint(1, 8))
    assert QuadrantModel("".join(ARROWS[names[s]] for s in steps)) == QuadrantModel(steps)


def test_starts():
    for start in ("2,1", " (2, 1) ", "2 1", "[2;1]", "{(2,1): 1}", vector([2, 1])):
        assert QuadrantModel("gessel", start).start() == {(2, 1): 1}
    assert QuadrantModel("gessel", "(0,0): 0.5, (1,0)").start() == {(0, 0): QQ((1, 2)), (1, 0): 1}


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("krewras", "did you mean kreweras"),
        ("D algebraic 10", "did you mean d_algebraic"),
        ("N e north", "N is repeated"),
        ("{(1,0), (1,0)}", "E is repeated"),
        ({"E": 1, (1, 0): 2}, "E is repeated"),
        ("NSEW", "ambiguous"),
        ("N-E S W", "ambiguous"),
        ("N -S", "ambiguous"),
        ("N EN", "EN is not one of"),
        ("2E N", "a weight is written"),
        ("x + xy + 1/x", "xy is ambiguous"),
        ("X + Y", "X is ambiguous"),
        ("2x + y", "product is written with"),
        ("0,5*x + y", "decimal is written with a point"),
        ("1 1; 1 1", "3 rows of 3"),
        ([[1, 0, 1], [0, 1, 0]], "3 rows of 3"),
        ("{(1,0), (9,1)}", "too large a step"),
        ("{(1,0), (0,1}", "cannot read"),
        ("(" * 50 + "x" + ")" * 50, "nested"),
        ("x+" * 10**6, "characters"),
        ("x^101", "exponent"),
        ("__import__('os').getcwd() + x", "cannot read"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_cause_is_named(steps, cause):
    with pytest.raises(QuadrantError, match=cause):
        QuadrantModel(steps)


@pytest.mark.parametrize("seed", range(10))
def test_noise_is_read_or_refused(seed):
    rng, read = random.Random(seed), 0
    pieces = [*"xyNEWSa01219(){}[],;:+-*/^. \n−↑²_'\\\x00é", "**", "(1,0)", "1e9", "north", "x*y"]
    for _ in range(600):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 9)))
        try:
            model = QuadrantModel(text)
        except QuadrantError:
            continue
        assert QuadrantModel(model.steps()) == model
        read += 1
    assert read


def test_a_leading_minus_is_no_option(capsys):
    assert main(["count", "-1/x+x", "2", "--start", "(1, 0)", "--end", "any"]) == 0
    assert capsys.readouterr().out == "1, 0, -1\n"


def test_export(capsys):
    x, D, a = LaurentPolynomialRing(QQ, "x, D, a_b").gens()
    assert export(D / x / 2 + a, "Maple") == "a_b + 1/2*x^(-1)*Dv"
    assert export(D / x / 2 + a, "mathematica") == "a$b + 1/2*x^(-1)*Dv"
    with pytest.raises(QuadrantError, match="maple"):
        export(x, "magma")
    assert main(["ode", "N E", "--linear", "--at", "1,1", "--export", "mathematica"]) == 0
    assert main(["solve", "N S", "--export", "maple"]) == 0
    assert capsys.readouterr().out.endswith(
        " *)\n(2*t - 1)*D[f[t], {t, 1}] + (2)*f[t] == 0\nt^2*T^2 - T + 1\n"
    )
