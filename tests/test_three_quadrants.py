"""Symmetric walks in three quadrants: known polynomials, plain counts, refusals, wrong claims."""

import json
import pickle
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from sage.all import QQ, PowerSeriesRing, latex

from sage_quadrant import QuadrantError, QuadrantModel, ThreeQuadrantModel, verify_certificate
from sage_quadrant.algebra import budget
from sage_quadrant.algebra.elimination import Extension
from sage_quadrant.algebra.fractions import Rat
from sage_quadrant.algebra.polynomials import gen
from sage_quadrant.output.checks import run
from sage_quadrant.output.stored import digest
from sage_quadrant.three_quadrants import sign, total
from sage_quadrant.three_quadrants.branching import Branching
from sage_quadrant.three_quadrants.checks import folded_checks
from sage_quadrant.three_quadrants.companion import Companion, has_degree_two
from sage_quadrant.three_quadrants.ends import FoldedEnds
from sage_quadrant.three_quadrants.method import solve_sections
from sage_quadrant.three_quadrants.sections import Sections
from sage_quadrant.walks.cones import Cone
from sage_quadrant.walks.notation import read_walks

HERE = Path(__file__).parent
KNOWN = json.loads((HERE / "three_quadrants.json").read_text())
RING = QQ["t", "T"]
KREWERAS = "NE W S"
REVERSE = "SW E N"
DOUBLE = f"{KREWERAS} {REVERSE}"


def solved(steps, start=(0, 0)):
    return _solution(ThreeQuadrantModel(steps if isinstance(steps, str) else dict(steps), start))


@cache
def _solution(model):
    return model.solve()


@cache
def sections_of(steps):
    return solve_sections(read_walks(steps, None, Cone.THREE_QUADRANTS))


def series_to(solution, end):
    return solution.specialize(1, 1) if end == "any" else solution.coefficient(*end)


def counted(model, n):
    """Return the walks of each length below n by their end, without the library's counting."""
    layers = [model.start()]
    steps = model.steps()
    for _ in range(n - 1):
        layer = defaultdict(int)
        for (i, j), number in layers[-1].items():
            for (a, b), weight in steps.items():
                if i + a >= 0 or j + b >= 0:
                    layer[i + a, j + b] += number * weight
        layers.append(layer)
    return layers


def cancels(series, layers, end):
    terms = [sum(layer.values()) if end == "any" else layer.get(end, 0) for layer in layers]
    f = PowerSeriesRing(QQ, "t")(terms, len(terms))
    value = 0
    for c in reversed(series.minimal_polynomial().list()):
        value = value * f + f.parent()(c.numerator().list())
    return value.is_zero()


def is_multiple(series, expected):
    t, T = RING.gens()
    found = sum(c.numerator()(t) * T**k for k, c in enumerate(series.minimal_polynomial()))
    return found * expected.lc() == expected * found.lc()


@pytest.mark.parametrize("row", KNOWN, ids=lambda row: row["name"])
def test_known_polynomials_and_their_rescalings(row):
    t, T = RING.gens()
    expected = RING(row["minimal_polynomial"])
    start = tuple(row["start"])
    end = row["end"]
    steps = tuple(((i, j), weight) for i, j, weight in row["steps"])
    assert is_multiple(series_to(solved(steps, start), end), expected)
    # The factor b^(i + j) on each step gives every walk between two points the same factor.
    b = 1 if end == "any" else QQ(2)
    rise = 0 if end == "any" else sum(end) - sum(start)
    weights = tuple(((i, j), 3 * b ** (i + j)) for (i, j), _ in steps)
    rescaled = series_to(solved(weights, start), end)
    assert is_multiple(rescaled, expected(3 * t, T / b**rise))
    assert rescaled.verify(40)


@pytest.mark.parametrize(
    ("steps", "start"),
    [
        ("NE(2) W(-3) S(-3) stay", (0, 0)),
        ("SW(1/2) E(3) N(3)", (0, 0)),
        (KREWERAS, {(-1, 0): 2, (0, -1): 2, (1, 1): 1}),
        (REVERSE, {(0, 1): 1, (1, 0): 1}),
    ],
)
def test_ends_and_all_walks_against_plain_counts(steps, start):
    model = ThreeQuadrantModel(steps, start)
    solution = model.solve()
    layers = counted(model, 36)
    assert solution.verify()
    for end in [(0, 0), (2, 2), (-2, 0), (1, -2), (1, 2), "any"]:
        assert cancels(series_to(solution, end), layers, end), end


