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
from .lemma import Site, check_denominators, second_pair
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
        return sum((M**i * c for i, c in self.alpha.items()), M * 0)

    def section(self, name: str) -> Poly:
        """Eliminate ``M`` between its own equation and that of the section."""
        T, reduce = gen(self.walks.ring, "T"), self.field.remainder
        L = second_pair(self.walks, self.decoupling, name, T, self.Q00)
        equations = (self.base.equation_of_M(name), (L - self.laurent_polynomial()).num)
        first, second = (primitive(reduce(p), "M") for p in equations)
        return primitive(reduce(first.resultant(second, "M")), "T")


class _Local:
    """Series at a site, modulo a power of its centred variable, with coefficients in the field."""

    def __init__(self, base: Tower, site: Site, prec: int) -> None:
        self.name, self.field, self.prec = site.variable, base.field, prec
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
            value = root * 0
            for c in reversed(polynomial):
                value = self.cut(value * root + c, n)
            root -= self.cut(value * inverse, n)
        return root

    def cut(self, f: Rat, prec: int | None = None) -> Rat:
        """Truncate a polynomial in ``z``, and reduce its coefficients."""
        return self.field.normal_form(Rat(f.num % self.z.num ** (prec or self.prec), f.den))

    def powers(self, low: int, high: int) -> dict[int, Rat]:
        """Return ``M^i`` for ``low <= i <= high``, each to relative precision ``prec``."""
        one, lead = self.z**0, self.cut(self.unit, 1)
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


def solve_start(base: Tower, walks: Walks, pair: tuple[Rat, Rat]) -> StartTower:
    """Return the solution for ``walks``, which have the steps of ``base`` and this pair."""
    check_denominators(list(pair))
    decoupling, field = dict(zip("xy", pair, strict=True)), base.field
    sites = [site for site in (base.relation.pole, base.relation.regular) if site]
    rational = [_principal(decoupling, site) for site in sites]
    depths = [f.pole_order(s.variable) // s.unit for f, s in zip(rational, sites, strict=True)]
    high, low = depths[0], -sum(depths[1:])
    on_axis = walks.kernel_on_axis("y")
    lag = valuation(on_axis, "y")  # S starts with Q(0,0) y^lag

    alpha: dict[int, Rat] = {}
    expansions = []
    for site, f, depth in zip(sites, rational, depths, strict=True):
        local = _Local(base, site, depth * site.unit + lag + 1)
        powers, sign = local.powers(low, high), -1 if local.order > 0 else 1
        rest = f
        for i in range(sign * depth, 0, -sign):
            lead = local.coefficient(powers[i], i * local.order)
            alpha[i] = field.normal_form(local.coefficient(rest, i * local.order) / lead)
            rest -= field.normal_form(powers[i] * alpha[i])
        expansions.append((site, local, powers, f))

    def excess(local: _Local, powers: dict[int, Rat], f: Rat, k: int) -> Rat:
        """Return the coefficient of ``z^k`` in ``sum(alpha[i] M^i) - f``."""
        terms = (c * local.coefficient(powers[i], k) for i, c in alpha.items())
        return field.normal_form(sum(terms, -local.coefficient(f, k)))

    # The section drops out of the second pair at the site that lies over x = 0.
    over_x = next(e for e in expansions if len(sites) == 1 or e[0].variable == "x" or e[0].at)
    over_y = next(e for e in expansions if e[0].variable == "y" and not e[0].at)
    alpha[0] = -excess(*over_x[1:], 0)
    Q00 = excess(*over_y[1:], lag) / coefficients(on_axis, "y")[lag]
    return StartTower(walks, field, base, decoupling, alpha, Q00)
