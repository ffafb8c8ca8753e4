"""Solving a chart for many rows at once, with every root of each."""

from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Array, scatter
from ..chart.formula import Formula
from ..chart.model import ChartSpec, Least, Variable
from ..chart.roots import beyond_range, bracketed, last_holding, lowest_between, newton
from ..chart.solve import inverted
from ..chart.tabulation import MOST_ROWS
from ..errors import ChartError
from ..record import record
from .inputs import Step

SAMPLES = 400
STARTS = 40
# Rows solved at a time, which bounds the memory.
BATCH = 500
# A periodic equation has roots without end: as in `solve`, only so many beyond the range count.
MOST_BEYOND = 4

# The residual of some rows, by their numbers, at fractions of the unknown's range.
Residual = Callable[[Array, Array], Array]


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
        return _joint_roots(step.relations, unknowns, rows)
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
    explicit = getattr(relation, "explicit", None)
    if explicit and explicit[0] == variable.name:
        which, values = np.arange(len(rows)), np.broadcast_to(explicit[1](rows.values), len(rows))
    else:

        def residual(which: Array, fractions: Array) -> Array:
            known = {name: rows.values[name][which] for name in relation.variables if name != variable.name}
            found = relation({**known, variable.name: variable.at(fractions)})
            return np.broadcast_to(found, np.broadcast_shapes(which.shape, fractions.shape))

        # A little past the ends, so that a root on one is not lost to rounding.
        samples = np.concatenate([[-1 / SAMPLES], np.linspace(0, 1, SAMPLES + 1), [1 + 1 / SAMPLES]])
        if beyond:
            far = variable.fraction(beyond_range(variable, SAMPLES // 2))
            samples = np.union1d(samples, far[np.abs(far - 0.5) > 0.5 + 2 / SAMPLES])
        with np.errstate(all="ignore"):
            which, fractions = _nearest(*_every_root(residual, len(rows), samples))
        values = _values(variable, fractions)
    kept = variable.limits.admit(values) & (np.isfinite(values) | (values == variable.high))
    which, values = which[kept], values[kept]
    order = np.lexsort((values, which))
    return rows[which[order]].having({variable.name: values[order]})


def _values(variable: Variable, fractions: Array) -> Array:
    """Exact at the ends of the range."""
    values = np.where(np.abs(fractions) < 1e-13, variable.low, variable.at(fractions))
    return np.where(np.abs(fractions - 1) < 1e-13, variable.high, values)


def _nearest(which: Array, fractions: Array) -> tuple[Array, Array]:
    outside = np.abs(fractions - 0.5) - 0.5
    order = np.lexsort((outside, which))
    near, far = order[outside[order] <= 1e-9], order[outside[order] > 1e-9]
    kept = np.concatenate([near, far[np.arange(len(far)) - np.searchsorted(which[far], which[far]) < MOST_BEYOND]])
    return which[kept], fractions[kept]


def _every_root(residual: Residual, count: int, samples: Array) -> tuple[Array, Array]:
    """The row and the place of each root, with close pairs and touching roots. A row that any value suits has none."""
    values = residual(np.arange(count)[:, None], samples[None])
    zeros = values == 0
    undecided = (zeros[:, :-2] & zeros[:, 1:-1] & zeros[:, 2:] & (np.abs(samples[1:-1] - 0.5) < 0.5)).any(axis=1)
    signs = np.sign(values)
    row, cell = np.nonzero(signs[:, :-1] * signs[:, 1:] <= 0)
    brackets = [(row, samples[cell], samples[cell + 1]), _to_last_real(residual, values, samples)]
    row, left, lowest, right, touches = _dips(residual, values, samples)
    brackets += [(row[~touches], end[~touches], lowest[~touches]) for end in (left, right)]
    which, low, high = (np.concatenate(column) for column in zip(*brackets, strict=True))
    roots = np.concatenate([bracketed(lambda at: residual(which, at), low, high), lowest[touches]])
    which = np.concatenate([which, row[touches]])
    order = np.lexsort((roots, which))
    order = order[np.isfinite(roots[order]) & ~undecided[which[order]]]
    which, roots = which[order], roots[order]
    distinct = (np.diff(which, prepend=-1) > 0) | (np.diff(roots, prepend=-np.inf) > 1e-7)
    return which[distinct], roots[distinct]


def _to_last_real(residual: Residual, values: Array, samples: Array) -> tuple[Array, Array, Array]:
    """Brackets from a sample to where the residual stops being real."""
    real = ~np.isnan(values)
    row, cell = np.nonzero(real[:, :-1] != real[:, 1:])
    start, bad = samples[cell + ~real[row, cell]], samples[cell + real[row, cell]]
    return row, start, last_holding(lambda at: ~np.isnan(residual(row, at)), start, bad, 50)


def _dips(residual: Residual, values: Array, samples: Array) -> tuple[Array, ...]:
    """Where the residual nears zero and turns back: row, sample before, turning point, sample after, if it touches."""
    size, signs = np.abs(values), np.sign(values)
    turns = (size[:, 1:-1] < size[:, :-2]) & (size[:, 1:-1] <= size[:, 2:])
    row, cell = np.nonzero(turns & (signs[:, :-2] == signs[:, 2:]) & (signs[:, :-2] == signs[:, 1:-1]))
    low = lowest_between(lambda at: signs[row, cell] * residual(row, at), samples[cell], samples[cell + 2])
    return row, samples[cell], low, samples[cell + 2], np.abs(residual(row, low)) < 1e-9 * size[row, cell]


def _joint_roots(relations: Sequence[Formula], unknowns: list[Variable], rows: Rows) -> Rows:
    starts = scatter(STARTS, len(unknowns))
    starts = np.concatenate([starts, 5 * starts[: STARTS // 4] - 2])
    tried = rows[np.repeat(np.arange(len(rows)), len(starts))]
    ends = newton(relations, unknowns, tried.values, np.tile(starts, (len(rows), 1)))
    each = ends.reshape(len(rows), len(starts), -1)
    same = np.abs(each[:, :, None] - each[:, None]).max(axis=-1) < 1e-6
    kept = np.isfinite(ends).all(axis=1) & ~np.tril(same, -1).any(axis=2).ravel()
    values = {variable.name: _values(variable, ends[:, i]) for i, variable in enumerate(unknowns)}
    for variable in unknowns:
        kept &= variable.limits.admit(values[variable.name])
    order = np.lexsort((ends[:, 0], np.arange(len(ends)) // len(starts)))
    return tried.having(values)[order[kept[order]]]
