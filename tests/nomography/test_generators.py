import numpy as np
import pytest
import shapely

from kurventafel.chart.model import ChartSpec
from kurventafel.chart.quantities import Variable
from kurventafel.expressions.formula import Scope
from kurventafel.nomography.curves.families import Family
from kurventafel.nomography.region import Region
from kurventafel.numerics.sampling import trace

SIZE = np.array([200.0, 200.0])


def branches(equation, value, valid=()):
    """The lines of c = value for x and y from −2 to 2, in x and y."""
    scope = Scope(("x", "y", "c"))
    x, y, c = (Variable(name=name, symbol=name, low=-2, high=2) for name in scope.variables)
    relation = scope.relation(equation)
    conditions = tuple(map(scope.condition, valid))
    chart = ChartSpec(name="", origin="", title="", scope=scope, variables={}, relations=(), conditions=conditions)
    return [4 * part - 2 for part in Family(chart, x, y, c, relation).lines([value], SIZE, 0.003)[0]]


def test_tracing_stays_within_the_tolerance_and_spends_its_points_on_the_bends():
    def point(lines, at):
        return np.stack([100 * at, 20 * np.exp(-(((at - 0.5) * 20) ** 2))], axis=1)

    [(parameters, points)] = trace(point, [np.linspace(0, 1, 9)], 0.01)
    true = shapely.points(point(None, np.linspace(0, 1, 5001)))
    assert shapely.distance(shapely.LineString(points), true).max() < 0.011
    assert np.mean(np.abs(parameters - 0.5) < 0.15) > 0.8


def test_a_closed_curve_is_whole_and_true():
    [circle] = branches("x^2 + y^2 = c", 1.5)
    middles = (circle[1:] + circle[:-1]) / 2
    assert np.abs(np.hypot(*middles.T) - 1.5**0.5).max() * 50 < 0.004
    assert shapely.LineString(circle).length == pytest.approx(2 * np.pi * 1.5**0.5, rel=1e-4)


def test_a_pole_gives_two_branches_and_no_line_between_them():
    parts = branches("y = c/(x - 0.31)", 0.4)
    assert sorted(np.sign(part[:, 0] - 0.31).mean() for part in parts) == [-1, 1]
    for part in parts:
        assert part[:, 1] * (part[:, 0] - 0.31) == pytest.approx(0.4, abs=1e-6)


def test_a_line_ends_where_its_values_stop_being_real():
    [part] = branches("y = c + sqrt(x - 0.31)", 0.2)
    assert part[:, 1] - np.sqrt(np.maximum(part[:, 0] - 0.31, 0)) == pytest.approx(0.2, abs=1e-4)
    assert np.hypot(*(part[0] - (0.31, 0.2))) * 50 < 0.05


def test_a_line_is_cut_where_a_condition_stops_holding():
    [part] = branches("y = c*x", 0.5, valid=["x + y <= 1"])
    assert part[-1] == pytest.approx([2 / 3, 1 / 3], abs=1e-6)


def test_a_region_clips_lines_at_its_true_boundary():
    ring = Region.where(lambda points: np.abs(np.hypot(*(points - 0.5).T) - 0.3) < 0.1)
    assert np.ravel(ring.spans(0, 0.5)) == pytest.approx([0.1, 0.3, 0.7, 0.9], abs=1e-3)
    assert ring.spans(1, 0.95) == []
