"""Finding templates. Nothing slow is imported here, since `list` needs it."""

import os
from pathlib import Path

from ...common.files import packaged, read_toml
from ...common.toml import Table
from ...errors import ChartError, unknown


def built_in() -> dict[str, Path]:
    paths = sorted(packaged("templates").glob("*.toml"), key=lambda path: (path.stem != "default", path.stem))
    return {path.stem: path for path in paths}


def templates() -> list[dict[str, str]]:
    """The built-in templates, each with its name and a description."""
    return [{"name": name, "description": read_toml(path)["description"]} for name, path in built_in().items()]


def layers(template: str | os.PathLike[str]) -> list[Table]:
    """A template's file, then its base, and so on down to the default."""
    name, known = os.fspath(template), built_in()
    if name not in known and not name.lower().endswith(".toml"):
        raise ChartError(f"template: {unknown('template', name, known)} Or give the path of a .toml file.")
    path = known.get(name, Path(name))
    table = Table(read_toml(path), str(path))
    return [table] if name == "default" else [table, *layers(table.choice("base", known, "default", "template"))]
