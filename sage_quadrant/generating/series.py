"""A series in ``t`` that the closed form gives: ``Q`` at a point, or the walks to an end."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ..asymptotics.choice import asymptotics
from ..enumeration.choice import Request
from ..enumeration.equations import guessed_ode
from ..errors import QuadrantError
from ..output.checks import Checks, comparison_order, run
from ..output.formulas import Notation
from ..output.proof import Proof, Step
from ..output.stored import Record
from ..series.asymptotics import Asymptotics
from ..series.d_finite import LinearODE
from ..series.defined import DefinedSeries
from ..support.processes import Progress
from ..walks.counting import write_end
from ..walks.notation import read_walks
from ..walks.records import read_record
from ..walks.steps import Walks
from .checks import checks
from .formula import GammaForm, Target
from .proof import proof_steps


class LambertSeries(DefinedSeries):
    r"""
    A series of walks, with its closed form in the elliptic gamma function.

    Its terms are found as ``count`` finds them: by the Lambert series when that is quickest.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: f = QuadrantModel("N NE E S NW").generating_function().specialize(0, 0); f
        Q(0,0) = 1 + t^2 + ... + O(t^6), a Lambert series (proved)
        sage: f[10], f.coefficients(10, modulus=7)[10], f.verify()
        (..., True)
        sage: TestSuite(f).run()
    """

    _kind = "a Lambert series"

    def __init__(self, walks: Walks, target: Target) -> None:
        self._form = GammaForm(walks, target)
        super().__init__(target.name, self._form.status)
        self._walks = walks
        self._target = target
        self._walker = target.walker(walks)

    def record(self) -> Record:
        return self._form.record()

    @classmethod
    def from_record(cls, record: Record) -> LambertSeries:
        return cls(read_record(record), Target.from_record(record))

    @cached_property
    def _tilted(self) -> Walks:
        """The walks whose weights hold the values of ``x`` and ``y``."""
        return read_walks(self._walker.weights, self._walker.start)

    def _terms(self, n: int, modulus: int | None) -> list[Any]:
        with Progress() as report:
            return Request(self._tilted, n, self._walker.end, modulus, None, report).run(None)

    def closed_form(self) -> GammaForm:
        r"""
        Return the formula, with the definition of each symbol.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N NE E S NW").generating_function().specialize(0, 0).closed_form()
            Q(0,0) = (1/t)*R'(0) (proved), where
            - R(x) = R(0) + F(z) - F(r), at the point z of K = 0, for |x| <= 1
            ...
        """
        return self._form

    def linear_ode(self, max_terms: int = 700) -> LinearODE:
        r"""
        Return a linear differential equation that fits the terms below ``max_terms``, if one does.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: Q = QuadrantModel("NW N SE").generating_function()
            sage: Q.coefficient(0, 1).linear_ode().status
            'guessed'
        """
        return guessed_ode(self._tilted, self._walker.end, self._target.name, max_terms)

    def asymptotics(self) -> Asymptotics:
        r"""
        Return the growth of the coefficients, as ``asymptotics`` on a model does.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: Q = QuadrantModel("N E W SW").generating_function()
            sage: Q.specialize(0, 0).asymptotics().status
            'theorem'
        """
        end = write_end(self._walker.end)
        return asymptotics(self._tilted, end, None, _unsolved, lambda n, _: self.coefficients(n))

    def checks(self, prec: int = 24) -> Checks:
        """Return the checks of :meth:`verify`, each with its name."""
        return run(checks(self._walks, [self._target], comparison_order(prec)))

    def proof(self) -> Proof:
        """Return the derivation of the closed form."""
        return Proof(self._steps)

    def _steps(self, notation: Notation) -> Iterator[Step]:
        return proof_steps(self._walks, self._form, notation)


def _unsolved() -> Any:
    raise QuadrantError("the series is not known to be algebraic")
