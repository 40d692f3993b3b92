"""Surveys: their files, their failures, and runs that are killed."""

import csv
import fcntl
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from reference import PAPER, flat

from sage_quadrant import Grid, QuadrantError, QuadrantModel, SurveyResults, models, survey
from sage_quadrant.cli import main
from sage_quadrant.surveys.files import read_rows

CLEAN = 'name,model,start,NE,W,S\nfirst,gessel,"1,0",,,\nzwölf,,,0.5,1,2\nthird,0.25*x + 1/y,,,,\n'
SEMICOLONS = (
    "Name;MODEL;Start;ne;w;s\nfirst;gessel;1,0;;;\nzwölf;;;0,5;1;2\nthird;0,25*x + 1/y;;;;\n"
)
EXPECTED = [
    ("first", QuadrantModel("gessel", (1, 0))),
    ("zwölf", QuadrantModel("x*y/2 + 1/x + 2/y")),
    ("third", QuadrantModel("x/4 + 1/y")),
]
JSON_LINES = """{"Name": "first", "Steps": [[1,0],[1,1],[-1,0],[-1,-1]], "start": [1, 0]}

{"name": "zwölf", "ne": 0.5, "W": 1, "S": "2"}
{"name": "third", "model": "0.25*x + 1/y"}"""


def rows_of(tmp_path, content, name="models.csv", **options):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return list(read_rows(path, **options))


def wait_for_lines(path, n):
    deadline = time.monotonic() + 200
    while not path.exists() or path.read_bytes().count(b"\n") < n:
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r").encode("utf-16-be"),
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS,
        SEMICOLONS.replace(";", "\t").encode("utf-16"),
        "My models, 2026,,,,\n\n" + CLEAN.replace("\n", "\n,,,,,\n\n"),
        JSON_LINES,
        JSON_LINES.encode("utf-16"),
    ],
    ids=range(10),
)
def test_saved_files_read_alike(content, tmp_path):
    rows = rows_of(tmp_path, content)
    assert [(row.name, QuadrantModel(row.model, row.start)) for row in rows] == EXPECTED


