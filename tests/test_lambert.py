"""The closed form of every model, and counting with it, against plain counting."""

import pickle
import random
from itertools import combinations
from pathlib import Path

import pytest
from reference import random_weights, walk_layers
from sage.all import CC, GF, QQ, ZZ, LaurentSeriesRing, PolynomialRing, latex

from sage_quadrant import LambertSeries, QuadrantError, QuadrantModel, models
from sage_quadrant.algebra.laurent import Coefficients, FiniteCoefficients, small_root
from sage_quadrant.enumeration.by_lambert import LambertCounter
from sage_quadrant.generating import checks
from sage_quadrant.generating.solution import LambertSolution
from sage_quadrant.lambert import expansion, summation
from sage_quadrant.lambert.ends import Problem
from sage_quadrant.lambert.expansion import Expansion
from sage_quadrant.model import walks_of
from sage_quadrant.tate import weierstrass
from sage_quadrant.tate.coordinate import TateCoordinate, in_turn
from sage_quadrant.tate.points import KernelCurve
from sage_quadrant.tate.theta import TateCurve, invariants
from sage_quadrant.walks.geometry import needs_both_axes, surrounds_origin
from sage_quadrant.walks.steps import COMPASS
from sage_quadrant.walks.targets import Target

SETS = [steps for k in range(9) for steps in combinations(COMPASS.values(), k)]
GENUINE = [steps for steps in SETS if needs_both_axes(steps)]
STEPS = "N NE E S NW"
ENDS = [(0, 0), "any", "x-axis", "y-axis", (2, 1), (0, 3)]


def counted(model, n, at=(0, 0), index=(0, 0)):
    """Q at a point, or with an index its coefficient there, by a dictionary of walks."""

    def factor(value, k, wanted):
        return QQ(value) ** k if value else int(k == wanted)

    return [
        sum(c * factor(at[0], i, index[0]) * factor(at[1], j, index[1]) for (i, j), c in d.items())
        for d in walk_layers(model.steps(), model.start(), n)
    ]


def summed(series, n):
    """The terms of a Lambert series from its formula, which series() need not use."""
    return LambertCounter(series._walker, n, None).counts(lambda message: None)


@pytest.mark.parametrize("size", range(9))
def test_every_step_set_agrees_with_counting(size):
    for k, steps in enumerate(s for s in SETS if len(s) == size):
        model = QuadrantModel(dict.fromkeys(steps, 1) or {(0, 0): 1})
        Q = model.generating_function()
        assert Q.status == "proved" and Q.nature == model.classify().nature
        at = [(0, 0), (1, 1), (1, 0), (0, 1)][k % 4]
        f = Q.specialize(*at)
        terms = summed(f, 15) if isinstance(f, LambertSeries) else f.coefficients(15)
        assert terms == counted(model, 15, at), steps
        assert isinstance(Q, LambertSolution) == (Q.nature in ("D-algebraic", "D-transcendental"))
        if Q.nature == "D-finite":
            assert summed(f, 15) == terms and f.verify(6)


@pytest.mark.parametrize("seed", range(16))
def test_random_signed_weights_starts_and_ends(seed):
    rng = random.Random(seed)
    weights = {}
    while not needs_both_axes(weights):
        weights = random_weights(rng)
    if seed % 4 == 0:  # a singular model
        weights = {s: w for s, w in weights.items() if sum(s) >= 0}
        weights |= {(-1, 1): -2, (1, -1): QQ((1, 3)), rng.choice([(0, 1), (1, 1), (1, 0)]): 5}
    start = {(rng.randrange(3), rng.randrange(3)): rng.choice([1, -2, "1/3"]) for _ in range(2)}
    model = QuadrantModel(weights, start)
    Q = LambertSolution(walks_of(model))
    at = (rng.choice([0, -1, QQ((2, 3))]), rng.choice([0, 1, -3]))
    end = (rng.randrange(4), rng.randrange(4))
    for f, expected in (
        (Q.specialize(*at), counted(model, 12, at)),
        (Q.coefficient(*end), counted(model, 12, index=end)),
    ):
        assert summed(f, 12) == f.coefficients(12) == expected


