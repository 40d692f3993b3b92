"""From the relation between the invariants to ``Q(x, y)``, as a tower of algebraic extensions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial

from ..algebra.elimination import Extension, minimal_factor, solve_system
from ..algebra.fractions import Rat, polynomial_in
from ..algebra.polynomials import (
    CONSTANTS,
    Poly,
    coefficients,
    degree,
    gen,
    primitive,
    substitute,
)
from ..algebra.truncated import Expansion, evaluate
from ..catalytic.critical import CriticalSystem, critical_system
from ..errors import QuadrantError
from ..walks.counting import expansion
from .lemma import Relation

MAX_BIVARIATE_DEGREE = 24


@dataclass(frozen=True)
class Tower:
    """
    The solved relation.

    With ``M = L - L0``, it reads ``M^m J = N[0] + N[1] M + ...``. The ``N[i]`` that are not
    known outright are written in the variables ``constants``, which are polynomials in the
    unknowns. ``values`` gives each constant and unknown as an element of ``field``.
    """

    relation: Relation
    N: list[Rat]
    constants: dict[str, Poly]
    system: CriticalSystem
    field: Extension
    values: dict[str, Rat]

    @cached_property
    def point(self) -> dict[str, Expansion]:
        """The counted series of the unknowns and constants."""
        return _with_constants(self.relation, self.constants)

    def section(self, name: str) -> Poly:
        """Return an equation in ``T`` for ``Q(x,0)`` or ``Q(0,y)``, over the field."""
        equation = Rat(self.relation.equation(name))
        T = gen(equation.ring, "T")
        unknowns = {n: self.values[n] for n in self.relation.unknowns}
        return primitive(self.field.remainder(equation.subs({**unknowns, "Q": T}).num), "T")

    def _element_equation(self, name: str) -> Poly:
        value = self.values[name]
        return value.den * gen(value.ring, "T") - value.num

    def origin_equation(self) -> Poly:
        """Return an equation in ``T`` for ``Q(0,0)``, over the field."""
        if self._Q00 is not None:
            return self._element_equation(self._Q00)
        return self._section_at("y", {"y": self.relation.walks.ring.constant(0)})

    def in_Z(self, p: Poly) -> Poly:
        """Call the generator of the field ``Z``."""
        return substitute(p, {self.field.generator: gen(p.context(), "Z")})

    def element_polynomial(self, name: str) -> Poly:
        """Return the minimal polynomial of an unknown or a constant."""
        return minimal_factor(
            self.field.norm(self._element_equation(name)), {"T": self.point[name]}
        )

    def minimal_polynomial(self, at: Mapping[str, Poly]) -> Poly:
        """Return the minimal polynomial of ``Q(x, y)`` with the values ``at`` put in."""
        zeros = [name for name, value in at.items() if not value]
        name = "y" if "x" in zeros else "x"
        if len(zeros) == 2:
            norm = self.field.norm(self.origin_equation())
        elif not zeros:
            norm = self.field.norm(self._inside(at))
        elif name in at:
            norm = self.field.norm(self._section_at(name, at))
        else:
            norm = self._section_norm(name)
        return minimal_factor(norm, {"T": expansion(self.relation.walks, at)})

    def _section_norm(self, name: str) -> Poly:
        """Eliminate the field before ``x`` or ``y`` comes in, while the equation is small."""
        relation, ring = self.relation, self.relation.walks.ring
        M, v, T = (Rat.variable(ring, letter) for letter in "MvT")
        explicit = relation.L(name).subs({"Q": T} | dict.fromkeys(relation.unknowns, 0))
        L = M + (relation.L(name).subs({"Q": T}) - explicit)
        equation = (L - relation.L0) ** relation.m * v - polynomial_in(L, relation.C)
        norm = primitive(self.field.norm(equation.subs(self.values).num), "M")
        return Rat(norm).subs({"M": explicit, "v": relation.invariants[name]}).num

    @property
    def _Q00(self) -> str | None:
        names = (n for n, a in self.relation.unknowns.items() if not a.at and not a.order)
        return next(names, None)

    def _section_at(self, name: str, at: Mapping[str, Poly]) -> Poly:
        """Specialize a section's equation, which is primitive and so cannot vanish."""
        return primitive(substitute(self.section(name), at), "T")

    def _inside(self, at: Mapping[str, Poly]) -> Poly:
        """Eliminate the sections from the functional equation, off the axes."""
        walks = self.relation.walks
        T, Z = (Rat.variable(walks.ring, name) for name in "TZ")
        K, Kx, Ky, H = (
            substitute(p, at) for p in (walks.kernel, *map(walks.kernel_on_axis, "xy"), walks.H)
        )
        total = T * K + H  # equal to Kx Q(x,0) + Ky Q(0,y)
        if walks.kernel_at_origin:
            total += self.values[str(self._Q00)] * walks.kernel_at_origin
        terms = [(self._section_at(n, at), k) for n, k in (("x", Kx), ("y", Ky)) if k]
        if not terms:
            return total.num
        if len(terms) == 1:
            return Rat(terms[0][0]).subs({"T": total / terms[0][1]}).num
        (first, _), (second, _) = terms
        bound = self.field.degree * degree(first, "T") * degree(second, "T")
        if len(at) < 2 and bound > MAX_BIVARIATE_DEGREE:
            raise QuadrantError(
                f"this series has degree up to {bound} and a symbolic variable, so its minimal "
                "polynomial is too large to expand. Use tower(), or give both x and y a value."
            )
        # Z stands for Kx Q(x,0) - K(0,0) Q(0,0) - H.
        first = Rat(first).subs({"T": (Z + total - T * K) / Kx}).num
        second = Rat(second).subs({"T": (T * K - Z) / Ky}).num
        first, second = (primitive(self.field.remainder(p), "Z") for p in (first, second))
        return primitive(self.field.remainder(first.resultant(second, "Z")), "T")


