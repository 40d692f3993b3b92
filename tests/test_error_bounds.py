"""
The hypotheses, exact checks and error bounds of the analytic method.

At full precision an error is far below the rounding, and a missing bound would go unseen. So a
bound is tested on a coarse approximation, whose ball must still contain the counted value.
"""

import pytest
from flint import acb, arb, ctx
from sage.all import QQ, QQbar
from test_analytic import BALLS, TENTH, counted, i

from sage_quadrant import QuadrantError, QuadrantModel
from sage_quadrant.algebra.balls import (
    certified,
    is_tight,
    to_ball,
    to_sage_ball,
    with_error,
    working,
)
from sage_quadrant.algebra.fractions import Rat
from sage_quadrant.algebra.polynomials import gen
from sage_quadrant.analytic import contour
from sage_quadrant.analytic.curve import RealCurve
from sage_quadrant.analytic.evaluation import Evaluator
from sage_quadrant.analytic.summation import Majorant

HALF = QQ((1, 2))
FIFTH = QQ((1, 5))


def assert_encloses(model, route, x, y, t, step_bits=60):
    """Check a coarse ball: its centre is wrong, and its radius makes up for that."""
    with working(100):
        ball = Evaluator(model._method, t)._enclose(route, QQbar(x), QQbar(y), step_bits)
    assert ball.is_finite()
    found = to_sage_ball(ball, 100)
    expected = counted(model, x, y, t)
    assert not BALLS(found.mid()).overlaps(expected)
    assert found.contains_exact(expected)


@pytest.mark.parametrize(
    ("steps", "start", "status"),
    [
        pytest.param("NE W S", (0, 0), "theorem", id="as in the paper"),
        pytest.param("NE W S", (1, 1), "expected", id="another start"),
        pytest.param("NE W S", {(0, 0): 1, (1, 1): 1}, "expected", id="a second start"),
        pytest.param("NE W S", {(0, 0): 2}, "expected", id="a weighted start"),
        pytest.param("NE(2) W S", (0, 0), "expected", id="a weighted step"),
        pytest.param("x*y + 1/x + 1/y + 1", (0, 0), "expected", id="a resting step"),
    ],
)
def test_a_formula_is_a_theorem_only_for_the_walks_of_the_paper(steps, start, status):
    model = QuadrantModel(steps, start)
    assert model.section_formula(TENTH).status == status
    assert model.invariant_formula(TENTH).status == status


@pytest.mark.parametrize("terms", [1, 4])
@pytest.mark.parametrize(
    ("steps", "start", "x", "y"),
    [
        ("N E", (0, 0), 1, 1),  # no walk leaves, so the bound is nearly reached
        ("N E", {(0, 0): -50, (1, 0): 50}, -1, -1),
        ("N E S W", (0, 0), i, HALF),
        ("N E S W", (0, 0), 0, 0),
    ],
)
def test_the_tail_of_the_series(steps, start, x, y, terms, monkeypatch):
    monkeypatch.setattr(Majorant, "terms", lambda self, bits: terms)
    assert_encloses(QuadrantModel(steps, start), "series", x, y, TENTH)


def test_the_polydisc_reaches_its_margin_beyond_the_point():
    majorant = Majorant(QuadrantModel("E")._walks, QQbar(HALF), QQbar(0), TENTH)
    assert majorant.ratio >= TENTH * (HALF + majorant.margin)


@pytest.mark.parametrize(
    ("steps", "route", "x", "y", "t"),
    [
        pytest.param("gessel", "formula", 0, -1, TENTH, id="on the y-axis"),
        pytest.param("N S NE SW", "formula", -1, 0, TENTH, id="on the x-axis"),
        pytest.param("gessel", "formula", HALF, -1, TENTH, id="a pole of G"),
        pytest.param("d_algebraic_9", "formula", -1, HALF, TENTH, id="a pole of F outside"),
        pytest.param("kreweras", "formula", 0, QQ((1, 4)), FIFTH, id="the pole of w"),
        pytest.param("N E S W", "integral", FIFTH, FIFTH, QQ((5, 52)), id="a zero of K"),
    ],
)
def test_a_long_step_off_a_removable_singularity(steps, route, x, y, t):
    assert_encloses(QuadrantModel(steps), route, x, y, t, step_bits=0)


@pytest.mark.parametrize("nodes", [2, 8])
@pytest.mark.parametrize("steps", ["N E S W", "N NE S SW W SE"])
def test_the_trapezoidal_rule_on_few_nodes(steps, nodes, monkeypatch):
    monkeypatch.setattr(contour, "_nodes", lambda M, decay: nodes)
    assert_encloses(QuadrantModel(steps), "integral", HALF, i / 2, QQ((1, 20)))


def test_the_bound_of_the_integrand_covers_the_whole_interval():
    def peak_at(centre):
        return lambda h: 1 / ((h - centre) * (h - centre) + arb(1) / 100)

    for centre in (-0.4, 0.4):
        bound = contour._bound(peak_at(centre), 0, 0.5)
        assert bound.is_finite() and bound > 99


@pytest.mark.parametrize("bounds", [("inf", "1"), ("1", "inf")])
def test_the_integrand_must_be_bounded_on_both_edges(bounds, monkeypatch):
    edges = iter(bounds)
    monkeypatch.setattr(contour, "_bound", lambda f, centre, radius: arb(next(edges)))
    curves = Evaluator(QuadrantModel("N E S W")._method, TENTH).curves
    assert not contour._increment(curves, "y", QQbar(HALF)).is_finite()


