"""Setting the steps of a chain into one plane, by a beam search from the last step back to the first.

A step meets the steps already placed in one turning line. That leaves its projective map three degrees of
freedom, which are spent on one of its other scales: where it stands, and the heights of its two ends.
Sums then come out as parallel scales and products as N charts wherever their neighbours allow.
"""

from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array, cross, length, normalise, quantile, tied
from .costs import crowding, misreading, plane, shortness, slant
from .determinant import RowMap, factorings
from .polishing import LONG_ENOUGH, Points, Polisher
from .solutions import Problem
from .steps import Plan, Step

MARKS = 9
READINGS = 10
# So many layouts are extended at once, which bounds the memory.
BATCH = 8
STARTS = 84
# For a chain of few steps, so many starts and so wide a beam nearly always find the best parallel scales, if any.
FEW_STEPS, NARROW = 3, (12, 16)
_CENTRED = [(0.5 - size / 2, 0.5 + size / 2) for size in (1, 0.85, 0.7, 0.5, 0.3, 0.12)]
_HEIGHTS = np.array([*_CENTRED, (0, 0.7), (0.3, 1), (0, 0.4), (0.6, 1)])


@dataclass(frozen=True)
class _Layouts:
    """Partial layouts, one along the first axis of every array."""

    costs: Array
    segments: Array
    # The room that each segment needs beside it, which is the same in all layouts.
    margins: Array
    # The homogeneous points of each placed turning line's ends.
    ends: dict[int, Array]
    # For each placed step: which of its factorings, and the map that follows it.
    choices: dict[int, Array]
    maps: dict[int, Array]

    @property
    def best_is_parallel(self) -> bool:
        """Whether the first has only upright lines, all long enough."""
        runs = np.diff(self.segments[0])
        return bool(np.abs(runs.real).max() < 1e-6 and np.abs(runs).min() >= LONG_ENOUGH - 1e-6)

    def take(self, which: Array) -> "_Layouts":
        parts = ({key: array[which] for key, array in own.items()} for own in (self.ends, self.choices, self.maps))
        return _Layouts(self.costs[which], self.segments[which], self.margins, *parts)


