"""Released functions whose work has gone to methods. Only the table of old paths leads here."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from ..invariants.solution import Solution
from ..invariants.starts import StartTower
from ..invariants.tower import Tower
from ..output.stored import Record, Stored


def record_of(solution: Stored) -> Record:
    """Return the data that define a solution."""
    return solution.record()


def is_valid(tower: Tower | StartTower, prec: int) -> bool:
    """Return whether every check holds."""
    return Solution(tower).verify(prec)


def storage(module: str = "certificates") -> ModuleType:
    """Return a module of this package."""
    return import_module(f"{__package__}.{module}")
