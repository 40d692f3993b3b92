"""Linear differential equations in ``t``, and the recurrences of their coefficients."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from importlib import import_module
from typing import Any

from flint import fmpq, fmpq_poly
from sage.all import QQ, ZZ, SageObject

from ..algebra.bridge import polynomial_ring, to_sage
from ..algebra.polynomials import Poly, degree, gen, parameters_of, primitive
from ..algebra.polynomials import coefficients as parts
from ..errors import QuadrantError
from ..output.formulas import Typeset, polynomial


class LinearODE(Typeset, SageObject):
    r"""
    An equation `\sum_k p_k(t) f^{(k)}(t) = 0`, for a specialization `f` of `Q(x, y; t)`.

    ``status`` is ``"proved"``, or ``"guessed"`` and then checked on ``unused_terms`` more terms.
    The order is the least that was found, which is not proved to be the least there is.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: QuadrantModel("N W SE").linear_ode(1, 1).status
        'guessed'
        sage: QuadrantModel("N S").linear_ode(1, 0)
        (4*t^3 - t)*f'' + (16*t^2 - 3)*f' + (8*t)*f = 0, where f = Q(1,0) (proved)
    """

    def __init__(
        self,
        name: str,
        coeffs: Sequence[Poly],
        symbols: Sequence[str] = (),
        unused: int | None = None,
    ) -> None:
        T = gen(coeffs[0].context(), "T")
        self._coeffs = parts(primitive(sum(c * T**k for k, c in enumerate(coeffs)), "T"), "T")
        self._name, self._symbols = name, (*symbols, *parameters_of(T.context()))
        self.status, self.unused_terms = "proved" if unused is None else "guessed", unused

    def coefficients(self) -> list[Any]:
        r"""
        Return the coprime polynomials `p_k`, from `k = 0`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N E").linear_ode(1, 1).coefficients()
            [2, 2*t - 1]
        """
        return [to_sage(c, polynomial_ring(self._symbols)["t"]) for c in self._coeffs]

    def order(self) -> Any:
        r"""
        Return the order.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N E S W").linear_ode().order()
            3
        """
        return ZZ(len(self._coeffs) - 1)

    def degree(self) -> Any:
        r"""
        Return the greatest degree in `t` of a coefficient.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N E S W").linear_ode().degree()
            4
        """
        return ZZ(max(degree(c, "t") for c in self._coeffs))

    def recurrence(self) -> list[Any]:
        r"""
        Return the polynomials `c_j(n)` with `\sum_j c_j(n) a_{n+j} = 0`, where `f = \sum a_n t^n`.

        This holds for every integer `n`, with `a_n = 0` for `n < 0`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: [c.factor() for c in QuadrantModel("N S").linear_ode(1, 0).recurrence() if c]
            [(4) * (n + 1) * (n + 2), (-1) * (n + 2) * (n + 4)]
        """
        return list(self._recurrence)

    @cached_property
    def _recurrence(self) -> list[Any]:
        ring = polynomial_ring(self._symbols)["n_" if "n" in self._symbols else "n"]
        terms = [
            (k - i, k, c) for k, p in enumerate(self.coefficients()) for i, c in p.dict().items()
        ]
        low = min(shift for shift, _, _ in terms)
        result = [ring(0)] * (max(shift for shift, _, _ in terms) - low + 1)
        for shift, k, c in terms:
            result[shift - low] += ring.prod(ring.gen() + shift - low - m for m in range(k)) * c
        return result

    def _unrolled(self, first: Callable[[int], list[Any]], n: int) -> list[Any]:
        """Return ``n`` terms as FLINT rationals, given a way to have the few that are needed."""
        *lower, lead = (fmpq_poly([int(c) for c in p]) for p in self._recurrence)
        roots = [int(r) for r in self._recurrence[-1].roots(QQ, False) if r in ZZ]
        terms = first(min(n, max([0, *roots]) + len(lower) + 1))
        for m in range(len(terms) - len(lower), n - len(lower)):
            known = sum((c(m) * terms[m + j] for j, c in enumerate(lower) if c), fmpq(0))
            terms.append(known / -lead(m))
        return terms

    def operator(self) -> Any:
        r"""
        Return the operator in the package ``ore_algebra``, if that is installed.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N E").linear_ode(1, 1).operator()  # optional - ore_algebra
            (2*t - 1)*Dt + 2
        """
        try:
            ore_algebra = import_module("ore_algebra")
        except ImportError:
            raise QuadrantError("ore_algebra is not installed: use coefficients()") from None
        coeffs = self.coefficients()
        return ore_algebra.OreAlgebra(coeffs[0].parent(), "Dt")(coeffs)

    def _written(self, latex: bool) -> str:
        terms = []
        for k, c in reversed(list(enumerate(self._coeffs))):
            f = "f" + "'" * k if k < 4 else f"f^{{({k})}}" if latex else f"f^({k})"
            if c:
                terms.append(f"({polynomial(c, latex)}){' ' if latex else '*'}{f}")
        return " + ".join(terms) + " = 0"

    def _basis(self) -> str:
        return self.status + f", and checked on {self.unused_terms} more terms" * bool(
            self.unused_terms
        )

    def _repr_(self) -> str:
        return f"{self._written(False)}, where f = {self._name} ({self._basis()})"

    def _latex_(self) -> str:
        return rf"{self._written(True)},\quad f = {self._name} \text{{ ({self._basis()})}}"
