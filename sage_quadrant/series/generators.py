"""The kinds of generator: a solution's series, a root with given first terms, and a rescaling."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any

from flint import fmpq, fmpz

from ..algebra.fractions import Rat, polynomial_in
from ..algebra.polynomials import (
    Poly,
    coefficient,
    coefficients,
    degree,
    gen,
    irreducible_factors,
    parameters_of,
    substitute,
    total,
    valuation,
)
from ..errors import QuadrantError
from ..output.formulas import fraction
from ..output.status import PROVED
from .algebraic_root import AlgebraicRoot
from .expression import (
    Expression,
    Generator,
    Sample,
    at_sample,
    inverse,
    ring_for,
    together,
    truncated,
)

_FEW_TERMS = 150  # beyond which Newton's iteration is quicker than counting
_SLOPE_TERMS = 48


class SolvedGenerator(Generator):
    """A series that a solution expands, and whose minimal polynomial it derives."""

    def __init__(
        self,
        root: AlgebraicRoot,
        series: Any,
        base: Generator | None = None,
        relative: Callable[[], Poly] | None = None,
    ) -> None:
        """
        ``series`` is what users see, which has the proof and knows how to be stored.

        ``relative`` gives an equation over ``base``, the generator of the solution's field. With
        it, an identity between the series of one solution is a remainder, and takes no resultant.
        """
        self._ring = root.expansion(1).context()
        super().__init__((), (*root.symbols, *parameters_of(self._ring)))
        self.base = base
        self.root = root
        self.series = series
        self._relative = relative
        self._expand = cache(self._expanded)

    def equation(self) -> Poly:
        return self.root.polynomial

    def equation_over_base(self) -> Poly:
        return self._over_base

    @cached_property
    def _over_base(self) -> Poly:
        assert self.base is not None and self._relative is not None
        relative = self._relative()
        own, _ = together([Expression.of(self), Expression.of(self.base)])
        slope = relative.project_to_context(own.ring).derivative("T")
        slope = substitute(slope, {"T": own.fraction.num})
        slope /= gen(own.ring, "t") ** valuation(slope, "t")
        # A generator must be a simple root, as it is of its minimal polynomial.
        return relative if own.value(slope, _SLOPE_TERMS, 0) else self.equation()

    def _expanded(self, prec: int) -> Poly:
        if prec <= _FEW_TERMS or self.symbols or self.root.status != PROVED:
            return self.root.expansion(prec)
        t = gen(self._ring, "t")
        return total([t**n * c for n, c in enumerate(self.root.newton.terms(prec))], self._ring)

    def expansion(self, prec: int, sample: Sample) -> Rat:
        series = self._expand(prec).project_to_context(Expression.of(self).ring)
        return Rat(at_sample(series, sample))


class HenselGenerator(Generator):
    """The power series root of ``t^order`` times an equation that has degree 1 modulo ``t``."""

    def __init__(self, equation: Expression, order: int) -> None:
        super().__init__(equation.generators, equation.symbols)
        self.definition = equation
        self.order = order
        self._known: dict[Sample, tuple[int, Rat]] = {}

    def equation(self) -> Poly:
        return self.definition.fraction.num

    def expansion(self, prec: int, sample: Sample) -> Rat:
        ring = self.definition.ring
        sample = sample if self.symbols else None
        known, root = self._known.get(sample, (0, Rat.constant(ring, 0)))
        if known < prec:
            scale = gen(ring, "t") ** self.order
            rows = [
                self.definition.value(c, prec + self.order, sample) / scale
                for c in coefficients(self.equation(), "T")
            ]
            while known < prec:  # Newton's iteration. Its first step solves the linear equation
                known = min(max(2 * known, 1), prec)
                value = slope = Rat.constant(ring, 0)
                for row in reversed(rows):
                    slope = truncated(slope * root + value, known)
                    value = truncated(value * root + row, known)
                root = truncated(root - value * inverse(slope, known), known)
            self._known[sample] = known, root
        return truncated(root, prec)


def root_starting(polynomial: Expression, terms: Sequence[Rat], start: int = 0) -> Expression:
    """Return the one root in ``T`` that is ``t^start (terms[0] + terms[1] t + ...)`` so far."""
    factors = [f for f in irreducible_factors(polynomial.fraction.num) if degree(f, "T") > 0]
    if not factors:
        raise QuadrantError("the polynomial must hold the unknown T")
    t = Rat.variable(polynomial.ring, "t")
    T = Rat.variable(polynomial.ring, "T")
    number = 0
    for n in range(len(terms) + 1):  # with as few terms as will do, the equation stays small
        head = polynomial_in(t, terms[:n]) * t**start
        moved = [Rat(f).subs({"T": head + T * t ** (start + n)}).num for f in factors]
        polygons = [_integral_roots(polynomial, f) for f in moved]
        number = sum(roots for roots, _, _ in polygons)
        if number == 1:
            _, order, equation = max(polygons, key=lambda polygon: polygon[0])
            tail = _simple_root(polynomial.like(Rat(equation)), order)
            if _starts_with(tail, terms[n:]):
                ring = tail.ring
                return tail.like(tail.shifted(start + n).fraction + head.in_ring(ring))
        if number <= 1:
            raise QuadrantError("no root of the polynomial starts with these terms")
    raise QuadrantError(
        f"{number} roots of the polynomial, with multiplicity, start with these terms: give more"
    )


def _integral_roots(context: Expression, p: Poly) -> tuple[int, int, Poly]:
    """
    Return how many roots in ``T`` have a valuation of 0 or more, by Newton's polygon.

    The least valuation of a coefficient follows, then ``p`` without the coefficients that are zero.
    """
    T = gen(context.ring, "T")
    orders = {}
    kept = context.ring.constant(0)
    for k, c in enumerate(coefficients(p, "T")):
        order = context.like(Rat(c)).valuation
        if order is not None:
            orders[k] = order
            kept += c * T**k
    if not orders:
        raise QuadrantError("the polynomial is zero, so every series is a root")
    least = min(orders.values())
    return max(k for k, order in orders.items() if order == least), least, kept


def _simple_root(equation: Expression, order: int) -> Expression:
    p = equation.fraction.num
    if degree(p, "T") == 1:
        return equation.like(Rat(-coefficient(p, "T", 0), coefficient(p, "T", 1)))
    return Expression.of(HenselGenerator(equation, order))


def _starts_with(series: Expression, terms: Sequence[Rat]) -> bool:
    if not terms:
        return True
    given = polynomial_in(Rat.variable(terms[0].ring, "t"), terms)
    return series.expansion(len(terms)) == given.in_ring(series.ring)


def square_root(f: Expression) -> Expression:
    """Return the square root whose first coefficient has a positive leading term."""
    order = f.valuation
    if order is None:
        return f
    if order % 2:
        raise QuadrantError(
            f"the square root is no Laurent series in t, as the valuation {order} is odd"
        )
    first = f.shifted(-order).expansion(1)
    root = _rational_square_root(first.num * first.den)
    if root is None:
        numbers = "rational functions of its symbols" if first.variables() else "rational numbers"
        raise QuadrantError(
            f"the square root is no Laurent series over the {numbers}, as the first coefficient "
            f"{fraction(first)} is not a square"
        )
    equation = f.like(Rat.variable(f.ring, "T") ** 2 - f.fraction)
    return root_starting(equation, [Rat(root, first.den)], order // 2)


def _rational_square_root(p: Poly) -> Poly | None:
    unit, factors = p.factor()
    if unit < 0 or not fmpz(unit.p * unit.q).is_square() or any(k % 2 for _, k in factors):
        return None
    root = p.context().constant(fmpq(fmpz(unit.p * unit.q).isqrt(), unit.q))
    for factor, k in factors:
        root *= factor ** (k // 2)
    return root if root.leading_coefficient() > 0 else -root


class RescaledGenerator(Generator):
    """Another generator with ``t / factor`` for ``t``, where the factor holds only symbols."""

    def __init__(self, original: SolvedGenerator, factor: Poly) -> None:
        # A stored original does not know a symbol that only stood in a common denominator.
        symbols = dict.fromkeys([*original.symbols, *parameters_of(factor.context())])
        super().__init__((), tuple(symbols))
        self.original = original
        self._ring = ring_for((), self.symbols)
        self.factor = factor.project_to_context(self._ring)

    def _rescaled(self, f: Rat, sample: Sample = None) -> Rat:
        t = Rat(gen(self._ring, "t"), at_sample(self.factor, sample))
        return f.in_ring(self._ring).subs({"t": t})

    def equation(self) -> Poly:
        return self._rescaled(Rat(self.original.root.polynomial)).num

    def expansion(self, prec: int, sample: Sample) -> Rat:
        return self._rescaled(self.original.expansion(prec, sample), sample)
