"""Proved linear equations for finite groups whose positive part fails."""

import pickle
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from reference import walk_layers
from sage.all import QQ, latex

from sage_quadrant import QuadrantError, QuadrantModel, verify_certificate
from sage_quadrant.algebra.fractions import Rat
from sage_quadrant.covers import derivation, reflection
from sage_quadrant.covers.derivation import annihilation
from sage_quadrant.covers.equation import CoverODE
from sage_quadrant.covers.sums import LETTERS
from sage_quadrant.output.checks import run
from sage_quadrant.output.stored import digest
from sage_quadrant.telescoping.periods import Radical
from sage_quadrant.walks.notation import read_walks
from sage_quadrant.walks.targets import Target

STORED = Path(__file__).parent / "stored"
KREWERAS = {(1, 1): 1, (-1, 0): 1, (0, -1): 1}
GESSEL = {(1, 1): 1, (1, 0): 1, (-1, 0): 1, (-1, -1): 1}
ORDER_6 = {(0, 1): 1, (1, 1): 1, (1, -1): 1, (0, -1): 2, (-1, -1): 1}
ORIGIN = Target((0, 0))


def mirrored(steps):
    return {(j, i): w for (i, j), w in steps.items()}


def rescaled(steps, a, b):
    return {(i, j): w * QQ(a) ** i * QQ(b) ** j for (i, j), w in steps.items()}


def cancels_counts(ode, steps, start, weight, n=45):
    layers = walk_layers(steps, start, n)
    f = QQ["t"]([sum(c * weight(*end) for end, c in layer.items()) for layer in layers])
    image = sum(c * f.derivative(k) for k, c in enumerate(ode.coefficients()))
    return f != 0 and image.valuation() > n - ode.order()


@pytest.mark.parametrize(
    ("steps", "start", "end"),
    [
        (KREWERAS, {(1, 0): 1}, (0, 0)),
        (KREWERAS, {(1, 0): 1}, (1, 0)),
        (KREWERAS, {(1, 0): 1, (0, 1): -1}, (2, 0)),
        (rescaled(KREWERAS, 2, -3), {(0, 1): 1}, (0, 1)),
        (mirrored(GESSEL), {(1, 0): 1}, (0, 0)),
        (ORDER_6, {(0, 0): 1}, (0, 0)),
        (ORDER_6, {(0, 0): 1}, (1, 2)),
        (ORDER_6 | {(0, 0): 1}, {(0, 0): 1, (1, 0): 3}, (0, 0)),
        (mirrored(ORDER_6), {(0, 0): 1}, (1, 1)),
        (rescaled(ORDER_6, -2, 3), {(0, 0): 1}, (1, 0)),
    ],
)
def test_the_equation_of_an_end_cancels_its_counts(steps, start, end):
    ode = QuadrantModel(steps, start).linear_ode(end=end)
    assert isinstance(ode, CoverODE) and ode.status == "proved" and ode.verify()
    assert cancels_counts(ode, steps, start, lambda *point: int(point == end))


@pytest.mark.parametrize(
    ("steps", "start", "x", "y"),
    [
        (KREWERAS, {(1, 0): 1}, 1, 0),
        (KREWERAS, {(1, 0): 1}, 1, 1),
        (ORDER_6, {(0, 0): 1}, 0, 1),
    ],
)
def test_the_equation_of_a_value_cancels_its_counts(steps, start, x, y):
    ode = QuadrantModel(steps, start).linear_ode(x, y)
    assert isinstance(ode, CoverODE) and ode.status == "proved"
    assert cancels_counts(ode, steps, start, lambda i, j: x**i * y**j)


@cache
def by_reflection():
    return annihilation(read_walks(KREWERAS, (1, 0)), ORIGIN)


@cache
def by_cover():
    return annihilation(read_walks(ORDER_6), Target((0, 0), (1, 0)))


def failure(checks):
    return run(checks).failed.name


def test_each_hypothesis_of_the_cover_is_checked():
    cover = by_cover().formula.cover
    x, y, t = (Rat.variable(cover.walks.ring, name) for name in "xyt")
    # A function of both invariants keeps I = J, and this one adds poles that tend to 0.
    pole = (t * 0 + 1) / (cover.I - t**-9), (t * 0 + 1) / (cover.J - t**-9)
    wrong = [
        ({"walks": read_walks(KREWERAS).over(LETTERS)}, "SW is a step"),
        ({"time": cover.time * t}, "simple zero"),
        ({"time": cover.time + 1}, "simple zero"),
        ({"norm": t * 0}, "non-zero function"),
        ({"J": cover.J + 1}, "I = J"),
        ({"I": cover.I**2, "J": cover.J**2}, "in x has a simple pole"),
        ({"I": cover.I + pole[0], "J": cover.J + pole[1]}, "in x has a simple pole"),
        ({"J": cover.J + Rat(cover.kernel) * x / y}, "in y has a simple pole"),
        ({"norm": cover.norm * 2}, "square times a unit"),
        ({"I": cover.I + t**-9, "J": cover.J + t**-9}, "square times a unit"),
    ]
    assert run(cover.checks())
    for changes, name in wrong:
        assert name in failure(replace(cover, **changes).checks())


