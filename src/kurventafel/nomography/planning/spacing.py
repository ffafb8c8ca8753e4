"""Choosing between an even and a logarithmic axis."""

from dataclasses import replace

import numpy as np

from ...chart.quantities import Variable
from ...numerics.arrays import Array

# An axis of given values is logarithmic if its ends differ by this factor or more.
WIDE = 20


def choose_spacing(variable: Variable) -> Variable:
    wide = variable.spacing_free and variable.spacing == "linear" and 0 < variable.low * WIDE <= variable.high
    return replace(variable, spacing="log") if wide else variable


def choose_spacing_for(variable: Variable, values: Array) -> Variable:
    """The spacing that spreads these values more evenly over the axis; the even one unless clearly worse."""
    values = np.sort(values[variable.covers(values)])
    if not variable.spacing_free or not 0 < 4 * variable.low <= variable.high < np.inf or len(values) < 10:
        return variable
    options = [replace(variable, spacing=spacing) for spacing in ("linear", "log")]
    even, logarithmic = (np.abs(o.fraction(values) - np.linspace(0, 1, len(values))).mean() for o in options)
    return options[int(logarithmic < 0.8 * even or variable.high > 150 * variable.low)]
