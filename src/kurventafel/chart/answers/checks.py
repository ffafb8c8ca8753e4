"""Holding a solution against the rules of its chart and its code."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from ...errors import ChartError, suggestion
from ...expressions.syntax import Call, Name, Node, Sum
from ...units.conversion import conversion
from ...units.systems import is_load, is_stress
from ..calculation import UTILISATION
from ..code import Code
from ..loading.rules import read_rule
from ..model import ChartSpec
from ..rules import FROM_CODE, LIMIT, Inequality, Remedy, Rule
from .amounts import Numbers
from .attempts import solve_question
from .question import Question, named_quantities

# A value that `solve` printed, with four digits, must pass. So must a point read off a curve of capacity.
TOLERANCE, READING_TOLERANCE = 5e-4, 5e-3


@dataclass(frozen=True)
class Check:
    """`warning` is empty if the rule holds."""

    rule: str
    warning: str = ""


class _Sides(NamedTuple):
    value: float
    limit: float
    holds: bool


def rules_of(question: Question) -> tuple[list[Rule], list[str]]:
    """The rules in order of precedence, and a warning for each rule of the code that cannot be applied."""
    chart, code = question.chart, question.chart.preset
    rules, warnings = [], []
    known = {*named_quantities(chart), *chart.definitions, *chart.scope.constants, *(code.values if code else ())}
    for table in code.rules if code else ():
        if chart.name in table.texts("charts"):
            rules.append(read_rule(table, chart.scope.functions, known))
        elif "charts" not in table:
            try:
                rules.append(read_rule(table, chart.scope.functions, known))
            except ChartError as error:
                warnings.append(f"a rule is not checked: {error} If it is for other charts, list them under `charts`.")
        elif near := suggestion(chart.name, table.texts("charts"), cutoff=0.9):
            warnings.append(f"{table.origin}: {table.path} is not checked, since it does not name {chart.name}.{near}")
    return [*rules, *chart.rules, *_resistance(chart), *(_allowed_stresses(chart, code) if code else ())], warnings


def _resistance(chart: ChartSpec) -> Iterator[Rule]:
    if chart.capacity:
        holds = Inequality.of(f"{UTILISATION.name} <= 1", {})
        real = tuple(name for name in chart.steel if name in chart.quantities)
        drawn = tuple(name for name in chart.steel if name in chart.variables)
        yield Rule(
            "the section carries the loads", holds, (), tuple(Remedy({}, names) for names in (real, drawn) if names)
        )


def _allowed_stresses(chart: ChartSpec, code: Code) -> Iterator[Rule]:
    """A stress in a code is the greatest allowed for the chart's stress of that name, unless the chart has a rule."""
    ruled = {name for rule in chart.rules for name in rule.names}
    for name, quantity in named_quantities(chart).items():
        # A label marks a strength, such as the yield stress.
        is_allowed = name.startswith("sigma") and name in code.values and not code.values[name].label
        is_constant = name in chart.constants and name not in chart.quantities
        if is_allowed and not is_constant and FROM_CODE + name not in ruled and is_stress(quantity.unit):
            words = (quantity.label or name).removeprefix("allowed ")
            yield Rule(f"allowed {words}", Inequality.of(f"{name} <= {FROM_CODE}{name}", {}))


def checks_of(question: Question, rules: list[Rule], numbers: Numbers) -> list[Check]:
    """Of several rules with one name, the first that this solution has the values for."""
    checks: dict[str, Check] = {}
    for rule in rules:
        if rule.name not in checks and (sides := _sides(question, rule, numbers)):
            checks[rule.name] = Check(rule.name, "" if sides.holds else _warning(question, rule, numbers, sides))
    return list(checks.values())


