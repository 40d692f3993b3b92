"""Certified values of ``Q(x, y; t)``, by the quickest route that applies."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from flint import acb, arb, ctx
from sage.all import QQ, QQbar

from ..algebra.balls import Ball, certified, to_ball, with_error
from ..algebra.bridge import to_fmpq, to_sage
from ..errors import QuadrantError
from ..invariants.method import InvariantMethod
from ..invariants.rational import mirrored
from ..walks.geometry import is_elliptic
from . import contour
from .curve import RealCurve, ball_polynomial, valid_t
from .formula import PolarSum, small_root
from .summation import Majorant, partial_sum

QUICK_TERMS = 100  # up to here the series beats the integral
MAX_TERMS = 600
ALGORITHMS = ("formula", "integral", "series")


class Evaluator:
    """The values of ``Q`` at one ``t``. The ``x`` side is the ``y`` side of the mirror image."""

    def __init__(self, method: InvariantMethod, t: Any) -> None:
        self.method, self.walks, self.t = method, method.walks, valid_t(method.walks, t)
        self._sums: dict[str, PolarSum] = {}

    @cached_property
    def curves(self) -> dict[str, RealCurve]:
        """The curve, seen from each side."""
        return {"y": RealCurve(self.walks, self.t), "x": RealCurve(self.walks.mirror(), self.t)}

    def polar_sum(self, name: str) -> PolarSum:
        """Return ``S - G``, or ``R - F``, as a function of ``w``."""
        if name not in self._sums:
            curve, pair = self.curves[name], self.method.decoupled
            if not isinstance(pair, tuple):
                raise QuadrantError(f"{self.walks} does not decouple, so it has no such formula")
            F, G = pair if name == "y" else mirrored(pair)
            self._sums[name] = PolarSum(curve, -G, F, small_root(curve))
        return self._sums[name]

    def _section(self, name: str, z: Any) -> Ball:
        """Return ``S(z)`` or ``R(z)``."""
        polar = self.polar_sum(name)
        return polar.value(z) - polar.rational_part(z)

    def _is_special(self, name: str, z: Any) -> bool:
        """Return whether the formula for a section is ``0/0`` or a difference of poles."""
        polar = self.polar_sum(name)
        d = polar.curve.d["y"]
        if d(z) == 0 and d.derivative()(z).real() > 0:  # the pole of w
            return True
        return bool(polar.f.denominator()(z) == 0 or any(p.point == z for p in polar.places))

    def _by_formula(self, x: Any, y: Any, step_bits: int) -> Ball:
        """Return ``K(x, y) Q(x, y)``."""
        if x == 0 or y == 0:
            return self._section(*(("y", y) if x == 0 else ("x", x)))
        total = self._section("x", x) + self._section("y", y)
        total -= contour.inhomogeneous_term(self.curves["y"], to_ball(x), to_ball(y))
        if self.walks.kernel_at_origin:
            corner = to_sage(self.walks.weights[-1, -1], QQ) * self.t
            total -= self._route("formula", QQbar(0), QQbar(0), step_bits) * acb(to_fmpq(corner))
        return total

    def _route(self, algorithm: str, x: Any, y: Any, step_bits: int) -> Ball:
        """Return ``Q(x, y)`` at the working precision, leaving a 0/0 by ``2^-step_bits``."""
        if algorithm == "series":
            majorant = Majorant(self.walks, x, y, self.t)
            if (n := majorant.terms(ctx.prec - 32)) > MAX_TERMS:
                raise QuadrantError(
                    f"the series needs {n} terms here, more than {MAX_TERMS}, and no other route "
                    "applies: lower the precision or t"
                )
            return with_error(partial_sum(self.walks, x, y, self.t, n), majorant.tail(n))
        coefficients = self.curves["y"].quadratic("y")
        special = sum(c(y) * x**k for k, c in enumerate(coefficients)) == 0
        if algorithm == "formula":
            sides = [("y", y)] if x == 0 else [("x", x)] if y == 0 else [("x", x), ("y", y)]
            special = special or any(self._is_special(*side) for side in sides)
        if special:
            return self._nearby(algorithm, x, y, step_bits)
        K = sum(
            ball_polynomial(c)(to_ball(y)) * to_ball(x) ** k for k, c in enumerate(coefficients)
        )
        if algorithm == "formula":
            return self._by_formula(x, y, step_bits) / K
        return contour.kernel_times_Q(self.curves, x, y) / K

    def _nearby(self, algorithm: str, x: Any, y: Any, step_bits: int) -> Ball:
        """Step off a removable singularity, and bound the change by Cauchy's inequality."""
        majorant = Majorant(self.walks, x, y, self.t)
        if majorant.ratio >= 1:
            raise QuadrantError(
                f"Q({x}, {y}) is a pole or 0/0 in the formula, and the series is not known to "
                "converge there: evaluate at a nearby point"
            )
        delta = majorant.margin * QQ(2) ** -step_bits
        moved = (x + delta / 3 if x != 0 else x, y + delta / 2 if y != 0 or x == 0 else y)
        change = majorant.tail(0) * arb(2) ** (2 - step_bits)
        return with_error(self._route(algorithm, *moved, step_bits), change)

    def _choose(self, x: Any, y: Any, prec: int, majorant: Majorant) -> str:
        converges = majorant.ratio < 1
        if is_elliptic(self.walks):
            if isinstance(self.method.decoupled, tuple):
                return "formula"
            slow = not converges or majorant.terms(prec) > QUICK_TERMS
            if slow and contour.applies(self.curves, x, y):
                return "integral"
        return "series"

    def value(self, x: Any, y: Any, prec: int, algorithm: str | None = None) -> Any:
        """Return ``Q(x, y; t)`` as a Sage ball with ``prec`` correct bits."""
        if algorithm not in (None, *ALGORITHMS):
            raise QuadrantError(f"the algorithm must be one of {ALGORITHMS}, not {algorithm!r}")
        if is_elliptic(self.walks):
            for name, z in (("x", x), ("y", y)):
                if self.curves[name].is_on_cut(z):
                    raise QuadrantError(f"{name} = {z} lies on the cut [{name}3, {name}4]")
        majorant = Majorant(self.walks, x, y, self.t)
        algorithm = algorithm or self._choose(x, y, prec, majorant)
        if algorithm == "series" and majorant.ratio >= 1:
            raise QuadrantError(f"the series is not known to converge at x = {x}, y = {y}")
        if algorithm == "integral" and not contour.applies(self.curves, x, y):
            raise QuadrantError(
                "the integral needs bounded curves, and x and y inside or near them"
            )

        def compute() -> list[Ball]:
            bound = float(majorant.tail(0).log()) if majorant.ratio < 1 else 0
            step_bits = prec + 8 + 2 * max(0, int(bound)) + ctx.prec // 32
            return [self._route(algorithm, x, y, step_bits)]

        return certified(compute, prec, f"Q({x}, {y})", 7 if algorithm == "formula" else 3)[0]
