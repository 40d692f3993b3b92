"""A first-order system in ``t`` that is singular at 0, with the terms that fix its solution."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flint import fmpq_mat, nmod_mat
from sage.all import GF, QQ, ZZ, PolynomialRing, SageObject, latex, lcm, matrix

from ..algebra.laurent import Coefficients, Laurent
from ..algebra.parsing import natural_number
from ..errors import QuadrantError
from ..output.formulas import Typeset

_BLOCK = 32  # terms found from one evaluation of the right-hand sides


def _tidy(f: Any, field: Any) -> Any:
    """Return a fraction over ``field``, with integer coefficients if they are rational."""
    ring = PolynomialRing(field, f.parent().variable_names())
    top, bottom = (
        ring({e: field(c / f.denominator().lc()) for e, c in p.dict().items()})
        for p in (f.numerator(), f.denominator())
    )
    scale = lcm(c.denominator() for p in (top, bottom) for c in p.coefficients())
    return ring.fraction_field()._element_class(
        ring.fraction_field(), top * scale, bottom * scale, reduce=False
    )


class DifferentialSystem(Typeset, SageObject):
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

    status = "proved"

    def __init__(self, right: Mapping[str, Any], first: Mapping[str, Laurent], output: Any) -> None:
        """Take ``t d/dt`` of each unknown, as a polynomial in the unknowns over ``k(t)``."""
        field = output.parent().base_ring()
        numbers = [
            c / f.denominator().lc()
            for f in (*right.values(), output)
            for p in (f.numerator(), f.denominator())
            for c in p.coefficients()
        ]
        if all(c in QQ for c in numbers) and not any(any(f.parts[1:]) for f in first.values()):
            field = QQ
        self._base = base = Coefficients(field)
        self._right = {name: _tidy(f, field) for name, f in right.items()}
        self._output = _tidy(output, field)
        first = {
            n: Laurent(base, f.parts[: base.degree], f.start, f.prec) for n, f in first.items()
        }
        self._pole = max(
            min(tuple(e)[-1] for e in f.denominator().exponents()) for f in self._right.values()
        )
        self._jacobian = [
            [f.derivative(f.parent()(name)) for name in right] for f in self._right.values()
        ]
        known = min(f.prec for f in first.values())
        rows = [[base.evaluate(f, first, known) for f in row] for row in self._jacobian]
        if any(f.start < 0 for row in rows for f in row):
            raise QuadrantError("the system was not shown to be regular singular at t = 0")
        # Past these exponents, each term of a solution is fixed by those before it.
        exponents = (
            matrix(field, [[f[0] for f in row] for row in rows]).charpoly().roots(field, False)
        )
        self._known = int(max([self._pole, *(ZZ(r) for r in exponents if r in ZZ)])) + 1
        if self._known > known:
            raise QuadrantError("the system needs more initial terms than were computed")
        self._first = {name: f.at_precision(self._known) for name, f in first.items()}

    def dimension(self) -> Any:
        r"""
        Return the number of unknowns.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).differential_system().dimension()
            8
        """
        return ZZ(len(self._right))

    def equations(self) -> dict[str, Any]:
        r"""
        Return the derivative in `t` of each unknown.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: list(models.d_algebraic(4).differential_system().equations())
            ['a', 'e', 'h0', 'E', 'G2', 'G3']
        """
        return {n: _tidy(f / f.parent()("t"), self._base.field) for n, f in self._right.items()}

    def initial_terms(self) -> dict[str, Any]:
        r"""
        Return the first terms of each unknown. Only one power series solution has them.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(4).differential_system().initial_terms()["G2"]
            1/12 + 20*t^3 + O(t^4)
        """
        ring, n = self._base.field[["t"]], self._known
        return {name: ring([f[k] for k in range(n)], n) for name, f in self._first.items()}

    def output(self) -> Any:
        r"""
        Return `Q(0,0)` as a rational function of `t` and the unknowns.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(4).differential_system().output().denominator()
            240*t^5
        """
        return self._output

    def series(self, prec: int = 10, modulus: int | None = None) -> Any:
        r"""
        Return `Q(0,0)` modulo ``t^prec``, from the equations and the initial terms alone.

        ``modulus`` is a prime well above ``prec``.

        EXAMPLES::

            sage: from sage_quadrant import models
            sage: models.d_algebraic(3).differential_system().series(6)
            1 + t^2 + 2*t^3 + 2*t^4 + 13*t^5 + O(t^6)
        """
        prec, slack = natural_number(prec, "the precision"), 16
        prime = None if modulus is None else natural_number(modulus, "the modulus")
        if prime is not None and not (prime < 2**64 and ZZ(prime).is_prime()):
            raise QuadrantError(f"the modulus must be a prime below 2^64, not {modulus}")
        base = Coefficients(self._base.field, prime)
        try:
            while True:
                size, slack = prec + slack, 2 * slack
                if (
                    value := base.evaluate(self._output, self._solved(base, size), size)
                ).prec >= prec:
                    return (QQ if prime is None else GF(prime))[["t"]](
                        value.rational_terms(prec), prec
                    )
        except ZeroDivisionError:
            raise QuadrantError(f"the system is singular modulo {modulus}: use count()") from None

    def _solved(self, base: Coefficients, prec: int) -> dict[str, Laurent]:
        """Find one block of terms after another, from the linearized equations."""
        point, known, d = (
            {n: f.over(base) for n, f in self._first.items()},
            self._known,
            base.degree,
        )

        def build(rows: list[list[Any]]) -> Any:
            return nmod_mat(rows, base.prime) if base.prime else fmpq_mat(rows)

        basis = [base.series([base.field.gen() ** i], _BLOCK) for i in range(d)]
        size = len(point) * d
        matrices: list[Any] = []
        identity = build([[int(i == j) for j in range(size)] for i in range(size)])
        while known < prec:
            block = min(_BLOCK, known - self._pole, prec - known)
            padded = known + block + self._pole
            point = {name: f.at_precision(padded) for name, f in point.items()}
            if len(matrices) < block:
                rows = [
                    [base.evaluate(f, point, padded) * b for f in row for b in basis]
                    for row in self._jacobian
                ]
                matrices = [
                    build([[f.components(k)[i] for f in row] for row in rows for i in range(d)])
                    for k in range(block)
                ]
            errors = [
                base.evaluate(f, point, padded) - point[n].theta() for n, f in self._right.items()
            ]
            terms: list[Any] = []
            for k in range(block):
                column = build([[c] for f in errors for c in f.components(known + k)])
                for m, term in zip(matrices[k:0:-1], terms, strict=True):
                    column += m * term
                terms.append((identity * (known + k) - matrices[0]).solve(column))
            one = base.modulus**0
            for j, name in enumerate(point):
                parts = [
                    sum(one.left_shift(k) * term[j * d + i, 0] for k, term in enumerate(terms))
                    for i in range(d)
                ]
                point[name] += Laurent(base, parts, known, known + block)
            known += block
        return point

    def _lines(self, write: Any) -> list[str]:
        field, name = self._base.field, lambda n: write(self._output.parent()(n))
        return [
            *(f"{name(n)}' = {write(f)}" for n, f in self.equations().items()),
            *(f"{name(n)} = {write(f)}" for n, f in self.initial_terms().items()),
            *(
                []
                if field is QQ
                else [f"{write(field.polynomial().change_variable_name('r'))} = 0"]
            ),
        ]

    def _repr_(self) -> str:
        return "\n".join([f"Q(0,0) = {self._output}", f"where ({self.status})", *self._lines(str)])

    def _latex_(self) -> str:
        lines = [f"Q(0,0) = {latex(self._output)}", *self._lines(latex)]
        return (
            r"\begin{array}{l}"
            + r" \\ ".join(rf"\displaystyle {line}" for line in lines)
            + r"\end{array}"
        )
