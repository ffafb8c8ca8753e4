"""Each refusal of a chart file names the file, the key and what is wrong."""

import math

import pytest

from kurventafel import ChartError, load

A = "a = { range = [0, 10] }"
K = "k = { value = 1, above = 0 }"
ROWS = 'rows = [["0", "k*a", "1"], ["1", "b", "1"], ["1", "c", "2"]]'
AXES = 'x = "a"\ny = "b"\n'
CURVES = AXES + 'families.c = "c = k*a + b"\n'


def assert_refused(path, words, **settings):
    with pytest.raises(ChartError) as refusal:
        load(path, **settings)
    origin, _, message = str(refusal.value).partition(f"{path}: ")
    assert not origin
    assert str(path) not in message
    assert [word for word in words if word not in message] == [], message


def test_defaults_of_a_bare_file(sum_file):
    chart = load(sum_file((A, "a = [0, 10]"), (K, 'j = 4\nk = "j/2"'), before="format = 1"))
    assert (chart.name, chart.title) == ("sum", "sum")
    assert chart.constants == {"j": 4, "k": 2}
    assert chart.ranges["a"] == (0, 10)


def test_constant_follows_the_one_it_is_made_from(sum_file):
    assert load(sum_file((K, 'j = 4\nk = "j/2"')), constants={"j": 10}).constants == {"j": 10, "k": 5}


@pytest.mark.parametrize(
    ("old", "new", "where", "nearest"),
    [
        ("equation", "equaton", "", "equation"),
        ("[variables]", "[Variables]", "", "variables"),
        ("[constants]", "[constant]", "", "constants"),
        ("[[panels]]", "[[panel]]", "", "panels"),
        (A, "a = { rnage = [0, 10] }", "variables.a", "range"),
        ("label", "lable", "variables.c", "label"),
        ("value", "valeu", "constants.k", "value"),
        ("rows", "row", "panels[1]", "rows"),
        ("c = k*a + b", "c = k*a + B", "equation", "b"),
        ('"k*a"', '"K*a"', "panels[1].rows", "k"),
        (A, 'a = { range = [1, 10], spacing = "logg" }', "variables.a.spacing", "log"),
        (A, 'a = { range = [0, 10], marks = [{ at = 1, labl = "x" }] }', "variables.a.marks[1]", "label"),
        ("equation", 'theory = "pasternack"\nequation', "theory", "pasternak"),
        ("equation", 'sketch = "tbeam"\nequation', "sketch", "t-beam"),
        (ROWS, f'{ROWS}\nanswers = "cc"', "panels[1].answers", "c"),
        (ROWS, CURVES.replace('"a"', '"aa"'), "panels[1].x", "a"),
        (ROWS, CURVES.replace("families.c", "families.cc"), "panels[1].families", "c"),
    ],
)
def test_misspelling_gets_the_nearest_name(sum_file, old, new, where, nearest):
    assert_refused(sum_file((old, new)), [where, f"Did you mean '{nearest}'?"])


@pytest.mark.parametrize(
    ("old", "new", "where", "says"),
    [
        ('equation = "c = k*a + b"', "", "equation", "missing"),
        ('"c = k*a + b"', "5", "equation", "text"),
        ("c = k*a + b", "c = 2a + b", "equation", "operator"),
        ("c = k*a + b", "c = a + b + 9^9^9^9", "equation", "finite"),
        ("c = k*a + b", "c = k*a", "variables.b", "in no equation"),
        ("c = k*a + b", "c = neutral_axis(a, b)", "equation", "unknown function"),
        (A, "a = { range = [0, 10], hidden = true }", "variables.a", "hidden"),
        (A, "a = [3, 3]", "variables.a.range", "no width"),
        (A, "a = [0, 5, 10]", "variables.a.range", "two numbers"),
        (A, "a = [0, nan]", "variables.a.range", "number"),
        (A, 'a = { range = [0, 9], spacing = "reciprocal" }', "variables.a.range", "above 0"),
        (A, 'a = "0 to 10"', "variables.a.range", "list"),
        (A, 'a = [0, "b"]', "variables.a.range", "unknown name"),
        (A, 'a = { range = [0, 10], spacing = "log" }', "variables.a.range", "above 0"),
        (A, "a = { range = [0, 10], below = 10 }", "variables.a.range", "below 10"),
        (A, "a = { range = [0, 10], step = 0 }", "variables.a.step", "above 0"),
        (A, "a = { range = [1, 10], above = 0, at_least = 0 }", "variables.a.above", "at_least"),
        (A, "a = { range = [0, 10], unit = 5 }", "variables.a.unit", "text"),
        (A, f"{A}\nk = [0, 1]", "variables.k", "taken"),
        (A, f"{A}\npi = [0, 1]", "variables.pi", "no name"),
        (A, f'{A}\n"e/h" = [0, 1]', "variables.e/h", "no name"),
        (A, A + "".join(f"\nv{i} = [0, 1]" for i in range(10)), "variables", "12"),
        (K, "k = { value = 0, above = 0 }", "constants", "above 0"),
        (K, "k = { value = 3, choices = [1, 2] }", "constants", "1 or 2"),
        (K, "k = { above = 0 }", "constants.k.value", "missing"),
        (K, "k = true", "constants.k", "number"),
        (K, "k = nan", "constants.k", "number"),
        (K, "k = 1" + "0" * 400, "constants.k", "too large"),
        (K, "k = 1,5", "TOML", "line 6"),
        (ROWS, 'rows = [["0", "a", "1"], ["1", "b", "1"]]', "panels[1].rows", "three rows"),
        ('"k*a"', '"1"', "panels[1].rows", "one variable each"),
        ('"c", "2"', '"a", "2"', "panels[1].rows", "no equation"),
        ('"c", "2"', '"c", "a"', "panels[1]", "twice"),
        (ROWS, f'{ROWS}\njoins = "a"', "panels[1].joins", "panel before"),
        (ROWS, f'{ROWS}\n[[panels]]\nname = "1"\n{ROWS}', "panels[2].name", "taken"),
        (ROWS, AXES, "panels[1].families", "missing"),
        (ROWS, AXES + 'families.c = "a = b"', "panels[1].families.c", "must relate"),
        (ROWS, CURVES + 'companions = "c"', "panels[1].companions", "no equation"),
    ],
    ids=lambda text: text[-30:],
)
def test_faulty_entry(sum_file, old, new, where, says):
    assert_refused(sum_file((old, new)), [where, says])


