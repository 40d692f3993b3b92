"""
From what length an asymptotic formula can be trusted: see docs/asymptotics.md.

The relative error is about ``scale/n``. This estimates that scale, and bounds nothing.
"""

from __future__ import annotations

from sage.all import AA, CC, RR, ZZ, RealIntervalField
from sage.rings.integer import Integer
from sage.rings.qqbar import AlgebraicReal
from sage.rings.real_mpfr import RealNumber

from ..walks.tilting import moment
from .problem import Problem
from .regimes import AXIAL, CONFINED, DIRECTED, FREE, REDUCED, RELUCTANT, TRANSITIONAL

_MARGIN = 10  # for an error of a tenth


def trusted_from(problem: Problem) -> Integer | None:
    """Return a round length from which the formula should be within a tenth of the counts."""
    if problem.regime in (CONFINED, REDUCED):
        return None
    if problem.regime == FREE:
        scale = max(_time_to_escape(problem, AA(1), axis) for axis in (0, 1))
    elif problem.regime in (AXIAL, DIRECTED):
        scale = _along_axis(problem)
    else:
        scale = _in_wedge(problem)
    length = max(_MARGIN * scale, RR(1))
    unit = ZZ(10) ** length.log10().floor()
    return (length / unit).ceil() * unit


def _rounded(value: AlgebraicReal) -> RealNumber:
    """Round a number that is not 0. Sage's own conversion may turn a tiny one into 0."""
    bits = 64
    interval = RealIntervalField(bits)(value)
    while not interval.absolute_diameter() < interval.mignitude() / 2**30:
        bits *= 2
        interval = RealIntervalField(bits)(value)
    return RR(interval.center())


def _time_to_escape(problem: Problem, y: AlgebraicReal, axis: int) -> RealNumber:
    """Return the time at which the drift of a coordinate overtakes its deviation."""
    if all(step[axis] >= 0 for step in problem.weights):
        return RR(0)
    total, first, second = (
        _rounded(moment(problem.weights, AA(1), y, k * (1 - axis), k * axis)) for k in range(3)
    )
    return second * total / first**2


def _time_to_settle(tilt: AlgebraicReal, variance: RealNumber) -> RealNumber:
    """Return the time to diffuse over the distance ``1/log(tilt)``, at which the ends lie."""
    return 1 / (variance * _rounded(tilt - 1).log1p() ** 2)


def _along_axis(problem: Problem) -> RealNumber:
    y1 = problem.vertical_tilt
    total, second = (_rounded(moment(problem.weights, AA(1), y1, 0, k)) for k in (0, 2))
    variance = second / total
    height = 1 + max(b for _, b in problem.starts)
    scale = (2 + height**2) / (2 * variance) + 3 * _time_to_escape(problem, y1, 0)
    if problem.regime == DIRECTED and problem.end[1] is None:
        scale += 3 * _time_to_settle(y1, variance)
    return scale


def _in_wedge(problem: Problem) -> RealNumber:
    walk = problem.centred
    total = _rounded(walk.moment(0, 0))
    variances = [_rounded(walk.moment(2, 0)) / total, _rounded(walk.moment(0, 2)) / total]
    cosine = RR(walk.cosine)
    sine_squared = _rounded(1 - walk.cosine**2)
    order = RR.pi() / CC(cosine, sine_squared.sqrt()).arg()

    def squared_radius(i: int, j: int) -> RealNumber:
        a = (i + 1) / variances[0].sqrt()
        b = (j + 1) / variances[1].sqrt()
        return (a**2 + 2 * a * b * cosine + b**2) / sine_squared

    i, j = problem.end
    start = max(squared_radius(a, b) for a, b in problem.starts)
    scale = order**2 + (start + squared_radius(i or 0, j or 0)) / 2
    if problem.regime == RELUCTANT:
        free = [axis for axis in (0, 1) if problem.end[axis] is None]
        slowest = max(_time_to_settle(walk.point[axis], variances[axis]) for axis in free)
        scale += (order + 2) * (order + 3) / 2 * slowest / sine_squared
    elif problem.regime == TRANSITIONAL and j is None:
        scale += (order + 2) * _time_to_settle(walk.point[1], variances[1]) / sine_squared
    return scale
