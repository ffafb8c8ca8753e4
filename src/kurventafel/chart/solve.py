"""Solving a chart's relations for whatever was not given."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array, chance
from ..errors import ChartError, unknown
from ..record import record
from .formula import Formula, Relation
from .model import ChartSpec, Least, Variable
from .quantities import checked_number
from .steps import Step, planned, unknowns_in
from .zeros import joint_zeros, zeros_of

# Surplus values may be as coarse as a reading: this share of a range.
AGREEMENT = 0.002
# A range is searched for roots in so many cells, and several ranges at once from so many starts.
CELLS, STARTS = 2000, 400
MOST_ROOTS = 500


@record
class Solution:
    """`bound` is true where a condition, and not the equation, decides the value."""

    values: Mapping[str, float]
    notes: tuple[str, ...] = ()
    bound: bool = False


@dataclass
class Search:
    """The chart, and the reasons met so far for which a root was no solution."""

    chart: ChartSpec
    reasons: list[str] = field(default_factory=list)


class TooFew(ChartError):
    """The given values do not decide the others."""


class _NoSolution(ChartError):
    pass


def solve(chart: ChartSpec, given: Mapping[str, float]) -> list[Solution]:
    """Every solution within the drawn ranges or, where there is none, those beyond them."""
    try:
        return _solved(chart, given)
    except _NoSolution as error:
        if limit := _from_both_sides(chart, given) or _over_a_gap(chart, given):
            return [limit]
        raise ChartError(f"{error} {chart.otherwise}".strip()) from None


def _from_both_sides(chart: ChartSpec, given: Mapping[str, float]) -> Solution | None:
    """A given result may be 0/0 in the variables at just that point. Then the solutions beside it meet there."""
    name = next((name for name in given if name in chart.definitions), None)
    if name is None:
        return None
    try:
        below, above = (_solved(chart, {**given, name: given[name] * (1 + step)})[0] for step in (-2e-4, 2e-4))
    except ChartError:
        return None
    return between(below, above, given)


@np.errstate(all="ignore")
def _over_a_gap(chart: ChartSpec, given: Mapping[str, float]) -> Solution | None:
    """The limit of a formula that is 0/0 at just these values, such as (a − b)/ln(a/b) where a = b."""
    for result, formula in (r.explicit for r in chart.relations if r.explicit):
        if result in given or not set(formula.variables) <= set(given) or not np.isnan(formula(given)):
            continue
        # From all sides, since a/b has no limit at 0/0; and at two distances, since a pole may look alike from all.
        ways = 2 * chance(8, len(formula.variables)) - 1
        here = np.array([chart.variables[name].fraction(given[name]) for name in formula.variables])
        values = formula(chart.at(formula.variables, here + 1e-6 * np.concatenate([ways, -ways, 3 * ways])))
        variable, limit = chart.variables[result], float(f"{np.mean(values[:16]):.8g}")
        size = max(abs(limit), (variable.high - variable.low) / 100 if variable.spacing == "linear" else 0)
        if np.ptp(values) <= 1e-3 * size and variable.limits.admit(limit):
            others = tuple(r for r in chart.relations if not (r.explicit and r.explicit[1] is formula))
            with suppress(ChartError):
                found = _solved(replace(chart, relations=others), {**given, result: limit})[0]
                if chart.valid({name: v for name, v in found.values.items() if name in chart.variables}):
                    return replace(found, notes=("the equation has no value at just this point; this is its limit.",))
    return None


def between(below: Solution, above: Solution, given: Mapping[str, float]) -> Solution | None:
    """The solution midway, if the two beside it all but meet."""
    pairs = {key: (value, above.values.get(key, math.nan)) for key, value in below.values.items()}
    if not all(math.isclose(*pair, rel_tol=0.01, abs_tol=1e-3) for pair in pairs.values()):
        return None
    return replace(above, values={key: round(sum(pair) / 2, 7) for key, pair in pairs.items()} | dict(given))


def _solved(chart: ChartSpec, given: Mapping[str, float]) -> list[Solution]:
    results = {name: d for name, d in chart.definitions.items() if d.label}
    quantities = {**chart.shown, **results}
    known: dict[str, float] = {}
    relations: list[Formula] = list(chart.relations)
    for name, value in given.items():
        if name not in quantities:
            hint = " It is a constant: give it with --set." if name in chart.constants else ""
            raise ChartError(unknown("variable", name, quantities) + hint)
        value = checked_number(name, value, quantities[name].limits)
        if math.isinf(value) and (name in results or chart.variables[name].spacing != "reciprocal"):
            raise ChartError(f"{name} = {value} is impossible. It must be finite.")
        if name in results:
            relations.append(chart.scope.relation(f"{name} = {value!r}"))
        else:
            known[name] = value
    search, solutions = Search(chart), [Solution(known)]
    for step in _steps(chart, relations, given):
        solutions = [found for partial in solutions for found in extended(search, partial, step)]
    if not solutions:
        raise _NoSolution(" ".join(["no solution for these values.", *dict.fromkeys(search.reasons)]))
    inside = [s for s in solutions if all(n in given for n in off_the_chart(chart, s.values))]
    return [with_results(chart, solution) for solution in inside or solutions]


@np.errstate(over="ignore")
def off_the_chart(chart: ChartSpec, values: Mapping[str, float]) -> list[str]:
    return [name for name, v in chart.shown.items() if name in values and not v.covers(values[name])]


def _steps(chart: ChartSpec, relations: list[Formula], given: Mapping[str, float]) -> list[Step]:
    steps, waiting = planned(relations, given)
    known = {*given, *(name for step in steps for name in step.unknowns)}
    # Relations may stay open only if they are a separate part of the chart, of which nothing was given.
    if waiting and (not given or any(known & set(r.variables) or r not in chart.relations for r in waiting)):
        touched = [r for r in waiting if known & set(r.variables)] or waiting
        while (more := [r for r in waiting if set(r.variables) & set(unknowns_in(touched, known))]) != touched:
            touched = more
        names = [name for name in chart.variables if name in unknowns_in(touched, known)]
        raise TooFew(f"too few values. Give {max(1, len(names) - len(touched))} more of: {', '.join(names)}.")
    return steps


def extended(search: Search, partial: Solution, step: Step) -> list[Solution]:
    chart, (block, names) = search.chart, step
    if not names:
        _check_agreement(chart, block[0], partial.values)
        candidates = [dict(partial.values)]
    elif len(names) == 1:
        roots = _roots(inverted(chart, block[0], names[0]), chart.variables[names[0]], partial.values)
        if chart.least and names == (chart.least.over,) and block[0] in chart.relations:
            return _least(search, chart.least, partial, roots)
        candidates = [{**partial.values, names[0]: root} for root in roots]
    else:
        candidates = _joint_roots(block, [chart.variables[name] for name in names], partial.values)
    if not candidates:
        wanted = ", ".join(f"{name} ({chart.variables[name].limits})" for name in names)
        search.reasons.append(f"The equation holds for no {wanted}.".replace(" (a number)", ""))
    for values in candidates:
        search.reasons += [f"The chart holds only while {text}." for text in _broken(chart, values)]
    return [replace(partial, values=values) for values in candidates if not _broken(chart, values)]


def inverted(chart: ChartSpec, relation: Formula, name: str) -> Formula:
    inverse = chart.inverses.get(name)
    if inverse and isinstance(relation, Relation) and set(inverse.variables) <= set(relation.variables):
        return replace(relation, explicit=(name, inverse))
    return relation


def _broken(chart: ChartSpec, values: Mapping[str, float]) -> list[str]:
    return [c.text for c in chart.conditions if set(c.variables) <= set(values) and not c.holds(values)]


@np.errstate(all="ignore")
def _check_agreement(chart: ChartSpec, relation: Formula, values: Mapping[str, float]) -> None:
    """The result may be as coarse as a reading. The others are only rounded: a power would magnify their error."""
    explicit = getattr(relation, "explicit", None)
    result, residual = explicit[0] if explicit else relation.variables[-1], float(relation(values))
    rounded, short = [0.0], [0.0]
    for name in relation.variables:
        value = values[name]
        near = _beside(chart.variables[name], value, name == result)
        gain = np.nanmax(np.append((residual - relation({**values, name: near})) * np.sign(residual), 0))
        # A value of one or two digits is most likely exact, so only the worst of those counts.
        (short if name != result and value == float(f"{value:.2g}") else rounded).append(float(gain))
    if math.isfinite(residual) and abs(residual) <= sum(rounded) + max(short):
        return
    raise ChartError(
        f"the values of {', '.join(relation.variables)} contradict the equation. Leave out the one to be found."
    )


def _beside(variable: Variable, value: float, is_reading: bool) -> Array:
    """The least and the greatest value for which a given one may stand."""
    sides, place = np.array([-1, 1]), variable.fraction(value)
    read = variable.at(place + AGREEMENT * sides)
    if not math.isfinite(value) or not value:
        return read
    digits = max(3, len(f"{abs(value):.11e}".partition("e")[0].replace(".", "").rstrip("0")))
    half = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits) / 2
    slack = np.fmin(half, np.abs(variable.at(place + 5 * AGREEMENT * sides) - value))
    if is_reading:
        most = math.inf if variable.spacing == "linear" else abs(value) / 100
        slack = np.maximum(slack, np.fmin(np.abs(read - value), most))
    return value + sides * slack


def _roots(relation: Formula, variable: Variable, known: Mapping[str, float]) -> list[float]:
    _, values, undecided = zeros_of(relation, variable, known, 1, CELLS, beyond=True)
    if undecided.any() or len(values[variable.name]) > MOST_ROOTS:
        raise ChartError(f"these values do not decide {variable.name}: the equation holds for many. Give it.")
    return values[variable.name].tolist()


def _joint_roots(
    block: Sequence[Formula], unknowns: list[Variable], known: Mapping[str, float]
) -> list[dict[str, float]]:
    rows, values, undecided = joint_zeros(block, unknowns, known, 1, STARTS, STARTS)
    if undecided.any():
        raise ChartError(f"these values do not decide {' and '.join(values)}. Give one of them instead.")
    return [{**known, **{name: float(column[i]) for name, column in values.items()}} for i in range(len(rows))]


def _least(search: Search, least: Least, partial: Solution, roots: list[float]) -> list[Solution]:
    """The cheapest of the equation's roots and of the points where a condition just holds."""
    chart, name = search.chart, least.over
    candidates = [(root, "") for root in roots]
    for condition in chart.conditions:
        if name in condition.variables and set(condition.variables) <= {name, *partial.values}:
            edges = [] if condition.strict else _roots(condition, chart.variables[name], partial.values)
            candidates += [(edge, condition.text) for edge in edges]
    allowed = [(value, bound) for value, bound in candidates if chart.valid({**partial.values, name: value})]
    if not allowed:
        rules = ", ".join(condition.text for condition in chart.conditions)
        search.reasons.append(f"No {name} keeps {rules}.")
        return []
    best, bound = min(allowed, key=lambda found: float(least.cost({**partial.values, name: found[0]})))
    values = {**partial.values, name: best}
    if not bound:
        return [replace(partial, values=values)]
    note = f"the least {least.cost.text} lies on the bound {bound}, at {name} = {best:.4g}"
    if roots:
        values[f"{name}_line"] = min(roots, key=lambda root: abs(root - best))
        note += f"; the chart's line reads {values[f'{name}_line']:.4g}"
    return [Solution(values, (*partial.notes, note + "."), bound=True)]


def with_results(chart: ChartSpec, solution: Solution) -> Solution:
    values = {name: solution.values[name] for name in chart.variables if name in solution.values}
    for name, definition in chart.definitions.items():
        if definition.label and set(definition.formula.variables) <= set(solution.values):
            value = float(definition.formula(solution.values))
            if math.isfinite(value):
                values[name] = 0.0 if solution.bound and abs(value) < 1e-9 else value
    return replace(solution, values={**values, **solution.values})
