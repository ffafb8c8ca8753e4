"""A sheet at true size across smaller pages, with the marks and the map to join them by.

Neighbours share a band, and the seam runs along its middle. Each tile is cut at its left and top seams and laid
over the tiles there, so what shows of it is its cell.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely

from ...common.language import translatable, translate
from ...errors import ChartError
from ...numerics.arrays import Array
from ...typography.text import POINT, set_paragraph, set_plain
from ..paper import page_sizes
from ..sheet import Group, Item, Line, Pen, Rect, Sheet, Text, circle, stroke
from .clipping import Clipper, glyph_boxes, moved, touching, within
from .print_shop import WHITE, ground

# In mm: what a printer leaves blank, the room for a tile's name, the least overlap, and a mark's radius.
MARGIN, FOOT, OVERLAP, MARK = 10.0, 7.0, 10.0, 2.5
MOST_TILES = 500
TYPE = 7.5 * POINT
INK, FAINT = "#161616", "#c4c4c4"
MARK_PEN, EDGE_PEN = Pen(INK, 0.12), Pen("#a0a0a0", 0.12)
# By whether a tile has a neighbour on its left, and one above.
_TRIMMING = {
    (False, False): translatable("Start with this tile, and leave it uncut."),
    (True, False): translatable("Cut off the left edge, through the crosses."),
    (False, True): translatable("Cut off the top edge, through the crosses."),
    (True, True): translatable("Cut off the left and top edges, through the crosses."),
}


@dataclass(frozen=True)
class _Tile:
    """`window` is the part of the sheet that it carries, and `cell` the part that shows in the end."""

    row: int
    column: int
    window: Rect
    cell: Rect


@dataclass(frozen=True)
class _Plan:
    width: float
    height: float
    overlap: float
    tiles: list[_Tile]


def tile_sheet(sheet: Sheet, paper: str) -> list[Sheet]:
    """The assembly map, then the tiles row by row."""
    sizes = sorted(page_sizes(paper, "tile"))
    glyphs = np.vstack([np.empty((0, 4)), *(glyph_boxes(item) for item in sheet.items() if isinstance(item, Text))])
    plans = [plan for width, height in sizes if (plan := _plan(sheet, width, height, glyphs))]
    if not plans:
        raise ChartError(
            f"tile: {paper} is too small for this sheet, in at most {MOST_TILES} tiles. Take larger paper."
        )
    plan = min(plans, key=lambda plan: len(plan.tiles))
    whole = Rect(0, 0, sheet.width, sheet.height)
    clipper = Clipper([*ground(sheet, whole), Line((whole.corners,), EDGE_PEN, closed=True), *sheet.items()])
    marks = _marks(sheet, plan, glyphs)
    pages = [_map(sheet, plan)]
    for number, tile in enumerate(plan.tiles, 1):
        room = _room(plan.width, plan.height)
        shift = room.centre - tile.window.centre
        own = [line for (one, other), lines in marks.items() if tile in (one, other) for line in lines]
        # Rounding must not lose the sheet's own edge.
        carried = [*clipper.clipped(tile.window.inset(*[-1e-6] * 4)), *own, *_cutting_guides(tile, room)]
        place = {"number": number, "count": len(plan.tiles), "row": tile.row + 1, "column": tile.column + 1}
        name = translate("Tile {number} of {count}: row {row}, column {column}", **place)
        foot: list[Item] = [
            Text(set_plain(name, TYPE, "bold"), room.left, room.bottom + 3.2, INK),
            Text(
                set_plain(translate(_TRIMMING[tile.column > 0, tile.row > 0]), TYPE), room.left, room.bottom + 6.2, INK
            ),
        ]
        groups = (Group("tile", items=[moved(item, *shift) for item in carried]), Group("furniture", items=foot))
        pages.append(Sheet(plan.width, plan.height, sheet.title, WHITE, groups, bookmark=name))
    return pages


def _room(width: float, height: float) -> Rect:
    return Rect(MARGIN, MARGIN, width - MARGIN, height - MARGIN - FOOT)


def _plan(sheet: Sheet, width: float, height: float, glyphs: Array) -> _Plan | None:
    """With the least overlap at which every glyph that a seam cuts is whole on both sides of it."""
    room = _room(width, height)
    for overlap in np.arange(OVERLAP, 0.6 * min(room.size)).tolist():
        rows, columns = _bands(sheet.height, room.height, overlap), _bands(sheet.width, room.width, overlap)
        if len(rows) * len(columns) > MOST_TILES:
            break
        tiles = [
            _Tile(i, j, Rect(x[0], y[0], x[3], y[3]), Rect(x[1], y[1], x[2], y[2]))
            for (i, y), (j, x) in product(enumerate(rows), enumerate(columns))
        ]
        if all(within(glyphs[touching(glyphs, tile.cell)], tile.window).all() for tile in tiles):
            return _Plan(width, height, overlap, tiles)
    return None


def _bands(length: float, room: float, overlap: float) -> list[tuple[float, float, float, float]]:
    """The fewest equal windows over a length: each one's start, its two seams, and its end."""
    count = max(1, math.ceil((length - overlap) / (room - overlap) - 1e-9))
    stride = (length - overlap) / count
    seams = [0, *(i * stride + overlap / 2 for i in range(1, count)), length]
    return [(i * stride, seams[i], seams[i + 1], (i + 1) * stride + overlap) for i in range(count)]


