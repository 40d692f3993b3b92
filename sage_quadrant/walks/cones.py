"""The regions to which walks are confined."""

from __future__ import annotations

from enum import Enum

from .steps import Pair


class Cone(Enum):
    """A region of the plane. A walk is in it if each of its steps ends there."""

    QUADRANT = "quadrant"
    THREE_QUADRANTS = "three-quadrants"

    def contains(self, point: Pair) -> bool:
        """Return whether a point is in the cone, which includes its boundary."""
        i, j = point
        if self is Cone.QUADRANT:
            return i >= 0 and j >= 0
        return i >= 0 or j >= 0

    @property
    def phrase(self) -> str:
        """Its name in a sentence."""
        return "the quadrant" if self is Cone.QUADRANT else "the three quadrants i >= 0 or j >= 0"

    @property
    def heading(self) -> str:
        """What a printed model has before its steps."""
        name = "Quadrant" if self is Cone.QUADRANT else "Three-quadrant"
        return f"{name} walks with steps "
