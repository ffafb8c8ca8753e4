"""Forms of one panel: three scales, or two scales and a grid."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import combinations

import numpy as np

from ...chart.panels import AlignmentPanel, Row
from ...numerics.arrays import Array, lattice, length, median, normalise
from .bases import Basis, Separator
from .determinant import Factoring, factorings
from .form import Form
from .loci import Locus, drawable_locus, true_ranges
from .solutions import Problem, Residual, by_name
from .steps import Plan, result_of

PARALLEL = "three parallel scales"
PRODUCT = "two parallel scales and a diagonal"
_BY_CURVES = {1: "two straight scales and a curved one", 2: "a straight scale and two curved ones"}


def three_scales(problem: Problem, plan: Plan) -> list[Form]:
    (step,) = plan.steps
    found, forms = factorings(step.core) if np.isfinite(step.core).all() else [], []
    for factoring in found:
        loci = {line: plan.loci[line].then(row) for line, row in zip(step.lines, factoring.rows, strict=True)}
        curves = step.core.shape.count(3) + 2 * factoring.on_conic
        name = _BY_CURVES.get(curves, "three curved scales") if curves else PRODUCT if len(found) > 1 else PARALLEL
        forms += _verified(problem, name, loci, [], step.lines[2])
    return forms


def grids(separator: Separator, candidate: Residual, bases: Mapping[int, Basis]) -> Iterator[Form]:
    """For four variables. A result is read better on a scale, so it goes into the grid only if it must."""
    problem = separator.problem
    result, found = result_of(problem, [bases[i].rank if i in bases else 4 for i in range(4)]), False
    for pair in sorted(combinations(range(4), 2), key=lambda pair: result in pair):
        if found and result in pair:
            return
        scales = [i for i in range(4) if i not in pair]
        grid = separator.basis(candidate, pair) if set(scales) <= set(bases) else None
        if not grid or grid.rank < 3 or not _is_open(problem, grid):
            continue
        loci = [drawable_locus(Locus(bases[i].at), problem.variables[i], problem.reaches[i]) for i in scales]
        core = separator.core(candidate, [*(bases[i] for i in scales), grid])
        for factoring in factorings(core) if core is not None and all(loci) else []:
            rows = {i: locus.then(row) for i, locus, row in zip(scales, loci, factoring.rows, strict=False) if locus}
            last = Row(tuple(problem.names[i] for i in pair), partial(_grid_point, grid, factoring))
            for form in _verified(problem, "two scales and a grid", rows, [last], result):
                found = True
                yield form


def _grid_point(grid: Basis, factoring: Factoring, first: Array, second: Array) -> Array:
    return factoring.rows[2](grid.at(first, second))


def _is_open(problem: Problem, grid: Basis) -> bool:
    """Whether the grid is whole, and its two families cross at an angle and always the same way round."""
    first, second = (problem.variables[column] for column in grid.columns)

    def nodes(fractions: Array) -> Array:
        return grid.at(first.at(fractions[:, 0]), second.at(fractions[:, 1]))

    whole = nodes(lattice(33**2, 2)).reshape(33, 33, 3)
    sizes = length(whole)
    if not (np.isfinite(sizes).all() and sizes.min() > 1e-11 * median(sizes)):
        return False
    reached = problem.solutions[:, grid.columns]
    fractions = np.clip(np.stack([first.fraction(reached[:, 0]), second.fraction(reached[:, 1])], 1), 1e-5, 1 - 1e-5)
    along, across = (
        normalise(normalise(nodes(fractions + step)) - normalise(nodes(fractions - step))) for step in 1e-6 * np.eye(2)
    )
    sines = (np.cross(along, across) * normalise(nodes(fractions))).sum(axis=1)
    if not median(np.abs(sines)) > 0.02:
        return False
    # Where the two variables can be swapped, the fold lays each family on the other, and no line is added.
    swapped = length(np.cross(normalise(grid.at(*reached.T)), normalise(grid.at(*reached.T[::-1]))))
    return bool(sines.min() > -1e-3 or sines.max() < 1e-3 or swapped.max() < 1e-9)


def _verified(problem: Problem, name: str, loci: dict[int, Locus], grid: list[Row], result: int) -> list[Form]:
    scales = [Row((problem.names[i],), locus.at) for i, locus in loci.items()]

    def determinant(points: Array) -> Array:
        first, second, third = (row(by_name(problem.names, points)) for row in (*scales, *grid))
        # Written out, because np.cross is slow on few points.
        x, y, w = (first[..., i - 2] * second[..., i - 1] - first[..., i - 1] * second[..., i - 2] for i in range(3))
        return x * third[..., 0] + y * third[..., 1] + w * third[..., 2]

    if not problem.is_equivalent(determinant):
        return []
    # Reading errors are estimated from the determinant, so all forms of a relation get the same steepness.
    steepness = length(problem.slopes(determinant, problem.solutions))
    size = np.exp(np.log(steepness[np.isfinite(steepness) & (steepness > 0)]).mean())
    scales[0] = Row(scales[0].variables, next(iter(loci.values())).then(lambda points: points / size).at)
    panel = AlignmentPanel(
        name="main", rows=(*scales, *grid), relation=problem.chart.relations[0], answers=(problem.names[result],)
    )
    return [Form(name, (panel,), {}, true_ranges((problem.variables[i], locus) for i, locus in loci.items()))]