def _with_constants(relation: Relation, constants: Mapping[str, Poly]) -> dict[str, Expansion]:
    point = relation.point()
    return point | {name: cache(partial(evaluate, p, point)) for name, p in constants.items()}


def solve_relation(relation: Relation) -> Tower:
    """Determine the unknown series of the relation."""
    ring, m = relation.walks.ring, relation.m
    shifted = polynomial_in(Rat.variable(ring, "M") + relation.L0, relation.C)
    in_unknowns = [Rat(c, shifted.den) for c in coefficients(shifted.num, "M")]
    N, constants = list(in_unknowns), {}
    if relation.regular and not m:  # M vanishes there, so the constant term is the value of J
        site = relation.regular
        N[0] = relation.invariants[site.variable].subs({site.variable: site.at})
    for i, c in enumerate(N):
        if c.variables() & relation.unknowns.keys():
            constants[CONSTANTS[i]] = c.num
            N[i] = Rat(gen(ring, CONSTANTS[i]), c.den)

    point = _with_constants(relation, constants)
    point["Q"] = expansion(relation.walks, {"x": ring.constant(0)})
    system = critical_system(relation.invariants["y"], N, m, relation.L("y") - relation.L0, point)
    if not constants:
        raise QuadrantError("the relation has no unknown constant, a case solve() does not handle")
    field, values = solve_system(system.equations(), list(constants), point)

    # From the highest power of M down, each coefficient brings in one more unknown, linearly.
    for known, written in reversed(list(zip(N, in_unknowns, strict=True))):
        equation = (known - written).subs(values).num
        new = [name for name in relation.unknowns if degree(equation, name) > 0]
        if len(new) == 1 and degree(equation, new[0]) == 1:
            constant, slope = coefficients(equation, new[0])
            if field.remainder(slope):
                values[new[0]] = field.normal_form(Rat(-constant, slope))
    if missing := [str(a) for name, a in relation.unknowns.items() if name not in values]:
        raise QuadrantError(f"the constants of the relation do not determine {missing[0]}")
    return Tower(relation, N, constants, system, field, values)
