"""The proof of a whole sheet, as figures and in words."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..chart.model import ChartSpec, Comparison
from ..chart.panels import AlignmentPanel, ConversionPanel, CurvePanel
from ..common.language import english, join_list, translatable, translate
from ..errors import ChartError, Unsuitable
from ..layout.sheet import Group
from ..numerics.arrays import lattice, quantile
from ..units.rounding import format_number, format_significant
from .alignment import prove_alignment, prove_conversion
from .placed import LARGEST_MISS, SLIP, Findings, second_units

# The readings are a sample, so the largest miss is raised by this factor and then rounded up.
ALLOWANCE = 1.05


@dataclass(frozen=True)
class Proof:
    """`slips` has, for each answer, the median error and the one that 19 of 20 readings stay under."""

    kind: str
    miss: float
    mean_miss: float
    readings: int
    slips: dict[str, tuple[float, float]]
    comparisons: list[tuple[str, float, float]]

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "miss_mm": self.miss,
            "readings": self.readings,
            "slip_mm": SLIP,
            "slip": {name: {"median": a, "percentile_95": b} for name, (a, b) in self.slips.items()},
            "comparisons": [
                {"label": english(text), "low_percent": a, "high_percent": b} for text, a, b in self.comparisons
            ],
        }


def prove(chart: ChartSpec, groups: Sequence[Group]) -> Proof:
    """`groups` are the placed panels, in the chart's order."""
    found = list(_findings(chart, groups))
    if not found or not all(findings.readings for findings in found):
        raise Unsuitable(translate("no reading of the drawn chart could be checked"), "Check its ranges and panels.")
    slips = {}
    for name, errors in (item for findings in found for item in findings.slips.items()):
        if len(finite := errors[np.isfinite(errors)]):
            median, most = (float(f"{error:.2g}") for error in (quantile(finite, 0.5), quantile(finite, 0.95)))
            slips[name] = median, most
    miss = math.ceil(100 * ALLOWANCE * max(findings.miss for findings in found) + 0.05) / 100
    comparisons = [(c.label, *_spread(chart, c)) for c in chart.comparisons]
    readings = sum(findings.readings for findings in found)
    mean = sum(findings.total for findings in found) / readings
    return Proof(_kind(chart), math.ceil(10 * miss) / 10 if miss > 1 else miss, mean, readings, slips, comparisons)


def require_true(chart: ChartSpec, proof: Proof, magnification: float) -> None:
    """`magnification` is the paper's size against A4: a fit that holds there misses by more on a wall."""
    limit = LARGEST_MISS * (1.3 * magnification if chart.fitted and magnification > 1.01 else 1)
    if proof.miss > limit and chart.form:
        raise Unsuitable(translate("as drawn it misses by {miss:g} mm", miss=proof.miss))
    if proof.miss > limit and not chart.approximate:
        raise ChartError(
            f"{chart.origin}: panels: as drawn they miss the equation by {proof.miss:g} mm, so the chart would be "
            "wrong. Correct them, or set approximate = true to print that figure on the sheet."
        )


def _kind(chart: ChartSpec) -> str:
    return "curves" if isinstance(chart.panels[0], CurvePanel) else "alignment"


def _findings(chart: ChartSpec, groups: Sequence[Group]) -> Iterator[Findings]:
    readings: list[list[int]] = []
    for index, panel in enumerate(chart.panels):
        if panel.joins and chart.variables[panel.joins].hidden:
            readings[-1].append(index)
        else:
            readings.append([index])
    yield from (findings for group in groups if (findings := second_units(chart, group)).readings)
    for reading in readings:
        panels = [chart.panels[index] for index in reading]
        own = [groups[index] for index in reading]
        if isinstance(panels[0], ConversionPanel):
            yield prove_conversion(chart, panels[0], own[0])
        elif isinstance(panels[0], CurvePanel):
            # Traced lines illustrate; no equation of the chart speaks of them.
            if panels[0].families or any(graph.relation for graph in panels[0].graphs):
                from .curves import prove_curves

                yield prove_curves(chart, [panel for panel in panels if isinstance(panel, CurvePanel)], own)
        elif len(panels) == 1:
            yield prove_alignment(chart, panels[0], own[0])
        else:
            from .chains import prove_chain

            yield prove_chain(chart, [panel for panel in panels if isinstance(panel, AlignmentPanel)], own)


def _spread(chart: ChartSpec, comparison: Comparison) -> tuple[float, float]:
    """The least and the greatest difference over the ranges, in %, rounded outward."""
    names = list(dict.fromkeys(comparison.value.variables + comparison.against.variables))
    values = chart.at(names, lattice(30_000, len(names)))
    with np.errstate(all="ignore"):
        percent = 100 * (comparison.value(values) / comparison.against(values) - 1)
    percent = percent[chart.valid(values) & np.isfinite(percent)]
    if not len(percent):
        raise ChartError(
            f"{chart.origin}: compare: '{english(comparison.label)}' has no value in the ranges. Correct it."
        )
    return math.floor(10 * percent.min() + 1e-9) / 10, math.ceil(10 * percent.max() - 1e-9) / 10


def placeholder_proof(chart: ChartSpec) -> Proof:
    """Takes about as much room on the sheet as the real proof will."""
    answers = [name for panel in chart.panels for name in panel.answers]
    slips = {name: (0.0055, 0.055) for name in answers if name in chart.shown}
    return Proof(_kind(chart), 0.55, 0.5, 55_555, slips, [(c.label, -5.5, 5.5) for c in chart.comparisons])


def in_words(chart: ChartSpec, proof: Proof, typeset: bool = True) -> list[str]:
    """With `typeset`, variables appear as their symbols; otherwise by name."""
    words = translatable(
        "In {count} checks of this drawing, a straightedge misses its point by at most {miss:g} mm"
        if proof.kind == "alignment"
        else "In {count} checks of this drawing, a reading misses its line by at most {miss:g} mm"
    )
    most = translate(words, count=format_number(proof.readings, 0), miss=proof.miss)
    lines = [f"{most}."]
    if chart.approximate:
        words = translatable("{most}, and {mean:.1f} mm on average: this form approximates the equations.")
        lines = [translate(words, most=most, mean=proof.mean_miss)]
    names = {name: f"${chart.variables[name].symbol}$" if typeset else name for name in proof.slips}

    def amount(name: str, error: float) -> str:
        return f"{format_significant(error, 2)} {chart.variables[name].unit}".strip()

    if proof.slips:
        usual = join_list(
            translate("{name} by {error}", name=names[name], error=amount(name, median))
            for name, (median, _) in proof.slips.items()
        )
        most = join_list(amount(name, error) for name, (_, error) in proof.slips.items())
        words = translatable("A slip of {slip} mm typically moves {usual}, and 19 times in 20 by less than {most}.")
        lines.append(translate(words, slip=SLIP, usual=usual, most=most))
    for label, low, high in proof.comparisons:
        lines.append(translate("{label}: {low} to {high} %.", label=label, low=_signed(low), high=_signed(high)))
    for fit in chart.deviations:
        rms, largest = (f"{format_significant(size, 2)} {fit.unit}".strip() for size in (fit.rms, fit.largest))
        words = translatable("{label}: the points deviate by {rms} (root mean square), at most {largest}.")
        lines.append(translate(words, label=fit.label, rms=rms, largest=largest))
    return [chart.form, *lines] if chart.form else lines


def _signed(percent: float) -> str:
    return ("+" if percent > 0 else "") + format_number(percent, 1)
