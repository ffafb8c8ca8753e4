"""Root finding on arrays, each search with a bound on its work."""

from collections.abc import Callable, Sequence

import numpy as np

from ...expressions.formula import Formula, Relation, Values
from ...numerics.arrays import Array
from ...numerics.brackets import bracketed
from ..model import Variable


def first_root(relation: Relation, variable: Variable, known: Values, cells: int = 8) -> Array:
    """For each set of known values, the lowest root within the variable's range, or nan."""
    if relation.explicit and relation.explicit[0] == variable.name:
        value = relation.explicit[1](known)
        return np.where(variable.covers(value), value, np.nan)
    # A little past the ends, so that a root exactly on one is not lost to rounding.
    edges = np.linspace(-1e-10, 1 + 1e-10, cells + 1)
    if np.isinf(variable.high):
        # Past infinity the variable comes back negative.
        edges = np.insert(edges, -1, 1 - 1e-9)
    return variable.at(scanned_root(lambda t: relation({**known, variable.name: variable.at(t)}), edges))


def scanned_root(function: Callable[[Array], Array], edges: Array) -> Array:
    """For an array-valued function of one number: each element's root in the first cell that has one."""
    signs = np.sign(np.stack(np.broadcast_arrays(*(function(edge) for edge in edges))))
    changes = signs[:-1] * signs[1:] <= 0
    root = np.full(changes.shape[1:], np.nan)
    for _ in range(3):
        cell = changes.argmax(axis=0)
        root = np.where(np.isnan(root), bracketed(function, edges[cell], edges[cell + 1]), root)
        # The sign may have changed over a pole: try the next such cell.
        np.put_along_axis(changes, cell[None], False, axis=0)
        if not (np.isnan(root) & changes.any(axis=0)).any():
            break
    return root


def last_holding(holds: Callable[[Array], Array], good: Array, bad: Array, halvings: int) -> Array:
    """From each good number or point towards its bad one, the last that bisection finds to hold."""
    for _ in range(halvings if len(good) else 0):
        middle = (good + bad) / 2
        held = holds(middle).reshape(-1, *[1] * (good.ndim - 1))
        good, bad = np.where(held, middle, good), np.where(held, bad, middle)
    return good


def lowest_between(function: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Where the function is least in each interval, which must hold one dip."""
    each = np.arange(len(low))
    for _ in range(14 if len(low) else 0):
        trial = np.linspace(low, high, 9)
        best = np.clip(np.argmin(function(trial), axis=0), 1, 7)
        low, high = trial[best - 1, each], trial[best + 1, each]
    return low


def newton(relations: Sequence[Formula], unknowns: Sequence[Variable], known: Values, start: Array) -> Array:
    """Solve several relations at once from each start, in fractions of the ranges; nan where it fails."""

    def residuals(fractions: Array, rows: Array) -> Array:
        values = {name: value[rows] if np.size(value) > 1 else value for name, value in known.items()}
        values |= {v.name: v.at(fractions[:, i]) for i, v in enumerate(unknowns)}
        return np.stack([np.broadcast_to(relation(values), len(rows)) for relation in relations], axis=-1)

    ends, identity = start.copy(), np.eye(len(unknowns))
    # Only the starts that have neither settled nor failed go on.
    busy, size = np.arange(len(start)), np.full(len(start), np.nan)
    with np.errstate(all="ignore"):
        for _ in range(40):
            if not len(busy):
                break
            here = ends[busy]
            probes = np.concatenate([here, *(here + 1e-7 * identity[:, None])])
            residual, *beside = np.split(residuals(probes, np.tile(busy, len(unknowns) + 1)), len(unknowns) + 1)
            slopes = np.stack([(own - residual) / 1e-7 for own in beside], axis=-1)
            step = _solved(slopes, residual)
            size[busy] = np.abs(step).max(axis=1)
            reach = 0.3 * np.maximum(1, np.abs(here).max(axis=1))
            ends[busy] = here - step * np.minimum(1, reach / size[busy])[:, None]
            busy = busy[size[busy] > 1e-11]
    return np.where((size <= 1e-9)[:, None], ends, np.nan)


def _solved(matrices: Array, vectors: Array) -> Array:
    """Many small linear systems; nan for a singular one."""
    if vectors.shape[1] == 1:
        solutions = vectors / matrices[:, 0]
    elif vectors.shape[1] == 2:
        # LAPACK spends far longer on each call than on so few numbers.
        (a, c), (b, d), (e, f) = *matrices.T, vectors.T
        solutions = np.stack([e * d - b * f, a * f - e * c], axis=1) / (a * d - b * c)[:, None]
    else:
        determinants = np.linalg.det(matrices)
        alive = (np.isfinite(determinants) & (determinants != 0))[:, None, None]
        usable = np.where(alive, matrices, np.eye(vectors.shape[1]))
        solutions = np.where(alive, np.linalg.solve(usable, vectors[..., None]), np.nan)[..., 0]
    return np.where(np.isfinite(solutions) & np.isfinite(matrices.sum(axis=(1, 2)))[:, None], solutions, np.nan)
