"""A series that comes from arithmetic: its flat data, its proof and its record."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ..algebra.fractions import Rat
from ..algebra.polynomials import Poly, Ring, gen, ring_of, total
from ..errors import QuadrantError
from ..output.formulas import Notation
from ..output.proof import Step, steps_of
from ..output.status import Status
from ..output.stored import Record
from .algebraic_root import AlgebraicRoot
from .expression import Expression, Generator, ring_for, truncated
from .generators import HenselGenerator, RescaledGenerator, SolvedGenerator


@dataclass(frozen=True, eq=False)
class _DerivedRoot(AlgebraicRoot):
    """Its coefficients may have symbols in their denominators, which an ``Expansion`` cannot."""

    expression: Any = None

    def cancels(self, prec: int) -> bool:
        polynomial = Rat(self.polynomial.project_to_context(self.expression.ring))
        value = polynomial.subs({"T": self.expression.expansion(prec)})
        return not truncated(value, prec)


def root_of_expression(expression: Expression, status: Status) -> AlgebraicRoot:
    """Return the flat data of an expression, in a ring without its generators."""
    ring = ring_for((), expression.symbols)

    def expansion(prec: int) -> Poly:
        series = expression.expansion(prec)
        if series.den != 1:
            raise QuadrantError("this needs a series whose coefficients are polynomials")
        return series.num.project_to_context(ring)

    def derive() -> Poly:
        return expression.minimal_polynomial().project_to_context(ring)

    return _DerivedRoot("f", (), expansion, derive, status, expression.pole, expression)


def steps(expression: Expression, notation: Notation) -> list[Step]:
    """Define each generator, then the series."""
    generators = expression.generators[::-1]
    prefix = "U"
    while any(symbol.startswith(prefix) for symbol in expression.symbols):
        prefix += "U"
    names = {generator.letter: f"{prefix}{k}" for k, generator in enumerate(generators, 1)}
    letters = [names.get(letter, letter) for letter in expression.ring.names()]
    ring = ring_of(letters)

    def renamed(p: Poly) -> Poly:
        return ring.from_dict(p.project_to_context(expression.ring).to_dict())

    result = []
    for generator in generators:
        name = notation.symbol(names[generator.letter])
        equation = [f"{notation.collected(renamed(generator.equation()), 'T')} = 0"]
        if isinstance(generator, SolvedGenerator):
            derivation = steps_of(generator.series.proof(), notation)
            result += [step for step in derivation if step not in result]
            result.append(
                Step("A name", f"Write ${name}$ for this series ${generator.root.name}$.")
            )
        elif isinstance(generator, RescaledGenerator):
            original = generator.original
            factor = notation.bracket(notation.polynomial(generator.factor))
            result += steps_of(original.series.proof(), notation)
            prose = f"Write ${name}$ for this series ${original.root.name}$, at $t/{factor}$."
            result.append(Step("A change of scale", prose))
        else:
            prose = (
                "Up to a power of $t$, the equation below has degree 1 at $t = 0$. By Hensel's "
                f"lemma it has one power series root $T = {name}$."
            )
            result.append(Step("A root", prose, equation))
    f = Rat(renamed(expression.fraction.num), renamed(expression.fraction.den))
    return [*result, Step("The series", "By definition,", [f"f = {notation.fraction(f)}"])]


def write(expression: Expression) -> Record:
    """Return the generators from the first on, each named by its place, and the fraction."""
    generators = expression.generators[::-1]
    places = {generator.letter: k for k, generator in enumerate(generators)}

    def terms(p: Poly) -> list[Any]:
        names = [places.get(name, name) for name in p.context().names()]
        return [
            (str(c), {name: int(e) for name, e in zip(names, exponents, strict=True) if e})
            for exponents, c in p.terms()
        ]

    written: list[Any] = []
    for generator in generators:
        if isinstance(generator, HenselGenerator):
            written.append({"equation": terms(generator.equation()), "order": generator.order})
        elif isinstance(generator, SolvedGenerator):
            written.append({"series": generator.series})
        elif isinstance(generator, RescaledGenerator):
            written.append({"series": generator.original.series, "factor": terms(generator.factor)})
    fraction = [terms(expression.fraction.num), terms(expression.fraction.den)]
    return {"symbols": list(expression.symbols), "generators": written, "fraction": fraction}


def read(record: Record, generator_of: Callable[[Any], SolvedGenerator]) -> Expression:
    """Invert :func:`write`. ``generator_of`` gives the generator of a solution's series."""
    generators: list[Generator] = []

    def over_generators(*polynomials: list[Any]) -> Expression:
        latest_first = tuple(sorted(set(generators), key=lambda generator: -generator.number))
        ring = ring_for(latest_first, record["symbols"])
        return Expression(Rat(*(polynomial(terms, ring) for terms in polynomials)), latest_first)

    def polynomial(terms: list[Any], ring: Ring) -> Poly:
        parts = []
        for c, powers in terms:
            term = ring.constant(fmpq(c))
            for name, e in powers.items():
                letter = generators[name].letter if isinstance(name, int) else name
                term *= gen(ring, letter) ** e
            parts.append(term)
        return total(parts, ring)

    for item in record["generators"]:
        if "factor" in item:
            factor = over_generators(item["factor"]).fraction.num
            generators.append(RescaledGenerator(generator_of(item["series"]), factor))
        elif "series" in item:
            generators.append(generator_of(item["series"]))
        else:
            generators.append(HenselGenerator(over_generators(item["equation"]), item["order"]))
    return over_generators(*record["fraction"])
