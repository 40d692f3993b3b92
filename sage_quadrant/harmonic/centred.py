"""The random walk without drift into which positive weights can be tilted."""

from __future__ import annotations

from functools import cached_property

from sage.all import AA, QQ, QQbar, RealIntervalField
from sage.rings.qqbar import AlgebraicReal
from sage.rings.rational import Rational

from ..walks.steps import Pair
from ..walks.tilting import critical_point, moment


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
    def degree_bound(self) -> int:
        """A bound on the degree of ``QQ(x0, y0)``: the square of ``y0`` lies in ``QQ(x0)``."""
        return 2 * int(self.point[0].minpoly().degree())

    @cached_property
    def rational_order(self) -> Rational | None:
        """The order ``p = pi/theta`` if it is rational, and otherwise ``None``."""
        # In lowest terms, cos(pi a/q) has degree at least phi(q)/2 >= sqrt(q/8). That bounds q.
        largest = 8 * (2 * self.degree_bound) ** 2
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
