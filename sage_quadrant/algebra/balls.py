"""Exact inputs, and the passage between Sage's balls and python-flint's."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias, TypeVar

from flint import acb, arb, ctx
from sage.all import AA, QQ, SR, ZZ, ComplexBallField, QQbar, RealBallField

from ..errors import QuadrantError
from .bridge import to_fmpq
from .parsing import natural_number, rational

Ball: TypeAlias = Any  # flint.acb or flint.arb
SageBall: TypeAlias = Any  # Sage's ComplexBall or RealBall
Algebraic: TypeAlias = Any  # an element of QQbar
Rational: TypeAlias = Any  # an element of QQ
Value = TypeVar("Value")

_COMPLEX = re.compile(r"(?:(?P<real>[-+]?[\d./]+)(?=[-+]))?(?P<imag>[-+]?[\d./]*)\*?[iIj]")
MAX_PRECISION = 10**6
_LOSS_PER_BIT = 64  # of the input: branch points differ by a power of t, and formulas divide by it


def exact_complex(value: object) -> Algebraic:
    """Return a number with rational real and imaginary parts, in ``QQbar``."""
    match = _COMPLEX.fullmatch(value.replace(" ", "")) if isinstance(value, str) else None
    if match:
        factor = match["imag"]
        if factor in ("", "+", "-"):  # as in 2-i
            factor += "1"
        real = rational(match["real"] or 0)
        imaginary = rational(factor)
    else:
        real = _rational_part(getattr(value, "real", value))
        imaginary = _rational_part(getattr(value, "imag", 0))
    if imaginary == 0:
        return QQbar(real)
    return QQbar(real) + QQbar(imaginary) * QQbar.gen()


def exact_real(value: object) -> Algebraic:
    """Return a rational number in ``QQ``, or another real algebraic number in ``AA``."""
    try:
        return rational(value)
    except QuadrantError:
        if getattr(value, "parent", lambda: None)() not in (AA, QQbar, SR):
            raise
    try:
        number = AA(value)
    except (TypeError, ValueError, NotImplementedError):
        raise QuadrantError(f"{value} is not a real algebraic number") from None
    return QQ(number) if number in QQ else number


def _rational_part(attribute: Any) -> Rational:
    """Read the ``real`` or ``imag`` of a number: a value in Python, and a method in Sage."""
    part = attribute() if callable(attribute) else attribute
    is_algebraic = hasattr(part, "minpoly")
    if is_algebraic and part in QQ:
        return QQ(part)
    return rational(part)


def to_ball(z: Algebraic) -> Ball:
    """Enclose an algebraic number at the working precision. A real one stays exactly real."""
    z = QQbar(z)
    return acb(_real_ball(z.real()), _real_ball(z.imag()))


def _real_ball(x: Algebraic) -> Ball:
    if x == 0:  # decided exactly: a ball around 0 would straddle the cuts of square roots
        return arb(0)
    ball = RealBallField(ctx.prec + 8)(x)
    middle = to_fmpq(ball.mid().exact_rational())
    radius = to_fmpq(ball.rad().exact_rational())
    return arb(middle) + arb(0, arb(radius).upper())


def to_sage_ball(z: Ball, prec: int) -> SageBall:
    """Return a ``ComplexBall`` that contains ``z``."""
    z = acb(z)
    return ComplexBallField(prec)(_sage_real_ball(z.real, prec), _sage_real_ball(z.imag, prec))


def _sage_real_ball(x: Ball, prec: int) -> SageBall:
    reals = RealBallField(prec)
    middle = reals(_dyadic(x.mid()))
    radius = reals(_dyadic(x.rad()))
    return middle.add_error(radius)


def _dyadic(point: Ball) -> Rational:
    """Return the value of a ball of radius 0."""
    mantissa, exponent = point.man_exp()
    return ZZ(int(mantissa)) * QQ(2) ** int(exponent)


@contextmanager
def working(prec: int, terms: int = 10) -> Iterator[None]:
    """Set python-flint's precision and its length of series for a while."""
    saved_prec = ctx.prec
    saved_terms = ctx.cap
    ctx.prec = prec
    ctx.cap = terms
    try:
        yield
    finally:
        ctx.prec = saved_prec
        ctx.cap = saved_terms


def precision(value: object) -> int:
    """Return a number of bits."""
    prec = natural_number(value, "the precision")
    if not 2 <= prec <= MAX_PRECISION:
        raise QuadrantError(f"the precision must be from 2 to {MAX_PRECISION} bits, not {prec}")
    return prec


def with_error(z: Ball, error: Ball) -> Ball:
    """Widen both parts of ``z``, so that it holds every number within ``error`` of it."""
    interval = arb(0, error.upper())
    return z + acb(interval, interval)


def is_tight(z: Ball, prec: int) -> bool:
    """Return whether ``z`` has ``prec`` correct bits, or is zero to within ``2^(-2 prec)``."""
    z = acb(z)
    if not z.is_finite():
        return False
    tolerance = arb(2) ** -(prec + 1)
    if z.contains(0):  # no precision gives correct bits of a true zero
        return bool(z.rad() <= tolerance * tolerance)
    return bool(z.rad() <= tolerance * z.abs_lower())


def certified(
    compute: Callable[[], Sequence[Ball]], prec: int, what: str, attempts: int = 6, height: int = 0
) -> list[SageBall]:
    """
    Raise the working precision until ``compute`` gives tight balls, and return them in Sage.

    Inputs of ``height`` bits get more attempts, as what cancels grows with them and not ``prec``.
    """
    bits = prec + 40
    enough = max(bits * 2 ** (attempts - 1), min(prec + _LOSS_PER_BIT * height, MAX_PRECISION))
    while bits < 2 * enough:
        with working(bits):
            balls = unless_too_wide(compute)
            if balls is not None and all(is_tight(z, prec) for z in balls):
                return [to_sage_ball(z, prec) for z in balls]
        bits *= 2
    raise QuadrantError(f"{what} cannot be enclosed to {prec} bits: the point may be a pole")


def unless_too_wide(compute: Callable[[], Value]) -> Value | None:
    """Return ``compute()``, or ``None`` if some ball is still too wide to be told from 0."""
    try:
        return compute()
    except QuadrantError:
        raise
    except (ZeroDivisionError, ValueError):  # the second is python-flint's, for a series
        return None
