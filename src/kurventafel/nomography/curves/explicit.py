"""The graph of a function in the unit square, with what a lattice cannot see: narrow peaks, plateaus on the frame."""

from collections.abc import Callable

import numpy as np
import shapely

from ...numerics.arrays import Array, distinct, length
from ...numerics.sampling import trace
from ...numerics.scanning import bisect_boundary, minimise_between
from .traced import kept_parts

SAMPLES = 385
MOST_TURNS = 16
# In the units of the square's true size. A chord that no halving makes shorter crosses a jump or a pole.
LONGEST = 1.0


def is_inside(points: Array) -> Array:
    return np.asarray((np.abs(points - 0.5) <= 0.5 + 1e-9).all(axis=-1))


def graph_of(function: Callable[[Array], Array], size: Array, tolerance: float) -> list[Array] | None:
    """The parts within the unit square; None if it waves too often. `tolerance` is in the units of `size`."""
    if (knots := _knots(function)) is None:
        return None

    def point(_: Array, places: Array) -> Array:
        # Outside the square a line need not be true.
        return np.stack([places, np.clip(function(places), -0.01, 1.01)], axis=-1) * size

    points = trace(point, [knots], tolerance / 2, LONGEST)[0][1]
    pieces = np.split(points, 1 + np.flatnonzero(~(length(np.diff(points, axis=0)) <= LONGEST)))
    parts = [part for piece in pieces if len(piece) > 1 for part in kept_parts(piece / size, is_inside)]
    # Strictly, since a part may be one corner that fails by a hair.
    lines = [shapely.LineString(np.clip(part, 0, 1) * size) for part in parts if is_inside(part).any()]
    return [shapely.get_coordinates(line.simplify(tolerance / 2)) / size for line in lines if line.length > 0.01]


def _knots(function: Callable[[Array], Array]) -> Array | None:
    """Even ones, the top of each peak and the bottom of each dip, and the last places that have a value."""
    even = np.linspace(0, 1, SAMPLES)
    values = function(even)
    with np.errstate(invalid="ignore"):
        rises = np.diff(values)
        turns = np.flatnonzero(rises[:-1] * rises[1:] < -1e-24)
    if len(turns) > MOST_TURNS:
        return None
    tops = minimise_between(lambda at: -np.sign(rises[turns]) * function(at), even[turns], even[turns + 2])
    real = ~np.isnan(values)
    edges = np.flatnonzero(real[:-1] != real[1:])
    ends = bisect_boundary(
        lambda at: ~np.isnan(function(at)), even[edges + ~real[edges]], even[edges + real[edges]], 40
    )
    return distinct(np.concatenate([even, tops, ends]))
