"""Proved linear equations for a finite group, their certificates and their closed forms."""

import copy
import json
import pickle
import random
from dataclasses import replace
from pathlib import Path

import mpmath
import pytest
from reference import walk_layers
from sage.all import QQ, SR, ZZ, latex

from sage_quadrant import (
    DFiniteSeries,
    LambertSeries,
    QuadrantError,
    QuadrantModel,
    models,
    verify_certificate,
)
from sage_quadrant.algebra.fractions import Rat
from sage_quadrant.algebra.polynomials import gen
from sage_quadrant.cli import main
from sage_quadrant.model import walks_of
from sage_quadrant.output.checks import run
from sage_quadrant.output.stored import digest
from sage_quadrant.telescoping import closed_form, derivation, hypergeometric
from sage_quadrant.telescoping.derivation import derive
from sage_quadrant.walks.targets import Target

NINETEEN = [m for m in models.all() if m.group().is_finite() and m.group().orbit_sum()]
POINTS = [(0, 0), (1, 0), (0, 1), (1, 1)]


def counted(model, n, at=(0, 0), end=None):
    layers = walk_layers(model.steps(), model.start(), n)
    if end:
        return [layer.get(end, 0) for layer in layers]
    return [sum(c * at[0] ** i * at[1] ** j for (i, j), c in d.items()) for d in layers]


def cancels(ode, terms):
    ring = ode.coefficients()[0].base_ring()[["t"]]
    f = ring(terms, len(terms))
    image = sum(ring(c) * f.derivative(k) for k, c in enumerate(ode.coefficients()))
    return image == 0 and image.prec() >= len(terms) - ode.order()


@pytest.mark.parametrize("model", NINETEEN, ids=lambda m: str(m).split("steps ")[1])
def test_the_76_equations_and_their_closed_forms(model):
    layers = walk_layers(model.steps(), model.start(), 39)
    Q = model.generating_function()
    for x, y in POINTS:
        terms = [sum(c * x**i * y**j for (i, j), c in d.items()) for d in layers]
        f = Q.specialize(x, y)
        assert isinstance(f, DFiniteSeries) and f.linear_ode().status == "proved"
        assert cancels(f.linear_ode(), terms) and f.verify(4)
        assert f.closed_form().series(16).padded_list() == terms[:16]


@pytest.mark.parametrize("steps", ["N W SE", "N S E W NW SE", "E W NW SE", "N S SE SW"])
def test_no_order_is_above_that_of_a_guess(steps):
    model = QuadrantModel(steps)
    guess = model.linear_ode(1, 1, algorithm="guess")
    assert guess.status == "guessed" and model.linear_ode(1, 1).order() <= guess.order()


def random_model(rng):
    """A model with a group of order 4, or a rescaled one of the 19."""
    weights = [1, 2, -1, 3, QQ((1, 2))]
    a, b, c = (rng.choice(weights) for _ in range(3))
    steps = rng.choice(NINETEEN).steps()
    if all((-i, j) in steps for i, j in steps):
        rows = {(k, j): rng.choice(weights) for k in (0, 1) for j in (-1, 0, 1)}
        steps = {(i, j): rows[abs(i), j] for i, j in steps}
    steps = {(i, j): c * w * QQ(a) ** i * QQ(b) ** j for (i, j), w in steps.items()}
    start = {(rng.randrange(2), rng.randrange(3)): rng.choice(weights) for _ in range(2)}
    return QuadrantModel(steps | ({(0, 0): 2} if rng.random() < 0.3 else {}), start)


@pytest.mark.parametrize("seed", range(8))
def test_random_weights_starts_points_and_ends(seed):
    rng = random.Random(seed)
    model = random_model(rng)
    Q = model.generating_function()
    at = (QQ(rng.choice([0, 1, -2])), QQ(rng.choice([0, "1/2", 3])))
    end = (rng.randrange(1, 3), rng.randrange(3))
    for f, terms in (
        (Q.specialize(*at), counted(model, 29, at)),
        (Q.coefficient(*end), counted(model, 29, end=end)),
    ):
        assert cancels(f.linear_ode(), terms) and f.verify(4)
        assert f.closed_form().series(10).padded_list() == terms[:10]
    assert model.count(29, end, algorithm="recurrence") == counted(model, 29, end=end)


