"""Draws a chart again with its numbers changed in the last digits, and measures how far the ticks of the SVG move.

    python tests/support/perturbation.py [CHART...] [--exact N] [--fitted N] [--readings N] [--sheet A4]

CHART is a file, a name in the catalogue, `catalogue` or `cases`. The options add N random charts, of each kind for
--exact. `--processor` also draws each in a process whose numpy and OpenBLAS use the instructions of an older x86.
"""

import argparse
import json
import math
import os
import random
import re
import subprocess
import sys
import tempfile
import time
import warnings
import xml.etree.ElementTree as ET
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import numpy as np
from cases import CASES, file_text
from random_equations import KINDS, random_equation

import kurventafel
from kurventafel.common.toml import Table

LARGEST_MOVEMENT = 0.05
# Each is a share by which to change the equation, and one for the ranges, constants and readings.
PERTURBATIONS = [(1e-14, 0), (-1e-14, 0), (0, 1e-15), (3e-13, -1e-14)]
OLDER_PROCESSOR = {
    "OPENBLAS_CORETYPE": "Nehalem",
    "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR AVX2 FMA3 AVX512F AVX512CD AVX512_SKX",
}


def _multiplied(equation, factor):
    left, right = (side.strip() for side in equation.split("="))
    if right != "0" and (left.isidentifier() or not right.isidentifier()):
        return f"{left} = {factor}*({right})"
    return f"{factor}*({left}) = {right}"


def _nudged(entry, key, share):
    """A constant or a range, which may stand alone or under `key`. Alternate numbers move opposite ways."""
    if isinstance(entry, dict):
        is_free = key in entry and not {"choices", "at_least", "at_most"} & set(entry)
        return entry | {key: _nudged(entry[key], key, share)} if is_free else entry
    if isinstance(entry, list):
        return [_nudged(end, key, share * (-1) ** i) for i, end in enumerate(entry)]
    return entry * (1 + share) if isinstance(entry, int | float) else entry


def _perturbed(chart, of_equation, of_numbers, folder):
    source = kurventafel.load(chart)._source
    content, overrides = deepcopy(source.table.content), source.overrides
    if equations := content.get("equation"):
        listed = [equations] if isinstance(equations, str) else equations
        # A constant is printed rounded, so the legend keeps its size.
        content["equation"] = [_multiplied(equation, "k_9") for equation in listed]
        content["constants"] = content.get("constants", {}) | {"k_9": 1 + of_equation}
    else:
        path = overrides.folder / content["data"]
        header, *rows = path.read_text().splitlines()
        values = np.loadtxt(rows, delimiter=",")
        values *= 1 + of_numbers * np.cos(np.arange(values.size)).reshape(values.shape)
        values[:, -1] *= 1 + of_equation
        np.savetxt(folder / path.name, values, "%.17g", ",", header=header, comments="")
        overrides = replace(overrides, folder=folder)
    for table, key in (("variables", "range"), ("constants", "value")) if of_numbers else ():
        if table in content:
            content[table] = {name: _nudged(entry, key, of_numbers) for name, entry in content[table].items()}
    return kurventafel.Chart(replace(source, table=Table(content, source.table.origin), overrides=overrides))


def ticks(chart, of_equation=0, of_numbers=0, paper="A4"):
    """The form or the refusal, and both ends of every tick, by its panel, variable and value."""
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
        try:
            sheet = _perturbed(chart, of_equation, of_numbers, Path(name)).draw(paper)
        except kurventafel.ChartError as error:
            return f"Refused: {error}", {}
        sheet.save(Path(name, "sheet.svg"))
        panels = ET.parse(Path(name, "sheet.svg")).iterfind(".//{*}g[@class='panel']")
    found = {}
    for panel in panels:
        for line in panel.iterfind(".//{*}line[@data-value]"):
            key = f"{panel.get('data-panel')} {line.get('data-variable')} {float(line.get('data-value')):.10g}"
            ends = [float(line.get(end)) for end in ("x1", "y1", "x2", "y2")]
            found.setdefault(f"{key} {line.get('class')}", []).extend(ends)
    return sheet.proof["form"] or "Given panels", found


def ticks_on_older_processor(charts, paper="A4"):
    command = [sys.executable, __file__, "--json", "--sheet", paper, *map(str, charts)]
    return json.loads(
        subprocess.run(command, env=os.environ | OLDER_PROCESSOR, stdout=subprocess.PIPE, check=True).stdout
    )


def movement(before, after):
    """The largest, in mm. It is infinite if a tick comes or goes."""
    if {key: len(ends) for key, ends in before.items()} != {key: len(ends) for key, ends in after.items()}:
        return math.inf
    return max((np.hypot(*np.subtract(before[key], after[key]).reshape(-1, 2).T).max() for key in before), default=0)


