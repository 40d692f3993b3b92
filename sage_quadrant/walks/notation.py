"""Read steps and starts as people type them, into the text of each weight."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from ..algebra.parsing import as_text, names_in, parse, plain_text
from ..algebra.polynomials import (
    Poly,
    Ring,
    parameters_of,
    ring_of,
)
from ..errors import QuadrantError
from .catalogue import NAMED
from .steps import COMPASS, LETTERS, Pair, Walks, laurent_terms

MAX_START = 1000
# No parameter has one of these names. The list must not grow, as stored models may use any other.
RESERVED = {
    *LETTERS,
    *COMPASS,
    *"T Q M Z u v alpha I pi oo inf nan".split(),
    *(f"A{k}" for k in range(1, 10)),
    *(f"{letter}{k}" for letter in "BQ" for k in range(6)),
}
_STEPS = COMPASS | {"STAY": (0, 0)}
_ARROWS = {
    ord(arrow): f" {name} "
    for arrows, name in zip(("↑⬆", "↗⬈", "→➡⮕", "↘⬊", "↓⬇", "↙⬋", "←⬅", "↖⬉"), COMPASS, strict=True)
    for arrow in arrows
}
_WORDS = re.compile(r"(north|south)[-_]?(east|west)|north|south|east|west", re.I)
_PAIR = re.compile(r"[(\[]\s*([-+]?\d{1,9})\s*[,;]\s*([-+]?\d{1,9})\s*[)\]](?:\s*:([^,;{}]+))?")
_FILLER = r"""\s,;|/+&'"{}\[\]()"""
_MISTYPED = re.compile(r"[xyXY]+\d*|[xy]_?(bar|inv)")


def read_walks(steps: Any, start: Any) -> Walks:
    """Return the walks described by the arguments of ``QuadrantModel``."""
    step_texts = _weighted(_steps(steps), "step")
    for step in step_texts:
        if max(map(abs, step)) > 1:
            raise QuadrantError(f"{step} is a large step: each coordinate must be -1, 0 or 1")
    start_texts = _weighted(_starts(start), "start")
    for point in start_texts:
        if max(quadrant_point(point, "a start")) > MAX_START:
            raise QuadrantError(f"the coordinates of a start are limited to {MAX_START}")
    ring = _ring_for([*step_texts.values(), *start_texts.values()])
    parts = _canonical(step_texts, ring, "step"), _canonical(start_texts, ring, "start")
    return Walks(*parts, parameters_of(_ring_for(text for part in parts for _, text in part)))


def written(weighted: Iterable[tuple[Pair, str]]) -> str:
    """Return steps or starts as a text that reads back as the same."""
    return "{" + ", ".join(f"({i},{j}): {w}" for (i, j), w in weighted) + "}"


def quadrant_point(value: Any, what: str) -> Pair:
    """Return ``value`` as a point of the quadrant."""
    point = _pair(value, what)
    if min(point) < 0:
        raise QuadrantError(f"{what} must lie in the quadrant, and {point} does not")
    return point


def _pair(value: Any, what: str) -> Pair:
    try:
        i, j = value
    except (TypeError, ValueError):
        i = j = None
    if not all(isinstance(c, numbers.Integral) for c in (i, j)):
        raise QuadrantError(f"{what} must be a pair of integers, not {value!r:.80}")
    return int(i), int(j)


def _weighted(items: Iterable[tuple[Any, Any]], what: str) -> dict[Pair, str]:
    texts: dict[Pair, str] = {}
    for given, weight in items:
        named = _steps_in_text(given) if isinstance(given, str) and what == "step" else []
        pair = _pair(named[0][0] if [w for _, w in named] == [1] else given, f"a {what}")
        if pair in texts:
            name = next((n for n, step in COMPASS.items() if step == pair and what == "step"), pair)
            raise QuadrantError(f"the {what} {name} is repeated: give it once, with a weight")
        texts[pair] = plain_text(as_text(weight))
    return texts


