"""Generating functions of walks in the quarter plane, with proofs, by Tutte's invariant method."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from .errors import QuadrantError, TimeLimitExceeded
from .loading import load_flint, load_sage

load_flint()

__version__ = "0.1.0"

# Loaded on first use, so that the command's help does not wait for Sage.
_HOMES = {
    "CatalyticEquation": ".catalytic.equation",
    "Grid": ".surveys.rows",
    "QuadrantModel": ".model",
    "SurveyResults": ".surveys.results",
    "export": ".algebra.export",
    "models": ".models",
    "newton_polygon": ".algebra.newton",
    "puiseux_roots": ".algebra.newton",
    "survey": ".surveys.run",
    "verify_certificate": ".storage.certificates",
}
__all__ = ["QuadrantError", "TimeLimitExceeded", *_HOMES]  # noqa: PLE0604


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if not _HOMES[name].startswith(".surveys"):
        load_sage()
    module = import_module(_HOMES[name], __name__)
    return module if name == "models" else getattr(module, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
