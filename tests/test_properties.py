"""Random and extreme models through every public call: plain counting agrees, or it is refused."""

import os
import random
from contextlib import suppress

import pytest
from reference import SMALL_STEPS, walk_layers
from sage.all import QQ, RR, ZZ, ComplexBallField, Zmod

from sage_quadrant import QuadrantError, QuadrantModel, verify_certificate
from sage_quadrant.walks.catalogue import NAMED

N = 14
SEEDS = int(os.environ.get("SAGE_QUADRANT_SEEDS", 24))
PLAIN = [1, 1, 1, 2, 3, -1, QQ((1, 2)), QQ((-2, 3))]
# Words, and the primes that the library tries first.
EXTREME = [2**61, 2**61 - 1, 2**63, 2**62 - 57, QQ((1, 1073741827)), 10**30, QQ((1, 10**20)), 101]
MODULI = [2, 6, 101, 2**31 - 1, 2**61 - 1, 2**63, 2**64 - 59, 2**64, 10**25]
ENDS = {"any": (None, None), "x-axis": (None, 0), "y-axis": (0, None)}
SERIES = QQ[["t"]]


class Case:
    """A random model with its counted walks. Each method checks some calls against them."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        pool = PLAIN + EXTREME * (seed % 2)
        if seed % 3:  # a change of scale keeps the nature, so that the methods apply
            steps = QuadrantModel(rng.choice([n for n in NAMED if "weighted" not in n])).steps()
            a, c = (QQ(rng.choice(pool)) for _ in range(2))
            weights = {(i, j): abs(c) * abs(a) ** i for i, j in steps}
        else:
            weights = {s: rng.choice(pool) for s in rng.sample(SMALL_STEPS, rng.randint(1, 9))}
        start = rng.choice([(0, 0), (0, 0), (1, 1), (rng.randint(0, 3), rng.randint(0, 3))])
        self.model = QuadrantModel(weights, {start: rng.choice(pool)})
        self.layers = walk_layers(self.model.steps(), self.model.start(), N)
        self.end = rng.choice([(0, 0), (0, 0), (0, 2), (1, 1), *ENDS])
        self.max_terms = 50 if seed % 2 else 130  # extreme weights make long counts
        self.total = sum(map(abs, weights.values()))

    def counts(self, end):
        a, b = ENDS.get(end, end)
        return [
            QQ(sum(c for (i, j), c in d.items() if a in (i, None) and b in (j, None)))
            for d in self.layers
        ]

    def at(self, x, y):
        terms = [sum(c * QQ(x) ** i * QQ(y) ** j for (i, j), c in d.items()) for d in self.layers]
        return SERIES(terms, N + 1)

    def on_curve(self, f):
        return self.model.ring()(self.model.kernel()).numerator().divides(f.numerator())

    def check_count(self):
        for algorithm in (None, "plain", "dp", "newton", "recurrence", "elliptic", "lambert"):
            for modulus in (None, self.rng.choice(MODULI)):
                if algorithm in ("newton", "recurrence") and self.end != (0, 0):
                    continue  # minimal polynomials of a high degree are too slow for here
                with suppress(QuadrantError):
                    found = self.model.count(N, self.end, modulus, algorithm)
                    expected = self.counts(self.end)
                    assert found == [ZZ(Zmod(modulus)(c)) if modulus else c for c in expected]

    def check_generating_function(self):
        Q = self.model.generating_function()
        assert Q.verify(6) and Q.nature == self.model.classify().nature
        assert Q.coefficient(1, 1).coefficients(N) == self.counts((1, 1))
        assert Q.specialize(2, 0).series(N + 1) == self.at(2, 0)

    def check_series(self):
        assert [c(2, 3) for c in self.model.series(N + 1).padded_list()] == self.at(
            2, 3
        ).padded_list()

    def check_kernel(self):
        R = self.model.ring()
        x, y, t = R.gens()
        K = R(self.model.kernel())
        assert K == x * y * (t * R(self.model.step_polynomial()) - 1)
        assert R(self.model.functional_equation().coefficients()[0]) == K
        assert self.model.mirror().count(4) == self.counts((0, 0))[:5]
        small, large = self.model.kernel_roots("y", 3)
        assert R(self.model.discriminant("y")) == K.derivative(y) ** 2 - 2 * K * K.derivative(y, 2)
        assert small.valuation() > large.valuation()

    def check_group(self):
        group, P = self.model.group(), self.model.step_polynomial()
        assert all(P(u, v) == P for u, v in group.gens())
        assert all(self.model.kernel()(u, v) == 0 for u, v in self.model.orbit(x=2, bound=1).points)
        if group.is_finite():
            I, J = map(self.model.ring(), self.model.invariants())
            assert self.on_curve(I - J)
            assert not any(self.model.group_conditions()[group.order()])
            assert (group.orbit_sum() == 0) == (self.model.decoupling() is not None)

    def check_decoupling(self):
        R = self.model.ring()
        pair = self.model.decoupling()
        assert (pair is None) == (self.model.decoupling_obstruction() is not None)
        (((a, b), weight),) = self.model.start().items()
        assert (pair is None) == ((a, b) not in self.model.decoupled_starts(max(a, b)))
        H = weight * R("x") ** (a + 1) * R("y") ** (b + 1)
        assert pair is None or self.on_curve(sum(map(R, pair)) - H)

    def check_classify(self):
        result = self.model.classify()
        assert result.status in ("proved", "theorem")
        is_algebraic = result.nature in ("rational", "algebraic")
        if is_algebraic:
            assert self.model.solve().verify(6)
        else:
            with pytest.raises(QuadrantError):
                self.model.solve()

    def check_solve(self):
        solution = self.model.solve()
        series = solution.specialize(0, 0)
        polynomial = series.minimal_polynomial()
        assert not sum(SERIES(c) * self.at(0, 0) ** k for k, c in enumerate(polynomial))
        assert series.coefficients(N) == self.counts((0, 0))
        assert verify_certificate(solution.certificate()) == solution

    def check_positive_part(self):
        found = self.model.positive_part().series(4).padded_list()
        assert [c(2, 3) for c in found] == self.at(2, 3).padded_list(4)

    def check_linear_ode(self):
        coeffs = self.model.linear_ode(0, 0, max_terms=self.max_terms).coefficients()
        assert not sum(p * self.at(0, 0).derivative(k) for k, p in enumerate(coeffs))

    def check_closed_form(self):
        assert self.model.elliptic_form().series(N + 1) == self.at(0, 0)
        assert self.model.differential_system().series(N + 1) == self.at(0, 0)

    def check_differential_equation(self):
        if set(self.model.start()) != {(0, 0)}:
            raise QuadrantError("from another start, the equation may have a million terms")
        polynomial = self.model.differential_equation().polynomial()
        ring = QQ["y"][["t"]]
        terms = [QQ["y"]({j: c for (i, j), c in d.items() if not i}) for d in self.layers]
        sections = [
            ring([c.derivative(c.parent().gen(), k) for c in terms], N + 1) for k in range(6)
        ]
        values = [ring.gen(), ring(QQ["y"].gen()), *sections]
        assert not polynomial(*values[: polynomial.parent().ngens()])

    def check_evaluate(self):
        t, y = QQ(1) / (self.total * self.rng.choice([10, 10**12])), QQ((1, 2))
        value = self.model.evaluate(1, y, t, self.rng.choice([2, 30, 53]))
        ratio = t * self.total
        tail = sum(map(abs, self.model.start().values())) * ratio ** (N + 1) / (1 - ratio)
        balls = ComplexBallField(200)
        assert balls(value).overlaps(balls(self.at(1, y).polynomial()(t)).add_error(tail))

    def check_weak_invariant(self):
        t, y = QQ(1) / (10 * self.total), QQ((1, 3))
        w = self.model.weak_invariant(t)
        g2, g3 = w.weierstrass_invariants()
        d = self.model.discriminant("x")(y)(t)
        assert (4 * d * w.derivative(y) ** 2).overlaps(4 * w(y) ** 3 - g2 * w(y) - g3)
        S = self.model.section_formula(t)(y)
        assert S.overlaps(self.model.evaluate(0, y, t) * self.model.kernel()(0, y)(t))

    def check_asymptotics(self):
        result = self.model.asymptotics((0, 0), "theorem")
        # Chernoff's bound, with the walks that go back to the start.
        (start,) = self.model.start()
        returns = QuadrantModel(self.model.steps(), start).count(12, start)[12]
        assert RR(returns) <= RR(result.growth) ** 12 * 1.001 and result.growth <= self.total

    def check_random_walk(self):
        assert self.model.plot_walk(5, seed=0).ymin() >= 0


CHECKS = [name for name in vars(Case) if name.startswith("check_")]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_call_agrees_with_counting_or_is_refused(seed):
    case, answered = Case(seed), 0
    for name in CHECKS:
        with suppress(QuadrantError):
            getattr(case, name)()
            answered += 1
    assert answered >= 3, case.model


def test_each_check_can_be_answered():
    """A check that was always refused would test nothing."""
    left = set(CHECKS)
    for case in map(Case, range(2, 200, 6)):
        for name in sorted(left):
            with suppress(QuadrantError):
                getattr(case, name)()
                left.remove(name)
    assert not left
