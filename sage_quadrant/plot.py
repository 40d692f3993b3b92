"""Pictures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb
from matplotlib.colors import to_rgb
from sage.all import QQ, Graphics, arrow2d, complex_plot, line2d, point2d, text
from sage.version import version

from .algebra.bridge import to_sage
from .analytic.curve import RealCurve
from .analytic.weak_invariant import WeakInvariant
from .output.formulas import polynomial
from .walks.sampling import sample_walk
from .walks.steps import Walks


def step_diagram(walks: Walks) -> Any:
    """Return an arrow for each step, labelled with its weight unless all weights are 1."""
    picture = point2d([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)], color="lightgray", size=15)
    labelled = any(weight != 1 for weight in walks.weights.values())
    for (i, j), weight in walks.weights.items():
        if i or j:
            picture += arrow2d((0, 0), (i, j), color="navy", width=1.5, arrowsize=3, zorder=3)
        else:
            picture += point2d((0, 0), color="navy", size=80, zorder=4)
        if labelled:
            place = (1.25 * i, 1.25 * j) if i or j else (0.45, 0.19)
            picture += text(f"${polynomial(weight, True)}$", place, color="black", fontsize=12)
    picture.set_axes_range(-1.4, 1.4, -1.4, 1.4)
    picture._set_extra_kwds({"figsize": 2.8, "aspect_ratio": 1, "axes": False})
    return picture


def curves(walks: Walks, values: Sequence[Any] | None = None) -> Any:
    """Return the curve ``L`` for each ``t``, with the two branch points that it surrounds."""
    if values is None:  # shares of the greatest t, which is 1/P(1,1)
        total = sum(to_sage(w, QQ) for w in walks.weights.values() if w.is_constant())
        values = [QQ((k, 100)) / (total or 1) for k in (20, 50, 80, 99)]
    picture = Graphics()
    for k, t in enumerate(values):
        w, colour = WeakInvariant(RealCurve(walks, t), 53), f"C{k % 10}"
        samples = _visible(w)
        closed = samples if w._curve.unbounded else [*samples, samples[0]]
        picture += line2d(
            [(z.real, z.imag) for z in closed],
            color=to_rgb(colour),
            legend_label=f"t = {float(w._curve.t):.6g}",
        )
        picture += point2d(
            [(float(p), 0) for p in w.branch_points()[:2]], color=to_rgb(colour), size=20, zorder=5
        )
        picture.set_aspect_ratio("automatic" if w._curve.unbounded else 1)
    picture.set_legend_options(loc=(1.03, 0.7))
    return picture


def _visible(w: WeakInvariant) -> list[complex]:
    """Return samples of the curve, without the far ones if it is unbounded."""
    samples = w.curve(400)
    reach = 3 * min(map(abs, samples)) if w._curve.unbounded else float("inf")
    return [z for z in samples if abs(z) <= reach]


def weak_invariant(walks: Walks, t: Any) -> Any:
    """Return ``w`` over its domain: hue is the argument of ``w``, less its value at the edge."""
    w = WeakInvariant(RealCurve(walks, t), 53)
    samples, periods = _visible(w), w._curve.periods()
    edge = periods.wp(acb(periods.omega3, periods.omega1 / 2) / 2, periods.omega3)

    def value(y: Any) -> complex:
        Z = periods.floating_Z(acb(complex(y)))[0]
        inside = abs(Z.real) < periods.omega3 / 2
        return complex(periods.wp(Z, periods.omega3) - edge) if inside else complex("inf")

    ranges = [
        (min(p) - 0.1, max(p) + 0.1) for p in zip(*((z.real, z.imag) for z in samples), strict=True)
    ]
    style = {} if version.startswith("9.") else {"contoured": True}  # Sage 9.5 has no contours
    picture = complex_plot(value, *ranges, plot_points=160, aspect_ratio=1, **style)
    return picture + line2d([(z.real, z.imag) for z in samples], color="black")


def random_walk(walks: Walks, length: int, seed: int | None) -> Any:
    """Return a walk that stays in the quadrant, drawn in proportion to its weight."""
    path = sample_walk(walks, length, seed)
    picture = line2d(path, color="navy") + point2d(path[0], color="green", size=50, zorder=5)
    picture += point2d(path[-1], color="red", size=50, zorder=5)
    picture.set_axes_range(xmin=0, ymin=0)
    picture.set_aspect_ratio(1)
    return picture
