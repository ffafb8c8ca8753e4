"""Input at the edge of what numbers and file names can be, of the kinds that fuzzing turns up."""

from math import inf

import pytest
import straightedge
from pytest import approx
from robust.validity import check_svg

from kurventafel import ChartError, ChartWarning, define, load, new

pytestmark = pytest.mark.filterwarnings("ignore::kurventafel.ChartWarning")
FAMILY = {"panels": [{"x": "a", "y": "c", "families": ["b"]}], "example": []}
LINE = {"a": (1, 10), "c": (0, 20)}
THROUGH_READINGS = {"x": "a", "y": "c", "graphs": [{"along": "readings", "x": "a", "y": "c"}]}
DRAWN = {
    "overflow": ("c = exp(a*b) + d", {"a": (1, 100), "b": (1, 100), "d": (1, 2), "c": (3, 100)}, {}),
    "seventy decades": ("c = exp(a)", {"a": (-80, 80)}, {}),
    "jump": ("c = a + abs(a)/a", {"a": (-1, 1.3)}, {}),
    "one end at infinity": ("c = atan(a)", {"a": (1, inf)}, {}),
    "both ends at infinity": ("c = 2*a", {"a": (1, inf), "c": (2, inf)}, {}),
    "no fit to infinity": ("c = a + b + 0.3*sin(a*b)", {"a": (0, 1), "b": (1, 2), "c": (1, inf)}, {}),
    "infinite feet": ("c = a/b", {"a": (1, 9), "b": {"range": (1, inf), "unit": "m", "format": "feet-inches"}}, FAMILY),
    "tiny step": ("c = a + b", {"a": (1, 10), "b": {"range": (1, 10), "step": 1e-30}}, FAMILY),
}
REFUSED = {
    "step: must be 1e-36 to 1e36": ("c = 2*a", {"a": {"range": (1, 10), "step": 1e308}}, {}),
    "needs readings of a": ("c = 2*a", LINE, {"panels": [THROUGH_READINGS]}),
    "no width": ("c = 2*a", LINE, {"sketch": {"strokes": [{"line": [[0, 0], [5e-324, 5e-324]]}]}}),
    "display: has more than": ("c = 2*a", LINE, {"display": "x" * 10_001}),
    "character that no file name": (None, {}, {"data": "a\0b"}),
    "cannot be read": (None, {}, {"data": "x" * 300}),
    "range cannot be worked out": ("c = a^b", {"a": (100, 1000), "b": (1, 400)}, {}),
    "chart: ": (["c = a", "c = 2*a"], {"a": (1, 2)}, {}),
}


@pytest.mark.parametrize("name", DRAWN)
def test_drawn(name, tmp_path):
    equation, variables, keys = DRAWN[name]
    define(equation, variables, **keys).draw().save(tmp_path / "sheet.svg")
    check_svg(tmp_path / "sheet.svg")


@pytest.mark.parametrize("says", REFUSED)
def test_refused(says):
    equation, variables, keys = REFUSED[says]
    with pytest.raises(ChartError, match=says):
        define(equation, variables, **keys).draw()


def test_a_double_scale_that_runs_towards_infinity_is_true(tmp_path):
    define("c = 2*a", {"a": (1, inf), "c": (2, 100)}).draw().save(tmp_path / "sheet.svg")
    ticks = straightedge.read(tmp_path / "sheet.svg").root.findall(".//*[@class='tick']")
    height = {(tick.get("data-variable"), float(tick.get("data-value"))): float(tick.get("y1")) for tick in ticks}
    assert [height["c", 2 * a] for a in (1, 2, 5, 10)] == approx([height["a", a] for a in (1, 2, 5, 10)], abs=0.01)


def test_a_scale_as_narrow_as_rounding_gives_way_to_curves(tmp_path):
    sheet = load("pasternak-coefficients", constants={"n": 1e9}).draw()
    sheet.save(tmp_path / "sheet.svg")
    check_svg(tmp_path / "sheet.svg")
    assert "scale of xi is too narrow" in sheet.proof["form"]


def test_a_shared_axis_cannot_run_from_zero_to_infinity():
    with pytest.raises(ChartError, match="cannot run from 0 to inf"):
        load("ec2-bending", ranges={"omega": (1, inf)})


def test_a_huge_value_is_off_the_chart():
    with pytest.warns(ChartWarning, match="beyond the drawn range"):
        assert define("c = a", {"a": (0, 0.1)}).solve(a=1e308) == [{"a": 1e308, "c": 1e308}]


def test_readings_that_overflow_a_fit_are_refused(tmp_path):
    (tmp_path / "huge.csv").write_text("stress,strain\n" + "".join(f"{i},{i}e295\n" for i in range(1, 9)), "utf-8")
    with pytest.raises(ChartError, match="fit"):
        load("wohlers-laws", data=tmp_path / "huge.csv")


@pytest.mark.parametrize("name", ["{}.toml", "{}/chart.toml"])
def test_a_file_name_that_is_too_long_is_refused(name, tmp_path):
    with pytest.raises(ChartError, match="cannot be written"):
        new(tmp_path / name.format("x" * 300))


def test_a_reading_too_small_to_round_is_refused(tmp_path):
    rows = [f"{x},{y},{x * y}" for x in range(1, 5) for y in range(1, 5)]
    (tmp_path / "tiny.csv").write_text("\n".join(["x,y,z", *rows, "5,5,5e-324"]), "utf-8")
    with pytest.raises(ChartError, match="reading 17"):
        define(data=str(tmp_path / "tiny.csv"))
