"""The proof of a chain: one straightedge after another over the turning lines, and how far the last misses."""

from collections.abc import Sequence

import numpy as np

from ..chart.model import ChartSpec
from ..chart.panels import AlignmentPanel
from ..chart.solving.roots import first_root
from ..layout.sheet import Group
from ..numerics.arrays import Array, cross, length, normalise
from .alignment import SHORTEST_BASE
from .placed import SLIP, Findings, PlacedScale, of_usual, tried_values

READINGS = 8000


def prove_chain(chart: ChartSpec, panels: Sequence[AlignmentPanel], groups: Sequence[Group]) -> Findings:
    scales = {
        name: PlacedScale(group, chart.variables[name])
        for panel, group in zip(panels, groups, strict=True)
        for name in panel.variables
        if name in chart.shown
    }
    answer = panels[-1].answers[0]
    values, usual = _readings(chart, scales, answer)
    points = {name: scale.points(values[name]) for name, scale in scales.items()}
    # For a point on a turning line: how far the slips so far have moved it, as a vector along that line.
    drift: dict[str, Array] = {}
    sure, findings = np.ones(len(values[answer]), dtype=bool), Findings()
    with np.errstate(all="ignore"):
        for panel, group in zip(panels, groups, strict=True):
            found = panel.answers[0]
            first, second = (name for name in panel.variables if name != found)
            base = points[second] - points[first]
            direction = normalise(base)
            sure &= length(base) >= SHORTEST_BASE
            if found == answer:
                onward = scales[answer].rates(values[answer])
                findings.note(np.abs(cross(direction, points[answer] - points[first]))[sure])
            else:
                start, end = group.lines("pivot", found)[0].parts[0][[0, -1]]
                onward = end - start
                share = cross(direction, points[first] - start) / cross(direction, onward)
                points[found] = start + share[:, None] * onward
                # A straightedge that passes the end of a turning line misses it.
                findings.note(
                    (np.maximum(np.abs(share - 0.5) - 0.5, 0) * np.abs(cross(direction, onward)))[sure].max(initial=0)[
                        None
                    ]
                )
            slips = [SLIP + (np.abs(cross(direction, drift[n])) if n in drift else 0) for n in (first, second)]
            levers = [length(points[found] - points[name]) / length(base) for name in (second, first)]
            moved = (slips[0] * levers[0] + slips[1] * levers[1]) / np.abs(cross(direction, onward))
            drift[found] = moved[:, None] * onward
    findings.slips[answer] = of_usual(moved, usual, np.ones_like(usual))
    return findings


def _readings(chart: ChartSpec, scales: dict[str, PlacedScale], answer: str) -> tuple[dict[str, Array], Array]:
    """True readings with all values but one on ticks: the answer, or the first that is given. And which are usual."""
    relation = next(relation for relation in chart.relations if set(relation.variables) == set(scales))
    batches, are_usual = [], []
    for solved in (scales[answer], next(scale for name, scale in scales.items() if name != answer)):
        fixed = [scale for scale in scales.values() if scale is not solved]
        values, usual = tried_values(READINGS, fixed, with_usual=solved is scales[answer])
        values[solved.variable.name] = roots = first_root(relation, solved.variable, values)
        keep = solved.is_sure(roots) & chart.readable(values)
        batches.append({name: column[keep] for name, column in values.items()})
        are_usual.append(usual[keep])
    return {name: np.concatenate([batch[name] for batch in batches]) for name in scales}, np.concatenate(are_usual)
