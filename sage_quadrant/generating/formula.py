"""The closed form in the elliptic gamma function, written out with each symbol defined."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from sage.all import QQ, SageObject

from ..algebra.bridge import from_sage
from ..algebra.fractions import Rat
from ..algebra.laurent import SageFraction
from ..algebra.parsing import natural_number
from ..enumeration.dynamic import Walker
from ..lambert.ends import MAX_ORDER, Problem, combination
from ..output.formulas import LATEX, TEXT, Notation, Typeset
from ..output.status import PROVED
from ..output.stored import Record, Stored
from ..support.memory import require_memory, series_bytes
from ..tate.points import Special
from ..tate.polygon import valuation_polygon
from ..walks.geometry import is_singular
from ..walks.records import read_record, write_walks
from ..walks.steps import Walks
from ..walks.targets import Target
from .constants import Constant, GammaConstants, conic_constants, gamma_constants

_SHOWN = 3  # terms of each constant
_SHOWN_ORDER = 6  # the greatest degree of H for which each h is printed


def problem_of(walks: Walks, target: Target | None = None) -> Problem:
    """Return the rational weights of some walks, with what is asked of them."""
    walker = Walker.of(walks, (0, 0))
    return Problem(QQ, walker.weights, walker.start, *(target or Target((0, 0))))


class _Line(NamedTuple):
    """A formula, and the words that follow it, with their own formulas between dollars."""

    formula: str
    words: str = ""


class GammaForm(Stored, Typeset, SageObject):
    r"""
    A generating function in logarithmic derivatives of the elliptic gamma function.

    For singular steps that function degenerates, and the form is a sum of rational functions.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: QuadrantModel("NW N SE").generating_function().specialize(1, 1).closed_form()
        Q(1,1) = (1/(3*t - 1))*R(1) + (1/(3*t - 1))*S(1) + (-1/(3*t - 1)) (proved), where
        - R(x(z)) = sum(T(s^k*z), k >= 0)
        ...
        - s = t^2 + 2*t^4 + O(t^5)...
    """

    def __init__(self, walks: Walks, target: Target | None = None) -> None:
        """Without a target, this is ``Q(x, y)``."""
        self.status = PROVED
        self._walks = walks
        self._target = target
        self._problem = problem_of(walks, target)
        self._is_singular = is_singular(self._problem.weights)

    def record(self) -> Record:
        return write_walks(self._walks) | (self._target.record() if self._target else {})

    @classmethod
    def from_record(cls, record: Record) -> GammaForm:
        return cls(read_record(record), Target.from_record(record) if "centre" in record else None)

    def constants(self, terms: int = _SHOWN) -> dict[str, Any]:
        r"""
        Return each constant of the formula by its name, to this many terms from its first.

        A constant is a dictionary from exponents of `t` to numbers in radicals.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: form = QuadrantModel("N NE E S NW").generating_function().closed_form()
            sage: form.constants(4)["s"]
            {3: ..., 4: ..., 5: ..., 6: ...}
        """
        terms = natural_number(terms, "the number of terms")
        return {name: _terms(c, terms) for name, c in self._named(terms).items()}

    def _named(self, terms: int) -> dict[str, Constant]:
        require_memory(100 * series_bytes(terms), None, f"expanding to {terms} terms")
        if self._is_singular:
            return conic_constants(self._problem, terms + 8)
        problem_of(self._walks).require_near()
        found = self._to_terms(terms, with_weights=True)
        named = {"q": found.q, "s": found.s, "alpha": found.alpha, "r": found.r}
        for k, pole in enumerate(found.poles, 1):
            named[f"p[{k}]"] = pole.parameter
            named |= {f"h[{k},{m}]": h for m, h in enumerate(pole.weights, 1)}
        return named

    @cached_property
    def _constants(self) -> GammaConstants:
        # From a far start there are too many h to read, and their definition will do.
        return self._to_terms(_SHOWN, problem_of(self._walks).order <= _SHOWN_ORDER)

    def _to_terms(self, terms: int, with_weights: bool) -> GammaConstants:
        # A series knows its own precision, so one that is too low only shows fewer terms.
        steps = [step for step in self._problem.weights if step != (0, 0)]
        lost = 2 * problem_of(self._walks).order if with_weights else 4
        prec = valuation_polygon(steps).perimeter + terms + lost
        return gamma_constants(self._problem, prec, with_weights)

    def headline(self, notation: Notation) -> str:
        """Write the series in terms of ``R`` and ``S``."""
        if self._target is None:
            quotient = notation.quotient("R(x) + S(y) - R(0) - H(x,y)", True, ["K(x,y)"])
            return f"Q(x,y) = {quotient}"
        if self._problem.order > MAX_ORDER:
            whole = GammaForm(self._walks).headline(notation)
            return self._target.name + notation.words(" is read from ") + whole
        taylor, at_origin, constant = combination(self._problem)
        terms = [(at_origin if (-1, -1) in self._problem.weights else 0, "R(0)")]
        for side, name, centre in zip("xy", "RS", self._target.centre, strict=True):
            for m, weight in enumerate(taylor[side]):
                terms.append((weight, _taylor_coefficient(name, centre, m, notation)))
        parts = [
            notation.product([self._function(weight, notation), name])
            for weight, name in terms
            if weight
        ]
        if constant:
            parts.append(self._function(constant, notation))
        return f"{self._target.name} = {' + '.join(parts) or 0}"

    def _function(self, f: SageFraction, notation: Notation) -> str:
        ring = self._walks.ring
        fraction = Rat(from_sage(f.numerator(), ring), from_sage(f.denominator(), ring))
        return notation.bracket(notation.fraction(fraction))

    def lines(self, notation: Notation) -> Iterator[str]:
        """Yield the definition of each symbol of the headline."""
        for formula, words in (self._on_conic if self._is_singular else self._on_torus)(notation):
            yield formula + (notation.sentence(f", {words}") if words else "")
        yield f"K(x,y) = {notation.polynomial(self._walks.kernel)}"
        yield f"H(x,y) = {notation.polynomial(self._walks.H)}"

    def _on_torus(self, notation: Notation) -> Iterator[_Line]:
        found = self._constants
        alpha = notation.symbol("alpha")
        gamma = notation.subscript(notation.symbol("gamma"), "m")
        capital = notation.symbol("Gamma")
        times = notation.product
        p = notation.indexed("p", "k")
        h = notation.indexed("h", "k", "m")
        yield _Line("R(x) = R(0) + F(z) - F(r)", "at the point $z$ of $K = 0$, for $|x| <= 1$")
        yield _Line("S(y) = H(x,y) + F(r) - F(z)", "likewise for $|y| <= 1$, and $R(0) = S(0)$")
        both = f"{gamma}(z/{p}) + {gamma}({alpha}/({times([p, 'z'])}))"
        yield _Line(f"F(z) = {notation.sum(times([h, notation.bracket(both)]), 'k, m')}")
        derivative = notation.power(notation.bracket(times(["z", "d/dz"])), "m")
        yield _Line(f"{gamma}(z) = {derivative} {notation.function('log')} {capital}(z)")
        u = times([notation.power("q", "i"), notation.power("s", "j")])
        factor = notation.quotient(
            f"1 - {times(['q', 's', u])}/z", True, [f"(1 - {times([u, 'z'])})"]
        )
        yield _Line(f"{capital}(z) = {notation.sum(factor, 'i, j >= 0', 'prod')}")
        origin = _place(found.origin, notation)
        yield _Line(
            f"q = {_series(found.q, notation)}",
            f"is the nome of $K = 0$, whose Tate coordinate $z$ is 1 at ${origin}$",
        )
        yield _Line(
            f"{alpha} = {_series(found.alpha, notation)}", f"and ${alpha}/z$ has the $x$ of $z$"
        )
        yield _Line(
            f"s = {_series(found.s, notation)}",
            f"and ${alpha}/({times(['s', 'z'])})$ has the $y$ of $z$",
        )
        yield _Line(f"r = {_series(found.r, notation)}", f"is $z$ at ${_place(found.r, notation)}$")
        for k, pole in enumerate(found.poles, 1):
            name = notation.indexed("p", k)
            place = _place(pole.parameter, notation)
            yield _Line(f"{name} = {_series(pole.parameter, notation)}", f"is $z$ at ${place}$")
            for m, weight in enumerate(pole.weights, 1):
                name = notation.indexed("h", k, m)
                yield _Line(f"{name} = {_series(weight, notation)}")
        logarithm = f"{notation.function('log')}({p}/z)"
        term = notation.quotient(times([h, "(m - 1)!"]), False, [notation.power(logarithm, "m")])
        yield _Line(f"H = {notation.sum(term, 'm')} + O(1)", f"near ${p}$")

    def _on_conic(self, notation: Notation) -> Iterator[_Line]:
        times = notation.product
        term = f"T({times([notation.power('s', 'k'), 'z'])})"
        yield _Line(f"R(x(z)) = {notation.sum(term, 'k >= 0')}")
        yield _Line("S(y(z)) = H(x(z),y(z)) - R(x(z))", "and $R(0) = S(0) = 0$")
        yield _Line(f"T(z) = H(x(z),y(z)) - H(x({times(['s', 'z'])}),y(z))")
        yield _Line(f"1/x(z) = 1/z + A + {times(['B', 'z'])}")
        yield _Line(
            f"1/y(z) = 1/({times(['m', 'z'])}) + C + {times(['s', 'B', 'z'])}/m",
            "with the constants that make $K(x(z),y(z)) = 0$ and start as follows",
        )
        for name, constant in self._named(_SHOWN).items():
            yield _Line(f"{name} = {_series(constant, notation)}")

    def _repr_(self) -> str:
        return "\n- ".join([f"{self.headline(TEXT)} ({self.status}), where", *self.lines(TEXT)])

    def _latex_(self) -> str:
        headline = self.headline(LATEX) + LATEX.words(f" ({self.status}), where")
        return LATEX.rows([headline, *self.lines(LATEX)])


def _taylor_coefficient(name: str, centre: Any, m: int, notation: Notation) -> str:
    """Write a derivative at a point, over the factorial of its order."""
    derivative = name + "'" * m if m < 3 else notation.power(name, f"({m})")
    return f"{derivative}({notation.element(centre)})" + (f"/{m}!" if m > 1 else "")


def _terms(constant: Constant, terms: int) -> dict[int, Any]:
    """Return the first terms, as far as they are known."""
    f = constant.value
    exponents = range(f.start, min(f.start + terms, f.prec))
    return {k: constant.radicals.symbolic(f[k]) for k in exponents}


def _series(constant: Constant, notation: Notation) -> str:
    """Write the first terms of a constant."""
    known = _terms(constant, _SHOWN)
    parts = []
    for k, c in known.items():
        text = notation.element(c)
        power = [notation.power("t", k)] if k else []
        if text in ("1", "-1") and power:
            parts.append(text.removesuffix("1") + power[0])
        elif text != "0":
            is_sum = " + " in text or " - " in text
            parts.append(notation.product([notation.bracket(text) if is_sum else text, *power]))
    end = constant.value.start + len(known)
    return " + ".join([*parts, f"O({notation.power('t', end)})"]).replace("+ -", "- ")


def _place(constant: Constant, notation: Notation) -> str:
    """Write the coordinates of the point of a value of ``z``."""
    assert constant.point is not None
    coordinates = [
        notation.infinity
        if c is Special.INFINITE
        else notation.element(constant.radicals.symbolic(c))
        for c in constant.point
    ]
    return "(x,y) = ({}, {})".format(*coordinates)
