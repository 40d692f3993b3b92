"""The genus of the curve ``K = 0``, read from the directions of the steps."""

from __future__ import annotations

from ..errors import QuadrantError
from .steps import Pair, Walks


def node(walks: Walks) -> Pair | None:
    """
    Return the direction of the corner where the curve is singular, if there is one.

    The curve is singular at a corner of P1 x P1 exactly when the three steps towards that corner
    are missing, that is, when all steps lie in the half-plane that faces away from it.
    """
    corners = [(a, b) for a in (-1, 1) for b in (-1, 1)]
    nodes = [(a, b) for a, b in corners if all(a * i + b * j <= 0 for (i, j), _ in walks.steps)]
    if len(nodes) > 1:
        raise QuadrantError(f"the steps {walks} lie on one line, so their curve is reducible")
    return nodes[0] if nodes else None


def is_elliptic(walks: Walks) -> bool:
    """Return whether the steps are in no half-plane through the origin."""
    try:
        walks.require_all_directions()
        return node(walks) is None
    except QuadrantError:
        return False