def place_chain(problem: Problem, plan: Plan) -> tuple[dict[int, RowMap], dict[int, Array]] | None:
    """For each variable the map from its vectors to the plane, and for each turning line its two end points."""
    search = _Search(problem, plan)
    if not all(search.options):
        return None
    layouts = search.swept(*NARROW) if len(plan.steps) <= FEW_STEPS else None
    if not (layouts and layouts.best_is_parallel):
        layouts = search.swept(STARTS, min(120, max(28, 360 // len(plan.steps) - 10)))
    if not layouts:
        return None
    choices, maps = (np.stack([own[i] for i in sorted(own)], axis=1) for own in (layouts.choices, layouts.maps))
    if layouts.best_is_parallel:
        choices, maps, ends = choices[0], maps[0], {line: own[0] for line, own in layouts.ends.items()}
    else:
        choices, maps, ends = search.polisher().polished(choices, maps)
    rows = {}
    for index, step in enumerate(plan.steps):
        for line, row in zip(step.lines, search.options[index][choices[index]], strict=True):
            if line not in plan.ends:
                rows[line] = _followed_by(row, maps[index])
    return rows, {line: _flat(own) for line, own in ends.items()}


def _followed_by(row: RowMap, matrix: Array) -> RowMap:
    return lambda vectors: _flat(row(vectors) @ matrix.T)


def _flat(points: Array) -> Array:
    return points / points[..., 2:]


class _Search:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.plan = plan
        self.options = [[own.rows for own in factorings(step.core) if not own.on_conic] for step in plan.steps]
        # A turning line carries no labels, so it needs less room than a scale.
        margin = min(0.075, 0.46 / (len(plan.loci) + 0.5 * len(plan.ends) - 1))
        self.margins = [margin] * len(plan.loci) + [margin / 2] * len(plan.ends)
        self.across = np.linspace(0, 1, 25 if len(plan.steps) < 5 else 33)
        self.root = max(plan.steps[-1].lines)
        vectors = plan.vectors(problem.solutions)
        self.readings = [own[np.linspace(0, len(own) - 1, READINGS).astype(int)] for own in vectors]
        self.marks = []
        for locus, variable, reach in zip(plan.loci, problem.variables, problem.reaches, strict=True):
            values = [variable.low, *reach.at(np.linspace(0, 1, MARKS)[1:-1]), variable.high]
            self.marks.append(locus.at(np.array(values)))
        for line, (start, end) in plan.ends.items():
            # A turning line has no values of its own: it should be long where the readings are.
            before, after = np.abs(cross(start, vectors[line])), np.abs(cross(end, vectors[line]))
            places = before / (before + after)
            shares = [quantile(places[~np.isnan(places)], share) for share in np.linspace(0, 1, MARKS)[1:-1]]
            self.marks.append(start + np.array([0, *shares, 1])[:, None] * (end - start))

    def polisher(self) -> Polisher:
        vectors = [np.concatenate(own) for own in zip(self.marks, self.readings, strict=True)]
        points = [
            Points(
                np.array([[row(vectors[i]) for i, row in zip(step.lines, rows, strict=True)] for rows in own]), MARKS
            )
            for step, own in zip(self.plan.steps, self.options, strict=True)
        ]
        return Polisher(self.plan, points, self.margins, [own.shape[1] == 3 for own in self.marks])

    def swept(self, starts: int, width: int) -> _Layouts | None:
        """The whole layouts that a beam of this width leaves, best first."""
        layouts = self._start(starts)
        for index in reversed(range(len(self.plan.steps))):
            layouts = self._extended(layouts, index, width)
            if not len(layouts.costs):
                return None
        return layouts.take(np.argsort(tied(layouts.costs), kind="stable"))

    def _start(self, count: int) -> _Layouts:
        """The last turning line upright, in many places, and graduated so that a neighbour can be parallel."""
        weights = [1.0]
        for step, options in zip(self.plan.steps, self.options, strict=True):
            for rows in options if self.root in step.lines else []:
                ends = rows[step.lines.index(self.root)](self.plan.ends[self.root])
                for line, row in zip(step.lines, rows, strict=True):
                    if line != self.root and self.marks[line].shape[1] == 2:
                        first, second = ends @ np.cross(*row(np.eye(2)))
                        weights.append(second / first)
        ratios = [w for i, w in enumerate(weights) if 1e-9 < w < 1e9 and not np.isclose(w, weights[i + 1 :]).any()]
        ends = np.array(
            [
                [[x, low, 1], [ratio * x, ratio * high, ratio]]
                for ratio in ratios
                for x in self.across[self.across <= 0.5][::2]
                for low, high in _HEIGHTS[[0, 2, 6, 7]]
            ]
        )
        marks = plane(self.marks[self.root] @ np.linalg.inv(self.plan.ends[self.root]) @ ends)
        margins = np.array([self.margins[self.root]])
        layouts = _Layouts(0.7 * shortness(marks), plane(ends)[:, None], margins, {self.root: ends}, {}, {})
        return layouts.take(np.argsort(tied(layouts.costs), kind="stable")[:count])

    def _extended(self, layouts: _Layouts, index: int, width: int) -> _Layouts:
        step = self.plan.steps[index]
        shared = next(line for line in step.lines if line in layouts.ends)
        fresh = [line for line in step.lines if line != shared]
        batches = np.array_split(np.arange(len(layouts.costs)), 1 + len(layouts.costs) // BATCH)
        found = [self._promising(layouts, batch, index, shared) for batch in batches]
        parents, choices, maps, costs, first, second, *marks = map(np.concatenate, zip(*found, strict=True))
        segments = np.concatenate([first, second], axis=1)
        margins = np.repeat([self.margins[line] for line in fresh], [first.shape[1], second.shape[1]])
        kept = np.argsort(tied(costs), kind="stable")
        gaps = margins[:, None] + layouts.margins
        for own in np.array_split(kept, len(batches)):
            costs[own] += crowding(segments[own], layouts.segments[parents[own]], gaps)

        ends = {line: own[parents[kept]] for line, own in layouts.ends.items()}
        ends |= {line: own[kept][:, [0, -1]] for line, own in zip(fresh, marks, strict=True) if line in self.plan.ends}
        waiting = [ends[earlier.lines[2]] for earlier in self.plan.steps[:index] if earlier.lines[2] in ends]
        best = self._varied(costs[kept], parents[kept], waiting, width)
        kept = kept[best]

        before = layouts.take(parents[kept])
        return _Layouts(
            costs=costs[kept],
            segments=np.concatenate([before.segments, segments[kept]], axis=1),
            margins=np.concatenate([before.margins, margins]),
            ends={line: own[best] / own[best, :1, 2:] for line, own in ends.items()},
            choices=before.choices | {index: choices[kept]},
            maps=before.maps | {index: maps[kept]},
        )

    def _promising(self, layouts: _Layouts, batch: Array, index: int, shared: int) -> list[Array]:
        """The best ways to add a step to each layout of a batch, before the lines already placed are looked at."""
        step, own = self.plan.steps[index], layouts.take(batch)
        fresh = [line for line in step.lines if line != shared]
        trials = [self._trials(own, step, rows, shared) for rows in self.options[index]]
        choices = np.concatenate([np.full(len(trial[0]), i) for i, trial in enumerate(trials)])
        parents, maps, costs, *marks = (np.concatenate(parts) for parts in zip(*trials, strict=True))
        first, second = (self._segments(line, points) for line, points in zip(fresh, marks, strict=True))
        costs += own.costs[parents]
        costs += crowding(first, second, np.array(sum(self.margins[line] for line in fresh)))
        kept = _best_of_each(costs, parents, 200)
        return [part[kept] for part in (batch[parents], choices, maps, costs, first, second, *marks)]

    def _varied(self, costs: Array, parents: Array, waiting: list[Array], width: int) -> Array:
        """Where the turning lines stand that still wait for their steps decides what is possible: keep many places."""
        places, outlook = np.zeros(len(costs), dtype=int), costs.copy()
        for ends in waiting:
            middles = plane(ends).real.mean(axis=1)
            places = 12 * places + (middles * 11.9).astype(int)
            # At the edge, a turning line cannot lie between its inputs.
            outlook += 2 * np.maximum(1 - np.minimum(middles, 1 - middles) / (2 * self.margins[0]), 0)
        distinct = _best_of_each(outlook, places * (parents.max(initial=0) + 1) + parents, 2)
        return distinct[_best_of_each(outlook[distinct], places[distinct], width // 8)[:width]]

    def _segments(self, line: int, marks: Array) -> Array:
        corners = plane(marks[:, :: MARKS - 1 if self.marks[line].shape[1] == 2 else MARKS // 2])
        return np.stack([corners[:, :-1], corners[:, 1:]], axis=-1)

    def _trials(self, layouts: _Layouts, step: Step, rows: tuple[RowMap, ...], shared: int) -> tuple[Array, ...]:
        """The ways to add a step that stay in the square: their layouts, maps, costs, and two lines' marks."""
        row = dict(zip(step.lines, rows, strict=True))
        fresh = [line for line in step.lines if line != shared]
        ends = row[shared](self.plan.ends[shared])
        to_local = np.linalg.inv(np.vstack([ends, normalise(np.cross(*ends))]))
        tips = [row[line](self.marks[line][[0, -1]]) @ to_local for line in fresh]
        anchored = layouts.ends[shared]
        free = np.concatenate([self._third_columns(anchored, own) for own in tips], axis=1)

        inside = np.ones(free.shape[:2], dtype=bool)
        for tip in np.concatenate(tips):
            x, y, w = ((tip[:2] @ anchored[:, :, axis].T)[:, None] + tip[2] * free[..., axis] for axis in range(3))
            inside &= (np.abs(x / w - 0.5) < 0.501) & (np.abs(y / w - 0.5) < 0.501)
        parents, which = np.nonzero(inside)
        maps = (to_local @ np.concatenate([anchored[parents], free[parents, which, None]], axis=1)).swapaxes(1, 2)

        def mapped(line: int, vectors: Array) -> Array:
            return (maps.reshape(-1, 3) @ row[line](vectors).T).reshape(len(maps), 3, len(vectors)).swapaxes(1, 2)

        whole = np.ones(len(maps), dtype=bool)
        for line in fresh:
            weights = maps[:, 2] @ row[line](self.marks[line]).T
            whole &= (weights * weights[:, :1] > 0).all(axis=1)
        parents, maps = parents[whole], maps[whole]

        marks = [mapped(line, self.marks[line]) for line in fresh]
        chords, costs = {shared: np.diff(plane(anchored))[parents, 0]}, np.zeros(len(maps))
        for line, own in zip(fresh, map(plane, marks), strict=True):
            chords[line] = own[:, -1] - own[:, 0]
            costs += 0.7 * shortness(own) + slant(chords[line]) if line in self.plan.ends else shortness(own)
            if self.marks[line].shape[1] == 3:
                costs += 20 * np.maximum(np.maximum(abs(own.real - 0.5), abs(own.imag - 0.5)) - 0.5, 0).max(axis=1)
        readings = [plane(mapped(line, self.readings[line])) for line in step.lines]
        costs += misreading(readings, [chords[line] for line in step.lines])
        finite = np.isfinite(costs)
        return tuple(part if finite.all() else part[finite] for part in (parents, maps, costs, *marks))

    def _third_columns(self, anchored: Array, tips: Array) -> Array:
        """Images of the point off the shared line that give one tip each place, and the other each height."""
        outer, inner = tips[np.argsort(tied(-np.abs(tips[:, 2]) / length(tips)), kind="stable")]
        heights = np.concatenate([_HEIGHTS, _HEIGHTS[:, ::-1]])
        start, end = np.tile(heights, (len(self.across), 1)).T
        targets = np.stack([np.repeat(self.across, len(heights)), start, np.ones_like(start)], axis=1)
        base, ratio = outer[:2] @ anchored, inner[2] / outer[2]
        rest = inner[:2] @ anchored - ratio * base
        weights = (end * rest[:, 2:] - rest[:, 1:2]) / (ratio * (start - end))
        return (weights[..., None] * targets - base[:, None]) / outer[2]


def _best_of_each(costs: Array, groups: Array, count: int) -> Array:
    """The indices of the `count` cheapest in every group, cheapest first."""
    costs = tied(costs)
    order = np.lexsort((costs, groups))
    rank = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    kept = order[rank < count]
    return kept[np.argsort(costs[kept], kind="stable")]
