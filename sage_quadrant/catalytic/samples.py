"""Numbers to put for the parameters of an equation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from random import Random

from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, integral, parameters_of, split, substitute
from .problem import Problem

_CANDIDATES = 100


def specializations(problem: Problem) -> Iterator[tuple[dict[str, Poly], Problem]]:
    """Yield values of the parameters that keep the equation's shape, and the equation there."""
    ring = problem.ring
    names = parameters_of(ring)
    numbers = [101 + 12 * i * (i + 1) for i in range(len(names))]
    random = Random(0)
    for attempt in range(1, _CANDIDATES):
        values = {name: ring.constant(n) for name, n in zip(names, numbers, strict=True)}
        special = _specialized(problem, values)
        if special is not None:
            yield values, special
        numbers = [random.randrange(100, 1000 * attempt) for _ in names]


def _specialized(problem: Problem, values: Mapping[str, Poly]) -> Problem | None:
    plain = problem.ring.drop_gens(tuple(values))

    def moved(p: Poly) -> Poly:
        return substitute(p, values).project_to_context(plain)

    # Where a term vanishes, so may a series, and the sample would not show that it is non-zero.
    letters = (problem.function, *problem.meanings, problem.variable, "t")
    for p in (problem.pol, *(term.num for term in problem.terms)):
        if len(moved(p)) < len(split(p, letters)):
            return None
    terms = [Rat(moved(term.num), moved(term.den)) for term in problem.terms]
    special = replace(problem, pol=moved(problem.pol), terms=terms, divisor=None)
    # With a new factor to remove, its system would not be the generic one at these values.
    return special if integral(special.E) == integral(moved(problem.E)) else None
