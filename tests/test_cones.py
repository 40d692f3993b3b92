"""Counts with large steps, in three quadrants and to the diagonal, against plain counting."""

import random
from collections import Counter
from itertools import product

import pytest
from sage.all import QQ

from sage_quadrant import QuadrantModel, ThreeQuadrantModel
from sage_quadrant.enumeration import grid
from sage_quadrant.enumeration.dynamic import Walker
from sage_quadrant.walks.cones import Cone

INSIDE = {
    QuadrantModel: lambda i, j: i >= 0 and j >= 0,
    ThreeQuadrantModel: lambda i, j: i >= 0 or j >= 0,
}
ENDS = {
    "any": lambda i, j: True,
    "x-axis": lambda i, j: j == 0,
    "y-axis": lambda i, j: i == 0,
    "diagonal": lambda i, j: i == j,
}
KNOWN = [
    (
        ThreeQuadrantModel,
        "(1,1), (-1,0), (0,-1)",
        (0, 0),
        (0, 0),
        [1, 0, 0, 4, 0, 0, 46, 0, 0, 706, 0, 0, 12472],
    ),
    (
        ThreeQuadrantModel,
        "(-1,-1), (1,0), (0,1)",
        (0, 0),
        (0, 0),
        [1, 0, 0, 4, 0, 0, 46, 0, 0, 706, 0, 0, 12472],
    ),
    (
        ThreeQuadrantModel,
        "(1,1), (-1,0), (0,-1), (-1,-1), (1,0), (0,1)",
        (0, 0),
        (0, 0),
        [1, 0, 5, 8, 60, 208, 1123, 5068, 26002, 129036, 667628, 3454620, 18190464],
    ),
    (
        ThreeQuadrantModel,
        "(1,1), (-1,0), (0,-1)",
        (0, 0),
        (-1, 0),
        [0, 1, 0, 0, 7, 0, 0, 90, 0, 0, 1449, 0, 0],
    ),
    (
        ThreeQuadrantModel,
        "(1,1), (-1,0), (0,-1)",
        (0, 0),
        "any",
        [1, 3, 7, 19, 55, 149, 423, 1235, 3479, 10047, 29499, 84589, 246493],
    ),
    (
        ThreeQuadrantModel,
        "(-1,-1), (1,0), (0,1)",
        (0, 0),
        "any",
        [1, 2, 6, 16, 44, 128, 362, 1030, 3016, 8690, 25102, 73828, 214784],
    ),
    (
        ThreeQuadrantModel,
        "(1,1), (-1,0), (0,-1)",
        (1, 1),
        (0, 0),
        [0, 0, 2, 0, 0, 24, 0, 0, 376, 0, 0, 6724, 0],
    ),
    (
        QuadrantModel,
        "(-1,-1), (0,1), (1,-1), (2,1)",
        (0, 0),
        (0, 0),
        [1, 0, 0, 0, 5, 0, 0, 0, 190, 0, 0, 0, 11892],
    ),
    (
        QuadrantModel,
        "(-1,-1), (0,1), (1,-1), (2,1), (1,0)",
        (0, 0),
        (0, 0),
        [1, 0, 0, 2, 5, 0, 16, 107, 190, 192, 2224, 8836, 14708],
    ),
    (
        QuadrantModel,
        "(-1,-1), (0,1), (1,-1), (2,1), (1,0):2",
        (0, 0),
        (0, 0),
        [1, 0, 0, 4, 5, 0, 64, 214, 190, 1536, 8896, 17672, 56948],
    ),
    (
        QuadrantModel,
        "(-1,0), (0,-1), (0,1), (1,2)",
        (0, 1),
        (0, 0),
        [0, 1, 0, 2, 0, 12, 0, 72, 0, 531, 0, 4158, 0],
    ),
    (
        QuadrantModel,
        "(-1,-1), (0,-1), (0,2), (1,2)",
        (0, 1),
        (0, 0),
        [0, 1, 0, 0, 7, 0, 0, 115, 0, 0, 2585, 0, 0],
    ),
]


def walk_layers(kind, steps, start, n):
    layers = [start]
    for _ in range(n):
        layer = Counter()
        for ((a, b), count), ((i, j), weight) in product(layers[-1].items(), steps.items()):
            if INSIDE[kind](a + i, b + j):
                layer[a + i, b + j] += count * weight
        layers.append(layer)
    return layers


