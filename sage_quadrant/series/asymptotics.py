"""An asymptotic formula, with what it rests on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.all import AA, QQ, RR, SR, latex

from ..output.formulas import Typeset


def simplest(value: Any) -> Any:
    """Return a real algebraic number as a rational number where it is one."""
    value = AA(value)
    return QQ(value) if value.minpoly().degree() == 1 else value


def readable(value: Any) -> Any:
    """Return a real algebraic number in radicals, if those are short."""
    form = SR(AA(value).radical_expression()) if AA(value).minpoly().degree() <= 8 else SR(value)
    return form if len(str(form)) <= 60 else SR(value)


@dataclass(frozen=True, repr=False)
class Asymptotics(Typeset):
    r"""
    The statement `a_n \sim C\, \mathrm{growth}^n\, n^{\mathrm{exponent}}`.

    `C` is ``constants[n % period]``. It is ``None`` where it is only known to be positive. Where
    it is 0, the counts are of a smaller order, or vanish. ``evidence`` backs ``status``.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: result = QuadrantModel("N E S W").asymptotics()
        sage: result.growth, result.exponent, result.period, result.status
        (4, -3, 2, 'theorem')
    """

    growth: Any
    exponent: Any
    constants: tuple[Any, ...]
    status: str
    evidence: str

    @property
    def period(self) -> int:
        """The modulus of the residue classes."""
        return len(self.constants)

    @property
    def constant(self) -> Any:
        """The constant, if it is known and the same on every class where it is not 0."""
        values = {str(c): c for c in self.constants if str(c) != "0"}
        return values.popitem()[1] if len(values) == 1 else None

    def __call__(self, n: int) -> Any:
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

    def _classes(self, write: Any) -> list[tuple[str, str]]:
        return [
            (
                "> 0" if c is None else f"= {write(c)}",
                f" for n = {r} mod {self.period}" * (self.period > 1),
            )
            for r, c in enumerate(self.constants)
        ]

    def __repr__(self) -> str:
        lines = [f"a(n) ~ C * ({self.growth})^n * n^({self.exponent}) ({self.status}):"]
        lines += [f"C {value}{where}" for value, where in self._classes(str)]
        return "\n- ".join([*lines, self.evidence])

    def _latex_(self) -> str:
        classes = (rf"C {value}\text{{{where}}}" for value, where in self._classes(latex))
        return (
            r",\quad ".join(
                [
                    rf"a_n \sim C \cdot {{{latex(self.growth)}}}^n\, n^{{{latex(self.exponent)}}}",
                    *classes,
                ]
            )
            + rf"\text{{ ({self.status})}}"
        )
