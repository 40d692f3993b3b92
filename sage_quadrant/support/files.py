"""What every file that is written or opened must satisfy. Nothing here imports Sage."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..errors import QuadrantError


def require_new(path: Any) -> None:
    """Refuse to overwrite."""
    if Path(path).exists():
        raise QuadrantError(f"{path} exists: remove it or choose another name")


def require_format(version: int, known: int, what: Any) -> None:
    """Refuse what a later release stored."""
    if version > known:
        raise QuadrantError(f"{what} was saved in format {version}: upgrade sage_quadrant")
