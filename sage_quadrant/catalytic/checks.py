"""
Recheck the solution of a catalytic equation, without solving again.

Each proof has two halves. What is claimed solves exactly a system that the true series solve too.
It also starts as they do, so by Hensel's lemma it is them. docs/catalytic.md has the details.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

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
from ..algebra.triangular import Chain
from ..algebra.truncated import evaluate, isolating
from ..algebra.zero_test import KnownRoot, SimpleRoot
from ..output.checks import Check
from ..support.supervision import silent
from .fitting import FittedField
from .resultants import eliminate, multiple_point
from .system import System

_MAX_SLOPE = 20_000  # the valuation up to which a derivative is sought to be non-zero


def chain_holds(system: System, chain: Chain) -> Iterator[Check]:
    """Show that the series cancel a triangular set, however it was found."""
    names = [name for name, _ in chain]
    is_whole = sorted(names) == sorted(system.names)
    # A square system has a solution, so equations for the A alone are enough.
    is_enough = is_whole or (system.is_square and sorted(names) == sorted(system.problem.meanings))
    yield Check("there is one equation for each unknown", is_enough)
    yield Check(
        "each equation holds only its unknown and the later ones",
        all(set(variables(p)) & {*system.names} <= {*names[k:]} for k, (_, p) in enumerate(chain)),
    )

    if is_whole:
        found: tuple[list[Poly], int] | None = system.polynomials(), system.loss
    else:
        found = isolating(multiple_point(system), names, system.sample)
    if found is None:
        # W has a multiple root, and these equations are singular there. Compare with a triangular
        # set that is derived afresh, and so is known to hold.
        known = KnownRoot(eliminate(system, silent), system.sample)
        yield Check("the series cancel each equation", all(known.cancels(p) for _, p in chain))
        return

    equations, loss = found
    root = SimpleRoot(chain, system.sample)
    yield Check("the equations have a root that starts as the series do", root.agrees(loss + 1))
    yield Check("that root cancels each of them", all(root.cancels(p) for _, p in chain))
    yield Check("that root solves the system exactly", all(map(root.cancels, equations)))


def _elements(field: FittedField) -> tuple[DenseFunctionField, dict[str, AlgebraicFunction]]:
    """Return the algebra of the modulus, and each series in it."""
    algebra = DenseFunctionField(field.modulus, "Z")
    scale = algebra.inverse(field.modulus.derivative("Z")) * algebra.inverse(field.denominator)
    return algebra, {name: algebra(p) * scale for name, p in field.numerators.items()}


def solves_the_system(system: System, whole: FittedField, part: FittedField) -> Iterator[Check]:
    """The proof of a guess ``whole`` for all the unknowns, and of ``part`` for the ``A``."""
    yield Check(
        "the whole guess starts as the series do", _is_on_branch(system, whole, system.loss)
    )
    yield Check(
        "the guess of the unknowns starts as they do", _is_on_branch(system, part, system.loss)
    )
    algebra, point = _elements(whole)
    residuals = system.equations([point[name] for name in system.names], algebra)
    yield Check("the whole guess solves the system exactly", not any(residuals))
    point["Z"] = algebra(part.generator, point)
    yield Check(
        "the guess of the unknowns follows from it",
        not any(algebra(p, point) for p in part.relations()),
    )


def _is_on_branch(system: System, field: FittedField, loss: int) -> bool:
    """Show by Hensel's lemma that a root ``Z`` gives series right modulo ``t^(loss+1)``."""
    if not field.denominator or degree(field.modulus, "Z") < 1:
        return False
    point = system.sample | {"Z": partial(evaluate, field.generator, system.sample)}
    derivative = field.modulus.derivative("Z")
    prec = 2
    while not evaluate(derivative, point, prec):
        prec *= 2
        if prec > _MAX_SLOPE:
            return False
    slope = valuation(evaluate(derivative, point, prec), "t")
    # A root lies within t^(n - slope) of the generator. Each series is a quotient by the
    # derivative and the denominator, which costs their valuations.
    n = 2 * slope + valuation(field.denominator, "t") + loss + 1
    return not any(evaluate(p, point, n) for p in field.relations())


def rational_part(system: System, field: FittedField) -> Poly:
    """Return the greatest factor over ``QQ(t)`` of the discriminant, at the guess."""
    algebra, point = _elements(field)
    ring = system.ring
    u = gen(ring, system.problem.variable)
    t = gen(ring, "t")
    in_u = coefficients(system.problem.discriminant, system.problem.variable)
    values = [algebra(c, point) for c in in_u]
    common = common_multiple([fmpq_poly(1), *(value.den for value in values)])
    # Such a factor divides the coefficient of each power of Z.
    result = ring.constant(0)
    for j in range(degree(field.modulus, "Z")):
        parts = [(value.parts[j] * (common // value.den)).coeffs() for value in values]
        terms = [u**i * t**k * c for i, part in enumerate(parts) for k, c in enumerate(part)]
        result = result.gcd(total(terms, ring))
    return result


def has_nodes(system: System, field: FittedField, nodes: Poly) -> Iterator[Check]:
    """The proof of a guess for the ``A`` alone, by "``W^2`` divides the discriminant"."""
    u = system.problem.variable
    yield Check("the system is square, so it has a solution", system.is_square)
    yield Check(
        "the nodes are a polynomial over QQ(t) that W can divide",
        degree(nodes, u) >= system.r and set(variables(nodes)) <= {u, "t"},
    )
    yield Check(
        "at the guess, their square divides the discriminant",
        not pseudo_remainder(rational_part(system, field), nodes**2, u),
    )
    loss = _loss_at_nodes(system, nodes)
    yield Check("they have a factor that starts as W does, and that isolates it", loss is not None)
    yield Check("the guess starts as the series do", _is_on_branch(system, field, loss or 0))


def _loss_at_nodes(system: System, nodes: Poly) -> int | None:
    """Return the order beyond which "``W^2`` divides the discriminant" has one solution."""
    r = system.r
    of_discriminant = system.residuals(system.field, system.problem.discriminant)
    of_nodes = system.residuals(system.field, nodes)

    # Both take the A, then g, then W. Neither polynomial holds G, so any series can stand for g.
    def square_divides(A_and_W: Sequence[Truncation], prec: int) -> list[Truncation]:
        return of_discriminant([*A_and_W[:r], *A_and_W], prec)[: 2 * r]

    def divides(W: Sequence[Truncation], prec: int) -> list[Truncation]:
        return of_nodes([*W, *W, *W], prec)[:r]

    for m in (16, 32, 64, 128):
        series = system.series(m)
        A = series[:r]
        W = series[2 * r :]
        try:
            _, divisors = newton_step(square_divides, A + W, m)
            newton_step(divides, W, m)  # an exact factor of the nodes agrees with W modulo t^m
        except RankTooLow:
            continue
        except NoSolution:
            return None
        return max(divisors.values())
    return None
