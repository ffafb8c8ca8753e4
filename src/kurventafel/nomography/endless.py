"""Ranges that end at infinity. The exact search sees the fraction of such a range, where that end is like any other."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from ..chart.model import ChartSpec
from ..chart.panels import AlignmentPanel, Row
from ..chart.quantities import Variable
from ..expressions.factors import number
from ..expressions.formula import Formula, Values
from ..expressions.rearranging import expand_definitions, substitute
from ..expressions.syntax import Name, Node, Product, Sum
from ..numerics.arrays import Array, Real

_AnyFormula = TypeVar("_AnyFormula", bound=Formula)
_Changes = Mapping[str, Callable[[Real], Array]]


def in_fractions(chart: ChartSpec, endless: Mapping[str, Variable]) -> ChartSpec:
    """The chart of one relation, with each of these variables standing for its fraction."""
    relation, changes = chart.relations[0], {name: variable.at for name, variable in endless.items()}
    sides = relation.sides and expand_definitions(relation.sides, chart.scope)
    values = {name: _value_of(variable) for name, variable in endless.items()}
    explicit = relation.explicit
    if explicit:
        name, formula = explicit[0], _composed(explicit[1], changes)
        result = endless[name].fraction if name in endless else lambda value: value
        explicit = name, replace(formula, function=lambda known: result(formula(known)))
    relation = replace(
        _composed(relation, changes),
        explicit=explicit,
        sides=sides and (substitute(sides[0], values), substitute(sides[1], values)),
    )
    return replace(
        chart,
        variables={**chart.variables, **{name: Variable(name=name, symbol="", low=0, high=1) for name in endless}},
        relations=(relation,),
        conditions=tuple(_composed(condition, changes) for condition in chart.conditions),
    )


def in_values(panel: AlignmentPanel, chart: ChartSpec, endless: Mapping[str, Variable]) -> AlignmentPanel:
    """A panel that was found for the fractions, as one of the chart itself."""
    changes = {name: variable.fraction for name, variable in endless.items()}

    def row(own: Row) -> Row:
        return Row(own.variables, lambda *values: own(_changed(dict(zip(own.variables, values, strict=True)), changes)))

    relation = chart.relations[0]
    if set(panel.variables) != set(relation.variables):
        relation = replace(_composed(panel.relation, changes), explicit=None, sides=None)
    return replace(panel, rows=tuple(map(row, panel.rows)), relation=relation)


def _value_of(variable: Variable) -> Node:
    """As one quotient, so that clearing the denominators leaves nothing infinite."""
    fraction = Name(variable.name)
    above = Sum(((1, number(variable.low)), (1, Product(((1, number(variable.shift)), (1, fraction))))))
    return Product(((1, above), (-1, Sum(((1, number(1)), (-1, fraction))))))


def _changed(values: Values, changes: _Changes) -> Values:
    return {name: changes[name](value) if name in changes else value for name, value in values.items()}


def _composed(formula: _AnyFormula, changes: _Changes) -> _AnyFormula:
    return replace(formula, function=lambda values: formula(_changed(values, changes)))
