"""Each named check, and each hypothesis of a proof, against a claim that only it rejects."""

import json
from dataclasses import replace
from functools import cache

import pytest
from sage.all import QQ

from sage_quadrant import CatalyticEquation, QuadrantError, QuadrantModel, verify_certificate
from sage_quadrant.algebra import truncated, zero_test
from sage_quadrant.algebra.elimination import Extension
from sage_quadrant.algebra.fractions import Rat
from sage_quadrant.algebra.hensel import RankTooLow
from sage_quadrant.algebra.parsing import parse
from sage_quadrant.algebra.polynomials import gen, ring_of
from sage_quadrant.catalytic import checks as catalytic_checks
from sage_quadrant.catalytic import resultants
from sage_quadrant.catalytic.certification import Guess
from sage_quadrant.catalytic.solution import CatalyticSolution, Outcome
from sage_quadrant.cli import main
from sage_quadrant.invariants import checks as invariant_checks
from sage_quadrant.invariants import lemma, starts, tower
from sage_quadrant.invariants.critical import critical_system
from sage_quadrant.invariants.letters import flat_ring
from sage_quadrant.invariants.solution import Solution
from sage_quadrant.kernel_method import checks as kernel_checks
from sage_quadrant.kernel_method import half_plane
from sage_quadrant.kernel_method.solution import ReducedSolution
from sage_quadrant.output.checks import Check, run
from sage_quadrant.output.stored import certificate_of, digest
from sage_quadrant.series import annihilators
from sage_quadrant.support.supervision import Supervisor

fixed = CatalyticEquation.from_fixed_point
DYCK = "1 + t*u*F + t*D(F)"


def read(text, ring=None):
    ring = ring or flat_ring()
    return parse(text, ring, set(ring.names()))


def failure(checks):
    """Return the name of the check that failed, which ends the list."""
    assert not checks and checks.failed is checks[-1] and "FAILED" in repr(checks)
    return checks.failed.name


def resealed(certificate):
    return certificate | {"sha256": digest(certificate)}


def test_the_list_ends_at_the_first_failure():
    def checks(error):
        yield Check("first", True)
        raise error

    assert repr(run(checks(QuadrantError("no root")))) == "ok: first\nFAILED: no root"
    assert failure(run(checks(ZeroDivisionError()))) == "no denominator vanishes"
    made = run([Check("first", False), Check("second", True)])
    assert list(map(bool, made)) == [False]
    passed = run([Check("first", True)])
    assert passed and passed.failed is None and all(passed)


@pytest.mark.parametrize("steps", ["kreweras", "N S E"])
def test_nothing_is_compared_on_no_terms(steps):
    solution = QuadrantModel(steps).solve()
    assert solution.verify(1) is True
    with pytest.raises(QuadrantError, match="at least 1"):
        solution.verify(0)


# Solutions by invariants


@cache
def solved(name="gessel", start=(0, 0)):
    return QuadrantModel(name, start).solve()._source


def with_relation(**changes):
    return replace(solved(), relation=replace(solved().relation, **changes))


def with_pair(field, x, y):
    """Add functions to a pair of the relation, where ``f`` stands for the invariant."""
    relation = solved().relation
    pair = getattr(relation, field)
    added = {
        name: pair[name] + read(text.replace("f", "v")).subs({"v": relation.invariants[name]})
        for name, text in (("x", x), ("y", y))
    }
    return with_relation(**{field: added})


def with_value(name, text):
    return replace(solved(), values=solved().values | {name: solved().values[name] + read(text)})


def with_modulus(factor):
    field = solved().field
    return replace(solved(), field=Extension(field.generator, field.modulus * factor))


def with_coefficient(i, text):
    C = list(solved().relation.C)
    C[i] += read(text)
    return with_relation(C=C)


def from_start(**changes):
    return replace(solved("gessel", (1, 1)), **changes)