@pytest.mark.parametrize(
    ("steps", "y"),
    [("NE S SW W", HALF), ("E S SW W NW", HALF), ("N SE W NW", HALF), ("N SE W NW", 1 + i)],
)
def test_the_strip_holds_no_pole(steps, y):
    curves = Evaluator(QuadrantModel(steps)._method, FIFTH - TENTH**2).curves
    periods = curves["y"].periods()
    target, low, high = contour._strip(curves, "y", QQbar(y))
    slack = 1e-4
    for pole_of_kernel in (target.real, arb(1) / 4):
        assert pole_of_kernel < low + slack and high - slack < pole_of_kernel + 1

    def coordinates(real):  # their poles are on this line, if they are not above the cut
        Z = acb(real * periods.omega3, periods.omega1 / 2)
        other_y = periods.coordinate("y", periods.omega3 - Z)
        return periods.coordinate("x", Z) + periods.coordinate("y", Z) + other_y

    centre = float((low + high) / 2)
    radius = float((high - low) / 2) - slack
    assert contour._bound(coordinates, centre, radius).is_finite()


@pytest.mark.parametrize(
    ("steps", "arguments", "cause"),
    [
        ("gessel", (0, 0, "1/4", 53, "formula"), "strictly between"),
        ("gessel", (0, 0, "-1/10"), "must be positive"),
        ("x - y/2 + 1/x + 1/y", (0, 0, TENTH), "positive weights"),
        ("weighted_1", (0, 0, TENTH), "numerical weights"),
        ("kreweras", (30, 0, TENTH), "x = 30 lies on the cut"),
        ("kreweras", (0, 30, TENTH), "y = 30 lies on the cut"),
        ("N E S W", (0, 0, TENTH, 53, "formula"), "does not decouple"),
        ("N E", (20, 0, TENTH), "the series is not known to converge"),
        ("kreweras", (0, 0, TENTH, 10**4, "series"), "terms"),
        ("N E SW", (0, 0, TENTH, 53, "integral"), "bounded curves"),
        ("N E S W", (0, 9, TENTH, 53, "integral"), "on the cut"),
        ("N E S W", (0, 9 + i / 1000, TENTH, 53, "integral"), "inside or near"),
        ("kreweras", (-4, -4, "2/31"), "0/0"),
    ],
)
def test_a_value_is_refused(steps, arguments, cause):
    with pytest.raises(QuadrantError, match=cause):
        QuadrantModel(steps).evaluate(*arguments)


def test_the_weak_invariant_is_refused():
    with pytest.raises(QuadrantError, match="half-plane"):
        QuadrantModel("NW SE N").weak_invariant(TENTH)
    with pytest.raises(QuadrantError, match="infinite group, so no rational invariant"):
        QuadrantModel("d_algebraic_3").invariant_formula(TENTH)
    with pytest.raises(QuadrantError, match="on the cut"):
        QuadrantModel("kreweras").weak_invariant(TENTH)(30)


def test_a_function_with_a_pole_at_t_is_refused():
    walks = QuadrantModel("kreweras")._walks
    t = gen(walks.ring, "t")
    with pytest.raises(QuadrantError, match="pole at t"):
        RealCurve(walks, TENTH).function(Rat(t, 10 * t - 1), "y")


def test_a_position_is_exact():
    w = QuadrantModel("N E S W").weak_invariant(TENTH)  # its curve is the unit circle
    tiny = QQ(2) ** -200
    found = [w.position(y) for y in (1 - tiny, 1, 1 + tiny)]
    assert found == ["inside", "on", "outside"]


def test_branch_points_are_not_ordered_at_too_low_a_precision():
    curve = RealCurve(QuadrantModel("N(2) E S W")._walks, FIFTH - QQ(2) ** -200)
    with working(20), pytest.raises(ZeroDivisionError):
        curve.periods()


@pytest.mark.parametrize(
    ("middle", "radius", "tight"),
    [
        (1, 2**-22, True),
        (1, 2**-20, False),
        (2**-10, 2**-22, False),  # the bits are relative
        (2**10, 2**-12, True),
        (0, 2**-43, True),
        (0, 2**-39, False),
        (float("inf"), 0, False),
        (float("nan"), 0, False),
    ],
)
def test_is_tight(middle, radius, tight):
    assert is_tight(arb(middle, radius), 20) is tight
    assert is_tight(acb(0, arb(middle, radius)), 20) is tight


def test_only_tight_balls_are_certified():
    def slow():
        return [arb(1), arb(1, arb(2) ** -(ctx.prec // 8))]

    assert all(z.accuracy() >= 49 for z in certified(slow, 50, "it"))
    with pytest.raises(QuadrantError, match="cannot be enclosed"):
        certified(slow, 50, "it", attempts=2)


def test_conversions_keep_the_radius():
    assert with_error(acb(0), arb(1, 1)).contains(acb(2, -2))
    assert to_sage_ball(acb(arb(0, 1), arb(0, 1)), 53).contains_exact(BALLS(1, -1))
    with working(30):  # the centre is a power of 2, and only the radius can hold the rest
        ball = to_ball(1 + QQ(2) ** -100)
    assert to_sage_ball(ball, 200).contains_exact(1 + QQ(2) ** -100)
