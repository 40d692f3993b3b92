"""The flat data of an algebraic series, each part derived on first use."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..algebra.polynomials import Poly
from ..algebra.truncated import Expansion
from ..output.status import Status
from .annihilators import of_algebraic
from .d_finite import LinearODE, unroll
from .root_series import RootSeries


@dataclass(frozen=True, eq=False)
class AlgebraicRoot:
    """The series ``expansion``, whose minimal polynomial in ``T`` is what ``derive`` returns."""

    name: str
    symbols: tuple[str, ...]  # besides t and the parameters
    expansion: Expansion
    derive: Callable[[], Poly]
    status: Status

    @cached_property
    def polynomial(self) -> Poly:
        """The minimal polynomial."""
        return self.derive()

    @cached_property
    def newton(self) -> RootSeries:
        """The expansion by Newton's iteration, for a series with no symbol."""
        return RootSeries(self.polynomial, self.expansion)

    @cached_property
    def ode(self) -> LinearODE:
        """A linear differential equation, which holds if the polynomial does."""
        coeffs = of_algebraic(self.polynomial, lambda: self.newton)
        return LinearODE(self.name, coeffs, self.symbols, status=self.status)

    def unrolled(self, n: int) -> list[Any]:
        """Return the first ``n`` coefficients as FLINT rationals, by their recurrence."""
        return unroll(self.ode, self.newton.terms, n)
