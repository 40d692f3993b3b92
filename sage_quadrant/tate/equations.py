"""
Close the closed form into a polynomial system in ``t d/dt``.

The kernel curve contributes ``a``, ``e`` and a zeta value for each independent point: these are
the Picard-Fuchs equations. The lattice of the translation contributes Ramanujan's equations, and
the heat equation for each point that a relation does not give.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

from sage.all import QQ, ZZ, PolynomialRing, matrix

from ..algebra.laurent import Laurent
from ..series.d_algebraic import DifferentialSystem
from .curve import WeierstrassPoint, lifted
from .jacobi import Lattice, Values
from .uniformization import Uniformization, scaled

_MAX_RELATION = 24
_TORSION = range(1, 7)
_NAMES = ["a", "e", "h0", "h1", "h2", "E", "G2", "G3", "P1", "D1", "Z1", "P2", "D2", "Z2"]


@dataclass(frozen=True)
class Equations:
    """``t d/dt`` of each unknown, its first terms, and ``Q(0,0)``."""

    right: dict[str, Any]
    first: dict[str, Laurent]
    output: Any


class _Builder:
    def __init__(self, uniformization: Uniformization) -> None:
        self.curve, self.periods = uniformization.curve, uniformization.periods
        self.ring = PolynomialRing(self.curve.field, [*_NAMES, "t"]).fraction_field()
        self.lifted = partial(lifted, ring=self.ring)
        self.right: dict[str, Any] = {}
        self.first: dict[str, Laurent] = {}
        self.A, self.L = map(self.lifted, self.curve.connection)
        a, e = self.ring("a"), self.ring("e")
        self.add("a", (self.A + 2 * self.L * e) * a, self.periods.a)
        source = self.L * self.lifted(self.curve.g2) / 6
        self.add("e", 2 * (self.A + self.L * e) * e + source, self.periods.e)
        self.basis: list[WeierstrassPoint] = []
        self.rates = [2 * self.L * a * a]  # of the nome, then of the points of the basis

    def add(self, name: str, right: Any, first: Laurent) -> None:
        self.right[name], self.first[name] = right, first

    def _known_rate(self, point: WeierstrassPoint) -> Any:
        """Return ``t z'/z`` if a multiple of the point is a combination of the basis."""
        series = [*map(self.periods.rate, (point, *self.basis)), self.periods.nome_rate]
        size = min(f.prec for f in series)
        rows = [[c for k in range(size) for c in f[k].list()] for f in series]
        for relation in matrix(QQ, rows).left_kernel().basis():
            n, *rest = (ZZ(c) for c in relation * relation.denominator())
            if n and max(map(abs, (n, *rest))) <= _MAX_RELATION:
                terms = list(zip((n, *rest), (point, *self.basis), strict=False))
                if any(self.curve.is_zero(*((k * c, p) for c, p in terms)) for k in _TORSION):
                    return (
                        -sum(c * r for c, r in zip((rest[-1], *rest[:-1]), self.rates, strict=True))
                        / n
                    )
        return None

    def rate(self, point: WeierstrassPoint) -> Any:
        """Return ``t z'/z``, with one more unknown if the point is independent."""
        if (known := self._known_rate(point)) is not None:
            return known
        name, extra = f"h{len(self.basis)}", self.curve.twisted(point)
        if extra is not None and len(self.basis) == 1:  # it keeps the equations rational
            self._add_point(name, extra)
            if (known := self._known_rate(point)) is not None:
                return known
            del self.basis[-1], self.rates[-1]
        self._add_point(name, point)
        return self.rates[-1]

    def _add_point(self, name: str, point: WeierstrassPoint) -> None:
        a, e, h = self.ring("a"), self.ring("e"), self.ring(name)
        drift, X, Y = map(self.lifted, (self.curve.drift(point), point.X, point.Y))
        right = (self.A + 2 * self.L * e) * h - drift * (X + e) - self.L * Y
        self.add(name, right, self.periods.zeta(point))
        self.basis.append(point)
        self.rates.append(a * (drift - 2 * self.L * h))


