"""
The growth and the correlation at the critical point of the step polynomial ``P``.

For large steps it has a high degree, at which Sage's algebraic numbers take minutes to join their
fields. So the values are computed in the field of the abscissa alone.
"""

from __future__ import annotations

from sage.all import AA, QQ, NumberField, RealIntervalField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AlgebraicReal

from ..errors import QuadrantError
from ..walks.counting import backward_reach
from ..walks.tilting import Weights, moment

MAX_DEGREE = 64  # of the abscissa


def growth_and_correlation(
    weights: Weights, x: AlgebraicReal, y: AlgebraicReal
) -> tuple[AlgebraicReal, AlgebraicReal]:
    """Return ``P`` and ``P_xy / sqrt(P_xx P_yy)`` at the critical point ``(x, y)``."""
    minimal = x.minpoly()
    if minimal.degree() > MAX_DEGREE:
        raise QuadrantError(
            f"the critical point of these steps has degree {minimal.degree()}, and exact "
            f"asymptotics are limited to degree {MAX_DEGREE}"
        )
    field = NumberField(minimal, "a")
    ring = field["y"]
    _, south = backward_reach(weights)

    def cleared(a: int, b: int) -> Polynomial:
        """Return a moment times ``y^south``, as a polynomial in ``y``."""
        return ring.sum(
            i**a * j**b * w * field.gen() ** i * ring.gen() ** (j + south)
            for (i, j), w in weights.items()
        )

    # Its roots are the ordinates of the critical points above x.
    ordinates = cleared(1, 0).gcd(cleared(0, 1))
    ordinates = ordinates.shift(-ordinates.valuation())

    def exact(value: AlgebraicReal, above: Polynomial, below: Polynomial) -> AlgebraicReal:
        """Return ``value``, which is ``above / below`` at ``y``, with its minimal polynomial."""
        above %= ordinates
        below %= ordinates
        if not above:
            return AA(0)
        ratio = above.leading_coefficient() / below.leading_coefficient()
        if above != ratio * below:  # the critical points above x give several values
            return value
        return _root_at(QQ["z"](ratio.minpoly()), value)

    growth = exact(moment(weights, x, y, 0, 0), cleared(0, 0), ring.gen() ** south)
    covariance = moment(weights, x, y, 1, 1)
    variances = moment(weights, x, y, 2, 0) * moment(weights, x, y, 0, 2)
    # The square lies in QQ(x, y), unlike the correlation itself.
    square = exact(covariance**2 / variances, cleared(1, 1) ** 2, cleared(2, 0) * cleared(0, 2))
    if square == 0:
        return growth, AA(0)
    z = QQ["z"].gen()
    return growth, _root_at(square.minpoly()(z**2), covariance / variances.sqrt())


def _root_at(polynomial: Polynomial, value: AlgebraicReal) -> AlgebraicReal:
    """Return the root of a polynomial that is known to equal ``value``."""
    roots = [root for factor, _ in polynomial.factor() for root in factor.roots(AA, False)]
    bits = 64
    while len(roots) > 1:
        intervals = RealIntervalField(bits)
        roots = [root for root in roots if intervals(root).overlaps(intervals(value))]
        bits *= 2
    return roots[0]
