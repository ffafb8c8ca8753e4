"""Every value of an unknown at which a relation holds, for many rows of known values at once."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array, distinct, scatter
from ..brackets import bracketed
from .formula import Formula, Values
from .model import Variable
from .roots import last_holding, lowest_between, newton

# A periodic equation has roots without end: only so many beyond the range count, the nearest.
MOST_BEYOND = 4
# Several relations with more common roots than this are taken to decide nothing.
MOST_JOINT_ROOTS = 50

# The residual of some rows, by their numbers, at fractions of the unknown's range.
Residual = Callable[[Array, Array], Array]


class Zeros(NamedTuple):
    """Within the unknowns' limits, sorted by row and value. `undecided` marks the rows that many values suit."""

    rows: Array
    values: dict[str, Array]
    undecided: Array


def zeros_of(relation: Formula, variable: Variable, known: Values, count: int, cells: int, beyond: bool) -> Zeros:
    """`known` has numbers, or columns of `count` rows. The range is searched in so many `cells`, and perhaps beyond."""
    explicit = getattr(relation, "explicit", None)
    if explicit and explicit[0] == variable.name:
        rows, values, undecided = np.arange(count), np.broadcast_to(explicit[1](known), count), np.zeros(count, bool)
    else:
        others = {name: known[name] for name in relation.variables if name != variable.name}

        def residual(rows: Array, fractions: Array) -> Array:
            own = {name: value[rows] if np.ndim(value) else value for name, value in others.items()}
            found = relation({**own, variable.name: variable.at(fractions)})
            return np.broadcast_to(found, np.broadcast_shapes(rows.shape, fractions.shape))

        with np.errstate(all="ignore"):
            rows, fractions, undecided = every_root(residual, count, _samples(variable, cells, beyond))
            rows, fractions = _nearest(rows, fractions)
        values = _exact_at_ends(variable, fractions, 1e-13)
    kept = variable.limits.admit(values) & (np.isfinite(values) | (values == variable.high))
    rows, values = rows[kept], values[kept]
    order = np.lexsort((values, rows))
    return Zeros(rows[order], {variable.name: values[order]}, undecided)


def joint_zeros(
    relations: Sequence[Formula], unknowns: Sequence[Variable], known: Values, count: int, inside: int, outside: int
) -> Zeros:
    """Of several relations at once, from so many starts inside the ranges and so many around them."""
    starts = np.concatenate([scatter(inside, len(unknowns)), 5 * scatter(outside, len(unknowns)) - 2])
    rows = np.repeat(np.arange(count), len(starts))
    tried = {name: value[rows] if np.ndim(value) else value for name, value in known.items()}
    ends = newton(relations, unknowns, tried, np.tile(starts, (count, 1))).reshape(count, len(starts), -1)
    waiting, first = np.isfinite(ends.sum(axis=-1)), np.zeros(ends.shape[:2], dtype=bool)
    for _ in range(MOST_JOINT_ROOTS):
        if not waiting.any():
            break
        chosen = np.arange(count), waiting.argmax(axis=1)
        first[chosen] |= waiting[chosen]
        own = ends[chosen][:, None]
        waiting &= np.abs(ends - own).max(axis=-1) > 1e-6 * np.maximum(1, np.abs(own).max(axis=-1))
    fractions, kept = ends.reshape(len(rows), -1), first.ravel()
    values = {variable.name: _exact_at_ends(variable, fractions[:, i], 1e-11) for i, variable in enumerate(unknowns)}
    for variable in unknowns:
        kept &= variable.limits.admit(values[variable.name])
    order = np.flatnonzero(kept)[np.lexsort((*fractions[kept].T[::-1], rows[kept]))]
    return Zeros(rows[order], {name: column[order] for name, column in values.items()}, waiting.any(axis=1))


def _samples(variable: Variable, cells: int, beyond: bool) -> Array:
    """Fractions over the range and a little past it; with `beyond`, as far as the limits allow."""
    fractions = [np.linspace(0, 1, cells + 1), np.array([-1 / cells, 1 + 1 / cells])]
    if beyond:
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


def every_root(residual: Residual, count: int, samples: Array) -> tuple[Array, Array, Array]:
    """Row and place of each root, with close pairs and touching roots; and which rows have a stretch of them."""
    values = residual(np.arange(count)[:, None], samples[None])
    zeros = (values == 0) & (np.abs(samples - 0.5) <= 0.5)
    # Samples that crowd towards a limit may all read zero but for rounding, so the stretch must have some length.
    undecided = (zeros[:, :-1] & zeros[:, 1:]) @ np.diff(samples) > 4e-3
    signs = np.sign(values)
    row, cell = np.nonzero((signs[:, :-1] * signs[:, 1:] <= 0) & ~undecided[:, None])
    brackets = [(row, samples[cell], samples[cell + 1]), _to_last_real(residual, values, samples)]
    row, left, lowest, right, touches = _dips(residual, values, samples)
    brackets += [(row[~touches], end[~touches], lowest[~touches]) for end in (left, right)]
    rows, low, high = (np.concatenate(column) for column in zip(*brackets, strict=True))
    roots = np.concatenate([bracketed(lambda at: residual(rows, at), low, high), lowest[touches]])
    rows = np.concatenate([rows, row[touches]])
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
    return row, start, last_holding(lambda at: ~np.isnan(residual(row, at)), start, bad, 50)


def _dips(residual: Residual, values: Array, samples: Array) -> tuple[Array, ...]:
    """Where the residual nears zero and turns back: row, sample before, turning point, sample after, if it touches."""
    size, signs = np.abs(values), np.sign(values)
    turns = (size[:, 1:-1] < size[:, :-2]) & (size[:, 1:-1] <= size[:, 2:])
    # A root that falls on a sample may hide a second one beside it.
    row, cell = np.nonzero(turns & (signs[:, :-2] == signs[:, 2:]) & (signs[:, :-2] * signs[:, 1:-1] >= 0))
    low = lowest_between(lambda at: signs[row, cell] * residual(row, at), samples[cell], samples[cell + 2])
    touches = np.abs(residual(row, low)) < 1e-9 * size[row, cell]
    low = np.where(touches & (signs[row, cell + 1] == 0), samples[cell + 1], low)
    return row, samples[cell], low, samples[cell + 2], touches
