"""A proof as numbered steps, in text, LaTeX or Markdown."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable
from typing import TypeAlias

from sage.all import SageObject

# A title, a paragraph with formulas between dollars, and the formulas displayed after it.
Step: TypeAlias = tuple[str, str, list[str]]
# Gives the steps, with their formulas in LaTeX or not.
Steps: TypeAlias = Callable[[bool], Iterable[Step]]


class Proof(SageObject):
    r"""
    A derivation, which prints as text and has a LaTeX form (it needs ``amsmath``).

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: proof = QuadrantModel("kreweras").solve().proof()
        sage: print(latex(proof)[:37])
        \paragraph{The functional equation.}
    """

    def __init__(self, steps: Steps) -> None:
        self._steps = steps

    def _repr_(self) -> str:
        blocks = []
        for k, (title, prose, formulas) in enumerate(self._steps(False), 1):
            blocks.append(textwrap.fill(f"{k}. {title}. {prose.replace('$', '')}", 88))
            blocks.append("\n".join(f"    {formula}" for formula in formulas))
        return "\n\n".join(filter(None, blocks))

    def _typeset(self, heading: str, display: str) -> str:
        return "\n\n".join(
            "\n".join([heading % title, prose, *(display % formula for formula in formulas)])
            for title, prose, formulas in self._steps(True)
        )

    def _latex_(self) -> str:
        return self._typeset(r"\paragraph{%s.}", r"\[ %s \]")

    def _repr_markdown_(self) -> str:
        return self._typeset("**%s.**", "$$%s$$")
