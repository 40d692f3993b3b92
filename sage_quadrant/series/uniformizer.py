"""
Find candidates for a rational parametrization of a curve of genus 0.

They are fitted to truncated series and to samples of a parameter, so nothing here proves them.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import TypeAlias

from sage.all import QQ, Curve, PowerSeriesRing, matrix, prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.parent import Parent

from ..algebra.bridge import polynomial_ring, to_sage
from ..algebra.polynomials import Poly, degree, substitute
from .integral_basis import reduced_integral_basis

RationalFunction: TypeAlias = FractionFieldElement  # in Z, over QQ or over QQ(parameter)
Candidate: TypeAlias = tuple[RationalFunction, RationalFunction]  # t, then T

_FIRST_SAMPLE = 11  # small values of a parameter are often degenerate
_SAMPLE_SIZES = (8, 16, 32, 64)


def genus(p: Poly) -> int:
    """Return the geometric genus of the curve ``p(t, T) = 0`` over QQ."""
    if min(degree(p, "T"), degree(p, "t")) <= 1:  # one variable is rational in the other
        return 0
    return int(Curve(to_sage(p, polynomial_ring(("t", "T")))).geometric_genus())


def candidates(
    curve: Poly, terms: list[Poly], prec: int, parameter: str | None
) -> Iterator[Candidate]:
    """Yield guesses at ``t`` and ``T`` in ``Z``, for the root with these first ``prec`` terms."""
    if parameter is None:
        found = _specialized(curve, terms, prec, {})
        if found is not None:
            yield found
        return
    field = polynomial_ring([parameter]).fraction_field()
    t_samples: dict[int, RationalFunction] = {}
    T_samples: dict[int, RationalFunction] = {}
    for size in _SAMPLE_SIZES:
        for value in range(_FIRST_SAMPLE + len(t_samples), _FIRST_SAMPLE + size):
            found = _specialized(curve, terms, prec, {parameter: curve.context().constant(value)})
            if found is None:
                return
            t_samples[value], T_samples[value] = found
        try:
            t_of_Z = _interpolate(t_samples, field)
            T_of_Z = _interpolate(T_samples, field)
        except (ValueError, ZeroDivisionError):  # too few samples
            continue
        yield t_of_Z, T_of_Z


def _specialized(
    curve: Poly, terms: list[Poly], prec: int, values: dict[str, Poly]
) -> Candidate | None:
    """Return the candidate over QQ, at this value of the parameter, if the genus is 0."""
    curve = substitute(curve, values)
    numbers = [to_sage(substitute(c, values), QQ) for c in terms]
    T = PowerSeriesRing(QQ, "t")(numbers, prec)
    _, factors = curve.factor()
    is_irreducible = [multiplicity for _, multiplicity in factors] == [1]
    if not is_irreducible or genus(curve) != 0:
        return None
    # Z generates the function field, so the degree of t in Z is that of the curve in T, and the
    # degree of T in Z is that of the curve in t.
    degree_of_t = degree(curve, "T")
    degree_of_T = degree(curve, "t")
    Z = _uniformizer(curve, T)
    if Z.valuation() != 1 or Z.prec() <= 2 * max(degree_of_t, degree_of_T):
        return None
    t_in_Z = Z.reverse()
    return _pade(t_in_Z, degree_of_t), _pade(T(t_in_Z), degree_of_T)


def _uniformizer(curve: Poly, T: PowerSeries) -> PowerSeries:
    """
    Expand the generator ``Z = t + O(t^3)`` of the function field, on the branch ``T``.

    Generators differ by a homography, so these first terms fix ``Z``. That is what lets us
    interpolate between values of a parameter.
    """
    series = T.parent()
    if degree(curve, "T") == 1:
        return series.gen().add_bigoh(T.prec())
    # In genus 0, these functions are the polynomials in Z of degree at most n, over a common
    # denominator. The two that vanish most at the branch do so to the orders n - 1 and n, and have
    # at most one other zero between them. So their quotient has degree 1.
    functions = _functions_with_simple_poles(curve, T)
    known = min(g.prec() for g in functions)
    echelon = matrix(QQ, [g.padded_list(known) for g in functions]).echelon_form()
    highest = series(list(echelon[-1]), known)
    next_highest = series(list(echelon[-2]), known)
    Z = series(highest / next_highest)
    return Z / (1 + Z[2] * Z)


def _functions_with_simple_poles(curve: Poly, T: PowerSeries) -> list[PowerSeries]:
    """
    Expand a basis of the functions whose only poles are simple, and on one fibre ``t = t0``.

    All are multiplied by one common factor. The fibre has ``n`` points, where ``n`` is the degree
    in ``T``, so in genus 0 there are ``n + 1`` functions, by the Riemann-Roch theorem.
    """
    f = to_sage(curve, QQ["t"]["T"])
    special = f.discriminant() * f.leading_coefficient()
    t0 = next(k for k in count(1) if special(k) != 0)
    # With sigma = 1/(t - t0), the functions with no pole off the fibre are those integral over
    # QQ[sigma]. On this ordinary fibre the powers of T are a local basis, so the degree of a row
    # in sigma measures its poles, and a reduced basis has the least.
    t = f.base_ring().gen()
    m = degree(curve, "t")
    in_sigma = f.map_coefficients(lambda c: c(t + t0).reverse(m))
    basis, denominator = reduced_integral_basis(in_sigma)
    sigma = 1 / (T.parent().gen().add_bigoh(T.prec()) - t0)
    functions = [sum(c(sigma) * T**j for j, c in enumerate(row)) for row in basis]
    functions.append(sigma * denominator(sigma))  # the last one is sigma itself
    return functions


def _pade(g: PowerSeries, d: int) -> RationalFunction:
    """Return the rational function of degree at most ``d`` with the first ``2d + 1`` terms."""
    ring = QQ["Z"]
    if d == 0:
        return ring.fraction_field()(g[0])
    modulus = ring.gen() ** (2 * d + 1)
    return _reconstructed(ring(g.list()) % modulus, modulus, d)


def _interpolate(samples: dict[int, RationalFunction], field: Parent) -> RationalFunction:
    """Return a function over ``field = QQ(parameter)`` that takes the given values."""
    numerators = {}
    denominators = {}
    for value, f in samples.items():
        scale = f.denominator()[0]  # the same normalization for every sample
        numerators[value] = f.numerator() / scale
        denominators[value] = f.denominator() / scale
    return _interpolate_polynomial(numerators, field) / _interpolate_polynomial(denominators, field)


def _interpolate_polynomial(samples: dict[int, Polynomial], field: Parent) -> Polynomial:
    """Fit each coefficient in ``Z`` by a rational function of the parameter."""
    ring = field.ring()
    modulus = prod(ring.gen() - value for value in samples)
    d = len(samples) // 2 - 1  # a function of degree d is fixed by 2d + 1 values
    fitted = []
    for k in range(max(q.degree() for q in samples.values()) + 1):
        lagrange = ring.lagrange_polynomial([(value, q[k]) for value, q in samples.items()])
        fitted.append(_reconstructed(lagrange, modulus, d))
    return field["Z"](fitted)


def _reconstructed(p: Polynomial, modulus: Polynomial, d: int) -> FractionFieldElement:
    """Return a fraction of degree at most ``d`` that is ``p`` modulo ``modulus``."""
    # The second name is that of Sage 9.5.
    method = getattr(p, "rational_reconstruction", None) or p.rational_reconstruct
    num, den = method(modulus, d, d)
    return num / den
