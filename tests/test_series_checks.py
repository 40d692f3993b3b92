"""Each hypothesis, exact check and error bound behind roots, parametrizations and asymptotics."""

import pickle
from math import comb

import pytest
from flint import arb, fmpq
from sage.all import AA, GF, QQ, QQbar, gamma, latex, pi, sqrt

from sage_quadrant import QuadrantError, QuadrantModel, puiseux_roots
from sage_quadrant.algebra.balls import to_ball, working
from sage_quadrant.algebra.bridge import from_sage
from sage_quadrant.algebra.guessing import primes
from sage_quadrant.algebra.polynomials import flat_ring
from sage_quadrant.asymptotics import excursions
from sage_quadrant.series import continuation, parametrization, singularities
from sage_quadrant.series.branches import branches
from sage_quadrant.series.integral_basis import reduced_integral_basis
from sage_quadrant.series.parametrization import Parametrization, parametrize
from sage_quadrant.series.root_series import RootSeries
from sage_quadrant.walks import tilting
from sage_quadrant.walks.roots import _converges, kernel_roots, substitution

RING = flat_ring(["a", "b"], ["T", "t"])
t = QQ["t"].gen()
T = QQ["t"]["T"].gen()
Z = QQ["Z"].fraction_field().gen()

CATALAN = t * T**2 - T + 1


def flat(p):
    return from_sage(T.parent()(p), RING)


def expansion(start):
    return lambda n: flat(t.parent()(start).truncate(n))


