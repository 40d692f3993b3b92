"""A catalytic equation and the proof of its solution as plain data, and back."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import asdict
from typing import Any

from ..algebra.bridge import polynomial_ring, to_sage
from ..algebra.fractions import Rat
from ..algebra.parsing import names_in
from ..algebra.polynomials import parameters_of, ring_of
from ..algebra.triangular import Chain
from ..output.records import read_expanded, write_fraction
from ..output.stored import Record
from .certification import Guess
from .fitting import FittedField
from .notation import Names
from .problem import Problem
from .reading import read_fixed_point, read_polynomial, with_names
from .system import System


def write_equation(problem: Problem) -> Record:
    """Return the record of an equation. A fixed point is its text and its point."""
    if problem.fixed_point is not None:
        text, point = problem.fixed_point
        return {"fixed_point": text, "point": str(point)}
    record = {
        "polynomial": str(problem.pol),
        "unknowns": [[name, str(point), k] for name, (point, k) in problem.meanings.items()],
        "initial_terms": [_write_term(term) for term in problem.terms],
        "function": problem.function,
        "variable": problem.variable,
    }
    if problem.written != Names(problem.function, "t", problem.variable):
        return record | {"written": asdict(problem.written)}
    return record


def _write_term(term: Rat) -> str | list[str]:
    return str(term.num) if term.den == 1 else write_fraction(term)


def read_problem(record: Record) -> Problem:
    """Invert :func:`write_equation`."""
    if "fixed_point" in record:
        return read_fixed_point(record["fixed_point"], record["point"])

    def in_sage(text: str) -> Any:
        names = sorted(names_in(text) | {"t"})
        return to_sage(read_expanded(text, ring_of(names), names), polynomial_ring(names))

    def term(data: str | list[str]) -> Any:
        return in_sage(data) if isinstance(data, str) else tuple(map(in_sage, data))

    problem = read_polynomial(
        in_sage(record["polynomial"]),
        {name: (point, k) for name, point, k in record["unknowns"]},
        [term(data) for data in record["initial_terms"]],
        record["function"],
        record["variable"],
    )
    return with_names(problem, Names(**record["written"])) if "written" in record else problem


def write_chain(chain: Chain) -> Record:
    """Return the record of a triangular set."""
    return {"kind": "elimination", "chain": [[name, str(p)] for name, p in chain]}


def read_chain(record: Record, system: System) -> Chain:
    """Invert :func:`write_chain`."""
    symbols = {"t", *system.names, *parameters_of(system.ring)}
    return [(name, read_expanded(p, system.ring, symbols)) for name, p in record["chain"]]


def write_guess(found: Guess) -> Record:
    """Return the record of a guess, with its proof if it has one."""
    return {
        "kind": "guess",
        "field": _write_field(found.field),
        "whole": None if found.whole is None else _write_field(found.whole),
        "nodes": None if found.nodes is None else str(found.nodes),
    }


def read_guess(record: Record, system: System) -> Guess:
    """Invert :func:`write_guess`."""
    problem = system.problem
    whole = nodes = None
    if record["whole"] is not None:
        whole = _read_field(record["whole"], system, system.names)
    if record["nodes"] is not None:
        nodes = read_expanded(record["nodes"], system.ring, {"t", problem.variable})
    return Guess(_read_field(record["field"], system, problem.meanings), whole, nodes)


def _write_field(field: FittedField) -> Record:
    return {
        "generator": str(field.generator),
        "modulus": str(field.modulus),
        "denominator": str(field.denominator),
        "numerators": {name: str(p) for name, p in field.numerators.items()},
        "terms": field.terms,
    }


def _read_field(record: Record, system: System, names: Collection[str]) -> FittedField:
    ring = system.ring
    return FittedField(
        read_expanded(record["generator"], ring, names),
        read_expanded(record["modulus"], ring, {"Z", "t"}),
        read_expanded(record["denominator"], ring, {"t"}),
        {name: read_expanded(record["numerators"][name], ring, {"Z", "t"}) for name in names},
        int(record["terms"]),
    )
