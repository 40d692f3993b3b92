"""The equation of a series that a reflection or a double cover writes with periods."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

from ..algebra.function_field import dense
from ..algebra.polynomials import Poly, coprime
from ..errors import QuadrantError
from ..output.checks import Check
from ..series import operators
from ..series.annihilators import of_lower_order
from ..series.d_finite import LinearODE, unroll
from ..walks.dihedral import DihedralGroup
from ..walks.geometry import is_elliptic
from ..walks.steps import Walks
from ..walks.targets import Target
from .dependence import cancels, first_dependence
from .double_cover import double_cover
from .moments import Moments
from .reflection import Reflection, reflected_start
from .sums import LETTERS

Formula: TypeAlias = Reflection | Moments

MAX_DISTANCE = 6  # the sum of the coordinates of a start and of the end
MAX_DISTANCE_BEYOND_ORDER_6 = 2  # as the algebraic part lies in a greater field
# The size of all the derivatives that take some seconds. An algebraic part has high degrees.
MAX_BITS = {Moments: 7_000_000, Reflection: 2_500_000}
MAX_LOWERED = 11  # the greatest order below which a search is quick


def require_scope(walks: Walks, target: Target) -> None:
    """Refuse a series that the proofs do not cover, or whose equation would take too long."""
    if target.symbols or walks.parameters:
        raise QuadrantError("without a positive part, an equation is derived only with numbers")
    if not is_elliptic(walks) or not DihedralGroup(walks).is_finite():
        raise QuadrantError(f"{walks} needs a finite group, and steps in no half-plane")
    reach = MAX_DISTANCE if DihedralGroup(walks).order() <= 6 else MAX_DISTANCE_BEYOND_ORDER_6
    if max(a + b for a, b in walks.start_weights) + sum(target.end) > reach:
        raise QuadrantError(
            "without a positive part, an equation is derived if the coordinates of a start and of "
            f"the end add up to {reach} at most"
        )


@dataclass(frozen=True)
class Annihilation:
    """``multiple`` cancels the series of ``formula``, and so does its right factor ``operator``."""

    formula: Formula
    multiple: list[Poly]
    operator: list[Poly]

    @cached_property
    def _counted(self) -> Any:
        return self.formula.target.expansion(self.formula.walks)

    def _first(self, size: int) -> list[Any]:
        counted = dense(self._counted(size))
        return [counted[n] for n in range(size)]

    def lowered(self, max_terms: int) -> Annihilation:
        """Fit an equation of a lower order to this many terms, and keep it if it is proved."""
        if not 1 < len(self.multiple) - 1 <= MAX_LOWERED:
            return self
        known = LinearODE("f", self.multiple)
        guess = of_lower_order(
            self.multiple, lambda n, prime: unroll(known, self._first, n, prime), max_terms
        )
        if guess is None:
            return self
        lower = replace(self, operator=coprime(guess))
        return lower if all(lower._division_checks()) else self

    def checks(self, prec: int) -> Iterator[Check]:
        """Yield each statement of the proof, and then compare with the counted walks."""
        yield from self.formula.checks()
        is_cancelled = cancels(self.multiple, self.formula.derivatives(), self.formula.time)
        yield self.formula.periods.check()
        yield Check("the operator cancels the sum, term by term", is_cancelled)
        yield from self._division_checks()
        # The comparison is no part of the proof. It guards against a slip in carrying it out.
        yield Check(f"the counted walks satisfy it modulo t^{prec}", self._holds(prec))

    def _division_checks(self) -> Iterator[Check]:
        """The left factor cancels the image of the series, so its first terms determine that."""
        left = operators.right_quotient(self.multiple, self.operator)
        yield Check("the equation divides that operator on the right", left is not None)
        if left is not None and len(left) > 1:
            free = LinearODE("f", left).free_terms()
            yield Check("it holds on the terms that the quotient leaves free", self._holds(free))

    def _holds(self, prec: int) -> bool:
        counted = self._counted(prec + len(self.operator))
        return not operators.applied(self.operator, counted, prec)


def annihilation(walks: Walks, target: Target) -> Annihilation:
    """Write the series with periods, and find the first dependence between its derivatives."""
    require_scope(walks, target)
    walks = walks.over(LETTERS)
    start = reflected_start(walks)
    formula: Formula
    if start is None:
        formula = Moments(double_cover(walks), target)
    else:
        formula = Reflection.derive(walks, target, start)
    # The derivatives lie in a space of finite dimension, so there is a dependence.
    multiple = first_dependence(formula.derivatives(), formula.time, MAX_BITS[type(formula)])
    return Annihilation(formula, multiple, multiple)
