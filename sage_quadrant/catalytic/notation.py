"""Find the series, its variables and its values in an equation as a paper prints it."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from sage.all import SR

from ..algebra.bridge import to_fmpq
from ..algebra.fractions import Rat
from ..algebra.parsing import as_text, names_in, parse, plain_text, rational
from ..algebra.polynomials import Ring
from ..errors import QuadrantError

# A derivative of the series: its point, a FLINT rational, and its order.
Meaning: TypeAlias = tuple[Any, int]

_NAME = r"[A-Za-z]\w*"
# F(u), M(z,1), F''(0), M'_x(z,1), or D[1, 1](M)(z, 1) as Sage prints a derivative.
_CALL = re.compile(
    rf"(?<![\w.'])(?:D\[(?P<slots>\d(?:, ?\d)*)\]\((?P<derived>{_NAME})\)"
    rf"|(?P<name>{_NAME})(?:(?P<primes>'+)(?P<subscript>_\w+)?)?)"
    r" *\((?P<arguments>[^()]*)\)",
    re.ASCII,
)
_PLACEHOLDER = re.compile(r"_\d+_")


@dataclass(frozen=True)
class Names:
    """What the text of an equation calls the series, the size and the catalytic variable."""

    series: str = "F"
    size: str = "t"
    variable: str = "u"

    def __post_init__(self) -> None:
        names = [self.series, self.size, self.variable]
        for name in names:
            require_name(name)
        for name in names:
            if names.count(name) > 1:
                raise QuadrantError(
                    f"the name {name} is reserved or used twice: the series is read as "
                    f"{self.series}({self.size},{self.variable}), with the size variable first"
                )
        if self.series == "t":
            raise QuadrantError("the name t is reserved: results are series in t")


def require_name(name: Any) -> None:
    """Refuse what is not a letter followed by letters, digits and underscores."""
    if not (isinstance(name, str) and re.fullmatch(_NAME, name, re.ASCII)):
        raise QuadrantError(f"{name!r} cannot name a series or a variable")


def equation_text(equation: Any) -> str:
    """Return the text of a formula or an equation, which may hold Sage's symbolic functions."""
    if getattr(equation, "parent", bool)() is not SR:
        text = plain_text(as_text(equation))
        return text.replace("′", "'").replace("″", "''")
    text = plain_text(str(equation))
    # Euler's number prints as e, and would pass for a parameter.
    uncalled = names_in(re.sub(rf"D\[[\d, ]*\]\({_NAME}\)|{_NAME}(?=\()", "", text))
    constants = uncalled - names_in(plain_text(" ".join(map(str, equation.variables()))))
    if constants:
        raise QuadrantError(f"cannot read {text[:200]!r}: {min(constants)} is not rational")
    return text


def sides(text: str) -> list[str]:
    """Return the two sides of an equation, or a formula alone."""
    parts = [part.strip() for part in re.split("==?", text)]
    if len(parts) > 2:
        raise QuadrantError(f"cannot read {text[:200]!r}: it has more than one equals sign")
    return parts


def defined_series(left: str) -> str | None:
    """Return the name of the series, if the left side is just ``F``, ``F(u)`` or ``M(z,x)``."""
    match = re.fullmatch(rf"({_NAME}) *(\( *{_NAME} *(, *{_NAME} *)?\))?", left, re.ASCII)
    return match[1] if match else None


def called_series(texts: Sequence[str], operators: Collection[str] = ()) -> str:
    """Return ``F`` if it occurs, and otherwise the one name that takes arguments."""
    text = " ; ".join(texts)
    names = names_in(text)
    called = {call["name"] or call["derived"] for call in _CALL.finditer(text)} - {*operators}
    stems = {_stem(name, names) for name in called}
    if "F" in names or not stems:
        return "F"
    if len(stems) > 1:
        listed = " and ".join(sorted(stems))
        raise QuadrantError(
            f"{listed} take arguments, and there can be one series; a product is written with *"
        )
    return stems.pop()


def _stem(name: str, names: Collection[str]) -> str:
    """Return ``M`` for a derivative: for ``M_u``, and for ``M_x`` if there is an ``M``."""
    stem, _, subscript = name.rpartition("_")
    return stem if stem in names or (stem and set(subscript) == {"u"}) else name


@dataclass(frozen=True)
class _Call:
    """One place where the series takes arguments. ``size`` is ``t`` if there is one argument."""

    text: str
    size: str
    argument: str
    primes: int
    subscript: str

    @property
    def is_generic(self) -> bool:
        """Whether the catalytic argument is a name, and not a point."""
        return bool(re.fullmatch(_NAME, self.argument))

    def meaning(self, variable: str) -> Meaning | None:
        """Return the derivative that this stands for, or ``None`` for the series itself."""
        order = self.subscript.count(variable) or self.primes
        if self.subscript not in ("", variable * order) or self.primes not in (0, order):
            raise QuadrantError(f"{self.text} is not a derivative in {variable}")
        if self.is_generic and not order:
            return None
        if names_in(self.argument):
            raise QuadrantError(
                f"{self.text} cannot appear: the series is taken at {variable} or at a rational "
                "number, and its derivatives at a rational number"
            )
        return to_fmpq(rational(self.argument)), order


