"""What a result rests on. A result is as weak as the weakest thing that went into it."""

from __future__ import annotations

from typing import TypeAlias

Status: TypeAlias = str

PROVED = "proved"  # derived exactly, by an argument whose hypotheses the code checks
THEOREM = "theorem"  # a published theorem, whose hypotheses the code checks
EXPECTED = "expected"  # a known pattern, taken beyond the cases where it is proved
GUESSED = "guessed"  # fitted to terms, and tested on more

_STRONGEST_FIRST = (PROVED, THEOREM, EXPECTED, GUESSED)


def weakest(*statuses: Status) -> Status:
    """Return the status of a result whose inputs and whose own argument have these."""
    return max(statuses, key=_STRONGEST_FIRST.index)
