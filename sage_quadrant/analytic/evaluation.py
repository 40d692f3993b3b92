"""Certified values of ``Q(x, y; t)``, by the quickest route that applies."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from flint import acb, arb, ctx
from sage.all import QQ, ComplexBallField, QQbar

from ..algebra.balls import Algebraic, Ball, SageBall, certified, exact_real, to_ball, with_error
from ..algebra.bridge import to_fmpq, to_sage
from ..errors import QuadrantError
from ..invariants.method import InvariantMethod
from ..invariants.rational import mirrored
from ..walks.geometry import is_elliptic
from ..walks.steps import Walks
from ..walks.tilting import positive_weights
from . import contour
from .convergence import Diverges
from .curve import PolynomialAtT, RealCurve, ball_polynomial, valid_t
from .formula import PolarSum, small_root
from .lambert import MAX_START, LambertValues, TooFar
from .summation import Majorant, partial_sum
from .values import taylor_coefficient

QUICK_TERMS = 100  # up to here the series beats the integral
_FEW_TERMS = 12  # up to here it beats the formula, which cancels heavily at so small a t
MAX_TERMS = 600
ALGORITHMS = ("formula", "integral", "series")


def evaluate(
    method: InvariantMethod, x: Algebraic, y: Algebraic, t: object, prec: int, algorithm: str | None
) -> SageBall:
    """Return ``Q(x, y; t)`` where it converges, and its continuation for ``t < 1/P(1,1)``."""
    walks = method.walks
    total = sum(positive_weights(walks).values())
    t = exact_real(t)
    if algorithm is not None or (t.parent() is QQ and 0 < t * total < 1):
        return Evaluator(method, t).value(x, y, prec, algorithm)
    return _converging(walks, x, y, t, prec)


def _converging(walks: Walks, x: Algebraic, y: Algebraic, t: Algebraic, prec: int) -> SageBall:
    return ComplexBallField(prec)(taylor_coefficient(walks, (x, y), (0, 0), t, prec))


class Evaluator:
    """The values at one ``t < 1/P(1,1)``. The ``x`` side is the ``y`` side of the mirror image."""

    def __init__(self, method: InvariantMethod, t: object) -> None:
        self.method = method
        self.walks = method.walks
        self.t = valid_t(method.walks, t)
        self._sums: dict[str, PolarSum] = {}

    @cached_property
    def curves(self) -> dict[str, RealCurve]:
        """The curve, seen from each side."""
        return {"y": RealCurve(self.walks, self.t), "x": RealCurve(self.walks.mirror(), self.t)}

    def polar_sum(self, name: str) -> PolarSum:
        """Return ``S - G``, or ``R - F``, as a function of ``w``."""
        if name not in self._sums:
            curve = self.curves[name]
            pair = self.method.decoupled
            if not isinstance(pair, tuple):
                raise QuadrantError(f"{self.walks} does not decouple, so it has no such formula")
            F, G = pair if name == "y" else mirrored(pair)
            # The proof of Theorem 5.7. On the curve, S - G = F - (R - R(0)), so S - G takes the
            # same value at conjugate points of L. As S has no pole in the closed domain
            # (Proposition 5.3), the polar parts are those of -G. Above x = 0, S vanishes.
            self._sums[name] = PolarSum(curve, -G, F, small_root(curve))
        return self._sums[name]

    def value(
        self, x: Algebraic, y: Algebraic, prec: int, algorithm: str | None = None
    ) -> SageBall:
        """Return ``Q(x, y; t)`` as a Sage ball with ``prec`` correct bits."""
        if algorithm not in (None, *ALGORITHMS):
            raise QuadrantError(f"the algorithm must be one of {ALGORITHMS}, not {algorithm!r}")
        self._require_off_the_cuts(x, y)
        majorant = Majorant(self.walks, x, y, self.t)
        if algorithm is None and not _has_few_terms(majorant, prec):
            with suppress(Diverges, TooFar):
                return _converging(self.walks, x, y, self.t, prec)
        route = algorithm or self._choose(x, y, prec, majorant)
        if route == "series" and not majorant.converges:
            raise QuadrantError(f"the series is not known to converge at x = {x}, y = {y}")
        if route == "integral" and not contour.applies(self.curves, x, y):
            raise QuadrantError(
                "the integral needs bounded curves, and x and y inside or near them"
            )

        if route == "series":
            return self._by_route(route, x, y, prec, majorant)
        # The Lambert series is what is proved for all weights. Another route that is asked for
        # must agree with it, and the result holds both.
        proved = self._proved(x, y, prec + 2)
        if proved is not None and algorithm is None:
            return ComplexBallField(prec)(proved)
        value = self._by_route(route, x, y, prec + 2, majorant)
        if proved is not None and not value.overlaps(proved):
            raise QuadrantError(f"the route {route} contradicts the Lambert series")
        return ComplexBallField(prec)(value if proved is None else _hull(value, proved))

    def _proved(self, x: Algebraic, y: Algebraic, prec: int) -> SageBall | None:
        """Return the value by the Lambert series, unless it is out of reach or 0/0 there."""
        with suppress(Diverges, TooFar):
            return _converging(self.walks, x, y, self.t, prec)

        def compute() -> list[Ball]:
            values = LambertValues(self.walks, self.t, (QQ(1), QQ(1)))
            return [values.continued(x, y)]

        with suppress(QuadrantError):
            return certified(compute, prec, "Q", attempts=3)[0]
        return None

    def _by_route(
        self, route: str, x: Algebraic, y: Algebraic, prec: int, majorant: Majorant
    ) -> SageBall:
        def compute() -> list[Ball]:
            return [self._enclose(route, x, y, _step_bits(prec, majorant))]

        # The integral costs far more at each doubling of the precision. The series does too, but
        # stops by itself at MAX_TERMS.
        attempts = 3 if route == "integral" else 7
        height = 0 if route == "series" else self.curves["y"].height
        return certified(compute, prec, f"Q({x}, {y})", attempts, height)[0]

    def _require_off_the_cuts(self, x: Algebraic, y: Algebraic) -> None:
        if not is_elliptic(self.walks):
            return
        for name, z in (("x", x), ("y", y)):
            if self.curves[name].is_on_cut(z):
                raise QuadrantError(f"{name} = {z} lies on the cut [{name}3, {name}4]")

    def _choose(self, x: Algebraic, y: Algebraic, prec: int, majorant: Majorant) -> str:
        if not is_elliptic(self.walks) or max(map(sum, self.walks.start_weights)) > MAX_START:
            return "series"
        if _has_few_terms(majorant, prec):
            return "series"
        if isinstance(self.method.decoupled, tuple):
            return "formula"
        series_is_quick = majorant.converges and majorant.terms(prec) <= QUICK_TERMS
        if not series_is_quick and contour.applies(self.curves, x, y):
            return "integral"
        return "series"

    def _enclose(self, route: str, x: Algebraic, y: Algebraic, step_bits: int) -> Ball:
        """Return ``Q(x, y)`` at the working precision, leaving a 0/0 by ``2^-step_bits``."""
        if route == "series":
            return self._by_series(x, y)
        if self._is_singular(route, x, y):
            return self._nearby(route, x, y, step_bits)
        if route == "formula":
            kernel_times_Q = self._by_formula(x, y, step_bits)
        else:
            kernel_times_Q = contour.kernel_times_Q(self.curves, x, y)
        return kernel_times_Q / self._kernel(to_ball(x), to_ball(y))

    @cached_property
    def _kernel_in_x(self) -> list[PolynomialAtT]:
        """The coefficients of ``K`` in ``x``."""
        return self.curves["y"].quadratic("y")

    def _kernel(self, x: Ball, y: Ball) -> Ball:
        return sum(ball_polynomial(c)(y) * x**k for k, c in enumerate(self._kernel_in_x))

    def _by_series(self, x: Algebraic, y: Algebraic) -> Ball:
        """Return ``Q(x, y)`` as a partial sum, widened by a bound on the rest."""
        majorant = Majorant(self.walks, x, y, self.t)
        n = majorant.terms(ctx.prec - 32)  # the last bits of the working precision go in rounding
        if n > MAX_TERMS:
            raise QuadrantError(
                f"the series needs {n} terms here, more than {MAX_TERMS}, and no other route "
                "applies: lower the precision or t"
            )
        return with_error(partial_sum(self.walks, x, y, self.t, n), majorant.tail(n))

    def _by_formula(self, x: Algebraic, y: Algebraic, step_bits: int) -> Ball:
        """Return ``K(x, y) Q(x, y)``."""
        sections = sum(self._section(name, z) for name, z in _sides(x, y))
        if x == 0 or y == 0:
            return sections
        # The functional equation: K Q = R(x) + S(y) - K(0,0) Q(0,0) - H.
        total = sections - contour.inhomogeneous_term(self.curves["y"], to_ball(x), to_ball(y))
        if self.walks.kernel_at_origin:
            kernel_at_origin = to_sage(self.walks.weights[-1, -1], QQ) * self.t
            excursions = self._enclose("formula", QQbar(0), QQbar(0), step_bits)
            total -= excursions * acb(to_fmpq(kernel_at_origin))
        return total

    def _section(self, name: str, z: Algebraic) -> Ball:
        """Return ``S(z)`` or ``R(z)``."""
        polar = self.polar_sum(name)
        return polar.value(z) - polar.rational_part(z)

    def _is_singular(self, route: str, x: Algebraic, y: Algebraic) -> bool:
        """Decide exactly whether the route meets ``0/0``, or a difference of poles."""
        kernel = sum(c(y) * x**k for k, c in enumerate(self._kernel_in_x))
        if kernel == 0:
            return True
        if route == "formula":
            return any(self.polar_sum(name).is_singular_at(z) for name, z in _sides(x, y))
        return False

    def _nearby(self, route: str, x: Algebraic, y: Algebraic, step_bits: int) -> Ball:
        """Step off a removable singularity, and bound the change by Cauchy's inequality."""
        majorant = Majorant(self.walks, x, y, self.t)
        if not majorant.converges:
            raise QuadrantError(
                f"Q({x}, {y}) is a pole or 0/0 in the formula, and the series is not known to "
                "converge there: evaluate at a nearby point"
            )
        delta = majorant.margin * QQ(2) ** -step_bits
        # A point of an axis moves along it, so that one section is still enough.
        if x == 0:
            y = y + delta / 2
        elif y == 0:
            x = x + delta / 3
        else:
            x = x + delta / 3
            y = y + delta / 2
        # On the majorant's polydisc |Q| <= M = tail(0), and the step keeps margin/2 away from its
        # edge. So both partial derivatives are at most 2 M/margin, and Q changes by at most
        # (delta/3 + delta/2) 2 M/margin, which is below 4 M 2^-step_bits.
        change = majorant.tail(0) * arb(2) ** (2 - step_bits)
        return with_error(self._enclose(route, x, y, step_bits), change)


def _has_few_terms(majorant: Majorant, prec: int) -> bool:
    return majorant.converges and majorant.terms(max(prec, 53)) <= _FEW_TERMS


def _hull(first: SageBall, second: SageBall) -> SageBall:
    return first.parent()(first.real().union(second.real()), first.imag().union(second.imag()))


def _sides(x: Algebraic, y: Algebraic) -> list[tuple[str, Algebraic]]:
    """Return the sections that ``Q(x, y)`` needs. On an axis, ``K Q`` is itself a section."""
    if x == 0:
        return [("y", y)]
    if y == 0:
        return [("x", x)]
    return [("x", x), ("y", y)]


def _step_bits(prec: int, majorant: Majorant) -> int:
    """
    Return how small a step off a singularity should be, for the result to have ``prec`` bits.

    No proof rests on this choice. The step shrinks slowly as the working precision grows, for
    the sake of values that are far below the majorant.
    """
    logarithm = float(majorant.tail(0).log()) if majorant.converges else 0
    return prec + 8 + 2 * max(0, int(logarithm)) + ctx.prec // 32
