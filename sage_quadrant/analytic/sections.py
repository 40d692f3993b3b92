"""``S`` and ``J`` as rational functions of the weak invariant (Theorem 5.7 and section 8.1)."""

from __future__ import annotations

from sage.all import ComplexBallField, QQbar

from ..algebra.balls import Algebraic, SageBall, certified
from ..errors import QuadrantError
from ..invariants.method import InvariantMethod
from .curve import RealCurve
from .evaluation import Evaluator
from .formula import PolarSum, WeakFormula, small_root


def section_formula(method: InvariantMethod, t: object, prec: int) -> WeakFormula:
    """Return ``S(y) = K(0,y) Q(0,y)`` in terms of ``w``, for a start that decouples."""
    evaluator = Evaluator(method, t)
    polar = evaluator.polar_sum("y")
    _, G = method.elliptic_pair()

    def value(y: Algebraic, bits: int) -> SageBall:
        # By way of Q(0, y), since the evaluator knows how to pass the poles of G.
        Q = evaluator.value(QQbar(0), y, bits + 8, "formula")
        kernel_on_axis = polar.curve.quadratic("y")[0]
        K = Q.parent()(kernel_on_axis(y))
        return ComplexBallField(bits)(Q * K)

    return WeakFormula("S", G, polar, value, prec)


def invariant_formula(method: InvariantMethod, t: object, prec: int) -> WeakFormula:
    """Return the rational invariant ``J`` of a finite group in terms of ``w``."""
    curve = RealCurve(method.walks, t)
    if not method.group.is_finite():
        raise QuadrantError(f"{method.walks} has an infinite group, so no rational invariant")
    I, J = method.invariants
    # J(y) = I(x) on the curve, so J agrees at the two roots y above each x of [x1, x2].
    polar = PolarSum(curve, J, I, small_root(curve))

    def value(y: Algebraic, bits: int) -> SageBall:
        return certified(lambda: [polar.value(y)], bits, f"J({y})", height=polar.curve.height)[0]

    return WeakFormula("J", None, polar, value, prec)
