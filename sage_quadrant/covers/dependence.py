"""
The first linear dependence over ``QQ(t)`` between vectors over ``QQ(Z)``, where ``t = time(Z)``.

In the vectors and in ``time``, the letter ``t`` stands for ``Z``.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from flint import fmpq_poly, nmod_mat, nmod_poly

from ..algebra.bridge import from_sage
from ..algebra.budget import OverBudget
from ..algebra.fractions import Rat
from ..algebra.function_field import Dense, dense, modulo
from ..algebra.guessing import Image, image_of, lift, primes_for
from ..algebra.polynomials import Poly, common_multiple, coprime, degree, gen, total
from ..errors import QuadrantError
from .sums import Coordinates


def cancels(operator: Sequence[Poly], vectors: Iterable[Coordinates], time: Rat) -> bool:
    """Return whether the combination of the first vectors with these coefficients is 0."""
    taken = list(islice(vectors, len(operator)))
    bound = max(degree(c, "t") for c in operator)
    factors = [_composed(dense(c), time, bound) for c in operator]
    for key in {key for vector in taken for key in vector}:
        if sum(c * p for c, p in zip(factors, _cleared(taken, key), strict=True)):
            return False
    return True


def _composed(p: Dense, time: Rat, bound: int) -> Dense:
    """Return ``p(time)``, times the denominator of ``time`` to the power ``bound``."""
    num = dense(time.num)
    den = dense(time.den)
    value = fmpq_poly(0)
    power = fmpq_poly(1)
    for n in range(bound, -1, -1):
        value = value * num + power * p[n]
        power *= den
    return value


def _cleared(vectors: Sequence[Coordinates], key: Any) -> list[Dense]:
    """Return one coordinate of each vector, times their common denominator."""
    nums = [dense(vector[key].num) if key in vector else fmpq_poly(0) for vector in vectors]
    dens = [dense(vector[key].den) if key in vector else fmpq_poly(1) for vector in vectors]
    common = common_multiple(dens)
    return [num * (common // den) for num, den in zip(nums, dens, strict=True)]


def first_dependence(vectors: Iterable[Coordinates], time: Rat, max_bits: int) -> list[Poly]:
    """Find it modulo primes and check it exactly, unless the vectors exceed ``max_bits``."""
    taken, keys = _until_dependent(vectors, time, max_bits)
    cleared = [_cleared(taken, key) for key in keys]
    source = primes_for(str(time))
    values = lift(lambda prime: _image(_over_t(cleared, time, prime), len(taken), prime), source)
    t = gen(time.ring, "t")
    terms: list[list[Poly]] = [[] for _ in taken]
    for (k, n), c in (values or {}).items():
        terms[k].append(from_sage(c, time.ring) * t**n)
    operator = [total(parts, time.ring) for parts in terms]
    if not operator[-1] or not cancels(operator, taken, time):
        raise QuadrantError("the dependence between the derivatives was not found")
    return coprime(operator)


def _until_dependent(
    vectors: Iterable[Coordinates], time: Rat, max_bits: int
) -> tuple[list[Coordinates], list[Any]]:
    """Return the vectors up to a dependence at one value of ``t``, and keys that determine it."""
    source = primes_for(f"a point of {time}")
    prime = next(source)
    fibre = modulo(dense(time.num) - dense(time.den) * (next(source) // 7), prime)
    taken: list[Coordinates] = []
    samples = []
    keys: dict[Any, None] = {}
    bits = 0
    for vector in vectors:
        bits += sum(c.height_bits() for f in vector.values() for c in f.num.coeffs())
        if bits > max_bits:
            raise OverBudget("the derivatives of the series grow too large")
        taken.append(vector)
        keys |= dict.fromkeys(vector)
        samples.append({key: _residue(f, fibre) for key, f in vector.items()})
        columns = [(key, k) for key in keys for k in range(fibre.degree())]
        entries = [row[key][k] if key in row else 0 for row in samples for key, k in columns]
        echelon, rank = nmod_mat(len(samples), len(columns), entries, prime).rref()
        if rank < len(taken):
            break
    pivots = [next(j for j in range(len(columns)) if echelon[i, j] != 0) for i in range(rank)]
    return taken, list(dict.fromkeys(columns[j][0] for j in pivots))


def _residue(f: Rat, fibre: Any) -> Any:
    prime = fibre.modulus()
    _, inverse, _ = modulo(dense(f.den), prime).xgcd(fibre)
    return modulo(dense(f.num), prime) * inverse % fibre


def _over_t(rows: list[list[Dense]], time: Rat, prime: int) -> list[list[Any]]:
    """Write each row on the basis ``1, Z, Z^2, ...`` over ``QQ(t)``, as several rows."""
    reduced = [[modulo(p, prime) for p in row] for row in rows]
    if time == Rat.variable(time.ring, "t"):
        return reduced
    num = modulo(dense(time.num), prime)
    den = modulo(dense(time.den), prime)
    *lower, lead = (nmod_poly([num[k], -den[k]], prime) for k in range(time.degree("t") + 1))
    zero = nmod_poly([], prime)
    bound = max((p.degree() for row in reduced for p in row), default=0)
    # The powers of Z, each times lead^bound.
    powers = [[lead**bound] + [zero] * (len(lower) - 1)]
    for _ in range(bound):
        *rest, top = powers[-1]
        powers.append([p - top // lead * c for p, c in zip([zero, *rest], lower, strict=True)])
    return [
        [sum((powers[n][k] * c for n, c in enumerate(p.coeffs())), zero) for p in row]
        for row in reduced
        for k in range(len(lower))
    ]


def _image(matrix: list[list[Any]], size: int, prime: int) -> Image:
    """Return the primitive kernel of a matrix with ``size`` columns, and a rank one less."""
    rows = [_primitive(row) for row in matrix]
    for k in range(size - 1):
        usable = [i for i in range(k, len(rows)) if rows[i][k]]
        if not usable:
            raise ZeroDivisionError("the prime lowers the rank")
        best = min(usable, key=lambda i: rows[i][k].degree())
        rows[k], rows[best] = rows[best], rows[k]
        for i in range(k + 1, len(rows)):
            common = rows[k][k].gcd(rows[i][k])
            a = rows[k][k] // common
            b = rows[i][k] // common
            rows[i] = _primitive([p * a - q * b for p, q in zip(rows[i], rows[k], strict=True)])
    kernel = [nmod_poly([1], prime)]
    for k in reversed(range(size - 1)):
        known = sum(p * c for p, c in zip(rows[k][k + 1 :], kernel, strict=True))
        kernel = _primitive([-known, *(c * rows[k][k] for c in kernel)])
    return image_of([c / kernel[-1].leading_coefficient() for c in kernel])


def _primitive(row: list[Any]) -> list[Any]:
    common = row[-1]
    for p in row:
        common = common.gcd(p)
    return [p // common for p in row] if common else row
