"""Run a survey, writing results in the order of the input, so that a stopped run can go on."""

from __future__ import annotations

import fcntl
import hashlib
import json
import numbers
import os
import weakref
from collections import deque
from collections.abc import Iterator, Sized
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from ..errors import QuadrantError
from ..support.processes import Progress, cores, seconds
from .files import read_rows
from .pool import submitter
from .results import FORMAT, KIND, SurveyResults, located
from .rows import Row, listed

_WINDOW = 1000  # rows that may be started ahead of the oldest unfinished one


def _key(row: Row) -> str:
    return hashlib.sha256(json.dumps([row.model, row.start, row.name]).encode()).hexdigest()[:16]


def _resume(file: IO[bytes], path: Path, rows: Iterator[Row], solve: bool) -> int:
    """Skip the rows that the file answers, drop half a last line, and return their number."""
    header = json.dumps({"format": FORMAT, "kind": KIND, "solve": solve}).encode() + b"\n"
    file.seek(0)
    done, end = 0, len(first := file.readline(1000))
    if header.startswith(first) and first != header:
        file.write(header[end:])
        file.flush()
        return 0
    results = SurveyResults(path)
    if results.header.get("solve") != solve:
        raise QuadrantError(f"{path} was begun with solve={not solve}: choose another name")
    for offset, record in located(path):
        done, end = done + 1, offset
        if (row := next(rows, None)) is None or _key(row) != record.get("input"):
            raise QuadrantError(
                f"{path} holds a survey of other models, from its result {done} on: choose "
                "another name"
            )
    file.truncate(end)
    return done


def _answer(future: Any) -> dict[str, Any]:
    try:
        return future.result()
    except QuadrantError:
        raise
    except Exception as error:  # the pool or the cluster failed, and not the model
        raise QuadrantError(f"the survey stopped on {error!r}: run it again to resume") from None


def _bar(done: int, total: int | None) -> str:
    if not total:
        return f"{done} models"
    return f"[{'#' * (30 * done // total):.<30}] {done}/{total} models"


def survey(
    models: Any,
    output: Any = None,
    solve: bool = False,
    workers: int | None = None,
    time_limit: float | None = 60,
    scheduler: str | None = None,
    progress: bool | None = None,
    encoding: str | None = None,
) -> SurveyResults:
    r"""
    Classify many models, and return the results.

    INPUT:

    - ``models`` -- models in any notation, a :class:`Grid`, or the path of a CSV or JSON Lines file
    - ``output`` -- the JSON Lines file for the results; if it holds some, the run resumes
    - ``solve`` -- whether to derive `Q(0,0)` where it is algebraic
    - ``workers`` -- the number of local processes, by default one for each core
    - ``time_limit`` -- in seconds, for each model
    - ``scheduler`` -- the address of a Dask scheduler, to run there instead
    - ``progress`` -- whether to show a bar; by default, a long interactive run does
    - ``encoding`` -- of a file that is not in UTF-8 or UTF-16

    A row that fails gets a result with the field ``error``, and the others go on.

    EXAMPLES::

        sage: from sage_quadrant import models, survey
        sage: survey(models.all())
        Survey of 79 models: 9 D-algebraic, 19 D-finite, 47 D-transcendental, 4 algebraic
    """
    if workers is not None and not (isinstance(workers, numbers.Integral) and int(workers) > 0):
        raise QuadrantError(f"the number of workers must be a positive integer, not {workers!r}")
    limit, solve = seconds(time_limit), bool(solve)
    if isinstance(models, str | os.PathLike):
        if not Path(models).is_file():
            raise QuadrantError(f"there is no file {models}; models themselves go in a list")
        total: int | None = sum(1 for _ in read_rows(Path(models), encoding))
        rows = read_rows(Path(models), encoding)
    elif hasattr(models, "__iter__"):
        total, rows = len(models) if isinstance(models, Sized) else None, listed(models)
    else:
        raise QuadrantError(f"give a list of models, a Grid or a file, not {models!r:.80}")
    folder = TemporaryDirectory() if output is None else None
    path = Path(folder.name) / "survey.jsonl" if folder else Path(output)

    with path.open("a+b") as file, Progress(progress) as report:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise QuadrantError(f"another survey is writing to {path}") from None
        done = _resume(file, path, rows, solve)
        with submitter(int(workers or cores()), scheduler) as submit:
            pending: deque[tuple[Row, Any]] = deque()
            while True:
                is_ready = pending and (pending[0][1] is None or pending[0][1].done())
                if not is_ready and len(pending) < _WINDOW and (row := next(rows, None)):
                    task = [row.model, row.start, solve]
                    pending.append((row, None if row.error else submit(task, limit)))
                    continue
                if not pending:
                    break
                report(_bar(done, total))
                row, future = pending.popleft()
                record = {"line": row.line, "input": _key(row), "name": row.name}
                record |= {"model": str(row.model), "start": str(row.start)}
                record |= _answer(future) if future else {"error": row.error}
                file.write(json.dumps(record).encode() + b"\n")
                file.flush()
                done += 1
        os.fsync(file.fileno())
    results = SurveyResults(path)
    if folder:  # it lives as long as the results
        weakref.finalize(results, folder.cleanup)
    return results
