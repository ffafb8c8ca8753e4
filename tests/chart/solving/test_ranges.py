"""Ranges that are worked out, typed or replaced."""

import math

import pytest

from kurventafel import ChartError, ChartWarning, load


def test_open_range_follows_constants_and_other_ranges(sum_file):
    assert load(sum_file()).ranges["c"] == (0, 30)
    assert load(sum_file(), constants={"k": 3}).ranges["c"] == (0, 50)
    assert load(sum_file(), ranges={"b": (-10, 5)}).ranges == {"a": (0, 10), "b": (-10, 5), "c": (-10, 15)}


def surface(m, h):
    return 0.007184 * m**0.425 * h**0.725


@pytest.mark.parametrize(
    ("equation", "a", "b", "least", "most"),
    [
        ("c = 0.007184*a^0.425*b^0.725", [15, 200], [75, 220], surface(15, 75), surface(200, 220)),
        ("1/c = 1/a + 1/b", [1, 100], [1, 100], 0.5, 50),
        ("c^2 = a^2 + b^2", [3, 5], [4, 12], 5, 13),
        ("a + b + c = 0", [1, 2], [1, 5], -7, -2),
        ("c = a^2*sin(2*b)/9.81", [5, 20], [0.09, 1.48], 25 * math.sin(0.18) / 9.81, 400 / 9.81),
        ("c = 1000 + a*b", [0.1, 0.2], [0.1, 0.2], 1000.01, 1000.04),
    ],
)
def test_open_range_holds_every_answer_and_little_more(curves_file, equation, a, b, least, most):
    low, high = load(curves_file(equation, a=a, b=b, c="{}")).ranges["c"]
    spare = (most - least) / 5
    assert least - spare <= low <= least + 1e-9
    assert most - 1e-9 <= high <= most + spare


def test_open_range_keeps_to_limits(sum_file):
    low, high = load(sum_file(('label = "Sum"', "above = 0, at_most = 24.3"))).ranges["c"]
    assert 0 < low < 1 and 24 < high <= 24.3


def test_open_range_keeps_to_conditions(sum_file):
    assert 12 <= load(sum_file(before='valid = "a + b <= 12"')).ranges["c"][1] <= 14


@pytest.mark.parametrize(
    ("equation", "b", "says"),
    [("c = a + b", "{}", "cannot be worked out"), ("c = sqrt(-a - b)", [1, 2], "no real value")],
)
def test_range_that_cannot_be_worked_out(curves_file, equation, b, says):
    with pytest.raises(ChartError, match=rf"curves\.toml: variables\.[abc]: .*{says}"):
        load(curves_file(equation, a=[1, 2], b=b, c="{}"))


@pytest.mark.parametrize(
    ("equation", "a"), [("c = b/(a - 3.3)", [0, 10]), ("c = b*ln(a)", [0, 10]), ("c = b*sqrt(a)", [-5, 10])]
)
def test_pole_or_unreal_values_in_a_range_are_named(curves_file, equation, a):
    """A refusal will do, and so will a warning, which the tests raise as an error; it must speak of the range."""
    with pytest.raises((ChartError, ChartWarning), match=r"\brange\b"):
        load(curves_file(equation, a=a, b=[1, 2], c="{}")).draw("A5")


def test_range_typed_high_to_low_is_put_in_order(sum_file):
    assert load(sum_file(("[0, 10]", "[10, 0]"))).ranges["a"] == (0, 10)


def test_range_may_follow_a_constant(sum_file):
    assert load(sum_file(("[0, 10]", '[1, "10/k"]')), constants={"k": 2}).ranges["a"] == (1, 5)


@pytest.mark.parametrize(
    "ends", [(2, 2), (1, 1 + 1e-12), (0, math.nan), (-math.inf, 0), (0, 1e40), (1,), "01", 5], ids=repr
)
def test_impossible_range(sum_file, ends):
    with pytest.raises(ChartError, match=r"variables\.a: "):
        load(sum_file(), ranges={"a": ends})