def test_one_column_and_a_code_page(tmp_path):
    rows = rows_of(tmp_path, 'steps\nE, NE, W, SW\n"0 0 1\n1 0 1\n1 0 0"\n')
    assert [QuadrantModel(row.model) for row in rows] == [models.gessel()] * 2
    assert "not UTF-8" in rows_of(tmp_path, CLEAN.encode("cp1252"))[1].error
    assert rows_of(tmp_path, CLEAN.encode("cp1252"), encoding="cp1252")[1].name == "zwölf"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a,E, NE, W,,,,,", "9 cells for 6"),
        ("a,gessel", "2 cells for 6"),
        ('a,"gessel,,,,', "not closed"),
        ("a,gessel,,1,,", "both"),
        ("a,,,,,", "no model"),
        ("a,,,NaN,1,1", "not a weight"),
        ("Total,,,3,2,2", "sum of the others"),
        ("a,,,1/2/2026,1,1", "date"),
        ('a,,,"1,000",1,1', "ambiguous"),
    ],
)
def test_a_bad_row_has_its_line(line, cause, tmp_path):
    rows = rows_of(tmp_path, f"name,model,start,NE,W,S\n\n{line}\nb,kreweras,,,,\n")
    assert [row.line for row in rows] == [3, 4] and cause in rows[0].error and not rows[1].error


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("gessel\n", "header"),
        ("model,strat\n", "did you mean"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_bad_file_is_refused(content, cause, tmp_path):
    with pytest.raises(QuadrantError, match=cause):
        rows_of(tmp_path, content)


def test_command_goes_on_and_exports_no_formula(tmp_path, capsys):
    source, output, table = (tmp_path / name for name in ("in.jsonl", "out.jsonl", "out.csv"))
    source.write_text('{"model": "gessel", "name": "=1+1"}\n{broken\n"N N"\n"-x + y"\n')
    arguments = [
        "survey",
        str(source),
        "-o",
        str(output),
        "--solve",
        "--workers",
        "1",
        "--progress",
    ]
    assert main([*arguments, "--csv", str(table)]) == 1
    errors = capsys.readouterr().err
    assert "line 2: this is not one JSON" in errors and "line 3: the step N is repeated" in errors
    assert "0/4 models" in errors
    first, *_, last = SurveyResults(output)
    assert flat(first["minimal_polynomial"]) == flat(PAPER["gessel"]["Q00"])
    assert last["nature"] == "rational" and QuadrantModel(last["model"]) == QuadrantModel("y - x")
    with table.open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=1+1" in cells and not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert next(read_rows(table)).name == "=1+1"
    before = output.read_bytes()
    assert main(arguments) == 1 and output.read_bytes() == before


def test_time_limit():
    slow = QuadrantModel("double_kreweras", (30, 30))
    results = list(survey([slow, "kreweras"], solve=True, workers=1, time_limit=2))
    assert "time limit" in results[0]["error"] and results[1]["nature"] == "algebraic"


def test_other_files_are_left_alone(tmp_path):
    path = tmp_path / "results.jsonl"
    path.write_text("my notes")
    with pytest.raises(QuadrantError, match="does not hold"):
        survey(["gessel"], path)
    assert path.read_text() == "my notes"
    with pytest.raises(QuadrantError, match="needs a port"):
        survey(["gessel"], scheduler="localhost")
    path.unlink()
    survey(["gessel"], path, workers=1)
    before = path.read_bytes()
    for arguments, cause in (
        ((["kreweras"], path), "other models"),
        ((["gessel"], path, True), "solve"),
    ):
        with pytest.raises(QuadrantError, match=cause):
            survey(*arguments)
    with path.open() as file, pytest.raises(QuadrantError, match="another survey"):
        fcntl.flock(file, fcntl.LOCK_EX)
        survey(["gessel"], path)
    assert path.read_bytes() == before


def check_unweighted(results):
    expected = [QuadrantModel(row.model) for row in Grid([0, 1])]
    assert [QuadrantModel(record["model"]) for record in results] == expected
    assert results.counts()["D-algebraic"] == 17 and not list(results.errors())


def test_a_killed_run_resumes(tmp_path):
    path = tmp_path / "results.jsonl"
    command = [sys.executable, "-m", "sage_quadrant", "survey", "--weights", "0,1", "-o", str(path)]
    with subprocess.Popen(command) as process:
        wait_for_lines(path, 40)
        process.kill()
    kept = path.read_bytes()
    assert kept.count(b"\n") < 256
    path.write_bytes(kept + b'{"line": 9')
    check_unweighted(survey(Grid([0, 1]), path))
    assert path.read_bytes().startswith(kept)


def test_dask_survives_a_killed_worker(tmp_path):
    distributed = pytest.importorskip("distributed")
    path, local = tmp_path / "results.jsonl", {"dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            worker_dashboard_address="127.0.0.1:0",
            **local,
        ) as cluster,
        distributed.Client(cluster) as client,
        ThreadPoolExecutor(1) as pool,
    ):
        victim, _ = client.run(os.getpid).values()
        run = pool.submit(survey, Grid([0, 1]), path, scheduler=cluster.scheduler_address)
        wait_for_lines(path, 5)
        os.kill(victim, signal.SIGKILL)
        assert path.read_bytes().count(b"\n") < 256
        check_unweighted(run.result())


def test_help_and_surveys_do_not_load_sage():
    script = (
        "import sys; sys.modules['sage'] = None; from sage_quadrant.cli import main; "
        "main(['survey', 'gessel', '--json', '--workers', '1']); main(['solve', '--help'])"
    )
    lines = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert json.loads(lines[1])["nature"] == "algebraic" and lines[2].startswith("usage:")
