"""A power series in ``t`` together with its minimal polynomial."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from sage.all import ZZ, SageObject

from ..algebra.bridge import ground_field, series_to_sage, to_sage
from ..algebra.parsing import natural_number
from ..algebra.polynomials import Poly, degree, variables
from ..algebra.truncated import Expansion, evaluate
from ..errors import QuadrantError, TimeLimitExceeded
from ..output.checks import Check, Checks, run
from ..output.formulas import LATEX, TEXT, Notation, Typeset
from ..output.proof import Proof, Step, steps_of
from ..output.status import PROVED
from .algebraic_root import AlgebraicRoot
from .asymptotics import Asymptotics
from .d_finite import LinearODE
from .parametrization import Parametrization, genus, parametrize
from .singularities import dominant

Call: TypeAlias = tuple[str, list[Any], str | None]


def _restore(solution: Any, method: str, arguments: list[Any], key: str | None) -> AlgebraicSeries:
    """Open a pickled series, in its solution's format. Stored files name this function."""
    result = getattr(solution, method)(*arguments)
    return result if key is None else result[key]


class AlgebraicSeries(Typeset, SageObject):
    r"""
    An algebraic power series in `t`, whose minimal polynomial is derived on first use.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: QuadrantModel("kreweras").solve().specialize(x=0, y=0)
        Q(0,0) = 1 + 2*t^3 + O(t^6), root of
        64*t^6*T^3 + 16*t^3*T^2 + (-72*t^3 + 1)*T + (54*t^3 - 1)
    """

    def __init__(
        self,
        name: str,
        symbols: Sequence[str],
        expansion: Expansion,
        derive: Callable[[], Poly],
        solution: Any,
        call: Call,
    ) -> None:
        """``call`` gives the method of ``solution``, its arguments and the key that lead here."""
        self.status = solution.status
        self._solution = solution
        self._call = call
        self._name = name
        self._symbols = tuple(symbols)
        self._expansion = expansion
        self._root = AlgebraicRoot(name, self._symbols, expansion, derive, self.status)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._solution, *self._call)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AlgebraicSeries) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self._name)

    @property
    def _polynomial(self) -> Poly:
        return self._root.polynomial

    def minimal_polynomial(self) -> Any:
        r"""
        Return the irreducible polynomial in `T` that vanishes on this series.

        Its coefficients are coprime integer polynomials, seen in ``QQ(t, ...)``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").solve().specialize(x=0, y=0).minimal_polynomial()
            64*t^6*T^3 + 16*t^3*T^2 + (-72*t^3 + 1)*T + 54*t^3 - 1
        """
        p = self._polynomial
        return to_sage(p, ground_field(p.context(), *self._symbols)["T"])

    def degree(self) -> Any:
        r"""
        Return the degree of the minimal polynomial.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").solve().specialize(x=1, y=1).degree()
            8
        """
        return ZZ(degree(self._polynomial, "T"))

    def series(self, prec: int = 10) -> Any:
        r"""
        Return the expansion modulo ``t^prec``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").solve().specialize(x=0).series(4)
            1 + (y + 2)*t^2 + O(t^4)
        """
        prec = natural_number(prec, "the precision")
        return series_to_sage(self._expansion(prec), prec, self._symbols)

    def checks(self, prec: int = 20) -> Checks:
        r"""
        Return the check of :meth:`verify`, with its name.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").solve().specialize(x=0, y=0).checks()
            ok: the minimal polynomial cancels the series modulo t^20
        """
        prec = natural_number(prec, "the precision")
        rest = evaluate(self._polynomial, {"T": self._expansion}, prec)
        return run([Check(f"the minimal polynomial cancels the series modulo t^{prec}", not rest)])

    def verify(self, prec: int = 20) -> bool:
        r"""
        Return whether the minimal polynomial cancels the counted series modulo ``t^prec``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").solve().specialize(x=0, y=0).verify()
            True
        """
        return bool(self.checks(prec))

    def proof(self) -> Proof:
        r"""
        Return the derivation of the solution, and from it that of the minimal polynomial.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").solve().specialize(x=1, y=0).proof()
            1. The functional equation. ...
            10. The minimal polynomial. ...
        """
        earlier = self._solution.proof()

        def steps(notation: Notation) -> list[Step]:
            last = Step(
                "The minimal polynomial",
                "Resultants with the equations above give a polynomial that vanishes at "
                f"$T = {self._name}$. Its other irreducible factors, if it has any, are non-zero "
                "on the first terms of the series. This leaves",
                [notation.collected(self._polynomial, "T")],
            )
            return [*steps_of(earlier, notation), last]

        return Proof(steps)

    def linear_ode(self) -> LinearODE:
        r"""
        Return a linear differential equation for this series, checked exactly in its field.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N S").solve().specialize(0, 0).linear_ode().order()
            2
        """
        return self._root.ode

    def asymptotics(self) -> Asymptotics:
        r"""
        Return the growth of the coefficients, from the dominant singularities.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N S").solve().specialize(0, 0).asymptotics().exponent
            -3/2
        """
        if set(variables(self._polynomial)) - {"t", "T"}:
            raise QuadrantError("asymptotics need a series with numbers for its coefficients")
        ode = self.linear_ode()
        return dominant(self._polynomial, ode.coefficients()[-1], self._root.unrolled, ode.status)

    def genus(self) -> Any:
        r"""
        Return the geometric genus of the curve in `(t, T)`.

        With a symbol besides `t`, only a generic genus of 0 can be proved.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").solve().specialize(x=0, y=0).genus()
            1
        """
        if set(variables(self._polynomial)) <= {"t", "T"}:
            return ZZ(genus(self._polynomial))
        if self._parametrization is not None and self._parametrization.period == 1:
            return ZZ(0)
        raise QuadrantError("the generic genus was not shown to be 0: give the symbol a value")

    @cached_property
    def _parametrization(self) -> Parametrization | None:
        return parametrize(self._polynomial, self._expansion, self.status)

    def parametrization(self) -> Parametrization:
        r"""
        Return `t` (or else a power of `t`) and this series as rational functions of a series `Z`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").solve().specialize(x=0, y=0).parametrization().period
            2
        """
        if self._parametrization is not None:
            return self._parametrization
        if g := self.genus():
            raise QuadrantError(
                f"{self._name} has genus {g}, so it has no rational parametrization in t, and "
                "none was found in a power of t. Use minimal_polynomial()."
            )
        raise QuadrantError(f"{self._name} has genus 0, but no parametrization was found")

    @property
    def _relation(self) -> str:
        return "root" if self.status == PROVED else f"{self.status} to be a root"

    def _description(self, notation: Notation) -> str:
        try:
            return notation.collected(self._polynomial, "T")
        except TimeLimitExceeded:
            raise
        except QuadrantError:
            return notation.words("the tower of its solution")

    def _repr_(self) -> str:
        return f"{self._name} = {self.series(6)}, {self._relation} of\n{self._description(TEXT)}"

    def _latex_(self) -> str:
        start = self.series(6)._latex_()
        return rf"{self._name} = {start}, \text{{ {self._relation} of }} {self._description(LATEX)}"


def root_of(series: AlgebraicSeries) -> AlgebraicRoot:
    """Return the flat data of a series."""
    return series._root
