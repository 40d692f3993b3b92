"""Catalytic equations as papers print them, against plain iteration."""

import json
import os
import pickle
import random
import re
import time
import warnings
from itertools import islice
from pathlib import Path

import pytest
from reference import flat
from sage.all import QQ, SR, function

from sage_quadrant import CatalyticEquation, QuadrantError, verify_certificate
from sage_quadrant.algebra.guessing import primes
from sage_quadrant.cli import main

fixed = CatalyticEquation.from_fixed_point
STORED = Path(__file__).parent / "stored"
K = QQ["u"].fraction_field()
S = K[["t"]]
t = S.gen()
u = K.gen()
DYCK = "1 + t*u*F + t*D(F)"
MAPS = "M(z,x) = 1 + z*x^2*M(z,x)^2 + z*x*(x*M(z,x) - M(z,1))/(x-1)"
TUTTE = "u*F*(u*F-1-u+t*A)+u+t*(F-A)"
NAMED_TUTTE = "x*T(z,x)*(x*T(z,x) - 1 - x + z*T(z,0)) + x + z*(T(z,x) - T(z,0))"
TRIANGULATIONS = [1, 1, 3, 13, 68, 399, 2530]
PRIME, SECOND_PRIME = islice(primes(), 2)


def at(F, value):
    return S([c(value) for c in F.list()], F.prec())


def D(H):
    return (H - at(H, 0)) / u


def iterated(right, n=8):
    F = S(0, 0)
    for k in range(n):
        F = S(right(S(F.list(), k + 1))).add_bigoh(k + 1)
    return F


def in_u(series):
    """Return a series in t over QQ(u), whatever its variable is called."""
    terms = [K(re.sub("[A-Za-z]+", "u", str(c))) for c in series.list()]
    return S(terms, series.prec())


def assert_solves(equation, F, *values):
    solution = equation.solve()
    assert in_u(equation.series(F.prec())) == F
    assert solution.status == "proved" and solution.verify()
    for value in values:
        series = solution.specialize(value)
        assert in_u(series.series(F.prec())) == at(F, value) and series.verify()
    assert pickle.loads(pickle.dumps(equation)) == equation
    return solution


@pytest.mark.parametrize(
    ("text", "right", "first"),
    [
        (
            "1 + t*u*F(u) + t*(F(u)-F(0))/u",
            lambda F: 1 + t * u * F + t * D(F),
            "1, 0, 1, 0, 2, 0, 5",
        ),
        (
            "t*D((1+u+u^2)/(1-F))",
            lambda F: t * D((1 + u + u**2) / (1 - F)),
            "0, 1, 2, 7, 32, 166, 935",
        ),
        (
            "t*D((1+F)^2/(1-u/3))",
            lambda F: t * D((1 + F) ** 2 / (1 - u / 3)),
            "0, 1/3, 4/9, 23/27, 158/81",
        ),
        (
            "G(z,y) = 1/(1-y) + z*(G(z,y) - G(z,0))/y/(1 - y*G(z,y))",
            lambda F: 1 / (1 - u) + t * D(F) / (1 - u * F),
            "1, 1",
        ),
        (
            "1 + t*u*F(u) + t*(F(u) - F(0) - u*F'(0))/u^2",
            lambda F: 1 + t * u * F + t * D(D(F)),
            "1, 0, 0, 1",
        ),
        ("1/(1 - u) + t*F^2", lambda F: 1 / (1 - u) + t * F**2, "1, 1, 2, 5"),
    ],
)
def test_fixed_points(text, right, first):
    solution = assert_solves(fixed(text), iterated(right), 0, -2)
    assert str(solution.specialize(0).coefficients(6)).startswith("[" + first)


def test_tutte_triangulations():
    equation = CatalyticEquation(TUTTE, {"A": "F(0)"}, [1])
    F = iterated(lambda F: 1 + t * (D(F) + F * at(F, 0)) / (1 - u * F))
    solution = assert_solves(equation, F, 0, 2)
    assert solution.unknowns()["A"].coefficients(6) == TRIANGULATIONS
    assert "no pole at 0" in " ".join(str(solution.proof()).split()).replace("$", "")
    for value, cause in ((1, "pole at 1"), (None, "give u a value")):
        with pytest.raises(QuadrantError, match=cause):
            solution.specialize(value)
    assert in_u(CatalyticEquation(TUTTE, {"A": 0}, [1, "1/(1-u)"]).series(8)) == F
    with pytest.raises(QuadrantError, match="none with"):
        CatalyticEquation(TUTTE, {"A": 0}, [1, "1/(1-2*u)"]).series()


