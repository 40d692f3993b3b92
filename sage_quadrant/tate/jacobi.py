"""
Weierstrass' functions for the periods ``2 pi i`` and ``log s``, at ``log z``, as series in ``t``.

Tate's sums give the first terms. Ramanujan's equations and the heat equation give the rest by
Newton's iteration. Their linearization is solved by five integrals, because the vector fields
below span a Lie algebra.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.all import QQ

from ..algebra.laurent import Coefficients, Laurent, doublings
from .curve import split


class Lattice(NamedTuple):
    """``e = eta_1 / omega_1`` and the invariants."""

    e: Any
    g2: Any
    g3: Any

    def in_nome(self) -> Lattice:
        """Return the derivative in ``log s``."""
        e, g2, g3 = self
        return Lattice(g2 / 12 - e * e, g3 * 6 - e * g2 * 4, g2 * g2 / 3 - e * g3 * 6)


class Values(NamedTuple):
    """Weierstrass' function, its derivative, and ``zeta(v) - e v``, at ``v = log z``."""

    X: Any
    Y: Any
    Z: Any

    def in_point(self, lattice: Lattice) -> Values:
        """Return the derivative in ``log z``."""
        return Values(self.Y, self.X * self.X * 6 - lattice.g2 / 2, -self.X - lattice.e)

    def in_nome(self, lattice: Lattice) -> Values:
        """Return the derivative in ``log s``."""
        (X, Y, Z), (e, g2, _) = self, lattice
        return Values(
            Z * Y + X * (X - e) * 2 - g2 / 3,
            Z * (X * X * 6 - g2 / 2) + Y * (X - e) * 3,
            -Z * (X + e) - Y / 2,
        )


def _sums(u: Laurent) -> tuple[Laurent, Laurent, Laurent]:
    """Return ``u/(1 - u)`` and its first two derivatives in ``log u``."""
    f = u / (-u + 1)
    return f, f * (f + 1), f * (f + 1) * (f * 2 + 1)


def tate_sums(s: Laurent, points: Sequence[Laurent]) -> tuple[Lattice, list[Values]]:
    """Sum the series that define the functions, as far as ``s`` is known."""
    prec, zero = s.prec - s.start, s.base.series([], s.prec - s.start)
    powers = [s]
    while powers[-1].start < prec + max((abs(z.start) for z in points), default=0):
        powers.append(powers[-1] * s)
    lambert = [_sums(power)[0] for power in powers]
    s1, s3, s5 = (sum((f * n**k for n, f in enumerate(lambert, 1)), zero) for k in (1, 3, 5))
    lattice = Lattice(s1 * 2 - QQ((1, 12)), s3 * 20 + QQ((1, 12)), s5 * 7 / 3 - QQ((1, 216)))
    values = []
    for z in points:
        Z, X, Y = _sums(z)
        for power in powers:
            (a, b, c), (d, e, f) = _sums(power * z), _sums(power / z)
            Z, X, Y = Z + a - d, X + b + e, Y + c - f
        values.append(Values(X - lattice.e, Y + zero, -Z - QQ((1, 2)) + zero))
    return lattice, values


class Flow:
    """The functions along ``t``, from their first terms and the rates ``t s'/s`` and ``t z'/z``."""

    def __init__(self, lattice: Lattice, values: Sequence[Values]) -> None:
        self._lattice, self._values = lattice, values
        self.known = min(f.prec for group in (lattice, *values) for f in group)
        pole = max([0, *(-4 * v.X.start for v in values)])
        slopes = [min(v.in_point(lattice)[:2], key=lambda f: f.start) for v in values]
        discriminant = lattice.g2**3 - lattice.g3**2 * 27
        self.divisors = [discriminant, *slopes]  # all that a step divides by
        self.loss = 2 * (discriminant.start + max([0, *(f.start for f in slopes)])) + 4 * pole + 2

    def __call__(
        self, base: Coefficients, rates: Sequence[Laurent], prec: int
    ) -> tuple[Lattice, list[Values]]:
        """Return the functions modulo ``t^prec``. The rates need ``loss`` more terms."""
        lattice = Lattice(*(f.over(base) for f in self._lattice))
        values = [Values(*(f.over(base) for f in v)) for v in self._values]
        for size in doublings(self.known, prec, self.loss):
            lattice = Lattice(*(f.at_precision(size + self.loss) for f in lattice))
            values = [Values(*(f.at_precision(size + self.loss) for f in v)) for v in values]
            lattice, values = _step(lattice, values, rates)
            lattice = Lattice(*(f.at_precision(min(size, f.prec)) for f in lattice))
            values = [Values(*(f.at_precision(min(size, f.prec)) for f in v)) for v in values]
        return lattice, values


def _step(
    lattice: Lattice, values: Sequence[Values], rates: Sequence[Laurent]
) -> tuple[Lattice, list[Values]]:
    """Correct along ``d/de``, scaling, ``d/dlog s``, ``d/dZ`` and ``d/dlog z``, in that order."""
    (e, g2, g3), rate, by_nome = lattice, rates[0], lattice.in_nome()
    error = [rate * d - f.theta() for f, d in zip(lattice, by_nome, strict=True)]
    A, L = split(g2, g3, error[1], error[2])
    nome_error, scale_error = L * 2, A + L * e * 2
    shift = (error[0] - scale_error * e * 2 - nome_error * by_nome.e).integral()
    scale = (scale_error - rate * shift).integral()
    nome = (nome_error + rate * scale * 2).integral()
    corrected = []
    for (X, Y, Z), speed in zip(values, rates[1:], strict=True):
        bend = X * X * 6 - g2 / 2
        gap, k = Y * Y - (X * X * 4 - g2) * X + g3, int(bend.start < Y.start)
        point = Values(X + gap / bend / 2, Y, Z) if k else Values(X, Y - gap / Y / 2, Z)
        columns = list(
            zip(point, (2, 3, 1), point.in_nome(lattice), point.in_point(lattice), strict=True)
        )
        rest = [
            (rate - nome_error) * d + speed * p - f.theta() - scale_error * f * weight
            for f, weight, d, p in columns
        ]
        move_error = rest[k] / columns[k][3]
        lift = (rest[2] - move_error * columns[2][3] - speed * shift).integral()
        move = (move_error + speed * scale + rate * lift).integral()
        X, Y, Z = (f + scale * f * weight + nome * d + move * p for f, weight, d, p in columns)
        corrected.append(Values(X, Y, Z + lift))
    e, g2, g3 = (
        f + scale * f * weight + nome * d
        for f, weight, d in zip(lattice, (2, 4, 6), by_nome, strict=True)
    )
    return Lattice(e + shift, g2, g3), corrected
