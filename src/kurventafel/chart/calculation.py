"""Reading a chart file's `[quantities]` and `[[calculation]]`: real sections, tied to the chart's numbers."""

import re
from collections.abc import Mapping
from dataclasses import replace

from ..errors import unknown
from ..record import record
from .formula import Scope
from .model import ChartSpec, Variable
from .quantities import read_common
from .syntax import NAME, names_in, parse
from .table import Table

MOST_QUANTITIES = 40
MOST_EQUATIONS = 20


@record(kw_only=True)
class Measure(Variable):
    """A real quantity. Its range only guides the search. One that is no `result` is a step on the way."""

    result: bool = True


@record
class Equation:
    """`name = formula`, kept as text, since the constants may be set anew for each section."""

    name: str
    formula: str
    uses: frozenset[str]

    @property
    def names(self) -> frozenset[str]:
        return self.uses | {self.name}

    @property
    def text(self) -> str:
        return f"{self.name} = {self.formula}"


@record
class Calculation:
    """The `exact` equations replace those of the same name in a second solution, which stands beside the first."""

    title: str
    equations: tuple[Equation, ...]
    exact: tuple[Equation, ...]
    defaults: Mapping[str, float]
    cautions: Mapping[str, str]

    @property
    def names(self) -> frozenset[str]:
        return frozenset().union(*(equation.names for equation in self.equations))


def scope_with(chart: ChartSpec) -> Scope:
    """A quantity hides a constant of its name."""
    return replace(chart.scope, variables=(*chart.variables, *chart.quantities))


def with_calculations(table: Table, chart: ChartSpec) -> ChartSpec:
    listed = table.table("quantities")
    if len(listed.content) > MOST_QUANTITIES:
        listed.fail("", f"a chart has at most {MOST_QUANTITIES} quantities.")
    chart = replace(chart, quantities={name: _measure(name, listed, chart) for name in listed})
    calculations = tuple(_calculation(source, chart) for source in table.tables("calculation"))
    for name in listed:
        if not any(name in calculation.names for calculation in calculations):
            listed.fail(name, "is in no [[calculation]]. Use it there, or leave it out.")
    return replace(chart, calculations=calculations)


def _measure(name: str, listed: Table, chart: ChartSpec) -> Measure:
    table, functions = listed.table(name, shorthand="unit"), chart.scope.functions
    defining = (names_in(parse(definition.formula.text, functions)) for definition in chart.definitions.values())
    if name in chart.variables or (name in chart.constants and any(name in names for names in defining)):
        table.fail("", "this name is already taken. Choose another.")
    others = {key: value for key, value in chart.scope.constants.items() if key != name}
    common = read_common(name, table, replace(chart.scope, constants=others), ["result"])
    limits = common["limits"]
    positive = limits.low > 0 or (limits.low == 0 and limits.low_open)
    low, high = (1e-3, 1e9) if positive else (0 if limits.low == 0 else -1e6, 1e6)
    spacing = "log" if positive else "linear"
    return Measure(**common, low=low, high=high, spacing=spacing, result=table.get("result", bool, True))


def _calculation(table: Table, chart: ChartSpec) -> Calculation:
    table.only(["title", "equations", "exact", "defaults", "cautions"])
    equations, exact = _equations(table, "equations", chart), _equations(table, "exact", chart)
    if not 0 < len(equations) <= MOST_EQUATIONS:
        table.fail("equations", f"needs 1 to {MOST_EQUATIONS} equations, as in 'mu = As/(b*h)'.")
    names = [equation.name for equation in equations]
    for equation in exact:
        if equation.name not in names:
            table.fail("exact", unknown("equation for", equation.name, names))
    defaults, cautions = table.table("defaults").only(chart.quantities, "quantity"), table.table("cautions")
    for rule in cautions:
        with cautions.blame(rule):
            scope_with(chart).condition(rule)
    return Calculation(
        table.get("title", str, ""),
        equations,
        exact,
        {name: defaults.number(name) for name in defaults},
        {rule: cautions.get(rule, str) for rule in cautions},
    )


def _equations(table: Table, key: str, chart: ChartSpec) -> tuple[Equation, ...]:
    equations = []
    for text in table.texts(key):
        name, _, formula = (part.strip() for part in text.partition("="))
        if not re.fullmatch(NAME, name):
            table.fail(key, f"'{text}' needs one name on its left, as in 'mu = As/(b*h)'.")
        with table.blame(key):
            scope_with(chart).relation(text)
        equations.append(Equation(name, formula, frozenset(names_in(parse(formula, chart.scope.functions)))))
    return tuple(equations)
