"""Rational invariants of a model with a finite group (section 4.1 of the paper)."""

from __future__ import annotations

from itertools import count

from ..algebra.fractions import Rat
from ..algebra.polynomials import (
    Poly,
    coefficients,
    content,
    degree,
    gen,
    integral,
)
from ..walks.dihedral import DihedralGroup
from ..walks.steps import Walks


def mean_over_roots(f: Rat, kernel: Poly, name: str) -> Rat:
    """Return the mean of ``f`` over the roots of the kernel in the variable ``name``."""
    if name not in f.variables():
        return f
    values = kernel.resultant(f.den * gen(f.ring, "v") - f.num, name)
    *_, second, lead = coefficients(values, "v")
    return Rat(-second, degree(kernel, name) * lead)


def vanishes_on_curve(f: Rat, kernel: Poly) -> bool:
    """Return whether the kernel divides the numerator of ``f``, by exact division."""
    return not f.num % kernel


def constant_term(f: Rat, name: str) -> Rat:
    """Return the constant term of the partial fraction expansion of ``f``."""
    z = Rat.variable(f.ring, name)
    excess = max(0, degree(f.num, name) - degree(f.den, name))
    return (f.subs({name: z**-1}) * z**excess).taylor(name, excess + 1)[-1]


def normalized_pair(F: Rat, G: Rat) -> tuple[Rat, Rat]:
    """Move the constant term of ``G`` into ``F``."""
    constant = constant_term(G, "y")
    return F + constant, G - constant


def normalized_invariants(J: Rat, kernel: Poly) -> tuple[Rat, Rat]:
    """Free an invariant ``J`` of its constant term and factor, and return it with its ``I``."""
    J -= constant_term(J, "y")
    J *= Rat(content(J.den, "y"), content(J.num, "y"))
    J = Rat(integral(J.num), integral(J.den))
    return mean_over_roots(J, kernel, "y"), J


def rational_invariants(walks: Walks, group: DihedralGroup) -> tuple[Rat, Rat]:
    """
    Return invariants ``(I, J)`` of least degree, for a finite group.

    The first non-constant power sum of the values of ``y`` on an orbit is, up to an affine
    map, a coefficient of their polynomial. As in Lüroth's theorem, such a coefficient
    generates the field of all invariants. So does that of ``1/y``: the simpler is kept.
    """
    y = Rat.variable(walks.ring, "y")

    def from_power_sums(z: Rat) -> tuple[Rat, Rat]:
        sums = (sum(group.images(z**k)[::2], y * 0) for k in count(1))
        J = next(f for s in sums if "y" in (f := mean_over_roots(s, walks.kernel, "x")).variables())
        return normalized_invariants(J, walks.kernel)

    return min(map(from_power_sums, (y, y**-1)), key=lambda pair: len(pair[0].den * pair[1].den))


def mirrored(pair: tuple[Rat, Rat]) -> tuple[Rat, Rat]:
    """Return for the mirror image a pair of functions, one of ``x`` and one of ``y``."""
    x, y = (gen(pair[0].ring, name) for name in "xy")
    return pair[1].subs({"y": x}), pair[0].subs({"x": y})
