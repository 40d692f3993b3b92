"""Write, open and recheck the JSON certificate of a solution."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from flint.utils.flint_exceptions import DomainError

from ..catalytic.solution import CatalyticSolution
from ..errors import QuadrantError
from ..invariants.solution import WalkSolution
from ..support.files import require_format, require_new
from . import equation_records, walk_records

FORMAT = 1
_EQUATION_KINDS = ("elimination", "guess")
_KINDS = ("invariants", "change of start", "kernel method", *_EQUATION_KINDS)
_DAMAGE = (
    ArithmeticError,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
    DomainError,
    RuntimeError,
    StopIteration,
)


def record_of(solution: Any) -> dict[str, Any]:
    """Return the data that define a solution."""
    is_equation = isinstance(solution, CatalyticSolution)
    return equation_records.write(solution) if is_equation else walk_records.write(solution)


def _require_known(version: Any, what: str) -> None:
    if type(version) is not int or version < 1:
        raise QuadrantError(f"this {what} has no format number")
    require_format(version, FORMAT, f"this {what}")


def restore(version: int, record: Any) -> Any:
    """Open a pickled solution or equation. Stored files name this function, so it cannot move."""
    _require_known(version, "object")
    if "kind" not in record:
        return equation_records.read_equation(record)
    return (equation_records if record["kind"] in _EQUATION_KINDS else walk_records).read(record)


def digest(content: dict[str, Any]) -> str:
    """Return the checksum of everything in a certificate but the checksum."""
    rest = {name: value for name, value in content.items() if name != "sha256"}
    return hashlib.sha256(json.dumps(rest, sort_keys=True).encode()).hexdigest()


def certificate_of(solution: Any) -> dict[str, Any]:
    """Return the record of a solution with its conclusions, its format and its checksum."""
    if isinstance(solution, WalkSolution):
        claimed = [solution.specialize(0, 0)]
    else:
        claimed = list(solution.unknowns().values())
    conclusions = {series._name: str(series._polynomial) for series in claimed}
    content = {"format": FORMAT, **record_of(solution), "minimal_polynomials": conclusions}
    return content | {"sha256": digest(content)}


def save(content: dict[str, Any], path: Any) -> None:
    """Write a certificate to a new file."""
    require_new(path)
    with open(path, "x", encoding="utf-8") as file:
        file.write(json.dumps(content, indent=1) + "\n")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(content := dict(pairs)) < len(pairs):
        raise ValueError("a field is repeated")
    return content


def verify_certificate(source: Any) -> Any:
    r"""
    Recheck a certificate, given as a path or a dictionary, and return its solution.

    A certificate that is damaged, altered or wrong raises a :class:`QuadrantError`.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel, verify_certificate
        sage: certificate = QuadrantModel("kreweras").solve().certificate()
        sage: verify_certificate(certificate).specialize(0, 0).degree()
        3
        sage: certificate["steps"][0][2] = "2"
        sage: verify_certificate(certificate)
        Traceback (most recent call last):
        ...
        sage_quadrant.errors.QuadrantError: the certificate is rejected: ...
    """
    content = source
    if isinstance(source, str | os.PathLike):
        try:
            content = json.loads(Path(source).read_bytes(), object_pairs_hook=_unique)
        except (ValueError, RecursionError) as error:
            raise QuadrantError(f"{source} is not a JSON certificate: {error}") from None
    if not isinstance(content, dict) or "sha256" not in content:
        raise QuadrantError("this is not a certificate: write one with solve --certificate FILE")
    _require_known(content.get("format"), "certificate")
    try:
        if content["sha256"] != digest(content) or content["kind"] not in _KINDS:
            raise QuadrantError("its checksum shows that it was altered")
        solution = restore(content["format"], content)
        if not solution.verify():
            raise QuadrantError("its proof does not hold")
        if certificate_of(solution) != content:
            raise QuadrantError("it states something that its proof does not give")
    except QuadrantError as error:
        raise QuadrantError(f"the certificate is rejected: {error}") from None
    except _DAMAGE as error:
        raise QuadrantError(f"the certificate is rejected: it is malformed ({error!r})") from None
    return solution
