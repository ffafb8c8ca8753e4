"""Drawing a chart's sketch into a box, with its labels placed like any others."""

import numpy as np
import shapely

from ...chart.sketch import Sketch, Stroke
from ...numerics.arrays import Array, length, normalise, perpendicular
from ...typography.text import set_line
from ..placer import Ink, Placer
from ..scales.scale import Crowded
from ..sheet import Item, Line, Rect, arrowhead, circle, stroke
from ..templates.style import Style

# Room for labels around the strokes, in the style's units.
MARGIN = 4.5


def _bounds(sketch: Sketch) -> tuple[Array, Array]:
    points = np.array([point for part in sketch for point in part.points])
    return points.min(axis=0), points.max(axis=0)


def sketch_height(sketch: Sketch, width: float, style: Style) -> float:
    low, high = _bounds(sketch)
    margin = 2 * MARGIN * style.unit
    return min((width - margin) * float((high - low)[1] / (high - low)[0]), style.sketch_height) + 0.75 * margin


def draw_sketch(sketch: Sketch, box: Rect, style: Style) -> list[Item]:
    low, high = _bounds(sketch)
    magnification = ((box.size - np.array([2, 1.5]) * MARGIN * style.unit) / (high - low)).min()
    placed = [(part, box.centre + (np.array(part.points) - (low + high) / 2) * magnification) for part in sketch]
    placer = Placer(box.inset(0, -style.unit, 0, -style.unit), style)
    items: list[Item] = []
    for part, points in placed:
        for line in _lines(part, points, style):
            items.append(line)
            if part.kind != "shade":
                placer.add(line, Ink.HARD)
            elif line.pen:
                placer.add(line, Ink.FAINT)
    for part, points in placed:
        if part.label:
            block, middle = set_line(part.label, style.type["body"] * 1.1), points.mean(axis=0)
            towards = _label_side(part, points, box.centre)
            gap = style.unit * (1.3 if part.kind == "dots" else 0.7)
            if not placer.put_near(block, middle, towards, style.pen("light"), gap, far=10):
                raise Crowded(f"the sketch has no room for '{part.label}'")
    return items + placer.items()


def _label_side(part: Stroke, points: Array, centre: Array) -> Array:
    """A line's label goes to the left of its direction; others away from the middle, but dots' towards it."""
    if len(points) == 2 and part.kind != "dots":
        return -perpendicular(normalise(points[1] - points[0])) * (-1 if part.kind == "arrow" else 1)
    away = 1 if points.mean(axis=0)[1] > centre[1] else -1
    return np.array([0, -away if part.kind == "dots" else away])


def _hatching(points: Array, style: Style) -> list[Line]:
    """Lines at 45°, on one lattice for the whole page, so that two shades that touch are hatched as one."""
    area, step = shapely.make_valid(shapely.Polygon(points)) if len(points) > 2 else None, 1.1 * style.unit
    sums, (top, bottom) = points.sum(axis=1) / step, (points[:, 1].min(), points[:, 1].max())
    lattice = step * np.arange(np.floor(sums.min()), sums.max() + 1)
    cuts = shapely.intersection(shapely.linestrings([[(c - top, top), (c - bottom, bottom)] for c in lattice]), area)
    parts = tuple(shapely.get_coordinates(cut) for cut in shapely.get_parts(cuts) if cut.length > 0)
    return [Line(parts, style.pen("light"))] if parts else []


def _lines(part: Stroke, points: Array, style: Style) -> list[Line]:
    size, ink = style.unit, style.colours["ink"]
    direction = normalise(points[-1] - points[0])
    match part.kind:
        case "shade" if style.template.hatching:
            return _hatching(points, style)
        case "shade":
            return [Line((points,), None, style.colours["shade"], closed=True)]
        case "outline":
            return [Line((points,), style.pen("spine"), closed=True)]
        case "line":
            return [stroke(points, style.pen("medium"))]
        case "axis":
            return [stroke(points, style.pen("light", "ink", (2, 0.5, 0.3, 0.5)))]
        case "dots":
            return [circle(point, 0.55 * size, None, ink) for point in points]
        case "arrow":
            shaft = stroke([points[0], points[1] - direction * size], style.pen("spine"))
            return [shaft, arrowhead(points[1], direction, 2.2 * size, ink)]
        case "dimension":
            across, head = (
                perpendicular(direction) * 0.9 * size,
                min(1.4 * size, float(length(points[1] - points[0])) / 2.5),
            )
            bars = tuple(np.array([point - across, point + across]) for point in points)
            heads = [arrowhead(points[0], -direction, head, ink), arrowhead(points[1], direction, head, ink)]
            return [Line((points, *bars), style.pen("light")), *heads]
    return []
