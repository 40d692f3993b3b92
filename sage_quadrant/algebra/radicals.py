"""The number field of the square roots of two rationals, and its elements in radicals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from sage.all import CC, QQ, SR, NumberField

from .laurent import Scalar

Symbolic: TypeAlias = Any  # an element of Sage's symbolic ring


class Radicals:
    """The least number field with these square roots. Its generator ``r`` is a sum of radicals."""

    def __init__(self, numbers: Sequence[Scalar]) -> None:
        self.cores = sorted({QQ(c).squarefree_part() for c in numbers if c} - {1})
        z = QQ["z"].gen()
        if not self.cores:
            self.field = QQ
        elif len(self.cores) == 1:
            self.field = NumberField(z**2 - self.cores[0], "r")
        else:
            m, n = self.cores
            self.field = NumberField((z**2 - m - n) ** 2 - 4 * m * n, "r")

    def symbolic(self, c: Scalar) -> Symbolic:
        """Write an element in radicals."""
        if self.field is QQ:
            return SR(c)
        generator = sum(SR(core).sqrt() for core in self.cores)
        return SR(self.field(c).polynomial()(generator)).expand()

    def sqrt(self, square: Scalar) -> Scalar:
        """Return the square root that is positive, or is ``I`` times a positive number."""
        root = self.field(square).sqrt()
        value = CC(self.symbolic(root))
        # The root is real or imaginary, so this sum has its sign.
        return root if value.real() + value.imag() >= 0 else -root
