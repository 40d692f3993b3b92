"""
Symmetric walks in three quadrants, folded along the diagonal into a quadrant.

The ring of this method has these letters:

    T         the series whose polynomial is sought
    M         the companion's invariant ``S - G``, shifted and scaled
    v         the square root that ties the expansions at ``x = 0`` and at ``y = 0``
    Z         the generator of the companion's field
    B0, B1    the coefficients of the polynomial ``p``
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, gen
from ..errors import QuadrantError
from ..invariants.lemma import check_denominators
from ..invariants.rational import mean_over_roots
from ..walks.dihedral import DihedralGroup
from ..walks.geometry import is_elliptic
from ..walks.steps import Pair, Walks

LETTERS = ("T", "M", "v", "Z", "B0", "B1", "x", "y", "t")
MAX_START = 6  # the greatest coordinate of a folded start


def refusal(walks: Walks, reason: str) -> QuadrantError:
    """Return the error for walks to which the method does not apply."""
    return QuadrantError(
        f"solve() has no method for {walks} in three quadrants, as {reason}. This does not decide "
        "whether the series is algebraic. count() still applies."
    )


def folded(point: Pair) -> Pair:
    """Return the distance of a point from the diagonal, and its greater coordinate."""
    return max(point) - min(point), max(point)


class Folding:
    """
    The equation ``-2 K U(x,y) = H + y delta D(y) - R(x)``, with the companion's kernel ``K``.

    ``D`` counts the walks that end on the diagonal, and ``U`` those that end above it.
    """

    def __init__(self, walks: Walks) -> None:
        self.walks = walks.over(LETTERS)
        self.ring = self.walks.ring
        steps = dict(walks.steps)
        mirror = walks.mirror()
        if walks.has_large_steps:
            raise refusal(walks, "it needs small steps")
        if steps != dict(mirror.steps):
            raise refusal(walks, "the steps are not symmetric in the diagonal")
        if dict(walks.start) != dict(mirror.start):
            raise refusal(walks, "the start is not symmetric in the diagonal")
        if (-1, 1) in steps:
            raise refusal(walks, "the steps NW and SE jump over the diagonal")
        if any(max(folded(point)) > MAX_START for point, _ in walks.start):
            raise refusal(walks, f"a start is limited to max(i, j, |i - j|) <= {MAX_START}")
        walks.require_polynomial_weights()
        sheared = tuple(sorted(((j - i, j), weight) for (i, j), weight in walks.steps))
        self.companion = replace(self.walks, steps=sheared, start=(((0, 0), "1"),))
        if not is_elliptic(self.companion):
            raise refusal(walks, "the steps lie in a half-plane")
        self.kernel = self.companion.kernel

    @cached_property
    def H(self) -> Poly:
        """The term of the start. A point and its mirror image give the same monomial."""
        x = gen(self.ring, "x")
        y = gen(self.ring, "y")
        H = self.ring.constant(0)
        for point, weight in self.walks.start_weights.items():
            k, j = folded(point)
            H += weight * x**k * y ** (j + 1)
        return H

    @cached_property
    def delta(self) -> Rat:
        """``K_x / y``, which changes sign when the two roots in ``x`` are exchanged."""
        return Rat(self.kernel.derivative("x"), gen(self.ring, "y"))

    @cached_property
    def discriminant(self) -> Poly:
        """The polynomial in ``y`` that is ``(y delta)^2`` on the curve."""
        return self.kernel.discriminant("x")

    def signed_pair(self) -> dict[str, Rat]:
        """Return ``F(x)`` and ``G(y)``, by variable, with ``H = F + delta G`` on the curve."""
        group = DihedralGroup(self.companion)
        if not group.is_finite():
            raise refusal(self.walks, f"the companion {self.companion} has an infinite group")
        n = int(group.order()) // 2
        if n % 2 == 0:
            raise refusal(
                self.walks,
                f"the companion {self.companion} has a group of order {2 * n}, a multiple of 4",
            )
        other_x, other_y = group.other_roots
        H = Rat(self.H)
        # Let theta change the sign and x, and then y. The part g = delta G solves
        # g - theta(g) = H - H(x, other y), and theta^n = -1 inverts 1 - theta.
        term = H - H.subs({"y": other_y})
        g = Rat.constant(self.ring, 0)
        for _ in range(n):
            g += term / 2
            term = -term.subs({"x": other_x}).subs({"y": other_y})
        G = mean_over_roots(g / self.delta, self.kernel, "x")
        F = mean_over_roots(H - self.delta * G, self.kernel, "y")
        check_denominators([F, G])
        return {"x": F, "y": G}
