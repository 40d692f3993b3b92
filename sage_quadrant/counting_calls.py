"""The calls of ``QuadrantModel`` for many coefficients, their equations and their growth."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from .algebra.bridge import series_to_sage
from .algebra.parsing import natural_number, rational
from .algebra.polynomials import parameters_of
from .asymptotics import estimate, excursions
from .enumeration.choice import Request, plain_memory
from .enumeration.dynamic import Walker
from .errors import QuadrantError
from .invariants.method import InvariantMethod
from .kernel_method.positive_part import PositivePart
from .series import annihilators, singularities
from .series.algebraic import AlgebraicSeries
from .series.asymptotics import Asymptotics
from .series.d_finite import LinearODE
from .support.memory import require_memory
from .support.processes import Progress
from .walks import counting
from .walks.steps import Walks


class CountingCalls:
    """The part of the front that works from the numbers of walks."""

    _walks: Walks
    _method: InvariantMethod
    solve: Callable[..., Any]
    elliptic_form: Callable[..., Any]

    def count(
        self,
        n: int,
        end: Any = (0, 0),
        modulus: int | None = None,
        algorithm: str | None = None,
        progress: bool | None = None,
        memory_limit: float | None = None,
    ) -> list[Any]:
        r"""
        Return the total weight of the walks of each length from 0 to ``n``.

        INPUT:

        - ``n`` -- the greatest length
        - ``end`` -- a point, ``"any"``, ``"x-axis"`` or ``"y-axis"``
        - ``modulus`` -- if given, the counts are reduced modulo this integer
        - ``algorithm`` -- one of the exact methods of docs/counting.md, by default the quickest
        - ``progress`` -- whether to show progress; by default, a long interactive run does
        - ``memory_limit`` -- in gigabytes, by default half the machine's memory

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").count(6, end="any")
            [1, 2, 7, 21, 78, 260, 988]
            sage: QuadrantModel("gessel").count(6, modulus=7, algorithm="newton")
            [1, 0, 2, 0, 4, 0, 1]
        """
        n = natural_number(n, "the length")
        if modulus is not None and (modulus := natural_number(modulus, "the modulus")) < 2:
            raise QuadrantError(f"the modulus must be at least 2, not {modulus}")
        with Progress(progress) as report:
            offers = self.solve, self.positive_part, self.elliptic_form
            ends = counting.read_end(end)
            return Request(self._walks, n, ends, modulus, memory_limit, report, *offers).run(
                algorithm
            )

    def series(self, prec: int = 10, memory_limit: float | None = None) -> Any:
        r"""
        Return `Q(x, y)` modulo ``t^prec``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").series(3)
            1 + x*y*t + (x^2*y^2 + x + y)*t^2 + O(t^3)
        """
        prec = natural_number(prec, "the precision")
        require_memory(plain_memory(self._walks, prec, prec), memory_limit, f"Q(x,y) to t^{prec}")
        return series_to_sage(counting.expansion(self._walks, {})(prec), prec, "xy")

    def positive_part(self) -> PositivePart:
        r"""
        Return `Q(x, y)` as the positive part of the orbit sum over `1 - tP`, for a finite group.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: M = QuadrantModel("N W SE")
            sage: M.positive_part().series(8) == M.series(8)
            True
        """
        return PositivePart(self._walks, self._method.group)

    def _algebraic(self, x: Any, y: Any) -> AlgebraicSeries | None:
        try:
            solution = self.solve()
        except QuadrantError:
            return None
        return solution.specialize(x, y)

    def linear_ode(self, x: Any = 0, y: Any = 0, max_terms: int = 700) -> LinearODE:
        r"""
        Return a linear differential equation in `t` for `Q(x, y)` at rational ``x`` and ``y``.

        It is proved if :meth:`solve` succeeds, and then ``None`` leaves a variable symbolic.
        Otherwise it is guessed from the walks of length below ``max_terms``.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: ode = QuadrantModel("gessel").linear_ode()
            sage: ode.order(), ode.status
            (3, 'proved')
        """
        walks, limit = self._walks, natural_number(max_terms, "max_terms")
        if (series := self._algebraic(x, y)) is not None:
            return annihilators.linear_ode(series)
        if x is None or y is None or parameters_of(walks.ring):
            raise QuadrantError("an equation is guessed only with numbers for x, y and the weights")
        x, y = rational(x), rational(y)
        walker = Walker.of(walks, (None if x else 0, None if y else 0), (x or 1, y or 1))
        require_memory(walker.memory(limit, True), None, f"max_terms={limit}")
        with Progress() as report:
            found = annihilators.guessed(
                lambda n: walker.exact(n - 1, report), walks.ring, max(limit, 1)
            )
        if found is None:
            raise QuadrantError(
                f"no linear differential equation fits {limit} terms of Q({x},{y}). That does "
                "not prove that there is none: see classify(), or raise max_terms."
            )
        return LinearODE(f"Q({x},{y})", found[0], unused=found[1])

    def asymptotics(self, end: Any = (0, 0), algorithm: str | None = None) -> Asymptotics:
        r"""
        Return the growth of the number of walks to ``end``.

        INPUT:

        - ``end`` -- as in :meth:`count`
        - ``algorithm`` -- ``"puiseux"``, ``"theorem"`` or ``"estimate"``; by default the first
          of these that applies

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N E W SW").asymptotics()
            a(n) ~ C * (3.7996047535960...)^n * n^(-pi/... - 1) (theorem):
            - C > 0
            - Denisov and Wachtel's theorem, at the critical point ...
            sage: QuadrantModel("kreweras").asymptotics("any").exponent
            -3/4
        """
        walks, (i, j) = self._walks, counting.read_end(end)
        if algorithm not in (None, "puiseux", "theorem", "estimate"):
            raise QuadrantError(
                f'the algorithm must be "puiseux", "theorem" or "estimate": {algorithm!r}'
            )
        if parameters_of(walks.ring):
            raise QuadrantError("asymptotics need numbers for the weights")
        if algorithm in (None, "puiseux"):
            if series := None if i or j else self._algebraic(int(i is None), int(j is None)):
                ode = annihilators.linear_ode(series)
                terms = partial(ode._unrolled, series._root.terms)
                return singularities.dominant(series._polynomial, ode.coefficients()[-1], terms)
            if algorithm:
                raise QuadrantError(
                    "Puiseux expansions need solve(), and an end other than a far point"
                )
        if algorithm == "theorem" or (algorithm is None and not excursions.obstruction(walks)):
            if i is not None and j is not None:
                return excursions.between_points(walks, (i, j))
            if algorithm:
                raise QuadrantError("the theorem is for walks that end at a point")
        return estimate.estimate(self.count(estimate.TERMS, end))
