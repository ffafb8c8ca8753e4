"""Forms of several panels, which hand their answers on through turning lines."""

from collections.abc import Sequence

import numpy as np

from ...chart.panels import AlignmentPanel, Row
from ...chart.quantities import Variable
from ...common.language import translatable, translate
from ...expressions.formula import Formula, Relation, Values
from ...numerics.arrays import Array
from ...numerics.scanning import scan_for_root
from .form import Form
from .loci import true_ranges
from .placing import place_chain
from .solutions import Problem, by_name
from .steps import Plan


def build_chain(problem: Problem, plan: Plan) -> Form | None:
    if not (layout := place_chain(problem, plan)):
        return None
    maps, ends = layout
    loci = [locus.then(maps[line]) for line, locus in enumerate(plan.loci)]
    rows = [Row((name,), locus.at) for name, locus in zip(problem.names, loci, strict=True)]
    hidden = {}
    for number, line in enumerate(sorted(ends), 1):
        # No name that a user can type has a space. The value is the share of the way along the line.
        name = f"turning line {number}"
        hidden[name] = Variable(name=name, symbol=f"T_{{{number}}}", low=0.0, high=1.0, hidden=True)
        rows.append(_turning_row(name, *ends[line]))

    panels, carriers = [], {}
    for number, step in enumerate(plan.steps, 1):
        own = tuple(rows[line] for line in step.lines)
        *known, answer = (row.variables[0] for row in own)
        if answer in hidden:
            carriers[answer] = share = _share_along(own, *ends[step.lines[2]])
            relation = _turning_relation(answer, share)
        else:
            relation = _final_relation(own, problem.variables[step.lines[2]])
        joins = max((name for name in known if name in hidden), key=list(hidden).index, default=None)
        panels.append(
            AlignmentPanel(name=f"step-{number}", rows=own, relation=relation, joins=joins, answers=(answer,))
        )

    def last_alignment(points: Array) -> Array:
        values = by_name(problem.names, points)
        for name, formula in carriers.items():
            values[name] = formula(values)
        return panels[-1].relation(values)

    in_one_piece = all(
        np.abs(locus.at(variable.at(np.linspace(0, 1, 513)))[:, :2] - 0.5).max() < 1
        for locus, variable in zip(loci, problem.variables, strict=True)
    )
    if not (in_one_piece and problem.is_equivalent(last_alignment)):
        return None
    words = translatable(
        "{count} scales and {lines} turning lines" if len(hidden) > 1 else "{count} scales and a turning line"
    )
    name = translate(words, count=len(loci), lines=len(hidden))
    return Form(name, tuple(panels), hidden, true_ranges(zip(problem.variables, loci, strict=True)))


def _turning_row(name: str, start: Array, end: Array) -> Row:
    return Row((name,), lambda share: start + share[..., None] * (end - start))


def _ruler(rows: Sequence[Row], values: Values) -> Array:
    return np.cross(rows[0](values), rows[1](values))


def _relation_text(rows: Sequence[Row]) -> tuple[str, tuple[str, ...]]:
    names = tuple(row.variables[0] for row in rows)
    return f"{names[2]} in line with {names[0]} and {names[1]}", names


def _share_along(rows: Sequence[Row], start: Array, end: Array) -> Formula:
    text, names = _relation_text(rows)

    def share(values: Values) -> Array:
        ruler = _ruler(rows, values)
        return ruler @ start / (ruler @ (start - end))

    return Formula(text, names[:2], share)


def _turning_relation(name: str, share: Formula) -> Relation:
    return Relation(share.text, (*share.variables, name), lambda values: values[name] - share(values), (name, share))


def _final_relation(rows: Sequence[Row], result: Variable) -> Relation:
    """Its explicit formula gives the lowest value that the ruler meets on the scale, or nan."""
    text, names = _relation_text(rows)
    edges = result.at(np.array([-1e-9, *np.linspace(0, 1, 25), 1 + 1e-9]))

    def offset(ruler: Array, values: Values) -> Array:
        return (ruler * rows[2](values)).sum(axis=-1)

    def reading(values: Values) -> Array:
        ruler = _ruler(rows, values)
        return scan_for_root(lambda value: offset(ruler, {result.name: value}), edges)

    explicit = result.name, Formula(text, names[:2], reading)
    return Relation(text, names, lambda values: offset(_ruler(rows, values), values), explicit)
