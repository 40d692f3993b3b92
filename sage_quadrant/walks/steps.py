"""Weighted steps with a start, their kernel, and the notations they are read from."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from ..algebra.fractions import Rat
from ..algebra.parsing import as_text, names_in, parse
from ..algebra.polynomials import (
    WORKING_VARIABLES,
    Poly,
    Ring,
    coefficients,
    degree,
    flat_ring,
    gen,
    parameters_of,
)
from ..errors import QuadrantError

Pair: TypeAlias = tuple[int, int]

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
MAX_START = 1000
_RESERVED = {*WORKING_VARIABLES, *COMPASS, "u", "alpha", "I", "pi", "oo", "inf", "nan"} | {
    f"Q{k}" for k in range(6)
}


@dataclass(frozen=True)
class Walks:
    """Small steps and starting points, each with its weight as canonical text."""

    steps: tuple[tuple[Pair, str], ...]
    start: tuple[tuple[Pair, str], ...]
    parameters: tuple[str, ...]

    @cached_property
    def ring(self) -> Ring:
        """The flat ring that holds the parameters of the weights."""
        return flat_ring(self.parameters)

    def _weights(self, weighted: Iterable[tuple[Pair, str]]) -> dict[Pair, Poly]:
        return {pair: _weight(text, self.ring) for pair, text in weighted}

    @cached_property
    def weights(self) -> dict[Pair, Poly]:
        """The weight of each step."""
        return self._weights(self.steps)

    @cached_property
    def start_weights(self) -> dict[Pair, Poly]:
        """The weight of each starting point."""
        return self._weights(self.start)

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

    def mirror(self) -> Walks:
        """Return the walks with ``x`` and ``y`` exchanged."""
        steps, start = (
            tuple(sorted(((j, i), w) for (i, j), w in p)) for p in (self.steps, self.start)
        )
        return Walks(steps, start, self.parameters)

    def require_all_directions(self) -> None:
        """Refuse unless the kernel is irreducible and quadratic in both variables."""
        for axis, sign, side in (
            (0, 1, "east"),
            (0, -1, "west"),
            (1, 1, "north"),
            (1, -1, "south"),
        ):
            if all(step[axis] != sign for step in self.weights):
                raise QuadrantError(
                    f"no step of {self} goes {side}, so its kernel is degenerate and it has no "
                    "group. solve(), count() and series() still apply."
                )

    def __str__(self) -> str:
        names = {step: name for name, step in COMPASS.items()} | {(0, 0): "stay"}
        weights = dict(self.steps)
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


def read_walks(steps: Any, start: Any) -> Walks:
    """Return the walks described by the arguments of ``QuadrantModel``."""
    step_texts = _step_texts(steps)
    for step in step_texts:
        if max(map(abs, step)) > 1:
            raise QuadrantError(f"{step} is a large step: each coordinate must be -1, 0 or 1")
    points = start.items() if isinstance(start, Mapping) else [(start, 1)]
    start_texts = {quadrant_point(p, "a start"): as_text(w) for p, w in points}
    if any(max(p) > MAX_START for p in start_texts):
        raise QuadrantError(f"the coordinates of a start are limited to {MAX_START}")
    ring = _ring_for([*step_texts.values(), *start_texts.values()])
    parts = _canonical(step_texts, ring, "step"), _canonical(start_texts, ring, "start")
    return Walks(*parts, parameters_of(_ring_for(text for part in parts for _, text in part)))


def quadrant_point(value: Any, what: str) -> Pair:
    """Return ``value`` as a point of the quadrant."""
    point = _pair(value, what)
    if min(point) < 0:
        raise QuadrantError(f"{what} must lie in the quadrant, and {point} does not")
    return point


def _pair(value: Any, what: str) -> Pair:
    try:
        i, j = value
    except (TypeError, ValueError):
        i = j = None
    if not all(isinstance(c, numbers.Integral) for c in (i, j)):
        raise QuadrantError(f"{what} must be a pair of integers, not {value!r}")
    return int(i), int(j)


def _ring_for(texts: Iterable[str]) -> Ring:
    names = set().union(*map(names_in, texts))
    return flat_ring(n for n in names - _RESERVED if n.isascii() and n[0] != "_")


def _weight(text: str, ring: Ring) -> Poly:
    if reserved := sorted(names_in(text) & _RESERVED):
        raise QuadrantError(f"cannot read the weight {text!r}: {reserved[0]} is a reserved name")
    weight = parse(text, ring, set(parameters_of(ring)))
    if weight.den != 1:
        raise QuadrantError(f"the weight {text} is not a polynomial in its parameters")
    return weight.num


def _canonical(texts: Mapping[Pair, str], ring: Ring, what: str) -> tuple[tuple[Pair, str], ...]:
    weights = {pair: _weight(text, ring) for pair, text in sorted(texts.items())}
    if not any(weights.values()):
        raise QuadrantError(f"a model needs at least one {what} of non-zero weight")
    return tuple((pair, str(w)) for pair, w in weights.items() if w)


def _step_texts(steps: Any) -> dict[Pair, str]:
    if isinstance(steps, str) and set(words := re.findall(r"[^\s,]+", steps.upper())) <= {*COMPASS}:
        steps = words
    if isinstance(steps, Mapping):
        weighted = list(steps.items())
    elif isinstance(steps, list | tuple | set | frozenset):
        weighted = [(step, 1) for step in steps]
    else:
        return _from_step_polynomial(as_text(steps))
    texts: dict[Pair, str] = {}
    for given, weight in weighted:
        step = _pair(
            COMPASS.get(given.upper(), given) if isinstance(given, str) else given, "a step"
        )
        if step in texts:
            raise QuadrantError(f"the step {given} is repeated: give it once, with a weight")
        texts[step] = as_text(weight)
    return texts


def _from_step_polynomial(text: str) -> dict[Pair, str]:
    if not names_in(text) & {"x", "y"}:
        raise QuadrantError(
            f"cannot read the model {text[:80]!r}: give compass names (E NE W SW), a catalogue "
            "name (gessel) or a step polynomial in x and y"
        )
    ring = _ring_for([text])
    terms = laurent_terms(parse(text, ring, {"x", "y", *parameters_of(ring)}))
    if terms is None:
        raise QuadrantError(
            f"{text} is not a Laurent polynomial in x and y with polynomial weights"
        )
    return {step: str(weight) for step, weight in terms.items()}


def laurent_terms(f: Rat) -> dict[Pair, Poly] | None:
    """Return the coefficient of each ``x^i y^j``, or ``None`` if ``f`` is no Laurent polynomial."""
    a, b = degree(f.den, "x"), degree(f.den, "y")
    if f.den != gen(f.ring, "x") ** a * gen(f.ring, "y") ** b:
        return None
    return {
        (i - a, j - b): c
        for i, column in enumerate(coefficients(f.num, "x"))
        for j, c in enumerate(coefficients(column, "y"))
        if c
    }
