"""Real numbers that print only the digits that their error leaves."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from sage.all import RR, ZZ
from sage.rings.real_mpfr import RealNumber

MAX_DIGITS = 12


class Rounded(RealNumber):
    r"""
    An element of ``RR`` that prints as it was written, with no digit added.

    EXAMPLES::

        sage: from sage_quadrant.asymptotics.rounded import Rounded
        sage: Rounded("1.41e+4"), latex(Rounded("1.41e+4")), Rounded("0.50") == 1/2
        (1.41e+4, 1.41 \cdot 10^{4}, True)
    """

    def __init__(self, text: str) -> None:
        super().__init__(RR, text)
        self._text = text

    def __new__(cls, text: str) -> Rounded:
        """Allocate the number: Sage reads its precision from the first argument."""
        return super().__new__(cls, RR)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rounded, (self._text,)

    def __repr__(self) -> str:
        return self._text

    def __str__(self) -> str:
        return self._text

    def __format__(self, specification: str) -> str:
        return super().__format__(specification) if specification else self._text

    def unit(self) -> RealNumber:
        """Return one unit of the last place that is printed."""
        return RR(10) ** Decimal(self._text).as_tuple().exponent

    def _latex_(self) -> str:
        mantissa, _, power = self._text.partition("e")
        return rf"{mantissa} \cdot 10^{{{int(power)}}}" if power else mantissa


def rounded(value: RealNumber, error: RealNumber) -> Rounded:
    r"""
    Round so that all numbers within ``error`` of ``value`` are within one unit of the last place.

    The error must be positive.

    EXAMPLES::

        sage: from sage_quadrant.asymptotics.rounded import rounded
        sage: rounded(14060.6, 30.), rounded(-0.0001, 0.004), rounded(8.27239, 0.0006)
        (1.41e+4, 0.00, 8.27)
    """
    # Half a unit is left for the error, and half for the rounding.
    place = int((2 * error).log10().ceil())
    if value:
        place = max(place, int(abs(value).log10().floor()) + 1 - MAX_DIGITS)
    units = (value / ZZ(10) ** place).round()
    if units == 0 and place <= 0:
        return Rounded(f"{0:.{-place}f}")
    return Rounded(str(Decimal(f"{units}e{place}")).lower())
