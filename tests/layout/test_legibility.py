"""The rules of lettering and graduation, checked on the exported files."""

import re
from dataclasses import replace
from pathlib import Path

import inspection
import matplotlib
import numpy as np
import pytest
from papers import EXACT, NAMES, named
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from straightedge import length

SHEETS = [
    *((name, "A2", constants) for name, constants in EXACT),
    ("leuprecht", "A2", {}),
    ("leuprecht", "A2", {"epsilon": 2.5, "gamma": 0.9, "n": 20}),
    *((name, "A4", {}) for name in NAMES),
    ("pasternak-optimum", "A4", {"n": 25, "n_c": 10}),
    ("pasternak-reinforcement", "A4", {"n": 6, "n_c": 6}),
    ("leuprecht-exact", "A4", {"epsilon": 2.5}),
    ("pasternak-optimum", "500x800mm", {"n": 10, "n_c": 10}),
    ("pasternak-reinforcement", "500x800mm", {"n": 20, "n_c": 10}),
    ("leuprecht", "500x800mm", {}),
    ("leuprecht-exact", "500x800mm", {}),
]


@pytest.fixture(params=SHEETS, ids=lambda case: f"{case[0]}-{case[1]}-{named(case[2])}")
def sheet(request, drawn):
    name, paper, constants = request.param
    return drawn(name, paper, **constants)


def scales(drawing):
    found = {(key, name): scale for key, panel in drawing.panels.items() for name, scale in panel.scales.items()}
    assert len(found) >= 2
    return found


def test_all_lettering_is_legible(sheet):
    assert len(sheet.page.glyphs) > 1000
    assert inspection.faults(sheet.page) == []


def test_numbers_are_written_as_a_draughtsman_would(sheet):
    texts = [label.text for label in sheet.drawing.labels]
    wrong = r"\d[eE][-+−]?\d|\b(nan|inf)\b|(?<!\w)-[\d.]| - |−0(\.0*)?(?![\d.])|\.\d{8}"
    assert any("−" in text for text in texts)
    assert [text for text in texts if re.search(wrong, text, re.IGNORECASE)] == []


def is_round(numbers):
    return np.isin([f"{number:.5e}"[:7] for number in numbers], ["1.00000", "2.00000", "5.00000"])


def test_ticks_step_by_one_two_or_five(sheet):
    for name, scale in scales(sheet.drawing).items():
        # The ends lie where the range does.
        starts, ends = scale.values[1:-2], scale.values[2:-1]
        steps = ends - starts
        good = is_round(steps) & (np.abs(starts / steps - np.round(starts / steps)) < 1e-5)
        if np.isinf(scale.high):
            # No even step reaches infinity: there the values themselves run 10, 20, 50, 100.
            good |= is_round(starts) & is_round(ends)
        assert starts[~good].tolist() == [], name


def test_ticks_are_neither_crowded_nor_sparse(sheet):
    for name, scale in scales(sheet.drawing).items():
        gaps = np.abs(np.diff(scale.along))
        assert gaps.min() >= 0.7 - 1e-3, name
        assert (gaps > 4).mean() <= 0.1, name


def test_ticks_have_three_lengths_and_stand_normal_to_the_spine(sheet):
    for name, scale in scales(sheet.drawing).items():
        strokes = scale.tips - scale.points
        assert (np.diff(np.sort(length(strokes))) > 0.2).sum() >= 2, name
        assert np.abs((strokes * scale.tangents()).sum(axis=1) / length(strokes)).max() < np.sin(np.radians(1)), name


def test_scales_end_on_labelled_ticks(sheet):
    numbers = [label for label in sheet.drawing.labels if re.fullmatch(r"−?\d+(\.\d+)?|∞", label.text)]
    values = np.array([float(label.text.replace("−", "-").replace("∞", "inf")) for label in numbers])
    origins, sizes = np.array([label.origin for label in numbers]), np.array([label.size for label in numbers])
    for name, scale in scales(sheet.drawing).items():
        ends = np.array([scale.spine[0][0], scale.spine[-1][-1]])
        for end in (0, -1):
            assert length(ends - scale.points[end]).min() < 0.02, name
            near = length(origins - scale.tips[end]) < 5 * sizes
            assert np.isclose(values[near], scale.values[end]).any(), (name, scale.values[end])


@pytest.mark.parametrize("name", NAMES)
def test_a_larger_sheet_is_graduated_more_finely(drawn, name):
    small, large = (scales(drawn(name, paper).drawing) for paper in ("A4", "A2"))
    for key, scale in small.items():
        assert len(large[key].values) >= len(scale.values), key
    assert sum(len(scale.values) for scale in large.values()) > 1.3 * sum(len(s.values) for s in small.values())


