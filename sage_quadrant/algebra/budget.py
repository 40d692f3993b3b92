"""Stop an exact computation whose size cannot be told in advance, once it has grown too large."""

from __future__ import annotations

from ..errors import QuadrantError
from .polynomials import Poly, parameters_of

MAX_WORDS = 1_500_000  # in all the polynomials that are made: some ten seconds of work
_PAIRS_PER_WORD = 500  # multiplying two terms is that much cheaper than reducing a word


class OverBudget(QuadrantError):
    """A refusal for want of time, which says nothing about the mathematics."""


class Budget:
    """The work that is left. It counts sizes and not seconds, so it is the same on any machine."""

    def __init__(self) -> None:
        self._left = MAX_WORDS

    def _spend(self, words: int) -> None:
        self._left -= words
        if self._left < 0:
            raise OverBudget("the polynomials of this computation grow too large")

    def charge(self, p: Poly) -> None:
        """Pay for a polynomial that is about to be reduced."""
        if not p:
            return
        typical = p.coefficient(len(p) // 2)
        words = len(p) * (1 + typical.height_bits() // 64)
        # A gcd is slower with parameters.
        self._spend(2 * words if parameters_of(p.context()) else words)

    def product(self, p: Poly, q: Poly) -> Poly:
        """Pay for a product before it is made, as FLINT cannot be interrupted."""
        self._spend(len(p) * len(q) // _PAIRS_PER_WORD)
        return p * q
