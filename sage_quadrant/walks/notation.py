"""Read steps and starts as people type them, into the text of each weight."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from ..algebra.fractions import Rat
from ..algebra.parsing import as_text, is_integer, names_in, parse, plain_text
from ..algebra.polynomials import (
    Ring,
    parameters_of,
    ring_of,
    variables,
)
from ..errors import QuadrantError
from ..output.formulas import fraction
from .catalogue import NAMED
from .cones import Cone
from .steps import COMPASS, LETTERS, Pair, Walks, laurent_terms, without_parameters_below

MAX_START = 1000
MAX_STEP = 8  # in absolute value
# No parameter has one of these names. The list must not grow, as stored models may use any other.
RESERVED = {
    *LETTERS,
    *COMPASS,
    *"T Q M Z u v I pi oo inf nan".split(),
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
# Its weight may hold brackets, two deep.
_TRIPLE = re.compile(
    r"[(\[{]\s*([-+]?\d{1,9})\s*,\s*([-+]?\d{1,9})\s*,"
    r"((?:[^,;()\[\]{}]|\((?:[^,()]|\([^,()]*\))*\))+)[)\]}]"
)
_FILLER = r"""\s,;|/+&'"{}\[\]()"""
_LIKE_A_START = re.compile(r"(start|origin|from|initial|begin)(?!_terms)|[xy]_?0$", re.IGNORECASE)
_WEIGHTED_POINT = re.compile(r"\s*(?:\(([^,]+?)\)\*)?\((-?\d{1,9}), (-?\d{1,9})\)\s*(?:\+|$)")
_MATRIX = "a matrix of weights needs 3 rows of 3 entries, with north on top"
_MISTYPED = re.compile(r"[xyXY]+\d*|[xy]_?(bar|inv)")


def read_walks(steps: Any, start: Any = None, cone: Cone = Cone.QUADRANT) -> Walks:
    """Return the walks described by the arguments of a model in this cone."""
    steps, own_start = _with_start(steps, cone)
    step_texts = _weighted(_steps(steps), "step")
    for step in step_texts:
        if max(map(abs, step)) > MAX_STEP:
            raise QuadrantError(
                f"{step} is too large a step: a coordinate is limited to {MAX_STEP}"
            )
    starts = [given for given in (own_start, start) if given is not None] or [(0, 0)]
    walks, *others = (_walks(step_texts, given, cone) for given in starts)
    if others and others != [walks]:
        raise QuadrantError(f"the model {walks} has its own start, so it cannot be given another")
    return walks


def _walks(step_texts: dict[Pair, str], start: Any, cone: Cone) -> Walks:
    start_texts = _weighted(_starts(start), "start")
    for point in start_texts:
        if max(map(abs, cone_point(point, "a start", cone))) > MAX_START:
            raise QuadrantError(f"the coordinates of a start are limited to {MAX_START}")
    ring = _ring_for([*step_texts.values(), *start_texts.values()])
    steps = _canonical(step_texts, ring, "step")
    points = _canonical(start_texts, ring, "start")
    # A parameter that has cancelled is none.
    parameters = parameters_of(_ring_for(text for _, text in (*steps, *points)))
    return Walks(steps, points, parameters)


