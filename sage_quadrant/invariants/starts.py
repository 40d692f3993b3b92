"""
Solve a decoupled start from another start of the same steps.

The series ``M`` of a solved start has a single pole. For any other decoupled start,
``S - G`` is then a Laurent polynomial in ``M``, read off from the polar parts of ``G``.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..algebra.elimination import Extension
from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, coefficients, gen, primitive, valuation
from ..errors import QuadrantError
from ..walks.steps import Walks
from .lemma import Site, check_denominators, order_at, second_pair
from .specialization import SolvedSections
from .tower import Tower


@dataclass(frozen=True)
class StartTower(SolvedSections):
    """The identity ``S - G = sum(alpha[i] M^i)``, over the field of ``base``."""

    walks: Walks
    field: Extension
    base: Tower
    decoupling: dict[str, Rat]
    alpha: dict[int, Rat]
    Q00: Rat

    def laurent_polynomial(self) -> Rat:
        """Return ``S - G`` in the variable ``M``."""
        M = Rat.variable(self.walks.ring, "M")
        return sum((M**i * c for i, c in self.alpha.items()), Rat.constant(M.ring, 0))

    def section(self, name: str) -> Poly:
        """Eliminate ``M`` between its own equation and that of the section."""
        T = gen(self.walks.ring, "T")
        reduce = self.field.remainder
        L = second_pair(self.walks, self.decoupling, name, T, self.Q00)
        of_M = primitive(reduce(self.base.equation_of_M(name)), "M")
        of_section = primitive(reduce((L - self.laurent_polynomial()).num), "M")
        return primitive(reduce(of_M.resultant(of_section, "M")), "T")


class _Local:
    """Series at a site, modulo a power of its centred variable, with coefficients in the field."""

    def __init__(self, base: Tower, site: Site, prec: int) -> None:
        self.name = site.variable
        self.field = base.field
        self.prec = prec
        self.z = Rat.variable(base.walks.ring, self.name)
        self.order = site.unit * (-1 if site == base.relation.pole else 1)
        # M = z^order * unit, where the unit is a simple root of this equation at z = 0.
        M = Rat.variable(self.z.ring, "M")
        centred = site.centre(Rat(base.equation_of_M(self.name)))
        equation = centred.subs({"M": M * self.z**self.order}).num
        equation /= self.z.num ** valuation(equation, self.name)
        at_zero = Rat(equation % self.z.num)
        if self.order < 0:
            pole = _principal(base.relation.decoupling, site) / self.z**self.order
            self.unit = pole.subs({self.name: 0})
        elif at_zero.degree("M") == 1:
            constant, slope = coefficients(at_zero.num, "M")
            self.unit = self.field.normal_form(Rat(-constant, slope))
        else:
            raise QuadrantError("the solved start does not fix the expansion of S - G at a pole")
        slope = self.field.normal_form(at_zero.derivative("M").subs({"M": self.unit}))
        if not slope or not self.unit:
            raise QuadrantError("the solved start is ramified where a pole must be cancelled")
        self.unit = self._root([Rat(c) for c in coefficients(equation, "M")], self.unit, slope)

    def _root(self, polynomial: list[Rat], root: Rat, slope: Rat) -> Rat:
        """Lift a simple root from ``z = 0``, one term at a time."""
        inverse = self.field.normal_form(slope**-1)
        for n in range(2, self.prec + 1):
            value = Rat.constant(root.ring, 0)
            for c in reversed(polynomial):
                value = self.cut(value * root + c, n)
            root -= self.cut(value * inverse, n)
        return root

    def cut(self, f: Rat, prec: int | None = None) -> Rat:
        """Truncate a polynomial in ``z``, and reduce its coefficients."""
        return self.field.normal_form(Rat(f.num % self.z.num ** (prec or self.prec), f.den))

    def powers(self, low: int, high: int) -> dict[int, Rat]:
        """Return ``M^i`` for ``low <= i <= high``, each to relative precision ``prec``."""
        one = Rat.constant(self.z.ring, 1)
        lead = self.cut(self.unit, 1)
        units = {0: one}
        for i in range(high):
            units[i + 1] = self.cut(units[i] * self.unit)
        if low:
            inverse = self._root([-one, self.unit], self.field.normal_form(lead**-1), lead)
            for i in range(0, low, -1):
                units[i - 1] = self.cut(units[i] * inverse)
        return {i: unit * self.z ** (i * self.order) for i, unit in units.items()}

    def coefficient(self, f: Rat, k: int) -> Rat:
        """Return the coefficient of ``z^k`` in a rational function."""
        shift = max(f.pole_order(self.name), -k)
        return self.field.normal_form((f * self.z**shift).taylor(self.name, shift + k + 1)[-1])


def _principal(decoupling: dict[str, Rat], site: Site) -> Rat:
    """Return the rational part of the second pair, centred at a site."""
    return site.centre(decoupling["x"] if site.variable == "x" else -decoupling["y"])


class AtSite:
    """The rational part of ``S - G`` for a new start, and the powers of ``M``, at one site."""

    def __init__(self, base: Tower, site: Site, principal: Rat, span: range, lag: int) -> None:
        self.site = site
        self._principal = principal
        depth = principal.pole_order(site.variable) // site.unit
        # From the deepest pole to the first term of the section, which has the order ``lag``.
        self._local = _Local(base, site, depth * site.unit + lag + 1)
        self._powers = self._local.powers(span[0], span[-1])
        # The powers of M that have a pole here and are needed, from the deepest pole up.
        sign = 1 if site == base.relation.pole else -1
        self.polar_exponents = range(sign * depth, 0, -sign)

    def lead(self, i: int) -> Rat:
        """Return the first coefficient of ``M^i``."""
        return self._local.coefficient(self._powers[i], self.order(i))

    def order(self, i: int) -> int:
        """Return the order of ``M^i``."""
        return i * self._local.order

    def excess(self, alpha: dict[int, Rat], k: int) -> Rat:
        """Return the coefficient of order ``k`` in ``sum(alpha[i] M^i)`` less the rational part."""
        local = self._local
        total = -local.coefficient(self._principal, k)
        for i, c in alpha.items():
            if self.order(i) <= k:
                total += c * local.coefficient(self._powers[i], k)
        return local.field.normal_form(total)


class ChangeOfStart:
    """What the invariant lemma asks of a Laurent polynomial in ``M`` that is to be ``S - G``."""

    def __init__(self, base: Tower, walks: Walks, decoupling: dict[str, Rat]) -> None:
        sites = [site for site in (base.relation.pole, base.relation.regular) if site]
        depths = [order_at(decoupling, site) for site in sites]
        # M has its pole at the first site and its zero at the second.
        self.exponents = range(-sum(depths[1:]), depths[0] + 1)
        self._on_axis = walks.kernel_on_axis("y")
        self._lag = valuation(self._on_axis, "y")  # S starts with a multiple of Q(0,0) y^lag
        self.sites = [
            AtSite(base, site, _principal(decoupling, site), self.exponents, self._lag)
            for site in sites
        ]

    def constant_excess(self, alpha: dict[int, Rat]) -> Rat:
        """Return ``sum(alpha[i] M^i) - (S - G)`` above ``x = 0``, where the section drops out."""
        above = [at for at in self.sites if at.site.variable == "x" or at.site.at]
        return (above or self.sites)[0].excess(alpha, 0)

    def origin(self, alpha: dict[int, Rat]) -> Rat:
        """Return ``Q(0,0)``, from the first term of ``S`` at ``y = 0``."""
        at_zero = next(at for at in self.sites if at.site.variable == "y" and not at.site.at)
        return at_zero.excess(alpha, self._lag) / coefficients(self._on_axis, "y")[self._lag]


def solve_start(base: Tower, walks: Walks, pair: tuple[Rat, Rat]) -> StartTower:
    """Return the solution for ``walks``, which have the steps of ``base`` and this pair."""
    check_denominators(list(pair))
    decoupling = dict(zip("xy", pair, strict=True))
    change = ChangeOfStart(base, walks, decoupling)
    alpha: dict[int, Rat] = {}
    for at in change.sites:
        for i in at.polar_exponents:  # M^i cancels the deepest pole that is left
            alpha[i] = base.field.normal_form(-at.excess(alpha, at.order(i)) / at.lead(i))
    alpha[0] = -change.constant_excess(alpha)
    return StartTower(walks, base.field, base, decoupling, alpha, change.origin(alpha))