@pytest.mark.parametrize("steps", ["king", "N W SE"])
def test_a_section_keeps_its_symbol(steps):
    model = QuadrantModel(steps)
    for name, at in (("x", (None, 0)), ("y", (0, None))):
        ode = model.linear_ode(*at)
        symbol = QQ[name].gen()
        terms = counted(model, 19, [symbol if value is None else 0 for value in at])
        assert ode.status == "proved" and cancels(ode, terms)
        assert verify_certificate(ode.certificate()) == ode
        f = model.generating_function().specialize(*at)
        assert f.coefficients(7) == terms[:8] == f.closed_form().series(8).padded_list()


def test_a_symbolic_weight():
    model = QuadrantModel("N(a) S E W NE NW")
    f = model.generating_function().specialize(1, 1)
    assert cancels(f.linear_ode(), counted(model, 17, (1, 1))) and f.verify(4)


@pytest.mark.parametrize("modulus", [None, 2, 12, 101, 2**31 - 1, 2**70])
def test_count_unrolls_the_recurrence(modulus):
    model = QuadrantModel("N(1/7) E S W NE NW", (1, 0))
    for end in ("any", (1, 2)):
        assert model.count(130, end, modulus, "recurrence") == model.count(130, end, modulus, "dp")
    with pytest.raises(QuadrantError, match="not invertible mod 7"):
        model.count(30, "any", 7, "recurrence")


def test_the_closed_form_is_a_symbolic_expression():
    t = QQ((1, 50))
    for steps, at in (("N E S W", (0, 0)), ("king", (1, 1))):
        f = QuadrantModel(steps).generating_function().specialize(*at)
        expression = SR(f.closed_form())
        with mpmath.workdps(60):
            value = float(numerical(expression, t))
        assert abs(value - f.series(40).polynomial()(t)) < 1e-8


def numerical(expression, t):
    """Evaluate with mpmath's quadrature for each integral."""
    operator = expression.operator()
    if operator is None:
        return mpmath.mpf(str((t if expression.is_symbol() else QQ(expression)).n(200)))
    if str(operator) == "integrate":
        integrand = expression.operands()[0]
        nodes = mpmath.calculus.quadrature.GaussLegendre(mpmath.mp).calc_nodes(2, 200)
        values = (w * numerical(integrand, t * QQ(float((x + 1) / 2))) for x, w in nodes)
        return float(t) / 2 * sum(values)
    if str(operator) == "hypergeometric":
        upper, lower, z = expression.operands()
        values = [numerical(c, t) for c in (*upper.operands(), *lower.operands(), z)]
        return mpmath.hyp2f1(*values)
    return operator(*(numerical(operand, t) for operand in expression.operands()))


def test_what_users_get():
    model = QuadrantModel("N W SE", (1, 0))
    Q = model.generating_function()
    f = Q.specialize(1, 1)
    assert Q.verify() and Q.nature == "D-finite" and QQ[["t"]](f, prec=5) == f.series(5)
    assert f.initial_terms() == f.coefficients(len(f.initial_terms()) - 1)
    for result in (Q, f, f.linear_ode(), f.closed_form(), f.proof(), Q.proof()):
        restored = pickle.loads(pickle.dumps(result))
        assert restored == result and str(restored) == str(result)
        assert latex(result).count("{") == latex(result).count("}")
    assert isinstance(Q.coefficient(30, 30), LambertSeries)


def test_refusals():
    king = models.king()
    for call, message in (
        (lambda: king.linear_ode(None, None), "not both"),
        (lambda: king.linear_ode(1, 1, end=(1, 1)), "not both"),
        (lambda: king.linear_ode(algorithm="prove"), "algorithm"),
        (lambda: QuadrantModel("N(a) S(b) E(c) W").linear_ode(), "at most 2 symbols"),
        (lambda: QuadrantModel("N NE E S NW").linear_ode(max_terms=100), "group is infinite"),
        (lambda: king.linear_ode(algorithm="guess").certificate(), "only guessed"),
    ):
        with pytest.raises(QuadrantError, match=message):
            call()


def test_the_command_writes_and_checks_a_certificate(tmp_path, capsys):
    path = str(tmp_path / "ode.json")
    assert main(["ode", "N W SE", "--linear", "--at", "1,1", "--certificate", path]) == 0
    capsys.readouterr()
    assert main(["verify", path, "--json"]) == 0
    assert list(json.loads(capsys.readouterr().out)["equations"]) == ["Q(1,1)"]
    assert main(["ode", "king", "--end", "1,1"]) == 1


