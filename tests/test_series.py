"""The field of algebraic series, against Sage's truncated series and counted walks."""

import random
from functools import cache

import pytest
import sage.all
from reference import walk_layers
from sage.all import GF, QQ, SR, ZZ, Infinity, LaurentSeriesRing, binomial, catalan_number, pi, sqrt
from sage.version import version

from sage_quadrant import (
    AlgebraicSeries,
    AlgebraicSeriesField,
    CatalyticEquation,
    QuadrantError,
    QuadrantModel,
)

K = AlgebraicSeriesField()
t, y = K.gen(), K("y")
root = AlgebraicSeries.root
LAURENT = LaurentSeriesRing(QQ, "t", default_prec=40)
s = LAURENT.gen()
MAPS = "1 + t*u^2*F^2 + t*u*D(u*F)"


@cache
def excursions(name):
    return QuadrantModel(name).solve().specialize(0, 0)


def fixed_point(step):
    f = LAURENT(0).add_bigoh(0)
    for _ in range(40):
        f = step(f)
    return f


@cache
def samples():
    """Algebraic series, each with a truncation that is found without the library."""
    model = QuadrantModel("kreweras")
    counts = [layer.get((0, 0), 0) for layer in walk_layers(model.steps(), model.start(), 39)]
    catalan = fixed_point(lambda f: 1 + s * f * f)
    return [
        (excursions("kreweras"), LAURENT(counts).add_bigoh(40)),
        (root("T = t*(2 + T^3)", [0]), fixed_point(lambda f: s * (2 + f**3))),
        (root("T = 1 + t*T^2", [1]), catalan),
        (sqrt(1 - 4 * t), 1 - 2 * s * catalan),  # in the field of the last, but not as written
    ]


def random_series(rng):
    a, b, k = rng.randint(-3, 3), rng.choice([-2, 1, 3]), rng.randint(-2, 2)
    return [(a + b * f) * z**k for f, z in zip(rng.choice(samples()), (t, s), strict=True)]


def agree(f, truncation):
    return truncation.prec() > 15 and (LAURENT(f.series(15)) - truncation).valuation() >= 15


@pytest.mark.parametrize("seed", range(20))
def test_field_laws(seed):
    rng = random.Random(seed)
    (a, A), (b, B), (c, C) = (random_series(rng) for _ in range(3))
    assert agree(a * b + c, A * B + C) and agree(a / b - c**2, A / B - C**2)
    assert agree((a * b).derivative(), (A * B).derivative()) and agree(-(a**-2), -(A**-2))
    assert (a + b) * c == a * c + b * c and (a / b) * b == a and a - a == 0
    assert (a / b).derivative() == (a.derivative() * b - a * b.derivative()) / b**2
    again = (a * a * b * b).sqrt()  # a new generator, so these equalities are no identities
    assert again in (a * b, -a * b) and again[again.valuation()] > 0
    assert hash(again * again) == hash(a * a * b * b) and again**2 != (a * b) ** 2 + t**70
    f, F = a + b, A + B
    value = sum(c(s) * F**k for k, c in enumerate(f.minimal_polynomial().list()))
    assert not value and f.minimal_polynomial().is_irreducible() and f.verify()
    assert (a == b) == (A == B)


def test_equality_is_exact():
    direct, reverse = excursions("kreweras"), excursions("reverse_kreweras")
    assert direct == reverse and len({direct, reverse}) == 1
    assert direct != reverse + t**90 and direct != reverse + t**700
    assert (direct - reverse).valuation() is Infinity and (direct - reverse).degree() == 1
    assert (direct - reverse + t**90).valuation() == 90
    with pytest.raises(ZeroDivisionError):
        1 / (direct - reverse)


@pytest.mark.parametrize(
    ("name", "start"), [("reverse_kreweras", (0, 0)), ("gessel", (0, 0)), ("gessel", (1, 0))]
)
def test_the_series_of_one_solution_obey_its_functional_equation(name, start):
    model = QuadrantModel(name, start)
    solution = model.solve()
    weight = model.steps().get
    inside = solution.specialize(2, 3)
    bottom, left = solution.specialize(2, 0), solution.specialize(0, 3)
    monomials = {(i, j): weight((i, j)) * QQ(2) ** i * QQ(3) ** j for i, j in model.steps()}
    down = sum(m for (_, j), m in monomials.items() if j < 0)
    back = sum(m for (i, _), m in monomials.items() if i < 0)
    corner = monomials.get((-1, -1), 0) * solution.specialize(0, 0)
    steps = sum(monomials.values()) * inside - down * bottom - back * left + corner
    assert inside == 2 ** start[0] + t * steps
    assert inside != 2 ** start[0] + t * steps + t**60


def test_close_conjugates_differ():
    plus, minus = (root("(T - 1)^2 = (t^80)^3*(1 + t)", [1, *[0] * 119, sign]) for sign in (1, -1))
    assert plus != minus and plus + minus == 2
    assert plus == 1 + t**120 * sqrt(1 + t) != minus


