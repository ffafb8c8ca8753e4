"""What makes a chain hard to read, as costs. Points are complex numbers in the unit square."""

import numpy as np

from ...numerics.arrays import Array

CROSSING = 6.0
CLOSENESS = 8.0


def plane(points: Array) -> Array:
    flat = np.empty(points.shape[:-1], dtype=complex)
    flat.real, flat.imag = points[..., 0] / points[..., 2], points[..., 1] / points[..., 2]
    return flat


def _mean(values: Array) -> Array:
    """Along the last axis. A product is much faster than numpy's mean where that axis is short."""
    count = values.shape[-1]
    return (values.reshape(-1, count) @ np.full(count, 1 / count)).reshape(values.shape[:-1])


def shortness(points: Array) -> Array:
    """For points at even steps of a variable, along the last axis: grows as they crowd."""
    stretches = np.abs(np.diff(points)) * (points.shape[-1] - 1)
    return 0.25 / (_mean(stretches) + 0.02) - _mean(np.log(stretches + 0.02))


def slant(chords: Array) -> Array:
    """For turning lines: every scale that is tied to a slanted one must slant too."""
    return np.minimum(6 * np.abs(chords.real) / np.abs(chords), 2)


def misreading(readings: list[Array], chords: list[Array]) -> Array:
    """For rulers laid through the first two lines and read on the third: glancing angles and overhang."""
    first, second, third = readings
    ruler = second - first
    size = np.abs(ruler) + 1e-9
    overhang = np.log((np.abs(third - first) + np.abs(third - second)) / size + 1e-9)
    cost = _mean(overhang)
    for chord, weight in zip(chords, (0.25, 0.25, 0.6), strict=True):
        sines = np.abs((ruler * (chord / np.abs(chord)).conj()[..., None]).imag) / size
        # The second term has no bound: a step that collapses into one line reads nothing.
        cost += weight * _mean(0.25 / (sines + 0.03)) + (0.05 / _mean(sines)) ** 2
    return cost


def crowding(new: Array, old: Array, gaps: Array) -> Array:
    """Between two sets of segments, of shape (layouts, segments, 2). `gaps` is the room that each pair needs."""
    return crowding_among(new[:, :, None], old[:, None], gaps).sum(axis=(1, 2))


def crowding_among(first: Array, second: Array, gaps: Array) -> Array:
    """For each pair of segments."""
    a, b, c, d = first[..., 0], first[..., 1], second[..., 0], second[..., 1]
    (to_a, side_a), (to_b, side_b) = _seen_from(c, d, a), _seen_from(c, d, b)
    (to_c, side_c), (to_d, side_d) = _seen_from(a, b, c), _seen_from(a, b, d)
    crossed = (side_a * side_b < -1e-12) & (side_c * side_d < -1e-12)
    room = np.where(crossed, 0, np.minimum(np.minimum(to_a, to_b), np.minimum(to_c, to_d))) / gaps
    near, touching = np.maximum(1 - room, 0), np.maximum(1 - 3 * room, 0)
    return CROSSING * (crossed + touching) + CLOSENESS * near**2 + 0.3 * np.maximum(1 - room / 2, 0) ** 2


def _seen_from(start: Array, end: Array, point: Array) -> tuple[Array, Array]:
    """A point's distance from a segment, and its offset to the left."""
    size = np.abs(end - start) + 1e-12
    local = (point - start) * ((end - start).conj() / size)
    beyond = np.maximum(np.abs(local.real - size / 2) - size / 2, 0)
    return np.sqrt(beyond**2 + local.imag**2), local.imag