def with_alpha(i, text):
    alpha = solved("gessel", (1, 1)).alpha
    return from_start(alpha=alpha | {i: read(text) + alpha.get(i, 0)})


def with_start_pair(x, y):
    pair = solved("gessel", (1, 1)).decoupling
    I, J = solved().relation.invariants.values()
    F = pair["x"] + read(x).subs({"v": I})
    return from_start(decoupling={"x": F, "y": pair["y"] + read(y).subs({"v": J})})


LATE = "t^99"  # beyond every term that is counted
WRONG_TOWERS = [
    ("of these walks", lambda: replace(solved(), walks=solved("kreweras").walks)),
    ("J is not constant", lambda: with_pair("invariants", "-f", "-f")),
    ("I = J", lambda: with_pair("invariants", LATE, "0")),
    ("of I and J are monomials", lambda: with_pair("invariants", "1/f", "1/f")),
    ("F + G = H", lambda: with_pair("decoupling", LATE, "0")),
    ("of F and G are monomials", lambda: with_pair("decoupling", "1/f", "-1/f")),
    ("poles to cancel", lambda: with_pair("decoupling", "f", "-f")),
    ("one pole as stated", lambda: with_relation(regular=None)),
    ("one pole as stated", lambda: with_relation(pole=replace(solved().relation.pole, unit=2))),
    (
        "the unknowns are terms",
        lambda: with_relation(unknowns={"A2": lemma.Unknown("y", read("5").num, 0)}),
    ),
    ("at the regular point", lambda: with_relation(m=0)),
    ("at the regular point", lambda: with_relation(L0=solved().relation.L0 + read(LATE))),
    ("the degree of its pole", lambda: with_relation(m=2)),
    ("agree at the pole", lambda: with_coefficient(0, LATE)),
    ("agree at the pole", lambda: with_coefficient(3, LATE)),
    ("written in M", lambda: replace(solved(), N=[solved().N[0] + read(LATE), *solved().N[1:]])),
    ("D and V", lambda: replace(solved(), system=replace(solved().system, roots=[]))),
    ("irreducible", lambda: with_modulus(read("1 + t").num)),
    ("irreducible", lambda: with_modulus(solved().field.modulus)),
    ("polynomial in the generator", lambda: with_value(solved().field.generator, LATE)),
    ("polynomial in the generator", lambda: with_value("A3", f"{LATE}/(1 + B2)")),
    ("polynomial in the generator", lambda: replace(solved(), values={"B2": read("B2")})),
    ("higher degree", lambda: with_value("A3", "B2^99")),
    ("Q(0,0) is the value", lambda: replace(solved(), Q00=solved().Q00 + read(LATE))),
    ("D divides V", lambda: with_value("B0", LATE)),
    ("give those of r", lambda: with_value("A3", LATE)),
    ("same steps and field", lambda: from_start(walks=solved("kreweras").walks)),
    ("same steps and field", lambda: from_start(field=solved("kreweras").field)),
    ("F + G = H", lambda: with_start_pair(LATE, "0")),
    ("of F and G are monomials", lambda: with_start_pair("1/v", "-1/v")),
    ("deeper pole", lambda: with_alpha(9, LATE)),
    ("deeper pole", lambda: with_alpha(-9, LATE)),
    ("cancel every pole", lambda: with_alpha(max(from_start().alpha), LATE)),
    ("cancel every pole", lambda: with_alpha(1, LATE)),
    ("vanishes above x = 0", lambda: with_alpha(0, LATE)),
    ("first term of S", lambda: from_start(Q00=from_start().Q00 + read(LATE))),
]


@pytest.mark.parametrize(("name", "wrong"), WRONG_TOWERS, ids=[n for n, _ in WRONG_TOWERS])
def test_a_wrong_tower_fails_its_check(name, wrong):
    assert name in failure(Solution(wrong()).checks())


