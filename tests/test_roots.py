import random

import pytest
from reference import PAPER, SMALL_STEPS, flat
from sage.all import QQ, QQbar, prod

from sage_quadrant import QuadrantError, QuadrantModel, newton_polygon, puiseux_roots

t = QQ["t"].gen()
y = QQ["t"]["y"].gen()


@pytest.mark.parametrize("seed", range(12))
def test_puiseux_roots_multiply_back(seed):
    rng = random.Random(seed)
    f = y**3 + sum(rng.randint(-2, 2) * t ** rng.randint(j == 0, 3) * y**j for j in range(3))
    roots = puiseux_roots(f, 2)
    ring = roots[0].parent()
    product = prod(ring["y"].gen() - root for root in roots)
    assert len(roots) == 3
    for j in range(3):
        difference = product[j] - sum(c * ring.gen() ** e for e, c in enumerate(f[j].list()))
        assert all(e >= 2 for e in difference.exponents())


def test_repeated_zero_and_large_roots():
    f = y * (y - t - t**2) ** 2 * (t * y - 1)
    assert [r.exponents() for r in puiseux_roots(f, 4)] == [[], [1, 2], [1, 2], [-1]]
    assert newton_polygon(f // y).slopes() == [-1, -1, 1]


def test_algebraic_coefficients():
    assert {r.coefficients()[0] for r in puiseux_roots(y**2 + t, 1)} == {
        QQbar(-1).sqrt() * s for s in (1, -1)
    }
    field = QQ["a"].fraction_field()
    ring = field["t"]["y"]
    roots = puiseux_roots(ring.gen() ** 2 - field.gen() * ring.base_ring().gen(), 2)
    assert [r.coefficients()[0] ** 2 for r in roots] == [field.gen()] * 2


@pytest.mark.parametrize("f", [0 * y, t, "y^2 - t"])
def test_not_a_polynomial_over_k_of_t(f):
    with pytest.raises(QuadrantError, match="expected a non-zero polynomial"):
        puiseux_roots(f, 2)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("variable", "other"), ["xy", "yx"])
def test_kernel_roots_and_discriminant(seed, variable, other):
    rng = random.Random(seed)
    model = QuadrantModel({step: rng.randint(1, 3) for step in rng.sample(SMALL_STEPS, 7)})
    K, z = flat(model.kernel()).numerator(), flat(variable).numerator()
    c, b, a = (K.coefficient({z: k}) for k in range(3))
    assert flat(model.discriminant(variable)) == b**2 - 4 * a * c
    small, large = model.kernel_roots(variable, 5)
    assert (small.valuation(), large.valuation(), small.prec()) == (1, -1, 5)
    assert flat((small + large).laurent_polynomial()) == flat(-b / a)
    assert flat((small * large).laurent_polynomial()) == flat(c / a)
    assert small.base_ring().variable_names() == (other,)


@pytest.mark.parametrize("name", [name for name in PAPER if PAPER[name]["substitution"]])
def test_substitutions_of_the_paper(name):
    paper, found = PAPER[name]["substitution"], QuadrantModel(name).substitution(2)
    assert found.gamma == QQ(paper["gamma"])
    u = found.X.base_ring().gen()
    terms = dict(zip(found.X.exponents(), found.X.coefficients(), strict=True))
    expected = {1: 1, QQ(paper["beta"]): u + 1 / u} if paper["beta"] else {1: 2 + u + 1 / u}
    assert terms == expected and found.beta == max(expected)
    assert {Y.coefficients()[0] for Y in found.roots} == {u, 1 / u}


def test_reverse_kreweras_has_no_substitution():
    with pytest.raises(QuadrantError, match="cannot both be put"):
        QuadrantModel("reverse_kreweras").substitution()


def test_substitution_with_irrational_branch_points():
    found = QuadrantModel({"NE": 2, "W": 1, "S": 1}).substitution()
    assert (found.beta, found.gamma) == (QQ((5, 2)), QQ((-1, 2)))
