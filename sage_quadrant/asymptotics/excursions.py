"""Walks between two points, from the critical point of the step polynomial."""

from __future__ import annotations

from itertools import count, product
from typing import Any

from sage.all import AA, QQ, RR, ZZ, QQbar, RealIntervalField, arccos, pi

from ..algebra.bridge import to_sage
from ..algebra.polynomials import parameters_of
from ..errors import QuadrantError
from ..series.asymptotics import Asymptotics, readable, simplest
from ..walks.geometry import is_elliptic
from ..walks.steps import Pair, Walks


def obstruction(walks: Walks) -> str | None:
    """Return the hypothesis of Denisov and Wachtel's theorem that fails, if one does."""
    weights = [*walks.weights.values(), *walks.start_weights.values()]
    if parameters_of(walks.ring) or any(to_sage(w, QQ) < 0 for w in weights):
        return "the weights are not positive numbers"
    return None if is_elliptic(walks) else "the steps lie in a half-plane"


def _critical_point(weights: dict[Pair, Any]) -> tuple[Any, Any]:
    """Return the one positive point where both derivatives of ``P`` vanish."""
    ring = QQ["x", "y"]
    x, y = ring.gens()
    equations = [
        sum(step[axis] * w * x ** (step[0] + 1) * y ** (step[1] + 1) for step, w in weights.items())
        for axis in (0, 1)
    ]
    common = equations[0].gcd(equations[1])  # a curve of critical points has no positive one
    f, g = (p // common for p in equations)
    z = QQ["z"].gen()
    eliminants = (z.parent()(f.resultant(g, b)(z, z)).roots(QQbar, False) for b in (y, x))
    roots = [[r.real() for r in found if r.imag() == 0 and r.real() > 0] for found in eliminants]
    points, bits = list(product(*roots)), 64
    while len(points) > 1:
        field, bits = RealIntervalField(bits), 2 * bits
        points = [q for q in points if all(0 in field(p(*map(field, q))) for p in equations)]
    return points[0]


def _exponent(c: Any) -> Any:
    """Return ``-1 - pi/arccos(-c)``, as a rational number where it is one."""
    degree = c.minpoly().degree()
    turn = (RR(-c).arccos() / RR.pi()).nearby_rational(max_denominator=8 * degree**2 + 8)
    if 0 < turn < 1 and (QQbar.zeta(2 * turn.denominator()) ** turn.numerator()).real() == -c:
        return -1 - 1 / turn
    return -1 - pi / arccos(readable(-c))


def between_points(walks: Walks, end: Pair) -> Asymptotics:
    """Apply the theorem to the walks that end at ``end``."""
    if cause := obstruction(walks):
        raise QuadrantError(f"the theorem on excursions does not apply to {walks}: {cause}")
    weights = {step: to_sage(w, QQ) for step, w in walks.weights.items()}
    x, y = _critical_point(weights)

    def moment(a: int, b: int) -> Any:
        return sum(i**a * j**b * w * x**i * y**j for (i, j), w in weights.items())

    square = AA(simplest(moment(1, 1) ** 2 / (moment(2, 0) * moment(0, 2))))
    c = square.sqrt() * (square and moment(1, 1).sign())

    plane, step = ZZ**2, (ZZ**2)(next(iter(weights)))
    lattice = plane.span([plane(s) - step for s in weights])
    period = next(n for n in count(1) if n * step in lattice)
    constants = tuple(
        None if any(plane(p) + r * step - plane(end) in lattice for p in walks.start_weights) else 0
        for r in range(period)
    )
    if None not in constants:
        raise QuadrantError(f"no walk of {walks} ends at {end}")
    evidence = f"Denisov and Wachtel's theorem, at the critical point ({x}, {y}), where c = {c}"
    return Asymptotics(simplest(moment(0, 0)), _exponent(c), constants, "theorem", evidence)
