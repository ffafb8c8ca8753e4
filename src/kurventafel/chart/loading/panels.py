"""Reading the panels of a chart file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.toml import Table
from ...errors import unknown
from ...expressions.formula import Relation, Scope
from ..panels import AlignmentPanel, AnyPanel, CurvePanel, Row
from ..quantities import MOST_LINES
from .graphs import read_graphs, read_trace

_COMMON_KEYS = ["name", "title", "joins", "answers"]


def read_panels(
    tables: list[Table], scope: Scope, relations: Sequence[Relation], hidden: set[str]
) -> tuple[AnyPanel, ...]:
    panels: list[AnyPanel] = []
    for number, table in enumerate(tables, 1):
        common: dict[str, Any] = {
            "name": table.get("name", str, str(number)),
            "title": table.get("title", str, ""),
            "joins": table.get("joins", str, "") or None,
            "answers": table.texts("answers"),
        }
        table.only([*_COMMON_KEYS, "rows", "x", "y", "families", "companions", "graphs", "rays"])
        panel = (_alignment if "rows" in table else _curves)(table, scope, relations, common)
        if len(set(panel.variables)) < len(panel.variables):
            table.fail("", "uses a variable twice. Each has one scale, axis or family in a panel.")
        if any(panel.name == other.name for other in panels):
            table.fail("name", f"'{panel.name}' is already taken. Choose another.")
        for name in panel.answers:
            if name not in panel.variables:
                table.fail("answers", unknown("variable", name, panel.variables))
        hands_on = number < len(tables) and tables[number].get("joins", str, "") in hidden
        if not panel.answers and not hands_on:
            panel = replace(panel, answers=(panel.y,) if isinstance(panel, CurvePanel) else panel.rows[2].variables[:1])
        if panel.joins:
            _check_join(table, panel, panels)
        panels.append(panel)
    return tuple(panels)


def _matching(table: Table, key: str, names: set[str], relations: Sequence[Relation]) -> Relation:
    for relation in relations:
        if set(relation.variables) == names:
            return relation
    table.fail(key, f"no equation of the chart relates exactly {', '.join(sorted(names))}. Add one.")


def _alignment(table: Table, scope: Scope, relations: Sequence[Relation], common: dict[str, Any]) -> AlignmentPanel:
    texts = table.only([*_COMMON_KEYS, "rows"]).get("rows", list)
    if len(texts) != 3 or not all(isinstance(row, list) and len(row) == 3 for row in texts):
        table.fail("rows", "must be three rows of three formulas each.")
    rows = []
    for row in texts:
        with table.blame("rows"):
            formulas = tuple(scope.formula(str(text)) for text in row)
        rows.append(Row.of(tuple(n for n in scope.variables if any(n in f.variables for f in formulas)), formulas))
    rows.sort(key=lambda row: len(row.variables))
    if [len(row.variables) for row in rows] not in ([1, 1, 1], [1, 1, 2]):
        table.fail("rows", "two rows must have one variable each, and the third one or two.")
    relation = _matching(table, "rows", {name for row in rows for name in row.variables}, relations)
    return AlignmentPanel(rows=tuple(rows), relation=relation, **common)


def _curves(table: Table, scope: Scope, relations: Sequence[Relation], common: dict[str, Any]) -> CurvePanel:
    x, ys = table.choice("x", scope.variables, kind="variable"), table.texts("y") or (table.get("y", str),)
    # A family that is only named follows the chart's own equation.
    entries = table.table("families") if isinstance(table.content.get("families"), dict) else None
    names = list(entries or table.texts("families"))
    for key, name in [*(("y", y) for y in ys), *(("families", name) for name in names)]:
        if name not in scope.variables:
            table.fail(key, unknown("variable", name, scope.variables))
    y, families, traces = ys[0], {}, {}
    for name in names:
        if entries and isinstance(entries.content[name], dict):
            traces[name] = read_trace(entries.table(name).only(["along", "x", "y"]), scope, name)
        if not entries or name in traces:
            families[name] = _matching(table, "families", {x, y, name}, relations)
            continue
        text = entries.get(name, str)
        with entries.blame(name):
            families[name] = scope.relation(text)
        if name not in families[name].variables or not set(families[name].variables) <= {x, y, name}:
            entries.fail(name, f"must relate {name} to {x} and {y}, and to no other variable.")
    graphs = tuple(graph for source in table.tables("graphs") for graph in read_graphs(source, scope, x, ys))
    if len(graphs) > MOST_LINES:
        table.fail("graphs", f"has {len(graphs)} lines, over the limit of {MOST_LINES}. Leave some out.")
    if not families and not graphs:
        table.fail("families", "is missing. Give each family's variable its equation.")
    companions = {}
    for name in table.texts("companions"):
        axis = x if any(set(relation.variables) == {name, x} for relation in relations) else y
        companions[name] = _matching(table, "companions", {name, axis}, relations)
    lines: dict[str, Any] = {"families": families, "traces": traces, "graphs": graphs}
    return CurvePanel(x=x, y=y, twins=ys[1:], companions=companions, rays=_rays(table, scope, x, y), **lines, **common)


def _rays(table: Table, scope: Scope, x: str, y: str) -> str:
    name = table.choice("rays", list(scope.definitions), "", kind="definition")
    if name:
        formula, tried = scope.definitions[name], {x: np.array([0.3, 2, 7]), y: np.array([-1.1, 0.7, 13])}
        if set(formula.variables) != {x, y} or not np.allclose(formula(tried), tried[x] / tried[y], rtol=1e-9):
            table.fail("rays", f"{name} must be {x}/{y}, the ratio of the axes.")
    return name


def _check_join(table: Table, panel: AnyPanel, earlier: list[AnyPanel]) -> None:
    before = earlier[-1] if earlier else None
    shared: set[str] = set()
    if isinstance(panel, CurvePanel) and isinstance(before, CurvePanel):
        shared = ({panel.x} & {before.x}) | ({panel.y} & {before.y})
    elif isinstance(panel, AlignmentPanel) and isinstance(before, AlignmentPanel):
        scales = [{row.variables[0] for row in p.rows if len(row.variables) == 1} for p in (panel, before)]
        shared = scales[0] & scales[1]
    if before is None or panel.joins not in shared - {before.joins}:
        table.fail("joins", "must name a scale or an axis that the panel before has too, and has not shared yet.")
