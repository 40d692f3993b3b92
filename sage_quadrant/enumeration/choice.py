"""Choose and run a way of counting. Every one of them is exact."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from math import comb, gcd, inf
from operator import itemgetter
from typing import Any

from sage.all import ZZ

from ..algebra.bridge import number, polynomial_ring, series_to_sage, to_sage
from ..algebra.polynomials import Poly, parameters_of
from ..errors import QuadrantError
from ..kernel_method.positive_part import PositivePart, positive_layers
from ..series.algebraic import AlgebraicSeries, root_of
from ..series.terms import finished
from ..support.memory import require_adjustable_memory
from ..support.supervision import Report
from ..tate.form import EllipticForm
from ..tate.uniformization import Uniformization
from ..telescoping.derivation import Derivation, derive
from ..walks import counting
from ..walks.cones import Cone
from ..walks.counting import DIAGONAL, End, Probe
from ..walks.geometry import needs_both_axes
from ..walks.steps import Walks
from ..walks.targets import Target
from . import costs
from .by_lambert import LambertCounter
from .dynamic import Walker
from .grid import reach

ALGORITHMS = ("plain", "dp", "newton", "recurrence", "orbit-sum", "elliptic", "lambert")
_GENERAL = ("plain", "dp")  # for any steps, cone and end
_SHORT = 24  # lengths for which the plain program is quickest
_NOT_WORTH_ESTIMATING = 80  # lengths
_ELLIPTIC_MARGIN = 700  # by which a prime surely exceeds the length enough for that closed form


def _not_offered() -> Any:
    raise QuadrantError("this method is not offered")


@dataclass
class Request:
    """One call of ``count``, with what the model can offer besides its steps."""

    walks: Walks
    n: int
    ends: End
    modulus: int | None
    memory_limit: Any
    report: Report
    solve: Callable[[], Any] = _not_offered
    positive_part: Callable[[], PositivePart] = _not_offered
    uniformization: Callable[[], Uniformization] = _not_offered
    cone: Cone = Cone.QUADRANT

    def run(self, algorithm: str | None) -> list[Any]:
        """Return the counts."""
        if algorithm not in (None, *ALGORITHMS):
            raise QuadrantError(f"the algorithm must be one of {ALGORITHMS}, not {algorithm!r}")
        if self._obstacle and algorithm not in (None, *_GENERAL):
            raise QuadrantError(
                f'the algorithm {algorithm} does not apply to {self._obstacle}: use "dp" or "plain"'
            )
        self._require(50 * self.n)
        if parameters_of(self.walks.ring) and algorithm not in (None, "plain", "orbit-sum"):
            raise QuadrantError(f"the algorithm {algorithm} needs numbers for the weights")
        algorithm = algorithm or self._quickest()
        if algorithm in ("plain", "orbit-sum"):
            return finished(self._symbolic(algorithm), self.modulus)
        walker = self._walker
        if algorithm == "dp":
            return self._dynamic(walker)
        if algorithm == "elliptic":
            return self._elliptic(walker) or self._dynamic(walker)
        if algorithm == "lambert":
            return self._lambert()
        if algorithm == "recurrence" and not self._is_solved:
            return self._unrolled()
        return self._expanded(walker, algorithm)

    @property
    def _obstacle(self) -> str | None:
        """What rules out the methods that rest on the kernel, if anything does."""
        if self.cone is not Cone.QUADRANT:
            return "walks in three quadrants"
        if self.walks.has_large_steps:
            return "large steps"
        return "walks that end on the diagonal" if self.ends == DIAGONAL else None

    @property
    def end(self) -> Probe:
        """The coordinates of the ends, for a method that rests on the kernel."""
        assert self.ends != DIAGONAL
        return self.ends

    @cached_property
    def _walker(self) -> Walker:
        return Walker.of_any_steps(self.walks, self.ends, self.cone)

    def _dynamic(self, walker: Walker) -> list[Any]:
        self._require(walker.memory(self.n, not self._is_modular(walker)))
        if self.modulus and self._is_modular(walker):
            return walker.modular(self.n, self.modulus, self.report)
        self._require(walker.memory(self.n, True) + 8 * self._exact_size(walker))
        return finished(walker.exact(self.n, self.report), self.modulus)

    def _expanded(self, walker: Walker, algorithm: str) -> list[Any]:
        """Expand the solution, by Newton's iteration or by its recurrence."""
        root = root_of(self._series())
        self.report(f"expanding the solution to {self.n} terms")
        if algorithm == "newton" and self.modulus and root.newton.allows(self.modulus):
            self._require(400 * self.n)
            return [ZZ(int(c)) for c in root.newton.terms(self.n + 1, self.modulus)]
        self._require(self._exact_size(walker) * (50 if algorithm == "newton" else 3))
        expand = root.newton.terms if algorithm == "newton" else root.unrolled
        return finished([number(c) for c in expand(self.n + 1)], self.modulus)

    @cached_property
    def _is_solved(self) -> bool:
        with suppress(QuadrantError):
            self.solve()
            return True
        return False

    @cached_property
    def _derivation(self) -> Derivation:
        return derive(self.walks, Target.of_ends(self.end))

    def _unrolled(self) -> list[Any]:
        """Unroll the recurrence of a model that has a positive part."""
        self.report(f"unrolling the recurrence to {self.n} terms")
        if self.modulus:
            return [ZZ(c) for c in self._derivation.terms(self.n + 1, self.modulus)]
        self._require(3 * self._exact_size(self._walker))
        return finished([number(c) for c in self._derivation.terms(self.n + 1)], None)

    def _elliptic(self, walker: Walker) -> list[Any] | None:
        """Expand the closed form, unless the modulus is no prime that allows it."""
        uniformization, m, n = self.uniformization(), self.modulus, self.n + 1
        formula = EllipticForm(uniformization).formula("any" if None in self.end else self.end)
        self.report(f"expanding the closed form to {self.n} terms")
        self._require(2000 * n if m else 200 * self._exact_size(walker))
        if m is None:
            return finished(uniformization.expand(formula, n).rational_terms(n), None)
        if m < 2**64 and ZZ(m).is_prime():
            with suppress(ArithmeticError):
                return uniformization.expand(formula, n, m).rational_terms(n)
        return None

    @cached_property
    def _counter(self) -> LambertCounter:
        """The Lambert series modulo the modulus if it is a prime that allows it, or else exact."""
        if not needs_both_axes(self.walks.weights):
            raise QuadrantError(
                f"the walks {self.walks} reduce to a half-plane, so they have no Lambert series"
            )
        walker = self._walker
        m = self.modulus
        if m and all(gcd(m, d) == 1 for d in walker.denominators) and ZZ(m).is_prime():
            with suppress(ArithmeticError):  # the curve degenerates
                return LambertCounter(walker, self.n, m)
        self._require(8 * self._exact_size(walker))
        return LambertCounter(walker, self.n, None)

    def _lambert(self) -> list[Any]:
        counter = self._counter
        self._require(counter.memory())
        counts = counter.counts(self.report)
        return finished(counts, self.modulus) if counter.is_exact else counts

    def _require(self, estimate: int) -> None:
        require_adjustable_memory(estimate, self.memory_limit, f"counting to length {self.n}")

    def _exact_size(self, walker: Walker) -> int:
        return self.n * walker.bits(self.n) // 16

    def _is_modular(self, walker: Walker) -> bool:
        m = self.modulus
        return m is not None and m < 2**64 and all(gcd(m, d) == 1 for d in walker.denominators)

    def _series(self) -> AlgebraicSeries:
        if any(self.end):
            raise QuadrantError(
                "the solution is expanded only for walks that end at the origin, on an axis or "
                'anywhere: use algorithm="dp"'
            )
        return self.solve().specialize(*(1 if c is None else 0 for c in self.end))

    def _quickest(self) -> str:
        longest = max(reach([step for step, _ in self.walks.steps]))
        if self.n * longest <= _SHORT or parameters_of(self.walks.ring):
            return "plain"
        if self.n <= _NOT_WORTH_ESTIMATING or self._obstacle:
            return "dp"
        walker = self._walker
        times = {"dp": walker.seconds(self.n, self.modulus if self._is_modular(walker) else None)}
        # To estimate a method takes time too, so it is done only if its least time could win.
        methods = [
            (costs.of_polynomial(self.walks, self.end), self._solution_times),
            (costs.of_telescoping(self._walker), self._telescoping_times),
            (self._elliptic_time(1) + costs.TO_DECOUPLE, self._elliptic_times),
            (costs.least_of_lambert(walker, self.n, self.modulus), self._lambert_times),
        ]
        for least, estimate in sorted(methods, key=itemgetter(0)):
            if least < min(times.values()):
                with suppress(QuadrantError):  # the method does not apply
                    times |= estimate()
        return min(times, key=times.__getitem__)

    def _lambert_times(self) -> dict[str, float]:
        return {"lambert": self._counter.seconds()}

    def _solution_times(self) -> dict[str, float]:
        series = self._series()
        degree = int(series.degree())
        bits = self._walker.bits(self.n)
        is_modular = self.modulus and root_of(series).newton.allows(self.modulus)
        return {
            "newton": costs.of_newton(degree, self.n, None if is_modular else bits),
            "recurrence": costs.of_recurrence(degree, self.n, bits),
        }

    def _telescoping_times(self) -> dict[str, float]:
        if self._is_solved:
            return {}
        size = len(self._derivation.equation.recurrence())
        # Its leading coefficient vanishes modulo a small prime, and the terms are then exact.
        is_modular = self.modulus and self.modulus > 100 * self.n and ZZ(self.modulus).is_prime()
        bits = None if is_modular else self._walker.bits(self.n)
        return {"recurrence": costs.of_unrolling(size, self.n, bits)}

    def _elliptic_times(self) -> dict[str, float]:
        return {"elliptic": self._elliptic_time(self.uniformization().sections.poles)}

    def _elliptic_time(self, poles: int) -> float:
        i, j = self.end
        m = self.modulus
        # Its integrals divide by each length.
        is_possible = m is None or (self.n + _ELLIPTIC_MARGIN < m < 2**64 and ZZ(m).is_prime())
        if i is None or j is None or i * j or not is_possible:
            return inf
        return costs.of_elliptic((i, j), poles, self.n, None if m else self._walker.bits(self.n))

    def _symbolic(self, algorithm: str) -> list[Any]:
        walks, n = self.walks, self.n
        ends = self.ends
        if ends == DIAGONAL or None in ends:
            farthest = n
        else:  # a walk must come back
            farthest = min(n, (n + sum(abs(c or 0) for c in ends)) // 2)
        self._require(plain_memory(walks, farthest, 1, self.cone))
        if algorithm == "orbit-sum":
            fixed = counting.fixed_coordinates(self.end)
            layers: Iterator[Poly] = (
                counting.ending(p, fixed) for p in positive_layers(self.positive_part(), n + 1)
            )
        else:
            layers = counting.layers_to(walks, n, ends, self.cone)
        ring, counts = polynomial_ring(parameters_of(walks.ring)), []
        for layer in layers:
            counts.append(to_sage(layer.subs({"x": 1, "y": 1}), ring))
            self.report(f"counting length {len(counts)} of {n}")
        return counts


def plain_memory(walks: Walks, n: int, layers: int, cone: Cone = Cone.QUADRANT) -> int:
    """Estimate the bytes that this many layers of exact, possibly symbolic counts take."""
    width, height = [n * most for most in reach([step for step, _ in walks.steps])]
    if cone is Cone.QUADRANT:
        starts = walks.start_weights
        cells = sum((min(a, width) + width + 1) * (min(b, height) + height + 1) for a, b in starts)
    else:
        cells = len(walks.start) * (2 * width + 1) * (2 * height + 1)
    symbols = len(parameters_of(walks.ring))
    return layers * cells * comb(n // 4 + symbols, symbols) * (64 + n // 2)


def whole_series(walks: Walks, prec: int, memory_limit: float | None) -> Any:
    """Return ``Q(x, y)`` modulo ``t^prec``, as a Sage series."""
    require_adjustable_memory(plain_memory(walks, prec, prec), memory_limit, f"Q(x,y) to t^{prec}")
    return series_to_sage(counting.expansion(walks, {})(prec), prec, "xy")
