"""Guess, modulo primes, the field that the series of the finite system generate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import isqrt

from flint import nmod_mpoly_ctx, nmod_poly

from ..algebra.bridge import to_fmpq
from ..algebra.fractions import Rat
from ..algebra.function_field import dense, modulo
from ..algebra.guessing import Image, ModularSeries, image_of, relation
from ..algebra.polynomials import Poly, coefficients, common_multiple, degree, gen, integral
from ..support.supervision import Report
from .system import System

SPARE_TERMS = 16


@dataclass(frozen=True)
class FittedField:
    """
    Series as rational functions of ``t`` and of a root ``Z`` of ``modulus``.

    ``Z`` equals ``generator``, a linear form in the series. The series ``name`` is
    ``numerators[name] / (denominator * dmodulus/dZ)``, where ``denominator`` is in ``t`` alone.
    """

    generator: Poly
    modulus: Poly
    denominator: Poly
    numerators: dict[str, Poly]
    terms: int

    def values(self) -> dict[str, Rat]:
        """Return each series in ``Z`` and ``t``."""
        below = self.denominator * self.modulus.derivative("Z")
        return {name: Rat(p, below) for name, p in self.numerators.items()}

    def relations(self) -> list[Poly]:
        """Return the equations that this field claims between the series."""
        ring, below = self.modulus.context(), self.denominator * self.modulus.derivative("Z")
        return [self.modulus, *(below * gen(ring, n) - p for n, p in self.numerators.items())]


def _powers(Z: ModularSeries, d: int, prec: int) -> list[ModularSeries]:
    powers = [nmod_poly([1], Z.modulus())]
    for _ in range(d):
        powers.append(powers[-1].mul_low(Z, prec))
    return powers


def _combination(
    polynomials: Sequence[ModularSeries], powers: Sequence[ModularSeries], prec: int
) -> ModularSeries:
    return sum(p.mul_low(z, prec) for p, z in zip(polynomials, powers, strict=False))


def _algebraic_degree(Z: ModularSeries, prec: int, least: int) -> int | None:
    """Return the degree of a minimal polynomial that fits, trying three shapes."""
    root = isqrt(prec)
    for d in sorted({max(d, least) for d in (root // 2, root, 2 * root)}):
        powers = _powers(Z, d, prec)
        if found := relation(powers, prec, SPARE_TERMS):
            ring = nmod_mpoly_ctx.get(("Z", "t"), modulus=Z.modulus())
            for factor, _ in ring.from_dict(image_of(found)).factor()[1]:
                e = int(factor.degrees()[0])
                if e and relation(powers[: e + 1], prec, SPARE_TERMS):
                    return e
    return None


def _expressed(
    X: ModularSeries, powers: list[ModularSeries], m: list[ModularSeries], prec: int
) -> list[ModularSeries] | None:
    """Return ``[*N, q]`` such that ``q m'(Z) X = N(Z)``."""
    slope = _combination([c * j for j, c in enumerate(m)][1:], powers, prec)
    found = relation([*powers[:-1], -slope.mul_low(X, prec)], prec, SPARE_TERMS)
    if found is None or not found[-1]:
        return None
    return [p / found[-1].leading_coefficient() for p in found]


def _generator(series: Sequence[ModularSeries], prec: int) -> tuple[dict[int, int], int] | None:
    """Return a linear form in the series that seems to generate them all, and its degree."""
    form: dict[int, int] = {}
    Z, d = series[0] * 0, 1
    for i, X in enumerate(series):
        powers = _powers(Z, d, prec)
        m = relation(powers, prec, SPARE_TERMS)
        if m and not _expressed(X, powers, m, prec):
            for candidate in ({i: 1}, *({**form, i: c} for c in (1, 2) if form)):
                Z = sum(series[j] * c for j, c in candidate.items())
                if (e := _algebraic_degree(Z, prec, 2 * d)) is None:
                    return None
                if e > d:
                    form, d = candidate, e
                    break
            else:
                return None
    return form, d


def fit(system: System, names: Sequence[str], prec: int, report: Report) -> FittedField | None:
    """Return a field that fits the first ``prec`` terms of these unknowns, if there is one."""

    def series_modulo(prime: int) -> list[ModularSeries]:
        return system.series_modulo(prime, prec)[: len(names)]

    report(f"fitting {len(names)} series to {prec} terms")
    # A relation over QQ holds modulo any prime, so to find none is never bad luck.
    shape = _generator(series_modulo(next(system.reductions.primes())), prec)
    if shape is None:
        return None
    form, d = shape

    def image(prime: int) -> Image | None:
        report(f"lifting a field of degree {d} from {prec} terms")
        series = series_modulo(prime)
        powers = _powers(sum((series[j] * c for j, c in form.items()), series[0] * 0), d, prec)
        if (m := relation(powers, prec, SPARE_TERMS)) is None:
            return None
        result = image_of(m, "Z")
        for name, X in zip(names, series, strict=True):
            if (found := _expressed(X, powers, m, prec)) is None:
                return None
            result |= image_of(found, name)
        return result

    values = system.reductions.lifted(image)
    if values is None:
        system.reductions.distrust_first()
        return None
    ring, Z, t = system.ring, gen(system.ring, "Z"), gen(system.ring, "t")
    found = {}
    for name in ("Z", *names):
        terms = {
            (Z**j * t**i).monomial(0): to_fmpq(c)
            for (label, j, i), c in values.items()
            if label == name
        }
        found[name] = ring.from_dict(terms)
    modulus = found.pop("Z")
    q = common_multiple([p // Z**d for p in found.values()])
    scale = integral(modulus).leading_coefficient() / modulus.leading_coefficient()
    numerators = {name: p % Z**d * (q / (p // Z**d)) * scale for name, p in found.items()}
    generator = sum((gen(ring, names[j]) * c for j, c in form.items()), t * 0)
    return FittedField(generator, modulus * scale, q, numerators, prec)


def has_low_roots(system: System, prec: int) -> bool:
    """Return whether ``prec`` terms give an equation for each coefficient of ``W``."""
    W = system.series_modulo(next(system.reductions.primes()), prec)[-system.r :]
    return prec > SPARE_TERMS and all(_algebraic_degree(w, prec, 1) for w in W)


def still_fits(system: System, field: FittedField, prec: int, below: int = 2**62) -> bool:
    """Return whether the field's equations hold on ``prec`` terms, modulo one prime."""
    denominators = {int(c.q) for p in field.relations() for c in p.coeffs()}
    prime = next(p for p in system.reductions.primes(below) if all(d % p for d in denominators))
    point = dict(zip(system.names, system.series_modulo(prime, prec), strict=True))

    def value(p: Poly) -> ModularSeries:
        if name := next((name for name in reversed(point) if degree(p, name) > 0), None):
            parts = [value(c) for c in coefficients(p, name)]
            return _combination(parts, _powers(point[name], len(parts) - 1, prec), prec)
        return modulo(dense(p), prime)

    point["Z"] = value(field.generator)
    return not any(value(p).truncate(prec) for p in field.relations())
