"""The invariant method for one model: each link of the chain, computed once."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, TypeAlias

from ..algebra.fractions import Rat
from ..algebra.polynomials import gen
from ..errors import QuadrantError
from ..output.formulas import fraction
from ..output.status import Status
from ..walks.dihedral import DihedralGroup
from ..walks.geometry import is_elliptic
from ..walks.steps import Pair, Walks
from . import infinite
from .averaging import NoAveragedPair
from .decoupling import decoupling_pair
from .lemma import Relation, SeveralPoles, invariant_relation
from .letters import LETTERS
from .rational import rational_invariants
from .starts import StartTower, solve_start
from .tower import Tower, solve_relation

_SMALL_STARTS = sorted(product(range(3), range(3)), key=sum)


@dataclass(frozen=True)
class NonzeroOrbitSum:
    """The witness that ``H`` does not decouple, for a finite group."""

    value: Rat

    def __str__(self) -> str:
        return f"its orbit sum is {fraction(self.value)}"


Decision: TypeAlias = (
    "tuple[Rat, Rat] | NonzeroOrbitSum | NoAveragedPair | infinite.UncancelledPole"
)


class InvariantMethod:
    """The group, invariants, decoupling pair, relation and solution of ``walks``."""

    def __init__(self, walks: Walks) -> None:
        self.walks = walks.over(LETTERS)

    @cached_property
    def group(self) -> DihedralGroup:
        """The group."""
        return DihedralGroup(self.walks)

    def orbit_size(self) -> Any:
        """Return the number of points of the orbit of a generic point, which may be infinite."""
        return self.group.order()

    @cached_property
    def invariants(self) -> tuple[Rat, Rat]:
        """The rational invariants of a finite group."""
        return rational_invariants(self.walks, self.group)

    @property
    def status(self) -> Status:
        """What the invariants rest on, and so all that follows: they are sums over the group."""
        return self.group.status

    def decide(self, H: Rat) -> Decision:
        """Return a decoupling pair for ``H``, or the witness that there is none."""
        if not self.group.is_finite():
            return infinite.decide(self.walks, H)
        infinite.check_degree(int(max(H.degree("x"), H.degree("y"))))
        if orbit_sum := self.group.alternating_sum(H):
            return NonzeroOrbitSum(orbit_sum)
        return decoupling_pair(self.walks, self.group, self.invariants, H)

    @cached_property
    def decoupled(self) -> Decision:
        """The decision for the start."""
        return self.decide(Rat(self.walks.H))

    def decoupled_starts(self, bound: int) -> list[Pair]:
        """Return the decoupled starts with both coordinates at most ``bound``."""
        infinite.check_degree(2 * bound + 2)
        x, y = (gen(self.walks.ring, name) for name in "xy")
        starts = {
            (a, b): Rat(x ** (a + 1) * y ** (b + 1)) for a, b in product(range(bound + 1), repeat=2)
        }
        if self.group.is_finite():
            return [p for p, H in starts.items() if not self.group.alternating_sum(H)]
        curve = infinite.curve_for(self.walks, 2 * bound + 2)
        return [
            p for p, H in starts.items() if isinstance(infinite.decide(self.walks, H, curve), tuple)
        ]

    def elliptic_pair(self) -> tuple[Rat, Rat]:
        """Return the decoupling pair of the start, on a curve of genus 1."""
        if not is_elliptic(self.walks):
            raise QuadrantError(f"the steps {self.walks} lie in a half-plane: see classify()")
        if not isinstance(self.decoupled, tuple):
            advice = "linear_ode()" if self.group.is_finite() else "classify()"
            raise QuadrantError(
                f"{self.walks} does not decouple ({self.decoupled}), so the invariant method "
                f"gives no differential equation: see {advice}"
            )
        return self.decoupled

    def _algebraic_pair(self) -> tuple[Rat, Rat]:
        advice = "So Q is not algebraic: try generating_function(), classify(), count() or"
        if not self.group.is_finite():
            raise QuadrantError(
                f"{self.walks} has an infinite group, so it has no rational invariants. {advice} "
                "evaluate(), and differential_system() if it is D-algebraic."
            )
        if not isinstance(self.decoupled, tuple):
            raise QuadrantError(
                f"{self.walks} has a finite group but a non-zero orbit sum, so it does not "
                f"decouple. {advice} linear_ode()."
            )
        return self.decoupled

    @cached_property
    def relation(self) -> Relation:
        """The relation between ``J`` and ``S - G``."""
        pair = self._algebraic_pair()
        return invariant_relation(self.walks, self.invariants, pair)

    @cached_property
    def tower(self) -> Tower | StartTower:
        """The solution, found directly or else from a start whose ``S - G`` has one pole."""
        pair = self._algebraic_pair()
        try:
            return solve_relation(self.relation)
        except SeveralPoles:
            pass
        for start in _SMALL_STARTS:
            walks = replace(self.walks, start=((start, "1"),))
            if isinstance(other := self.decide(Rat(walks.H)), tuple):
                try:
                    relation = invariant_relation(walks, self.invariants, other)
                except SeveralPoles:
                    continue
                return solve_start(solve_relation(relation), self.walks, pair)
        raise QuadrantError(
            f"{self.walks} decouples, but no small start gives S - G a single pole, "
            "which solve() needs: try generating_function()."
        )
