"""The flat data of an algebraic series, each part derived on first use."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb, perm
from typing import Any

from sage.all import SR

from ..algebra.polynomials import Poly, gen, parameters_of, variables
from ..algebra.truncated import Expansion, evaluate
from ..errors import QuadrantError
from ..output.status import Status
from ..support.memory import require_memory, series_bytes
from .annihilators import of_algebraic
from .asymptotics import Asymptotics
from .d_finite import LinearODE, unroll
from .root_series import RootSeries
from .singularities import dominant


@dataclass(frozen=True, eq=False)
class AlgebraicRoot:
    """
    The power series ``expansion``, whose minimal polynomial in ``T`` is what ``derive`` returns.

    It is ``t^pole`` times the series called ``name``.
    """

    name: str
    symbols: tuple[str, ...]  # besides t and the parameters
    expansion: Expansion
    derive: Callable[[], Poly]
    status: Status
    pole: int = 0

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
        coeffs = _divided_by_power(coeffs, self.pole)
        return LinearODE(self.name, coeffs, self.symbols, status=self.status)

    def cancels(self, prec: int) -> bool:
        """Return whether the polynomial vanishes on the first ``prec`` terms."""
        parameters = len(parameters_of(self.polynomial.context()))
        size = 12 * series_bytes(prec, min(len(self.symbols), 1), parameters)
        require_memory(size, None, f"checking modulo t^{prec}")
        return not evaluate(self.polynomial, {"T": self.expansion}, prec)

    def asymptotics(self) -> Asymptotics:
        """Return the growth of the coefficients."""
        if set(variables(self.polynomial)) - {"t", "T"}:
            raise QuadrantError("asymptotics need a series with numbers for its coefficients")
        regular = replace(self, derive=lambda: self.polynomial, pole=0) if self.pole else self
        leading = regular.ode.coefficients()[-1]
        found = dominant(self.polynomial, leading, regular.unrolled, regular.ode.status)
        if not self.pole:
            return found
        # The n-th term is the one of index n + pole in the power series.
        classes = [(r + self.pole) % found.period for r in range(found.period)]
        scale = SR(found.growth**self.pole)
        return replace(found, constants=tuple(found.constants[r] * scale for r in classes))

    def unrolled(self, n: int) -> list[Any]:
        """Return the first ``n`` coefficients as FLINT rationals, by their recurrence."""
        return unroll(self.ode, self.newton.terms, n)


def _divided_by_power(coeffs: list[Poly], pole: int) -> list[Poly]:
    """From the equation of ``t^pole f``, return that of ``f``, by Leibniz's rule."""
    ring = coeffs[0].context()
    result = [ring.constant(0)] * len(coeffs)
    for k, c in enumerate(coeffs):
        for j in range(min(k, pole) + 1):
            result[k - j] += c * comb(k, j) * perm(pole, j) * gen(ring, "t") ** (pole - j)
    return result
