"""The rows of a survey, from a CSV or JSON Lines file as editors and spreadsheets save them."""

from __future__ import annotations

import codecs
import csv
import json
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..errors import QuadrantError
from .columns import WEIGHTS, column_of, is_header, read_columns
from .results import KIND
from .rows import Row

Lines = Iterator[tuple[int, str]]

_MAX_LINE = 10**7  # a result may hold a long polynomial
_TITLE_ROWS = 20
_CELL_LINES = 6  # that a quoted cell may span
_BOMS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_MISSING = re.compile(
    r"-?(nan|n/?a|null|none|inf|infinity|true|false|yes|no|vrai|faux|wahr|falsch)", re.I
)
_BLANK = re.compile(r'[\s,;|"\x1a]*')


def _lines(path: Path, encoding: str | None) -> Lines:
    with path.open("rb") as binary:
        head = binary.read(200)
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise QuadrantError(f"{path} is a workbook: save its sheet as CSV")
    marked = next((name for mark, name in _BOMS if head.startswith(mark)), None)
    if not (marked or encoding) and head.count(0) > len(head) // 4:
        marked = "utf-16-be" if head[0::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        file = path.open(encoding=marked or encoding or "utf-8", errors="replace")
    except (LookupError, ValueError):
        raise QuadrantError(f"there is no encoding {encoding!r}") from None
    with file:
        try:
            for number, line in enumerate(iter(lambda: file.readline(_MAX_LINE), ""), 1):
                if len(line) == _MAX_LINE:
                    raise QuadrantError(
                        f"{path}, line {number}: it has over {_MAX_LINE} characters"
                    )
                yield number, line.replace("\ufeff", "")
        except UnicodeError as error:
            raise QuadrantError(f"{path} is not in the encoding {file.encoding}: {error}") from None


def _are_triples(value: Any) -> bool:
    """Return whether this is a list of ``[i, j, weight]``."""
    if not isinstance(value, list) or not value:
        return False
    return all(
        isinstance(item, list) and len(item) == 3 and type(item[0]) is type(item[1]) is int
        for item in value
    )


def _triples_as_text(triples: list[list[Any]]) -> str:
    """Write weighted points so that three of them cannot be taken for a matrix."""
    for _, _, weight in triples:
        if type(weight) not in (int, str) or re.search(r"[,;:{}]", str(weight)):
            raise QuadrantError(f"{weight!r:.80} is not a weight")
    return "{" + ", ".join(f"({i},{j}): {weight}" for i, j, weight in triples) + "}"


def _row(line: int, fields: dict[Any, Any]) -> Row:
    fields = {name: value for name, value in fields.items() if name and value not in ("", None)}
    if "\ufffd" in str(fields):
        raise QuadrantError("the text is not UTF-8: save it so, or give --encoding, as cp1252")
    name, start = str(fields.pop("name", "")), fields.pop("start", None)
    if name.lower() in ("total", "totals", "sum"):
        raise QuadrantError(f"the row {name} looks like a sum of the others: remove or rename it")
    if missing := [value for value in fields.values() if _MISSING.fullmatch(str(value))]:
        raise QuadrantError(f"{missing[0]} is not a weight: write 0, or leave the cell empty")
    if isinstance(start, list) and len(start) == 2:
        start = ",".join(re.sub(r"\.0*$", "", str(c)) for c in start)
    if coordinates := [fields.pop(c) for c in ("start_x", "start_y") if c in fields]:
        if start is not None or len(coordinates) < 2:
            raise QuadrantError("give either start, or both start_x and start_y")
        start = ",".join(re.sub(r"[.,]0*$", "", str(c)) for c in coordinates)
    if "model" in fields and len(fields) > 1:
        raise QuadrantError("both a model and weights are given")
    if not fields:
        raise QuadrantError("no model is given")
    return Row(line, fields.get("model", fields), "0,0" if start is None else start, name)


def _json_row(line: int, text: str, ignored: set[str]) -> Row | None:
    """Return the row on a line, or ``None`` for the header of a survey's results."""

    def pairs(items: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(content := dict(items)) < len(items):
            raise QuadrantError("a key is repeated")
        return content

    try:
        value = json.loads(text, parse_float=str, object_pairs_hook=pairs)
    except (json.JSONDecodeError, RecursionError, ValueError) as error:
        raise QuadrantError(f"this is not one JSON value: {getattr(error, 'msg', error)}") from None
    if not isinstance(value, dict):
        return Row(line, value)
    if value.get("kind") == KIND and "model" not in value:
        return None
    columns = read_columns(list(value))
    ignored.update(key for key, column in zip(value, columns, strict=True) if not column)
    fields = dict(zip(columns, value.values(), strict=True))
    # Either of these marks an object that the library wrote, whose steps are no matrix.
    is_ours = "format" in value or _are_triples(fields.get("start"))
    if is_ours and _are_triples(value.get("steps")):
        fields["model"] = _triples_as_text(value["steps"])
    if _are_triples(fields.get("start")):
        fields["start"] = _triples_as_text(fields["start"])
    return _row(line, fields)


def _cell(text: str, column: str | None, delimiter: str) -> str:
    """Undo what a spreadsheet does to a number or a formula, where that is unambiguous."""
    text = re.sub(r"^'(?=[-=+@])", "", text.strip())
    is_weight = column in WEIGHTS
    is_formula = column == "model" and re.search(r"\b[xy]\b|[A-Za-z]\(", text)
    if is_weight and re.fullmatch(
        r"\d+([-./])\d+\1\d+|\d+[- ][A-Z][a-z]{2}|[A-Z][a-z]{2}-\d+", text
    ):
        raise QuadrantError(f"the weight {text} looks like a date: format the column as text")
    separator = r"\." if delimiter == ";" else ","
    thousands = re.search(rf"(?<![\w.,])[1-9]\d{{0,2}}{separator}\d{{3}}(?!\d)", text)
    if thousands and (is_weight or is_formula or column in ("start_x", "start_y")):
        raise QuadrantError(
            f"the number {thousands[0]} is ambiguous: drop the separator, or add a final 0"
        )
    if is_weight or is_formula:
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return text


def _split(lines: list[str], delimiter: str, strict: bool = False) -> tuple[list[str], int]:
    """Return the cells of the first record, and the number of lines that it takes."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    limit = csv.field_size_limit(_CELL_LINES * _MAX_LINE)
    try:
        return next(reader, []), reader.line_num
    finally:
        csv.field_size_limit(limit)


def _header(lines: Lines, path: Path) -> tuple[int, str, list[str]]:
    """Skip any title, and return the header's line, its delimiter and its names."""
    for number, line in islice(lines, _TITLE_ROWS):
        readings = {d: _split([line], d)[0] for d in "\x1f,;\t|"}
        known = {d: sum(1 for name in names if column_of(name)) for d, names in readings.items()}
        delimiter = max(known, key=known.__getitem__)
        if is_header(readings[delimiter]):
            return number, delimiter, readings[delimiter]
    raise QuadrantError(f"{path} needs a header row with the column model, or with N, NE, E, ...")


def _records(lines: Lines, delimiter: str) -> Iterator[tuple[int, list[str] | None]]:
    """Yield the cells of each record. A quote that is never closed spoils only its own line."""
    ahead: deque[tuple[int, str]] = deque()
    while True:
        ahead.extend(islice(lines, _CELL_LINES - len(ahead)))
        if not ahead:
            return
        number, text = ahead[0]
        is_open = text.count('"') % 2 == 1
        cells: list[str] | None
        try:
            cells, used = _split([line for _, line in ahead], delimiter, strict=is_open)
        except csv.Error:
            cells, used = None, 1
        for _ in range(used):
            ahead.popleft()
        if not _BLANK.fullmatch(text):
            yield number, cells


def _json_rows(lines: Lines, ignored: set[str]) -> Iterator[Row]:
    for number, text in lines:
        if not text.strip(" \t\n\x1a"):
            continue
        try:
            row = _json_row(number, text, ignored)
        except QuadrantError as error:
            row = Row(number, text.strip()[:200], error=str(error))
        if row is not None:
            yield row


def _csv_rows(lines: Lines, path: Path, ignored: set[str]) -> Iterator[Row]:
    number, delimiter, names = _header(lines, path)
    try:
        columns = read_columns(names)
    except QuadrantError as error:
        raise QuadrantError(f"{path}, line {number}: the column {error}") from None
    ignored.update(name.strip() for name in names if name.strip() and not column_of(name))
    unnamed = [k for k, name in enumerate(names) if not name.strip()]
    for number, cells in _records(lines, delimiter):
        try:
            if cells is None:
                raise QuadrantError("a quotation mark is not closed")
            if len(cells) != len(columns):
                raise QuadrantError(
                    f"there are {len(cells)} cells for {len(columns)} columns: leave none out, and "
                    f"quote any that holds {delimiter!r}"
                )
            if cells == names:
                raise QuadrantError("this row repeats the header: remove it")
            ignored.update(f"column {k + 1}" for k in unnamed if cells[k].strip())
            pairs = zip(columns, cells, strict=True)
            yield _row(number, {c: _cell(cell, c, delimiter) for c, cell in pairs if c})
        except QuadrantError as error:
            yield Row(number, delimiter.join(cells or ())[:200], error=str(error))


def read_rows(
    path: Path, encoding: str | None = None, ignored: set[str] | None = None
) -> Iterator[Row]:
    """
    Yield the rows of a file, one at a time. A bad row comes with its error.

    The names of the columns or keys that are not read are added to ``ignored``.
    """
    ignored = set() if ignored is None else ignored
    lines = _lines(path, encoding)
    first = next((item for item in lines if item[1].strip()), None)
    if first is None:
        raise QuadrantError(f"{path} is empty")
    lines = chain([first], lines)
    if path.suffix.lower() in (".jsonl", ".ndjson", ".json") or re.match(r'\s*\{\s*"', first[1]):
        if first[1].strip() == "[":
            raise QuadrantError(f"{path} is one JSON list: write one model on each line instead")
        if first[1].strip() == "{":
            raise QuadrantError(f"{path} spreads an object over lines: write each on one line")
        yield from _json_rows(lines, ignored)
    else:
        yield from _csv_rows(lines, path, ignored)