@pytest.mark.parametrize("prime", [2, 3, 5, 11, 2**31 - 1, 2**89 - 1])
def test_any_prime(prime):
    rng = random.Random(prime)
    for steps in [*rng.sample(GENUINE, 5), ((-1, 1), (1, -1), (0, 1))]:
        weights = {step: rng.randrange(1, min(prime, 9)) for step in steps}
        start = {(rng.randrange(3), rng.randrange(3)): 1}
        centre = rng.choice([(0, 0), (0, 0), (1, 1), (-1, 0), (0, 1)])
        index = (0, 0) if any(centre) else (rng.randrange(3), rng.randrange(3))
        expected = counted(QuadrantModel(weights, start), 29, centre, index)
        terms = Expansion(Problem(QQ, weights, start, centre, index), prime).terms(30)
        assert terms == [ZZ(c) % prime for c in expected], (weights, start, centre, index)


@pytest.mark.parametrize("end", ENDS, ids=str)
@pytest.mark.parametrize("steps", [STEPS, "NW NE SE", "N E SW NE(2)"])
def test_long_counts_agree_with_the_dynamic_program(steps, end):
    model = QuadrantModel(steps)
    assert model.count(300, end, 101, "lambert") == model.count(300, end, 101, "dp")


@pytest.mark.parametrize("workers", [2, 3])
@pytest.mark.parametrize(
    "steps, centre", [(STEPS, (1, 1)), ("NW N SE", (1, 0)), ("NW N SE", (1, 1))]
)
def test_workers_share_a_sum(steps, centre, workers, monkeypatch):
    monkeypatch.setattr(expansion, "_WORTH_FORKING", 0)
    model = QuadrantModel(steps)
    series = Expansion(Problem(QQ, model.steps(), model.start(), centre, (0, 0)), 5)
    end = "any" if all(centre) else "x-axis"
    assert series.terms(400, workers) == model.count(399, end, 5, "dp")


def test_exact_counts_and_other_moduli():
    model = QuadrantModel("N(1/2) NE(-3) E S NW", {(1, 0): "2/5"})
    exact = model.count(70, "any", algorithm="dp")
    assert model.count(70, "any", algorithm="lambert") == exact
    for modulus in (9, 7, 3):  # composite, a prime, and one that removes a step
        assert model.count(70, "any", modulus, "lambert") == [c % modulus for c in exact]
    with pytest.raises(QuadrantError, match="not invertible mod 2"):
        model.count(70, "any", 2, "lambert")


def test_a_degenerate_prime_is_detected():
    model = QuadrantModel("N NE E S(7) NW")
    problem = Problem(QQ, model.steps(), model.start(), (0, 0), (0, 0))
    with pytest.raises(ArithmeticError, match="too few"):
        Expansion(problem, 7)
    with pytest.raises(ArithmeticError, match="every start"):
        Expansion(Problem(QQ, model.steps(), {(0, 0): 5}, (0, 0), (0, 0)), 5)
    assert model.count(40, "any", 7, "lambert") == model.count(40, "any", 7, "dp")


def test_exact_counts_avoid_a_prime_that_divides_a_weight():
    model = QuadrantModel({"N": 1, "E": 1, "W": 1, "SW": (2**62 - 57) * (2**62 - 87)})
    assert model.count(8, "any", algorithm="lambert") == counted(model, 8, (1, 1))


def test_the_curve_is_tates_in_every_characteristic():
    """The lowest term of the discriminant is a monomial, up to its sign."""
    for steps in filter(surrounds_origin, SETS):
        steps = [*steps, (0, 0)]
        ring = PolynomialRing(ZZ, "w", len(steps))
        t = ring["t"].gen()
        y = t.parent()["y"].gen()
        rows = [y * 0, -y, y * 0]
        for (i, j), w in zip(steps, ring.gens(), strict=True):
            rows[i + 1] += t * w * y ** (j + 1)
        d0, d1, d2, d3, d4 = (
            c.add_bigoh(10)
            for c in map(ring[["t"]], (rows[1] ** 2 - 4 * rows[0] * rows[2]).padded_list(5))
        )
        I = 12 * d0 * d4 - 3 * d1 * d3 + d2**2
        J = 72 * d0 * d2 * d4 + 9 * d1 * d2 * d3 - 27 * (d0 * d3**2 + d1**2 * d4) - 2 * d2**3
        scaled = 4 * I**3 - J**2  # which is 6912 times the discriminant
        assert I[0] == 1 and scaled[scaled.valuation()].coefficients() in ([6912], [-6912])


