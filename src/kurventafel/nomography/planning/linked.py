"""Curve panels for four or more variables, linked by hidden axes.

A group of variables can be merged into one hidden axis if the relation depends on them only through one
number. That number is usually the relation's own value with all other variables held fixed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, islice

import numpy as np

from ...chart.model import ChartSpec
from ...chart.panels import CurvePanel
from ...chart.quantities import Variable
from ...expressions.formula import Formula, Relation, Values
from ...expressions.syntax import Node, Number, Product, Sum, children, names_in
from ...numerics.arrays import Array, lattice, quasi_random_points
from ...numerics.brackets import root_in_brackets
from .spacing import choose_spacing_for

PROBES = 120


@dataclass(frozen=True)
class _Group:
    """`lowest` and `highest` are the fractions of the members' ranges at which the carrier is so."""

    chart: ChartSpec
    names: tuple[str, ...]
    carrier: Variable
    value: Formula
    lowest: Array
    highest: Array

    def members(self, carried: Array) -> dict[str, Array]:
        """Some values of the members that give the carried value. Any such will do."""
        wanted = np.clip(carried, self.carrier.low, self.carrier.high)

        def at(share: Array) -> dict[str, Array]:
            return self.chart.at(self.names, self.lowest + share[..., None] * (self.highest - self.lowest))

        ends = np.zeros(np.shape(wanted))
        share = root_in_brackets(lambda share: self.value(at(share)) - wanted, ends, ends + 1)
        return at(np.where(wanted == self.carrier.low, 0, np.where(wanted == self.carrier.high, 1, share)))


@np.errstate(all="ignore")
def linked_panels(
    chart: ChartSpec, relation: Relation, result: str, others: Sequence[str]
) -> tuple[list[CurvePanel], dict[str, Variable]] | None:
    """The panels in reading order and their hidden axes, or None if the variables do not separate.

    `others` are all variables but the result, in the order in which they are tried.
    """
    formula = relation.explicit[1] if relation.explicit else relation
    finder = _Finder(chart, formula)
    for left in sorted(finder.chains(others, len(others) - 1), key=len, reverse=True):
        rest = [name for name in others if name not in left[-1].names]
        if len(rest) == 1:
            return _assembled(relation, left, rest[0], [], result)
        for right in finder.chains(rest, len(rest)):
            if len(right[-1].names) == len(rest):
                return _assembled(relation, left, result, right, result)
    return None


class _Finder:
    def __init__(self, chart: ChartSpec, formula: Formula) -> None:
        self.chart, self.formula = chart, formula
        self.probes = chart.at(formula.variables, quasi_random_points(PROBES, len(formula.variables)))
        self.known: dict[frozenset[str], _Group | None] = {}

    def chains(self, names: Sequence[str], most: int) -> list[list[_Group]]:
        """From each pair that merges, the groups got by taking in one more variable at a time."""
        chains = []
        for pair in combinations(names, 2):
            chain = [group] if (group := self.group(pair)) else []
            while chain and len(chain[-1].names) < most:
                grown = (self.group((*chain[-1].names, name)) for name in names if name not in chain[-1].names)
                if (group := next(filter(None, grown), None)) is None:
                    break
                chain.append(group)
            chains += [chain] if chain else []
            if chain and len(chain[-1].names) == most:
                break
        return chains

    def group(self, names: tuple[str, ...]) -> _Group | None:
        key = frozenset(names)
        if key not in self.known:
            trials = (self._merged(names, value) for value in self._carriers(names))
            self.known[key] = next(filter(None, trials), None) if self._may_merge(names) else None
        return self.known[key]

    def _may_merge(self, names: tuple[str, ...]) -> bool:
        """A quick test: the direction of steepest ascent among the members does not depend on the others."""
        shuffled = {name: column if name in names else np.roll(column, 1) for name, column in self.probes.items()}
        slopes = []
        for values in (self.probes, shuffled):
            moved = [{n: self.chart.variables[n].at(self.chart.variables[n].fraction(values[n]) + 1e-6)} for n in names]
            slopes.append(np.array([self.formula({**values, **one}) - self.formula(values) for one in moved]))
        with np.errstate(all="ignore"):
            cosines = np.abs((slopes[0] * slopes[1]).sum(axis=0)) / np.prod(np.linalg.norm(slopes, axis=1), axis=0)
        return bool(np.mean(cosines > 1 - 1e-6) > 0.8 * np.mean(np.isfinite(cosines)))

    def _carriers(self, names: tuple[str, ...]) -> Iterator[Formula]:
        """Numbers that may stand for the group: the relation's own value, or a part of its text."""
        for reference in (0.47, 0.13, 0.89):
            fixed = {n: self.chart.variables[n].at(reference) for n in self.formula.variables if n not in names}
            yield Formula("", names, partial(_with_fixed, self.formula, fixed))
        sides = [side for relation in self.chart.relations for side in relation.sides or ()]
        parts = (part for side in sides for part in _parts(side, set(self.chart.variables) - set(names)))
        formulas = (self.chart.scope.formula_of(part) for part in islice(parts, 200))
        yield from islice((formula for formula in formulas if set(formula.variables) == set(names)), 4)

    def _merged(self, names: tuple[str, ...], value: Formula) -> _Group | None:
        fractions = np.vstack([lattice(1000, len(names)), quasi_random_points(2000, len(names))])
        samples = value(self.chart.at(names, fractions))
        if not np.isfinite(samples).all() or np.ptp(samples) <= 1e-9 * np.abs(samples).max():
            return None
        lowest, highest = fractions[samples.argmin()], fractions[samples.argmax()]
        low, high = (float(value(self.chart.at(names, end))) for end in (lowest, highest))
        carrier = Variable(name="+".join(names), symbol="", low=low, high=high, hidden=True, spacing_free=True)
        group = _Group(self.chart, names, choose_spacing_for(carrier, samples[-2000:]), value, lowest, highest)
        carried = value(self.probes)
        true, stand_in = self.formula(self.probes), self.formula({**self.probes, **group.members(carried)})
        tested = np.isfinite(true) & (carried >= low) & (carried <= high)
        close = np.abs(true - stand_in)[tested] <= 1e-8 * np.abs(true[tested]).max(initial=0)
        return group if tested.any() and close.all() else None


