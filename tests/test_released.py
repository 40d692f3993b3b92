"""What the released versions offered and wrote. The files of ``stored/`` are never regenerated."""

import json
import pickle
from importlib import import_module
from pathlib import Path

import pytest
from sage.all import QQ, RR
from sage.version import version

from sage_quadrant import (
    CatalyticEquation,
    Grid,
    QuadrantError,
    QuadrantModel,
    TimeLimitExceeded,
    verify_certificate,
)
from sage_quadrant.cli import main

STORED = Path(__file__).parent / "stored"
PICKLES = pickle.loads((STORED / "kinds_1.pickle").read_bytes())
NAMES = dict(line.split(":") for line in (STORED / "names_1.txt").read_text().splitlines())
OUTPUTS = [json.loads(line) for line in (STORED / "output_1.jsonl").read_text().splitlines()]

M, fixed = QuadrantModel, CatalyticEquation.from_fixed_point
MAPS = "1 + t*u^2*F^2 + t*u*D(u*F)"
KREWERAS = M("kreweras")
REMADE = {
    "model": lambda: M({"NE": "a", "W": "1/2", "S": 1}, {(0, 0): 1, (1, 1): 2}),
    "equation": lambda: fixed(MAPS, 1),
    "polynomial equation": lambda: CatalyticEquation(
        "u*F = u + a*t*u^2*F + t*(F - A)", {"A": "F(0)"}, [1]
    ),
    "solution": KREWERAS.solve,
    "solution from a start": M("kreweras", (1, 1)).solve,
    "half-plane solution": M("NE SW E SE", (0, 1)).solve,
    "eliminated solution": lambda: fixed("1+t*u^2*F^2+a*t*u*D(u*F)", 1).solve(),
    "guessed and proved solution": lambda: fixed(MAPS, 1).solve("guess"),
    "guessed solution": lambda: fixed(MAPS, 1).solve("guess", proof=False),
    "series": lambda: KREWERAS.solve().specialize(1, 0),
    "section": lambda: KREWERAS.solve().specialize(x=0),
    "unknown": lambda: KREWERAS.solve().unknowns()["A1"],
    "generator": lambda: KREWERAS.solve().tower()["generator"],
    "half-plane series": lambda: M("N S E").solve().specialize(1, 1),
    "catalytic series": lambda: fixed(MAPS, 1).solve().specialize(2),
    "catalytic unknown": lambda: fixed(MAPS, 1).solve().unknowns()["A1"],
    "proof": lambda: KREWERAS.solve().proof(),
    "half-plane proof": lambda: M("N S E").solve().proof(),
    "catalytic proof": lambda: fixed(MAPS, 1).solve().proof(),
    "parametrization": lambda: KREWERAS.solve().specialize(0, 0).parametrization(),
    "orbit": lambda: M("d_algebraic_9").orbit(x=0),
    "substitution": M("gessel").substitution,
    "decoupling conditions": M("N E W NE S(a) SW").decoupling_conditions,
}


def opened(kind):
    if version.startswith("9.") and b"sage." in PICKLES[kind]:
        pytest.skip("it holds objects of a later Sage")
    return pickle.loads(PICKLES[kind])


@pytest.mark.parametrize("module", NAMES)
def test_released_names_import(module):
    found = import_module(module)
    assert [name for name in NAMES[module].split() if not hasattr(found, name)] == []


@pytest.mark.parametrize("kind", REMADE)
def test_a_pickle_opens_as_what_it_was(kind):
    stored, fresh = opened(kind), REMADE[kind]()
    assert type(stored) is type(fresh)
    assert str(stored) == str(fresh)
    assert getattr(stored, "status", None) == getattr(fresh, "status", None)
    if hasattr(stored, "verify"):
        assert stored.verify() == fresh.verify()


def test_pickled_records_keep_their_fields():
    classification = opened("classification")
    assert (classification.nature, classification.status) == ("D-algebraic", "theorem")
    assert classification.as_json()["group_order"] == "infinity"
    simple = opened("asymptotics by a theorem")
    assert (simple.growth, simple.exponent, simple.constants) == (4, -3, (None, 0))
    proved = opened("proved asymptotics")
    assert (proved.exponent, proved.status) == (QQ((-3, 4)), "proved")
    assert abs(KREWERAS.count(300, "any")[300] / proved(300) - 1) < 0.1
    assert opened("irrational asymptotics").exponent not in QQ
    estimated = opened("estimated asymptotics")
    assert abs(RR(estimated.growth) - 4) < 1e-3 and "guessed" in str(estimated)


def test_other_pickles_open(monkeypatch):
    monkeypatch.chdir(STORED.parents[1])
    assert opened("section equation").polynomial() == KREWERAS.catalytic_equation().polynomial()
    assert list(opened("grid")) == list(Grid({"NE": [1, 2], "W": 1, "S": 1}, [(0, 0), (1, 1)]))
    assert opened("survey results").counts() == {"D-finite": 1, "algebraic": 1}
    assert type(opened("error")) is QuadrantError
    assert type(opened("time limit")) is TimeLimitExceeded


@pytest.mark.parametrize("name", ["maps_parameter", "order_2", "double_root"])
def test_certificates_with_parameters_open(name):
    assert verify_certificate(STORED / f"certificate_1_{name}.json").status == "proved"


@pytest.mark.parametrize("stored", OUTPUTS, ids=lambda stored: " ".join(stored["arguments"]))
def test_json_output_keeps_its_fields(stored, capsys):
    # The default proves more than this stored result did, so its algorithm is asked for.
    by_theorem = stored["arguments"] == ["asymptotics", "N E S W"]
    options = ["--algorithm", "theorem"] if by_theorem else []
    assert main([*stored["arguments"], *options, "--json"]) == 0
    output = json.loads(capsys.readouterr().out)
    if output.get("imag") == "0":  # a real value is now known to be real, inside the stored ball
        assert stored["output"]["imag"].startswith("[+/-")
        output["imag"] = stored["output"]["imag"]
    assert {name: output[name] for name in stored["output"]} == stored["output"]
