"""Read rational functions from text and from Sage objects. Nothing is ever evaluated as code."""

from __future__ import annotations

import ast
import numbers
import operator
import re
import unicodedata
import warnings
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import Any

from flint import fmpq, fmpz
from sage.all import QQ, SR, ZZ
from sage.rings.real_mpfr import RealNumber
from sage.structure.element import Element

from ..errors import QuadrantError
from .bridge import to_sage
from .fractions import Rat
from .polynomials import Ring, ring_of

MAX_LENGTH = 2000
MAX_EXPONENT = 100
MAX_NESTING = 40
MAX_SIZE = 10**7  # bound on terms times bits, for any intermediate result

NAME = re.compile(r"(?<![\w.])[A-Za-z_]\w*")
_DECIMAL = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_TYPOGRAPHY = str.maketrans("−–‐‑×·⋅∗÷⁄“”‘’", "----****//\"\"''", "\ufeff\ufe0f\ufe0e\u200b")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma "
    "tau upsilon phi chi psi omega"
).split()
_GREEK_LETTER = re.compile("[Α-ΡΣ-Ωα-ωµϐϑϕϖϰϱϵ]")
_LATEX_LETTER = re.compile(rf"\\(?:var)?({'|'.join(GREEK)})(?![a-z])", re.IGNORECASE)
_LAMBDA = "_ambda"  # stands for Python's keyword. It has the same length, and no parameter's form
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def as_text(value: Any) -> str:
    """Return the formula for a text, a number or a Sage rational function over QQ."""
    if isinstance(value, str):
        return value
    if isinstance(value, Element):
        base = value.parent()
        while base is not SR and base is not base.base_ring():
            base = base.base_ring()
        if base is SR:
            readable = names_in(str(value)) <= {str(z) for z in value.variables()}
        else:
            quotient = hasattr(value.parent(), "cover_ring") or hasattr(value, "minpoly")
            readable = isinstance(value, RealNumber) or (
                base in (ZZ, QQ) and (value.parent() is base or not quotient)
            )
    else:
        readable = isinstance(value, numbers.Real | Decimal | fmpz | fmpq) and not isinstance(
            value, bool
        )
    if not readable:
        raise QuadrantError(f"cannot read {value!r}: it is not a rational expression over QQ")
    return str(value)


def plain_text(text: str) -> str:
    """Return a text within the limits, with ASCII for typographic signs and Greek letters."""
    if len(text) > MAX_LENGTH:
        raise QuadrantError(f"cannot read a formula of more than {MAX_LENGTH} characters")
    if max(accumulate((c in "([{") - (c in ")]}") for c in text), default=0) > MAX_NESTING:
        raise QuadrantError(f"cannot read a formula nested more than {MAX_NESTING} brackets deep")
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda m: f"^({m[0].translate(_SUPERSCRIPTS)})", text)
    text = _GREEK_LETTER.sub(lambda m: _spelled(m, _name_of(m[0])), text.translate(_SUBSCRIPTS))
    text = _LATEX_LETTER.sub(lambda m: _spelled(m, m[1]), text)
    return re.sub(r"[^\S\n]", " ", text.translate(_TYPOGRAPHY)).strip()


def _name_of(letter: str) -> str:
    letter = unicodedata.normalize("NFKC", letter)
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return name.capitalize() if letter.isupper() else name


def _spelled(match: re.Match[str], name: str) -> str:
    """Write a Greek letter's name apart from a letter beside it: ``λx`` is no new name."""
    before = match.string[: match.start()][-1:]
    after = match.string[match.end() :][:1]
    return (" " if before.isalnum() else "") + name + (" " if after.isalpha() else "")


def names_in(text: str) -> set[str]:
    """Return the identifiers in a formula."""
    return set(NAME.findall(text))


