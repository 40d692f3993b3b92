"""The genus of the curve ``K = 0``, read from the directions of the steps."""

from __future__ import annotations

from collections.abc import Collection

from ..errors import QuadrantError
from .steps import Pair, Walks


def node(walks: Walks) -> Pair | None:
    """
    Return the direction of the corner where the curve is singular, if there is one.

    The curve is singular at a corner of P1 x P1 exactly when the three steps towards that corner
    are missing, that is, when all steps lie in the half-plane that faces away from it.
    """
    walks.require_small_steps()
    corners = [(a, b) for a in (-1, 1) for b in (-1, 1)]
    nodes = [(a, b) for a, b in corners if all(a * i + b * j <= 0 for (i, j), _ in walks.steps)]
    if len(nodes) > 1:
        raise QuadrantError(f"the steps {walks} lie on one line, so their curve is reducible")
    return nodes[0] if nodes else None


def surrounds_origin(steps: Collection[Pair]) -> bool:
    """Return whether steps, of any size, are in no half-plane through the origin."""
    # A half-plane that holds the steps can be turned until one of them lies on its edge.
    normals = [(sign * j, -sign * i) for i, j in steps if i or j for sign in (1, -1)]
    return bool(normals) and all(any(a * i + b * j > 0 for i, j in steps) for a, b in normals)


def is_elliptic(walks: Walks) -> bool:
    """Return whether the curve has genus 1, which is when small steps surround the origin."""
    walks.require_small_steps()
    return surrounds_origin([step for step, _ in walks.steps])


def is_singular(steps: Collection[Pair]) -> bool:
    """Return whether small steps that move are NW, SE and some of N, NE and E."""
    sums = {i + j for i, j in steps}
    return {(-1, 1), (1, -1)} <= set(steps) and min(sums) == 0 < max(sums)


def needs_both_axes(steps: Collection[Pair]) -> bool:
    """Return whether small steps reduce neither to a half-plane nor to finitely many states."""
    return surrounds_origin(steps) or is_singular(steps)
