"""The invariant relation, handed to the general solver as an equation for one section."""

from __future__ import annotations

from functools import cached_property

from ..algebra.bridge import polynomial_ring, to_sage
from ..algebra.polynomials import coefficients, degree, parameters_of
from ..catalytic.equation import CatalyticEquation
from ..catalytic.reading import Problem, read_polynomial
from ..errors import QuadrantError
from ..walks.counting import expansion
from ..walks.steps import other
from .lemma import Relation

INITIAL_TERMS = 24


class SectionEquation(CatalyticEquation):
    """The equation of ``Q(0, y)`` or ``Q(x, 0)``, with counted walks as its initial terms."""

    def __init__(self, relation: Relation, variable: str) -> None:
        self._relation, self._function, self._variable = relation, "Q", variable
        self._meanings = {"Q": "Q(0,y)" if other(variable) == "x" else "Q(x,0)"}
        self._polynomial = relation.equation(variable)
        self._meanings |= {
            name: str(a) for name, a in relation.unknowns.items() if degree(self._polynomial, name)
        }

    @cached_property
    def _problem(self) -> Problem:  # type: ignore[override]
        walks, variable, unknowns = self._relation.walks, self._variable, {}
        for name in self.unknowns():
            a = self._relation.unknowns[name]
            if not a.at.is_constant() or (a.variable != variable and (a.at or a.order)):
                raise QuadrantError(
                    f"{a} is no derivative of {self._meanings['Q']} at a rational point, so this "
                    "equation cannot be solved alone: use the model's solve()"
                )
            unknowns[name] = (str(a.at), a.order)
        ring, zero = polynomial_ring((variable, *parameters_of(walks.ring))), walks.ring.constant(0)
        series = coefficients(expansion(walks, {other(variable): zero})(INITIAL_TERMS), "t")
        terms = [to_sage(c, ring) for c in [*series, *[zero] * INITIAL_TERMS][:INITIAL_TERMS]]
        return read_polynomial(self.polynomial(), unknowns, terms, "Q", variable)
