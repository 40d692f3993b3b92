"""Time one task in a forked process, so that no cache outlives it and it can be stopped."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from typing import Any


def measure(task: Callable[[], Any], limit: float) -> tuple[float, float, Any] | None:
    """Return seconds, peak megabytes and the result, or ``None`` past ``limit`` seconds."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def child() -> None:
        start = time.perf_counter()
        result = task()
        seconds = time.perf_counter() - start
        who = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
        sender.send((seconds, max(resource.getrusage(w).ru_maxrss for w in who) / 1024, result))

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else None
    finally:
        process.kill()
        process.join()