def test_a_pole_at_the_regular_site_must_cancel_too():
    right = solved("gessel", (3, 1))
    low = min(right.alpha)
    wrong = replace(right, alpha=right.alpha | {low: right.alpha[low] + read(LATE)})
    assert low < 0 and "cancel every pole" in failure(Solution(wrong).checks())


@pytest.mark.parametrize(
    ("name", "order"),
    [("kreweras", 5), ("weighted_3", 11), ("gessel", 23)],
    ids=["by the ties", "by the pole", "by the slope too"],
)
def test_the_counted_series_choose_the_root(name, order):
    """The order is slope + pole + loss + 1: 0+2+2+1, 0+4+6+1 and 7+9+6+1."""
    right = solved(name)
    t = gen(right.walks.ring, "t")

    def checks(wrong, prec=1):
        return run(invariant_checks.values_are_the_right_root(wrong, prec))

    def moved_root(k):
        return replace(right, field=replace(right.field, modulus=right.field.modulus + t**k))

    def moved_value(k):
        error = Rat(t**k, right.values["A1"].den)
        return replace(right, values=right.values | {"A1": right.values["A1"] + error})

    assert "starts a root" in failure(checks(moved_root(order - 1)))
    assert "start as the counted series" in failure(checks(moved_value(order - 1)))
    assert checks(moved_root(order)) and checks(moved_value(order))
    assert not checks(moved_root(order), order + 1)
    assert set(checks(right)) < set(Solution(right).checks())


def test_a_root_needs_twice_the_slope():
    """At Z = 0, the polynomial (Z - t^9)^2 - t^19 is O(t^18), and yet has no series for a root."""
    right = solved("kreweras")
    modulus = read("B0^2 - 2*t^9*B0 + t^18 - t^19").num
    wrong = replace(right, field=Extension("B0", modulus), values={"B0": read("B0")})
    wrong.point["B0"] = lambda prec: modulus.context().constant(0)
    assert "starts a root" in failure(run(invariant_checks.values_are_the_right_root(wrong, 1)))


def test_equations_must_isolate_the_series(monkeypatch):
    monkeypatch.setattr(invariant_checks, "isolating", lambda *arguments: None)
    assert "not shown to isolate" in failure(Solution(solved()).checks())


def test_the_jacobian_with_the_least_valuation_is_chosen():
    point = {name: lambda prec: read("0").num for name in ("A1", "A2")}
    equations = [read(f).num for f in ("t^5*(A1 + A2)", "A1 + A2 + t^20*A2", "A1 + A2 - t^13*A1")]
    chosen, order = truncated.isolating(equations, ["A1", "A2"], point)
    assert (chosen, order) == ([read("A1 + A2").num, equations[2]], 13)
    assert truncated.isolating([read("A1^2").num], ["A1"], point) is None


@pytest.mark.parametrize(
    ("start", "at", "name"),
    [
        ((0, 0), {}, "the functional equation"),
        ((2, 2), {"x": 0, "y": 0}, "give Q(0,0)"),
        ((2, 2), {"x": 0}, "give S - G"),
    ],
)
def test_other_counts_are_noticed(start, at, name, monkeypatch):
    right = solved("kreweras", start)
    counted = invariant_checks.expansion

    def miscounted(walks, values):
        if values == at and walks == right.walks:
            return lambda prec: counted(walks, values)(prec) + read("t^9").num
        return counted(walks, values)

    monkeypatch.setattr(invariant_checks, "expansion", miscounted)
    assert name in failure(Solution(right).checks())
    assert Solution(right).checks(5)


@pytest.mark.parametrize("variable", "xy")
def test_a_slip_in_the_catalytic_equation_is_noticed(variable, monkeypatch):
    right = solved("kreweras")
    equation = lemma.Relation.equation

    def slipped(relation, name):
        return equation(relation, name) + read("t^9" if name == variable else "0").num

    monkeypatch.setattr(lemma.Relation, "equation", slipped)
    assert failure(Solution(right).checks()).endswith(f"equation in {variable}")


