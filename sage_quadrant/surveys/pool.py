"""Run rows in worker processes that a time limit can stop, on this machine or under Dask."""

from __future__ import annotations

import json
import re
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ..errors import QuadrantError
from ..support.children import Child, ChildDied

_WATCH_SECONDS = 3  # between two looks at the workers of a scheduler


class _Engines:
    """One worker process for each thread that asks, restarted after a failure."""

    def __init__(self) -> None:
        self._workers: dict[int, Child] = {}
        self._is_closed = False

    def _process(self) -> Child:
        thread = threading.get_ident()
        if thread not in self._workers:
            self._workers[thread] = Child.spawned(f"{__package__}.worker")
            try:
                self._workers[thread].receive("loading")
            except ChildDied:
                self._stop(thread)
                raise QuadrantError(
                    "a worker of the survey could not load sage_quadrant and Sage"
                ) from None
        return self._workers[thread]

    def _stop(self, thread: int) -> None:
        if thread in self._workers:
            self._workers.pop(thread).close()

    def run(self, task: list[Any], time_limit: float | None) -> dict[str, Any]:
        """Return the worker's answer. A worker that dies is given one more try."""
        for _ in range(2):
            if self._is_closed:
                break
            process = self._process()
            # As text, so that a row brings no class that the worker would have to import.
            process.send(json.dumps(task))
            if not process.answers_within(time_limit):
                self._stop(threading.get_ident())
                return {"error": f"the time limit of {time_limit:g} s passed"}
            try:
                return json.loads(process.receive("classifying"))
            except ChildDied:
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


def _watch(client: Any, scheduler: str, finished: threading.Event) -> None:
    """Say when a scheduler has no worker. That is no error: a batch queue may yet bring some."""
    had_workers = True
    with suppress(Exception):  # the rows themselves report a scheduler that is lost
        while not finished.wait(_WATCH_SECONDS):
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                print(
                    f"sage-quadrant: the scheduler {scheduler} has no worker, so the survey "
                    f"waits: start one with dask worker {scheduler}",
                    file=sys.stderr,
                    flush=True,
                )
            had_workers = has_workers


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
    finished = threading.Event()
    with client:
        threading.Thread(target=_watch, args=(client, scheduler, finished), daemon=True).start()
        try:
            yield partial(client.submit, run_on_cluster, pure=False)
        finally:
            finished.set()
