"""Solving in every direction, and what is said when there is no single answer."""

import math
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from theory.statics import cracked, least_steel, uncracked

from kurventafel import ChartError, ChartWarning, load

anywhere = pytest.mark.filterwarnings("ignore:.*beyond the drawn range")


# Points of the four charts, each worked out without the chart.


def optimum(rng):
    m, p, delta = rng.uniform([0.28, 0.05, 0.06], [0.36, 0.2, 0.14])
    return {"e_h": m / p, "m_p": m - p, "delta": delta, "gamma": least_steel(m, p, delta, 15, 15)}


def reinforcement(rng):
    m, gamma, delta = rng.uniform([0.25, 12, 0.05], [0.36, 22, 0.15])
    mu_z, mu_d = cracked(m, 0, gamma, delta, 15, 15)
    return {"m": m, "gamma": gamma, "delta": delta, "mu_z": mu_z, "mu_d": mu_d}


def tbeam(rng):
    mu, beta, delta = rng.uniform([0.03, 0.15, 0.12], [0.18, 0.55, 0.3])
    phi = uncracked(mu, beta, delta, 0.94, 1)[0]
    return {"mu": mu, "beta": beta, "delta": delta, "phi": phi, "r": 0.35 / 0.72 * beta * (1 - phi)}


def rectangle(rng):
    mu, gamma = rng.uniform([0.03, 0.86], [0.25, 0.95])
    phi = uncracked(mu, 1, 0.2, gamma, 1)[0]
    return {"mu_rect": mu, "gamma_rect": gamma, "phi_rect": phi, "r_rect": 0.58 * (1 - phi)}


def exact(rng):
    mu, beta, delta = rng.uniform([0.08, 0.15, 0.11], [0.2, 0.6, 0.25])
    phi, _, w = uncracked(mu, beta, delta, 0.94, 2.5)
    return {"mu": mu, "beta": beta, "delta": delta, "phi": phi, "w": w}


# The chart, its constants, a maker of points, how many values decide one, and the sets that do not.
CHARTS = [
    ("pasternak-optimum", {"n": 15, "n_c": 15}, optimum, 3, []),
    ("pasternak-reinforcement", {"n": 15, "n_c": 15}, reinforcement, 3, []),
    ("leuprecht", {"gamma": 0.94, "epsilon": 1}, tbeam, 3, [{"beta", "phi", "r"}]),
    ("leuprecht", {"gamma": 0.94, "epsilon": 1}, rectangle, 2, [{"phi_rect", "r_rect"}]),
    ("leuprecht-exact", {"gamma": 0.94, "epsilon": 2.5}, exact, 3, []),
]


@anywhere
@pytest.mark.parametrize(
    ("name", "constants", "make", "given"),
    [
        pytest.param(name, constants, make, given, id="-".join([make.__name__, *given]))
        for name, constants, make, count, dependent in CHARTS
        for given in combinations(make(np.random.default_rng(0)), count)
        if set(given) not in dependent
    ],
)
def test_round_trip(name, constants, make, given):
    chart, rng = load(name, constants=constants), np.random.default_rng(7)
    for _ in range(3):
        point = make(rng)
        solutions = chart.solve(**{key: point[key] for key in given})
        assert approx(point, rel=1e-4) in [{key: found[key] for key in point} for found in solutions]


@pytest.fixture
def quadratic(curves_file):
    return load(curves_file("z^2 + p*z + q = 0", p=[-10, 10], q=[-10, 10], z=[0, 12]))


@pytest.mark.parametrize("roots", [[1, 5], [2.5, 2.503], [1.2345, 1.2375], [2.5, 2.5001], [0, 3]], ids=str)
def test_both_roots_of_a_quadratic(quadratic, roots):
    assert [found["z"] for found in quadratic.solve(p=-sum(roots), q=math.prod(roots))] == approx(roots, abs=1e-9)


@pytest.mark.parametrize("root", [0.7, 1.1, 2, 3])
def test_double_root_is_given_once(quadratic, root):
    assert [found["z"] for found in quadratic.solve(p=-2 * root, q=root**2)] == approx([root], abs=1e-6)


def test_root_in_range_hides_the_one_beyond(quadratic):
    assert quadratic.solve(p=-1, q=-6) == [approx({"p": -1, "q": -6, "z": 3})]


def test_roots_beyond_the_range_come_with_a_warning(quadratic):
    with pytest.warns(ChartWarning, match="z = -[23] is beyond the drawn range, 0 to 12"):
        assert [found["z"] for found in quadratic.solve(p=5, q=6)] == approx([-3, -2])


def test_no_real_root(quadratic):
    with pytest.raises(ChartError, match="no solution"):
        quadratic.solve(p=-2, q=5)


def test_given_value_beyond_the_range_comes_with_a_warning(sum_file):
    with pytest.warns(ChartWarning, match="a = 12 is beyond"):
        assert load(sum_file()).solve(a=12, b=1) == [{"a": 12, "b": 1, "c": 13}]


