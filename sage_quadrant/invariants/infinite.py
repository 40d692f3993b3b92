"""Decide whether a Laurent polynomial decouples, for an infinite group."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import nmod_poly

from ..algebra.elimination import linear_solution
from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, coefficients, degree, gen, irreducible_factors
from ..errors import QuadrantError
from ..walks.geometry import node
from ..walks.steps import Pair, Walks, laurent_terms, other
from .paths import BadReduction, ReducedCurve, ResiduePoint, reduced_curve, reduced_curves
from .rational import mean_over_roots, normalized_pair, vanishes_on_curve

MAX_DEGREE = 64  # of a monomial x^i y^j, as |i| + |j|


@dataclass(frozen=True)
class UncancelledPole:
    """The witness that ``H`` does not decouple: a pole that its orbit leaves standing."""

    place: str
    order: int | None

    def __str__(self) -> str:
        order = f" of order {self.order}" if self.order else ""
        return f"the alternating sum of H along an orbit keeps a pole{order} at {self.place}"


def check_degree(size: int) -> None:
    """Refuse a function ``H`` of too high a degree."""
    if size > MAX_DEGREE:
        raise QuadrantError(f"decoupling is limited to H of degree {MAX_DEGREE}, not {size}")


def curve_for(walks: Walks, size: int) -> ReducedCurve:
    """Return a reduced curve that serves for monomials ``x^i y^j`` with ``|i| + |j| <= size``."""
    check_degree(size)
    return reduced_curve(walks, 2 * size)


def decide(
    walks: Walks, H: Rat, curve: ReducedCurve | None = None
) -> tuple[Rat, Rat] | UncancelledPole:
    """Return the decoupling pair of ``H``, which is unique up to a constant, or a witness."""
    terms = laurent_terms(H)
    if terms is None:
        raise QuadrantError("for an infinite group, H must be a Laurent polynomial in x and y")
    if not terms:
        return H, H
    size = max(abs(i) + abs(j) for i, j in terms)
    check_degree(size)
    others = reduced_curves(walks, 2 * size)
    while True:  # a reduction that suits the steps may not suit H
        try:
            return _decide_on(curve or next(others), walks, H, terms, size)
        except BadReduction:
            curve = None


def _decide_on(
    curve: ReducedCurve, walks: Walks, H: Rat, terms: dict[Pair, Poly], size: int
) -> tuple[Rat, Rat] | UncancelledPole:
    """Decide with one reduction, unless a coefficient of ``H`` is 0 or infinite there."""
    if not all(curve.residue(c) for c in terms.values()):
        raise BadReduction
    orders: tuple[dict[int | None, int], ...] = ({}, {})
    for path in curve.paths:
        *inner, total = curve.partial_sums(path, terms)
        if total.valuation() < 0:
            return UncancelledPole(
                _place(walks, curve, path.points, terms), -int(total.valuation())
            )
        for k, partial in enumerate(inner):
            if partial.valuation() < 0:
                axis = (path.first + k) % 2
                value, local = path.points[k][axis], path.series[k][axis]
                orders[axis][value] = -partial.valuation() // abs(
                    (local - (value or 0)).valuation()
                )

    # Solve exactly, on the side with fewer poles. Past a miss, allow all that the bounds do.
    axis = min((0, 1), key=lambda a: sum(orders[a].values()))
    name = "xy"[axis]
    edges = _edges(walks, curve)[name]
    seen = [(p, _order_at_roots(curve, p, name, orders[axis])) for p in edges]
    for poles, at_infinity in (
        (seen, orders[axis].get(None, 0)),
        ([(p, 2 * size) for p in edges], 2 * size),
    ):
        if (pair := _solve(walks, H, name, poles, at_infinity)) is not None:
            return pair
    return UncancelledPole("the singular point" if node(walks) else "a base point", None)


def _place(
    walks: Walks, curve: ReducedCurve, points: list[ResiduePoint], H: dict[Pair, Poly]
) -> str:
    """Name exactly a pole of a monomial of ``H`` on a path."""

    def coordinate(point: ResiduePoint, axis: int) -> str:
        name, value = "xy"[axis], point[axis]
        if not value:
            return f"{name} = {'infinity' if value is None else 0}"
        side = coefficients(walks.xyP, other(name))[0 if point[1 - axis] == 0 else 2]
        factors = (p for p in irreducible_factors(side) if degree(p, name) > 0)
        return f"{next(p for p in factors if _vanishes(curve, p, name, value))} = 0"

    point = next(
        point
        for point in points
        for exponents in H
        if any(e and z == (None if e > 0 else 0) for e, z in zip(exponents, point, strict=True))
    )
    return f"{coordinate(point, 0)}, {coordinate(point, 1)}"


def _vanishes(curve: ReducedCurve, p: Poly, name: str, value: int) -> bool:
    return not nmod_poly([curve.residue(c) for c in coefficients(p, name)], curve.prime)(value)


def _order_at_roots(curve: ReducedCurve, p: Poly, name: str, orders: dict[int | None, int]) -> int:
    """Return the highest of the pole ``orders`` at a root of ``p``."""
    at_roots = (m for z, m in orders.items() if z is not None and _vanishes(curve, p, name, z))
    return max(at_roots, default=0)


def _edges(walks: Walks, curve: ReducedCurve) -> dict[str, list[Poly]]:
    """Return the irreducible polynomials of the finite values on the edges of the stretches."""
    wanted = {
        name: {
            z
            for path in curve.paths
            for k, point in enumerate(path.points[:-1])
            if (path.first + k) % 2 == axis and (z := point[axis]) is not None
        }
        for axis, name in enumerate("xy")
    }
    edges = {name: [gen(walks.ring, name)] for name in "xy"}
    pending = [(name, coefficients(walks.kernel, other(name))[k]) for name in "xy" for k in (0, 2)]
    while pending:
        name, candidates = pending.pop()
        for p in irreducible_factors(candidates):
            new = degree(p, name) > 0 and p not in edges[name]
            if new and any(_vanishes(curve, p, name, z) for z in wanted[name]):
                edges[name].append(p)
                pending.append((other(name), walks.kernel.resultant(p, name)))
    return edges


def _solve(
    walks: Walks, H: Rat, name: str, poles: list[tuple[Poly, int]], at_infinity: int
) -> tuple[Rat, Rat] | None:
    """Look for the function of ``name`` among those with the given poles."""
    kernel, z = walks.kernel, Rat.variable(walks.ring, name)

    def basis() -> Iterator[Rat]:
        yield from (z**k for k in range(1, at_infinity + 1))
        for p, order in poles:
            yield from (z**r / p**k for k in range(1, order + 1) for r in range(degree(p, name)))

    # The mean of f K' vanishes exactly when f takes one value at the two roots.
    functions = list(basis())
    *columns, target = (
        mean_over_roots(f * kernel.derivative(name), kernel, name) for f in (*functions, H)
    )
    solution = linear_solution(columns, target, other(name))
    if solution is None:
        return None
    own = sum((f * c for f, c in zip(functions, solution, strict=True)), z * 0)
    partner = mean_over_roots(H - own, kernel, name)
    if not vanishes_on_curve(own + partner - H, kernel):
        raise QuadrantError("the decoupling pair failed its check by exact division")
    F, G = (own, partner) if name == "x" else (partner, own)
    return normalized_pair(F, G)
