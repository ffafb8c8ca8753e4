"""Prints the lowest version that pyproject.toml allows of each dependency and each test tool, as pip's constraints."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path(__file__).parents[1].joinpath("pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in [*project["dependencies"], *project["optional-dependencies"]["test"]]:
    if not (found := re.match(r"([\w.-]+)[^;]*>=\s*([\w.]+)", requirement)):
        raise SystemExit(f"pyproject.toml: {requirement} has no lowest version. Give one with >=.")
    print(f"{found[1]}=={found[2]}")
