"""The random walk without drift into which positive weights can be tilted."""

from __future__ import annotations

from functools import cached_property

from sage.all import AA, QQ, QQbar, RealIntervalField
from sage.rings.qqbar import AlgebraicReal
from sage.rings.rational import Rational

from ..series.asymptotics import simplest
from ..walks.steps import Pair
from ..walks.tilting import critical_point, moment

_MAX_DEGREE = 8  # of QQ(x0, y0): by Kouchnirenko's bound, P has no more isolated critical points


class CentredWalk:
    """
    The law ``w x0^i y0^j / P(x0, y0)`` on the steps ``(i, j)``, at the critical point of ``P``.

    Its coordinates have the correlation ``-cos(theta)``. In coordinates of unit covariance, the
    quadrant is a wedge of angle ``theta``. The steps must surround the origin.
    """

    def __init__(self, weights: dict[Pair, Rational]) -> None:
        self.weights = weights
        self.point = critical_point(weights)

    def moment(self, a: int, b: int) -> AlgebraicReal:
        """Return ``P(x0, y0)`` times the mean of ``i^a j^b``."""
        return AA(moment(self.weights, *self.point, a, b))

    @cached_property
    def cosine(self) -> AlgebraicReal:
        """The number ``cos(theta)``."""
        return -self.moment(1, 1) / (self.moment(2, 0) * self.moment(0, 2)).sqrt()

    @cached_property
    def is_quadratic(self) -> bool:
        """Whether ``x0`` and ``y0`` have degree 2 at most, so that exact arithmetic is cheap."""
        return all(z.minpoly().degree() <= 2 for z in self.point)

    @cached_property
    def growth(self) -> Rational | AlgebraicReal:
        """
        The number ``P(x0, y0)``, as a root of its minimal polynomial.

        Sage would find that in the field of ``x0`` and ``y0``, which is slow for large weights.
        """
        ring = QQ["x", "y", "T"]
        x, y, T = ring.gens()
        terms = (w * x ** (i + 1) * y ** (j + 1) for (i, j), w in self.weights.items())
        curve = ring.sum(terms) - T * x * y
        # The curve P = T is singular at the critical point, so two of its branch points meet.
        condition = curve.discriminant(y).discriminant(x).univariate_polynomial()
        value = self.moment(0, 0)
        roots = [root.real() for root in condition.roots(QQbar, False) if root.imag() == 0]
        bits = 64
        while len(roots) > 1:
            intervals = RealIntervalField(bits)
            roots = [root for root in roots if intervals(root).overlaps(intervals(value))]
            bits *= 2
        return simplest(roots[0])

    @cached_property
    def rational_order(self) -> Rational | None:
        """The order ``p = pi/theta`` if it is rational, and otherwise ``None``."""
        # In lowest terms, cos(pi a/q) has degree at least phi(q)/2 >= sqrt(q/8). That bounds q.
        largest = 8 * (2 * _MAX_DEGREE) ** 2
        intervals = RealIntervalField(200)
        angle = intervals(self.cosine).intersection(intervals(-1, 1)).arccos() / intervals.pi()
        guess = angle.simplest_rational()
        if guess.denominator() > largest or not 0 < guess < 1:
            return None
        cosine = (QQbar.zeta(2 * guess.denominator()) ** guess.numerator()).real()
        # The square lies in QQ(x0, y0), and the intervals have settled the sign.
        square = self.moment(1, 1) ** 2 / (self.moment(2, 0) * self.moment(0, 2))
        return 1 / guess if cosine**2 == square else None

    @cached_property
    def has_rational_law(self) -> bool:
        """Whether each step has a rational probability."""
        x0, y0 = self.point
        # The law then gives x0^i y0^j for a lattice of index at most 4, so that x0^12 is rational.
        if any((z**12).minpoly().degree() > 1 for z in self.point):
            return False
        total = self.moment(0, 0)
        return all(x0**i * y0**j / total in QQ for i, j in self.weights)
