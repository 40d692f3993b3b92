"""A polynomial equation with one catalytic variable."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.all import SageObject

from ..algebra.bridge import polynomial_ring, to_sage
from ..algebra.formulas import Typeset, collected
from ..algebra.polynomials import Poly, degree, parameters_of


class CatalyticEquation(Typeset, SageObject):
    r"""
    An equation ``Pol(Q, A1, ..., Ak, t, y) = 0``, for a series `Q(t, y)` and series `A_i(t)`.

    It comes from :meth:`QuadrantModel.catalytic_equation`.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: QuadrantModel("kreweras").catalytic_equation()
        t^2*y^2*Q^2 + (-y + 2*t)*Q + (-2*t*A1 + y) = 0, where Q = Q(0,y), A1 = Q(0,0)
    """

    status = "proved"

    def __init__(self, polynomial: Poly, variable: str, meanings: Mapping[str, str]) -> None:
        self._polynomial, self._variable = polynomial, variable
        self._meanings = {n: text for n, text in meanings.items() if degree(polynomial, n) > 0}

    def polynomial(self) -> Any:
        r"""
        Return ``Pol``, a polynomial over ``QQ``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").catalytic_equation().polynomial().parent()
            Multivariate Polynomial Ring in Q, A1, A2, A3, t, y over Rational Field
        """
        names = (*self._meanings, "t", self._variable, *parameters_of(self._polynomial.context()))
        return to_sage(self._polynomial, polynomial_ring(names))

    def unknowns(self) -> dict[str, str]:
        r"""
        Return the meaning of each `A_i`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").catalytic_equation().unknowns()
            {'A1': 'Q(0,0)', 'A2': 'Q(0,-1)', 'A3': 'Q_y(0,-1)'}
        """
        return {name: meaning for name, meaning in self._meanings.items() if name != "Q"}

    def _repr_(self) -> str:
        where = ", ".join(f"{name} = {meaning}" for name, meaning in self._meanings.items())
        return f"{collected(self._polynomial, 'Q')} = 0, where {where}"

    def _latex_(self) -> str:
        return f"{collected(self._polynomial, 'Q', True)} = 0"
