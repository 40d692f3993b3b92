"""
The seconds that counting by a solution takes, roughly, so that ``count`` can choose.

The constants are fitted to one machine by ``benchmarks/choice.py``. No result depends on them.
"""

from __future__ import annotations

from math import inf

from ..lambert.expansion import product_seconds
from ..support.processes import usable_cores
from ..walks.counting import Probe
from ..walks.dihedral import DihedralGroup
from ..walks.geometry import is_singular, needs_both_axes
from ..walks.steps import Walks
from .dynamic import Walker

TO_DECOUPLE = 0.03  # to find out whether a model has a solution, and to solve it
_LOW_DEGREE = 12  # of a series whose recurrence is quick to derive
_MOST_POLES = 6  # of S - G and of the end together, in a closed form that is quick to derive


def of_polynomial(walks: Walks, end: Probe) -> float:
    """Estimate the time to solve a model and to eliminate, if that can be done."""
    if any(end):  # only the values of Q at 0 and 1 are expanded
        return inf
    if not needs_both_axes(walks.weights):
        return 0.004
    if not any(c is None for c in end):
        return TO_DECOUPLE
    # Each free coordinate multiplies the degrees of the resultants, by more for a larger group.
    order = DihedralGroup(walks).order()
    return TO_DECOUPLE + (1.2 if end == (None, None) else 0.1) * (1 if order >= 8 else 0.01)


def of_newton(degree: int, n: int, bits: int | None) -> float:
    """Estimate Newton's iteration, for terms of this many bits or else modulo a word."""
    return degree * n * (7e-7 if bits is None else 7e-9 * bits)


def of_recurrence(degree: int, n: int, bits: int) -> float:
    """Estimate deriving the recurrence of an algebraic series, and unrolling it exactly."""
    return 0.003 * degree + 3e-9 * n * bits if degree <= _LOW_DEGREE else inf


def of_telescoping(walker: Walker) -> float:
    """Estimate the time to derive the equation of a model with a positive part."""
    farthest = max(a + b for a, b in walker.start) + sum(filter(None, walker.end))
    return TO_DECOUPLE + 0.02 * (1 + farthest / 2) ** 3


def of_unrolling(size: int, n: int, bits: int | None) -> float:
    """Estimate a recurrence of this many terms, exactly or else modulo a large prime."""
    return size * n * (1e-6 + 1e-10 * (bits or 0))


def of_elliptic(end: tuple[int, int], poles: int, n: int, bits: int | None) -> float:
    """Estimate the closed form of a decoupled model, exactly or modulo a prime."""
    if poles + 2 * sum(end) > _MOST_POLES:
        return inf
    return 0.1 * (1 + sum(end)) ** 2 + n * (5e-5 if bits is None else 6e-7 * bits)


def least_of_lambert(walker: Walker, n: int, prime: int | None) -> float:
    """Return a time that the Lambert series does not beat, without looking at its curve."""
    farthest = max(a + b for a, b in walker.start) + sum(filter(None, walker.end))
    products = (100 if is_singular(walker.weights) else 1200) + 10 * farthest**2 + farthest**3
    runs = 1 if prime else walker.bits(n) / 62 / usable_cores()
    return 0.01 + max(runs, 1) * products * product_seconds(n, prime or 2**62)
