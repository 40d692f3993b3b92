"""Rational parametrizations of the curve of an algebraic series."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from typing import Any, TypeAlias

from sage.all import QQ, Curve, PolynomialRing, PowerSeriesRing, SageObject, matrix, prod

from ..algebra.bridge import polynomial_ring, to_sage
from ..algebra.polynomials import Poly, coefficients, degree, substitute, variables
from ..algebra.truncated import Expansion
from ..errors import QuadrantError
from ..output.formulas import LATEX, TEXT, Notation, Typeset
from ..output.status import PROVED, Status, weakest
from .integral_basis import reduced_integral_basis

RationalFunction: TypeAlias = Any  # Sage's, in Z over QQ or over QQ(parameter)

_SAMPLES = (8, 16, 32, 64)


class Parametrization(Typeset, SageObject):
    r"""
    The identities ``t^period = t_of_Z`` and ``T = T_of_Z``, for a series `Z` with `Z(0) = 0`.

    EXAMPLES::

        sage: from sage_quadrant import QuadrantModel
        sage: p = QuadrantModel("kreweras").solve().specialize(x=0, y=0).parametrization()
        sage: p.period, p.t_of_Z.denominator().degree(), p.status
        (1, 3, 'proved')
    """

    def __init__(
        self,
        period: int,
        t_of_Z: RationalFunction,
        T_of_Z: RationalFunction,
        status: Status = PROVED,
    ) -> None:
        self.period = period
        self.t_of_Z = t_of_Z
        self.T_of_Z = T_of_Z
        self.status = status

    def __setstate__(self, state: dict[str, object]) -> None:
        """Open a pickle. Those of the first version hold no status, and all said "proved"."""
        self.__dict__.update({"status": PROVED, **state})

    def _identities(self, notation: Notation) -> list[str]:
        """Write the two identities, factored."""
        power = notation.power("t", self.period)
        return [
            f"{power} = {notation.element(_factored(self.t_of_Z))}",
            f"T = {notation.element(_factored(self.T_of_Z))}",
        ]

    def _caveat(self, notation: Notation) -> str:
        return "" if self.status == PROVED else notation.words(f" ({self.status})")

    def _repr_(self) -> str:
        return ", ".join(self._identities(TEXT)) + self._caveat(TEXT)

    def _latex_(self) -> str:
        return r",\qquad ".join(self._identities(LATEX)) + self._caveat(LATEX)


def _factored(f: Any) -> Any:
    base = f.base_ring()
    names = ["Z", *(() if base is QQ else base.variable_names())]
    field = PolynomialRing(QQ, names, len(names)).fraction_field()
    num, den = (
        sum(field(c) * field.gen() ** k for k, c in enumerate(p.list()))
        for p in (f.numerator(), f.denominator())
    )
    return (num / den).factor() if num else num


def genus(p: Poly) -> int:
    """Return the geometric genus of the curve ``p(t, T) = 0`` over QQ."""
    if min(degree(p, "T"), degree(p, "t")) <= 1:
        return 0
    return int(Curve(to_sage(p, polynomial_ring(("t", "T")))).geometric_genus())


def parametrize(p: Poly, expansion: Expansion, status: Status = PROVED) -> Parametrization | None:
    """
    Parametrize the root ``expansion`` of ``p``, in ``t`` or else in a power of ``t``.

    The uniformizer comes from an integral basis and the two functions from Padé
    approximants, with interpolation in a parameter. The result is then checked exactly,
    so it is as sure as ``p``, whose status is ``status``.
    """
    parameters = [name for name in variables(p) if name not in "Tt"]
    if len(parameters) > 1:
        raise QuadrantError("genus and parametrization allow at most one symbol besides t")
    base = polynomial_ring(parameters).fraction_field()
    prec = 2 * (degree(p, "T") + degree(p, "t")) + 4
    largest = int(p.deflation()[1][p.context().variable_to_index("t")]) or 1
    for period in (k for k in range(1, largest + 1) if largest % k == 0):
        curve = p.deflate([period if n == "t" else 1 for n in p.context().names()])
        terms = coefficients(expansion(prec * period), "t")[::period]
        for candidate in _candidates(curve, terms, prec, parameters, base):
            s, T = _smallest(*candidate)
            if _is_parametrization(curve, terms, prec, s, T):
                return Parametrization(period, s, T, weakest(status, PROVED))
    return None


def _candidates(
    curve: Poly, terms: list[Poly], prec: int, parameters: list[str], base: Any
) -> Iterator[tuple[Any, Any]]:
    def at(value: int) -> tuple[Any, Any] | None:
        values = dict.fromkeys(parameters, curve.context().constant(value))
        series = [to_sage(substitute(c, values), QQ) for c in terms]
        return _over_QQ(substitute(curve, values), PowerSeriesRing(QQ, "s")(series, prec))

    if not parameters:
        yield from filter(None, [at(0)])
        return
    samples: list[tuple[int, tuple[Any, Any]]] = []
    points = count(11)
    for size in _SAMPLES:
        for value in islice(points, size - len(samples)):
            if (found := at(value)) is None:
                return
            samples.append((value, found))
        try:
            s, T = (_interpolate([(v, pair[i]) for v, pair in samples], base) for i in (0, 1))
        except (ValueError, ZeroDivisionError):  # too few samples
            continue
        yield s, T


def _interpolate(samples: list[tuple[int, Any]], base: Any) -> Any:
    """Return a rational function over ``base`` that takes the given values."""
    ring = base.ring()
    modulus, half = prod(ring.gen() - v for v, _ in samples), len(samples) // 2 - 1

    def fit(polynomials: list[Any]) -> Any:
        result = []
        for k in range(max(q.degree() for q in polynomials) + 1):
            data = [(v, q[k]) for (v, _), q in zip(samples, polynomials, strict=True)]
            num, den = _reconstructed(ring.lagrange_polynomial(data), modulus, half)
            result.append(num / den)
        return base["Z"](result)

    pairs = [(f.numerator(), f.denominator()) for _, f in samples]
    return fit([n / d[0] for n, d in pairs]) / fit([d / d[0] for _, d in pairs])


def _over_QQ(curve: Poly, T: Any) -> tuple[Any, Any] | None:
    """Return ``t`` and ``T`` in the uniformizer ``Z = t + O(t^3)``, if the genus is 0."""
    n, m, s = degree(curve, "T"), degree(curve, "t"), T.parent().gen()
    if [k for _, k in curve.factor()[1]] != [1] or genus(curve):
        return None
    if n == 1:
        Z = s.add_bigoh(T.prec())
    else:
        # Put an ordinary fibre t = t0 at infinity: there the powers of T are a local basis.
        f = to_sage(curve, QQ["t"]["T"])
        special = f.discriminant() * f.leading_coefficient()
        t0 = next(k for k in count(1) if special(k))
        moved = f.map_coefficients(lambda c: c(c.parent().gen() + t0).reverse(m))
        basis, denominator = reduced_integral_basis(moved)
        sigma = 1 / (s.add_bigoh(T.prec()) - t0)
        # With sigma, the basis spans the functions with at most simple poles on that fibre.
        numerators = [sum(c(sigma) * T**j for j, c in enumerate(row)) for row in basis]
        numerators.append(sigma * denominator(sigma))
        known = min(g.prec() for g in numerators)
        *_, low, high = matrix(QQ, [g.padded_list(known) for g in numerators]).echelon_form()
        Z = T.parent()(T.parent()(list(high), known) / T.parent()(list(low), known))
        Z = Z / (1 + Z[2] * Z)
    if Z.valuation() != 1 or Z.prec() <= 2 * max(n, m):
        return None
    s_of_Z, ring = Z.reverse(), QQ["Z"]

    def pade(g: Any, d: int) -> Any:
        modulus = ring.gen() ** (2 * d + 1)
        num, den = _reconstructed(ring(g.list()) % modulus, modulus, d)
        return num / den

    return pade(s_of_Z, n), pade(T(s_of_Z), m) if m else ring.fraction_field()(T[0])


def _smallest(s: Any, T: Any) -> tuple[Any, Any]:
    """Send a rational zero or pole to infinity and another to -1, so as to print shortest."""
    Z = s.parent().gen()

    def size(pair: tuple[Any, Any]) -> int:
        return sum(len(str(_factored(f))) for f in pair)

    parts = [q for f in (s, T, s.derivative()) if f for q in (f.numerator(), f.denominator())]
    points = [r for q in parts for r in q.roots(multiplicities=False) if r]
    inverses = list(dict.fromkeys([0, *(1 / r for r in points)]))
    # The old parameter is c Z/(1 + a c Z), with its value 1/a at infinity.
    changes = [
        c * Z / (1 + a * c * Z)
        for a in inverses
        for c in dict.fromkeys([1, QQ((1, 2)), 2, *(1 / (a - b) for b in inverses if b != a)])
    ]
    return min(((s(change), T(change)) for change in changes), key=size)


def _is_parametrization(curve: Poly, terms: list[Poly], prec: int, s: Any, T: Any) -> bool:
    """Check exactly that ``(s, T)`` lies on the curve, and on the branch with these terms."""
    base = s.base_ring()
    f = to_sage(curve, base["t"]["T"])
    num, den, ring = s.numerator(), s.denominator(), s.parent().ring()
    m = degree(curve, "t")
    cleared = [sum(a * num**k * den ** (m - k) for k, a in enumerate(c.list())) for c in f.list()]
    value = ring(0)
    for j, c in enumerate(reversed(cleared)):
        value = value * T.numerator() + c * T.denominator() ** j
    if value or num.valuation() != 1 or not den[0] or not T.denominator()[0]:
        return False
    # By Hensel's lemma, two roots that agree past the valuation of df/dT are equal.
    series = PowerSeriesRing(base, "t")
    root = series([to_sage(c, base) for c in terms], prec)
    order = f.derivative().change_ring(series)(root).valuation() + 1
    if order > prec:
        return False
    s_of_Z, T_of_Z = (
        series(g.numerator().list(), order + 1) / series(g.denominator().list()) for g in (s, T)
    )
    return bool((root.add_bigoh(order)(s_of_Z) - T_of_Z).valuation() >= order)


def _reconstructed(p: Any, modulus: Any, d: int) -> Any:
    """Return a numerator and a denominator of degree ``d``. Sage 9.5 has another name for this."""
    method = getattr(p, "rational_reconstruction", None) or p.rational_reconstruct
    return method(modulus, d, d)
