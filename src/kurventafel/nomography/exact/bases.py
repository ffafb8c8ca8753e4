"""The few functions of a group of variables of which a residual is made, found from its rank."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array, first_least, length, median, normalise
from .solutions import Problem, Residual

NOISE = 2e-12


@dataclass(frozen=True)
class Basis:
    """Its functions are the candidate itself, with all other variables held at each of a few anchors."""

    candidate: Residual
    columns: tuple[int, ...]
    anchors: Array
    mixing: Array

    @property
    def rank(self) -> int:
        return len(self.anchors)

    def at(self, *values: Array) -> Array:
        """From the values of its own variables."""
        points = np.empty(np.broadcast(*values).shape + self.anchors.shape)
        points[:] = self.anchors
        for column, value in zip(self.columns, values, strict=True):
            points[..., column] = np.asarray(value)[..., None]
        return self.candidate(points) @ self.mixing

    def __call__(self, points: Array) -> Array:
        return self.at(*(points[..., column] for column in self.columns))


class Separator:
    """Splits candidates of one problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.own, self.others, self.mixed = (problem.generic(count, seed=count) for count in (20, 12, 90))

    def basis(self, candidate: Residual, columns: tuple[int, ...], most: int = 3) -> Basis | None:
        """None unless the rank is between 2 and `most`."""
        inside = np.zeros(self.own.shape[1], dtype=bool)
        inside[list(columns)] = True
        table = candidate(np.where(inside, self.own[:, None], self.others))
        balanced = table
        for _ in range(3):
            balanced = normalise(normalise(balanced.T).T)
        if not np.isfinite(balanced).all():
            return None
        sizes = np.linalg.svd(balanced, compute_uv=False)
        rank = int((sizes > NOISE * sizes[0]).sum())
        if not 2 <= rank <= most:
            return None
        picked = _most_independent(balanced, rank)
        mixing = _whitening(table[:, picked])
        return None if mixing is None else Basis(candidate, columns, self.others[picked], mixing)

    def core(self, candidate: Residual, bases: Sequence[Basis]) -> Array | None:
        """The coefficients of the candidate in the products of three bases."""
        core = _fitted([basis(self.mixed) for basis in bases], candidate(self.mixed)[:, None])
        return None if core is None else core[..., 0] / np.abs(core).max()

    def junction(self, first: Basis, second: Basis, both: Basis) -> Array | None:
        """The core that ties two groups to the turning line that stands for both."""
        core = _fitted([first(self.mixed), second(self.mixed)], both(self.mixed))
        return None if core is None else np.stack([core[..., 1], -core[..., 0]], axis=-1) / np.abs(core).max()


def _most_independent(table: Array, count: int) -> list[int]:
    picked = []
    for _ in range(count):
        picked.append(first_least(-(sizes := length(table.T)) / sizes.max(), 1e-3))
        direction = normalise(table[:, picked[-1]])
        table = table - np.outer(direction, direction @ table)
    return picked


def _whitening(vectors: Array) -> Array | None:
    """A matrix after which the vectors point in all directions, however narrow or wide the ranges are."""
    matrix = np.diag(1 / np.abs(vectors).max(axis=0))
    for _ in range(3):
        if not np.isfinite(directions := normalise(vectors @ matrix)).all():
            return None
        _, sizes, axes = np.linalg.svd(directions, full_matrices=False)
        # Turned back, since the axes of sizes that are nearly equal hang on the last digits.
        matrix = matrix @ axes.T / np.maximum(sizes, 1e-15) @ axes
    return matrix / median(length(vectors @ matrix))


def _fitted(factors: list[Array], targets: Array) -> Array | None:
    products = np.ones((len(targets), 1))
    for factor in factors:
        products = (products[:, :, None] * factor[:, None]).reshape(len(targets), -1)
    weights = 1 / length(products)[:, None]
    products, targets = products * weights, targets * weights
    if not (np.isfinite(products).all() and np.isfinite(targets).all() and targets.any()):
        return None
    core = np.linalg.lstsq(products, targets)[0]
    if np.abs(products @ core - targets).max() > 1e-6 * np.abs(targets).max():
        return None
    return core.reshape(*(factor.shape[1] for factor in factors), -1)
