"""Solving a system for whatever was not given, for many cases at once."""

from collections.abc import Sequence

import numpy as np

from ...errors import ChartError
from ...numerics.arrays import Array, quasi_random_points
from ..quantities import Measure
from .agreement import check_agreement
from .cases import Cause, Failure, Outcome, Rows
from .limits import limits_at
from .planning import Plan, plan_steps
from .search import Effort
from .steps import decided_by, take_step
from .system import Equation, System

# Cases solved at a time, which bounds the memory.
BATCH = 500
MOST_ROWS = 100_000
MOST_PLANS = 5


@np.errstate(all="ignore")
def solve_cases(system: System, cases: Rows, effort: Effort = Effort()) -> Outcome:  # noqa: B008 (it is immutable)
    """Each case's solutions within the ranges or, where it has none and the effort goes so far, those beyond."""
    plan, batches, count = plan_steps(system, cases.values), [], 0
    for start in range(0, max(len(cases), 1), BATCH):
        batches.append(_solved(system, plan, cases[start : start + BATCH], effort))
        count += len(batches[-1].rows)
        if count > max(MOST_ROWS, 10 * len(cases)):
            raise ChartError(f"has more than {MOST_ROWS:,} rows, counting every root. Narrow the ranges.")
    return Outcome(
        Rows.joined([batch.rows for batch in batches]),
        [failure for batch in batches for failure in batch.failures],
        np.concatenate([batch.limits for batch in batches]),
    )


def _solved(system: System, plan: Plan, cases: Rows, effort: Effort) -> Outcome:
    rows, failures = _by_any_plan(system, plan, cases, effort)
    unsolved = [failure.rows for failure in failures if effort.thorough and _may_be_indeterminate(system, failure)]
    waiting = cases[cases.among(Rows.joined(unsolved))] if unsolved else cases[:0]
    limits = limits_at(system, waiting, lambda near: _with_results(system, _followed(system, plan, near, effort)[0]))
    # Only a formula of the chart's own is worth a word: the user can see that it has no value.
    told = [f.rows for f in failures if f.cause is Cause.NO_VALUE and not f.step.equations[0].defines]
    noted = limits.source[limits.among(Rows.joined(told))] if told else limits.source[:0]
    rows = Rows.joined([_with_results(system, rows), limits])
    return Outcome(rows[np.argsort(rows.source, kind="stable")], _remaining(failures, rows), noted)


def _may_be_indeterminate(system: System, failure: Failure) -> bool:
    equation = failure.step.equations[0]
    if failure.cause is Cause.UNDECIDED:
        # The cost has its least even where the equation for it vanishes.
        return system.is_optimum(equation)
    if failure.cause is Cause.NO_ROOT:
        variable = system.variables[failure.step.unknowns[0]]
        is_rearranged = equation.defines and equation.solved_for(variable) is not None
        return not failure.step.chain and (len(failure.step.unknowns) > 1 or is_rearranged)
    return failure.cause is Cause.NO_VALUE


def _remaining(failures: Sequence[Failure], solved: Rows) -> list[Failure]:
    failures = [failure._replace(rows=failure.rows[~failure.rows.among(solved)]) for failure in failures]
    return [failure for failure in failures if len(failure.rows)]


def _by_any_plan(
    system: System,
    plan: Plan,
    cases: Rows,
    effort: Effort,
    checks: tuple[Equation, ...] = (),
    unlinked: tuple[Equation, ...] = (),
) -> tuple[Rows, list[Failure]]:
    """A plan is made for names, and a case's numbers may defeat it. Then that case gets another plan."""
    rows, failures = _followed(system, plan, cases, effort)
    for failure in failures if len(checks) + len(unlinked) < MOST_PLANS else ():
        waiting = cases[cases.among(failure.rows) & ~cases.among(rows)]
        if fragile := _fragile(system, failure):
            changed = checks, (*unlinked, fragile)
        elif plan.has_checks and (doubted := _doubted(system, plan, failure)):
            changed = (*checks, doubted), unlinked
        else:
            continue
        other = plan_steps(system, cases.values, *changed)
        if len(waiting) and len(other.open) <= len(plan.open):
            rows = Rows.joined([rows, _by_any_plan(system, other, waiting, effort, *changed)[0]])
    return rows, _remaining(failures, rows)


