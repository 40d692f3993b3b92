"""The solution of an algebraic model."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from sage.all import SageObject

from ..algebra.bridge import from_sage, ground_field, to_sage
from ..algebra.parsing import natural_number, rational
from ..algebra.polynomials import degree, gen, substitute
from ..errors import QuadrantError
from ..output.formulas import Typeset, collected
from ..output.proof import Proof, Step
from ..output.stored import Stored
from ..series.algebraic import AlgebraicSeries
from ..walks.counting import expansion
from .checks import is_valid
from .proof import proof_steps
from .starts import StartTower
from .tower import Tower


class WalkSolution(Stored, Typeset, SageObject):
    """What every solution offers. ``source`` has the walks and gives minimal polynomials."""

    status = "proved"

    def __init__(self, source: Any) -> None:
        self._source, self._walks = source, source.walks
        self._specializations: dict[str, AlgebraicSeries] = {}

    def _steps(self, latex: bool) -> Iterator[Step]:
        raise NotImplementedError

    def _is_valid(self, prec: int) -> bool:
        raise NotImplementedError

    def specialize(self, x: Any = None, y: Any = None) -> AlgebraicSeries:
        r"""
        Return `Q(x, y)` at rational values, as an algebraic series in `t`.

        A variable that is left out stays symbolic.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: solution = QuadrantModel("gessel").solve()
            sage: solution.specialize(x=0).degree(), solution.specialize(x=0, y=-1).degree()
            (24, 4)
        """
        given = {name: value for name, value in (("x", x), ("y", y)) if value is not None}
        at = {name: from_sage(rational(v), self._walks.ring) for name, v in given.items()}
        label = f"Q({at.get('x', 'x')},{at.get('y', 'y')})"
        if label not in self._specializations:
            self._specializations[label] = AlgebraicSeries(
                label,
                [name for name in "xy" if name not in at],
                expansion(self._walks, at),
                partial(self._source.minimal_polynomial, at),
                self,
                ("specialize", [str(at[name]) if name in at else None for name in "xy"], None),
            )
        return self._specializations[label]

    def proof(self) -> Proof:
        r"""
        Return the derivation. It prints as text, and ``latex()`` typesets it.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: print(QuadrantModel("kreweras").solve().proof())
            1. The functional equation. ...
            9. Conclusion. ...
        """
        return Proof(self._steps)

    def verify(self, prec: int = 24) -> bool:
        r"""
        Recheck each identity exactly, and compare with walks counted modulo ``t^prec``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").solve().verify()
            True
        """
        if not (prec := natural_number(prec, "the precision")):
            raise QuadrantError("the precision must be at least 1")
        return self._is_valid(prec)


class Solution(WalkSolution):
    r"""
    The generating function `Q(x, y)` of a model, as a tower of algebraic extensions.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: QuadrantModel("gessel").solve()
        Algebraic generating function (proved) for the steps NE E SW W:
        Q(x,0) and Q(0,y) are roots of equations of degree 3 over a field of degree 8
    """

    def __init__(self, tower: Tower | StartTower) -> None:
        super().__init__(tower)
        self._base = tower.base if isinstance(tower, StartTower) else tower

    def _steps(self, latex: bool) -> Iterator[Step]:
        return proof_steps(self._source, latex)

    def _is_valid(self, prec: int) -> bool:
        return is_valid(self._source, prec)

    def unknowns(self) -> dict[str, AlgebraicSeries]:
        r"""
        Return the series `A_i` of the catalytic equation.

        If the start was solved from another, they are those of that other start.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: unknowns = QuadrantModel("gessel").solve().unknowns()
            sage: {name: A.degree() for name, A in unknowns.items()}
            {'A1': 8, 'A2': 4, 'A3': 8}
        """
        tower = self._base
        return {
            name: AlgebraicSeries(
                str(a),
                (),
                tower.point[name],
                partial(tower.element_polynomial, name),
                self,
                ("unknowns", [], name),
            )
            for name, a in tower.relation.unknowns.items()
        }

    def root_valuations(self) -> list[Any]:
        r"""
        Return the valuation of each series `Y` of Bousquet-Mélou and Jehanne's method.

        ``Infinity`` stands for a series that is zero as far as it was expanded.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("weighted_4").solve().root_valuations()
            [1, 1/2, 1/2]
        """
        return [v for v, number in self._base.system.roots for _ in range(number)]

    def tower(self) -> dict[str, Any]:
        r"""
        Return the tower that holds `Q(x, y)`.

        OUTPUT: a dictionary with

        - ``"generator"`` -- an algebraic series `Z`
        - ``"Q(x,0)"``, ``"Q(0,y)"``, ``"Q(0,0)"`` -- polynomials in `T` and `Z` that vanish at
          these series. The functional equation gives `Q(x, y)` from them.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: tower = QuadrantModel("gessel").solve().tower()
            sage: tower["generator"].degree(), tower["Q(0,y)"].degree()
            (8, 3)
        """
        tower, ring = self._source, self._walks.ring
        name = tower.field.generator
        generator = AlgebraicSeries(
            "Z",
            (),
            self._base.point[name],
            partial(self._base.element_polynomial, name),
            self,
            ("tower", [], "generator"),
        )
        equations = {
            "Q(x,0)": (tower.section("x"), ["x"]),
            "Q(0,y)": (tower.section("y"), ["y"]),
            "Q(0,0)": (tower.origin_equation(), []),
        }
        return {"generator": generator} | {
            label: to_sage(
                substitute(p, {name: gen(ring, "Z")}), ground_field(ring, *symbols)["Z"]["T"]
            )
            for label, (p, symbols) in equations.items()
        }

    def _repr_(self) -> str:
        d = degree(self._base.relation.equation("y"), "Q")
        return (
            f"Algebraic generating function ({self.status}) for the steps {self._walks}:\n"
            f"Q(x,0) and Q(0,y) are roots of equations of degree {d} "
            f"over a field of degree {self._source.field.degree}"
        )

    def _latex_(self) -> str:
        equation = collected(self.specialize(0, 0)._polynomial, "T", True)
        return (
            rf"Q(x,y) \text{{ is algebraic, and }} T = Q(0,0) \text{{ satisfies }} {equation} = 0"
        )
