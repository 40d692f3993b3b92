"""Write polynomials and rational functions for a reader, as text or LaTeX."""

from __future__ import annotations

import re
import sys
from typing import Any

from sage.all import html

from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, coefficients, integral, parameters_of

_GREEK = {"lam": r"\lambda", "mu": r"\mu", "beta": r"\beta", "gamma": r"\gamma", "nu": r"\nu"}


class Typeset:
    """Makes Jupyter typeset an object that has ``_latex_``."""

    def _latex_(self) -> str:
        raise NotImplementedError

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        """Typeset on Sage's kernel, unless ``%display`` has chosen a style."""
        needed = {display_manager.types.OutputImagePng, display_manager.types.OutputHtml}
        notebook = needed <= display_manager.supported_output()
        if notebook and "ipykernel" in sys.modules and display_manager.preferences.text is None:
            return display_manager.types.OutputHtml(html(self))
        return None

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


def _symbol(name: str, latex: bool) -> str:
    if not latex or len(name) == 1:
        return name
    if indexed := re.fullmatch(r"([A-Za-z])_?(\d+)", name):
        return f"{indexed[1]}_{{{indexed[2]}}}"
    return _GREEK.get(name, r"\mathit{" + name.replace("_", r"\_") + "}")


def _power(base: str, k: int, latex: bool) -> str:
    return base if k == 1 else f"{base}^{{{k}}}" if latex else f"{base}^{k}"


def _product(factors: list[str], latex: bool) -> str:
    return (" " if latex else "*").join(factors) or "1"


def _sum(terms: list[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _bracket(text: str, latex: bool) -> str:
    return rf"\left({text}\right)" if latex else f"({text})"


def polynomial(p: Poly, latex: bool = False) -> str:
    """Write a polynomial expanded."""
    names, terms = p.context().names(), []
    first = [*parameters_of(p.context()), "t", "x", "y", "u"]
    order = [n for n in dict.fromkeys([*first, *names]) if n in names]
    for exponents, c in p.terms():
        powers = dict(zip(names, exponents, strict=True))
        factors = [_power(_symbol(n, latex), powers[n], latex) for n in order if powers[n]]
        if abs(c) != 1:
            factors.insert(
                0, rf"\frac{{{abs(c.p)}}}{{{c.q}}}" if latex and c.q > 1 else str(abs(c))
            )
        terms.append(("-" if c < 0 else "") + _product(factors, latex))
    return _sum(terms)


def collected(p: Poly, name: str, latex: bool = False) -> str:
    """Write a polynomial by decreasing powers of one variable."""
    terms = []
    for k, c in reversed(list(enumerate(coefficients(p, name)))):
        power = [_power(_symbol(name, latex), k, latex)] if k else []
        text = polynomial(c, latex)
        if c in (1, -1) and k:
            terms.append(text[:-1] + power[0])
        elif c:
            terms.append(_product([_bracket(text, latex) if len(c) > 1 else text, *power], latex))
    return _sum(terms)


def fraction(f: Rat, latex: bool = False) -> str:
    """Write a rational function, with its denominator factored."""
    if f.den == 1:
        return polynomial(f.num, latex)
    num = integral(f.num)
    scale, factors = f.den.factor()
    scale = f.num.leading_coefficient() / num.leading_coefficient() / scale
    top = polynomial(num * scale.p, latex)
    below = [str(scale.q)] if scale.q > 1 else []
    for q, k in sorted(factors, key=lambda factor: (len(factor[0]), str(factor[0]))):
        text = polynomial(q, latex)
        below.append(_power(_bracket(text, latex) if len(q) > 1 else text, k, latex))
    bottom = _product(below, latex)
    if latex:
        return rf"\frac{{{top}}}{{{bottom}}}"
    return f"{f'({top})' if len(num) > 1 else top}/{f'({bottom})' if len(below) > 1 else bottom}"
