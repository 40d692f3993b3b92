"""The branches of an algebraic curve above an algebraic point, exactly, over number fields."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from sage.all import QQ, NumberField

from .puiseux import root_valuations


@dataclass(frozen=True)
class Branch:
    """
    The roots ``T = (head(r) + r^shift z) / r^pole``, where ``r^e = 1 - t/point``.

    ``z`` is the root of ``tail(r, z)`` that starts with a root of ``edge``, which is simple. Each
    embedding of the field of coefficients, and each such root, gives one root of the curve.
    """

    point: Any
    e: int
    pole: int
    head: Any
    shift: int
    tail: Any
    edge: Any = None

    def singular_power(self) -> int | None:
        """Return the first power of ``r``, before the division, whose term is not analytic."""
        powers = [*sorted(self.head.dict()), *[self.shift] * bool(self.edge[0])]
        return next((k for k in powers if k < self.pole or (k - self.pole) % self.e), None)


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
        yield replace(branch, tail=tail.parent().gen(), edge=r)
    for slope, _ in root_valuations({j: c.valuation() for j, c in enumerate(tail) if c}):
        if slope < 0 or (slope == 0 and not is_first):
            continue
        a, q = int(slope.numerator()), int(slope.denominator())
        rows = [
            r.parent()({k * q + a * j: c for k, c in p.dict().items()}) for j, p in enumerate(tail)
        ]
        low = min(p.valuation() for p in rows)
        edge = r.base_ring()["c"]([p[low] for p in rows])
        head = r.parent()({k * q: b for k, b in branch.head.dict().items()})
        scaled = tail.parent()([p.shift(-low) for p in rows])
        node = Branch(
            branch.point, branch.e * q, branch.pole * q, head, branch.shift * q + a, scaled
        )
        for factor, multiplicity in edge.shift(-edge.valuation()).squarefree_decomposition():
            if multiplicity == 1:
                yield replace(node, edge=factor)
            else:
                for prime, _ in factor.factor():
                    yield from _separated(_moved(node, *_adjoined(prime)), False)


def _moved(node: Branch, c: Any, embed: Any) -> Branch:
    """Put ``c + z`` for ``z``, in the field of ``c``."""
    ring = c.parent()["r"]
    head, *rows = (ring([embed(b) for b in p]) for p in (node.head, *node.tail))
    tail = ring["z"](rows)(ring["z"].gen() + c)
    return replace(node, point=embed(node.point), head=head + ring({node.shift: c}), tail=tail)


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
    powers = image.powers(base.degree())
    return field.gen() - k * image, lambda b: sum(
        x * c for x, c in zip(powers, b.list(), strict=True)
    )
