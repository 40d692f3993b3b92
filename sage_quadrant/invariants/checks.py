"""Recheck a solution: each identity exactly, and each series against counted walks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from ..algebra.fractions import Rat, polynomial_in
from ..algebra.polynomials import (
    Poly,
    coefficients,
    gen,
    irreducible_factors,
    substitute,
    valuation,
    variables,
)
from ..algebra.truncated import PRECISIONS, SeriesPoint, evaluate
from ..errors import QuadrantError
from ..walks.counting import expansion
from .critical import critical_system
from .lemma import invariant_relation, second_pair
from .rational import vanishes_on_curve
from .starts import StartTower, solve_start
from .tower import Tower


def is_valid(tower: Tower | StartTower, prec: int) -> bool:
    """Return whether every check holds, with series compared modulo ``t^prec``."""
    try:
        if isinstance(tower, StartTower):
            return all(_checks(tower.base, prec)) and all(_start_checks(tower, prec))
        return all(_checks(tower, prec))
    except QuadrantError:  # a hypothesis of the lemma or of the elimination fails
        return False


def _determinant(rows: list[list[Poly]]) -> Poly:
    if len(rows) == 1:
        return rows[0][0]
    minors = (_determinant([r[1:] for r in rows[:k] + rows[k + 1 :]]) for k in range(len(rows)))
    return sum(row[0] * m * (-1) ** k for k, (row, m) in enumerate(zip(rows, minors, strict=True)))


def _jacobian_valuation(equations: list[Poly], unknowns: list[str], point: SeriesPoint) -> int:
    """Return the valuation of a maximal minor of the Jacobian, at the counted series."""
    equations = [
        p / p.term_content().subs(dict.fromkeys(point.keys() & {*variables(p)}, 1))
        for p in equations
        if p
    ]
    for prec in PRECISIONS:
        rows = [[evaluate(p.derivative(name), point, prec) for name in unknowns] for p in equations]
        minors = (_determinant(list(chosen)) for chosen in combinations(rows, len(unknowns)))
        if found := [v for m in minors if m and (v := valuation(m, "t")) < prec]:
            return min(found)
    raise QuadrantError("the equations were not shown to isolate the unknown series")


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
    yield tower.walks == walks and tower.Q00 == tower.values.get(
        str(relation.origin_name), tower.Q00
    )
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
    difference = polynomial_in(M, tower.N) - polynomial_in(M + relation.L0, relation.C)
    yield is_zero_in_field(difference)
    yield tower.values.keys() == {*tower.constants, *relation.unknowns}
    yield tower.values[field.generator] == Rat.variable(ring, field.generator)

    # By Hensel's lemma, the equations have one solution with the first ``loss + 1`` terms, and the
    # field has a power series generator at which the values have those terms.
    loss = max(
        _jacobian_valuation(system.equations(), list(tower.constants), point),
        _jacobian_valuation(coefficients(difference.num, "M"), list(relation.unknowns), point),
    )
    slope = _jacobian_valuation([field.modulus], [field.generator], point)
    pole = max(valuation(f.den, "t") for f in tower.values.values())
    yield all(field.generator not in variables(f.den) for f in tower.values.values())
    enough = max(prec, slope + max(slope, pole + loss) + 1)
    yield not evaluate(field.modulus, point, enough)
    for name, f in tower.values.items():
        yield not evaluate((f - gen(ring, name)).num, point, enough)

    # Counted walks.
    value = partial(evaluate, prec=prec)
    Q = expansion(walks, {})(prec)
    R, S = (walks.kernel_on_axis(name) * sections[name](prec) for name in "xy")
    yield not value(walks.kernel * Q - R - S + substitute(R, {"x": zero}) + walks.H, {})
    for name in "xy":
        yield not value(relation.equation(name), point | {"Q": sections[name]})


def _start_checks(tower: StartTower, prec: int) -> Iterator[bool]:
    walks, base = tower.walks, tower.base
    F, G = tower.decoupling.values()
    zero, T = walks.ring.constant(0), gen(walks.ring, "T")
    yield walks.steps == base.walks.steps and vanishes_on_curve(F + G - walks.H, walks.kernel)
    yield solve_start(base, walks, (F, G)) == tower
    origin = {"T": expansion(walks, {"x": zero, "y": zero})}
    yield not evaluate(tower.origin_equation(), base.point | origin, prec)
    # The identity S - G = sum(alpha[i] M^i), with counted walks from both starts.
    M = (base.relation.L("y") - base.relation.L0).subs(base.values)
    point = {"T": expansion(walks, {"x": zero}), "Q": expansion(base.walks, {"x": zero})}
    L = second_pair(walks, tower.decoupling, "y", T, tower.Q00)
    identity = (L - tower.laurent_polynomial()).num
    scaled = Rat(identity).subs({"M": Rat(gen(walks.ring, "M"), M.den)}).num
    point |= base.point
    yield not evaluate(scaled, point | {"M": partial(evaluate, M.num, point)}, prec)
