"""A font's licence, as its OS/2 table states it, decides whether a sheet may embed it."""

import base64
import re
from io import BytesIO

import pdfplumber
import pytest
from fontTools.ttLib import TTFont

import kurventafel
from kurventafel.typography.fonts import FAMILIES, bundled_path

pytestmark = pytest.mark.oldest
RESTRICTED, PRINTABLE, EDITABLE, ONLY_WHOLE, ONLY_BITMAPS = 0x2, 0x4, 0x8, 0x100, 0x200


@pytest.fixture
def template(tmp_path):
    def write(rights, key="regular"):
        font = TTFont(bundled_path("STIXGeneral"), recalcBBoxes=False)
        if rights is None:
            del font["OS/2"]
        else:
            font["OS/2"].fsType = rights
        font.save(tmp_path / "licensed.ttf")
        (tmp_path / "office.toml").write_text(f'fonts.{key} = "licensed.ttf"', encoding="utf-8")
        return tmp_path / "office.toml"

    return write


@pytest.mark.parametrize(("key", "name"), [("regular", "a.pdf"), ("bold", "a.svg"), ("fallback", "a.html")])
@pytest.mark.parametrize(
    ("rights", "forbidden"),
    [
        (RESTRICTED, "embedding"),
        (RESTRICTED | 0x1, "embedding"),
        (RESTRICTED | ONLY_WHOLE, "embedding"),
        (ONLY_WHOLE, "embedding a subset of it"),
        (EDITABLE | ONLY_WHOLE, "embedding a subset of it"),
        (ONLY_BITMAPS, "embedding its outlines"),
        (PRINTABLE | ONLY_BITMAPS, "embedding its outlines"),
    ],
)
def test_a_font_that_may_not_be_embedded_is_refused(template, rights, forbidden, key, name, tmp_path):
    message = rf"fonts\.{key}: .*licensed\.ttf has a licence that forbids {forbidden}\. Choose another font\."
    with pytest.raises(kurventafel.ChartError, match=message):
        kurventafel.load("temperature").draw("A5", template=template(rights, key)).save(tmp_path / name)
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize("rights", [None, 0, PRINTABLE, EDITABLE, RESTRICTED | PRINTABLE, RESTRICTED | EDITABLE])
def test_any_other_is_embedded_and_keeps_its_licence(template, rights, tmp_path):
    sheet = kurventafel.load("temperature").draw("A5", template=template(rights))
    sheet.save(tmp_path / "a.pdf")
    sheet.save(tmp_path / "a.svg")
    with pdfplumber.open(tmp_path / "a.pdf") as pdf:
        fonts = [font.resolve() for font in pdf.pages[0].page_obj.resources["Font"].resolve().values()]
        [own] = [font["FontDescriptor"].resolve() for font in fonts if "-Own" in font["BaseFont"].name]
        in_pdf = own["FontFile2"].resolve().get_data()
    [in_svg] = re.findall(r'"Own\w+";[^}]*base64,([^)]*)', (tmp_path / "a.svg").read_text(encoding="utf-8"))
    for data in (in_pdf, base64.b64decode(in_svg)):
        assert getattr(TTFont(BytesIO(data)).get("OS/2"), "fsType", None) == rights


def test_the_bundled_fonts_may_be_embedded():
    sizes = [path.stem for path in bundled_path("STIXGeneral").parent.glob("STIX*.ttf")]
    names = [*sizes, *(name for faces in FAMILIES.values() for name in faces)]
    assert {TTFont(bundled_path(name))["OS/2"].fsType & 0x302 for name in names} == {0}
