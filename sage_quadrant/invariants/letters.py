"""
The ring of the invariant method, and the one meaning of each of its letters.

    T           the series whose polynomial is sought
    Q           a section, ``Q(x,0)`` or ``Q(0,y)``
    M           the invariant ``S - G``, less its value where it is regular
    Z           the generator of the solution's field, as users see it
    v           a value that a resultant eliminates or brings in
    B0 to B5    the coefficients of the relation between ``J`` and ``M``
    A1 to A9    the unknown series in ``t``: values and derivatives of a section
"""

from __future__ import annotations

from collections.abc import Iterable

from ..algebra.polynomials import Ring, ring_of

UNKNOWNS = tuple(f"A{i}" for i in range(1, 10))
CONSTANTS = tuple(f"B{i}" for i in range(6))
LETTERS = ("T", "Q", "M", "Z", "v", *CONSTANTS, *UNKNOWNS, "x", "y", "t")


def flat_ring(parameters: Iterable[str] = (), working: Iterable[str] = LETTERS) -> Ring:
    """Return the ring of the invariant method, for a model with these parameters."""
    return ring_of(working, parameters)
