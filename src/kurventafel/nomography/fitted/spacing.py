"""Choosing each scale's range, and whether its curve runs evenly with the value or with its logarithm."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...chart.quantities import Variable
from ...chart.range_ends import widen_range
from ...numerics.arrays import Array
from .starts import FRACTIONS, nearest_sum

# Over a smaller ratio of its ends, a logarithmic range is much like an even one.
_LEAST_RATIO = 1.5
# A range is kept as it is unless more than this share of it is never read.
_MOST_UNUSED = 0.15


def fractions_of(variables: Sequence[Variable], values: Array) -> Array:
    return np.stack([variable.fraction(values[:, i]) for i, variable in enumerate(variables)], axis=1)


def spanning(variable: Variable, values: Array) -> Variable:
    """The variable, evenly spaced, over the nearest round range that holds the values."""
    exact = replace(variable, low=float(values.min()), high=float(values.max()), spacing="linear")
    lows, highs = zip(*(widen_range(candidate) for candidate in spacings(exact)), strict=True)
    return replace(exact, low=max(lows), high=min(highs))


def spacings(variable: Variable) -> list[Variable]:
    """The variable in each spacing that is worth trying; the logarithmic one last."""
    if np.isinf(variable.high):
        return [variable]
    even = replace(variable, spacing="linear")
    logarithmic = variable.low > 0 and variable.high > _LEAST_RATIO * variable.low * (1 + 1e-9)
    return [even, replace(variable, spacing="log")] if logarithmic else [even]


def within(variable: Variable, used: Variable) -> Variable:
    """The variable, cut down to the used range if much of its own is never read."""
    low, high = max(used.low, variable.low), min(used.high, variable.high)
    unused = 1 - float(variable.fraction(high) - variable.fraction(low))
    return replace(variable, low=low, high=high) if unused > _MOST_UNUSED + 1e-9 else variable


def trimmed(variable: Variable, values: Array) -> Variable:
    """The variable without any long end that the values leave unused, and logarithmic if they allow it."""
    if np.isinf(variable.high):
        return variable
    used, whole = spanning(variable, values), spacings(variable)[-1]
    if variable.low <= 0 < used.low:
        whole = spacings(replace(variable, low=used.low))[-1]
    return within(whole, used)


def evenly_spaced(variables: Sequence[Variable], values: Array) -> list[Variable]:
    """Each variable in the spacing in which its scale will be stretched most evenly."""

    def unevenness(candidate: Variable, variable: Variable, term: Array) -> float:
        steps = np.abs(np.diff(term))
        stretch = np.log(steps / np.diff(candidate.fraction(variable.at(FRACTIONS))))
        return float(np.ptp(stretch[2:-2]))

    terms = nearest_sum(fractions_of(variables, values))
    return [
        min(spacings(variable), key=lambda candidate: unevenness(candidate, variable, term))
        for variable, term in zip(variables, terms, strict=True)
    ]