def test_rational_coefficients_with_a_late_pole_a_singular_start_or_a_parameter():
    late = CatalyticEquation("(1-u)*(u*F(u) - u - t*(F(u) - F(0))) = u*t^5", None, [1])
    assert_solves(late, iterated(lambda F: 1 + t * D(F) + t**5 / (1 - u)), 0)
    pol = "((1-u)*F - 1 - t)*((1-u)*F - 1 + t + t^2*u)"
    singular = CatalyticEquation(pol, {}, ["1/(1-u)", "1/(1-u)", 0, 0])
    assert_solves(singular, ((1 + t) / (1 - u)).add_bigoh(8), 3)
    weighted = fixed("t*D((1+F)^2/(1-a*u))").solve()
    expected = iterated(lambda F: t * D((1 + F) ** 2 / (1 - 5 * u)), 6)
    assert [c(5) for c in weighted.specialize(0).coefficients(5)] == at(expected, 0).list()
    assert weighted.verify(6)


def test_stored_certificates_of_the_new_kinds():
    tutte = verify_certificate(STORED / "certificate_1_rational_coefficients.json")
    assert tutte == CatalyticEquation(NAMED_TUTTE, None, [1, "1/(1-x)"]).solve()
    assert tutte.specialize(x=0).coefficients(6) == TRIANGULATIONS
    assert verify_certificate(STORED / "certificate_1_named_variables.json") == fixed(MAPS).solve()


def test_names_are_read_from_the_text():
    maps = fixed(MAPS)
    assert str(maps).endswith("where M = M(x), A1 = M(1), and t stands for z")
    assert in_u(maps.series(6)) == in_u(fixed("1 + t*u^2*F^2 + t*u*D(u*F)", 1).series(6))
    assert maps == fixed(MAPS, 1) == fixed(MAPS.partition("=")[2])
    assert "t stands for z" in str(maps.solve()) and "t stands for z" in maps._latex_()
    dyck = in_u(fixed(DYCK).series(6))
    for F, z, x in (("G", "x", "t"), ("D", "u", "Z"), ("A1", "T", "w0"), ("M_0", "q", "yy")):
        text = f"{F}({z},{x}) = 1 + {z}*{x}*{F}({z},{x}) + {z}*({F}({z},{x}) - {F}({z},0))/{x}"
        for equation in (fixed(text), CatalyticEquation(text, initial_terms=[1, x])):
            assert in_u(equation.series(6)) == dyck
            assert f"{F} = {F}(" in str(equation) and f"t stands for {z}" in str(equation)
            assert str(pickle.loads(pickle.dumps(equation))) == str(equation)
    named = CatalyticEquation("x*M = x + z*x^2*M + z*(M - B)", {"B": "M(z,0)"}, [1], variable="x")
    assert in_u(named.series(6)) == dyck


def test_a_derivative_alone_names_its_series():
    equation = fixed("F = u + t*u*F_u(0)")
    assert equation == fixed("u + t*u*F'(0)") == pickle.loads(pickle.dumps(equation))


def test_symbolic_expressions():
    z, x = SR.var("z, x")
    M = function("M")
    maps = M(z, x) == 1 + z * x**2 * M(z, x) ** 2 + z * x * (x * M(z, x) - M(z, 1)) / (x - 1)
    assert fixed(maps) == fixed(MAPS)
    assert CatalyticEquation(maps, initial_terms=[1]).series(5) == fixed(MAPS).series(5)
    slope = M(z, x).diff(x).subs(x=0)
    right = 1 + z * x * M(z, x) + z * (M(z, x) - M(z, 0) - x * slope) / x**2
    assert fixed(right) == fixed("M(z,x) = 1 + z*x*M + z*(M - M(z,0) - x*M'_x(z,0))/x^2")
    with pytest.raises(QuadrantError, match="not a derivative in the catalytic"):
        fixed(1 + z * M(z, x).diff(z).subs(x=0))
    with pytest.raises(QuadrantError, match="e is not rational"):
        fixed(1 + SR(1).exp() * z * M(z, x))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("1+z*u*F+z*D(F)",), "t does not occur"),
        ((MAPS, 0), r"given as 0, but M\(z,1\)"),
        (("1 + t*u*F(0) + t*F(1)",), "one point"),
        (("1 + z*t*x*M(z,x)",), "parameter t"),
        (("1 + t*x*F + t*(F - F(0))/x",), "name the catalytic variable"),
        (("1 + t*u*F + t*(F - F(a))/(u - a)",), "arguments everywhere"),
        (("1 + t*F(u) + t*F(v)",), "both u and v"),
        (("1 + t*F(u,t) + t*F(0,t)",), "size variable"),
        (("1 + t*F(t,u) + t*F(z,0)",), "both t and z"),
        (("1 + t*F(u) + t*F(t*u)",), "rational number"),
        (("1 + t*F(u) + t*F'(u)",), "rational number"),
        (("1 + t*F(t,u) + t*F'(t,0)",), "either variable"),
        (("1 + t*F(t,u) + t*F_t(t,0)",), "not a derivative in u"),
        (("1 + t*F(t)",), "used twice"),
        (("1 + t*P(u)*Q(u)",), "one series"),
        (("u*F(u) = u + t*F(u)",), "left side"),
        (("1 + t*F(u)F(0)",), r"F\(u\)F\(0\) cannot appear"),
        (("t*D(1/F)",), "denominator vanishes"),
        (("1 + t*(F(u) - 1)/u",), "denominator vanishes"),
        (("1 + t*u*F + t^2*u*E(u/(F - 1))",), "denominator vanishes"),
        (("1 + t*D(F)/(a - u)",), "polynomials in the parameters"),
    ],
)
def test_nothing_is_reinterpreted(arguments, cause):
    with pytest.raises(QuadrantError, match=cause) as refusal:
        fixed(*arguments)
    assert not re.search(r"\b(G|A\d|_\d+_)\b", str(refusal.value))


