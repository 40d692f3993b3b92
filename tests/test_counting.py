"""Every way of counting, against a dictionary of walks and the OEIS."""

import random

import pytest
from reference import random_weights, shared_data, walk_layers
from sage.all import QQ, ZZ, Zmod

from sage_quadrant import QuadrantError, QuadrantModel, models
from sage_quadrant.cli import main
from sage_quadrant.enumeration import grid

ENDS = {"any": (None, None), "x-axis": (None, 0), "y-axis": (0, None)}
MODULI = [None, 2**31 - 1, 2**61 - 1, 2**64 - 59, 1000003, 7, 35, 2**89 - 1]


def plain(model, n, end):
    a, b = ENDS.get(end, end)
    layers = walk_layers(model.steps(), model.start(), n)
    return [
        QQ(sum(c for (i, j), c in d.items() if a in (i, None) and b in (j, None))) for d in layers
    ]


def reduced(counts, modulus):
    return counts if modulus is None else [ZZ(Zmod(modulus)(c)) for c in counts]


@pytest.mark.parametrize("seed", range(120))
def test_dynamic_program_on_random_models(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(grid, "TILE_CELLS", rng.choice([16, 100, 10**5]))
    weights, start = random_weights(rng), {(rng.randint(0, 4), rng.randint(0, 4)): QQ((2, 3))}
    if seed % 3 == 0:  # few steps, so a sparse lattice
        weights = dict.fromkeys(rng.sample(sorted(weights), min(len(weights), 4)), 1)
    if seed % 4 == 0:
        start[rng.randint(0, 30), 1] = -1
    if seed % 5 == 0:
        weights, start = (
            {**d, **{(j, i): d.get((max(i, j), min(i, j)), w) for (i, j), w in d.items()}}
            for d in (weights, start)
        )
    if seed % 11 == 0:
        weights = {step: w * 10**12 + 1 for step, w in weights.items()}
    model, n = QuadrantModel(weights, start), rng.randint(0, 40)
    for end in (rng.choice(list(ENDS)), rng.choice([(0, 0), (1, 1), (5, 2), (60, 0)])):
        expected = plain(model, n, end)
        for modulus in rng.sample(MODULI, 2):
            assert model.count(n, end, modulus, "dp") == reduced(expected, modulus)


@pytest.mark.parametrize("steps", ["NE W S", "NE NW SE SW", "N E S W", "N W SE", "E W NW SE"])
def test_tiles_on_periodic_and_symmetric_models(steps, monkeypatch):
    monkeypatch.setattr(grid, "TILE_CELLS", 40)
    model = QuadrantModel(steps)
    for end in ("any", (0, 0), "x-axis"):
        assert model.count(70, end, algorithm="dp") == model.count(70, end, algorithm="plain")


def test_exact_counts_on_two_processes():
    model = QuadrantModel("N NE E S NW")
    assert reduced(model.count(400), 1000003) == model.count(400, modulus=1000003)


@pytest.mark.parametrize("algorithm", ["newton", "recurrence"])
@pytest.mark.parametrize(
    ("model", "end"),
    [
        (models.gessel(), (0, 0)),
        (models.kreweras(), "any"),
        (models.weighted(2), "x-axis"),
        (QuadrantModel("2*x*y + 1/(3*x) + 1/y", (1, 1)), (0, 0)),
        (QuadrantModel("N S E", (0, 2)), "y-axis"),
        (QuadrantModel("N E"), "any"),
        (QuadrantModel("S W", (2, 1)), (0, 0)),
        (QuadrantModel("N E", (2, 1)), (0, 0)),
    ],
    ids=str,
)
def test_expanded_solutions(model, end, algorithm):
    expected = model.count(90, end, algorithm="dp")
    for modulus in (None, 2, 25, 2**31 - 1):
        assert model.count(90, end, modulus, algorithm) == reduced(expected, modulus)


def test_long_counts_choose_the_solution():
    counts = models.gessel().count(6000)
    for n in (1, 1500, 2999):  # Gessel's conjecture, proved by Kauers, Koutschan and Zeilberger
        assert (3 * n + 5) * (n + 2) * counts[2 * n + 2] == 4 * (6 * n + 5) * (2 * n + 1) * counts[
            2 * n
        ]
    assert models.gessel().count(6000, modulus=101) == reduced(counts, 101)


def test_positive_part_of_the_nineteen():
    finite = [m for m in models.all() if m.group().is_finite() and m.group().orbit_sum()]
    assert len(finite) == 19
    for model in finite:
        assert model.positive_part().series(7) == model.series(7)


@pytest.mark.parametrize(
    "model",
    [
        QuadrantModel("2*y + 3/x + x/(5*y)", (1, 2)),
        QuadrantModel("(x + 1/x)*(a*y + 2) + 3/y", {(0, 0): 1, (2, 1): "b"}),
        QuadrantModel("(x + 3/x + 1)*(2*y + 1/y)", (0, 1)),
    ],
    ids=str,
)
def test_positive_part_with_weights(model):
    for end in ("any", (1, 0)):
        assert model.count(7, end, algorithm="orbit-sum") == model.count(7, end)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: models.gessel().positive_part(), "orbit sum .* is zero"),
        (lambda: QuadrantModel("kreweras", (1, 0)).positive_part(), "not shown"),
        (lambda: models.d_algebraic(1).positive_part(), "infinite group"),
        (lambda: QuadrantModel("N E S W").count(5, algorithm="newton"), "non-zero orbit sum"),
        (lambda: models.gessel().count(5, (1, 1), algorithm="recurrence"), "at the origin"),
        (lambda: models.weighted(1).count(5, algorithm="dp"), "needs numbers"),
        (lambda: models.gessel().count(5, algorithm="guess"), "must be one of"),
        (lambda: models.gessel().count(10**12), "GB.*memory_limit"),
        (lambda: models.gessel().count(10**7), "GB.*memory_limit"),
        (lambda: QuadrantModel("N NE E S NW").count(10**6, modulus=7), "GB.*memory_limit"),
        (
            lambda: QuadrantModel("N E S W").count(3000, (0, 0), 7, "dp", memory_limit=0.01),
            "0.01 GB",
        ),
        (lambda: models.weighted(1).count(10**4), "GB"),
        (lambda: models.gessel().series(10**4), "GB"),
        (lambda: QuadrantModel("x/2 + 1/x").count(50, modulus=2), "not invertible"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(QuadrantError, match=cause):
        call()


def test_oeis_terms_by_the_dynamic_program():
    for entry in shared_data("oeis.json")["sequences"]:
        end = {"anywhere": "any", "origin": (0, 0), "y-axis": "y-axis"}[entry["endpoint"]]
        stride, terms, last = entry["stride"], entry["terms"], entry["last_listed_term"]
        n = stride * max(last["n"], len(terms))
        for algorithm in ("plain", "dp"):
            counts = QuadrantModel(entry["steps"]).count(n, end, algorithm=algorithm)[::stride]
            assert counts[: len(terms)] == terms and counts[last["n"]] == last["value"], entry["id"]


def test_b_file_and_progress(tmp_path, capsys):
    path = tmp_path / "b135404.txt"
    command = ["count", "gessel", "60", "--stride", "2", "--b-file", str(path), "--progress"]
    assert main(command) == 0 and "counting" in capsys.readouterr().err
    assert path.read_text().startswith("0 1\n1 2\n2 11\n3 85\n")
    assert main(command) == 1 and "exists" in capsys.readouterr().err
    assert main(["count", "x/2 + 1/x", "4", "--b-file", "-"]) == 1
