"""The solution of an equation with one catalytic variable."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from sage.all import SageObject

from ..algebra.bridge import to_fmpq
from ..algebra.elimination import Extension, minimal_factor
from ..algebra.fractions import Rat
from ..algebra.parsing import natural_number, rational
from ..algebra.polynomials import Poly, degree, gen, parameters_of, primitive, substitute
from ..algebra.truncated import Expansion, evaluate, is_seen_nonzero
from ..errors import QuadrantError
from ..output.formulas import Typeset, collected, fraction, polynomial
from ..output.proof import Proof, Step
from ..output.stored import Stored
from ..series.algebraic import AlgebraicSeries
from ..support.supervision import Report, Supervisor, silent
from .certification import Guess, guess, is_proved
from .resultants import Chain, eliminate, reduce_along
from .system import System

_QUICK_ELIMINATION = 1  # seconds, before guessing takes over


@dataclass(frozen=True)
class Outcome:
    """A triangular set from resultants, or else a guess."""

    chain: Chain | None = None
    guess: Guess | None = None


def solve(system: System, algorithm: str | None, proof: bool, supervisor: Supervisor) -> Outcome:
    """Eliminate if there are parameters or at most two roots, and otherwise guess."""
    if algorithm not in (None, "elimination", "guess"):
        raise QuadrantError(f'the algorithm must be "elimination" or "guess", not {algorithm!r}')
    symbolic = bool(parameters_of(system.ring))
    if symbolic and algorithm == "guess":
        raise QuadrantError("guessing needs numbers for the parameters: use elimination")
    if symbolic or algorithm == "elimination" or not system.problem.meanings:
        return Outcome(supervisor.run(partial(eliminate, system)))
    if algorithm is None and system.r <= 2:
        first = min(_QUICK_ELIMINATION, float(supervisor.time_limit or 2 * _QUICK_ELIMINATION) / 2)
        try:
            return Outcome(Supervisor(first, supervisor.progress).run(partial(eliminate, system)))
        except QuadrantError:
            pass
    task = partial(guess, system, proof)
    return Outcome(None, supervisor.run(task))


class CatalyticSolution(Stored, Typeset, SageObject):
    r"""
    The series `F(t, u)` that a :class:`CatalyticEquation` determines.

    ``algorithm`` is the route that was taken, and ``status`` is ``"proved"`` or ``"guessed"``.

    EXAMPLES::

        sage: from sage_quadrant import CatalyticEquation
        sage: CatalyticEquation.from_fixed_point("u + t*u*F*D(F*D(F))", point=1).solve("guess")
        Algebraic series F(t,u) (proved), found by guessing, with the unknowns F(1), F_u(1)
    """

    def __init__(self, system: System, outcome: Outcome, supervisor: Supervisor) -> None:
        self._system, self._outcome, self._supervisor = system, outcome, supervisor
        self._problem = system.problem
        self.algorithm = "guess" if outcome.guess else "elimination"
        self.status = "guessed" if outcome.guess and not outcome.guess.has_proof else "proved"
        self._series: dict[str, AlgebraicSeries] = {}

    def _certified(self) -> CatalyticSolution:
        """Return the solution with a proof that needs no elimination to check, if any."""
        self.proof()
        if self._outcome.guess or parameters_of(self._system.ring) or not self._problem.meanings:
            return self
        outcome = solve(self._system, "guess", True, self._supervisor)
        return CatalyticSolution(self._system, outcome, self._supervisor)

    def _algebraic(
        self, name: str, equation: Poly, expand: Expansion, call: Any, *symbols: str
    ) -> Any:
        """Return the series ``expand``, which is a root of ``equation`` in ``T``."""

        def derive(report: Report) -> Poly:
            report(f"deriving the minimal polynomial of {name}")
            point = self._system.sample
            point = point | {"T": lambda prec: evaluate(expand(prec), point, prec)}
            if self._outcome.guess is None:
                norm = reduce_along(equation, self._outcome.chain or [], point)
            else:
                field = self._outcome.guess.field
                over_field = Rat(equation).subs(field.values()).num
                if field.generator == gen(equation.context(), "T") - equation:
                    over_field = equation + field.generator - gen(equation.context(), "Z")
                extension = Extension("Z", field.modulus)
                norm = extension.norm(primitive(extension.remainder(over_field), "T"))
            return minimal_factor(norm, point)

        if name not in self._series:
            task = partial(self._supervisor.run, derive)
            self._series[name] = AlgebraicSeries(name, symbols, expand, task, self, call)
        return self._series[name]

    def specialize(self, u: Any = None, **named: Any) -> AlgebraicSeries:
        r"""
        Return `F` at a rational value of the catalytic variable, which is symbolic by default.

        EXAMPLES::

            sage: from sage_quadrant import CatalyticEquation
            sage: maps = CatalyticEquation.from_fixed_point("1 + t*u^2*F^2 + t*u*D(u*F)", 1).solve()
            sage: maps.specialize(u=1)
            F(1) = 1 + 2*t + 9*t^2 + 54*t^3 + 378*t^4 + 2916*t^5 + O(t^6), root of
            27*t^2*T^2 + (-18*t + 1)*T + (16*t - 1)
            sage: maps.specialize().degree()
            4
        """
        problem, ring = self._problem, self._system.ring
        function, variable, T = problem.function, problem.variable, gen(ring, "T")
        u = named.pop(variable, u)
        if named:
            raise QuadrantError(f"the catalytic variable is {variable}, not {min(named)}")
        equation = substitute(problem.pol, {function: T})
        if u is None:
            expand = cache(self._system.expansion)
            return self._algebraic(
                f"{function}({variable})", equation, expand, ("specialize", [], None), variable
            )
        value = to_fmpq(rational(u))
        for name, meaning in problem.meanings.items():
            if meaning == (value, 0):
                return self.unknowns()[name]
        at = {variable: T * 0 + value}
        while not substitute(equation, at):
            equation /= gen(ring, variable) - value
        equation = substitute(equation, at)
        label, expand = f"{function}({value})", cache(partial(self._system.expansion, at=at))
        if not is_seen_nonzero(equation // T, self._system.sample):
            equation = substitute(self.specialize()._polynomial, at)
        return self._algebraic(label, equation, expand, ("specialize", [str(value)], None))

    def unknowns(self) -> dict[str, AlgebraicSeries]:
        r"""
        Return the series `A_i`.

        EXAMPLES::

            sage: from sage_quadrant import CatalyticEquation
            sage: dyck = CatalyticEquation.from_fixed_point("1 + t*u*F + t*D(F)").solve()
            sage: dyck.unknowns()["A1"].minimal_polynomial()
            t^2*T^2 - T + 1
        """
        system, T = self._system, gen(self._system.ring, "T")
        return {
            name: self._algebraic(
                self._problem.label(name),
                T - gen(system.ring, name),
                system.unknown(name),
                ("unknowns", [], name),
            )
            for name in self._problem.meanings
        }

    def verify(self, prec: int = 12) -> bool:
        r"""
        Recheck the proof exactly, and the equations on the series modulo ``t^prec``.

        A solution that was only guessed has no proof, and gives ``False``.

        EXAMPLES::

            sage: from sage_quadrant import CatalyticEquation
            sage: CatalyticEquation.from_fixed_point("u + t*u*F*D(F*D(F))", 1).solve().verify()
            True
        """
        prec, outcome, system = natural_number(prec, "the precision"), self._outcome, self._system
        point = {name: system.unknown(name) for name in self._problem.meanings}
        if evaluate(self._problem.pol, point | {self._problem.function: system.expansion}, prec):
            return False
        if outcome.guess is None:
            return outcome.chain == eliminate(system, silent)
        return is_proved(system, outcome.guess)

    def proof(self) -> Proof:
        r"""
        Return the derivation.

        EXAMPLES::

            sage: from sage_quadrant import CatalyticEquation
            sage: CatalyticEquation.from_fixed_point("1 + t*u*F + t*D(F)").solve().proof()
            1. The equation. ...
            4. Elimination. ...
        """
        if self.status != "proved":
            raise QuadrantError("this solution was only guessed: call solve() without proof=False")
        return Proof(self._steps)

    def _steps(self, latex: bool) -> Iterator[Step]:
        problem, system, outcome = self._problem, self._system, self._outcome
        F, u, r = problem.function, problem.variable, system.r
        unknowns = ", ".join(f"${name} = {problem.label(name)}$" for name in problem.meanings)
        yield (
            "The equation",
            f"The series ${F}$ has polynomial coefficients in ${u}$. "
            + f"Put {unknowns}. " * bool(unknowns)
            + "The first formula defines a series $G$, also with polynomial coefficients, and the "
            "equation reads $E = 0$.",
            [
                f"{F} = {collected(problem.F, 'G', latex)}",
                f"E = {collected(problem.E, 'G', latex)}",
            ],
        )
        yield (
            "A finite system",
            f"By the first terms, $dE/dG$ is a power of $t$ times a unit times a monic polynomial "
            f"$W$ of degree {r} in ${u}$. Let $g$ be the remainder of $G$ by $W$. Then $W^2$ "
            "divides $E(g)$, and $W$ divides $dE/dG$ at $g$. "
            f"These are {3 * r} equations in {len(system.names)} series: the unknowns above, and "
            "the coefficients $g_i$ and $w_i$ of $g$ and $W$.",
            [],
        )
        yield (
            "Uniqueness and existence",
            "The Jacobian of the system has full rank, and its elementary divisors divide "
            f"$t^{{{system.loss}}}$. By Hensel's lemma, at most one solution starts this way. "
            "A solution gives back a root $G = g + W h$ of $E$, as $h$ is a fixed point of a "
            "contraction."
            + " The system is square, so Hensel's lemma also gives one."
            * system.is_square,
            [],
        )
        if outcome.guess is None:
            yield (
                "Elimination",
                "We take resultants between these equations, or between the derivatives of the "
                "iterated discriminant of $E$ that they force to vanish. We drop each factor that "
                "is non-zero on the first terms. "
                + "Every equation of the system reduces to zero along the result. "
                * (not system.is_square)
                + "In each equation below, the unknown that is collected does not occur again.",
                [f"{collected(p, name, latex)} = 0" for name, p in outcome.chain or []],
            )
            return
        field, whole = outcome.guess.field, outcome.guess.whole
        if whole:
            check = (
                "We guessed $g$ and $W$ too, in a field of degree "
                f"{degree(whole.modulus, 'Z')}, where the system and these identities hold exactly."
            )
        else:
            check = (
                "The solution makes $W^2$ divide the discriminant of $E$, a system in the "
                "unknowns and $W$ that is again of full rank. With the guess, the discriminant is "
                f"exactly divisible by the square of ${polynomial(outcome.guess.nodes, latex)}$, "
                "which has a factor with the first terms of $W$."
            )
        yield (
            "A guess, and its proof",
            f"We guessed the identities below from {field.terms} terms modulo primes. {check} "
            "Hensel's lemma gives a power series root $Z$ at which the guess has the right first "
            "terms. So by uniqueness it is the solution.",
            [
                f"Z = {polynomial(field.generator, latex)}",
                f"{collected(field.modulus, 'Z', latex)} = 0",
                *(f"{n} = {fraction(f, latex)}" for n, f in field.values().items()),
            ],
        )

    def _repr_(self) -> str:
        problem, found = self._problem, self._outcome.guess
        spare = f", then checked on {found.field.terms} more terms" if found else ""
        return (
            f"Algebraic series {problem.function}(t,{problem.variable}) ({self.status}), found by "
            + ("guessing" if found else "elimination")
            + spare * (self.status == "guessed")
            + ", with the unknowns " * bool(problem.meanings)
            + ", ".join(map(problem.label, problem.meanings))
        )

    def _latex_(self) -> str:
        return r"\text{" + self._repr_().replace("_", r"\_") + "}"
