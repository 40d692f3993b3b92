"""The rules of docs/architecture.md, on the source."""

import ast
import re
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

from sage_quadrant.support.old_paths import OLD_PATHS
from sage_quadrant.walks.notation import RESERVED

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "sage_quadrant"
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text())
    for path in sorted(PACKAGE.rglob("*.py"))
}
ROWS = re.findall(r"^\| (`.*?) \|", (ROOT / "docs" / "architecture.md").read_text(), re.MULTILINE)
LAYERS = {part: depth for depth, row in enumerate(ROWS) for part in re.findall(r"`(\w+)/?`", row)}
ENTRIES = {"__init__", "__main__"}


def imports(module, tree):
    """Yield each module of ours that is imported, with the name that is taken from it."""
    package = f"sage_quadrant.{module}".rpartition(".")[0]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            source = "." * getattr(node, "level", 0) + (getattr(node, "module", None) or "")
            for alias in node.names:
                path = f"{resolve_name(source, package)}.{alias.name}" if source else alias.name
                if path.startswith("sage_quadrant."):
                    yield path.removeprefix("sage_quadrant.")


def upward_imports(module, tree):
    own = module.split(".")[0]
    parts = {path.split(".")[0] for path in imports(module, tree)} - {own, "__version__"}
    return {part for part in parts if LAYERS.get(part, -1) <= LAYERS[own]}


def is_private(name):
    return name.startswith("_") and not name.endswith("_")


def defined(tree):
    """Return the private names that a module defines or assigns."""
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(getattr(node, "ctx", None), ast.Store):
            names.add(getattr(node, "id", None) or getattr(node, "attr", ""))
    return set(filter(is_private, names))


def borrowed(module, tree, ours):
    used = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    imported = {part for path in imports(module, tree) for part in path.split(".")}
    return (used & ours) - defined(tree) | set(filter(is_private, imported))


def test_the_table_lists_every_part():
    assert set(LAYERS) == {module.split(".")[0] for module in MODULES} - ENTRIES
    assert len({module for module in MODULES if "." not in module} - ENTRIES) <= 7


def test_imports_run_down():
    found = {m: upward_imports(m, tree) for m, tree in MODULES.items() if m not in ENTRIES}
    assert {module: parts for module, parts in found.items() if parts} == {}


@pytest.mark.parametrize(
    "line",
    [
        "from ..model import QuadrantModel",
        "from .. import QuadrantModel",
        "import sage_quadrant.cli",
        "def f():\n    from ..catalytic import system",
    ],
)
def test_an_upward_import_is_seen(line):
    assert upward_imports("walks.steps", ast.parse(line))


def test_only_three_modules_import_ours_by_name():
    text = {module: ast.unparse(tree) for module, tree in MODULES.items()}
    dynamic = {m for m in MODULES if re.search(r"import_module\((?!'[a-z_.]+'\))", text[m])}
    assert dynamic == {"__init__", "support.old_paths", "storage.retired"}


def test_private_names_stay_in_their_module():
    ours = set().union(*map(defined, MODULES.values()))
    found = {module: borrowed(module, tree, ours) for module, tree in MODULES.items()}
    assert {module: names for module, names in found.items() if names} == {}
    assert borrowed("cli.commands", ast.parse("model._walks"), ours) == {"_walks"}


def test_the_library_uses_no_old_path():
    used = {path for module, tree in MODULES.items() for path in imports(module, tree)}
    assert not (used | {path.rpartition(".")[0] for path in used}) & OLD_PATHS.keys()


def test_an_old_path_is_the_module_itself():
    assert import_module("sage_quadrant.solution") is import_module(
        "sage_quadrant.invariants.solution"
    )
    with pytest.raises(ImportError):
        import_module("sage_quadrant.differential.nothing")
    assert not hasattr(import_module("sage_quadrant.tate.curve"), "Nothing")


def test_no_status_is_a_constant_of_its_class():
    classes = [c for tree in MODULES.values() for c in ast.walk(tree) if type(c) is ast.ClassDef]
    lines = [ast.unparse(statement) for c in classes for statement in c.body]
    assert not [line for line in lines if line.startswith("status =")]


def test_no_letter_of_a_method_can_be_a_parameter():
    sources = [m for m, tree in MODULES.items() if re.search("^LETTERS =", ast.unparse(tree), re.M)]
    letters = {name for m in sources for name in import_module(f"sage_quadrant.{m}").LETTERS}
    assert "B0" in letters and all(name in RESERVED or name[0] == "_" for name in letters)
    assert len(RESERVED) <= 44  # any other name may be a parameter of a stored model