def printed_sum(form, n):
    """F from the printed constants and the series of log Gamma, and those constants."""
    ring = LaurentSeriesRing(CC, "t")
    named = {
        name: sum(CC(c) * ring.gen() ** k for k, c in terms.items()).add_bigoh(max(terms) + 1)
        for name, terms in form.constants(n).items()
    }
    q, s, alpha = named["q"], named["s"], named["alpha"]

    def gamma(m, w):
        return sum(
            k ** (m - 1) * (w**k - (-1) ** m * (q * s / w) ** k) / ((1 - q**k) * (1 - s**k))
            for k in range(1, n + 6)
        )

    def F(z, order=0):
        """The derivative of this order in log z."""
        terms = []
        for name, h in named.items():
            if name[0] == "h":
                k, m = map(int, name[2:-1].split(","))
                p = named[f"p[{k}]"]
                both = gamma(m + order, z / p) + (-1) ** order * gamma(m + order, alpha / (p * z))
                terms.append(h * both)
        return sum(terms)

    return F, named


@pytest.mark.parametrize(
    "steps, start", [("N NE E S NW SW SE(2)", (0, 0)), ("N E(2) W S NE(-1)", (1, 1))]
)
def test_the_printed_constants_give_the_walks(steps, start):
    model = QuadrantModel(steps, start)
    F, named = printed_sum(model.generating_function().closed_form(), 9)
    # At r, which is above x = 0, dx/dlog z = -K_y/a, where a is the inverse of a diagonal.
    ring = named["q"].parent()
    t = ring.gen()
    w = {step: model.steps().get(step, 0) for step in [*COMPASS.values()]}
    P = model.step_polynomial()
    period = sum((P**k).numerator()[k, k] * t**k for k in range(12))
    K_y = t * (CC(w[-1, 0] ** 2 - 4 * w[-1, 1] * w[-1, -1]).sqrt() if w[-1, -1] else w[-1, 0])
    slope = F(named["r"], 1) / (-K_y * period.add_bigoh(12))
    # That is R'(0), for R = K(x, 0) Q(x, 0).
    first = ring(counted(model, 11, index=(1, 0)))
    expected = t * (w[-1, -1] * first + w[0, -1] * ring(counted(model, 11)))
    assert slope.prec() >= 6 and expected.valuation() < 4
    assert all(abs(slope[k] - expected[k]) < 1e-6 for k in range(-3, 6))


def test_the_printed_conic_is_the_curve():
    model = QuadrantModel("NW(2) N SE(-1) E(3) NE")
    ring = LaurentSeriesRing(QQ, "t")
    t = ring.gen()
    c = {
        name: sum(QQ(v) * t**k for k, v in terms.items()).add_bigoh(max(terms) + 1)
        for name, terms in model.generating_function().closed_form().constants(12).items()
    }
    for z in (1, 2, 3, -1, 5):
        x = 1 / (QQ(1) / z + c["A"] + c["B"] * z)
        y = 1 / (1 / (c["m"] * z) + c["C"] + c["s"] * c["B"] * z / c["m"])
        rest = t * sum(w * x**i * y**j for (i, j), w in model.steps().items()) - 1
        assert rest == 0 and rest.prec() >= 10


@pytest.mark.parametrize("steps", [STEPS, "NW N SE", "N E SW NE(2)"])
def test_what_users_get(steps):
    model = QuadrantModel(steps, (1, 0))
    Q = model.generating_function()
    f = Q.specialize("1/2", 0)
    assert Q.verify() and f.verify() and f[5] == counted(model, 5, ("1/2", 0))[5] and f[-1] == 0
    assert QQ[["t"]](f, prec=7) == f.series(7) and f.series(7).prec() == 7
    assert f.coefficients(9, 7) == [c % 7 for c in f.coefficients(9)]
    for result in (Q, f, f.closed_form(), Q.coefficient(1, 2), Q.proof(), f.proof()):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and str(copy) == str(result)
        assert latex(result).count("{") == latex(result).count("}")
    assert Q.coefficient(0, 0) == Q.specialize(0, 0) != f
    assert all(f"- {name} = " in str(Q) for name in Q.closed_form().constants())


def test_equality_is_not_guessed():
    Q = QuadrantModel("N E S W NE(2) SW(3) SE NW").generating_function()
    with pytest.raises(QuadrantError, match="equality is decided only"):
        assert Q.coefficient(1, 0) == Q.coefficient(0, 1)


