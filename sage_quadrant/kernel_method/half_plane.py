"""Walks that do not need both boundaries, and their generating function by the kernel method."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from ..algebra.elimination import Extension, minimal_factor
from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, degree, gen, primitive, substitute
from ..errors import QuadrantError
from ..walks.counting import expansion
from ..walks.steps import Walks

MAX_REDUCED_START = 16  # a + b


def reduction(walks: Walks) -> tuple[str, str] | None:
    """Return the nature, and its reason, of walks that do not need both boundaries."""
    steps = set(walks.weights)
    if all(i + j <= 0 for i, j in steps):
        return "rational", "no step increases i + j, so the walks have finitely many states"
    for axis, side, line in ((0, "east", {(0, 1), (0, -1)}), (1, "north", {(1, 0), (-1, 0)})):
        if all(step[axis] <= 0 for step in steps):
            if line <= steps:
                return (
                    "algebraic",
                    f"no step goes {side}, so the walks reduce to a half-plane strip",
                )
            return "rational", f"no step goes {side}, and the walks cannot go to and fro along it"
    sides = [
        side for axis, side in enumerate(("west", "south")) if all(s[axis] >= 0 for s in steps)
    ]
    if len(sides) == 2:
        return "rational", "no step goes west or south, so the walks are unconstrained"
    if sides:
        return "algebraic", f"no step goes {sides[0]}, so the walks reduce to a half-plane"
    if all(i >= j for i, j in steps) or all(i <= j for i, j in steps):
        return "algebraic", "i - j is monotone, so the walks reduce to a half-plane"
    return None


@dataclass(frozen=True)
class ClosedForm:
    """
    ``Q(x, y)`` as a rational function of ``x``, ``y``, ``t`` and at most two series.

    ``roots`` gives each series with the polynomial, of degree 1 or 2, of which it is the root
    that vanishes at ``t = 0``.
    """

    walks: Walks
    Q: Rat
    roots: dict[str, Poly]

    def _norm(self, at: Mapping[str, Poly]) -> Poly | None:
        """Eliminate the roots with the values put in first, unless that gives 0 = 0."""
        p = substitute(self.Q.den * gen(self.walks.ring, "T") - self.Q.num, at)
        for name, modulus in self.roots.items():
            modulus = substitute(modulus, at)
            if degree(modulus, name) < 1 or degree(p, "T") < 1:
                return None
            p = Extension(name, primitive(modulus, name)).norm(primitive(p, "T"))
        return primitive(p, "T") if degree(p, "T") > 0 else None

    def minimal_polynomial(self, at: Mapping[str, Poly]) -> Poly:
        """Return the minimal polynomial of ``Q(x, y)`` with the values ``at`` put in."""
        for early in (at, {name: value for name, value in at.items() if value}, {}):
            if p := self._norm(early):
                break
        else:
            raise QuadrantError("the closed form is indeterminate at a conjugate of its roots")
        for name, value in at.items():
            p = primitive(substitute(p, {name: value}), "T")
        return minimal_factor(p, {"T": expansion(self.walks, at)})


def closed_form(walks: Walks) -> ClosedForm:
    """Solve walks that have a :func:`reduction`."""
    if max(map(sum, walks.start_weights)) > MAX_REDUCED_START:
        raise QuadrantError(
            f"for walks that reduce to a half-plane, solve() is limited to starts (a, b) with "
            f"a + b <= {MAX_REDUCED_START}"
        )
    steps = set(walks.weights)
    if all(i + j <= 0 for i, j in steps):
        return ClosedForm(walks, _finite(walks), {})
    if all(i >= 0 for i, _ in steps):
        return _half_plane(walks, Rat(walks.H) / _monomial(walks, 1, 1))
    if all(i <= 0 for i, _ in steps) or all(i >= j for i, j in steps):
        return _by_levels(walks)
    form, x, y = closed_form(walks.mirror()), gen(walks.ring, "x"), gen(walks.ring, "y")
    swap = {"x": y, "y": x}
    roots = {name: substitute(p, swap) for name, p in form.roots.items()}
    return ClosedForm(walks, form.Q.subs(swap), roots)


def _monomial(walks: Walks, i: int, j: int) -> Rat:
    return Rat.variable(walks.ring, "x") ** i * Rat.variable(walks.ring, "y") ** j


def _finite(walks: Walks) -> Rat:
    """Solve one tridiagonal system for each value of ``i + j``, from the greatest down."""
    t, w = Rat.variable(walks.ring, "t"), walks.weights
    Q = t * 0
    arriving = defaultdict(lambda: t * 0, {p: Rat(c) for p, c in walks.start_weights.items()})
    stay, left, right = (t * w.get(step, 0) for step in ((0, 0), (-1, 1), (1, -1)))
    for level in range(max(map(sum, arriving)), -1, -1):
        rows = [(t * 0, t * 0)]  # the series at (i, level - i) is a + b times the next one
        for i in range(level + 1):
            pivot = -stay - right * rows[-1][1] + 1
            rows.append(((arriving[i, level - i] + right * rows[-1][0]) / pivot, left / pivot))
        value = t * 0
        for i in range(level, -1, -1):
            value = rows[i + 1][0] + rows[i + 1][1] * value
            Q += value * _monomial(walks, i, level - i)
            for (di, dj), weight in w.items():
                if di + dj < 0:
                    arriving[i + di, level - i + dj] += t * weight * value
    return Q


def _kernel_method(source: Rat, kernel: Rat, root: str | None) -> Rat:
    """Solve ``kernel * f = y * source - constant``, where ``root`` cancels the kernel."""
    right = source * gen(source.ring, "y")
    return (right - right.subs({"y": gen(source.ring, root)}) if root else right) / kernel


def _half_plane(walks: Walks, source: Rat) -> ClosedForm:
    """Solve walks that start as ``source`` says, and then meet only the x-axis."""
    kernel = -Rat(walks.kernel, gen(walks.ring, "x"))
    if all(j >= 0 for _, j in walks.weights):
        return ClosedForm(walks, _kernel_method(source, kernel, None), {})
    root = primitive(substitute(kernel.num, {"y": gen(walks.ring, "M")}), "M")
    return ClosedForm(walks, _kernel_method(source, kernel, "M"), {"M": root})


def _by_levels(walks: Walks) -> ClosedForm:
    """
    Solve the half-lines that the walks cross one after another, each with the height ``y``.

    They are the columns if no step goes east. Otherwise ``i - j`` never decreases: they are the
    diagonals with ``i < j``, and a half-plane follows.
    """
    ring, w = walks.ring, walks.weights
    t, y, Z = (Rat.variable(ring, name) for name in "tyZ")
    columns = all(i <= 0 for i, _ in w)

    def place(i: int, j: int) -> tuple[int, int]:
        return (i, j) if columns else (j - i, i)  # the level, which never increases, and height

    line = sum((y ** (place(*s)[1] + 1) * c for s, c in w.items() if not place(*s)[0]), t * 0)
    root, roots = None, {}
    if line.subs({"y": 0}):  # then t is a rational function of the root Z
        root, roots = "Z", {"Z": (Z - t * line.subs({"y": Z})).num}
        t = Z / line.subs({"y": Z})
    arriving: dict[int, Rat] = defaultdict(lambda: t * 0)
    for point, c in walks.start_weights.items():
        arriving[place(*point)[0]] += y ** place(*point)[1] * c

    def in_plane(level: int, f: Rat) -> Rat:
        if columns:
            return f * _monomial(walks, level, 0)
        return f.subs({"y": _monomial(walks, 1, 1)}) * y**level

    Q = t * 0
    for level in range(max(arriving), -1 if columns else 0, -1):
        f = _kernel_method(arriving.pop(level, t * 0), y - t * line, root)
        Q += in_plane(level, f)
        for step, c in w.items():
            drop, rise = place(*step)
            if drop:
                arriving[level + drop] += t * c * y**rise * (f - f.subs({"y": 0}) * int(rise < 0))
    if columns or not arriving:
        return ClosedForm(walks, Q, roots)
    rest = _half_plane(walks, sum((in_plane(*item) for item in arriving.items()), t * 0))
    Q += rest.Q
    return ClosedForm(
        walks, Q, {n: p for n, p in (rest.roots | roots).items() if n in Q.variables()}
    )