def test_the_series_Y_are_sought_on_the_y_axis(monkeypatch):
    right = solved("kreweras")
    points = []
    monkeypatch.setattr(
        invariant_checks, "critical_system", lambda *given: points.append(given[-1])
    )
    run(invariant_checks.equations_follow(right))
    assert points[0]["Q"](4) == read("1 + t^2*y + 2*t^3").num


def test_the_lemma_needs_unit_denominators():
    relation = solved().relation
    I, J = relation.invariants.values()
    F, G = relation.decoupling.values()
    shifted = F + I**-1, G - J**-1  # as good a decoupling pair, but for its denominators
    for call in (
        lambda: lemma.invariant_relation(relation.walks, (I**-1, J**-1), (F, G)),
        lambda: lemma.invariant_relation(relation.walks, (I, J), shifted),
        lambda: lemma.derivative_relation(relation.walks, shifted),
        lambda: starts.solve_start(solved(), relation.walks, shifted),
    ):
        with pytest.raises(QuadrantError, match="not a unit"):
            call()


@pytest.mark.parametrize(
    ("N", "m"),
    [
        (["0", "A1", "-2", "0", "1"], 0),  # M^4 - 2 M^2 has the critical value -1 twice
        (["0", "1", "A1"], 0),  # the critical point is at infinity
        (["A1", "0", "1"], 1),  # the pole is gone
        (["0", "A1", "0", "1"], 0),  # the two critical points meet
        (["0", "1", "1", "A1"], 0),  # one of the two is at infinity
    ],
)
def test_critical_values_must_be_distinct_and_finite(N, m):
    y = read("y")
    point = {"A1": lambda prec: read("0").num}
    with pytest.raises(QuadrantError, match="shown distinct"):
        critical_system(y * y, list(map(read, N)), m, y, point)
    point["A1"] = lambda prec: read("1").num
    assert critical_system(y * y, list(map(read, N)), m, y, point).roots


def test_critical_values_may_not_be_equal_identically():
    N = [read(c) for c in ("0", "0", "-2", "0", "1")]
    with pytest.raises(QuadrantError, match="shown distinct"):
        critical_system(read("y^2"), N, 0, read("y"), {})


def test_a_relation_needs_a_critical_point():
    with pytest.raises(QuadrantError, match="no critical point"):
        critical_system(read("y"), [read("0"), read("1")], 0, read("y"), {})


def test_certificates_are_checked_without_a_solver(monkeypatch):
    subjects = [
        QuadrantModel("gessel", (1, 1)),
        QuadrantModel("NE SW E SE", (0, 2)),
        fixed("1 + t*u^2*F^2 + a*t*u*D(u*F)", 1),
        fixed("1 + t*u*F^2 + a*t*D(D(F))"),
    ]
    solutions = [subject.solve() for subject in subjects]
    certificates = [solution.certificate() for solution in solutions]
    monkeypatch.setattr(tower, "solve_system", None)
    monkeypatch.setattr(starts, "solve_start", None)
    monkeypatch.setattr(half_plane, "_by_levels", None)
    monkeypatch.setattr(resultants, "chains", None)
    assert list(map(verify_certificate, certificates)) == solutions


def test_a_rejected_certificate_names_the_check(tmp_path, capsys):
    certificate = QuadrantModel("kreweras").solve().certificate()
    path = tmp_path / "certificate.json"
    path.write_text(json.dumps(certificate))
    assert main(["verify", str(path), "--json"]) == 0
    assert "I = J on the curve" in json.loads(capsys.readouterr().out)["checks"]
    path.write_text(
        json.dumps(resealed(certificate | {"modulus": certificate["modulus"] + " + t^90"}))
    )
    assert main(["verify", str(path)]) == 1
    assert "this check fails: at the values, D divides V" in capsys.readouterr().err


# Closed forms


def altered_form(steps, start, added="0", **changes):
    form = QuadrantModel(steps, start).solve()._source
    return replace(form, Q=form.Q + read(added, form.walks.ring), **changes)


