"""
One step of the Newton-Puiseux algorithm, for a polynomial ``f(t, y)`` in characteristic 0.

A root ``y = c t^gamma + ...`` must cancel the terms of least order in ``f(t, c t^gamma)``. So
``-gamma`` is the slope of an edge of the Newton polygon, and ``c`` is a root of the polynomial of
that edge. Putting ``c t^gamma + y`` for ``y`` leaves the same problem for the rest of the root.

The caller says when to stop and where to find ``c``: ``puiseux`` stops at a precision and stays in
one field, while ``branches`` stops when a root stands alone and extends its field as it goes.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from math import comb
from typing import TypeAlias

from sage.all import QQ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.structure.element import FieldElement
from sage.structure.parent import Parent

# The non-zero coefficient of y^j t^e stands at (j, e).
Terms: TypeAlias = dict[tuple[int, Rational], FieldElement]
# A finite sum of powers of t: the coefficient of t^e stands at e.
PuiseuxPolynomial: TypeAlias = dict[Rational, FieldElement]
Embedding: TypeAlias = Callable[[FieldElement], FieldElement]


def coefficient_valuations(terms: Terms) -> dict[int, Rational]:
    """Return the valuation in ``t`` of the coefficient of each power of ``y`` that occurs."""
    valuations: dict[int, Rational] = {}
    for j, e in terms:
        if j not in valuations or e < valuations[j]:
            valuations[j] = e
    return valuations


def root_valuations(valuations: Mapping[int, Rational]) -> list[tuple[Rational, int]]:
    """
    Return the (valuation, number) of the non-zero roots, from the coefficients' valuations.

    These are minus the slope, and the width, of each edge of the lower convex hull of the points
    ``(j, valuations[j])``. The greatest valuation comes first.
    """
    hull: list[tuple[int, Rational]] = []
    for j, e in sorted(valuations.items()):
        while len(hull) > 1:
            j0, e0 = hull[-2]
            j1, e1 = hull[-1]
            # The last vertex stays if it is strictly below the segment from (j0, e0) to (j, e).
            if (e1 - e0) * (j - j0) < (e - e0) * (j1 - j0):
                break
            hull.pop()
        hull.append((j, e))
    return [(QQ(e0 - e1) / (j1 - j0), j1 - j0) for (j0, e0), (j1, e1) in pairwise(hull)]


@dataclass(frozen=True)
class Edge:
    """An edge on the line ``e + valuation * j = height``. It stands for ``width`` roots."""

    valuation: Rational
    width: int
    height: Rational


@dataclass(frozen=True)
class Cluster:
    """
    The roots of ``f`` that begin with the terms of ``head``. An empty head gives all the roots.

    ``terms`` holds ``f(t, head + y)``. The cluster consists of ``head + y`` for its roots ``y``
    whose valuation exceeds every exponent in ``head``.
    """

    head: PuiseuxPolynomial
    terms: Terms

    def multiplicity_of_head(self) -> int:
        """Return how many of the roots are exactly ``head``. They belong to no edge."""
        return min(j for j, _ in self.terms)

    def edges(self) -> list[Edge]:
        """Return the edges that give the next term of the other roots, by decreasing valuation."""
        valuations = coefficient_valuations(self.terms)
        edges = []
        for gamma, width in root_valuations(valuations):
            if self.head and gamma <= max(self.head):
                break  # the remaining roots differ from the head in one of its terms
            height = min(e + gamma * j for j, e in valuations.items())
            edges.append(Edge(gamma, width, height))
        return edges

    def edge_polynomial(self, edge: Edge, ring: Parent) -> Polynomial:
        """
        Return, in ``ring``, the polynomial whose roots are the next coefficients along ``edge``.

        A root ``c`` of multiplicity ``m`` continues ``m`` of the roots, and is not 0.
        """
        on_edge = {}
        for j in sorted({j for j, _ in self.terms}):
            point = (j, edge.height - edge.valuation * j)
            if point in self.terms:
                on_edge[j] = self.terms[point]
        left = min(on_edge)
        return ring({j - left: a for j, a in on_edge.items()})

    def continued(self, edge: Edge, c: FieldElement) -> Cluster:
        """Return the roots whose next term is ``c t^gamma``, by putting ``c t^gamma + y`` for y."""
        gamma = edge.valuation
        powers = [c**k for k in range(max(j for j, _ in self.terms) + 1)]
        # The substitution keeps the height e + gamma j of a term, so each height is done apart.
        lines: dict[Rational, dict[int, FieldElement]] = {}
        for (j, e), a in self.terms.items():
            line = lines.setdefault(e + gamma * j, {})
            for i in range(j + 1):
                line[i] = line.get(i, 0) + a * comb(j, i) * powers[j - i]
        moved: Terms = {}
        for height, line in lines.items():
            for i, a in line.items():
                if a != 0:
                    moved[i, height - gamma * i] = a
        return Cluster({**self.head, gamma: c}, moved)

    def embedded(self, embed: Embedding) -> Cluster:
        """Return the same roots over a larger field."""
        head = {e: embed(c) for e, c in self.head.items()}
        terms = {point: embed(a) for point, a in self.terms.items()}
        return Cluster(head, terms)
