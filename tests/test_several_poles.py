"""Closed forms and differential equations when S - G has several poles, against plain counting."""

from functools import cache

import pytest
from reference import walk_layers
from sage.all import GF, QQ, dumps, loads

from sage_quadrant import QuadrantError, QuadrantModel
from sage_quadrant.algebra.fractions import Rat
from sage_quadrant.invariants import double_pole
from sage_quadrant.tate import uniformization
from sage_quadrant.tate.equations import differential_system
from sage_quadrant.tate.form import EllipticForm
from sage_quadrant.tate.uniformization import MAX_POLES, Uniformization

N = 24
PRIME = 2**31 - 1


def counts(model, end=(0, 0)):
    return [layer.get(end, 0) for layer in walk_layers(model.steps(), model.start(), N - 1)]


def assert_counts(model, form, system, ends=((0, 0), (0, 1), (1, 0))):
    assert system.series(N).padded_list() == counts(model)
    for end in ends:
        assert form.series(N, end).padded_list() == counts(model, end)


# The closed form and the system


@pytest.mark.parametrize(
    ("steps", "start"),
    [
        pytest.param("N E SW W", (1, 1), id="y branches"),
        pytest.param("N NE S SW W", (0, 1), id="two points"),
        pytest.param("NE E SW W", (1, 1), id="poles above x = 0"),
        pytest.param("N NE E S SW W", (2, 2), id="tangent"),
        pytest.param("N NE S W", (3, 3), id="origin"),
        pytest.param("N E SE W NW", (1, 1), id="y branches at the origin"),
        pytest.param("N E S SE NW", (1, 1), id="x branches at the origin"),
        pytest.param("N NE E SW W", (1, 0), id="a simple pole above each axis"),
        pytest.param("N NE E SW W", (1, 3), id="six poles above both axes"),
        pytest.param("N NE E S SW", {(3, 1): 2, (1, 0): -1, (2, 2): 3}, id="combination"),
        pytest.param("N E SW", {(3, 0): 1, (0, 3): 1}, id="only the sum decouples"),
        pytest.param("y + x*y + x + 1/y + 1/(x*y) + 2/x", (1, 1), id="weights"),
    ],
)
def test_closed_form_and_system(steps, start):
    model = QuadrantModel(steps, start)
    assert model._uniformization.sections.poles > 1
    assert_counts(model, model.elliptic_form(), model.differential_system())


@pytest.mark.parametrize(("steps", "power"), [("N NE E S SW W", 2), ("NE E SW W", 1)])
def test_any_pair_of_a_finite_group_gives_the_same_series(steps, power):
    """Adding an invariant puts poles above both axes, also where there are two points."""
    model = QuadrantModel(steps)
    F, G = model._method.elliptic_pair()
    I, J = model._method.invariants
    u = Uniformization(model._method.walks, (F + I**power, G - J**power))
    assert all(u.sections._constants[:2])
    assert_counts(model, EllipticForm(u), differential_system(u))


@pytest.mark.parametrize(("steps", "start"), [("N NE E SW W", (0, 1)), ("NE E SW W", (1, 1))])
def test_either_mirror_image_is_right_away_from_the_origin(steps, start, monkeypatch):
    """In the first case, x branches at a pole. The second has no pole above y = 0."""
    usual = uniformization._needs_mirror
    monkeypatch.setattr(uniformization, "_needs_mirror", lambda *given: not usual(*given))
    model = QuadrantModel(steps, start)
    assert model.elliptic_form().series(N).padded_list() == counts(model)


def test_poles_above_both_axes_take_one_point_if_they_can():
    assert list(QuadrantModel("N NE E SW W", (0, 1)).elliptic_form().curve())[2:] == ["s", "z1"]


def test_numbers_do_not_swell_in_a_formula():
    model = QuadrantModel("NE E SW W", (1, 1))
    denominator = model.elliptic_form().formula((0, 2)).denominator()
    assert abs(denominator.lc()) < 2**32


def test_counting_modulo_a_prime():
    model = QuadrantModel("N NE E SW W", (1, 0))
    u = model._uniformization
    found = u.expand(u.formula((0, 0)), 200, PRIME).rational_terms(200)
    assert found == model.count(199, modulus=PRIME, algorithm="dp")


def test_too_many_poles_are_refused():
    assert QuadrantModel("N E SW W", (7, 7))._uniformization.sections.poles == MAX_POLES
    with pytest.raises(QuadrantError, match="9 poles.*limited to 8"):
        QuadrantModel("N E SW W", (8, 8)).elliptic_form()


