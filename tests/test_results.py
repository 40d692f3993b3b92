"""Every kind of result is at home in Sage: it pickles, compares by value and typesets."""

import pickle
from functools import cache
from itertools import islice
from pathlib import Path

import pytest
from sage.all import QQ, Infinity, latex
from sage.all import TestSuite as SageTests
from sage.version import version

from sage_quadrant import (
    AlgebraicSeries,
    CatalyticEquation,
    Grid,
    QuadrantError,
    QuadrantModel,
    SurveyResults,
    models,
)

M, fixed = QuadrantModel, CatalyticEquation.from_fixed_point
STORED = Path(__file__).parent / "stored"
TENTH = QQ((1, 10))


def dyck(weight):
    return fixed(f"1 + t*u*F + {weight}*t*D(F)")


def kreweras(weight):
    return M(f"NE({weight}) W S")


def excursions(weight):
    return kreweras(weight).solve().specialize(0, 0)


# Each kind is made from a weight, and two weights give two values.
KINDS = {
    "model": kreweras,
    "group": lambda w: kreweras(w).group(),
    "infinite group": lambda w: M(f"N E W SW({w})").group(),
    "functional equation": lambda w: kreweras(w).functional_equation(),
    "substitution": lambda w: kreweras(w * w).substitution(),
    "orbit": lambda w: kreweras(w).orbit(x=2),
    "conditions": lambda w: M(f"N E({w}) W NE S(a) SW").decoupling_conditions(),
    "classification": lambda w: kreweras(w).classify(),
    "relation": lambda w: kreweras(w).invariant_relation(),
    "section equation": lambda w: kreweras(w).catalytic_equation(),
    "section equation with a foreign unknown": lambda w: M(
        "gessel", {(0, 0): w}
    ).catalytic_equation("x"),
    "equation": dyck,
    "solution": lambda w: kreweras(w).solve(),
    "half-plane solution": lambda w: M(f"N({w}) S E").solve(),
    "catalytic solution": lambda w: dyck(w).solve(),
    "checks": lambda w: excursions(1).checks(w),
    "proof": lambda w: kreweras(w).solve().proof(),
    "proof of a series": lambda w: excursions(w).proof(),
    "series": excursions,
    "series with symbols": lambda w: kreweras(f"{w}*a").solve().specialize(x=0),
    "series by arithmetic": lambda w: (
        (excursions(w) + AlgebraicSeries.root("T = y + t*T^2", [])) / QQ["t"].gen()
    ),
    "parametrization": lambda w: excursions(w).parametrization(),
    "linear equation": lambda w: kreweras(w).linear_ode(),
    "linear equation with symbols": lambda w: M(f"N({w}*a) S").linear_ode(0, None),
    "guessed linear equation": lambda w: M(f"N({w}) E S W").linear_ode(algorithm="guess"),
    "positive part": lambda w: M(f"N({w}) E S W").positive_part(),
    "proved asymptotics": lambda w: kreweras(w).asymptotics(),
    "asymptotics by a theorem": lambda w: M(f"N E W SW({w})").asymptotics(algorithm="theorem"),
    "estimated asymptotics": lambda w: M(f"N({w}) S({w}) E W").asymptotics("any", "estimate"),
    "weak invariant": lambda w: kreweras(w).weak_invariant(TENTH),
    "section formula": lambda w: kreweras(w).section_formula(TENTH),
    "invariant formula": lambda w: kreweras(w).invariant_formula(TENTH),
    "equation in x": lambda w: M(f"N({w}) E SE W").differential_equation("x"),
    "elliptic form": lambda w: M(f"N({w}) E({w}) SE({w}) W({w})").elliptic_form(),
    "differential system": lambda w: M(f"N({w}) E({w}) SE({w}) W({w})").differential_system(),
}


@cache
def made(kind, weight=1):
    return KINDS[kind](weight)


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_is_a_value(kind):
    result, again, other = made(kind), KINDS[kind](1), made(kind, 2)
    assert result == again and not result != again and hash(result) == hash(again)
    assert result != other and not result == other and result != "a text"
    loaded = pickle.loads(pickle.dumps(result))
    assert loaded == result and hash(loaded) == hash(result) and str(loaded) == str(result)
    assert getattr(loaded, "status", None) == getattr(result, "status", None)
    SageTests(result).run(catch=False)
    source = str(latex(result))
    assert source.count("{") == source.count("}") and r"\texttt" not in source


