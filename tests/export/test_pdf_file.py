"""A PDF's fonts and names, as other programs read them."""

import subprocess

import inspection
import pdfplumber
import pytest
from reportlab import rl_config
from reportlab.pdfbase import pdfmetrics

from kurventafel.export.pdf import to_pdf
from kurventafel.layout.sheet import Group, Rect, Sheet, Text
from kurventafel.typography.text import set_plain

pytestmark = pytest.mark.oldest
LETTERS = "".join(map(chr, [*range(0x21, 0x7F), *range(0xC0, 0x130), *range(0x410, 0x450), *range(0x3B1, 0x3C9)]))


def test_a_font_of_over_256_characters_keeps_each_one(tmp_path, program):
    lines = [" ".join(LETTERS[start : start + 30]) for start in range(0, len(LETTERS), 30)]
    items = [Text(set_plain(line, 4), 10, 20 + 10 * number, "#000000") for number, line in enumerate(lines)]
    assert len({run.font for item in items for run in item.block.runs}) == 1
    path = tmp_path / "a.pdf"
    path.write_bytes(to_pdf([Sheet(210, 297, "", "#ffffff", (Group("", items=items),))], ""))
    glyphs = inspection.read(path).glyphs
    assert "".join(glyph.text for glyph in glyphs) == LETTERS
    for glyph in glyphs:
        left, top, right, bottom = set_plain(glyph.text, 4).ink
        x, y = glyph.origin
        assert glyph.ink.bounds == pytest.approx((x + left, y + top, x + right, y + bottom), abs=0.1), glyph.text
    assert subprocess.run([program("qpdf"), "--check", path], capture_output=True).returncode == 0


def test_a_failure_leaves_reportlab_as_it_was():
    text = Text(set_plain("a", 4), 10, 20, "#000000")
    before = pdfmetrics.getRegisteredFontNames(), rl_config.useA85
    # A link to a page that is not there fails only as the file is saved.
    for colour, links in [("#nohex!", ()), ("#000000", ((Rect(0, 0, 9, 9), 7),))]:
        group = Group("", items=[text, Text(text.block, 10, 30, colour)])
        with pytest.raises(ValueError):
            to_pdf([Sheet(210, 297, "", "#ffffff", (group,), links=links)], "")
        assert (pdfmetrics.getRegisteredFontNames(), rl_config.useA85) == before


@pytest.mark.parametrize("title", ["Plain", "a) \\ (b", "Größe γ ≥ 梁 𝔸", "two\rlines"])
def test_a_title_and_a_bookmark_may_hold_anything(title, tmp_path):
    (tmp_path / "a.pdf").write_bytes(to_pdf([Sheet(210, 297, "", "#ffffff", (), title)], title))
    with pdfplumber.open(tmp_path / "a.pdf") as pdf:
        assert [pdf.metadata["Title"], *(entry[1] for entry in pdf.doc.get_outlines())] == [title] * 2
