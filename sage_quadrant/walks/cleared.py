"""
Weights that are rational functions of the parameters, through the walks without denominators.

If ``d`` clears the steps and ``e`` the starts, a walk of length ``n`` has its weight multiplied by
``e d^n``. So ``Q(t) = Q'(t/d) / e``, and what is true of the cleared walks holds with ``t/d``.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..algebra.bridge import fraction_to_sage, from_sage, polynomial_ring, to_sage
from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, common_multiple, gen, integral, parameters_of
from ..errors import QuadrantError
from .steps import Pair, Walks


class Cleared:
    """The ``walks`` with polynomial weights that stand for the ``given`` ones."""

    def __init__(self, given: Walks) -> None:
        self.given = given
        self.step_factor, steps = _cleared(given.given_weights)
        self.start_factor, start = _cleared(given.given_start)
        self.walks = replace(given, steps=steps, start=start) if given.has_denominators else given

    def function(self, f: Rat) -> Rat:
        """Put ``t/d`` for ``t``, in any ring of these parameters."""
        if self.step_factor == 1:
            return f
        return f.subs({"t": Rat(gen(f.ring, "t"), self.step_factor.project_to_context(f.ring))})

    def series(self, f: Rat) -> Rat:
        """Do that to what is linear in the start, and divide by ``e``."""
        return self.function(f) / self.start_factor.project_to_context(f.ring)

    def in_sage(self, weights: Mapping[Pair, Rat]) -> dict[Pair, Any]:
        """Return given weights as Sage polynomials, or as fractions if any weight is one."""
        ring = polynomial_ring(parameters_of(self.given.ring))
        if self.given.has_denominators:
            return {pair: fraction_to_sage(w, ring) for pair, w in weights.items()}
        return {pair: to_sage(w.num, ring) for pair, w in weights.items()}

    def require_reducible(self, modulus: int | None) -> None:
        """Refuse a modulus for counts that are fractions."""
        if modulus is not None and self.given.has_denominators:
            raise QuadrantError("counts with a parameter in their denominator cannot be reduced")

    def counts(self, counts: list[Any]) -> list[Any]:
        """Return the given walks' weights by length, from the cleared ones' as Sage polynomials."""
        if not self.given.has_denominators:
            return counts
        result = []
        for n, count in enumerate(counts):
            weight = from_sage(count, self.given.ring)
            below = self.start_factor * self.step_factor**n
            result.append(fraction_to_sage(Rat(weight, below), count.parent()))
        return result

    def remark(self) -> str:
        """Say how the cleared walks are tied to the given ones."""
        factors = {"steps": self.step_factor, "starts": self.start_factor}
        parts = [f"the {name} by {p}" for name, p in factors.items() if p != 1]
        return f"multiplying the weights of {' and of '.join(parts)} only rescales t and Q"


def _cleared(weights: Mapping[Pair, Rat]) -> tuple[Poly, tuple[tuple[Pair, str], ...]]:
    factor = integral(common_multiple([weight.den for weight in weights.values()]))
    return factor, tuple((pair, str((weight * factor).num)) for pair, weight in weights.items())