def _inexact(seed):
    """Positive, monotonic, and near a sum or a product but with no exact form. Every fourth is symmetric."""
    choose = random.Random(f"fitted {seed}")
    shapes = ["#", "#", "#^2", "#^1.5", "exp(#/3)", "(#^2/9)", "ln(1 + #)"]
    own = [(choose.choice(shapes), (choose.choice([0.5, 1, 2]), choose.choice([4, 6, 7.5]))) for _ in "xy"]
    (x, x_range), (y, y_range) = own[0], own[seed % 4 > 0]
    text = choose.choice(
        [
            "sqrt(X^2 + Y^2) + K*X*Y",
            "X + Y + K*ln(X + Y^2)",
            "X*Y/(X + Y)^0.6 + K*sqrt(X*Y)",
            "X*Y + K*(X + Y)^1.5",
            "(X + Y)*(1 + K*atan(X*Y))",
            "ln(1 + X*Y) + K*sqrt(X + Y)",
        ]
    )
    parts = {"X": f"({x.replace('#', 'x')})", "Y": f"({y.replace('#', 'y')})", "K": f"{choose.uniform(0.05, 0.9):.2f}"}
    return re.sub("[XYK]", lambda match: parts[match[0]], text), {"x": x_range, "y": y_range}


def fitted_file(seed, folder):
    text, ranges = _inexact(seed)
    (path := folder / f"fitted-{seed}.toml").write_text(file_text(f"z = {text}", ranges), encoding="utf-8")
    return path


def readings_file(seed, folder):
    """Scattered for even seeds and a table for odd ones, with noise of various sizes."""
    (text, ranges), generator = _inexact(seed), np.random.default_rng(seed)
    x, y = (generator.uniform(*ends, (30, 150, 900)[seed % 3]) for ends in ranges.values())
    if seed % 2:
        x, y = (grid.ravel() for grid in np.meshgrid(*(np.linspace(*ends, 9) for ends in ranges.values())))
    names = {"sqrt": np.sqrt, "ln": np.log, "exp": np.exp, "sin": np.sin, "atan": np.arctan, "x": x, "y": y}
    z = eval(text.replace("^", "**"), names)
    z += generator.normal(0, np.ptp(z) * (1e-2, 2e-3, 0, 5e-3, 3e-4)[seed % 5], len(z))
    np.savetxt(folder / f"readings-{seed}.csv", np.column_stack([x, y, z]), "%.6g", ",", header="x,y,z", comments="")
    (path := folder / f"readings-{seed}.toml").write_text(f'title = "Readings"\ndata = "readings-{seed}.csv"\n')
    return path


def exact_file(kind, seed, folder):
    path = folder / f"{kind.replace(' ', '-')}-{seed}.toml"
    path.write_text(random_equation(kind, seed).toml, encoding="utf-8")
    return path


def case_file(name, folder, before=""):
    (path := folder / f"case-{name}.toml").write_text(file_text(*CASES[name][:2], before), encoding="utf-8")
    return path


def _charts(options, folder):
    groups = {
        "catalogue": [entry["name"] for entry in kurventafel.catalogue()],
        "cases": [case_file(name, folder) for name in CASES],
    }
    yield from (chart for word in options.charts for chart in groups.get(word, [word]))
    yield from (exact_file(kind, options.first_seed + i, folder) for i in range(options.exact) for kind in KINDS)
    yield from (fitted_file(options.first_seed + i, folder) for i in range(options.fitted))
    yield from (readings_file(options.first_seed + i, folder) for i in range(options.readings))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("charts", nargs="*", metavar="CHART")
    for name in ("--exact", "--fitted", "--readings", "--first-seed"):
        parser.add_argument(name, type=int, default=0, metavar="N")
    parser.add_argument("--sheet", default="A4")
    parser.add_argument("--processor", action="store_true")
    parser.add_argument("--json", action="store_true", help="only print the ticks")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        charts, movements = list(_charts(options, Path(folder))), []
        if options.json:
            return print(json.dumps([ticks(chart, paper=options.sheet)[1] for chart in charts]))
        elsewhere = ticks_on_older_processor(charts, options.sheet) if options.processor else []
        for i, chart in enumerate(charts):
            start = time.process_time()
            form, before = ticks(chart, paper=options.sheet)
            seconds = time.process_time() - start
            others = [ticks(chart, *shares, options.sheet)[1] for shares in PERTURBATIONS if before]
            own = [movement(before, after) for after in others + elsewhere[i : i + 1]]
            movements += [max(own)] if before else []
            print(f"{Path(chart).stem:30}", *(f"{mm:7.3f}" for mm in own), f"{seconds:4.1f} s", form[:60], flush=True)
    moved = sum(mm > LARGEST_MOVEMENT for mm in movements)
    print(
        f"{moved} of {len(movements)} sheets move by over {LARGEST_MOVEMENT} mm. The most is {max(movements):.3f} mm."
    )
    sys.exit(moved > 0)


if __name__ == "__main__":
    main()
