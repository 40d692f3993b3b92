"""What the name of a column or a key means. One that may be part of a model is never ignored."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from ..errors import QuadrantError
from .rows import DIRECTIONS

WEIGHTS = (*DIRECTIONS, "stay")

_SPELLINGS = {
    "N": "n north ↑ ⬆",
    "NE": "ne northeast ↗ ⬈",
    "E": "e east → ➡ ⮕",
    "SE": "se southeast ↘ ⬊",
    "S": "s south ↓ ⬇",
    "SW": "sw southwest ↙ ⬋",
    "W": "w west ← ⬅",
    "NW": "nw northwest ↖ ⬉",
    "stay": "stay",
    "model": "model steps stepset",
    "start": "start startpoint startingpoint",
    "start_x": "startx xstart x0",
    "start_y": "starty ystart y0",
    "name": "name label",
}
_COLUMNS = {word: column for column, words in _SPELLINGS.items() for word in words.split()}
_LONG_NAMES = ["start", "model", "steps", *(_SPELLINGS[step].split()[1] for step in DIRECTIONS)]

# In English, French, German, Italian and Spanish. O is west in some of them, and east in German.
_HEADING = (
    "north|south|east|west|up|down|left|right|nord|norte|sud|sur|ost|est|este|ouest|ovest|oeste"
)
_DIRECTION = rf"(?:[nsewo]{{1,2}}|[ns][ns][ew]|[ew][ns][ew]|(?:{_HEADING}){{1,2}}|stay)"
_QUALIFIER = r"(?:steps?|dir|direction|coeff?|rate|mult|wt|\d)"
_LIKE_A_STEP = re.compile(
    rf"""
    ({_QUALIFIER}|[pdw])? {_DIRECTION} {_QUALIFIER}{{0,2}}  # WN, SO, p_N, N.1
    | .* (weight|poids|gewicht) .* | prob (s|ability|abilities)? {_DIRECTION}?
    | [pdw][01]{{2}} | [pdw]? 1? (x|y|xy|xbar|ybar) 1? | loop | cent(er|re)  # d_{{-1,1}}, 1/x
    """,
    re.VERBOSE,
)
_PAIR = re.compile(r"[-+−]?[01]\s*[,;]\s*[-+−]?[01]|[(\[]\s*[-+−]?\d\s*[,;]\s*[-+−]?\d\s*[)\]]")
_ARROW = re.compile("[←-⇿➔-➾⬀-⬑⭠-⭩🡐-🢇]")
_LIKE_A_START = re.compile(
    r"""
    (?!.*(time|date|terms)) .* (start|origin(?!al)|initial|depart|begin) .*
    | from [xyij]? | init [xyij]? | [ijab]0 | [xy] | x0y0 | point | pos(ition)?
    """,
    re.VERBOSE,
)


def _key(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).lower()
    return re.sub(r"[\s_\-‐–\u200b\ufe0e\ufe0f]+", "", plain)


def _letters(name: str) -> str:
    """Return the letters and digits of a name, without accents."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name[:100]).lower())


def column_of(name: str) -> str | None:
    """Return the column that a name stands for, if there is one."""
    return _COLUMNS.get(_key(name))


def _is_like_a_step(name: str) -> bool:
    return bool(_LIKE_A_STEP.fullmatch(_letters(name)) or _PAIR.search(name) or _ARROW.search(name))


def is_header(names: Sequence[str]) -> bool:
    """Return whether these cells name the columns of a model, well or badly."""
    known = {column_of(name) for name in names}
    if "model" in known:
        return True
    steps = {name for name in names if column_of(name) in DIRECTIONS or _is_like_a_step(name)}
    return len(steps) > 1 and not known.isdisjoint(DIRECTIONS)


def _is_row_number(name: str, known: Collection[str | None]) -> bool:
    """``No`` numbers the rows, unless it can be the French north-west or the German north-east."""
    if _letters(name) != "no":
        return False
    has_weights = any(step in known for step in DIRECTIONS)
    return not has_weights or ("NE" in known and "NW" in known) or name.strip() in ("No.", "no.")


def _advice(name: str) -> str | None:
    """Return what to write in place of an unknown name that may be part of a model."""
    letters = _letters(name)
    if letters == "cone":
        return "a survey is for walks in the quadrant"
    if _LIKE_A_START.fullmatch(letters):
        return "for the start, write start, or start_x and start_y"
    if _is_like_a_step(name):
        return f"for the weight of a step, write one of {', '.join(WEIGHTS)}"
    close = get_close_matches(letters, _LONG_NAMES, 1, 0.79)
    close += [word for word in _LONG_NAMES if sorted(word) == sorted(letters)]
    return f"did you mean {close[0]}?" if close else None


def read_columns(names: Sequence[str]) -> list[str | None]:
    r"""
    Return the column that each name stands for, and ``None`` for a name that is ignored.

    EXAMPLES::

        sage: from sage_quadrant.surveys.columns import read_columns
        sage: read_columns(["North", "south-west", "x0", "notes"])
        ['N', 'SW', 'start_x', None]
        sage: read_columns(["N", "WN"])
        Traceback (most recent call last):
        ...
        sage_quadrant.errors.QuadrantError: 'WN' is not known: for the weight of a step, ...
    """
    columns = [column_of(name) for name in names]
    known = set(columns)
    for name, column in zip(names, columns, strict=True):
        if column and columns.count(column) > 1:
            raise QuadrantError(f"{column} is given twice")
        if column or _is_row_number(name, known):
            continue
        advice = _advice(name)
        if advice:
            raise QuadrantError(
                f"{name[:80]!r} is not known: {advice} (if it is no part of a model, rename it)"
            )
    return columns
