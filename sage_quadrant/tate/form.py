"""The closed form of a decoupled model, as users see it."""

from __future__ import annotations

from typing import TypeAlias

from sage.all import QQ, LaurentSeriesRing, SageObject
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.power_series_ring_element import PowerSeries

from ..algebra.laurent import Laurent, SageFraction
from ..algebra.parsing import natural_number
from ..errors import QuadrantError
from ..invariants.method import InvariantMethod
from ..output.formulas import LATEX, Typeset
from ..output.stored import Record, Stored
from ..support.memory import require_memory, series_bytes
from ..walks.counting import read_end
from ..walks.records import read_record, write_walks
from .curve import WeierstrassPoint
from .periods import PeriodSeries
from .uniformization import Uniformization, uniformize

_End: TypeAlias = tuple[int | None, int | None] | str  # as count() takes it

MAX_INDEX = 12
_SERIES_HELD = 16  # at the peak of an expansion


def _require_terms(prec: int) -> None:
    require_memory(_SERIES_HELD * series_bytes(prec), None, f"expanding to t^{prec}")


def _to_sage(f: Laurent, prec: int) -> LaurentSeries:
    """Return an exact series modulo ``t^prec``."""
    ring = LaurentSeriesRing(f.base.field, "t")
    head = f.at_precision(prec)
    return ring(list(head)).shift(head.start).add_bigoh(prec)


class EllipticForm(Stored, Typeset, SageObject):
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

    def __init__(self, uniformization: Uniformization) -> None:
        self._uniformization = uniformization
        self.status = uniformization.status

    def record(self) -> Record:
        return write_walks(self._uniformization.given_walks)

    @classmethod
    def from_record(cls, record: Record) -> EllipticForm:
        return cls(uniformize(InvariantMethod(read_record(record))))

    def formula(self, end: _End = (0, 0)) -> SageFraction:
        r"""
        Return the series of the walks that end at a point of an axis.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).elliptic_form().formula((0, 1)).numerator().variables()
            (X1, Y1, t)
        """
        i, j = read_end(end)
        if i is None or j is None or 0 not in (i, j) or i + j > MAX_INDEX:
            raise QuadrantError(
                f"the closed form is for a point of an axis, up to {MAX_INDEX} from the origin"
            )
        return self._uniformization.formula((i, j))

    def series(self, prec: int = 10, end: _End = (0, 0)) -> PowerSeries:
        r"""
        Return the expansion of :meth:`formula` modulo ``t^prec``.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).elliptic_form().series(6)
            1 + t^2 + 2*t^3 + 2*t^4 + 13*t^5 + O(t^6)
        """
        prec = natural_number(prec, "the precision")
        _require_terms(prec)
        value = self._uniformization.expand(self.formula(end), prec)
        return QQ[["t"]](value.rational_terms(prec), prec)

    def curve(self) -> dict[str, SageFraction | tuple[SageFraction, SageFraction]]:
        r"""
        Return the invariants of the kernel curve, and its points with the parameters `s` and `z_k`.

        A point is a pair `(X, Y)` with `Y^2 = 4 X^3 - g_2 X - g_3`.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).elliptic_form().curve()["z1"]
            (-1/3*t^2 + 1/12, t^3)
        """
        curve = self._uniformization.curve
        points = {name: (point.X, point.Y) for name, point in self._points().items()}
        return {"g2": curve.g2, "g3": curve.g3} | points

    def parameters(self, prec: int = 10) -> dict[str, LaurentSeries]:
        r"""
        Return `a = 2 \pi i / \omega_1`, the nome `q` of the kernel curve, `s` and the `z_k`.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).elliptic_form().parameters(11)["q"]
            t^8 + t^9 + 16*t^10 + O(t^11)
        """
        prec = natural_number(prec, "the precision")
        _require_terms(prec)
        u = self._uniformization
        # The precision of u.periods left each of these series a known term, so it covers the
        # terms that are lost on the way to them.
        periods = PeriodSeries(u.curve, u.exact, prec + u.periods.prec)
        series = {"a": periods.a, "q": periods.nome}
        for name, point in self._points().items():
            series[name] = periods.parameter(point)
        return {name: _to_sage(f, prec) for name, f in series.items()}

    def _points(self) -> dict[str, WeierstrassPoint]:
        """Return the points of the kernel curve, by the names of their parameters."""
        u = self._uniformization
        return {"s": u.curve.translation} | {f"z{k}": p for k, p in enumerate(u.points, 1)}

    def _repr_(self) -> str:
        u = self._uniformization
        lines = [
            f"Q(0,0) = {self.formula()} ({self.status}),",
            "with Weierstrass' functions for the periods 2*pi*i/a and log(s)/a:",
        ]
        for k in range(1, len(u.points) + 1):
            lines.append(f"- X{k}, Y{k} are wp, wp' at log(z{k})/a")
        for name, f in self.parameters(7).items():
            if name != "q":  # no formula has it
                lines.append(f"- {name} = {f}")
        if u.curve.field is not QQ:
            minimal = u.curve.field.polynomial().change_variable_name("r")
            lines.append(f"- {minimal} = 0")
        return "\n".join(lines)

    def _latex_(self) -> str:
        pieces = [f"Q(0,0) = {LATEX.element(self.formula())}"]
        for k in range(1, len(self._uniformization.points) + 1):
            pieces.append(rf"(X_{k}, Y_{k}) = (\wp, \wp')(\log(z_{k})/a)")
        pieces.append(r"\text{periods } 2 \pi i/a, \log(s)/a")
        return r",\quad ".join(pieces)
