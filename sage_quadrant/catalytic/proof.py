"""The derivation of the solution of a catalytic equation, written out."""

from __future__ import annotations

from collections.abc import Iterator

from ..algebra.polynomials import degree
from ..algebra.triangular import Chain
from ..output.formulas import Notation
from ..output.proof import Step
from .certification import Guess
from .system import System


def system_steps(system: System, notation: Notation) -> Iterator[Step]:
    """Yield the steps from the equation to a finite system with one solution."""
    problem = system.problem
    F = problem.function
    u = problem.variable
    unknowns = ", ".join(f"${name} = {problem.label(name, F)}$" for name in problem.meanings)
    naming = f"Put {unknowns}. " if unknowns else ""
    renaming = f"Here {problem.renaming}. " if problem.renaming else ""
    if F != problem.written.series:
        renaming += (
            f"We write ${F}$ for the series that the equation calls ${problem.written.series}$. "
        )
    if system.poles == 1:
        kind = f"polynomial coefficients in ${u}$"
        same = "polynomial coefficients"
    else:
        points = " or ".join(f"${point}$" for point in problem.points)
        kind = f"coefficients that are rational in ${u}$, with no pole at {points}"
        same = "such coefficients"
    yield Step(
        "The equation",
        f"{renaming}The series ${F}$ has {kind}. {naming}The first formula defines "
        f"a series $G$, also with {same}, and the equation reads $E = 0$.",
        [
            f"{F} = {notation.collected(problem.F, 'G')}",
            f"E = {notation.collected(problem.E, 'G')}",
        ],
    )
    yield Step(
        "A finite system",
        f"By the first terms, $dE/dG$ is a power of $t$ times a unit times a monic polynomial "
        f"$W$ of degree {system.r} in ${u}$. Let $g$ be the remainder of $G$ by $W$. Then $W^2$ "
        "divides $E(g)$, and $W$ divides $dE/dG$ at $g$. "
        f"These are {3 * system.r} equations in {len(system.names)} series: the unknowns above, "
        "and the coefficients $g_i$ and $w_i$ of $g$ and $W$.",
    )
    existence = (
        " The system is square, so Hensel's lemma also gives one." if system.is_square else ""
    )
    yield Step(
        "Uniqueness and existence",
        "The Jacobian of the system has full rank, and its elementary divisors divide "
        f"$t^{{{system.loss}}}$. By Hensel's lemma, at most one solution starts this way. "
        "A solution gives back a root $G = g + W h$ of $E$, as $h$ is a fixed point of a "
        f"contraction.{existence}",
    )


def elimination_step(system: System, chain: Chain, notation: Notation) -> Step:
    """Return the last step of a solution by resultants."""
    surplus = (
        ""
        if system.is_square
        else "Every equation of the system reduces to zero along the result. "
    )
    return Step(
        "Elimination",
        "We take resultants between these equations, or between the derivatives of the "
        "iterated discriminant of $E$ that they force to vanish. We drop each factor that "
        f"is non-zero on the first terms. {surplus}"
        "In each equation below, the unknown that is collected does not occur again.",
        [f"{notation.collected(p, name)} = 0" for name, p in chain],
    )


def guess_step(found: Guess, notation: Notation) -> Step:
    """Return the last step of a solution that was guessed and then proved."""
    field = found.field
    if found.whole:
        check = (
            f"We guessed $g$ and $W$ too, in a field of degree {degree(found.whole.modulus, 'Z')}, "
            "where the system and these identities hold exactly."
        )
    else:
        check = (
            "The solution makes $W^2$ divide the discriminant of $E$, a system in the "
            "unknowns and $W$ that is again of full rank. With the guess, the discriminant is "
            f"exactly divisible by the square of ${notation.polynomial(found.nodes)}$, "
            "which has a factor with the first terms of $W$."
        )
    return Step(
        "A guess, and its proof",
        f"We guessed the identities below from {field.terms} terms modulo primes. {check} "
        "Hensel's lemma gives a power series root $Z$ at which the guess has the right first "
        "terms. So by uniqueness it is the solution.",
        [
            f"Z = {notation.polynomial(field.generator)}",
            f"{notation.collected(field.modulus, 'Z')} = 0",
            *(f"{name} = {notation.fraction(f)}" for name, f in field.values().items()),
        ],
    )
