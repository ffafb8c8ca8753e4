"""A simulated reader of an exported SVG, who slips at random at every step. It shares no code with the package."""

import numpy as np
from straightedge import between, cross, length

SLIP, BY_EYE = 0.2, 0.1


class Reader:
    """Values and points are arrays with a row for each attempt."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def slips(self, sizes, count):
        return sizes * self.random.standard_normal(count)

    def _misplaced(self, scale, along):
        ticks = np.sort(scale.along)
        gaps = np.diff(ticks)[np.clip(np.searchsorted(ticks, along) - 1, 0, len(ticks) - 2)]
        return along + self.slips(np.maximum(SLIP, BY_EYE * gaps), len(along))

    def find(self, scale, values):
        along = self._misplaced(scale, between(values, scale.values, scale.along))
        vertices, arcs = _prolonged(scale.spine[0])
        return np.stack([np.interp(along, arcs, vertices[:, i]) for i in (0, 1)], axis=1)

    def read(self, scale, along):
        order = np.argsort(scale.along)
        return between(self._misplaced(scale, along), scale.along[order], scale.values[order])

    def judge(self, family, values):
        """The values that are taken for these, between lines that lie well apart."""
        stops = np.array(sorted(family))
        intervals = np.diff(stops)[np.clip(np.searchsorted(stops, values) - 1, 0, len(stops) - 2)]
        return values + self.slips(BY_EYE * intervals, len(values))

    def cut(self, first, second, line):
        """Where a ruler through two points seems to cross a line: the point, and how far along the line it is."""
        normal = (second - first)[:, ::-1] * (1, -1) / length(second - first)[:, None]
        first, second = (point + self.slips(SLIP, len(point))[:, None] * normal for point in (first, second))
        vertices, arcs = _prolonged(line)
        run = (second - first) / length(second - first)[:, None]
        sides = cross(run[:, None], vertices - first[:, None]) + self.slips(SLIP, len(run))[:, None]
        changes = sides[:, :-1] * sides[:, 1:] <= 0
        rows, piece = np.arange(len(run)), changes.argmax(axis=1)
        share = np.where(
            changes.any(axis=1), sides[rows, piece] / (sides[rows, piece] - sides[rows, piece + 1]), np.nan
        )
        point = vertices[piece] + share[:, None] * np.diff(vertices, axis=0)[piece]
        return point, arcs[piece] + share * np.diff(arcs)[piece]

    def turn(self, family, values, axis, levels):
        """From levels on one axis to the line of each value, which is judged between two, and out along the other."""
        stops, levels = np.array(sorted(family)), levels + self.slips(SLIP, len(levels))
        met, slopes = np.empty((2, len(stops), len(levels)))
        for row, stop in enumerate(stops):
            line = family[stop][0]
            xs, ys = _prolonged(line[np.argsort(line[:, axis])])[0].T[:: -1 if axis else 1]
            met[row] = np.interp(levels, xs, ys)
            slopes[row] = (np.interp(levels + 0.1, xs, ys) - met[row]) / 0.1
        rows, cell = np.arange(len(levels)), np.clip(np.searchsorted(stops, values) - 1, 0, len(stops) - 2)
        share, gap = (values - stops[cell]) / np.diff(stops)[cell], met[cell + 1, rows] - met[cell, rows]
        across = SLIP * np.hypot(1, (1 - share) * slopes[cell, rows] + share * slopes[cell + 1, rows])
        judged = share * gap + self.slips(np.maximum(across, BY_EYE * np.abs(gap)), len(rows))
        return met[cell, rows] + judged + self.slips(across, len(rows)) + self.slips(SLIP, len(rows))


def _prolonged(line, by=30):
    """With both ends carried on, for a slip past them; and the distances along it from its true start."""
    ends = [end + by * (end - near) / length(end - near) for end, near in (line[[0, 1]], line[[-1, -2]])]
    vertices = np.vstack([ends[0], line, ends[1]])
    return vertices, np.concatenate([[0], np.cumsum(length(np.diff(vertices, axis=0)))]) - by


def likely(ranges, cases, attempts, seed=1):
    """Each of so many cases, so many times over."""
    random, found = np.random.default_rng(seed), {}
    for name, (low, high) in ranges.items():
        shares = np.repeat(random.permutation(cases) + 0.5, attempts) / cases
        found[name] = low * (high / low) ** shares if 0 < 10 * low <= high else low + (high - low) * shares
    return found


def percents(read, true, attempts):
    """The median and the ninth decile, over the cases, of the attempts' root mean square error."""
    errors, true = np.sqrt(np.mean((read - true).reshape(-1, attempts) ** 2, axis=1)), true[::attempts]
    lowest, tenth, highest = np.quantile(true, [0.01, 0.1, 0.99])
    floor = tenth if true.min() > 0 else (highest - lowest) / 5
    assert np.isfinite(errors).mean() > 0.9
    return np.nanquantile(100 * errors / np.minimum(np.maximum(np.abs(true), floor), highest - lowest), [0.5, 0.9])
