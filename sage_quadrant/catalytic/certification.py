"""Guess and prove: a guess that solves a system exactly, and starts right, is its one solution."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..algebra.polynomials import (
    Poly,
    degree,
    parameters_of,
)
from ..errors import QuadrantError
from ..output.checks import Check, run
from ..support.supervision import Report
from .checks import has_nodes, rational_part, solves_the_system
from .fitting import FittedField, fit, has_low_roots, still_fits
from .system import System

MAX_TERMS = 10_000
_FIRST_TERMS = 48
_FRESH_PRIMES = 2**61


@dataclass(frozen=True)
class Guess:
    """
    The ``field`` of the ``A``, with one of two proofs or none.

    ``whole`` holds all the unknowns of the system. ``nodes`` is a multiple of ``W`` over
    ``QQ(t)`` whose square divides the discriminant, which spares the field of ``g`` and ``W``.
    """

    field: FittedField
    whole: FittedField | None = None
    nodes: Poly = None

    @property
    def has_proof(self) -> bool:
        """Whether there is a proof to check."""
        return self.whole is not None or self.nodes is not None


def guess(system: System, proof: bool, report: Report) -> Guess:
    """Fit more and more terms, until the guess is proved or no proof is asked for."""
    names = list(system.problem.meanings)
    field = None
    has_tried_nodes = False
    prec = _FIRST_TERMS
    while prec <= MAX_TERMS:
        if field is None or not still_fits(system, field, prec):
            field = fit(system, names, prec, report)
            has_tried_nodes = False
        if field and not proof:
            # The further terms are taken modulo a prime that had no part in the fit.
            if still_fits(system, field, 2 * field.terms, _FRESH_PRIMES):
                return Guess(field)
            system.reductions.distrust_first()
        if field and proof:
            result = Guess(field, fit(system, system.names, prec, report))
            if not result.whole and not has_tried_nodes and has_low_roots(system, prec // 4):
                result = Guess(field, nodes=_nodes(system, field))
                has_tried_nodes = True
            if result.has_proof:
                report("checking the guess exactly")
                if is_proved(system, result):
                    return result
                system.reductions.distrust_first()
        prec = prec * 3 // 2
    raise QuadrantError(f"no algebraic equation was found and proved with {MAX_TERMS} terms")


def is_proved(system: System, found: Guess) -> bool:
    """Check the proof that comes with a guess."""
    return bool(run(guess_checks(system, found)))


def guess_checks(system: System, found: Guess) -> Iterator[Check]:
    """Yield the checks of whichever proof comes with a guess."""
    yield Check("the guess comes with a proof", found.has_proof)
    # The exact checks are over QQ(t).
    yield Check("the equation has no parameter", not parameters_of(system.ring))
    if found.whole is not None:
        yield from solves_the_system(system, found.whole, found.field)
    else:
        yield from has_nodes(system, found.field, found.nodes)


def _nodes(system: System, field: FittedField) -> Poly | None:
    """Return the greatest polynomial over ``QQ(t)`` whose square divides the discriminant."""
    if not system.is_square or degree(system.problem.E, "G") < 2:
        return None
    nodes = system.ring.constant(1)
    for f, k in rational_part(system, field).factor()[1]:
        if degree(f, system.problem.variable) > 0:
            nodes *= f ** (k // 2)
    return nodes
