"""Looks for illegible lettering on a PDF page, from its embedded glyph outlines and the order of painting.

It shares no code with the package. Lengths are mm from the top left corner, as in the SVG; type sizes are points.
"""

import math
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, reduce
from io import BytesIO
from itertools import compress, count
from pathlib import Path

import numpy as np
import shapely
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont
from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import stream_value
from pdfminer.psparser import LIT

MM = 25.4 / 72
MARGIN = 5
SMALLEST, SMALLEST_SCRIPT = 6, 4.5
# Ink of less luminance than this spoils a letter. A pale ruling does not.
DARK = 0.6
# A whole run of straight segments, or else one word of a content stream.
_WORD = re.compile(
    rb"""(?P<run>[-.\d]+\ [-.\d]+\ m(?:\s+[-.\d]+\ [-.\d]+\ l)*)|(?P<number>[-.\d]+)|/(?P<name>[^\s/<(\[]+)
    |<(?P<hex>[\da-fA-F]*)>|\((?P<string>(?:\\.|[^\\()])*)\)|\[(?P<list>[-.\d\s]*)\]|(?P<operator>\S[a-zA-Z*]*)""",
    re.VERBOSE | re.DOTALL,
)
_OPERANDS = {
    "number": float,
    "name": lambda word: LIT(word.decode()),
    "hex": lambda word: bytes.fromhex(word.decode()),
    "string": lambda word: re.sub(rb"\\([()])", rb"\1", word).decode("unicode_escape").encode("latin-1"),
    "list": lambda word: [float(number) for number in word.split()],
}


@dataclass
class Glyph:
    order: int
    text: str
    # Glyphs and rules set in one frame of coordinates are one label or formula.
    block: tuple
    origin: np.ndarray
    angle: float
    mirrored: bool
    size: float
    ink: shapely.Geometry


@dataclass
class Paint:
    """A stroke of some width, or a fill if that is None."""

    order: int
    block: tuple
    parts: list
    width: float | None
    luminance: float


@dataclass
class Page:
    size: tuple
    glyphs: list
    paints: list


@dataclass(frozen=True)
class Fault:
    kind: str
    text: str
    x: float
    y: float


class _Outline(BasePen):
    def __init__(self, glyphs):
        super().__init__(glyphs)
        self.rings = []

    def _moveTo(self, point):
        self.rings.append([point])

    def _lineTo(self, point):
        self.rings[-1].append(point)

    def _qCurveToOne(self, control, end):
        middle = [(a + 2 * b + c) / 4 for a, b, c in zip(self.rings[-1][-1], control, end, strict=True)]
        self.rings[-1] += [middle, end]


def _area(rings):
    shapes = [shapely.Polygon(ring).buffer(0) for ring in rings if len(ring) > 2]
    return reduce(shapely.symmetric_difference, shapes) if shapes else shapely.Polygon()


@cache
def _luminance(colour):
    return float(np.dot(np.broadcast_to(colour or 0, 3), [0.299, 0.587, 0.114]))


class _Interpreter(PDFPageInterpreter):
    def execute(self, streams):
        """pdfminer's own reading of the words takes longer than drawing the sheet. An unknown operator fails here."""
        operands = []
        for found in _WORD.finditer(b"\n".join(stream_value(stream).get_data() for stream in streams)):
            kind = found.lastgroup
            if kind == "run":
                self.curpath.append(("m", *map(float, found[kind].translate(None, b"ml").split())))
            elif kind == "operator":
                getattr(self, f"do_{found[kind].decode().replace('*', '_a')}")(*operands)
                operands.clear()
            else:
                operands.append(_OPERANDS[kind](found[kind]))


# By a glyph's own bytes, which most pages share.
_SHAPES = {}


def _shape(face, outlines, name):
    number, em = face.getGlyphID(name), face["head"].unitsPerEm
    data = outlines[face["loca"][number] : face["loca"][number + 1]]
    key = data, em, face["hmtx"][name][1]
    # One that is made of others starts with -1, and is not known by its bytes.
    if key not in _SHAPES or data[:1] == b"\xff":
        pen = _Outline(glyphs := face.getGlyphSet())
        glyphs[name].draw(pen)
        _SHAPES[key] = _area([np.array(ring) / em for ring in pen.rings])
    return _SHAPES[key]


class _Recorder(PDFTextDevice):
    def __init__(self, resources, height):
        super().__init__(resources)
        self.height, self.order, self.glyphs, self.paints = height, count(), [], []
        self.faces, self.shapes, self.frames = {}, {}, []

    def placed(self, points, matrix):
        a, b, c, d, e, f = matrix
        return (np.asarray(points) @ [[a, -b], [c, -d]] + (e, self.height - f)) * MM

    def shape(self, font, code):
        if font not in self.faces:
            face = TTFont(BytesIO(stream_value(font.descriptor["FontFile2"]).get_data()))
            self.faces[font] = face, face.getTableData("glyf")
        if (font, code) not in self.shapes:
            face, outlines = self.faces[font]
            self.shapes[font, code] = _shape(
                face, outlines, face["cmap"].tables[0].cmap.get(code, face.getGlyphName(0))
            )
        return self.shapes[font, code]

    def render_char(self, matrix, font, fontsize, scaling, rise, cid, *_):
        text, (a, b, c, d, e, f) = font.to_unichr(cid), matrix
        if not text.isspace():
            origin, wide = ((c * rise + e) * MM, (self.height - f - d * rise) * MM), fontsize * scaling * MM
            self.frames.append((a * wide, -b * wide, c * fontsize * MM, -d * fontsize * MM, *origin))
            angle, size, shape = math.degrees(math.atan2(b, a)), fontsize * math.hypot(c, d), self.shape(font, cid)
            self.glyphs.append(
                Glyph(next(self.order), text, self.ctm, np.array(origin), angle, a * d < b * c, size, shape)
            )
        return font.char_width(cid) * fontsize * scaling

    def end_page(self, page):
        """Moves the ink of all glyphs from ems to its place."""
        shapes = np.array([glyph.ink for glyph in self.glyphs], dtype=object)
        x, y, origin = np.repeat(np.reshape(self.frames, (-1, 3, 2)), shapely.get_num_coordinates(shapes), 0).swapaxes(
            0, 1
        )
        inks = shapely.transform(shapes, lambda points: points[:, :1] * x + points[:, 1:] * y + origin)
        for glyph, ink in zip(self.glyphs, inks, strict=True):
            glyph.ink = ink

    def paint_path(self, state, stroke, fill, evenodd, path):
        parts = []
        for operator, *point in path:
            assert operator in "mlh", "only straight segments are inspected"
            if operator == "m":
                parts.append([])
            parts[-1] += point or parts[-1][:2]
        parts = [self.placed(np.array(part).reshape(-1, 2), self.ctm) for part in parts if len(part) > 2]
        if fill:
            self.paints.append(Paint(next(self.order), self.ctm, parts, None, _luminance(state.ncolor)))
        if stroke:
            self.paints.append(Paint(next(self.order), self.ctm, parts, state.linewidth * MM, _luminance(state.scolor)))


