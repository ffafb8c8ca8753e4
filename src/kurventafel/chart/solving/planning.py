"""The order in which equations give their unknowns."""

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from ...expressions.formula import Formula
from ..quantities import Measure
from .system import Equation, System

# Bounds on the search: so many unknowns are searched for at once, among so many equations or sets of unknowns.
MOST_JOINT, MOST_CANDIDATES, MOST_TEARINGS = 4, 32, 2000


class Step(NamedTuple):
    """Equations that together decide as many unknowns. One equation with no unknown is a check.

    For each trial of the unknowns, the `chain` first works out further variables, in its order.
    """

    equations: tuple[Equation, ...]
    unknowns: tuple[str, ...]
    chain: tuple[tuple[str, Formula], ...] = ()
    # The equations that the chain stands for.
    links: tuple[Equation, ...] = ()

    @property
    def found(self) -> tuple[str, ...]:
        return (*self.unknowns, *(name for name, _ in self.chain))


class Plan(NamedTuple):
    """The steps in turn, as far as the given values lead, and the equations that stay open."""

    steps: list[Step]
    open: list[Equation]

    @property
    def found(self) -> list[str]:
        return [name for step in self.steps for name in step.found]

    @property
    def has_checks(self) -> bool:
        return any(not step.unknowns for step in self.steps)


def unknowns_in(equations: Iterable[Equation], known: Collection[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for equation in equations for name in equation.variables if name not in known))


def plan_steps(
    system: System, given: Iterable[str], checks: Collection[Equation] = (), unlinked: Collection[Equation] = ()
) -> Plan:
    """The smallest steps first. The `checks` are not used to find anything, and the `unlinked` are in no chain."""
    steps, waiting, known = [], list(system.equations), set(given)
    unlinked = [*unlinked, *filter(system.is_optimum, waiting)]
    while step := _check(waiting, known) or _next(system, [e for e in waiting if e not in checks], known, unlinked):
        steps.append(step)
        known.update(step.found)
        waiting = [equation for equation in waiting if equation not in (*step.equations, *step.links)]
    return Plan(steps, waiting)


def _check(waiting: Sequence[Equation], known: set[str]) -> Step | None:
    return next((Step((equation,), ()) for equation in waiting if known.issuperset(equation.variables)), None)


def _next(system: System, waiting: list[Equation], known: set[str], unlinked: Collection[Equation]) -> Step | None:
    unknowns = {equation: unknowns_in([equation], known) for equation in waiting}

    def effort(step: Step) -> int:
        equation, variable = step.equations[0], system.variables[step.unknowns[0]]
        if equation.explicit and equation.explicit[0] == variable.name:
            return 0 if equation.defines else 1
        return 2 if equation.defines and equation.solved_for(variable) else 3

    if singles := [Step((equation,), names) for equation, names in unknowns.items() if len(names) == 1]:
        return min(singles, key=effort)
    # A chart's variables have ranges that say where to start, so they can be searched for together without a chain.
    ranged = [e for e in waiting if not any(isinstance(system.variables[name], Measure) for name in unknowns[e])]
    for size in range(1, MOST_JOINT + 1):
        candidates = [equation for equation in ranged if len(unknowns[equation]) <= size][:MOST_CANDIDATES]
        for block in combinations(candidates, size):
            if len(names := unknowns_in(block, known)) <= size:
                return Step(block, names)
        if len(ranged) < len(waiting) and (step := _torn(system, waiting, known, unlinked, size)):
            return step
    return next(filter(None, (_torn(system, waiting, known, unlinked, n) for n in range(1, MOST_JOINT + 1))), None)


def _torn(
    system: System, waiting: list[Equation], known: set[str], unlinked: Collection[Equation], count: int
) -> Step | None:
    """Tearing: so many unknowns from which formulas give the others, so that only those are searched for."""
    names = [name for name in system.variables if name in unknowns_in(waiting, known)]
    # One unknown is scanned over every size. Several need good starts.
    names.sort(key=lambda name: isinstance(system.variables[name], Measure) == (count > 1))
    steps = (_chained(system, waiting, known, tears, unlinked) for tears in combinations(names, count))
    return next(filter(None, islice(steps, MOST_TEARINGS)), None)


def _chained(
    system: System, waiting: list[Equation], known: set[str], tears: tuple[str, ...], unlinked: Collection[Equation]
) -> Step | None:
    reached, rest = known.union(tears), list(waiting)
    links: dict[str, tuple[Equation, Formula]] = {}
    while len(closing := [e for e in rest if reached.issuperset(e.variables)]) < len(tears):
        ready = [(e, names[0]) for e in rest if e not in unlinked and len(names := unknowns_in([e], reached)) == 1]
        ready.sort(key=lambda pair: not (pair[0].explicit and pair[0].explicit[0] == pair[1]))
        usable = ((e, name, f) for e, name in ready if (f := e.solved_for(system.variables[name])))
        if not (link := next(usable, None)):
            return None
        equation, name, formula = link
        links[name] = equation, formula
        reached.add(name)
        rest.remove(equation)
    closing = closing[: len(tears)]
    needed = set(unknowns_in(closing, known))
    for name in reversed(links):
        needed.update(links[name][1].variables if name in needed else ())
    if not needed.issuperset(tears):
        return None
    used = {name: link for name, link in links.items() if name in needed}
    chain = tuple((name, formula) for name, (_, formula) in used.items())
    return Step(tuple(closing), tears, chain, tuple(equation for equation, _ in used.values()))
