"""The solution of a model as plain data, and back without any elimination."""

from __future__ import annotations

from typing import Any

from ..algebra.elimination import Extension
from ..algebra.fractions import Rat
from ..algebra.polynomials import CONSTANTS, parameters_of
from ..invariants.lemma import invariant_relation
from ..invariants.solution import Solution, WalkSolution
from ..invariants.starts import StartTower
from ..invariants.tower import Tower, solve_relation
from ..kernel_method.half_plane import ClosedForm
from ..kernel_method.solution import ReducedSolution
from ..output.records import read_expanded, read_fraction, write_fraction
from ..walks.notation import read_walks
from ..walks.steps import Walks


def _model(walks: Walks) -> dict[str, Any]:
    return {name: [[*p, w] for p, w in getattr(walks, name)] for name in ("steps", "start")}


def _pair(functions: dict[str, Rat]) -> dict[str, Any]:
    return {name: write_fraction(f) for name, f in functions.items()}


def _tower(tower: Tower) -> dict[str, Any]:
    return _model(tower.walks) | {
        "invariants": _pair(tower.relation.invariants),
        "decoupling": _pair(tower.relation.decoupling),
        "generator": tower.field.generator,
        "modulus": str(tower.field.modulus),
        "values": _pair(tower.values),
    }


def write(solution: WalkSolution) -> dict[str, Any]:
    """Return the record of a solution."""
    source = solution._source
    if isinstance(source, ClosedForm):
        roots = {name: str(p) for name, p in source.roots.items()}
        fields = {"kind": "kernel method", "Q": write_fraction(source.Q), "roots": roots}
    elif isinstance(source, Tower):
        fields = {"kind": "invariants", **_tower(source)}
    else:
        fields = {
            "kind": "change of start",
            "base": _tower(source.base),
            "decoupling": _pair(source.decoupling),
            "laurent_coefficients": {str(i): write_fraction(c) for i, c in source.alpha.items()},
            "origin": write_fraction(source.Q00),
        }
    return _model(solution._walks) | fields


def _read_model(record: Any) -> Walks:
    steps, start = ({(i, j): w for i, j, w in record[name]} for name in ("steps", "start"))
    return read_walks(steps, start)


def _read_pair(record: Any, walks: Walks) -> tuple[Rat, Rat]:
    symbols = {"t", *parameters_of(walks.ring)}
    first, second = (read_fraction(record[name], walks.ring, {name, *symbols}) for name in "xy")
    return first, second


def _read_tower(record: Any, walks: Walks) -> Tower:
    generator = CONSTANTS[CONSTANTS.index(record["generator"])]
    symbols = {generator, "t", *parameters_of(walks.ring)}
    pairs = (_read_pair(record[name], walks) for name in ("invariants", "decoupling"))
    field = Extension(generator, read_expanded(record["modulus"], walks.ring, symbols))
    values = {name: read_fraction(f, walks.ring, symbols) for name, f in record["values"].items()}
    return solve_relation(invariant_relation(walks, *pairs), (field, values))


def read(record: Any) -> WalkSolution:
    """Return the solution that a record claims, unchecked."""
    walks = _read_model(record)
    ring, symbols = walks.ring, {"t", *parameters_of(walks.ring)}
    if record["kind"] == "invariants":
        return Solution(_read_tower(record, walks))
    if record["kind"] == "kernel method":
        symbols |= {"x", "y", "M", "Z"}
        roots = {name: read_expanded(p, ring, symbols) for name, p in record["roots"].items()}
        return ReducedSolution(ClosedForm(walks, read_fraction(record["Q"], ring, symbols), roots))
    other = _read_model(record["base"])
    base = _read_tower(record["base"], Walks(other.steps, other.start, walks.parameters))
    symbols.add(base.field.generator)
    decoupling = dict(zip("xy", _read_pair(record["decoupling"], walks), strict=True))
    alpha = {
        int(i): read_fraction(c, ring, symbols) for i, c in record["laurent_coefficients"].items()
    }
    origin = read_fraction(record["origin"], ring, symbols)
    return Solution(StartTower(walks, base.field, base, decoupling, alpha, origin))
