import math
import tomllib

import pytest


@pytest.fixture
def example(chart_file):
    """`example(name, constants, number)`: what the catalogue's file gives for a worked example."""

    def given(name, constants, number=0):
        file = tomllib.loads(chart_file(name).read_text(encoding="utf-8"))
        table = dict(file["example"][number] if isinstance(file["example"], list) else file["example"])
        values = {key: entry["value"] for key, entry in file["constants"].items()} | constants
        for key, entry in list(values.items()):
            values[key] = eval(entry, {}, values) if isinstance(entry, str) else entry
        # The factor of r in the T-beam's formula for the stress.
        values["k"] = 1 if values.get("epsilon", 1) == 1 else 1.18
        for key, entry in (table.pop("story").get("numbers", {}) | table).items():
            values[key] = eval(str(entry).replace("^", "**"), {"sqrt": math.sqrt}, values)
        return values

    return given
