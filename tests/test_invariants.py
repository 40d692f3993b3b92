import random
from collections import Counter

import pytest
from reference import PAPER, flat, on_curve, shared_data
from sage.all import QQ, Infinity

from sage_quadrant import QuadrantError, QuadrantModel, models
from sage_quadrant.algebra.parsing import parse
from sage_quadrant.invariants.lemma import check_denominators

FINITE = [model for model in models.all() if model.group().is_finite()]
x, y = (flat(name).numerator() for name in "xy")


def poles(f, z):
    return max(f.numerator().degree(z), f.denominator().degree(z))


def test_census_of_the_79():
    assert Counter(m.group().order() for m in models.all()) == {4: 16, 6: 5, 8: 2, Infinity: 56}
    assert sum(model.decoupling() is not None for model in FINITE) == 4


@pytest.mark.parametrize("model", FINITE + list(map(QuadrantModel, PAPER)), ids=str)
def test_group_and_invariants(model):
    P, group = flat(model.step_polynomial()), model.group()
    elements = [(sign, {x: flat(u), y: flat(v)}) for sign, (u, v) in group.elements()]
    assert len({str(image) for _, image in elements}) == group.order()
    assert all(P.subs(image) == P for _, image in elements)
    assert flat(group.orbit_sum("x^2*y")) == sum(s * (x**2 * y).subs(g) for s, g in elements)
    I, J = map(flat, model.invariants())
    assert on_curve(model, I - J)
    assert poles(I, x) == poles(J, y) == group.order() / 2


@pytest.mark.parametrize("name", PAPER)
def test_agreement_with_the_paper(name):
    model, paper = QuadrantModel(name), PAPER[name]
    assert model.group().order() == paper["group_order"]
    ratio = flat(model.invariants()[1]).derivative(y) / flat(paper["J"]).derivative(y)
    assert poles(ratio, y) == 0
    assert list(map(flat, model.decoupling())) == [flat(paper["F"]), flat(paper["G"])]
    assert flat(model.catalytic_equation().polynomial()) / flat(paper["Pol"]) in (1, -1)


@pytest.mark.parametrize("seed", range(20))
def test_a_hidden_pair_is_found_with_no_more_poles(seed):
    rng = random.Random(seed)
    model = rng.choice(FINITE)

    def random_function(z):
        denominator = rng.choice([z, z**2, z + 1, z - 2, z**2 + 1, z**2 - 3])
        return rng.randint(0, 2) * z + flat(rng.randint(1, 3)) / denominator

    f, g = random_function(x), random_function(y)
    F, G = map(flat, model.decoupling(f + g))
    assert on_curve(model, F + G - f - g)
    assert poles(F, x) + poles(G, y) <= poles(f, x) + poles(g, y)


@pytest.mark.parametrize("a", range(4))
@pytest.mark.parametrize("b", range(3))
def test_starts_of_gessel(a, b):
    model = QuadrantModel("gessel", (a, b))
    pair = model.decoupling()
    assert (pair is not None) == (a in (b, 2 * b + 1))
    assert pair is None or on_curve(model, sum(map(flat, pair)) - x ** (a + 1) * y ** (b + 1))


def test_weighted_families():
    values = dict(zip("abcdef", (2, 3, 5, 7, 11, 13), strict=True))
    ring = QQ["a,b,c,d,e,f"].fraction_field()
    for family in shared_data("weighted_families.json")["families"]:
        weights = {step: QQ(ring(w)(**values)) for step, w in family["weights"].items()}
        model = QuadrantModel(weights)
        assert model.group().order() == family["group_order"]
        assert (model.group().orbit_sum() == 0) == family["orbit_sum_zero"]
        assert not family["orbit_sum_zero"] or model.solve().verify()


def test_infinite_and_degenerate_groups_are_refused():
    model = models.d_algebraic(1)
    assert model.invariants() is None and model.group().status == "theorem"
    for call in (model.solve, model.group().orbit_sum, model.group().elements):
        with pytest.raises(QuadrantError, match="infinite group"):
            call()
    with pytest.raises(QuadrantError, match="goes south"):
        QuadrantModel("N E W").group()


def test_the_lemma_rejects_a_denominator_that_is_no_unit():
    ring = models.gessel()._walks.ring
    with pytest.raises(QuadrantError, match="not a unit"):
        check_denominators([parse("1/(y - t)", ring, {"y", "t"})])
