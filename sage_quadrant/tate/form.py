"""The closed form of a decoupled model, as users see it."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, LaurentSeriesRing, SageObject, latex

from ..algebra.laurent import Laurent
from ..algebra.parsing import natural_number
from ..errors import QuadrantError
from ..output.formulas import Typeset
from ..walks.counting import read_end
from .periods import PeriodSeries
from .uniformization import Uniformization

MAX_INDEX = 12


def _to_sage(f: Laurent, prec: int) -> Any:
    """Return an exact series modulo ``t^prec``."""
    ring = LaurentSeriesRing(f.base.field, "t")
    return ring(list(f.at_precision(prec))).shift(min(f.start, prec)).add_bigoh(prec)


class EllipticForm(Typeset, SageObject):
    r"""
    The coefficients of `Q(0, y)` and `Q(x, 0)`, as values of Weierstrass' functions.

    A formula is rational in `t`, in the invariants ``g2`` and ``g3`` of the lattice
    `(2 \pi i, \log s)/a`, and in `X_k = \wp(v_k)` and `Y_k = \wp'(v_k)` for that lattice, where
    `v_k = \log(z_k)/a`. The series `a`, `s` and `z_k` uniformize the kernel curve.

    EXAMPLES::

        sage: from sage_quadrant import models
        sage: models.d_algebraic(3).elliptic_form()
        Q(0,0) = (-2/3*t^2 + X1 - 1/12)/t^3 (proved),
        with Weierstrass' functions for the periods 2*pi*i/a and log(s)/a:
        - X1, Y1 are wp, wp' at log(z1)/a
        - a = 1 ...
        - s = t^5 + ...
        - z1 = t^3 + 7*t^5 + 15*t^6 + O(t^7)
    """

    status = "proved"

    def __init__(self, uniformization: Uniformization) -> None:
        self._uniformization = uniformization

    def formula(self, end: Any = (0, 0)) -> Any:
        r"""
        Return the series of the walks that end at a point of an axis.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).elliptic_form().formula((0, 1)).numerator().variables()
            (X1, Y1, t)
        """
        point = read_end(end)
        if (
            point[0] is None
            or point[1] is None
            or 0 not in point
            or point[0] + point[1] > MAX_INDEX
        ):
            raise QuadrantError(
                f"the closed form is for a point of an axis, up to {MAX_INDEX} from the origin"
            )
        return self._uniformization.formula((point[0], point[1]))

    def series(self, prec: int = 10, end: Any = (0, 0)) -> Any:
        r"""
        Return the expansion of :meth:`formula` modulo ``t^prec``.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).elliptic_form().series(6)
            1 + t^2 + 2*t^3 + 2*t^4 + 13*t^5 + O(t^6)
        """
        prec = natural_number(prec, "the precision")
        return QQ[["t"]](
            self._uniformization.expand(self.formula(end), prec).rational_terms(prec), prec
        )

    def curve(self) -> dict[str, Any]:
        r"""
        Return the invariants of the kernel curve, and its points with the parameters `s` and `z_k`.

        A point is a pair `(X, Y)` with `Y^2 = 4 X^3 - g_2 X - g_3`.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).elliptic_form().curve()["z1"]
            (-1/3*t^2 + 1/12, t^3)
        """
        u = self._uniformization
        points = self._named(u.curve.translation, *u.points)
        return {"g2": u.curve.g2, "g3": u.curve.g3} | {n: (p.X, p.Y) for n, p in points.items()}

    def parameters(self, prec: int = 10) -> dict[str, Any]:
        r"""
        Return `a = 2 \pi i / \omega_1`, the nome `q` of the kernel curve, `s` and the `z_k`.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).elliptic_form().parameters(11)["q"]
            t^8 + t^9 + 16*t^10 + O(t^11)
        """
        u, prec = self._uniformization, natural_number(prec, "the precision")
        periods = PeriodSeries(u.curve, u.exact, prec + u.periods.prec)
        points = self._named(*map(periods.parameter, (u.curve.translation, *u.points)))
        series = {"a": periods.a, "q": periods.nome} | points
        return {name: _to_sage(f, prec) for name, f in series.items()}

    @staticmethod
    def _named(translation: Any, *points: Any) -> dict[str, Any]:
        return {"s": translation} | {f"z{k}": point for k, point in enumerate(points, 1)}

    def _repr_(self) -> str:
        field, points = self._uniformization.curve.field, self._uniformization.points
        lines = [
            f"Q(0,0) = {self.formula()} ({self.status}),\n"
            "with Weierstrass' functions for the periods 2*pi*i/a and log(s)/a:",
            *(f"X{k}, Y{k} are wp, wp' at log(z{k})/a" for k in range(1, len(points) + 1)),
            *(f"{name} = {f}" for name, f in self.parameters(7).items() if name != "q"),
        ]
        return "\n- ".join(
            lines + ([] if field is QQ else [f"{field.polynomial().change_variable_name('r')} = 0"])
        )

    def _latex_(self) -> str:
        points = (
            rf"(X_{k}, Y_{k}) = (\wp, \wp')(\log(z_{k})/a)"
            for k in range(1, len(self._uniformization.points) + 1)
        )
        lattice = r"\text{periods } 2 \pi i/a, \log(s)/a"
        return r",\quad ".join([f"Q(0,0) = {latex(self.formula())}", *points, lattice])
