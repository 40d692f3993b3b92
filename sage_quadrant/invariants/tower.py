"""From the relation between the invariants to ``Q(x, y)``, as a tower of algebraic extensions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial

from ..algebra.elimination import Extension, minimal_factor, solve_system
from ..algebra.fractions import Rat, polynomial_in
from ..algebra.polynomials import Poly, coefficients, degree, gen, primitive
from ..algebra.truncated import Expansion, evaluate
from ..errors import QuadrantError
from ..walks.counting import expansion
from ..walks.steps import Walks
from .critical import CriticalSystem, critical_system
from .lemma import Relation
from .letters import CONSTANTS
from .specialization import SolvedSections


@dataclass(frozen=True)
class Tower(SolvedSections):
    """
    The solved relation.

    With ``M = L - L0``, it reads ``M^m J = N[0] + N[1] M + ...``. The ``N[i]`` that are not
    known outright are written in the variables ``constants``, which are polynomials in the
    unknowns. ``values`` gives each constant and unknown as an element of ``field``.
    """

    walks: Walks
    Q00: Rat | None
    relation: Relation
    N: list[Rat]
    constants: dict[str, Poly]
    system: CriticalSystem
    field: Extension
    values: dict[str, Rat]

    @cached_property
    def point(self) -> dict[str, Expansion]:
        """The counted series of the unknowns and constants."""
        return with_constants(self.relation, self.constants)

    def section(self, name: str) -> Poly:
        """Return an equation in ``T`` for ``Q(x,0)`` or ``Q(0,y)``, over the field."""
        equation = Rat(self.relation.equation(name))
        T = gen(equation.ring, "T")
        unknowns = {n: self.values[n] for n in self.relation.unknowns}
        return primitive(self.field.remainder(equation.subs({**unknowns, "Q": T}).num), "T")

    def equation_of_M(self, name: str) -> Poly:
        """Return the equation of ``M`` over the field, on the side of ``x`` or ``y``."""
        M = Rat.variable(self.walks.ring, "M")
        N = [c.subs(self.values) for c in self.N]
        return (M**self.relation.m * self.relation.invariants[name] - polynomial_in(M, N)).num

    def element_polynomial(self, name: str) -> Poly:
        """Return the minimal polynomial of an unknown or a constant."""
        equation = (self.values[name] - gen(self.walks.ring, "T")).num
        return minimal_factor(self.field.norm(equation), {"T": self.point[name]})

    def section_norm(self, name: str) -> Poly:
        """Eliminate the field before ``x`` or ``y`` comes in, while the equation is small."""
        relation, ring = self.relation, self.relation.walks.ring
        M, v, T = (Rat.variable(ring, letter) for letter in "MvT")
        explicit = relation.L(name).subs({"Q": T} | dict.fromkeys(relation.unknowns, 0))
        L = M + (relation.L(name).subs({"Q": T}) - explicit)
        equation = (L - relation.L0) ** relation.m * v - polynomial_in(L, relation.C)
        norm = primitive(self.field.norm(equation.subs(self.values).num), "M")
        return Rat(norm).subs({"M": explicit, "v": relation.invariants[name]}).num


def with_constants(relation: Relation, constants: Mapping[str, Poly]) -> dict[str, Expansion]:
    """Return the counted series of the unknowns, and of polynomials in them."""
    point = relation.point()
    return point | {name: cache(partial(evaluate, p, point)) for name, p in constants.items()}


def coefficients_in_M(relation: Relation) -> list[Rat]:
    """Return the coefficients of ``M^m J`` as a polynomial in ``M = L - L0``."""
    shifted = polynomial_in(Rat.variable(relation.walks.ring, "M") + relation.L0, relation.C)
    return [Rat(c, shifted.den) for c in coefficients(shifted.num, "M")]


def known_coefficients(relation: Relation) -> list[Rat]:
    """Return the same series, with the first made explicit if it can be."""
    N = coefficients_in_M(relation)
    site = relation.regular
    if site and relation.m == 0:  # M vanishes there, so the constant term is the value of J
        N[0] = relation.invariants[site.variable].subs({site.variable: site.at})
    return N


def named_constants(relation: Relation) -> tuple[list[Rat], dict[str, Poly]]:
    """Return those coefficients with a letter for each unknown one, and what the letters mean."""
    ring = relation.walks.ring
    N = known_coefficients(relation)
    constants = {}
    for i, c in enumerate(N):
        if c.variables() & relation.unknowns.keys():
            constants[CONSTANTS[i]] = c.num
            N[i] = Rat(gen(ring, CONSTANTS[i]), c.den)
    return N, constants


def ties(relation: Relation, N: list[Rat]) -> list[Poly]:
    """Return the equations that give the unknowns from the coefficients of ``r``."""
    M = Rat.variable(relation.walks.ring, "M")
    difference = polynomial_in(M, N) - polynomial_in(M + relation.L0, relation.C)
    return coefficients(difference.num, "M")


def solve_relation(
    relation: Relation, claimed: tuple[Extension, dict[str, Rat]] | None = None
) -> Tower:
    """Determine the unknown series of the relation, or else take them as ``claimed``."""
    ring = relation.walks.ring
    in_unknowns = coefficients_in_M(relation)
    N, constants = named_constants(relation)

    point = with_constants(relation, constants)
    point["Q"] = expansion(relation.walks, {"x": ring.constant(0)})
    M = relation.L("y") - relation.L0
    system = critical_system(relation.invariants["y"], N, relation.m, M, point)
    if not constants:
        raise QuadrantError("the relation has no unknown constant, a case solve() does not handle")
    field, values = claimed or solve_system(system.equations(), list(constants), point)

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
    Q00 = values[relation.origin_name] if relation.origin_name else None
    return Tower(relation.walks, Q00, relation, N, constants, system, field, values)
