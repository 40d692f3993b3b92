"""
Singularity analysis of an algebraic series.

The series is matched with one exact branch above each possible singularity, nearest first. Both
are summed in balls at one point. Their tails have Cauchy's bound, since ``Y = lead(t) T`` is
integral and so bounded.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq_poly
from sage.all import AA, CC, GF, QQ, SR, ComplexIntervalField, QQbar, gamma, lcm

from ..algebra.balls import Ball, to_ball, with_error, working
from ..algebra.bridge import to_fmpq, to_sage
from ..algebra.guessing import primes
from ..algebra.polynomials import Poly
from ..errors import QuadrantError
from ..output.status import PROVED, Status, weakest
from .asymptotics import Asymptotics, readable, simplest
from .branches import Branch, branches

_MAX_TERMS = 100_000


def _is_regular(curve: Any, factor: Any) -> bool:
    """Return whether the curve is seen, modulo a prime, to have distinct finite roots there."""
    factor = factor.numerator()
    for prime in primes():
        if factor.leading_coefficient() % prime and (roots := factor.roots(GF(prime), False)):
            fibre = GF(prime)["T"]([c.numerator()(roots[0]) for c in curve])
            return fibre.degree() == curve.degree() and fibre.is_squarefree()
    return False


class _Curve:
    """A series, its curve, and the points where some branch may be singular."""

    def __init__(self, minimal: Poly, leading: Any, terms: Callable[[int], list[Any]]) -> None:
        self.curve, self.terms = to_sage(minimal, QQ["t"]["T"]), terms
        self.lead = fmpq_poly([to_fmpq(c) for c in self.curve.leading_coefficient()])
        factors = [f for f, _ in leading.factor() if f[0] and not _is_regular(self.curve, f)]
        self.roots = {f: f.roots(QQbar, False) for f in factors}
        self.branches = cache(lambda f: branches(self.curve, f))

    def _bound(self, radius: Ball) -> Ball:
        """Bound ``Y`` on a disc, by Fujiwara's inequality."""
        *lower, lead = (
            sum(abs(to_fmpq(a)) * radius**k for k, a in enumerate(c)) for c in self.curve
        )
        roots = [(c * lead ** (k - 1)).root(k) for k, c in enumerate(reversed(lower), 1) if c]
        return 2 * max(r.upper() for r in roots)

    def _local_values(
        self, branch: Branch, root: Any, s: Any, size: int
    ) -> Iterator[tuple[Ball, Ball]]:
        """Yield each first term of ``z``, with the sum of ``size`` terms of ``Y`` at ``s``."""
        generator, r = to_ball(root), branch.head.parent().gen()

        def balls(p: Any) -> list[Ball]:
            return [acb_poly([acb(to_fmpq(a)) for a in c.list()])(generator) for c in p]

        lead = r.parent()(self.curve.leading_coefficient()(branch.point * (1 - r**branch.e)))
        rows, edge = [balls(p) for p in branch.tail], acb_poly(balls(branch.edge))
        for first in edge.roots(tol=arb(2) ** (-ctx.prec // 2), maxprec=4 * ctx.prec):
            z = [first]
            while (known := len(z)) < size + branch.pole:
                ctx.cap = min(2 * known, size + branch.pole)
                h, value, slope = acb_series(z), acb_series([0]), acb_series([0])
                for row in reversed(rows):
                    value, slope = value * h + acb_series(row), slope * h + value
                z += ((-value / slope).coeffs() + [acb(0)] * ctx.cap)[known : ctx.cap]
            T = acb_poly(balls(branch.head)) + acb_poly([0] * branch.shift + z)
            Y = (acb_poly(balls(lead)) * T).coeffs()[branch.pole :][:size]
            yield first, acb_poly(Y)(acb(arb(s).root(branch.e)))

    def singular_term(self, factor: Any, point: Any) -> tuple[Any, Any] | None:
        """Return the series' first singular term at ``point``, given that none is nearer to 0."""
        field = ComplexIntervalField(2000)
        others = [p for roots in self.roots.values() for p in roots if p is not point]
        gap = min(
            [field(1).real(), *(abs(field(p) / field(point) - 1) for p in others)],
            key=lambda d: d.lower(),
        )
        s = to_fmpq(QQ(2) ** (gap.lower().log2().floor() - 2))  # at most a quarter of the gap
        candidates = [
            (branch, root)
            for branch in self.branches(factor)
            for root in branch.point.parent().polynomial().roots(QQbar, False)
            if field(branch.point.polynomial()(field(root))).overlaps(field(point))
        ]
        if sum(branch.edge.degree() for branch, _ in candidates) != self.curve.degree():
            raise QuadrantError("the branches above a singularity could not be told apart")
        if all(branch.singular_power() is None for branch, _ in candidates):
            return None
        level = 0
        while True:
            with working(64):
                bound = self._bound(2 * abs(to_ball(point)))
                bits = (48 + max(0, int(float(bound.log()) * 1.45))) << level
            if (n := int(bits / s)) > _MAX_TERMS:
                raise QuadrantError("two singularities are too close for the series to tell apart")
            with working(8 * bits):
                Y = (fmpq_poly(self.terms(n)) * self.lead).truncate(n)
                value = _sum(Y.coeffs(), to_ball(point) * (1 - s))
                value = with_error(value, bound * arb(1 - s) ** n / s)
                matching = []
                for branch, root in candidates:
                    size, ratio = branch.e * bits // 2, arb(0.25).root(branch.e)
                    error = bound * ratio**size / (1 - ratio)
                    for first, local in self._local_values(branch, root, s, size):
                        if value.overlaps(with_error(local, error)):
                            matching.append((branch, root, first))
                if len(matching) <= 1:
                    return _exact_term(*matching[0])
            level += 1


def _exact_term(branch: Branch, root: Any, first: Ball) -> tuple[Any, Any] | None:
    """Return the first singular exponent of a branch, and its coefficient."""
    if (k := branch.singular_power()) is None:
        return None
    if branch.head[k]:
        c = branch.head[k].polynomial()(root)
    else:
        edge = QQbar["c"]([c.polynomial()(root) for c in branch.edge])
        (c,) = (z for z in edge.roots(QQbar, False) if to_ball(z).overlaps(first))
    return QQ((k - branch.pole, branch.e)), QQbar(c)


def _sum(coeffs: list[Any], t: Ball) -> Ball:
    """Sum a long series, with powers by squaring: Horner's rule would widen complex balls."""
    values = [acb(c) for c in coeffs] or [acb(0)]
    while len(values) > 1:
        values = [a + b * t for a, b in zip(values[::2], [*values[1::2], 0], strict=False)]
        t *= t
    return values[0]


def dominant(
    minimal: Poly, leading: Any, terms: Callable[[int], list[Any]], status: Status = PROVED
) -> Asymptotics:
    """
    Return the asymptotics of the root of ``minimal`` whose first coefficients ``terms`` gives.

    ``leading`` is the leading coefficient of its differential equation, and ``status`` that of
    ``minimal``.
    """
    curve = _Curve(minimal, leading, terms)
    points = [(f, p) for f, roots in curve.roots.items() for p in roots]
    found: list[tuple[Any, Any, Any]] = []
    while points and not found:
        radius = min(abs(CC(p)) for _, p in points)
        nearest = {k: p.norm() for k, (_, p) in enumerate(points) if abs(CC(p)) < radius * 1.000001}
        least = min(nearest.values())
        circle = [k for k, norm in nearest.items() if norm is least or norm == least]
        terms_there = ((points[k][1], curve.singular_term(*points[k])) for k in circle)
        found = [(p, *term) for p, term in terms_there if term]
        points = [point for k, point in enumerate(points) if k not in circle]
    if not found:
        raise QuadrantError("the series is a polynomial: there are no walks of great length")
    alpha = min(a for _, a, _ in found)
    found = [(p / abs(p), a, c) for p, a, c in found if a == alpha]
    orders = [direction.multiplicative_order() for direction, _, _ in found]
    if not all(order in QQ for order in orders):
        raise QuadrantError(
            "the counts oscillate with no period, so no residue class has a constant"
        )
    constants = [
        AA(sum(c * direction**-r for direction, _, c in found).real()) for r in range(lcm(orders))
    ]
    shown = readable if curve.curve.degree() <= 8 else SR  # a minimal polynomial can take hours
    evidence = (
        f"Puiseux expansions at {len(found)} dominant singularit{'ies' if found[1:] else 'y'}"
    )
    return Asymptotics(
        simplest(1 / AA(least).sqrt()),
        -1 - alpha,
        tuple(shown(c) / gamma(-alpha) if c else 0 for c in constants),
        weakest(status, PROVED),
        evidence,
    )
