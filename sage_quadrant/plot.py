"""Pictures."""

from __future__ import annotations

from typing import Any

from sage.all import arrow2d, point2d, text

from .algebra.formulas import polynomial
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