def with_root(steps, name, text):
    form = altered_form(steps, (0, 1))
    return replace(form, roots=form.roots | {name: read(text, form.walks.ring).num})


def with_source(steps, start, source):
    """Add walks that start outside the quadrant and then respect only the x-axis."""
    form = altered_form(steps, start)
    extra = half_plane._half_plane(form.walks, read(source, form.walks.ring))
    return replace(form, Q=form.Q + extra.Q)


def with_solution(steps, start, right):
    """Add ``right`` over the kernel, which solves the homogeneous equation but has poles."""
    form = altered_form(steps, start)
    return replace(form, Q=form.Q + read(right, form.walks.ring) / form.walks.kernel)


WRONG_FORMS = [
    ("both boundaries", lambda: altered_form("N S E", (0, 0), walks=solved().walks)),
    ("small root", lambda: altered_form("N S E", (0, 0), roots={})),
    ("small root", lambda: with_root("N S E", "M", f"t*M^2 + t*x*M - M + t + {LATE}")),
    ("small root", lambda: with_root("N S E", "Z", "Z - t")),
    ("denominator", lambda: altered_form("N S E", (0, 0), "1/(t*M^2 + t*x*M - M + t)")),
    ("pole at y = 0", lambda: with_solution("N S E", (0, 0), LATE)),
    ("pole at y = 0", lambda: with_solution("N W", (2, 0), f"{LATE}/y")),
    ("pole at y = 0", lambda: with_solution("N S W", (1, 0), LATE)),
    ("A(x) + B(y)", lambda: altered_form("N S E", (0, 0), "t*x*(x - 1)*(x - 2)")),
    ("A(x) + B(y)", lambda: altered_form("E W N", (0, 0), LATE)),
    ("A(x) + B(y)", lambda: altered_form("S W NW", (2, 1), LATE)),
    ("A(x) + B(y)", lambda: with_solution("NE SW E SE", (0, 1), f"{LATE}*M*(y - M)")),
    ("B is 0", lambda: with_source("N S E", (0, 0), "1/x")),
    ("B is a polynomial", lambda: with_source("NE SW E SE", (0, 1), f"{LATE}/(x*(1 - y))")),
    ("pole at x = 0", lambda: with_source("NE SW E SE", (0, 1), f"{LATE}/x")),
    ("pole at x = 0", lambda: with_source("NE SW E SE", (0, 0), "1/x")),
    ("pole at x = 0", lambda: with_source("NE SW E SE", (0, 3), f"{LATE}*y^2/x")),
    ("polynomial in x", lambda: with_solution("N W", (2, 0), f"{LATE}*y")),
]


@pytest.mark.parametrize(("name", "wrong"), WRONG_FORMS, ids=[n for n, _ in WRONG_FORMS])
def test_a_wrong_closed_form_fails_its_check(name, wrong):
    assert name in failure(ReducedSolution(wrong()).checks())


def test_a_certificate_of_a_wrong_closed_form_is_rejected():
    wrong = ReducedSolution(altered_form("N S E", (0, 0), "t*x*(x - 1)*(x - 2)"))
    with pytest.raises(QuadrantError, match=r"A\(x\) \+ B\(y\)"):
        verify_certificate(certificate_of(wrong))


def miscount_at_length_9(monkeypatch):
    counted = kernel_checks.expansion

    def miscounted(walks, at):
        return lambda prec: counted(walks, at)(prec) + gen(walks.ring, "t") ** 9

    monkeypatch.setattr(kernel_checks, "expansion", miscounted)


def test_a_closed_form_is_compared_with_counts(monkeypatch):
    solution = QuadrantModel("NE SW E SE", (0, 1)).solve()
    miscount_at_length_9(monkeypatch)
    assert "counted walks" in failure(solution.checks(10))
    assert solution.checks(9)


