"""The solution of walks that reduce to a half-plane or to finitely many states."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..algebra.bridge import fraction_to_sage, polynomial_ring, to_sage
from ..algebra.polynomials import parameters_of
from ..invariants.solution import WalkSolution
from ..output.formulas import collected, fraction
from ..output.proof import Step
from .half_plane import ClosedForm, closed_form, reduction


class ReducedSolution(WalkSolution):
    r"""
    The generating function `Q(x, y)`, by linear algebra and the kernel method.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: solution = QuadrantModel("N S E").solve(); solution
        Algebraic generating function (proved) for the steps N E S:
        no step goes west, so the walks reduce to a half-plane
        sage: solution.specialize(x=1, y=0).minimal_polynomial()
        t^2*T^2 + (t - 1)*T + 1
    """

    _source: ClosedForm

    def closed_form(self) -> tuple[Any, dict[str, Any]]:
        r"""
        Return `Q(x, y)` as a rational function, and the polynomial of each series in it.

        Such a series, ``M`` or ``Z``, is the root that vanishes at `t = 0`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N S").solve().closed_form()[1]
            {'M': t*M^2 + t - M}
        """
        form = self._source
        ring = polynomial_ring(("x", "y", "t", *form.roots, *parameters_of(self._walks.ring)))
        return fraction_to_sage(form.Q, ring), {n: to_sage(p, ring) for n, p in form.roots.items()}

    def _steps(self, latex: bool) -> Iterator[Step]:
        form = self._source
        yield "The reduction", f"Here {self._reason()[1]}.", []
        if form.roots:
            yield (
                "The kernel method",
                "On a half-line or a half-plane, adding one step at a time gives a linear equation "
                "with one unknown series, that of the walks on the boundary. Substituting the root "
                "of its kernel that vanishes at $t = 0$ determines it. The roots used satisfy",
                [f"{collected(p, name, latex)} = 0" for name, p in form.roots.items()],
            )
        yield (
            "Conclusion",
            "Adding one step at a time, the linear equations for the remaining states give",
            [f"Q(x,y) = {fraction(form.Q, latex)}"],
        )

    def _is_valid(self, prec: int) -> bool:
        if not reduction(self._walks):
            return False
        return self._source == closed_form(self._walks) and all(
            self.specialize(*at).verify(prec) for at in ((0, 0), (1, 1), (2, 3))
        )

    def _reason(self) -> tuple[str, str]:
        found = reduction(self._walks)
        assert found is not None
        return found

    def _repr_(self) -> str:
        nature, reason = self._reason()
        title = f"{nature.capitalize()} generating function ({self.status})"
        return f"{title} for the steps {self._walks}:\n{reason}"

    def _latex_(self) -> str:
        roots = (f"{collected(p, name, True)} = 0" for name, p in self._source.roots.items())
        return r",\quad ".join([f"Q(x,y) = {fraction(self._source.Q, True)}", *roots])
