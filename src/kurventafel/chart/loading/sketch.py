"""Reading the sketch of a chart file."""

import math

from ...common.toml import Table
from ..sketch import Sketch, Stroke

# The fewest and the most points of each kind of stroke.
KINDS = {
    "outline": (3, 200),
    "shade": (3, 200),
    "line": (2, 200),
    "axis": (2, 2),
    "dots": (1, 200),
    "arrow": (2, 2),
    "dimension": (2, 2),
    "note": (1, 1),
}


def read_sketch(table: Table) -> Sketch:
    sketch = tuple(_stroke(stroke) for stroke in table.only(["strokes"]).tables("strokes"))
    points = [point for stroke in sketch for point in stroke.points]
    if not points or any(max(axis) - min(axis) < 1e-36 for axis in zip(*points, strict=True)):
        table.fail("strokes", "has no width or no height. Add an outline.")
    return sketch


def _stroke(table: Table) -> Stroke:
    kinds = [key for key in table.only([*KINDS, "label"]) if key in KINDS]
    if len(kinds) != 1:
        table.fail("", f"needs exactly one of: {', '.join(KINDS)}.")
    kind = kinds[0]
    pairs, (fewest, most) = table.get(kind, list), KINDS[kind]
    if not fewest <= len(pairs) <= most or not all(isinstance(p, list) and len(p) == 2 for p in pairs):
        table.fail(kind, f"must be a list of {fewest} to {most} points, each [x, y].")
    points = tuple((table.as_number(kind, x), table.as_number(kind, y)) for x, y in pairs)
    if not all(math.hypot(x, y) < 1e36 for x, y in points) or len(set(points)) < fewest:
        table.fail(kind, "needs points that are finite and distinct.")
    return Stroke(kind, points, table.get("label", str, ""))
