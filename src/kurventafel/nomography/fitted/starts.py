"""Where a fit begins: the nearest sum f(x) + g(y) + h(z) = 0, drawn as three scales in several ways."""

from collections.abc import Iterator

import numpy as np

from ...numerics.arrays import Array
from ...numerics.least_squares import gram
from .figure import HEIGHT, RESULT, WIDTH, Figure, basis

FRACTIONS = np.linspace(0, 1, 33)
_DEGREE = 5
# A sum has many exact nomograms, with straight scales or curved, and a relation near a sum has a local best near
# several of them. So the starts differ in the middle scale's lean, and in the bow of each scale from left to right.
_LEANS = [(1, (0, 0, 0)), (-1, (0, 0, 0))]
_BOWS = [(0, (1, 0, -1)), (0, (-1, 0, 1)), (0, (1, 1, 1)), (0, (-1, -1, -1))]


def nearest_sum(solutions: Array) -> Array:
    """f, g and h at FRACTIONS, each made strictly monotonic."""
    columns = basis(solutions, _DEGREE)[..., 1:].reshape(len(solutions), -1)
    normal = gram(columns - columns.mean(axis=0)) / len(solutions)
    normal += np.diag(np.tile(1e-6 * np.arange(_DEGREE) ** 4.0 + 1e-10, 3))
    # The result's term must rise from end to end, which rules out 0 + 0 + 0.
    rise = np.zeros((3, _DEGREE))
    rise[RESULT, ::2] = 1
    terms = np.linalg.solve(normal, rise.ravel()).reshape(3, -1) @ basis(FRACTIONS, _DEGREE)[:, 1:].T
    terms /= np.ptp(terms[RESULT])
    steps = np.diff(terms)
    signs = np.where(steps.sum(axis=1, keepdims=True) < 0, -1, 1)
    steps = signs * np.maximum(signs * steps, 0.02 * np.abs(steps).mean(axis=1, keepdims=True) + 1e-9)
    return np.hstack([np.zeros((3, 1)), np.cumsum(steps, axis=1)])


def starts(solutions: Array, degree: int) -> Iterator[Figure]:
    terms = nearest_sum(solutions)
    spans = np.ptp(terms, axis=1)
    rising = (terms - terms.min(axis=1, keepdims=True)) / spans[:, None]
    # Partly evened out, so that no start has a collapsed scale.
    rising = 0.8 * rising + 0.2 * np.where(terms[:, -1:] > 0, FRACTIONS, 1 - FRACTIONS)
    onto_basis = np.linalg.pinv(basis(FRACTIONS, degree))
    for order, variants in (((0, 2, 1), _LEANS + _BOWS), ((1, 0, 2), _LEANS), ((0, 1, 2), _LEANS)):
        left, middle, right = order
        heights = np.stack([rising[left], 1 - rising[middle], rising[right]]) - 0.5
        share = np.clip(spans[right] / (spans[left] + spans[right]), 0.3, 0.7)
        heights[1] *= np.clip(spans[middle] / (spans[left] + spans[right]), 0.6, 1)
        for lean, bows in variants:
            across = np.array([[0], [share], [1]]) + 0.4 * np.array(bows)[:, None] * (0.25 - heights**2)
            across[1] += 0.3 * lean * heights[1]
            spines = (WIDTH * across + 1j * HEIGHT * heights)[np.argsort(order)]
            figure = Figure(spines @ onto_basis.T, order).filling_the_box()
            # The first input reads upward.
            flipped = Figure(figure.coefficients.conj(), order).filling_the_box()
            yield figure if np.diff(figure.spines(2)[0].imag)[0] > 0 else flipped
