"""Linear differential equations and asymptotics, against counted walks and the OEIS."""

import json
import random
import sys
from types import SimpleNamespace

import pytest
from reference import random_weights, shared_data, walk_layers
from sage.all import QQ, RR, SR, gamma, pi, sqrt
from sage.misc.parser import LookupNameMaker, Parser

from sage_quadrant import QuadrantError, QuadrantModel, models
from sage_quadrant.asymptotics.excursions import obstruction
from sage_quadrant.cli import main
from sage_quadrant.series.annihilators import _cancels, annihilates

END = {(0, 0): (0, 0), (1, 0): "x-axis", (0, 1): "y-axis", (1, 1): "any"}
D_FINITE = [m for m in models.all() if m.group().is_finite() and m.group().orbit_sum()]


def holds(ode, terms):
    f = QQ[["t"]](terms, len(terms))
    c, padded = ode.recurrence(), [0] * len(ode.recurrence()) + terms
    return sum(p * f.derivative(k) for k, p in enumerate(ode.coefficients())) == 0 and not any(
        sum(p(n) * padded[n + j + len(c)] for j, p in enumerate(c))
        for n in range(-len(c), len(terms) - len(c))
    )


@pytest.mark.parametrize("model", D_FINITE, ids=str)
def test_the_nineteen(model):
    at = list(END)[D_FINITE.index(model) % 4]  # the benchmark derives all 76
    ode = model.linear_ode(*at, algorithm="guess")
    assert ode.status == "guessed" and ode.unused_terms >= 50
    assert holds(ode, model.count(150, END[at]))


@pytest.mark.parametrize(
    ("model", "at", "status"),
    [
        (models.gessel(), (0, 0), "proved"),
        (models.kreweras(), (QQ((1, 2)), 0), "proved"),
        (QuadrantModel("N S E", (0, 1)), (2, 3), "proved"),
        (QuadrantModel("2*y + 1/x + x/(3*y)", (1, 0)), (QQ((1, 2)), 0), "proved"),
        (QuadrantModel("NW N SE"), (0, 0), "guessed"),
    ],
    ids=str,
)
def test_other_points_and_weights(model, at, status):
    layers = walk_layers(model.steps(), model.start(), 50)
    terms = [sum(c * QQ(at[0]) ** i * QQ(at[1]) ** j for (i, j), c in d.items()) for d in layers]
    ode = model.linear_ode(*at)
    assert ode.status == status and holds(ode, terms)


def test_symbolic_equation():
    model = QuadrantModel("a*x*y + 1/x + 1/y")
    coeffs = model.linear_ode().coefficients()
    f = model.solve().specialize(0, 0).series(20)
    assert len(coeffs) > 1 and sum(p * f.derivative(k) for k, p in enumerate(coeffs)) == 0


def test_wrong_equations_are_rejected():
    series, simple = models.gessel().solve().specialize(0, 0), QuadrantModel("N E S W")
    right = models.gessel().linear_ode()._coeffs
    assert annihilates(right, series._polynomial)
    assert not annihilates([right[0] + 1, *right[1:]], series._polynomial)
    assert not _cancels(right, simple.count(30))
    with pytest.raises(QuadrantError, match="does not prove"):
        QuadrantModel("N NE E S NW").linear_ode(max_terms=150)


def test_operator_needs_ore_algebra(monkeypatch):
    ode = QuadrantModel("N E").linear_ode(1, 1)
    monkeypatch.setitem(sys.modules, "ore_algebra", None)
    with pytest.raises(QuadrantError, match="not installed"):
        ode.operator()
    monkeypatch.setitem(
        sys.modules, "ore_algebra", SimpleNamespace(OreAlgebra=lambda base, name: base[name])
    )
    assert str(ode.operator()) == "(2*t - 1)*Dt + 2"


def test_known_constants():
    for model, growth, exponent, constant in (
        (models.gessel(), 4, QQ((-2, 3)), 4 / sqrt(3) / gamma(QQ((1, 3)))),
        (models.kreweras(), 3, QQ((-3, 4)), 2 * sqrt(2) / gamma(QQ((1, 4)))),
    ):
        result = model.asymptotics("any")
        assert (result.growth, result.exponent, result.status) == (growth, exponent, "proved")
        assert abs((result.constant - constant).n()) < 1e-12
    simple = QuadrantModel("N E S W").asymptotics("any", "estimate")
    assert simple.status == "guessed" and simple.period == 1
    assert abs(RR(simple.growth) - 4) + abs(RR(simple.exponent) + 1) < 1e-3
    assert abs(RR(simple.constant) - RR(4 / pi)) < 1e-2


