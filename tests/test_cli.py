import json
import subprocess
import sys

import pytest
from reference import PAPER, flat

from sage_quadrant.cli import main


def test_solve_json(capsys):
    assert main(["solve", "gessel", "--json", "--proof"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["format"], result["status"], result["degree"]) == (1, "proved", 8)
    assert flat(result["minimal_polynomial"]) == flat(PAPER["gessel"]["Q00"])
    assert "invariant lemma" in result["proof"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["solve", "kreweras", "--at", "0,y"], "Degree 6; proved"),
        (["solve", "weighted_1", "--latex"], r"\lambda"),
        (["solve", "kreweras", "--latex", "--proof"], r"\paragraph{Conclusion.}"),
        (["classify", "N E W SW"], "D-algebraic (theorem)"),
        (["classify", "N E W SW", "--json"], '"group_order": "infinity"'),
        (["evaluate", "gessel", "--at", "0,1/2", "-t", "0.1"], "1.0266937826932"),
        (["evaluate", "gessel", "--at", "0.1-i,1/2i", "-t", "0.1", "--json"], '"imag": "['),
        (["ode", "d_algebraic_4", "--json"], '"order": 3, "degree": 2'),
        (["ode", "d_algebraic_3", "--variable", "x", "--latex"], "Q_{1}"),
        (["count", "E NE W SW", "4"], "1, 0, 2, 0, 11\n"),
        (["count", "x/2 + y", "1", "--end", "any", "--latex"], r"1, \frac{3}{2}"),
        (["count", "W", "2", "--start", "2,0", "--end", "1,0", "--json"], '["0", "1", "0"]'),
    ],
)
def test_output(arguments, expected, capsys):
    assert main(arguments) == 0
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "N E W SW"], "infinite group"),
        (["solve", "1/x^2 + y"], "large step"),
        (["solve", "x*2$ + y"], "cannot read"),
        (["solve", "gessel", "--at", "1"], "two values"),
        (["count", "gessel", "--start", "a,b"], "pair of integers"),
    ],
)
def test_refusal_is_one_line(arguments, cause, capsys):
    assert main(arguments) == 1
    output = capsys.readouterr()
    assert not output.out and cause in output.err and output.err.count("\n") == 1


@pytest.mark.parametrize("kind", ["steps", "curves", "w", "walk"])
def test_plot_writes_once(kind, tmp_path, capsys):
    path = tmp_path / "picture.png"
    arguments = ["plot", "reverse_kreweras", str(path), "--kind", kind, "-t", "0.3"]
    assert main(arguments) == 0 and path.read_bytes().startswith(b"\x89PNG")
    assert main(arguments) == 1 and "exists" in capsys.readouterr().err


def test_missing_sage_is_one_line():
    script = "import sys, runpy; sys.modules['sage'] = None; runpy.run_module('sage_quadrant')"
    command = [sys.executable, "-c", script, "solve", "gessel"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1
    assert "needs SageMath" in result.stderr and result.stderr.count("\n") == 1


def test_large_integers_stay_in_the_flint_of_python_flint():
    """Debian's Sage exposes an older FLINT, which crashed this when Sage was imported first."""
    script = (
        "import sage.all, sage_quadrant, flint; "
        "print(all(flint.fmpq_mat([[3**k]]).inv()[0, 0].q == 3**k for k in range(3000)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"
