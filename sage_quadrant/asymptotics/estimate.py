"""Fit an asymptotic formula to counts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.all import RealField, matrix, vector

from ..errors import QuadrantError
from ..series.asymptotics import Asymptotics

TERMS = 600
_UNUSED = 60
_PERIOD = 12  # a multiple of every period of small steps
_R = RealField(300)


def _row(n: int, corrections: int) -> Any:
    return vector(_R, [n, _R(n).log(), *(_R(n) ** -k for k in range(corrections + 1))])


def _fit(counts: Sequence[Any], top: int, corrections: int) -> Any:
    """Fit ``log a(n) = n log(growth) + exponent log(n) + c + d1/n + ...`` on one class."""
    lengths = range(top, 0, -4 * _PERIOD)[: corrections + 3]
    if not all(counts[n] for n in lengths):
        raise QuadrantError("no estimate is made, as the counts vanish irregularly")
    values = vector(_R, [_R(counts[n]).log() for n in lengths])
    return matrix([_row(n, corrections) for n in lengths]).inverse() * values


def _rounded(value: Any, doubt: Any) -> Any:
    """Keep the decimals down to the first that is in doubt, and 12 at most."""
    decimals = max(1, min(12, int(-(doubt + _R(10) ** -13).log10()) + 1))
    scaled = (value * 10**decimals).round()
    return RealField(int(3.322 * max(2, len(str(abs(scaled))))) + 2)(scaled / _R(10) ** decimals)


def estimate(counts: Sequence[Any]) -> Asymptotics:
    """Fit the largest residue class, and compare the others with it."""
    last = len(counts) - 1 - _UNUSED
    if min(counts) < 0 or not any(counts[last - _PERIOD : last]):
        raise QuadrantError(
            f"no estimate is made, as the counts change sign or are zero near length {last}"
        )
    classes = [n for n in range(last - _PERIOD + 1, last + 1) if counts[n]]
    rough = {n: _fit(counts, n, 2) for n in classes}
    top = max(classes, key=lambda n: _row(last, 2) * rough[n])
    best = _fit(counts, top, 4)

    def ratio(n: int) -> Any:
        return counts[n] / (_row(n, 4) * best).exp()

    error = max(abs(ratio(n) - 1) for n in range(top, len(counts), _PERIOD))
    doubts = [10 * abs(a - b) for a, b in zip(best[:3], rough[top][:3], strict=True)]
    if error > 1e-3 or doubts[1] > 5:
        raise QuadrantError("the counts do not follow a formula C * growth^n * n^exponent closely")
    limits = [_R(0)] * _PERIOD
    for n in classes:  # extrapolate the ratio, as if it were off by a multiple of 1/n
        m = n - 20 * _PERIOD
        limits[n % _PERIOD] = (n * ratio(n) - m * ratio(m)) / (n - m)
    period = next(
        p
        for p in (1, 2, 3, 4, 6, _PERIOD)
        if all(abs(c - limits[r % p]) < 0.01 for r, c in enumerate(limits))
    )
    constants = (
        _rounded(best[2].exp() * c, best[2].exp() * (doubts[2] + _R(1e-3))) if c > 0.01 else 0
        for c in limits[:period]
    )
    growth = best[0].exp()
    evidence = (
        f"a fit to the lengths up to {last}, which predicts the next {_UNUSED} to within "
        f"{float(error):.0e}; a coarser fit moves the exponent by {float(doubts[1] / 10):.0e}"
    )
    exponent = _rounded(best[1], doubts[1])
    return Asymptotics(
        _rounded(growth, growth * doubts[0]), exponent, tuple(constants), "guessed", evidence
    )