def test_a_power_of_t_in_the_denominator_costs_no_counted_term(monkeypatch):
    """What is added is zero, as its numerator is the polynomial of M."""
    solution = ReducedSolution(altered_form("N S E", (0, 0), "(t*M^2 + t*x*M - M + t)/t^3"))
    miscount_at_length_9(monkeypatch)
    assert "counted walks" in failure(solution.checks(10))
    assert solution.checks(9)


@pytest.mark.parametrize("steps", ["NE SW", "NE(a) SW S(2) stay", "NE SW N W", "N W(b) S NW"])
def test_closed_forms_pass_from_a_far_start(steps):
    assert QuadrantModel(steps, {(1, 5): 1, (4, 2): 3}).solve().verify(8)


# Catalytic equations


def with_outcome(equation, **outcome):
    return CatalyticSolution(equation._system, Outcome(**outcome), Supervisor())


def with_chain(text, **equations):
    equation = fixed(text)
    ring = equation._system.ring
    chain = [(name, read(p, ring).num) for name, p in equations.items()]
    return with_outcome(equation, chain=chain)


WEIGHTED_DYCK = "1 + t*u*F + a*t*D(F)"
A1 = "a*t^2*A1^2 - A1 + 1"
W0 = "w0 + a*t*A1"


def test_any_true_triangular_set_is_accepted():
    """The walks to 0 are Catalan's series C(a t^2), and the root U is a t C."""
    g0 = "(1 - 2*a*t^2*A1)*g0 - t*A1"
    assert with_chain(WEIGHTED_DYCK, g0=g0, w0=W0, A1=A1).verify()
    assert with_chain(WEIGHTED_DYCK, w0=f"({W0})^2", g0=f"({g0})*(g0 - 1)", A1=A1).verify()
    assert with_chain(WEIGHTED_DYCK, g0=g0, A1=W0, w0="t*w0^2 + w0 + a*t").verify()
    for name, wrong in (
        ("one equation for each", {"w0": W0, "A1": A1}),
        ("the later ones", {"g0": g0, "A1": A1, "w0": W0}),
        ("does not determine", {"g0": "A1", "w0": W0, "A1": A1}),
        ("leading term", {"g0": f"({A1})*g0^2 + {g0}", "w0": W0, "A1": A1}),
        ("parts from the series", {"g0": g0, "w0": W0, "A1": "A1 - 2"}),
        ("parts from the series", {"g0": g0, "w0": W0, "A1": f"{A1} + t^9"}),
        ("cancels each", {"g0": g0, "w0": f"({W0})^2 + {LATE}*t^99", "A1": A1}),
        ("solves the system", {"g0": g0, "w0": W0, "A1": f"{A1} + {LATE}"}),
        ("solves the system", {"g0": g0, "w0": W0, "A1": f"{A1} + (a - 101)*t"}),
    ):
        assert name in failure(with_chain(WEIGHTED_DYCK, **wrong).checks()), wrong


def test_the_root_must_agree_as_far_as_the_system_needs(monkeypatch):
    chain = {"g0": "(1 - 2*a*t^2*A1)*g0 - t*A1", "w0": W0, "A1": f"{A1} + t^20"}
    solution = with_chain(WEIGHTED_DYCK, **chain)
    monkeypatch.setattr(solution._system, "loss", 20)
    assert "starts as the series" in failure(solution.checks())
    monkeypatch.setattr(solution._system, "loss", 19)
    assert "starts as the series" not in failure(solution.checks())


