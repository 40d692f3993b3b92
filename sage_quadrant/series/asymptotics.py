"""An asymptotic formula, with what it rests on."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, TypeAlias

from sage.all import AA, QQ, RR, SR
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AlgebraicReal
from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall
from sage.rings.real_mpfr import RealNumber
from sage.symbolic.expression import Expression

from ..output.formulas import LATEX, TEXT, Notation, Typeset
from ..output.status import Status
from ..output.stored import Record, StoredFields

Real: TypeAlias = "Rational | AlgebraicReal | Expression | RealNumber | RealBall"

_MAX_RADICAL_DEGREE = 8
_MAX_RADICAL_LENGTH = 60  # in characters
_LATE = 1000  # a formula that is trusted only from such a length says so


def simplest(value: AlgebraicReal) -> Rational | AlgebraicReal:
    """Return a real algebraic number as a rational number where it is one."""
    value = AA(value)
    return QQ(value) if value.minpoly().degree() == 1 else value


def readable(value: AlgebraicReal) -> Expression:
    """Return a real algebraic number in radicals, if those are short."""
    if AA(value).minpoly().degree() <= _MAX_RADICAL_DEGREE:
        try:
            radicals = SR(AA(value).radical_expression())
        except ValueError:  # Sage's choice among the radicals fails at its fixed precision
            return SR(value)
        if len(str(radicals)) <= _MAX_RADICAL_LENGTH:
            return radicals
    return SR(value)


@dataclass(frozen=True, repr=False, eq=False)
class Asymptotics(StoredFields, Typeset):
    r"""
    The statement `a_n \sim C\, \mathrm{growth}^n\, n^{\mathrm{exponent}}`.

    `C` is ``constants[n % period]``. It is ``None`` where it is only known to be positive. Where
    it is 0, the counts are of a smaller order, or vanish. ``status`` is that of the growth and the
    exponent, and ``constant_status`` that of the constants: by default the same. ``evidence`` backs
    both.

    For positive weights, ``regime`` names the case of docs/asymptotics.md. ``trusted_from``
    estimates the length from which the formula is within a tenth of the counts. It is no bound.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: result = QuadrantModel("N E S W").asymptotics()
        sage: result.growth, result.exponent, result.period, result.status
        (4, -3, 2, 'proved')
        sage: result.constants, result.constant_status
        (([10.1859163578813... +/- ...], 0), 'proved')
        sage: result = QuadrantModel("N(21) E(21) S(20) W(20)").asymptotics("any")
        sage: result.regime, result.trusted_from
        ('free', 40000)
    """

    growth: Real
    exponent: Real
    constants: tuple[Real | None, ...]
    status: Status
    evidence: str
    constant_status: Status = ""
    regime: str | None = None
    trusted_from: Integer | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "constant_status", self.constant_status or self.status)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle of the first format, which holds the fields and has one status."""
        vars(self).update(state)
        self.__post_init__()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Asymptotics) and self._compared() == other._compared()

    def __hash__(self) -> int:
        return hash((self.status, self.evidence, self.period))

    def _compared(self) -> Record:
        # A ball is not equal to itself, so its centre and its radius are compared.
        constants = [(c.mid(), c.rad()) if isinstance(c, RealBall) else c for c in self.constants]
        # The regime and the length are comments on the statement, which older pickles lack.
        return self.record() | {"constants": constants, "regime": None, "trusted_from": None}

    @property
    def period(self) -> int:
        """The modulus of the residue classes."""
        return len(self.constants)

    @property
    def constant(self) -> Real | None:
        """The constant, if it is known and the same on every class where it is not 0."""
        # Printed forms are compared, because symbolic equality is slow and may not decide.
        nonzero = [c for c in self.constants if str(c) != "0"]
        if len(nonzero) > 1 and any(isinstance(c, RealBall) for c in nonzero):
            return None  # balls never prove an equality
        forms = {str(c) for c in nonzero}
        return nonzero[-1] if len(forms) == 1 else None

    def minimal_polynomial(self) -> Polynomial | None:
        r"""
        Return the minimal polynomial of the growth, or ``None`` if that is no algebraic number.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("N E W SW").asymptotics().minimal_polynomial()
            T^4 + T^3 - 8*T^2 - 36*T - 11
        """
        if not isinstance(self.growth, Integer | Rational | AlgebraicReal):
            return None
        return QQ["T"](AA(self.growth).minpoly().list()).numerator()

    def __call__(self, n: int) -> RealNumber:
        r"""
        Return the predicted count at length ``n``, with 1 for an unknown constant.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: M = QuadrantModel("gessel")
            sage: M.count(2000)[-1] / M.asymptotics()(2000)
            0.99...
        """
        constant = self.constants[n % self.period]
        scale = RR(self.growth) ** n * RR(n) ** RR(self.exponent)
        return scale if constant is None else scale * RR(constant)

    def _classes(self, notation: Notation) -> list[str]:
        """Write what is known of the constant on each residue class."""
        statements = []
        for residue, c in enumerate(self.constants):
            value = "> 0" if c is None else f"= {_written(c, notation)}"
            where = f" for n = {residue} mod {self.period}" if self.period > 1 else ""
            statements.append(f"C {value}{notation.words(where)}")
        return statements

    def _statuses(self) -> str:
        if self.constant_status == self.status:
            return self.status
        return f"{self.status}; constants: {self.constant_status}"

    def _remarks(self, notation: Notation) -> list[str]:
        """Write the polynomial of an irrational growth, and a warning for a late onset."""
        remarks = []
        minimal = self.minimal_polynomial()
        if minimal is not None and minimal.degree() > 1:
            remarks.append(notation.words("the growth is a root of ") + notation.element(minimal))
        if self.trusted_from is not None and self.trusted_from >= _LATE:
            warning = f"trust the formula only from about n = {self.trusted_from}"
            remarks.append(notation.words(warning))
        return remarks

    def __repr__(self) -> str:
        formula = f"a(n) ~ C * ({self.growth})^n * n^({self.exponent}) ({self._statuses()}):"
        evidence = f"{self.regime} regime: {self.evidence}" if self.regime else self.evidence
        return "\n- ".join([formula, *self._classes(TEXT), *self._remarks(TEXT), evidence])

    def _latex_(self) -> str:
        growth = LATEX.element(self.growth)
        exponent = LATEX.element(self.exponent)
        formula = rf"a_n \sim C \cdot {{{growth}}}^n\, n^{{{exponent}}}"
        statement = r",\quad ".join([formula, *self._classes(LATEX), *self._remarks(LATEX)])
        return statement + LATEX.words(f" ({self._statuses()})")


def _written(constant: Real, notation: Notation) -> str:
    """Write a constant. Sage has no LaTeX for a ball."""
    if notation is LATEX and isinstance(constant, RealBall):
        return re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", str(constant)).replace("+/-", r"\pm")
    return notation.element(constant)
