"""Type names and small array helpers that every stage uses."""

from random import Random
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# A float or an array of floats; arguments of this type broadcast against each other.
Real: TypeAlias = Any


def quasi_random_points(count: int, dimensions: int) -> Array:
    """Points spread evenly through the unit cube, the same on every run (an additive recurrence)."""
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    strides = ratio ** -np.arange(1.0, dimensions + 1)
    return (0.5 + np.arange(count)[:, None] * strides) % 1


def random_points(count: int, dimensions: int, seed: int = 0) -> Array:
    """Points with no pattern in the unit cube, the same on every run. numpy's generators take long to import."""
    words = np.frombuffer(Random(seed).randbytes(4 * count * dimensions), dtype="<u4")
    return (words.reshape(count, dimensions) + 0.5) / 2**32


def lattice(points: int, dimensions: int) -> Array:
    """About `points` points on a regular lattice over the unit cube, its corners included."""
    side = np.linspace(0, 1, max(2, round(points ** (1 / dimensions))))
    return np.stack(np.meshgrid(*[side] * dimensions, indexing="ij"), axis=-1).reshape(-1, dimensions)


def distinct(values: Real) -> Array:
    """Sorted, each once. Without the counts `np.unique` imports `numpy.ma`, a tenth of numpy's loading time."""
    return np.unique(values, return_counts=True)[0]


def quantile(values: Array, share: float) -> float:
    """Of all the values, as `np.quantile` gives it, which also imports `numpy.ma`."""
    ordered = np.sort(values, axis=None)
    if not ordered.size or np.isnan(ordered[-1]):
        return np.nan
    whole, part = divmod(share * (ordered.size - 1), 1)
    below = float(ordered[int(whole)])
    return below * (1 - part) + float(ordered[int(whole) + 1]) * part if part else below


def median(values: Array) -> float:
    return quantile(values, 0.5)


def first_least(values: Real, tolerance: float = 1e-7) -> int:
    """The index of the first that is as small as any but for `tolerance`, so that rounding cannot decide a tie."""
    values = np.asarray(values)
    return int((values <= values.min() + tolerance).argmax())


def tied(values: Real, tolerance: float = 1e-7) -> Array:
    """The values, with those made equal that follow each other within `tolerance`, for a stable sort.

    Rounding them would part two equal ones whenever they lie on the border between two roundings.
    """
    order = np.argsort(values)
    ordered, result = np.asarray(values)[order], np.empty(len(order))
    starts = np.ones(len(order), dtype=bool)
    starts[1:] = ~(ordered[1:] <= ordered[:-1] + tolerance)
    result[order] = ordered[starts][starts.cumsum() - 1]
    return result


def with_fixed_sign(vector: Array) -> Array:
    """The vector or its opposite, the same for both. A singular vector's sign hangs on the last digits."""
    return vector if vector @ np.exp(-np.arange(len(vector)) / np.pi) >= 0 else -vector


def length(vectors: Array) -> Array:
    squares = vectors * vectors
    # numpy sums slowly along a short last axis.
    if squares.shape[-1] == 2:
        return np.sqrt(squares[..., 0] + squares[..., 1])
    if squares.shape[-1] == 3:
        return np.sqrt(squares[..., 0] + squares[..., 1] + squares[..., 2])
    return np.sqrt(squares.sum(axis=-1))


def normalise(vectors: Array) -> Array:
    return vectors / np.maximum(length(vectors), 1e-300)[..., None]


def cross(a: Array, b: Array) -> Array:
    """The cross product of plane vectors."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def perpendicular(vectors: Array) -> Array:
    """Plane vectors turned by a right angle, from the x axis towards the y axis."""
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)


def arc_lengths(points: Array) -> Array:
    return np.concatenate([[0], np.cumsum(length(np.diff(points, axis=0)))])


def points_along(points: Array, distances: Real) -> Array:
    """The points at the given distances along a polyline."""
    arcs = arc_lengths(points)
    return np.stack([np.interp(distances, arcs, points[:, i]) for i in (0, 1)], axis=-1)
