"""The two arithmetics in which the same formulas run: balls, and algebraic numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from sage.all import AA, ComplexBallField, QQbar, RealBallField

from ..algebra.balls import SageBall
from ..errors import QuadrantError
from .centred import CentredWalk

Number: TypeAlias = Any  # a real or complex number of one of the arithmetics

_ATTEMPTS = 9


class Balls:
    """Sage's balls of a given precision."""

    def __init__(self, bits: int) -> None:
        self.reals = RealBallField(bits)
        self.complexes = ComplexBallField(bits)

    def real(self, value: Number) -> Number:
        """Return a number that is known to be real."""
        return self.reals(value.real())

    def root_of_unity(self, turn: Number) -> Number:
        """Return ``exp(2 pi i turn)``."""
        return self.complexes(2 * turn).exppii()

    def any_root(self, value: Number) -> Number:
        """Return one of the two square roots, keeping away from the cut."""
        if value.real().mid() < 0:
            return (-value).sqrt() * self.complexes.gen(0)
        return value.sqrt()

    def order(self, walk: CentredWalk) -> Number:
        """Return ``pi/theta``."""
        return self.reals.pi() / self.reals(walk.cosine).arccos()


class Exact:
    """Algebraic numbers, for a walk of rational order."""

    def __init__(self) -> None:
        self.reals = AA
        self.complexes = QQbar

    def real(self, value: Number) -> Number:
        """Return a number that is known to be real, in its simplest form."""
        value = AA(value.real())
        value.simplify()
        return value

    def root_of_unity(self, turn: Number) -> Number:
        """Return ``exp(2 pi i turn)``."""
        return QQbar.zeta(turn.denominator()) ** turn.numerator()

    def any_root(self, value: Number) -> Number:
        """Return one of the two square roots."""
        return value.sqrt()

    def order(self, walk: CentredWalk) -> Number:
        """Return ``pi/theta``."""
        return walk.rational_order


Arithmetic: TypeAlias = Balls | Exact


def tight(
    compute: Callable[[int], Sequence[SageBall]], prec: int, what: str, loss: int = 0
) -> list[SageBall]:
    """Raise the bits given to ``compute`` until its positive balls have ``prec`` correct bits."""
    bits = prec + 30 + loss
    for _ in range(_ATTEMPTS):
        balls = compute(bits)
        if all(ball > 0 and ball.accuracy() > prec + 1 for ball in balls):
            return [RealBallField(prec)(ball) for ball in balls]
        bits *= 2
    raise QuadrantError(f"{what} cannot be enclosed to {prec} bits")
