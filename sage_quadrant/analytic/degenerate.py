"""``Q(x, y; t)`` for steps in a half-plane, at points of a polydisc where it converges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod

from flint import acb, arb, ctx

from ..algebra.balls import Ball, Rational, with_error
from ..algebra.bridge import to_fmpq
from ..algebra.polynomials import Poly, coefficients
from ..errors import QuadrantError
from ..kernel_method.half_plane import ClosedForm
from ..walks.steps import Walks, other
from .curve import Tilt

_ITERATIONS_PER_BIT = 200


def _value(p: Poly, point: Mapping[str, Ball]) -> Ball:
    names = p.context().names()
    terms = (
        c
        * prod((point[n] ** int(k) for n, k in zip(names, powers, strict=True) if k), start=acb(1))
        for powers, c in p.terms()
    )
    return sum(terms, acb(0))


def _least_root(polynomial: Sequence[Poly], point: Mapping[str, Ball]) -> Ball:
    """Return the root of least modulus, for the coefficients of a polynomial of degree 1 or 2."""
    c, b, *rest = (_value(p, point) for p in polynomial)
    if not rest:
        return -c / b
    return -2 * c / (b * (1 + (1 - 4 * rest[0] * c / (b * b)).sqrt()))


class ReducedValues:
    """The values of a closed form of the kernel method."""

    def __init__(self, form: ClosedForm, t: Rational) -> None:
        self._form = form
        self._t = acb(to_fmpq(t))

    def _at(self, x: Ball, y: Ball) -> Ball:
        point = {"x": x, "y": y, "t": self._t}
        # By Rouche's theorem, a circle parts the root that vanishes with t from the other.
        for name, p in self._form.roots.items():
            point[name] = _least_root(coefficients(p, name), point)
        return _value(self._form.Q.num, point) / _value(self._form.Q.den, point)

    def grid(self, xs: Sequence[Ball], ys: Sequence[Ball]) -> list[list[Ball]]:
        """Return ``Q`` at each pair. None may be a zero of the denominator."""
        return [[self._at(x, y) for y in ys] for x in xs]


class SingularValues:
    """The values for singular steps, where ``|Q| <= bound`` on the polydisc of radii ``tilt``."""

    def __init__(self, walks: Walks, t: Rational, tilt: Tilt, bound: Rational) -> None:
        self._walks = walks
        self._t = acb(to_fmpq(t))
        self._radii = dict(zip("xy", map(to_fmpq, tilt), strict=True))
        self._bound = arb(to_fmpq(bound))
        self._quadratics = {name: coefficients(walks.kernel, name) for name in "xy"}

    def _other_root(self, name: str, point: Mapping[str, Ball]) -> Ball:
        """Change one coordinate. The sum of the inverses of the roots loses few digits."""
        weights = {step: w.leading_coefficient() for step, w in self._walks.weights.items()}
        back, along = ((-1, 1), (0, 1)) if name == "x" else ((1, -1), (1, 0))
        moving = 1 / self._t - weights.get((0, 0), 0)
        inverses = (moving / point[other(name)] - weights.get(along, 0)) / weights[back]
        return 1 / (inverses - 1 / point[name])

    def _section(self, name: str, value: Ball) -> Ball:
        """Return ``R`` or ``S``, by ``R + S = H`` at one point of the curve after another."""
        point = {name: value, "t": self._t}
        point[other(name)] = _least_root(self._quadratics[other(name)], point)
        total = acb(0)
        for k in range(_ITERATIONS_PER_BIT * ctx.prec):
            if not all(abs(point[side]) < self._radii[side] for side in "xy"):
                raise ZeroDivisionError
            # What is left is a section: the kernel on an axis, times a value of Q.
            rest = abs(_value(self._quadratics[other(name)][0], point)) * self._bound
            if rest < arb(2) ** -ctx.prec * self._bound:
                return with_error(total, rest)
            total += _value(self._walks.H, point) * (-1) ** k
            point[name] = self._other_root(name, point)
            name = other(name)
        raise QuadrantError("the iterated kernel converges too slowly at this t")

    def grid(self, xs: Sequence[Ball], ys: Sequence[Ball]) -> list[list[Ball]]:
        """Return ``Q`` at each pair. None may be on the curve."""
        Rs = [self._section("x", x) for x in xs]
        Ss = [self._section("y", y) for y in ys]

        def Q(x: Ball, y: Ball, sections: Ball) -> Ball:
            point = {"x": x, "y": y, "t": self._t}
            return (sections - _value(self._walks.H, point)) / _value(self._walks.kernel, point)

        return [
            [Q(x, y, R + S) for y, S in zip(ys, Ss, strict=True)]
            for x, R in zip(xs, Rs, strict=True)
        ]
