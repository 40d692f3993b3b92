"""The proof of one linear equation. docs/odes.md has it in general."""

from __future__ import annotations

from collections.abc import Iterator

from ..algebra.fractions import Rat
from ..algebra.polynomials import gen, substitute
from ..output.formulas import Notation
from ..output.proof import Step
from ..walks.dihedral import DihedralGroup
from ..walks.functional_equation import written_equation
from ..walks.steps import Walks
from .derivation import Derivation
from .periods import Period, Vector


def positive_part_step(walks: Walks, outer: str, inner: str, notation: Notation) -> Step:
    """Return the step from the functional equation to the positive part."""
    group = DihedralGroup(walks)
    return Step(
        "The positive part",
        "Let $Q(x,y)$ count the walks by length and end point, and let $P$ be the step polynomial. "
        "Adding one step at a time gives the first equation below. Its alternating sum over the "
        f"group, of order {group.order()}, has no section of $Q$. Expand it in $t$, then in "
        f"$1/{outer}$ and $1/{inner}$. Each image of $(x,y)$ but the first has a non-negative "
        "grading in which no term of it has a positive degree. So $x y Q(x,y)$ is the part of "
        "$O/(1 - t P)$ with both exponents positive, for the orbit sum $O$.",
        [
            written_equation(walks, notation),
            f"O = {notation.fraction(group.alternating_sum(Rat(walks.H)))}",
        ],
    )


def proof_steps(found: Derivation, equation: str, notation: Notation) -> Iterator[Step]:
    """Yield the steps from the functional equation to the written ``equation``."""
    outer, inner = ("x", "y") if found.integral.is_mirrored else ("y", "x")
    yield positive_part_step(found.walks, outer, inner, notation)
    writer = _Writer(found, inner, notation)
    renamed = "".join(f" Write $u$ for its symbol ${name}$." for name in found.target.symbols)
    alpha = notation.symbol("alpha")
    beta = notation.symbol("beta")
    yield Step(
        "One residue",
        f"The series $f = {found.target.name}$ is thus the coefficient of $1/(x y)$ in a rational "
        f"function.{renamed} In ${outer}$, that function has only two poles outside the unit disc: "
        "the large root of the kernel, and infinity. Their residues leave the coefficient of "
        f"$1/{inner}$ below, where $v = {inner} + O(t)$.",
        [
            f"f = [1/{inner}] ({alpha}/v + {beta})",
            f"{notation.power('v', 2)} = {writer.fraction(Rat(found.integral.discriminant))}",
            f"{alpha} = {writer.fraction(found.integral.alpha)}",
            f"{beta} = {writer.fraction(found.integral.beta)}",
        ],
    )
    yield Step(
        "Hermite's reduction",
        f"A derivative in ${inner}$ has no term in $1/{inner}$. Subtracting derivatives lowers "
        "each pole, and leaves a combination of these periods. The certificate has the rest.",
        [*writer.definitions(), f"f = {writer.combination(found.vector)}"],
    )
    yield Step(
        "The derivatives of the periods",
        "The same reduction applies to the derivative in $t$ of each integrand.",
        list(writer.derivatives()),
    )
    order = len(found.telescoper) - 1
    conclusion = f"So $f$ and its first {order} derivatives are linearly dependent"
    if found.factor is not None:
        conclusion += (
            ". That operator is exactly $U G$, for the operator $G$ below. Now $U$ cancels $G f$, "
            "which vanishes beyond the greatest integer exponent of $U$ at $t = 0$, and so is 0"
        )
    yield Step("Conclusion", f"{conclusion}.", [equation])


class _Writer:
    """Writes the periods. Their variable is called ``inner``."""

    def __init__(self, found: Derivation, inner: str, notation: Notation) -> None:
        self._inner = inner
        self._notation = notation
        self._connection = found.connection
        self._periods = sorted(found.connection.rows.keys() - {found.connection.one})

    def fraction(self, f: Rat) -> str:
        names = {"x": gen(f.ring, self._inner)}
        return self._notation.fraction(Rat(substitute(f.num, names), substitute(f.den, names)))

    def _name(self, period: Period) -> str:
        return self._notation.indexed("Y", self._periods.index(period) + 1)

    def combination(self, vector: Vector) -> str:
        terms = []
        for period in sorted(vector):
            factors = [self._notation.bracket(self.fraction(vector[period]))]
            factors += [] if period == self._connection.one else [self._name(period)]
            terms.append(self._notation.product(factors))
        return " + ".join(terms) or "0"

    def definitions(self) -> Iterator[str]:
        for period in self._periods:
            integrand = self._notation.bracket(self.fraction(period.integrand))
            over = "/v" if period.is_radical else ""
            yield f"{self._name(period)} = [1/{self._inner}] {integrand}{over}"

    def derivatives(self) -> Iterator[str]:
        for period in self._periods:
            row = self._connection.evaluated(self._connection.row(period).vector)
            yield f"{self._name(period)}' = {self.combination(row)}"
