"""A nomogram fitted to a relation of three variables that has no exact form."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...arrays import Array
from ...chart.model import AlignmentPanel, ChartSpec, Variable
from ...chart.rounding import significant
from ...language import say
from ...record import record
from .figure import HEIGHT, Figure
from .outcome import Fitted, Unfit
from .search import errors, improved, race
from .shape import fault
from .solutions import Solutions, spread
from .spacing import evenly_spaced, fractions_of, spacings, trimmed

LARGEST_MISS = 0.08
GOOD_MISS = 0.02
# The miss between the checked solutions can be a little larger than at any of them.
_ALLOWANCE = 1.02
_SURVEY_SIDE, _CHECK_SIDE = 33, 81
_RACE_POINTS, _FIT_POINTS = 110, 300
_RUNNERS = 2
# Each stage's degree, and the miss after it beyond which no later stage has been seen to succeed.
_STAGES = ((9, 1.5), (11, 0.6), (12, 0.3), (13, 0.2), (14, 0.15), (14, 0.12), (14, 0.1), (14, 0.1))


@record
class _Candidate:
    figure: Figure
    variables: Sequence[Variable]
    miss: float
    fault: str | None

    @property
    def is_usable(self) -> bool:
        return self.miss <= LARGEST_MISS and not self.fault

    def rank(self) -> tuple[bool, float]:
        return not self.is_usable, self.miss


def fit_relation(chart: ChartSpec, result: str | None = None) -> Fitted | Unfit:
    """`result` is by default the variable that the equation gives, or else its last."""
    relation = chart.relations[0]
    result = result or (relation.explicit[0] if relation.explicit else relation.variables[-1])
    names = [*(name for name in relation.variables if name != result), result]
    if endless := [name for name in names if np.isinf(chart.variables[name].high)]:
        return Unfit(f"a fitted scale cannot reach {endless[0]} = infinity")
    variables = [spacings(chart.variables[name])[-1] for name in names]

    survey = Solutions(chart, variables)
    if obstacle := survey.obstacle(_CHECK_SIDE):
        return Unfit(obstacle)
    values = survey.sample(_SURVEY_SIDE)
    if len(values) < _SURVEY_SIDE:
        return Unfit(say("the equation has almost no solution within the ranges"))
    for variable, column in zip(variables, values.T, strict=True):
        if np.ptp(variable.fraction(column)) < 1e-6:
            return Unfit(say("{name} hardly changes within the ranges", name=variable.name))
    variables = [trimmed(chart.variables[name], column) for name, column in zip(names, values.T, strict=True)]
    evened = evenly_spaced(variables, values[spread(fractions_of(variables, values), _FIT_POINTS)])

    best = _best(chart, evened)
    if not best.is_usable and evened != variables:
        best = min(best, _best(chart, variables), key=_Candidate.rank)
    if not best.is_usable:
        return Unfit(_reason(best))
    panel = AlignmentPanel(name="fitted", rows=best.figure.rows(best.variables), relation=relation, answers=(result,))
    return Fitted(panel, {**chart.variables, **{variable.name: variable for variable in best.variables}}, best.miss)


def _reason(closest: _Candidate) -> str:
    if closest.miss <= LARGEST_MISS:
        return say("in a fit that is close enough, {fault}", fault=closest.fault)
    if np.isfinite(closest.miss):
        return say("the best fit misses by {miss} mm", miss=significant(closest.miss, 2))
    return say("no fit comes near the equation")


def _best(chart: ChartSpec, variables: Sequence[Variable]) -> _Candidate:
    """The race's best figures, refined until one is good enough."""
    solutions, names = Solutions(chart, variables), [variable.name for variable in variables]
    pool, checks = (fractions_of(variables, solutions.sample(side)) for side in (_SURVEY_SIDE, _CHECK_SIDE))
    points, candidates = pool[spread(pool, _FIT_POINTS)], []
    for runner in race(points[:_RACE_POINTS], (4, 7))[:_RUNNERS]:
        for figure in _refinements(runner, points):
            miss = _ALLOWANCE * float(np.abs(figure.misses(checks)).max())
            problem = fault(figure, checks, names) if miss <= LARGEST_MISS else None
            candidates.append(_Candidate(figure, variables, miss if np.isfinite(miss) else np.inf, problem))
            if miss <= GOOD_MISS and not problem:
                return candidates[-1]
    return min(candidates, key=_Candidate.rank)


def _refinements(figure: Figure, points: Array) -> Iterator[Figure]:
    """Ever closer figures. Lawson's reweighting turns least squares towards the least largest miss."""
    emphasis = np.full(len(points), 1 / len(points))
    for degree, hopeless in _STAGES:
        # Asking for a share of the present error lets accuracy cost the picture only so much at each stage.
        tolerance = np.fmax(np.sqrt(emphasis @ errors(figure, points) ** 2) / 3, 0.002 / HEIGHT)
        figure, _ = improved(figure.raised(degree), points, np.sqrt(emphasis) / tolerance, 25)
        drawn = figure.filling_the_box()
        yield drawn
        misses = np.abs(drawn.misses(points))
        if not 0 < misses.max() <= hopeless:
            return
        emphasis *= misses / misses.max() + 0.1
        emphasis /= emphasis.sum()
