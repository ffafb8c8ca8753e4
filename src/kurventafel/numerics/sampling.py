"""Adaptive sampling of many parametric lines at once."""

from collections.abc import Callable, Sequence

import numpy as np

from .arrays import Array, cross, length

ROUNDS = 14
MOST_POINTS = 400_000
_PROBES = np.array([[0.25], [0.5], [0.75]])


def trace(
    point: Callable[[Array, Array], Array], knots: Sequence[Array], tolerance: float, longest: float = np.inf
) -> list[tuple[Array, Array]]:
    """Each line as (parameters, points), with chords within `tolerance` of the curve and at most `longest`.

    `point(lines, parameters)` evaluates any lines, by their index. Every knot stays a vertex.
    """
    if not knots:
        return []
    lines = np.concatenate([np.full(len(own), index) for index, own in enumerate(knots)])
    parameters = np.concatenate(knots)
    points = point(lines, parameters)
    unsure = np.flatnonzero(lines[:-1] == lines[1:])
    for _ in range(ROUNDS):
        if not len(unsure) or len(points) > MOST_POINTS:
            break
        start, chord = points[unsure], points[unsure + 1] - points[unsure]
        low, width = parameters[unsure], parameters[unsure + 1] - parameters[unsure]
        # Three probes, because an S-shaped piece passes through the middle of its chord.
        probes = point(np.tile(lines[unsure], 3), (low + _PROBES * width).ravel()).reshape(3, *start.shape)
        sag = _off_chord(probes - start, chord).max(axis=0)
        split = (sag > tolerance) | (length(chord) > longest)
        places = unsure[split] + 1
        parameters = np.insert(parameters, places, (low + width / 2)[split])
        points = np.insert(points, places, probes[1][split], axis=0)
        lines = np.insert(lines, places, lines[places])
        inserted = places + np.arange(len(places))
        unsure = np.sort(np.concatenate([inserted - 1, inserted]))
    cuts = np.flatnonzero(np.diff(lines)) + 1
    return list(zip(np.split(parameters, cuts), np.split(points, cuts), strict=True))


def _off_chord(offset: Array, chord: Array) -> Array:
    """The distance to the chord itself, not to its extension: a line may double back."""
    size = np.maximum(length(chord), 1e-300)
    ahead = (offset * chord).sum(axis=-1) / size
    past = np.maximum(np.maximum(-ahead, ahead - size), 0)
    return np.where(size > 1e-12, np.hypot(cross(chord, offset) / size, past), length(offset))
