"""Improving a chain whose scales are not all parallel, which the beam search sets only roughly.

The last turning line stays upright. Each step is fixed by the line that it shares, and by the homogeneous
place of one more point. Those numbers are varied by an evolution strategy, from several starts at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array, first_least, normalise, tied
from .costs import crowding_among, misreading, plane, shortness, slant
from .steps import Plan

# Of the figure's side: a scale should be this long, which is 80 mm on A4.
LONG_ENOUGH = 0.5
# Random trials for starts.
THROWS = 500
BROOD = 32
# How many starts go on, and for how many generations. The wider search is for a chain with a very short scale.
SEARCHES = (((32, 8), (8, 20), (2, 40)), ((64, 12), (16, 30), (3, 60)))


@dataclass(frozen=True)
class Points:
    """A step's three lines under each of its factorings, of shape (factorings, 3, points, 3): marks, then readings."""

    homogeneous: Array
    marks: int


class Polisher:
    """A layout is a row of genes: the log ratio of the root's two weights, then x, y and log weight for each step."""

    def __init__(self, plan: Plan, points: Sequence[Points], margins: Sequence[float], curved: Sequence[bool]) -> None:
        self.plan, self.marks = plan, points[0].marks
        self.root = max(plan.steps[-1].lines)
        self.shared = [self.root if self.root in step.lines else step.lines[2] for step in plan.steps]
        self.bases = [
            np.array([self._basis(own, step.lines.index(shared)) for own in each.homogeneous])
            for each, step, shared in zip(points, plan.steps, self.shared, strict=True)
        ]
        self.local = [
            each.homogeneous @ np.linalg.inv(basis)[:, None] for each, basis in zip(points, self.bases, strict=True)
        ]
        last = self.marks - 1
        strides = [last // 2 if own else last for own in curved]
        pieces = np.array([(line, i, i + by) for line, by in enumerate(strides) for i in range(0, last, by)])
        self.owners, self.corners = pieces[:, :1], pieces[:, 1:]
        first, second = np.nonzero(self.owners < self.owners.T)
        room = np.array(margins)[pieces[:, 0]]
        self.pairs, self.gaps = (first, second), room[first] + room[second]

    def _basis(self, lines: Array, shared: int) -> Array:
        """The shared line's ends, and the mark that lies furthest from it."""
        ends, marks = lines[shared, [0, self.marks - 1]], lines[:, : self.marks].reshape(-1, 3)
        return np.vstack([ends, marks[first_least(-np.abs(normalise(marks) @ normalise(np.cross(*ends))))]])

    def polished(self, choices: Array, maps: Array) -> tuple[Array, Array, dict[int, Array]]:
        """From layouts, best first, with a factoring and a map for each step: the best, and its turning lines."""
        genes, signs = self._genes(choices, maps)
        starts, least = self._starts(genes, choices, signs), self._costs(genes[:1], choices[:1], signs[:1])[0]
        for rounds in SEARCHES:
            cost, start, found = self._evolved(*starts, rounds)
            if cost < least - 0.2:
                least, genes, choices, signs = cost, found[None], starts[1][start, None], starts[2][start, None]
            frames, ends = self._frames(genes[:1], choices[:1], signs[:1])
            marks = self._lines(frames, choices[:1])[0]
            if self._lacking(_in_square(marks, marks)).max() < LONG_ENOUGH / 2:
                break
        (left, right), (low, high) = ((part.min(), part.max()) for part in (marks.real, marks.imag))
        square = np.linalg.inv([[right - left, 0, left], [0, high - low, low], [0, 0, 1]])
        parts = zip(self.bases, choices[0], frames, strict=True)
        maps = np.array([square @ np.linalg.solve(basis[choice], frame[0]).T for basis, choice, frame in parts])
        return choices[0], maps, {line: both[0] @ square.T for line, both in ends.items()}

    def _starts(self, genes: Array, choices: Array, signs: Array) -> tuple[Array, Array, Array]:
        """Layouts with one step thrown anywhere, and the best for each order of the lines across the page."""
        random, rows = np.random.default_rng(0), np.arange(THROWS)
        options = np.array([len(basis) for basis in self.bases])
        for _ in range(len(self.bases) + 2):
            parents, steps = random.integers(len(genes), size=THROWS), random.integers(len(options), size=THROWS)
            thrown = genes[parents], choices[parents], signs[parents]
            places = random.normal((0, 0.5, 0), (0.5, 0.6, 1), (THROWS, 3))
            thrown[0][rows[:, None], 1 + 3 * steps[:, None] + np.arange(3)] = places
            thrown[1][rows, steps] = random.integers(options[steps])
            thrown[2][rows, steps] = random.choice((-1, 1), THROWS)
            genes, choices, signs = map(np.concatenate, zip((genes, choices, signs), thrown, strict=True))
            marks, _, whole = self._lines(self._frames(genes, choices, signs)[0], choices)
            kept = np.flatnonzero(whole)
            kept = kept[np.argsort(self._costs(genes[kept], choices[kept], signs[kept]), kind="stable")]
            orders = np.argsort(marks[kept].real.mean(axis=2).round(7), axis=1, kind="stable")
            orders = np.where(orders[:, :1] < orders[:, -1:], orders, orders[:, ::-1])
            kept = kept[np.sort(np.unique(np.hstack([orders, choices[kept]]), axis=0, return_index=True)[1])[:64]]
            genes, choices, signs = genes[kept], choices[kept], signs[kept]
        return genes, choices, signs

    def _evolved(
        self, starts: Array, choices: Array, signs: Array, rounds: Sequence[tuple[int, int]]
    ) -> tuple[float, int, Array]:
        """Each start learns the covariance of its better offspring. The worse starts drop out after each round."""
        random, size, means = np.random.default_rng(0), starts.shape[1], starts.copy()
        weights = np.log(BROOD / 4 + 0.5) - np.log(np.arange(1, BROOD // 4 + 1))
        weights /= weights.sum()
        # The root keeps its graduation, so that parallel lines stay parallel.
        spreads = np.array([0] + [0.08, 0.08, 0.25] * len(self.bases))
        covariances = np.tile(np.eye(size), (len(means), 1, 1))
        best, least, alive = means.copy(), np.full(len(means), np.inf), np.arange(len(means))
        for survivors, generations in rounds:
            alive = alive[np.argsort(tied(least[alive]), kind="stable")[:survivors]]
            rows, parents = np.arange(len(alive))[:, None], alive.repeat(BROOD)
            for _ in range(generations):
                moves = random.standard_normal((BROOD, size)) @ np.linalg.cholesky(covariances[alive]).swapaxes(1, 2)
                brood = means[alive, None] + moves * spreads
                costs = self._costs(brood.reshape(-1, size), choices[parents], signs[parents]).reshape(-1, BROOD)
                order = np.argsort(costs, axis=1, kind="stable")[:, : len(weights)]
                moves, brood, costs = moves[rows, order], brood[rows, order], costs[rows, order]
                means[alive] = weights @ brood
                covariances[alive] += 0.2 * (moves.swapaxes(1, 2) * weights @ moves - covariances[alive])
                better = costs[:, 0] < least[alive] - 1e-7
                best[alive[better]], least[alive[better]] = brood[better, 0], costs[better, 0]
        winner = first_least(least)
        return float(least[winner]), winner, best[winner]

    def _genes(self, choices: Array, maps: Array) -> tuple[Array, Array]:
        """Also the sign of each step's weight, which cannot change by degrees."""
        frames = np.stack([basis[choices[:, i]] @ maps[:, i].swapaxes(1, 2) for i, basis in enumerate(self.bases)], 1)
        frames = frames / frames[:, :, :1, 2:]
        start, end = (plane(frames[:, -1, i])[:, None] for i in (0, 1))
        places, weights = plane(frames[:, :, 2]) - start, frames[:, :, 2, 2]
        steps = np.stack([places.real, places.imag / (end - start).imag, np.log(np.abs(weights))], axis=-1)
        return np.hstack([np.log(frames[:, -1, 1, 2:]), steps.reshape(len(steps), -1)]), np.sign(weights)

    def _frames(self, genes: Array, choices: Array, signs: Array) -> tuple[list[Array], dict[int, Array]]:
        """Where each step's basis goes, and the ends of the turning lines."""
        root = np.array([[0, 0, 1], [0, 1, 1]]) * np.exp(genes[:, :1] * (0, 1))[..., None]
        ends, frames = {self.root: root}, []
        for i in reversed(range(len(self.bases))):
            x, y, size = genes[:, 1 + 3 * i : 4 + 3 * i].T
            third = np.stack([x, y, np.ones_like(x)], axis=1) * (signs[:, i] * np.exp(size))[:, None]
            frames.append(np.concatenate([ends[self.shared[i]], third[:, None]], axis=1))
            for place, line in enumerate(self.plan.steps[i].lines):
                if line in self.plan.ends and line not in ends:
                    both = self.local[i][:, place, [0, self.marks - 1]][choices[:, i]] @ frames[-1]
                    ends[line] = both / both[:, :1, 2:]
        return frames[::-1], ends

    def _lines(self, frames: list[Array], choices: Array) -> tuple[Array, Array, Array]:
        """The marks of every line, the readings on it, and whether all lines are in one piece."""
        size = self.local[0].shape[2]
        images = np.empty((len(choices), len(self.plan.loci) + len(self.plan.ends), size, 3))
        for i, step in enumerate(self.plan.steps):
            own = self.local[i].reshape(-1, 3 * size, 3)[choices[:, i]] @ frames[i]
            images[:, list(step.lines)] = own.reshape(-1, 3, size, 3)
        weights, points = images[:, :, : self.marks, 2], plane(images)
        whole = np.asarray((weights * weights[..., :1] > 0).all(axis=(1, 2)))
        return points[..., : self.marks], points[..., self.marks :], whole

    def _lacking(self, marks: Array) -> Array:
        return np.maximum(LONG_ENOUGH - np.abs(np.diff(marks[:, : len(self.plan.loci)])).sum(axis=2), 0)

    def _costs(self, genes: Array, choices: Array, signs: Array) -> Array:
        marks, readings, whole = self._lines(self._frames(genes, choices, signs)[0], choices)
        marks, readings = _in_square(marks, marks), _in_square(readings, marks)
        count, chords = len(self.plan.loci), marks[..., -1] - marks[..., 0]
        short = shortness(marks)
        costs = short[:, :count].sum(axis=1) + (0.7 * short + 0.3 * slant(chords))[:, count:].sum(axis=1)
        lacking = self._lacking(marks)
        costs += (25 * lacking + 100 * lacking**2).sum(axis=1)
        lines = np.array([step.lines for step in self.plan.steps]).T
        costs += 1.5 * misreading([readings[:, own] for own in lines], [chords[:, own] for own in lines]).sum(axis=1)
        segments = marks[:, self.owners, self.corners]
        costs += crowding_among(segments[:, self.pairs[0]], segments[:, self.pairs[1]], self.gaps).sum(axis=1)
        return tied(np.where(whole & np.isfinite(costs), costs, np.inf))


def _in_square(points: Array, marks: Array) -> Array:
    """Stretched so that each layout's marks are 1 wide and 1 high."""
    width, height = (np.ptp(part, axis=(1, 2), keepdims=True) for part in (marks.real, marks.imag))
    return points.real / width + 1j * (points.imag / height)
