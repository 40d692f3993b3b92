"""Everything about one decoupled model that is expanded in ``t``, exactly or modulo a prime."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from sage.all import QQ

from ..algebra.bridge import to_sage
from ..algebra.fractions import Rat
from ..algebra.laurent import Coefficients, Laurent, SageFraction
from ..algebra.polynomials import parameters_of
from ..errors import QuadrantError
from ..invariants.lemma import check_denominators
from ..invariants.method import InvariantMethod
from ..invariants.rational import mirrored
from ..output.status import PROVED, Status, weakest
from ..walks.counting import layers
from ..walks.steps import Pair, Walks, other
from .curve import Quantity
from .jacobi import Flow, Lattice, Values, tate_sums
from .periods import PeriodSeries
from .sections import SectionFormulas

MAX_POLES = 8  # of S - G, beyond which a formula takes minutes
FIRST_TERMS = 36  # a first guess at the precision of Tate's sums
_SLACK = 16  # a first guess at the terms that a formula's denominator costs
_COUNTED_TERMS = 12  # compared with a formula, beyond the distances of its start and its end
_MULTIPLES = (-1, 1, -2, 2, -3, 3, -4, 4)  # that one point is tried to be of the other


class Dependence(NamedTuple):
    """The point of index ``follower`` is ``n`` times that of index ``leader``, modulo ``s``."""

    leader: int
    follower: int
    n: int


def _is_branch_point(walks: Walks, name: str) -> bool:
    """Return whether the two points of the curve above ``name = 0`` meet."""
    return not walks.kernel.discriminant(other(name)).subs({name: 0})


def _needs_mirror(walks: Walks, pair: tuple[Rat, Rat]) -> bool:
    """Return whether to derive the closed form for the mirror image."""
    x_branches = _is_branch_point(walks, "x")
    if not walks.kernel_at_origin:
        # If x branches at the origin, the two points above y = 0 differ by the translation, and
        # f does not exist. Then y does not branch there, as the curve is smooth.
        return x_branches
    # From here on either way is right, and the choice is for short formulas.
    F, G = pair
    at_x = F.pole_order("x")
    at_y = G.pole_order("y")
    if at_x and at_y and x_branches != _is_branch_point(walks, "y"):
        return x_branches  # then f is wp, and there is one point instead of two
    return at_x > at_y  # only the poles above x = 0 cost a denominator


class Uniformization:
    """
    The closed form of ``walks``, or of their mirror image, as ``is_mirrored`` says.

    ``status`` is that of the decoupling ``pair``. Nothing else is taken on trust: the derivation
    holds whether the group is finite or infinite.
    """

    def __init__(self, walks: Walks, pair: tuple[Rat, Rat], status: Status = PROVED) -> None:
        self.status = weakest(status, PROVED)
        self.given_walks = walks
        # Then F and G have no poles for |x| < 1 and |y| < 1, but for those at 0.
        check_denominators(list(pair))
        self.is_mirrored = _needs_mirror(walks, pair)
        if self.is_mirrored:
            walks = walks.mirror()
            pair = mirrored(pair)
        self.sections = SectionFormulas(walks, pair)
        if self.sections.poles > MAX_POLES:
            raise QuadrantError(
                f"for {self.given_walks}, S - G has {self.sections.poles} poles, and the closed "
                f"form in t is limited to {MAX_POLES}. count() and evaluate() apply."
            )
        self.curve = self.sections.curve
        self.points = self.sections.points
        self.exact = Coefficients(self.curve.field)
        self._find_first_terms()
        self.sections.is_tangent = self.dependence is not None and self.dependence.n == 1

    def _find_first_terms(self) -> None:
        """Expand ``s``, each ``z`` and Tate's sums, far enough to start Newton's iteration."""
        prec = FIRST_TERMS
        while True:
            self.periods = PeriodSeries(self.curve, self.exact, prec)
            self.s = self.periods.parameter(self.curve.translation)
            self.z = [self.periods.parameter(point) for point in self.points]
            self.first = tate_sums(self.s, self.z)
            self._flow = Flow(*self.first)
            # A step gains terms from more than loss of them. From twice that, it gains half again.
            if self._flow.known > 2 * self._flow.loss:
                return
            prec *= 2

    def power_of_s(self, *terms: tuple[int, int]) -> int | None:
        """Return ``k`` if the product of the ``z[i]^n``, over the pairs ``(n, i)``, is ``s^k``."""
        valuation = sum(n * self.z[i].start for n, i in terms)
        k, remainder = divmod(valuation, self.s.start)
        if remainder:
            return None
        # The first terms rule out most candidates quickly, but they prove nothing.
        quotient = self.s**-k
        for n, i in terms:
            quotient *= self.z[i] ** n
        if quotient - 1:
            return None
        # The group law proves that the quotient is a power of q. Its valuation is 0, so it is 1.
        combination = [(n, self.points[i]) for n, i in terms]
        if not self.curve.is_zero(*combination, (-k, self.curve.translation)):
            return None
        return k

    @cached_property
    def dependence(self) -> Dependence | None:
        """How one point is a small multiple of the other modulo the translation, if it is."""
        for n in _MULTIPLES:
            for leader, follower in permutations(range(len(self.points)), 2):
                if self.power_of_s((n, leader), (-1, follower)) is not None:
                    return Dependence(leader, follower, n)
        return None

    def formula(self, end: Pair) -> SageFraction:
        """Return the series of the walks to a point on an axis, once counted walks agree."""
        i, j = end[::-1] if self.is_mirrored else end
        formula = self.sections.coefficient("x" if i else "y", i + j)
        # The comparison is no part of the proof. It guards against a slip in carrying it out.
        farthest = max(a + b for a, b in self.given_walks.start_weights)
        size = _COUNTED_TERMS + i + j + farthest
        value = self._from_first_terms(formula)
        if value is None or value.prec < size:  # the denominator can use up Tate's sums
            value = self.expand(formula, size)
        counted = [to_sage(c, QQ) for c in layers(self.sections.walks, size - 1, {"x": i, "y": j})]
        if value - self.exact.series(counted, size):
            raise QuadrantError("the counted walks contradict the derived closed form")
        return formula

    def _from_first_terms(self, formula: SageFraction) -> Laurent | None:
        """Expand a formula exactly, as far as Tate's sums allow."""
        variables = scaled(self.periods.a, *self.first)
        return _quotient(formula, self.exact, variables, self._flow.known)

    def expand(self, formula: SageFraction, prec: int, prime: int | None = None) -> Laurent:
        """Expand a formula. Raise ``ArithmeticError`` if the prime does not allow it."""
        base = Coefficients(self.curve.field, prime)
        if prime is not None:
            self._require_good_reduction(formula, base)
        # The value's own precision shows whether the slack was enough.
        slack = _SLACK
        while True:
            size = prec + slack
            # An integral divides by each exponent. These pass size by the loss, which is below
            # known/2, and by a few small valuations. The margin for those is generous, not sharp.
            if prime is not None and prime <= size + 4 * self._flow.known:
                raise ArithmeticError("the prime is too small to integrate")
            value = self._value(formula, base, size)
            if value is not None and value.prec >= prec:
                return value
            slack *= 2

    def _require_good_reduction(self, formula: SageFraction, base: Coefficients) -> None:
        """Raise unless each divisor keeps its valuation, on which the loss of a step rests."""
        denominator = self._with_first_term(formula.denominator())
        for divisor in (denominator, *self._flow.divisors):
            if divisor.over(base).start != divisor.start:
                raise ArithmeticError("the curve degenerates modulo the prime")

    def _with_first_term(self, polynomial: SageFraction) -> Laurent:
        """Expand a polynomial in the functions, whose value is not zero, until that shows."""
        value = self._from_first_terms(polynomial)
        prec = self._flow.known
        while not value:
            prec *= 2
            value = self._value(polynomial, self.exact, prec)
        return value

    def _value(self, formula: SageFraction, base: Coefficients, prec: int) -> Laurent | None:
        """Evaluate a formula at the functions modulo ``t^prec``."""
        periods = PeriodSeries(self.curve, base, prec + self._flow.loss)
        rates = [periods.rate(point) for point in (self.curve.translation, *self.points)]
        lattice, values = self._flow(base, rates, prec)
        return _quotient(formula, base, scaled(periods.a, lattice, values), prec)


