"""The exact charts, read from the SVG with a straightedge."""

import re

import numpy as np
import papers
import pytest
from papers import EXACT, named
from scipy.optimize import brentq
from straightedge import crossings, distance, length, miss, ruler


@pytest.mark.parametrize(("name", "constants"), EXACT, ids=named)
def test_a_straightedge_meets_its_point_and_the_proof_claims_no_better(drawn, name, constants):
    sheet = drawn(name, **constants)
    found = papers.alignment_misses(sheet)
    assert min(map(len, found)) > 300
    worst = max(misses.max() for misses in found)
    assert worst <= 0.05
    assert worst <= sheet.sheet.proof["miss_mm"] <= 0.05


@pytest.mark.parametrize(("name", "constants"), EXACT, ids=named)
def test_lines_follow_the_true_curves(drawn, name, constants):
    sheet = drawn(name, **constants)
    for law in papers.laws(sheet.chart):
        strays = papers.strays(law, law.panel(sheet.drawing), sheet.chart.ranges)
        assert len(strays) > 10
        assert {line: off for line, off in strays.items() if not off <= 0.02} == {}


@pytest.mark.parametrize(
    ("m", "p", "delta", "constants", "gamma"),
    [
        (0.30, 0.20, 0.08, {}, 19.08),
        (0.30, 0.20, 0.08, {"n": 20, "n_c": 10}, 17.37),
        (0.25, 0, 0.10, {"n": 20, "n_c": 10}, 23.71),
        (0.40, 0.42, 0.08, {}, 11.61),
        (0.28, 0.15, 0.18, {}, 15.46),
        (0.20, 0.15, 0.08, {}, 16.33),
    ],
    ids=named,
)
def test_the_optimum_table_is_read_off_the_sheet(drawn, m, p, delta, constants, gamma):
    panel = drawn("pasternak-optimum", **constants).drawing.panel("e_h", "m_p")
    edge = ruler(panel.scales["e_h"].point(m / p if p else np.inf), panel.scales["m_p"].point(m - p))
    line = panel.families["gamma"].graduate(panel.families["delta"][delta])
    assert line.cut(edge) == pytest.approx([gamma], abs=0.02)


@pytest.mark.parametrize(("name", "constants"), EXACT[:4], ids=named)
def test_the_optimum_reaches_deep_cover_and_pure_bending(drawn, name, constants):
    drawing = drawn(name, **constants).drawing
    panel = drawing.panel("e_h", "m_p")
    assert {0.04, 0.14, 0.20} <= set(panel.families["delta"])
    assert panel.scales["e_h"].high == np.inf
    end = panel.scales["e_h"].points[-1]
    for text in ("∞", "pure bending"):
        assert any(label.text == text and length(label.origin - end) < 10 * label.size for label in drawing.labels)


def test_the_scales_of_the_optimum_cross_where_every_line_of_delta_passes(drawn):
    panel = drawn("pasternak-optimum").drawing.panel("e_h", "m_p")
    crossing = panel.scales["e_h"].point(1)
    assert length(crossing - panel.scales["m_p"].point(0)) < 0.02
    assert max(distance(crossing, line) for line in panel.families["delta"].values()) < 0.02


@pytest.mark.parametrize(("name", "constants"), EXACT[4:7], ids=named)
@pytest.mark.parametrize("outer", ["mu_d", "m"])
def test_lines_of_gamma_are_straight_and_aim_at_single_reinforcement(drawn, name, constants, outer):
    sheet = drawn(name, **constants)
    panel, checked = sheet.drawing.panel(outer, "mu_z"), 0
    for gamma, line in panel.families["gamma"].items():
        points = np.concatenate(line)
        assert miss(points[0], points[-1], points).max() < 0.02
        _, k1, mu = papers.coefficients(gamma, sheet.chart.constants["n"])
        start = 0 if outer == "mu_d" else k1
        if panel.scales[outer].holds(start) and panel.scales["mu_z"].holds(mu):
            assert miss(panel.scales[outer].point(start), panel.scales["mu_z"].point(mu), points).max() < 0.02
            checked += 1
    assert checked >= 10


