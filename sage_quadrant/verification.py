"""Recheck a solution: each identity exactly, and each series against counted walks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .algebra.fractions import Rat, polynomial_in
from .algebra.polynomials import gen, irreducible_factors, substitute
from .algebra.truncated import evaluate
from .catalytic.critical import critical_system
from .errors import QuadrantError
from .invariants.lemma import invariant_relation
from .invariants.rational import vanishes_on_curve
from .invariants.tower import Tower
from .walks.counting import expansion


def is_valid(tower: Tower, prec: int) -> bool:
    """Return whether every check holds, with series compared modulo ``t^prec``."""
    try:
        return all(_checks(tower, prec))
    except QuadrantError:  # a hypothesis of the lemma or of the elimination fails
        return False


def _checks(tower: Tower, prec: int) -> Iterator[bool]:
    relation, field, point = tower.relation, tower.field, tower.point
    walks, ring = relation.walks, relation.walks.ring
    I, J = relation.invariants.values()
    F, G = relation.decoupling.values()
    zero, M = ring.constant(0), Rat.variable(ring, "M")

    def is_zero_in_field(f: Rat) -> bool:
        f = f.subs(tower.values)
        return not field.remainder(f.num) and bool(field.remainder(f.den))

    # Exact identities.
    yield "y" in J.variables() and vanishes_on_curve(I - J, walks.kernel)
    yield vanishes_on_curve(F + G - walks.H, walks.kernel)
    yield invariant_relation(walks, (I, J), (F, G)) == relation
    sections = {"x": expansion(walks, {"y": zero}), "y": expansion(walks, {"x": zero})}
    shifted = relation.L("y") - relation.L0
    system = critical_system(J, tower.N, relation.m, shifted, point | {"Q": sections["y"]})
    yield system == tower.system
    yield len(irreducible_factors(field.modulus)) == 1
    yield all(is_zero_in_field(Rat(p)) for p in system.equations())
    yield all(is_zero_in_field(Rat(gen(ring, n) - p)) for n, p in tower.constants.items())
    yield is_zero_in_field(polynomial_in(M, tower.N) - polynomial_in(M + relation.L0, relation.C))

    # Counted walks.
    value = partial(evaluate, prec=prec)
    Q = expansion(walks, {})(prec)
    R, S = (walks.kernel_on_axis(name) * sections[name](prec) for name in "xy")
    yield not value(walks.kernel * Q - R - S + substitute(R, {"x": zero}) + walks.H, {})
    for name in "xy":
        yield not value(relation.equation(name), point | {"Q": sections[name]})
    yield not value(field.modulus, point)
    for name, f in tower.values.items():
        yield not value((f - gen(ring, name)).num, point)
