"""Linear differential operators in ``t``, as the lists of their flat coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, common_multiple, gen, total


def applied(operator: Sequence[Poly], series: Poly, prec: int) -> Poly:
    """Return the image of a series modulo ``t^prec``. It needs as many more terms as the order."""
    cut = gen(series.context(), "t") ** prec
    terms = []
    for c in operator:
        terms.append(c * series % cut)
        series = series.derivative("t")
    return total(terms, series.context())


def cancels(operator: Sequence[Poly], terms: Sequence[Any], prec: int) -> bool:
    """Return whether the image of the series with these FLINT terms is ``O(t^prec)``."""
    ring = operator[0].context()
    t = gen(ring, "t")
    return not applied(operator, total([t**n * c for n, c in enumerate(terms)], ring), prec)


def right_quotient(operator: Sequence[Poly], factor: Sequence[Poly]) -> list[Poly] | None:
    """Return ``U``, up to a function on its left, if ``operator = U factor``."""
    zero = Rat.constant(operator[0].context(), 0)
    # The products D^k factor, by Leibniz's rule.
    multiples = [[Rat(c) for c in factor]]
    for _ in range(len(operator) - len(factor)):
        last = multiples[-1]
        shifted = zip([*last, zero], [zero, *last], strict=True)
        multiples.append([c.derivative("t") + before for c, before in shifted])
    if len(factor) > len(operator):
        return None
    rest = [Rat(c) for c in operator]
    quotient = []
    for multiple in reversed(multiples):
        c = rest.pop() / multiple[-1]
        rest = [f - c * g for f, g in zip(rest, multiple[:-1], strict=True)]
        quotient.append(c)
    if any(rest):
        return None
    common = common_multiple([c.den for c in quotient])
    return [(c * common).num for c in reversed(quotient)]
