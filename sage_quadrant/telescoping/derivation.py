"""The equation of a series of walks, with all that proves it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..algebra.fractions import Rat
from ..algebra.function_field import dense
from ..algebra.polynomials import Poly, common_multiple, coprime, gen, substitute
from ..output.checks import Check
from ..series import operators
from ..series.annihilators import of_lower_order
from ..series.d_finite import LinearODE, unroll
from ..walks.steps import Walks
from ..walks.targets import Target
from .integral import Integral, integral
from .periods import Connection, Period, Reduction, Vector, add_to, first_relation

MAX_TERMS = 700  # to which an equation of a lower order is fitted, by default


def named(p: Poly, walks: Walks, target: Target) -> Poly:
    """Return a polynomial in the ring of the walks, with the symbol under its own name."""
    for name in target.symbols:
        p = substitute(p, {"u": gen(p.context(), name)})
    return p.project_to_context(walks.ring)


@dataclass(frozen=True)
class Derivation:
    """
    ``telescoper`` cancels the series of ``target``, and so does its right ``factor``, if any.

    ``of_alpha`` and ``of_beta`` reduce the integral to the periods of ``connection``.
    """

    walks: Walks
    target: Target
    integral: Integral
    of_alpha: Reduction
    of_beta: Reduction
    connection: Connection
    telescoper: list[Poly]
    factor: list[Poly] | None = None

    @property
    def vector(self) -> Vector:
        """The series, as a combination of periods."""
        return self.connection.evaluated(self.of_alpha.vector | self.of_beta.vector)

    def for_users(self, operator: list[Poly]) -> list[Poly]:
        """Return an operator as ``named`` does."""
        return [named(c, self.walks, self.target) for c in operator]

    @cached_property
    def equation(self) -> LinearODE:
        """The equation of the telescoper."""
        return LinearODE(self.target.name, self.for_users(self.telescoper), self.target.symbols)

    @property
    def is_numeric(self) -> bool:
        """Whether the terms of the series are numbers."""
        return not self.target.symbols and not self.walks.parameters

    @cached_property
    def _counted(self) -> Any:
        return self.target.expansion(self.walks)

    def terms(self, n: int, modulus: int | None = None) -> list[Any]:
        """Return the first ``n`` terms of a numeric series, as FLINT rationals or as residues."""

        def first(size: int) -> list[Any]:
            counted = dense(self._counted(size))
            return [counted[k] for k in range(size)]

        return unroll(self.equation, first, n, modulus)

    def with_least_order(self, max_terms: int) -> Derivation:
        """Look for an equation of a lower order that fits this many terms, and prove it."""
        if not self.is_numeric or len(self.telescoper) == 1:
            return self
        guess = None
        if not any(self.terms(self.equation.free_terms())):  # the series is 0
            guess = [self.telescoper[0].context().constant(1)]
        elif len(self.telescoper) > 2:
            guess = of_lower_order(self.telescoper, self.terms, max_terms)
        if guess is None:
            return self
        factored = replace(self, factor=coprime(guess))
        return factored if all(factored._factor_checks()) else self

    def checks(self) -> Iterator[Check]:
        """Yield each identity of the proof. The integral is not among them: it is never stored."""
        radicals = self.connection.radicals
        yield Check(
            "the integrand is a derivative plus the stated periods",
            radicals[True].certifies(self.integral.alpha, self.of_alpha)
            and radicals[False].certifies(self.integral.beta, self.of_beta),
        )
        rows = self.connection.rows
        yield Check(
            "so is the derivative in t of each period",
            all(
                radicals[p.is_radical].certifies(radicals[p.is_radical].in_t(p.integrand), row)
                for p, row in rows.items()
            ),
        )
        vectors = [self.vector, *(self.connection.evaluated(row.vector) for row in rows.values())]
        yield Check("no other period occurs", all(p in rows for v in vectors for p in v))
        rest: Vector = {}
        for c, vector in zip(
            self.telescoper, self.connection.derivatives(self.vector), strict=False
        ):
            add_to(rest, vector, Rat(c))
        yield Check("the operator cancels that combination", bool(self.telescoper[-1]) and not rest)
        if self.factor is not None:
            yield from self._factor_checks()

    def _factor_checks(self) -> Iterator[Check]:
        """If ``L = U G``, then ``U`` cancels ``G f``, which its first terms therefore determine."""
        assert self.factor is not None
        left = operators.right_quotient(self.telescoper, self.factor) if self.is_numeric else None
        yield Check("the equation is a right factor of that operator", left is not None)
        if left is not None:
            size = LinearODE("f", left).free_terms()
            yield Check(
                "it holds on the terms that the left factor leaves free",
                operators.cancels(self.factor, self.terms(size + len(self.factor)), size),
            )


def derive(walks: Walks, target: Target) -> Derivation:
    """Find the first linear dependence between the derivatives of a series of walks."""
    found = integral(walks, target)
    connection = Connection(found.discriminant)
    of_alpha = connection.radicals[True].reduce(found.alpha)
    of_beta = connection.radicals[False].reduce(found.beta)
    derivation = Derivation(walks, target, found, of_alpha, of_beta, connection, [])
    one = Rat.constant(found.alpha.ring, 1)
    # There are finitely many periods with these poles, so there is a dependence.
    relation = first_relation(connection.derivatives(derivation.vector), one)
    assert relation is not None
    common = common_multiple([c.den for c in relation.values()])
    telescoper = [(relation.get(k, one * 0) * common).num for k in range(max(relation) + 1)]
    # The last derivative may bring in a period that was not differentiated itself.
    waiting = [derivation.vector]
    seen: set[Period] = set()
    while waiting:
        for period in waiting.pop().keys() - seen:
            seen.add(period)
            waiting.append(connection.evaluated(connection.row(period).vector))
    return replace(derivation, telescoper=coprime(telescoper))
