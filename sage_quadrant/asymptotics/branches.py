"""The branches of an algebraic curve above an algebraic point, exactly, over number fields."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from sage.all import QQ, NumberField

from ..algebra.newton import root_valuations


@dataclass(frozen=True)
class Branch:
    """
    The roots ``T = (head(r) + r^shift z) / r^pole``, where ``r^e = 1 - t/point``.

    ``z`` is the root of ``tail(r, z)`` that vanishes at ``r = 0``. Each embedding of the field of
    coefficients gives one root of the curve, above the image of ``point``.
    """

    point: Any
    e: int
    pole: int
    head: Any
    shift: int
    tail: Any

    def singular_term(self) -> tuple[Any, Any] | None:
        """Return the first exponent of ``1 - t/point`` that is not in ``N``, and its factor."""
        terms = ((QQ((k - self.pole, self.e)), c) for k, c in enumerate(self.head) if c)
        return next(((a, c) for a, c in terms if a < 0 or a.denominator() > 1), None)


def branches(curve: Any, factor: Any) -> list[Branch]:
    """Return the branches of ``curve`` in ``QQ[t][T]`` above a root of a prime ``factor``."""
    field = NumberField(factor.monic(), "a")
    ring, point = field["r"], field.gen()
    rows = [c(point * (1 - ring.gen())) for c in curve]
    slopes = root_valuations({j: c.valuation() for j, c in enumerate(rows) if c})
    pole = max(0, (-slopes[-1][0]).ceil())
    tail = ring["z"]([ring(c).shift(pole * (len(rows) - j)) for j, c in enumerate(rows)])
    return list(_separated(Branch(point, 1, pole, ring(0), 0, tail), True))


def _separated(branch: Branch, is_first: bool) -> Iterator[Branch]:
    """Run Newton's polygon until each root stands alone."""
    tail, r = branch.tail, branch.head.parent().gen()
    if not tail[0]:
        yield replace(branch, tail=tail.parent().gen())
    for slope, _ in root_valuations({j: c.valuation() for j, c in enumerate(tail) if c}):
        if slope < 0 or (slope == 0 and not is_first):
            continue
        a, q = int(slope.numerator()), int(slope.denominator())
        rows = [
            r.parent()({k * q + a * j: c for k, c in p.dict().items()}) for j, p in enumerate(tail)
        ]
        low = min(p.valuation() for p in rows)
        edge = r.base_ring()["c"]([p[low] for p in rows])
        for factor, multiplicity in edge.shift(-edge.valuation()).factor():
            c, embed = _adjoined(factor)
            ring, shift = c.parent()["r"], branch.shift * q + a
            head = ring({k * q: embed(b) for k, b in branch.head.dict().items()}) + ring({shift: c})
            moved = ring["z"]([ring([embed(b) for b in p.shift(-low)]) for p in rows])
            moved = moved(moved.parent().gen() + c)
            child = Branch(embed(branch.point), branch.e * q, branch.pole * q, head, shift, moved)
            yield from [child] if multiplicity == 1 else _separated(child, False)


def _adjoined(factor: Any) -> tuple[Any, Any]:
    """Return a root of an irreducible polynomial, and the map into its absolute number field."""
    base = factor.base_ring()
    if factor.degree() == 1:
        return -factor[0] / factor[1], base
    # Trager's method. Sage's relative fields would compute a maximal order, which can take hours.
    a, z = QQ["a", "z"].gens()
    modulus = base.polynomial()(a)
    for k in count():
        moved = sum(c.polynomial()(a) * (z - k * a) ** j for j, c in enumerate(factor))
        if (norm := QQ["z"](modulus.resultant(moved, a)(0, QQ["z"].gen()))).is_squarefree():
            break
    field = NumberField(norm.monic(), "a", check=False)
    X = field["X"].gen()
    common = modulus(X, 0).gcd(moved(X, X.parent()(field.gen())))
    image = -common[0] / common[1]
    return field.gen() - k * image, lambda b: field(b.polynomial()(image))