@pytest.mark.parametrize(("name", "constants"), EXACT[4:7], ids=named)
def test_joined_reinforcement_panels_share_one_scale(drawn, chart_file, tmp_path, name, constants):
    text = chart_file(name).read_text("utf-8").replace('name = "right"', 'name = "right"\njoins = "mu_z"')
    (path := tmp_path / "joined.toml").write_text(text, "utf-8")
    left, right = (drawn(path, **constants).drawing.panel(outer, "mu_z").scales["mu_z"] for outer in ("mu_d", "m"))
    assert length(left.points - right.point(left.values)).max() < 0.001


def key_line(drawing, *points):
    """The line of the key that touches all these points."""
    line = min(drawing.isopleths, key=lambda part: distance(np.array(points), [part]).max())
    assert distance(np.array(points), [line]).max() <= 0.05
    return [line]


def key_through(sheet, law, a, g, delta):
    panel = law.panel(sheet.drawing)
    points = panel.scales[law.a].point(a), panel.scales[law.b].point(law.solve(a, g, delta))
    key_line(sheet.drawing, *points, papers.true_points(law, panel, [g], delta)[0])


def printed(drawing, symbol):
    """The numbers that the sheet's labels give a symbol."""
    found = (re.findall(rf"(?:^|\d){symbol}\s*=\s*(\d+\.?\d*)", label.text) for label in drawing.labels)
    return np.array([float(number) for numbers in found for number in numbers])


@pytest.mark.parametrize(("name", "constants"), EXACT[:4], ids=named)
def test_the_key_of_the_optimum_is_its_example(drawn, example, name, constants):
    sheet, given = drawn(name, **constants), example(name, constants)
    (law,) = papers.laws(sheet.chart)
    panel = law.panel(sheet.drawing)
    key = key_line(sheet.drawing, *(panel.scales[scale].point(given[scale]) for scale in ("e_h", "m_p")))
    (met,) = crossings(ruler(*key[0][[0, -1]]), panel.families["delta"][given["delta"]])
    read = panel.families["gamma"].graduate(panel.families["delta"][given["delta"]]).value(met)
    gamma = brentq(lambda g: law.solve(given["e_h"], g, given["delta"]) - given["m_p"], read - 0.2, read + 0.2)
    key_through(sheet, law, given["e_h"], gamma, given["delta"])
    assert np.abs(printed(sheet.drawing, "γ") - gamma).min() <= 0.05


@pytest.mark.parametrize(("name", "constants"), EXACT[4:7], ids=named)
def test_the_key_of_the_reinforcement_is_its_example(drawn, example, name, constants):
    sheet, given = drawn(name, **constants), example(name, constants)
    m, gamma, delta = given["m"], given["gamma"], given["delta"]
    mu_z, mu_d = papers.steel(m, 0, gamma, delta, sheet.chart.constants["n"], sheet.chart.constants["n_c"])
    for law, start in zip(papers.laws(sheet.chart), (mu_d, m), strict=True):
        key_through(sheet, law, start, gamma, delta)
    assert printed(sheet.drawing, "μz")[0] == pytest.approx(mu_z, abs=0.005)
    assert printed(sheet.drawing, "μd")[0] == pytest.approx(mu_d, abs=0.005)


@pytest.mark.parametrize(("name", "constants"), EXACT[7:], ids=named)
def test_the_key_of_the_exact_t_beam_is_its_example(drawn, example, name, constants):
    sheet, given = drawn(name, **constants), example(name, constants)
    axis, modulus = papers.laws(sheet.chart)
    phi = brentq(lambda phi: axis.solve(given["beta"], phi, given["delta"]) - given["mu"], 0.05, 0.8)
    for law in (axis, modulus):
        key_through(sheet, law, given["beta"], phi, given["delta"])
    assert printed(sheet.drawing, "w")[0] == pytest.approx(modulus.solve(given["beta"], phi, given["delta"]), abs=5e-4)
