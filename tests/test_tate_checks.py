"""Each hypothesis, exact check and bound of the closed form in t, on an input that needs it."""

from functools import cache

import pytest
from sage.all import QQ, QuadraticField

from sage_quadrant import QuadrantError, QuadrantModel, models
from sage_quadrant.algebra.fractions import Rat
from sage_quadrant.algebra.laurent import Coefficients
from sage_quadrant.invariants.method import InvariantMethod
from sage_quadrant.output.status import EXPECTED, GUESSED, PROVED
from sage_quadrant.series.d_algebraic import DifferentialSystem
from sage_quadrant.tate import uniformization
from sage_quadrant.tate.curve import WeierstrassPoint
from sage_quadrant.tate.equations import _Builder, differential_system
from sage_quadrant.tate.form import MAX_INDEX, EllipticForm
from sage_quadrant.tate.jacobi import Flow, tate_sums
from sage_quadrant.tate.periods import PeriodSeries
from sage_quadrant.tate.uniformization import Uniformization, uniformize

PRIME = 2**31 - 1
EXACT = Coefficients(QQ)
MODULAR = Coefficients(QQ, PRIME)
U, t = QQ["U", "t"].fraction_field().gens()


@cache
def decoupled(k):
    method = InvariantMethod(models.d_algebraic(k)._walks)
    return method.walks, method.elliptic_pair()


def fresh(k):
    """Return a uniformization that a test may damage."""
    return Uniformization(*decoupled(k))


def system(right, first, output=U):
    return DifferentialSystem({"U": right}, {"U": EXACT.series(first, len(first))}, output)


# Statuses


@pytest.mark.parametrize("status", [PROVED, EXPECTED, GUESSED])
def test_results_have_the_status_of_the_pair(status):
    u = Uniformization(*decoupled(4), status)
    for result in (EllipticForm(u), differential_system(u)):
        assert result.status == status
        assert f"({status})" in str(result)


# Hypotheses of the closed form


def test_weights_must_be_numbers():
    with pytest.raises(QuadrantError, match="needs numbers"):
        uniformize(InvariantMethod(models.weighted(1)._walks))


def test_a_denominator_must_be_a_unit():
    walks, (F, G) = decoupled(4)
    pole = (Rat.variable(walks.ring, "x") - Rat.variable(walks.ring, "t")) ** -1
    with pytest.raises(QuadrantError, match="not a unit"):
        Uniformization(walks, (F + pole, G))


@pytest.mark.parametrize("end", [(1, 1), "any", "x-axis", (MAX_INDEX + 1, 0)], ids=str)
def test_the_end_must_be_near_and_on_an_axis(end):
    with pytest.raises(QuadrantError, match="point of an axis"):
        EllipticForm(fresh(3)).formula(end)


# Exact checks


def test_first_terms_do_not_prove_a_power_of_s():
    u = fresh(3)
    u.z[0] = u.s  # as if the two agreed as far as they are known
    assert u.power_of_s((1, 0)) is None


def test_a_true_power_of_s_is_found():
    assert fresh(8).power_of_s((2, 0)) == 1


def test_first_terms_do_not_prove_a_relation_between_rates():
    """To one term, a rate is a valuation, and the translation looks like a torsion point."""
    u = fresh(3)
    builder = _Builder(u)
    builder.periods = PeriodSeries(u.curve, u.exact, 1)
    assert list(builder._candidate_relations(u.curve.translation))
    assert builder._known_rate(u.curve.translation) is None


def test_a_true_relation_between_rates_is_found():
    u = models.kreweras()._uniformization
    builder = _Builder(u)
    assert builder._known_rate(u.curve.translation) == builder.nome_rate * 2 / 3


def test_a_point_must_lie_where_the_polygon_says():
    u = fresh(3)
    point = u.points[0]
    with pytest.raises(ArithmeticError, match="polygon"):
        u.periods.parameter(WeierstrassPoint(point.X, point.Y, point.valuation - 1))


@pytest.mark.parametrize(("end", "wrong_term"), [((0, 0), 11), ((0, 8), 19)])
def test_the_last_counted_term_is_compared(end, wrong_term):
    """For the far end, Tate's sums alone do not reach that term."""
    u = fresh(4)
    wrong = u.sections.coefficient("y", end[1]) + u.sections.ring("t") ** wrong_term
    u.sections.coefficient = lambda name, k: wrong
    with pytest.raises(QuadrantError, match="contradict"):
        u.formula(end)


# Primes and precisions of the expansion


def test_the_curve_must_not_degenerate():
    u = QuadrantModel("1009*y + x*y + 1/y + 1/x")._uniformization
    with pytest.raises(ArithmeticError, match="degenerates"):
        u.expand(u.sections.ring("g2"), 60, 1009)


def test_the_denominator_must_not_degenerate():
    u = fresh(4)
    with pytest.raises(ArithmeticError, match="degenerates"):
        u.expand(1 / (u.sections.ring("t") + 1009), 60, 1009)


@pytest.mark.parametrize("prec", [211, 190])
def test_the_prime_must_exceed_the_exponents(prec):
    """For the second precision, only the extra terms of the working precision reach the prime."""
    u = fresh(4)
    with pytest.raises(ArithmeticError, match="too small"):
        u.expand(u.formula((0, 0)), prec, 211)


def test_a_deep_denominator_gets_more_terms():
    u = fresh(4)
    g2 = u.sections.ring("g2")
    deep = u.expand(g2 / u.sections.ring("t") ** 40, 30, PRIME)
    assert deep.shift(40).rational_terms(70) == u.expand(g2, 70, PRIME).rational_terms(70)