def _sides(question: Question, rule: Rule, numbers: Numbers) -> _Sides | None:
    numbers = _with_code(question, rule, numbers)
    if not rule.names <= set(numbers) or not all(numbers.keep(condition) for condition in rule.when):
        return None
    value, limit = numbers.of(rule.holds.left), numbers.of(rule.holds.right)
    margin = (value - limit) * (1 if ">" in rule.holds.sign else -1)
    is_reading = UTILISATION.name in rule.names and not question.is_real
    slack = (READING_TOLERANCE if is_reading else TOLERANCE) * abs(limit) + 1e-9
    return _Sides(value, limit, margin > 0 if len(rule.holds.sign) == 1 else margin >= -slack)


def _with_code(question: Question, rule: Rule, numbers: Numbers) -> Numbers:
    """A value of the code takes the unit that the chart has for its kind."""
    code, own, more = question.chart.preset, question.amounts.own, {}
    units = [own[name] for name in (*sorted(rule.names), *own) if own.get(name)]
    for name in (name for name in rule.names if code and name not in numbers and name not in own):
        if code and (value := code.values.get(name.removeprefix(FROM_CODE))):
            more[name] = value.value
            for unit in units if value.unit else ():
                with suppress(ChartError):
                    factor, offset = conversion(value.unit, unit)
                    more[name] = value.value * factor + offset
                    break
    return Numbers(question.chart, {**numbers, **more}) if more else numbers


def _warning(question: Question, rule: Rule, numbers: Numbers, sides: _Sides) -> str:
    amounts, like = question.amounts, _like(rule.holds.left)
    subject = re.split("[<>≤≥]", rule.holds.text)[0].strip()
    if math.isnan(sides.value + sides.limit):
        return f"{rule.name}: the rule cannot be met, since it has no value for this case."
    wanted = {"<": "below", "<=": "at most", ">": "above", ">=": "at least"}[rule.holds.sign]
    text = f"{subject} = {amounts.text(like, sides.value)}, but must be {wanted} {amounts.text(like, sides.limit)}."
    remedies = (
        _tried(question, rule, remedy, numbers, sides) for remedy in rule.remedies or _less_load(question, rule)
    )
    return f"{rule.name}: {text}{next(filter(None, remedies), '')}"


def _like(node: Node) -> str:
    """A name that has the unit of the formula."""
    match node:
        case Name(name):
            return name
        case Sum(((_, first), *_)) | Call("abs" | "min" | "max", _, (first, *_)):
            return _like(first)
    return ""


def _less_load(question: Question, rule: Rule) -> list[Remedy]:
    """For a stress that is too high: the load at which it is just reached."""
    quantities, name = question.chart.quantities, _like(rule.holds.left)
    if name in question.numbers or not is_stress(question.amounts.own.get(name, "")):
        return []
    loads = [n for n, value in question.numbers.items() if value and n in quantities and is_load(quantities[n].unit)]
    return [Remedy({name: Sum(((sign, Name(LIMIT)),))}, (load,)) for load in sorted(loads) for sign in (1, -1)]


def _tried(question: Question, rule: Rule, remedy: Remedy, numbers: Numbers, sides: _Sides) -> str:
    """In words, if solving again shows that it helps."""
    amounts, known = question.amounts, Numbers(question.chart, {**numbers, LIMIT: sides.limit})
    settings = {name: known.of(formula) for name, formula in remedy.settings.items()}
    try:
        other = question.varied(settings, without=(*remedy.find, *[UTILISATION.name] * (not settings)))
        solutions = solve_question(other).solutions if not any(map(math.isnan, settings.values())) else []
    except ChartError:
        return ""
    for solution in solutions:
        after, names = _sides(other, rule, Numbers(other.chart, solution.values)), remedy.find
        if (not after or after.holds) and set(names) <= set(solution.values):
            found = {
                name: -solution.values[name] if name in question.negative else solution.values[name] for name in names
            }
            quotes = " and ".join(amounts.quote(name, value) for name, value in found.items())
            shown = " ".join(
                amounts.argument(n, v)
                for n, v in settings.items()
                if n in question.chart.constants and n not in question.chart.quantities
            )
            return f" It holds with {quotes}{f', from {shown}' if shown else ''}."
    return ""
