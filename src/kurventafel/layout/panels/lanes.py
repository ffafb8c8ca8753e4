"""A clear lane for the ticks of a scale that runs through its own grid."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from ...numerics.arrays import Array, normalise
from ..scales.scale import DrawnScale, tick_length
from ..sheet import Item, Line
from ..templates.style import Style


def faded_under(scales: Sequence[DrawnScale], grid: Sequence[Item], style: Style) -> list[Item]:
    """Paper over the grid where ticks stand, and its lines again on that, too faint to pass for ticks.

    No projection can part a grid from a scale that it crosses: there the other scale has no say in the reading.
    """
    lines = [item for item in grid if isinstance(item, Line) and item.role == "curve"]
    curves = shapely.MultiLineString([part for line in lines for part in line.parts])
    shapely.prepare(curves)
    items: list[Item] = []
    for scale in scales:
        # Lines that only meet the scale in one point, as a fan does, leave its ticks alone.
        if shapely.dwithin(curves, shapely.points(scale.locate(np.linspace(0, 1, 41))), style.unit).sum() < 5:
            continue
        for outline in _lanes(scale, style):
            pieces = shapely.get_parts(shapely.intersection(curves, shapely.Polygon(outline).buffer(0)))
            if faint := tuple(shapely.get_coordinates(piece) for piece in pieces if piece.length > 0):
                items.append(Line((outline,), None, style.colours["paper"], closed=True, role="patch"))
                items.append(Line(faint, style.pen("medium", "grid"), role="ruling"))
    return items


def _lanes(scale: DrawnScale, style: Style) -> list[Array]:
    """One outline for each stretch whose ticks are on one side."""
    ends, outlines = [0, *scale.switches, 1], []
    for low, high in pairwise(ends):
        fractions = np.linspace(low + 1e-9, high - 1e-9, 41)
        feet = scale.locate(fractions)
        # Past the first and the last tick, which have a width.
        feet[[0, -1]] += 0.3 * style.unit * normalise(feet[[0, -1]] - feet[[1, -2]])
        outlines.append(np.concatenate([feet, (feet + scale.normals(fractions) * tick_length(style))[::-1]]))
    return outlines
