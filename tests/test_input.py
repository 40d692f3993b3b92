"""Models as published code, the OEIS and users write them: read rightly, or refused by name."""

import json
import os
import pickle
import random
import time
from pathlib import Path

import numpy
import pytest
from flint import fmpq, fmpz
from reference import SMALL_STEPS, random_weights, walk_layers
from sage.all import QQ, SR, latex, matrix, sqrt

from sage_quadrant import (
    AlgebraicSeriesField,
    QuadrantError,
    QuadrantModel,
    models,
    newton_polygon,
    puiseux_roots,
    verify_certificate,
)
from sage_quadrant.cli import main
from sage_quadrant.output.stored import digest

M, K = QuadrantModel, AlgebraicSeriesField()
KREWERAS = [(1, 1, 1), (-1, 0, 1), (0, -1, 1)]


@pytest.mark.parametrize(
    "steps",
    [
        KREWERAS,
        str(KREWERAS),
        [[i, j, str(w)] for i, j, w in KREWERAS],
        json.dumps([[i, j, str(w)] for i, j, w in KREWERAS]),
        numpy.array(KREWERAS),
        numpy.array(KREWERAS, float),
    ],
    ids=range(6),
)
def test_three_triples_name_both_readings(steps):
    with pytest.raises(QuadrantError, match="ambiguous.*three steps.*matrix") as refusal:
        M(steps)
    _, as_steps, as_matrix = str(refusal.value).split("write ")
    assert M(as_steps.partition("}")[0] + "}") == models.kreweras()
    assert M(as_matrix.split('"')[1]) == M(matrix(KREWERAS))


def test_other_triples():
    assert M(matrix(KREWERAS)).count(6) == [1, 0, -2, 0, 12, 8, -94]
    for rows in (
        [(1, 1, 1), (1, 0, 1), (0, 1, 1)],  # no negative coordinate
        [(1, 1, 1), (-1, 0, 0), (0, -1, 1)],  # a weight 0
        [(1, 1, 1), (-1, 0, 1), (-1, 0, 2)],  # a repeated step
        [(1, 9, 1), (-1, 0, 1), (0, -1, 1)],  # too large a step
    ):
        assert M(rows) == M(str(rows)) == M(matrix(rows))
    large = [(1, 2, 1), (-1, 0, 1), (0, -1, 1)]
    with pytest.warns(UserWarning, match="read as a matrix"):
        assert M(large) == M(str(large)) == M(matrix(large))
    four = [(1, 0, 2), (-1, 0, "a"), (1, 1, QQ((1, 2))), (-1, -1, "1/(1 + a)")]
    expected = M("E(2) W(a) NE(1/2) SW(1/(1 + a))")
    assert M(four) == M(str(four)) == expected
    assert M([(1, 0, 3)]) == M("[(1, 0, 3)]") == M("E(3)") and M(set(KREWERAS)) == models.kreweras()


@pytest.mark.parametrize("seed", range(25))
def test_what_is_written_reads_back(seed, capsys):
    rng = random.Random(seed)
    weights = random_weights(rng)
    steps = dict(rng.sample(sorted(weights.items()), min(len(weights), 3 + seed % 2)))
    start = {(rng.randint(0, 2), rng.randint(0, 2)): rng.choice([1, -2]) for _ in range(seed % 4)}
    if seed % 5 == 0:
        steps[rng.choice(SMALL_STEPS)] = "(λ + 1)/(2*b*(1 - b)^2)"
        start[1, 1] = "1/(1 + λ)"
    model = M(steps, start or None)
    assert main(["count", str(model), "2", "--json"]) == 0
    printed = capsys.readouterr().out
    for written in (
        printed,
        json.loads(printed),
        str(model),
        pickle.loads(pickle.dumps(model)).steps(),
    ):
        assert M(written, model.start()) == model
    assert M(printed) == M(json.loads(printed)) == M(str(model)) == model
    assert M(model.step_polynomial(), model.start()) == model or set(steps) == {(0, 0)}


def test_a_certificate_gives_its_model():
    model = M("kreweras", (1, 1))
    assert M(model.solve().certificate()) == model


@pytest.mark.parametrize(
    ("steps", "start", "cause"),
    [
        ("N E from (1, 0)", (0, 0), "its own start"),
        ({"steps": "N E", "start": [1, 0]}, (0, 1), "its own start"),
        ({"steps": "N E", "start_point": [1, 0]}, None, "not 'start_point'"),
        ({"steps": "N E", "origin": [1, 0]}, None, "not 'origin'"),
        ({"steps": "N E", "W": 1}, None, "not 'W'"),
        ({"steps": "N E", "model": "gessel"}, None, "not both"),
        ('{"steps": "N E", "steps": "S"}', None, "repeated"),
        ({"steps": KREWERAS}, None, "ambiguous"),
        ("λx + y", None, "product is written with"),
        ("x + 2λ*y", None, "product is written with"),
        ("λμ*x", None, "product is written with"),
        ("π*x", None, "cannot appear"),
        ("_ambda*x + lambda*y", None, "cannot read"),
        ("x + y + z + 1/x + 1/y + 1/z", None, "three dimensions"),
        ("a/(a + x)", None, "not a Laurent polynomial"),
        ({"E": "a^100*a"}, None, "exponent"),
        ([(1, 0, 1), (0, 1)], None, "3 rows of 3"),
        ("N, and E and S", None, "cannot read"),
    ],
    ids=lambda value: ascii(value)[:25],
)
def test_refusals(steps, start, cause):
    with pytest.raises(QuadrantError, match=cause):
        M(steps, start)


