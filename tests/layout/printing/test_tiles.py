"""Tiles and a print shop's marks, read back from the PDF."""

import re
from collections import Counter

import inspection
import numpy as np
import pdfplumber
import pytest
import shapely
from pytest import approx

from kurventafel import ChartError
from kurventafel.cli import main
from kurventafel.layout.printing.clipping import Clipper
from kurventafel.layout.sheet import Line, Pen, Rect, Text
from kurventafel.typography.text import set_plain

TRUE = 0.05
MM = 25.4 / 72


def crosses(page):
    """The centres of the registration marks: two strokes of 5 mm that halve each other."""
    pairs = (np.array(p.parts) for p in page.paints if [len(part) for part in p.parts] == [2, 2])
    marks = (a for a in pairs if np.allclose(np.abs(a[:, 1] - a[:, 0]), 5 * np.eye(2), atol=1e-3))
    return np.array([a[0].mean(axis=0) for a in marks if np.allclose(*a.mean(axis=1), atol=1e-3)])


def on_seam(page, axis, end):
    """The two crosses at the start (0) or the end (-1) of an axis, in order along their seam."""
    centres = crosses(page)
    found = centres[np.abs(centres[:, axis] - np.sort(centres[:, axis])[end]) < 1e-3]
    assert len(found) == 2
    return found[np.argsort(found[:, 1 - axis])]


@pytest.fixture(scope="module")
def joined(drawn, tmp_path_factory):
    """The untiled page, the map, and each tile with the shift that its marks give it."""
    whole, path = drawn("pasternak-optimum", "A2"), tmp_path_factory.mktemp("tiles") / "tiles.pdf"
    whole.sheet.save(path, tile="A4")
    with pdfplumber.open(path) as pdf:
        count = len(pdf.pages)
    chart_map, *pages = (inspection.read(path, number) for number in range(count))
    tiles = {}
    for page in pages:
        name = re.search(r"row(\d+),column(\d+)", "".join(glyph.text for glyph in page.glyphs))
        row, column = int(name[1]), int(name[2])
        shifts = [
            tiles[place][1] + on_seam(tiles[place][0], axis, -1) - on_seam(page, axis, 0)
            for axis, place in enumerate([(row, column - 1), (row - 1, column)])
            if place in tiles
        ]
        # The first tile starts at the corner of the sheet's outline.
        shifts = np.vstack(shifts or [-np.vstack(page.paints[0].parts).min(axis=0)])
        assert np.ptp(shifts, axis=0).max() < TRUE / 10
        tiles[row, column] = page, shifts[0]
    return whole.page, chart_map, list(tiles.values())


def test_fewest_pages(joined):
    whole, _, tiles = joined
    # 420 × 594 mm takes 3 × 3 upright pages, or 2 × 4 turned ones.
    assert len(tiles) == 8
    assert (tiles[0][0].size[0] > tiles[0][0].size[1]) != (whole.size[0] > whole.size[1])


def test_joined_lines_are_the_sheets(joined, drawn):
    whole, _, tiles = joined

    def segments(page, shift):
        parts = [part + shift for paint in page.paints if paint.width for part in paint.parts]
        return np.vstack([np.stack([part[:-1], part[1:]], axis=1) for part in parts])

    def missed(some, others):
        points = np.vstack([some[:, 0], some.mean(axis=1), some[:, 1]])
        near = shapely.STRtree(shapely.linestrings(others)).query(shapely.points(points), "dwithin", TRUE)[0]
        return np.delete(points, near, axis=0)

    original, together = segments(whole, 0), np.vstack([segments(page, shift) for page, shift in tiles])
    # What the tiles add lies at their crosses, or on and beyond the sheet's edge, or in line with a seam.
    centres = np.vstack([crosses(page) + shift for page, shift in tiles])
    extra = missed(together, original)
    by_cross = np.linalg.norm(extra[:, None] - centres, axis=-1).min(axis=1) < 2.51
    by_edge = ((extra < TRUE) | (extra > np.array(whole.size) - TRUE)).any(axis=1)
    assert (by_cross | by_edge | (np.abs(extra[:, None] - centres) < 1e-3).any(axis=(1, 2))).all()
    # A dashed line is whole in the sheet's path, and in dashes on a tile.
    lost = shapely.points(missed(original, together))
    lines = [item for item in drawn("pasternak-optimum", "A2").sheet._placed.items() if isinstance(item, Line)]
    dashed = shapely.MultiLineString([part for line in lines if line.pen and line.pen.dashes for part in line.parts])
    assert shapely.dwithin(lost, dashed, 0.001).all()
    assert len(set(shapely.STRtree(shapely.linestrings(together)).query(lost, "dwithin", 3)[0])) == len(lost)


