"""Walks with positive weights and their ends, turned as their regime is described."""

from __future__ import annotations

from functools import cached_property

from sage.all import AA, QQ
from sage.rings.qqbar import AlgebraicReal

from ..algebra.bridge import to_sage
from ..errors import QuadrantError
from ..harmonic.centred import CentredWalk
from ..walks.steps import Walks
from .regimes import Ends, is_turned, regime, row_weight


def is_positive(walks: Walks) -> bool:
    """Return whether the steps make a probability law, and no starts cancel one another."""
    return walks.has_positive_steps and all(
        w.is_constant() and w.leading_coefficient() > 0 for w in walks.start_weights.values()
    )


class Problem:
    """The ``walks`` to a point, to the x-axis or to anywhere, with their ``regime``."""

    def __init__(self, walks: Walks, end: Ends) -> None:
        if not is_positive(walks):
            raise QuadrantError(f"the formulas need positive weights, unlike those of {walks}")
        given = {step: to_sage(w, QQ) for step, w in walks.weights.items()}
        self.regime = regime(given, end)
        self.is_turned = is_turned(given, end)
        self.walks = walks.mirror() if self.is_turned else walks
        self.end = (end[1], end[0]) if self.is_turned else end
        self.weights = {step: to_sage(w, QQ) for step, w in self.walks.weights.items()}
        self.starts = {point: to_sage(w, QQ) for point, w in self.walks.start_weights.items()}

    @cached_property
    def centred(self) -> CentredWalk:
        """The walk without drift, for steps that surround the origin."""
        return CentredWalk(self.weights)

    @cached_property
    def vertical_tilt(self) -> AlgebraicReal:
        """The number ``y1`` at which ``P(1, y)`` is least."""
        return AA(row_weight(self.weights, -1) / row_weight(self.weights, 1)).sqrt()
