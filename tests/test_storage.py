"""Pickles and certificates. ``stored/`` holds a file of each released format, never regenerated."""

import copy
import json
import pickle
from pathlib import Path

import pytest
from sage.all import load, save

from sage_quadrant import (
    CatalyticEquation,
    QuadrantError,
    QuadrantModel,
    SurveyResults,
    models,
    verify_certificate,
)
from sage_quadrant.algebra.fractions import Rat
from sage_quadrant.catalytic import solution as catalytic
from sage_quadrant.cli import main
from sage_quadrant.invariants import tower
from sage_quadrant.output.stored import digest

STORED = Path(__file__).parent / "stored"
SUBJECTS = {
    "invariants": models.gessel(),
    "parameter": models.weighted(1),
    "start": QuadrantModel("kreweras", (1, 1)),
    "half_plane": QuadrantModel("NE SW E SE", (0, 1)),
    "fixed_point": CatalyticEquation.from_fixed_point("1 + t*u^2*F^2 + t*u*D(u*F)", 1),
    "elimination": CatalyticEquation("u*F = u + a*t*u^2*F + t*(F - A)", {"A": "F(0)"}, [1]),
}


@pytest.mark.parametrize("name", SUBJECTS)
def test_save_and_load(name, tmp_path):
    subject, solution = SUBJECTS[name], SUBJECTS[name].solve()
    series = solution.specialize(*(1, 0)[: 1 + isinstance(subject, QuadrantModel)])
    save([subject, solution, series], str(tmp_path / "saved.sobj"))
    again, loaded, reloaded = load(str(tmp_path / "saved.sobj"))
    assert again.solve() == loaded == solution and hash(loaded) == hash(solution)
    assert loaded.verify() and str(loaded.proof()) == str(solution.proof())
    assert reloaded == series and reloaded.minimal_polynomial() == series.minimal_polynomial()


def test_other_objects_pickle():
    solution, equation = models.kreweras().solve(), models.kreweras().catalytic_equation()
    for series in (
        solution.unknowns()["A1"],
        solution.tower()["generator"],
        solution.specialize(y=0),
    ):
        assert str(pickle.loads(pickle.dumps(series))) == str(series)
    assert pickle.loads(pickle.dumps(equation)).polynomial() == equation.polynomial()
    guessed = SUBJECTS["fixed_point"].solve("guess", proof=False)
    assert pickle.loads(pickle.dumps(guessed)).status == "guessed"
    with pytest.raises(QuadrantError, match="only guessed"):
        guessed.certificate()


def test_certificates_are_checked_without_elimination(monkeypatch):
    equation = models.gessel().catalytic_equation()
    certificates = [s.solve().certificate() for s in (*list(SUBJECTS.values())[:-1], equation)]
    monkeypatch.setattr(tower, "solve_system", None)
    monkeypatch.setattr(catalytic, "eliminate", None)
    monkeypatch.setattr(catalytic, "guess", None)
    for certificate in certificates:
        assert verify_certificate(json.loads(json.dumps(certificate))).status == "proved"


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*path, key))
    else:
        yield path, value


@pytest.mark.parametrize("name", SUBJECTS)
def test_every_altered_part_is_rejected(name):
    certificate = SUBJECTS[name].solve().certificate()
    for path, value in leaves(certificate):
        for wrong in (
            (value + 1,) if isinstance(value, int) else (f"{value} + 1", f"t^40 + {value}")
        ):
            altered = place = copy.deepcopy(certificate)
            for key in path[:-1]:
                place = place[key]
            place[path[-1]] = wrong
            with pytest.raises(QuadrantError):
                verify_certificate(altered)
            if path[-1] not in ("sha256", "terms"):  # the mathematics objects too
                with pytest.raises(QuadrantError):
                    verify_certificate(altered | {"sha256": digest(altered)})


def test_a_conjugate_solution_is_rejected():
    """The same field with the other root solves every exact equation."""
    certificate = CatalyticEquation.from_fixed_point("1 + t*u*F + t*D(F)").solve().certificate()
    solution = verify_certificate(certificate)
    whole, ring = solution._outcome.guess.whole, solution._system.ring
    names = dict(zip(ring.names(), ring.gens(), strict=True))

    other = {"Z": Rat(names["t"]) ** -2 - names["Z"]}
    certificate["whole"]["denominator"] = str(whole.denominator * names["t"] ** 2)
    for name, p in whole.numerators.items():
        certificate["whole"]["numerators"][name] = str((-Rat(p).subs(other) * names["t"] ** 2).num)
    with pytest.raises(QuadrantError, match="proof does not hold.*whole guess starts"):
        verify_certificate(certificate | {"sha256": digest(certificate)})


def test_command(tmp_path, capsys):
    path = tmp_path / "gessel.json"
    assert main(["solve", "gessel", "--certificate", str(path)]) == 0
    assert main(["solve", "gessel", "--certificate", str(path)]) == 1
    text = path.read_text()
    path.write_text(text.replace("\n", "\r\n"), encoding="utf-16")
    assert main(["verify", str(path)]) == 0 and "is valid" in capsys.readouterr().out
    for damaged, cause in (
        (text.replace("27*", "28*"), "altered"),
        (text[:-9], "not a JSON certificate"),
        ("[]", "not a certificate"),
        (text.replace('"format": 1', '"format": 2'), "upgrade"),
    ):
        path.write_text(damaged)
        assert main(["verify", str(path)]) == 1 and cause in capsys.readouterr().err


@pytest.mark.parametrize("name", SUBJECTS)
def test_certificates_of_format_1_open(name):
    solution = verify_certificate(STORED / f"certificate_1_{name}.json")
    assert solution.specialize(0).series(8) == SUBJECTS[name].solve().specialize(0).series(8)


def test_pickles_and_surveys_of_format_1_open():
    model, equation, solution, series = pickle.loads((STORED / "objects_1.pickle").read_bytes())
    assert model == models.gessel() and solution.verify() and series.degree() == 8
    assert equation.solve().specialize(1).degree() == 2
    results = SurveyResults(STORED / "survey_1.jsonl")
    assert results.counts() == {"D-finite": 1, "algebraic": 1} and len(list(results.errors())) == 1


@pytest.mark.parametrize("denominator", ["b", "(1 + b)"])
def test_a_parameter_that_is_only_in_a_denominator_is_kept(denominator):
    model = QuadrantModel(f"(1/x + 1/y + a*x*y)/{denominator}")
    solution = model.solve()
    series = solution.specialize(0, 0)
    for stored in (
        verify_certificate(solution.certificate()),
        pickle.loads(pickle.dumps(solution)),
    ):
        assert stored.specialize(0, 0).coefficients(3) == model.count(3)
        assert stored.specialize(0, 0).minimal_polynomial() == series.minimal_polynomial()
    assert pickle.loads(pickle.dumps(series)) == series
