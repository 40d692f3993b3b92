"""Read an equation with one catalytic variable, and put it in the form that the solver takes."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import chain, count
from typing import Any

from ..algebra.bridge import from_sage, to_fmpq
from ..algebra.fractions import Rat
from ..algebra.parsing import as_text, names_in, natural_number, rational
from ..algebra.polynomials import (
    Poly,
    Ring,
    coefficients,
    degree,
    gen,
    parameters_of,
    primitive,
    ring_of,
    substitute,
)
from ..errors import QuadrantError
from ..output.records import MAX_DEGREE
from .notation import (
    Calls,
    Meaning,
    Names,
    called_series,
    defined_series,
    equation_text,
    require_name,
    sides,
)
from .problem import Problem, decomposed, interpolated

MAX_ORDER = 9
MAX_ROOTS = 12
G_NAMES = tuple(f"g{i}" for i in range(MAX_ROOTS))
W_NAMES = tuple(f"w{i}" for i in range(MAX_ROOTS))
_A_NAMES = tuple(f"A{i + 1}" for i in range(MAX_ORDER))
_WORKING = ("T", "Z", "G", *G_NAMES, *W_NAMES)
_RESERVED = {"t", "I", "pi", "oo", "inf", "nan", "alpha", *_WORKING, *_A_NAMES}
NOT_UNIQUE = "the equation does not determine a unique power series"
_AS_POLYNOMIAL = (
    "Give it as a polynomial with initial terms, CatalyticEquation(pol, unknowns, terms)."
)


@dataclass(frozen=True)
class _Letters:
    """The ring of an equation, and the letters that the series and its variable have there."""

    ring: Ring
    function: str
    variable: str
    written: Names

    def symbols(self) -> dict[str, Rat]:
        """Return the catalytic variable and the parameters, by their written names."""
        symbols = {name: Rat.variable(self.ring, name) for name in parameters_of(self.ring)}
        return symbols | {self.written.variable: Rat.variable(self.ring, self.variable)}

    def variables(self) -> dict[str, Rat]:
        """Return the size variable too."""
        return self.symbols() | {self.written.size: Rat.variable(self.ring, "t")}


def _letter(name: str, spare: str, taken: Collection[str]) -> str:
    """Return ``name``, or a free name if the solver needs that one."""
    if name not in ("t", *_WORKING):
        return name
    candidates = chain(spare, (f"{spare[0]}{k}" for k in count(1)))
    return next(candidate for candidate in candidates if candidate not in taken)


def _letters(written: Names, unknowns: Collection[str], used: set[str]) -> _Letters:
    """Return the ring for an equation with these names of its own. The rest are parameters."""
    own = {written.series, written.size, written.variable}
    for name in unknowns:
        require_name(name)
    parameters = used - {*own, *unknowns}
    if "t" in parameters:
        raise QuadrantError(
            f"results are series in t, which stands for the size variable {written.size}: "
            "give the parameter t another name"
        )
    clashes = (parameters & _RESERVED) | ({*unknowns} & {"t", *_WORKING, *own})
    clashes |= {name for name in parameters if not name.isascii() or name[0] == "_"}
    if clashes:
        name = min(clashes)
        hint = ": say what it stands for, or rename it" if name in _A_NAMES else ""
        raise QuadrantError(f"the name {name} is reserved or used twice{hint}")
    taken = {*own, *unknowns, *used}
    function = _letter(written.series, "FH", taken)
    variable = _letter(written.variable, "uv", taken)
    spare = [name for name in _A_NAMES if name not in own]
    letters = dict.fromkeys([*_WORKING, *unknowns, *spare, function, variable, "t"])
    return _Letters(ring_of(letters, parameters), function, variable, written)


def _unknown_names(taken: Collection[str], size: int) -> list[str]:
    """Return the first ``size`` of ``A1``, ``A2``, ... that are free."""
    free = [name for name in _A_NAMES if name not in taken]
    if size > len(free):
        raise QuadrantError(f"there can be {MAX_ORDER} unknowns, lower derivatives included")
    return free[:size]


# A fixed point


class _TooShallow(Exception):
    """The equation needs more derivatives at the point."""


class _Operators:
    """``E`` and ``D`` at a point. ``denominators`` are those that ``E`` met with the series in."""

    def __init__(self, letters: _Letters, point: Any) -> None:
        self._letters = letters
        self._point = point
        self.denominators: list[Poly] = []

    def E(self, H: Rat) -> Rat:
        letters = self._letters
        if not substitute(H.den, {letters.variable: letters.ring.constant(self._point)}):
            raise QuadrantError(
                "D or E is applied to a function with a pole at "
                f"{letters.written.variable} = {self._point}"
            )
        value = H.subs({letters.variable: self._point})
        if "G" in value.variables():
            raise _TooShallow
        if degree(H.den, "G") > 0:
            self.denominators.append(H.den)
        return value

    def D(self, H: Rat) -> Rat:
        return (H - self.E(H)) / (Rat.variable(H.ring, self._letters.variable) - self._point)

    def shorthand(self, name: str, F: Rat) -> Rat:
        """Return ``D(D(F))`` for ``D2``, and ``E(D(F))`` for ``E1``."""
        for _ in range(int(name[1])):
            F = self.D(F)
        return F if name[0] == "D" else self.E(F)


def _one_point(calls: Calls, point: Any) -> Any:
    """Return the point where the text takes the series. A given ``point`` must be that one."""
    found = {meaning[0]: text for text, meaning in calls.meanings.items() if meaning}
    if len(found) > 1:
        listed = " and ".join(found.values())
        raise QuadrantError(f"a fixed point has one point, and {listed} occur. {_AS_POLYNOMIAL}")
    if point is None:
        return min(found, default=to_fmpq(rational(0)))
    given = to_fmpq(rational(point))
    if found and given not in found:
        raise QuadrantError(f"the point is given as {given}, but {min(found.values())} occurs")
    return given


def read_fixed_point(equation: Any, point: Any = None) -> Problem:
    """Read ``F = equation``, with as few unknown derivatives at ``point`` as will do."""
    text = equation_text(equation)
    *left, right_side = sides(text)
    series = defined_series(left[0]) if left else called_series([text], ("D", "E"))
    if series is None:
        raise QuadrantError(
            f"the left side of a fixed point is the series, not {left[0][:200]!r}. {_AS_POLYNOMIAL}"
        )
    if left == ["F"]:
        text = right_side  # as a record has it
    # A left side without arguments says nothing about the variables.
    calls = Calls([right_side, *(side for side in left if side != series)], series)
    calls.require_variable()
    written = calls.names
    point = _one_point(calls, point)
    own = {written.series, written.size, written.variable}
    short = {name for name in calls.others - own if re.fullmatch("[DE][0-9]", name)}
    letters = _letters(written, (), calls.others - {"D", "E", *short})
    ring = letters.ring

    least = max((meaning[1] + 1 for meaning in calls.meanings.values() if meaning), default=0)
    for order in range(least, max(least, MAX_ORDER) + 1):
        unknowns = _unknown_names(own, order)
        meanings = {name: (point, k) for k, name in enumerate(unknowns)}
        F = Rat(interpolated(ring, letters.variable, meanings))
        operators = _Operators(letters, point)
        defined: dict[str, Any] = {"D": operators.D, "E": operators.E, series: F}
        defined |= letters.variables()
        for call, meaning in calls.meanings.items():
            defined[call] = Rat.variable(ring, unknowns[meaning[1]]) if meaning else F
        try:
            defined |= {name: operators.shorthand(name, F) for name in short}
            right = calls.value(right_side, ring, defined)
        except _TooShallow:
            continue
        first = _first_term(right, letters, meanings, point, written.size in calls.others)
        _require_units([right.den, *operators.denominators], first, letters, meanings, point)
        head, modulus = coefficients(F.num, "G")
        G = Rat(gen(ring, letters.function) - head, modulus)
        pol = primitive((F - right).subs({"G": G}).num, letters.function)
        return Problem(
            letters.function, letters.variable, pol, meanings, [first], written, (text, point)
        )
    raise QuadrantError(f"D and E can be nested {MAX_ORDER} deep at most")


def _first_term(
    right: Rat, letters: _Letters, meanings: dict[str, Meaning], point: Any, has_size: bool
) -> Rat:
    """Return the right side at ``t = 0``, which must be free of the series."""
    t = gen(letters.ring, "t")
    series = letters.written.series
    size = letters.written.size
    if not right.den % t:
        raise QuadrantError(f"the right side has {size} in its denominator. {_AS_POLYNOMIAL}")
    first = Rat(right.num % t, right.den % t)
    if first.variables().isdisjoint({"G", *meanings}):
        _require_number(first.den, letters, point)
        return first
    if not has_size:
        raise QuadrantError(
            f"{size} does not occur, so {NOT_UNIQUE}. The size variable is t, unless it is named "
            f"as the first of two arguments, as in {series}(z,x)"
        )
    raise QuadrantError(
        f"as a fixed point, {NOT_UNIQUE}: its right side depends on {series} at {size} = 0. "
        + _AS_POLYNOMIAL
    )


def _require_units(
    denominators: list[Poly],
    first: Rat,
    letters: _Letters,
    meanings: dict[str, Meaning],
    point: Any,
) -> None:
    """Refuse a denominator that has no inverse along the series that start with ``first``."""
    start = decomposed(first, letters.variable, meanings)
    for denominator in denominators:
        value = Rat(denominator % gen(letters.ring, "t")).subs(start)
        _require_number(value.num, letters, point)


def _require_number(denominator: Poly, letters: _Letters, point: Any) -> None:
    """Refuse a denominator, free of ``t``, that is not a non-zero number at the point."""
    value = substitute(denominator, {letters.variable: letters.ring.constant(point)})
    written = letters.written
    where = f"at {written.size} = 0 and {written.variable} = {point}"
    if not value:
        raise QuadrantError(
            f"a denominator vanishes {where}, where the coefficients of {written.series} must "
            "have no pole"
        )
    if not value.is_constant():
        raise QuadrantError(
            f"a denominator is {value} {where}, and not a number: the coefficients of "
            f"{written.series} there must be polynomials in the parameters"
        )


# A polynomial


def _is_expanded(value: Any) -> bool:
    """Return whether this is a Sage polynomial, whose text could be too long to read."""
    if not (hasattr(value, "monomials") and hasattr(value, "dict")):
        return False
    return not re.search(r"/[(A-Za-z]|\^-", as_text(value))


def _text(value: Any) -> str:
    """Return the text of a formula. The names of a Sage polynomial are enough."""
    if _is_expanded(value):
        return " + ".join(sorted(names_in(as_text(value))))
    return equation_text(value)


def _formula(value: Any, calls: Calls, ring: Ring, defined: Mapping[str, Rat]) -> Rat:
    """Return a formula, or the difference of the sides of an equation."""
    if _is_expanded(value):
        names = names_in(as_text(value))
        if all(name in defined and defined[name].variables() == {name} for name in names):
            return Rat(from_sage(value, ring))
    left, *right = [calls.value(side, ring, defined) for side in sides(equation_text(value))]
    return left - right[0] if right else left


def _parts(term: Any) -> tuple[Any, Any]:
    """Return the numerator and the denominator of an initial term, which may be such a pair."""
    return term if isinstance(term, tuple) and len(term) == 2 else (term, 1)


def _term(term: Any, calls: Calls, letters: _Letters) -> Rat:
    if any("=" in _text(part) for part in _parts(term)):
        raise QuadrantError("an initial term is a formula, not an equation")
    above, below = [_formula(p, calls, letters.ring, letters.symbols()) for p in _parts(term)]
    if not below:
        raise QuadrantError("an initial term divides by zero")
    return above / below


def _meaning(value: Any, calls: Calls) -> Meaning:
    if isinstance(value, tuple | list):
        if len(value) != 2:
            raise QuadrantError(f"a derivative is a pair (point, order), not {value!r}")
        return to_fmpq(rational(value[0])), natural_number(value[1], "the order of a derivative")
    text = equation_text(value)
    if text not in calls.meanings:
        return to_fmpq(rational(value)), 0
    meaning = calls.meanings[text]
    if meaning is None:
        raise QuadrantError(f"an unknown is the series at a rational point, not {text}")
    return meaning


def _all_meanings(unknowns: Mapping[str, Any], calls: Calls) -> dict[str, Meaning]:
    """Return the unknowns that are given, then those of the text and the lower derivatives."""
    meanings = {name: _meaning(value, calls) for name, value in unknowns.items()}
    if len(set(meanings.values())) < len(meanings):
        raise QuadrantError("two unknowns stand for the same series")
    found = [*meanings.values(), *filter(None, calls.meanings.values())]
    needed = {(point, k) for point, order in found for k in range(min(order, MAX_ORDER) + 1)}
    if len(needed) > MAX_ORDER:
        raise QuadrantError(f"there can be {MAX_ORDER} unknowns, lower derivatives included")
    missing = sorted(needed - set(meanings.values()))
    taken = {calls.names.series, calls.names.size, calls.names.variable, *unknowns}
    return meanings | dict(zip(_unknown_names(taken, len(missing)), missing, strict=True))


def read_polynomial(
    pol: Any,
    unknowns: Mapping[str, Any] | None,
    terms: Any,
    function: str | None,
    variable: str | None,
) -> Problem:
    """Read ``pol = 0``, the derivative that each unknown stands for, and the first terms."""
    if not isinstance(unknowns, Mapping | None):
        raise QuadrantError(
            'give the unknowns as a dictionary, such as {"A1": "F(1)"}, and the first '
            "coefficients as initial_terms"
        )
    if hasattr(terms, "padded_list"):
        terms = terms.padded_list()
    if not isinstance(terms, list | tuple) or not terms:
        raise QuadrantError(
            f"without a list of initial terms, {NOT_UNIQUE}. Only a fixed point needs none"
        )
    unknowns = {str(name): value for name, value in (unknowns or {}).items()}
    text = _text(pol)
    values = [equation_text(v) for v in unknowns.values() if not isinstance(v, tuple | list)]
    series = called_series([text, *values]) if function is None else function
    require_name(series)
    calls = Calls([text, *values], series, variable)
    if any(call in text for call in calls.meanings):
        calls.require_variable()
    meanings = _all_meanings(unknowns, calls)
    used = calls.others.union(*(names_in(_text(p)) for term in terms for p in _parts(term)))
    letters = _letters(calls.names, unknowns, used)
    ring = letters.ring

    F = Rat.variable(ring, letters.function)
    by_meaning = {meaning: Rat.variable(ring, name) for name, meaning in meanings.items()}
    defined = letters.variables() | {series: F}
    defined |= {name: Rat.variable(ring, name) for name in unknowns}
    defined |= {call: by_meaning[m] if m else F for call, m in calls.meanings.items()}
    equation = _formula(pol, calls, ring, defined)
    if degree(equation.num, letters.function) < 1:
        raise QuadrantError(f"{series} does not occur, so {NOT_UNIQUE}")
    first = [_term(term, calls, letters) for term in terms]
    parts = [equation.num, *(p for term in first for p in (term.num, term.den))]
    if any(d > MAX_DEGREE for p in parts for d in p.degrees()):
        raise QuadrantError(f"a degree can be {MAX_DEGREE} at most")
    problem = Problem(
        letters.function,
        letters.variable,
        equation.num,
        meanings,
        first,
        calls.names,
        divisor=equation.den,
    )
    for term in first:
        for point in problem.points:
            _require_number(term.den, letters, point)
    return problem


def with_names(problem: Problem, written: Names) -> Problem:
    """Return a problem that was read in the solver's letters, with the names that its text had."""
    for name, letter in ((written.series, problem.function), (written.variable, problem.variable)):
        if name not in (letter, "t", *_WORKING):
            raise QuadrantError(f"{letter} cannot stand for {name}")
    return replace(problem, written=written)