STORED = Path(__file__).parent / "stored" / "certificate_1_telescoping.json"


def test_a_stored_certificate_and_pickle_open():
    ode = verify_certificate(STORED)
    assert ode == QuadrantModel("N W SE").linear_ode(1, 1) and ode.order() == 2
    Q, f, equation, form = pickle.loads((STORED.parent / "d_finite_2.pickle").read_bytes())
    assert f == Q.specialize(1, 1) and equation == ode and form == f.closed_form()
    assert equation.verify()


def altered(change):
    content = copy.deepcopy(json.loads(STORED.read_text()))
    change(content)
    return content | {"sha256": digest(content)}


def plus_one(parts, k):
    parts[k] += " + 1"


@pytest.mark.parametrize(
    "change, message",
    [
        (lambda c: c["steps"][0].__setitem__(2, "2"), "integrand"),
        (lambda c: c.update(centre=["1", "2"]), "integrand"),
        (lambda c: plus_one(c["integrand"][0]["primitive"], 0), "integrand"),
        (lambda c: c["integrand"][1].update(primitive=["x", "1"]), "integrand"),
        (lambda c: plus_one(c["derivatives"][-1][1]["primitive"], 0), "each period"),
        (lambda c: c["derivatives"].pop(), "no other period"),
        (lambda c: plus_one(c["telescoper"], 0), "cancels that combination"),
        (lambda c: plus_one(c["right_factor"], 0), "right factor"),
        (lambda c: c["equations"].update({"Q(1,1)": "f = 0"}), "states something"),
        (lambda c: c.update(telescoper=["0"]), "leading coefficient"),
        (lambda c: c["telescoper"].__setitem__(0, "x"), "cannot appear"),
        (lambda c: c["derivatives"][0].__setitem__(0, [True, "t", 0]), "not a period"),
    ],
)
def test_an_altered_certificate_is_rejected(change, message):
    with pytest.raises(QuadrantError, match=message):
        verify_certificate(altered(change))


def king_derivation():
    return derive(walks_of(models.king()), Target((QQ(1), QQ(1))))


def test_a_right_factor_must_hold_on_the_first_terms(monkeypatch):
    found = king_derivation()
    one = found.telescoper[0] ** 0
    # The constant 1 divides every operator, but it does not cancel this series.
    assert "leaves free" in run(replace(found, factor=[one]).checks()).failed.name
    monkeypatch.setattr(derivation, "of_lower_order", lambda *arguments: [one])
    assert found.with_least_order(700).factor is None


def test_a_wrong_integral_contradicts_the_counts(monkeypatch):
    true = derivation.integral

    def wrong(walks, target):
        found = true(walks, target)
        return found._replace(alpha=found.alpha * gen(found.alpha.ring, "t"))

    monkeypatch.setattr(derivation, "integral", wrong)
    f = models.simple().generating_function().specialize(0, 0)
    assert "counted walks" in f.checks().failed.name
    with pytest.raises(QuadrantError, match="contradict"):
        f.closed_form()


def test_gauss_function_must_have_the_equation_of_the_period(monkeypatch):
    true = hypergeometric._invariants
    monkeypatch.setattr(hypergeometric, "_invariants", lambda q: (true(q)[0], true(q)[1] * 2))
    with pytest.raises(QuadrantError, match="Gauss's equation"):
        closed_form.HypergeometricForm(king_derivation())


def test_nested_radicals_leave_the_lambert_form(monkeypatch):
    ring = king_derivation().telescoper[0].context()
    x, t = gen(ring, "x"), gen(ring, "t")
    with pytest.raises(hypergeometric.NestedRadicals):
        hypergeometric._multiples_of_root(Rat(x + t), x**2 + 1)

    def refuse(*arguments):
        raise hypergeometric.NestedRadicals("nested")

    monkeypatch.setattr(hypergeometric, "_multiples_of_root", refuse)
    assert "Gamma" in str(models.king().generating_function().specialize(1, 1).closed_form())


def test_the_first_terms_are_taken_up_to_the_last_free_one():
    model = QuadrantModel("N E S W", (5, 4))
    assert model.count(40, algorithm="recurrence") == [ZZ(c) for c in counted(model, 40)]
