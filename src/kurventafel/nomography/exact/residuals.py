"""Residuals with the same zeros as a relation. In the right one, the variables come apart."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, combinations, islice

import numpy as np

from ...expressions.factors import clear_denominators
from ...expressions.rearranging import expand_definitions, rearrangements
from ...expressions.syntax import Node, compile_node
from ...numerics.arrays import Array, normalise
from ...numerics.scanning import scan_for_root
from .solutions import Problem, Residual, by_name

MOST_ISOLATIONS = 60
_OUTER_INVERSES = (np.reciprocal, np.square, np.exp, np.sin, np.cos, np.tan, np.arcsin, np.arctan)


def candidate_residuals(problem: Problem) -> Iterator[list[Residual]]:
    """The likeliest first, each once. Those in one list are alternatives, such as a product and its logarithm."""
    probes, seen = problem.generic(8, seed=2), list[Array]()

    def is_new(candidate: Residual) -> bool:
        values = normalise(candidate(probes))
        if not np.isfinite(values).all() or any(abs(values @ other) > 1 - 1e-14 for other in seen):
            return False
        seen.append(values)
        return True

    for alternatives in chain(_from_tree(problem), _from_values(problem)):
        yield [candidate for candidate in alternatives if is_new(candidate)]


def _from_tree(problem: Problem) -> Iterator[list[Residual]]:
    sides = problem.chart.relations[0].sides
    if not (sides := sides and expand_definitions(sides, problem.chart.scope)):
        return

    def function_of(node: Node) -> Residual:
        own, names = compile_node(node), problem.names

        def function(points: Array) -> Array:
            values = own(by_name(names, points))
            return values if np.shape(values) == points.shape[:-1] else np.broadcast_to(values, points.shape[:-1])

        return function

    def on_solutions(node: Node) -> Array:
        return function_of(node)(problem.solutions[:: 1 + len(problem.solutions) // 200])

    for left, right in islice(rearrangements(*sides, on_solutions), MOST_ISOLATIONS):
        logarithmic = _difference(_log_size, function_of(left), function_of(right))
        yield [function_of(clear_denominators(left, right, on_solutions)), logarithmic]


def _from_values(problem: Problem) -> Iterator[list[Residual]]:
    """What can be tried on a function whose inside is unknown."""
    residual, solved = problem.residual, list(islice(_solved_sides(problem), 3))
    yield [residual, *(_difference(_log_size, *sides) for sides in solved[:1])]
    for column in range(len(problem.variables)):
        yield [_per_change(problem, residual, column)]
    for rate in _straightening_rates(problem, residual):
        yield [lambda points, rate=rate: np.expm1(rate * residual(points))]  # type: ignore[misc]
    for left, right in solved:
        for inverse in (_log_size, *_OUTER_INVERSES):
            yield [_difference(inverse, left, right)]
        for power in _straightening_rates(problem, lambda points, side=right: _log_size(side(points))):  # type: ignore[misc]
            yield [_difference(lambda value, power=power: np.abs(value) ** power, left, right)]  # type: ignore[misc]


def _log_size(value: Array) -> Array:
    return np.log(np.abs(value))


def _difference(function: Callable[[Array], Array], left: Residual, right: Residual) -> Residual:
    return lambda points: function(left(points)) - function(right(points))


def _with(points: Array, column: int, value: float) -> Array:
    return np.where(np.arange(points.shape[-1]) == column, value, points)


def _per_change(problem: Problem, residual: Residual, column: int) -> Residual:
    """The residual over its change along one variable, which cancels any factor without that variable."""
    first, second = problem.reaches[column].at(np.array([0.2, 0.9]))
    return lambda at: residual(at) / (residual(_with(at, column, second)) - residual(_with(at, column, first)))


def _solved_sides(problem: Problem) -> Iterator[tuple[Residual, Residual]]:
    """The relation as `variable = function of the others`, wherever it is linear in a variable."""
    if (explicit := problem.chart.relations[0].explicit) and (result := problem.explicit) is not None:
        yield (lambda at: at[..., result]), (lambda at: explicit[1](by_name(problem.names, at)))
    probes = problem.generic(8)
    for column in reversed(range(len(problem.variables))):
        first, second = problem.reaches[column].at(np.array([0.2, 0.9]))

        def root(points: Array, column: int = column, first: float = first, second: float = second) -> Array:
            before, after = (problem.residual(_with(points, column, end)) for end in (first, second))
            return (first * after - second * before) / (after - before)

        share = _per_change(problem, problem.residual, column)(probes)
        if column != problem.explicit and np.allclose(share, (probes[:, column] - root(probes)) / (second - first)):
            yield partial(np.take, indices=column, axis=-1), root


def _straightening_rates(problem: Problem, function: Residual) -> Iterator[float]:
    """Each c for which exp(c × function) may be a sum in two of the variables: it is on one rectangle."""
    first, second = problem.generic(2, seed=3)
    corners = []
    for i, j in combinations(range(len(first)), 2):
        corners.append([np.where(np.isin(np.arange(len(first)), m), second, first) for m in ([], [i], [j], [i, j])])
    values = function(np.array(corners))
    spread = np.ptp(values, axis=1)
    values = (values - values.mean(axis=1, keepdims=True)) / spread[:, None]

    def twist(rates: Array) -> Array:
        return np.expm1(rates[..., None] * values) @ np.array([1, -1, -1, 1]) / rates

    sizes = np.geomspace(1e-4, 30, 12)
    edges = np.concatenate([-sizes[::-1], sizes])
    scaled = scan_for_root(twist, edges)
    rates = (scaled / spread)[np.abs(scaled) > sizes[0]]
    yield from rates[np.unique(rates.astype(np.float32), return_index=True)[1]][:4]
