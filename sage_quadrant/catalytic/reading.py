"""Read an equation with one catalytic variable, and put it in the form that the solver takes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import factorial
from typing import Any

from flint import fmpq_mat, fmpq_poly
from sage.all import SR

from ..algebra.bridge import from_sage, to_fmpq
from ..algebra.fractions import Rat
from ..algebra.parsing import as_text, names_in, natural_number, parse, plain_text, rational
from ..algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    degree,
    gen,
    parameters_of,
    primitive,
    ring_of,
    split,
    substitute,
)
from ..errors import QuadrantError

MAX_ORDER = 9
MAX_ROOTS = 12
G_NAMES, W_NAMES = (tuple(f"{c}{i}" for i in range(MAX_ROOTS)) for c in "gw")
_A_NAMES = tuple(f"A{i + 1}" for i in range(MAX_ORDER))
_WORKING = ("T", "Z", "G", *G_NAMES, *W_NAMES)
_RESERVED = {"t", "I", "pi", "oo", "inf", "nan", "alpha", *_WORKING, *_A_NAMES}
NOT_UNIQUE = "the equation does not determine a unique power series"


@dataclass(frozen=True)
class Problem:
    """
    The equation ``E(G, A, t, u) = 0``, where the series sought is ``F = head + modulus * G``.

    ``meanings`` gives each ``A`` as the (point, order) of a derivative of ``F``, and ``head`` is
    the polynomial in ``u`` with these derivatives. So no condition ties ``G`` to the ``A``.
    ``terms`` are the first coefficients of ``F`` in ``t``. ``pol`` is the equation in ``F``.
    """

    function: str
    variable: str
    pol: Poly
    meanings: dict[str, tuple[Any, int]]
    terms: list[Poly]
    fixed_point: tuple[str, Any] | None = field(default=None, compare=False)

    @property
    def ring(self) -> Ring:
        """The flat ring, whose parameters are those of the equation."""
        return self.pol.context()

    @cached_property
    def F(self) -> Poly:
        """The series in terms of ``G`` and the ``A``."""
        return _interpolated(self.ring, self.variable, self.meanings)

    @cached_property
    def E(self) -> Poly:
        """The equation in ``G``, without the factors that are polynomials in ``t`` and ``u``."""
        E = substitute(self.pol, {self.function: self.F})
        common = E * 0
        for part in split(E, ("G", *self.meanings)).values():
            common = common.gcd(part)
        return E / common

    @cached_property
    def discriminant(self) -> Poly:
        """The discriminant of ``E`` in ``G``."""
        return self.E.discriminant("G")

    def label(self, name: str) -> str:
        """Return what an unknown stands for, such as ``F_u(1)``."""
        point, order = self.meanings[name]
        return f"{self.function}{'_' + self.variable * order if order else ''}({point})"


def _interpolated(ring: Ring, variable: str, meanings: Mapping[str, tuple[Any, int]]) -> Poly:
    """Return Hermite's interpolant of the unknowns, plus ``G`` times the product of the nodes."""
    u, size = gen(ring, variable), len(meanings)
    F, entries = gen(ring, "G"), []
    for point, order in meanings.values():
        F *= u - point
        for k in range(size):
            power = fmpq_poly([0] * (k - order) + [1]) if k >= order else fmpq_poly(0)
            entries.append(power(point) * (factorial(k) // factorial(max(k - order, 0))))
    inverse = fmpq_mat(size, size, entries).inv()
    for j, name in enumerate(meanings):
        F += gen(ring, name) * sum(u**k * inverse[k, j] for k in range(size))
    return F


def _ring(own: Sequence[str], used: Iterable[str]) -> Ring:
    """Return the ring for an equation with these names of its own. The rest are parameters."""
    for name in own:
        if not (isinstance(name, str) and name.isascii() and name.isidentifier()):
            raise QuadrantError(f"{name!r} cannot name a series or a variable")
    parameters = set(used) - {"t", *own}
    clashes = (parameters & _RESERVED) | ({*own} & {"t", *_WORKING})
    clashes |= {n for n in parameters if not n.isascii() or n[0] == "_"}
    if clashes or len({*own}) < len(own):
        name = min(clashes or {n for n in own if own.count(n) > 1})
        hint = ": say what it stands for, or rename it" if name in _A_NAMES else ""
        raise QuadrantError(f"the name {name} is reserved or used twice{hint}")
    return ring_of((*_WORKING, *dict.fromkeys([*own[2:], *_A_NAMES, *own[:2]]), "t"), parameters)


class _TooShallow(Exception):
    """The equation needs more derivatives at the point."""


def read_fixed_point(equation: Any, point: Any) -> Problem:
    """Read ``F = equation``, with as few unknown derivatives at ``point`` as will do."""
    text = str(equation) if getattr(equation, "parent", bool)() is SR else as_text(equation)
    text, point = re.sub(r"^F\s*==?", "", plain_text(text)).strip(), to_fmpq(rational(point))
    short = {n: int(n[1]) for n in names_in(text) if re.fullmatch(r"[DE]\d", n)}
    ring = _ring(["F", "u"], names_in(text) - {"D", "E", *short})
    u, t = gen(ring, "u"), gen(ring, "t")

    def E(H: Rat) -> Rat:
        if not substitute(H.den, {"u": u * 0 + point}):
            raise QuadrantError(f"D or E is applied to a function with a pole at u = {point}")
        if "G" in (value := H.subs({"u": point})).variables():
            raise _TooShallow
        return value

    def D(H: Rat) -> Rat:
        return (H - E(H)) / (u - point)

    for order in range(MAX_ORDER + 1):
        meanings = {name: (point, k) for k, name in enumerate(_A_NAMES[:order])}
        F = Rat(_interpolated(ring, "u", meanings))
        try:
            defined: dict[str, Any] = {"F": F, "D": D, "E": E}
            for name, k in short.items():
                H = F
                for _ in range(k):
                    H = D(H)
                defined[name] = H if name[0] == "D" else E(H)
            right = parse(text, ring, {"t", "u", *parameters_of(ring)}, defined)
        except _TooShallow:
            continue
        if not (right.den % t).is_constant() or not right.den % t:
            raise QuadrantError(
                f"the right side has the denominator {right.den}, which is not a non-zero number "
                "at t = 0: the coefficients of F must be polynomials in u"
            )
        first = (right.num % t) / (right.den % t)
        if any(degree(first, name) > 0 for name in ("G", *meanings)):
            raise QuadrantError(
                f"as a fixed point, {NOT_UNIQUE}: its right side depends on F at t = 0. Give it "
                "as a polynomial with initial terms, CatalyticEquation(pol, unknowns, terms)."
            )
        head, modulus = coefficients(F.num, "G")
        pol = (F - right).subs({"G": Rat(gen(ring, "F") - head, modulus)}).num
        return Problem("F", "u", primitive(pol, "F"), meanings, [first], (text, point))
    raise QuadrantError(f"D and E can be nested {MAX_ORDER} deep at most")


def _meaning(value: Any, function: str, variable: str) -> tuple[Any, int]:
    if isinstance(value, str) and (
        match := re.fullmatch(rf"{function}(?:('*)|_({variable}+))\((.*)\)", value.strip())
    ):
        return to_fmpq(rational(match[3])), len(match[1] or "") + (match[2] or "").count(variable)
    if isinstance(value, tuple | list) and len(value) == 2:
        return to_fmpq(rational(value[0])), natural_number(value[1], "the order of a derivative")
    return to_fmpq(rational(value)), 0


def _names(value: Any) -> set[str]:
    return names_in(as_text(value))


def _polynomial(value: Any, ring: Ring, allowed: set[str]) -> Rat:
    if hasattr(value, "monomials") and hasattr(value, "dict") and _names(value) <= allowed:
        if "/(" not in str(value) and not re.search(r"/[A-Za-z]|\^-", str(value)):
            return Rat(from_sage(value, ring))  # as text it could be too long
    left, equals, right = as_text(value).replace("==", "=").partition("=")
    return parse(left, ring, allowed) - (parse(right, ring, allowed) if equals else 0)


def read_polynomial(
    pol: Any, unknowns: Mapping[str, Any], terms: Any, function: str, variable: str
) -> Problem:
    """Read ``pol = 0``, the derivative that each unknown stands for, and the first terms."""
    if not isinstance(unknowns, Mapping):
        raise QuadrantError('give the unknowns as a dictionary, such as {"A1": "F(1)"}')
    if hasattr(terms, "padded_list"):
        terms = terms.padded_list()
    if not isinstance(terms, list | tuple) or not terms:
        raise QuadrantError(f"without a list of initial terms, {NOT_UNIQUE}")
    unknowns = {str(name): value for name, value in unknowns.items()}
    used = _names(pol).union(*map(_names, terms))
    ring = _ring([function, variable, *unknowns], used)
    symbols = {variable, *parameters_of(ring)}
    polynomial = _polynomial(pol, ring, {function, "t", *unknowns, *symbols}).num
    if degree(polynomial, function) < 1:
        raise QuadrantError(f"{function} does not occur, so {NOT_UNIQUE}")
    first = [_polynomial(term, ring, symbols) for term in terms]
    if any(term.den != 1 for term in first):
        raise QuadrantError(f"each initial term must be a polynomial in {variable}")
    meanings = {name: _meaning(value, function, variable) for name, value in unknowns.items()}
    if len(set(meanings.values())) < len(meanings):
        raise QuadrantError("two unknowns stand for the same series")
    skipped = {(a, k) for a, order in meanings.values() for k in range(min(order, MAX_ORDER))}
    skipped -= set(meanings.values())
    if len(meanings) + len(skipped) > MAX_ORDER:
        raise QuadrantError(f"there can be {MAX_ORDER} unknowns, lower derivatives included")
    free = (n for n in _A_NAMES if n not in (function, variable, *unknowns))
    meanings |= dict(zip(free, sorted(skipped), strict=False))
    return Problem(function, variable, polynomial, meanings, [term.num for term in first])
