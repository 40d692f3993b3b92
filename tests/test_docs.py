"""Run the Sage examples of the README and docs/."""

import doctest
from pathlib import Path

import pytest
import sage.all
from sage.repl.preparse import preparse

ROOT = Path(__file__).parents[1]
PAGES = [
    p for p in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if "sage: " in p.read_text()
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page):
    text = page.read_text().replace("\nsage: ", "\n>>> ")
    test = doctest.DocTestParser().get_doctest(text, dict(vars(sage.all)), page.name, str(page), 0)
    for example in test.examples:
        example.source = preparse(example.source)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted and not result.failed
