"""The chain from the steps to the two sections, and its record."""

from __future__ import annotations

from ..algebra.elimination import Extension
from ..invariants.method import InvariantMethod
from ..invariants.records import read_tower, write_tower
from ..invariants.tower import Tower, solve_relation
from ..output.records import read_expanded, read_fraction, write_fraction
from ..output.stored import Record
from ..walks.cones import Cone
from ..walks.records import read_record, write_walks
from ..walks.steps import Walks
from .branching import Branching
from .companion import Companion
from .folding import Folding, refusal
from .sections import Sections


def solve_sections(walks: Walks) -> Sections:
    """Solve symmetric walks in three quadrants, or refuse."""
    folding = Folding(walks)
    pair = folding.signed_pair()
    method = InvariantMethod(folding.companion)
    if not isinstance(method.decoupled, tuple):
        raise refusal(walks, f"the companion {folding.companion} does not decouple")
    branching = Branching(folding, Companion(folding, solve_relation(method.relation)))
    field, values = branching.solve()
    sections = Sections(branching, pair, field, values)
    if not sections.is_regular():
        raise refusal(walks, "the companion's invariant takes a critical value at x = 0")
    return sections


def write_sections(sections: Sections) -> Record:
    """Return the record of a solution."""
    return write_walks(sections.folding.walks) | {
        "kind": "three quadrants",
        "companion": write_tower(sections.companion.tower),
        "F": write_fraction(sections.pair["x"]),
        "G": write_fraction(sections.pair["y"]),
        "generator": sections.field.generator,
        "modulus": str(sections.field.modulus),
        "values": {name: write_fraction(f) for name, f in sections.values.items()},
    }


def read_sections(record: Record) -> Sections:
    """Return the solution that a record claims. Only the hypotheses on the walks are checked."""
    folding = Folding(read_record(record, Cone.THREE_QUADRANTS))
    ring = folding.ring
    tower = read_tower(record["companion"])
    if not isinstance(tower, Tower):
        raise ValueError("the companion is solved directly, with no change of start")
    branching = Branching(folding, Companion(folding, tower))
    generator = record["generator"]
    if generator not in branching.point:
        raise ValueError(f"{generator!r} cannot be the generator")
    ground = {"t", *folding.walks.parameters}
    pair = {
        "x": read_fraction(record["F"], ring, {"x", *ground}),
        "y": read_fraction(record["G"], ring, {"y", *ground}),
    }
    symbols = {generator, *ground}
    field = Extension(generator, read_expanded(record["modulus"], ring, symbols))
    values = {name: read_fraction(f, ring, symbols) for name, f in record["values"].items()}
    return Sections(branching, pair, field, values)