def test_a_symbol_is_no_number():
    """Whatever values are sampled for y, the polynomial that vanishes at them is not zero."""
    vanishing = K.prod(y - k for k in range(130))
    assert sqrt(1 + t) + vanishing * t != sqrt(1 + t)
    assert ((vanishing + t) ** 2).sqrt() == vanishing + t


def test_zero_over_zero_at_a_conjugate():
    a, b = sqrt(1 + t), sqrt(1 + t)
    f = (a + b) / (a + b * (1 + t) / (a * b))
    assert f == 1 and f.degree() == 1
    g = (a + b) / (a * (1 + t) + b**3 + t * (a + b) * b)
    assert g.minimal_polynomial() == (1 / (1 + t + t * a)).minimal_polynomial()


def test_rational_functions_mix_in():
    Q = excursions("kreweras")
    R = QuadrantModel("gessel").ring()
    for z in (QQ["t"].gen(), ZZ["t"].gen(), R("t"), SR.var("t"), QQ["t"]["y"]("t")):
        assert (Q + z) - Q == z and z * Q == t * Q and (1 / z) * Q == Q / t
    assert K(QuadrantModel("gessel").decoupling()[1]) == -1 / (t + t * y)
    assert K(2) == 2 and hash(K(2)) == hash(2) and QQ(Q / Q) == 1 and str(t / 2) == "1/2*t"
    for operation in (lambda: Q + GF(5)(1), lambda: Q * 0.5, lambda: Q < Q, lambda: list(Q)):
        with pytest.raises(TypeError):
            operation()


def test_symbols():
    section = QuadrantModel("kreweras").solve().specialize(x=0)
    Q = excursions("kreweras")
    assert t**2 * y**2 * section**2 + (2 * t - y) * section - 2 * t * Q + y == 0
    assert section.derivative(y)[5] == section[5].derivative()
    f = sqrt(y**2 + t)
    assert f[1] == 1 / (2 * QQ["y"].gen()) and f.derivative("y") == y / f and f.verify()
    assert f.derivative("t", 2) == -1 / (4 * f**3) and f.derivative("z") == 0


def test_terms():
    model, Q = QuadrantModel("gessel"), excursions("gessel")
    assert Q.coefficients(400) == model.count(400) and Q[400] == model.count(400)[400]
    assert Q.coefficients(400, 25) == model.count(400, modulus=25)
    assert Q.coefficients(9, 7) == model.count(9, modulus=7) and Q[-1] == 0
    catalan = (1 - sqrt(1 - 4 * t)) / (2 * t)
    assert catalan.coefficients(300) == [catalan_number(n) for n in range(301)]
    assert (catalan / t**2)[-2] == 1 and (catalan / t**2).series(200)[198] == catalan[200]
    weighted = QuadrantModel("weighted_1")
    assert weighted.solve().specialize(0, 0).coefficients(6) == weighted.count(6)


def test_sage_series():
    f = (1 - 4 * t) ** QQ((-1, 2))
    assert QQ[["t"]](f).list() == [binomial(2 * n, n) for n in range(20)]
    assert QQ[["t"]](f).prec() == 20 and QQ[["t"]](f, 3).prec() == 3
    assert LaurentSeriesRing(QQ, "t")(f / t)[-1] == 1
    assert sage.all.LazyLaurentSeriesRing(QQ, "t")(f / t)[99] == binomial(200, 100)
    if not version.startswith("9."):
        assert sage.all.LazyPowerSeriesRing(QQ, "t")(f)[100] == binomial(200, 100)
    with pytest.raises(TypeError):  # a ring that was not taught refuses, and does not truncate
        GF(5)[["t"]](f)


def test_a_solved_equation_has_its_recurrence_and_growth():
    maps = CatalyticEquation.from_fixed_point(MAPS, 1).solve().specialize(1)
    tutte = [2 * 3**n * catalan_number(n) / ZZ(n + 2) for n in range(200)]
    assert maps.coefficients(199) == tutte
    for f, shift in ((maps, 0), (maps / t**3, 3)):
        c = f.linear_ode().recurrence()
        assert not any(sum(p(n) * tutte[n + j + shift] for j, p in enumerate(c)) for n in range(50))
        growth = f.asymptotics()
        assert (growth.growth, growth.exponent, growth.status) == (12, QQ((-5, 2)), "proved")
        assert abs((growth.constant / (2 * 12**shift / sqrt(pi))).n() - 1) < 1e-12
    periodic = excursions("kreweras") / t
    assert abs(periodic[1499] / periodic.asymptotics()(1499) - 1) < 0.02


