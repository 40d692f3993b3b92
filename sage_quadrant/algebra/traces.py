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
    one = Rat.constant(value.ring, 1)
    power = one
    traces = []
    # Newton's identities give the characteristic polynomial, from its leading coefficient down.
    found = [one]
    for _ in range(field.degree):
        # The denominator of the element comes in at the end.
        product = budget.product(power.num, value.num)
        budget.charge(product)
        power = field.normal_form(Rat(product, power.den))
        traces.append(_trace(power, field, basis))
        found.append(_next_coefficient(found, traces))
    p = primitive(polynomial_in(T * value.den, found[::-1]).num, "T")
    # It is a power of the minimal polynomial.
    return integral(p / p.gcd(p.derivative("T")))


def norm_polynomial(field: Extension, equation: Poly, budget: Budget) -> Poly:
    """Return the product of the conjugates of an equation in ``T``, whose lead is not zero."""
    ring = equation.context()
    zero = Rat.constant(ring, 0)
    *lower, lead = coefficients(equation, "T")
    monic = [field.normal_form(Rat(c, lead)) for c in reversed(lower)]
    basis = _traces_of_basis(field)
    sums: list[Rat] = []  # of the powers of the roots, in the field
    traces = []
    found = [Rat.constant(ring, 1)]
    for k in range(1, field.degree * len(monic) + 1):
        # Newton's identities, first from the equation to the sums, then from their traces back.
        total = monic[k - 1] * k if k <= len(monic) else zero
        for c, earlier in zip(monic, reversed(sums), strict=False):
            total += Rat(budget.product(c.num, earlier.num), c.den * earlier.den)
        budget.charge(total.num)
        sums.append(-field.normal_form(total))
        traces.append(_trace(sums[-1], field, basis))
        found.append(_next_coefficient(found, traces))
    return primitive(polynomial_in(Rat.variable(ring, "T"), found[::-1]).num, "T")


def _trace(value: Rat, field: Extension, basis: list[Rat]) -> Rat:
    parts = coefficients(value.num, field.generator)
    terms = (known * c for known, c in zip(basis, parts, strict=False))
    return sum(terms, Rat.constant(value.ring, 0)) / value.den


def _next_coefficient(found: list[Rat], traces: list[Rat]) -> Rat:
    terms = [c * s for c, s in zip(found, reversed(traces), strict=True)]
    return -sum(terms, Rat.constant(found[0].ring, 0)) / len(traces)


def _traces_of_basis(field: Extension) -> list[Rat]:
    """Return the traces of the powers of the generator, below the degree of the field."""
    # They are the coefficients at infinity of the logarithmic derivative of the modulus.
    name = field.generator
    z = Rat.variable(field.modulus.context(), name)
    logarithmic = z * Rat(field.modulus.derivative(name), field.modulus)
    return logarithmic.subs({name: z**-1}).taylor(name, field.degree)