def test_a_certificate_does_not_depend_on_the_order_of_elimination(monkeypatch):
    equation = fixed("1 + t*u^2*F^2 + a*t*u*D(u*F)", 1)
    first = equation.solve().certificate()
    cheapest = resultants._cheapest_pivots
    monkeypatch.setattr(resultants, "_cheapest_pivots", lambda *given: [*cheapest(*given)][::-1])
    second = equation.solve().certificate()
    assert first["chain"] != second["chain"]
    assert verify_certificate(first) == verify_certificate(second) == equation.solve()


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("1 + t*u*F^2 + a*t*D(D(F))", "solves the system"),
        ("u + 2*t*D(F - u) - t^2*D(D(F - u)) + a*t*(F - u)^2", "cancel each equation"),
    ],
    ids=["simple roots", "a double root"],
)
def test_equations_for_the_unknowns_alone(text, name):
    equation = fixed(text)
    first, (unknown, last) = equation.solve()._outcome.chain
    assert with_outcome(equation, chain=[first, (unknown, last)]).verify()
    late = gen(last.context(), "t") ** 300
    assert name in failure(with_outcome(equation, chain=[first, (unknown, last + late)]).checks())


def test_the_unknowns_alone_need_a_square_system():
    equation = CatalyticEquation("(u + t*F)*(F - 1 - t*u*F)", {}, [1])
    assert "one equation for each" in failure(with_outcome(equation, chain=[]).checks())


def test_a_zero_at_another_root_is_no_zero():
    ring = ring_of(["T", "a", "b", "t"])
    point = {"a": lambda prec: ring.constant(0), "b": lambda prec: ring.constant(1)}

    def cancels(pivot, p):
        chain = [("a", read(pivot, ring).num), ("b", read("b - 1", ring).num)]
        return zero_test.KnownRoot(chain, point).cancels(read(p, ring).num)

    assert cancels("a*(a - t)", "a*b + b - 1")
    assert cancels("a*(a - t)*(a - 1)", "a*(a - t) + b - 1")
    assert cancels("a*(a - t)", "a^2 - a*t*b")
    assert not cancels("a*(a - t^60)", "a - t^60")
    assert not cancels("a*(a - t^60)*(a - 1)", "(a - t^60)*(a - b) + b - 1")
    assert not cancels("a*(a - t)", "a^2 - a*t*b + t^60")


def test_a_solution_equals_that_of_its_certificate():
    solution = fixed(DYCK).solve()
    again = verify_certificate(solution.certificate())
    assert (solution.algorithm, again.algorithm) == ("elimination", "guess")
    assert again == solution and hash(again) == hash(solution)
    assert solution != fixed(DYCK).solve("guess", proof=False)
    assert solution != fixed("1 + t*u*F + 2*t*D(F)").solve()
    assert solution != QuadrantModel("N S").solve() != QuadrantModel("N S", (0, 1)).solve()


def spoiled(field, name, order=200):
    error = gen(field.modulus.context(), "t") ** order
    return replace(field, numerators=field.numerators | {name: field.numerators[name] + error})


def test_a_wrong_guess_fails_its_check():
    equation = fixed(DYCK)
    found = equation.solve("guess")._outcome.guess
    zero = found.field.modulus * 0
    for name, wrong in (
        ("comes with a proof", replace(found, whole=None)),
        ("whole guess starts", replace(found, whole=spoiled(found.whole, "g0", 0))),
        ("whole guess starts", replace(found, whole=replace(found.whole, denominator=zero))),
        ("whole guess starts", replace(found, whole=replace(found.whole, modulus=zero))),
        ("unknowns starts", replace(found, field=spoiled(found.field, "A1", 0))),
        ("solves the system", replace(found, whole=spoiled(found.whole, "g0"))),
        ("follows from it", replace(found, field=spoiled(found.field, "A1"))),
    ):
        assert name in failure(with_outcome(equation, guess=wrong).checks())


def test_the_branch_is_checked_to_the_order_of_hensels_lemma():
    """With the slope 3, a pole of order 2 and the loss 4, the order is 3 + 3 + 2 + 4 + 1."""
    equation = fixed(DYCK)
    field = equation.solve("guess")._outcome.guess.field
    t = gen(field.modulus.context(), "t")
    numerators = {"A1": field.numerators["A1"] * t**5}
    scaled = replace(field, modulus=field.modulus * t**3, denominator=t**2, numerators=numerators)
    assert not catalytic_checks._is_on_branch(equation._system, spoiled(scaled, "A1", 12), 4)
    assert catalytic_checks._is_on_branch(equation._system, spoiled(scaled, "A1", 13), 4)


