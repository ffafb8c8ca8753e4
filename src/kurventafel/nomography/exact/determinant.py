"""Writing a trilinear form as a determinant, each of whose rows depends on one of its three vectors."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from ...numerics.arrays import Array, perpendicular, tied, with_fixed_sign
from ...numerics.least_squares import least_squares

RowMap: TypeAlias = Callable[[Array], Array]
# Below this, the three points where straight scales meet are taken for one.
DOUBLE_ROOT = 1e-9
# A core that is met so closely needs no polish.
EXACT = 1e-12


@dataclass(frozen=True)
class Factoring:
    """`rows` turn the three vectors into points. On a conic, two of them are quadratic; otherwise all are linear."""

    rows: tuple[RowMap, ...]
    on_conic: bool = False


def factorings(core: Array) -> list[Factoring]:
    """For a core with two or three entries along each axis."""
    order = np.argsort(core.shape, kind="stable")
    if core.shape.count(3) > 1:
        order = order[::-1]
    arranged = core.transpose(order)
    found = _with_two_curves(arranged) if len(arranged) == 3 else _with_two_of_rank_two(arranged)
    return [Factoring(tuple(own.rows[i] for i in np.argsort(order)), own.on_conic) for own in found]


def meeting_form(core: Array) -> tuple[float, Array, Array]:
    """For a 2 × 2 × 2 core: the quadratic form that vanishes where the first scale meets the two others.

    It is (major·v)² + ratio × (minor·v)². The ratio is 0 for a sum, negative for a product, and positive
    for a sum of angles.
    """
    first, second, both = np.linalg.det(np.stack([core[0], core[1], core[0] + core[1]]))
    mixed = (both - first - second) / 2
    values, axes = np.linalg.eigh(np.array([[first, mixed], [mixed, second]]))
    minor, major = np.argsort(tied(np.abs(values) / np.abs(values).max()), kind="stable")
    ratio = float(values[minor] / values[major])
    return ratio if abs(ratio) > DOUBLE_ROOT else 0.0, with_fixed_sign(axes[:, major]), with_fixed_sign(axes[:, minor])


def _linear(*matrices: Array) -> tuple[RowMap, ...]:
    return tuple(partial(lambda matrix, vectors: vectors @ matrix.T, matrix) for matrix in matrices)


def _with_two_of_rank_two(core: Array) -> list[Factoring]:
    if core.shape[2] == 2:
        ratio, major, minor = meeting_form(core)
        if ratio > 0:
            return []
        meetings = [(minor + sign * np.sqrt(-ratio) * major) / np.sqrt(1 - ratio) for sign in (1, -1)]
        return [
            _straight(core, first, with_fixed_sign(np.linalg.svd(np.tensordot(first, core, 1))[0][:, 1]))
            for first in meetings[: 2 if ratio else 1]
        ]
    # The one combination of products that the equation lacks decides between lines and a conic.
    lacking = with_fixed_sign(np.linalg.svd(core.reshape(4, 3))[0][:, 3]).reshape(2, 2)
    left, sizes, right = np.linalg.svd(lacking)
    return [
        _straight(core, with_fixed_sign(left[:, 0]), with_fixed_sign(right[0]))
        if sizes[1] < 1e-8
        else _conical(core, lacking)
    ]


def _straight(core: Array, first: Array, second: Array) -> Factoring:
    """Two straight scales, which meet where their vectors are `first` and `second`."""
    left, right, zero = np.array([first, perpendicular(first)]), np.array([second, perpendicular(second)]), np.zeros(2)
    own = np.einsum("ai,bj,ijk->abk", left, right, core)
    third = np.array([own[1, 1], -own[0, 1], -own[1, 0]])
    return Factoring(_linear(np.array([*left, zero]), np.array([right[0], zero, right[1]]), third))


def _conical(core: Array, lacking: Array) -> Factoring:
    """Clark's form: a symmetric equation in two points of one conic is linear in their chord."""
    matching = perpendicular(lacking.T)
    own, back = np.einsum("ijk,jb->ibk", core, matching), np.linalg.inv(matching)
    third = _linear(np.array([own[1, 1], -own[0, 1], own[0, 0]]))
    return Factoring((_on_conic, lambda vectors: _on_conic(vectors @ back.T), *third), on_conic=True)


def _on_conic(vectors: Array) -> Array:
    return vectors[..., [0, 0, 1]] * vectors[..., [0, 1, 1]]


def _with_two_curves(core: Array) -> list[Factoring]:
    """In a determinant, a change of the second vector's basis makes every slice of the core skew."""
    balanced, frames = _balanced(core)
    product = np.einsum("iak,jb->ijkab", balanced, np.eye(3))
    _, sizes, axes = np.linalg.svd((product + product.swapaxes(0, 1)).reshape(-1, 9))
    change = with_fixed_sign(axes[-1]).reshape(3, 3)
    if sizes[-1] > 1e-2 * sizes[0] or np.linalg.cond(change) > 1e9:
        return []
    skew = np.einsum("iak,aj->ijk", balanced, change)
    third = np.array([skew[1, 2], skew[2, 0], skew[0, 1]])
    matrices = _polished(core, [frames[0], np.linalg.solve(change, frames[1]), third @ frames[2]])
    return [Factoring(_linear(*matrices))] if matrices else []


def _polished(core: Array, matrices: list[Array]) -> list[Array] | None:
    """Balancing magnifies rounding errors; least squares take them out again."""

    def determinant(*rows: Array) -> Array:
        return (np.cross(rows[0].T[:, None], rows[1].T) @ rows[2]).ravel()

    def changed(amounts: Array) -> list[Array]:
        return [matrix + amount @ matrix for matrix, amount in zip(matrices, amounts.reshape(3, 3, 3), strict=True)]

    def misfit(amounts: Array) -> Array:
        return determinant(*changed(amounts)) - core.ravel()

    def slopes(amounts: Array) -> Array:
        rows, units = changed(amounts), np.eye(9).reshape(9, 3, 3)
        return np.transpose([determinant(*rows[:i], u @ matrices[i], *rows[i + 1 :]) for i in range(3) for u in units])

    start = np.zeros(27)
    if not (worst := np.abs(misfit(start)).max()) < 1:
        return None
    if worst < EXACT:
        return matrices
    # A projection of all three changes nothing. Left free, it would drift with the rounding errors.
    _, sizes, axes = np.linalg.svd(slopes(start), full_matrices=False)
    free = axes[sizes > 1e-12 * sizes[0]]
    found = least_squares(lambda own: misfit(own @ free), lambda own: slopes(own @ free) @ free.T, free @ start)
    return changed(found @ free) if found is not None and np.abs(misfit(found @ free)).max() < 1e-7 else None


def _balanced(core: Array) -> tuple[Array, list[Array]]:
    """The core with slices of equal size, and the frames of its vectors. Nearly straight scales need this."""
    frames = [np.eye(size) for size in core.shape]
    for axis in (0, 1, 2) * 4:
        left, sizes, right = np.linalg.svd(core.reshape(len(core), -1), full_matrices=False)
        frames[axis] = left * sizes @ left.T @ frames[axis]
        core = np.moveaxis((left @ right).reshape(core.shape), 0, 2)
    return core, frames
