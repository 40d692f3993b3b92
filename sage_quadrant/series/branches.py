"""The branches of an algebraic curve above an algebraic point, exactly, over number fields."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from sage.all import QQ, NumberField, lcm
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational

from .polygon import Cluster, Edge, Embedding, Terms


@dataclass(frozen=True)
class Branch:
    """
    The roots ``T = (head(r) + r^shift z) / r^pole``, where ``r^e = 1 - t/point``.

    ``z`` is the root of ``tail(r, z)`` that starts with a root of ``edge``, which is simple. Each
    embedding of the field of coefficients, and each such root, gives one root of the curve.
    """

    point: NumberFieldElement
    e: int
    pole: int
    head: Polynomial
    shift: int
    tail: Polynomial
    edge: Polynomial = None

    def singular_power(self) -> int | None:
        """Return the first power of ``r``, before the division, whose term is not analytic."""
        powers = sorted(self.head.dict())
        if self.edge[0]:  # otherwise z is 0
            powers.append(self.shift)
        for k in powers:
            is_pole = k < self.pole
            is_fractional = (k - self.pole) % self.e != 0
            if is_pole or is_fractional:
                return k
        # No exponent so far is fractional, so e = 1. Then z is analytic in t, by the implicit
        # function theorem at a simple root.
        return None


def branches(curve: Polynomial, factor: Polynomial) -> list[Branch]:
    """Return the branches of ``curve`` in ``QQ[t][T]`` above a root of a prime ``factor``."""
    field = NumberField(factor.monic(), "a")
    point = field.gen()
    s = field["s"].gen()  # the local variable 1 - t/point
    terms: Terms = {}
    for j, in_t in enumerate(curve):
        in_s = s.parent()(in_t(point * (1 - s)))
        for e, c in in_s.dict().items():
            terms[j, QQ(e)] = c
    all_roots = Cluster({}, terms)
    least_valuation = all_roots.edges()[-1].valuation
    pole = max(0, int((-least_valuation).ceil()))  # s^pole T is finite on every branch
    return list(_separated(all_roots, point, pole))


def _separated(cluster: Cluster, point: NumberFieldElement, pole: int) -> Iterator[Branch]:
    """Continue the roots until each stands alone. This ends, as the curve has no repeated root."""
    if cluster.multiplicity_of_head():
        yield _finite_branch(cluster, point, pole)
    for edge in cluster.edges():
        polynomial = cluster.edge_polynomial(edge, point.parent()["c"])
        for factor, multiplicity in polynomial.squarefree_decomposition():
            if multiplicity == 1:
                yield _simple_branch(cluster, edge, factor, point, pole)
                continue
            # One root of each prime factor is enough: the embeddings of its field give the rest.
            for prime, _ in factor.factor():
                c, embed = _adjoin_root(prime)
                continued = cluster.embedded(embed).continued(edge, c)
                yield from _separated(continued, embed(point), pole)


def _head_in_r(
    cluster: Cluster, last: Rational, point: NumberFieldElement, pole: int
) -> tuple[int, Polynomial]:
    """Return the common denominator ``e`` of the exponents and ``last``, and ``s^pole head``."""
    e = int(lcm([gamma.denominator() for gamma in [last, *cluster.head]]))
    head = {int((gamma + pole) * e): c for gamma, c in cluster.head.items()}
    return e, point.parent()["r"](head)


def _finite_branch(cluster: Cluster, point: NumberFieldElement, pole: int) -> Branch:
    """Return the root that is exactly the head, so that ``z`` is 0."""
    last = max(cluster.head, default=QQ(-pole))
    e, head = _head_in_r(cluster, last, point, pole)
    ring = head.parent()
    shift = int((last + pole) * e)
    return Branch(point, e, pole * e, head, shift, tail=ring["z"].gen(), edge=ring.gen())


def _simple_branch(
    cluster: Cluster, edge: Edge, factor: Polynomial, point: NumberFieldElement, pole: int
) -> Branch:
    """Return the roots whose next coefficients are the roots of ``factor``, which are simple."""
    gamma = edge.valuation
    e, head = _head_in_r(cluster, gamma, point, pole)
    ring = head.parent()
    # Put s^gamma z for the rest of the root, and divide by s^height. At r = 0 only the terms on
    # the edge remain, so a root of the factor is a simple root of tail(0, z).
    rows: dict[int, dict[int, NumberFieldElement]] = {}
    for (j, exponent), c in cluster.terms.items():
        above_edge = exponent + gamma * j - edge.height
        rows.setdefault(j, {})[int(above_edge * e)] = c
    tail = ring["z"]({j: ring(row) for j, row in rows.items()})
    shift = int((gamma + pole) * e)
    return Branch(point, e, pole * e, head, shift, tail, factor)


def _adjoin_root(factor: Polynomial) -> tuple[NumberFieldElement, Embedding]:
    """
    Return a root of an irreducible polynomial, and the map into its absolute number field.

    This is Trager's method. Sage's relative fields would compute a maximal order, which can take
    hours.
    """
    base = factor.base_ring()
    if factor.degree() == 1:
        return -factor[0] / factor[1], base
    # With a the generator of the base and c the root, z = c + k a generates both as soon as its
    # conjugates are distinct. That fails for finitely many k.
    plane = QQ["a", "z"]
    a, z = plane.gens()
    modulus = base.polynomial()(a)
    for k in count():
        shifted = plane.sum(c.polynomial()(a) * (z - k * a) ** j for j, c in enumerate(factor))
        resultant = modulus.resultant(shifted, a)
        norm = QQ["z"](resultant(0, QQ["z"].gen()))
        if norm.is_squarefree():
            break
    field = NumberField(norm.monic(), "a", check=False)  # a squarefree norm is irreducible

    # At this z, the generator of the base is the only common root of the two polynomials in a.
    ring = field["X"]
    common = modulus(ring.gen(), 0).gcd(shifted(ring.gen(), ring(field.gen())))
    image = -common[0] / common[1]
    powers = image.powers(base.degree())

    def embed(b: NumberFieldElement) -> NumberFieldElement:
        return sum(power * c for power, c in zip(powers, b.list(), strict=True))

    return field.gen() - k * image, embed
