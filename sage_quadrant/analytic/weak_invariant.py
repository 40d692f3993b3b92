"""The weak invariant ``w(y)`` of section 5.2 of the paper."""

from __future__ import annotations

from math import factorial
from typing import Any

from flint import acb
from sage.all import Infinity, SageObject

from ..algebra.balls import Ball, certified, exact_complex, precision
from ..algebra.parsing import natural_number
from ..errors import QuadrantError
from ..walks.steps import other
from .curve import RealCurve

MAX_DERIVATIVE = 200


def off_the_cut(curve: RealCurve, y: Any) -> Any:
    """Return ``y`` as an exact number, unless it lies on the cut."""
    if curve.is_on_cut(y := exact_complex(y)):
        raise QuadrantError(f"{y} lies on the cut between the third and fourth branch points")
    return y


class WeakInvariant(SageObject):
    r"""
    The conformal map `w` that glues the two halves of the curve `\mathcal L`, at a fixed `t`.

    Every value is a ball with a rigorous radius.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: w = QuadrantModel("gessel").weak_invariant(1/10)
        sage: w(1/2).real().mid()
        0.392591783261146
    """

    def __init__(self, curve: RealCurve, prec: int) -> None:
        self._curve, self._prec = curve, precision(prec)

    def __call__(self, y: Any) -> Any:
        return self.derivative(y, 0)

    def derivative(self, y: Any, order: int = 1) -> Any:
        r"""
        Return a derivative of `w` at a complex ``y`` off the cut `[y_3, y_4]`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("d_algebraic_9").weak_invariant(1/10).derivative(0).contains_zero()
            True
        """
        y, k = off_the_cut(self._curve, y), natural_number(order, "the order")
        if k > MAX_DERIVATIVE:
            raise QuadrantError(f"derivatives are limited to order {MAX_DERIVATIVE}")

        def compute() -> list[Ball]:
            return [self._curve.periods().jet(y, k + 1)[k] * factorial(k)]

        return certified(compute, self._prec, f"w at {y}")[0]

    def branch_points(self, variable: str = "y") -> list[Any]:
        r"""
        Return the four branch points in the paper's order, as real balls or ``Infinity``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").weak_invariant(1/10).branch_points()[::3]
            [0, +Infinity]
        """
        other(variable)

        def compute() -> list[Ball]:
            return [p for p in self._curve.periods().points[variable] if p is not None]

        return [*(z.real() for z in certified(compute, self._prec, "a branch point")), Infinity][:4]

    def periods(self) -> list[Any]:
        r"""
        Return `\omega_1`, `\omega_2` and `\omega_3`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: _, omega2, omega3 = QuadrantModel("gessel").weak_invariant(1/10).periods()
            sage: (4*omega3 - 3*omega2).contains_zero()
            True
        """

        def compute() -> list[Ball]:
            periods = self._curve.periods()
            return [acb(0, periods.omega1), periods.omega2, periods.omega3]

        return certified(compute, self._prec, "a period")

    def weierstrass_invariants(self) -> list[Any]:
        r"""
        Return `g_2` and `g_3`, for the periods `\omega_1` and `\omega_3`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: g2, g3 = QuadrantModel("gessel").weak_invariant(1/10).weierstrass_invariants()
            sage: g2.real().mid()
            1.12247786296452
        """

        def compute() -> list[Ball]:
            periods = self._curve.periods()
            g2, g3 = acb(0, periods.omega1 / periods.omega3).elliptic_invariants()
            return [g2 / periods.omega3**4, g3 / periods.omega3**6]

        return certified(compute, self._prec, "g2 or g3")

    def position(self, y: Any) -> str:
        r"""
        Return whether ``y`` is ``"inside"``, ``"on"`` or ``"outside"`` the curve `\mathcal L`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: w = QuadrantModel("d_algebraic_2").weak_invariant(1/10)
            sage: w.position(0), w.position(I), w.position(20)
            ('inside', 'on', 'outside')
        """
        return ("inside", "on", "outside")[self._curve.position(exact_complex(y)) + 1]

    def curve(self, points: int = 200) -> list[complex]:
        r"""
        Return floating-point samples of the curve `\mathcal L`, for drawing.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: w = QuadrantModel("N E S W").weak_invariant(1/10)
            sage: all(abs(abs(y) - 1) < 1e-9 for y in w.curve(10))
            True
        """
        periods, n = self._curve.periods(), natural_number(points, "the number of points")
        heights = (periods.omega1 * (2 * k + 1 - n) / (2 * n) for k in range(n))
        return [complex(periods.coordinate("y", acb(periods.omega3 / 2, h))) for h in heights]

    def _repr_(self) -> str:
        return f"Weak invariant of the steps {self._curve.walks} at t = {self._curve.t}"
