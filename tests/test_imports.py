"""Imports run one way: each package knows only those before it, and no module reaches itself."""

import ast
from collections import Counter
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import kurventafel

ROOT = Path(kurventafel.__file__).parent
# Those in one group do not know each other.
ORDER = [
    {"errors", "numerics"},
    {"common", "theory"},
    {"expressions", "units"},
    {"chart", "typography"},
    {"nomography"},
    {"layout"},
    {"proof", "export"},
    {"pipeline"},
    {"tables", "booklets", "web"},
    {"api"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]
RANK = {name: rank for rank, group in enumerate(ORDER) for name in group}
MODULES = {path.relative_to(ROOT).with_suffix("").parts: path for path in ROOT.rglob("*.py")}


def imported_by(module, source):
    """Also inside a function, or for the type checker alone."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            package = module[: -node.level] if node.level else ()
            named = [(*package, *(node.module or "").split("."), alias.name) for alias in node.names]
        else:
            named = [(*alias.name.split("."), "") for alias in node.names] if isinstance(node, ast.Import) else []
        for parts in (tuple(filter(None, parts)) for parts in named):
            if getattr(node, "level", 0) or parts[0] == "kurventafel":
                parts = parts if getattr(node, "level", 0) else parts[1:]
                yield next(
                    m for m in (parts, (*parts, "__init__"), parts[:-1], (*parts[:-1], "__init__")) if m in MODULES
                )


@cache
def imports():
    return {(module, other) for module, path in MODULES.items() for other in imported_by(module, path.read_bytes())}


def circle_in(pairs):
    sorter = TopologicalSorter()
    for importer, imported in pairs:
        sorter.add(importer, *[imported] * (importer != imported))
    try:
        sorter.prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_hidden_imports_are_seen_and_make_a_circle():
    source = "if TYPE_CHECKING:\n    from ..api import Chart\ndef f():\n    from . import sheet\n    import kurventafel"
    found = set(imported_by(("layout", "paper"), source))
    assert found == {("api",), ("layout", "sheet"), ("__init__",)}
    assert circle_in(imports() | {(("layout", "paper"), other) for other in found})


def test_each_package_imports_only_those_before_it():
    found = {(a[0], b[0]) for a, b in imports() if a[0] != b[0]}
    assert ("layout", "nomography") in found
    assert [(a, b) for a, b in found if RANK[b] >= RANK[a]] == []


@pytest.mark.parametrize("depth", [2, 3], ids=["folders", "modules"])
def test_no_import_runs_in_a_circle(depth):
    assert circle_in((a[:depth], b[:depth]) for a, b in imports()) is None


def test_geometry_knows_nothing_of_concrete_and_the_proof_nothing_of_the_generators():
    found = {(a[0], b[0]) for a, b in imports()}
    assert {importer for importer, imported in found if imported == "theory"} == {"chart", "theory"}
    assert not {("proof", "nomography"), ("export", "chart"), ("export", "nomography"), ("pipeline", "export")} & found


def test_a_folder_can_be_taken_in_at_a_glance():
    counts = Counter(module[:-1] for module in MODULES if module[-1] != "__init__")
    assert {folder: count for folder, count in counts.items() if count > 15} == {}
