"""From what a user gives, with or without units, to solutions in the user's units."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from typing import Any

from ..errors import ChartError, unknown
from ..record import record
from .calculation import Calculation, Equation, scope_with
from .defaults import with_defaults
from .model import ChartSpec, Quantity
from .quantities import checked_number
from .reader import Source
from .reckoning import reckoned
from .restated import own_system
from .solve import Solution, TooFew, off_the_chart, solve
from .systems import for_result, system_of
from .units import converted, has_unit, in_unit, split, tidied

EXACT = "_exact"


@record
class Answer:
    """One solution. `values` count in `units`; `chart` has the constants that were used."""

    chart: ChartSpec
    values: Mapping[str, float]
    units: Mapping[str, str]
    given: tuple[str, ...]
    cautions: tuple[str, ...]
    # Whether the user spoke of units at all.
    plain: bool = False
    calculation: Calculation | None = None
    # The formula of each number that follows from the given ones without the chart.
    formed: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, float] = field(default_factory=dict)


def named(chart: ChartSpec) -> dict[str, Quantity]:
    results = {name: definition for name, definition in chart.definitions.items() if definition.label}
    return {**chart.constants, **chart.shown, **results, **chart.quantities}


def answers(source: Source, chart: ChartSpec, given: Mapping[str, Any]) -> list[Answer]:
    """`chart` is `source` as read."""
    try:
        typed = {name: tidied(unit) for name, value in given.items() if (unit := split(name, value)[1])}
        # A plain number for a name that is a constant too is that constant's.
        if any(name in chart.quantities and (name in typed or name not in chart.constants) for name in given):
            return _calculated(source, chart, given, typed)
        return _read(chart, given, typed, source.overrides.units)
    except ChartError as error:
        raise ChartError(f"{chart.origin}: {str(error).removeprefix(f'{chart.origin}: ')}") from None


def _read(chart: ChartSpec, given: Mapping[str, Any], typed: Mapping[str, str], asked: str | None) -> list[Answer]:
    known = named(chart)
    numbers = {
        name: in_unit(name, v, known[name].unit, known[name].label) if name in known else v for name, v in given.items()
    }
    units = {name: quantity.unit for name, quantity in known.items()}
    system = system_of(typed.values())
    if not asked:
        if system and system != own_system(chart):
            units = {name: for_result(unit, system, list(typed.values())) for name, unit in units.items()}
        units |= typed
    return [replace(_answer(chart, s, units, tuple(given)), plain=not (typed or asked)) for s in solve(chart, numbers)]


def _answer(chart: ChartSpec, solution: Solution, units: Mapping[str, str], given: tuple[str, ...]) -> Answer:
    known = named(chart)

    def shown(name: str, value: float) -> float:
        return converted(value, known[name].unit, units[name]) if name in known else value

    values, cautions = {name: shown(name, value) for name, value in solution.values.items()}, list(solution.notes)
    for name in off_the_chart(chart, solution.values):
        low, high = shown(name, chart.variables[name].low), shown(name, chart.variables[name].high)
        cautions.append(f"{name} = {values[name]:.4g} is beyond the drawn range, {low:g} to {high:g}.")
    return Answer(chart, values, {name: units[name] for name in values if units.get(name)}, given, tuple(cautions))


def _with_unit(value: Any, quantity: Quantity | None) -> Any:
    """A plain number, with the unit that it has on the chart as loaded."""
    plain = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
    return f"{float(value)!r} {quantity.unit}" if plain and quantity and quantity.unit else value


def _in_own_units(source: Source, chart: ChartSpec, system: str | None) -> Source:
    old = source.overrides
    constants = {name: _with_unit(value, chart.constants.get(name)) for name, value in old.constants.items()}
    ranges = {name: [_with_unit(end, chart.variables[name]) for end in ends] for name, ends in old.ranges.items()}
    overrides = replace(old, constants=constants, ranges=ranges, units=None)
    return replace(source, table=with_defaults(source.table, system), overrides=overrides)


def _calculated(source: Source, loaded: ChartSpec, given: Mapping[str, Any], typed: Mapping[str, str]) -> list[Answer]:
    known, asked = named(loaded), source.overrides.units
    for name, value in given.items():
        if name not in known:
            raise ChartError(unknown("quantity", name, known))
        if known[name].unit and not has_unit(value) and name in loaded.quantities and name not in loaded.constants:
            usual = for_result(known[name].unit, asked or system_of(typed.values()) or own_system(loaded) or "si")
            raise ChartError(f"{name} needs a unit. Write it after the number, as in {name}=10{usual}.")
    given = {name: _with_unit(value, loaded.constants.get(name, known[name])) for name, value in given.items()}
    settings = {n: given[n] for n in given if n in loaded.constants and n not in loaded.quantities}
    for name in set(settings) & set(source.overrides.constants):
        raise ChartError(f"{name} is given twice. Keep one.")
    system = system_of(typed.values()) or asked
    source = _in_own_units(source, loaded, system).setting(settings)
    chart = source.bare()
    known = named(chart)
    numbers = {
        n: checked_number(n, in_unit(n, v, known[n].unit, known[n].label), known[n].limits) for n, v in given.items()
    }
    for name in (name for name in numbers if math.isinf(numbers[name]) and name not in settings):
        raise ChartError(f"{name} = {numbers[name]} is impossible. It must be finite.")
    numbers = {name: value for name, value in numbers.items() if name not in settings}
    shown_in = asked or system or own_system(chart) or "si"
    units = {name: for_result(q.unit, shown_in, list(typed.values())) for name, q in known.items()}
    units |= {} if asked else typed
    wanted = [name for name in numbers if name in chart.quantities]
    error = ChartError(f"no calculation takes {', '.join(wanted)} together. `show` lists what each takes.")
    for calculation in (c for c in chart.calculations if c.names >= set(wanted)):
        try:
            found = _by(calculation, source, chart, {**calculation.defaults, **numbers}, units)
        except TooFew as too_few:
            error = error if isinstance(error, TooFew) else too_few
        else:
            return [replace(a, given=(*dict.fromkeys([*given, *a.given]),)) for a in found]
    raise error


def _by(
    calculation: Calculation, source: Source, chart: ChartSpec, given: Mapping[str, float], units: Mapping[str, str]
) -> list[Answer]:
    fixed = set(chart.constants) - set(chart.quantities)
    # A constant follows from the section where it can. Else it keeps its value, and its equation gives a length.
    setting = [e for e in calculation.equations if e.name in fixed and e.uses <= {*given, *fixed}]
    settled = {
        e.name: float(f"{scope_with(chart).formula(e.formula)(given):.12g}")
        for e in setting
        if e.name not in source.overrides.constants
    }
    chart = source.setting(settled).bare() if settled else chart
    equations = [
        e for e in calculation.equations if e.name not in fixed or math.isfinite(chart.constants[e.name].value)
    ]
    solutions, formed = reckoned(chart, equations, given), _formed(chart, equations, given, setting)
    exact, cautions = _exact(chart, calculation, equations, given)
    used = [name for name in chart.constants if name in fixed and math.isfinite(chart.constants[name].value)]
    constants = {n: converted(chart.constants[n].value, chart.constants[n].unit, units[n]) for n in used}
    found = []
    for solution in solutions:
        values = {n: 0.0 if solution.bound and abs(v) < 1e-7 else v for n, v in solution.values.items()}
        values |= {n: float(chart.definitions[n].formula(values)) for n in formed if n in chart.definitions}
        answer = _answer(chart, replace(solution, values=values), units, tuple(given))
        beside = {n: converted(v, chart.quantities[n].unit, units[n]) for n, v in exact.items() if n not in formed}
        rules = {scope_with(chart).condition(rule): text for rule, text in calculation.cautions.items()}
        broken = [text for rule, text in rules.items() if set(rule.variables) <= set(values) and rule.holds(values)]
        found.append(
            replace(
                answer,
                values={
                    **answer.values,
                    **{n: constants[n] for n in settled},
                    **{n + EXACT: v for n, v in beside.items()},
                },
                units={**{n: u for n, u in units.items() if u}, **{n + EXACT: units[n] for n in beside if units[n]}},
                cautions=(*answer.cautions, *broken, *cautions),
                calculation=calculation,
                formed=formed,
                constants=constants,
            )
        )
    return found


def _formed(
    chart: ChartSpec, equations: Sequence[Equation], given: Mapping[str, float], setting: Sequence[Equation]
) -> dict[str, str]:
    formed = {equation.name: equation.formula for equation in setting}
    fixed = {name for name, definition in chart.definitions.items() if not definition.formula.variables}
    known = {*given, *fixed, *(name for name in chart.scope.constants if name not in chart.quantities)}
    for _ in equations:
        for equation in equations:
            is_result = equation.name in chart.quantities and chart.quantities[equation.name].result
            if equation.name not in known and equation.uses <= known and not is_result:
                formed[equation.name] = equation.formula
                known.add(equation.name)
    return formed


def _exact(
    chart: ChartSpec, calculation: Calculation, equations: Sequence[Equation], given: Mapping[str, float]
) -> tuple[dict[str, float], list[str]]:
    """The results by the exact equations, and what to warn of."""
    if not calculation.exact:
        return {}, []
    better = {equation.name: equation for equation in calculation.exact}
    try:
        values = reckoned(chart, [better.get(equation.name, equation) for equation in equations], given)[0].values
    except ChartError:
        return {}, ["exact theory has no solution for these values."]
    return {n: values[n] for n, q in chart.quantities.items() if n in values and n not in given and q.result}, []
