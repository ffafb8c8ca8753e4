"""A general smooth surface through readings: a polynomial with a penalty on roughness, set by cross-validation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
from numpy.polynomial import chebyshev

from ...chart.quantities import Variable
from ...numerics.arrays import Array, distinct, first_least, quasi_random_points
from ...numerics.least_squares import gram
from .figure import RESULT, basis
from .spacing import spacings

_DEGREE = 12
_ACROSS, _UP = np.nonzero(np.add.outer(np.arange(_DEGREE + 1), np.arange(_DEGREE + 1)) <= _DEGREE)
_PENALTIES = np.geomspace(1e-12, 1e2, 22)
# Plain cross-validation now and then follows the noise; counting each parameter as a little more stops that.
_INFLATION = 1.4
_NUDGE = 1e-4
_TRIAL_ROWS, _BLOCK_ROWS = 1500, 4096


@dataclass(frozen=True)
class Surface:
    """Over the fractions of `variables`.

    `noise` is the readings' own scatter and `error` is what to expect of a new one, as fractions of the result.
    """

    variables: Sequence[Variable]
    coefficients: Array
    noise: float
    error: float

    def __call__(self, first: Array, second: Array) -> Array:
        """The result for values of the inputs."""
        across, up = (
            chebyshev.chebvander(2 * variable.fraction(values) - 1, _DEGREE)
            for variable, values in zip(self.variables, (first, second), strict=False)
        )
        fractions = (np.einsum("...i,ij->...j", across, self.coefficients) * up).sum(axis=-1)
        return self.variables[RESULT].at(fractions.reshape(np.broadcast_shapes(np.shape(first), np.shape(second))))

    def turning_with(self, values: Array) -> Variable | None:
        """An input with which the result clearly both rises and falls among these readings."""
        gauge, (first, second) = self.variables[RESULT], values.T[:RESULT]
        here = gauge.fraction(self(first, second))
        across, up = (v.at(v.fraction(values[:, i]) + _NUDGE) for i, v in enumerate(self.variables[:RESULT]))
        for variable, nudged in zip(self.variables, (self(across, second), self(first, up)), strict=False):
            slopes = (gauge.fraction(nudged) - here) / _NUDGE
            if min(slopes.clip(min=0).mean(), -slopes.clip(max=0).mean()) > max(2 * self.noise, 0.01):
                return variable
        return None


def expected_error(squares: Array | float, count: int, parameters: Array | float) -> Array:
    """Generalised cross-validation: the error of a new reading, from the sum of squares that a fit leaves."""
    spare = count - _INFLATION * np.asarray(parameters)
    return np.where(spare > 0.5, np.sqrt(count * squares) / np.maximum(spare, 0.5), np.inf)


def some_rows(values: Array, count: int) -> Array:
    """At most `count` rows, taken in no rhythm that a gridded file could share."""
    return (
        values
        if len(values) <= count
        else values[distinct((quasi_random_points(count, 1)[:, 0] * len(values)).astype(int))]
    )


def smooth_surface(variables: Sequence[Variable], values: Array) -> Surface:
    """In the spacings that make the readings likeliest, so a logarithmic result where the noise is a percentage."""
    trial = some_rows(values, _TRIAL_ROWS)
    result = variables[RESULT]
    # The surface does not depend on the result's range, which may start at 0 though no reading does.
    attained = replace(result, low=float(values[:, RESULT].min()), high=float(values[:, RESULT].max()))

    def unlikeliness(choice: Sequence[Variable]) -> float:
        rates = np.abs(rate(choice[RESULT], trial[:, RESULT]))
        return float(np.log(_penalised(choice, trial).error + 1e-9) - np.log(rates).mean())

    choices = list(product(*map(spacings, (*variables[:RESULT], attained))))
    return _penalised(choices[first_least([unlikeliness(choice) for choice in choices], 1e-3)], values)


def rate(variable: Variable, values: Array) -> Array:
    """How the fraction of an even or logarithmic range grows with the value."""
    if variable.spacing == "log":
        return 1 / (values * np.log(variable.high / variable.low))
    return np.full(values.shape, 1 / (variable.high - variable.low))


def _design(variables: Sequence[Variable], values: Array) -> Array:
    across, up = (basis(variables[i].fraction(values[:, i]), _DEGREE) for i in range(2))
    return across[:, _ACROSS] * up[:, _UP]


@cache
def _roughness() -> Array:
    """The mean square of the third derivatives, and a little of the second, as a quadratic form."""
    places = (np.arange(64) + 0.5) / 64
    squares = [gram(basis(places, _DEGREE, order)) / len(places) for order in range(4)]
    weights = {(3, 0): 1, (2, 1): 3, (1, 2): 3, (0, 3): 1, (2, 0): 1, (1, 1): 0.1, (0, 2): 1}
    return 1e-3 * sum(
        (w * squares[i][np.ix_(_ACROSS, _ACROSS)] * squares[j][np.ix_(_UP, _UP)] for (i, j), w in weights.items()),
        start=np.zeros(1),
    )


def _penalised(variables: Sequence[Variable], values: Array) -> Surface:
    """One pass over the rows gives all the sums that every weight of the penalty needs."""
    sums = np.zeros((len(_ACROSS) + 1,) * 2)
    for start in range(0, len(values), _BLOCK_ROWS):
        block = values[start : start + _BLOCK_ROWS]
        sums += gram(np.column_stack([_design(variables, block), variables[RESULT].fraction(block[:, RESULT])]))
    normal, moments, total = sums[:-1, :-1], sums[:-1, -1], sums[-1, -1]
    # One solve for each weight, because an eigendecomposition would start BLAS's threads and take far longer.
    count, right = len(values), np.column_stack([normal, moments])
    solved = np.stack([np.linalg.solve(normal + count * penalty * _roughness(), right) for penalty in _PENALTIES])
    fits, parameters = solved[..., -1], solved[..., :-1].trace(axis1=1, axis2=2)
    # With a floor well above the rounding error of this difference, which is all that exact readings leave.
    squares = np.maximum(total - (fits * (2 * moments - fits @ normal)).sum(axis=1), 1e-11 * total)
    errors = expected_error(squares, count, parameters)
    # Of equally good surfaces, the smoothest.
    best = np.flatnonzero(errors <= errors.min() * (1 + 0.1 / np.sqrt(count)))[-1]
    coefficients = np.zeros((_DEGREE + 1, _DEGREE + 1))
    coefficients[_ACROSS, _UP] = fits[best]
    noise = np.sqrt(squares[best] / (count - parameters[best]))
    return Surface(variables, coefficients, float(noise), float(errors[best]))
