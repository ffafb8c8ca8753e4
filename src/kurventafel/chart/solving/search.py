"""Every value of an unknown at which a relation holds, for many rows of known values at once."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...expressions.formula import Formula, Values
from ...numerics.arrays import Array, distinct, median, scatter
from ...numerics.brackets import bracketed
from ..model import UNBOUNDED, Variable
from .roots import lowest_between, newton

# A periodic equation has roots without end: only so many beyond the range count, the nearest.
MOST_BEYOND = 4
# With more roots than this, one equation or several are taken to decide nothing.
MOST_ROOTS, MOST_JOINT_ROOTS = 500, 50
# Residuals worked out at a time, which bounds the memory.
MOST_TRIALS = 60_000

# The residual of some rows, by their numbers, at fractions of the unknown's range.
Residual = Callable[[Array, Array], Array]


class Effort(NamedTuple):
    """A range is searched for roots in so many `cells`, and several ranges at once from up to so many `starts`.

    Only a `thorough` search finds roots that do not change the sign from one cell to the next, and limits at 0/0.
    """

    beyond: bool = True
    cells: int = 2000
    starts: int = 800
    thorough: bool = True


class Zeros(NamedTuple):
    """Within the unknowns' limits, sorted by row and value. `undecided` marks the rows that many values suit."""

    rows: Array
    values: dict[str, Array]
    undecided: Array


def zeros_of(relation: Formula, variable: Variable, known: Values, count: int, effort: Effort) -> Zeros:
    """`known` has columns of `count` rows."""
    others = {name: known[name] for name in relation.variables if name != variable.name}

    def residual(rows: Array, fractions: Array) -> Array:
        found = relation(
            {**{name: column[rows] for name, column in others.items()}, variable.name: variable.at(fractions)}
        )
        return np.broadcast_to(found, np.broadcast_shapes(rows.shape, fractions.shape))

    samples = _samples(variable, effort.cells, effort.beyond)
    rows, fractions, undecided = every_root(residual, count, samples, effort.thorough)
    rows, fractions = _nearest(rows, fractions)
    undecided |= np.bincount(rows, minlength=count) > MOST_ROOTS
    values = _exact_at_ends(variable, fractions, 1e-13)
    kept = variable.limits.admit(values) & (np.isfinite(values) | (values == variable.high)) & ~undecided[rows]
    rows, values = rows[kept], values[kept]
    order = np.lexsort((values, rows))
    return Zeros(rows[order], {variable.name: values[order]}, undecided)


