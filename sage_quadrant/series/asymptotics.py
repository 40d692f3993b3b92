"""An asymptotic formula, with what it rests on."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, TypeAlias

from sage.all import AA, QQ, RR, SR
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

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: result = QuadrantModel("N E S W").asymptotics()
        sage: result.growth, result.exponent, result.period, result.status
        (4, -3, 2, 'proved')
        sage: result.constants, result.constant_status
        (([10.1859163578813... +/- ...], 0), 'proved')
    """

    growth: Real
    exponent: Real
    constants: tuple[Real | None, ...]
    status: Status
    evidence: str
    constant_status: Status = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "constant_status", self.constant_status or self.status)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle of the first format, which holds the fields and has one status."""
        vars(self).update(state)
        self.__post_init__()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Asymptotics) and self._compared() == other._compared()

    def __hash__(self) -> int:
        return super().__hash__()

    def _compared(self) -> Record:
        # A ball is not equal to itself, so its centre and its radius are compared.
        constants = [(c.mid(), c.rad()) if isinstance(c, RealBall) else c for c in self.constants]
        return self.record() | {"constants": constants}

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

    def __repr__(self) -> str:
        formula = f"a(n) ~ C * ({self.growth})^n * n^({self.exponent}) ({self._statuses()}):"
        return "\n- ".join([formula, *self._classes(TEXT), self.evidence])

    def _latex_(self) -> str:
        growth = LATEX.element(self.growth)
        exponent = LATEX.element(self.exponent)
        formula = rf"a_n \sim C \cdot {{{growth}}}^n\, n^{{{exponent}}}"
        statement = r",\quad ".join([formula, *self._classes(LATEX)])
        return statement + LATEX.words(f" ({self._statuses()})")


def _written(constant: Real, notation: Notation) -> str:
    """Write a constant. Sage has no LaTeX for a ball."""
    if notation is LATEX and isinstance(constant, RealBall):
        return re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", str(constant)).replace("+/-", r"\pm")
    return notation.element(constant)