@pytest.mark.parametrize(
    "steps",
    [
        "{{-1,1},{0,1},{1,-1},{1,0}}",
        "{(-1, 1), (0, 1), (1, -1), (1, 0)}.",
        "(-1,1), (0,1), (1,-1), and (1,0).",
        "NW, N, SE and E.",
    ],
)
def test_lists_as_the_oeis_writes_them(steps):
    assert M(steps).count(7, "y-axis") == [1, 1, 2, 5, 13, 37, 109, 334]


def test_usual_names():
    for name, anywhere in {
        "simple": [1, 2, 6, 18, 60],
        "diagonal": [1, 1, 4, 9, 36],
        "king": [1, 3, 18, 105, 684],
        "tandem": [1, 1, 2, 4, 9],
        "Gouyou-Beauchamps": [1, 1, 3, 6, 20],
    }.items():
        assert M(name).count(4, "any") == anywhere
        assert getattr(models, name.lower().replace("-", "_"))() == M(name)


@pytest.mark.parametrize("letter", ["lambda", "λ", r"\lambda"])
def test_lambda(letter):
    counts = M(f"{letter}*x + m*y/x + r/y").count(3)
    assert list(map(str, counts)) == ["1", "0", "0", "lambda*m*r"]


@pytest.mark.parametrize(
    "call",
    [
        lambda model: model.kernel_roots("x"),
        lambda model: model.substitution(),
        lambda model: model.orbit(y=1, bound=1),
        lambda model: model.group_conditions()[6],
        lambda model: model.linear_ode(),
        lambda model: model.differential_equation(),
        lambda model: model.catalytic_equation().solve().unknowns(),
        lambda model: sqrt(1 + model.ring().gen(2) * model.count(3)[3] * K(1)).parametrization(),
        lambda model: model.solve().specialize(0, 0).sqrt(),
        lambda model: model.ring()(model.decoupling()[0]),
    ],
    ids=range(10),
)
def test_lambda_is_a_name_like_any_other(call):
    """To Python it is a keyword, and Sage passes some objects through text."""
    found = pickle.loads(pickle.dumps(call(M("NE(λ^2) W S"))))
    assert str(found).replace("lambda", "lam") == str(call(M("NE(lam^2) W S")))


def test_a_weight_may_be_named_after_a_direction():
    model = M("East(w_east) north-west(northwest) S(least)")
    assert model == M({(1, 0): "w_east", (-1, 1): "northwest", (0, -1): "least"})


def test_greek_letters():
    assert M("α*x + β₁*y + µ/x + μ/y + Γ_2 + ϕ*x*y") == M(
        "E(alpha) N(beta1) W(mu) S(mu) stay(Gamma_2) NE(phi)"
    )
    model = M("NE(λ) W(α) S")
    solution = model.solve()
    assert solution.verify(10) and verify_certificate(solution.certificate()) == solution
    assert r"\lambda" in latex(solution) and r"\alpha" in latex(solution.proof())
    u, v = model.orbit(x=2, bound=0).points[0]
    assert model.kernel()(u, v) == 0 and str(v) == "alpha_"


def test_numbers_and_variables_of_other_libraries():
    assert M({(fmpz(1), 0): fmpq(1, 2)}, (fmpz(1), 0)).count(fmpz(1), "any") == [1, QQ((1, 2))]
    solution = models.kreweras().solve()
    for x in (SR.var("x"), QQ["x"].gen(), "x"):
        assert solution.specialize(x=x, y=0) is solution.specialize(y=0)
    t, y = QQ["t,y"].gens()
    nested = QQ["t"]["y"](y**2 - t - t * y)
    for f in (y**2 - t - t * y, QQ["y,t"](y**2 - t - t * y)):
        assert puiseux_roots(f, 2) == puiseux_roots(nested, 2)
        assert newton_polygon(f) == newton_polygon(nested)
    with pytest.raises(QuadrantError, match="which is the variable"):
        puiseux_roots(QQ["u,v"].gen(), 2)


RATIONAL = [
    M("a*x + 1/(a*x) + a*x/(b*y) + b*y/(a*x)"),
    M("NE(1/a) W(a/(1 + a)) S", {(0, 0): "1/(1 - a)"}),
    M("N(a) S(1/(1 + a)) E", {(0, 1): "1/b", (1, 0): 2}),
    M("N E W SW", {(0, 0): "1/a"}),
]


