"""Guess and prove: a guess that solves a system exactly, and starts right, is its one solution."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq_poly

from ..algebra.function_field import AlgebraicFunction, DenseFunctionField
from ..algebra.hensel import NoSolution, RankTooLow, Truncation, newton_step
from ..algebra.polynomials import (
    Poly,
    coefficients,
    common_multiple,
    degree,
    gen,
    pseudo_remainder,
    total,
    valuation,
    variables,
)
from ..algebra.truncated import evaluate
from ..errors import QuadrantError
from ..support.supervision import Report
from .fitting import FittedField, fit, has_low_roots, still_fits
from .system import System

MAX_TERMS = 10_000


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
    names, prec, field = list(system.problem.meanings), 48, None
    while prec <= MAX_TERMS:
        if field is None or not still_fits(system, field, prec):
            field, tried = fit(system, names, prec, report), False
        if field and not proof and still_fits(system, field, 2 * field.terms):
            return Guess(field)
        if field and proof:
            whole = fit(system, system.names, prec, report)
            worth_trying = not whole and not tried and has_low_roots(system, prec // 4)
            nodes, tried = (_nodes(system, field), True) if worth_trying else (None, tried)
            if (result := Guess(field, whole, nodes)).has_proof:
                report("checking the guess exactly")
                if is_proved(system, result):
                    return result
        prec = prec * 3 // 2
    raise QuadrantError(f"no algebraic equation was found and proved with {MAX_TERMS} terms")


def is_proved(system: System, found: Guess) -> bool:
    """Check the proof that comes with a guess."""
    try:
        if found.whole is not None:
            return _solves_system(system, found.whole, found.field)
        return found.nodes is not None and _has_nodes(system, found.field, found.nodes)
    except (ZeroDivisionError, NoSolution):
        return False


def _elements(field: FittedField) -> tuple[DenseFunctionField, dict[str, AlgebraicFunction]]:
    algebra = DenseFunctionField(field.modulus, "Z")
    scale = algebra.inverse(field.modulus.derivative("Z")) * algebra.inverse(field.denominator)
    return algebra, {name: algebra(p) * scale for name, p in field.numerators.items()}


def _solves_system(system: System, whole: FittedField, part: FittedField) -> bool:
    if not all(_is_on_branch(system, field, system.loss) for field in (whole, part)):
        return False
    algebra, point = _elements(whole)
    if any(system.equations([point[name] for name in system.names], algebra)):
        return False
    point["Z"] = algebra(part.generator, point)
    return not any(algebra(p, point) for p in part.relations())


def _is_on_branch(system: System, field: FittedField, loss: int) -> bool:
    """Show by Hensel's lemma that a root ``Z`` gives series right modulo ``t^(loss+1)``."""
    if not field.denominator or degree(field.modulus, "Z") < 1:
        return False
    point = system.sample | {"Z": lambda prec: evaluate(field.generator, system.sample, prec)}
    slope, prec = field.modulus.derivative("Z"), 2
    while not (value := evaluate(slope, point, prec)):
        if (prec := 2 * prec) > 2 * MAX_TERMS:
            return False
    prec = 2 * valuation(value, "t") + valuation(field.denominator, "t") + loss + 1
    return not any(evaluate(p, point, prec) for p in field.relations())


def _rational_part(system: System, field: FittedField) -> Poly:
    """Return the greatest factor over ``QQ(t)`` of the discriminant, at the guess."""
    (algebra, point), u = _elements(field), system.problem.variable
    t, result = gen(system.ring, "t"), system.ring.constant(0)
    values = [algebra(c, point) for c in coefficients(system.problem.discriminant, u)]
    common = common_multiple([fmpq_poly(1), *(value.den for value in values)])
    for j in range(degree(field.modulus, "Z")):
        parts = [(value.parts[j] * (common // value.den)).coeffs() for value in values]
        terms = [
            gen(system.ring, u) ** i * t**k * c
            for i, p in enumerate(parts)
            for k, c in enumerate(p)
        ]
        result = result.gcd(total(terms, system.ring))
    return result


def _nodes(system: System, field: FittedField) -> Poly | None:
    if not system.is_square or degree(system.problem.E, "G") < 2:
        return None
    nodes, u = field.modulus**0, system.problem.variable
    for f, k in _rational_part(system, field).factor()[1]:
        nodes *= f ** (k // 2 if degree(f, u) > 0 else 0)
    return nodes


def _has_nodes(system: System, field: FittedField, nodes: Poly) -> bool:
    """The system is square, so it has a solution, for which ``W^2`` divides the discriminant."""
    u, r = system.problem.variable, system.r
    if not system.is_square or degree(nodes, u) < r or set(variables(nodes)) - {u, "t"}:
        return False
    if pseudo_remainder(_rational_part(system, field), nodes**2, u):
        return False
    discriminant = system.problem.discriminant
    of_discriminant, of_nodes = (system.residuals(system.field, p) for p in (discriminant, nodes))

    def square_divides(point: Sequence[Truncation], prec: int) -> list[Truncation]:
        return of_discriminant([*point[:r], *point], prec)[: 2 * r]  # g is not read

    def divides(w: Sequence[Truncation], prec: int) -> list[Truncation]:
        return of_nodes([*w, *w, *w], prec)[:r]  # only the last third is read

    for m in (16, 32, 64, 128):
        series = system.series(m)
        try:
            loss = max(newton_step(square_divides, series[:r] + series[2 * r :], m)[1].values())
            newton_step(divides, series[2 * r :], m)  # an exact factor starts like W
        except RankTooLow:
            continue
        return _is_on_branch(system, field, loss)
    return False