def _quotient(
    formula: SageFraction, base: Coefficients, variables: dict[str, Laurent], prec: int
) -> Laurent | None:
    """Evaluate a formula, unless no known term of its denominator is non-zero."""
    if not formula.parent().is_field():
        return base.evaluate(formula, variables, prec)
    denominator = base.evaluate(formula.denominator(), variables, prec)
    if not denominator:
        return None
    return base.evaluate(formula.numerator(), variables, prec) / denominator


def scaled(a: Quantity, lattice: Lattice, values: Sequence[Values]) -> dict[str, Quantity]:
    """Return the variables of a formula: the functions for the periods divided by ``a``."""
    square = a * a
    cube = square * a
    variables = {"g2": lattice.g2 * (square * square), "g3": lattice.g3 * (cube * cube)}
    for k, point in enumerate(values, 1):
        variables[f"X{k}"] = point.X * square
        variables[f"Y{k}"] = point.Y * cube
    return variables


def uniformize(method: InvariantMethod) -> Uniformization:
    """Return the closed form of a decoupled model."""
    if parameters_of(method.walks.ring):
        raise QuadrantError("the closed form in t needs numbers for the weights")
    # The pair is checked by an exact division by the kernel.
    return Uniformization(method.walks, method.elliptic_pair(), PROVED)
