"""Exact inputs, and the passage between Sage's balls and python-flint's."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

from flint import acb, arb, ctx
from sage.all import QQ, ZZ, ComplexBallField, QQbar, RealBallField

from ..errors import QuadrantError
from .bridge import to_fmpq
from .parsing import natural_number, rational

Ball: TypeAlias = Any  # flint.acb or flint.arb

_COMPLEX = re.compile(r"(?:(?P<real>[-+]?[\d./]+)(?=[-+]))?(?P<imag>[-+]?[\d./]*)\*?[iIj]")
MAX_PRECISION = 10**6


def exact_complex(value: Any) -> Any:
    """Return a number with rational real and imaginary parts, in ``QQbar``."""
    if isinstance(value, str) and (match := _COMPLEX.fullmatch(value.replace(" ", ""))):
        factor = match["imag"] + "1" * (match["imag"] in ("", "+", "-"))
        return QQbar(rational(match["real"] or 0)) + QQbar(rational(factor)) * QQbar.gen()
    parts = [getattr(value, name, default) for name, default in (("real", value), ("imag", 0))]
    parts = [part() if callable(part) else part for part in parts]
    exact = (QQ(p) if getattr(p, "minpoly", None) and p in QQ else p for p in parts)
    real, imaginary = map(rational, exact)
    return QQbar(real) + QQbar(imaginary) * QQbar.gen() if imaginary else QQbar(real)


def to_ball(z: Any) -> Ball:
    """Enclose an algebraic number at the working precision. A real one stays exactly real."""
    parts = []
    for part in (QQbar(z).real(), QQbar(z).imag()):
        ball = RealBallField(ctx.prec + 8)(0 if part == 0 else part)
        mid, radius = (to_fmpq(r.exact_rational()) for r in (ball.mid(), ball.rad()))
        parts.append(arb(mid) + arb(0, arb(radius).upper()))
    return acb(*parts)


def to_sage_ball(z: Ball, prec: int) -> Any:
    """Return a ``ComplexBall`` that contains ``z``."""

    def exact(point: Ball) -> Any:
        mantissa, exponent = point.man_exp()
        return ZZ(int(mantissa)) * QQ(2) ** int(exponent)

    reals, z = RealBallField(prec), acb(z)
    parts = (reals(exact(p.mid())).add_error(reals(exact(p.rad()))) for p in (z.real, z.imag))
    return ComplexBallField(prec)(*parts)


@contextmanager
def working(prec: int, terms: int = 10) -> Iterator[None]:
    """Set python-flint's precision and its length of series for a while."""
    saved = ctx.prec, ctx.cap
    ctx.prec, ctx.cap = prec, terms
    try:
        yield
    finally:
        ctx.prec, ctx.cap = saved


def precision(value: Any) -> int:
    """Return a number of bits."""
    if not 2 <= (prec := natural_number(value, "the precision")) <= MAX_PRECISION:
        raise QuadrantError(f"the precision must be from 2 to {MAX_PRECISION} bits, not {prec}")
    return prec


def with_error(z: Ball, error: Ball) -> Ball:
    """Widen both parts of ``z``."""
    return z + acb(arb(0, error.upper()), arb(0, error.upper()))


def is_tight(z: Ball, prec: int) -> bool:
    """Return whether ``z`` has ``prec`` correct bits, or is zero to within ``2^(-2 prec)``."""
    z = acb(z)
    tolerance = arb(2) ** -(prec + 1)
    scale = tolerance if z.contains(0) else z.abs_lower()
    return bool(z.is_finite() and z.rad() <= scale * tolerance)


def certified(
    compute: Callable[[], Sequence[Ball]], prec: int, what: str, attempts: int = 6
) -> list[Any]:
    """Raise the working precision until ``compute`` gives tight balls, and return them in Sage."""
    for doublings in range(attempts):
        with working((prec + 40) << doublings):
            try:
                balls = compute()
            except ZeroDivisionError:
                continue
            if all(is_tight(z, prec) for z in balls):
                return [to_sage_ball(z, prec) for z in balls]
    raise QuadrantError(f"{what} cannot be enclosed to {prec} bits: the point may be a pole")
