"""The calls of ``QuadrantModel`` for values, differential equations and their pictures."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.all import QQ, ComplexBallField, QQbar

from . import plot
from .algebra.balls import certified, exact_complex, precision
from .algebra.bridge import to_sage
from .algebra.fractions import Rat
from .algebra.parsing import natural_number
from .algebra.polynomials import parameters_of
from .analytic.curve import RealCurve, is_elliptic
from .analytic.evaluation import Evaluator
from .analytic.formula import PolarSum, WeakFormula, small_root
from .analytic.weak_invariant import WeakInvariant
from .errors import QuadrantError
from .invariants.differential import DifferentialEquation
from .invariants.method import InvariantMethod
from .invariants.rational import mirrored
from .series.d_algebraic import DifferentialSystem
from .tate.equations import equations
from .tate.form import EllipticForm
from .tate.uniformization import Uniformization
from .walks.steps import Walks, other


class AnalyticCalls:
    """The part of the front that follows sections 5, 6 and 8 of the paper."""

    _walks: Walks
    _method: InvariantMethod

    def weak_invariant(self, t: Any, prec: int = 53) -> WeakInvariant:
        r"""
        Return the weak invariant `w`, for positive weights and `0 < t < 1/P(1,1)`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").weak_invariant(0.1)
            Weak invariant of the steps NE E SW W at t = 1/10
        """
        return WeakInvariant(RealCurve(self._walks, t), prec)

    def evaluate(self, x: Any, y: Any, t: Any, prec: int = 53, algorithm: str | None = None) -> Any:
        r"""
        Return `Q(x, y; t)` as a complex ball with ``prec`` correct bits.

        The formula and the integral are the paper's for unweighted models from the origin, and
        are assumed to carry over to other weights and starts. The series assumes nothing.

        INPUT:

        - ``x``, ``y`` -- complex numbers with rational parts; a decimal means what it prints
        - ``t`` -- a rational number with `0 < t < 1/P(1,1)`
        - ``algorithm`` -- ``"formula"``, ``"integral"`` or ``"series"``, to force one

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").evaluate(0, 1/2, 1/10).real().mid()
            1.02669378269329
        """
        point = exact_complex(x), exact_complex(y)
        return Evaluator(self._method, t).value(*point, precision(prec), algorithm)

    def section_formula(self, t: Any, prec: int = 53) -> WeakFormula:
        r"""
        Return `S(y) = K(0,y) Q(0,y)` in terms of `w`, for a start that decouples.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("d_algebraic_9").section_formula(1/10).status
            'theorem'
        """
        evaluator = Evaluator(self._method, t)
        polar, pair = evaluator.polar_sum("y"), self._method.decoupled
        assert isinstance(pair, tuple)

        def value(y: Any, bits: int) -> Any:
            Q = evaluator.value(QQbar(0), y, bits + 8, "formula")
            return ComplexBallField(bits)(Q * Q.parent()(polar.curve.quadratic("y")[0](y)))

        return WeakFormula("S", pair[1], polar, value, prec)

    def invariant_formula(self, t: Any, prec: int = 53) -> WeakFormula:
        r"""
        Return the rational invariant `J` of a finite group in terms of `w`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N E S W").invariant_formula(1/10)
            J(y) = c + a1/(w(y) - w(0)), where c = ..., a1 = ...
        """
        curve = RealCurve(self._walks, t)
        if not self._method.group.is_finite():
            raise QuadrantError(f"{self._walks} has an infinite group, so no rational invariant")
        I, J = self._method.invariants
        polar = PolarSum(curve, J, I, small_root(curve))

        def value(y: Any, bits: int) -> Any:
            return certified(lambda: [polar.value(y)], bits, f"J({y})")[0]

        return WeakFormula("J", None, polar, value, prec)

    def _decoupled_pair(self) -> tuple[Rat, Rat]:
        if not is_elliptic(self._walks):
            raise QuadrantError(f"the steps {self._walks} lie in a half-plane: see classify()")
        if not isinstance(pair := self._method.decoupled, tuple):
            finite = self._method.group.is_finite()
            raise QuadrantError(
                f"{self._walks} does not decouple ({pair}), so the invariant method gives no "
                f"differential equation: see {'linear_ode()' if finite else 'classify()'}"
            )
        return pair

    @cached_property
    def _uniformization(self) -> Uniformization:
        if parameters_of(self._walks.ring):
            raise QuadrantError("the closed form in t needs numbers for the weights")
        return Uniformization(self._walks, self._decoupled_pair())

    def elliptic_form(self) -> EllipticForm:
        r"""
        Return `Q(0,0)` and the coefficients of the sections in Weierstrass' functions.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("d_algebraic_2").elliptic_form().formula()
            (X1 - 1/12)/t^3

        ALGORITHM: Tate's uniformization of the kernel curve, as in docs/tate.md.
        """
        return EllipticForm(self._uniformization)

    def differential_system(self) -> DifferentialSystem:
        r"""
        Return a first-order system in `t` that defines `Q(0,0)`, for a decoupled model.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: M = QuadrantModel("d_algebraic_8")
            sage: M.differential_system().series(20).list() == M.count(19)
            True
        """
        found = equations(self._uniformization)
        return DifferentialSystem(found.right, found.first, found.output)

    def differential_equation(self, variable: str = "y") -> DifferentialEquation:
        r"""
        Return a differential equation for `Q(0, y)`, or for `Q(x, 0)`, of a decoupled model.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("d_algebraic_3").differential_equation("y").order()
            4
        """
        if variable == "t":
            raise QuadrantError("for equations in t, use differential_system() or linear_ode()")
        other(variable)
        pair = self._decoupled_pair()
        if variable == "y":
            return DifferentialEquation(self._walks, pair, "y")
        return DifferentialEquation(self._walks.mirror(), mirrored(pair), "x")

    def plot_curves(self, values: Sequence[Any] | None = None) -> Any:
        r"""
        Return the curve `\mathcal L` and the small branch points, for several ``values`` of `t`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("d_algebraic_3").plot_curves([1/10, 1/5])
            Graphics object consisting of 4 graphics primitives
        """
        if values is None:
            total = sum(to_sage(w, QQ) for w in self._walks.weights.values() if w.is_constant())
            values = [QQ((k, 100)) / (total or 1) for k in (20, 50, 80, 99)]
        return plot.curves(self._walks, values)

    def plot_weak_invariant(self, t: Any) -> Any:
        r"""
        Return a colouring of the domain of `w` by its values.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("d_algebraic_3").plot_weak_invariant(1/5)
            Graphics object consisting of 2 graphics primitives
        """
        return plot.weak_invariant(self._walks, t)

    def plot_walk(self, length: int = 200, seed: int | None = None) -> Any:
        r"""
        Return a picture of a random walk, conditioned to stay in the quadrant.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").plot_walk(50, seed=1)
            Graphics object consisting of 3 graphics primitives
        """
        seed = None if seed is None else natural_number(seed, "the seed")
        return plot.random_walk(self._walks, natural_number(length, "the length"), seed)
