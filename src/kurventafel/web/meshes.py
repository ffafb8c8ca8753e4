"""The solutions of a relation of two or three variables, as segments or triangles in the unit square or cube.

Any variable then follows from the others by a look-up, with every root. Each cell carries its own error.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np

from ..chart.panels import Trace
from ..chart.quantities import Variable
from ..expressions.formula import Relation
from ..numerics.arrays import Array, length, normalise
from ..numerics.brackets import root_in_brackets
from .tables import Json, packed

# By the number of variables: the error at which refining stops, and the side of the first lattice.
FINE = {2: 1e-7, 3: 1e-5}
SIDE = {2: 129, 3: 25}
# A cell that is further from the truth than this is left out.
COARSEST = 1e-2
# How closely a pole, a jump or the end of the real values is followed, as a share of the first lattice's step.
SHORTEST = 1 / 32
_ASIDE = np.array([1e-7, -0.618e-7])


@dataclass(frozen=True)
class _Seed:
    """A coarse mesh over some parameters. `halve` gives those of the point midway between two."""

    parameters: Array
    cells: Array
    place: Callable[[Array], Array]
    halve: Callable[[Array, Array], Array] = lambda a, b: (a + b) / 2
    may_jump: bool = False


def mesh(relation: Relation, variables: Sequence[Variable], most: int, trace: Trace | None = None) -> Json:
    """With at most about `most` points. A `trace` gives the first two variables for each value of the third."""
    with np.errstate(all="ignore"):
        if trace:
            seed = _traced(trace, variables)
        elif relation.explicit:
            seed = _explicit(relation, variables)
        else:
            seed = _implicit(relation, variables)
        points, cells, errors = _refined(seed, most)
    corners = points[cells]
    kept = (errors < COARSEST) & ~_outside(corners)
    used, cells = np.unique(cells[kept], return_inverse=True)
    return {
        "kind": "mesh",
        "names": [variable.name for variable in variables],
        "points": packed(points[used]),
        "cells": packed(cells, "<u2"),
        # As negative eighths of a binary order, rounded towards the larger error.
        "errors": packed(np.floor(-8 * np.log2(np.maximum(errors[kept], 6e-8))), "u1"),
    }


def _outside(corners: Array) -> Array:
    return np.asarray(((corners < -1e-3).all(axis=1) | (corners > 1 + 1e-3).all(axis=1)).any(axis=-1))


def _simplices(axes: Sequence[Array]) -> tuple[Array, Array]:
    """The nodes of a lattice, and its boxes cut into segments, triangles or tetrahedra."""
    nodes = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    numbers = np.arange(nodes[..., 0].size).reshape(nodes.shape[:-1])
    origins = numbers[(slice(-1),) * len(axes)].reshape(-1, 1)
    strides = [stride // numbers.itemsize for stride in numbers.strides]
    paths = (np.cumsum([0, *order]) for order in permutations(strides))
    return nodes.reshape(-1, len(axes)), np.concatenate([origins + path for path in paths])


def _explicit(relation: Relation, variables: Sequence[Variable]) -> _Seed:
    assert relation.explicit
    name, formula = relation.explicit
    column = [variable.name for variable in variables].index(name)
    given = [variable for variable in variables if variable.name != name]

    def result_at(fractions: Array) -> Array:
        return variables[column].fraction(formula({v.name: v.at(fractions[:, i]) for i, v in enumerate(given)}))

    def place(fractions: Array) -> Array:
        result, before, after = (result_at(fractions + way * _ASIDE[: len(given)]) for way in (0, -1, 1))
        # Where a formula is 0/0, or all but, it gives nan or noise. Its limit is what both sides agree on.
        is_gap = (np.abs(after - before) < 1e-5) & ~(np.abs(result - before) < 1e-5)
        result = np.where(is_gap, (before + after) / 2, result)
        return np.insert(fractions, column, np.clip(result, -50, 50), axis=1)

    return _Seed(*_simplices([np.linspace(0, 1, SIDE[len(variables)])] * len(given)), place, may_jump=True)


def _traced(trace: Trace, variables: Sequence[Variable]) -> _Seed:
    x, y, family = variables
    along = trace.parameters(17)

    def place(parameters: Array) -> Array:
        values = {family.name: family.at(parameters[:, 0]), trace.along: parameters[:, 1]}
        columns = np.broadcast_arrays(x.fraction(trace.x(values)), y.fraction(trace.y(values)), parameters[:, 0])
        return np.clip(np.stack(columns, axis=1), -50, 50)

    return _Seed(*_simplices([np.linspace(0, 1, 17), along]), place)


def _implicit(relation: Relation, variables: Sequence[Variable]) -> _Seed:
    """By marching through the lattice's triangles or tetrahedra."""
    count = len(variables)

    def residual(points: Array) -> Array:
        return relation({v.name: v.at(points[:, i]) for i, v in enumerate(variables)}) + np.zeros(len(points))

    def root_between(a: Array, b: Array) -> Array:
        ends = np.zeros(len(a))
        return a + root_in_brackets(lambda share: residual(a + share[:, None] * (b - a)), ends, ends + 1)[:, None] * (
            b - a
        )

    def halve(a: Array, b: Array) -> Array:
        middle, reach = (a + b) / 2, length(b - a)[:, None]
        steps = ((np.clip(middle + step, 0, 1), np.clip(middle - step, 0, 1)) for step in np.eye(count) * 1e-6)
        slope = np.stack([residual(ahead) - residual(behind) for ahead, behind in steps], axis=1)
        # An edge in a face of the cube stays in it, so that the ends of the ranges can be read.
        across = normalise(np.where((a == b) & (a % 1 == 0), 0, slope)) * reach / 2
        found = root_between(middle - across, middle + across)
        # The relation may have no value past the end of a range.
        lost = np.isnan(found).any(axis=1)
        found[lost] = root_between(*(np.clip(middle + way * across, 0, 1)[lost] for way in (-1, 1)))
        return np.where(reach < 1e-7, middle, found)

    nodes, simplices = _simplices([np.linspace(0, 1, SIDE[count] if count == 2 else 17)] * count)
    values = residual(nodes)
    simplices = simplices[np.isfinite(values[simplices]).all(axis=1)]
    simplices = np.take_along_axis(simplices, np.argsort(values[simplices] > 0, axis=1, kind="stable"), axis=1)
    below = (values[simplices] <= 0).sum(axis=1)
    cuts = []
    for split in range(1, count + 1):
        crossed = [(i, j) for i in range(split) for j in range(split, count + 1)]
        # Four crossed edges make two triangles.
        cuts += [simplices[below == split][:, crossed[k : k + count]] for k in range(len(crossed) - count + 1)]
    edges, cells = np.unique(np.concatenate(cuts).reshape(-1, 2), axis=0, return_inverse=True)
    points = root_between(nodes[edges[:, 0]], nodes[edges[:, 1]])
    cells = cells.reshape(-1, count)
    return _Seed(points, cells[np.isfinite(points[cells]).all(axis=(1, 2))], lambda points: points, halve)