def test_double_kreweras():
    solution = solved(DOUBLE)
    layers = counted(ThreeQuadrantModel(DOUBLE), 40)
    assert solution.verify(12)
    assert "refute the other sign" in " ".join(str(solution.proof()).split())
    for end in [(-1, 0), "any"]:
        assert series_to(solution, end).degree() == 16
        assert cancels(series_to(solution, end), layers, end)


def test_a_sign_that_the_counts_do_not_decide_is_not_taken(monkeypatch):
    monkeypatch.setattr(FoldedEnds, "starts_as_counted", lambda *_: True)
    true = sections_of(KREWERAS)
    monkeypatch.setattr(sign, "_root_in_field", lambda _: Rat.constant(true.ring, 1))
    assert sign.with_explicit_root(true).root is None


def test_symbolic_weights():
    solution = solved("NE(a) W(b) S(b)")
    assert solution.verify()
    assert solution.coefficient(-1, 1).verify(30) and solution.specialize(1, 1).verify(30)


def test_the_last_step_is_an_identity_of_algebraic_series():
    C = solved(KREWERAS).coefficient
    t = C(0, 0).parent().gen()
    assert C(-1, 0) == t * (C(0, 0) + C(-1, 1))
    assert C(-1, 0) == C(0, -1) != C(1, 0)


def test_the_quadrant_has_another_solution():
    solution = solved(KREWERAS)
    quadrant = QuadrantModel(KREWERAS).solve()
    assert solution != quadrant and quadrant != solution
    assert solution.coefficient(1, 0) != quadrant.coefficient(1, 0)


def test_pickles_proofs_and_certificates():
    solution = solved(REVERSE)
    series = [solution.coefficient(-1, 0), solution.specialize(1, 1), solution.tower()["generator"]]
    for item in [solution, *series]:
        assert pickle.loads(pickle.dumps(item)) == item
        assert item.verify() and item.status == "proved"
        assert "companion" in str(item.proof()) and latex(item.proof()) and latex(item)
    assert verify_certificate(solution.certificate()) == solution
    stored = verify_certificate(HERE / "stored" / "certificate_1_three_quadrants.json")
    assert stored.coefficient(0, 0) == solved(KREWERAS).coefficient(0, 0)


@pytest.mark.parametrize(
    ("steps", "start", "reason"),
    [
        ("gessel", None, "steps are not symmetric"),
        ("NE W(2) S", None, "steps are not symmetric"),
        (KREWERAS, (1, 0), "start is not symmetric"),
        (KREWERAS, {(1, 0): 1, (0, 1): 2}, "start is not symmetric"),
        (KREWERAS, (7, 7), "a start is limited"),
        ("x^2*y^2 + 1/x + 1/y", None, "needs small steps"),
        ("diagonal", None, "jump over the diagonal"),
        ("NE N E", None, "half-plane"),
        ("NE SW", None, "half-plane"),
        ("NE N E S W", None, "infinite group"),
        ("NE(2) N E S W SW", None, "infinite group"),
        ("simple", None, "multiple of 4"),
        ("NE(1/a) W S", None, "polynomials in the parameters"),
    ],
)
def test_refused_models(steps, start, reason):
    with pytest.raises(QuadrantError, match=reason):
        ThreeQuadrantModel(steps, start).solve()


def test_refused_series(monkeypatch):
    solution = ThreeQuadrantModel(KREWERAS).solve()
    for point in [(0, 0), (1, None), (None, None), (1, 2)]:
        with pytest.raises(QuadrantError, match="only specialize"):
            solution.specialize(*point)
    with pytest.raises(QuadrantError):
        solution.coefficient(-1, -1)
    far = solution.coefficient(-50, 0)
    assert far.series(10) == 0
    with pytest.raises(QuadrantError, match="too far"):
        far.degree()
    everything = solution.specialize(1, 1)
    monkeypatch.setattr(budget, "MAX_WORDS", 300)
    with pytest.raises(QuadrantError, match="all walks would take too long"):
        everything.degree()


