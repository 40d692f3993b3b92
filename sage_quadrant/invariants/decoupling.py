"""Decoupling pairs for a finite group (section 4.2.1 of the paper)."""

from __future__ import annotations

from collections.abc import Iterator

from ..algebra.elimination import Extension
from ..algebra.fractions import Rat
from ..algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    gen,
    irreducible_factors,
    pseudo_remainder,
)
from ..walks.dihedral import DihedralGroup
from ..walks.steps import Walks
from .rational import mean_over_roots, normalized_pair


def decoupling_pair(
    walks: Walks, group: DihedralGroup, invariants: tuple[Rat, Rat], H: Rat
) -> tuple[Rat, Rat]:
    """
    Return ``(F, G)`` with ``H = F(x) + G(y)`` on the curve, for ``H`` of zero orbit sum.

    The pair has as few poles as possible, then ``G`` has. ``G`` has no constant term.
    """
    rotations = group.images(H)[::2]
    H_tau = sum((term * -i for i, term in enumerate(rotations)), H * 0) / len(rotations)
    F = mean_over_roots(H_tau, walks.kernel, "y") * 2
    G = mean_over_roots(H - F, walks.kernel, "x")
    return normalized_pair(*fewest_poles(F, G, *invariants))


def fewest_poles(F: Rat, G: Rat, I: Rat, J: Rat) -> tuple[Rat, Rat]:
    """
    Return the best of the pairs ``(F + r(I), G - r(J))``, for a rational function ``r``.

    The fibres of the invariant are independent. In each, a best polar part for ``r`` is
    one that cancels as much as it can of one of the poles there.
    """

    def cost(pair: tuple[Rat, Rat]) -> tuple[int, int, int]:
        f, g = pair
        return f.degree("x") + g.degree("y"), g.degree("y"), degree(g.den, "y")

    while True:
        corrections = [*_polar_parts(G, J, "y"), *_polar_parts(-F, I, "x")]
        pairs = [(F + r.subs({"v": I}), G - r.subs({"v": J})) for r in corrections]
        best = min([(F, G), *pairs], key=cost)
        if cost(best) == cost((F, G)):
            return F, G
        F, G = best


def _polar_parts(f: Rat, J: Rat, name: str) -> Iterator[Rat]:
    """Yield for each pole of ``f`` the ``r(v)`` such that ``r(J)`` cancels most of it."""
    z, v = Rat.variable(f.ring, name), Rat.variable(f.ring, "v")
    charts = [(f, J, p) for p in irreducible_factors(f.den) if degree(p, name) > 0]
    if degree(f.num, name) > degree(f.den, name):
        charts.append((f.subs({name: z**-1}), J.subs({name: z**-1}), z.num))
    for g, invariant, pole in charts:
        if _multiplicity(pole, invariant.den):
            yield _polar_part(g, invariant**-1, pole, name).subs({"v": v**-1})
        else:
            yield _polar_part(g, invariant, pole, name)


def _multiplicity(factor: Poly, p: Poly) -> int:
    k = 0
    while not p % factor:
        p, k = p / factor, k + 1
    return k


def _polar_part(f: Rat, J: Rat, pole: Poly, name: str) -> Rat:
    """Expand ``f`` in ``J``, as far as possible, at an irreducible ``pole`` of ``f`` only."""
    v, T = gen(f.ring, "v"), gen(f.ring, "T")
    values = pole.resultant(J.den * v - J.num, name)
    fibre = next(q for q in irreducible_factors(values) if degree(q, "v") > 0)
    uniformizer = Rat(fibre).subs({"v": J})
    ramification = _multiplicity(pole, uniformizer.num)
    field, r = Extension("v", fibre), f * 0
    while (order := _multiplicity(pole, f.den)) and order % ramification == 0:
        k = order // ramification
        lead = f * uniformizer**k
        # The values of lead at the roots of the pole that lie over one root of the fibre.
        roots = _common_divisor(pole, J.den * v - J.num, name, field)
        equation = field.remainder(pseudo_remainder(lead.den * T - lead.num, roots, name))
        conditions = [c for c in coefficients(equation, name) if degree(c, "T") == 1]
        value = field.normal_form(Rat(-(conditions[0] % T), conditions[0] // T))
        term = value / Rat(fibre) ** k
        rest = f - term.subs({"v": J})
        if _multiplicity(pole, rest.den) >= order:
            break
        f, r = rest, r + term
    return r


def _common_divisor(p: Poly, q: Poly, name: str, field: Extension) -> Poly:
    """Return a gcd in ``name`` over ``field``."""
    q = field.remainder(q)
    while q:
        p, q = q, field.remainder(pseudo_remainder(p, q, name))
    return p