def _call(match: re.Match[str], series: str) -> _Call | None:
    """Return what a match says, if it is about this series."""
    name = match["name"] or match["derived"]
    subscript = (match["subscript"] or "").removeprefix("_")
    if name != series:
        if subscript or not name.startswith(series + "_"):
            return None
        subscript = name.removeprefix(series + "_")
    text = match[0]
    arguments = [part.strip() for part in match["arguments"].split(",")]
    size = arguments[0] if len(arguments) > 1 else "t"
    if len(arguments) > 2 or not re.fullmatch(_NAME, size):
        raise QuadrantError(
            f"{text} cannot appear: {series} takes the catalytic variable, or else the name of "
            "the size variable and then the catalytic one"
        )
    primes = len(match["primes"] or "")
    if primes and len(arguments) == 2 and not subscript:
        raise QuadrantError(
            f"{text} could be a derivative in either variable: name it, as in F_u(t,0)"
        )
    if match["slots"]:
        slots = [int(slot) for slot in match["slots"].split(",")]
        if set(slots) != {len(arguments) - 1}:
            raise QuadrantError(f"{text} is not a derivative in the catalytic variable")
        primes = len(slots)
    return _Call(text, size, arguments[-1], primes, subscript)


class Calls:
    """
    The places where ``series`` takes arguments in some texts, and the names that they give.

    ``meanings`` has the derivative that each stands for, or ``None`` for the series itself.
    ``others`` are the remaining names of the texts.
    """

    def __init__(self, texts: Sequence[str], series: str, variable: str | None = None) -> None:
        matches = [match for text in texts for match in _CALL.finditer(text)]
        calls = list(filter(None, (_call(match, series) for match in matches)))
        self._placeholders = {call.text: f"_{k}_" for k, call in enumerate(calls)}
        rest = " ; ".join(
            self._replaced(text, dict.fromkeys(self._placeholders, " ")) for text in texts
        )
        self.others = names_in(rest)

        sizes = {call.size for call in calls}
        if len(sizes) > 1:
            raise QuadrantError(
                f"the size variable is both {' and '.join(sorted(sizes))}: it comes first in "
                f"{series}(z,x), and is t in {series}(x)"
            )
        variables = {call.argument for call in calls if call.is_generic}
        if variable is not None:
            require_name(variable)
            variables.add(variable)
        if len(variables) > 1:
            raise QuadrantError(
                f"the catalytic variable is both {' and '.join(sorted(variables))}: there can be "
                "one, and a point must be a rational number"
            )
        self.names = Names(series, min(sizes, default="t"), min(variables, default="u"))
        self.is_variable_named = bool(variables)
        self.meanings = {call.text: call.meaning(self.names.variable) for call in calls}

        # In F - F(a), the letter a may be meant as a point.
        is_mixed = series in self.others and "u" in self.others
        if is_mixed and variable is None and "u" not in (self.names.size, self.names.variable):
            raise QuadrantError(
                f"{series} alone could be a series in u or in {self.names.variable}: give it its "
                "arguments everywhere. A point must be a rational number"
            )

    def require_variable(self) -> None:
        """Refuse a text with values of the series, where nothing says what took that value."""
        if self.meanings and not self.is_variable_named and "u" not in self.others:
            raise QuadrantError(
                f"{min(self.meanings)} occurs, and u does not: name the catalytic variable, as "
                f"in {self.names.series}({self.names.size},x)"
            )

    @staticmethod
    def _replaced(text: str, table: Mapping[str, str]) -> str:
        return _CALL.sub(lambda match: table.get(match[0], match[0]), text)

    def value(self, text: str, ring: Ring, defined: Mapping[str, Any]) -> Rat:
        """Return the value of a formula, given that of each name and of each call."""
        values = {self._placeholders.get(key, key): value for key, value in defined.items()}
        source = self._replaced(text, self._placeholders)
        try:
            return parse(source, ring, set(), values)
        except QuadrantError as error:
            written = {placeholder: call for call, placeholder in self._placeholders.items()}
            reason = str(error).removeprefix(f"cannot read {source[:200]!r}: ")
            reason = _PLACEHOLDER.sub(lambda match: written.get(match[0], match[0]), reason)
            raise QuadrantError(f"cannot read {text[:200]!r}: {reason}") from None
