"""Large forward steps: orbits, invariants, decoupling and solutions, against counted walks."""

import json
import pickle
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from sage.all import QQ

from sage_quadrant import QuadrantError, QuadrantModel, verify_certificate
from sage_quadrant.algebra import eliminant as elimination
from sage_quadrant.algebra.fractions import Rat
from sage_quadrant.algebra.polynomials import gen
from sage_quadrant.invariants import repeated
from sage_quadrant.invariants.averaging import averaged_pair, orbit_invariants
from sage_quadrant.invariants.forward import OrbitMethod
from sage_quadrant.invariants.forward_solution import ForwardSolution
from sage_quadrant.invariants.lazy import LazyTower
from sage_quadrant.invariants.letters import flat_ring
from sage_quadrant.invariants.method import InvariantMethod
from sage_quadrant.model import walks_of
from sage_quadrant.output.stored import digest
from sage_quadrant.walks import closure

HERE = Path(__file__).parent
KNOWN = json.loads((HERE / "large_steps.json").read_text())
FAMILY = "1/(x*y) + y + x/y + x^2*y"
SEXTIC = "1/x + 1/y + y + x*y^2"
REPEATED = "(1 + x)*(x*y^2 + 1/y)/x"
RING = QQ["t", "T"]
FLAT = flat_ring()
t, v, M, A1, A2, B0 = (gen(FLAT, name) for name in ("t", "v", "M", "A1", "A2", "B0"))


def excursions(steps, start, n):
    """Count with a dictionary, independently of the library."""
    layer = {start: 1}
    counts = []
    for _ in range(n):
        counts.append(layer.get((0, 0), 0))
        following = Counter()
        for (a, b), c in layer.items():
            for (i, j), weight in steps.items():
                if a + i >= 0 and b + j >= 0:
                    following[a + i, b + j] += c * weight
        layer = following
    return QQ[["t"]](counts, n)


def assert_counted(model):
    polynomial = RING(model.solve().claims()["Q(0,0)"])
    (start,) = model.start()
    series = excursions(model.steps(), start, 40)
    assert polynomial(series.parent().gen(), series).is_zero()
    return polynomial


def known_model(entry):
    return QuadrantModel({(i, j): w for i, j, w in entry["steps"]}, tuple(entry["start"]))


@cache
def solved(steps, start):
    return OrbitMethod(walks_of(QuadrantModel(steps, start))).solved


@pytest.mark.parametrize("entry", KNOWN, ids=range(len(KNOWN)))
def test_known_polynomials_and_mirror_images(entry):
    model = known_model(entry)
    for image in (model, model.mirror()):
        assert assert_counted(image) / RING(entry["minimal_polynomial"]) in QQ
    assert model.solve().verify()


@pytest.mark.parametrize("entry", KNOWN[2:], ids=range(3))
def test_rescaled_weights(entry):
    a, b, c = QQ(2), QQ(-3), QQ("1/5")
    steps = {(i, j): w * c * a**i * b**j for i, j, w in entry["steps"]}
    polynomial = assert_counted(QuadrantModel(steps, tuple(entry["start"])))
    # A walk of length n from (0, j) to the origin has its weight multiplied by c^n / b^j.
    s, T = RING.gens()
    assert polynomial / RING(entry["minimal_polynomial"])(c * s, T * b ** entry["start"][1]) in QQ


def test_the_symbolic_family_specializes():
    solution = QuadrantModel(f"{FAMILY} + lam*x").solve()
    polynomial = QQ["t", "T", "lam"](solution.claims()["Q(0,0)"])
    assert polynomial.degrees() == (57, 32, 29)
    for lam in (1, 2):
        assert polynomial(*RING.gens(), lam) / RING(KNOWN[lam]["minimal_polynomial"]) in QQ
    assert solution.verify()


def test_a_pole_on_the_other_side():
    assert assert_counted(QuadrantModel(REPEATED, (0, 2))).degrees()[1] == 12
    assert_counted(QuadrantModel(FAMILY, (1, 1)))


def test_weights_with_denominators():
    model = QuadrantModel("1/(a*x) + 1/y + y + a*x*y^2", (0, 1))
    solution = verify_certificate(model.solve().certificate())
    assert solution.specialize(0, 0).series(8).list() == model.count(7)


