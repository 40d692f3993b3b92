"""
The substitution-free invariant lemma (section 4.4 of the paper), for any model.

``(I, J)`` and ``(F + R(0) - R, S - G)`` are pairs that agree on the curve. A polynomial
in them with no pole at ``x = 0`` or ``y = 0`` is constant: docs/method.md has the proof.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from math import factorial

from ..algebra.fractions import Rat, polynomial_in
from ..algebra.polynomials import (
    CONSTANTS,
    UNKNOWNS,
    Poly,
    coefficient,
    degree,
    gen,
    irreducible_factors,
    primitive,
    substitute,
)
from ..algebra.truncated import Expansion
from ..errors import QuadrantError
from ..output.formulas import polynomial
from ..walks.counting import expansion
from ..walks.steps import Walks, other


class SeveralPoles(QuadrantError):
    """The series ``S - G`` does not have exactly one pole."""


@dataclass(frozen=True)
class Site:
    """
    The point ``variable = at``, where poles are cancelled.

    The order of a function of the pairs is a multiple of ``unit`` there.
    """

    variable: str
    at: Poly
    unit: int = 1

    def centre(self, f: Rat) -> Rat:
        """Move the point to 0."""
        return f.subs({self.variable: gen(f.ring, self.variable) + self.at})


@dataclass(frozen=True)
class Unknown:
    """A derivative of ``Q(0, y)`` or ``Q(x, 0)`` at a point."""

    variable: str
    at: Poly
    order: int

    def expansion(self, walks: Walks) -> Expansion:
        """Return the counted series."""
        section = expansion(walks, {other(self.variable): self.at * 0})

        @cache
        def expand(prec: int) -> Poly:
            series = section(prec)
            for _ in range(self.order):
                series = series.derivative(self.variable)
            return substitute(series, {self.variable: self.at})

        return expand

    def mirror(self) -> Unknown:
        """Return the same series, named for the mirror image."""
        return Unknown(other(self.variable), self.at, self.order)

    def written(self, latex: bool = False) -> str:
        """Return the name of the series, such as ``Q_y(0,-1)``."""
        at, index = polynomial(self.at, latex), self.variable * self.order
        point = f"0,{at}" if self.variable == "y" else f"{at},0"
        return (
            f"Q({point})"
            if not index
            else f"Q_{{{index}}}({point})"
            if latex
            else f"Q_{index}({point})"
        )

    def __str__(self) -> str:
        return self.written()


@dataclass(frozen=True)
class Relation:
    """
    The identity ``(L - L0)^m J = C[0] + C[1] L + ...``, where ``L = S - G``.

    It holds too with ``I`` for ``J`` and ``F + R(0) - R`` for ``L``. The constants are
    polynomials in the ``unknowns``. ``L`` has its pole at ``pole``; at ``regular``, if
    there is such a second site, it takes the value ``L0``.
    """

    walks: Walks
    invariants: dict[str, Rat]
    decoupling: dict[str, Rat]
    pole: Site
    regular: Site | None
    m: int
    L0: Rat
    C: list[Rat]
    unknowns: dict[str, Unknown]

    @property
    def origin_name(self) -> str | None:
        """The unknown that is ``Q(0,0)``. There is one unless ``K(0,0) = 0``."""
        return next((n for n, a in self.unknowns.items() if a == _origin(self.walks)), None)

    def L(self, name: str) -> Rat:
        """Return one side of the second pair, with ``Q`` standing for ``Q(x,0)`` or ``Q(0,y)``."""
        Q00 = gen(self.walks.ring, self.origin_name) if self.origin_name else 0
        return second_pair(self.walks, self.decoupling, name, gen(self.walks.ring, "Q"), Q00)

    def equation(self, name: str) -> Poly:
        """Return ``Pol(Q, A1, ..., t, name)``, for ``Q(x,0)`` or ``Q(0,y)``."""
        L = self.L(name)
        difference = (L - self.L0) ** self.m * self.invariants[name] - polynomial_in(L, self.C)
        return primitive(difference.num, "Q")

    def point(self) -> dict[str, Expansion]:
        """Return the counted series of the unknowns."""
        return {name: unknown.expansion(self.walks) for name, unknown in self.unknowns.items()}


def _origin(walks: Walks) -> Unknown:
    return Unknown("y", walks.ring.constant(0), 0)


def second_pair(
    walks: Walks, decoupling: dict[str, Rat], name: str, Q: Poly, Q00: Poly | Rat
) -> Rat:
    """Return ``S - G`` or ``F + R(0) - R``, given the section ``Q(0,y)`` or ``Q(x,0)``."""
    section = walks.kernel_on_axis(name) * Q
    if name == "y":
        return -decoupling["y"] + section
    return decoupling["x"] + (Q00 * walks.kernel_at_origin - section)


def check_denominators(functions: list[Rat]) -> None:
    """Refuse unless each denominator is a monomial times a unit of the power series ring."""
    for f in functions:
        for factor in irreducible_factors(f.den):
            if len(factor) > 1 and not factor.subs({"x": 0, "y": 0, "t": 0}):
                raise QuadrantError(
                    f"the invariant lemma does not apply: the denominator {factor} of an "
                    "invariant or decoupling function is not a unit of the power series ring"
                )


def _sites(walks: Walks) -> list[Site]:
    """Return ``y = 0``, and a point of the curve over ``x = 0`` unless the origin is one."""
    zero, y = walks.ring.constant(0), gen(walks.ring, "y")
    roots = [
        Site("y", -(f % y) / (f // y), int(multiplicity))
        for f, multiplicity in walks.kernel_on_axis("y").factor()[1]
        if degree(f, "y") == 1 and (f // y).is_constant()
    ]
    if walks.kernel_at_origin:
        return [Site("y", zero), roots[0] if roots else Site("x", zero)]
    x_is_function_of_y = coefficient(walks.kernel_on_axis("x"), "x", 1)
    return [next(site for site in roots if not site.at) if x_is_function_of_y else Site("y", zero)]


def _order(functions: dict[str, Rat], site: Site) -> int:
    return site.centre(functions[site.variable]).pole_order(site.variable) // site.unit


def _pole_and_regular_site(walks: Walks, decoupling: dict[str, Rat]) -> tuple[Site, Site | None]:
    sites = sorted(_sites(walks), key=lambda site: -_order(decoupling, site))
    if (poles := sum(_order(decoupling, site) for site in sites)) != 1:
        raise SeveralPoles(
            f"for {walks}, S - G has {poles} poles to cancel, and this equation needs exactly "
            "one. solve() and evaluate() do not."
        )
    return sites[0], sites[1] if len(sites) > 1 else None


def _expanded(
    walks: Walks, decoupling: dict[str, Rat], pole: Site, d: int
) -> tuple[Rat, dict[str, Unknown]]:
    """Return ``L`` centred at its pole, far enough for ``L^d``, and its unknowns."""
    if d >= len(CONSTANTS) or (d - 1) * pole.unit + 2 > len(UNKNOWNS):
        raise QuadrantError(f"the relation has degree {d} in S - G, which is too high")
    ring, name = walks.ring, pole.variable
    meanings, section = {UNKNOWNS[0]: _origin(walks)}, ring.constant(0)
    for k in range((d - 1) * pole.unit + 1):
        symbol = UNKNOWNS[len(meanings) if k or pole.at else 0]
        meanings.setdefault(symbol, Unknown(name, pole.at, k))
        section += gen(ring, symbol) * (gen(ring, name) - pole.at) ** k / factorial(k)
    L = second_pair(walks, decoupling, name, section, gen(ring, UNKNOWNS[0]))
    return pole.centre(L), meanings


def invariant_relation(walks: Walks, pair: tuple[Rat, Rat], decoupled: tuple[Rat, Rat]) -> Relation:
    """Cancel the poles of ``J`` with powers of ``L``, and return the resulting identity."""
    check_denominators([*pair, *decoupled])
    invariants, decoupling = (dict(zip("xy", p, strict=True)) for p in (pair, decoupled))
    pole, regular = _pole_and_regular_site(walks, decoupling)
    m = _order(invariants, regular) if regular else 0
    d, name, ring = m + _order(invariants, pole), pole.variable, walks.ring
    L, meanings = _expanded(walks, decoupling, pole, d)
    L0, Q00 = L * 0, gen(ring, UNKNOWNS[0])
    if regular:  # the section matters there only at 0: elsewhere the kernel's factor vanishes
        L0 = second_pair(walks, decoupling, regular.variable, Q00, Q00)
        L0 = L0.subs({regular.variable: regular.at})

    C = _cancel((L - L0) ** m * pole.centre(invariants[name]), L, d, name, pole.unit)
    in_equation = set().union(*(f.variables() for f in (*C, L0**m)))
    used = [n for n in meanings if n in in_equation]
    if walks.kernel_at_origin and UNKNOWNS[0] not in used:
        used.append(UNKNOWNS[0])
    renamed = {old: gen(ring, new) for old, new in zip(used, UNKNOWNS, strict=False)}
    unknowns = {new: meanings[old] for old, new in zip(used, UNKNOWNS, strict=False)}
    C, L0 = [c.subs(renamed) for c in C], L0.subs(renamed)
    return Relation(walks, invariants, decoupling, pole, regular, m, L0, C, unknowns)


def derivative_relation(
    walks: Walks, pair: tuple[Rat, Rat]
) -> tuple[list[Rat], dict[str, Unknown]]:
    """
    Return ``C`` and its unknowns, with ``d(y) L'(y)^2 = sum(C[i] L^i)`` for the discriminant ``d``.

    The left side agrees on the curve with its counterpart in ``x``, as ``dx^2/d(x) = dy^2/d(y)``.
    """
    check_denominators(list(pair))
    decoupling = dict(zip("xy", pair, strict=True))
    pole, _ = _pole_and_regular_site(walks, decoupling)
    name = pole.variable
    L, meanings = _expanded(walks, decoupling, pole, 4)
    d = pole.centre(Rat(walks.kernel.discriminant(other(name))))
    return _cancel(d * L.derivative(name) ** 2, L, 4, name, pole.unit), meanings


def _cancel(B: Rat, L: Rat, d: int, name: str, unit: int) -> list[Rat]:
    """Return ``C`` such that ``B - sum(C[i] L^i)`` has no term of order ``0, -unit, ...`` at 0."""
    z, size = Rat.variable(B.ring, name), d * unit + 1
    remainder = (B * z ** (d * unit)).taylor(name, size)
    scaled = polynomial_in(z, (L * z**unit).taylor(name, size))
    C = []
    for i in range(d, -1, -1):
        offset = (d - i) * unit
        power = (scaled**i).taylor(name, size - offset)
        C.append(remainder[offset] / power[0])
        for k, c in enumerate(power):
            remainder[offset + k] -= C[-1] * c
    return C[::-1]