def test_a_denominator_may_vanish_beyond_the_first_terms():
    u = QuadrantModel("N NE S W")._uniformization
    ring = u.sections.ring
    g2 = ring("g2")
    head = u.expand(g2, 90).rational_terms(90)
    tail = g2 - ring(QQ["t"](head[:80]))
    assert u._from_first_terms(1 / tail) is None
    for prime in (None, PRIME):
        assert u.expand(1 / tail, 1, prime).start == -u.expand(tail, 90).start


def test_the_comparison_reaches_further_from_a_far_start():
    u = QuadrantModel("N E SW W", (3, 3))._uniformization
    wrong = u.sections.coefficient("y", 0) + u.sections.ring("t") ** 17
    u.sections.coefficient = lambda name, k: wrong
    with pytest.raises(QuadrantError, match="contradict"):
        u.formula((0, 0))


# The equation in x or y


@cache
def equation(steps, start, variable):
    return QuadrantModel(steps, start).differential_equation(variable)


def residual(model, polynomial, variable, prec=45):
    """Put counted walks in an equation, at one value of its variable and modulo a prime."""
    field = GF(PRIME)
    z = field["z"].gen()
    at = field(12345)
    axis = "xy".index(variable)
    terms = [
        sum((field(c) * z ** p[axis] for p, c in layer.items() if not p[1 - axis]), 0 * z)
        for layer in walk_layers(model.steps(), model.start(), prec - 1)
    ]
    ring = field["t"]
    sections = [ring([c.derivative(z, k)(at) for c in terms]) for k in range(6)]
    size = polynomial.degrees()[0] + 1
    by_monomial = {}
    for (n, k, *powers), c in polynomial.dict().items():
        by_monomial.setdefault(tuple(powers), [0] * size)[n] += field(c) * at**k
    total = ring.zero()
    for powers, in_t in by_monomial.items():
        term = ring(in_t)
        for section, power in zip(sections, powers, strict=False):
            term = (term * section**power).truncate(prec)
        total += term
    return total


@pytest.mark.parametrize(
    ("steps", "start", "variable", "order"),
    [
        pytest.param("N E SW", (1, 1), "x", 3, id="finite group, pole on the other axis"),
        pytest.param("N E SW", (1, 1), "y", 4, id="pole on the same axis"),
        pytest.param("N NE S W", (0, 1), "x", 4, id="origin"),
        pytest.param("N E SE W NW", (1, 1), "x", 3, id="x branches at the origin"),
        pytest.param("N(2) E(3) SW W(-1)", (1, 1), "x", 3, id="weights"),
    ],
)
def test_the_equation_annihilates_the_section(steps, start, variable, order):
    found = equation(steps, start, variable)
    assert found.order() == order
    assert not residual(QuadrantModel(steps, start), found.polynomial(), variable)


def test_another_start_does_not_satisfy_the_equation():
    assert residual(QuadrantModel("N E SW"), equation("N E SW", (1, 1), "x").polynomial(), "x")


def test_the_equation_is_stored():
    found = equation("N E SW", (1, 1), "x")
    assert loads(dumps(found)).polynomial() == found.polynomial()


def test_a_double_pole_has_no_equation_of_order_one():
    with pytest.raises(QuadrantError, match="needs a simple one"):
        equation("N E SW", (1, 1), "x").first_order()


@pytest.mark.parametrize(
    ("steps", "start", "cause"),
    [
        ("N E SW W", (2, 2), "3 poles"),
        ("N NE S W", (2, 2), "3 poles"),
        ("N NE E SW W", (0, 1), "3 poles"),
        ("N NE E SW W", (1, 0), "2 poles.*one double pole"),
        ("N E SW W(w)", (1, 1), "needs numbers"),
        ("N NE S SW W", (1, 1), "order 5 is too large"),
    ],
)
def test_an_equation_out_of_reach_is_refused(steps, start, cause):
    with pytest.raises(QuadrantError, match=cause):
        QuadrantModel(steps, start).differential_equation()


def test_the_size_is_also_tried_with_y_kept(monkeypatch):
    first, (at, _) = double_pole._REHEARSALS
    monkeypatch.setattr(double_pole, "_REHEARSALS", (first, (at, 1000)))
    with pytest.raises(QuadrantError, match="too large"):
        QuadrantModel("N E SW", (1, 1)).differential_equation()


def test_a_denominator_must_be_a_unit():
    method = QuadrantModel("N E SW", (1, 1))._method
    F, G = method.elliptic_pair()
    pole = (Rat.variable(F.ring, "x") - Rat.variable(F.ring, "t")) ** -1
    with pytest.raises(QuadrantError, match="not a unit"):
        double_pole.double_pole_equation(method.walks, (F + pole, G))


def test_a_wrong_equation_is_refused():
    method = QuadrantModel("N E SW", (1, 1))._method
    F, G = method.elliptic_pair()
    with pytest.raises(QuadrantError, match="contradict"):
        double_pole.double_pole_equation(method.walks, (F, G * 2))
