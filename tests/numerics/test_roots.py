"""Root finding, on functions whose roots are known."""

import numpy as np
import pytest
from pytest import approx

from kurventafel.chart.quantities import Variable
from kurventafel.chart.solving.roots import first_root, newton
from kurventafel.expressions.formula import Scope
from kurventafel.numerics import scanning
from kurventafel.numerics.brackets import root_in_brackets

SAMPLES = np.linspace(0, 10, 101)


def variable(name, low, high, **more):
    return Variable(name=name, symbol=name, low=low, high=high, **more)


def every_root(function, samples):
    with np.errstate(all="ignore"):
        return scanning.scan_for_all_roots(lambda _, at: function(at), 1, samples)[1]


def distinct(roots):
    return roots[np.diff(roots, prepend=-np.inf) > 1e-6].tolist()


def test_each_bracket_gets_its_own_root():
    cubes = np.array([1e-6, 0.5, 8, 999])
    assert root_in_brackets(lambda x: x**3 - cubes, np.zeros(4), np.full(4, 10.0)) == approx(np.cbrt(cubes), rel=1e-6)


@pytest.mark.parametrize(
    ("function", "root"),
    [
        (lambda x: x, 0),
        (lambda x: x - 1, 1),
        (lambda x: np.tanh(1e4 * (x - 0.3)), 0.3),
        (lambda x: 1e-200 * (x - 0.3), 0.3),
        (lambda x: np.exp(20 * x) - np.exp(6), 0.3),
    ],
    ids=["low end", "high end", "steep", "tiny", "lopsided"],
)
def test_awkward_brackets(function, root):
    assert root_in_brackets(function, np.array(0.0), np.array(1.0)) == approx(root, abs=1e-9)


@pytest.mark.parametrize(
    "function",
    [lambda x: x + 1, lambda x: 1 / (x - 0.31), lambda x: np.where(x < 0.31, -1.0, 1.0)],
    ids=["no change of sign", "pole", "jump"],
)
def test_bracket_without_a_root(function):
    assert np.isnan(root_in_brackets(function, np.array(0.0), np.array(1.0)))


@pytest.mark.parametrize("first", [4.32, 5.0], ids=["between two samples", "one on a sample"])
@pytest.mark.parametrize("gap", [0.05, 0.003, 1e-5])
def test_close_pair(first, gap):
    assert every_root(lambda x: (x - first) * (x - first - gap), SAMPLES) == approx([first, first + gap], abs=1e-9)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("root", [4.321, 5.0, 0.02, 9.99], ids=["between", "on a sample", "first cell", "last cell"])
def test_touching_root(sign, root):
    samples = np.concatenate([[-0.1], SAMPLES, [10.1]])
    assert distinct(every_root(lambda x: sign * (x - root) ** 2, samples)) == approx([root], abs=1e-6)


def test_near_miss_is_no_root():
    assert not every_root(lambda x: (x - 4.321) ** 2 + 1e-8, SAMPLES).size


def test_poles_are_no_roots():
    assert distinct(every_root(np.tan, SAMPLES)) == approx(np.pi * np.arange(4))


def test_root_beside_values_that_are_not_real():
    assert distinct(every_root(lambda x: np.sqrt(x - 3) - 1.5, SAMPLES)) == approx([5.25])


def test_first_root_is_the_lowest_in_range():
    relation = Scope(variables=("x", "a")).relation("(x - a)*(x - 7.1) = 0")
    found = first_root(relation, variable("x", 0, 10), {"a": np.array([2.2, -3, 9, 0])})
    assert found == approx([2.2, 7.1, 7.1, 0], abs=1e-9)


def test_first_root_looks_past_a_pole():
    relation = Scope(variables=("x",)).relation("1/(x - 2.2) = 0.25")
    assert first_root(relation, variable("x", 0, 10), {}) == approx(6.2)


@pytest.mark.parametrize("text", ["x = a^2", "sqrt(x) = a"])
def test_first_root_is_nan_out_of_range(text):
    relation = Scope(variables=("x", "a")).relation(text)
    found = first_root(relation, variable("x", 1, 100, spacing="log"), {"a": np.array([0.5, 1, 3, 10, 11])})
    assert found == approx([np.nan, 1, 9, 100, np.nan], nan_ok=True)


def test_newton_finds_where_a_line_cuts_a_circle_and_nan_where_it_misses():
    scope, unknowns = Scope(variables=("x", "y", "s")), [variable("x", 0, 10), variable("y", 0, 10)]
    relations = [scope.relation("x^2 + y^2 = 25"), scope.relation("x + y = s")]
    starts = np.array([[0.1, 0.9], [0.9, 0.1]])
    assert 10 * newton(relations, unknowns, {"s": 7}, starts) == approx(np.array([[3, 4], [4, 3]]))
    assert np.isnan(newton(relations, unknowns, {"s": 8}, starts)).all()