def test_too_few_first_terms_are_doubled(monkeypatch):
    monkeypatch.setattr(uniformization, "FIRST_TERMS", 12)
    u = fresh(3)
    assert u._flow.known > 2 * u._flow.loss
    assert u.expand(u.formula((0, 0)), 60).rational_terms(60) == models.d_algebraic(3).count(59)


def parameters(nome_valuation, point_valuation, first, prec, base=MODULAR):
    s = base.series([1, 2, 3], prec + nome_valuation, nome_valuation)
    z = base.series([first, 5, 7], prec + point_valuation, point_valuation)
    return s, z


def assert_agree(found, expected, prec):
    for group, expected_group in zip(
        (found[0], *found[1]), (expected[0], *expected[1]), strict=True
    ):
        for f, g in zip(group, expected_group, strict=True):
            assert min(f.prec, g.prec) >= prec
            assert not (f - g).at_precision(prec)


@pytest.mark.parametrize("point_valuation", [1, 7, -7])
def test_the_sums_leave_out_no_term_that_they_claim(point_valuation):
    s, z = parameters(3, point_valuation, 2, 20)
    longer_s, longer_z = parameters(3, point_valuation, 2, 40)
    found = tate_sums(s, [z])
    assert_agree(found, tate_sums(longer_s, [longer_z]), 20)
    assert {f.prec for f in (*found[0], *found[1][0])} == {20}


@pytest.mark.parametrize(
    ("nome_valuation", "point_valuation", "first"),
    [(5, 2, 2), (6, 3, 1), (3, 0, 1)],
    ids=["general", "near a half-period", "with a pole"],
)
def test_a_newton_step_loses_no_more_than_it_says(nome_valuation, point_valuation, first):
    """Take one step of the greatest size that the loss allows, and compare with Tate's sums."""
    s, z = parameters(nome_valuation, point_valuation, first, 60, EXACT)
    flow = Flow(*tate_sums(s, [z]))
    prec = 2 * flow.known - flow.loss
    s, z = parameters(nome_valuation, point_valuation, first, 130)
    found = flow(MODULAR, [s.theta() / s, z.theta() / z], prec)
    assert_agree(found, tate_sums(s, [z]), prec)


# The system


def test_an_irregular_singularity_is_refused():
    with pytest.raises(QuadrantError, match="regular singular"):
        system(U / t - 1, [0, 1, 1, 2])


def test_initial_terms_reach_the_greatest_integer_exponent():
    """Each c t^3 solves the equation."""
    found = system(3 * U, [0, 0, 0, 5, 0, 0])
    assert str(found.initial_terms()["U"]) == "5*t^3 + O(t^4)"
    with pytest.raises(QuadrantError, match="more initial terms"):
        system(3 * U, [0, 0, 0])


def test_initial_terms_pass_the_pole():
    """Both 0 and 2 t^2 solve the equation, and no exponent at 0 tells them apart."""
    found = system(U**2 / t**2, [0] * 6)
    assert found.initial_terms()["U"].prec() == 3
    with pytest.raises(QuadrantError, match="more initial terms"):
        system(U**2 / t**2, [0, 0])


def test_a_block_stops_where_the_equations_stop_being_linear():
    """U = t^2/(1 - t), where a product of two errors is divided by t^2."""
    found = system(-(U**2) / t**2 + 3 * U + 2 * U**2 / t, [0, 0, 1, 1, 1])
    assert found.series(50).padded_list() == [0, 0] + [1] * 48


def test_a_deep_output_gets_more_terms():
    found = system(t * U**2, [1], output=(U - sum(t**k for k in range(20))) / t**20)
    assert found.series(10).padded_list() == [1] * 10


@pytest.mark.parametrize(
    ("modulus", "cause"), [(7, "singular modulo 7"), (1001, "a prime"), (2**89 - 1, "a prime")]
)
def test_the_system_refuses_a_bad_modulus(modulus, cause):
    with pytest.raises(QuadrantError, match=cause):
        system(t * U, [1]).series(10, modulus)


# Series


def test_unknown_terms_are_not_given():
    f = EXACT.series([1, 2], 2)
    with pytest.raises(IndexError):
        f[2]
    with pytest.raises(IndexError):
        f.rational_terms(3)
    with pytest.raises(ZeroDivisionError, match="as far as it is known"):
        ~(f - f)


def test_only_a_rational_power_series_has_rational_terms():
    field = QuadraticField(2)
    for f in (EXACT.series([1], 5, -1), Coefficients(field).series([1, field.gen()], 5)):
        with pytest.raises(ArithmeticError, match="rational coefficients"):
            f.rational_terms(3)


def test_an_integral_has_no_logarithm():
    f = EXACT.series([3, 5, 0, 7, 11], 3, -2)
    assert list(f.integral().theta()) == list(f)
    with pytest.raises(ArithmeticError, match="logarithm"):
        (f + 1).integral()


def test_a_prime_must_not_divide_what_is_inverted():
    z = QQ["t"].gen()
    with pytest.raises(ZeroDivisionError, match="divides a denominator"):
        Coefficients(QQ, 7).series([QQ((1, 7))], 5)
    with pytest.raises(ZeroDivisionError, match="first coefficient of a denominator"):
        Coefficients(QQ, 7).function(1 / (z + 7), 5)
    field = QuadraticField(2)
    with pytest.raises(ZeroDivisionError, match="not invertible"):
        ~Coefficients(field, 7).series([3 + field.gen()], 5)  # its norm is 7
