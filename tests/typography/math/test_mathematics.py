import subprocess
import sys
from itertools import combinations

import inspection
import pytest

import kurventafel
from kurventafel.export import export_sheet
from kurventafel.layout.sheet import Group, Sheet, Text
from kurventafel.typography.math.formulas import by_mathtext
from kurventafel.typography.math.parser import Unknown, read
from kurventafel.typography.math.symbols import CHARACTERS, FUNCTIONS
from kurventafel.typography.text import POINT, set_maths

COMMON = [
    r"\varphi = \dfrac{1}{2}\,\dfrac{\beta + (1 - \beta)\,\delta^2 + 2\mu\gamma}{\beta + (1 - \beta)\,\delta + \mu}",
    r"\dfrac{1}{\sqrt{f}} = {-}2\,\log_{10}\left(\dfrac{k}{3.7} + \dfrac{2.51}{Re\,\sqrt{f}}\right)",
    r"A = 0.007184\,m^{0.425}\,h^{0.725} \qquad V_{\mathrm{max}} \geq f_e/(b\,h)",
    r"y = \sqrt{1 + \dfrac{a^2}{b}} \cdot \left[\frac{1}{2} + \Delta\right]^{n}",
    r"\sin x + \max(a, b) \times \text{area} - x_i^2",
]


def own(source):
    return read(source, 0, ())


def faults(sources, folder):
    """Each formula in the smallest type, judged from the outlines in a PDF."""
    items = [Text(set_maths(source, 6.5 * POINT), 10, 50 + 80 * i, "#000000") for i, source in enumerate(sources)]
    sheet = Sheet(600, 80 * len(items) + 30, "", "#ffffff", (Group("", items=items),))
    (folder / "maths.pdf").write_bytes(export_sheet(sheet, ".pdf"))
    return inspection.faults(inspection.read(folder / "maths.pdf"))


@pytest.mark.parametrize("source", COMMON)
def test_boxes_agree_with_mathtext(source):
    ours, theirs = (sorted(box.glyphs, key=lambda g: (g.character, g.x)) for box in (own(source), by_mathtext(source)))
    assert [glyph.character for glyph in ours] == [glyph.character for glyph in theirs]
    stretch = own(source).width / by_mathtext(source).width
    assert stretch == pytest.approx(1, abs=0.1)
    assert len(own(source).rules) == len(by_mathtext(source).rules)
    for one, other in zip(ours, theirs, strict=True):
        assert one.x == pytest.approx(other.x * stretch, abs=0.5)
        # Brackets and radicals are cut from other sizes.
        if one.character not in "()[]√":
            assert (one.font, one.size) == (other.font, pytest.approx(other.size))
            assert one.y == pytest.approx(other.y, abs=0.3)


def test_names_mean_what_they_mean_to_mathtext():
    compared = 0
    for name in [*CHARACTERS, *FUNCTIONS]:
        glyphs = own(name).glyphs
        try:
            theirs = by_mathtext(name).glyphs
        except kurventafel.ChartError:
            continue
        compared += 1
        # Here we follow TeX, and mathtext does not.
        if name not in (r"\epsilon", "*", r"\perp"):
            assert [glyph.character for glyph in glyphs] == [glyph.character for glyph in theirs], name
    assert compared > 100


def test_operators_are_spaced_by_their_kind():
    def space(source):
        return own(source).width - sum(own(character).width for character in source)

    assert space("a=b") > space("a+b") > space("a,b") > 0
    assert space("-b") == space("(-b)") == pytest.approx(0)
    assert space("a=-b") == pytest.approx(space("a=b"))


@pytest.mark.parametrize("depth", [1, 2, 4])
def test_brackets_and_radicals_cover_what_they_hold(depth):
    body = "x"
    for _ in range(depth):
        body = rf"\dfrac{{{body}}}{{\dfrac{{1}}{{y}}}}"
    inner = own(body)
    for source in (rf"\left({body}\right)", rf"\left\{{{body}\right.", rf"\sqrt{{{body}}}"):
        sign = own(source).glyphs[0]
        _, _, bottom, _, top = (sign.size * side for side in sign.font.measure(sign.character))
        assert top - sign.y > 0.88 * inner.height and sign.y - bottom > 0.85 * inner.depth


@pytest.mark.oldest
def test_nothing_overprints_or_is_too_small(tmp_path):
    nested = [
        "x^{" * 12 + "2" + "}" * 12,
        "f_{" * 12 + "j" + "}" * 12,
        "y = " + r"\frac{1}{1+" * 8 + "x" + "}" * 8,
        r"\sqrt{1+" * 8 + "x" + "}" * 8,
        r"e^{\left(\frac{a}{b}\right)^{\sqrt{f_j^2}}} f'_c f''^2_y T^\prime \bar{x}_1 \left|\dfrac{f}{j}\right|",
        r"\hat{x}^{a^{b}} + \int_0^1 y",
    ]
    pairs = [
        " ".join(
            a + b + a for a, b in combinations([r"f", r"j", r"V", r"(", r")", r"/", r"\beta{}", r"\xi{}", r"1"], 2)
        )
    ]
    assert faults(COMMON + nested + pairs, tmp_path) == []


@pytest.mark.oldest
def test_the_rest_goes_to_mathtext():
    with pytest.raises(Unknown):
        own(r"\sum_i x_i")
    assert "∑" in [run.text for run in set_maths(r"\sum_i x_i", 3).runs]


@pytest.mark.parametrize(
    "source",
    [
        *(r"\frac{a}", "x^", "x^2^3", "{x", "x}", r"\left(x", r"x\right)", r"\nosuch", r"\text{x", "\\"),
        "{" * 5000 + "x" + "}" * 5000,
        r"\sqrt" * 5000 + " x",
        "x+" * 200_000,
        r"\sum " + r"\frac{1}{" * 30 + "x" + "}" * 30,
        r"\hat{x}^{a^{b^{c^{d}}}}",
    ],
    ids=lambda source: source[:20],
)
@pytest.mark.oldest
def test_what_cannot_be_set_is_refused(source):
    with pytest.raises(kurventafel.ChartError, match="is not mathematics that can be set"):
        set_maths(source, 7 * POINT)


def test_the_largest_equations_are_set():
    assert len(own("x+" * 5000 + "x").glyphs) == 10_001
    assert len(own(r"\left(" * 100 + r"\dfrac{a}{b}" + r"\right)" * 100).glyphs) == 202


def test_no_catalogue_chart_needs_matplotlib_for_its_words():
    from kurventafel.common.language import MATHS

    for entry in kurventafel.catalogue():
        chart = kurventafel.load(entry["name"])._spec
        quantities = [*chart.variables.values(), *chart.constants.values(), *chart.definitions.values()]
        texts = [chart.title, chart.subtitle, *chart.reading, *chart.notes, *chart.symbols, *chart.symbols.values()]
        texts += [stroke.label for stroke in chart.sketch or ()]
        sources = [*chart.display, *(source for text in texts for source in MATHS.findall(text))]
        for source in sources + [part for q in quantities for part in (q.symbol, q.meaning) if part]:
            assert own(source).glyphs


def test_drawing_to_pdf_imports_nothing_slow(tmp_path):
    script = """if True:
        import sys, kurventafel
        for name in ("colebrook", "pasternak-optimum"):
            kurventafel.load(name).draw("A4").save("sheet.pdf")
        print(*{"matplotlib", "fontTools", "svgelements", "pint", "scipy", "numpy.random"} & set(sys.modules))
    """
    result = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert result.stdout.split() == []
