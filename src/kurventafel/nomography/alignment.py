"""Scales and grids in homogeneous coordinates, from the rows of a determinant."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..chart.model import ChartSpec
from ..chart.panels import AlignmentPanel, Row
from ..chart.quantities import Variable
from ..common.language import translatable, translate
from ..errors import Unsuitable
from ..numerics.arrays import Array, Real, normalise, quasi_random_points
from .region import Region

SCALE_SAMPLES = 33
READINGS = 150
BATCH = 100


@dataclass(frozen=True)
class Scale:
    variable: Variable
    row: Row

    def points(self, fractions: Real) -> Array:
        return self.row({self.variable.name: self.variable.at(fractions)})

    @cached_property
    def is_straight(self) -> bool:
        spread = np.linalg.svd(normalise(_balanced(self.points(np.linspace(0, 1, 17)))), compute_uv=False)
        return bool(spread[2] < 1e-9 * spread[1])


@dataclass(frozen=True)
class Grid:
    """`region` is the part that a valid reading reaches, in fractions of the two ranges."""

    variables: tuple[Variable, ...]
    row: Row
    region: Region

    def points(self, fractions: Array) -> Array:
        return self.row({v.name: v.at(fractions[..., i]) for i, v in enumerate(self.variables)})


@dataclass(frozen=True)
class Nomogram:
    """`readings` holds a fair sample of valid straightedges, each as its three points."""

    panel: AlignmentPanel
    scales: tuple[Scale, ...]
    grid: Grid | None
    readings: Array


def _balanced(points: Array) -> Array:
    return points / np.maximum(np.abs(points).max(axis=0), 1e-300)


def scales_of(chart: ChartSpec, panel: AlignmentPanel) -> tuple[Scale, ...]:
    scales = tuple(Scale(chart.variables[r.variables[0]], r) for r in panel.rows if len(r.variables) == 1)
    for scale in scales:
        _check_drawable(scale)
    return scales


def generate(chart: ChartSpec, panel: AlignmentPanel) -> Nomogram:
    scales = scales_of(chart, panel)
    rulers, third = _Rulers(chart, panel, scales[0], scales[1]), panel.rows[2]
    grid = None
    if len(third.variables) == 2:
        grid = Grid(tuple(chart.variables[name] for name in third.variables), third, Region.where(rulers.reach))
    values = rulers.through(quasi_random_points(400, len(third.variables)))[1]
    readings = np.stack([row(values) for row in panel.rows], axis=1)
    if len(readings) < 3 or (grid and grid.region.is_empty):
        words = translatable("panel {panel}: no valid reading lies within the ranges of {names}")
        raise Unsuitable(
            translate(words, panel=panel.name, names=", ".join(panel.variables)), "Widen them, or check the constants."
        )
    return Nomogram(panel, scales, grid, readings[(quasi_random_points(READINGS, 1)[:, 0] * len(readings)).astype(int)])


def _check_drawable(scale: Scale) -> None:
    fractions = np.linspace(0, 1, 1025)
    points, variable = scale.points(fractions), scale.variable
    drawable = np.isfinite(points).all(axis=1) & points.any(axis=1)
    if not drawable.all():
        value = float(variable.at(fractions[drawable.argmin()]))
        raise Unsuitable(
            translate("variables.{name}: its scale has no point at {value:.4g}", name=variable.name, value=value),
            "Choose a range that leaves that value out.",
        )


class _Rulers:
    """The straightedges between two scales, and which of them are valid readings."""

    def __init__(self, chart: ChartSpec, panel: AlignmentPanel, first: Scale, second: Scale) -> None:
        self.chart, self.panel = chart, panel
        # A little off the round places, where rounding would decide on which side of a ruler a point lies.
        fractions = np.linspace(1e-7, 1 - np.e * 1e-7, SCALE_SAMPLES)
        lines = np.cross(first.points(fractions)[:, None], second.points(fractions)[None, :])
        self.lines = np.ascontiguousarray(lines.reshape(-1, 3).T)

    def through(self, nodes: Array) -> tuple[Array, dict[str, Array]]:
        """Valid readings through the third row's points: the node of each, and all their values."""
        third = self.panel.rows[2]
        with np.errstate(all="ignore"):
            points = third(self.chart.at(third.variables, nodes))
            # A few at a time, so that their arrays stay in the processor's cache.
            starts = range(0, max(len(nodes), 1), BATCH)
            found = [_zero_crossings(points[start : start + BATCH] @ self.lines, start) for start in starts]
        node, pairs = (np.concatenate([own[way][part] for way in (0, 1) for own in found]) for part in (0, 1))
        values = self.chart.at(self.panel.variables, np.hstack([pairs / (SCALE_SAMPLES - 1), nodes[node]]))
        valid = self.chart.valid(values)
        return node[valid], {name: column[valid] for name, column in values.items()}

    def reach(self, nodes: Array) -> Array:
        """Where a valid reading passes that can go on in the other panels."""
        node, values = self.through(nodes)
        # Both signs among a node's readings mean a root between them, however narrow the band that has it.
        signs = [sign for pair in self.chart.onward_signs(values) for sign in pair]
        counts = (np.bincount(node, np.broadcast_to(sign, node.shape), len(nodes)) for sign in [np.array(True), *signs])
        return np.all([count > 0 for count in counts], axis=0)


def _zero_crossings(side: Array, first: int) -> list[tuple[Array, Array]]:
    """Where each of some flattened lattices changes sign, downward and then across: its number, and the place."""
    flat, found = side.ravel(), []
    positive = flat > 0
    for axis, stride in enumerate((SCALE_SAMPLES, 1)):
        at = np.flatnonzero(positive[:-stride] != positive[stride:])
        at = at[at // stride % SCALE_SAMPLES < SCALE_SAMPLES - 1]
        owner, cell = np.divmod(at, SCALE_SAMPLES**2)
        places = np.stack(np.divmod(cell, SCALE_SAMPLES), axis=1).astype(float)
        places[:, axis] += flat[at] / (flat[at] - flat[at + stride])
        found.append((first + owner, places))
    return found
