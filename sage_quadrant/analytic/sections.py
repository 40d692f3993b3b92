"""``S`` and ``J`` as rational functions of the weak invariant (Theorem 5.7 and section 8.1)."""

from __future__ import annotations

from typing import Any

from sage.all import ComplexBallField, QQbar

from ..algebra.balls import certified
from ..errors import QuadrantError
from ..invariants.method import InvariantMethod
from .curve import RealCurve
from .evaluation import Evaluator
from .formula import PolarSum, WeakFormula, small_root


def section_formula(method: InvariantMethod, t: Any, prec: int) -> WeakFormula:
    """Return ``S(y) = K(0,y) Q(0,y)`` in terms of ``w``, for a start that decouples."""
    evaluator = Evaluator(method, t)
    polar = evaluator.polar_sum("y")
    _, G = method.elliptic_pair()

    def value(y: Any, bits: int) -> Any:
        Q = evaluator.value(QQbar(0), y, bits + 8, "formula")
        return ComplexBallField(bits)(Q * Q.parent()(polar.curve.quadratic("y")[0](y)))

    return WeakFormula("S", G, polar, value, prec)


def invariant_formula(method: InvariantMethod, t: Any, prec: int) -> WeakFormula:
    """Return the rational invariant ``J`` of a finite group in terms of ``w``."""
    curve = RealCurve(method.walks, t)
    if not method.group.is_finite():
        raise QuadrantError(f"{method.walks} has an infinite group, so no rational invariant")
    I, J = method.invariants
    polar = PolarSum(curve, J, I, small_root(curve))

    def value(y: Any, bits: int) -> Any:
        return certified(lambda: [polar.value(y)], bits, f"J({y})")[0]

    return WeakFormula("J", None, polar, value, prec)
