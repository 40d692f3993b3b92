"""The front of the library: a model, and everything that can be asked of it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.all import SageObject, latex

from .algebra.bridge import (
    fraction_to_sage,
    function_of,
    ground_field,
    polynomial_ring,
    to_sage,
)
from .algebra.fractions import Rat
from .algebra.parsing import as_text, natural_number, parse
from .algebra.polynomials import degree, gen, parameters_of
from .analytic_calls import AnalyticCalls
from .catalytic.equation import CatalyticEquation
from .classification import Classification, classify
from .counting_calls import CountingCalls
from .errors import QuadrantError
from .invariants.conditions import DecouplingConditions, decoupling_conditions
from .invariants.equation import SectionEquation
from .invariants.method import InvariantMethod
from .invariants.relation import FunctionalEquation, InvariantRelation
from .invariants.solution import Solution
from .kernel_method.half_plane import closed_form, reduction
from .kernel_method.solution import ReducedSolution
from .output.formulas import Typeset
from .plot import step_diagram
from .support.files import require_format
from .walks import orbits, roots
from .walks.conditions import order_conditions
from .walks.group import WalkGroup
from .walks.notation import read_walks
from .walks.steps import other

PICKLE_FORMAT = 1


def _restore(version: int, steps: Any, start: Any) -> QuadrantModel:
    """Open a pickled model. Stored files name this function, so it cannot move."""
    require_format(version, PICKLE_FORMAT, "this model")
    return QuadrantModel(dict(steps), dict(start))


class QuadrantModel(CountingCalls, AnalyticCalls, Typeset, SageObject):
    r"""
    Walks with small weighted steps that stay in the quarter plane.

    INPUT:

    - ``steps`` -- compass names, arrows, a catalogue name, pairs, a dictionary from steps
      to weights, a 3 by 3 matrix of weights with north on top, or a step polynomial in `x` and
      `y`; a weight is a rational number or a polynomial in parameters
    - ``start`` -- a point, or a dictionary from points to weights

    With symbolic weights, results hold for generic values of the parameters.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: QuadrantModel("E NE W SW") == QuadrantModel("x + x*y + 1/x + 1/(x*y)")
        True
        sage: QuadrantModel({(1, 0): 2, (0, -1): "lam"}, start=(1, 0))
        Quadrant walks with steps E(2) S(lam) from (1, 0)
    """

    def __init__(self, steps: Any, start: Any = (0, 0)) -> None:
        self._walks = read_walks(steps, start)
        self._method = InvariantMethod(self._walks)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, QuadrantModel) and self._walks == other._walks

    def __hash__(self) -> int:
        return hash(self._walks)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (PICKLE_FORMAT, self._walks.steps, self._walks.start)

    def _repr_(self) -> str:
        return f"Quadrant walks with steps {self._walks}"

    def _latex_(self) -> str:
        walks = self._walks
        start = rf",\quad H = {latex(to_sage(walks.H, self._ring('x', 'y')))}"
        polynomial = latex(self.step_polynomial())
        return f"P(x,y) = {polynomial}" + (start if "from" in str(walks).split() else "")

    def _ring(self, *names: str) -> Any:
        return polynomial_ring((*names, *parameters_of(self._walks.ring)))

    def steps(self) -> dict[tuple[int, int], Any]:
        r"""
        Return the weight of each step.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("x/4 + 1/y").steps()
            {(0, -1): 1, (1, 0): 1/4}
        """
        return {step: to_sage(w, self._ring()) for step, w in self._walks.weights.items()}

    def start(self) -> dict[tuple[int, int], Any]:
        r"""
        Return the weight of each starting point.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel", start=(1, 0)).start()
            {(1, 0): 1}
        """
        return {p: to_sage(w, self._ring()) for p, w in self._walks.start_weights.items()}

    def mirror(self) -> QuadrantModel:
        r"""
        Return the model with `x` and `y` exchanged.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").mirror()
            Quadrant walks with steps N NE S SW
        """
        walks = self._walks.mirror()
        return QuadrantModel(dict(walks.steps), dict(walks.start))

    def plot(self) -> Any:
        r"""
        Return a picture of the steps.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").plot()
            Graphics object consisting of 5 graphics primitives
        """
        return step_diagram(self._walks)

    def step_polynomial(self) -> Any:
        r"""
        Return the sum of `w x^i y^j` over the steps.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").step_polynomial()
            (x^2*y^2 + x + y)/(x*y)
        """
        xy = gen(self._walks.ring, "x") * gen(self._walks.ring, "y")
        return fraction_to_sage(Rat(self._walks.xyP, xy), self._ring("x", "y"))

    def kernel(self) -> Any:
        r"""
        Return the kernel `xy (t P - 1)`, in ``QQ(t)[x, y]``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").kernel()
            t*x^2*y^2 - x*y + t*x + t*y
        """
        return to_sage(self._walks.kernel, ground_field(self._walks.ring)["x", "y"])

    def functional_equation(self) -> FunctionalEquation:
        r"""
        Return the equation that builds a walk step by step.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").functional_equation()
            (t*x^2*y^2 - x*y + t*x + t*y)*Q(x,y) = (t*x)*Q(x,0) + (t*y)*Q(0,y) - (x*y)
        """
        return FunctionalEquation(self._walks)

    def discriminant(self, variable: str = "y") -> Any:
        r"""
        Return `b^2 - 4ac` for the kernel as a quadratic in ``variable``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").discriminant("y")
            -4*t^2*x^3 + x^2 - 2*t*x + t^2
        """
        kernel, ring = self._walks.kernel, ground_field(self._walks.ring)[other(variable)]
        if degree(kernel, variable) < 2:
            raise QuadrantError(f"no step increases {variable}: the kernel is not quadratic in it")
        return to_sage(kernel.discriminant(variable), ring)

    def kernel_roots(self, variable: str = "y", prec: int = 5) -> list[Any]:
        r"""
        Return the two roots of the kernel in ``variable``, modulo ``t^prec``, the small one first.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").kernel_roots("y", 3)[0]
            t + 1/x*t^2 + O(t^3)
        """
        return roots.kernel_roots(self._walks, variable, natural_number(prec, "the precision"))

    def substitution(self, prec: int = 1) -> roots.Substitution:
        r"""
        Return the series `X(t, u)` of the paper's invariant lemma, with the roots of `K(X, y)`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: s = QuadrantModel("gessel").substitution()
            sage: s.X, s.beta, s.gamma
            (t + ((u^2 + 1)/u)*t^2, 2, -1)
        """
        return roots.substitution(self._walks, natural_number(prec, "the precision"))

    def group(self) -> WalkGroup:
        r"""
        Return the group of the model.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("weighted_4").group().order()
            10
        """
        return self._method.group

    def invariants(self) -> tuple[Any, Any] | None:
        r"""
        Return `(I(x), J(y))` of least degree that agree where the kernel vanishes, or ``None``.

        They exist exactly when the group is finite.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: I, J = QuadrantModel("N E S W").invariants(); J
            (y^2 + 1)/y
            sage: QuadrantModel("N E W SW").invariants() is None
            True
        """
        return _functions(self._method.invariants) if self._method.group.is_finite() else None

    def decoupling(self, H: Any = None) -> tuple[Any, Any] | None:
        r"""
        Return `(F(x), G(y))` with fewest poles and sum ``H`` on the curve, or ``None``.

        ``H`` is a rational function of `x` and `y`, by default `x^{a+1} y^{b+1}` for the
        start `(a, b)`. For an infinite group it must be a Laurent polynomial.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: F, G = QuadrantModel("kreweras").decoupling(); G
            -1/y
            sage: QuadrantModel("kreweras").decoupling("x^2*y") is None
            True
        """
        decision = self._method.decide(self._method.group._read(H))
        return _functions(decision) if isinstance(decision, tuple) else None

    def decoupling_obstruction(self, H: Any = None) -> str | None:
        r"""
        Return why ``H`` does not decouple, or ``None`` if it does.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N E S W").decoupling_obstruction()
            'its orbit sum is (x^2*y^2 - x^2 - y^2 + 1)/(x*y)'
            sage: QuadrantModel("NW N SE").decoupling_obstruction()
            'the alternating sum of H along an orbit keeps a pole of order ...'
        """
        decision = self._method.decide(self._method.group._read(H))
        return None if isinstance(decision, tuple) else str(decision)

    def decoupled_starts(self, bound: int) -> list[tuple[int, int]]:
        r"""
        Return the sorted list of the decoupled starts `(a, b)` with ``a, b <= bound``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("d_algebraic_5").decoupled_starts(3)
            [(0, 0), (0, 1), (1, 0), (1, 1), (1, 3), (2, 2), (3, 3)]
        """
        return self._method.decoupled_starts(natural_number(bound, "the bound"))

    def orbit(self, x: Any = None, y: Any = None, bound: int = 6) -> orbits.Orbit:
        r"""
        Return the `x`-orbit or the `y`-orbit of a value in ``QQ(t)``, up to ``bound`` moves.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N NW SW SE").orbit(x=-1, bound=0)
            Orbit(points=[(-1, -2*t)], complete=False)
        """
        if (x is None) == (y is None):
            raise QuadrantError("give a value for x or for y, and not both")
        ring, name = self._walks.ring, "y" if x is None else "x"
        value = parse(as_text(y if x is None else x), ring, {"t", *parameters_of(ring)})
        if (bound := natural_number(bound, "the bound")) > orbits.MAX_MOVES:
            raise QuadrantError(f"the bound is limited to {orbits.MAX_MOVES}")
        return orbits.orbit(self._walks, name, value, bound)

    def group_conditions(self) -> dict[int, list[Any]]:
        r"""
        Return for each order from 4 to 12 the polynomials in the weights that must all vanish.

        For weights that are not all in a half-plane, the group's order is the least one
        whose polynomials vanish.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: M = QuadrantModel({"E": 1, "W": 1, "NE": "a", "SW": "b"})
            sage: gcd(M.group_conditions()[8]).factor()
            b^3 * a^3 * (a*b - 1)
        """
        conditions = order_conditions(self._walks)
        return {n: [to_sage(p, self._ring()) for p in system] for n, system in conditions.items()}

    def decoupling_conditions(self) -> DecouplingConditions:
        r"""
        Return the conditions on the weights under which `xy` decouples, for an infinite group.

        For a finite group, the condition is that ``group().orbit_sum()`` vanishes.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("x + x*y + a*y + 1/x + 1/y").decoupling_conditions()
            DecouplingConditions(cases=[[]], complete=True)
        """
        if self._method.group.is_finite():
            raise QuadrantError(f"{self._walks} has a finite group: see group().orbit_sum()")
        return decoupling_conditions(self._walks)

    def classify(self) -> Classification:
        r"""
        Return the nature of `Q(x, y; t)`, with its status and evidence.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: result = QuadrantModel("N E W SW").classify()
            sage: result.nature, result.status
            ('D-algebraic', 'theorem')
        """
        return classify(self._method)

    def invariant_relation(self) -> InvariantRelation:
        r"""
        Return the relation between `J` and `L = S - G` that the invariant lemma gives.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").invariant_relation()
            J = C2*L^2 + C1*L + C0, where C2 = -t, C1 = 1, C0 = 2*t^2*A1, A1 = Q(0,0)
        """
        return InvariantRelation(self._method.relation)

    def catalytic_equation(self, variable: str = "y") -> CatalyticEquation:
        r"""
        Return the equation with one catalytic variable for `Q(0, y)`, or for `Q(x, 0)`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("reverse_kreweras").catalytic_equation().unknowns()
            {'A1': 'Q(0,0)', 'A2': 'Q_y(0,0)'}
        """
        return SectionEquation(self._method.relation, variable)

    @cached_property
    def _solution(self) -> Solution | ReducedSolution:
        if reduction(self._walks):
            return ReducedSolution(closed_form(self._walks))
        return Solution(self._method.tower)

    def solve(self) -> Solution | ReducedSolution:
        r"""
        Return the generating function `Q(x, y)` as an algebraic function, with its proof.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("E NE W SW").solve().specialize(x=0, y=0).degree()
            8

        ALGORITHM: Tutte's invariant method, as in Bernardi, Bousquet-Mélou and Raschel, or the
        kernel method for walks that reduce to a half-plane.
        """
        return self._solution


def _functions(pair: tuple[Rat, Rat]) -> tuple[Any, Any]:
    return function_of(pair[0], "x"), function_of(pair[1], "y")
