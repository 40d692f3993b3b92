"""The laws of a step and of the start, and what their signs and means decide."""

from __future__ import annotations

from dataclasses import dataclass

from sage.all import QQ

from ..algebra.balls import Rational
from ..algebra.bridge import to_sage
from ..errors import QuadrantError
from ..walks.steps import Pair, Walks


@dataclass(frozen=True)
class Law:
    r"""
    The weights of the steps and those of the starts, each divided by their sum.

    An ``axis`` is 0 for the first coordinate, and 1 for the second.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: from sage_quadrant.probability.law import Law
        sage: law = Law.of(QuadrantModel("N(3) E S W")._walks)
        sage: law.drift(0), law.drift(1), law.can_escape
        (0, 1/3, False)
    """

    walks: Walks
    steps: dict[Pair, Rational]
    start: dict[Pair, Rational]
    step_total: Rational
    start_total: Rational

    @staticmethod
    def of(walks: Walks) -> Law:
        """Return the law of these walks, or refuse weights that are not positive numbers."""
        if walks.parameters:
            raise QuadrantError(f"probabilities need numbers for the weights, unlike {walks}")
        steps = {step: to_sage(w, QQ) for step, w in walks.weights.items()}
        start = {point: to_sage(w, QQ) for point, w in walks.start_weights.items()}
        for kind, weights in (("step", steps), ("start", start)):
            for pair, weight in weights.items():
                if weight <= 0:
                    raise QuadrantError(
                        f"probabilities need positive weights, and the {kind} {pair} has the "
                        f"weight {weight}"
                    )
        step_total = sum(steps.values())
        start_total = sum(start.values())
        return Law(
            walks,
            {step: w / step_total for step, w in steps.items()},
            {point: w / start_total for point, w in start.items()},
            step_total,
            start_total,
        )

    def up(self, axis: int) -> Rational:
        """Return the probability that a step increases this coordinate."""
        return QQ(sum(p for step, p in self.steps.items() if step[axis] > 0))

    def down(self, axis: int) -> Rational:
        """Return the probability that a step decreases this coordinate."""
        return QQ(sum(p for step, p in self.steps.items() if step[axis] < 0))

    def drift(self, axis: int) -> Rational:
        """Return the mean change of this coordinate in one step."""
        return self.up(axis) - self.down(axis)

    @property
    def falling_axes(self) -> list[int]:
        """The coordinates that some step decreases."""
        return [axis for axis in (0, 1) if self.down(axis)]

    @property
    def can_escape(self) -> bool:
        """Whether the walk stays in the quadrant for ever with a positive probability."""
        return all(self.drift(axis) > 0 for axis in self.falling_axes)

    @property
    def is_still(self) -> bool:
        """Whether the only step is the one of length 0."""
        return set(self.steps) == {(0, 0)}