@pytest.mark.parametrize("model", RATIONAL, ids=str)
def test_weights_with_denominators(model):
    R = model.ring()
    x, y, t = R.gens()[:3]
    layers = walk_layers(model.steps(), model.start(), 6)
    assert model.count(6, "any") == [sum(layer.values()) for layer in layers]
    assert list(map(R, model.series(7).list())) == [
        sum(c * x**i * y**j for (i, j), c in layer.items()) for layer in layers
    ]
    P = sum(w * x**i * y**j for (i, j), w in model.steps().items())
    K = R(model.kernel())
    assert R(model.step_polynomial()) == P and K == x * y * (t * P - 1)
    assert R(model.discriminant("y")) == K.derivative(y) ** 2 - 2 * K * K.derivative(y, 2)
    numbers = dict(zip(map(str, R.gens()[3:]), (2, 7), strict=False))
    special = M(
        *({p: QQ(R(w)(**numbers)) for p, w in d.items()} for d in (model.steps(), model.start()))
    )
    assert model.classify().nature == special.classify().nature
    assert latex(model) and model.plot() and model.mirror().mirror() == model
    if model.classify().group_order is None:
        return
    H = sum(w * x ** (a + 1) * y ** (b + 1) for (a, b), w in model.start().items())
    assert model.group().order() == special.group().order()
    if model.group().is_finite():
        I, J = map(R, model.invariants())
        assert K.numerator().divides((I - J).numerator())
        terms = [sign * H(x=R(u), y=R(v)) for sign, (u, v) in model.group().elements()]
        assert R(model.group().orbit_sum()) == sum(terms)
    assert (model.decoupling() is None) == (special.decoupling() is None)
    for given, f in ((None, H), ("x*y", x * y)) if model.decoupling() else ():
        assert K.numerator().divides((sum(map(R, model.decoupling(given))) - f).numerator())


@pytest.mark.parametrize("model", RATIONAL[1:3], ids=str)
def test_solutions_with_denominators(model):
    solution = model.solve()
    series = solution.specialize(1, 0)
    counts = [
        sum(c for (_, j), c in d.items() if not j)
        for d in walk_layers(model.steps(), model.start(), 7)
    ]
    assert series.coefficients(7) == counts and series.verify(6) and solution.verify(8)
    assert pickle.loads(pickle.dumps(series)) == series != series + series.parent().gen() ** 30
    assert "Denominators" in str(solution.proof()) and "change of scale" in str(series.proof())
    assert "Q'" in latex(solution) and pickle.loads(pickle.dumps(solution)) == solution
    certificate = solution.certificate()
    assert verify_certificate(certificate) == solution
    certificate["steps"][0][2] = "2/a"
    with pytest.raises(QuadrantError, match="without denominators"):
        verify_certificate(certificate | {"sha256": digest(certificate)})


def test_a_stored_certificate_with_denominators_opens():
    stored = Path(__file__).parent / "stored" / "certificate_1_denominators.json"
    assert verify_certificate(stored) == QuadrantModel("NE(1/a) W S").solve()


def test_no_call_overlooks_a_denominator():
    model = RATIONAL[1]
    for call in (
        model.functional_equation,
        model.kernel_roots,
        model.substitution,
        model.invariant_relation,
        model.catalytic_equation,
        model.differential_equation,
        RATIONAL[0].positive_part,
        lambda: model.orbit(x=1),
    ):
        with pytest.raises(QuadrantError, match="common denominator"):
            call()
    with pytest.raises(QuadrantError, match="cannot be reduced"):
        model.count(3, modulus=7)


PIECES = [*"xyzNEWSab01219(){}[],;:+-*/^. \n−↑²_'\"\\λα₁", "**", "(1,0)", "(-1,1,2)", "[0,-1,1]"]
PIECES += [
    "{1,1}",
    " and ",
    " from ",
    "lambda",
    '{"steps":',
    '"start":',
    "stay",
    "1e9",
    "x*y",
    "0 1 0;",
]


def read_or_refuse(steps, start):
    """Return whether it reads. What reads must be written, and read back, as the same."""
    try:
        model = M(steps, start)
    except QuadrantError:
        return False
    assert (
        M(str(model))
        == M(model.steps(), model.start())
        == pickle.loads(pickle.dumps(model))
        == model
    )
    return True


def test_fuzzed_models():
    """Set SAGE_QUADRANT_FUZZ_SECONDS to a number of seconds to go on for longer."""
    rng, read, tried = random.Random(0), 0, 0
    end = time.monotonic() + float(os.environ.get("SAGE_QUADRANT_FUZZ_SECONDS", 0))

    def value(depth=0):
        kind = rng.randrange(9 if depth < 2 else 5)
        if kind < 3:
            return "".join(rng.choices(PIECES, k=rng.randint(1, 8 >> depth)))
        if kind < 5:
            return rng.choice([-1, 0, 1, 1, 2, 0.5, None, True, "a", b"N", 1j, fmpz(1)])
        items = [value(depth + 1) for _ in range(rng.randint(0, 4))]
        if kind == 5:
            return dict(
                zip(rng.sample(["steps", "start", "N", (1, 0), "model", 3], 4), items, strict=False)
            )
        return items if kind < 8 else tuple(items)

    while tried < 4000 or time.monotonic() < end:
        tried += 1
        read += read_or_refuse(value(), None) + read_or_refuse("N E(a)", value())
    assert read > 50