def read(path, number=0):
    page = list(PDFPage.get_pages(BytesIO(Path(path).read_bytes())))[number]
    width, height = page.mediabox[2:]
    recorder = _Recorder(resources := PDFResourceManager(), height)
    _Interpreter(resources, recorder).process_page(page)
    return Page((width * MM, height * MM), recorder.glyphs, recorder.paints)


def faults(page):
    """All that is wrong: overprinted, struck, covered, upside down, small, blank or margin."""
    blocks = defaultdict(list)
    for glyph in page.glyphs:
        blocks[glyph.block].append(glyph)
    inks = np.array([glyph.ink for glyph in page.glyphs], dtype=object)
    # A line through the eye of a letter spoils it as much as one through its stem.
    bodies = shapely.STRtree(shapely.convex_hull(inks))
    found = {
        "overprinted": _overprinted(page.glyphs, bodies),
        "struck": _struck(page, bodies),
        "covered": _covered(page, bodies),
        "upside down": (glyph for glyph in page.glyphs if glyph.mirrored or abs(glyph.angle) > 90.5),
        "small": (glyph for glyph in page.glyphs if _small(glyph, blocks[glyph.block])),
        "blank": compress(page.glyphs, shapely.is_empty(inks)),
        "margin": compress(page.glyphs, _in_margin(shapely.bounds(inks).reshape(-1, 2, 2), 0, page)),
    }
    named = [
        Fault(kind, "".join(glyph.text for glyph in blocks[block]), *blocks[block][0].origin.round(1).tolist())
        for kind, glyphs in found.items()
        for block in dict.fromkeys(glyph.block for glyph in glyphs)
    ]
    for paint in page.paints:
        if paint.luminance < 0.99 and _in_margin(np.concatenate(paint.parts), (paint.width or 0) / 2, page):
            named.append(Fault("margin", "", *paint.parts[0][0].round(1).tolist()))
    return named


def _in_margin(points, spread, page):
    return ((points - spread < MARGIN) | (points + spread > np.subtract(page.size, MARGIN))).any(axis=(-2, -1))


def _small(glyph, block):
    if glyph.size >= SMALLEST - 0.005:
        return False
    script = any(other.size >= SMALLEST - 0.005 for other in block)
    return not script or glyph.size < SMALLEST_SCRIPT - 0.005


def _overprinted(glyphs, bodies):
    for i, j in bodies.query(bodies.geometries, "intersects").T:
        if i < j:
            one, other = glyphs[i], glyphs[j]
            # Within a word, serifs may touch.
            if one.block != other.block or (one.ink & other.ink).area > 0.05 * min(one.ink.area, other.ink.area):
                yield from (one, other)


def _patches(page):
    return [paint for paint in page.paints if paint.width is None and paint.luminance >= DARK]


def _covered(page, bodies):
    for patch in _patches(page):
        area = _area(patch.parts)
        for glyph in (page.glyphs[i] for i in bodies.query(area, "intersects")):
            if glyph.order < patch.order and (glyph.ink & area).area > 0.02 * glyph.ink.area:
                yield glyph


def _struck(page, bodies):
    patches = _patches(page)
    covers = shapely.STRtree([_area(patch.parts) for patch in patches])
    dark = [paint for paint in page.paints if paint.luminance < DARK]
    # Most ticks are far from any letter, which their boxes show at once.
    reach = [(np.concatenate(paint.parts), (paint.width or 0) / 2 + 1e-6) for paint in dark]
    corners = np.reshape([(points.min(axis=0) - half, points.max(axis=0) + half) for points, half in reach], (-1, 4))
    for paint in (dark[i] for i in np.unique(bodies.query(shapely.box(*corners.T))[0])):
        # The gap of a dashed line counts as line: the eye carries it through the label.
        shape = _area(paint.parts) if paint.width is None else shapely.MultiLineString(paint.parts)
        near = bodies.query(shape, "dwithin", (paint.width or 0) / 2)
        if not len(near):
            continue
        ink = shape if paint.width is None else shape.buffer(paint.width / 2, cap_style="flat")
        for i in near:
            if paint.width is None and paint.block == page.glyphs[i].block:
                continue
            seen = ink & bodies.geometries[i]
            for j in covers.query(seen):
                if patches[j].order > paint.order:
                    seen -= covers.geometries[j]
            if seen.area > 1e-3:
                yield page.glyphs[i]
