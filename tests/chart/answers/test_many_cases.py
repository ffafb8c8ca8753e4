"""One solver serves single answers, tables and many sections at once."""

import numpy as np
import pytest
from pytest import approx
from sections import column_utilisation

from kurventafel import ChartWarning, define, load
from kurventafel.chart.answers.attempts import outcome_of
from kurventafel.chart.answers.problems import candidate_problems
from kurventafel.chart.solving.cases import Cause, Rows


def outcome(columns):
    chart = load("ec2-interaction")._spec
    return outcome_of(next(candidate_problems(chart, chart.calculations[0], columns, ())), Rows.of(columns))


def test_a_thousand_columns_with_their_own_covers_are_solved_at_once():
    rng = np.random.default_rng(3)
    b, h, d1 = rng.uniform([250, 250, 35], [600, 800, 70], (1200, 3)).T
    columns = {
        "b": b,
        "h": h,
        "d1": d1,
        "N": rng.uniform(2, 20, 1200) * b * h,
        "M": rng.uniform(3, 6, 1200) * b * h * h,
    }
    d1[[5, 900]] = 500
    design = outcome(columns)
    assert [(f.cause, f.rows.source.tolist()) for f in design.failures] == [
        (Cause.NO_ROOT, [5]),
        (Cause.NO_ROOT, [900]),
    ]
    sections = {name: design.rows.values[name] for name in (*columns, "As")}
    assert outcome(sections).rows.values["utilisation"] == approx(np.ones(1198))
    for row in range(0, 1198, 200):
        section = {name: column[row] for name, column in sections.items()}
        assert column_utilisation("ec2-interaction", **section, fck=30) == approx(1, abs=1e-5)


def test_a_table_has_the_limit_that_solve_gives():
    chart = define("T = (a - b)/ln(a/b)", {"a": [5, 200], "b": [5, 200]}, table={"inputs": {"a": [30], "b": [20, 30]}})
    with pytest.warns(ChartWarning, match="its limit"):
        assert chart.table().rows[1] == tuple(chart.solve(a=30, b=30)[0].values()) == approx((30, 30, 30))


@pytest.mark.parametrize(
    ("equation", "given", "roots"),
    [
        ("c = 3 - 2*b/(1 + a)", {"b": 3, "c": 1}, [2]),
        ("c = sqrt(a + 1)*b", {"b": 2, "c": 4}, [3]),
        ("c = a^2 + b", {"b": 1, "c": 5}, [-2, 2]),
        ("c*b = 1/(a - 1)", {"b": 2, "c": 0.25}, [3]),
    ],
)
def test_a_rearranged_equation_keeps_every_root(equation, given, roots):
    chart = define(equation, {"a": [-0.9, 5] if "sqrt" in equation else [-4, 5], "b": [1, 3], "c": [0, 9]})
    assert [found["a"] for found in chart.solve(**given)] == approx(roots)