def _refined(seed: _Seed, most: int) -> tuple[Array, Array, Array]:
    """Points, cells and the cells' errors, after halving the worst edges again and again."""
    parameters, cells, points = seed.parameters, seed.cells, seed.place(seed.parameters)
    count = points.shape[1]
    sides = list(combinations(range(count), 2))
    # For each edge met so far: its error, its need to be halved, and its middle's parameters and place.
    keys, facts = np.empty(0, dtype=np.int64), np.empty((0, 2 + parameters.shape[1] + count))
    for rounds_left in range(50, -1, -1):
        ends = np.sort(cells[:, sides], axis=-1).astype(np.int64)
        own, edges = np.unique(ends[..., 0] << 32 | ends[..., 1], return_inverse=True)
        edges = edges.reshape(len(cells), len(sides))
        new = np.setdiff1d(own, keys, assume_unique=True)
        keys = np.concatenate([keys, new])
        facts = np.concatenate([facts, _measured(seed, parameters, points, new >> 32, new & 0xFFFFFFFF)])
        order = np.argsort(keys, kind="stable")
        current = facts[order[np.searchsorted(keys[order], own)]]
        needs = current[:, 1]
        room = min(most - len(points), max(200, len(points) // 8))
        chosen = np.argsort(-needs, kind="stable")[: max(0, min(room, int((needs > FINE[count]).sum())))]
        if not len(chosen) or not rounds_left:
            break
        middles = np.full(len(own), -1)
        middles[chosen] = len(points) + np.arange(len(chosen))
        parameters = np.concatenate([parameters, current[chosen, 2:-count]])
        points = np.concatenate([points, current[chosen, -count:]])
        cells = _split(cells, middles[edges], needs[edges])
    return points, cells, current[edges, 0].max(axis=1)


def _measured(seed: _Seed, parameters: Array, points: Array, first: Array, second: Array) -> Array:
    halfway = seed.halve(parameters[first], parameters[second])
    start, middle, end = points[first], seed.place(halfway), points[second]
    chord = length(end - start)
    share = np.clip(((middle - start) * (end - start)).sum(axis=1) / np.maximum(chord**2, 1e-300), 0, 1)
    # Twice the miss at the middle bounds the miss at a kink beside it.
    errors = 2 * length(start + share[:, None] * (end - start) - middle)
    jumps = seed.may_jump & (np.abs(share - 0.5) > 0.45)
    errors = np.where(np.isnan(errors), np.inf, np.where(jumps, chord, errors))
    # Nothing is to be gained where all is unreal or off the chart, or no middle was found.
    trio = np.stack([start, middle, end], axis=1)
    idle: Array = np.isnan(trio).any(axis=2).all(axis=1) | np.isnan(halfway).any(axis=1) | _outside(trio)
    span = length(parameters[second] - parameters[first])
    shortest = SHORTEST / SIDE[3] if points.shape[1] == 3 else 1e-7
    broken = jumps | np.isinf(errors)
    needs = np.where(idle | (broken & (span < shortest)), 0, np.where(broken, span / 8, errors))
    return np.column_stack([errors, needs, halfway, middle])


def _split(cells: Array, middles: Array, needs: Array) -> Array:
    """Cells cut at the middles of their edges, the neediest first. An edge without a middle has −1."""
    if cells.shape[1] == 2:
        cut = middles[:, 0] >= 0
        halves = [np.column_stack([cells[cut, end], middles[cut, 0]]) for end in (0, 1)]
        return np.concatenate([cells[~cut], *halves])
    # Column i now belongs to the edge that faces corner i.
    middles, needs = middles[:, ::-1], needs[:, ::-1]
    for _ in range(3):
        cut = middles.max(axis=1) >= 0
        turn = (np.where(middles >= 0, needs, -1)[cut].argmax(axis=1)[:, None] + np.arange(3)) % 3
        (apex, left, right), (foot, by_right, by_left) = (
            np.take_along_axis(rows[cut], turn, axis=1).T for rows in (cells, middles)
        )
        none = np.full(len(foot), -1)
        cells = np.concatenate([cells[~cut], *(np.column_stack([foot, apex, end]) for end in (left, right))])
        middles = np.concatenate([middles[~cut], *(np.column_stack([m, none, none]) for m in (by_left, by_right))])
        needs = np.zeros(middles.shape)
    return cells
