"""The results of a survey: a JSON Lines file with a header, and its export to CSV."""

from __future__ import annotations

import csv
import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from ..errors import QuadrantError
from ..support.files import require_format, require_new

FORMAT = 1
KIND = "sage_quadrant survey"
COLUMNS = "line name model start nature status generic group_order decoupled degree".split()
COLUMNS += ["minimal_polynomial", "evidence", "error"]


def _as_text(value: Any) -> str:
    """Write a cell so that no spreadsheet takes it for a formula."""
    text = "; ".join(value) if isinstance(value, list) else "" if value is None else str(value)
    return f"'{text}" if re.match(r"\s*[-=+@＝＋－＠]|[\t\r\n]", text) else text


class SurveyResults:
    r"""
    The results in a survey's file. Iteration reads them one dictionary at a time.

    EXAMPLES::

        sage: from sage_quadrant import SurveyResults, survey
        sage: path = tmp_dir() + "/results.jsonl"
        sage: _ = survey(["gessel", "N E S W", "N N"], path)
        sage: SurveyResults(path)
        Survey of 3 models: 1 D-finite, 1 algebraic; 1 failed
        - line 3: the step N is repeated: give it once, with a weight
    """

    def __init__(self, path: Any) -> None:
        self.path = Path(path)
        with self.path.open("rb") as file:
            try:
                self.header = json.loads(file.readline(1000))
                is_survey = self.header["kind"] == KIND and type(self.header["format"]) is int
            except (ValueError, LookupError, TypeError):
                is_survey = False
        if not is_survey:
            raise QuadrantError(
                f"{path} does not hold the results of a survey: choose another name"
            )
        require_format(self.header["format"], FORMAT, path)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for _, record in located(self.path):  # as a generator, this keeps a temporary file alive
            yield record

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SurveyResults):
            return False
        return all(a == b for a, b in zip_longest(self, other))

    def __hash__(self) -> int:
        return hash(KIND)  # a file may grow

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def counts(self) -> dict[str, int]:
        r"""
        Return the number of models of each nature.

        EXAMPLES::

            sage: from sage_quadrant import survey
            sage: survey(["gessel", "kreweras"], workers=1).counts()
            {'algebraic': 2}
        """
        return dict(sorted(Counter(r["nature"] for r in self if "nature" in r).items()))

    def errors(self) -> Iterator[tuple[int, str]]:
        r"""
        Yield the line of each row that failed, with the cause.

        EXAMPLES::

            sage: from sage_quadrant import survey
            sage: list(survey(["gesel"], workers=1).errors())
            [(1, "cannot read the model 'gesel': did you mean gessel?")]
        """
        return ((record["line"], record["error"]) for record in self if "error" in record)

    def to_csv(self, path: Any) -> None:
        r"""
        Write the results to a new CSV file. Text that would be a formula gets an apostrophe.

        EXAMPLES::

            sage: from sage_quadrant import survey
            sage: path = tmp_dir() + "/results.csv"
            sage: survey(["gessel"], workers=1).to_csv(path)
            sage: print(open(path, encoding="utf-8-sig").read())
            line,name,model,start,nature,status,...
            1,,NE E SW W,"(0,0)",algebraic,proved,...
        """
        require_new(path)
        with open(path, "x", encoding="utf-8-sig", errors="replace", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(COLUMNS)
            writer.writerows([_as_text(record.get(c)) for c in COLUMNS] for record in self)

    def __repr__(self) -> str:
        errors = (f"line {line}: {cause}" for line, cause in islice(self.errors(), 5))
        return "\n- ".join([summary(self), *errors])


def located(path: Path) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each whole record with the offset of its end. A kill can leave half a last one."""
    with path.open("rb") as file:
        end = len(file.readline())
        for number, line in enumerate(file, 2):
            end += len(line)
            if line.endswith(b"\n") and line.strip():
                try:
                    record = dict(json.loads(line))
                except (ValueError, TypeError):
                    raise QuadrantError(f"{path} is damaged at line {number}") from None
                yield end, record


def summary(results: SurveyResults) -> str:
    """Return one line with the number of models of each nature."""
    natures = ", ".join(f"{n} {nature}" for nature, n in results.counts().items())
    size = len(results)
    line = f"Survey of {size} {'model' if size == 1 else 'models'}: {natures or 'none classified'}"
    failed = sum(1 for _ in results.errors())
    return f"{line}; {failed} failed" if failed else line
