"""A solution by invariants as plain data, and back without any elimination."""

from __future__ import annotations

from dataclasses import replace

from ..algebra.elimination import Extension
from ..algebra.fractions import Rat
from ..errors import QuadrantError
from ..output.records import read_expanded, read_fraction, write_fraction
from ..output.stored import Record
from ..walks.closure import require_both_axes
from ..walks.records import read_record, write_walks
from ..walks.steps import Walks
from .lazy import Solved, lazy_tower
from .lemma import invariant_relation
from .letters import CONSTANTS, LETTERS
from .starts import StartTower
from .tower import Tower, solve_relation


def write_tower(tower: Tower | StartTower) -> Record:
    """Return the record of a solution."""
    if isinstance(tower, Tower):
        return write_walks(tower.walks) | {"kind": "invariants"} | _write_base(tower)
    return write_walks(tower.walks) | {
        "kind": "change of start",
        "base": _write_base(tower.base),
        "decoupling": _write_functions(tower.decoupling),
        "laurent_coefficients": {str(i): write_fraction(c) for i, c in tower.alpha.items()},
        "origin": write_fraction(tower.Q00),
    }


def _write_base(tower: Tower) -> Record:
    return write_walks(tower.walks) | {
        "invariants": _write_functions(tower.relation.invariants),
        "decoupling": _write_functions(tower.relation.decoupling),
        "generator": tower.field.generator,
        "modulus": str(tower.field.modulus),
        "values": _write_functions(tower.values),
    }


def _write_functions(functions: dict[str, Rat]) -> Record:
    return {name: write_fraction(f) for name, f in functions.items()}


def read_tower(record: Record) -> Tower | StartTower:
    """Return the solution that a record claims, unchecked."""
    walks = read_record(record).over(LETTERS)
    if record["kind"] == "invariants":
        return _read_base(record, walks)
    # The solved start keeps the parameters of the other, so that both have one ring.
    solved = replace(read_record(record["base"]), parameters=walks.parameters)
    base = _read_base(record["base"], solved.over(LETTERS))
    symbols = {base.field.generator, "t", *walks.parameters}
    F, G = _read_pair(record["decoupling"], walks)
    alpha = {
        int(i): read_fraction(c, walks.ring, symbols)
        for i, c in record["laurent_coefficients"].items()
    }
    origin = read_fraction(record["origin"], walks.ring, symbols)
    return StartTower(walks, base.field, base, {"x": F, "y": G}, alpha, origin)


def _read_base(record: Record, walks: Walks) -> Tower:
    generator = record["generator"]
    if generator not in CONSTANTS:
        raise ValueError(f"{generator!r} cannot be the generator")
    symbols = {generator, "t", *walks.parameters}
    field = Extension(generator, read_expanded(record["modulus"], walks.ring, symbols))
    values = {name: read_fraction(f, walks.ring, symbols) for name, f in record["values"].items()}
    invariants = _read_pair(record["invariants"], walks)
    decoupling = _read_pair(record["decoupling"], walks)
    return solve_relation(invariant_relation(walks, invariants, decoupling), (field, values))


def _read_pair(record: Record, walks: Walks) -> tuple[Rat, Rat]:
    of_x = read_fraction(record["x"], walks.ring, {"x", "t", *walks.parameters})
    of_y = read_fraction(record["y"], walks.ring, {"y", "t", *walks.parameters})
    return of_x, of_y


def write_solved(solved: Solved) -> Record:
    """Return the record of a solution for large steps."""
    relation = solved.tower.relation
    return write_walks(relation.walks) | {
        "kind": "large steps",
        "invariants": _write_functions(relation.invariants),
        "decoupling": _write_functions(relation.decoupling),
        "origin": str(solved.origin),
    }


def read_solved(record: Record) -> Solved:
    """Return the solution for large steps that a record claims, unchecked."""
    walks = read_record(record).with_forward_steps().over(LETTERS)
    require_both_axes(walks)
    invariants = _read_pair(record["invariants"], walks)
    decoupling = _read_pair(record["decoupling"], walks)
    relation = invariant_relation(walks, invariants, decoupling)
    if relation.origin_name is None:
        raise QuadrantError("Q(0,0) is not among the unknown series of the relation")
    origin = read_expanded(record["origin"], walks.ring, {"T", "t", *walks.parameters})
    return Solved(lazy_tower(relation), origin)
