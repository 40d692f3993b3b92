"""
Damaged survey files and certificates give a result or a refusal, and nothing else.

``SAGE_QUADRANT_FUZZ_SECONDS=600`` runs each test for that long, on further seeds.
"""

import copy
import json
import os
import random
import re
import signal
import time
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import pytest

from sage_quadrant import (
    CatalyticEquation,
    QuadrantError,
    SurveyResults,
    verify_certificate,
)
from sage_quadrant.algebra.polynomials import ring_of
from sage_quadrant.output.records import read_expanded
from sage_quadrant.output.stored import digest
from sage_quadrant.surveys.files import read_rows

pytestmark = pytest.mark.filterwarnings("ignore:.*unfinished:UserWarning")

STORED = Path(__file__).parent / "stored"
SECONDS = float(os.environ.get("SAGE_QUADRANT_FUZZ_SECONDS", "0"))
PATIENCE = 30  # seconds of processor time for one input
CERTIFICATES = [json.loads(path.read_text()) for path in sorted(STORED.glob("certificate_*.json"))]
RESULTS = [path.read_text() for path in sorted(STORED.glob("survey_*.jsonl"))]
MODELS = [
    'name,model,start,NE,W,S\nfirst,gessel,"1,0",,,\nzwölf,,,0.5,1,2\nthird,0.25*x + 1/y,,,,\n',
    "Title\n\nName;North;north-east;→;x0;y0;notes\na;1;0,5;1;0;2;b\n",
    'steps\nE, NE, W, SW\n"0 0 1\n1 0 1\n1 0 0"\n',
    '{"Name": "a", "Steps": [[1,0],[1,1]], "start": [1, 0]}\n{"ne": 0.5, "West": 1}\n"N E"\n',
    (STORED / "output_1.jsonl").read_text()[:700],
    *RESULTS,
]
VALUES = [None, True, False, 0, 1, -1, 2, 1.0, 1000, 10**9, 10**30, float("inf"), float("nan")]
VALUES += ["", "0", "1", "-1", "t", "x", "Z", "A1", "1/0", "t^4999", "\ud800", "é", "9" * 5000]
VALUES += [[], {}, [[]], [0, 0], ["0", "1"], ["1", "0"], [[0, 0, "1"]], {"x": 1}]
PIECES = [*"0123456789 ,;:\"'[]{}()*/^+-\n\r\t\0\x1a\ufeffNxyté²", " + 1", " - t", "*t", "^40"]
PIECES += ["null", "1e999", "NaN", "start", "model", "error", "\\ud800", "[" * 2000, "9" * 5000]


def seeds(quick):
    """Yield the first seeds, or as many as the time that was asked for allows."""
    deadline = time.monotonic() + SECONDS
    for seed in count():
        if seed >= quick and time.monotonic() > deadline:
            return
        yield seed


@contextmanager
def no_hang():
    def stop(*_):
        pytest.fail(f"one input took more than {PATIENCE} s")

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def altered_text(rng, text):
    """Replace a few characters, or one word or number."""
    words = list(re.finditer(r"\w+", text))
    if words and rng.random() < 0.5:
        word = rng.choice(words)
        other = rng.choice([rng.choice(words)[0], "0", "1", "2", "99", "999"])
        return text[: word.start()] + other + text[word.end() :]
    start = rng.randint(0, len(text))
    end = start + rng.choice([0, 0, 1, 1, 5, 50])
    return text[:start] + rng.choice(["", rng.choice(PIECES)]) + text[end:]