@pytest.mark.parametrize(
    ("steps", "start", "size"), [(FAMILY, (1, 1), 12), (SEXTIC, (0, 1), 12), (REPEATED, (0, 1), 18)]
)
def test_the_pairs_agree_on_the_curve(steps, start, size):
    model = QuadrantModel(steps, start)
    R = model.ring()
    x, y, _ = R.gens()
    K = R(model.kernel()).numerator()
    I, J = map(R, model.invariants())
    F, G = map(R, model.decoupling())
    assert model.orbit_size() == model.mirror().orbit_size() == size
    assert K.divides((I - J).numerator())
    assert K.divides((F + G - x ** (start[0] + 1) * y ** (start[1] + 1)).numerator())


@pytest.mark.parametrize("name", ["gessel", "kreweras", "simple", "tandem", "weighted_4"])
def test_means_over_the_orbit_agree_with_the_group(name):
    method = InvariantMethod(walks_of(QuadrantModel(name)))
    walks = method.walks
    orbit = closure.finite_orbit(walks)
    assert orbit.size == method.group.order()
    assert orbit_invariants(walks, orbit)[1].degree("y") == method.invariants[1].degree("y")
    for a, b in [(1, 1), (2, 1), (1, 2), (3, 1)]:
        H = Rat(gen(walks.ring, "x") ** a * gen(walks.ring, "y") ** b)
        assert (averaged_pair(walks.kernel, H) is None) == bool(method.group.alternating_sum(H))


def test_results_are_printed_and_stored():
    model = QuadrantModel(SEXTIC, (0, 1))
    solution = model.generating_function()
    result = model.classify()
    assert (result.nature, result.status, result.group_order) == ("algebraic", "proved", None)
    assert "group" not in str(solution.proof())
    assert "Repeated" in ForwardSolution(solved(REPEATED, (0, 1))).proof()._latex_()
    assert verify_certificate(HERE / "stored" / "certificate_1_large_steps.json") == solution
    series = solution.unknowns()["A2"]
    assert series.series(9).list() == model.count(8, end=(0, 1))
    for kept in (solution, series, model.invariant_relation(), model.functional_equation()):
        assert str(pickle.loads(pickle.dumps(kept))) == str(kept)


@pytest.mark.parametrize(
    ("steps", "start", "reason"),
    [
        ("1/x + 1/y + x*y^2 + x^2 + y", (0, 0), "does not prove the orbit infinite"),
        ("1/x^2 + 1/y + x*y", (0, 0), "south or west"),
        ("x + 1/y + y^2", (0, 0), "goes west"),
        ("1/x + 1/y + y^2", (0, 0), "goes east"),
        (FAMILY, (1, 0), "does not decouple"),
        (f"{FAMILY} + x", (1, 1), "exactly one pole"),
        ("(1 + x)*(x*y^3 + 1/y)/x", (0, 2), "too high"),
    ],
)
def test_what_is_not_solved_is_not_classified(steps, start, reason):
    model = QuadrantModel(steps, start)
    for call in (model.solve, model.generating_function, model.classify):
        with pytest.raises(QuadrantError, match=reason):
            call()


def test_a_bound_is_no_answer(monkeypatch):
    model = QuadrantModel("1/x + 1/y + x*y^2 + x^2 + y")
    for call in (model.orbit_size, model.invariants, model.decoupling):
        with pytest.raises(QuadrantError, match="reached its bound"):
            call()
    # A prime that wrongly sees a closed orbit proves nothing either.
    monkeypatch.setattr(closure, "ordinates_modulo", lambda *_: 1)
    monkeypatch.setattr(closure, "MAX_ORDINATES", 3)
    with pytest.raises(QuadrantError, match="reached its bound"):
        model.orbit_size()
    monkeypatch.undo()
    monkeypatch.setattr(elimination, "MAX_WORK", 10)
    with pytest.raises(QuadrantError, match="reached its bound"):
        QuadrantModel(FAMILY).solve()


def test_solving_opens_no_formula_for_small_steps():
    model = QuadrantModel(FAMILY)
    solution = model.solve()
    calls = [
        model.group,
        model.discriminant,
        model.kernel_roots,
        model.substitution,
        model.group_conditions,
        model.decoupling_conditions,
        model.catalytic_equation,
        model.positive_part,
        model.elliptic_form,
        model.differential_system,
        model.differential_equation,
        lambda: model.decoupled_starts(1),
        lambda: model.orbit(x=1),
        lambda: model.evaluate(0, 0, "1/10"),
        lambda: OrbitMethod(walks_of(model)).group,
        solution.specialize,
        lambda: solution.specialize(0),
        lambda: solution.specialize(0, 1),
        lambda: solution.coefficient(1, 0),
    ]
    for call in calls:
        with pytest.raises(QuadrantError):
            call()


