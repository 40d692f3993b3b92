"""The derivation of a solution by invariants, written out."""

from __future__ import annotations

from collections.abc import Iterator

from sage.all import Infinity

from ..algebra.fractions import Rat, polynomial_in
from ..algebra.polynomials import degree
from ..output.formulas import Notation
from ..output.proof import Step
from ..walks.dihedral import DihedralGroup
from ..walks.functional_equation import written_equation
from .lazy import LazyTower, Solved
from .lemma import Relation, Site
from .relation import relation_lines
from .repeated import RepeatedSystem
from .starts import StartTower
from .tower import Tower


def proof_steps(tower: Tower | StartTower, notation: Notation) -> Iterator[Step]:
    """Yield the steps from the functional equation to the minimal polynomial of ``Q(0,0)``."""
    writer = _Writer(notation)
    base = tower.base if isinstance(tower, StartTower) else tower
    if isinstance(tower, StartTower):
        start, _ = base.walks.start[0]
        yield Step("Plan", f"We first solve the walks from {start}, then change the start.")
    yield from writer.two_pairs(base.relation)
    yield from writer.lemma(base.relation)
    yield from writer.critical_values(base)
    yield from writer.elimination(base)
    if isinstance(tower, StartTower):
        yield from writer.change_of_start(tower)


def lazy_proof_steps(solved: Solved, notation: Notation) -> Iterator[Step]:
    """Yield the same steps for large forward steps, whose unknown series get no values."""
    writer = _Writer(notation)
    yield from writer.two_pairs(solved.tower.relation)
    yield from writer.lemma(solved.tower.relation)
    yield from writer.critical_values(solved.tower)
    yield from writer.lazy_elimination(solved)