def write(canvas, text, x, y, size=8, angle=0, script=None):
    canvas.saveState()
    canvas.translate(x * mm, y * mm)
    canvas.rotate(angle)
    canvas.setFont("specimen", size)
    canvas.drawString(0, 0, text)
    if script:
        canvas.setFont("specimen", script)
        canvas.drawString(size, -2, "c")
    canvas.restoreState()


def rule(canvas, y, grey=0, x=20):
    canvas.setStrokeGray(grey)
    canvas.setLineWidth(0.1 * mm)
    canvas.line(x * mm, y * mm, 80 * mm, y * mm)


def patch(canvas, x, y, grey=1):
    canvas.saveState()
    canvas.setFillGray(grey)
    canvas.rect((x - 1) * mm, (y - 1) * mm, 10 * mm, 4 * mm, stroke=0, fill=1)
    canvas.restoreState()


def specimen(path, spoil):
    """A page with all that is allowed: a label on a patch, one on a pale ruling, an upright one and a subscript."""
    font = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
    pdfmetrics.registerFont(TTFont("specimen", str(font)))
    canvas = Canvas(str(path), (100 * mm, 100 * mm))
    rule(canvas, 51)
    patch(canvas, 40, 50)
    write(canvas, "0.25", 40, 50)
    rule(canvas, 31, grey=0.8)
    write(canvas, "0.30", 40, 30)
    write(canvas, "steel", 10, 40, angle=90)
    write(canvas, "n", 40, 70, size=6, script=4.5)
    spoil(canvas)
    canvas.save()
    return inspection.read(path)


SPOILT = {
    "nothing": (None, lambda canvas: None),
    "label on label": ("overprinted", lambda canvas: write(canvas, "0.35", 45, 30.5)),
    "label twice": ("overprinted", lambda canvas: write(canvas, "0.30", 40, 30)),
    "turned label on label": ("overprinted", lambda canvas: write(canvas, "0.35", 42, 27, angle=60)),
    "line over a patch": ("struck", lambda canvas: rule(canvas, 50.5)),
    "label on a line": ("struck", lambda canvas: write(canvas, "0.40", 60, 50)),
    "label off its patch": ("struck", lambda canvas: write(canvas, "0.40", 47, 50)),
    "blot": ("struck", lambda canvas: patch(canvas, 45, 30, grey=0)),
    "patch over a label": ("covered", lambda canvas: patch(canvas, 45, 30)),
    "turned over": ("upside down", lambda canvas: write(canvas, "0.45", 70, 80, angle=100)),
    "small label": ("small", lambda canvas: write(canvas, "0.50", 70, 80, size=5.8)),
    "small subscript": ("small", lambda canvas: write(canvas, "n", 70, 80, script=4.3)),
    "label in the margin": ("margin", lambda canvas: write(canvas, "0.55", 92, 80)),
    "line in the margin": ("margin", lambda canvas: rule(canvas, 20, x=3)),
}


@pytest.mark.parametrize("case", SPOILT)
def test_the_inspection_names_each_fault_and_no_other(tmp_path, case):
    kind, spoil = SPOILT[case]
    found = inspection.faults(specimen(tmp_path / "specimen.pdf", spoil))
    assert {fault.kind for fault in found} == ({kind} if kind else set())


def test_the_inspection_fires_on_a_real_sheet_without_its_patches(drawn):
    page = drawn("leuprecht").page
    bare = replace(page, paints=[paint for paint in page.paints if paint.luminance < 0.99])
    assert sum(fault.kind == "struck" for fault in inspection.faults(bare)) > 5


@pytest.mark.parametrize(("paper", "constants"), [("A4", {}), ("A2", {}), ("A2", {"n": 20, "n_c": 10})])
def test_two_families_of_a_grid_do_not_share_a_row_of_labels(drawn, paper, constants):
    """Lines of γ and of δ both end on the level edge of pure bending."""
    drawing = drawn("pasternak-optimum", paper, **constants).drawing
    edge = min(part[:, 1].min() for panel in drawing.panels.values() for part in panel.families["delta"][0.12])
    above = [label.text for label in drawing.labels if edge - 4 < label.origin[1] < edge]
    numbers = [float(text) for text in above if text.replace(".", "").isdigit()]
    assert len(numbers) > 2
    assert max(numbers) <= 0.2