def ending(layers, end):
    if end not in ENDS:
        return [layer.get(end, 0) for layer in layers]
    return [sum(c for point, c in layer.items() if ENDS[end](*point)) for layer in layers]


def random_model(rng, kind):
    """Return steps and starts, which are often symmetric or on a sublattice."""
    size = rng.choice([1, 2, 2, 3, 8])
    steps = {}
    for _ in range(rng.randint(1, 5)):
        steps[rng.randint(-size, size), rng.randint(-size, size)] = rng.choice([1, 1, 2, -3])
    points = [p for p in product(range(-4, 7), repeat=2) if INSIDE[kind](*p)]
    start = {point: rng.choice([1, -2]) for point in rng.sample(points, rng.choice([1, 1, 2]))}
    if rng.random() < 0.3:
        for weights in (steps, start):
            for i, j in list(weights):
                weights[j, i] = weights[i, j]
    return steps, start, size


@pytest.mark.parametrize("kind", INSIDE)
@pytest.mark.parametrize("seed", range(30))
def test_random_models(seed, kind, monkeypatch):
    rng = random.Random(seed)
    steps, start, size = random_model(rng, kind)
    monkeypatch.setattr(grid, "TILE_CELLS", rng.choice([20, 70]) * size**2)
    n = rng.randint(7, 13)
    layers = walk_layers(kind, steps, start, n)
    model = kind(steps, start)
    reached = sorted(layers[-1]) or sorted(start)
    for end in [*ENDS, (0, 0), reached[0], rng.choice(reached)]:
        counts = ending(layers, end)
        assert model.count(n, end, algorithm="plain") == counts
        assert model.count(n, end, algorithm="dp") == counts
        # These leave room for a few steps between two reductions, and for none.
        for modulus in (2**54 - 33, 2**64 - 59):
            assert model.count(n, end, modulus, "dp") == [c % modulus for c in counts]


@pytest.mark.parametrize(("kind", "steps", "start", "end", "terms"), KNOWN)
def test_known_terms(kind, steps, start, end, terms):
    for algorithm in ("plain", "dp"):
        assert kind(steps, start).count(len(terms) - 1, end, algorithm=algorithm) == terms


@pytest.mark.parametrize("kind", INSIDE)
@pytest.mark.parametrize("end", [*ENDS, (1, 0)])
def test_weights_with_symbols_and_denominators(kind, end):
    model = kind({(2, -1): "a", (-2, 1): "1/b", (0, 1): "1/3", (-1, -2): 1, (1, 1): 1}, (1, 0))
    steps = {(2, -1): 5, (-2, 1): QQ((1, 7)), (0, 1): QQ((1, 3)), (-1, -2): 1, (1, 1): 1}
    counts = ending(walk_layers(kind, steps, {(1, 0): 1}, 6), end)
    assert [c(a=5, b=7) for c in model.count(6, end)] == counts
    assert kind(steps, (1, 0)).count(6, end, algorithm="dp") == counts


@pytest.mark.parametrize(
    ("steps", "end"),
    [
        ({(-3, 0): 8}, (None, 0)),
        ({(-3, 1): 8}, (None, None)),
        ({(-2, 0): 8}, (-80, 0)),
        ({(2, 2): 8}, "diagonal"),
    ],
)
def test_bits_hold_the_counts_in_three_quadrants(steps, end):
    walker = Walker.of_any_steps(ThreeQuadrantModel(steps)._walks, end, Cone.THREE_QUADRANTS)
    assert walker.exact(40)[-1] == 8**40 < 2 ** (walker.bits(40) - 1)


@pytest.mark.parametrize("algorithm", ["plain", "dp"])
def test_an_end_out_of_reach(algorithm):
    model = ThreeQuadrantModel("king")
    for end in [(-6, 0), (0, -(10**6)), (10**6, -3)]:
        assert model.count(5, end, algorithm=algorithm) == [0] * 6
    assert model.count(0, "any", algorithm=algorithm) == [1]


def test_a_long_count_to_the_diagonal_takes_no_formula_of_the_kernel():
    steps = {(1, 1): 1, (-1, 0): 1, (0, -1): 1}
    layers = walk_layers(QuadrantModel, steps, {(0, 0): 1}, 90)
    assert QuadrantModel(steps).count(90, "diagonal") == ending(layers, "diagonal")
