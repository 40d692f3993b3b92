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
from ..walks.steps import Pair, Walks
from .curve import Quantity
from .jacobi import Flow, Lattice, Values, tate_sums
from .periods import PeriodSeries
from .sections import SectionFormulas

FIRST_TERMS = 36  # a first guess at the precision of Tate's sums
_SLACK = 16  # a first guess at the terms that a formula's denominator costs
_COUNTED_TERMS = 12  # compared with a formula, beyond the distance of its end from the origin
_MULTIPLES = (-1, 1, -2, 2, -3, 3, -4, 4)  # that one point is tried to be of the other


class Dependence(NamedTuple):
    """The point of index ``follower`` is ``n`` times that of index ``leader``, modulo ``s``."""

    leader: int
    follower: int
    n: int


def _has_one_pole(walks: Walks, pair: tuple[Rat, Rat]) -> bool:
    """Return whether a simple pole of ``G`` at ``y = 0`` gives all the poles of ``S - G``."""
    F, G = pair
    if G.pole_order("y") != 1:
        return False
    # If the origin is on the curve, p is above x = 0 too, and a pole of F is the same one.
    has_origin = not walks.kernel_at_origin
    return has_origin or F.pole_order("x") == 0


class Uniformization:
    """
    The closed form of ``walks``, or of their mirror image, with the pole above ``y = 0``.

    ``status`` is that of the decoupling ``pair``. Nothing else is taken on trust: the derivation
    holds whether the group is finite or infinite.
    """

    def __init__(self, walks: Walks, pair: tuple[Rat, Rat], status: Status = PROVED) -> None:
        self.status = weakest(status, PROVED)
        self.given_walks = walks
        # Then F and G have no poles for |x| < 1 and |y| < 1, but for those at 0.
        check_denominators(list(pair))
        self.is_mirrored = not _has_one_pole(walks, pair)
        if not self.is_mirrored:
            self.sections = SectionFormulas(walks, pair)
        elif _has_one_pole(walks.mirror(), mirrored(pair)):
            self.sections = SectionFormulas(walks.mirror(), mirrored(pair))
        else:
            raise QuadrantError(
                f"for {walks}, S - G does not have exactly one pole, which the closed form in t "
                "needs. count() and evaluate() apply."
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
        size = _COUNTED_TERMS + i + j
        value = self._from_first_terms(formula)
        if value.prec < size:  # far from the origin, the denominator uses up Tate's sums
            value = self.expand(formula, size)
        counted = [to_sage(c, QQ) for c in layers(self.sections.walks, size - 1, {"x": i, "y": j})]
        if value - self.exact.series(counted, size):
            raise QuadrantError("the counted walks contradict the derived closed form")
        return formula

    def _from_first_terms(self, formula: SageFraction) -> Laurent:
        """Expand a formula exactly, as far as Tate's sums allow."""
        return self.exact.evaluate(formula, scaled(self.periods.a, *self.first), self._flow.known)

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
            if value.prec >= prec:
                return value
            slack *= 2

    def _require_good_reduction(self, formula: SageFraction, base: Coefficients) -> None:
        """Raise unless each divisor keeps its valuation, on which the loss of a step rests."""
        denominator = self._from_first_terms(formula.denominator())
        for divisor in (denominator, *self._flow.divisors):
            if divisor.over(base).start != divisor.start:
                raise ArithmeticError("the curve degenerates modulo the prime")

    def _value(self, formula: SageFraction, base: Coefficients, prec: int) -> Laurent:
        """Evaluate a formula at the functions modulo ``t^prec``."""
        periods = PeriodSeries(self.curve, base, prec + self._flow.loss)
        rates = [periods.rate(point) for point in (self.curve.translation, *self.points)]
        lattice, values = self._flow(base, rates, prec)
        return base.evaluate(formula, scaled(periods.a, lattice, values), prec)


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