def test_each_glyph_is_whole_on_a_tile_and_in_its_place(joined):
    whole, _, tiles = joined
    placed = [(glyph.text, glyph.origin + shift) for page, shift in tiles for glyph in page.glyphs]
    texts, origins = np.array([text for text, _ in placed]), np.array([origin for _, origin in placed])
    counts = Counter(
        int(((texts == glyph.text) & (np.linalg.norm(origins - glyph.origin, axis=1) < TRUE)).sum())
        for glyph in whole.glyphs
    )
    assert counts[0] == 0
    assert counts[1] > 5 * counts[2] > 0


def test_pages_are_legible_and_leave_the_printers_margin(joined):
    _, chart_map, tiles = joined
    for page in [chart_map, *(page for page, _ in tiles)]:
        assert inspection.faults(page) == []
        points = np.vstack([part for paint in page.paints for part in paint.parts])
        points = np.vstack([points, shapely.bounds([glyph.ink for glyph in page.glyphs]).reshape(-1, 2)])
        assert points.min() > 10 - TRUE
        assert (points < np.array(page.size) - 10 + TRUE).all()


def test_dashes_go_on_across_a_cut():
    line = Line((np.array([[0.0, 5], [9, 5], [30, 5]]),), Pen("#000000", 0.2, (3, 1)))
    [cut] = Clipper([line]).clipped(Rect(5, 0, 17, 10))
    assert [(part[0, 0], part[-1, 0]) for part in cut.parts] == [(5, 7), (8, 11), (12, 15), (16, 17)]
    assert cut.pen.dashes == ()


def test_a_cut_shape_gets_no_outline_along_the_cut():
    shape = Line((np.array([[0.0, 0], [10, 0], [0, 10]]),), Pen("#000000", 0.2), "#ffffff", closed=True)
    fill, outline = Clipper([shape]).clipped(Rect(4, -1, 20, 20))
    assert shapely.Polygon(fill.parts[0]).area == approx(18)
    assert shapely.MultiLineString(list(outline.parts)).length == approx(6 + 6 * 2**0.5)


def test_turned_text_keeps_only_its_whole_glyphs():
    # Each digit is 5 mm wide, and the text runs down the page.
    [cut] = Clipper([Text(set_plain("012345", 10), 0, 0, "#000000", 90)]).clipped(Rect(-20, 7, 20, 22))
    assert [(run.text, run.x) for run in cut.block.runs] == [("23", approx(10))]


@pytest.mark.parametrize(("flags", "bleed", "marks"), [("--crop-marks --bleed 2,5", 2.5, 8), ("--bleed 3", 3, 0)])
def test_print_shop(drawn, tmp_path, flags, bleed, marks):
    with pytest.raises(SystemExit):
        main(["draw", "temperature", "--sheet", "A4", "-o", str(tmp_path / "p.pdf"), *flags.split()])
    whole, page = drawn("temperature", "A4").page, inspection.read(tmp_path / "p.pdf")
    with pdfplumber.open(tmp_path / "p.pdf") as pdf:
        trim, bled = (MM * np.reshape(pdf.pages[0].page_obj.attrs[key], (2, 2)) for key in ("TrimBox", "BleedBox"))
    assert trim[1] - trim[0] == approx(whole.size, abs=0.001)
    assert bled - trim == approx(np.array([[-bleed] * 2, [bleed] * 2]), abs=0.001)
    assert page.glyphs[0].origin - whole.glyphs[0].origin == approx(trim[0], abs=0.001)
    added = [part for paint in page.paints[len(whole.paints) :] for part in paint.parts]
    assert len(added) == marks
    for part in added:
        assert np.isclose(part[:, None], trim, atol=0.001).all(axis=0).any()
        assert not shapely.LineString(part).intersects(shapely.box(*bled.ravel()))


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("t.svg", {"tile": "A4"}, "need a PDF"),
        ("t.png", {"crop_marks": True}, "need a PDF"),
        ("t.pdf", {"tile": "A44"}, "tile: unknown size 'A44'. Did you mean 'A4'"),
        ("t.pdf", {"tile": "A4", "bleed": 3}, "tiles have their own marks"),
        ("t.pdf", {"bleed": -1}, "must be 0 to 25 mm"),
        ("t.pdf", {"bleed": float("nan")}, "must be 0 to 25 mm"),
    ],
)
def test_refusals(drawn, tmp_path, name, options, message):
    with pytest.raises(ChartError, match=message):
        drawn("temperature", "A4").sheet.save(tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
