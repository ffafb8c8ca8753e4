"""Sampling the solutions of a relation of three variables, out to the rim of the region that has any."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...chart.model import ChartSpec
from ...chart.quantities import Variable
from ...chart.solving.roots import first_root
from ...common.language import join_series, translate
from ...numerics.arrays import Array, first_least
from .figure import RESULT, crowded_at_ends

_CELLS = 12
_RIM_PROBES, _RIM_ROUNDS = 9, 5


class Solutions:
    """Each solution is a row of values, in the order of `variables`."""

    def __init__(self, chart: ChartSpec, variables: Sequence[Variable]) -> None:
        self.chart, self.relation, self.variables = chart, chart.relations[0], variables

    def sample(self, side: int) -> Array:
        """Each variable in turn is found on a lattice of the other two, so that no part of a scale goes unseen."""
        pairs = _lattice(side)
        lattices = [self._solved(unknown, pairs) for unknown in range(3)]
        rim = self._rim(pairs, np.isfinite(lattices[RESULT][..., RESULT]))
        values = np.concatenate([found.reshape(-1, 3) for found in (*lattices, rim)])
        return values[np.isfinite(values).all(axis=1)]

    def obstacle(self, side: int) -> str | None:
        """Why no three simple scales can show the relation, as a clause for users."""
        first, second, result = self.variables
        pairs = _lattice(side)
        fractions = result.fraction(self._solved(RESULT, pairs)[..., RESULT])
        for axis, variable in enumerate((first, second)):
            steps = np.diff(fractions, axis=axis)
            if (steps > 1e-9).any() and (steps < -1e-9).any():
                return translate("{result} rises and falls with {name}", result=result.name, name=variable.name)
        values = {v.name: v.at(pairs[..., i, None]) for i, v in enumerate((first, second))}
        values[result.name] = result.at(np.linspace(0, 1, side))
        signs = np.where(self.chart.valid(values), np.sign(self.relation(values)), np.nan)
        # The residual also changes its sign over a pole, so see whether the last change is a root, and another.
        if ((signs[..., 1:] * signs[..., :-1] < 0).sum(axis=-1) > 1).any():
            highest = self._solved(RESULT, pairs, downward=True)[..., RESULT]
            if (result.fraction(highest) - fractions > 1e-6).any():
                return translate(
                    "{result} has more than one value for some {names}",
                    result=result.name,
                    names=join_series([first.name, second.name]),
                )
        return None

    def _solved(self, unknown: int, pairs: Array, downward: bool = False) -> Array:
        sought = self.variables[unknown]
        if downward:
            sought = replace(sought, low=sought.high, high=sought.low)
        given = [variable for i, variable in enumerate(self.variables) if i != unknown]
        values = {variable.name: variable.at(pairs[..., i]) for i, variable in enumerate(given)}
        root = np.broadcast_to(first_root(self.relation, sought, values, _CELLS), pairs.shape[:-1])
        values[sought.name] = np.where(self.chart.valid({**values, sought.name: root}), root, np.nan)
        return np.stack([values[variable.name] for variable in self.variables], axis=-1)

    def _rim(self, pairs: Array, solved: Array) -> Array:
        """The last solution between each pair of neighbours of which only one has a result."""
        starts = np.concatenate([pairs[:-1].reshape(-1, 2), pairs[:, :-1].reshape(-1, 2)])
        ends = np.concatenate([pairs[1:].reshape(-1, 2), pairs[:, 1:].reshape(-1, 2)])
        change = np.concatenate([np.diff(solved.astype(int), axis=axis).ravel() for axis in (0, 1)])
        inside = np.concatenate([starts[change < 0], ends[change > 0]])
        outside = np.concatenate([ends[change < 0], starts[change > 0]])
        if not len(inside):
            return np.empty((0, 3))
        each = np.arange(len(inside))
        for _ in range(_RIM_ROUNDS):
            probes = np.linspace(inside, outside, _RIM_PROBES)
            found = self._solved(RESULT, probes)
            last = np.clip(np.isnan(found[..., RESULT]).argmax(axis=0) - 1, 0, None)
            inside, outside = probes[last, each], probes[last + 1, each]
        return found[last, each]


def _lattice(side: int) -> Array:
    return np.stack(np.meshgrid(*[crowded_at_ends(side)] * 2, indexing="ij"), axis=-1)


def spread(fractions: Array, count: int) -> Array:
    """The indices of up to `count` points, each the farthest from those before, with more of them near the rim."""
    # The arc cosine magnifies rounding errors at the rim, so it stops short of there.
    places = np.arccos(np.clip(1 - 2 * fractions, -1, 1) * (1 - 1e-4)).T.copy()
    distances, chosen = np.full(len(fractions), np.inf), [first_least(places.sum(axis=0))]
    for _ in range(count - 1):
        distances = np.minimum(distances, ((places - places[:, chosen[-1], None]) ** 2).sum(axis=0))
        if distances.max() < 1e-6:
            break
        chosen.append(first_least(-distances))
    return np.array(chosen)