def _with_fixed(formula: Formula, fixed: Values, values: Values) -> Array:
    return formula({**values, **fixed})


def _parts(node: Node, unwanted: set[str]) -> Iterator[Node]:
    """The parts of a formula without the unwanted variables, innermost first; also some terms of a sum."""
    for child in children(node):
        yield from _parts(child, unwanted)
    match node:
        case Sum(terms):
            yield Sum(tuple(term for term in terms if unwanted.isdisjoint(names_in(term[1]))))
        case Product(factors):
            kept = (factor for factor in factors if unwanted.isdisjoint(names_in(factor[1])))
            yield Product(((1, Number(1, "1")), *kept))
        case _ if unwanted.isdisjoint(names_in(node)):
            yield node


def _substituted(formula: Formula, groups: Sequence[_Group], names: tuple[str, ...]) -> Relation:
    """The formula as a function of `names`, with each group's carrier in place of its members."""

    def function(values: Values) -> Array:
        members = {name: v for group in groups for name, v in group.members(values[group.carrier.name]).items()}
        return formula({**values, **members})

    return Relation(formula.text, names, function)


def _steps(chain: list[_Group]) -> list[tuple[str, str, str, Relation]]:
    """For each group: the axis that it starts from, the family that it takes in, its carrier, and their relation."""
    steps = []
    for before, group in zip([None, *chain], chain, strict=False):
        start = before.carrier.name if before else group.names[0]
        family = next(name for name in group.names if name not in (before.names if before else [start]))
        value = _substituted(group.value, [before] if before else [], (start, family))
        steps.append((start, family, group.carrier.name, _giving(group.carrier.name, value)))
    return steps


def _giving(name: str, value: Formula) -> Relation:
    return Relation("", (*value.variables, name), lambda values: values[name] - value(values), (name, value))


def _assembled(
    relation: Relation, left: list[_Group], middle: str, right: list[_Group], result: str
) -> tuple[list[CurvePanel], dict[str, Variable]]:
    end = right[-1].carrier.name if right else result
    names = (left[-1].carrier.name, middle, end)
    if relation.explicit and not right:
        meeting = _giving(result, _substituted(relation.explicit[1], left[-1:], names[:2]))
    else:
        meeting = _substituted(relation, [left[-1], *right[-1:]], names)
    steps = [*_steps(left), (*names, meeting)]
    steps += [(carrier, family, start, own) for start, family, carrier, own in _steps(right)[::-1]]
    panels = []
    for index, (start, family, onward, own) in enumerate(steps):
        x, y = (start, onward) if index % 2 else (onward, start)
        panel = CurvePanel(name=str(index + 1), x=x, y=y, families={family: own}, joins=start if index else None)
        panels.append(replace(panel, answers=(result,) if result in panel.variables else ()))
    return panels, {group.carrier.name: group.carrier for group in (*left, *right)}
