"""A nomogram fitted to a relation of three variables that has no exact form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...chart.model import ChartSpec
from ...chart.panels import AlignmentPanel
from ...chart.quantities import Variable
from ...common.language import translate
from ...numerics.arrays import Array
from ...units.rounding import format_significant
from .figure import HEIGHT, RESULT, Figure
from .objective import picture_cost
from .outcome import Fitted, Unfit
from .search import errors, improve_figure, multistart, optimum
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
# The ratio of a wide range's ends; not a round one, which a range might equal but for its last digits.
_WIDE = 5.47
_FIRST_DEGREE = 10
# Each later stage's degree, and the miss before it beyond which none has been seen to succeed.
_STAGES = ((12, 1.5), (14, 0.6), (14, 0.3), (14, 0.2), (14, 0.15), (14, 0.12), (14, 0.1))
# In mm: the least error that is weighed against the picture, and about the loosest knee that gives a usable fit.
_FINEST, _LOOSEST_KNEE = 0.0025, 0.028
# What a mm of miss is worth in the cost of the picture, and a cost at which no picture has been seen to be usable.
_PRICE, _RUINED = 200, 60


@dataclass(frozen=True)
class _Candidate:
    figure: Figure
    variables: Sequence[Variable]
    miss: float
    fault: str | None
    picture: float

    @property
    def is_usable(self) -> bool:
        return self.miss <= LARGEST_MISS and not self.fault

    def rank(self) -> tuple[bool, float]:
        """Rounded, so that the last digits cannot decide between mirror images."""
        return not self.is_usable, round(self.miss + (self.picture / _PRICE if self.is_usable else 0), 5)

    def is_last_after(self, before: "_Candidate | None") -> bool:
        """Whether another stage is not worth its time. It would at best halve the miss, at a higher cost than this."""
        if self.miss <= GOOD_MISS or self.picture > _RUINED:
            return True
        if not before or self.miss > LARGEST_MISS:
            return False
        return self.picture - before.picture > _PRICE * min(self.miss / 2, before.miss - self.miss)


def fit_relation(chart: ChartSpec, result: str | None = None) -> Fitted | Unfit:
    """`result` is by default the variable that the equation gives, or else its last."""
    relation = chart.relations[0]
    result = result or (relation.explicit[0] if relation.explicit else relation.variables[-1])
    names = [*(name for name in relation.variables if name != result), result]
    variables = [spacings(chart.variables[name])[-1] for name in names]

    survey = Solutions(chart, variables)
    if obstacle := survey.obstacle(_CHECK_SIDE):
        return Unfit(obstacle)
    values = survey.sample(_SURVEY_SIDE)
    if len(values) < _SURVEY_SIDE:
        return Unfit(translate("the equation has almost no solution within the ranges"))
    for variable, column in zip(variables, values.T, strict=True):
        if np.ptp(variable.fraction(column)) < 1e-6:
            return Unfit(translate("{name} hardly changes within the ranges", name=variable.name))
    variables = [trimmed(chart.variables[name], column) for name, column in zip(names, values.T, strict=True)]
    evened = evenly_spaced(variables, values[spread(fractions_of(variables, values), _FIT_POINTS)])

    # Over a wide range, an error counts as a share of the result, which is how a logarithmic spacing measures it.
    is_wide = variables[RESULT].high > _WIDE * variables[RESULT].low > 0
    choices = [[*evened[:RESULT], (variables if is_wide else evened)[RESULT]], evened, variables]
    if variables[RESULT].low > 0 and any(np.isinf(variable.high) for variable in variables[:RESULT]):
        # A result that goes to infinity with the others crowds as they do.
        choices.insert(
            0 if is_wide else len(choices), [*evened[:RESULT], replace(variables[RESULT], spacing="reciprocal")]
        )
    best = _best(chart, choices[0])
    for i, choice in enumerate(choices[1:], 1):
        if not best.is_usable and choice not in choices[:i]:
            best = min(best, _best(chart, choice), key=_Candidate.rank)
    if not best.is_usable:
        return Unfit(_reason(best))
    panel = AlignmentPanel(name="fitted", rows=best.figure.rows(best.variables), relation=relation, answers=(result,))
    return Fitted(panel, {**chart.variables, **{variable.name: variable for variable in best.variables}}, best.miss)


def _reason(closest: _Candidate) -> str:
    if closest.miss <= LARGEST_MISS:
        return translate("in a fit that is close enough, {fault}", fault=closest.fault)
    if np.isfinite(closest.miss):
        return translate("the best fit misses by {miss} mm", miss=format_significant(closest.miss, 2))
    return translate("no fit comes near the equation")


def _best(chart: ChartSpec, variables: Sequence[Variable]) -> _Candidate:
    """The race's best figures in turn, until one is usable. Each is refined while that is worth it."""
    solutions, names = Solutions(chart, variables), [variable.name for variable in variables]
    pool, checks = (fractions_of(variables, solutions.sample(side)) for side in (_SURVEY_SIDE, _CHECK_SIDE))
    points, candidates = pool[spread(pool, _FIT_POINTS)], list[_Candidate]()
    for runner in multistart(points[:_RACE_POINTS], (4, 7))[:_RUNNERS]:
        before = None
        for figure in _refinements(runner, points):
            drawn, picture = figure.filling_the_box(), picture_cost(figure, points)
            miss = _ALLOWANCE * float(np.abs(drawn.misses(checks)).max())
            problem = fault(drawn, checks, names) if miss <= LARGEST_MISS else None
            candidates.append(_Candidate(drawn, variables, miss if np.isfinite(miss) else np.inf, problem, picture))
            if candidates[-1].is_last_after(before):
                break
            before = candidates[-1]
        if any(candidate.is_usable for candidate in candidates):
            break
    return min(candidates, key=_Candidate.rank)


def _refinements(figure: Figure, points: Array) -> Iterator[Figure]:
    """Ever closer optima: that of least squares, then those that punish a miss beyond an ever lower knee."""
    weights = np.full(len(points), HEIGHT / np.sqrt(len(points)))
    # Asking for a share of the present error lets accuracy cost the picture only so much at a time.
    tolerance = np.fmax(HEIGHT * np.sqrt(np.mean(errors(figure, points) ** 2)) / 3, _FINEST)
    figure, _ = improve_figure(figure.raised(_FIRST_DEGREE), points, weights / tolerance, 25)
    if _largest_miss(figure, points) <= _STAGES[0][1]:
        # A power of two, so that the optimum does not inherit the digits of a figure that is none.
        figure = optimum(figure, points, weights / (_FINEST * 2 ** np.floor(np.log2(tolerance / _FINEST))))
    yield figure
    knee = np.inf
    for degree, hopeless in _STAGES:
        if not 0 < (miss := _largest_miss(figure, points)) <= hopeless:
            return
        if np.isinf(knee):
            knee = np.clip(_LOOSEST_KNEE, miss / 8, miss / 3.5)
        else:
            # Towards a good miss, or only as far as a usable one needs.
            knee *= np.clip(0.7 * (GOOD_MISS if miss < 0.85 * LARGEST_MISS else LARGEST_MISS) / miss, 0.5, 0.8)
        knees = knee / figure.filling_the_box().gearing(points)
        yield (figure := optimum(figure.raised(degree), points, weights / knee, knees))


def _largest_miss(figure: Figure, points: Array) -> float:
    return float(np.abs(figure.filling_the_box().misses(points)).max())