def joint_zeros(
    relations: Sequence[Formula], unknowns: Sequence[Variable], known: Values, count: int, effort: Effort
) -> Zeros:
    """Of several relations at once, by Newton's method from starts inside the ranges and around them."""
    half = effort.starts // 2
    starts = np.concatenate([scatter(half, len(unknowns)), 5 * scatter(half, len(unknowns)) - 2])
    ends = np.full((count, len(starts), len(unknowns)), np.nan)
    early = np.arange(len(starts)) % half < np.repeat([half // 4, half // 16], half)
    waiting = np.arange(count)
    # The other starts are for the rows in which the first ones found nothing within the ranges.
    for which in (np.flatnonzero(early), np.flatnonzero(~early)):
        for rows in np.array_split(waiting, 1 + len(waiting) * len(which) // MOST_TRIALS):
            tried = {name: np.repeat(column[rows], len(which)) for name, column in known.items()}
            found = newton(relations, unknowns, tried, np.tile(starts[which], (len(rows), 1)))
            ends[np.ix_(rows, which)] = found.reshape(len(rows), len(which), len(unknowns))
        waiting = np.flatnonzero(~(np.abs(ends - 0.5) <= 0.5).all(axis=-1).any(axis=1))
    return _distinct(unknowns, ends)


def _distinct(unknowns: Sequence[Variable], ends: Array) -> Zeros:
    count, starts = ends.shape[:2]
    waiting, first = np.isfinite(ends.sum(axis=-1)), np.zeros((count, starts), dtype=bool)
    for _ in range(MOST_JOINT_ROOTS):
        if not waiting.any():
            break
        chosen = np.arange(count), waiting.argmax(axis=1)
        first[chosen] |= waiting[chosen]
        own = ends[chosen][:, None]
        waiting &= np.abs(ends - own).max(axis=-1) > 1e-6 * np.maximum(1, np.abs(own).max(axis=-1))
    undecided = waiting.any(axis=1)
    rows, fractions = np.nonzero(first)[0], ends[first]
    values = {variable.name: _exact_at_ends(variable, fractions[:, i], 1e-11) for i, variable in enumerate(unknowns)}
    kept = ~undecided[rows]
    for variable in unknowns:
        kept &= variable.limits.admit(values[variable.name])
    order = np.flatnonzero(kept)[np.lexsort((*fractions[kept].T[::-1], rows[kept]))]
    return Zeros(rows[order], {name: column[order] for name, column in values.items()}, undecided)


def _samples(variable: Variable, cells: int, beyond: bool) -> Array:
    """Fractions over the range and a little past it; with `beyond`, as far as the limits allow."""
    fractions = [np.linspace(0, 1, cells + 1), np.array([-1 / cells, 1 + 1 / cells])]
    # A range without ends has no beyond.
    if beyond and variable.spacing != UNBOUNDED:
        steps = np.geomspace(2 / cells, 1e6, cells // 2)
        far = [variable.at(np.concatenate([-steps, 1 + steps]))]
        for limit in (variable.limits.low, variable.limits.high):
            if np.isfinite(limit):
                gaps = np.concatenate([[0], np.geomspace(1e-9, 1, cells // 8)])
                far.append(limit + (float(variable.at(0.5)) - limit) * gaps)
        if variable.spacing == "linear":
            # Poles are commonest at zero, and one that shares a cell with a root would hide it.
            far.append(np.outer((-1, 1), (variable.high - variable.low) * np.geomspace(1e-9, 0.01, 29)).ravel())
        values = np.concatenate(far)
        fractions.append(variable.fraction(values[np.isfinite(values) & variable.limits.admit(values)]))
    samples = distinct(np.concatenate(fractions))
    return samples[np.isfinite(samples)]


def _exact_at_ends(variable: Variable, fractions: Array, within: float) -> Array:
    values = np.where(np.abs(fractions) < within, variable.low, variable.at(fractions))
    return np.where(np.abs(fractions - 1) < within, variable.high, values)


def _nearest(rows: Array, fractions: Array) -> tuple[Array, Array]:
    outside = np.abs(fractions - 0.5) - 0.5
    order = np.lexsort((outside, rows))
    near, far = order[outside[order] <= 1e-9], order[outside[order] > 1e-9]
    kept = np.concatenate([near, far[np.arange(len(far)) - np.searchsorted(rows[far], rows[far]) < MOST_BEYOND]])
    return rows[kept], fractions[kept]


def every_root(residual: Residual, count: int, samples: Array, thorough: bool = True) -> tuple[Array, Array, Array]:
    """Row and place of each root, with close pairs and touching roots; and which rows have a stretch of them."""
    batches = np.array_split(np.arange(count), 1 + count * len(samples) // MOST_TRIALS)
    values = np.concatenate([residual(rows[:, None], samples[None]) for rows in batches])
    zeros = (values == 0) & (np.abs(samples - 0.5) <= 0.5)
    # Samples that crowd towards a limit may all read zero but for rounding, so the stretch must have some length.
    undecided = (zeros[:, :-1] & zeros[:, 1:]) @ np.diff(samples) > 4e-3
    signs = np.sign(values)
    row, cell = np.nonzero((signs[:, :-1] * signs[:, 1:] <= 0) & ~undecided[:, None])
    examined = values if thorough else values[:0]
    edge_row, inner, edge = _to_last_real(residual, examined, samples)
    brackets = [(row, samples[cell], samples[cell + 1]), (edge_row, inner, edge)]
    row, left, lowest, right, touches = _dips(residual, examined, samples)
    brackets += [(row[~touches], end[~touches], lowest[~touches]) for end in (left, right)]
    rows, low, high = (np.concatenate(column) for column in zip(*brackets, strict=True))
    roots = np.concatenate([bracketed(lambda at: residual(rows, at), low, high), lowest[touches]])
    rows = np.concatenate([rows, row[touches]])
    # A root may be the very last real point, as where a section has just no steel.
    lacking = ~np.isin(edge_row, rows[np.isfinite(roots)], kind="table")
    edge_row, edge = edge_row[lacking], edge[lacking]
    usual = np.array([median(np.abs(own[np.isfinite(own)])) for own in values[edge_row]])
    on_edge = np.abs(residual(edge_row, edge)) < 1e-9 * usual
    rows, roots = np.concatenate([rows, edge_row[on_edge]]), np.concatenate([roots, edge[on_edge]])
    order = np.lexsort((roots, rows))
    order = order[np.isfinite(roots[order]) & ~undecided[rows[order]]]
    rows, roots = rows[order], roots[order]
    new = (np.diff(rows, prepend=-1) > 0) | (np.diff(roots, prepend=-np.inf) > 1e-7)
    return rows[new], roots[new], undecided


def _to_last_real(residual: Residual, values: Array, samples: Array) -> tuple[Array, Array, Array]:
    """Brackets from a sample to where the residual stops being real."""
    real = ~np.isnan(values)
    row, cell = np.nonzero(real[:, :-1] != real[:, 1:])
    start, bad = samples[cell + ~real[row, cell]], samples[cell + real[row, cell]]
    good, each = start, np.arange(len(row))
    for _ in range(10 if len(row) else 0):
        trials = np.linspace(good, bad, 33)
        first = np.maximum(np.isnan(residual(row, trials)).argmax(axis=0), 1)
        good, bad = trials[first - 1, each], trials[first, each]
    return row, start, good


def _dips(residual: Residual, values: Array, samples: Array) -> tuple[Array, ...]:
    """Where the residual nears zero and turns back: row, sample before, turning point, sample after, if it touches."""
    size, signs = np.abs(values), np.sign(values)
    turns = (size[:, 1:-1] < size[:, :-2]) & (size[:, 1:-1] <= size[:, 2:])
    # Where the residual is level, its noise has dips without number.
    turns &= np.maximum(size[:, :-2], size[:, 2:]) > (1 + 1e-9) * size[:, 1:-1]
    # A root that falls on a sample may hide a second one beside it.
    row, cell = np.nonzero(turns & (signs[:, :-2] == signs[:, 2:]) & (signs[:, :-2] * signs[:, 1:-1] >= 0))
    low = lowest_between(lambda at: signs[row, cell] * residual(row, at), samples[cell], samples[cell + 2])
    touches = np.abs(residual(row, low)) < 1e-9 * size[row, cell]
    low = np.where(touches & (signs[row, cell + 1] == 0), samples[cell + 1], low)
    return row, samples[cell], low, samples[cell + 2], touches
