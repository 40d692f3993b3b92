"""The roots of the kernel as series in ``t``, and the substitutions of the invariant lemma."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations
from typing import Any

from sage.all import QQ, LaurentSeriesRing, PolynomialRing

from ..algebra.bridge import polynomial_ring, to_sage
from ..algebra.polynomials import coefficients, degree, parameters_of
from ..errors import QuadrantError
from ..series.puiseux import Terms, puiseux_roots, roots_of_terms
from .steps import Walks, other

_SEPARATION = 4  # the order in t to which the small branch points are compared


def kernel_roots(walks: Walks, name: str, prec: int) -> list[Any]:
    """Return the two roots in the variable ``name`` as Laurent series, the small one first."""
    field = polynomial_ring((other(name), *parameters_of(walks.ring))).fraction_field()
    if degree(walks.kernel, name) < 2:
        raise QuadrantError(f"no step of {walks} increases {name}: the kernel has only one root")
    roots = puiseux_roots(to_sage(walks.kernel, field["t"][name]), prec)
    return [LaurentSeriesRing(field, "t")(root.laurent_part()) for root in roots]


@dataclass(frozen=True)
class Substitution:
    r"""
    A series ``X`` in `t` and `u` such that both roots of `K(X, y)` can be put in `Q(X, y)`.

    ``beta`` is the order in `t` at which `u` enters ``X``, and ``gamma`` the valuation of
    the two ``roots``.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: s = QuadrantModel("kreweras").substitution()
        sage: s.beta, s.gamma
        (5/2, -1/2)
    """

    X: Any
    beta: Any
    gamma: Any
    roots: tuple[Any, Any]


def substitution(walks: Walks, prec: Any) -> Substitution:
    """
    Derive the substitution from the two branch points that vanish at ``t = 0``.

    Where they first differ they read ``centre +- 2 delta t^beta``, and
    ``X = centre + delta (u + 1/u) t^beta`` makes the discriminant a square to first order.
    """
    walks.require_all_directions()
    parameters = parameters_of(walks.ring)
    discriminant = walks.kernel.discriminant("y")
    ground = polynomial_ring(parameters).fraction_field()
    branch_points = puiseux_roots(to_sage(discriminant, ground["t"]["x"]), _SEPARATION)
    first, second = (
        dict(zip(root.exponents(), root.coefficients(), strict=True)) for root in branch_points[:2]
    )
    beta = min((e for e in first | second if first.get(e) != second.get(e)), default=None)
    if beta is None:
        raise QuadrantError(f"the small branch points of {walks} agree up to t^{_SEPARATION}")
    numbers = branch_points[0].base_ring()
    field = PolynomialRing(numbers, "u").fraction_field()
    a, b, u = first.get(beta, 0), second.get(beta, 0), field.gen()
    if str(a - b).startswith("-"):  # either order will do: this one prints without a sign
        a, b = b, a
    X = {e: field(c) for e, c in first.items() if e < beta}
    X[beta] = field(a + b) / 2 + field(a - b) / 4 * (u + 1 / u)

    terms: Terms = {}
    power = {QQ(0): field(1)}
    for part in coefficients(walks.kernel, "x"):
        for j, in_t in enumerate(coefficients(part, "y")):
            for n, weight in enumerate(coefficients(in_t, "t")):
                for e, c in power.items():
                    value = field(numbers(to_sage(weight, ground))) * c
                    terms[j, e + n] = terms.get((j, e + n), 0) + value
        power = _times(power, X)
    Y0, Y1 = roots_of_terms({key: c for key, c in terms.items() if c}, field, prec + 2)
    if not (Y0 and Y1):
        raise QuadrantError(f"a root of the kernel vanishes to order {prec}: raise the precision")
    if not all(_converges(walks, min(X), Y.valuation()) for Y in (Y0, Y1)):
        raise QuadrantError(
            f"for {walks}, the roots of K(X, y) cannot both be put in Q(X, y). "
            "solve() needs no substitution."
        )
    t = Y0.parent().gen()
    series = sum(c * t**e for e, c in X.items())
    return Substitution(series, beta, Y1.valuation(), (Y0.add_bigoh(prec), Y1.add_bigoh(prec)))


def _times(f: dict[Any, Any], g: dict[Any, Any]) -> dict[Any, Any]:
    exponents = {d + e for d in f for e in g}
    return {n: sum(c * g.get(n - d, 0) for d, c in f.items()) for n in exponents}


def _converges(walks: Walks, alpha: Any, gamma: Any) -> bool:
    """Return whether ``t^n X^i Y^j`` gains valuation along every drift inside the quadrant."""
    drifts: list[tuple[Any, Any]] = list(walks.weights)
    for p, q in combinations(walks.weights, 2):  # a segment between steps meets an axis halfway
        drifts.append((QQ(p[0] + q[0]) / 2, QQ(p[1] + q[1]) / 2))
    return all(1 + alpha * i + gamma * j > 0 for i, j in drifts if min(i, j) >= 0)
