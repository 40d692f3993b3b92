"""Any Taylor coefficient of ``Q``, as a combination of those of ``R`` and ``S``."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from sage.all import PowerSeriesRing

from ..algebra.laurent import SageField, SageFraction, Scalar
from ..errors import QuadrantError
from ..walks.steps import Pair

MAX_ORDER = 64


@dataclass(frozen=True)
class Problem:
    """
    The coefficient of ``(x - x0)^i (y - y0)^j`` in ``Q``, for weights in ``field``.

    ``centre`` is ``(x0, y0)`` and ``index`` is ``(i, j)``. A non-zero centre has the index 0.
    """

    field: SageField
    weights: Mapping[Pair, Scalar]
    start: Mapping[Pair, Scalar]
    centre: tuple[Scalar, Scalar]
    index: Pair

    def over(self, field: SageField) -> Problem:
        """Return the same in another field, without the steps and starts that vanish there."""
        weights = {step: field(w) for step, w in self.weights.items() if field(w)}
        start = {point: field(w) for point, w in self.start.items() if field(w)}
        x0, y0 = self.centre
        return Problem(field, weights, start, (field(x0), field(y0)), self.index)

    def mirror(self) -> Problem:
        """Exchange ``x`` and ``y``."""
        weights = {(j, i): w for (i, j), w in self.weights.items()}
        start = {(b, a): w for (a, b), w in self.start.items()}
        return Problem(self.field, weights, start, self.centre[::-1], self.index[::-1])

    @property
    def order(self) -> int:
        """A measure of the length of the local expansions, which grows with the start and end."""
        return max(a + b + 2 for a, b in self.start) + sum(self.index)

    def require_near(self) -> None:
        """Refuse a start or an end whose local expansions would take hours."""
        if self.order > MAX_ORDER:
            raise QuadrantError(
                f"the Lambert series is expanded only if the coordinates of a start and of the end "
                f"add up to {MAX_ORDER - 2} at most. The dynamic program has no such limit."
            )

    @property
    def is_upright(self) -> bool:
        """Whether the end lies more along the x-axis, so that it is best to expand in ``y``."""
        (i, j), (x0, y0) = self.index, self.centre
        return (j, y0 != 0) <= (i, x0 != 0)


class Combination(NamedTuple):
    """
    Rational functions of ``t``, by which the answer is a sum of known and unknown series.

    ``taylor["x"][m]`` multiplies the coefficient of ``(x - x0)^m`` in ``R``, and likewise for ``y``
    and ``S``. But ``R(0) = S(0)`` has only the weight ``at_origin``.
    """

    taylor: dict[str, list[SageFraction]]
    at_origin: SageFraction
    constant: SageFraction


def combination(problem: Problem) -> Combination:
    """Extract the coefficient from ``Q = (R + S - R(0) - H)/K``."""
    problem.require_near()
    if not problem.is_upright:
        taylor, at_origin, constant = combination(problem.mirror())
        return Combination({"x": taylor["y"], "y": taylor["x"]}, at_origin, constant)
    i, j = problem.index
    inverse = _InverseKernel(problem)
    taylor = {
        "x": [inverse[i - m, j] for m in range(inverse.length)],
        "y": [inverse[i, j - m] for m in range(j + 1)],
    }
    at_origin = -inverse[i, j]
    for weights, centre in zip(taylor.values(), problem.centre, strict=True):
        if centre == 0:
            at_origin += weights[0]
            weights[0] = inverse.functions.zero()
        while weights and weights[-1] == 0:
            weights.pop()
    H = _centred(problem, problem.start)
    terms = [c * inverse[i - a, j - b] for (a, b), c in H.items() if b <= j]
    return Combination(taylor, at_origin, -inverse.functions(sum(terms)))


def _centred(problem: Problem, weights: Mapping[Pair, Scalar]) -> dict[Pair, Scalar]:
    """Return the sum of the ``w x^(i + 1) y^(j + 1)``, in powers of ``x - x0`` and ``y - y0``."""
    ring = problem.field["u", "v"]
    x, y = (local + centre for local, centre in zip(ring.gens(), problem.centre, strict=True))
    polynomial = ring.sum(w * x ** (i + 1) * y ** (j + 1) for (i, j), w in weights.items())
    return {(int(a), int(b)): c for (a, b), c in polynomial.dict().items()}


class _InverseKernel:
    """``1/K``, expanded in ``y - y0`` and then in ``x - x0``, as far as the problem needs."""

    def __init__(self, problem: Problem) -> None:
        i, j = problem.index
        self.functions = problem.field["t"].fraction_field()
        t = self.functions.gen()
        of_steps = _centred(problem, problem.weights)
        of_one = _centred(problem, {(0, 0): 1})
        ring = PowerSeriesRing(self.functions, "u")
        K0, K1, K2 = (
            ring([t * of_steps.get((a, b), 0) - of_one.get((a, b), 0) for a in range(3)])
            for b in range(3)
        )
        # Each power of y - y0 divides by K0 once more. Row b is without that pole.
        self._pole = int(K0.valuation())
        self.length = i + (j + 1) * self._pole + 1
        inverse = ~K0.shift(-self._pole).add_bigoh(self.length)
        self._rows = [inverse]
        previous = ring.zero()
        for _ in range(j):
            last = self._rows[-1]
            self._rows.append(-(K1 * last + K2.shift(self._pole) * previous) * inverse)
            previous = last

    def __getitem__(self, exponents: Pair) -> SageFraction:
        a, b = exponents
        k = a + (b + 1) * self._pole
        return self._rows[b][k] if k >= 0 else self.functions.zero()
