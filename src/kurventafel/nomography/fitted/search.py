"""The search that both fits share: a race between starts, and the way from a figure to its optimum."""

from dataclasses import replace

import numpy as np

from ...numerics.arrays import Array, Real, tied
from ...numerics.least_squares import levenberg_marquardt
from .figure import HEIGHT, RESULT, Figure
from .objective import Objective
from .starts import starts

# Figures whose coefficients all differ by less than this, in mm, have run into the same valley.
_SAME = 3.0
_MOST_STEPS = 500


def errors(figure: Figure, solutions: Array) -> Array:
    """By what fraction of its range the result is misread."""
    return figure.read(solutions[:, 0], solutions[:, 1]) - solutions[:, RESULT]


def improve_figure(figure: Figure, solutions: Array, weights: Array, steps: int) -> tuple[Figure, float]:
    """The figure after some steps downhill, and its cost. That will do to judge it, but not to draw it."""
    objective = Objective(figure, solutions, weights)
    parameters, cost = levenberg_marquardt(objective, figure.parameters, steps, least_gain=2e-3)
    return _with(figure, parameters), cost


def optimum(figure: Figure, solutions: Array, weights: Array, knees: Real = np.inf, slip: float = 1) -> Figure:
    """The bottom of the figure's valley, which does not depend on the way there."""
    objective = Objective(figure, solutions, weights, knees, slip)
    return _with(figure, levenberg_marquardt(objective, figure.parameters, _MOST_STEPS)[0])


def _with(figure: Figure, parameters: Array) -> Figure:
    return replace(figure, coefficients=parameters.view(complex).reshape(3, -1))


def multistart(solutions: Array, degrees: tuple[int, int]) -> list[Figure]:
    """The best figures first. The first heat asks for little accuracy, so that the picture settles."""
    figures, tolerance = list(starts(solutions, degrees[0])), 0.6 / HEIGHT
    for degree, runners, steps in zip(degrees, (len(figures), 5), (15, 25), strict=True):
        weights = np.full(len(solutions), 1 / (tolerance * np.sqrt(len(solutions))))
        finished = [improve_figure(figure.raised(degree), solutions, weights, steps) for figure in figures[:runners]]
        figures = []
        # Mirror images cost the same but for the last digits.
        ranks = tied(np.log([cost for _, cost in finished]), 1e-4).argsort(kind="stable")
        for figure in (finished[i][0] for i in ranks):
            if all(np.abs(figure.coefficients - other.coefficients).max() > _SAME for other in figures):
                figures.append(figure)
        tolerance = np.fmax(0.05 / HEIGHT, np.sqrt(np.mean(errors(figures[0], solutions) ** 2)) / 4)
    return figures