def test_a_guess_proves_nothing_with_a_parameter():
    """Its exact check is in QQ(t), where a parameter would be lost."""
    record = fixed("1 + t*u*F + t*D(F) + t^50").solve("guess").record()
    record["equation"]["fixed_point"] = "1 + t*u*F + t*D(F) + a*t^50"
    assert "no parameter" in failure(CatalyticSolution.from_record(record).checks())


def test_a_wrong_proof_by_nodes_fails_its_check(monkeypatch):
    equation = QuadrantModel("gessel").catalytic_equation()
    found = equation.solve()._outcome.guess
    y = gen(found.nodes.context(), "y")
    for name, wrong in (
        ("that W can divide", replace(found, nodes=y)),
        ("that W can divide", replace(found, nodes=found.nodes * gen(y.context(), "A1"))),
        ("square divides", replace(found, field=spoiled(found.field, "A2"))),
    ):
        assert name in failure(with_outcome(equation, guess=wrong).checks())

    surplus = CatalyticEquation("(u + t*F)*(F - 1 - t*u*F)", {}, [1])
    assert "is square" in failure(with_outcome(surplus, guess=Guess(None, nodes=y)).checks())

    monkeypatch.setattr(catalytic_checks, "rational_part", lambda *given: found.nodes)
    assert "square divides" in failure(with_outcome(equation, guess=found).checks())

    # With the exact check out of the way, the two that choose the branch remain.
    other = replace(found, nodes=(y - 1) ** 3)
    monkeypatch.setattr(catalytic_checks, "rational_part", lambda *given: y * 0)
    assert "starts as W does" in failure(with_outcome(equation, guess=other).checks())
    early = replace(found, field=spoiled(found.field, "A2", 0))
    assert "guess starts" in failure(with_outcome(equation, guess=early).checks())

    # More terms are taken if the first do not isolate W, and the guess must agree past the loss.
    def needs_more_terms(residuals, point, m):
        if m < 64:
            raise RankTooLow
        return point, {0: 60}

    monkeypatch.setattr(catalytic_checks, "newton_step", needs_more_terms)
    assert with_outcome(equation, guess=found).checks()
    late = replace(found, field=spoiled(found.field, "A2", 60))
    assert "guess starts" in failure(with_outcome(equation, guess=late).checks())


def test_the_series_is_put_in_the_equation(monkeypatch):
    solution = fixed(DYCK).solve()
    system = solution._system
    expansion = system.expansion
    monkeypatch.setattr(system, "expansion", lambda n: expansion(n) + gen(system.ring, "t") ** 5)
    assert "satisfies the equation" in failure(solution.checks())


# Linear differential equations


def test_a_fitted_equation_is_checked_exactly(monkeypatch):
    """On the first terms that are fitted, this series is Catalan's."""
    right = fixed("1 + t*F^2 + t^85").solve().specialize(0)
    catalan = fixed("1 + t*F^2").solve().specialize(0)
    assert right.series(80) == catalan.series(80)
    fit = annihilators._fit
    fits = []

    def recorded(*arguments):
        fits.append(fit(*arguments))
        return fits[-1]

    monkeypatch.setattr(annihilators, "_fit", recorded)
    monkeypatch.setattr(annihilators, "MAX_ALGEBRAIC_TERMS", 80)
    with pytest.raises(QuadrantError, match="more than 80 terms"):
        right.linear_ode()
    assert fits[0] is not None


def test_a_guessed_equation_is_tested_on_more_terms():
    ring = ring_of("t")
    terms = [QQ(2) ** n for n in range(80)]
    assert annihilators.guessed(lambda n: terms, ring, 80)[1] == 50
    assert annihilators.guessed(lambda n: [*terms[:-1], QQ(1)], ring, 80) is None
