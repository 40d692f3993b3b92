"""
Singular steps to a point: see docs/asymptotics.md.

No step lowers the *level* ``i + j``. On one level the walk moves on a path, by NW and SE, and
the last level is the longest path, so that it alone gives the growth.
"""

from __future__ import annotations

from sage.all import AA, QQ, SR, QQbar, RealBallField, cos, pi

from ..algebra.balls import SageBall
from ..errors import QuadrantError
from ..harmonic.arithmetic import tight
from ..output.status import PROVED
from ..series.asymptotics import Asymptotics, Real, simplest
from .problem import Problem

MAX_LEVEL = 500
_MAX_ALGEBRAIC_LEVEL = 30  # beyond, the growth is written with its cosine


def on_last_level(problem: Problem, end: tuple[int, int], prec: int) -> Asymptotics:
    """Return the formula from the greatest eigenvalue on the level of ``end``."""
    level = sum(end)
    if level > MAX_LEVEL:
        raise QuadrantError(f"the coordinates of the end must add up to {MAX_LEVEL} at most")
    stays = (0, 0) in problem.weights
    parities = _parities(problem, level)
    if not parities or not (level or stays):
        raise QuadrantError(f"no walk of {problem.walks} of great length ends at {end}")
    # Without a step that stays, the least eigenvalue is the opposite of the greatest.
    signs = [1] if stays else [1, -1]
    classes = [n for n in range(len(signs)) if stays or (n + end[0]) % 2 in parities]

    def balls(bits: int) -> list[SageBall]:
        waves = {sign: _wave(problem, end, sign, bits) for sign in signs}
        return [sum(sign**n * wave for sign, wave in waves.items()) for n in classes]

    known = dict(zip(classes, tight(balls, prec, "the constant"), strict=True))
    constants = tuple(known.get(n, 0) for n in range(len(signs)))
    evidence = f"the greatest eigenvalue of the steps on the line i + j = {level}"
    return Asymptotics(_growth(problem, level), QQ(0), constants, PROVED, evidence)


def _growth(problem: Problem, level: int) -> Real:
    stay = problem.weights.get((0, 0), 0)
    product = problem.weights[1, -1] * problem.weights[-1, 1]
    if level > _MAX_ALGEBRAIC_LEVEL:
        return stay + 2 * SR(product).sqrt() * cos(pi / (level + 2), hold=True)
    return simplest(stay + 2 * AA(product).sqrt() * QQbar.zeta(2 * level + 4).real())


def _parities(problem: Problem, last: int) -> set[int]:
    """Return the parities of the length plus the abscissa, for walks that reach a level."""
    found: list[set[int]] = [set() for _ in range(last + 1)]
    for a, b in problem.starts:
        if a + b <= last:
            found[a + b].add(a % 2)
    for level in range(last):
        for i, j in problem.weights:
            if level < level + i + j <= last:
                found[level + i + j] |= {(parity + 1 + i) % 2 for parity in found[level]}
    return found[last]


def _wave(problem: Problem, end: tuple[int, int], sign: int, bits: int) -> SageBall:
    """Return the coefficient of ``(sign * growth)^n`` in the count."""
    reals = RealBallField(bits)
    level = sum(end)
    down = reals(problem.weights[1, -1])
    up = reals(problem.weights[-1, 1])
    angle = reals.pi() / (level + 2)
    growth = problem.weights.get((0, 0), 0) + 2 * (down * up).sqrt() * angle.cos()
    ratio = sign * (down / up).sqrt()
    # The eigenvectors of a path are sines, once the ratio has made its two directions alike.
    total = reals(0)
    for i, entry in enumerate(_entries(problem, level, sign / growth)):
        total += entry * ratio ** (end[0] - i) * ((i + 1) * angle).sin()
    return total * ((end[0] + 1) * angle).sin() * 2 / (level + 2)


def _entries(problem: Problem, last: int, t: SageBall) -> list[SageBall]:
    """Return, for each abscissa, the value at ``t`` of the walks that enter a level there."""
    entries = [[t.parent()(0)] * (level + 1) for level in range(last + 1)]
    for (a, b), weight in problem.starts.items():
        if a + b <= last:
            entries[a + b][a] += weight
    for level in range(last):
        visits = _visits(problem, entries[level], t)
        for (i, j), weight in problem.weights.items():
            if level < level + i + j <= last:
                for a, value in enumerate(visits):
                    entries[level + i + j][a + i] += t * weight * value
    return entries[last]


def _visits(problem: Problem, entries: list[SageBall], t: SageBall) -> list[SageBall]:
    """Solve the tridiagonal system of the walks that remain on one level."""
    down = t * problem.weights[1, -1]
    up = t * problem.weights[-1, 1]
    diagonal = 1 - t * problem.weights.get((0, 0), 0)
    pivots = [diagonal]
    values = [entries[0]]
    for entry in entries[1:]:
        values.append(entry + down * values[-1] / pivots[-1])
        pivots.append(diagonal - down * up / pivots[-1])
    values[-1] /= pivots[-1]
    for a in reversed(range(len(values) - 1)):
        values[a] = (values[a] + up * values[a + 1]) / pivots[a]
    return values