@pytest.mark.parametrize(
    ("model", "end"),
    [
        (models.gessel(), (0, 0)),
        (models.reverse_kreweras(), (0, 0)),
        (models.reverse_kreweras(), "x-axis"),
        (models.weighted(2), (0, 0)),
        (QuadrantModel("y + 3/y + x", (0, 1)), "any"),
        (QuadrantModel("y + 3/y"), "any"),
        (QuadrantModel("y - 1/y"), (0, 0)),
        (QuadrantModel("NW SE", (1, 1)), "any"),
    ],
    ids=str,
)
def test_puiseux_predicts_each_residue_class(model, end):
    result, counts = model.asymptotics(end), model.count(4000, end, algorithm="recurrence")
    assert result.status == "proved"
    for n in range(3988, 4000):
        assert abs(counts[n] / result(n) - 1) < 0.03 if result(n) else not counts[n]
    if end == (0, 0) and not obstruction(model._walks):
        theorem = model.asymptotics(algorithm="theorem")
        assert (theorem.growth, theorem.exponent) == (result.growth, result.exponent)
        assert theorem.period == result.period


def test_every_nonsingular_model_has_its_period():
    nonsingular = [model for model in models.all() if not obstruction(model._walks)]
    assert len(nonsingular) == 74
    for model in nonsingular:
        result, counts = model.asymptotics(algorithm="theorem"), model.count(23)
        assert [c is None for c in result.constants] * (12 // result.period) == [
            *map(bool, counts[12:])
        ]
        assert (result.exponent in QQ) == model.group().is_finite()


@pytest.mark.parametrize("seed", range(6))
def test_theorem_against_counts(seed):
    rng = random.Random(seed)
    while obstruction((model := QuadrantModel(random_weights(rng), (1, 0)))._walks):
        pass
    result, counts = model.asymptotics((1, 0), "theorem"), model.count(240, (1, 0))
    a, b, c = (counts[n] / result(n) for n in (60, 120, 240))
    assert abs((c / b).log()) < 0.7 * abs((b / a).log()) + 0.01  # the ratio converges


def test_oeis_formulas():
    checked = 0
    for entry in shared_data("oeis.json")["sequences"]:
        end = {"anywhere": "any", "origin": (0, 0), "y-axis": "y-axis"}[entry["endpoint"]]
        model, stride = QuadrantModel(entry["steps"]), entry["stride"]
        for formula in entry.get("formulas", ()):
            a, n = model.count(stride * 100, end)[::stride], 60
            names = {"n": SR(n), "pi": pi, "x": SR.var("x"), "G": SR.var("G")}
            functions = {"a": lambda k, a=a: SR(a[int(k)]), "sqrt": sqrt, "gamma": gamma}

            def read(names=names, functions=functions, text=formula["expr"]):
                parser = Parser(SR, RR, LookupNameMaker(names), LookupNameMaker(functions))
                return parser.parse(text.replace("**", "^"))

            if formula["kind"] == "recurrence":
                assert read() == 0, entry["id"]
            elif formula["kind"] == "algebraic":
                G = QQ[["x"]](a, len(a))
                assert QQ["x,G"](read().expand())(G.parent().gen(), G) == 0, entry["id"]
            else:
                names["n"] = SR(2400)
                ratio = model.asymptotics(end)(2400 * stride) / read().n()
                assert abs(ratio - 1) < 0.05, entry["id"]
            checked += 1
    assert checked


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: QuadrantModel("NE NW SE SW").asymptotics((1, 0)), "no walk"),
        (lambda: QuadrantModel("NW N SE").asymptotics(algorithm="theorem"), "half-plane"),
        (lambda: QuadrantModel("S W", (1, 1)).asymptotics(), "polynomial"),
        (lambda: models.weighted(1).asymptotics(), "need numbers"),
        (lambda: QuadrantModel("N E W SW").linear_ode(None, 0), "only with numbers"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(QuadrantError, match=cause):
        call()


def test_commands(capsys):
    assert main(["asymptotics", "N E S W", "--algorithm", "theorem", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["growth"], result["exponent"], result["constants"]) == ("4", "-3", [None, "0"])
    assert main(["ode", "N E", "--linear", "--at", "1,1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["coefficients"] == ["2", "2*t - 1"]
