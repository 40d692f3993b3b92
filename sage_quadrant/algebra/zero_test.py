"""Prove that a polynomial vanishes at a root of a triangular set, given as power series."""

from __future__ import annotations

from functools import cache, partial

from ..errors import QuadrantError
from .polynomials import (
    Poly,
    coefficients,
    degree,
    gen,
    irreducible_factors,
    pseudo_remainder,
    valuation,
)
from .triangular import Chain, remainder
from .truncated import PRECISIONS, SeriesPoint, evaluate, valuation_at


class KnownRoot:
    """Series ``point`` that are known to cancel a triangular set."""

    def __init__(
        self, chain: Chain, point: SeriesPoint, effort: int = 1, is_tower: bool = False
    ) -> None:
        """
        ``effort`` multiplies the numbers of terms that are tried.

        ``is_tower`` says that the chain defines one extension after another. Most zeros are then
        remainders, which in a chain from an elimination would swell.
        """
        self.chain = chain
        self.point = point
        self._precisions = [effort * prec for prec in PRECISIONS]
        self._is_tower = is_tower
        for name, p in chain:
            if valuation_at(coefficients(p, name)[-1], point, self._precisions[-1]) is None:
                raise QuadrantError(f"the equation of {name} may lose its leading term")

    def cancels(self, p: Poly) -> bool:
        """Return ``True`` if ``p`` is proved to vanish at the root."""
        return self._cancels(p, self.chain)

    def _cancels(self, p: Poly, chain: Chain) -> bool:
        """Decide for a polynomial in the unknowns of an end of the chain."""
        if self._is_tower:
            p = remainder(p, chain)
        if not p:
            return True
        if not chain:
            return False
        if not p % chain[0][1]:
            return True
        if evaluate(_without_t(p), self.point, self._precisions[0]):
            return False
        factors = irreducible_factors(p)
        for prec in self._precisions[:3]:
            if len(factors) > 1:
                factors = [f for f in factors if not evaluate(f, self.point, prec)]
        return any(self._cancels_factor(f, chain) for f in factors)

    def _cancels_factor(self, p: Poly, chain: Chain) -> bool:
        name, pivot = chain[0]
        rest = chain[1:]
        if degree(p, name) < 1:
            return self._cancels(p, rest)
        # The resultant is the product of the values of p at all the roots of the pivot.
        if self._spares_the_other_roots(p, name, pivot):
            return self._cancels(self._resultant(p, name, pivot, rest), rest)

        # This multiplies p by a divisor of a power of the pivot's lead, which is not zero.
        p = pseudo_remainder(p, pivot, name)
        if all(self._cancels(c, rest) for c in coefficients(p, name)):
            return True
        if degree(p, name) < 1:
            return False
        # Those values are the roots of this norm. Divide out its roots at 0: if the value of p
        # is none of those left, it is 0.
        T = gen(p.context(), "T")
        norm = pivot.resultant(T - p, name)
        while self._cancels(norm % T, rest):
            norm //= T
        value: SeriesPoint = {**self.point, "T": partial(evaluate, p, self.point)}
        return valuation_at(_without_t(norm), value, self._precisions[-1]) is not None

    def _resultant(self, p: Poly, name: str, pivot: Poly, rest: Chain) -> Poly:
        """Return the resultant, up to a factor that is not zero at the root."""
        if not self._is_tower or degree(p, name) > 1:
            return pivot.resultant(p, name)
        # Put the root of p in the pivot by Horner's rule, reducing as the powers grow. The
        # partial value and the power of the denominator share their scale, as one polynomial in T.
        constant, slope = coefficients(p, name)
        T = gen(p.context(), "T")
        value = p.context().constant(0)
        power = p.context().constant(1)
        for k, c in enumerate(reversed(coefficients(pivot, name))):
            if k:
                power *= slope
            both = remainder(c * power - constant * value + T * power, rest)
            value = both % T
            power = both // T
        return value

    def _spares_the_other_roots(self, p: Poly, name: str, pivot: Poly) -> bool:
        """Return whether ``p`` is seen not to vanish at any other root of the pivot."""
        if degree(pivot, name) == 1:
            return True
        others = {other: series for other, series in self.point.items() if other != name}
        for prec in self._precisions[:-1]:
            cut = gen(p.context(), "t") ** prec
            cofactor = _quotient(evaluate(pivot, others, prec), name, self.point[name](prec), cut)
            truncated = evaluate(p, others, prec)
            # Truncation commutes with a resultant, as long as it keeps both degrees.
            degrees = degree(cofactor, name) + 1, degree(truncated, name)
            if degrees == (degree(pivot, name), degree(p, name)):
                if cofactor.resultant(truncated, name) % cut:
                    return True
        return False


class SimpleRoot(KnownRoot):
    """
    The root of a triangular set that starts like the series ``near``, which need not cancel it.

    An equation that has a multiple root there is replaced by the derivative that has a simple one.
    """

    def __init__(self, chain: Chain, near: SeriesPoint) -> None:
        self._near = near
        self._slope = 0  # the valuation of the Jacobian, which is triangular
        self.agrees = cache(self._agrees)
        simple = [(name, self._simple(p, name)) for name, p in chain]
        expansions = {name: partial(self._expansion, name) for name, _ in chain}
        super().__init__(simple, {**near, **expansions})

    def _simple(self, p: Poly, name: str) -> Poly:
        while degree(p, name) > 0:
            slope = valuation_at(p.derivative(name), self._near, PRECISIONS[-2])
            if slope is not None:
                self._slope += slope
                return p
            p = p.derivative(name)
        raise QuadrantError(f"the equation of {name} does not determine it")

    def _agrees(self, prec: int) -> bool:
        """Return whether there is a root that agrees with the series modulo ``t^prec``."""
        # If the equations are O(t^n), with n > 2 slope, a root lies within t^(n - slope).
        n = self._slope + max(self._slope + 1, prec)
        return not any(evaluate(p, self._near, n) for _, p in self.chain)

    def _expansion(self, name: str, prec: int) -> Poly:
        if not self.agrees(prec):
            raise QuadrantError("the root of the equations parts from the series")
        return self._near[name](prec)


def _without_t(p: Poly) -> Poly:
    return p / gen(p.context(), "t") ** valuation(p, "t")


def _quotient(p: Poly, name: str, root: Poly, cut: Poly) -> Poly:
    """Divide by ``name - root`` modulo ``cut``, by Horner's rule."""
    quotient = value = p.context().constant(0)
    for c in reversed(coefficients(p, name)[1:]):
        value = (value * root + c) % cut
        quotient = quotient * gen(p.context(), name) + value
    return quotient