def failure(claim, **changes):
    """Return the name of the check that rejects a solution with a changed relation."""
    tower = replace(claim.tower, relation=replace(claim.tower.relation, **changes))
    return ForwardSolution(replace(claim, tower=tower)).checks().failed.name


def test_wrong_relations_are_rejected():
    claim = solved(SEXTIC, (0, 1))
    relation = claim.tower.relation
    I, J = relation.invariants.values()
    F, G = relation.decoupling.values()
    assert failure(claim, invariants={"x": I + 1, "y": J}) == "I = J on the curve"
    assert failure(claim, decoupling={"x": F + 1, "y": G}) == "F + G = H on the curve"
    assert "units" in failure(claim, invariants={"x": I**-1, "y": J**-1})
    assert "agree at the pole" in failure(claim, C=[relation.C[0] + 1, *relation.C[1:]])
    tower = replace(claim.tower, N=[claim.tower.N[0] + 1, *claim.tower.N[1:]])
    assert "written in M" in ForwardSolution(replace(claim, tower=tower)).checks().failed.name


def test_a_wrong_polynomial_is_rejected(monkeypatch):
    claim = solved(SEXTIC, (0, 1))
    late = ForwardSolution(replace(claim, origin=claim.origin + t**200))
    assert "critical values of r give" in late.checks().failed.name
    monkeypatch.setattr(LazyTower, "origin_polynomial", lambda _: claim.origin + t)
    early = ForwardSolution(replace(claim, origin=claim.origin + t))
    assert "counted walks satisfy the polynomial" in early.checks().failed.name


def test_a_certificate_needs_steps_in_all_directions():
    certificate = json.loads((HERE / "stored" / "certificate_1_large_steps.json").read_text())
    del certificate["steps"][0]
    certificate["sha256"] = digest(certificate)
    with pytest.raises(QuadrantError, match="goes west"):
        verify_certificate(certificate)


def test_the_relation_must_be_rigid(monkeypatch):
    claim = solved(SEXTIC, (0, 1))
    N = claim.tower.N
    assert not replace(claim.tower, N=[*N[:2], Rat(B0), N[3]]).is_rigid()
    assert not replace(claim.tower, N=[*N[:3], Rat(B0)]).is_rigid()
    assert not replace(claim.tower, relation=replace(claim.tower.relation, m=3)).is_rigid()
    monkeypatch.setattr(LazyTower, "is_rigid", lambda _: False)
    assert "fix the scale" in ForwardSolution(claim).checks().failed.name
    with pytest.raises(QuadrantError, match="do not determine"):
        QuadrantModel(SEXTIC, (0, 1)).solve()


def test_multiplicities_must_add_up():
    factors = [v - 1, v**2 - t]
    D = (v - 1) * (v**2 - t) ** 2
    assert repeated.multiplicities(D, factors, {}) == [(v - 1, 1), (v**2 - t, 2)]
    # Here the two roots of one factor have different multiplicities.
    with pytest.raises(QuadrantError, match="multiplicities"):
        repeated.multiplicities((v - 1) ** 2 * (v + 1), [v**2 - 1], {})
    # The first truncation loses the leading term, and must not be read.
    assert repeated.multiplicities((t**13 * v - 1) ** 2, [t**13 * v - 1], {})[0][1] == 2


def test_repeated_values_need_distinct_points_that_are_reached():
    y = Rat.variable(FLAT, "y")
    with pytest.raises(QuadrantError, match="points of the relation could not be shown distinct"):
        repeated.repeated_system(y**3, Rat(M**3), y, {}, ["A1"])
    with pytest.raises(QuadrantError, match="too few series"):
        repeated.repeated_system(y**2, Rat((M - 1) ** 2), y * t, {}, ["A1"])


def test_a_factor_is_kept_if_its_unknown_has_no_series():
    # B0 is t, and A1 is t too. Neither factor in A2 can be tested.
    equations = [B0 - A1, (A2 - B0) * (A2 - 1), A2**2 - t**2]
    point = {"A1": lambda _: t, "B0": lambda _: t}
    assert elimination.eliminant(equations, ["B0", "A2"], "A1", point) == A1 - t