def test_a_denominator_must_not_vanish_on_the_solution():
    assert CatalyticEquation("F(u) = 1/(1 - t*u*F(u))", None, [1]).series(3)[2] == 2 * u**2
    with pytest.raises(QuadrantError, match="denominator"):
        CatalyticEquation("(u*F(u) - u - t*(F(u) - F(0)))/(F(0) - 1)", None, [1]).series()


def test_a_missing_catalytic_variable_is_warned_of(capsys):
    with pytest.warns(UserWarning, match="D is used, and u does not occur"):
        equation = fixed("1+t*x*F+t*D(F)")
    assert flat(equation.solve().specialize(0).minimal_polynomial()) == flat("(t*x - 1)*T + 1")
    assert main(["solve", "1+t*x*F+t*D(F)"]) == 0
    assert capsys.readouterr().err.count("\n") == 1
    with pytest.warns(UserWarning, match=r"F\(0\) is used, and u does not occur"):
        CatalyticEquation("F = 1 + t*x*F + t*A", {"A": "F(0)"}, [1])


def test_a_parameter_called_u_is_not_the_catalytic_variable():
    solution = fixed("F(x) = 1 + t*u*x*F(x) + t*(F(x) - F(0))/x").solve()
    assert solution.specialize(x=0) is solution.specialize(0)
    with pytest.raises(QuadrantError, match="is x, not u"):
        solution.specialize(u=0)


@pytest.mark.parametrize("weight", ["(a-101)", "(a-101)*(a-964)*(a-b+24)"])
def test_an_unlucky_sample_is_passed_over(weight):
    solution = fixed(f"1 + t*{weight}*u*F + t*D(F)").solve()
    ring = QQ["T, t, a, b"]
    found = ring(str(solution.specialize(0).minimal_polynomial()))
    assert found / ring(f"{weight}*t^2*T^2 - T + 1") in QQ
    assert solution.verify()


def test_a_sample_that_keeps_every_term_can_be_unlucky():
    """At a = 101 the series is 1, though no term of the equation vanishes."""
    solution = fixed("1 + t*u*(a*F - 101) + t*D(F)").solve()
    expected = at(iterated(lambda F: 1 + t * u * (2 * F - 101) + t * D(F)), 0)
    series = solution.specialize(0)
    assert [c(2) for c in series.coefficients(6)] == expected.list()
    assert series.degree() == 2 and series.verify() and solution.verify()


@pytest.mark.parametrize("proof", [True, False])
@pytest.mark.parametrize(
    ("a", "b"), [(PRIME, 0), (QQ(1) / PRIME, 0), (PRIME + 1, 1), (SECOND_PRIME, 0)]
)
def test_an_unlucky_prime_is_passed_over(a, b, proof):
    solution = fixed(f"1 + t*u*({a}*F - {b}) + t*D(F)").solve("guess", proof, time_limit=10)
    series = solution.specialize(0)
    expected = at(iterated(lambda F: 1 + t * u * (a * F - b) + t * D(F)), 0)
    assert in_u(series.series(8)) == expected and series.degree() == 2 and series.verify()


def test_oversized_calls_are_refused_at_once():
    equation = fixed(DYCK)
    solution = equation.solve()
    for call in (equation.series, equation.roots, solution.verify, solution.checks):
        for size in (10**7, 10**400):
            with pytest.raises(QuadrantError, match="GB"):
                call(size)


