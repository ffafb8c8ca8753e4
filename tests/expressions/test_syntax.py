"""The parser, against Python's own arithmetic."""

import math

import numpy as np
import pytest
from pytest import approx

from kurventafel import ChartError
from kurventafel.expressions.formula import Scope
from kurventafel.expressions.syntax import parse

a, b, c = 2.0, 3.0, 0.5
SCOPE = Scope(variables=("a", "b", "c"))


def value(text):
    return float(SCOPE.formula(text)({"a": a, "b": b, "c": c}))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a + b*c", a + b * c),
        ("(a + b)*c", (a + b) * c),
        ("a - b - c", a - b - c),
        ("a/b/c", a / b / c),
        ("a/b*c", a / b * c),
        ("a^b^c", a**b**c),
        ("a**b**c", a**b**c),
        ("-a^2", -(a**2)),
        ("(-a)^2", 4),
        ("a^-b*c", a**-b * c),
        ("a^-b^2", a ** -(b**2)),
        ("a*-b", -6),
        ("a - -b", 5),
        ("+a", 2),
        ("1/2*a", 1),
        ("b^1/2", 1.5),
        ("1e3 + 2.5E-1 + .5 + 5.", 1005.75),
        ("a\n\t+ b", 5),
    ],
)
def test_precedence(text, expected):
    assert value(text) == approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a·b", 6),
        ("a⋅b", 6),
        ("a × b", 6),
        ("b ÷ a", 1.5),
        ("a − b", -1),
        ("a – b", -1),
        ("−b²", -9),
        ("a*b²", 18),
        ("(a + b)³", 125),
        ("a¹⁰", 1024),
        ("a⁻²", 0.25),
        ("1e−3", 0.001),
        ("π*a", 2 * math.pi),
        ("pi", math.pi),
        ("a\u00a0+\u2009b", 5),
    ],
)
def test_typographic_spellings(text, expected):
    assert value(text) == approx(expected)


@pytest.mark.parametrize(
    "name", ["sqrt", "exp", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"]
)
def test_functions_of_one_argument(name):
    assert value(f"{name}(c)") == approx(getattr(math, name)(c))


def test_other_functions():
    assert value("ln(b)") == approx(math.log(b))
    assert value("atan2(a, -b)") == approx(math.atan2(a, -b))
    assert (value("abs(a - b)"), value("min(a, b, c)"), value("max(a, b)")) == (1, c, b)


@pytest.mark.parametrize("name", ["e", "E", "I", "gamma", "lambda", "φ", "σ_z", "R1", "inf", "nan", "min"])
def test_any_other_name_is_the_users(name):
    assert Scope(variables=(name,)).formula(f"2*{name}")({name: 7}) == 14


@pytest.mark.parametrize(
    ("before", "after", "says"),
    [
        ("c = 2", "a", "operator is missing"),
        ("c = a ", "b", "operator is missing"),
        ("c = (a + 1)", "(b + 1)", "operator is missing"),
        ("c = 1", ",5*a", "comma"),
        ("c = a + ", "* b", "expected a number"),
        ("c = a +", "", "expected a number"),
        ("c = (a + b", "", "')'"),
        ("c = a + b", ")", "')' cannot"),
        ("c + a", "", "'='"),
        ("c = a ", "= b", "'=' cannot"),
        ("c = a", ".b", "'.' cannot"),
        ("c = a", "[0]", "'[' cannot"),
        ("c = ", "sqr(a)", "Did you mean 'sqrt'"),
        ("c = ", "log(a)", "ln or log10"),
        ("c = ", "a(b + 1)", "a*(...)"),
        ("c = ", "sqrt(a, b)", "does not take 2"),
        ("c = ", "min(a)", "does not take 1"),
        ("c = ", '__import__("os")', "unknown function"),
        ("c = 9^", "9^9^9", "no finite"),
        ("c = a + ", "1/0", "no finite"),
        ("c = a + ", "sqrt(-1)", "no finite"),
        ("c = a + ", "1e999", "no finite"),
        ("c = " + "a + " * 100 + "2", "b" + " + a" * 100, "operator is missing"),
    ],
    ids=lambda text: text[:20],
)
def test_error_points_at_its_place(before, after, says):
    with pytest.raises(ChartError) as refusal:
        SCOPE.relation(before + after)
    message, excerpt, pointer = str(refusal.value).split("\n")
    place = pointer.index("^")
    assert says in message
    assert excerpt[:place].endswith(before[-10:])
    assert excerpt[place : place + 10] == after[:10]


def test_length_is_limited_to_10_000_characters():
    longest = "a+" * 4999 + "a "
    assert value(longest) == 5000 * a
    with pytest.raises(ChartError, match="10,000"):
        parse(longest + " ")


@pytest.mark.parametrize(("opening", "closing"), [("(", ")"), ("abs(", ")"), ("(0 + 1*", ")"), ("", "^1")])
def test_nesting_is_limited_to_100(opening, closing):
    assert value(opening * 100 + "a" + closing * 100) == a
    with pytest.raises(ChartError, match="100 deep"):
        parse(opening * 101 + "a" + closing * 101)


def test_a_run_of_signs_is_refused_before_the_stack_overflows():
    with pytest.raises(ChartError, match="100 deep"):
        parse("-" * 9000 + "a")


def test_formula_broadcasts_and_is_nan_where_it_has_no_value():
    found = SCOPE.formula("sqrt(a)*b")({"a": [[4], [-4]], "b": [1, 2]})
    np.testing.assert_array_equal(found, [[2, 4], [np.nan, np.nan]])


@pytest.mark.parametrize(
    ("sign", "expected"),
    [("<", [1, 0, 0]), ("<=", [1, 1, 0]), ("≤", [1, 1, 0]), (">", [0, 0, 1]), (">=", [0, 1, 1]), ("≥", [0, 1, 1])],
)
def test_conditions(sign, expected):
    assert SCOPE.condition(f"a {sign} 2").holds({"a": [1, 2, 3]}).tolist() == expected
