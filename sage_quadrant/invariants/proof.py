"""The derivation of a solution, written out."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sage.all import Infinity

from ..algebra.fractions import Rat, polynomial_in
from ..algebra.polynomials import degree, parameters_of
from ..output.formulas import collected, fraction, polynomial
from ..output.proof import Step
from ..walks.group import WalkGroup
from .lemma import Site
from .relation import FunctionalEquation, InvariantRelation
from .starts import StartTower
from .tower import Tower


def _steps(tower: Tower, latex: bool) -> Iterator[Step]:
    relation, system, field = tower.relation, tower.system, tower.field
    walks, ring = relation.walks, relation.walks.ring

    def defined(name: str, f: Rat) -> str:
        return f"{letter(name)} = {fraction(f, latex)}"

    def letter(name: str) -> str:
        return re.sub(r"(\d)", r"_\1", name) if latex else name

    def place(site: Site) -> str:
        return f"${site.variable} = {polynomial(site.at, latex)}$"

    generic = " The parameters are generic." if parameters_of(ring) else ""
    yield (
        "The functional equation",
        f"Let $Q(x,y)$ count the walks by length and end point.{generic} Adding one step at a "
        "time gives the equation below. The factor of $Q(x,y)$ is the kernel $K$, and the last "
        "term is $H$. Write $R(x) = K(x,0) Q(x,0)$ and $S(y) = K(0,y) Q(0,y)$.",
        [FunctionalEquation(walks)._written(latex)],
    )
    yield (
        "Invariants",
        f"The group of the model has order {WalkGroup(walks).order()}. Summing over it gives "
        "two functions such that $K$ divides the numerator of $I(x) - J(y)$.",
        [defined("I(x)", relation.invariants["x"]), defined("J(y)", relation.invariants["y"])],
    )
    yield (
        "Decoupling",
        "The alternating orbit sum of $H$ is zero, and $K$ divides the numerator of "
        "$F(x) + G(y) - H$ for the functions below. By the functional equation, "
        "$L = S - G$ and $F + R(0) - R$ then also differ by a multiple of $K$.",
        [defined("F(x)", relation.decoupling["x"]), defined("G(y)", relation.decoupling["y"])],
    )
    regular = ""
    if relation.regular:
        regular = (
            f"At {place(relation.regular)} on the curve, $L$ has a finite value ${letter('L0')}$"
        )
        regular += ", and the factor before $J$ removes the pole of $J$. " if relation.m else ". "
    yield (
        "The invariant lemma",
        "Every denominator above is a monomial times a unit of the ring of power series. So a "
        "polynomial in $J$ and $L$ is constant if it has no pole at $y = 0$ and its counterpart "
        "has none at $x = 0$; the latter can be read at any point of the curve $K = 0$ above "
        f"$x = 0$. {regular}Cancelling the pole at {place(relation.pole)} with powers of $L$ gives",
        InvariantRelation(relation)._lines(latex),
    )
    yield (
        "An equation with one catalytic variable",
        "In terms of $Q = Q(0,y)$, this is",
        [f"{collected(relation.equation('y'), 'Q', latex)} = 0"],
    )
    M = Rat.variable(ring, "M")
    roots = ", ".join(
        f"{n} of valuation {v}" if v is not Infinity else f"{n} of positive valuation"
        for v, n in system.roots
    )
    yield (
        "The series Y",
        f"Put $M = L{' - ' + letter('L0') if relation.regular else ''}$. The relation reads "
        "$J = r(M)$, with $r$ as below. The Newton polygon of $r'(M(y))$ counts the Puiseux "
        f"series $Y$ that cancel it: {roots}. Its first terms also show that every root of $r'$ "
        "is some $M(Y)$. Differentiating the relation gives $J'(Y) = 0$, so every critical value "
        "of $r$ is a critical value of $J$.",
        [
            defined("r(M)", polynomial_in(M, tower.N) / M**relation.m),
            *(defined(name, Rat(p)) for name, p in tower.constants.items()),
        ],
    )
    yield (
        "Critical values",
        "The critical values of $r$ and $J$ are the roots of $D$ and $V$. "
        + (
            "The first terms show that those of $D$ are distinct. "
            * (degree(system.discriminant, "v") > 1)
        )
        + "So $D$ divides $V$.",
        [
            f"D(v) = {collected(system.discriminant, 'v', latex)}",
            f"V(v) = {collected(system.values, 'v', latex)}",
        ],
    )
    yield (
        "Elimination",
        "The remainder of $V$ by $D$ is zero. We eliminate between its coefficients by "
        "resultants. Each time, all irreducible factors but one are non-zero on the first terms "
        "of the series, so the remaining one vanishes. This leaves",
        [
            f"{collected(field.modulus, field.generator, latex)} = 0",
            *(defined(name, tower.values[name]) for name in relation.unknowns),
        ],
    )
    origin = dict.fromkeys("xy", ring.constant(0))
    yield (
        "Conclusion",
        f"The unknown series lie in a field of degree {field.degree}. The relation makes "
        "$Q(0,y)$ algebraic over it, its counterpart in $x$ does so for $Q(x,0)$, and the "
        "functional equation gives $Q(x,y)$. The minimal polynomial of $T = Q(0,0)$ is",
        [collected(tower.minimal_polynomial(origin), "T", latex)],
    )


def proof_steps(tower: Tower | StartTower, latex: bool) -> Iterator[Step]:
    """Yield the steps from the functional equation to the minimal polynomial of ``Q(0,0)``."""
    if isinstance(tower, Tower):
        yield from _steps(tower, latex)
        return
    ((start, _),) = tower.base.walks.start
    yield "Plan", f"We first solve the walks from {start}, then change the start.", []
    yield from _steps(tower.base, latex)
    F, G = tower.decoupling.values()
    yield (
        "The change of start",
        "From here $Q$ counts the walks from the given start, and $M$ is as above. The new "
        "term $H$ decouples too.",
        [
            f"{n} = {fraction(f, latex)}"
            for n, f in (("H", Rat(tower.walks.H)), ("F(x)", F), ("G(y)", G))
        ],
    )
    origin = dict.fromkeys("xy", tower.walks.ring.constant(0))
    yield (
        "The invariant lemma again",
        "Powers of $M$ cancel every pole of $S - G$, so it is a Laurent polynomial in $M$. The "
        "polar parts of $F$ and $G$ give its coefficients, and its value above $x = 0$ the "
        "constant term. So $Q$ is algebraic, and $T = Q(0,0)$ is a root of the last polynomial.",
        [
            f"S - G = {fraction(tower.laurent_polynomial(), latex)}",
            collected(tower.minimal_polynomial(origin), "T", latex),
        ],
    )
