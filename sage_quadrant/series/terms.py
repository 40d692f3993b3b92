"""The terms of an algebraic series, as Sage numbers and series."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, LaurentSeriesRing, PowerSeriesRing, Zmod

from ..algebra.bridge import fraction_to_sage, number, polynomial_ring, to_sage
from ..algebra.fractions import Rat
from ..algebra.polynomials import parameters_of, split
from ..errors import QuadrantError
from ..output.status import PROVED
from ..support.memory import require_memory
from .algebraic_root import AlgebraicRoot
from .expression import Expression

_FEW_TERMS = 150  # beyond which the minimal polynomial pays


def _names(expression: Expression, root: AlgebraicRoot) -> tuple[str, ...]:
    """Return the symbols: those of a solution's series come before its parameters."""
    return tuple(dict.fromkeys([*root.symbols, *parameters_of(expression.ring)]))


def _terms(expression: Expression, first: int, end: int) -> list[Rat]:
    """Return the coefficients of ``t^first`` to ``t^(end - 1)``."""
    series = expression.expansion(max(end + expression.pole, 0))
    parts = split(series.num, "t")
    zero = expression.ring.constant(0)
    return [Rat(parts.get((n + expression.pole,), zero), series.den) for n in range(first, end)]


def _in_sage(terms: list[Rat], names: tuple[str, ...]) -> tuple[Any, list[Any]]:
    """Return the polynomials in the symbols, or their fractions if need be, and the terms there."""
    ring = polynomial_ring(names)
    if all(c.den == 1 for c in terms):
        return ring, [to_sage(c.num, ring) for c in terms]
    return ring.fraction_field(), [fraction_to_sage(c, ring) for c in terms]


def listed(
    expression: Expression, root: AlgebraicRoot, first: int, end: int, modulus: int | None = None
) -> list[Any]:
    """Return the coefficients of ``t^first`` to ``t^(end - 1)``, as ``count`` gives them."""
    names = _names(expression, root)
    is_long = end > _FEW_TERMS and not names and root.status == PROVED
    is_modular = is_long and modulus is not None and root.newton.allows(modulus)
    # A term has about as many bits as its index, and each symbol multiplies the terms.
    size = 400 * end if is_modular else 12 * max(end, 0) ** (2 + len(names))
    require_memory(size, None, f"expanding to t^{end - 1}")
    if not is_long:
        _, terms = _in_sage(_terms(expression, first, end), names)
        return finished(terms, modulus)
    if is_modular:
        return [ZZ(int(c)) for c in root.newton.terms(end, modulus)[first:]]
    exact = root.newton.terms(end + root.pole)[first + root.pole :]
    return finished([number(c) for c in exact], modulus)


def finished(terms: list[Any], modulus: int | None) -> list[Any]:
    """Reduce exact terms. Without a modulus, return integers if all of them are."""
    are_numbers = terms[0].parent() is QQ
    if modulus is None:
        are_integers = are_numbers and all(c.denominator() == 1 for c in terms)
        return [ZZ(c) for c in terms] if are_integers else terms
    if terms[0].parent().is_field() and not are_numbers:
        raise QuadrantError("terms with a symbol in their denominator cannot be reduced")
    if any(c.denominator().gcd(modulus) != 1 for c in terms):
        raise QuadrantError(f"a term has a denominator that is not invertible mod {modulus}")
    ring = Zmod(modulus)
    return [ZZ(ring(c)) if are_numbers else c.change_ring(ring) for c in terms]


def sage_series(expression: Expression, root: AlgebraicRoot, prec: int) -> Any:
    """Return a power series modulo ``t^prec``, or a Laurent series if there is a pole."""
    pole = root.pole
    if prec > _FEW_TERMS:
        terms = listed(expression, root, -pole, prec)
        base = QQ if terms[0].parent() is ZZ else terms[0].parent()
    else:
        base, terms = _in_sage(_terms(expression, -pole, prec), _names(expression, root))
    series = PowerSeriesRing(base, "t")(terms, prec + pole)
    return LaurentSeriesRing(base, "t")(series).shift(-pole) if pole else series


def hash_of(expression: Expression, end: int) -> int:
    """Hash the terms below ``t^end``, whichever letters they are written in."""
    terms = dict(enumerate(_terms(expression, -expression.pole, end), -expression.pole))
    terms = {n: c for n, c in terms.items() if c}
    if all(n >= 0 and not c.variables() for n, c in terms.items()):
        # As Sage does, so that a number and a short polynomial hash like the equal series.
        return hash(QQ["t"]({n: to_sage(c.num, QQ) for n, c in terms.items()}))
    return hash(tuple((n, str(c)) for n, c in terms.items()))
