"""The proof of the closed form of one model. docs/lambert.md has it in general."""

from __future__ import annotations

from collections.abc import Iterator

from ..output.formulas import Notation
from ..output.proof import Step
from ..tate.polygon import valuation_polygon
from ..walks.functional_equation import written_equation
from ..walks.geometry import is_singular
from ..walks.steps import Walks
from .formula import GammaForm


def proof_steps(walks: Walks, form: GammaForm, notation: Notation) -> Iterator[Step]:
    """Yield the steps from the functional equation to a closed form."""
    yield Step(
        "The functional equation",
        "Let $Q(x,y)$ count the walks by length and end point. Adding one step at a time gives "
        "the equation below. Write it as $K Q = R(x) + S(y) - R(0) - H$, with $R = K(x,0) Q(x,0)$ "
        "and $S = K(0,y) Q(0,y)$. Sizes are those of series in $t$, for which $|t| < 1$. As the "
        "coefficients of $Q$ are polynomials, $R$ and $S$ converge on the closed unit disc.",
        [written_equation(walks, notation)],
    )
    yield from _on_conic(notation) if is_singular(walks.weights) else _on_torus(walks, notation)
    yield Step(
        "Conclusion",
        "The functional equation now gives the closed form.",
        [form.headline(notation), *form.lines(notation)],
    )


def _on_torus(walks: Walks, notation: Notation) -> Iterator[Step]:
    polygon = valuation_polygon([step for step in walks.weights if step != (0, 0)])
    of_s = polygon.right.reflection - polygon.top.reflection
    alpha, beta, pi = (notation.symbol(name) for name in ("alpha", "beta", "pi"))
    power = notation.power
    times = notation.product
    c = notation.indexed("c", "n")
    r = notation.indexed("r", "n")
    pi_p = notation.indexed(pi, "p")
    reflected = f"{notation.indexed('c', '-n')}/{power(beta, 'n')}"
    of_r = times([f"(1 - {power('s', 'n')})", r])
    yield Step(
        "Tate's curve",
        f"The invariant $j$ of the curve $K = 0$ has a pole of order {polygon.perimeter} at "
        "$t = 0$. By Tate's theorem, the curve is the multiplicative group modulo a series $q$ of "
        "that valuation. Call $z$ its coordinate. By the Newton polygon of $K$, the points where "
        "$x$ is in the unit disc form an annulus, and so do those where $y$ is. The two meet in "
        f"one annulus. The involutions that fix $x$ and $y$ reflect them: they send $z$ to "
        f"${alpha}/z$ and to ${beta}/z$. The ratio $s = {alpha}/{beta}$ has the valuation {of_s}.",
    )
    yield Step(
        "Two symmetries",
        f"Where the annuli meet, $R + S - R(0) = H$. Let ${c}$ and ${r}$ be the coefficients of "
        f"$z^n$ in $H$ and $R$ there. As $R$ is fixed by one involution and $S$ by the other, the "
        "coefficients of $z^n$ and of its inverse give, for $n > 0$,",
        [f"{of_r} = {c} - {reflected}"],
    )
    left = times([f"(1 - {power('q', 'n')})", c])
    right = notation.sum(f"{pi_p}(n)/{power('p', 'n')}", "p")
    yield Step(
        "Residues",
        "The function $H$ is unchanged when $z$ is multiplied by $q$. Take its poles $p$ on the "
        "turn just outside that annulus, and sum there the residues of $H dz/z$ over $z^n$. With a "
        f"polynomial ${pi_p}$ that the polar part at $p$ gives, for any non-zero $n$,",
        [f"{left} = {right}"],
    )
    both = f"{power('z', 'n')} - {power('(' + times(['q', 's']) + '/z)', 'n')}"
    below = ["n", f"(1 - {power('q', 'n')})", f"(1 - {power('s', 'n')})"]
    logarithm = f"{notation.function('log')} {notation.symbol('Gamma')}(z)"
    yield Step(
        "The elliptic gamma function",
        "So $R$ is a constant plus a Lambert series for each pole. Each converges, as its ratios "
        "are small on the annulus of $R$. They are the derivatives in the logarithm of $z$ of the "
        "series below, which the product continues to all $z$. Their sum is called $F$.",
        [f"{logarithm} = {notation.sum(notation.quotient(both, True, below), 'n > 0')}"],
    )


def _on_conic(notation: Notation) -> Iterator[Step]:
    sz = notation.product(["s", "z"])
    yield Step(
        "The conic",
        "The steps are singular: in $1/x$ and $1/y$, the curve $K = 0$ is a smooth conic. It has "
        "the parametrization $x(z)$, $y(z)$ of the conclusion, where $s$ has the valuation 2. "
        f"The other point with the ordinate $y(z)$ has the abscissa $x({sz})$.",
    )
    yield Step(
        "A difference equation",
        "For $z$ in the unit disc, both points have their coordinates in that disc, so "
        "$R + S = H$ at both. Subtracting removes $S$. Then put $s^k z$ for $z$, and add over $k$: "
        "the sum converges, and $R(0) = 0$.",
        [f"R(x(z)) - R(x({sz})) = H(x(z),y(z)) - H(x({sz}),y(z))"],
    )