def _marks(sheet: Sheet, plan: _Plan, glyphs: Array) -> dict[tuple[_Tile, _Tile], list[Line]]:
    """For each two neighbours, a cross towards either end of their seam: clear of text, and of lines if it can be."""
    lines = [item for item in sheet.items() if isinstance(item, Line) and item.pen]
    ink = shapely.STRtree([shapely.LineString(part) for line in lines for part in line.parts if len(part) > 1])
    text = shapely.STRtree(shapely.box(*glyphs.T))
    places = {(tile.row, tile.column): tile for tile in plan.tiles}
    marks: dict[tuple[_Tile, _Tile], list[Line]] = {}
    for tile in plan.tiles:
        corner, right, _, below = tile.cell.corners
        for place, far in (((tile.row, tile.column - 1), below), ((tile.row - 1, tile.column), right)):
            if place not in places:
                continue
            marks[places[place], tile] = []
            for start, end in ((corner, far), (far, corner)):
                length, first = math.dist(start, end), plan.overlap / 2 + MARK + 0.5
                distances = np.arange(first, max(length / 2 - MARK, first + 0.1), 0.5)
                centres = start + distances[:, None] / length * (end - start)
                boxes = shapely.box(*(centres - MARK - 0.3).T, *(centres + MARK + 0.3).T)
                on_text, on_ink = (
                    np.bincount(t.query(boxes, "intersects")[0], minlength=len(boxes)) for t in (text, ink)
                )
                best = np.argmin(1000 * on_text + np.minimum(on_ink, 10) + 8 * distances / length)
                marks[places[place], tile] += _cross(centres[best], text.geometries[text.query(boxes[best])])
    return marks


def _cross(centre: Array, glyphs: Array) -> list[Line]:
    """Where a seam runs through text all the way, the cross gives way to the glyphs."""
    arms = tuple(np.array([centre - arm, centre + arm]) for arm in MARK * np.eye(2))
    ring = circle(centre, 0.55 * MARK, MARK_PEN)
    if not len(glyphs):
        return [Line(arms, MARK_PEN, role="registration"), ring]
    whole = shapely.MultiLineString([*arms, shapely.LinearRing(ring.parts[0]).coords])
    rest = shapely.get_parts(whole.difference(shapely.union_all(glyphs).buffer(0.2)))
    parts = tuple(shapely.get_coordinates(part) for part in rest if part.length)
    return [Line(parts, MARK_PEN, role="registration")] if parts else []


def _cutting_guides(tile: _Tile, room: Rect) -> Iterator[Line]:
    """Each cut goes on as a short line beyond the drawing, where the page has room."""
    window, cell = tile.window, tile.cell
    beside, above = np.minimum((room.size - window.size) / 2, 8)
    for edge, way in ((window.top, -1), (window.bottom, 1)) if tile.column and above > 2 else ():
        yield stroke([[cell.left, edge + way], [cell.left, edge + way * above]], MARK_PEN)
    for edge, way in ((window.left, -1), (window.right, 1)) if tile.row and beside > 2 else ():
        yield stroke([[edge + way, cell.top], [edge + way * beside, cell.top]], MARK_PEN)


def _map(sheet: Sheet, plan: _Plan) -> Sheet:
    room = _room(plan.width, plan.height)
    size, bar = (1.3 * TYPE, 100) if min(room.size) > 110 else (0.9 * TYPE, 50)
    paragraphs = [
        translate("Assembly map of a sheet of {width:g} × {height:g} mm.", width=sheet.width, height=sheet.height)
        + " "
        + translate("Neighbours overlap by {overlap:g} mm.", overlap=plan.overlap),
        translate(
            "1. Print at true size, on one side of the paper. The bar below must be {length} mm long.", length=bar
        ),
        translate("2. Cut each tile as its foot says, straight through the centres of the crosses."),
        translate(
            "3. Glue the tiles in the order of their numbers, each cut edge on top, "
            "so that the crosses are whole again."
        ),
        translate("4. Trim the sheet along its grey outline."),
    ]
    lines = [(line, 1.5 * size) for line in set_paragraph(sheet.title, 1.5 * size, room.width, "bold")[:2]]
    lines += [(line, size) for paragraph in paragraphs for line in set_paragraph(paragraph, size, room.width)]
    items: list[Item] = []
    y = room.top
    for line, own in lines:
        items.append(Text(line, room.left, y + max(own, -line.ink[1]), INK))
        y += max(own, -line.ink[1]) + max(0.4 * own, line.ink[3])
    items.append(Line((Rect(room.left, y + size, room.left + bar, y + size + 1).corners,), None, INK, True, "bar"))
    items += _picture(sheet, plan, Rect(room.left + 0.2, y + 3 * size, room.right - 0.2, room.bottom + FOOT - 0.2))
    return Sheet(
        plan.width, plan.height, sheet.title, WHITE, (Group("furniture", items=items),), translate("Assembly map")
    )


def _picture(sheet: Sheet, plan: _Plan, box: Rect) -> Iterator[Item]:
    """The sheet's lines, small and faint, under the tiles' outlines and numbers."""
    scale = min(box.width / sheet.width, box.height / sheet.height, 1)
    origin = np.array([box.centre[0] - scale * sheet.width / 2, box.top])
    for item in sheet.items():
        if isinstance(item, Line) and item.pen:
            parts = tuple(origin + scale * part for part in item.parts)
            yield replace(item, parts=parts, pen=Pen(FAINT, max(scale * item.pen.width, 0.08)), fill=None, role="")
    size = float(np.clip(0.3 * scale * min(plan.tiles[-1].cell.size), 6 * POINT, 20 * POINT))
    for number, tile in enumerate(plan.tiles, 1):
        yield Line((origin + scale * tile.cell.corners,), Pen(INK, 0.25), closed=True)
        block, (x, y) = set_plain(str(number), size, "bold"), origin + scale * tile.cell.centre
        yield Text(block, x - block.width / 2, y + 0.34 * size, INK)
