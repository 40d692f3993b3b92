"""Where ``Q(x, y; t)`` converges absolutely: "Convergence" in docs/analytic.md."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from sage.all import AA, QQ, RealIntervalField

from ..algebra.balls import Algebraic, Rational
from ..errors import QuadrantError
from ..walks.geometry import surrounds_origin
from ..walks.tilting import Weights, critical_point, moment

Radii: TypeAlias = tuple[Algebraic, Algebraic]

_BOXES = (1, 4, 16, 64, 512)  # the radii that are tried differ from 1 by at most so many bits


class Diverges(QuadrantError):
    """The series is not known to converge."""


class Witness(NamedTuple):
    """
    Radii at least as large as ``|x|`` and ``|y|``, where ``t P`` is at most 1.

    If it is 1, then ``flat`` lists the axes along which the tilted walk moves, and has no drift.
    """

    radii: Radii
    gap: Algebraic  # which is 1 - t P
    flat: tuple[int, ...] = ()


def witness(weights: Weights, moduli: Radii, t: Algebraic) -> Witness:
    """Return the first radii with ``t P < 1``, or else the best ones with ``t P = 1``."""
    tried = []
    for points in _points_to_try(weights, moduli):
        candidates = [(moment(weights, *radii, 0, 0), radii) for radii in points]
        tried += candidates
        growth, radii = min(candidates, key=lambda candidate: _rough(candidate[0]))
        gap = 1 - t * growth
        if gap > 0:
            return Witness(radii, gap)
    on_boundary = [
        Witness(radii, AA(0), _flat_axes(weights, radii))
        for growth, radii in tried
        if abs(_rough(t * growth) - 1) < 1e-30 and t * growth == 1
    ]
    if on_boundary:
        return max(on_boundary, key=lambda w: (len(slack_axes(w, moduli)), len(w.flat)))
    radius = 1 / min(_rough(growth) for growth, _ in tried)
    raise Diverges(
        f"the series is not known to converge here beyond t = {float(radius):.12g}, which is 1/P "
        "at the best radii that hold x and y"
    )


def slack_axes(found: Witness, moduli: Radii) -> list[int]:
    """Return the axes without drift on which the point is strictly inside."""
    return [axis for axis in found.flat if moduli[axis] < found.radii[axis]]


def _rough(value: Algebraic) -> Algebraic:
    """Return a float. Comparing those costs nothing, and any choice that they lead to is valid."""
    return RealIntervalField(200)(value).center()


def _flat_axes(weights: Weights, radii: Radii) -> tuple[int, ...]:
    return tuple(
        axis
        for axis in (0, 1)
        if any(step[axis] for step in weights) and moment(weights, *radii, 1 - axis, axis) == 0
    )


def _points_to_try(weights: Weights, moduli: Radii) -> Iterator[Iterable[Radii]]:
    """Yield groups of radii, the cheapest first. The last holds the minimum of ``P``, or nearly."""
    yield [(max(moduli[0], AA(1)), max(moduli[1], AA(1)))]
    if surrounds_origin(weights):
        inner = critical_point(weights)
        if all(m <= r for m, r in zip(moduli, inner, strict=True)):
            yield [inner]
            return
    for bits in _BOXES:
        yield _on_box(weights, moduli, bits)


def _on_box(weights: Weights, moduli: Radii, bits: int) -> Iterator[Radii]:
    """Yield the point of each side of a box where ``P`` is least."""
    ranges = [(max(m, AA(QQ(2) ** -bits)), max(m, AA(1)) * 2**bits) for m in moduli]
    for axis in (0, 1):
        low, high = ranges[1 - axis]
        for fixed in ranges[axis]:
            # On this side, P is down/w + up w plus a constant.
            down, up = (
                sum(
                    w * fixed ** step[axis] for step, w in weights.items() if step[1 - axis] == sign
                )
                for sign in (-1, 1)
            )
            best = min(max(AA(down / up).sqrt(), low), high) if up else high
            yield (fixed, best) if axis == 0 else (best, fixed)


def between(low: Algebraic, high: Algebraic) -> Rational:
    """Return a short rational in an interval of positive numbers, whose ends are distinct."""
    bits = 32
    while True:
        field = RealIntervalField(bits)
        inner = (field(low).upper(), field(high).lower())
        if inner[0] < inner[1]:
            return field(*inner).simplest_rational(True, True)
        bits *= 2
