"""What every child process and every progress line needs. Nothing here imports Sage."""

from __future__ import annotations

import ctypes
import math
import numbers
import os
import signal
import sys
import time
from typing import Any

from ..errors import QuadrantError

QUIET_SECONDS = 5  # before a progress line that nobody asked for


def cores() -> int:
    """Return the number of processors that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Progress:
    """
    One line on standard error, rewritten at each call.

    With ``shown=None`` it appears only in a terminal or a notebook, once the run is long, and
    unless the environment variable ``SAGE_QUADRANT_QUIET`` is set.
    """

    def __init__(self, shown: bool | None = None) -> None:
        self._start, self._width = time.monotonic(), 0
        watched = sys.stderr.isatty() or "ipykernel" in sys.modules
        watched = watched and not os.environ.get("SAGE_QUADRANT_QUIET")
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


def seconds(limit: Any) -> float | None:
    """Return a time limit as a float, or ``None`` if there is none."""
    if limit is None or limit == math.inf:
        return None
    if not (isinstance(limit, numbers.Real) and float(limit) > 0):
        raise QuadrantError(f"the time limit must be a positive number of seconds: {limit!r}")
    return float(limit)


def follow_parent() -> None:
    """Leave Ctrl-C to the parent, and on Linux die with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(1, int(signal.SIGKILL))  # PR_SET_PDEATHSIG
