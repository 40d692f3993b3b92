"""Newton polygons, and the roots of a polynomial as Puiseux series."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import comb
from typing import Any, TypeAlias

from sage.all import QQ, ZZ, Infinity, PuiseuxSeriesRing, QQbar, lcm
from sage.geometry.newton_polygon import NewtonPolygon

from ..errors import QuadrantError

# The coefficient of y^j t^e stands at (j, e), for a rational e.
Terms: TypeAlias = dict[tuple[int, Any], Any]


class _NotSplit(Exception):
    """An edge polynomial has an irreducible factor, the argument, of degree above 1."""


def root_valuations(valuations: Mapping[int, Any]) -> list[tuple[Any, int]]:
    """Return the (valuation, number) of the non-zero roots, from the coefficients' valuations."""
    hull: list[tuple[int, Any]] = []
    for j, e in sorted(valuations.items()):
        while len(hull) > 1:
            (j0, e0), (j1, e1) = hull[-2:]
            if (e1 - e0) * (j - j0) < (e - e0) * (j1 - j0):
                break
            hull.pop()
        hull.append((j, e))
    return [(QQ(e0 - e1) / (j1 - j0), j1 - j0) for (j0, e0), (j1, e1) in pairwise(hull)]


def _valuations(terms: Terms) -> dict[int, Any]:
    return {j: min(e for i, e in terms if i == j) for j, _ in terms}


def _terms(f: Any) -> tuple[Terms, Any, str]:
    """Return the terms of a polynomial over ``k[t]`` or ``k(t)``, then ``k`` and ``t``'s name."""
    try:
        base = f.parent().base_ring()
        if base.is_field():
            base, f = base.ring(), f * f.denominator()
        field = base.base_ring().fraction_field()
        terms = {
            (j, QQ(e)): field(c)
            for j, a in enumerate(f.list())
            for e, c in enumerate(base(a).list())
            if c
        }
        if terms and field.characteristic() == 0:
            return terms, field, base.variable_name()
    except (AttributeError, TypeError):
        pass
    raise QuadrantError("expected a non-zero polynomial in k[t][y] or k(t)[y], in characteristic 0")


def newton_polygon(f: Any) -> Any:
    r"""
    Return the Newton polygon of ``f``, a polynomial over ``k[t]`` or ``k(t)``.

    Denominators are cleared first. The slopes are minus the valuations of the roots.

    EXAMPLES::

        sage: from sage_quadrant import newton_polygon
        sage: R.<t> = QQ[]; S.<y> = R[]
        sage: newton_polygon(t*y^3 - y^2 + t).slopes()
        [-1/2, -1/2, 1]
    """
    return NewtonPolygon([(ZZ(j), e) for j, e in sorted(_valuations(_terms(f)[0]).items())])


def puiseux_roots(f: Any, prec: Any) -> list[Any]:
    r"""
    Return all roots of ``f``, with multiplicity, as Puiseux series modulo ``t^prec``.

    INPUT:

    - ``f`` -- a polynomial over ``k[t]`` or ``k(t)``, for ``k`` of characteristic 0
    - ``prec`` -- a rational number

    The roots come by decreasing valuation. Coefficients outside ``k`` are taken in
    ``QQbar`` if ``k`` is ``QQ``, and otherwise in an extension with generator ``alpha``.

    EXAMPLES::

        sage: from sage_quadrant import puiseux_roots
        sage: R.<t> = QQ[]; S.<y> = R[]
        sage: puiseux_roots(y^2 - t - t*y, 2)
        [t^(1/2) + 1/2*t + 1/8*t^(3/2) + O(t^2), -t^(1/2) + 1/2*t - 1/8*t^(3/2) + O(t^2)]
        sage: puiseux_roots(y^2 - 2*t, 1)[0]
        1.414213562373095?*t^(1/2) + O(t)

    ALGORITHM: Newton's polygon method, one term at a time.
    """
    terms, field, name = _terms(f)
    return roots_of_terms(terms, field, prec, name)


def roots_of_terms(terms: Terms, field: Any, prec: Any, name: str = "t") -> list[Any]:
    """Return :func:`puiseux_roots` of a polynomial given by its terms."""
    if prec not in QQ:
        raise QuadrantError(f"the precision must be a rational number, not {prec!r}")
    prec, ground = QQ(prec), field
    while True:
        try:
            lifted = {key: field(c) for key, c in terms.items()}
            roots = list(_branches(lifted, field, -Infinity, prec))
            return [_as_series(root, field, prec, name) for root in roots]
        except _NotSplit as failure:
            if field is not ground:
                raise QuadrantError("the roots need more than one algebraic extension") from None
            field = QQbar if field is QQ else field.extension(failure.args[0].monic(), "alpha")


def _branches(terms: Terms, field: Any, above: Any, prec: Any) -> Iterator[dict[Any, Any]]:
    """Yield the terms below ``t^prec`` of each root of valuation greater than ``above``."""
    valuations = _valuations(terms)
    yield from ({} for _ in range(min(valuations)))
    for gamma, number in root_valuations(valuations):
        if gamma <= above:
            return
        if gamma >= prec:
            yield from ({} for _ in range(number))
            continue
        height = min(e + gamma * j for j, e in valuations.items())
        edge = {j: c for (j, e), c in terms.items() if e + gamma * j == height}
        for c in _roots(field["z"]({j - min(edge): a for j, a in edge.items()})):
            shifted: Terms = {}
            for (j, e), a in terms.items():
                for i in range(j + 1):
                    key = (i, e + gamma * (j - i))
                    shifted[key] = shifted.get(key, 0) + a * comb(j, i) * c ** (j - i)
            shifted = {key: a for key, a in shifted.items() if a != 0}
            for tail in _branches(shifted, field, gamma, prec):
                yield {gamma: c, **tail}


def _roots(p: Any) -> list[Any]:
    """Return the distinct roots of a polynomial that splits."""
    if p.degree() == 1:
        return [-p[0] / p[1]]
    field = p.base_ring()
    if p.degree() == 2 and str(field.gen()) == "alpha" and p(field.gen()) == 0:
        return [field.gen(), -p[1] / p[2] - field.gen()]
    try:
        factors = [q for q, _ in p.factor()]
    except NotImplementedError:
        raise QuadrantError(f"Sage cannot factor {p} over {field}") from None
    for q in factors:
        if q.degree() > 1:
            raise _NotSplit(q)
    roots = [-q[0] / q[1] for q in factors]
    return sorted(roots, reverse=True) if field in (QQ, QQbar) else sorted(roots, key=str)


def _as_series(root: Mapping[Any, Any], field: Any, prec: Any, name: str) -> Any:
    ring = PuiseuxSeriesRing(field, name)
    e = lcm([prec.denominator(), *(gamma.denominator() for gamma in root)])
    s = ring.laurent_series_ring().gen()
    laurent = sum((c * s ** ZZ(gamma * e) for gamma, c in root.items()), 0 * s)
    return ring(laurent.add_bigoh(ZZ(prec * e)), e=e)
