"""The Python interface, as a notebook uses it."""

import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

import kurventafel
from kurventafel import ChartError

pytestmark = pytest.mark.oldest
SAMPLE = Path(__file__).parent / "data" / "sum.toml"


@pytest.fixture(scope="module")
def sheet():
    return kurventafel.load(SAMPLE).draw("A5-portrait")


def test_public_names():
    names = {name: getattr(kurventafel, name) for name in kurventafel.__all__}
    assert set(names) >= {"Chart", "ChartError", "ChartWarning", "Sheet", "catalogue", "load"}
    assert set(dir(kurventafel)) >= set(names)
    assert not hasattr(kurventafel, "lode")


@pytest.mark.parametrize("entry", kurventafel.catalogue(), ids=lambda entry: entry["name"])
def test_catalogue_chart_loads_under_its_name(entry):
    chart = kurventafel.load(entry["name"])
    assert isinstance(chart, kurventafel.Chart)
    assert (chart.name, chart.title) == (entry["name"], entry["title"])


@pytest.mark.parametrize("source", [SAMPLE, str(SAMPLE)], ids=["Path", "str"])
def test_chart_of_ones_own(source):
    chart = kurventafel.load(source)
    assert (chart.name, chart.title, chart.constants) == ("sum", "Größe in m²", {"k": 2})
    assert chart.ranges == {"a": (0, 10), "b": (0, 20), "c": (0, 40)}
    assert "sum" in repr(chart)


def test_hidden_variable_is_not_offered():
    chart = kurventafel.load("leuprecht")
    assert "X" not in chart.ranges
    with pytest.raises(ChartError, match="unknown variable"):
        chart.solve(X=0.4, mu=0.1, beta=0.3)


def test_settings_belong_to_one_chart():
    changed = kurventafel.load(SAMPLE, constants={"k": 3}, ranges={"a": (1, 4)})
    plain = kurventafel.load(SAMPLE)
    plain.constants["k"] = 99
    assert (changed.solve(a=2, b=1)[0]["c"], plain.solve(a=2, b=1)[0]["c"]) == (7, 5)
    assert (changed.ranges["a"], plain.ranges["a"]) == ((1, 4), (0, 10))


def test_numpy_numbers_go_in_and_plain_floats_come_out():
    chart = kurventafel.load(SAMPLE, constants={"k": np.int64(3)}, ranges={"a": np.array([0, 5])})
    (found,) = chart.solve(b=np.float32(1), c=np.int32(7))
    assert found == approx({"a": 2, "b": 1, "c": 7})
    assert {type(value) for value in found.values()} == {float}


def test_warning_points_at_the_callers_line():
    with pytest.warns(kurventafel.ChartWarning) as caught:
        kurventafel.load(SAMPLE).solve(a=11, b=0)
    assert caught[0].filename == __file__


def test_sheet_knows_its_size_and_its_proof(sheet):
    assert isinstance(sheet, kurventafel.Sheet)
    assert sheet.size_mm == (148, 210)
    assert sheet.proof["kind"] == "alignment"
    assert 0 <= sheet.proof["miss_mm"] <= 0.05
    assert json.loads(json.dumps(sheet.proof, allow_nan=False)) == sheet.proof
    assert "148 x 210" in sheet.describe()


def test_sheet_shows_itself_in_a_notebook(sheet):
    svg = ElementTree.fromstring(sheet._repr_svg_())
    assert svg.tag == "{http://www.w3.org/2000/svg}svg"
    assert "Größe" in "".join(svg.itertext())


def test_figure_has_the_true_size(sheet):
    assert sheet.figure().get_size_inches() * 25.4 == approx([148, 210])


@pytest.mark.parametrize(("name", "mark"), [("a.pdf", b"%PDF"), ("a.svg", b"<svg"), ("Größe 1.2.PNG", b"\x89PNG")])
def test_ending_decides_the_format(sheet, tmp_path, name, mark):
    sheet.save(str(tmp_path / name))
    assert mark in (tmp_path / name).read_bytes()[:100]


@pytest.mark.parametrize("name", ["a.docx", "a"])
def test_unknown_ending_writes_nothing(sheet, tmp_path, name):
    with pytest.raises(ChartError, match=r"\.pdf"):
        sheet.save(tmp_path / name)
    assert not list(tmp_path.iterdir())
