"""What is asked of ``Q``: its value at a point, or the walks that end at one."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.all import QQ

from ..algebra.bridge import from_sage
from ..algebra.parsing import rational
from ..algebra.truncated import Expansion
from ..errors import QuadrantError
from ..output.stored import Record
from .counting import expansion
from .ends import end_expansion, end_name
from .notation import quadrant_point
from .steps import Pair, Walks


class Target(NamedTuple):
    """
    The coefficient of ``(x - x0)^i (y - y0)^j`` in ``Q``. One of the two pairs is zero.

    A coordinate of the centre is a rational number, or is ``None`` and stays a symbol.
    """

    centre: tuple[Any, Any]
    end: Pair = (0, 0)

    @classmethod
    def of_ends(cls, ends: tuple[int | None, int | None]) -> Target:
        """Return the walks to a set of ends, where ``None`` is a free coordinate."""
        i, j = ends
        return cls((QQ(int(i is None)), QQ(int(j is None))), (i or 0, j or 0))

    @property
    def name(self) -> str:
        """Its name, in text and in LaTeX."""
        if any(self.end):
            return end_name(self.end)
        x0, y0 = self.centre
        return f"Q({'x' if x0 is None else x0},{'y' if y0 is None else y0})"

    @property
    def symbols(self) -> tuple[str, ...]:
        """The variables that have no value."""
        return tuple(name for name, value in zip("xy", self.centre, strict=True) if value is None)

    def mirror(self) -> Target:
        """Exchange ``x`` and ``y``."""
        return Target(self.centre[::-1], self.end[::-1])

    def expansion(self, walks: Walks) -> Expansion:
        """Return its series, by plain counting."""
        if any(self.end):
            return end_expansion(walks, self.end)
        values = zip("xy", self.centre, strict=True)
        return expansion(
            walks, {n: from_sage(QQ(c), walks.ring) for n, c in values if c is not None}
        )

    def record(self) -> Record:
        """Return it as plain data."""
        centre = [None if value is None else str(value) for value in self.centre]
        return {"centre": centre, "index": list(self.end)}

    @classmethod
    def from_record(cls, record: Record) -> Target:
        """Invert :meth:`record`."""
        x0, y0 = (None if text is None else rational(text) for text in record["centre"])
        end = quadrant_point(tuple(record["index"]), "the end")
        if any(end) and (x0, y0) != (0, 0):
            raise QuadrantError("a series is a value of Q or one of its coefficients, not both")
        return cls((x0, y0), end)
