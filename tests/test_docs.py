"""Run the examples and commands of the README and docs/."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
import sage.all
from sage.repl.preparse import preparse

import sage_quadrant
from sage_quadrant.cli import main

ROOT = Path(__file__).parents[1]
ALL_PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES = [page for page in ALL_PAGES if "sage: " in page.read_text()]
COMMAND = re.compile(r"^(?:sage-quadrant|python3 run(?= solve)) (.*)", re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page):
    text = page.read_text().replace("\nsage: ", "\n>>> ")
    test = doctest.DocTestParser().get_doctest(text, dict(vars(sage.all)), page.name, str(page), 0)
    for example in test.examples:
        example.source = preparse(example.source)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted and not result.failed


@pytest.mark.parametrize(
    "page", [p for p in ALL_PAGES if COMMAND.search(p.read_text())], ids=lambda p: p.name
)
def test_commands(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for line in COMMAND.findall(page.read_text()):
        assert main(shlex.split(line, comments=True)) == 0, line
        assert capsys.readouterr().out.strip()


def test_the_reference_is_complete_and_links_lead_somewhere():
    reference, M = (ROOT / "docs" / "reference.md").read_text(), sage_quadrant.models.kreweras()
    objects = [M, M.group(), M.solve(), M.solve().specialize(0, 0), M.catalytic_equation()]
    objects += [M.linear_ode(), M.elliptic_form(), M.differential_system()]
    Q = sage_quadrant.QuadrantModel("NW N SE").generating_function()
    objects += [Q, Q.specialize(0, 0)]
    ours = [c for item in objects for c in type(item).__mro__ if c.__module__[:5] == "sage_"]
    names = {n for holder in [*objects, *ours] for n in vars(holder) if n[0] != "_"}
    assert not {
        n for n in names | {*sage_quadrant.__all__} if not re.search(rf"\b{n}\b", reference)
    }
    for page in ALL_PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
        assert all(hasattr(M, name) for name in re.findall(r"`M\.(\w+)\(", page.read_text()))
