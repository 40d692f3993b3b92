"""The proof of a solution in three quadrants, with the formulas of its model."""

from __future__ import annotations

from collections.abc import Iterator

from ..invariants.proof import proof_steps
from ..output.formulas import Notation
from ..output.proof import Step
from .sections import Sections
from .total import equation_at_one


def folded_steps(sections: Sections, notation: Notation) -> Iterator[Step]:
    """Yield the steps. docs/three_quadrants.md has the general argument."""
    folding = sections.folding
    companion = sections.companion
    field = sections.field
    yield Step(
        "The companion",
        "The map from $(i,j)$ to $(j-i,j)$ takes the half of the cone above the diagonal to a "
        f"quadrant, and the steps to {folding.companion}. The steps that follow solve this "
        "companion in the quadrant, from the origin.",
    )
    for title, prose, formulas in proof_steps(companion.tower, notation):
        yield Step(f"Companion: {title[0].lower()}{title[1:]}", prose, formulas)
    yield Step(
        "The invariant",
        "From here on, $Z$ is the generator of the companion's field, and $M$ is its invariant, "
        "scaled as below with $Q = Q(0,y)$. It has degree 2 on the quotient of the Tate curve's "
        "cover by the rotation of the group: the only pole of the companion's $G$ is a simple one "
        "at 0, and those of its $F$ are roots of $K(x,0)$.",
        [
            f"{notation.collected(companion.field.modulus, 'Z')} = 0",
            f"M = {notation.fraction(companion.written('y'))}",
        ],
    )
    yield Step(
        "The folded equation",
        "The steps and the start are symmetric, and no step jumps over the diagonal. So the walks "
        "have the series $C = U(1/x,xy)/x + D(xy) + U(1/y,xy)/y$. Let $e = K_x/y$ and "
        "$R(x) = 2 K(x,0) U(x,0) + K_x(0,0) D(0)$. The last step of a walk gives",
        [
            "-2 K U(x,y) = H + y e D(y) - R(x)",
            f"H = {notation.polynomial(folding.H)}",
            f"e = {notation.fraction(folding.delta)}",
        ],
    )
    yield Step(
        "Decoupling with a sign",
        "On the curve, $e^2 = d(y)/y^2$ for the discriminant $d$, and $H = F + e G$ for the new "
        "functions below, whose denominators are monomials times units. So $(R - F)^2$ and "
        "$d (y D + G)^2/y^2$ are a pair of invariants. By the invariant lemma, they are one "
        "Laurent polynomial in $M$.",
        [
            f"d = {notation.collected(folding.discriminant, 'y')}",
            f"F = {notation.fraction(sections.pair['x'])}",
            f"G = {notation.fraction(sections.pair['y'])}",
        ],
    )
    yield Step(
        "The branch points",
        "Let $p$ have for roots the values of $M$ at the small roots of $d$ other than 0. By the "
        "invariant lemma, $d M'(y)^2$ is a polynomial $q$ in $M$, and $p$ divides it. Resultants "
        "then give the field of $p$, and Hensel's lemma with the counted series picks the root.",
        [
            f"p = {notation.collected(sections.branching.polynomial, 'M')}",
            f"{notation.collected(field.modulus, field.generator)} = 0",
            *(
                f"{notation.symbol(name)} = {notation.fraction(f)}"
                for name, f in sections.values.items()
                if name != field.generator
            ),
        ],
    )
    yield from _square_root(sections, notation)


def _square_root(sections: Sections, notation: Notation) -> Iterator[Step]:
    formulas = [
        "d (y D + G)^2/y^2 = c p(M) s(M)^2",
        "(R - F)^2 = c p(M) s(M)^2",
        f"c = {notation.fraction(sections.c)}",
    ]
    for i, c in sorted(sections.s.items()):
        formulas.append(f"s_{{{i}}} = {notation.fraction(c)}")
    prose = (
        "On the Tate curve's cover, $R - F = e (y D + G)$ is even at the fixed points of one "
        "reflection, and odd at those of the other, which are the small roots of $d$. As $M$ has "
        "degree 2, the zeros of odd order of the Laurent polynomial are exactly the roots of $p$. "
        "So it is $c p s^2$, for a Laurent polynomial $s$ with coefficients $s_i$. Those with "
        "$i$ at least 0 follow from the expansion of $G$ at 0."
    )
    if sections.has_two_points:
        prose += (
            " The others follow from the pole of $F$ at 0. There $v$ is the square root of "
            "$c p(0)$ for which $(R - F)/s(M)$ is $v$ at $x = 0$."
        )
        formulas.append(f"v^2 = {notation.fraction(sections.square)}")
        if sections.root is not None:
            prose += " It lies in the field, and the counted walks refute the other sign."
            formulas.append(f"v = {notation.fraction(sections.v)}")
    yield Step("The square root", prose, formulas)
    yield Step(
        "Conclusion",
        "The companion's $M$ is algebraic. So are $D$ and $R$, then $U$ and $C$.",
    )


def total_steps(sections: Sections, notation: Notation) -> Iterator[Step]:
    """Yield the step from the solution to the series of all walks."""
    of_M = equation_at_one(sections.companion)
    yield Step(
        "All walks",
        "At $x = y = 1$, the folded equation reads $-K(1,1) C(1,1) = H(1,1) - R(1)$. The formula "
        "for $(R - F)^2$ gives $R(1)$ from the value of $M$ at $x = 1$, which by the companion's "
        "relation is a root of",
        [notation.collected(of_M, "M")],
    )
