"""The solution of a model whose weights have denominators, from that of the cleared model."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeAlias

from .algebra.fractions import Rat
from .errors import QuadrantError
from .invariants.forward_solution import ForwardSolution
from .invariants.solution import Solution
from .kernel_method.solution import ReducedSolution
from .output.checks import Check, Checks, run
from .output.formulas import LATEX, TEXT, Notation
from .output.proof import Step, steps_of
from .output.stored import Record
from .series.algebraic import AlgebraicSeries, rescaled
from .walks.cleared import Cleared
from .walks.records import read_record, write_walks
from .walks.solution import AlgebraicSolution

ClearedSolution: TypeAlias = Solution | ForwardSolution | ReducedSolution
_KINDS: dict[str, type[ClearedSolution]] = {
    "invariants": Solution,
    "change of start": Solution,
    "large steps": ForwardSolution,
    "kernel method": ReducedSolution,
}


class RescaledSolution(AlgebraicSolution):
    r"""
    The generating function `Q(x, y)`, for weights that are rational in the parameters.

    ``cleared`` is the solution with the weights multiplied by their common denominators.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: solution = QuadrantModel("NE(1/a) W S").solve()
        sage: solution.specialize(0, 0).series(4), solution.verify()
        (1 + 2/a*t^3 + O(t^4), True)
    """

    def __init__(self, scale: Cleared, cleared: ClearedSolution) -> None:
        super().__init__(scale.given, cleared.status)
        self._scale = scale
        self.cleared = cleared

    def record(self) -> Record:
        fields = {"kind": "rescaled", "cleared": self.cleared.record()}
        return write_walks(self._scale.given) | fields

    @classmethod
    def from_record(cls, record: Record) -> RescaledSolution:
        inner = record["cleared"]
        if inner["kind"] not in _KINDS:
            raise QuadrantError(f"{inner['kind']!r} is no kind of solution of a model")
        kind = _KINDS[inner["kind"]]
        return cls(Cleared(read_record(record)), kind.from_record(inner))

    def specialize(self, x: Any = None, y: Any = None) -> AlgebraicSeries:
        """Return `Q(x, y)` at rational values. A variable that is left out stays symbolic."""
        return self._rescaled(self.cleared.specialize(x, y))

    def coefficient(self, i: int, j: int) -> AlgebraicSeries:
        r"""
        Return the series of the walks that end at `(i, j)`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("NE(1/a) W S").solve().coefficient(1, 1).series(5)
            1/a*t + 6/a^2*t^4 + O(t^5)
        """
        return self._rescaled(self.cleared.coefficient(i, j))

    def _nature(self) -> str:
        return self.cleared.nature

    def _rescaled(self, series: AlgebraicSeries) -> AlgebraicSeries:
        return rescaled(series, self._scale.step_factor, self._scale.start_factor)

    def checks(self, prec: int = 24) -> Checks:
        """Return the checks of :meth:`verify`, each with its name."""
        solved = self.cleared.record()
        is_same = all(solved[name] == part for name, part in write_walks(self._scale.walks).items())
        first = Check("the solved walks are these, without denominators", is_same)
        return run([first, *self.cleared.checks(prec)])

    def _formula(self, notation: Notation) -> str:
        t = Rat.variable(self._scale.given.ring, "t")
        series = f"Q'(x,y;{notation.fraction(self._scale.function(t))})"
        factor = Rat(t.ring.constant(1), self._scale.start_factor)
        factors = [series] if factor == 1 else [notation.bracket(notation.fraction(factor)), series]
        return f"Q(x,y;t) = {notation.product(factors)}"

    def _steps(self, notation: Notation) -> Iterator[Step]:
        yield Step(
            "Denominators",
            "Multiplying the weights by their common denominators gives walks with a series $Q'$, "
            "tied to $Q$ as below. From here, $Q$ stands for $Q'$.",
            [self._formula(notation)],
        )
        yield from steps_of(self.cleared.proof(), notation)

    def _repr_(self) -> str:
        return (
            f"{self._formula(TEXT)} for the steps {self._scale.given}, where Q' is:\n{self.cleared}"
        )

    def _latex_(self) -> str:
        inner = LATEX.element(self.cleared).replace("Q(", "Q'(")
        return rf"{self._formula(LATEX)},\quad {inner}"