def test_ends_of_the_ranges_are_in_range(sum_file):
    chart = load(sum_file())
    assert chart.solve(b=20, c=30) == [{"a": 10, "b": 20, "c": 30}]
    assert chart.solve(a=3, c=3) == [{"a": 3, "b": 0, "c": 3}]


def test_both_branches_of_a_throw(curves_file):
    chart = load(curves_file("R = v^2*sin(2*t)/9.81", t=[0.09, 1.48], R=[0, 45], v=[5, 20]))
    low = math.asin(9.81 * 15 / 15**2) / 2
    assert [found["t"] for found in chart.solve(v=15, R=15)] == approx([low, math.pi / 2 - low])


def test_implicit_equation_over_decades(curves_file):
    equation = "1/sqrt(f) = -2*log10(k/3.7 + 2.51/(Re*sqrt(f)))"
    chart = load(curves_file(equation, Re=[4e3, 1e8], f=[0.008, 0.08], k=[1e-5, 0.05]))
    f = 0.02
    for _ in range(50):
        f = (2 * math.log10(1e-4 / 3.7 + 2.51 / (1e4 * math.sqrt(f)))) ** -2
    point = {"Re": 1e4, "k": 1e-4, "f": f}
    for given in combinations(point, 2):
        assert chart.solve(**{name: point[name] for name in given}) == [approx(point)]


def test_root_close_to_where_the_equation_stops_being_real(curves_file):
    chart = load(curves_file("c = sqrt(a - b)", a=[5, 10], c=[0, 3], b=[0, 7]))
    assert chart.solve(b=6.1234, c=0.01) == [approx({"a": 6.1235, "b": 6.1234, "c": 0.01})]


def test_pole_is_no_solution(curves_file):
    chart = load(curves_file("c = 1/(a - b)", a=[0, 10], c=[-5, 5], b=[0, 10]))
    assert chart.solve(b=3.3, c=2) == [approx({"a": 3.8, "b": 3.3, "c": 2})]


def test_values_that_leave_the_unknown_open(curves_file):
    with pytest.raises(ChartError, match="do not decide a"):
        load(curves_file("c = a*b", a=[0, 10], b=[0, 10], c=[0, 100])).solve(b=0, c=0)


def test_root_outside_the_limits_is_no_solution(sum_file):
    chart = load(sum_file(("a = { ", "a = { at_least = 0, ")))
    with pytest.raises(ChartError, match=r"no solution.*at least 0"):
        chart.solve(b=5, c=3)


def test_root_that_breaks_a_condition_is_no_solution(sum_file):
    chart = load(sum_file(before='valid = "a <= b"'))
    assert chart.solve(b=5, c=9)[0]["a"] == approx(4)
    with pytest.raises(ChartError, match="only while a <= b"):
        chart.solve(b=5, c=11)


@pytest.mark.parametrize(("given", "says"), [({}, "2 more of: a, b, c"), ({"b": 1}, "1 more of: a, c")])
def test_too_few_values(sum_file, given, says):
    with pytest.raises(ChartError, match=f"too few values.*{says}"):
        load(sum_file()).solve(**given)


@anywhere
@pytest.mark.parametrize(("name", "constants", "make", "count"), [row[:4] for row in CHARTS])
def test_catalogue_chart_with_too_few_surplus_and_contradicting_values(name, constants, make, count):
    chart, point = load(name, constants=constants), make(np.random.default_rng(1))
    for given in combinations(point, count - 1):
        with pytest.raises(ChartError, match=r"too few values\. Give 1 more"):
            chart.solve(**{key: point[key] for key in given})
    (found,) = chart.solve(**point)
    assert found.items() >= point.items()
    *_, last = point
    with pytest.raises(ChartError, match="contradict"):
        chart.solve(**{**point, last: 1.1 * point[last]})


def test_surplus_value_may_be_as_coarse_as_a_reading(sum_file):
    chart = load(sum_file())
    assert len(chart.solve(a=2, b=3, c=5.01)) == 1
    with pytest.raises(ChartError, match="contradict"):
        chart.solve(a=2, b=3, c=5.2)


def test_labelled_definition_is_reported_and_may_be_given(sum_file):
    chart = load(sum_file(after='[definitions]\ngap = "b - a"\nd = { formula = "2*gap", label = "twice the gap" }'))
    point = approx({"a": 2, "b": 5, "c": 7, "d": 6})
    assert chart.solve(a=2, b=5) == [point]
    assert chart.solve(c=7, d=6) == [point]


@pytest.mark.parametrize("value", [math.nan, math.inf, "2", None, True, 2j, [2]], ids=repr)
def test_value_that_is_no_finite_number(sum_file, value):
    with pytest.raises(ChartError, match=r"a = .* is impossible"):
        load(sum_file()).solve(a=value, b=1)


def test_constant_given_as_a_variable(sum_file):
    with pytest.raises(ChartError, match=r"'k'.*constant"):
        load(sum_file()).solve(a=1, b=1, k=2)
