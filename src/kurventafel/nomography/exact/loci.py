"""The path of one variable's point: checked to be a scale, and run on where no reading reaches."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ...chart.quantities import Variable
from ...numerics.arrays import Array, arc_lengths, distinct, length, normalise

_NEAR_ENDS = np.array([1e-4, 1e-3])
_OVER_REACH = distinct(np.concatenate([np.linspace(0, 1, 401), _NEAR_ENDS, 1 - _NEAR_ENDS]))
_OVER_TAIL = distinct(np.concatenate([np.geomspace(1e-9, 1, 60), np.linspace(0.02, 1, 50)]))
# The share of a scale's length that a run-on end takes each time its distance grows e-fold.
TAIL_SHARE = 0.008


@dataclass(frozen=True)
class Locus:
    """Homogeneous vectors from a variable's values. Outside `true_range` they are made up."""

    at: Callable[[Array], Array]
    true_range: tuple[float, float] = (-np.inf, np.inf)

    def then(self, function: Callable[[Array], Array]) -> "Locus":
        return Locus(lambda values: function(self.at(values)), self.true_range)


def true_ranges(pairs: Iterable[tuple[Variable, Locus]]) -> dict[str, tuple[float, float]]:
    ends = [(v, (max(v.low, locus.true_range[0]), min(v.high, locus.true_range[1]))) for v, locus in pairs]
    return {variable.name: own for variable, own in ends if own != (variable.low, variable.high)}


def drawable_locus(locus: Locus, variable: Variable, reach: Variable) -> Locus | None:
    """The locus made good over the variable's whole range; None if it is no scale even within reach."""
    values = np.concatenate([[reach.low], reach.at(_OVER_REACH[1:-1]), [reach.high]])
    vectors = locus.at(values)
    if _sound_count(vectors) < len(values) or _jumps(locus, values) or not _is_one_to_one(normalise(vectors)):
        return None
    strides = length(np.diff(normalise(vectors), axis=0))
    if (strides < 1e-15).mean() > 0.1:
        return None
    for inside, end in ((values[::-1], variable.low), (values, variable.high)):
        if inside[-1] != end:
            tail = inside[-1] * (1 - _OVER_TAIL) + end * _OVER_TAIL
            path = locus.at(np.concatenate([inside, tail]))
            sound = max(_sound_count(path) - len(inside), 0)
            if sound < len(tail) or not _is_one_to_one(normalise(path)):
                edge, good = inside[-1], tail[sound - 1] if 0 < sound < len(tail) else inside[-1]
                knee = _knee(locus, edge, good, tail[min(sound, len(tail) - 1)], strides.sum())
                locus = _run_on(locus, knee, 1e-3 * (inside[-4] - inside[-1]), strides.sum())
    whole = locus.at(np.concatenate([[variable.low], variable.at(_OVER_REACH[1:-1]), [variable.high]]))
    return locus if np.isfinite(whole).all() else None


def _sound_count(vectors: Array) -> int:
    """How many of the vectors come before the first that is missing, flips its sign or turns back."""
    sizes, directions = length(vectors), normalise(vectors)
    neighbours = np.concatenate([sizes[1:2], sizes[:-1]])
    faulty = ~(np.isfinite(sizes) & (sizes > 0)) | (sizes < 1e-11 * neighbours)
    steps = np.diff(directions, axis=0)
    strides = np.nan_to_num(length(steps))
    faulty[1:] |= strides > 1.4
    moves = np.flatnonzero(strides > 1e-7 * strides.sum())
    faulty[1 + moves[1:]] |= (steps[moves[1:]] * steps[moves[:-1]]).sum(axis=1) < 0
    return int(faulty.argmax()) if faulty.any() else len(vectors)


def _jumps(locus: Locus, values: Array) -> bool:
    """Whether the step that stands out most from its neighbours stays whole when it is cut finer."""
    strides = length(np.diff(normalise(locus.at(values)), axis=0))
    worst = 1 + int((strides[1:-1] - np.maximum(strides[:-2], strides[2:])).argmax())
    finer = length(np.diff(normalise(locus.at(np.linspace(values[worst], values[worst + 1], 65))), axis=0))
    return not finer.max() < 0.5 * strides[worst] + 1e-9 * strides.sum()


def _is_one_to_one(directions: Array) -> bool:
    """It never comes back to a point, which opposite vectors share."""
    strides = length(np.diff(directions, axis=0))
    arcs = arc_lengths(directions)
    if directions.shape[1] == 2:
        return bool(2 * np.arcsin(np.minimum(strides / 2, 1)).sum() < np.pi - 1e-9)
    even, stride = np.linspace(0, arcs[-1], 160, retstep=True)
    points = normalise(np.stack([np.interp(even, arcs, column) for column in directions.T], axis=1))
    return bool(np.triu(np.abs(points @ points.T), 5).max() < np.cos(0.72 * stride))


def _knee(locus: Locus, edge: float, good: float, bad: float, extent: float) -> float:
    """Where to leave the formula: past the `edge` of what sampled readings reach, and short of its fault."""
    if np.isfinite(locus.at(np.array(bad))).all():
        return 0.7 * edge + 0.3 * good
    trials = np.linspace(edge, good, 200)
    return trials[np.count_nonzero(arc_lengths(normalise(locus.at(trials))) < 0.025 * extent) - 1]


def _run_on(locus: Locus, knee: float, inward: float, extent: float) -> Locus:
    """Beyond the knee the point goes on along its tangent, ever more slowly."""
    start, before = locus.at(np.array([knee, knee + inward]))
    velocity = (start - before) / abs(inward)
    turning = length(normalise(start) - normalise(before)) / abs(inward)
    easing = np.fmin(TAIL_SHARE * extent / turning, 0.05 * length(start) / length(velocity))

    def at(values: Array) -> Array:
        beyond = np.maximum((knee - values) * np.sign(inward), 0)
        gone = easing * np.log1p(beyond / easing)
        return locus.at(np.where(beyond > 0, knee, values)) + gone[..., None] * velocity

    low, high = locus.true_range
    return Locus(at, (max(low, float(knee)), high) if inward > 0 else (low, min(high, float(knee))))
