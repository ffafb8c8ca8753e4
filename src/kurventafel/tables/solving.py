"""Solving a chart for many rows at once, with every root of each."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..chart.formula import Formula
from ..chart.model import ChartSpec, Least, Variable
from ..chart.solve import inverted
from ..chart.steps import Step
from ..chart.tabulation import MOST_ROWS
from ..chart.zeros import joint_zeros, zeros_of
from ..errors import ChartError
from ..record import record

CELLS = 400
STARTS = 40
# Rows solved at a time, which bounds the memory.
BATCH = 500


@record
class Rows:
    """`source` numbers the inputs that each row came from, and `bound` the condition that decided it, or is -1."""

    values: dict[str, Array]
    source: Array
    bound: Array

    @classmethod
    def of(cls, values: dict[str, Array]) -> "Rows":
        count = len(next(iter(values.values())))
        return cls(values, np.arange(count), np.full(count, -1))

    @classmethod
    def joined(cls, several: Sequence["Rows"]) -> "Rows":
        values = {name: np.concatenate([rows.values[name] for rows in several]) for name in several[0].values}
        return cls(values, np.concatenate([r.source for r in several]), np.concatenate([r.bound for r in several]))

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, which: Array | slice) -> "Rows":
        return Rows({name: v[which] for name, v in self.values.items()}, self.source[which], self.bound[which])

    def having(self, more: dict[str, Array]) -> "Rows":
        return Rows({**self.values, **more}, self.source, self.bound)


def solved(chart: ChartSpec, rows: Rows, steps: Sequence[Step], beyond: bool) -> Rows:
    """The valid solutions within the ranges; with `beyond`, those outside too for inputs that have no other."""
    batches, count = [], 0
    for start in range(0, len(rows), BATCH):
        batch = rows[start : start + BATCH]
        for step in steps:
            batch = _extended(chart, batch, step, beyond)
            if count + len(batch) > MOST_ROWS:
                raise ChartError(f"has more than {MOST_ROWS:,} rows, counting every root. Narrow the ranges.")
        batch = batch[chart.valid(batch.values)]
        inside = np.ones(len(batch), dtype=bool)
        for name in (name for step in steps for name in step.unknowns):
            inside &= chart.variables[name].covers(batch.values[name])
        batches.append(batch[inside | (beyond & ~np.isin(batch.source, batch.source[inside]))])
        count += len(batches[-1])
    return Rows.joined(batches)


def _extended(chart: ChartSpec, rows: Rows, step: Step, beyond: bool) -> Rows:
    unknowns = [chart.variables[name] for name in step.unknowns]
    if not len(rows):
        return rows.having({name: np.empty(0) for name in step.unknowns})
    if len(unknowns) > 1:
        found = joint_zeros(step.relations, unknowns, rows.values, len(rows), STARTS, STARTS // 4)
        return rows[found.rows].having(found.values)
    if chart.least and step.unknowns == (chart.least.over,):
        return _least(chart, chart.least, step.relations[0], rows)
    return _roots(inverted(chart, step.relations[0], unknowns[0].name), unknowns[0], rows, beyond)


def _least(chart: ChartSpec, least: Least, relation: Formula, rows: Rows) -> Rows:
    """For each row, the cheapest of the equation's roots and of the points where a condition just holds."""
    variable, own = chart.variables[least.over], Rows.of(rows.values)
    candidates = [_roots(relation, variable, own, True)]
    for number, condition in enumerate(chart.conditions):
        if not condition.strict and set(condition.variables) - set(rows.values) == {least.over}:
            edges = _roots(condition, variable, own, True)
            candidates.append(Rows(edges.values, edges.source, np.full(len(edges), number)))
    found = Rows.joined(candidates)
    found = found[chart.valid(found.values)]
    found = found[np.lexsort((np.broadcast_to(least.cost(found.values), len(found)), found.source))]
    found = found[np.diff(found.source, prepend=-1) > 0]
    return Rows(found.values, rows.source[found.source], found.bound)


def _roots(relation: Formula, variable: Variable, rows: Rows, beyond: bool) -> Rows:
    """A row that any value suits has none."""
    found = zeros_of(relation, variable, rows.values, len(rows), CELLS, beyond)
    return rows[found.rows].having(found.values)