def parse(text: str, ring: Ring, allowed: set[str], defined: Mapping[str, Any] = {}) -> Rat:
    """
    Return the rational function written in ``text``, in the variables ``allowed``.

    ``defined`` gives further names, each a rational function or a function of one.
    """
    source = " ".join(plain_text(text).replace("^", "**").split())
    try:
        if "#" in source or not source.isascii() or _LAMBDA in names_in(source):
            raise SyntaxError
        names = {n: Rat.variable(ring, n) for n in allowed} | dict(defined)
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(re.sub(r"\blambda\b", _LAMBDA, source), mode="eval")
        return _value(tree.body, source, ring, names)
    except ZeroDivisionError:
        reason = "it divides by zero"
    except (RecursionError, MemoryError):
        reason = "it is nested too deeply"
    except QuadrantError as error:
        reason = str(error)
    except (SyntaxError, ValueError):
        reason = "it is not a formula in numbers, names, + - * / ^ and brackets"
    if re.search(r"\d,\d", source):
        reason += "; a decimal is written with a point"
    elif re.search(r"(?<![\w.])[\d.]+ ?(?![eE][-+]?\d)[A-Za-z(]|[\w)] [\w(]|\)[\w(]", source):
        reason += "; a product is written with *"
    raise QuadrantError(f"cannot read {text[:200]!r}: {reason}")


def _size(f: Rat) -> tuple[int, int]:
    """Return the number of terms and the bit length of the largest coefficient or degree."""
    coeffs = [*f.num.coeffs(), *f.den.coeffs()]
    heights = [c.height_bits() for c in coeffs]
    return max(len(f.num), len(f.den)), int(
        max(*heights, f.num.total_degree(), f.den.total_degree())
    )


def _combine(operation: Any, left: Rat, right: Rat) -> Rat:
    (terms, bits), (more_terms, more_bits) = _size(left), _size(right)
    is_sum = operation in (operator.add, operator.sub) and left.den == right.den
    size = (terms + more_terms if is_sum else terms * more_terms) * (bits + more_bits)
    if size > MAX_SIZE or bits + more_bits > 10**4:
        raise QuadrantError("it is too large once expanded")
    return operation(left, right)


def _value(node: ast.expr, source: str, ring: Ring, names: Mapping[str, Any]) -> Rat:
    segment = source[node.col_offset : node.end_col_offset]
    if isinstance(node, ast.Constant) and _DECIMAL.fullmatch(segment):
        return Rat(ring.constant(fmpq(*Fraction(segment).as_integer_ratio())))
    if isinstance(node, ast.Name):
        if not isinstance(names.get(segment), Rat):
            raise QuadrantError(f"{segment} cannot appear here")
        return names[segment]
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        if callable(names.get(node.func.id)) and len(node.args) == 1 and not node.keywords:
            return names[node.func.id](_value(node.args[0], source, ring, names))
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.UAdd | ast.USub):
        value = _value(node.operand, source, ring, names)
        return -value if isinstance(node.op, ast.USub) else value
    if isinstance(node, ast.BinOp) and isinstance(node.op, (*_OPERATORS, ast.Pow)):
        left, right = (_value(side, source, ring, names) for side in (node.left, node.right))
        if not isinstance(node.op, ast.Pow):
            return _combine(_OPERATORS[type(node.op)], left, right)
        n = next((n for n in range(-MAX_EXPONENT, MAX_EXPONENT + 1) if right == n), None)
        if n is None:
            raise QuadrantError(f"an exponent must be an integer of size at most {MAX_EXPONENT}")
        power = left**0
        for _ in range(abs(n)):
            power = _combine(operator.mul if n > 0 else operator.truediv, power, left)
        return power
    raise QuadrantError(f"{segment} is not a rational expression")


def rational(value: Any) -> Any:
    """Return a number as an element of ``QQ``. A decimal means what it prints."""
    return to_sage(parse(as_text(value), ring_of("t"), set()).num, QQ)


def is_integer(value: Any) -> bool:
    """Return whether this is an integer of Python, NumPy, Sage or python-flint."""
    return isinstance(value, numbers.Integral | fmpz) and not isinstance(value, bool)


def integer(value: Any, what: str) -> int:
    """Return ``value`` as a Python integer."""
    if not is_integer(value):
        raise QuadrantError(f"{what} must be an integer, not {value!r}")
    return int(value)


def natural_number(value: Any, what: str) -> int:
    """Return ``value`` as a non-negative Python integer."""
    if not is_integer(value) or int(value) < 0:
        raise QuadrantError(f"{what} must be a non-negative integer, not {value!r}")
    return int(value)


def read_modulus(value: Any) -> int | None:
    """Return the integer by which counts are reduced, or ``None`` if there is none."""
    if value is None:
        return None
    modulus = natural_number(value, "the modulus")
    if modulus < 2:
        raise QuadrantError(f"the modulus must be at least 2, not {modulus}")
    return modulus