def catalan_numbers(n):
    return [comb(2 * k, k) // (k + 1) for k in range(n)]


def catalan_series(n):
    return flat(t.parent()(catalan_numbers(n)))


# Newton's polygon


def test_roots_that_share_their_first_terms():
    roots = [1 + t + t**2, 1 + t - t**2, 1 + 2 * t, 2 + t]
    f = (T - roots[0]) * (T - roots[1]) * (T - roots[2]) * (T - roots[3])
    found = [str(root) for root in puiseux_roots(f, 3)]
    assert sorted(found) == sorted(f"{QQ[['t']](root, 3)}" for root in roots)


def test_puiseux_roots_refuse_what_they_cannot_do():
    with pytest.raises(QuadrantError, match="characteristic 0"):
        puiseux_roots(GF(2)["t"]["y"]([1, 0, 1]), 2)
    with pytest.raises(QuadrantError, match="rational number"):
        puiseux_roots(CATALAN, pi)


def test_branches_over_a_tower_of_fields():
    # Above t = sqrt(3), the roots are +-sqrt(2 +- (3 - t^2)^(3/2)).
    curve = (T**2 - 2) ** 2 - (3 - t**2) ** 3
    [branch] = branches(curve, t**2 - 3)
    assert branch.point.parent().degree() == 4 and branch.point**2 == 3
    assert branch.head**2 == 2
    assert (branch.e, branch.singular_power(), branch.edge.degree()) == (2, 3, 2)


@pytest.mark.parametrize(
    ("curve", "exponents"),
    [
        ((1 - t) * T - 1, ["-1"]),
        (T**2 - (1 - t) ** 3, ["3/2"]),
        ((T - 1) * ((T - 1) ** 2 - (1 - t)), [None, "1/2"]),
        (T * ((1 - t) * T - 1), [None, "-1"]),
        (T**2 - t * (1 - t) ** 2, [None]),
    ],
    ids=["pole", "cusp", "finite root", "zero root", "node"],
)
def test_first_singular_exponents(curve, exponents):
    found = []
    for branch in branches(curve, t - 1):
        k = branch.singular_power()
        found.append(None if k is None else str(QQ((k - branch.pole, branch.e))))
    assert found == exponents


# Parametrizations


def is_parametrization(curve, start, prec, t_of_Z, T_of_Z):
    terms = [flat(c) for c in t.parent()(start).list()]
    return parametrization._is_parametrization(flat(curve), terms, prec, t_of_Z, T_of_Z)


def test_a_wrong_candidate_is_passed_over(monkeypatch):
    wrong = (Z - Z**2, 1 / (1 - Z) + Z**9)
    right = (Z - Z**2, 1 / (1 - Z))
    monkeypatch.setattr(parametrization, "candidates", lambda *_: [wrong])
    assert parametrize(flat(CATALAN), catalan_series) is None
    monkeypatch.setattr(parametrization, "candidates", lambda *_: [wrong, right])
    found = parametrize(flat(CATALAN), catalan_series)
    assert found.t_of_Z * found.T_of_Z**2 - found.T_of_Z + 1 == 0


def test_a_parametrization_lies_on_the_curve():
    assert is_parametrization(CATALAN, 1 + t, 2, Z - Z**2, 1 / (1 - Z))
    assert not is_parametrization(CATALAN, 1 + t, 2, Z - Z**2, 1 / (1 - Z) + Z**9)


def test_t_has_a_simple_zero():
    assert not is_parametrization(CATALAN, 1 + t, 2, Z**2 - Z**4, 1 / (1 - Z**2))


def test_the_series_has_no_pole():
    curve = (T - 1) * (t**5 * T - 1)
    assert not is_parametrization(curve, 1, 2, Z, 1 / Z**5)


@pytest.mark.parametrize("k", [1, 3, 25])
def test_branches_are_compared_until_they_part(k):
    curve = (T - 1 / QQ(2)) ** 2 - t ** (2 * k) * (1 + t)
    s = 2 * Z + Z**2
    start = 1 / QQ(2) + t**k
    assert is_parametrization(curve, start, k + 1, s, 1 / QQ(2) + s**k * (1 + Z))
    assert not is_parametrization(curve, start, k + 1, s, 1 / QQ(2) - s**k * (1 + Z))
    # With a term less, the two branches look alike, so neither is proved.
    assert not is_parametrization(curve, start, k, s, 1 / QQ(2) + s**k * (1 + Z))


def test_the_series_must_be_one_in_the_power_of_t(monkeypatch):
    # The candidate is the root t^4 + ..., which is close to the even part of the root t + ...
    curve = T**3 - t**2 * T + t**6
    folium = (Z / (1 + Z**3), Z**2 / (1 + Z**3))
    monkeypatch.setattr(parametrization, "candidates", lambda *_: [folium])
    assert parametrize(flat(curve), expansion(t**4)).period == 2
    assert parametrize(flat(curve), expansion(t - t**4 / 2)) is None


def test_at_most_one_symbol():
    _, _, a, b = RING.gens()
    with pytest.raises(QuadrantError, match="at most one symbol"):
        parametrize(flat(T) - a - b * flat(t), lambda n: a + b * flat(t))


def test_a_parametrization_is_as_sure_as_its_curve():
    proved = parametrize(flat(CATALAN), catalan_series)
    guessed = parametrize(flat(CATALAN), catalan_series, "guessed")
    assert (proved.status, guessed.status) == ("proved", "guessed")
    assert str(guessed) == f"{proved} (guessed)"
    assert "guessed" in latex(guessed) and "proved" not in latex(proved)
    assert pickle.loads(pickle.dumps(guessed)).status == "guessed"
    assert not hasattr(Parametrization, "status")


def test_the_integral_basis_takes_several_rounds():
    # T/t^3 is integral, and each round gains one power of t.
    _, denominator = reduced_integral_basis(T**2 - t**6 * (1 + t))
    assert denominator == t**3


# Singularities


def dominant(curve, leading, coefficient, *status):
    def terms(n):
        return [fmpq(coefficient(k)) for k in range(n)]

    return singularities.dominant(flat(curve), leading, terms, *status)


def test_asymptotics_are_as_sure_as_the_curve():
    arguments = (flat(CATALAN), t * (1 - 4 * t), catalan_numbers)
    result = singularities.dominant(*arguments)
    assert (result.growth, result.exponent, result.status) == (4, QQ((-3, 2)), "proved")
    assert result.constant == 1 / sqrt(pi)
    assert singularities.dominant(*arguments, "guessed").status == "guessed"


def test_the_bound_holds_on_every_branch():
    # Without Fujiwara's factor 2, the bound at t = 1 would be 1, less than the golden ratio.
    assert continuation._bound_on_disc(T**2 - t * T - 1, arb(1)) > 1.62
    # Here Y = 100 T = 10 sqrt(t).
    assert continuation._bound_on_disc(100 * T**2 - t, arb(4)) > 20


def test_the_bound_is_taken_on_a_disc_that_holds_both_sums(monkeypatch):
    radii = []
    bound_on_disc = continuation._bound_on_disc

    def recorded(curve, radius):
        radii.append(radius)
        return bound_on_disc(curve, radius)

    monkeypatch.setattr(continuation, "_bound_on_disc", recorded)
    singularities.dominant(flat(CATALAN), 1 - 4 * t, catalan_numbers)
    assert radii[0] >= 0.5  # the local disc around 1/4 reaches 0 and 1/2


def test_the_tail_of_the_series_is_bounded():
    # At t = 3/16, Y = t T = (1 - sqrt(1 - 4t))/2 is 1/4.
    with working(200):
        bound = continuation._bound_on_disc(CATALAN, arb(0.5))
        point = QQbar(1) / 4
        value = continuation._value_of_series(
            CATALAN, catalan_numbers, point, fmpq(1, 4), 30, bound
        )
        assert value.contains(fmpq(1, 4)) and value.rad() < 0.01
        assert value.real.rad() > bound * sum(0.75**k for k in range(30, 60))


def test_the_tail_of_a_branch_is_bounded():
    curve = T**2 - (1 - t) * (1 + t)  # at t = 3/4, the roots are +-sqrt(7)/4
    [branch] = continuation._branches_above(curve, branches(curve, t - 1), QQbar(1))
    with working(200):
        bound = continuation._bound_on_disc(curve, arb(2))
        values = list(continuation._values_of_branch(curve, branch, fmpq(1, 4), 12, bound))
        assert len(values) == 2
        for first, value in values:
            sign = 1 if first.real > 0 else -1
            assert value.contains(sign * arb(7).sqrt() / 4) and value.rad() < 0.01
            assert value.real.rad() > bound * sum(0.5**k for k in range(12, 24))


def test_the_sums_meet_within_a_quarter_of_the_gap():
    point = QQbar(2)
    assert continuation._meeting_distance(point, [QQbar(100)]) == fmpq(1, 4)
    assert continuation._meeting_distance(point, [QQbar(100), QQbar(11) / 5]) == fmpq(1, 64)
    with pytest.raises(QuadrantError, match="too close"):
        continuation._meeting_distance(point, [QQbar(2).sqrt() ** 2])


def test_singularities_too_close_are_refused():
    curve = (1 - t) * (1000 - 999 * t) * T - 1

    def terms(n):
        pytest.fail(f"{n} terms were asked for")

    with pytest.raises(QuadrantError, match="too close"):
        singularities.dominant(flat(curve), curve[1], terms)


@pytest.mark.parametrize("copies", [0, 2])
def test_every_branch_is_counted_once(monkeypatch, copies):
    monkeypatch.setattr(singularities, "branches", lambda *at: branches(*at) * copies)
    monkeypatch.setattr(continuation, "_MAX_TERMS", 1000)
    with pytest.raises(QuadrantError, match="could not be told apart"):
        singularities.dominant(flat(CATALAN), 1 - 4 * t, catalan_numbers)


def test_a_series_on_no_branch_is_refused():
    with pytest.raises(QuadrantError, match="on no branch"):
        singularities.dominant(flat(CATALAN), 1 - 4 * t, lambda n: [1] * n)


@pytest.mark.parametrize("sign", [1, -1])
def test_close_branches_are_told_apart(sign):
    # Where the sums meet, the roots +-(1 - t)^(81/2) differ by less than the first error bounds.
    def terms(n):
        coefficients = [fmpq(sign)]
        for k in range(n - 1):
            coefficients.append(coefficients[-1] * (k - fmpq(81, 2)) / (k + 1))
        return coefficients

    result = singularities.dominant(flat(T**2 - (1 - t) ** 81), 1 - t, terms)
    assert result.constant == sign / gamma(QQ((-81, 2)))


def test_a_first_term_must_be_isolated():
    [branch] = continuation._branches_above(CATALAN, branches(CATALAN, 4 * t - 1), QQbar(1) / 4)
    assert branch.first_singular_term(to_ball(-2)).coefficient == -2
    with pytest.raises(QuadrantError, match="could not be told apart"):
        branch.first_singular_term(to_ball(0) + arb(0, 3))


def test_a_point_is_regular_only_with_distinct_finite_roots():
    assert singularities._is_seen_regular(CATALAN, t - 1)
    assert not singularities._is_seen_regular(CATALAN, 4 * t - 1)
    assert not singularities._is_seen_regular((1 - t) * T**2 + T + 1, t - 1)


def test_a_point_stays_singular_modulo_any_prime():
    # Modulo this prime, one root of the factor goes to infinity.
    factor = next(primes()) * t**2 + t - 1
    assert not singularities._is_seen_regular(T**2 - factor, factor)


def test_a_curve_with_fractions_keeps_its_singularities():
    half = t * T**2 / 2 - T + 1

    def terms(n):
        return [fmpq(c, 2**k) for k, c in enumerate(catalan_numbers(n))]

    assert singularities.dominant(flat(half), 1 - 2 * t, terms).growth == 2


def test_moduli_are_compared_exactly():
    # The pole near -1 is outside the unit circle by 10^-9, so it gives no oscillation.
    near = 10**9 + 1 + 10**9 * t
    curve = (1 - t) * near * T - (near + (10**9 + 1) * (1 - t))
    result = dominant(curve, curve[1], lambda k: 1 + fmpq(-(10**9), 10**9 + 1) ** k)
    assert (result.growth, result.constants) == (1, (1,))


def test_only_the_strongest_singularities_count():
    curve = (1 - t) ** 2 * (1 + t) * T - ((1 + t) + (1 - t) ** 2)
    result = dominant(curve, 1 - t**2, lambda k: k + 1 + (-1) ** k)
    assert (result.exponent, result.constants) == (1, (1,))


def test_oscillation_without_a_period_is_refused():
    denominator = 1 - 6 * t + 25 * t**2  # the poles are 1/(3 +- 4i)
    counts = [1, 6]
    while len(counts) < 2000:
        counts.append(6 * counts[-1] - 25 * counts[-2])
    with pytest.raises(QuadrantError, match="no period"):
        dominant(denominator * T - 1, denominator, counts.__getitem__)


# Newton's iteration


def test_the_moduli_that_the_iteration_allows():
    root = RootSeries(flat(T**2 - 1 - t), expansion(1 + t / 2))
    assert root.allows(9) and root.allows(2**64 - 1)
    assert [int(c) for c in root.terms(3, 9)] == [1, 5, 1]  # 1, 1/2, -1/8
    assert not root.allows(6)
    assert not root.allows(2**64 + 1)


def test_the_first_terms_count_among_the_denominators():
    root = RootSeries(flat(3 * T - 1 - 3 * t), expansion(1 / QQ(3) + t))
    assert root.allows(2) and not root.allows(3)


def test_the_iteration_starts_past_the_conjugate():
    curve = (T - 1) ** 2 - t**6 * (1 + t)
    root = RootSeries(flat(curve), expansion(1 - t**3 - t**4 / 2))
    assert root.terms(6) == [1, 0, 0, -1, fmpq(-1, 2), fmpq(1, 8)]
    with pytest.raises(QuadrantError, match="too close to a conjugate"):
        RootSeries(flat(T**2 - t**400 * (1 + t)), expansion(t**200))


# The theorem on excursions


@pytest.mark.parametrize(
    ("steps", "start", "cause"),
    [
        ("x + 1/x + y + 1/y - x*y", (0, 0), "not positive numbers"),
        ("x + 1/x + y + a/y", (0, 0), "not positive numbers"),
        ("N E S W", {(0, 0): 1, (1, 1): -1}, "not positive numbers"),
        ("NW N SE", (0, 0), "half-plane"),
        ("N E S", (0, 0), "half-plane"),
        ("N E S W", (0, 0), None),
    ],
    ids=str,
)
def test_the_hypotheses_of_the_theorem(steps, start, cause):
    walks = QuadrantModel(steps, start)._walks
    if cause is None:
        assert excursions.between_points(walks, (0, 0)).status == "theorem"
    else:
        with pytest.raises(QuadrantError, match=cause):
            excursions.between_points(walks, (0, 0))


def test_the_end_must_be_on_the_lattice():
    diagonal = QuadrantModel("NE NW SE SW")._walks
    assert excursions.between_points(diagonal, (1, 1)).constants == (0, None)
    with pytest.raises(QuadrantError, match="no walk"):
        excursions.between_points(diagonal, (1, 0))


@pytest.mark.parametrize("steps", ["N NE E SE S SW", "N E SW W", "E S W NW"])
def test_the_critical_point_is_critical(steps):
    weights = {step: QQ(k + 1) for k, step in enumerate(QuadrantModel(steps).steps())}
    x, y = tilting.critical_point(weights)
    assert x > 0 and y > 0
    assert abs(tilting.moment(weights, x, y, 1, 0).n()) < 1e-12
    assert abs(tilting.moment(weights, x, y, 0, 1).n()) < 1e-12


def test_a_rational_exponent_is_checked_exactly():
    assert excursions._exponent(AA(-1) / 2) == -4
    assert excursions._exponent(AA(-1) / 2 + QQ(10) ** -30) not in QQ


# Substitutions


def test_convergence_along_each_step():
    walks = QuadrantModel("N E S W")._walks
    assert _converges(walks, 1, QQ((-1, 2)))
    assert not _converges(walks, 1, -1)  # the walks N^n all have valuation 0


def test_convergence_between_two_steps():
    # Only NE points into the quadrant, but NE and SE together go along the x-axis.
    walks = QuadrantModel("NE SE W")._walks
    assert not _converges(walks, -1, 1)
    assert _converges(walks, QQ((-1, 2)), 2)  # though SE, which leaves the quadrant, loses


@pytest.mark.parametrize(
    ("steps", "prec", "cause"),
    [
        ("reverse_kreweras", 2, "cannot both be put"),
        ("NW N SE", 2, "agree up to"),
        ("kreweras", -3, "raise the precision"),
        ("N E S", 2, "goes west"),
    ],
)
def test_the_hypotheses_of_a_substitution(steps, prec, cause):
    with pytest.raises(QuadrantError, match=cause):
        substitution(QuadrantModel(steps)._walks, prec)


def test_a_linear_kernel_has_no_two_roots():
    with pytest.raises(QuadrantError, match="only one root"):
        kernel_roots(QuadrantModel("E S W")._walks, "y", 2)