def test_command(capsys):
    assert main(["solve", MAPS, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["at"] == {"x": "1"} and "t stands for z" in result["equation"]
    assert flat(result["minimal_polynomial"]) == flat("27*t^2*T^2 - 18*t*T + T + 16*t - 1")
    assert main(["solve", NAMED_TUTTE, "--terms", "1"]) == 0
    assert "T(0) = 1 + t + 3*t^2 + 13*t^3" in capsys.readouterr().out
    assert main(["solve", "1 + z*x*M(z,x)^2", "--at", "x", "--export", "maple"]) == 0
    assert capsys.readouterr() == ("t*x*T^2 - T + 1\n", "sage-quadrant: t stands for z\n")
    for arguments, cause in (
        ([MAPS, "--point", "0"], "given as 0"),
        ([NAMED_TUTTE, "--terms", "1", "--point", "1"], "given as 1"),
        ([MAPS, "--start", "1,1"], "--start"),
        ([TUTTE, "--unknown", "A=F(0)", "--unknown", "A=F(1)"], "twice"),
        (["1+z*u*F+z*D(F)"], "t does not occur"),
    ):
        assert main(["solve", *arguments]) == 1
        assert cause in capsys.readouterr().err


def test_an_exported_linear_equation_says_what_it_is(capsys):
    assert main(["ode", "N S", "--linear", "--at", "1,0", "--export", "maple"]) == 0
    comment, equation = capsys.readouterr().out.splitlines()
    assert comment == "# A linear differential equation in t for Q(1,0) (proved)"
    assert equation == (
        "(4*t^3 - t)*diff(f(t), t$2) + (16*t^2 - 3)*diff(f(t), t$1) + (8*t)*f(t) = 0"
    )
    guess = ["ode", "N W SE", "--linear", "--algorithm", "guess", "--at", "1,1"]
    assert main([*guess, "--export", "mathematica"]) == 0
    assert capsys.readouterr().out.split(" for ")[1].startswith("Q(1,1) (guessed, and checked")


# Random text. SAGE_QUADRANT_FUZZ_SECONDS makes it run on.

ATOMS = (
    "F|F(u)|F(0)|F(1)|F'(0)|F''(1)|F_u(0)|F(t,u)|F(1/2)|t|u|t*u|1|2|0|1/3|0.5|a|A|D1|E0|D(F)|E(F)|"
    "M|M(z,x)|M(z,1)|M_x(z,1)|z|x|G|G(u)|T(z,t)|A1|lambda|λ|D[0](F)(0)|u^100"
).split("|")
NOISE = [*"()+-*/^=,'_[] \n.;#²′é\0", "==", "**", "F", "D(", "_0_", "1e99", "if", "F()", "9" * 30]
LEFT = ["", "", "F = ", "F(u) = ", "M(z,x) = ", "G(u) == ", "u*F = "]
TERMS = [[1], [0], [1, "u"], ["1/(1-u)"], ["1/u"], ["a", "x"], ["F(0)"], ["1/a"], ["1=1"], []]
UNKNOWNS = [None, {}, {"A": "F(0)"}, {"A": "M(z,1)"}, {"A1": (1, 1)}, {"A": "F(u)"}, {"u": 0}]


def random_formula(rng, atoms, depth):
    if not depth:
        return rng.choice(atoms)
    form = rng.choice(["{} + {}", "{} - {}", "{}*{}", "({})*({})", "{}/({})", "D({})", "({})^2"])
    return form.format(*(random_formula(rng, atoms, rng.randrange(depth)) for _ in range(2)))


def random_text(rng):
    atoms = rng.sample(ATOMS, rng.randint(1, 4)) + rng.choice([["F", "u"], ["M(z,x)", "x"], []])
    start = rng.choice(["", "1 + t*", "1 + z*"])
    text = f"{rng.choice(LEFT)}{start}({random_formula(rng, atoms, 3)})"
    for _ in range(rng.choice([0, 0, 1, 3])):
        k = rng.randrange(len(text) + 1)
        text = text[:k] + rng.choice(NOISE) + text[k + rng.randint(0, 2) :]
    return text


def reads_or_refuses(read, *arguments):
    """Return whether an equation was read. It must pickle back to itself."""
    try:
        with warnings.catch_warnings(action="ignore"):
            equation = read(*arguments)
    except QuadrantError as refusal:
        assert "_0_" in str(arguments) or "_0_" not in str(refusal), arguments
        return False
    again = pickle.loads(pickle.dumps(equation))
    assert again == equation and hash(again) == hash(equation), arguments
    assert equation.polynomial() == again.polynomial() and equation._latex_()
    return True


def test_random_text_is_read_or_refused():
    deadline = time.monotonic() + float(os.environ.get("SAGE_QUADRANT_FUZZ_SECONDS", 0))
    rng = random.Random(0)
    outcomes = []
    while len(outcomes) < 1500 or time.monotonic() < deadline:
        text = random_text(rng)
        outcomes.append(reads_or_refuses(fixed, text, rng.choice([None, None, 0, 1])))
        given = rng.choice(UNKNOWNS), rng.choice(TERMS)
        outcomes.append(reads_or_refuses(CatalyticEquation, text, *given))
    assert sum(outcomes) > 50
