"""The two equations of a derivation, as objects that print, typeset and give Sage elements."""

from __future__ import annotations

from typing import Any

from sage.all import SageObject

from ..algebra.bridge import fraction_to_sage, ground_field, to_sage
from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly
from ..output.formulas import Typeset, fraction, polynomial
from ..walks.steps import Walks
from .lemma import Relation


class FunctionalEquation(Typeset, SageObject):
    """The equation ``K(x,y) Q(x,y) = K(x,0) Q(x,0) + K(0,y) Q(0,y) - K(0,0) Q(0,0) - H``."""

    def __init__(self, walks: Walks) -> None:
        self._ring = walks.ring
        self._parts: dict[str, Poly] = {
            "Q(x,y)": walks.kernel,
            "Q(x,0)": walks.kernel_on_axis("x"),
            "Q(0,y)": walks.kernel_on_axis("y"),
            "Q(0,0)": walks.kernel_at_origin,
            "": walks.H,
        }

    def coefficients(self) -> tuple[Any, ...]:
        r"""
        Return `K(x,y)`, `K(x,0)`, `K(0,y)`, `K(0,0)` and `H`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").functional_equation().coefficients()[1:]
            (t, t*y + t, t, x*y)
        """
        return tuple(to_sage(p, ground_field(self._ring)["x", "y"]) for p in self._parts.values())

    def _written(self, latex: bool) -> str:
        signs, times = ("", " = ", " + ", " - ", " - "), " " if latex else "*"
        terms = [
            f"{sign}({polynomial(p, latex)}){times if name else ''}{name}"
            if p
            else sign.strip("+- ")
            for sign, (name, p) in zip(signs, self._parts.items(), strict=True)
        ]
        return "".join(" = 0" if term == "=" else term for term in terms)

    def _repr_(self) -> str:
        return self._written(False)

    def _latex_(self) -> str:
        return self._written(True)


class InvariantRelation(Typeset, SageObject):
    """The identity ``(L - L0)^m J = C0 + C1 L + ...``, where ``L = K(0,y) Q(0,y) - G(y)``."""

    status = "proved"

    def __init__(self, relation: Relation) -> None:
        self._relation = relation

    def _to_sage(self, f: Rat) -> Any:
        ring = ground_field(f.ring)[tuple(self._relation.unknowns)]
        return ring(fraction_to_sage(f, ring))

    def constants(self) -> list[Any]:
        r"""
        Return `C_0, C_1, \ldots`, as polynomials in the unknown series `A_i`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("kreweras").invariant_relation().constants()
            [2*t^2*A1, 1, -t]
        """
        return [self._to_sage(c) for c in self._relation.C]

    def multiplier(self) -> tuple[Any, int]:
        r"""
        Return `(L_0, m)`.

        EXAMPLES::

            sage: from sage_quadrant import QuadrantModel
            sage: QuadrantModel("gessel").invariant_relation().multiplier()
            (t*A1 + 1/t, 1)
        """
        return self._to_sage(self._relation.L0), self._relation.m

    def _lines(self, latex: bool) -> list[str]:
        """Return the identity, then the definition of each of its letters."""
        relation, times, index = self._relation, " " if latex else "*", "_" if latex else ""

        def power(base: str, k: int) -> list[str]:
            return [base + (f"^{k}" if k > 1 else "")] if k else []

        constants = list(enumerate(relation.C))[::-1]
        left = times.join([*power(f"(L - L{index}0)", relation.m), "J"])
        right = " + ".join(times.join([f"C{index}{i}", *power("L", i)]) for i, _ in constants)
        lines = [f"{left} = {right}"]
        if relation.regular:
            lines.append(f"L{index}0 = {fraction(relation.L0, latex)}")
        lines += [f"C{index}{i} = {fraction(c, latex)}" for i, c in constants]
        return lines + [
            f"A{index}{n[1:]} = {a.written(latex)}" for n, a in relation.unknowns.items()
        ]

    def _repr_(self) -> str:
        identity, *letters = self._lines(False)
        return f"{identity}, where {', '.join(letters)}"

    def _latex_(self) -> str:
        return r"\begin{gathered}" + r" \\ ".join(self._lines(True)) + r"\end{gathered}"
