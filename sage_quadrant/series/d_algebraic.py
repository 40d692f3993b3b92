"""A first-order system in ``t`` that is singular at 0, with the terms that fix its solution."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from sage.all import GF, QQ, ZZ, Integer, PolynomialRing, SageObject, lcm
from sage.rings.power_series_ring_element import PowerSeries

from ..algebra.laurent import Coefficients, Laurent, SageField, SageFraction
from ..algebra.parsing import natural_number
from ..errors import QuadrantError
from ..output.formulas import LATEX, TEXT, Notation, Typeset
from ..output.status import PROVED, Status, weakest
from ..output.stored import Record, Stored
from ..support.memory import require_memory, series_bytes
from .regular_singular import RegularSingularSystem, Unknowns

_SLACK = 16  # a first guess at the terms that the output's denominator costs


def _are_rational(fractions: Iterable[SageFraction]) -> bool:
    """Return whether the coefficients are rational, once each denominator is monic."""
    for f in fractions:
        leading = f.denominator().lc()
        coefficients = f.numerator().coefficients() + f.denominator().coefficients()
        if any(c / leading not in QQ for c in coefficients):
            return False
    return True


def _tidy(f: SageFraction, field: SageField) -> SageFraction:
    """Return a fraction over ``field``, with integer coefficients if they are rational."""
    ring = PolynomialRing(field, f.parent().variable_names())
    leading = f.denominator().lc()
    top = ring({e: field(c / leading) for e, c in f.numerator().dict().items()})
    bottom = ring({e: field(c / leading) for e, c in f.denominator().dict().items()})
    scale = lcm(c.denominator() for c in top.coefficients() + bottom.coefficients())
    # Sage would reduce the fraction, and cancel the scale.
    fractions = ring.fraction_field()
    return fractions._element_class(fractions, top * scale, bottom * scale, reduce=False)


def _read_prime(modulus: int) -> int:
    prime = natural_number(modulus, "the modulus")
    if prime >= 2**64 or not ZZ(prime).is_prime():
        raise QuadrantError(f"the modulus must be a prime below 2^64, not {modulus}")
    return prime


class DifferentialSystem(Stored, Typeset, SageObject):
    r"""
    Equations `dU/dt = f(t, U)` with one power series solution, of which `Q(0,0)` is a function.

    EXAMPLES::

        sage: from sage_quadrant import models
        sage: system = models.d_algebraic(4).differential_system()
        sage: system.dimension(), system.status
        (6, 'proved')
        sage: print(system)
        Q(0,0) = ...
        where (proved)
        a' = ...
    """

    def __init__(
        self,
        right: Mapping[str, SageFraction],
        first: Unknowns,
        output: SageFraction,
        status: Status = PROVED,
    ) -> None:
        """
        Take ``t d/dt`` of each unknown, as a polynomial in the unknowns over ``k(t)``.

        ``status`` is that of the claim that the unknowns satisfy these equations, start with
        ``first``, and give ``output``. That nothing else does so is proved here.
        """
        self.status = weakest(status, PROVED)
        field = output.parent().base_ring()
        if _are_rational([*right.values(), output]) and all(
            f.is_rational() for f in first.values()
        ):
            field = QQ
        base = Coefficients(field)
        right = {name: _tidy(f, field) for name, f in right.items()}
        first = {
            name: Laurent(base, f.parts[: base.degree], f.start, f.prec)
            for name, f in first.items()
        }
        self._field = field
        self._first = first
        self._system = RegularSingularSystem(base, right, first)
        self._output = _tidy(output, field)

    def record(self) -> Record:
        first = {name: (list(f), f.prec, f.start) for name, f in self._first.items()}
        right = dict(self._system.right)
        return {"right": right, "first": first, "output": self._output, "status": self.status}

    @classmethod
    def from_record(cls, record: Record) -> DifferentialSystem:
        base = Coefficients(record["output"].parent().base_ring())
        first = {name: base.series(*data) for name, data in record["first"].items()}
        return cls(record["right"], first, record["output"], record["status"])

    def dimension(self) -> Integer:
        r"""
        Return the number of unknowns.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).differential_system().dimension()
            8
        """
        return ZZ(len(self._system.right))

    def equations(self) -> dict[str, SageFraction]:
        r"""
        Return the derivative in `t` of each unknown.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: list(models.d_algebraic(4).differential_system().equations())
            ['a', 'e', 'h0', 'E', 'G2', 'G3']
        """
        t = self._output.parent()("t")
        return {name: _tidy(f / t, self._field) for name, f in self._system.right.items()}

    def initial_terms(self) -> dict[str, PowerSeries]:
        r"""
        Return the first terms of each unknown. Only one power series solution has them.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(4).differential_system().initial_terms()["G2"]
            1/12 + 20*t^3 + O(t^4)
        """
        ring = self._field[["t"]]
        n = self._system.known
        return {name: ring([f[k] for k in range(n)], n) for name, f in self._system.first.items()}

    def output(self) -> SageFraction:
        r"""
        Return `Q(0,0)` as a rational function of `t` and the unknowns.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(4).differential_system().output().denominator()
            240*t^5
        """
        return self._output

    def series(self, prec: int = 10, modulus: int | None = None) -> PowerSeries:
        r"""
        Return `Q(0,0)` modulo ``t^prec``, from the equations and the initial terms alone.

        ``modulus`` is a prime well above ``prec``.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).differential_system().series(6)
            1 + t^2 + 2*t^3 + 2*t^4 + 13*t^5 + O(t^6)
        """
        prec = natural_number(prec, "the precision")
        prime = None if modulus is None else _read_prime(modulus)
        # Newton's iteration holds square matrices of series.
        per_entry = series_bytes(prec) if prime is None else 64 * prec
        require_memory(len(self._system.right) ** 2 * per_entry, None, f"expanding to t^{prec}")
        try:
            value = self._expand(Coefficients(self._field, prime), prec)
        except ZeroDivisionError:
            raise QuadrantError(f"the system is singular modulo {modulus}: use count()") from None
        field = QQ if prime is None else GF(prime)
        return field[["t"]](value.rational_terms(prec), prec)

    def _expand(self, base: Coefficients, prec: int) -> Laurent:
        """Return the output modulo ``t^prec`` at least. Its own precision shows if a try did."""
        slack = _SLACK
        while True:
            unknowns = self._system.solve(base, prec + slack)
            value = base.evaluate(self._output, unknowns, prec + slack)
            if value.prec >= prec:
                return value
            slack *= 2

    def _definitions(self, notation: Notation) -> list[str]:
        """Write the equations, the initial terms, and the equation of the field's generator."""
        write = notation.element
        unknown = self._output.parent().gens_dict()
        lines = []
        for name, f in self.equations().items():
            lines.append(f"{write(unknown[name])}' = {write(f)}")
        for name, f in self.initial_terms().items():
            lines.append(f"{write(unknown[name])} = {write(f)}")
        if self._field is not QQ:
            minimal = self._field.polynomial().change_variable_name("r")
            lines.append(f"{write(minimal)} = 0")
        return lines

    def _repr_(self) -> str:
        lines = [f"Q(0,0) = {self._output}", f"where ({self.status})", *self._definitions(TEXT)]
        return "\n".join(lines)

    def _latex_(self) -> str:
        lines = [f"Q(0,0) = {LATEX.element(self._output)}", *self._definitions(LATEX)]
        rows = r" \\ ".join(rf"\displaystyle {line}" for line in lines)
        return r"\begin{array}{l}" + rows + r"\end{array}"