def test_a_series_has_the_asymptotics_and_the_equation_of_its_model():
    model = QuadrantModel("N E W SW")
    assert model.generating_function().coefficient(1, 0).asymptotics() == model.asymptotics((1, 0))
    f = QuadrantModel("NW N SE").generating_function().coefficient(1, 1)
    assert f.linear_ode().status == "guessed"


def test_a_stored_closed_form_opens():
    Q, f, form = pickle.loads((Path(__file__).parent / "stored" / "lambert_2.pickle").read_bytes())
    assert Q == QuadrantModel(STEPS, (1, 0)).generating_function()
    assert f == Q.specialize("1/2", 0) and form == Q.coefficient(1, 2).closed_form()


def test_refusals():
    with pytest.raises(QuadrantError, match="give values to a"):
        QuadrantModel("N(a) NE E S NW").generating_function()
    assert QuadrantModel("NE(a) W S").generating_function().nature == "algebraic"
    Q = QuadrantModel(STEPS).generating_function()
    for call, message in (
        (lambda: Q.specialize(x=0), "rational values for both"),
        (lambda: Q.coefficient(-1, 0), "the end"),
        (lambda: QuadrantModel(STEPS).solve(), "generating_function"),
        (lambda: models.simple().solve(), "generating_function"),
        (lambda: QuadrantModel("N S E").count(9, algorithm="lambert"), "half-plane"),
        (lambda: QuadrantModel(STEPS).count(9, (40, 40), algorithm="lambert"), "add up to 62"),
    ):
        with pytest.raises(QuadrantError, match=message):
            call()
    assert Q.coefficient(40, 40)[40] == 1


# Each hypothesis and check, with an input that only it rejects.

BASE = Coefficients(QQ)


def test_a_wrong_sum_fails_verification(monkeypatch):
    tail = summation._tail
    monkeypatch.setattr(summation, "_tail", lambda *arguments: tail(*arguments) * 2)
    assert "counted walks" in QuadrantModel(STEPS).generating_function().checks().failed.name


def test_steps_in_a_half_plane_fail_verification():
    walks = walks_of(QuadrantModel("N S E"))
    assert not next(checks.checks(walks, [Target((0, 0), (0, 0))], 5))


def test_a_wrong_polygon_is_rejected(monkeypatch):
    model = QuadrantModel(STEPS)
    curve = KernelCurve(GF(7), model.steps())
    other = KernelCurve(GF(7), QuadrantModel("N E S W").steps()).polygon
    curve.polygon = other
    with pytest.raises(ArithmeticError, match="the nome"):
        TateCoordinate(curve, FiniteCoefficients(GF(7)), 20)
    monkeypatch.setattr("sage_quadrant.tate.points.valuation_polygon", lambda steps: other)
    assert "pole of j" in model.generating_function().checks().failed.name


def test_a_misplaced_point_is_rejected():
    tate = TateCurve(BASE.series([1], 30, 7))
    z = BASE.series([2, 1], 25, 2)
    X, Y = (jet[0] for jet in tate.coordinates(z, 1))
    assert not tate.parameter(X, Y, 2) - z
    with pytest.raises(ArithmeticError, match="polygon"):
        tate.parameter(X, Y, 3)


def test_good_reduction_and_a_node_elsewhere_are_rejected():
    one, zero, t = (BASE.series(terms, 9) for terms in ([1], [], [0, 1]))
    with pytest.raises(ArithmeticError, match="no pole"):
        TateCurve.with_invariants(invariants(one, zero, zero, zero, one))
    with pytest.raises(ArithmeticError, match="node"):
        weierstrass._shear_to(weierstrass.Equation(one, one, zero, zero, t), TateCurve(t))
    with pytest.raises(ArithmeticError, match="same size"):
        small_root(one, one, one)


def test_a_divergent_sum_is_rejected():
    one, t = BASE.series([1], 20), BASE.series([0, 1], 20)

    def fractions(first):
        return ((one, 1 - t**n) for n in range(first, 99))

    summand = summation.Summand([t], fractions, one, [([one, -one, one * 0], 1)], 1, 0)
    with pytest.raises(ArithmeticError, match="converge"):
        summation.lambert_sum(summand, 20, 1, in_turn)


def test_too_little_slack_is_made_up(monkeypatch):
    monkeypatch.setattr(expansion, "_SLACK", -6)
    model = QuadrantModel(STEPS)
    assert model.count(40, "any", 101, "lambert") == model.count(40, "any", 101, "dp")
