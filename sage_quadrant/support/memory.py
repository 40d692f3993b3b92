"""Refuse a computation that would not fit in memory."""

from __future__ import annotations

import math
import numbers
from typing import Any

from ..errors import QuadrantError
from .limits import address_space_left, group_memory, physical_memory

_NEGLIGIBLE = 10**6  # bytes, which are not worth reading the system's limits for
_SMALLER = "ask for less"
_OPTION = "memory_limit= or --memory-limit"


class TooLarge(QuadrantError):
    """A refusal for want of memory, which says nothing about the mathematics."""


def series_bytes(prec: int, variables: int = 0, parameters: int = 0) -> int:
    """
    Estimate the bytes of one exact series, whose terms are polynomials.

    A coefficient has about as many bytes as its index. The degree in a variable keeps up with the
    index, and that in a parameter, which only some steps carry, is lower.
    """
    return prec ** (2 + variables) * math.comb(prec // 4 + parameters, parameters)


def keep_freed_blocks() -> None:
    """
    Make glibc reuse blocks of up to 30 MB, where it would give each back to the system.

    Freeing one such block raises its threshold. Long products of series are then a fifth quicker.
    """
    bytes(30_000_000)


def require_memory(estimate: int, limit: Any, what: str) -> None:
    """
    Refuse if ``estimate`` bytes pass ``limit`` gigabytes, or what the process may have.

    The limit is by default half the memory of the machine, or of the control group.
    """
    _require(estimate, limit, what, has_option=limit is not None)


def require_adjustable_memory(estimate: int, limit: Any, what: str) -> None:
    """Do the same for a call that takes ``memory_limit``, which the refusal may then advise."""
    _require(estimate, limit, what, has_option=True)


def _require(estimate: int, limit: Any, what: str, has_option: bool) -> None:
    is_real = isinstance(limit, numbers.Real)
    if limit is not None and not (is_real and limit > 0):
        raise QuadrantError(f"the memory limit must be a positive number of gigabytes: {limit!r}")
    if limit is None and estimate < _NEGLIGIBLE:
        return
    group = group_memory() or math.inf
    space = address_space_left()
    beyond_option = f", which {_OPTION} cannot change" if has_option else ""
    if space is not None and estimate > space:
        advice = f"{_SMALLER}, or raise ulimit -v"
        reason = f"the limit on the address space leaves {_gigabytes(space)}{beyond_option}"
    elif estimate > group and group < physical_memory():
        advice = f"{_SMALLER}, or give the job more memory"
        reason = f"the control group allows {_gigabytes(group)}{beyond_option}"
    else:
        allowed = min(physical_memory(), group) / 2 if limit is None else limit * 10**9
        if estimate <= allowed:
            return
        advice = f"raise it with {_OPTION}, in gigabytes" if has_option else _SMALLER
        reason = f"the limit is {_gigabytes(allowed)}"
    raise TooLarge(f"{what} would need about {_gigabytes(estimate)}, and {reason}: {advice}")


def _gigabytes(size: float) -> str:
    return f"{float(min(size, 10**300)) / 1e9:.3g} GB"
