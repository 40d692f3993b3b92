"""
The one way to run a child process: it ends with its parent, and its death is a refusal.

Nothing here imports Sage or FLINT.
"""

from __future__ import annotations

import math
import os
import signal
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, TypeVar

from ..errors import QuadrantError
from .processes import follow_parent

Item = TypeVar("Item")
Image = TypeVar("Image")

OUT_OF_MEMORY = "the computation ran out of memory: ask for less, or give it more"
_LONGEST_WAIT = 3600  # seconds in one system call, whose timeout is a machine integer


class ChildDied(QuadrantError):
    """A child process ended without an answer."""


class Child:
    """A process, and a connection that carries Python's objects both ways."""

    def __init__(self, pid: int, connection: Connection, reap: Callable[[], object]) -> None:
        self.connection = connection
        self._pid: int | None = pid
        self._reap = reap

    @classmethod
    def forked(cls, serve: Callable[[Connection], None]) -> Child:
        """Run ``serve`` in a copy of this process."""
        parent = os.getpid()
        ours, theirs = Pipe()
        with theirs:
            try:
                pid = os.fork()
            except OSError as error:
                ours.close()
                raise QuadrantError(f"cannot start a process: {error}") from None
            if pid == 0:
                try:
                    ours.close()
                    follow_parent(parent)
                    serve(theirs)
                finally:
                    os._exit(0)
        return cls(pid, ours, partial(os.waitpid, pid, 0))

    @classmethod
    def spawned(cls, module: str) -> Child:
        """Run a module that calls ``parent_connection``. Unlike a fork, this suits a thread."""
        path = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        settings = {"PYTHONPATH": os.pathsep.join(path), "OPENBLAS_NUM_THREADS": "1"}
        ours, theirs = Pipe()
        with theirs:
            try:
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", module],
                    stdin=theirs.fileno(),
                    stdout=2,  # whatever a library prints stays out of the parent's results
                    env=os.environ | settings,
                )
            except OSError as error:
                ours.close()
                raise QuadrantError(f"cannot start a process: {error}") from None
        return cls(process.pid, ours, process.wait)

    def send(self, message: object) -> None:
        """Send a message. If the child is dead, the next ``receive`` says so."""
        with suppress(ConnectionError):
            self.connection.send(message)

    def answers_within(self, seconds: float | None) -> bool:
        """Wait for a message or for the child's death, and return whether one came in time."""
        deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        while not self.connection.poll(min(deadline - time.monotonic(), _LONGEST_WAIT)):
            if time.monotonic() >= deadline:
                return False
        return True

    def receive(self, stage: str) -> Any:
        """Return the next message, or raise it if it is an exception."""
        try:
            message = self.connection.recv()
        except (EOFError, OSError):  # the second, if it died in the middle of a message
            raise ChildDied(
                f"the computation died while {stage}: killed, or out of memory?"
            ) from None
        if isinstance(message, Exception):
            raise message
        return message

    def kill(self) -> None:
        """End the process. Another thread may be waiting for its answer."""
        pid = self._pid
        if pid is not None:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)

    def close(self) -> None:
        """End the process, and release it."""
        self.kill()
        self._pid = None  # the system may give this number to another process
        with suppress(ChildProcessError):  # a program that ignores SIGCHLD has none to wait for
            self._reap()
        self.connection.close()


def parent_connection() -> Connection:
    """Return the other end of the connection, in a process that ``Child.spawned`` started."""
    follow_parent()
    return Connection(os.dup(0))


def for_the_parent(error: Exception) -> Exception:
    """Return what the parent should raise for the exception that a child is handling."""
    if isinstance(error, QuadrantError):
        return error
    if isinstance(error, MemoryError):
        return QuadrantError(OUT_OF_MEMORY)
    return RuntimeError(traceback.format_exc())


def mapped(
    task: Callable[[Item], Image], items: Sequence[Item], workers: int, stage: str
) -> Generator[tuple[Item, Image], None, None]:
    """Yield each item with its image, as the workers finish. Closing the iterator ends them."""
    if workers <= 1:
        for item in items:
            yield item, task(item)
        return
    waiting = list(items)
    with ExitStack() as stack:
        busy: dict[Any, Child] = {}
        for _ in range(min(workers, len(waiting))):
            child = Child.forked(partial(_apply, task))
            stack.callback(child.close)
            child.send(waiting.pop())
            busy[child.connection] = child
        while busy:
            for connection in wait(list(busy)):
                answer = busy[connection].receive(stage)
                if waiting:
                    busy[connection].send(waiting.pop())
                else:
                    del busy[connection]
                yield answer


def _apply(task: Callable[[Any], Any], connection: Connection) -> None:
    while True:
        item = connection.recv()
        try:
            connection.send((item, task(item)))
        except Exception as error:
            connection.send(for_the_parent(error))
