"""Solving a calculation's equations together with the chart's own, in whichever direction the given values ask."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..errors import ChartError
from .calculation import Equation, scope_with
from .formula import Formula, Relation
from .model import ChartSpec
from .solve import AGREEMENT, Search, Solution, TooFew, between, extended, off_the_chart, with_results
from .steps import Step, planned, unknowns_in


def reckoned(chart: ChartSpec, equations: Sequence[Equation], given: Mapping[str, float]) -> list[Solution]:
    """All values are in the file's own units."""
    try:
        return _solved(chart, equations, given)
    except TooFew:
        raise
    except ChartError:
        if chart.least and (limit := _from_both_sides(chart, equations, given)):
            return [limit]
        raise


def _from_both_sides(chart: ChartSpec, equations: Sequence[Equation], given: Mapping[str, float]) -> Solution | None:
    """The chart's numbers may be 0/0 for just this section. Then the solutions beside it meet there."""
    for name in given:
        try:
            below, above = (_solved(chart, equations, {**given, name: given[name] * k})[0] for k in (0.9998, 1.0002))
        except ChartError:
            continue
        if limit := between(below, above, given):
            return limit
    return None


def _solved(chart: ChartSpec, equations: Sequence[Equation], given: Mapping[str, float]) -> list[Solution]:
    scope = scope_with(chart)
    own = [scope.relation(equation.text) for equation in equations]
    own += [scope.relation(f"{name} = {value!r}") for name, value in given.items() if name in chart.definitions]
    joined = replace(chart, variables={**chart.variables, **chart.quantities}, scope=scope)
    search = Search(joined)
    solutions = [Solution({name: value for name, value in given.items() if name in joined.variables})]
    for step in _steps(chart, own, given):
        block, names = step
        is_last = len(names) == 1 and names[0] in chart.quantities and sum(names[0] in r.variables for r in own) == 1
        before, solutions = solutions, []
        for partial in before:
            if not names and block[0] in own:
                _check_agreement(block[0], partial.values, given)
                solutions.append(partial)
            elif is_last and _is_infinite(block[0], names[0], partial.values):
                solutions.append(partial)
            else:
                solutions += extended(search, partial, step)
    if not solutions:
        raise ChartError(
            " ".join(["no solution for these values.", *dict.fromkeys(search.reasons), chart.otherwise]).strip()
        )
    inside = [solution for solution in solutions if not off_the_chart(chart, solution.values)]
    return [with_results(joined, solution) for solution in inside or solutions]


def _is_infinite(relation: Formula, name: str, values: Mapping[str, float]) -> bool:
    """Such as the depth of the neutral axis under an even stress: it is left out."""
    explicit = relation.explicit if isinstance(relation, Relation) else None
    return bool(explicit and explicit[0] == name and np.isinf(explicit[1](values)))


def _steps(chart: ChartSpec, own: Sequence[Relation], given: Mapping[str, float]) -> list[Step]:
    reached = {name for relation in own for name in relation.variables} | set(given)
    for _ in chart.relations:
        reached.update(*(r.variables for r in chart.relations if reached & set(r.variables)))
    # The chart's own come first, since they know their inverses and their bounds.
    steps, waiting = planned([*(r for r in chart.relations if reached & set(r.variables)), *own], given, outright=own)
    if waiting:
        unknowns = unknowns_in(waiting, {*given, *(name for step in steps for name in step.unknowns)})
        names = [name for name, quantity in chart.quantities.items() if name in unknowns and quantity.result]
        names += [name for name in chart.shown if name in unknowns and name not in unknowns_in(own, ())]
        count = len(unknowns) - len(waiting)
        problem = (
            f"too few values. Give {count} more of" if count > 0 else "these values are too entangled. Give one of"
        )
        raise TooFew(f"{problem}: {', '.join(names)}.")
    return steps


def _check_agreement(relation: Formula, values: Mapping[str, float], given: Mapping[str, float]) -> None:
    for name in relation.variables:
        residual = relation({**values, name: values[name] * (1 + AGREEMENT * np.array([-1, 0, 1]))})
        if residual.min() <= 1e-12 and residual.max() >= -1e-12:
            return
    raise ChartError(f"the values of {', '.join(given)} contradict {relation.text}. Leave out the one to be found.")
