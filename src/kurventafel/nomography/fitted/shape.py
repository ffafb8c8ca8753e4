"""What a figure must be like to be read with a ruler, whatever its miss."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ...common.language import join_series, translatable, translate
from ...numerics.arrays import Array
from .figure import Figure, wedge

SHORTEST_SCALE = 90.0
NARROWEST_GAP = 15.0
FLATTEST_CROSSING = np.radians(25)
# The least stretch of a scale, in mm for the whole of its range if it went on like that.
LEAST_STRETCH = 15.0
TIGHTEST_RADIUS = 15.0
MOST_TURNING = np.radians(120)
# A scale may bend one way and then the other. What it turns beyond that is a wiggle.
MOST_WIGGLE = np.radians(6)
_NODES = 257


def fault(figure: Figure, solutions: Array, names: Sequence[str]) -> str | None:
    """The first thing wrong with the figure, as a clause for users."""
    spines = figure.spines(_NODES)
    for spine, name in zip(spines, names, strict=True):
        if problem := _fault_of_scale(spine):
            return translate(problem, name=name)
    for first, second in combinations(range(3), 2):
        if np.abs(spines[first][:, None] - spines[second]).min() < NARROWEST_GAP:
            return translate(
                "the scales of {names} run too close together", names=join_series([names[first], names[second]])
            )
    left, _, right = figure.order
    rulers = figure.points(right, solutions[:, right]) - figure.points(left, solutions[:, left])
    for scale, name in enumerate(names):
        tangents = figure.tangents(scale, solutions[:, scale])
        sines = wedge(rulers, tangents) / np.abs(rulers * tangents)
        if not max(sines.min(), -sines.max()) >= np.sin(FLATTEST_CROSSING):
            return translate("the ruler crosses the scale of {name} at a glancing angle", name=name)
    return None


def _fault_of_scale(spine: Array) -> str | None:
    chords = np.diff(spine)
    lengths = np.abs(chords)
    if not lengths.sum() > SHORTEST_SCALE:
        return translatable("the scale of {name} is too short")
    if lengths.min() * len(chords) < LEAST_STRETCH:
        return translatable("the scale of {name} is too crowded in one part")
    turns = np.angle(chords[1:] / chords[:-1])
    if np.abs(turns).sum() > MOST_TURNING or (np.abs(turns) * TIGHTEST_RADIUS > lengths[1:]).any():
        return translatable("the scale of {name} bends too sharply")
    bends = np.abs(np.add.reduceat(turns, np.flatnonzero(np.diff(turns > 0, prepend=turns[0] <= 0))))
    if np.sort(bends)[:-2].sum() > MOST_WIGGLE:
        return translatable("the scale of {name} wiggles")
    return None
