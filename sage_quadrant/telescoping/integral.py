"""A series of walks as the coefficient of ``1/x`` in a function on the kernel curve."""

from __future__ import annotations

from typing import NamedTuple

from sage.all import QQ

from ..algebra.bridge import from_sage
from ..algebra.elimination import Extension
from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, coefficient, coefficients, degree, gen
from ..errors import QuadrantError
from ..kernel_method.positive_part import valid_orders
from ..walks.dihedral import DihedralGroup
from ..walks.geometry import needs_both_axes
from ..walks.steps import Walks
from ..walks.targets import Target

# T is for the algebra of fields, and u is the value of x or y that stays a symbol.
LETTERS = ("T", "x", "y", "u", "t")
MAX_DISTANCE = 40  # the sum of the coordinates of a start and of the end
MAX_SYMBOLS = 2


class Integral(NamedTuple):
    """
    The series is ``[1/x] (alpha/v + beta)``, where ``v^2`` is the ``discriminant``.

    All is expanded in ``t`` and then in ``1/x``, and ``v = x + O(t)``. If ``is_mirrored``, this
    ``x`` is the model's ``y``.
    """

    alpha: Rat
    beta: Rat
    discriminant: Poly
    is_mirrored: bool


def require_reach(walks: Walks, target: Target) -> None:
    """Refuse a series whose equation would take too long to derive."""
    if len(target.symbols) == 2:
        raise QuadrantError("an equation is derived with x or y symbolic, but not both")
    if len(target.symbols) + len(walks.parameters) > MAX_SYMBOLS:
        raise QuadrantError(
            f"an equation is derived with at most {MAX_SYMBOLS} symbols: give the others values"
        )
    if max(a + b for a, b in walks.start_weights) + sum(target.end) > MAX_DISTANCE:
        raise QuadrantError(
            "an equation is derived if the coordinates of a start and of the end add up to "
            f"{MAX_DISTANCE} at most"
        )


def integral(walks: Walks, target: Target) -> Integral:
    """Take the coefficient of ``1/y`` in the positive part: "The integral" in docs/odes.md."""
    if not needs_both_axes(walks.weights):
        raise QuadrantError(f"the walks {walks} reduce to a half-plane: see solve()")
    require_reach(walks, target)
    outers = [outer for outer, _ in valid_orders(DihedralGroup(walks))]
    # The first residue is simpler in a variable that is set to 0.
    x0, y0 = target.centre
    preferred = "x" if x0 == 0 and y0 != 0 else "y"
    is_mirrored = (preferred if preferred in outers else outers[0]) == "x"
    if is_mirrored:
        walks = walks.mirror()
        target = target.mirror()
    walks = walks.over(LETTERS)
    ring = walks.ring

    g = DihedralGroup(walks).alternating_sum(Rat(walks.H))
    for name, value, k in zip("xy", target.centre, target.end, strict=True):
        centre = gen(ring, "u") if value is None else from_sage(QQ(value), ring)
        g /= (gen(ring, name) - centre) ** (k + 1)
    K = -walks.kernel  # which is x y (1 - t P)
    k0, k1, k2 = coefficients(K, "y")
    # At the large root y = -(k1 + v)/(2 k2) of K, the residue of g/K is -g/v.
    on_curve = Extension("y", K).normal_form(g)
    constant, slope = (Rat(coefficient(on_curve.num, "y", k), on_curve.den) for k in (0, 1))
    beta = -slope / (2 * k2)
    return Integral(
        alpha=constant + beta * k1,
        beta=beta + at_infinity(g / K, "y"),
        discriminant=k1 * k1 - 4 * k0 * k2,
        is_mirrored=is_mirrored,
    )


def at_infinity(f: Rat, name: str) -> Rat:
    """Return the coefficient of the inverse of a variable, in the expansion at infinity."""
    excess = degree(f.num, name) - degree(f.den, name) + 1
    if not f or excess < 0:
        return Rat.constant(f.ring, 0)
    z = Rat.variable(f.ring, name)
    return (f.subs({name: z**-1}) * z ** (excess - 1)).taylor(name, excess + 1)[excess]
