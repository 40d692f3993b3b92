"""Run rows in worker processes that a time limit can stop, on this machine or under Dask."""

from __future__ import annotations

import json
import os
import re
import select
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import QuadrantError


class _Engines:
    """One worker process for each thread that asks, restarted after a failure."""

    def __init__(self) -> None:
        self._workers: dict[int, subprocess.Popen[bytes]] = {}
        self._is_closed = False

    def _process(self) -> Any:
        if (thread := threading.get_ident()) not in self._workers:
            path = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
            process: Any = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(path), "OPENBLAS_NUM_THREADS": "1"},
            )
            self._workers[thread] = process
            if not process.stdout.readline():
                self._stop(thread)
                raise QuadrantError("a worker of the survey could not load sage_quadrant and Sage")
        return self._workers[thread]

    def _stop(self, thread: int) -> None:
        if process := self._workers.pop(thread, None):
            process.kill()
            with suppress(OSError), process:  # this closes its pipes and waits
                pass

    def run(self, task: list[Any], time_limit: float | None) -> dict[str, Any]:
        """Return the worker's answer. A worker that dies is given one more try."""
        for _ in range(2):
            if self._is_closed:
                break
            process, answer = self._process(), b""
            with suppress(BrokenPipeError):
                process.stdin.write(json.dumps(task).encode() + b"\n")
                process.stdin.flush()
                if not select.select([process.stdout], [], [], time_limit)[0]:
                    self._stop(threading.get_ident())
                    return {"error": f"the time limit of {time_limit:g} s passed"}
                answer = process.stdout.readline()
            if answer.endswith(b"\n"):
                return json.loads(answer)
            self._stop(threading.get_ident())
        return {"error": "the worker died twice on this model: out of memory?"}

    def interrupt(self) -> None:
        """End the running tasks."""
        self._is_closed = True
        for process in list(self._workers.values()):
            process.kill()

    def close(self) -> None:
        """Release the processes, once no thread uses them."""
        for thread in list(self._workers):
            self._stop(thread)


_ON_CLUSTER = _Engines()  # these live as long as the Dask worker


def run_on_cluster(task: list[Any], time_limit: float | None) -> dict[str, Any]:
    """Run one row from a thread of a Dask worker, where Sage itself cannot be loaded."""
    return _ON_CLUSTER.run(task, time_limit)


@contextmanager
def submitter(workers: int, scheduler: str | None) -> Iterator[Callable[..., Any]]:
    """Yield a function from a task and a time limit to a future."""
    if scheduler is None:
        engines, pool = _Engines(), ThreadPoolExecutor(workers)
        try:
            yield lambda *arguments: pool.submit(engines.run, *arguments)
        finally:
            engines.interrupt()
            pool.shutdown(cancel_futures=True)
            engines.close()
        return
    if not re.search(r":\d+/?$", scheduler):
        raise QuadrantError(
            f"a scheduler's address needs a port, as tcp://HOST:8786: {scheduler!r}"
        )
    try:
        from distributed import Client
    except ImportError:
        raise QuadrantError(
            'a scheduler needs Dask: install the extra, as pip install ".[dask]"'
        ) from None
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise QuadrantError(f"cannot reach the Dask scheduler {scheduler}: {error}") from None
    with client:
        yield partial(client.submit, run_on_cluster, pure=False)