@pytest.mark.parametrize("kind", KINDS)
def test_pickles_of_format_2_open(kind):
    stored = pickle.loads((STORED / "kinds_2.pickle").read_bytes())[kind]
    if version.startswith("9.") and b"sage." in stored:
        pytest.skip("it holds objects of a later Sage")
    loaded = pickle.loads(stored)
    assert type(loaded) is type(made(kind))
    # The wording of a proof or a check, and a fit, may change. What was stored must still read.
    assert loaded == made(kind) or (kind.startswith(("proof", "checks", "estim")) and str(loaded))


def test_a_later_format_is_refused():
    function, (kind, version, record) = made("group").__reduce__()
    with pytest.raises(QuadrantError, match="format 3: upgrade"):
        function(kind, version + 1, record)


def test_grids_and_surveys_compare_by_value():
    for value in (Grid([0, 1]), SurveyResults(STORED / "survey_1.jsonl")):
        SageTests(value).run(catch=False)
    assert Grid([0, 1]) != Grid([0, 2])


def test_equations_compare_by_their_solution():
    assert dyck(1) == fixed("F = t*D(F) + 1 + F*u*t")
    roots = [CatalyticEquation("F^2 - 1 - t*u", {}, [sign]) for sign in (1, -1)]
    assert roots[0] != roots[1]
    assert M("kreweras").linear_ode() == M("reverse_kreweras").linear_ode()


@pytest.mark.parametrize("name", ["gessel", "weighted_1"])
def test_every_rational_result_goes_into_the_ring(name):
    model = M(name)
    R = model.ring()
    x, y, t = R.gens()[:3]
    K = R(model.kernel())
    I, J = map(R, model.invariants())
    F, G = map(R, model.decoupling())
    assert K == x * y * (t * R(model.step_polynomial()) - 1)
    assert all(K.numerator().divides(f.numerator()) for f in (I - J, F + G - x * y))
    whole, on_x, on_y, at_origin, H = map(R, model.functional_equation().coefficients())
    assert (whole, on_x, on_y, at_origin, H) == (K, K(y=0), K(x=0), K(x=0, y=0), x * y)
    assert R(model.discriminant("y")) == R(K.numerator().discriminant(y.numerator()))
    P = R(model.step_polynomial())
    assert all(P(x=R(u), y=R(v)) == P for u, v in model.group())
    assert R(model.group().orbit_sum()) == 0
    assert R(model.kernel_roots("y", 2)[0][1]) == on_x / (t * x)
    assert model.kernel().parent().variable_names() == ("x", "y")  # as released


def test_the_positive_part_goes_into_the_ring():
    model = M("N E S W")
    R = model.ring()
    x, y, t = R.gens()
    found = R(model.positive_part().rational_function())
    assert found == (x - 1 / x) * (y - 1 / y) / (1 - t * R(model.step_polynomial()))


def test_fractions_print_normalised():
    F, G = models.gessel().decoupling()
    assert (str(F), str(G)) == ("(x - t)/(t*x)", "-1/(t*y + t)")
    assert latex(G) == r"\frac{-1}{t y + t}"
    y, t = G.parent().gen(), G.base_ring().gen()
    assert G == -1 / t / (y + 1) and hash(G) == hash(-1 / t / (y + 1)) and G.denominator() == y + 1
    assert (
        str(G * G / (y + t) + 1 / y - 1 / y) == str(G**2 / (y + t)) and G.derivative() == t * G**2
    )
    assert pickle.loads(pickle.dumps(G)) == G and G(1) == -1 / (2 * t) and (G / G).is_one()
    assert str(M("NE(2) W S(3)").group().gens()[0][0]) == "1/(2*x*y)"
    assert str(models.weighted(1).kernel_roots("y", 2)[0][1]) == "(x^2 + x*lam + 1)/x"


def test_groups_iterate():
    group = models.gessel().group()
    assert group.cardinality() == len(set(group)) == 8 and group.gens()[1] in group
    assert (0, 0) not in group
    model = models.d_algebraic(1)
    group, P = model.group(), model.step_polynomial()
    first = list(islice(group, 7))
    assert group.cardinality() == Infinity and len(set(first)) == 7
    assert first[1:3] == list(group.gens()) and all(P(u, v) == P for u, v in first)
    with pytest.raises(QuadrantError, match="finite group"):
        assert first[0] in group


@pytest.mark.parametrize("name", ["kreweras", "gessel", "weighted_3"])
def test_a_parametrization_has_its_series(name):
    series = M(name).solve().specialize(0, 0)
    found = series.parametrization()
    assert found.t_of_Z(found.Z) == series.parent().gen() ** found.period
    assert found.T_of_Z(found.Z) == series
    assert "Z = " in str(found) and "O(t^" in str(found)
