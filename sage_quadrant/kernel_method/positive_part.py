"""``Q(x, y)`` as the positive part of the orbit sum (section 7.1 of the paper, remark 1)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

from sage.all import SageObject

from ..algebra.bridge import fraction_to_sage, polynomial_ring, series_to_sage
from ..algebra.fractions import Rat
from ..algebra.parsing import natural_number
from ..algebra.polynomials import Poly, coefficients, degree, gen, parameters_of, total
from ..errors import QuadrantError
from ..output.formulas import Typeset, fraction
from ..walks.group import WalkGroup
from ..walks.steps import Walks, laurent_terms

_WEIGHTS = [w for w in product(range(4), repeat=2) if any(w)]


def _has_no_positive_part(element: tuple[Rat, Rat], outer: str) -> bool:
    """
    Look for weights of ``x`` and ``y`` under which no term of either coordinate is positive.

    A fraction is expanded around its denominator's leading term, first in ``1/outer``.
    """

    def weight(f: Rat, a: int, b: int) -> int | None:
        top, bottom = (list(laurent_terms(Rat(p)) or ()) for p in (f.num, f.den))
        i, j = max(bottom, key=lambda e: e if outer == "x" else e[::-1])
        if any(a * p + b * q > a * i + b * j for p, q in bottom):
            return None
        return max(a * p + b * q for p, q in top) - a * i - b * j

    return any(
        all((w := weight(f, a, b)) is not None and w <= 0 for f in element) for a, b in _WEIGHTS
    )


def _positive_powers(f: Rat, name: str) -> Iterator[tuple[int, Rat]]:
    """Yield the terms of positive degree in the expansion of ``f`` at infinity."""
    top, bottom = ([Rat(c) for c in coefficients(p, name)] for p in (f.num, f.den))
    for k in range(degree(f.num, name) - degree(f.den, name), 0, -1):
        if c := top.pop() / bottom[-1]:
            for i, b in enumerate(bottom[:-1]):
                top[k + i] -= c * b
            yield k, c


class PositivePart(Typeset, SageObject):
    r"""
    The formula `xy\,Q(x,y) = [x^{>} y^{>}]\, R`, for a rational function `R`.

    `R` is expanded in `t`, then in the inverse of each variable of ``order`` in turn.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: QuadrantModel("N E S W").positive_part().order
        ('x', 'y')
    """

    status = "proved"

    def __init__(self, walks: Walks, group: WalkGroup) -> None:
        self._walks, self._sum = walks, group._alternating_sum(Rat(walks.H))
        if not self._sum:
            raise QuadrantError(
                f"the orbit sum of {walks} is zero, so it says nothing: try solve()"
            )
        for order in ("x", "y"), ("y", "x"):
            if all(_has_no_positive_part(g, order[0]) for g in (group._orbit or [])[1:]):
                self.order = order
                return
        raise QuadrantError(
            f"for {walks}, the other terms of the orbit equation were not shown to have no "
            "positive part. count() and linear_ode() apply."
        )

    @property
    def _function(self) -> Rat:
        xy = gen(self._walks.ring, "x") * gen(self._walks.ring, "y")
        return self._sum * Rat(-xy, self._walks.kernel)

    def rational_function(self) -> Any:
        r"""
        Return `R`, the orbit sum over `1 - tP`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: R = QuadrantModel("N E S W").positive_part().rational_function()
            sage: R.numerator().degree()
            4
        """
        names = ("x", "y", "t", *parameters_of(self._walks.ring))
        return fraction_to_sage(self._function, polynomial_ring(names))

    def _layers(self, prec: int) -> Iterator[Poly]:
        ring, f = self._walks.ring, self._sum
        outer, inner = (gen(ring, name) for name in self.order)
        for _ in range(prec):
            terms = [
                (i, j, c)
                for i, part in _positive_powers(f, self.order[0])
                for j, c in _positive_powers(part, self.order[1])
            ]
            # Only parameters are left in the denominators, and the counts have none.
            yield total(
                [c.num / c.den * outer ** (i - 1) * inner ** (j - 1) for i, j, c in terms], ring
            )
            f *= Rat(self._walks.xyP, outer * inner)

    def series(self, prec: int = 10) -> Any:
        r"""
        Return `Q(x, y)` modulo ``t^prec``, by extracting the positive part.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N W SE").positive_part().series(3)
            1 + y*t + (y^2 + x)*t^2 + O(t^3)
        """
        prec, t = natural_number(prec, "the precision"), gen(self._walks.ring, "t")
        terms = [layer * t**n for n, layer in enumerate(self._layers(prec))]
        return series_to_sage(total(terms, self._walks.ring), prec, "xy")

    def _repr_(self) -> str:
        return (
            f"x*y*Q(x,y) is the positive part in x and y of {fraction(self._function)}, "
            "expanded in t, 1/{}, 1/{} (proved)".format(*self.order)
        )

    def _latex_(self) -> str:
        return rf"xy\,Q(x,y) = [x^{{>}} y^{{>}}]\, {fraction(self._function, True)}"
