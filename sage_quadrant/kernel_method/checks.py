"""
Recheck a closed form against the functional equation, exactly. docs/method.md has the argument.

The equation says that ``K Q + H`` is a function of ``x`` plus a function of ``y``. It has one
solution with no pole at ``x = 0`` or ``y = 0``.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ..algebra.fractions import Rat
from ..algebra.polynomials import (
    Poly,
    coefficient,
    coefficients,
    degree,
    gen,
    integral,
    substitute,
    valuation,
)
from ..algebra.truncated import evaluate, valuation_at
from ..output.checks import Check
from ..walks.counting import expansion
from .half_plane import ClosedForm, reduction, root_polynomials, shape, t_from_root


def closed_form_checks(form: ClosedForm, prec: int) -> Iterator[Check]:
    """Yield every check, with series compared modulo ``t^prec``."""
    yield Check("the walks do not need both boundaries", reduction(form.walks) is not None)
    yield from _solves_the_equation(form if shape(form.walks) else form.mirror())
    # No proof needs this. It would show a slip in the functional equation itself.
    yield Check("counted walks give Q(2,3)", _agrees_with_counts(form, prec))


def _agrees_with_counts(form: ClosedForm, prec: int) -> bool:
    ring = form.walks.ring
    at = {"x": ring.constant(2), "y": ring.constant(3)}
    point = {"T": expansion(form.walks, at)}
    for name, p in form.roots.items():
        point[name] = partial(_small_root, substitute(p, at), name)
    den = substitute(form.Q.den, at)
    num = substitute(form.Q.num, at)
    pole = valuation_at(den, point) or 0
    return not evaluate(den * gen(ring, "T") - num, point, prec + pole)


def _small_root(p: Poly, name: str, prec: int) -> Poly:
    """Expand a root of a kernel, which is a number times ``root - t * (a polynomial)``."""
    slope = coefficient(coefficient(p, "t", 0), name, 1)
    root = p.context().constant(0)
    for n in range(2, prec + 1):
        root -= evaluate(substitute(p, {name: root}), {}, n) / slope
    return root


def _solves_the_equation(form: ClosedForm) -> Iterator[Check]:
    walks = form.walks
    Q = form.Q
    expected = root_polynomials(walks)
    yield Check(
        "each series is the small root of its kernel",
        Q.variables() & {"M", "Z"} <= form.roots.keys() <= expected.keys()
        and all(integral(p) == integral(expected[name]) for name, p in form.roots.items()),
    )
    roots = {name: expected[name] for name in form.roots}
    yield Check("the denominator is not zero", bool(_first_term(Q.den, roots)))

    # With t written in M, the kernel has the factor y - M, which must cancel.
    reduced = _without_t(Q, roots, "M")
    # Each coefficient in t of Q has a power of this first term as its denominator.
    first = _first_term(reduced.den, roots)
    yield Check("Q has no pole at y = 0", bool(first.subs({"y": 0})))

    total = _without_t(Q * walks.kernel + walks.H, roots, "Z")
    A = total.subs({"y": 0})
    B = total - A
    yield Check("K Q + H is A(x) + B(y)", not B.variables() & {"x", "M"})

    case = shape(walks)
    if case == "half-plane":  # K(0,y) is 0, and the equation needs no value at x = 0
        yield Check("B is 0, as no step goes west", not B)
    elif case == "diagonals":
        yield Check("B is a polynomial", degree(B.den, "y") == 0)
        yield Check("A has no pole at x = 0", _has_no_pole(A, expected))
    else:
        yield Check("Q is a polynomial in x", degree(Q.den, "x") == 0)


def _without_t(f: Rat, roots: dict[str, Poly], preferred: str) -> Rat:
    """Write ``t`` in one of the roots, so that identities between it and ``t`` become literal."""
    if not roots:
        return f
    name = preferred if preferred in roots else next(iter(roots))
    return f.subs({"t": t_from_root(roots[name])})


def _first_term(p: Poly, roots: dict[str, Poly]) -> Rat:
    """
    Return the first coefficient in ``t`` of ``p`` at the roots, or 0 if the lowest terms cancel.

    Each root has the valuation 1, so only the terms of least degree in it and ``t`` count.
    """
    t = gen(p.context(), "t")
    graded = substitute(p, {name: t * gen(p.context(), name) for name in roots})
    lowest = coefficient(graded, "t", valuation(graded, "t"))
    slopes = {}
    for name, root in roots.items():
        at_zero = {name: 0, "t": 0}
        slopes[name] = Rat(-root.derivative("t").subs(at_zero), root.derivative(name).subs(at_zero))
    return Rat(lowest).subs(slopes)


def _has_no_pole(A: Rat, roots: dict[str, Poly]) -> bool:
    """Expand ``A`` at ``x = 0``, where ``m = x M`` is a power series that starts with ``Z``."""
    ring = A.ring
    x = Rat.variable(ring, "x")
    Z = Rat.variable(ring, "Z")
    in_m = {"M": Rat.variable(ring, "M") / x, "t": t_from_root(roots["Z"])}
    A = A.subs(in_m)
    order = A.pole_order("x")
    if not Rat(A.den / x.num**order).subs({"x": 0, "M": Z}):
        return False

    def cut(f: Rat, n: int) -> Rat:
        return Rat(f.num % x.num**n, f.den)

    def value(p: Poly, m: Rat, n: int) -> Rat:
        """Return ``p(m)`` modulo ``x^n``."""
        result = Rat.constant(ring, 0)
        for c in reversed(coefficients(p, "M")):
            result = cut(result * m + c, n)
        return result

    # Z is a simple root of the equation of m at x = 0, so each step gains a term.
    equation = Rat(roots["M"]).subs(in_m).num
    slope = value(equation.derivative("M"), Z, 1)
    m = Z
    for n in range(2, order + 1):
        m -= value(equation, m, n) / slope
    return not value(A.num, m, order)
