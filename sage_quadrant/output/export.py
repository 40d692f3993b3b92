"""Write polynomials for other computer algebra systems."""

from __future__ import annotations

import re
from typing import Any

from ..algebra.parsing import NAME, as_text, names_in
from ..errors import QuadrantError

_PROTECTED = {
    "maple": {"D", "I", "O", "Pi", "gamma", "Catalan", "Psi", "Beta", "Zeta", "infinity"},
    "mathematica": {"C", "D", "E", "I", "K", "N", "O", "Pi", "Beta", "Gamma", "Zeta"},
}


def export(polynomial: Any, system: str) -> str:
    r"""
    Return a polynomial or a rational function over ``QQ`` in Maple's or Mathematica's syntax.

    A name that the other system protects gets a final ``v``. Mathematica reads an underscore as
    a pattern, so it becomes ``$``.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel, export
        sage: p = QuadrantModel("kreweras").solve().specialize(0, 0).minimal_polynomial()
        sage: export(p, "maple")
        '64*t^6*T^3 + 16*t^3*T^2 + (-72*t^3 + 1)*T + 54*t^3 - 1'
        sage: R.<E, a_1> = QQ[]
        sage: export(E^2/3 - a_1, "mathematica")
        '1/3*Ev^2 - a$1'
    """
    if not isinstance(system, str) or (system := system.lower()) not in _PROTECTED:
        raise QuadrantError(f'the system must be "maple" or "mathematica", not {system!r}')
    text = as_text(polynomial)
    names = names_in(text)

    def renamed(match: re.Match[str]) -> str:
        name = match[0]
        if name in _PROTECTED[system]:
            while name in names:
                name += "v"
        return name.replace("_", "$") if system == "mathematica" else name

    return re.sub(r"\^(-\d+)", r"^(\1)", NAME.sub(renamed, text))
