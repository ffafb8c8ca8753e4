"""Saint-Robert's test, for sums that no rearrangement shows.

Where Σ fᵢ(xᵢ) = 0, the ratio of two slopes of any residual is fᵢ′/fⱼ′. Its logarithm is fitted as a
difference of two Chebyshev series, and the terms follow by integration.
"""

import numpy as np
from numpy.polynomial import chebyshev

from ...chart.quantities import Variable
from ...numerics.arrays import Array
from .loci import Locus
from .solutions import Problem
from .sums import Terms, balanced

DEGREES = (12, 22, 36)
STEP = 2e-5


def integrated_terms(problem: Problem) -> Terms | None:
    places = np.stack([2 * r.fraction(problem.solutions[:, i]) - 1 for i, r in enumerate(problem.reaches)], axis=1)
    # Two one-sided differences, combined so that their first-order errors cancel.
    fine, coarse = (problem.slopes(problem.residual, problem.solutions, step) for step in (STEP / 2, STEP))
    logarithms = np.log(np.abs(2 * fine - coarse))
    usable = np.isfinite(logarithms).all(axis=1)
    places, logarithms = places[usable], logarithms[usable]
    series = []
    for i in range(len(problem.reaches)):
        other = 0 if i else 1
        own = _log_slope(places[:, i], places[:, other], logarithms[:, i] - logarithms[:, other])
        if own is None:
            return None
        series.append(own)
    return balanced(problem, [_integral(*pair) for pair in zip(series, problem.reaches, strict=True)])


def _log_slope(own: Array, other: Array, log_ratio: Array) -> Array | None:
    best, least = None, 1e-6
    for degree in DEGREES:
        if len(own) < 4 * degree:
            break
        table = np.hstack([chebyshev.chebvander(own, degree), chebyshev.chebvander(other, degree)[:, 1:]])
        coefficients = np.linalg.lstsq(table, log_ratio)[0]
        misfit = np.std(table @ coefficients - log_ratio)
        if misfit < least:
            best, least = coefficients[: degree + 1], misfit / 3
    return best


def _integral(log_slope: Array, reach: Variable) -> Locus:
    nodes = chebyshev.chebpts1(65)
    slope = chebyshev.chebvander(nodes, 64).T @ np.exp(chebyshev.chebval(nodes, log_slope))
    slope[0] /= 2
    series = chebyshev.chebint(slope)

    def term(values: Array) -> Array:
        place = 2 * reach.fraction(values) - 1
        # A series says nothing far from where it was fitted.
        return np.where(np.abs(place) < 1.01, chebyshev.chebval(place, series), np.nan)

    return Locus(term)
