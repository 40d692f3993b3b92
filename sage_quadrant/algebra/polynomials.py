"""
Flat polynomials over QQ in python-flint, with variables addressed by name.

Each method makes a ring of its own letters and the model's parameters. The algebra here reads two
letters: ``t``, and ``T`` for the unknown of a minimal polynomial. The name of a parameter never
starts with an underscore, so a new letter that does can clash with none.

FLINT's resultants are several times quicker than Sage's, which is why the library works in these.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx, fmpz

Poly: TypeAlias = Any  # flint.fmpq_mpoly
Ring: TypeAlias = Any  # flint.fmpq_mpoly_ctx


def ring_of(letters: Iterable[str], parameters: Iterable[str] = ()) -> Ring:
    """Return the ring in a method's ``letters``, of which ``t`` is last, and ``parameters``."""
    return fmpq_mpoly_ctx.get((*letters, *sorted(parameters)), "lex")


def with_letters(ring: Ring, *letters: str) -> Ring:
    """Return a ring with more letters. ``project_to_context`` moves a polynomial there and back."""
    return fmpq_mpoly_ctx.get((*letters, *ring.names()), "lex")


def parameters_of(ring: Ring) -> tuple[str, ...]:
    """Return the names of the parameters of a flat ring, which come after ``t``."""
    return tuple(ring.names()[ring.variable_to_index("t") + 1 :])


def gen(ring: Ring, name: str) -> Poly:
    """Return the variable called ``name``."""
    return ring.gen(ring.variable_to_index(name))


def total(terms: Sequence[Poly], ring: Ring) -> Poly:
    """Return the sum, added in halves so that many terms cost no quadratic time."""
    if len(terms) < 2:
        return terms[0] if terms else ring.constant(0)
    return total(terms[::2], ring) + total(terms[1::2], ring)


def degree(p: Poly, name: str) -> int:
    """Return the degree in one variable, -1 for zero."""
    return int(p.degrees()[p.context().variable_to_index(name)])


def valuation(p: Poly, name: str) -> int:
    """Return the least exponent of one variable in a non-zero polynomial."""
    return degree(p.term_content(), name)


def variables(p: Poly) -> list[str]:
    """Return the names of the variables that occur."""
    return [name for name, d in zip(p.context().names(), p.degrees(), strict=True) if d > 0]


def coefficients(p: Poly, name: str) -> list[Poly]:
    """Return the coefficients in one variable, from the constant term up."""
    z, result = gen(p.context(), name), []
    while p:
        p, remainder = divmod(p, z)
        result.append(remainder)
    return result


def coefficient(p: Poly, name: str, k: int) -> Poly:
    """Return the coefficient of the ``k``-th power of one variable."""
    z = gen(p.context(), name)
    return p // z**k % z


def substitute(p: Poly, values: Mapping[str, Poly]) -> Poly:
    """Replace variables by polynomials, all at once."""
    ring = p.context()
    return p.compose(*(values.get(n, g) for n, g in zip(ring.names(), ring.gens(), strict=True)))


def content(p: Poly, name: str) -> Poly:
    """Return the gcd of the coefficients in one variable."""
    result = p.context().constant(0)
    for c in sorted(coefficients(p, name), key=len):
        result = result.gcd(c)
    return result


def common_multiple(polynomials: Sequence[Poly]) -> Poly:
    """Return a least common multiple of one or more polynomials, flat or dense."""
    result = polynomials[0]
    for p in polynomials[1:]:
        result *= p // p.gcd(result)
    return result


def split(p: Poly, names: Iterable[str]) -> dict[tuple[int, ...], Poly]:
    """Return the non-zero coefficients in several variables, by their exponents."""
    parts: dict[tuple[int, ...], Poly] = {(): p}
    for name in names:
        parts = {
            (*e, k): c
            for e, part in parts.items()
            for k, c in enumerate(coefficients(part, name))
            if c
        }
    return parts


def integral(p: Poly) -> Poly:
    """Scale to coprime integer coefficients, the leading one positive."""
    if not p:
        return p
    p = p / p.leading_coefficient()
    return p * _denominator(p.coeffs())


def _denominator(numbers: Iterable[fmpq]) -> fmpz:
    common = fmpz(1)
    for c in numbers:
        common = common.lcm(c.q)
    return common


def primitive(p: Poly, name: str) -> Poly:
    """Remove from a non-zero polynomial every factor that is free of one variable."""
    return integral(p / content(p, name))


def coprime(polynomials: Sequence[Poly]) -> list[Poly]:
    """Divide by the gcd, and scale to coprime integers with the last polynomial's lead positive."""
    common = polynomials[-1]
    for p in polynomials:
        common = common.gcd(p)
    last = polynomials[-1] / common
    monic = [p / common / last.leading_coefficient() for p in polynomials]
    denominator = _denominator(c for p in monic for c in p.coeffs())
    return [p * denominator for p in monic]


def pseudo_remainder(p: Poly, q: Poly, name: str) -> Poly:
    """Return the remainder by ``q`` of ``p`` times a divisor of a power of ``q``'s lead."""
    z, d = gen(p.context(), name), degree(q, name)
    lead = q // z**d
    while (e := degree(p, name)) >= d:
        top = p // z**e
        common = top.gcd(lead)
        p = p * (lead / common) - q * (top / common) * z ** (e - d)
    return p


def irreducible_factors(p: Poly) -> list[Poly]:
    """Return the distinct irreducible factors."""
    return [integral(f) for f, _ in p.factor()[1]]


def residue(p: Poly, values: Iterable[int], prime: int) -> int:
    """Return the value modulo ``prime``. Raise ``ValueError`` if it divides the denominator."""
    value = p(*values)
    return int(value.p) * pow(int(value.q), -1, prime) % prime
