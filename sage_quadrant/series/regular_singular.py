"""
The power series solution of ``t dU/dt = f(t, U)``, where ``f`` may have a pole at ``t = 0``.

Each ``f`` is a polynomial in the unknowns over ``k(t)``, with a pole of order at most ``pole``.
Let ``J`` be its Jacobian along a solution ``U``. If ``d = O(t^n)``, then

    f(t, U + d) = f(t, U) + J d + O(t^(2n - pole)).                                   (*)

Suppose that ``J`` has no pole, and that ``n > pole``. If ``U + d`` is a solution too, the terms
in ``t^n`` give ``(n - J(0)) d_n = 0``. So past ``pole`` and the integer eigenvalues of ``J(0)``,
each term of a solution is fixed by those before it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from flint import fmpq_mat, nmod_mat
from sage.all import ZZ, matrix

from ..algebra.laurent import Coefficients, Component, Laurent, SageFraction
from ..errors import QuadrantError

Unknowns: TypeAlias = Mapping[str, Laurent]
FlintMatrix: TypeAlias = Any  # flint.fmpq_mat, or flint.nmod_mat modulo a prime

_BLOCK = 32  # terms found from one evaluation of the right-hand sides


class RegularSingularSystem:
    """
    Equations with the first terms of a solution, checked to be enough to determine it.

    ``first`` keeps just the ``known`` terms that are needed. ``t`` is the last variable of ``f``.
    """

    def __init__(
        self, base: Coefficients, right: Mapping[str, SageFraction], first: Unknowns
    ) -> None:
        self.right = right
        self._pole = max(_pole_order(f) for f in right.values())
        self._jacobian = [
            [f.derivative(f.parent()(name)) for name in right] for f in right.values()
        ]
        given = min(f.prec for f in first.values())
        self.known = self._pole + 1  # these terms also determine J(0)
        if self.known <= given:
            exponents = self._integer_exponents(base, first, given)
            self.known = max([self._pole, *exponents]) + 1
        if self.known > given:
            raise QuadrantError("the system needs more initial terms than were computed")
        self.first = {name: first[name].at_precision(self.known) for name in right}

    def _jacobian_at(self, base: Coefficients, point: Unknowns, prec: int) -> list[list[Laurent]]:
        return [[base.evaluate(f, point, prec) for f in row] for row in self._jacobian]

    def _integer_exponents(self, base: Coefficients, first: Unknowns, prec: int) -> list[int]:
        """Return the integer eigenvalues of ``J(0)``. Refuse if ``J`` may have a pole."""
        jacobian = self._jacobian_at(base, first, prec)
        if any(f.start < 0 for row in jacobian for f in row):
            raise QuadrantError("the system was not shown to be regular singular at t = 0")
        at_zero = matrix(base.field, [[f[0] for f in row] for row in jacobian])
        eigenvalues = at_zero.charpoly().roots(base.field, multiplicities=False)
        return [int(ZZ(r)) for r in eigenvalues if r in ZZ]

    def solve(self, base: Coefficients, prec: int) -> Unknowns:
        """
        Return the solution modulo ``t^prec`` at least, one block of terms after another.

        Raise ``ZeroDivisionError`` if some ``n - J(0)`` is singular modulo the prime of ``base``.
        """
        point = {name: f.over(base) for name, f in self.first.items()}
        known = self.known
        jacobian: list[FlintMatrix] = []
        while known < prec:
            # By (*), the next known - pole terms satisfy linear equations.
            size = min(_BLOCK, known - self._pole, prec - known)
            # To evaluate f loses as many terms as it has poles.
            padded = known + size + self._pole
            point = {name: f.at_precision(padded) for name, f in point.items()}
            # J is right modulo t^(known - pole), so terms of it that were found stay good.
            if len(jacobian) < size:
                jacobian = _terms_of_matrix(base, self._jacobian_at(base, point, padded), size)
            residuals = [
                base.evaluate(f, point, padded) - point[name].theta()
                for name, f in self.right.items()
            ]
            corrections = _solve_linear(base, jacobian, residuals, known, size)
            for name, correction in zip(self.right, corrections, strict=True):
                point[name] += correction
            known += size
        return point


def _pole_order(f: SageFraction) -> int:
    """Return the power of the last variable, ``t``, in the denominator."""
    return min(int(tuple(exponents)[-1]) for exponents in f.denominator().exponents())


def _flint_matrix(base: Coefficients, rows: list[list[Component]]) -> FlintMatrix:
    return nmod_mat(rows, base.prime) if base.prime else fmpq_mat(rows)


def _terms_of_matrix(
    base: Coefficients, entries: Sequence[Sequence[Laurent]], size: int
) -> list[FlintMatrix]:
    """
    Return the first ``size`` coefficients of a matrix of power series.

    FLINT has no matrices over number fields. So an entry becomes the block by which it multiplies
    the power basis, and a vector becomes the list of the components of its entries.
    """
    basis = [base.series([base.field.gen() ** i], size) for i in range(base.degree)]
    images = [[f * b for f in row for b in basis] for row in entries]
    terms = []
    for k in range(size):
        rows = [[f.components(k)[i] for f in row] for row in images for i in range(base.degree)]
        terms.append(_flint_matrix(base, rows))
    return terms


def _solve_linear(
    base: Coefficients,
    jacobian: Sequence[FlintMatrix],
    residuals: Sequence[Laurent],
    start: int,
    size: int,
) -> list[Laurent]:
    """Solve ``t d' - J d = residuals``, for ``size`` terms of ``d`` from ``t^start`` on."""
    indices = range(len(residuals) * base.degree)
    identity = _flint_matrix(base, [[int(i == j) for j in indices] for i in indices])
    terms: list[FlintMatrix] = []
    for k in range(size):
        # With n = start + k: (n - J_0) d_n = residual_n + J_1 d_(n-1) + ... + J_k d_start.
        n = start + k
        column = _flint_matrix(base, [[c] for f in residuals for c in f.components(n)])
        for i, earlier in enumerate(terms):
            column += jacobian[k - i] * earlier
        terms.append((identity * n - jacobian[0]).solve(column))
    parts = [base.part([term[i, 0] for term in terms]) for i in indices]
    return [
        Laurent(base, parts[i : i + base.degree], start, start + size)
        for i in indices[:: base.degree]
    ]
