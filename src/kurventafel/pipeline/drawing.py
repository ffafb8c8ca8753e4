"""Laying a chart out and proving it, which need each other: the proof is printed on the sheet."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..chart.model import ChartSpec
from ..chart.solving.example import with_example
from ..common.language import using_language
from ..errors import ChartError, FileError, Unsuitable, fault_in
from ..layout.page.compose import Composition, compose
from ..layout.paper import page_sizes
from ..layout.sheet import Group, Sheet
from ..layout.templates.style import A4_AREA
from ..layout.templates.template import Template
from ..proof.report import Proof, in_words, placeholder_proof, prove, require_true
from ..proof.warnings import coarseness_warnings
from .forms import Forms


class Drawing(NamedTuple):
    """`chart` has the panels that were chosen for it."""

    sheet: Sheet
    proof: Proof
    chart: ChartSpec
    composition: Composition


def draw_chart(chart: ChartSpec, paper: str, template: Template | None = None) -> Drawing:
    """The best form of the chart that is true on this paper."""
    page_sizes(paper)
    with using_language(chart.language):
        return _best(chart, paper, template)


def _best(chart: ChartSpec, paper: str, template: Template | None) -> Drawing:
    forms, message = Forms(chart), ""
    try:
        for planned in forms:
            try:
                return _drawn(with_example(planned), paper, template)
            except Unsuitable as error:
                forms.failure, message = error.reason, str(error)
        raise ChartError(message)
    except ChartError as error:
        raise FileError(chart.origin, fault_in(chart.origin, error)) from None


def _drawn(chart: ChartSpec, paper: str, template: Template | None) -> Drawing:
    proofs, magnification = [placeholder_proof(chart)], math.sqrt(math.prod(page_sizes(paper)[0]) / A4_AREA)

    def statement(panels: Sequence[Group] | None) -> list[str]:
        if panels is not None:
            proofs.append(prove(chart, panels))
            require_true(chart, proofs[-1], magnification)
        return in_words(chart, proofs[-1])

    composition = compose(chart, paper, statement, template, lambda: proofs[-1].miss)
    if chart.form:
        panels = [group for group in composition.sheet.groups if group.role == "panel"]
        chart = replace(chart, warnings=(*chart.warnings, *coarseness_warnings(chart, panels, proofs[-1])))
    return Drawing(composition.sheet, proofs[-1], chart, composition)
