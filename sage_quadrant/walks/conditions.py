"""The polynomial conditions on the weights under which the group is finite."""

from __future__ import annotations

from ..algebra.polynomials import Poly, coefficient, coefficients, integral
from .steps import Walks


def order_conditions(walks: Walks) -> dict[int, list[Poly]]:
    """
    Return for each order ``2n``, ``2 <= n <= 6``, the polynomials in the weights that must vanish.

    The rotation is a translation on the Jacobian of the curve. With that point at abscissa 0,
    the conditions are the coefficients in ``t`` of its division polynomials.
    """
    walks.require_all_directions()
    K = [
        [coefficient(coefficient(walks.kernel, "x", i), "y", j) for j in range(3)] for i in range(3)
    ]
    d = [coefficient(walks.kernel.discriminant("y"), "x", k) for k in range(5)]
    determinant = sum(
        K[0][j] * (K[1][j - 2] * K[2][j - 1] - K[1][j - 1] * K[2][j - 2]) for j in range(3)
    )
    b2 = (
        K[1][1] ** 2
        - 4 * (K[0][1] * K[2][1] + K[1][0] * K[1][2])
        + 8 * (K[0][0] * K[2][2] + K[0][2] * K[2][0])
    )
    b4 = (b2**2 - (12 * d[0] * d[4] - 3 * d[1] * d[3] + d[2] ** 2)) / 24
    b6 = determinant**2
    psi3 = (b2 * b6 - b4**2) / 4
    psi4 = b4 * psi3 - b6**2  # without its factor of order 2
    psi5 = psi4 * b6**2 - psi3**3
    primitive_parts = (determinant, psi3, psi4, psi5, psi5 - psi4**2)
    return {
        2 * n: [integral(c) for c in coefficients(p, "t") if c]
        for n, p in enumerate(primitive_parts, 2)
    }
