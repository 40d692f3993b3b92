"""Fit an asymptotic formula to counts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.all import RealField, matrix, vector

from ..errors import QuadrantError
from .result import Asymptotics

TERMS = 600
_UNUSED = 60
_PERIOD = 12  # a multiple of every period of small steps
_CORRECTIONS = 3
_R = RealField(200)


def estimate(counts: Sequence[Any]) -> Asymptotics:
    """Fit ``log a(n) = n log(growth) + exponent log(n) + c + d1/n + ...`` on the largest class."""
    last = len(counts) - 1 - _UNUSED
    if min(counts) < 0 or not any(counts[last - _PERIOD : last]):
        raise QuadrantError(
            f"no estimate is made, as the counts change sign or are zero near length {last}"
        )

    def row(n: int) -> Any:
        return vector(_R, [n, _R(n).log(), *(_R(n) ** -k for k in range(_CORRECTIONS + 1))])

    def fit(top: int) -> Any:
        lengths = range(top, 0, -4 * _PERIOD)[: _CORRECTIONS + 3]
        if not all(counts[n] for n in lengths):
            raise QuadrantError("no estimate is made, as the counts vanish irregularly")
        values = vector(_R, [_R(counts[n]).log() for n in lengths])
        return matrix([row(n) for n in lengths]).inverse() * values

    fits = {n: fit(n) for n in range(last - _PERIOD + 1, last + 1) if counts[n]}
    error = max(
        abs((row(m) * f).exp() / counts[m] - 1)
        for n, f in fits.items()
        for m in range(n + _PERIOD, len(counts), _PERIOD)
    )
    if error > 1e-3:
        raise QuadrantError("the counts do not follow a formula C * growth^n * n^exponent closely")
    best = max(fits.values(), key=lambda f: (round(float(f[0]), 4), f[1]))
    constants = [_R(0)] * _PERIOD
    for n, f in fits.items():
        if abs(f[0] - best[0]) < 1e-3 and abs(f[1] - best[1]) < 0.1:
            constants[n % _PERIOD] = f[2].exp()
    period = next(
        p
        for p in (1, 2, 3, 4, 6, _PERIOD)
        if all(abs(c - constants[r % p]) <= c / 200 for r, c in enumerate(constants))
    )
    evidence = (
        f"a fit to the lengths up to {last}, which predicts the next {_UNUSED} to within "
        f"{float(error):.0e}; the digits shown may be wrong"
    )
    return Asymptotics(
        RealField(28)(best[0].exp()),
        RealField(15)(best[1]),
        tuple(RealField(12)(c) if c else 0 for c in constants[:period]),
        "guessed",
        evidence,
    )