def _with_start(model: Any, cone: Cone) -> tuple[Any, Any]:
    """Split a whole model, as the library prints or stores it, into its steps and its start."""
    if isinstance(model, str) and re.match(r'\s*\{.*"(steps|model)"\s*:', model, re.DOTALL):
        try:
            model = json.loads(model, parse_float=str, object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            raise QuadrantError(f"cannot read the model as JSON: {error}") from None
    if isinstance(model, str):
        text = plain_text(model)
        for printed in Cone:
            if text.startswith(printed.heading):
                _require_cone(printed.value, cone)
        before, separator, after = text.removeprefix(cone.heading).partition(" from ")
        return before, after if separator else None
    if not (isinstance(model, Mapping) and {"steps", "model"} & model.keys()):
        return model, None
    for key in model.keys() - {"steps", "model", "start"}:
        if not isinstance(key, str) or key.upper() in _STEPS or _LIKE_A_START.match(key):
            raise QuadrantError(f"a whole model has the keys steps and start, and not {key!r}")
    if {"steps", "model"} <= model.keys():
        raise QuadrantError("a whole model has the key steps or the key model, and not both")
    _require_cone(model.get("cone", cone.value), cone)
    steps = model.get("steps", model.get("model"))
    # With its start, this is what the library writes. There, three triples are three steps.
    if "start" in model and _are_triples(steps):
        steps = _Items(_triples(steps))
    return steps, model.get("start")


def _require_cone(name: Any, cone: Cone) -> None:
    """Refuse a whole model that names another cone."""
    if name != cone.value:
        raise QuadrantError(
            f"this model has the cone {name!r:.80}, and is read as walks in {cone.phrase}. Only "
            "three quadrants take ThreeQuadrantModel, or --cone three-quadrants."
        )


class _Items(list[tuple[Any, Any]]):
    """Steps with their weights, which are read already."""


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        raise ValueError("a key is repeated")
    return content


def written(weighted: Iterable[tuple[Pair, str]]) -> str:
    """Return steps or starts as a text that reads back as the same."""
    return "{" + ", ".join(f"({i},{j}): {w}" for (i, j), w in weighted) + "}"


def quadrant_point(value: Any, what: str) -> Pair:
    """Return ``value`` as a point of the quadrant."""
    return cone_point(value, what, Cone.QUADRANT)


def cone_point(value: Any, what: str, cone: Cone) -> Pair:
    """Return ``value`` as a point of the cone."""
    point = _pair(value, what)
    if not cone.contains(point):
        raise QuadrantError(f"{what} must lie in {cone.phrase}, and {point} does not")
    return point


def _pair(value: Any, what: str) -> Pair:
    try:
        i, j = value
    except (TypeError, ValueError):
        i = j = None
    if not all(is_integer(c) for c in (i, j)):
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
    if isinstance(start, Mapping):
        return start.items()
    if _are_triples(start):
        return _triples(start)
    if not isinstance(start, str):
        return [(start, 1)]
    text = re.sub(r"^([-+]?\d+)\s*[,; ]\s*([-+]?\d+)$", r"(\1,\2)", _as_listed(start))
    points = _pairs(text)
    if not points and not _WEIGHTED_POINT.sub("", text):  # as a model prints: (2)*(0, 0) + (1, 1)
        points = [((int(m[2]), int(m[3])), m[1] or 1) for m in _WEIGHTED_POINT.finditer(text)]
    if not points:
        raise QuadrantError(f"a start must be a pair of integers, such as 1,0, not {start!r:.80}")
    return points


def _as_listed(text: str) -> str:
    """Drop what a sentence adds to a list: its full stop, and the "and" before its last item."""
    text = re.sub(r"(?<=[^\d.])\.$", "", plain_text(text)).strip()
    return re.sub(r",?\s+and\s+(?!.*\band\b)", ", ", text)


def _steps(steps: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(steps, _Items):
        return steps
    if isinstance(steps, str):
        text = _as_listed(steps)
        name = re.sub(r"[\s_-]+", "", text.lower())
        known = {key.replace("_", ""): value for key, value in NAMED.items()}
        return _steps(known[name]) if name in known else _steps_in_text(text)
    if isinstance(steps, Mapping):
        return steps.items()
    if hasattr(steps, "rows"):  # a Sage matrix is never a list of steps with weights
        rows = steps.rows()
        return _matrix(rows) if steps.ncols() == 3 else [(step, 1) for step in rows]
    if hasattr(steps, "tolist"):
        steps = steps.tolist()
    is_set = hasattr(steps, "symmetric_difference")
    if not (is_set or isinstance(steps, list | tuple)):
        return _from_step_polynomial(as_text(steps)).items()
    if not any(_is_row(row) and len(row) == 3 for row in steps):
        return [(step, 1) for step in steps]
    # A set has no top row.
    return _weighted_steps(list(steps)) if is_set else _matrix_or_triples(list(steps))


def _is_row(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | Mapping)


def _are_triples(rows: Any) -> bool:
    if not isinstance(rows, list | tuple) or not rows:
        return False
    return all(isinstance(row, list | tuple) and len(row) == 3 for row in rows)


def _triples(rows: Iterable[Any]) -> list[tuple[Any, Any]]:
    """Read ``(i, j, weight)``. A coordinate may come as text, or from an array of floats."""

    def coordinate(value: Any) -> Any:
        match = re.fullmatch(r"\s*([-+]?\d{1,9})(\.0*)?\s*", plain_text(str(value)))
        return int(match[1]) if match else value

    return [((coordinate(i), coordinate(j)), weight) for i, j, weight in rows]


def _is_zero(weight: Any) -> bool:
    text = plain_text(as_text(weight))
    return not _weight(text, _ring_for([text]))


def _weighted_steps(rows: list[Any]) -> list[tuple[Any, Any]]:
    if not all(_is_row(row) and len(row) == 3 and not _is_zero(row[2]) for row in rows):
        raise QuadrantError(f"{_MATRIX}, and a list of steps (i, j, weight) has no weight 0")
    return _triples(rows)


def _matrix_or_triples(rows: list[Any]) -> list[tuple[Any, Any]]:
    """Three rows of three entries are a matrix, unless they look just as much like three steps."""
    if len(rows) != 3:
        return _weighted_steps(rows)
    matrix = _matrix(rows)
    steps = [step for step, _ in _triples(rows)]
    coordinates = [c for step in steps for c in step]
    are_steps = all(is_integer(c) and abs(c) <= MAX_STEP for c in coordinates)
    are_steps = are_steps and len(set(steps)) == 3
    if are_steps and min(coordinates) < 0 and not any(_is_zero(row[2]) for row in rows):
        as_steps = written((step, str(weight).strip()) for step, weight in _triples(rows))
        as_matrix = "; ".join(" ".join(str(entry).strip() for entry in row) for row in rows)
        advice = (
            f"for three steps (i, j, weight), write {as_steps}, and for a matrix of weights, "
            f'write "{as_matrix}" or use a Sage matrix'
        )
        if all(abs(c) <= 1 for c in coordinates):
            raise QuadrantError(f"these rows are ambiguous: {advice}")
        # Programs rely on this reading, which is the only one for small steps.
        warnings.warn(f"these rows are read as a matrix: {advice}", stacklevel=2)
    return matrix


def _matrix(rows: list[Any]) -> list[tuple[Any, Any]]:
    if [len(row) if _is_row(row) else 0 for row in rows] != [3, 3, 3]:
        raise QuadrantError(_MATRIX)
    return [((i - 1, 1 - k), w) for k, row in enumerate(rows) for i, w in enumerate(row)]


def _pairs(text: str) -> list[tuple[Any, Any]]:
    """Read ``{(-1,0), (1,1)}``, where ``: weight`` may follow a pair."""
    text = re.sub(r"\{([^{}()\[\]:]*)\}", r"(\1)", text)  # Mathematica's {{-1,0}, {1,1}}
    if re.sub(r"[\s,;{}\[\]()]", "", _PAIR.sub("", text)):
        return []
    return [((int(m[1]), int(m[2])), m[3] or 1) for m in _PAIR.finditer(text)]


def _bracketed(text: str, start: int) -> str:
    """Return the brackets that open at ``start``, with what they hold, or an empty text."""
    depth = 0
    for end in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[end], 0)
        if depth <= 0:
            return text[start : end + 1] if end > start + 1 else ""
    return ""


def _initials(word: str) -> str:
    return _WORDS.sub(lambda m: m[0][0] + (m[2] or "")[:1], word).upper()


def _compass(text: str) -> list[tuple[Any, Any]] | None:
    """Read names of directions, where a weight in brackets may follow a name."""
    text = text.translate(_ARROWS)
    token = re.compile(rf"[{_FILLER}-]*((?i:(?:north|south)[-_](?:east|west))|[A-Za-z]+)")
    steps, position, bare = [], 0, ""
    while (match := token.match(text, position)) and (name := _initials(match[1])) in _STEPS:
        weight = _bracketed(text, match.end())
        steps.append((_STEPS[name], weight[1:-1] or 1))
        bare += text[position : match.start(1)] + name
        position = match.end() + len(weight)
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
    if not names_in(text.upper()) & {*COMPASS}:
        triples = _TRIPLE.findall(text)
        if triples and not re.sub(r"[\s,;{}\[\]()]", "", _TRIPLE.sub("", text)):
            rows = [(i, j, weight.strip("\"' ")) for i, j, weight in triples]
            return _matrix_or_triples(rows)
        lines = [row for row in re.split(r"[;\n\[\]]", text) if row.strip(", \r\t")]
        if len(lines) > 1:
            return _matrix([row.split(",") if "," in row else row.split() for row in lines])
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


def _weight(text: str, ring: Ring) -> Rat:
    reserved = sorted(names_in(text) & RESERVED)
    if reserved:
        raise QuadrantError(f"cannot read the weight {text!r}: {reserved[0]} is a reserved name")
    return parse(text, ring, set(parameters_of(ring)))


def _text(weight: Rat) -> str:
    return str(weight.num) if weight.den == 1 else fraction(weight)


def _canonical(texts: Mapping[Pair, str], ring: Ring, what: str) -> tuple[tuple[Pair, str], ...]:
    weights = {pair: _weight(text, ring) for pair, text in sorted(texts.items())}
    if not any(weights.values()):
        raise QuadrantError(f"a model needs at least one {what} of non-zero weight")
    canonical = tuple((pair, _text(w)) for pair, w in weights.items() if w)
    for pair, text in canonical:
        if text != texts[pair]:
            _weight(text, ring)  # a model holds its weights expanded, within the same limits
    return canonical


def _from_step_polynomial(text: str) -> dict[Pair, str]:
    ring = _ring_for([text])
    if not names_in(text) & {"x", "y"}:
        raise QuadrantError(f"cannot read the model {text[:80]!r}: it has neither x nor y")
    polynomial, below = without_parameters_below(
        parse(text, ring, {"x", "y", *parameters_of(ring)})
    )
    terms = laurent_terms(polynomial)
    if terms is None:
        raise QuadrantError(f"{text} is not a Laurent polynomial in x and y")
    if "z" in variables(below):
        raise QuadrantError(
            f"{text} looks like walks in three dimensions: if z is a weight, give it another name"
        )
    return {step: _text(Rat(weight, below)) for step, weight in terms.items()}
