"""What the tests compare with: the paper's formulas (misprints corrected) and plain counting."""

import json
from collections import defaultdict
from pathlib import Path

import pytest
from sage.all import QQ, PolynomialRing
from sage.misc.parser import LookupNameMaker, Parser

PAPER = json.loads((Path(__file__).parent / "paper.json").read_text())
RING = PolynomialRing(QQ, "T,Q,A1,A2,A3,x,y,t,lam")
FIELD = RING.fraction_field()
SMALL_STEPS = [(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)]


def flat(value):
    """Read a formula or a Sage element in FIELD."""
    names = LookupNameMaker(FIELD.gens_dict())
    return FIELD(Parser(make_int=FIELD, make_var=names).parse(str(value).replace("**", "^")))


def on_curve(model, f):
    return flat(model.kernel()).numerator().divides(f.numerator())


def walk_layers(steps, start, n):
    """Return for each length 0..n the weight of the walks by end point."""
    layers = [dict(start)]
    for _ in range(n):
        layer = defaultdict(int)
        for (a, b), count in layers[-1].items():
            for (i, j), weight in steps.items():
                if a + i >= 0 and b + j >= 0:
                    layer[a + i, b + j] += count * weight
        layers.append(layer)
    return layers


def cancels_walks(model, polynomial, x, y, n=30):
    """Return whether a polynomial in T, t, x, y vanishes on the plainly counted Q(x, y)."""
    layers = walk_layers(model.steps(), model.start(), n)
    ring = QQ[["t"]]
    terms = [sum(c * QQ(x) ** i * QQ(y) ** j for (i, j), c in d.items()) for d in layers]
    names = polynomial.base_ring().variable_names()
    point = [{"t": ring.gen(), "x": ring(x), "y": ring(y)}[name] for name in names]
    series = ring(terms, n + 1)
    return sum(c.numerator()(*point) * series**k for k, c in enumerate(polynomial.list())) == 0


def random_weights(rng):
    steps = rng.sample(SMALL_STEPS, rng.randint(1, 9))
    return {step: QQ((rng.choice([-2, 1, 2, 3, 5]), rng.randint(1, 3))) for step in steps}


def shared_data(name):
    path = Path(__file__).parents[2] / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not distributed with the project")
    return json.loads(path.read_text())