def _starts(start: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(start, str):
        text = re.sub(r"^([-+]?\d+)\s*[,; ]\s*([-+]?\d+)$", r"(\1,\2)", plain_text(start))
        if not (points := _pairs(text)):
            raise QuadrantError(
                f"a start must be a pair of integers, such as 1,0, not {start!r:.80}"
            )
        return points
    return start.items() if isinstance(start, Mapping) else [(start, 1)]


def _steps(steps: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(steps, str):
        name = re.sub(r"[\s_-]+", "", plain_text(steps).lower())
        known = {key.replace("_", ""): value for key, value in NAMED.items()}
        return _steps(known[name]) if name in known else _steps_in_text(steps)
    if isinstance(steps, Mapping):
        return steps.items()
    if hasattr(steps, "rows") or hasattr(steps, "tolist"):
        steps = steps.rows() if hasattr(steps, "rows") else steps.tolist()
    if isinstance(steps, list | tuple | set | frozenset) or hasattr(steps, "symmetric_difference"):
        lengths = [
            len(row) for row in steps if hasattr(row, "__len__") and not isinstance(row, str)
        ]
        return _matrix(list(steps)) if 3 in lengths else [(step, 1) for step in steps]
    return _from_step_polynomial(as_text(steps)).items()


def _matrix(rows: list[Any]) -> list[tuple[Any, Any]]:
    if [len(row) if hasattr(row, "__len__") else 0 for row in rows] != [3, 3, 3]:
        raise QuadrantError("a matrix of weights needs 3 rows of 3 entries, with north on top")
    return [((i - 1, 1 - k), w) for k, row in enumerate(rows) for i, w in enumerate(row)]


def _pairs(text: str) -> list[tuple[Any, Any]]:
    """Read ``{(-1,0), (1,1)}``, where ``: weight`` may follow a pair."""
    if re.sub(r"[\s,;{}\[\]()]", "", _PAIR.sub("", text)):
        return []
    return [((int(m[1]), int(m[2])), m[3] or 1) for m in _PAIR.finditer(text)]


def _compass(text: str) -> list[tuple[Any, Any]] | None:
    """Read names of directions, where a weight in brackets may follow a name."""
    text = _WORDS.sub(lambda m: m[0][0] + (m[2] or "")[:1], text.translate(_ARROWS))
    token = re.compile(rf"[{_FILLER}-]*([A-Za-z]+)(?:\(((?:[^()]|\([^()]*\))+)\))?")
    steps, position, bare = [], 0, ""
    while (match := token.match(text, position)) and match[1].upper() in _STEPS:
        steps.append((_STEPS[match[1].upper()], match[2] or 1))
        position, bare = match.end(), bare + text[position : match.end(1)]
    if not re.fullmatch(rf"[{_FILLER}]*", text[position:]):
        return None
    if joined := re.search(r"\b([NS])\s*-\s*([EW])\b", bare, re.I):
        raise QuadrantError(
            f"{joined[0]} is ambiguous: write {joined[1]}{joined[2]} for one step, or "
            f"{joined[1]} {joined[2]} for two"
        )
    if re.search(r"(^|\W)-\w", bare):
        raise QuadrantError("a minus sign before a step is ambiguous: write a weight, as E(-1)")
    return steps


def _steps_in_text(given: str) -> list[tuple[Any, Any]]:
    text = plain_text(given)
    if (steps := _pairs(text) or _compass(text)) is not None:
        return steps
    if any(_MISTYPED.fullmatch(name) for name in names_in(text)):
        return list(_from_step_polynomial(text).items())
    rows = [row for row in re.split(r"[;\n\[\]]", text) if row.strip(", \r\t")]
    if len(rows) > 1 and not names_in(text.upper()) & {*COMPASS}:
        return _matrix([row.split(",") if "," in row else row.split() for row in rows])
    close = get_close_matches(re.sub(r"[\s-]+", "_", text.lower()), NAMED, 1, 0.7)
    if re.fullmatch(r"[NSEW]{2,}", text, re.I):
        hint = "it is ambiguous without spaces between the steps"
    elif close:
        hint = f"did you mean {close[0]}?"
    elif {*map(str.upper, words := re.findall(r"\w+", text))} & {*COMPASS} and (
        strange := [word for word in words if word.upper() not in _STEPS]
    ):
        hint = f"{strange[0]} is not one of {' '.join(COMPASS)}, and a weight is written E(2)"
    else:
        hint = (
            "give compass names (E NE W SW), a catalogue name (gessel), pairs, a 3 by 3 matrix "
            "or a step polynomial in x and y"
        )
    raise QuadrantError(f"cannot read the model {text[:80]!r}: {hint}")


def _ring_for(texts: Iterable[str]) -> Ring:
    names = set().union(*map(names_in, texts)) - RESERVED
    if mistyped := sorted(filter(_MISTYPED.fullmatch, names)):
        raise QuadrantError(
            f"{mistyped[0]} is ambiguous, and cannot be a parameter: write x*y, x^2 or 1/x, in "
            "lower case"
        )
    return ring_of(LETTERS, [n for n in names if n.isascii() and n[0] != "_"])


def _weight(text: str, ring: Ring) -> Poly:
    if reserved := sorted(names_in(text) & RESERVED):
        raise QuadrantError(f"cannot read the weight {text!r}: {reserved[0]} is a reserved name")
    weight = parse(text, ring, set(parameters_of(ring)))
    if weight.den != 1:
        raise QuadrantError(f"the weight {text} is not a polynomial in its parameters")
    return weight.num


def _canonical(texts: Mapping[Pair, str], ring: Ring, what: str) -> tuple[tuple[Pair, str], ...]:
    weights = {pair: _weight(text, ring) for pair, text in sorted(texts.items())}
    if not any(weights.values()):
        raise QuadrantError(f"a model needs at least one {what} of non-zero weight")
    return tuple((pair, str(w)) for pair, w in weights.items() if w)


def _from_step_polynomial(text: str) -> dict[Pair, str]:
    ring = _ring_for([text])
    if not names_in(text) & {"x", "y"}:
        raise QuadrantError(f"cannot read the model {text[:80]!r}: it has neither x nor y")
    terms = laurent_terms(parse(text, ring, {"x", "y", *parameters_of(ring)}))
    if terms is None:
        raise QuadrantError(
            f"{text} is not a Laurent polynomial in x and y with polynomial weights"
        )
    return {step: str(weight) for step, weight in terms.items()}
