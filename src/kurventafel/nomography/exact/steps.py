"""Taking a candidate apart into steps of three scales, which hand their answers on through turning lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...numerics.arrays import Array, length, normalise, perpendicular, tied
from .bases import Basis, Separator
from .determinant import factorings
from .loci import Locus, drawable_locus
from .solutions import Problem, Residual


@dataclass(frozen=True)
class Step:
    """Two lines that are known and one that is read. Their vectors make the trilinear `core` vanish."""

    lines: tuple[int, int, int]
    core: Array


@dataclass(frozen=True)
class Plan:
    """Lines are numbered: the variables, then the turning lines, each of which has the vectors at its two ends."""

    loci: Sequence[Locus]
    ends: dict[int, Array]
    steps: Sequence[Step]

    def vectors(self, points: Array) -> list[Array]:
        """Where the readings that start from the points meet each line."""
        vectors = [locus.at(points[..., i]) for i, locus in enumerate(self.loci)]
        for step in self.steps[:-1]:
            vectors.append(_answer(step.core, vectors[step.lines[0]], vectors[step.lines[1]]))
        return vectors

    def residual(self, points: Array) -> Array:
        vectors, last = self.vectors(points), self.steps[-1]
        return np.einsum("ijk,...i,...j,...k->...", last.core, *(vectors[line] for line in last.lines))


def result_of(problem: Problem, ranks: Sequence[int]) -> int:
    """The explicit variable; or else one that cannot be made so, which has a curved scale; or else the last."""
    return problem.explicit if problem.explicit is not None else max(range(len(ranks)), key=lambda i: (ranks[i], i))


def plan_of(separator: Separator, candidate: Residual, bases: Sequence[Basis]) -> Plan | None:
    """`bases` has the basis of each single variable."""
    problem, loci = separator.problem, list[Locus]()
    for basis, variable, reach in zip(bases, problem.variables, problem.reaches, strict=True):
        if not (locus := drawable_locus(Locus(basis.at), variable, reach)):
            return None
        loci.append(locus)
    result = result_of(problem, [basis.rank for basis in bases])
    merger = _Merger(separator, candidate, bases, loci, result)
    while len(merger.open) > 2:
        if not merger.merge_two():
            return None
    first, second = merger.open
    core = separator.core(candidate, [merger.bases[line] for line in (first, second, result)])
    return None if core is None else Plan(loci, merger.ends, [*merger.steps, Step((first, second, result), core)])


class _Merger:
    """`open` lists the lines that no step has used yet, apart from the result."""

    def __init__(
        self, separator: Separator, candidate: Residual, bases: Sequence[Basis], loci: Sequence[Locus], result: int
    ) -> None:
        problem = separator.problem
        self.separator, self.candidate, self.bases = separator, candidate, list(bases)
        self.open = [line for line in range(len(bases)) if line != result]
        self.steps, self.ends, self.failed = list[Step](), dict[int, Array](), set[tuple[int, int]]()
        self.samples = [t.at(v.at(np.linspace(0, 1, 65))) for t, v in zip(loci, problem.variables, strict=True)]
        slopes = np.abs(problem.slopes(candidate, problem.solutions[::8]))
        self.influence = list(np.nan_to_num(slopes / slopes.sum(axis=1, keepdims=True)).mean(axis=0))

    def merge_two(self) -> bool:
        """Goes on from the last turning line if it can, and takes weak variables first so that they keep room."""
        latest = len(self.bases) - 1 if self.steps else None
        pairs = [pair for pair in combinations(self.open, 2) if pair not in self.failed]
        influences = tied([self.influence[first] + self.influence[second] for first, second in pairs], 1e-6)
        for _, pair in sorted(zip(influences, pairs, strict=True), key=lambda own: (latest not in own[1], own[0])):
            if self._merged(*pair):
                return True
            self.failed.add(pair)
        return False

    def _merged(self, first: int, second: int) -> bool:
        both = self.separator.basis(self.candidate, self.bases[first].columns + self.bases[second].columns, most=2)
        core = self.separator.junction(self.bases[first], self.bases[second], both) if both else None
        if not both or core is None or not any(not own.on_conic for own in factorings(core)):
            return False
        ends = _extremes(
            _answer(core, normalise(self.samples[first])[:, None], normalise(self.samples[second])).reshape(-1, 2)
        )
        if ends is None:
            return False
        if 3 in core.shape:
            # With a curved scale the extremes may lie between the samples.
            ends = ends + 1e-3 * (ends - ends[::-1])
        line = len(self.bases)
        self.bases.append(both)
        self.samples.append(np.linspace(ends[0], ends[1], 9))
        self.influence.append(self.influence[first] + self.influence[second])
        self.ends[line] = ends
        self.steps.append(Step((first, second, line), core))
        self.open = [other for other in self.open if other not in (first, second)] + [line]
        return True


def _answer(core: Array, first: Array, second: Array) -> Array:
    products = first[..., :, None] * second[..., None, :]
    return perpendicular(products.reshape(*products.shape[:-2], -1) @ core.reshape(-1, 2))


def _extremes(vectors: Array) -> Array | None:
    """The outermost directions; None if the vectors need a whole line, or one of them is no point at all."""
    if not length(vectors).min() > 1e-10:
        return None
    angles = np.sort(np.arctan2(vectors[:, 1], vectors[:, 0]))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    outermost = angles[[(gaps.argmax() + 1) % len(angles), gaps.argmax()]]
    return np.stack([np.cos(outermost), np.sin(outermost)], axis=1) if gaps.max() > np.pi + 1e-7 else None
