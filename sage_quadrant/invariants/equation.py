"""The invariant relation, handed to the general solver as an equation for one section."""

from __future__ import annotations

from functools import cache, partial

from ..algebra.bridge import polynomial_ring, to_sage
from ..algebra.polynomials import coefficient, degree
from ..catalytic.equation import CatalyticEquation, Statement, state
from ..catalytic.reading import Problem, read_polynomial
from ..errors import QuadrantError
from ..output.status import PROVED, Status
from ..output.stored import Record
from ..walks.counting import expansion
from ..walks.records import read_record, write_walks
from ..walks.steps import other
from .lemma import Relation, Unknown
from .method import InvariantMethod

INITIAL_TERMS = 24


class SectionEquation(CatalyticEquation):
    """The equation of ``Q(0, y)`` or ``Q(x, 0)``, with counted walks as its initial terms."""

    def __init__(self, relation: Relation, variable: str, status: Status = PROVED) -> None:
        self._record = write_walks(relation.walks) | {"variable": variable}
        section = "Q(0,y)" if other(variable) == "x" else "Q(x,0)"
        pol = relation.equation(variable)
        unknowns = {name: a for name, a in relation.unknowns.items() if degree(pol, name) > 0}
        meanings = {"Q": section} | {name: str(a) for name, a in unknowns.items()}
        problem = cache(partial(_problem, relation, variable, unknowns, section))
        state(self, Statement("Q", variable, pol, meanings, problem), status)

    def record(self) -> Record:
        return self._record

    @classmethod
    def from_record(cls, record: Record) -> SectionEquation:
        method = InvariantMethod(read_record(record))
        return cls(method.relation, record["variable"], method.status)


def _problem(
    relation: Relation, variable: str, unknowns: dict[str, Unknown], section: str
) -> Problem:
    walks = relation.walks
    for a in unknowns.values():
        is_origin = not a.at and a.order == 0  # Q(0,0) is a value of both sections
        if not (a.at.is_constant() and (a.variable == variable or is_origin)):
            raise QuadrantError(
                f"{a} is no derivative of {section} at a rational point, so this "
                "equation cannot be solved alone: use the model's solve()"
            )
    series = expansion(walks, {other(variable): walks.ring.constant(0)})(INITIAL_TERMS)
    ring = polynomial_ring((variable, *walks.parameters))
    terms = [to_sage(coefficient(series, "t", n), ring) for n in range(INITIAL_TERMS)]
    names = ("Q", *unknowns, "t", variable, *walks.parameters)
    pol = to_sage(relation.equation(variable), polynomial_ring(names))
    derivatives = {name: (str(a.at), a.order) for name, a in unknowns.items()}
    return read_polynomial(pol, derivatives, terms, "Q", variable)
