"""Taking one step of a plan, for all rows at once."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...expressions.formula import Condition, Formula, Values
from ...numerics.arrays import Array, Real
from ..model import Least
from ..quantities import Measure, Variable
from .cases import Cause, Failure, Rows
from .planning import Step
from .search import Effort, joint_zeros, zeros_of
from .system import Equation, System


def take_step(system: System, step: Step, rows: Rows, effort: Effort) -> tuple[Rows, list[Failure]]:
    """A row for each root, and the rows that had none."""
    own = Rows(rows.values, np.arange(len(rows)), rows.bound)
    if system.least and system.least.over in step.found and any(map(system.is_optimum, step.equations)):
        found, causes = _cheapest(system, system.least, step, own, effort)
    else:
        found, causes = _roots(system, step, own, effort)
    stopped = ~own.among(found)
    failures = []
    for cause, which in (*causes.items(), (Cause.NO_ROOT, stopped)):
        failures += [Failure(cause, step, rows[stopped & which])] * bool((stopped & which).any())
        stopped = stopped & ~which
    return Rows(found.values, rows.source[found.source], found.bound), failures


def decided_by(conditions: Iterable[Condition], names: Iterable[str]) -> list[Condition]:
    known = set(names)
    return [condition for condition in conditions if known.issuperset(condition.variables)]


def _roots(system: System, step: Step, rows: Rows, effort: Effort) -> tuple[Rows, dict[Cause, Array]]:
    """`rows` are numbered in their `source`. With the roots come the rows that have a special cause to have none."""
    unknowns, equation = [system.variables[name] for name in step.unknowns], step.equations[0]
    first, undecided, done = unknowns[0], np.zeros(len(rows), dtype=bool), []
    waiting = rows
    if len(step.found) == 1:
        if stated := equation.stated_for(first.name):
            return _by_formula(system, first, equation, rows.having({first.name: stated(rows.values)}))
        if formula := equation.solved_for(first):
            tried = rows.having({first.name: formula(rows.values)})
            value = tried.values[first.name]
            sound = _admitted(first, value) & np.isfinite(first.fraction(value) + equation.residual(tried.values))
            done, waiting = [tried[sound]], rows[~sound]
    if len(waiting) or not done:
        residuals = [chain_residual(step, equation, relative=len(unknowns) > 1) for equation in step.equations]
        if len(unknowns) > 1:
            zeros = joint_zeros(residuals, unknowns, waiting.values, len(waiting), effort)
        else:
            zeros = zeros_of(residuals[0], first, waiting.values, len(waiting), effort)
        found = waiting[zeros.rows].having(zeros.values)
        for name, formula in step.chain:
            found = found.having({name: formula(found.values)})
            found = found[_admitted(system.variables[name], found.values[name])]
        done.append(found)
        undecided[waiting.source] = zeros.undecided
    found = Rows.joined(done)
    return found[np.argsort(found.source, kind="stable")], {Cause.UNDECIDED: undecided}


def _admitted(variable: Variable, values: Array) -> Array:
    return variable.limits.admit(values) & (np.isfinite(values) | (values == variable.high))


def _by_formula(system: System, variable: Variable, equation: Equation, rows: Rows) -> tuple[Rows, dict[Cause, Array]]:
    values = rows.values[variable.name]
    kept, spared = _admitted(variable, values), np.zeros(len(rows), dtype=bool)
    if not any(variable.name in other.variables for other in system.equations if other is not equation):
        # Nothing else needs it. Under an even stress, the depth of the neutral axis is such a value.
        spared = ~kept & ((variable.name in system.optional) | (np.isinf(values) & isinstance(variable, Measure)))
    rows = rows.having({variable.name: np.where(kept, values, np.nan)})
    return rows[kept | spared], {Cause.NO_VALUE: np.isnan(values)}


def chain_residual(step: Step, equation: Equation, relative: bool = False) -> Formula:
    """The residual as a function of the step's unknowns."""
    explicit, links = equation.explicit, dict(step.chain)
    if not links:
        return equation.residual

    def function(trial: Values) -> Real:
        values = dict(trial)
        for name, formula in step.chain:
            values[name] = formula(values)
        if not (relative and explicit):
            return equation.residual(values)
        # Far from the root this is a logarithm, in which Newton's method crosses many decades in a step.
        wanted = values[explicit[0]]
        return np.arcsinh((explicit[1](values) - wanted) / (np.abs(wanted) + 1e-9))

    used = (*equation.variables, *(name for formula in links.values() for name in formula.variables))
    return Formula(equation.residual.text, tuple(name for name in dict.fromkeys(used) if name not in links), function)


def _cheapest(system: System, least: Least, step: Step, rows: Rows, effort: Effort) -> tuple[Rows, dict[Cause, Array]]:
    """Of the equation's roots and of the points where a condition just holds, the one of least cost."""
    effort = effort._replace(beyond=True)
    optimum = next(filter(system.is_optimum, step.equations))
    conditions = decided_by(system.conditions, (*rows.values, *step.found))
    roots, causes = _roots(system, step, rows, effort)
    candidates = [roots]
    for condition in conditions:
        if least.over in condition.variables and not condition.strict:
            equations = tuple(Equation(condition) if own is optimum else own for own in step.equations)
            edges = _roots(system, step._replace(equations=equations), rows, effort)[0]
            candidates.append(replace(edges, bound=np.full(len(edges), system.conditions.index(condition))))
    found = Rows.joined(candidates)
    found = found[~causes.get(Cause.UNDECIDED, np.zeros(len(rows), dtype=bool))[found.source]]
    for condition in conditions:
        found = found[np.broadcast_to(condition.holds(found.values), len(found))]
    if step.found != (least.over,):
        return _confirmed(system, least, optimum, found, effort), causes
    found = found[np.lexsort((np.broadcast_to(least.cost(found.values), len(found)), found.source))]
    found = found[np.diff(found.source, prepend=-1) > 0]
    return found.having({f"{least.over}_line": _line(least.over, roots, found)}), causes


def _confirmed(system: System, least: Least, optimum: Equation, found: Rows, effort: Effort) -> Rows:
    """Where other unknowns were found with it, those rows in which it is indeed the cheapest."""
    others = {name: column for name, column in found.values.items() if name != least.over}
    if not len(found) or not set(least.cost.variables) <= set(found.values):
        return found[found.bound < 0]
    best = _cheapest(system, least, Step((optimum,), (least.over,)), Rows.of(others), effort)[0]
    best = best[np.isclose(best.values[least.over], found.values[least.over][best.source], rtol=1e-6)]
    kept = Rows(best.values, found.source[best.source], best.bound)
    return kept[np.argsort(kept.source, kind="stable")]


def _line(name: str, roots: Rows, found: Rows) -> Array:
    """What the chart's line reads, for the rows that a bound decided: the nearest root."""
    place = np.searchsorted(found.source, roots.source).clip(max=len(found) - 1)
    line = np.full(len(found), np.nan)
    if len(found):
        order = np.argsort(-np.abs(roots.values[name] - found.values[name][place]), kind="stable")
        order = order[(found.source[place] == roots.source)[order]]
        line[place[order]] = roots.values[name][order]
    return np.where(found.bound >= 0, line, np.nan)
