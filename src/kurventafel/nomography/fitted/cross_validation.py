"""Fitting figures to readings, each only as closely as the noise warrants."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...chart.quantities import Variable
from ...numerics.arrays import Array, lattice, median
from ...numerics.least_squares import gram
from .equations import reading
from .figure import HEIGHT, RESULT, Figure
from .measured import Measured
from .objective import Objective
from .search import errors, multistart, optimum
from .smoothing import Surface, expected_error, rate
from .spacing import fractions_of

# Up to this many readings are fitted themselves. Of more, the surface stands in for all at this many places.
FIT_POINTS = 400
_RACE_POINTS = 110
# From stiff to supple: the degree, and by how much the readings' pull on the figure is slackened.
_STAGES = ((3, 16), (3, 6), (3, 2.5), (4, 2.5), (5, 1), (7, 1), (9, 1), (12, 1))
_RUNNERS = 2
# So many times the least expected error shows that a figure has begun to follow the noise.
_WORSE = 1.02
# Noisy readings hold a figure loosely, so a strong pull against the ruler's slip would bend it away from them.
_SLIP = 0.3
# A nomogram's error may be this many times the readings' noise, and more where few leave that uncertain.
_ABOUT_AS_GOOD = 1.05
# An error of this share of the result's scale cannot be seen on paper, however exact the readings are.
_INVISIBLE = 0.04 / HEIGHT


class Score(NamedTuple):
    """A figure's error on the readings, and that expected on new ones, both measured as the surface's noise is."""

    figure: Figure
    rms: float
    expected: float


class CrossValidation:
    """Figures of rising degree, fitted to the readings and compared by cross-validation."""

    def __init__(self, readings: Measured, surface: Surface, drawn: Sequence[Variable], pool: Array) -> None:
        self.values, self.gauge, self.drawn = readings.values, surface.variables[RESULT], drawn
        self.pool = fractions_of(drawn, pool)
        targets = readings.values if len(readings.values) <= FIT_POINTS else pool
        gearing = rate(self.gauge, targets[:, RESULT]) / rate(drawn[RESULT], targets[:, RESULT])
        self.gearing = median(gearing)
        invisible = _INVISIBLE * self.gearing
        self.allowed = max(surface.noise * (_ABOUT_AS_GOOD + 1 / math.sqrt(len(self.values))), invisible)
        # The picture may cost about as much as the noise leaves open in any case.
        self.tolerance = max(surface.noise * min(1, 3 / math.sqrt(len(self.values))), invisible / 8)
        # Rulers with no weight, so that crossings are watched also where nothing was measured.
        pairs = lattice(49, 2)
        guessed = surface(drawn[0].at(pairs[:, 0]), drawn[1].at(pairs[:, 1]))
        watched = np.column_stack([pairs, drawn[RESULT].fraction(guessed)])[drawn[RESULT].covers(guessed)]
        self.points = np.concatenate([fractions_of(drawn, targets), watched])
        self.weights = np.pad(gearing / math.sqrt(len(targets)), (0, len(watched)))

    def runners(self) -> list[Figure]:
        return multistart(self.pool[:_RACE_POINTS], (3, 3))[:_RUNNERS]

    def entries(self, figure: Figure) -> Iterator[Score]:
        """The optima of one valley, until they begin to follow the noise."""
        least = math.inf
        for degree, slack in _STAGES:
            # Exact readings would otherwise buy accuracy with the picture all at once. In powers of two, so that an
            # optimum does not inherit the digits of the figure before it.
            doublings = np.fmax(np.log2(self._shortfall(figure) / (3 * slack * self.tolerance)).round(), 0)
            weights = self.weights / (slack * self.tolerance * 2**doublings)
            figure = optimum(figure.raised(degree), self.points, weights, slip=_SLIP)
            yield (entry := self._entry(figure, weights))
            if entry.rms <= self.allowed and entry.expected > _WORSE * least:
                return
            least = min(least, entry.expected)

    def _shortfall(self, figure: Figure) -> float:
        """How far the figure is from the surface."""
        return float(np.sqrt(np.mean(errors(figure, self.pool) ** 2))) * self.gearing

    def _entry(self, figure: Figure, weights: Array) -> Score:
        first, second, result = self.values.T
        fitted = reading(figure, self.drawn, first, second)
        # A logarithmic gauge cannot take what an even scale may read at its low end.
        fitted = fitted.clip(min=self.gauge.low / 10) if self.gauge.spacing == "log" else fitted
        with np.errstate(all="ignore"):
            squares = float(((self.gauge.fraction(fitted) - self.gauge.fraction(result)) ** 2).sum())
        if not math.isfinite(squares):
            return Score(figure, math.inf, math.inf)
        expected = float(expected_error(squares, len(result), self._freedom(figure, weights)))
        return Score(figure.filling_the_box(), math.sqrt(squares / len(result)), expected)

    def _freedom(self, figure: Figure, weights: Array) -> float:
        """How many of the parameters the readings decide, and not the penalties on the picture."""
        jacobian = Objective(figure, self.points, weights, slip=_SLIP)(figure.parameters)[1]()
        everything = gram(jacobian)
        everything += 1e-12 * everything.trace() * np.eye(len(everything))
        return float(np.linalg.solve(everything, gram(jacobian[: len(self.points)])).trace())
