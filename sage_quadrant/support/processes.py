"""What every child process and every progress line needs. Nothing here imports Sage."""

from __future__ import annotations

import ctypes
import math
import multiprocessing
import numbers
import os
import signal
import sys
import threading
import time
from typing import Any

from ..errors import QuadrantError
from .limits import group_processors

QUIET_SECONDS = 5  # before a progress line that nobody asked for


def cores() -> int:
    """Return the number of processors that this process may use."""
    count = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    quota = group_processors()
    return count if quota is None else min(count, math.ceil(quota))


def usable_cores() -> int:
    """Return how many children may work at once."""
    # A daemon is a worker of some pool, which has shared out the cores already.
    return 1 if multiprocessing.current_process().daemon else cores()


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
    is_real = isinstance(limit, numbers.Real)
    if not (is_real and limit > 0):
        raise QuadrantError(f"the time limit must be a positive number of seconds: {limit!r}")
    return float(min(limit, sys.float_info.max))


def follow_parent(parent: int | None = None) -> None:
    """Leave Ctrl-C to the parent, and die with it. A fork knows the ``parent`` beforehand."""
    parent = parent or os.getppid()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(1, int(signal.SIGKILL))  # PR_SET_PDEATHSIG
    else:
        threading.Thread(target=_watch, args=(parent,), daemon=True).start()
    if os.getppid() != parent:  # it died before the signal was asked for
        os._exit(1)


def _watch(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
