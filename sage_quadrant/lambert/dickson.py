"""
Sequences made of ``w^n + (c/w)^n``, which take one product for each term.

That sum is Dickson's polynomial ``D_n`` in ``sigma = w + c/w``, and ``D_(n+1) = sigma D_n -
c D_(n-1)``. Dividing ``D_n`` by ``c^(n // 2)`` takes the product by ``c`` out of the recurrence.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, zip_longest
from typing import NamedTuple

from ..algebra.jets import Jet, total
from ..algebra.laurent import Laurent


class Node(NamedTuple):
    """The linear form with the weights ``moments`` on the Taylor coefficients at ``sigma``."""

    sigma: Laurent
    moments: Sequence[Laurent]


def sigma_near(w: Laurent, c: Laurent, length: int) -> tuple[Laurent, Jet]:
    """Return ``w + c/w``, and by how much that grows if ``w`` becomes ``w (1 + e)``."""
    other = c / w
    terms = [w - other, *(other * (-1) ** k for k in range(2, length + 1))]
    return w + other, Jet(terms, 1)


class DicksonSum:
    """The sequence that some linear forms give on ``D_n``, for the constant ``c``."""

    def __init__(self, c: Laurent, nodes: Iterable[Node]) -> None:
        self.c = c
        self.nodes: list[Node] = []
        for node in nodes:
            self._add(node)

    def _add(self, new: Node) -> None:
        for k, old in enumerate(self.nodes):
            # If their known terms agree, one series stands for both: no equality is assumed.
            if not old.sigma - new.sigma:
                pairs = zip_longest(old.moments, new.moments)
                moments = [total(m for m in pair if m is not None) for pair in pairs]
                self.nodes[k] = Node(old.sigma.truncated(new.sigma.prec), moments)
                return
        self.nodes.append(new)

    def terms(self, first: int) -> Iterator[Laurent]:
        """Yield the terms from a positive index on, each divided by ``c^(n // 2)``."""
        inverse = ~self.c
        # The powers of c that doubling needs on the way to first - 1.
        bits = f"{first - 1:b}"
        powers = [self.c**0]
        for bit in bits[:-1]:
            square = powers[-1] * powers[-1]
            powers.append(square * self.c if bit == "1" else square)
        scale = ~powers[-1]
        scales = [scale, scale * inverse if bits[-1] == "1" else scale]
        sequences = []
        for node in self.nodes:
            jets = _two_polynomials(node, bits, powers, self.c)
            before, current = (
                _forms(node, jet * factor) for jet, factor in zip(jets, scales, strict=True)
            )
            sequences.append(_recurrence(node.sigma, inverse, before, current, first))
        return map(total, zip(*sequences, strict=True))

    def factors(self, other: DicksonSum) -> Iterator[tuple[list[Laurent], int]]:
        """Yield the factors of a denominator that generates the products of the two sequences."""
        c = self.c * other.c
        for mine in self.nodes:
            for theirs in other.nodes:
                # The inverse roots are the four products of a w or c/w from each.
                linear = -mine.sigma * theirs.sigma
                middle = mine.sigma**2 * other.c + theirs.sigma**2 * self.c - c * 2
                multiplicity = len(mine.moments) + len(theirs.moments) - 1
                yield [c**0, linear, middle, linear * c, c * c], multiplicity


def _two_polynomials(node: Node, bits: str, powers: list[Laurent], c: Laurent) -> tuple[Jet, Jet]:
    """Expand ``D_n`` and ``D_(n+1)`` at a node, for the ``n`` with these bits."""
    one = c**0
    zeros = [one * 0] * len(node.moments)
    sigma = Jet([node.sigma, one, *zeros]).shortened(len(zeros))
    low = Jet([one * 2, *zeros]).shortened(len(zeros))
    high = sigma
    for bit, power in zip(bits, powers, strict=True):
        # D_a D_b = D_(a+b) + c^b D_(a-b).
        middle = low * high - sigma * power
        if bit == "1":
            low, high = middle, high * high - power * c * 2
        else:
            low, high = low * low - power * 2, middle
    return low, high


def _forms(node: Node, f: Jet) -> list[Laurent]:
    """Apply the form to ``f`` times each power of ``sigma`` less its value at the node."""
    size = len(node.moments)
    return [total(node.moments[k + j] * f[j] for j in range(size - k)) for k in range(size)]


def _recurrence(
    sigma: Laurent, inverse: Laurent, before: list[Laurent], current: list[Laurent], first: int
) -> Iterator[Laurent]:
    """Go on from the ``_forms`` of the terms with the indices ``first - 1`` and ``first``."""
    ratio = sigma * inverse
    for n in count(first):
        yield current[0]
        # After an odd index, the term is divided by one more c.
        following = [f * (ratio if n % 2 else sigma) for f in current]
        for k, f in enumerate(current[1:]):
            following[k] += f * inverse if n % 2 else f
        following = [f - g for f, g in zip(following, before, strict=True)]
        before = current
        current = following
