"""The bounds and shortcuts of the dynamic program, against plainly counted walks."""

import pytest
from reference import walk_layers

from sage_quadrant import QuadrantModel
from sage_quadrant.enumeration import grid


def counted(model, n, end=(None, None)):
    a, b = end
    return [
        sum(c for (i, j), c in layer.items() if a in (i, None) and b in (j, None))
        for layer in walk_layers(model.steps(), model.start(), n)
    ]


@pytest.mark.parametrize("tile_cells", [9, 30])
def test_the_far_corner_of_a_window_is_kept(tile_cells, monkeypatch):
    """One cell in three is stored here, and steps SW lead from that corner into the tile."""
    monkeypatch.setattr(grid, "TILE_CELLS", tile_cells)
    model = QuadrantModel("N E SW")
    modulus = 2**59 - 55
    assert model.count(41, "any", modulus, "dp") == [c % modulus for c in counted(model, 41)]