def _multiple(n: int, point: Values, g2: Any) -> Values:
    X, Y = point.X, point.Y
    for k in range(abs(n) - 1):
        slope = (Y - point.Y) / (X - point.X) if k else (6 * X * X - g2 / 2) / Y
        X = slope**2 / 4 - X - point.X
        Y = -point.Y - slope * (X - point.X)
    return Values(X, Y if n > 0 else -Y, None)


def equations(u: Uniformization) -> Equations:
    """Return the system for ``Q(0,0)``."""
    builder = _Builder(u)
    ring, rate, (first_lattice, first_values) = (
        builder.ring,
        builder.rate(u.curve.translation),
        u.first,
    )
    kept = [u.dependence[0]] if u.dependence else list(range(len(u.points)))
    values = {i: Values(*(ring(f"{c}{k}") for c in "PDZ")) for k, i in enumerate(kept, 1)}
    half = u.power_of_s((2, 0)) if len(u.points) == 1 else None
    if half is not None:  # a half-period, where the derivative and the zeta value are constant
        values[0] = Values(values[0].X, ring(0), ring(-half) / 2)
    g2, g3 = ring("G2"), ring("G3")
    if kept:
        X, Y, _ = values[kept[0]]
        g3 = (4 * X * X - g2) * X - Y * Y
    lattice = Lattice(ring("E"), g2, g3)
    groups = [(lattice, [rate * d for d in lattice.in_nome()], first_lattice)]
    for i, v in values.items():
        speed = builder.rate(u.points[i])
        right = [
            rate * d + speed * p
            for d, p in zip(v.in_nome(lattice), v.in_point(lattice), strict=True)
        ]
        groups.append((v, right, first_values[i]))  # type: ignore[arg-type]
    for group in groups:
        for unknown, right, first in zip(*group, strict=True):
            if str(unknown) in _NAMES:
                builder.add(str(unknown), right, first)
    if u.dependence:
        i, j, n = u.dependence
        values[j] = _multiple(n, values[i], g2)
    point = scaled(ring("a"), lattice, [values[i] for i in sorted(values)]) | {"t": ring("t")}
    formula = u.formula((0, 0))
    images = [point[name] for name in formula.parent().variable_names()]
    output = ring(formula.numerator()(*images)) / formula.denominator()(*images)
    return _normalized(Equations(builder.right, builder.first, output), u)


def _normalized(system: Equations, u: Uniformization) -> Equations:
    """Rescale the unknowns so that they have no pole, and rational coefficients if that will do."""
    field = u.curve.field
    names = [*system.right, "t"]
    ring = PolynomialRing(field, names).fraction_field()
    images, factors, first = dict(ring.gens_dict()), {}, {}
    for name, f in system.first.items():
        depth = max(-f.start, 0)
        unit, offset, f = field(1), 0, f.shift(depth)
        if (
            field.degree() == 2
            and f.parts[1]
            and f.parts[0].degree() < 1
            and not f.start * bool(f.parts[0])
        ):
            unit, offset = field.gen(), f[0].list()[0]
        first[name] = (f - offset) / unit
        factors[name] = unit / ring("t") ** depth
        images[name] = factors[name] * ring(name) + offset / ring("t") ** depth

    def moved(f: Any) -> Any:
        point = [images.get(name, ring(0)) for name in f.parent().variable_names()]
        return ring(f.numerator()(*point)) / f.denominator()(*point)

    right = {
        name: (moved(f) + max(-system.first[name].start, 0) * images[name]) / factors[name]
        for name, f in system.right.items()
    }
    return Equations(right, first, moved(system.output))


def differential_system(u: Uniformization) -> DifferentialSystem:
    """Return the system for ``Q(0,0)``, as users see it."""
    found = equations(u)
    return DifferentialSystem(found.right, found.first, found.output)
