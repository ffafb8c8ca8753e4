"""Imports run one way: each stage knows only those before it."""

import ast
from pathlib import Path

import kurventafel

ROOT = Path(kurventafel.__file__).parent
# Those in one group do not know each other.
STAGES = [
    {"errors", "arrays", "record", "workers"},
    {"files", "brackets", "numerics", "host"},
    {"language", "sweeping", "theory"},
    {"chart"},
    {"nomography", "describe"},
    {"layout", "measured", "solution"},
    {"export", "proof", "forms"},
    {"drawing", "tables", "web"},
    {"booklets"},
    {"api"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]
RANK = {name: rank for rank, stage in enumerate(STAGES) for name in stage}


def imports():
    """Each (importing stage, imported stage), also where the import is inside a function."""
    for path in ROOT.rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                names = [node.module] if node.module else [alias.name for alias in node.names]
                yield from ((parts[0], name.split(".")[0]) for name in names)
            elif isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
                yield from ((parts[0], "__init__") for name in names if name.split(".")[0] == "kurventafel")


def test_each_stage_imports_only_those_before_it():
    found = {(importer, imported) for importer, imported in imports() if importer != imported}
    assert ("layout", "nomography") in found
    assert [(a, b) for a, b in found if RANK[b] >= RANK[a]] == []


def test_geometry_knows_nothing_of_concrete_and_the_proof_nothing_of_the_generators():
    found = set(imports())
    assert [importer for importer, imported in found if imported == "theory"] == ["chart"]
    assert not {("proof", "nomography"), ("export", "chart"), ("export", "nomography")} & found