def test_each_hypothesis_of_the_reflection_is_checked():
    formula = by_reflection().formula
    assert "counts all the walks" in failure(replace(formula, solution=None).checks())
    other = QuadrantModel(KREWERAS).solve()
    assert "leaves" in failure(replace(formula, solution=other).checks())
    unsure = pickle.loads(pickle.dumps(formula.solution))
    unsure.status = "guessed"
    assert "is proved" in failure(replace(formula, solution=unsure).checks())
    assert reflection.reflected_start(read_walks(ORDER_6).over(LETTERS)) is None
    assert reflection.reflected_start(read_walks(KREWERAS).over(LETTERS)) is None


@pytest.mark.parametrize("derive", [by_reflection, by_cover])
def test_a_wrong_operator_is_rejected(derive):
    found = derive()
    wrong = [found.multiple[0] + 1, *found.multiple[1:]]
    assert "term by term" in failure(replace(found, multiple=wrong, operator=wrong).checks(8))
    assert "on the right" in failure(replace(found, operator=wrong).checks(8))
    # The operator 1 divides every other, and claims that the series is 0.
    assert "leaves free" in failure(replace(found, operator=[wrong[0] * 0 + 1]).checks(1))


def test_a_wrong_reduction_is_rejected(monkeypatch):
    found = by_cover()
    reduce = Radical.reduce
    monkeypatch.setattr(
        Radical, "reduce", lambda self, f: reduce(self, f)._replace(certificate=f * 0)
    )
    assert "plus its periods" in failure(replace(found, formula=replace(found.formula)).checks(8))


def test_a_slip_in_the_formula_is_seen_on_the_counts():
    found = by_reflection()
    formula = replace(found.formula, target=Target((0, 0), (1, 0)))
    vars(formula).update(periods=found.formula.periods, _operator=found.formula._operator)
    assert "counted walks" in failure(replace(found, formula=formula).checks(24))


@pytest.mark.parametrize("name", ["reflection", "double_cover"])
def test_a_stored_certificate_opens(name):
    ode = verify_certificate(STORED / f"certificate_1_{name}.json")
    assert pickle.loads(pickle.dumps(ode)).certificate() == ode.certificate()
    assert "Conclusion" in str(ode.proof()) and r"\sqrt" in latex(ode.proof())
    altered = ode.certificate() | {"start": [[2, 0, "1"]]}
    with pytest.raises(QuadrantError, match="does not hold"):
        verify_certificate(altered | {"sha256": digest(altered)})


def test_a_wrong_algebraic_part_is_rejected():
    content = CoverODE(by_reflection()).certificate()
    solution = content["solution"]
    solution.get("base", solution)["modulus"] += " + t^9"
    with pytest.raises(QuadrantError, match="does not hold"):
        verify_certificate(content | {"sha256": digest(content)})


@pytest.mark.parametrize(
    ("steps", "start", "target", "reason"),
    [
        ("N E W SW", (0, 0), ORIGIN, "finite group"),
        ("NE(a) W S", (1, 0), ORIGIN, "only with numbers"),
        (KREWERAS, (1, 0), Target((None, 0)), "only with numbers"),
        (KREWERAS, (9, 0), ORIGIN, "6 at most"),
        (GESSEL, (0, 5), ORIGIN, "2 at most"),
        (ORDER_6, (0, 0), Target((-1, 0)), "on the kernel curve"),
        (ORDER_6 | {(1, 0): 2}, (0, 0), Target((0, -1)), "is a pole"),
        (ORDER_6, (0, 0), Target((1, 1)), "off the axes"),
        (GESSEL, (0, 1), Target((1, 1)), "off the axes"),
        ("N NE E(2) SE W NW(2) S", (0, 0), ORIGIN, "finite group|no weak invariant"),
    ],
)
def test_what_is_not_covered_is_refused(steps, start, target, reason):
    with pytest.raises(QuadrantError, match=reason):
        annihilation(read_walks(steps, start), target)


def test_a_refusal_falls_back_to_the_guess(monkeypatch):
    monkeypatch.setattr(reflection, "MAX_DEGREE", 1)
    guess = QuadrantModel(KREWERAS, (1, 0)).linear_ode()
    assert guess.status == "guessed"
    assert guess == CoverODE(by_reflection().lowered(700))


def test_large_derivatives_are_refused(monkeypatch):
    monkeypatch.setitem(derivation.MAX_BITS, reflection.Reflection, 10)
    with pytest.raises(QuadrantError, match="too large"):
        annihilation(read_walks(KREWERAS, (1, 0)), ORIGIN)
