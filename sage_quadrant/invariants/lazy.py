"""The solved relation without its field, for large steps, where that field is too large."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..algebra.eliminant import eliminant
from ..algebra.fractions import Rat, polynomial_in
from ..algebra.polynomials import Poly, degree, gen, primitive, substitute
from ..algebra.truncated import Expansion
from ..errors import QuadrantError
from ..walks.counting import expansion
from ..walks.steps import Walks
from .critical import CriticalSystem, critical_system, critical_values
from .lemma import Relation
from .letters import UNKNOWNS
from .repeated import RepeatedSystem, repeated_system
from .tower import named_constants, ties, with_constants


@dataclass(frozen=True)
class LazyTower:
    """
    The relation ``M^m J = N[0] + N[1] M + ...``, with equations on its unknown ``constants``.

    Unlike a ``Tower``, it holds no values: each minimal polynomial has its own elimination.
    """

    relation: Relation
    N: list[Rat]
    constants: dict[str, Poly]

    @property
    def walks(self) -> Walks:
        """The walks that the relation is for."""
        return self.relation.walks

    @cached_property
    def point(self) -> dict[str, Expansion]:
        """The counted series of the unknowns and constants."""
        return with_constants(self.relation, self.constants)

    @cached_property
    def system(self) -> CriticalSystem | RepeatedSystem:
        """What the critical values of ``J`` say of the constants, with its hypotheses checked."""
        relation = self.relation
        ring = self.walks.ring
        J = relation.invariants["y"]
        M = relation.L("y") - relation.L0
        point = self.point | {"Q": expansion(self.walks, {"x": ring.constant(0)})}
        z = Rat.variable(ring, "M")
        rho = polynomial_in(z, self.N) / z**relation.m
        # With more critical points than there are values for them, some value is repeated.
        if degree(rho.derivative("M").num, "M") > degree(critical_values(J), "v"):
            free = [name for name in UNKNOWNS if name not in relation.unknowns]
            return repeated_system(J, rho, M, point, free)
        return critical_system(J, self.N, relation.m, M, point)

    def is_rigid(self) -> bool:
        """Return whether known coefficients leave only finitely many changes ``M -> a M + b``."""
        known = [not c.variables() & self.constants.keys() for c in self.N]
        fixes_scale = known[-1] and bool(self.N[-1]) and len(self.N) - 1 > self.relation.m
        return fixes_scale and (self.relation.m > 0 or known[0] or known[-2])

    def element_polynomial(self, name: str) -> Poly:
        """Return the minimal polynomial in ``T`` of an unknown."""
        system = self.system
        auxiliary = system.auxiliary if isinstance(system, RepeatedSystem) else ()
        # A pole of r at 0 is no critical point, so the cofactor has a constant term.
        nonzero = [gen(self.walks.ring, auxiliary[0])] if auxiliary and self.relation.m else []
        unknowns = [other for other in reversed(self.relation.unknowns) if other != name]
        equations = [*system.equations(), *ties(self.relation, self.N)]
        others = [*unknowns, *self.constants, *auxiliary]
        found = eliminant(equations, others, name, self.point, nonzero)
        return primitive(substitute(found, {name: gen(self.walks.ring, "T")}), "T")

    def origin_polynomial(self) -> Poly:
        """Return the minimal polynomial in ``T`` of ``Q(0,0)``."""
        if self.relation.origin_name is None:
            raise QuadrantError("Q(0,0) is not among the unknown series of the relation")
        return self.element_polynomial(self.relation.origin_name)


@dataclass(frozen=True)
class Solved:
    """A relation whose constants are algebraic, and the minimal polynomial of ``Q(0,0)``."""

    tower: LazyTower
    origin: Poly


def lazy_tower(relation: Relation) -> LazyTower:
    """Name the unknown coefficients of a relation. Nothing is checked or eliminated yet."""
    N, constants = named_constants(relation)
    return LazyTower(relation, N, constants)
