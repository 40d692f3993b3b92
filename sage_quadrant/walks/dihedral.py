"""The two involutions that fix the step polynomial, and the group that they generate."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import cached_property
from itertools import count, islice
from typing import Any, TypeAlias

from sage.all import ZZ, Infinity

from ..algebra.fractions import Rat
from ..algebra.guessing import primes_for
from ..algebra.parsing import as_text, parse
from ..algebra.polynomials import coefficients, parameters_of, residue
from ..errors import QuadrantError
from ..output.status import PROVED, THEOREM, Status
from .steps import Walks

GroupElement: TypeAlias = tuple[Rat, Rat]  # the image of (x, y)

MAX_ROTATION_ORDER = 12  # Mazur's bound: see docs/method.md
_ATTEMPTS = 3  # primes, before the elements are composed exactly


class DihedralGroup:
    """The group in the flat ring of ``walks``. Users see it through ``WalkGroup``."""

    def __init__(self, walks: Walks) -> None:
        walks.require_small_steps()
        walks.require_all_directions()
        self.walks = walks
        self.identity = (Rat.variable(walks.ring, "x"), Rat.variable(walks.ring, "y"))
        # Each involution exchanges the two roots of a quadratic, whose product is c/a.
        self.other_roots = []
        for name, z in zip("xy", self.identity, strict=True):
            c, _, a = coefficients(walks.xyP, name)
            self.other_roots.append(Rat(c, a) / z)

    def _is_seen_infinite(self) -> bool:
        """Return ``True`` if some prime proves it. Exact powers in an infinite group are huge."""
        source = primes_for(str(self.walks.xyP))
        return any(self._escapes(prime) for prime in islice(source, _ATTEMPTS))

    def _escapes(self, prime: int) -> bool:
        """Follow a point modulo a prime: if it does not come back, no small power is trivial."""
        rng = random.Random(prime)
        start = {name: rng.randrange(1, prime) for name in self.walks.ring.names()}
        point = dict(start)
        try:
            for _ in range(MAX_ROTATION_ORDER):
                for name, f in zip("xy", self.other_roots, strict=True):
                    num = residue(f.num, point.values(), prime)
                    den = residue(f.den, point.values(), prime)
                    point[name] = num * pow(den, -1, prime) % prime
                if point == start:
                    return False
        except ValueError:  # a denominator vanished
            return False
        return True

    def _reflected(self, element: GroupElement, axis: int) -> GroupElement:
        """Follow an element by the involution that changes one coordinate."""
        u, v = element
        image = self.other_roots[axis].subs({"x": u, "y": v})
        return (u, image) if axis else (image, v)

    def __iter__(self) -> Iterator[GroupElement]:
        if self.is_finite():
            yield from self.elements()
            return
        # An infinite dihedral group has two words of each length: one for each first letter.
        yield self.identity
        words = [self.identity, self.identity]
        for length in count():
            for first in (0, 1):
                words[first] = self._reflected(words[first], (first + length) % 2)
                yield words[first]

    @cached_property
    def _elements(self) -> list[GroupElement] | None:
        if self._is_seen_infinite():
            return None
        elements = [self.identity]
        for k in range(2 * MAX_ROTATION_ORDER):
            elements.append(self._reflected(elements[-1], k % 2))
            if elements[-1] == self.identity:
                return elements[:-1]
        return None

    def is_finite(self) -> bool:
        """Return whether the group is finite."""
        return self._elements is not None

    def order(self) -> Any:
        """Return a Sage integer, or ``Infinity``."""
        return Infinity if self._elements is None else ZZ(len(self._elements))

    @property
    def status(self) -> Status:
        """A finite group is listed in full. That no greater order occurs is Mazur's theorem."""
        return PROVED if self.is_finite() else THEOREM

    def elements(self) -> list[GroupElement]:
        """Return ``1, Phi, Psi Phi, Phi Psi Phi, ...``, whose signs alternate."""
        if self._elements is None:
            raise QuadrantError(f"{self.walks} has an infinite group, so it has no orbit sum")
        return self._elements

    def images(self, H: Rat) -> list[Rat]:
        """Return the image of ``H`` under each element."""
        return [H.subs({"x": u, "y": v}) for u, v in self.elements()]

    def alternating_sum(self, H: Rat) -> Rat:
        """Return the orbit sum of ``H``."""
        total = Rat.constant(H.ring, 0)
        for k, image in enumerate(self.images(H)):
            total = total - image if k % 2 else total + image
        return total


def read_function(walks: Walks, H: Any) -> Rat:
    """Return the function of ``x`` and ``y`` that a user gave, by default that of the start."""
    if H is None:
        return Rat(walks.H)
    return parse(as_text(H), walks.ring, {"x", "y", *parameters_of(walks.ring)})
