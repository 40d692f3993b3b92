"""Weighted steps with a start, and their kernel."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

from ..algebra.fractions import Rat
from ..algebra.parsing import parse
from ..algebra.polynomials import (
    Poly,
    Ring,
    content,
    degree,
    gen,
    ring_of,
    split,
)
from ..errors import QuadrantError

Pair: TypeAlias = tuple[int, int]

LETTERS = ("x", "y", "t")
COMPASS = {
    "N": (0, 1),
    "NE": (1, 1),
    "E": (1, 0),
    "SE": (1, -1),
    "S": (0, -1),
    "SW": (-1, -1),
    "W": (-1, 0),
    "NW": (-1, 1),
}


@dataclass(frozen=True)
class Walks:
    """
    Steps and starting points, each with its weight as canonical text.

    Most methods are for small steps. So large ones give no ``weights`` and no kernel, unless a
    method has asked for them by ``with_forward_steps``. Counting reads ``any_weights``.
    """

    steps: tuple[tuple[Pair, str], ...]
    start: tuple[tuple[Pair, str], ...]
    parameters: tuple[str, ...]
    letters: tuple[str, ...] = field(default=LETTERS, compare=False)
    allows_forward_steps: bool = field(default=False, compare=False)

    @cached_property
    def ring(self) -> Ring:
        """The flat ring of the letters and of the parameters of the weights."""
        return ring_of(self.letters, self.parameters)

    def over(self, letters: tuple[str, ...]) -> Walks:
        """Return the same walks, with their polynomials in the ring of a method's own letters."""
        return self if letters == self.letters else replace(self, letters=letters)

    @property
    def has_large_steps(self) -> bool:
        """Whether some step moves a coordinate by more than 1."""
        return any(abs(c) > 1 for step, _ in self.steps for c in step)

    @property
    def has_large_backward_steps(self) -> bool:
        """Whether some step lowers a coordinate by more than 1, which brings more sections."""
        return any(c < -1 for step, _ in self.steps for c in step)

    def with_forward_steps(self) -> Walks:
        """Return the same walks, for a method that allows large steps to the north and east."""
        if self.has_large_backward_steps:
            raise QuadrantError(
                f"{self} has a large step to the south or west, for which there is no method here. "
                "count(), series() and plot() apply."
            )
        return replace(self, allows_forward_steps=True) if self.has_large_steps else self

    def require_small_steps(self) -> None:
        """Refuse large steps."""
        if self.has_large_steps:
            raise QuadrantError(
                f"this call needs small steps, with coordinates -1, 0 or 1, unlike those of {self}"
            )

    def _functions(self, weighted: Iterable[tuple[Pair, str]]) -> dict[Pair, Rat]:
        return {pair: parse(text, self.ring, {*self.parameters}) for pair, text in weighted}

    @cached_property
    def given_weights(self) -> dict[Pair, Rat]:
        """The weight of each step, as a rational function of the parameters."""
        return self._functions(self.steps)

    @cached_property
    def given_start(self) -> dict[Pair, Rat]:
        """The weight of each starting point, as a rational function of the parameters."""
        return self._functions(self.start)

    @cached_property
    def has_denominators(self) -> bool:
        """Whether some weight is not a polynomial in the parameters."""
        given = [*self.given_weights.values(), *self.given_start.values()]
        return any(weight.den != 1 for weight in given)

    def require_polynomial_weights(self) -> None:
        """Refuse weights with a parameter in their denominator: see ``Cleared``."""
        if self.has_denominators:
            raise QuadrantError(
                f"this call needs weights that are polynomials in the parameters, unlike those of "
                f"{self}. Multiply them by their common denominator, which only rescales t."
            )

    def _polynomials(self, weights: Mapping[Pair, Rat]) -> dict[Pair, Poly]:
        """Every method reads its weights here, so that none can overlook a denominator."""
        self.require_polynomial_weights()
        return {pair: weight.num for pair, weight in weights.items()}

    @cached_property
    def weights(self) -> dict[Pair, Poly]:
        """The weight of each step, for a method that may take the steps to be small."""
        if not self.allows_forward_steps:
            self.require_small_steps()
        return self.any_weights

    @cached_property
    def any_weights(self) -> dict[Pair, Poly]:
        """The weight of each step, of whatever size."""
        return self._polynomials(self.given_weights)

    @cached_property
    def start_weights(self) -> dict[Pair, Poly]:
        """The weight of each starting point."""
        return self._polynomials(self.given_start)

    def _shifted_polynomial(self, weights: Mapping[Pair, Poly]) -> Poly:
        x, y = gen(self.ring, "x"), gen(self.ring, "y")
        return sum(w * x ** (i + 1) * y ** (j + 1) for (i, j), w in weights.items())

    @cached_property
    def xyP(self) -> Poly:
        """The step polynomial times ``x y``."""
        return self._shifted_polynomial(self.weights)

    @cached_property
    def H(self) -> Poly:
        """The inhomogeneous term: ``x^(a+1) y^(b+1)`` for the start ``(a, b)``."""
        return self._shifted_polynomial(self.start_weights)

    @cached_property
    def kernel(self) -> Poly:
        """The kernel ``x y (t P - 1)``."""
        x, y, t = (gen(self.ring, name) for name in "xyt")
        return t * self.xyP - x * y

    def kernel_on_axis(self, name: str) -> Poly:
        """Return ``K(x, 0)`` for ``"x"`` and ``K(0, y)`` for ``"y"``."""
        return self.kernel % gen(self.ring, other(name))

    @cached_property
    def kernel_at_origin(self) -> Poly:
        """The value ``K(0, 0)``."""
        return self.kernel_on_axis("x") % gen(self.ring, "x")

    @property
    def is_from_origin(self) -> bool:
        """Whether the origin is the only start."""
        return set(self.start_weights) == {(0, 0)}

    @property
    def is_unweighted(self) -> bool:
        """Whether these are steps as the paper has them: of weight 1, and none of length 0."""
        return (0, 0) not in self.weights and all(w == 1 for w in self.weights.values())

    @property
    def has_positive_steps(self) -> bool:
        """Whether the weight of each step is a positive number."""
        return all(w.is_constant() and w.leading_coefficient() > 0 for w in self.weights.values())

    def mirror(self) -> Walks:
        """Return the walks with ``x`` and ``y`` exchanged."""
        steps, start = (
            tuple(sorted(((j, i), w) for (i, j), w in p)) for p in (self.steps, self.start)
        )
        return replace(self, steps=steps, start=start)

    def require_all_directions(self) -> None:
        """Refuse unless the kernel is irreducible and quadratic in both variables."""
        if not self.allows_forward_steps:
            self.require_small_steps()
        for axis, sign, side in (
            (0, 1, "east"),
            (0, -1, "west"),
            (1, 1, "north"),
            (1, -1, "south"),
        ):
            if all(sign * step[axis] <= 0 for step, _ in self.steps):
                raise QuadrantError(
                    f"no step of {self} goes {side}, so its kernel is degenerate and it has no "
                    "group. solve(), count() and series() still apply."
                )

    def __str__(self) -> str:
        names = {step: name for name, step in COMPASS.items()} | {(0, 0): "stay"}
        weights = dict(self.steps)
        if self.has_large_steps:  # which have no compass names
            pairs = (f"({i},{j})" + ("" if w == "1" else f": {w}") for (i, j), w in self.steps)
            text = "{" + ", ".join(pairs) + "}"
        else:
            text = " ".join(
                name + ("" if weights[step] == "1" else f"({weights[step]})")
                for step, name in names.items()
                if step in weights
            )
        if self.start == (((0, 0), "1"),):
            return text
        points = (f"{p}" if w == "1" else f"({w})*{p}" for p, w in self.start)
        return f"{text} from {' + '.join(points)}"


def other(name: str) -> str:
    """Return ``"y"`` for ``"x"`` and ``"x"`` for ``"y"``."""
    if name not in ("x", "y"):
        raise QuadrantError(f'the variable must be "x" or "y", not {name!r}')
    return "y" if name == "x" else "x"


def laurent_terms(f: Rat) -> dict[Pair, Poly] | None:
    """Return the coefficient of each ``x^i y^j``, or ``None`` if ``f`` is no Laurent polynomial."""
    a = degree(f.den, "x")
    b = degree(f.den, "y")
    if f.den != gen(f.ring, "x") ** a * gen(f.ring, "y") ** b:
        return None
    return {(i - a, j - b): c for (i, j), c in split(f.num, "xy").items()}


def without_parameters_below(f: Rat) -> tuple[Rat, Poly]:
    """Return ``d f`` and ``d``, the factor of the denominator that is free of ``x`` and ``y``."""
    factor = content(content(f.den, "x"), "y")
    return f * factor, factor
