"""The fit prints no false digit, and misses no period."""

import pickle
from decimal import Decimal

import pytest
from reference import shared_data
from sage.all import QQ, RR, ZZ, RealField, latex

from sage_quadrant import QuadrantError, QuadrantModel
from sage_quadrant.asymptotics.estimate import TERMS, estimate
from sage_quadrant.asymptotics.rounded import rounded

REALS = RealField(400)


def is_right(printed, true):
    """Return whether a number is within one unit of its last printed place."""
    digits = Decimal(str(printed))
    return abs(digits - Decimal(str(true))) <= Decimal(10) ** digits.as_tuple().exponent


def assert_right(result, growth, exponent, constants):
    assert result.status == result.constant_status == "guessed"
    assert is_right(result.growth, growth)
    assert is_right(result.exponent, exponent)
    assert result.period == len(constants)
    for printed, true in zip(result.constants, constants, strict=True):
        if printed is None:
            assert float(true) > 0
        elif printed == 0:
            assert abs(float(true)) < 1e-20
        else:
            assert is_right(printed, true)


def sequence(term):
    return [QQ(1)] + [REALS(term(REALS(n), n)).exact_rational() for n in range(1, TERMS + 1)]


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ("N SE SW NW", "no decimal of the exponent"),
        ("N(21) E(21) S(20) W(20)", "small drift"),
        ("W NW(5) N(2) SE(3)", "small drift"),
        ("N(10000001) E(10000001) S(10000000) W(10000000)", "small drift"),
        ("N E S W NE(1/100000)", "times another"),
    ],
)
def test_counts_that_settle_late_are_refused(steps, reason):
    with pytest.raises(QuadrantError, match=reason):
        QuadrantModel(steps).asymptotics("any", "estimate")


def test_a_boundary_out_of_sight_is_refused():
    with pytest.raises(QuadrantError, match="distance 700"):
        QuadrantModel("N E S W", (700, 700)).asymptotics("any", "estimate")


def test_the_exponent_0_gets_no_false_digit():
    result = QuadrantModel("NW N SE E").asymptotics("any", "estimate")
    assert_right(result, 4, 0, ["0.151945810804"])


def test_a_sample_of_known_formulas():
    finite_groups = ("N E S W", "N SE W", "E SW NW", "NE S W", "N SE SW")
    cases = shared_data("asymptotics.json")["cases"]
    answered = 0
    for case in cases:
        if case["steps"] not in finite_groups:
            continue
        end = case["end"] if isinstance(case["end"], str) else tuple(case["end"])
        try:
            result = QuadrantModel(case["steps"], tuple(case["start"])).asymptotics(end, "estimate")
        except QuadrantError:
            continue
        assert_right(result, case["growth"], case["exponent"], case["constants"])
        answered += 1
    assert answered >= 3


def test_signed_weights():
    # The sign of a walk to the origin is that of half its length.
    result = QuadrantModel("N(-1) E(-1) S W").asymptotics((0, 0), "estimate")
    assert_right(result, 4, -3, ["10.1859163578813", 0, "-10.1859163578813", 0])


@pytest.mark.parametrize(
    ("term", "exponent", "constants"),
    [
        (lambda x, n: (1 + 3 / x + x.log() / x) * 5 / x**2, -2, [5]),
        (lambda x, n: (1 + 1 / x.sqrt()) / x, -1, [1]),
        (lambda x, n: (1 + 2 / x) * (100000 + (-1) ** n), 0, [100001, 99999]),
        (lambda x, n: 1 + (-1) ** n / (4 * x.sqrt()), 0, [1]),
        (lambda x, n: 1 + (-1) ** n * (1 + 30 / x) / x, 0, [1]),
        (lambda x, n: 7 / x ** (1 + n % 2), -1, [7, 0]),
        (lambda x, n: (1 + 1 / x) * (n % 8 - 3), 0, [-3, -2, -1, 0, 1, 2, 3, 4]),
    ],
)
def test_corrections_and_periods(term, exponent, constants):
    result = estimate(sequence(lambda x, n: 3**n * term(x, n)))
    assert_right(result, 3, exponent, constants)


@pytest.mark.parametrize(
    "term",
    [
        lambda x, n: x.cos(),
        lambda x, n: 2 + x.cos() / 1000,
        lambda x, n: 1000 + n % 5,
        lambda x, n: 1 + (-1) ** n * (1 / x + 1 / 3000),
        lambda x, n: 1 + (-REALS(0.999)) ** n / 10,
        lambda x, n: 1 / x + 1 / 1000,
        lambda x, n: ZZ(n).factorial(),
        lambda x, n: int(n < 10),
    ],
)
def test_other_forms_are_refused(term):
    with pytest.raises(QuadrantError, match="no estimate is made"):
        estimate(sequence(term))


def test_a_rounded_number_keeps_its_digits():
    number = rounded(RR(14060.6), RR(30))
    for copy in (number, pickle.loads(pickle.dumps(number))):
        assert str(copy) == repr(copy) == f"{copy}" == "1.41e+4"
        assert latex(copy) == r"1.41 \cdot 10^{4}"
        assert copy == 14100 and hash(copy) == hash(RR(14100))