@pytest.mark.parametrize(
    ("line", "where", "says"),
    [
        ("format = 2", "format", "format 1"),
        ("title = 5", "title", "text"),
        ('approximate = "yes"', "approximate", "true or false"),
        ('valid = "a = b"', "valid", "'<'"),
        ('notes = "<<a>>"', "notes", "no value"),
        ("example = 5", "example", "table"),
        ('definitions = { a = "2*b" }', "definitions.a", "variable"),
        ('definitions = { u = "2*v", v = "2*u" }', "definitions.u", "unknown name 'v'"),
        ("definitions = { " + ", ".join(f'd{i} = "a"' for i in range(51)) + " }", "definitions", "50"),
        ('least = { cost = "a", over = "k" }', "least.over", "unknown variable"),
        ('least = { cost = "z", over = "a" }', "least.cost", "unknown name"),
        ('compare = { label = "x", value = "1", against = "k" }', "compare.value", "no variable"),
        ('compare = { label = "x", value = "a" }', "compare.against", "missing"),
        ("symbols = { h = 5 }", "symbols.h", "text"),
        ("sketch.strokes = [{ line = [[0, 0], [1, 0]] }]", "sketch.strokes", "no height"),
        ("sketch.strokes = [{ outline = [[0, 0], [1, 1]] }]", "sketch.strokes[1].outline", "3 to"),
        ("sketch.strokes = [{ line = [[0, 0], [inf, 1]] }]", "sketch.strokes[1].line", "finite"),
        ('sketch.strokes = [{ label = "h" }]', "sketch.strokes[1]", "exactly one"),
    ],
    ids=lambda text: text[:30],
)
def test_faulty_addition(sum_file, line, where, says):
    assert_refused(sum_file(before=line), [where, says])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"constants": {"K": 2}}, ["Did you mean 'k'?"]),
        ({"constants": {"a": 2}}, ["a is a variable"]),
        ({"constants": {"k": -1}}, ["k = -1", "above 0"]),
        ({"constants": {"k": math.nan}}, ["k = nan"]),
        ({"constants": {"k": math.inf}}, ["k = inf", "finite"]),
        ({"constants": {"k": "2"}}, ["k = '2'"]),
        ({"ranges": {"A": (0, 1)}}, ["Did you mean 'a'?"]),
    ],
    ids=str,
)
def test_faulty_setting(sum_file, settings, words):
    assert_refused(sum_file(), words, **settings)


def test_definitions_built_on_each_other_do_not_multiply_the_work(sum_file):
    """Evaluated afresh at each use, the last of these would take 2⁴⁹ steps."""
    chain = "".join(f'd{i + 1} = "(d{i} + d{i})/2"\n' for i in range(49))
    chart = load(sum_file(("c = k*a + b", "c = d49 + b"), after=f'[definitions]\nd0 = "a"\n{chain}'))
    assert chart.solve(a=2, b=3)[0]["c"] == 5


def test_deeply_nested_definitions_are_read_or_refused(sum_file):
    chain = "".join(f'd{i + 1} = "{"abs(" * 30}d{i}{")" * 30}"\n' for i in range(49))
    try:
        chart = load(sum_file(("c = k*a + b", "c = d49 + b"), after=f'[definitions]\nd0 = "a"\n{chain}'))
    except ChartError as error:
        assert "deep" in str(error)
    else:
        assert chart.solve(a=2, b=3)[0]["c"] == 5
