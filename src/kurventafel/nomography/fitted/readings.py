"""A nomogram, or else a smooth surface, fitted to readings of three variables."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...chart.panels import AlignmentPanel
from ...chart.quantities import Variable
from ...common.language import together, translatable, translate
from ...numerics.arrays import Array, tied
from ...units.rounding import format_significant
from .cross_validation import FIT_POINTS, CrossValidation
from .equations import own_relation, own_solutions, reading, surface_relation
from .figure import RESULT
from .measured import Measured, check_readings, supported
from .outcome import FittedReadings, FittedSurface, Unfit
from .shape import fault
from .smoothing import smooth_surface, some_rows
from .solutions import spread
from .spacing import evenly_spaced, fractions_of, spacings

_POOL_ROWS = 5000


def fit_surface(variables: Sequence[Variable], columns: Mapping[str, Array], result: str) -> FittedSurface:
    """The result as a smooth function of the other two variables, which has no value beyond their ranges."""
    readings = check_readings(variables, columns, result)
    surface = smooth_surface(readings.variables, readings.values)
    fitted = surface(*readings.values.T[:RESULT])
    drawn = _drawn(readings, fitted)
    return FittedSurface(surface_relation(surface, drawn), _by_name(variables, drawn), readings.residual(fitted))


def fit_readings(variables: Sequence[Variable], columns: Mapping[str, Array], result: str) -> FittedReadings | Unfit:
    """A nomogram, if a well-shaped one represents the readings about as well as `fit_surface` does."""
    readings = check_readings(variables, columns, result)
    surface = smooth_surface(readings.variables, readings.values)
    smooth = np.column_stack([readings.values[:, :RESULT], surface(*readings.values.T[:RESULT])])
    pool = some_rows(smooth, _POOL_ROWS).copy()
    drawn = [spacings(variable)[-1] for variable in _drawn(readings, smooth[:, RESULT])]
    pool[:, RESULT] = pool[:, RESULT].clip(drawn[RESULT].low, drawn[RESULT].high)
    pool = pool[spread(fractions_of(drawn, pool), FIT_POINTS)]
    drawn = evenly_spaced(drawn, pool)

    validation, least, faults = CrossValidation(readings, surface, drawn, pool), np.inf, []
    for runner in validation.runners():
        entries = list(validation.entries(runner))
        least = min(least, *(entry.rms for entry in entries))
        ranks = tied(np.log([entry.expected + 1e-9 for entry in entries]), 1e-4).argsort(kind="stable")
        for figure in (entries[i].figure for i in ranks if entries[i].rms <= validation.allowed):
            if problem := fault(figure, own_solutions(figure), [variable.name for variable in drawn]):
                faults.append(problem)
                continue
            panel = AlignmentPanel(
                name="fitted", rows=figure.rows(drawn), relation=own_relation(figure, drawn), answers=(result,)
            )
            residual = readings.residual(reading(figure, drawn, *readings.values.T[:RESULT]))
            return FittedReadings(panel, _by_name(variables, drawn), 0.0, residual)
    if turning := surface.turning_with(some_rows(smooth, _POOL_ROWS)):
        return Unfit(translate("{result} rises and falls with {name}", result=result, name=turning.name))
    if faults:
        return Unfit(translate("in a fit that is close enough, {fault}", fault=faults[0]))
    own, general = (_in_words(error, surface.variables[RESULT]) for error in (least, surface.noise))
    words = translatable("the best nomogram is {own} off the readings (rms), and a smooth surface only {general}")
    return Unfit(translate(words, own=own, general=general))


def _in_words(fraction: float, gauge: Variable) -> str:
    """An error as the two fits were compared by it."""
    if gauge.spacing == "log":
        return together(" ", [format_significant(100 * fraction * np.log(gauge.high / gauge.low), 2), "%"])
    return together(" ", [format_significant(fraction * (gauge.high - gauge.low), 2), gauge.unit])


def _drawn(readings: Measured, fitted: Array) -> list[Variable]:
    """The result's range holds the fitted values. It holds the measured too, unless so many reach far by chance."""
    result, values = readings.result_as_given, readings.values[:, RESULT]
    fitted = fitted[result.limits.admit(fitted)]
    held = fitted if len(fitted) > FIT_POINTS and np.ptp(fitted) > 0.1 * np.ptp(values) else np.append(fitted, values)
    return [*readings.variables[:RESULT], supported(result, held)]


def _by_name(asked: Sequence[Variable], drawn: Sequence[Variable]) -> dict[str, Variable]:
    return {variable.name: variable for variable in (*asked, *drawn)}