def test_a_pole_at_one_is_refused():
    true = sections_of("NE N(-1) E(-1) S(-1) W(-1) SW")
    with pytest.raises(QuadrantError, match="x = 1 is a pole of F"):
        total.total_polynomial(true)
    with pytest.raises(QuadrantError, match="x = 1 is a pole of an invariant"):
        total.equation_at_one(true.companion)


def test_a_large_symbolic_equation_is_refused_at_once(monkeypatch):
    monkeypatch.setattr(total, "_MAX_SYMBOLIC_TERMS", 10)
    with pytest.raises(QuadrantError, match="too long"):
        total.total_polynomial(sections_of("NE(a) W S"))


def test_the_hypotheses_on_the_companion():
    tower = sections_of(DOUBLE).companion.tower
    pair = tower.relation.decoupling
    x = Rat.variable(tower.walks.ring, "x")
    y = Rat.variable(tower.walks.ring, "y")
    assert has_degree_two(tower.walks, pair)
    for wrong in [{"y": y**-2}, {"y": y}, {"y": (y * (y + 1)) ** -1}, {"x": (x + 2) ** -1}]:
        assert not has_degree_two(tower.walks, pair | wrong)
    other = replace(tower, relation=replace(tower.relation, decoupling=pair | {"y": y**-2}))
    with pytest.raises(QuadrantError, match="degree 2"):
        Companion(sections_of(DOUBLE).folding, other)


def wrong_claims():
    """Yield the name of each check, with a claim that passes those before it."""
    true = sections_of(KREWERAS)
    x = gen(true.ring, "x")
    t = gen(true.ring, "t")
    generator = true.field.generator

    def with_tower(tower):
        return replace(true, branching=Branching(true.folding, Companion(true.folding, tower)))

    yield "has the folded steps", with_tower(sections_of(REVERSE).companion.tower)
    tower = true.companion.tower
    yield "for the companion", with_tower(replace(tower, Q00=tower.Q00 + 1))
    yield "F + delta G = H", replace(true, pair=true.pair | {"x": true.pair["x"] + 1})
    hidden = true.pair["x"] + Rat(true.folding.kernel, x + t)
    yield "monomials times units", replace(true, pair=true.pair | {"x": hidden})
    yield "irreducible", replace(true, field=Extension(generator, true.field.modulus**2))
    yield "polynomials in the generator", replace(true, values={generator: true.values[generator]})
    yield "p divides", replace(true, values=true.values | {"Z": true.values["Z"] + t**40})
    # These values solve the equations, but are not the series that are counted here.
    branching = Branching(true.folding, true.companion)
    shifted = branching.point | {generator: lambda n: true.branching.point[generator](n) + t}
    vars(branching)["point"] = shifted
    yield "starts a root", replace(true, branching=branching)


def test_each_check_rejects_a_wrong_claim():
    for name, claim in wrong_claims():
        assert name in run(folded_checks(claim, 12)).failed.name


def test_the_last_checks_reject(monkeypatch):
    true = sections_of(KREWERAS)
    with monkeypatch.context() as patch:
        patch.setattr(Sections, "square", Rat.constant(true.ring, 0))
        assert run(folded_checks(replace(true), 12)).failed.name == "p is not zero at x = 0"
        with pytest.raises(QuadrantError, match="critical value"):
            ThreeQuadrantModel(KREWERAS).solve()
    wrong = replace(true, root=Rat.constant(true.ring, 1))
    assert run(folded_checks(wrong, 12)).failed.name == "counted walks to (-1, 0) agree"


@pytest.mark.parametrize(
    "change",
    [
        {"start": [[1, 1, "1"]]},
        {"start": [[1, 0, "1"]]},
        {"G": ["x", "t"]},
        {"generator": "T"},
        {"minimal_polynomials": {"C_{0,0}": "T - 1"}},
    ],
)
def test_an_altered_certificate_is_rejected(change):
    content = solved(KREWERAS).certificate() | change
    with pytest.raises(QuadrantError, match="rejected"):
        verify_certificate(content | {"sha256": digest(content)})
