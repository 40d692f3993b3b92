"""Everything about one decoupled model that is expanded in ``t``, exactly or modulo a prime."""

from __future__ import annotations

from functools import cached_property
from itertools import permutations
from typing import Any

from sage.all import QQ

from ..algebra.bridge import to_sage
from ..algebra.fractions import Rat
from ..algebra.laurent import Coefficients, Laurent
from ..algebra.polynomials import parameters_of
from ..errors import QuadrantError
from ..invariants.lemma import check_denominators
from ..invariants.method import InvariantMethod
from ..invariants.rational import mirrored
from ..walks.counting import layers
from ..walks.steps import Walks
from .jacobi import Flow, Lattice, Values, tate_sums
from .periods import PeriodSeries
from .sections import SectionFormulas

FIRST_TERMS = 36
_MAX_MULTIPLE = 4


def _has_one_pole(walks: Walks, pair: tuple[Rat, Rat]) -> bool:
    F, G = pair
    return G.pole_order("y") == 1 and not (walks.kernel_at_origin and F.pole_order("x"))


class Uniformization:
    """The closed form of ``walks``, or of their mirror image, with the pole above ``y = 0``."""

    def __init__(self, walks: Walks, pair: tuple[Rat, Rat]) -> None:
        check_denominators(list(pair))
        self.is_mirrored = not _has_one_pole(walks, pair)
        if self.is_mirrored and not _has_one_pole(walks.mirror(), mirrored(pair)):
            raise QuadrantError(
                f"for {walks}, S - G does not have exactly one pole, which the closed form in t "
                "needs. count() and evaluate() apply."
            )
        self.sections = SectionFormulas(
            *((walks.mirror(), mirrored(pair)) if self.is_mirrored else (walks, pair))
        )
        self.curve, self.points = self.sections.curve, self.sections.points
        self.exact, prec = Coefficients(self.curve.field), FIRST_TERMS
        while True:
            self.periods = PeriodSeries(self.curve, self.exact, prec)
            self.s, *self.z = map(self.periods.parameter, (self.curve.translation, *self.points))
            self.first = tate_sums(self.s, self.z)
            self._flow = Flow(*self.first)
            if self._flow.known > 2 * self._flow.loss:
                break
            prec *= 2
        self.sections.is_tangent = self.dependence is not None and self.dependence[2] == 1

    def power_of_s(self, *terms: tuple[int, int]) -> int | None:
        """Return ``k`` if the product of the ``z[i]^n``, over the pairs ``(n, i)``, is ``s^k``."""
        k, rest = divmod(sum(n * self.z[i].start for n, i in terms), self.s.start)
        product = self.s**-k
        for n, i in terms:
            product *= self.z[i] ** n
        combination = [(n, self.points[i]) for n, i in terms] + [(-k, self.curve.translation)]
        return k if not rest and not product - 1 and self.curve.is_zero(*combination) else None

    @cached_property
    def dependence(self) -> tuple[int, int, int] | None:
        """``(i, j, n)`` if point ``j`` is ``n`` times point ``i``, modulo the translation."""
        for n in sorted(range(-_MAX_MULTIPLE, _MAX_MULTIPLE + 1), key=abs)[1:]:
            for i, j in permutations(range(len(self.points)), 2):
                if self.power_of_s((n, i), (-1, j)) is not None:
                    return i, j, n
        return None

    def formula(self, end: tuple[int, int]) -> Any:
        """Return the series of the walks to a point on an axis, once counted walks agree."""
        i, j = end[::-1] if self.is_mirrored else end
        formula, size = self.sections.coefficient("x" if i else "y", i + j), 12 + i + j
        value = self.exact.evaluate(formula, scaled(self.periods.a, *self.first), self._flow.known)
        counted = layers(self.sections.walks, size - 1, {"x": i, "y": j})
        if value - self.exact.series([to_sage(c, QQ) for c in counted], size):
            raise QuadrantError("the counted walks contradict the derived closed form")
        return formula

    def expand(self, formula: Any, prec: int, prime: int | None = None) -> Laurent:
        """Expand a formula. Raise ``ArithmeticError`` if the prime does not allow it."""
        base, slack = Coefficients(self.curve.field, prime), 16
        if prime is not None:
            point = scaled(self.periods.a, *self.first)
            divisor = self.exact.evaluate(formula.denominator(), point, self._flow.known)
            if any(f.over(base).start != f.start for f in (divisor, *self._flow.divisors)):
                raise ArithmeticError("the curve degenerates modulo the prime")
        while True:
            if prime is not None and prime <= prec + slack + 4 * self._flow.known:
                raise ArithmeticError("the prime is too small to integrate")
            if (value := self._value(formula, base, prec + slack)).prec >= prec:
                return value
            slack *= 2

    def _value(self, formula: Any, base: Coefficients, prec: int) -> Laurent:
        periods = PeriodSeries(self.curve, base, prec + self._flow.loss)
        rates = [periods.rate(point) for point in (self.curve.translation, *self.points)]
        return base.evaluate(formula, scaled(periods.a, *self._flow(base, rates, prec)), prec)


def scaled(a: Any, lattice: Lattice, values: list[Values]) -> dict[str, Any]:
    """Return the variables of a formula: the functions for the period ``2 pi i / a``."""
    square = a * a
    cube = square * a
    point = {"g2": lattice.g2 * (square * square), "g3": lattice.g3 * (cube * cube)}
    for k, v in enumerate(values, 1):
        point |= {f"X{k}": v.X * square, f"Y{k}": v.Y * cube}
    return point


def uniformize(method: InvariantMethod) -> Uniformization:
    """Return the closed form of a decoupled model."""
    if parameters_of(method.walks.ring):
        raise QuadrantError("the closed form in t needs numbers for the weights")
    return Uniformization(method.walks, method.elliptic_pair())
