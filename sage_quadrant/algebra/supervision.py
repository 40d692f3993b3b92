"""
Long computations: a progress line, and a child process that a time limit or Ctrl-C can stop.

A call into FLINT cannot be interrupted, so only a process can be.
"""

from __future__ import annotations

import ctypes
import io
import math
import numbers
import os
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing import Pipe
from typing import Any, TypeAlias, TypeVar

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from ..errors import QuadrantError, TimeLimitExceeded

Result = TypeVar("Result")
Report: TypeAlias = Callable[[str], None]

QUIET_SECONDS = 5  # before a progress line that nobody asked for


def cores() -> int:
    """Return the number of processors that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def silent(message: str) -> None:
    """Drop a report."""


class Progress:
    """
    One line on standard error, rewritten at each call.

    With ``shown=None`` it appears only in a terminal or a notebook, once the run is long.
    """

    def __init__(self, shown: bool | None = None) -> None:
        self._start, self._width = time.monotonic(), 0
        watched = sys.stderr.isatty() or "ipykernel" in sys.modules
        automatic = QUIET_SECONDS if watched and shown is None else math.inf
        self._due = 0.0 if shown else automatic

    def __call__(self, message: str) -> None:
        if (elapsed := time.monotonic() - self._start) >= self._due:
            line = f"{message} ({elapsed:.0f} s)"
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._due, self._width = elapsed + 0.2, len(line)

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)


def _polynomial(names: tuple[str, ...], terms: dict[Any, Any]) -> Any:
    return fmpq_mpoly_ctx.get(names, "lex").from_dict(terms)


class _Pickler(pickle.Pickler):
    """Carries FLINT's multivariate polynomials too."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, fmpq_mpoly):
            return _polynomial, (value.context().names(), value.to_dict())
        return NotImplemented


@dataclass(frozen=True)
class Supervisor:
    """Runs each task in a child process, for at most ``time_limit`` seconds."""

    time_limit: Any = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        limit = self.time_limit
        if limit is not None and not (isinstance(limit, numbers.Real) and float(limit) > 0):
            raise QuadrantError(f"the time limit must be a positive number of seconds: {limit!r}")

    def run(self, task: Callable[[Report], Result]) -> Result:
        """Return ``task(report)``, or raise what it raised."""
        receiver, sender = Pipe(duplex=False)
        deadline = time.monotonic() + float(self.time_limit or math.inf)
        if (child := os.fork()) == 0:
            try:
                receiver.close()
                _serve(task, sender)
            finally:
                os._exit(0)
        sender.close()
        stage = "working"
        try:
            with Progress(self.progress) as progress:
                while (left := deadline - time.monotonic()) > 0:
                    if receiver.poll(min(left, 0.5)):
                        kind, value = receiver.recv()
                        if kind == "result":
                            return value
                        if kind == "error":
                            raise value
                        stage = value
                    progress(stage)
        except EOFError:
            raise QuadrantError(f"the computation died while {stage}: out of memory?") from None
        finally:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
            receiver.close()
        raise TimeLimitExceeded(
            f"the time limit of {float(self.time_limit):g} s passed while {stage}"
        )


def _serve(task: Callable[[Report], Any], sender: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(1, int(signal.SIGKILL))  # PR_SET_PDEATHSIG: die with the parent

    def send(kind: str, value: Any) -> None:
        buffer = io.BytesIO()
        _Pickler(buffer).dump((kind, value))
        sender.send_bytes(buffer.getvalue())

    try:
        send("result", task(lambda message: send("report", message)))
    except QuadrantError as error:
        send("error", error)
    except Exception:
        send("error", RuntimeError(traceback.format_exc()))
