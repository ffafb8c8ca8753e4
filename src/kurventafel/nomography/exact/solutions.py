"""True solutions of a relation over its whole ranges, and the test of another equation against them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ...chart.model import ChartSpec
from ...chart.quantities import Variable
from ...numerics.arrays import Array, distinct, lattice, quasi_random_points, random_points, tied
from ...numerics.brackets import root_in_brackets
from ...numerics.scanning import sign_changes

# A function of points whose last axis runs over the variables.
Residual: TypeAlias = Callable[[Array], Array]

TOLERANCE = 1e-7
FEWEST = 40
# The ratio of a wide range's ends. One of just 8 is not wide, whatever its last digits are.
_WIDE = 8 + 1e-6
_NEAR_END = np.array([1e-30, 1e-20, 1e-15, 1e-12, 1e-9, 1e-6, 1e-4, 1e-2])
_EDGES = distinct(np.concatenate([np.linspace(0, 1, 13), _NEAR_END, 1 - _NEAR_END[4::2]]))
# So small a share of a residual's usual size may be a rounding error.
_NOISE = 1e-11


@dataclass(frozen=True)
class Problem:
    """`reaches` are the variables cut to what `solutions` attain, with log spacing where that spans decades."""

    chart: ChartSpec
    variables: tuple[Variable, ...]
    reaches: tuple[Variable, ...]
    residual: Residual
    solutions: Array

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.variables)

    @property
    def explicit(self) -> int | None:
        explicit = self.chart.relations[0].explicit
        return self.names.index(explicit[0]) if explicit else None

    def generic(self, count: int, seed: int = 0) -> Array:
        """Points within reach that have nothing special about them; they are no solutions."""
        return _at(self.reaches, 0.02 + 0.96 * random_points(count, len(self.reaches), seed))

    def slopes(self, function: Residual, points: Array, step: float = 1e-6) -> Array:
        """The change of the function over each variable's reach, at the rate it has at the points."""
        fractions = np.stack([reach.fraction(points[:, i]) for i, reach in enumerate(self.reaches)], axis=-1)
        inward = np.where(fractions < 0.5, step, -step)
        own = np.eye(len(self.reaches), dtype=bool)[:, None]
        return (function(np.where(own, _at(self.reaches, fractions + inward), points)) - function(points)).T / inward

    def vanishes(self, function: Residual, points: Array) -> bool:
        """Whether each point is a zero, but for a change of TOLERANCE in each variable."""
        steepness = np.abs(np.nan_to_num(self.slopes(function, points), posinf=0, neginf=0)).sum(axis=1)
        return bool((np.abs(function(points)) <= TOLERANCE * steepness).all())

    def is_equivalent(self, function: Residual) -> bool:
        """Whether the function is zero at every solution, and nowhere else."""
        if not self.vanishes(function, self.solutions):
            return False
        count = len(self.variables)
        fractions = quasi_random_points(min(100 * count, 480), count)
        # Crowded towards the ends, but not on them: the relation may have no value there.
        fractions[::3] = np.clip(2 * fractions[::3] - 0.5, 1e-4, 1 - 1e-4)
        starts = np.concatenate([_at(self.variables, fractions[::2]), _at(self.reaches, fractions[1::2])])
        unknowns = _any_of(count, len(starts), seed=1)
        readings = _zeros(function, self.variables, starts, unknowns, _EDGES[(_EDGES > 1e-10) & (_EDGES < 1)])
        return self.vanishes(self.residual, _valid(self.chart, self.names, readings))


def sample_problem(chart: ChartSpec) -> Problem | None:
    """None if the relation has hardly any solution within the ranges."""
    relation = chart.relations[0]
    names = tuple(name for name in chart.variables if name in relation.variables)
    variables, count = tuple(chart.variables[name] for name in names), len(names)

    def residual(points: Array) -> Array:
        return np.broadcast_to(relation(by_name(names, points)), points.shape[:-1])

    def solved(starts: Array, unknowns: Array) -> Array:
        found = _valid(chart, names, _zeros(residual, variables, starts, unknowns, _EDGES))
        return _without_trivial(residual, variables, found)

    fractions = quasi_random_points(900, count)
    fractions[::5] = np.clip(2 * fractions[::5] - 0.5, 0, 1)
    fractions[::15] = fractions[::15].round()
    by_decades = [_cut(variable, variable.low, variable.high) for variable in variables]
    starts = np.concatenate([_at(variables, fractions[::2]), _at(by_decades, fractions[1::2])])
    solutions = solved(starts, _any_of(count, len(starts), seed=0))
    if len(solutions) < FEWEST:
        return None
    # A variable that stops short of its ends usually goes furthest where all others are at theirs.
    corners = lattice(2 ** (count - 1), count - 1)
    for i, variable in enumerate(variables):
        if solutions[:, i].min() > variable.low or solutions[:, i].max() < variable.high:
            found = solved(_at(variables, np.insert(corners, i, 0, axis=1)), np.full(len(corners), i))
            spread = distinct(np.linspace(0, len(found) - 1, min(len(found), 60)).round().astype(int))
            order = np.argsort(tied(variable.fraction(found[:, i]), 1e-10), kind="stable")
            solutions = np.concatenate([solutions, found[order[spread]]])
    lows, highs = solutions.min(axis=0), solutions.max(axis=0)
    if (highs - lows <= 1e-10 * np.abs(highs)).any():
        return None
    reaches = tuple(_cut(*parts) for parts in zip(variables, lows, highs, strict=True))
    return Problem(chart, variables, reaches, residual, solutions)


