"""The steps and the start of a model as plain data, and back."""

from __future__ import annotations

from ..output.stored import Record
from .cones import Cone
from .notation import read_walks
from .steps import Walks


def write_walks(walks: Walks) -> Record:
    """Return the steps and the start as lists of ``[i, j, weight]``."""
    return {
        "steps": [[i, j, weight] for (i, j), weight in walks.steps],
        "start": [[i, j, weight] for (i, j), weight in walks.start],
    }


def read_record(record: Record, cone: Cone = Cone.QUADRANT) -> Walks:
    """Invert :func:`write_walks`."""
    steps = {(i, j): weight for i, j, weight in record["steps"]}
    start = {(i, j): weight for i, j, weight in record["start"]}
    return read_walks(steps, start, cone)
