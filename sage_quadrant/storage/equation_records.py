"""A catalytic equation and its solution as plain data, and back."""

from __future__ import annotations

from typing import Any

from ..algebra.bridge import polynomial_ring, to_sage
from ..algebra.parsing import names_in
from ..algebra.polynomials import flat_ring, parameters_of
from ..catalytic.certification import Guess
from ..catalytic.equation import CatalyticEquation
from ..catalytic.fitting import FittedField
from ..catalytic.reading import Problem
from ..catalytic.solution import CatalyticSolution, Outcome
from ..catalytic.system import System
from ..output.records import read_expanded
from ..support.supervision import Supervisor


def write_equation(problem: Problem) -> dict[str, Any]:
    """Return the record of an equation. A fixed point is its text and its point."""
    if problem.fixed_point is not None:
        return {"fixed_point": problem.fixed_point[0], "point": str(problem.fixed_point[1])}
    return {
        "polynomial": str(problem.pol),
        "unknowns": [[name, str(point), k] for name, (point, k) in problem.meanings.items()],
        "initial_terms": [str(term) for term in problem.terms],
        "function": problem.function,
        "variable": problem.variable,
    }


def read_equation(record: Any) -> CatalyticEquation:
    """Invert :func:`write_equation`."""
    if "fixed_point" in record:
        return CatalyticEquation.from_fixed_point(record["fixed_point"], record["point"])

    def in_sage(text: str) -> Any:
        names = sorted(names_in(text) | {"t"})
        return to_sage(read_expanded(text, flat_ring((), names), names), polynomial_ring(names))

    return CatalyticEquation(
        in_sage(record["polynomial"]),
        {name: (point, k) for name, point, k in record["unknowns"]},
        [in_sage(term) for term in record["initial_terms"]],
        record["function"],
        record["variable"],
    )


def _field(field: FittedField | None) -> dict[str, Any] | None:
    if field is None:
        return None
    texts = {name: str(getattr(field, name)) for name in ("generator", "modulus", "denominator")}
    numerators = {name: str(p) for name, p in field.numerators.items()}
    return texts | {"numerators": numerators, "terms": field.terms}


def write(solution: CatalyticSolution) -> dict[str, Any]:
    """Return the record of a solution."""
    record, found = {"equation": write_equation(solution._problem)}, solution._outcome.guess
    if found is None:
        chain = [[name, str(p)] for name, p in solution._outcome.chain or []]
        return record | {"kind": "elimination", "chain": chain}
    proof = {
        "whole": _field(found.whole),
        "nodes": None if found.nodes is None else str(found.nodes),
    }
    return record | {"kind": "guess", "field": _field(found.field), **proof}


def _read_field(record: Any, system: System, names: Any) -> FittedField:
    ring = system.ring
    return FittedField(
        read_expanded(record["generator"], ring, names),
        read_expanded(record["modulus"], ring, {"Z", "t"}),
        read_expanded(record["denominator"], ring, {"t"}),
        {name: read_expanded(record["numerators"][name], ring, {"Z", "t"}) for name in names},
        int(record["terms"]),
    )


def read(record: Any) -> CatalyticSolution:
    """Return the solution that a record claims, unchecked."""
    system = read_equation(record["equation"])._system
    ring, problem = system.ring, system.problem
    if record["kind"] == "elimination":
        symbols = {"t", *system.names, *parameters_of(ring)}
        outcome = Outcome([(name, read_expanded(p, ring, symbols)) for name, p in record["chain"]])
    else:
        whole = record["whole"] and _read_field(record["whole"], system, system.names)
        nodes = record["nodes"] and read_expanded(record["nodes"], ring, {"t", problem.variable})
        outcome = Outcome(
            None, Guess(_read_field(record["field"], system, problem.meanings), whole, nodes)
        )
    return CatalyticSolution(system, outcome, Supervisor())
