"""
Run a long computation in a child process, which a time limit or Ctrl-C can stop.

A call into FLINT cannot be interrupted, so only a process can be.
"""

from __future__ import annotations

import io
import math
import os
import pickle
import signal
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing import Pipe
from typing import Any, TypeAlias, TypeVar

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from ..errors import QuadrantError, TimeLimitExceeded
from .processes import Progress, follow_parent, seconds

Result = TypeVar("Result")
Report: TypeAlias = Callable[[str], None]


def silent(message: str) -> None:
    """Drop a report."""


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
        seconds(self.time_limit)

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
        stage = "computing"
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
    follow_parent()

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
