"""A proof as numbered steps, in text, LaTeX or Markdown."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from sage.all import SageObject

from .formulas import LATEX, TEXT, Notation
from .stored import Record, Stored


class Step(NamedTuple):
    """A title, a paragraph with formulas between dollars, and the formulas displayed after it."""

    title: str
    prose: str
    formulas: Sequence[str] = ()


Steps: TypeAlias = Callable[[Notation], Iterable[Step]]


class Proof(Stored, SageObject):
    r"""
    A derivation, which prints as text and has a LaTeX form (it needs ``amsmath``).

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: proof = QuadrantModel("kreweras").solve().proof()
        sage: print(latex(proof)[:37])
        \paragraph{The functional equation.}
    """

    def __init__(self, steps: Steps) -> None:
        # A pickle of format 1 holds the method ``_steps`` of its solution, under the same name.
        self._steps = steps

    def record(self) -> Record:
        return {
            name: [
                [title, prose, list(formulas)] for title, prose, formulas in self._steps(notation)
            ]
            for name, notation in (("text", TEXT), ("latex", LATEX))
        }

    @classmethod
    def from_record(cls, record: Record) -> Proof:
        def steps(notation: Notation) -> list[Step]:
            return [Step(*step) for step in record["latex" if notation is LATEX else "text"]]

        return cls(steps)

    def _repr_(self) -> str:
        blocks = []
        for k, (title, prose, formulas) in enumerate(self._steps(TEXT), 1):
            blocks.append(textwrap.fill(f"{k}. {title}. {prose.replace('$', '')}", 88))
            if formulas:
                blocks.append("\n".join(f"    {formula}" for formula in formulas))
        return "\n\n".join(blocks)

    def _typeset(self, heading: str, display: str) -> str:
        blocks = []
        for title, prose, formulas in self._steps(LATEX):
            lines = [heading % title, prose, *(display % formula for formula in formulas)]
            blocks.append("\n".join(lines))
        return "\n\n".join(blocks)

    def _latex_(self) -> str:
        return self._typeset(r"\paragraph{%s.}", r"\[ %s \]")

    def _repr_markdown_(self) -> str:
        return self._typeset("**%s.**", "$$%s$$")


def steps_of(proof: Proof, notation: Notation) -> list[Step]:
    """Return the steps of a proof, so that another can go on from them."""
    return list(proof._steps(notation))
