import pickle
import random
import re
from fractions import Fraction

import pytest
from reference import PAPER, flat, random_weights, walk_layers
from sage.all import GF, QQ, SR, LaurentPolynomialRing, QuadraticField, latex, pi, sqrt

from sage_quadrant import QuadrantError, QuadrantModel, models


def test_notations_agree():
    x, y = LaurentPolynomialRing(QQ, "x,y").gens()
    notations = [
        "E NE W SW",
        "e, ne, w, sw",
        "Gessel",
        ["E", "NE", "W", "SW"],
        [(1, 0), (1, 1), (-1, 0), (-1, -1)],
        {(1, 0): 1, (1, 1): QQ(1), (-1, 0): "2/2", (-1, -1): 1.0, (0, 1): 0},
        "x + x*y + 1/x + x^-1*y**-1",
        x + x * y + 1 / x + 1 / (x * y),
        SR(x + x * y + 1 / x + 1 / (x * y)),
    ]
    assert {QuadrantModel(steps) for steps in notations} == {models.gessel()}


def test_weights_are_exact():
    lam = QQ["lam"].gen()
    for quarter in (0.25, "0.25", Fraction(1, 4), QQ((1, 4)), QQ((1, 4)).n()):
        assert QuadrantModel({"E": quarter}).steps() == {(1, 0): QQ((1, 4))}
    for weight in (lam**2 + 1, "1 + lam^2", SR(lam) ** 2 + 1):
        assert QuadrantModel({"E": weight}).steps() == {(1, 0): lam**2 + 1}


@pytest.mark.parametrize(
    ("steps", "start", "cause"),
    [
        ([(9, 0), (0, 1)], (0, 0), "too large a step"),
        ("x^9 + y", (0, 0), "too large a step"),
        ("E E N", (0, 0), "repeated"),
        ("", (0, 0), "at least one step"),
        ("gesel", (0, 0), "cannot read the model"),
        ([(0.5, 1)], (0, 0), "pair of integers"),
        ("1/(x + y)", (0, 0), "not a Laurent polynomial"),
        ("x + t*y", (0, 0), "t cannot appear"),
        ({"E": "1/0"}, (0, 0), "divides by zero"),
        ({"E": "2 +"}, (0, 0), "not a formula"),
        ({"E": "1 # 2"}, (0, 0), "not a formula"),
        ({"E": "t"}, (0, 0), "reserved"),
        ({"E": "print(1)"}, (0, 0), "not a rational expression"),
        ({"E": "9^9^9"}, (0, 0), "exponent"),
        ({"E": "((9^99)^99)^99"}, (0, 0), "too large"),
        ({"E": "1+" * 2000 + "1"}, (0, 0), "characters"),
        *[
            ({"E": weight}, (0, 0), "cannot read")
            for weight in (None, pi, sqrt(2), GF(5)(2), QuadraticField(2).gen(), 1j, float("nan"))
        ],
        ("gessel", (-1, 0), "in the quadrant"),
        ("gessel", (10**9, 0), "limited"),
        ("gessel", "origin", "pair of integers"),
    ],
)
def test_bad_input_names_its_cause(steps, start, cause):
    with pytest.raises(QuadrantError, match=re.escape(cause)):
        QuadrantModel(steps, start)


@pytest.mark.parametrize(
    "arguments", [(-1,), (2.5,), (3, "nowhere"), (3, (-1, 0)), (3, "any", 1), (3, "any", 2)]
)
def test_bad_count_is_refused(arguments):
    with pytest.raises(QuadrantError):
        QuadrantModel("x/2 + y").count(*arguments)


@pytest.mark.parametrize("seed", range(25))
def test_counts_agree_with_plain_counting(seed):
    rng = random.Random(seed)
    steps = random_weights(rng)
    start = {(rng.randint(0, 3), rng.randint(0, 3)): rng.randint(1, 3) for _ in range(2)}
    model, layers = QuadrantModel(steps, start), walk_layers(steps, start, 9)
    point = (rng.randint(0, 3), rng.randint(0, 3))
    ends = {
        point: lambda p: p == point,
        "any": lambda p: True,
        "x-axis": lambda p: p[1] == 0,
        "y-axis": lambda p: p[0] == 0,
    }
    for end, accepts in ends.items():
        expected = [sum(c for p, c in layer.items() if accepts(p)) for layer in layers]
        assert model.count(9, end) == expected
        assert model.count(9, end, modulus=101) == [int(GF(101)(c)) for c in expected]
    series = model.series(10)
    for n, layer in enumerate(layers):
        assert {tuple(e): c for e, c in series[n].dict().items()} == {
            p: c for p, c in layer.items() if c
        }
    K, Kx, Ky, K0, H = map(flat, model.functional_equation().coefficients())
    Q = flat(series.polynomial())
    x, y, t = (flat(name).numerator() for name in "xyt")
    rest = K * Q - Kx * Q.subs({y: 0}) - Ky * Q.subs({x: 0}) + K0 * Q.subs({x: 0, y: 0}) + H
    assert (t**10).divides(rest.numerator())
    assert pickle.loads(pickle.dumps(model)) == model == model.mirror().mirror()


@pytest.mark.parametrize("name", PAPER)
def test_catalogue_agrees_with_the_paper(name):
    model, paper = QuadrantModel(name), PAPER[name]
    assert model == QuadrantModel({(i, j): w for i, j, w in paper["steps"]})
    assert flat(model.kernel()) == flat(paper["kernel"])
    counts = model.count(len(paper["excursions"]) - 1)
    assert list(map(flat, counts)) == list(map(flat, paper["excursions"]))


def test_the_nine_are_among_the_79():
    known = {m for model in models.all() for m in (model, model.mirror())}
    assert len(models.all()) == 79
    assert {models.d_algebraic(k) for k in range(1, 10)} <= known
    with pytest.raises(QuadrantError, match="from 1 to 4"):
        models.weighted(5)


def test_pickle_of_format_1_opens():
    stored = b"csage_quadrant.model\n_restore\n(I1\n(((I1\nI0\ntV2*lam\ntt(((I0\nI1\ntV1\ntttR."
    assert pickle.loads(stored) == QuadrantModel({"E": "2*lam"}, start=(0, 1))
    with pytest.raises(QuadrantError, match="format 2"):
        pickle.loads(stored.replace(b"(I1\n(((", b"(I2\n((("))


def test_model_typesets_and_draws(tmp_path):
    model = models.weighted(1)
    assert model._repr_latex_().startswith("$") and "P(x,y)" in latex(model)
    model.plot().save(tmp_path / "steps.png")
    assert (tmp_path / "steps.png").read_bytes().startswith(b"\x89PNG")
