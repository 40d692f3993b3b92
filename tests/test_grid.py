"""The bounds and shortcuts of the dynamic program, against plainly counted walks."""

from math import prod

import pytest
from reference import walk_layers

from sage_quadrant import QuadrantModel
from sage_quadrant.enumeration import dynamic, grid
from sage_quadrant.enumeration.dynamic import Walker

STAY = (0, 0)
ANYWHERE = (None, None)


def counted(model, n, end=ANYWHERE):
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


@pytest.mark.parametrize(
    ("weights", "modulus", "steps"),
    [
        ({STAY: 2}, 2**60 - 1, 3),
        ({STAY: 2}, 2**60, 2),
        ({STAY: 2, (1, 0): -2}, 2**59 - 1, 2),
        ({STAY: 3}, 2**62, 0),
        ({STAY: 1}, 7, grid.MAX_BATCH),
    ],
)
def test_batch_size(weights, modulus, steps):
    assert grid.batch_size(weights, modulus) == steps


@pytest.mark.parametrize("modulus", [2**63 // 9, 2**63 // 9 + 3, 2**62 + 1])
def test_the_greatest_residue_does_not_overflow(modulus):
    """The start is ``modulus - 1``, and the moduli leave room for two steps, one and none."""
    model = QuadrantModel({STAY: 3}, {(0, 0): -1})
    assert model.count(6, (0, 0), modulus, "dp") == [-(3**k) % modulus for k in range(7)]


def test_a_total_may_exceed_63_bits():
    model = QuadrantModel("E", {(i, 0): -1 for i in range(8)})
    modulus = 2**62 + 1
    assert model.count(3, "x-axis", modulus, "dp") == [modulus - 8] * 4


@pytest.mark.parametrize(
    ("steps", "start", "end"),
    [
        pytest.param({STAY: 2}, {(0, 0): 1}, (0, 0), id="the bound is reached"),
        pytest.param({STAY: -3}, {(0, 0): -1}, (0, 0), id="negative weights"),
        pytest.param({(1, 1): 8}, {(0, 0): 1}, ANYWHERE, id="a free end"),
        pytest.param({(1, 0): 8}, {(0, 0): 1}, (40, 0), id="an end far east"),
        pytest.param({(0, 1): 8}, {(0, 0): 1}, (0, 40), id="an end far north"),
        pytest.param({(1, 1): 1}, {(0, 0): 2**100}, (0, 0), id="the first count is greatest"),
        pytest.param({(1, 0): 1, (-1, 0): 1, STAY: 1}, {(0, 0): 1}, (0, 0), id="several steps"),
    ],
)
def test_bits_hold_every_count_and_its_sign(steps, start, end):
    model = QuadrantModel(steps, start)
    walker = Walker.of(model._walks, end)
    counts = counted(model, 40, end)
    assert max(abs(c) for c in counts) < 2 ** (walker.bits(40) - 1)
    assert walker.exact(40) == counts


@pytest.mark.parametrize("weight", [1, 5, 2**25, 2**40])
def test_the_moduli_cover_the_bits(weight):
    for bits in range(1, 200):
        assert prod(dynamic._moduli({STAY: weight}, bits)) >= 2**bits


@pytest.mark.parametrize(
    ("steps", "start", "end"),
    [
        pytest.param("N E S W", (0, 0), ANYWHERE, id="symmetric"),
        pytest.param("N E(2) S W", (0, 0), ANYWHERE, id="but for the steps"),
        pytest.param("N E S W", {(0, 3): 1, (3, 0): 2}, ANYWHERE, id="but for the start"),
        pytest.param("N E S W", (0, 0), (None, 0), id="but for the end"),
        pytest.param("NE SW", (0, 0), (0, 0), id="back at full speed"),
        pytest.param("N E SW", (0, 0), (9, 2), id="a far end"),
    ],
)
def test_no_skipped_tile_matters(steps, start, end, monkeypatch):
    monkeypatch.setattr(grid, "TILE_CELLS", 9)
    model = QuadrantModel(steps, start)
    modulus = 2**58 - 27
    found = Walker.of(model._walks, end).modular(20, modulus, lambda message: None)
    assert found == [c % modulus for c in counted(model, 20, end)]
