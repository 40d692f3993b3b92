"""The invariant method for large forward steps, where the orbit stands in for the group."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.all import ZZ

from ..algebra.fractions import Rat
from ..errors import QuadrantError
from ..output.status import PROVED, Status
from ..walks.closure import FiniteOrbit, finite_orbit
from ..walks.steps import Walks
from . import infinite
from .averaging import NoAveragedPair, averaged_pair, orbit_invariants
from .decoupling import fewest_poles
from .lazy import Solved, lazy_tower
from .lemma import Relation, SeveralPoles, invariant_relation
from .method import Decision, InvariantMethod
from .rational import normalized_pair

_UNDECIDED = "The nature of Q is left undecided: count() and series() apply."


class OrbitMethod(InvariantMethod):
    """The links of the chain that differ for large forward steps. Its ``group`` is refused."""

    def __init__(self, walks: Walks) -> None:
        super().__init__(walks.with_forward_steps())

    @cached_property
    def orbit(self) -> FiniteOrbit:
        """The orbit of a generic point. It is refused unless it is proved finite."""
        return finite_orbit(self.walks)

    def orbit_size(self) -> Any:
        """Return the number of points of the orbit."""
        return ZZ(self.orbit.size)

    @cached_property
    def invariants(self) -> tuple[Rat, Rat]:
        """The rational invariants of a finite orbit."""
        return orbit_invariants(self.walks, self.orbit)

    @property
    def status(self) -> Status:
        """The orbit is listed in full, or else refused."""
        return PROVED

    def decide(self, H: Rat) -> Decision:
        """Return a decoupling pair for ``H``, or the witness that there is none."""
        I, J = self.invariants
        infinite.check_degree(int(max(H.degree("x"), H.degree("y"))))
        pair = averaged_pair(self.walks.kernel, H)
        if pair is None:
            return NoAveragedPair(self.orbit.size)
        F, G = pair
        return normalized_pair(*fewest_poles(F, G, I, J))

    @cached_property
    def relation(self) -> Relation:
        """The relation between ``J`` and ``S - G``."""
        if not isinstance(self.decoupled, tuple):
            raise QuadrantError(f"{self.walks} does not decouple: {self.decoupled}. {_UNDECIDED}")
        try:
            return invariant_relation(self.walks, self.invariants, self.decoupled)
        except SeveralPoles:
            raise QuadrantError(
                f"{self.walks} decouples, but for large steps S - G must have exactly one pole, "
                f"which it has not from this start. {_UNDECIDED}"
            ) from None

    @cached_property
    def solved(self) -> Solved:
        """The solution."""
        tower = lazy_tower(self.relation)
        if not tower.is_rigid():
            raise QuadrantError(f"its critical values do not determine the relation. {_UNDECIDED}")
        return Solved(tower, tower.origin_polynomial())


def method_for(walks: Walks) -> InvariantMethod:
    """Return the chain for these steps. Only the calls that serve large steps may ask for it."""
    return OrbitMethod(walks) if walks.has_large_steps else InvariantMethod(walks)