class _Writer:
    """Each part of the proof, in one notation."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation

    def defined(self, name: str, f: Rat) -> str:
        return f"{name} = {self.notation.fraction(f)}"

    def place(self, site: Site) -> str:
        return f"${site.variable} = {self.notation.polynomial(site.at)}$"

    def origin_polynomial(self, tower: Tower | StartTower) -> str:
        origin = dict.fromkeys("xy", tower.walks.ring.constant(0))
        return self.notation.collected(tower.minimal_polynomial(origin), "T")

    def two_pairs(self, relation: Relation) -> Iterator[Step]:
        walks = relation.walks
        I, J = relation.invariants.values()
        F, G = relation.decoupling.values()
        generic = " The parameters are generic." if walks.parameters else ""
        if walks.has_large_steps:
            source = "Means over the orbit of a point of the curve give"
            reason = "Exact division shows that"
        else:
            order = DihedralGroup(walks).order()
            source = f"The group of the model has order {order}. Summing over it gives"
            reason = "The alternating orbit sum of $H$ is zero, and"
        yield Step(
            "The functional equation",
            f"Let $Q(x,y)$ count the walks by length and end point.{generic} Adding one step at a "
            "time gives the equation below. The factor of $Q(x,y)$ is the kernel $K$, and the last "
            "term is $H$. Write $R(x) = K(x,0) Q(x,0)$ and $S(y) = K(0,y) Q(0,y)$.",
            [written_equation(walks, self.notation)],
        )
        yield Step(
            "Invariants",
            f"{source} two functions such that $K$ divides the numerator of $I(x) - J(y)$.",
            [self.defined("I(x)", I), self.defined("J(y)", J)],
        )
        yield Step(
            "Decoupling",
            f"{reason} $K$ divides the numerator of "
            "$F(x) + G(y) - H$ for the functions below. By the functional equation, "
            "$L = S - G$ and $F + R(0) - R$ then also differ by a multiple of $K$.",
            [self.defined("F(x)", F), self.defined("G(y)", G)],
        )

    def lemma(self, relation: Relation) -> Iterator[Step]:
        regular = ""
        if relation.regular:
            L0 = self.notation.symbol("L0")
            removal = ", and the factor before $J$ removes the pole of $J$" if relation.m else ""
            place = self.place(relation.regular)
            regular = f"At {place} on the curve, $L$ has a finite value ${L0}${removal}. "
        yield Step(
            "The invariant lemma",
            "Every denominator above is a monomial times a unit of the ring of power series. So a "
            "polynomial in $J$ and $L$ is constant if it has no pole at $y = 0$ and its "
            "counterpart has none at $x = 0$; the latter can be read at any point of the curve "
            f"$K = 0$ above $x = 0$. {regular}Cancelling the pole at {self.place(relation.pole)} "
            "with powers of $L$ gives",
            relation_lines(relation, self.notation),
        )
        yield Step(
            "An equation with one catalytic variable",
            "In terms of $Q = Q(0,y)$, this is",
            [f"{self.notation.collected(relation.equation('y'), 'Q')} = 0"],
        )

    def critical_values(self, tower: Tower | LazyTower) -> Iterator[Step]:
        relation = tower.relation
        system = tower.system
        symbol = self.notation.symbol
        M = Rat.variable(tower.walks.ring, "M")
        definition = f"L - {symbol('L0')}" if relation.regular else "L"
        roots = ", ".join(
            f"{n} of positive valuation" if v is Infinity else f"{n} of valuation {v}"
            for v, n in system.roots
        )
        yield Step(
            "The series Y",
            f"Put $M = {definition}$. The relation reads $J = r(M)$, with $r$ as below. The Newton "
            f"polygon of $r'(M(y))$ counts the Puiseux series $Y$ that cancel it: {roots}. Its "
            "first terms also show that every root of $r'$ is some $M(Y)$. Differentiating the "
            "relation gives $J'(Y) = 0$, so every critical value of $r$ is a critical value of "
            "$J$.",
            [
                self.defined("r(M)", polynomial_in(M, tower.N) / M**relation.m),
                *(self.defined(symbol(name), Rat(p)) for name, p in tower.constants.items()),
            ],
        )
        if isinstance(system, RepeatedSystem):
            yield self.repeated_values(system)
            return
        several = degree(system.discriminant, "v") > 1
        distinct = "The first terms show that those of $D$ are distinct. " if several else ""
        yield Step(
            "Critical values",
            "The critical values of $r$ and $J$ are the roots of $D$ and $V$. "
            f"{distinct}So $D$ divides $V$.",
            [
                f"D(v) = {self.notation.collected(system.discriminant, 'v')}",
                f"V(v) = {self.notation.collected(system.values, 'v')}",
            ],
        )

    def repeated_values(self, system: RepeatedSystem) -> Step:
        factors = [
            f"{self.notation.symbol(f'V{i}')}(v) = {self.notation.collected(f, 'v')}"
            for i, (f, _) in enumerate(system.powers, 1)
        ]
        exponents = ", ".join(str(k) for _, k in system.powers)
        return Step(
            "Repeated critical values",
            "The first terms show that the critical points of $r$ are distinct, and that each root "
            f"of the polynomials below is the value of at most {exponents} of them, in this order. "
            "No other critical value of $J$ occurs, and these bounds add up to the number of "
            "points, so they are attained. Let $E$ have as roots the points whose value is not "
            "repeated, and write the numerator of $r'$ as $E P$. Put $r$ for $v$: then $E$ divides "
            "the numerator of the product of the polynomials with bound 1, and $P^2$ that of the "
            "others.",
            [*factors, f"E(M) = {self.notation.collected(system.cofactor, 'M')}"],
        )

    def lazy_elimination(self, solved: Solved) -> Iterator[Step]:
        yield Step(
            "Elimination",
            "These divisions leave no remainder. We eliminate between the coefficients by "
            "resultants, and drop a factor only if it is non-zero on the first terms of the "
            "series. One irreducible factor is left, the minimal polynomial of $T = Q(0,0)$:",
            [self.notation.collected(solved.origin, "T")],
        )
        yield Step(
            "Conclusion",
            "Up to an affine change of $M$, finitely many rational functions have the degree and "
            "the critical values of $r$, and its poles and known coefficients leave finitely many "
            "such changes. So its coefficients are algebraic. The relation then makes $Q(0,y)$ "
            "algebraic, its counterpart in $x$ does so for $Q(x,0)$, and the functional equation "
            "gives $Q(x,y)$.",
        )

    def elimination(self, tower: Tower) -> Iterator[Step]:
        field = tower.field
        values = [
            self.defined(self.notation.symbol(name), tower.values[name])
            for name in tower.relation.unknowns
        ]
        yield Step(
            "Elimination",
            "The remainder of $V$ by $D$ is zero. We eliminate between its coefficients by "
            "resultants. Each time, all irreducible factors but one are non-zero on the first "
            "terms of the series, so the remaining one vanishes. This leaves",
            [f"{self.notation.collected(field.modulus, field.generator)} = 0", *values],
        )
        yield Step(
            "Conclusion",
            f"The unknown series lie in a field of degree {field.degree}. The relation makes "
            "$Q(0,y)$ algebraic over it, its counterpart in $x$ does so for $Q(x,0)$, and the "
            "functional equation gives $Q(x,y)$. The minimal polynomial of $T = Q(0,0)$ is",
            [self.origin_polynomial(tower)],
        )

    def change_of_start(self, tower: StartTower) -> Iterator[Step]:
        F, G = tower.decoupling.values()
        yield Step(
            "The change of start",
            "From here $Q$ counts the walks from the given start, and $M$ is as above. The new "
            "term $H$ decouples too.",
            [
                self.defined("H", Rat(tower.walks.H)),
                self.defined("F(x)", F),
                self.defined("G(y)", G),
            ],
        )
        yield Step(
            "The invariant lemma again",
            "Powers of $M$ cancel every pole of $S - G$, so it is a Laurent polynomial in $M$. The "
            "polar parts of $F$ and $G$ give its coefficients, and its value above $x = 0$ the "
            "constant term. So $Q$ is algebraic, and $T = Q(0,0)$ is a root of the last "
            "polynomial.",
            [self.defined("S - G", tower.laurent_polynomial()), self.origin_polynomial(tower)],
        )