def test_one_series_in_another():
    Q, Z = excursions("kreweras"), root("T = t*(2 + T^3)", [0])
    gessel = QuadrantModel("gessel").solve().unknowns()
    T = root("(T - 1)*(3 + T)^3 = 256*t^2*T^3", [1])
    a = sqrt(1 + y * t**2 + t**4)
    for f, z in (
        (Q, Z),  # t is rational in Z
        (Z, Q / t),  # by a fit
        (gessel["A3"], T.sqrt()),
        (1 / (1 + t * y), Z),
        (a / (t + a), a * y + 1),  # by a primitive element
    ):
        found = f.in_terms_of(z)
        values = {"Z": z, "t": t, "y": y}
        point = [values[name] for name in found.parent().variable_names()]
        assert found.numerator()(*point) / found.denominator()(*point) == f
    for f, z in (
        (gessel["A1"], T),  # by its degree
        (root("T = t*(3 + T^3)", [0]), Z),
        (sqrt(1 + t**2), sqrt(1 - t**2)),
        (a, sqrt(1 + y * t**2)),
        (sqrt(1 + t**2) + t**500 * sqrt(1 - t**2), sqrt(1 + t**2)),
    ):
        assert f.in_terms_of(z) is None


def test_a_conjugate_in_the_field_is_not_the_series():
    Z = root("T^2 + T = t", [0])
    assert (-1 - Z).in_terms_of(Z)(Z=2) == -3 and Z.in_terms_of(Z, "W")(W=2) == 2


def test_roots():
    T = K["T"].gen()
    assert root("t^2*T^2 - T + 1", []) == root(QQ["t,T"]("t^2*T^2 - T + 1"), (1 + s**2).O(3))
    assert root("t^2*T^2 - T + 1", s**-2 - 1 + (0 * s).O(1)).valuation() == -2
    assert root("(T^2 - 1 - t)^2*(T - 3)", [-1]) == -sqrt(1 + t)
    assert root("T*(T^2 - t)", [0]) == 0  # the other roots are no series in t
    assert root("T^2 = y^2 + t", ["-y"]) == -sqrt(y**2 + t)
    zero = excursions("kreweras") - excursions("reverse_kreweras")
    hidden = K["T"]([-1 - t, 0, 1]) + zero * T**3
    assert root(hidden, [1]) == sqrt(1 + t)


def test_closed_forms():
    assert K("1/(1 - 2*t)").closed_form() == 1 / (1 - 2 * QQ["t"].gen())
    assert excursions("kreweras").closed_form() == excursions("kreweras").parametrization()
    elliptic = sqrt(1 + t + t**3)
    assert elliptic.closed_form() is elliptic and elliptic.genus() == 1


def test_arithmetic_keeps_status_and_proof():
    maps = CatalyticEquation.from_fixed_point(MAPS, 1)
    proved = maps.solve().specialize(1)
    guessed = maps.solve("guess", proof=False).specialize(1)
    assert (proved.sqrt() + t).status == "proved"
    derived = [
        proved + guessed,
        guessed.sqrt(),
        guessed.derivative(),
        root(K["T"]([guessed, 1]), []),
    ]
    assert {f.status for f in derived} == {"guessed"}
    with pytest.warns(UserWarning, match="only guessed"):
        assert proved == guessed
    with pytest.raises(QuadrantError, match="only guessed"):
        (guessed + 1).proof()
    text = str((proved.sqrt() + t).proof())
    assert "A finite system" in text and "Hensel" in text and "f = " in text


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: root("T^2 = t^2 + t^3", [0]), "2 roots .* give more"),
        (lambda: root("T^2 = 1 + t", []), "2 roots"),
        (lambda: root("T^2 = 1 + t", [2]), "no root"),
        (lambda: root("T^2 = 1 + t", [1, "1/2", 0]), "no root"),
        (lambda: root("T^2 = t", [0]), "no root"),
        (lambda: root("Z = t*(2 + Z^3)", [0]), "unknown T"),
        (lambda: root("1 + t", [0]), "unknown T"),
        (lambda: root("T^2 = 1 + t", "1 + t/2"), "list of coefficients"),
        (lambda: root("T^2 = 1 + t", ["1 + t/2"]), "none can hold t"),
        (lambda: root("T^2 = 1 + t", 1 + QQ[["z"]].gen()), "series in t"),
        (lambda: root("sin(T)", [0]), "cannot read"),
        (lambda: t.sqrt(), "valuation 1 is odd"),
        (lambda: (2 + t).sqrt(), "2 is not a square"),
        (lambda: (t - 1).sqrt(), "-1 is not a square"),
        (lambda: (y + t).sqrt(), "y is not a square"),
        (lambda: t ** QQ((1, 3)), "half of one"),
        (lambda: K("T + 1"), "cannot be a symbol"),
        (lambda: t * pi, "cannot read"),
        (lambda: t[0.5], "must be an integer"),
        (lambda: t[10**9], "GB"),
        (lambda: (1 / t).coefficients(3), "pole"),
        (lambda: (1 / t).parametrization(), "pole"),
        (lambda: sqrt(1 + t).coefficients(3, 2), "not invertible"),
        (lambda: QQ[["t"]](1 / t), "pole"),
        (lambda: QQ[["t"]](y * t), "symbols"),
        (lambda: sqrt(1 + y * t).asymptotics(), "numbers"),
        (lambda: (y + t).subs(y=1), "takes no values"),
        (lambda: t.derivative(2), "order="),
        (lambda: y.in_terms_of(t, "y"), "another name"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(QuadrantError, match=cause):
        call()