def _any_of(count: int, picks: int, seed: int) -> Array:
    return (count * random_points(picks, 1, seed)[:, 0]).astype(int)


def by_name(names: Sequence[str], points: Array) -> dict[str, Array]:
    return {name: points[..., i] for i, name in enumerate(names)}


def _at(variables: Sequence[Variable], fractions: Array) -> Array:
    columns = []
    for i, variable in enumerate(variables):
        share = fractions[..., i]
        columns.append(np.where(share == 0, variable.low, np.where(share == 1, variable.high, variable.at(share))))
    return np.stack(columns, axis=-1)


def _cut(variable: Variable, low: float, high: float) -> Variable:
    # A root that is 0 but for rounding must not pass for many decades.
    wide = low > 1e-14 * high and high > _WIDE * low > 0
    wide |= variable.low > 0 and high > _WIDE * low
    return replace(variable, low=float(low), high=float(high), spacing="log" if wide else "linear")


def _valid(chart: ChartSpec, names: Sequence[str], points: Array) -> Array:
    return points[chart.valid(by_name(names, points))]


def _zeros(function: Residual, variables: Sequence[Variable], starts: Array, unknowns: Array, edges: Array) -> Array:
    """The starts, each moved along its unknown to a zero. Where there are several, the starts take turns."""
    moving = np.arange(len(variables)) == unknowns[:, None]
    trials = _at(variables, np.repeat(edges[:, None], len(variables), axis=1))[:, unknowns]

    def along(values: Array) -> Array:
        return function(np.where(moving, values[..., None], starts))

    values = along(trials)
    usable = np.where(np.isfinite(values), values, np.nan)
    on_ends = np.zeros((2, len(starts)), dtype=bool)
    if edges[0] == 0:
        # Round ranges have solutions right on their ends, where rounding would decide whether the sign changes.
        middle = np.abs(values[(edges > 0.05) & (edges < 0.95)])
        tiny = np.abs(values) <= _NOISE * np.sort(middle, axis=0)[len(middle) // 3]
        on_ends = tiny[[0, -1]] & ~_is_small_power(function, np.where(moving, trials[[0, -1], :, None], starts))
        usable[on_ends[0] & np.logical_and.accumulate(tiny)] = np.nan
        usable[on_ends[1] & np.logical_and.accumulate(tiny[::-1])[::-1]] = np.nan
    changes = np.vstack([on_ends[0], sign_changes(usable), on_ends[1]])
    trials = np.vstack([trials[0], trials, trials[-1]])
    turn = np.arange(len(starts)) % np.maximum(changes.sum(axis=0), 1)
    cells, kept = (changes.cumsum(axis=0) > turn).argmax(axis=0), np.flatnonzero(changes.any(axis=0))
    moving, starts = moving[kept], starts[kept]
    if not len(kept):
        return starts
    low, high = trials[cells[kept], kept], trials[cells[kept] + 1, kept]
    roots = np.where(low == high, low, root_in_brackets(along, low, high))
    return np.where(moving, roots[:, None], starts)[np.isfinite(roots)]


def _is_small_power(function: Residual, points: Array) -> Array:
    """Whether each value changes with the variables about as a power does. Then it is true, however small."""
    values = function(points)
    exponents = np.abs(function(points * (1 - 1e-4 * np.sqrt(np.arange(2, 2 + points.shape[-1])))) / values - 1) / 1e-4
    return np.asarray((exponents > 1e-2) & (exponents < 1e2))


def _without_trivial(residual: Residual, variables: Sequence[Variable], solutions: Array) -> Array:
    """Drops the ends at which an equation that was multiplied through by a factor reads 0 = 0."""
    elsewhere = _at(variables, quasi_random_points(4, len(variables))[1:])
    for i, variable in enumerate(variables):
        for end in (variable.low, variable.high):
            if not residual(np.where(np.arange(len(variables)) == i, end, elsewhere)).any():
                solutions = solutions[np.abs(solutions[:, i] - end) > 1e-11 * (variable.high - variable.low)]
    return solutions