def _fragile(system: System, failure: Failure) -> Equation | None:
    """A link that was rearranged so that it divides by a given zero. Whatever is tried, it has no usable value."""
    step = failure.step
    if failure.cause not in (Cause.NO_ROOT, Cause.UNDECIDED) or not step.chain:
        return None
    trials = quasi_random_points(16, len(step.unknowns))
    values = {name: column[:, None] for name, column in failure.rows.values.items()}
    values |= {name: system.variables[name].at(trials[None, :, i]) for i, name in enumerate(step.unknowns)}
    for link, (name, formula) in zip(step.links, step.chain, strict=True):
        values[name] = formula(values)
        usable = np.isfinite(link.residual(values)) & system.variables[name].limits.admit(values[name])
        if not link.stated_for(name) and not usable.any(axis=1).all():
            return link
    return None


def _doubted(system: System, plan: Plan, failure: Failure) -> Equation | None:
    """With surplus values: the equation that had better be a check, and leave its unknown to another."""
    for step in plan.steps:
        # Only the search for the least cost knows its bounds.
        if system.least and system.least.over in step.found and not any(map(system.is_optimum, step.equations)):
            return step.equations[-1]
    return None if failure.cause in (Cause.CONTRADICTION, Cause.CONDITION) else failure.step.equations[-1]


def _followed(system: System, plan: Plan, rows: Rows, effort: Effort) -> tuple[Rows, list[Failure]]:
    failures: list[Failure] = []
    conditions = list(system.conditions)
    for number, step in enumerate(plan.steps):
        if not len(rows):
            break
        if step.unknowns:
            rows, stopped = take_step(system, step, rows, effort)
            failures += stopped
        else:
            agrees = check_agreement(system, plan.steps[:number], step.equations[0], rows, effort)
            failures.append(Failure(Cause.CONTRADICTION, step, rows[~agrees]))
            rows = rows[agrees]
        for condition in decided_by(conditions, rows.values):
            conditions.remove(condition)
            holds = np.broadcast_to(condition.holds(rows.values), len(rows))
            failures.append(Failure(Cause.CONDITION, step, rows[~holds], condition))
            rows = rows[holds]
    for failure in failures:
        if failure.cause is Cause.UNDECIDED:
            rows = rows[~rows.among(failure.rows)]
    if len(rows):
        # Among equals, a solution on the chart's line hides one on a bound.
        rank = 2 * _rank(system, plan, rows) + (rows.bound >= 0)
        best = np.full(rows.source.max() + 1, 5 if effort.beyond else 1)
        np.minimum.at(best, rows.source, rank)
        rows = rows[rank == best[rows.source]]
    return rows, _remaining(failures, rows)


def _rank(system: System, plan: Plan, rows: Rows) -> Array:
    """0 on the chart, 1 beyond its ranges, and 2 where the chart does not describe the case at all."""
    rank = np.zeros(len(rows), dtype=int)
    for name in plan.found:
        if not isinstance(system.variables[name], Measure):
            outside = ~system.variables[name].covers(rows.values[name])
            rank = np.maximum(rank, outside.astype(int) + np.isnan(rows.values[name]))
    for condition in decided_by(system.usual, rows.values):
        rank = np.where(condition.holds(rows.values), rank, 2)
    return rank


def _with_results(system: System, rows: Rows) -> Rows:
    for name, formula in system.results.items():
        if name not in rows.values and set(formula.variables) <= set(rows.values):
            values = formula(rows.values)
            rows = rows.having({name: np.where(np.isfinite(values), values, np.nan)})
    # On a bound such as "no compression steel", what should be zero is a trace of rounding.
    return rows.having({n: np.where((rows.bound >= 0) & (np.abs(v) < 1e-9), 0.0, v) for n, v in rows.values.items()})
