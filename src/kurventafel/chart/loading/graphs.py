"""Reading the single lines of a curve panel, and lines that are traced along a parameter."""

import re
from dataclasses import replace

from ...common.toml import Table
from ...errors import unknown
from ...expressions.formula import Scope
from ...expressions.syntax import NAME
from ..panels import GRAPH_STYLES, READINGS, Graph, Trace
from ..quantities import MOST_LINES
from ..solving.example import fill_placeholders


def read_trace(table: Table, scope: Scope, family: str | None = None) -> Trace:
    """`along` is a table of one parameter with its ends and kinks; or "readings"; or left out, for one point."""
    along, free = "", [family] if family else []
    knots: tuple[float, ...] = ()
    if table.content.get("along") == READINGS:
        along, free = READINGS, list(scope.variables)
    elif "along" in table or family:
        along, knots = _one_list(table, "along", scope)
        if len(set(knots)) < 2 or list(knots) != sorted(knots):
            table.fail("along", "needs rising values: the two ends, and any kinks between them.")
        scope = replace(scope, variables=tuple(dict.fromkeys([*scope.variables, along])))
        free.append(along)
    formulas = []
    for axis in "xy":
        text = table.get(axis, str)
        with table.blame(axis):
            formulas.append(scope.formula(text))
        for name in set(formulas[-1].variables) - set(free):
            table.fail(axis, unknown("parameter", name, free))
    return Trace(along, knots, formulas[0], formulas[1])


def _one_list(table: Table, key: str, scope: Scope) -> tuple[str, tuple[float, ...]]:
    entry = table.table(key)
    if len(entry.content) != 1 or not re.fullmatch(NAME, name := next(iter(entry))):
        table.fail(key, "must name one parameter with its values, as in { t = [0, 1] }.")
    values = tuple(entry.as_number(name, value, scope.number) for value in entry.get(name, list))
    if not 0 < len(values) <= MOST_LINES or not all(abs(value) < 1e300 for value in values):
        entry.fail(name, f"needs 1 to {MOST_LINES} finite values.")
    return name, values


def read_graphs(table: Table, scope: Scope, x: str, ys: tuple[str, ...]) -> list[Graph]:
    """One graph, or one for each value of `each`."""
    table.only(["label", "equation", "along", "x", "y", "each", "valid", "style"])
    if "each" not in table:
        return [_graph(table, scope, x, ys)]
    name, values = _one_list(table, "each", scope)
    if name in scope.variables or name in scope.definitions or name in scope.constants:
        table.fail("each", f"the name {name} is already taken. Choose another.")
    graphs = [_graph(table, replace(scope, constants={**scope.constants, name: value}), x, ys) for value in values]
    # A label that does not tell them apart is set once.
    labels = [graph.label for graph in graphs]
    return [replace(graph, label="") if graph.label in labels[i + 1 :] else graph for i, graph in enumerate(graphs)]


def _graph(table: Table, scope: Scope, x: str, ys: tuple[str, ...]) -> Graph:
    label, rules = table.get("label", str, ""), table.texts("valid")
    style = table.choice("style", GRAPH_STYLES, GRAPH_STYLES[0])
    with table.blame(""):
        label, conditions = fill_placeholders(label, scope, {}), tuple(map(scope.condition, rules))
    if "equation" not in table:
        graph = Graph(label, ys[0], trace=read_trace(table, scope), conditions=conditions, style=style)
    else:
        equation = table.only(["label", "equation", "each", "valid", "style"]).get("equation", str)
        with table.blame("equation"):
            relation = scope.relation(equation)
        y = next((name for name in ys if name in relation.variables), ys[0])
        if not relation.variables or not set(relation.variables) <= {x, y}:
            table.fail("equation", f"must relate the axes, {x} and {y}, and no other variable.")
        graph = Graph(label, y, relation, conditions=conditions, style=style)
    if not {name for condition in conditions for name in condition.variables} <= {x, graph.y}:
        table.fail("valid", f"may use only the axes, {x} and {graph.y}.")
    return graph
