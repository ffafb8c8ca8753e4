"""Fitted nomograms, read with geometry and solutions that owe nothing to the fit."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
import shapely

from kurventafel.chart.loading.quantities import read_variables
from kurventafel.chart.model import ChartSpec
from kurventafel.chart.solving.ranges import complete_ranges
from kurventafel.common.toml import Table
from kurventafel.expressions.formula import Relation, Scope
from kurventafel.nomography.fitted import Fitted, Unfit, fit_relation
from kurventafel.nomography.fitted.objective import Objective
from kurventafel.nomography.fitted.search import optimum
from kurventafel.nomography.fitted.starts import starts

BOX = np.array([160, 175])


def chart_of(equation, valid=(), **ranges):
    tables = {name: {"range": list(ends)} if ends else {} for name, ends in ranges.items()}
    variables = read_variables(Table(tables, "test"), Scope(), {})
    scope = Scope(variables=tuple(variables))
    rules = {"relations": (scope.relation(equation),), "conditions": tuple(map(scope.condition, valid))}
    return complete_ranges(
        ChartSpec(name="test", origin="test", title="Test", scope=scope, variables=variables, **rules)
    )


def log_mean(a, b):
    return (a - b) / np.log(a / b)


def kepler(mean, eccentricity):
    anomaly = mean
    for _ in range(80):
        anomaly = mean + eccentricity * np.sin(anomaly)
    return anomaly


LOG_MEAN = "z = (x - y)/ln(x/y)"
# The chart, its result worked out here, and the miss that it must reach.
CASES = {
    "log-mean temperature": (chart_of(LOG_MEAN, x=(60, 200), y=(5, 55), z=None), log_mean, 0.002),
    "annuity": (
        chart_of("z = (x/100)/(1 - (1 + x/100)^(-y))", x=(1, 10), y=(10, 60), z=None),
        lambda r, n: r / 100 / (1 - (1 + r / 100) ** -n),
        0.08,
    ),
    "rectangular channel": (
        chart_of("z = (x*y)^(5/3)/(x + 2*y)^(2/3)", x=(1, 10), y=(0.2, 3), z=None),
        lambda b, h: b * h * (b * h / (b + 2 * h)) ** (2 / 3),
        0.02,
    ),
    "heat exchanger": (
        chart_of("z = (1 - exp(-x*(1 - y)))/(1 - y*exp(-x*(1 - y)))", x=(0.3, 3), y=(0, 0.9), z=None),
        lambda n, c: np.expm1(n * (1 - c)) / (np.exp(n * (1 - c)) - c),
        0.02,
    ),
    "implicit": (chart_of("z - y*sin(z) - x = 0", x=(0.3, 1.5), y=(0, 0.5), z=None), kepler, 0.02),
    "result's range cut short": (chart_of(LOG_MEAN, x=(60, 200), y=(5, 55), z=(40, 80)), log_mean, 0.02),
    "result's range far too wide": (chart_of(LOG_MEAN, x=(60, 200), y=(5, 55), z=(-500, 900)), log_mean, 0.02),
    "no value in part of the box": (
        chart_of(LOG_MEAN + " + 0*sqrt(220 - x - y)", x=(60, 200), y=(5, 55), z=None),
        lambda a, b: np.where(a + b <= 220, log_mean(a, b), np.nan),
        0.02,
    ),
    "invalid in part of the box": (
        chart_of("z = (x - y)/ln(x/y) + 9*max(0, x + y - 220)", ["x + y <= 220"], x=(60, 200), y=(5, 55), z=None),
        lambda a, b: np.where(a + b <= 220, log_mean(a, b), np.nan),
        0.02,
    ),
}


@cache
def fitted(case):
    fit = fit_relation(CASES[case][0])
    assert isinstance(fit, Fitted), fit
    return fit


def on_page(fit, name, values):
    (row,) = (row for row in fit.panel.rows if row.variables == (name,))
    points = row({name: values})
    assert (points[..., 2] == 1).all()
    return points[..., :2] * BOX


def solutions(fit, function):
    x, y = (fit.variables[name] for name in "xy")
    x, y = (grid.ravel() for grid in np.meshgrid(np.linspace(x.low, x.high, 401), np.linspace(y.low, y.high, 397)))
    z = function(x, y)
    drawn = (z >= fit.variables["z"].low) & (z <= fit.variables["z"].high)
    return {"x": x[drawn], "y": y[drawn], "z": z[drawn]}


def across(direction, vectors):
    return (direction[:, 0] * vectors[:, 1] - direction[:, 1] * vectors[:, 0]) / np.hypot(*direction.T)


def largest_miss(fit, function):
    first, second, third = (on_page(fit, name, values) for name, values in solutions(fit, function).items())
    return np.abs(across(second - first, third - first)).max()


@pytest.mark.parametrize("case", CASES)
def test_the_miss_is_small_and_not_understated(case):
    _, function, aim = CASES[case]
    assert largest_miss(fitted(case), function) <= fitted(case).miss_mm <= aim


@pytest.mark.parametrize("case", CASES)
def test_scales_are_long_apart_and_fill_the_box(case):
    fit = fitted(case)
    spines = [on_page(fit, name, variable.at(np.linspace(0, 1, 500))) for name, variable in fit.variables.items()]
    assert np.concatenate(spines).min(axis=0) == pytest.approx([0, 0], abs=0.01)
    assert np.concatenate(spines).max(axis=0) == pytest.approx(BOX, abs=0.01)
    for spine in spines:
        steps = np.diff(spine, axis=0)
        assert np.hypot(*steps.T).sum() > 90
        assert np.hypot(*steps.T).min() * len(steps) > 15
        assert (steps @ (spine[-1] - spine[0]) > 0).all()
    assert min(a.distance(b) for a, b in combinations(map(shapely.LineString, spines), 2)) > 15


@pytest.mark.parametrize("case", CASES)
def test_the_ruler_crosses_every_scale_well(case):
    fit = fitted(case)
    values = solutions(fit, CASES[case][1])
    ruler = on_page(fit, "y", values["y"]) - on_page(fit, "x", values["x"])
    for name, variable in fit.variables.items():
        nudge = 1e-7 * (variable.high - variable.low)
        tangent = on_page(fit, name, values[name] + nudge) - on_page(fit, name, values[name])
        assert np.abs(across(ruler, tangent) / np.hypot(*tangent.T)).min() > np.sin(np.radians(25))


@pytest.mark.parametrize("case", CASES)
def test_no_solution_is_lost_to_a_narrowed_range(case):
    chart, function, _ = CASES[case]
    for name, values in solutions(replace(fitted(case), variables=chart.variables), function).items():
        assert fitted(case).variables[name].covers(values).all()


def test_the_panel_keeps_the_relation_and_answers_the_result():
    panel = fitted("implicit").panel
    assert panel.relation is CASES["implicit"][0].relations[0]
    assert panel.answers == ("z",)


def test_a_bare_function_is_fitted():
    relation = Relation("f", ("x", "y", "z"), lambda values: log_mean(values["x"], values["y"]) - values["z"])
    fit = fit_relation(replace(CASES["log-mean temperature"][0], relations=(relation,)))
    assert largest_miss(fit, log_mean) <= fit.miss_mm <= 0.002


def test_the_same_chart_gives_the_same_scales():
    first, again = fitted("heat exchanger"), fit_relation(CASES["heat exchanger"][0])
    values = np.linspace(0.3, 0.9, 9)
    assert all(np.array_equal(on_page(first, name, values), on_page(again, name, values)) for name in "xyz")


@pytest.mark.parametrize(
    ("chart", "reason"),
    [
        (chart_of("z = x + y + 0.3*sin(x*y)", x=(0, 3), y=(0, 3), z=None), "the best fit misses by"),
        (chart_of("R = v^2*sin(2*t)/9.81", v=(5, 20), t=(0.09, 1.48), R=None), "R rises and falls with t"),
        (chart_of("z^2 = x + y", x=(1, 2), y=(1, 2), z=(-3, 3)), "z has more than one value"),
        (chart_of("z = x + y", x=(1, 2), y=(1, 2), z=(10, 20)), "almost no solution"),
        (chart_of("z = 1 + 0*x*y", x=(1, 2), y=(1, 2), z=(0, 2)), "z hardly changes"),
        (chart_of("z = x + 0*y", x=(1, 2), y=(1, 2), z=None), ""),
        (chart_of("z = max(x, y)", x=(1, 2), y=(1, 2), z=None), ""),
        (chart_of("z = x/(y - 1.5)", x=(1, 2), y=(1, 2), z=(-20, 20)), ""),
    ],
)
def test_what_has_no_good_fit_is_refused_with_a_reason(chart, reason):
    outcome = fit_relation(chart)
    assert isinstance(outcome, Unfit)
    assert reason in outcome.reason


@pytest.mark.parametrize(("case", "degrees"), [("annuity", 25), ("heat exchanger", 5), ("rectangular channel", 5)])
def test_scales_hardly_bend_against_their_main_curve(case, degrees):
    fit, against = fitted(case), 0
    for name, variable in fit.variables.items():
        chords = np.diff(on_page(fit, name, variable.at(np.linspace(0, 1, 200))) @ (1, 1j))
        turns = np.degrees(np.angle(chords[1:] / chords[:-1]))
        against += min(turns.clip(min=0).sum(), -turns.clip(max=0).sum())
    assert against < degrees


def test_a_shaken_figure_returns_to_its_optimum():
    pairs = np.random.default_rng(1).uniform(size=(80, 2))
    points = np.column_stack([pairs, 0.4 * pairs.sum(axis=1) + 0.2 * pairs[:, 0] ** 2 * pairs[:, 1]])
    start, weights = next(starts(points, 6)), np.full(80, 200.0)
    best = optimum(start, points, weights)
    shaken = replace(best, coefficients=best.coefficients + np.random.default_rng(0).normal(0, 0.3, (3, 7)))
    assert np.abs(shaken.spines(50) - best.spines(50)).max() > 0.5
    assert np.abs(optimum(shaken, points, weights).spines(50) - best.spines(50)).max() < 0.001


def test_the_jacobian_agrees_with_differences():
    random = np.random.default_rng(1)
    pairs = random.uniform(size=(40, 2))
    points = np.column_stack([pairs, pairs.mean(axis=1)])
    for figure in starts(points, 5):
        objective = Objective(figure, points, random.uniform(1, 50, len(points)), random.uniform(0.2, 2, len(points)))
        # Shaken hard, so that every penalty comes into play.
        here = figure.parameters * random.uniform(0.4, 1.1) + random.normal(0, 3, figure.parameters.size)
        differences = [(objective(here + s)[0] - objective(here - s)[0]) / 2e-6 for s in 1e-6 * np.eye(len(here))]
        np.testing.assert_allclose(objective(here)[1](), np.transpose(differences), rtol=1e-4, atol=1e-5)