def places(value):
    """Yield each list or dictionary within a value, with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def altered_data(rng, data):
    """Edit, remove, repeat or replace one part of JSON data."""
    data = copy.deepcopy(data)
    found = list(places(data))
    holder, key = rng.choice(found)
    move = rng.randrange(8)
    if move < 4 and isinstance(holder[key], str):
        holder[key] = altered_text(rng, holder[key])
    elif move == 4:
        del holder[key]
    elif move == 5 and isinstance(holder, list):
        holder.append(copy.deepcopy(holder[key]))
    elif move == 5:
        holder[altered_text(rng, key)] = holder.pop(key)
    elif move == 6:
        other, other_key = rng.choice(found)
        holder[key] = copy.deepcopy(other[other_key])
    else:
        holder[key] = copy.deepcopy(rng.choice(VALUES))
    return data


def altered_file(rng, text):
    """Return the bytes of a text with a few edits, in some encoding."""
    lines = text.splitlines(keepends=True)
    k = rng.randrange(len(lines))
    if rng.random() < 0.5:
        with suppress(ValueError, IndexError):  # the line is not JSON, or has no parts
            lines[k] = json.dumps(altered_data(rng, json.loads(lines[k]))) + "\n"
    text = "".join(lines)
    for _ in range(rng.choice([0, 1, 1, 2, 6])):
        text = altered_text(rng, text)
    encoding = rng.choice(["utf-8"] * 6 + ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    content = text.encode(encoding, "replace")
    return content[: rng.randint(0, len(content))] if rng.random() < 0.1 else content


def check_models(rng, folder):
    path = folder / rng.choice(["models.csv", "models.jsonl", "models.txt"])
    path.write_bytes(altered_file(rng, rng.choice(MODELS)))
    encoding = rng.choice([None] * 8 + ["cp1252", "utf-16", "hex", "idna", "unknown"])
    with no_hang(), suppress(QuadrantError):
        rows = list(read_rows(path, encoding))
        lines = [row.line for row in rows]
        assert lines == sorted(set(lines))
        json.dumps(rows)  # as a worker gets them


def check_results(rng, folder):
    path = folder / "results.jsonl"
    table = folder / "results.csv"
    path.write_bytes(altered_file(rng, rng.choice(RESULTS)))
    table.unlink(missing_ok=True)
    with no_hang(), suppress(QuadrantError):
        results = SurveyResults(path)
        assert repr(results) and sum(results.counts().values()) <= len(results)
        results.to_csv(table)


def claim(certificate):
    """Return what a certificate states. An equation stands for the start of its solution."""
    stated = [certificate.get(field) for field in ("steps", "start", "minimal_polynomials")]
    if "equation" in certificate:
        stated.append(str(CatalyticEquation.from_record(certificate["equation"]).series(6)))
    return json.dumps(stated, sort_keys=True)


def check_certificate(rng, folder):
    original = rng.choice(CERTIFICATES)
    path = folder / "certificate.json"
    is_resealed = rng.random() < 0.8
    if is_resealed:
        altered = original
        for _ in range(rng.choice([1, 1, 1, 2])):
            altered = altered_data(rng, altered)
        path.write_text(json.dumps(altered | {"sha256": digest(altered)}))
    else:
        path.write_bytes(altered_file(rng, json.dumps(original)))
    with no_hang():
        try:
            solution = verify_certificate(path)
        except QuadrantError:
            return
    accepted = json.loads(path.read_bytes())
    assert solution.status == "proved" and claim(accepted) == claim(original)
    assert is_resealed or accepted == original


@pytest.mark.parametrize(
    ("check", "quick"), [(check_models, 600), (check_results, 300), (check_certificate, 60)]
)
def test_damaged_files(check, quick, tmp_path):
    for seed in seeds(quick):
        try:
            check(random.Random(seed), tmp_path)
        except BaseException as error:
            error.add_note(f"The seed was {seed}, and the input is in {tmp_path}.")
            raise


def test_a_missing_certificate_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "missing.json"):
        with pytest.raises(QuadrantError, match="cannot open"):
            verify_certificate(path)


def test_no_repeated_term_or_factor_is_dropped():
    ring = ring_of("t")
    assert str(read_expanded("t*t + t^2 - 1 + 1", ring, {"t"})) == "2*t^2"
