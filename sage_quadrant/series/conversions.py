"""From algebraic series to Sage's own series."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, Hom, LaurentSeriesRing, PowerSeriesRing, Sets
from sage.categories.map import Map
from sage.rings import lazy_series_ring

from ..errors import QuadrantError

_BLOCK = 32  # terms that a lazy series asks for at least


def _require_place(series: Any, allows_poles: bool) -> int:
    """Return the first power of ``t`` to expand, if the series fits a ring over ``QQ``."""
    head = series.series(1)
    if head.base_ring() is not QQ:
        raise QuadrantError("the series has symbols, so it is not over QQ: use series()")
    start = min([0, *head.exponents()])
    if start < 0 and not allows_poles:
        raise QuadrantError("the series has a pole, so it is no power series")
    return start


class _Conversion(Map):
    """To one of Sage's rings of series over ``QQ``."""

    allows_poles = False


class _Truncation(_Conversion):
    """To a ring of power or Laurent series, at its default precision unless one is given."""

    def _call_(self, series: Any) -> Any:
        return self._call_with_args(series, (), {})

    def _call_with_args(self, series: Any, args: Any = (), kwds: Any = None) -> Any:
        ring = self.codomain()
        _require_place(series, self.allows_poles)
        if args and self.allows_poles:  # there, Sage's second argument is no precision
            raise QuadrantError("give the precision as prec=")
        prec = args[0] if args else (kwds or {}).get("prec", ring.default_prec())
        return ring(series.series(prec))


class _Lazy(_Conversion):
    """To a ring of lazy series."""

    def _call_(self, series: Any) -> Any:
        ring = self.codomain()
        start = _require_place(series, self.allows_poles)
        known = series.series(_BLOCK)

        def term(n: int) -> Any:
            nonlocal known
            if n >= known.prec():
                known = series.series(2 * n)
            return known[n]

        return ring(term, valuation=start)


def register(field: Any) -> None:
    """Teach Sage's rings of series in ``t`` over ``QQ`` to take the elements of ``field``."""
    rings = [
        (PowerSeriesRing, _Truncation, False),
        (LaurentSeriesRing, _Truncation, True),
        (getattr(lazy_series_ring, "LazyPowerSeriesRing", None), _Lazy, False),  # not in Sage 9.5
        (lazy_series_ring.LazyLaurentSeriesRing, _Lazy, True),
    ]
    for constructor, kind, allows_poles in rings:
        if constructor is not None:
            ring = constructor(QQ, "t")
            conversion = kind(Hom(field, ring, Sets()))
            conversion.allows_poles = allows_poles
            ring.register_conversion(conversion)
            _RINGS.append(ring)


# Sage forgets a ring that nothing holds, and its conversions with it.
_RINGS: list[Any] = []
