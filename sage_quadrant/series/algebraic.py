"""A power series in ``t`` together with its minimal polynomial."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from sage.all import ZZ, SageObject

from ..algebra.bridge import ground_field, series_to_sage, to_sage
from ..algebra.parsing import natural_number
from ..algebra.polynomials import Poly, degree, variables
from ..algebra.truncated import Expansion, evaluate
from ..errors import QuadrantError, TimeLimitExceeded
from ..output.formulas import Typeset, collected
from ..output.proof import Proof, Step
from .parametrization import Parametrization, genus, parametrize
from .root_series import RootSeries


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
        call: tuple[str, list[Any], str | None],
    ) -> None:
        """``call`` gives the method of ``solution``, its arguments and the key that lead here."""
        self.status, self._solution, self._call = solution.status, solution, call
        self._name, self._symbols = name, tuple(symbols)
        self._expansion, self._derive = expansion, derive

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._solution, *self._call)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AlgebraicSeries) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self._name)

    @cached_property
    def _polynomial(self) -> Poly:
        return self._derive()

    @cached_property
    def _root(self) -> RootSeries:
        return RootSeries(self._polynomial, self._expansion)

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

    def verify(self, prec: int = 20) -> bool:
        r"""
        Return whether the minimal polynomial cancels the counted series modulo ``t^prec``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").solve().specialize(x=0, y=0).verify()
            True
        """
        prec = natural_number(prec, "the precision")
        return not evaluate(self._polynomial, {"T": self._expansion}, prec)

    def proof(self) -> Proof:
        r"""
        Return the derivation of the solution, and from it that of the minimal polynomial.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").solve().specialize(x=1, y=0).proof()
            1. The functional equation. ...
            10. The minimal polynomial. ...
        """
        earlier = self._solution.proof()._steps

        def steps(latex: bool) -> list[Step]:
            prose = (
                f"Resultants with the equations above give a polynomial that vanishes at "
                f"$T = {self._name}$. Its other irreducible factors, if it has any, are non-zero "
                "on the first terms of the series. This leaves"
            )
            last = "The minimal polynomial", prose, [collected(self._polynomial, "T", latex)]
            return [*earlier(latex), last]

        return Proof(steps)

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
        return parametrize(self._polynomial, self._expansion)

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
        return "root" if self.status == "proved" else f"{self.status} to be a root"

    def _description(self, latex: bool) -> str:
        try:
            return collected(self._polynomial, "T", latex)
        except TimeLimitExceeded:
            raise
        except QuadrantError:
            return r"\text{the tower of its solution}" if latex else "the tower of its solution"

    def _repr_(self) -> str:
        return f"{self._name} = {self.series(6)}, {self._relation} of\n{self._description(False)}"

    def _latex_(self) -> str:
        start = self.series(6)._latex_()
        return rf"{self._name} = {start}, \text{{ {self._relation} of }} {self._description(True)}"
