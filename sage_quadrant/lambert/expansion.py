"""Expand the Lambert series of a problem modulo a prime, and say what that costs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from itertools import count

from sage.all import GF

from ..algebra.laurent import FiniteCoefficients, Laurent, SageField
from ..support.children import mapped
from ..support.memory import keep_freed_blocks
from ..support.supervision import Report, silent
from ..tate.points import splits
from ..walks.geometry import is_singular, surrounds_origin
from .elliptic import EllipticSum
from .ends import Problem
from .singular import SingularSum
from .summation import PRODUCT_EXPONENT

_SLACK = 32  # a first guess at the terms that divisions cost
_WORTH_FORKING = 700  # terms
# The time of a product of n terms of b bits is about these seconds, for the interpreter and for
# each (n b)^PRODUCT_EXPONENT. They are fitted to one machine, and only decide between methods.
_OVERHEAD = 3e-5
_PER_SIZE = 1e-10
_EXTENSION = 2.7  # times as long, in the field with p^2 elements


class Expansion:
    """The series of a problem over ``QQ``, modulo a prime that divides none of its denominators."""

    def __init__(self, problem: Problem, prime: int) -> None:
        """Raise ``ArithmeticError`` if the curve degenerates modulo the prime."""
        self._prime = int(prime)
        reduced = problem.over(GF(prime))
        # The counts modulo the prime are those for the reduced weights. The curve is as good in
        # characteristic p as in 0, for any non-zero weights, so only a lost step can spoil it.
        self._sum: EllipticSum | SingularSum
        if not reduced.start:
            raise ArithmeticError("the prime divides the weight of every start")
        if is_singular(reduced.weights):
            self._sum = SingularSum(reduced)
        elif not surrounds_origin(reduced.weights):
            raise ArithmeticError("the steps whose weight the prime does not divide are too few")
        elif splits(reduced.weights, reduced.field):
            self._sum = EllipticSum(reduced)
        else:
            self._sum = EllipticSum(reduced.over(_quadratic_extension(reduced.field)))
        self._base = FiniteCoefficients(self._sum.problem.field)

    def terms(self, n: int, workers: int = 1, report: Report = silent) -> list[int]:
        """Return the first ``n`` coefficients."""
        keep_freed_blocks()
        workers = workers if n >= _WORTH_FORKING else 1
        run = partial(_shared_out, self._base, workers, report)
        # A series knows how many of its terms are right, so a slack that is too small shows.
        slack = _SLACK + 4 * max(self._sum.jets(), default=0)
        while True:
            report(f"summing the Lambert series to {n} terms")
            value = self._sum.value(self._base, n + slack, workers, run)
            if value.prec >= n:
                return value.rational_terms(n)
            slack += 2 * (n - value.prec)

    def seconds(self, n: int, workers: int) -> float:
        """Estimate the time of :meth:`terms`."""
        prec = n + _SLACK
        workers = workers if n >= _WORTH_FORKING else 1
        product = product_seconds(prec, self._prime) * (_EXTENSION if self._base.degree > 1 else 1)
        return self._sum.cost(prec, workers) * product

    def memory(self, n: int) -> int:
        """Estimate the bytes that one process takes: a table for theta, and the jets."""
        held = int(n**0.5) + 40 * sum(self._sum.jets()) + 100
        words = self._prime.bit_length() // 64 + 1
        return 8 * (n + _SLACK) * held * words * self._base.degree


def product_seconds(prec: int, prime: int) -> float:
    """Estimate the time of one product of series."""
    bits = 2 * int(prime).bit_length() + prec.bit_length()
    return _OVERHEAD + _PER_SIZE * (prec * bits) ** PRODUCT_EXPONENT


def _quadratic_extension(field: SageField) -> SageField:
    # With a modulus of ours, Sage does not load its table of Conway polynomials.
    r = field["r"].gen()
    modulus = next(f for f in (r**2 + r + c for c in count()) if f.is_irreducible())
    return GF(field.order() ** 2, "r", modulus=modulus)


def _shared_out(
    base: FiniteCoefficients, workers: int, report: Report, tasks: Sequence[Callable[[], Laurent]]
) -> list[Laurent]:
    """Run tasks in child processes, which inherit them and send back their series."""
    if min(workers, len(tasks)) <= 1:
        return [task() for task in tasks]
    results = {}
    stage = "summing a Lambert series"
    with closing(mapped(lambda k: tasks[k]().pack(), range(len(tasks)), workers, stage)) as answers:
        for k, packed in answers:
            results[k] = base.unpack(packed)
            report(f"{stage}: part {len(results)} of {len(tasks)} is done")
    return [results[k] for k in range(len(tasks))]
