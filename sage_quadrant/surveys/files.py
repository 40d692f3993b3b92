"""The rows of a survey, from a CSV or JSON Lines file as editors and spreadsheets save them."""

from __future__ import annotations

import codecs
import csv
import json
import re
from collections import deque
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..errors import QuadrantError
from .rows import DIRECTIONS, Row

Lines = Iterator[tuple[int, str]]

_MAX_LINE = 100_000
_TITLE_ROWS = 20
_CELL_LINES = 6  # that a quoted cell may span
_COLUMNS = {name.lower(): name for name in (*DIRECTIONS, "stay", "model", "start", "name")}
_COLUMNS |= {"steps": "model", "label": "name", "startx": "start_x", "starty": "start_y"}
_BOMS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_MISSING = re.compile(r"-?(nan|n/?a|null|none|inf|infinity|true|false)", re.I)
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
    except LookupError:
        raise QuadrantError(f"there is no encoding {encoding!r}") from None
    with file:
        for number, line in enumerate(iter(lambda: file.readline(_MAX_LINE), ""), 1):
            rest = line
            while len(rest) == _MAX_LINE and not rest.endswith("\n"):
                rest = file.readline(_MAX_LINE)
            yield number, line.replace("\ufeff", "")


def _key(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name).lower()


def _columns(names: list[str]) -> list[str | None]:
    columns = [_COLUMNS.get(_key(name)) for name in names]
    for name, column in zip(names, columns, strict=True):
        if column and columns.count(column) > 1:
            raise QuadrantError(f"{column} is given twice")
        if not column and (
            close := get_close_matches(_key(name), ["start", "model", "steps"], 1, 0.79)
        ):
            raise QuadrantError(f"{name!r} is not known: did you mean {close[0]}?")
    return columns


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


def _json_row(line: int, text: str) -> Row:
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
    return _row(line, dict(zip(_columns(list(value)), value.values(), strict=True)))


def _cell(text: str, column: str | None, delimiter: str) -> str:
    """Undo what a spreadsheet does to a number or a formula, where that is unambiguous."""
    text = re.sub(r"^'(?=[-=+@])", "", text.strip())
    is_weight = column in (*DIRECTIONS, "stay")
    if is_weight and re.fullmatch(
        r"\d+([-./])\d+\1\d+|\d+[- ][A-Z][a-z]{2}|[A-Z][a-z]{2}-\d+", text
    ):
        raise QuadrantError(f"the weight {text} looks like a date: format the column as text")
    separator = r"\." if delimiter == ";" else ","
    if is_weight and re.fullmatch(rf"-?[1-9]\d{{0,2}}{separator}\d{{3}}", text):
        raise QuadrantError(f"the weight {text} is ambiguous: drop the separator, or add a final 0")
    if is_weight or (column == "model" and re.search(r"\b[xy]\b|[A-Za-z]\(", text)):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return text


def _header(lines: Lines, path: Path) -> tuple[str, list[str | None]]:
    """Skip any title, and return the delimiter and the columns."""
    for number, line in islice(lines, _TITLE_ROWS):
        readings = [
            (d, next(csv.reader([line], delimiter=d, skipinitialspace=True), []))
            for d in "\x1f,;\t|"
        ]
        delimiter, names = max(readings, key=lambda r: sum(_key(name) in _COLUMNS for name in r[1]))
        known = {_COLUMNS.get(_key(name)) for name in names}
        if "model" in known or len(known & {*DIRECTIONS}) > 1:
            try:
                return delimiter, _columns(names)
            except QuadrantError as error:
                raise QuadrantError(f"{path}, line {number}: the column {error}") from None
    raise QuadrantError(f"{path} needs a header row with the column model, or with N, NE, E, ...")


def _records(lines: Lines, delimiter: str) -> Iterator[tuple[int, list[str] | None]]:
    """Yield the cells of each record. A quote that is never closed spoils only its own line."""
    ahead: deque[tuple[int, str]] = deque()
    while True:
        ahead.extend(islice(lines, _CELL_LINES - len(ahead)))
        if not ahead:
            return
        number, text = ahead[0]
        reader = csv.reader(
            (line for _, line in list(ahead)),
            delimiter=delimiter,
            skipinitialspace=True,
            strict=text.count('"') % 2 == 1,
        )
        try:
            cells, used = next(reader), reader.line_num
        except csv.Error:
            cells, used = None, 1
        for _ in range(used):
            ahead.popleft()
        if not _BLANK.fullmatch(text):
            yield number, cells


def read_rows(path: Path, encoding: str | None = None) -> Iterator[Row]:
    """Yield the rows of a file, one at a time. A bad row comes with its error."""
    lines = _lines(path, encoding)
    first = next((item for item in lines if item[1].strip()), None)
    if first is None:
        raise QuadrantError(f"{path} is empty")
    lines = chain([first], lines)
    if path.suffix.lower() in (".jsonl", ".ndjson", ".json") or re.match(r'\s*\{\s*"', first[1]):
        if first[1].strip() == "[":
            raise QuadrantError(f"{path} is one JSON list: write one model on each line instead")
        for number, text in lines:
            try:
                if text.strip(" \t\n\x1a"):
                    yield _json_row(number, text)
            except QuadrantError as error:
                yield Row(number, text.strip()[:200], error=str(error))
        return
    delimiter, columns = _header(lines, path)
    for number, cells in _records(lines, delimiter):
        try:
            if cells is None:
                raise QuadrantError("a quotation mark is not closed")
            if len(cells) != len(columns):
                raise QuadrantError(
                    f"there are {len(cells)} cells for {len(columns)} columns: leave none out, and "
                    f"quote any that holds {delimiter!r}"
                )
            pairs = zip(columns, cells, strict=True)
            yield _row(number, {column: _cell(cell, column, delimiter) for column, cell in pairs})
        except QuadrantError as error:
            yield Row(number, delimiter.join(cells or ())[:200], error=str(error))
