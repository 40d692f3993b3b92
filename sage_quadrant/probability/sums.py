"""Mean numbers of visits, as values of ``Q(x, y; t)`` at ``t = 1/P(1,1)``."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from sage.all import QQ, RealBallField

from ..algebra.balls import Rational, SageBall
from ..analytic.values import taylor_coefficient
from ..errors import QuadrantError
from ..walks.steps import Pair
from .law import Law

Number: TypeAlias = "Rational | SageBall"

_GUARD_BITS = 12
_ATTEMPTS = 5


def coefficient(law: Law, centre: Pair, index: Pair, bits: int) -> SageBall:
    """Enclose a Taylor coefficient of the sum of ``x^i y^j`` over the visits, which converges."""
    value = taylor_coefficient(law.walks, centre, index, 1 / law.step_total, bits)
    return value / law.start_total


def refined(compute: Callable[[int], list[Number]], prec: int) -> list[Number]:
    """Raise the precision of ``compute`` until differences too have ``prec`` correct bits."""
    for attempt in range(_ATTEMPTS):
        values = compute((prec + _GUARD_BITS) * 2**attempt)
        balls = [value for value in values if value.parent() is not QQ]
        if all(_is_tight(ball, prec) for ball in balls):
            return [v if v.parent() is QQ else RealBallField(prec)(v) for v in values]
    raise QuadrantError(f"these probabilities cannot be enclosed to {prec} bits")


def _is_tight(ball: SageBall, prec: int) -> bool:
    if ball.contains_zero():  # no precision gives correct bits of a true zero
        return bool(ball.rad() <= QQ(2) ** (-2 * prec))
    return bool(ball.accuracy() >= prec)
