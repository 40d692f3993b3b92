"""The minimal polynomial of an element of a field, from the traces of its powers."""

from __future__ import annotations

from .budget import Budget
from .elimination import Extension
from .fractions import Rat, polynomial_in
from .polynomials import Poly, coefficients, integral, primitive


def element_polynomial(field: Extension, value: Rat, budget: Budget) -> Poly:
    """
    Return the minimal polynomial in ``T`` of an element in normal form.

    For a large element this is far quicker than a resultant, whose intermediate steps swell.
    """
    T = Rat.variable(value.ring, "T")
    if field.generator not in value.variables():
        return integral((T - value).num)
    basis = _traces_of_basis(field)
    zero = Rat.constant(value.ring, 0)
    one = Rat.constant(value.ring, 1)
    power = one
    traces = []
    # Newton's identities give the characteristic polynomial, from its leading coefficient down.
    found = [one]
    for k in range(1, field.degree + 1):
        # The denominator of the element comes in at the end.
        product = budget.product(power.num, value.num)
        budget.charge(product)
        power = field.normal_form(Rat(product, power.den))
        parts = coefficients(power.num, field.generator)
        trace = sum((known * c for known, c in zip(basis, parts, strict=False)), zero)
        traces.append(trace / power.den)
        terms = [c * s for c, s in zip(found, reversed(traces), strict=True)]
        found.append(-sum(terms, zero) / k)
    p = primitive(polynomial_in(T * value.den, found[::-1]).num, "T")
    # It is a power of the minimal polynomial.
    return integral(p / p.gcd(p.derivative("T")))


def _traces_of_basis(field: Extension) -> list[Rat]:
    """Return the traces of the powers of the generator, below the degree of the field."""
    # They are the coefficients at infinity of the logarithmic derivative of the modulus.
    name = field.generator
    z = Rat.variable(field.modulus.context(), name)
    logarithmic = z * Rat(field.modulus.derivative(name), field.modulus)
    return logarithmic.subs({name: z**-1}).taylor(name, field.degree)
