"""
The finite system behind a catalytic equation ``E(G, A, t, u) = 0``.

Along the solution, ``dE/dG`` is ``t^mu`` times a unit times a monic polynomial ``W(u)``, whose
roots are the series of Bousquet-Mélou and Jehanne. With ``g = G mod W``,

    E(g) = 0 mod W^2,    dE/dG(g) = 0 mod W.

The unknowns are the ``A`` and the coefficients of ``g`` and ``W``. Conversely a solution of
this system gives one of the equation: docs/catalytic.md has the proof.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, cached_property, partial
from math import comb
from typing import Any

from flint import nmod_poly
from flint.utils.flint_exceptions import DomainError
from sage.all import GF, QQ

from ..algebra.bridge import from_sage, polynomial_ring, to_sage
from ..algebra.hensel import NoSolution, RankTooLow, Residuals, Solver, Truncation
from ..algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    gen,
    parameters_of,
    split,
    substitute,
    total,
    valuation,
)
from ..algebra.truncated import Expansion, evaluate
from ..errors import QuadrantError
from .reading import G_NAMES, MAX_ROOTS, NOT_UNIQUE, W_NAMES, Problem

Product = Callable[[Any, Any], Any]
Table = list[list[dict[tuple[int, ...], Poly]]]


def _divided(p: Sequence[Any], w: Sequence[Any], times: Product) -> tuple[list[Any], list[Any]]:
    """Return the quotient and remainder by the monic polynomial with lower coefficients ``w``."""
    p, r = list(p), len(w)
    for k in range(len(p) - 1, r - 1, -1):
        for i, c in enumerate(w):
            p[k - r + i] = p[k - r + i] - times(c, p[k])
    return p[r:], p[:r]


def _product(p: Sequence[Any], q: Sequence[Any], times: Product, zero: Any) -> list[Any]:
    result = [zero] * (len(p) + len(q) - 1)
    for i, a in enumerate(p):
        for j, b in enumerate(q):
            result[i + j] = result[i + j] + times(a, b)
    return result


class System:
    """The system of a problem, once it is shown to have at most one solution."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.ring, self._t = problem, problem.ring, gen(problem.ring, "t")
        self.field = polynomial_ring(parameters_of(self.ring)).fraction_field()
        self._n, u = len(problem.terms), problem.variable
        F = total([c * self._t**k for k, c in enumerate(problem.terms)], self.ring)
        self._first = {}
        for name, (point, order) in problem.meanings.items():
            derivative = F
            for _ in range(order):
                derivative = derivative.derivative(u)
            self._first[name] = substitute(derivative, {u: F * 0 + point})
        self._first["G"] = F // coefficients(problem.F, "G")[1]
        first = {name: lambda prec, p=p: p % self._t**prec for name, p in self._first.items()}
        if evaluate(problem.E, first, self._n):
            raise self._refusal(NoSolution())
        self.slope = evaluate(problem.E.derivative("G"), first, self._n)
        if not self.slope or 3 * valuation(self.slope, "t") >= self._n:
            raise self._refusal(RankTooLow())
        self.mu = valuation(self.slope, "t")
        self.slope /= self._t**self.mu
        self.r = degree(self.slope % self._t, u)
        if self.r < len(problem.meanings):
            raise QuadrantError(
                f"{NOT_UNIQUE}: it puts {self.r} conditions on {len(problem.meanings)} unknowns"
            )
        if self.r > MAX_ROOTS:
            raise QuadrantError(f"dPol/dF has {self.r} roots in {u}, and the limit is {MAX_ROOTS}")
        self.names = (*problem.meanings, *G_NAMES[: self.r], *W_NAMES[: self.r])
        self.is_square = self.r == len(problem.meanings)
        self._modular: dict[int, Solver] = {}
        with self._checked():
            self._solver = Solver(self.residuals(self.field), self._start, self._n - self.mu)
        self.loss, self.divisors = self._solver.loss, self._solver.divisors
        if self.mu and coefficients(self.expansion(self._n) - F, "t"):
            raise self._refusal(NoSolution())

    def _refusal(self, cause: Exception) -> QuadrantError:
        if isinstance(cause, RankTooLow):
            return QuadrantError(
                f"with {self._n} initial term{'s' * (self._n > 1)}, {NOT_UNIQUE}, as far as can "
                "be shown: more terms may, unless the equation has a repeated factor"
            )
        return QuadrantError(
            f"{NOT_UNIQUE}: none with polynomial coefficients and these initial terms solves it"
        )

    @contextmanager
    def _checked(self) -> Iterator[None]:
        try:
            yield
        except (RankTooLow, NoSolution, DomainError) as cause:
            raise self._refusal(cause) from None

    @cached_property
    def _start(self) -> list[Truncation]:
        """The unknowns as far as the initial terms give them, by Weierstrass' division."""
        known, ring, series = self._n - self.mu, self.field[self.problem.variable], self.field["t"]
        slope, G = (
            [to_sage(c, ring) for c in (*coefficients(p, "t"), *[p * 0] * known)]
            for p in (self.slope, self._first["G"])
        )
        W, unit, g = [slope[0].monic()], [ring(slope[0].leading_coefficient())], []
        quotient: list[Any] = []
        for n in range(known):
            if n:
                q, rest = (slope[n] - sum(W[i] * unit[n - i] for i in range(1, n))).quo_rem(W[0])
                unit.append(q)
                W.append(rest * ~unit[0][0])
            q, rest = (G[n] - sum(W[i] * quotient[n - i] for i in range(1, n + 1))).quo_rem(W[0])
            quotient.append(q)
            g.append(rest)
        A = [to_sage(self._first[name], series).truncate(known) for name in self.problem.meanings]
        return A + [series([c[i] for c in p]) for p in (g, W) for i in range(self.r)]

    def equations(
        self,
        point: Sequence[Any],
        scalar: Callable[[Poly], Any],
        times: Product = operator.mul,
        table: Table | None = None,
    ) -> list[Any]:
        """
        Evaluate at ``point``, in any ring, the system or that of another polynomial's ``table``.

        ``scalar`` brings in a polynomial in ``t`` and the parameters, and ``times`` multiplies.
        """
        k, r, zero = len(self.problem.meanings), self.r, scalar(self._t * 0)
        one, g, w = scalar(self._t**0), point[k : k + r], point[k + r :]

        @cache
        def monomial(exponents: tuple[int, ...]) -> Any:
            i = next((i for i, e in enumerate(exponents) if e), None)
            if i is None:
                return one
            lower = (*exponents[:i], exponents[i] - 1, *exponents[i + 1 :])
            return times(monomial(lower), point[i])

        rows = [
            [sum((times(scalar(c), monomial(e)) for e, c in terms.items()), zero) for terms in row]
            for row in (self._own_table if table is None else table)
        ]
        square = _product([*w, one], [*w, one], times, zero)[:-1]

        def horner(rows: list[list[Any]], modulus: Sequence[Any]) -> list[Any]:
            value: list[Any] = []
            for row in reversed(rows):
                value = _product(value, g, times, zero) if value else []
                value += [zero] * (max(len(row), len(modulus)) - len(value))
                for i, c in enumerate(row):
                    value[i] = value[i] + c
                value = _divided(value, modulus, times)[1]
            return value

        high, low = _divided(horner(rows, square), w, times)
        return low + high + horner([[c * j for c in row] for j, row in enumerate(rows)][1:], w)

    def polynomials(self) -> list[Poly]:
        """Return the equations, as polynomials in the unknowns."""
        return self.equations([gen(self.ring, name) for name in self.names], lambda c: c)

    @cached_property
    def _own_table(self) -> Table:
        return self._table(self.problem.E)

    def _table(self, E: Poly) -> Table:
        """The terms in the ``A`` of the coefficient of each ``G^j u^i``."""
        rows = coefficients(E, "G")
        return [
            [split(c, self.problem.meanings) for c in coefficients(row, self.problem.variable)]
            for row in rows
        ]

    def residuals(self, field: Any, E: Poly = None) -> Residuals:
        """Return :meth:`equations` on truncated series over ``field``."""
        converted: dict[str, Truncation] = {}
        table = self._own_table if E is None else self._table(E)

        def scalar(c: Poly) -> Truncation:
            if (key := str(c)) not in converted:
                converted[key] = field["t"](to_sage(c, self.field["t"]))
            return converted[key]

        def residuals(point: Sequence[Truncation], prec: int) -> list[Truncation]:
            return self.equations(point, scalar, lambda a, b: a._mul_trunc_(b, prec), table)

        return residuals

    def series(self, prec: int) -> list[Truncation]:
        """Return the unknowns modulo ``t^prec``."""
        with self._checked():
            return self._solver(prec)

    def series_modulo(self, prime: int, prec: int) -> list[Any]:
        """Return the unknowns modulo a large prime and ``t^prec``. There is no parameter."""
        with self._checked():
            if prime not in self._modular:
                field = GF(prime, proof=False)
                start = [field["t"](x) for x in self._start]
                self._modular[prime] = Solver(self.residuals(field), start, self._n - self.mu)
            return [nmod_poly([int(c) for c in x], prime) for x in self._modular[prime](prec)]

    def unknown(self, name: str) -> Expansion:
        """Return the expansion of one unknown."""

        def expand(prec: int) -> Poly:
            with self._checked():
                return from_sage(self.series(prec)[self.names.index(name)], self.ring)

        return cache(expand)

    def expansion(self, prec: int, at: Mapping[str, Poly] = {}) -> Poly:
        """Return ``F`` modulo ``t^prec``, with the value ``at`` put for the variable."""
        point = {name: self.unknown(name) for name in self.problem.meanings}
        point["G"] = partial(self._tail, point.copy())
        return substitute(evaluate(substitute(self.problem.F, at), point, prec), at)

    def _tail(self, A: Mapping[str, Expansion], prec: int) -> Poly:
        """Return ``G = first + t^s h``, each term of ``h`` from those before it."""
        t, s = self._t, self.mu + 1
        first, size = self._first["G"] % t**s, max(prec - s, 1)
        cut, shift = t ** (size + s + self.mu), s + self.mu
        rows = [evaluate(c, A, size + shift) for c in coefficients(self.problem.E, "G")]
        e = []
        for i in range(len(rows)):
            c = t * 0
            for j in range(len(rows) - 1, i - 1, -1):
                c = c * first % cut + rows[j] * comb(j, i)
            e.append(coefficients(c * t ** (s * i) % cut // t**shift, "t") + [t * 0] * size)
        powers: list[list[Poly]] = [[] for _ in e]
        h = powers[1]
        for n in range(size):
            known = (e[j][n - i] * c for j, p in enumerate(powers) for i, c in enumerate(p))
            with self._checked():
                h.append(-sum(known, e[0][n]) / e[1][0])
            for j in range(2, len(e)):
                powers[j].append(sum(h[n - i] * c for i, c in enumerate(powers[j - 1])))
        return (first + total([c * t ** (s + n) for n, c in enumerate(h)], self.ring)) % t**prec

    @cached_property
    def sample(self) -> dict[str, Expansion]:
        """The unknowns with numbers put for the parameters, which is enough to see a non-zero."""
        if self.field is QQ:
            return {name: self.unknown(name) for name in self.names}
        problem, names = self.problem, parameters_of(self.ring)
        values = {name: self._t * 0 + 101 + 12 * i * (i + 1) for i, name in enumerate(names)}
        plain = self.ring.drop_gens(names)
        moved = [
            substitute(p, values).project_to_context(plain) for p in (problem.pol, *problem.terms)
        ]
        special = System(replace(problem, pol=moved[0], terms=moved[1:]))
        shapes = [(s.mu, s.r, s.divisors) for s in (self, special)]
        if shapes[0] != shapes[1]:
            raise QuadrantError(f"the equation degenerates at the sample parameters {values}")

        def lifted(expand: Expansion) -> Expansion:
            return lambda prec: expand(prec).project_to_context(self.ring)

        constants = {name: lambda prec, c=c: c for name, c in values.items()}
        return {name: lifted(expand) for name, expand in special.sample.items()} | constants
