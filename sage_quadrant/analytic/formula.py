"""Weak invariants as rational functions of ``w``, from their polar parts (section 5.3)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import acb, acb_series, ctx
from sage.all import QQbar, SageObject, latex

from ..algebra.balls import Ball, certified, precision, to_ball, working
from ..algebra.fractions import Rat
from ..output.formulas import Typeset, fraction
from .curve import RealCurve, ball_polynomial, padded, shifted
from .weak_invariant import off_the_cut


@dataclass(frozen=True)
class Place:
    """A point of the closed domain (``None``: infinity) where ``w`` has local degree ``unit``."""

    point: Any
    unit: int
    pole_order: int


class PolarSum:
    """
    The weak invariant that has, in the closed domain, the polar parts of ``principal``.

    At ``anchor`` it has the same constant term too. If the curve is unbounded, ``in_x`` is the
    function of ``x`` that stands for ``principal`` at infinity, where ``x`` vanishes.
    """

    def __init__(self, curve: RealCurve, principal: Rat, in_x: Rat, anchor: Any) -> None:
        self.curve = curve
        self.f, self._in_x = curve.function(principal, "y"), curve.function(in_x, "x")
        orders = dict.fromkeys([anchor], 0) | dict(self.f.denominator().roots(QQbar))
        if curve.unbounded:
            orders[None] = 2 * self._in_x.denominator().valuation()
        self.places = []  # the anchor comes first
        for point, order in orders.items():
            side = 0 if point is None else curve.position(point)
            is_real = point is None or point.imag() == 0
            if side < 0 or (side == 0 and (is_real or point.imag() > 0)):
                self.places.append(Place(point, 2 if side == 0 and is_real else 1, int(order)))
        self._constants: dict[int, tuple[Ball, list[tuple[Place, Ball, int, Ball]]]] = {}

    def _principal(self, place: Place) -> Any:
        """Return the local series of the principal part, times the power that makes it regular."""
        m = place.pole_order
        if place.point is not None:
            z = to_ball(place.point)
            num, den = (shifted(p, z) for p in (self.f.numerator(), self.f.denominator()))
            return acb_series(num) / acb_series(den[m:])
        c, b, a = (acb_series(shifted(p.reverse(2), acb(0))) for p in self.curve.quadratic("y"))
        unit = acb_series(c.coeffs()[2:]) * -2 / (b + (b * b - a * c * 4).sqrt())
        x, values = unit * acb_series([0, 0, 1]), []
        for p in (self._in_x.numerator(), self._in_x.denominator() >> m // 2):
            value = acb_series([0])
            for coefficient in reversed(ball_polynomial(p).coeffs()):
                value = value * x + coefficient
            values.append(value)
        return values[0] / (values[1] * unit ** (m // 2))

    def constants(self) -> tuple[Ball, list[tuple[Place, Ball, int, Ball]]]:
        """Return ``c`` and the terms ``(place, w(p), k, a)`` of ``c + sum(a / (w - w(p))^k)``."""
        if ctx.prec not in self._constants:
            terms, at_anchor = [], []
            for place in self.places:
                m, e = place.pole_order, place.unit
                jet = self.curve.periods().jet(place.point, m + e + 1)
                with working(ctx.prec, m + 3):
                    rest = padded(self._principal(place), m + 1)
                    for k in range(m // e, 0, -1):
                        power = padded(1 / acb_series(jet[e:]) ** k, k * e + 1)
                        a = rest[m - k * e] / power[0]
                        terms.append((place, jet[0], k, a))
                        for i, c in enumerate(power):
                            rest[m - k * e + i] -= a * c
                at_anchor.append((jet[0], rest[m]))
            w, constant = at_anchor[0]
            others = (a / (w - wp) ** k for place, wp, k, a in terms if place is not self.places[0])
            self._constants[ctx.prec] = constant - sum(others), terms
        return self._constants[ctx.prec]

    def value(self, y: Any) -> Ball:
        """Return the value at an algebraic ``y``."""
        (constant, terms), w = self.constants(), self.curve.periods().jet(y, 1)[0]
        return constant + sum(a / (w - wp) ** k for _, wp, k, a in terms)

    def rational_part(self, y: Any) -> Ball:
        """Return the value of ``principal``."""
        z = to_ball(y)
        return ball_polynomial(self.f.numerator())(z) / ball_polynomial(self.f.denominator())(z)


def small_root(curve: RealCurve) -> Any:
    """Return the point of the closed domain above ``x = 0``: a least root of ``K(0, y)``."""
    roots = curve.quadratic("y")[0].roots(QQbar, multiplicities=False)
    return min(roots, key=lambda r: (abs(r), -r.imag()), default=None)


class WeakFormula(Typeset, SageObject):
    r"""
    A function of `y` written as a rational function of `y` and `w(y)`, at a fixed `t`.

    ``status`` is ``"theorem"`` for the cases that the paper treats, and ``"expected"`` for
    other weights and starts, where its analytic lemma is assumed to carry over.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: S = QuadrantModel("d_algebraic_3").section_formula(1/10); S
        S(y) = (-y^2 - 1)/y + c + a1/(w(y) - w(0)), where c = ..., a1 = ...
        sage: S(1/2).real().mid()
        0.05...
    """

    def __init__(self, name: str, G: Rat | None, polar: PolarSum, value: Any, prec: int) -> None:
        self._name, self._G, self._polar, self._value = name, G, polar, value
        self._prec, walks = precision(prec), polar.curve.walks
        plain = walks.start == (((0, 0), "1"),) and (0, 0) not in walks.weights
        self.status = (
            "theorem" if plain and all(w == 1 for w in walks.weights.values()) else "expected"
        )

    def __call__(self, y: Any) -> Any:
        return self._value(off_the_cut(self._polar.curve, y), self._prec)

    @cached_property
    def _poles(self) -> list[tuple[Any, int]]:
        places = self._polar.places
        return [(p.point, k) for p in places for k in range(p.pole_order // p.unit, 0, -1)]

    def constants(self) -> dict[str, Any]:
        r"""
        Return the value of each constant.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: list(QuadrantModel("kreweras").invariant_formula(1/10).constants())
            ['c', 'a1', 'a2']
        """

        def compute() -> list[Ball]:
            constant, terms = self._polar.constants()
            return [constant, *(a for *_, a in terms)]

        values = certified(compute, self._prec, "a constant of the formula")
        return {f"a{i}" if i else "c": value for i, value in enumerate(values)}

    def _written(self, typeset: bool) -> str:
        terms = [*([] if self._G is None else [fraction(self._G, typeset)]), "c"]
        for i, (point, k) in enumerate(self._poles, 1):
            at = (
                (r"\infty" if typeset else "oo")
                if point is None
                else (latex if typeset else str)(point)
            )
            base, power = f"(w(y) - w({at}))", f"^{{{k}}}" if typeset else f"^{k}"
            below = base + power * (k > 1)
            terms.append(rf"\frac{{a_{{{i}}}}}{{{below}}}" if typeset else f"a{i}/{below}")
        return f"{self._name}(y) = {' + '.join(terms)}"

    def _repr_(self) -> str:
        values = ", ".join(f"{name} = {z}" for name, z in self.constants().items())
        return f"{self._written(False)}, where {values}"

    def _latex_(self) -> str:
        return self._written(True)
