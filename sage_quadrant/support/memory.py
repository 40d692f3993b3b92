"""Refuse a computation that would not fit in memory."""

from __future__ import annotations

import numbers
import os
from pathlib import Path
from typing import Any

from ..errors import QuadrantError


def _available() -> int:
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    try:
        return min(physical, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return physical


def require_memory(estimate: int, limit: Any, what: str) -> None:
    """Refuse if ``estimate`` bytes pass ``limit`` gigabytes, by default half the machine's."""
    if limit is not None and not (isinstance(limit, numbers.Real) and float(limit) > 0):
        raise QuadrantError(f"the memory limit must be a positive number of gigabytes: {limit!r}")
    allowed = _available() / 2e9 if limit is None else float(limit)
    if estimate > allowed * 1e9:
        raise QuadrantError(
            f"{what} would need about {min(estimate, 10**300) / 1e9:.3g} GB, and the limit is "
            f"{allowed:.3g} GB: raise it with memory_limit= or --memory-limit, in gigabytes"
        )
