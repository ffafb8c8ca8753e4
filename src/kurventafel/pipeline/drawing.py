"""Laying a chart out and proving it, which need each other: the proof is printed on the sheet."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..chart.model import ChartSpec
from ..chart.solving.example import with_example
from ..common.language import translate, using_language
from ..errors import ChartError, FileError, Unsuitable, fault_in
from ..layout.page.compose import Composition, compose
from ..layout.paper import page_sizes
from ..layout.sheet import Group, Sheet
from ..layout.templates.style import A4_AREA
from ..layout.templates.template import Template
from ..proof.report import Proof, placeholder_proof, prove, require_true
from ..proof.statement import in_brief, in_words
from ..proof.warnings import POOR, crowding_warnings, reading_warnings
from .forms import Forms

# Factors on the reading error: for each panel that the reader must work, and for a form that comes later in the order.
STEP_PRICE, CLEARLY_BETTER = 1.1, 1.2


class Drawing(NamedTuple):
    """`chart` has the panels that were chosen for it."""

    sheet: Sheet
    proof: Proof
    chart: ChartSpec
    composition: Composition


def draw_chart(chart: ChartSpec, paper: str, template: Template | None = None) -> Drawing:
    """The first form of the chart that is true on this paper and reads well; if none does, the one that reads best."""
    page_sizes(paper)
    with using_language(chart.language):
        return _best(chart, paper, template)


def _best(chart: ChartSpec, paper: str, template: Template | None) -> Drawing:
    drawings = _true_drawings(chart, paper, template)
    try:
        best = next(drawings)
    except ChartError as error:
        raise FileError(chart.origin, fault_in(chart.origin, error)) from None
    # There are at most three forms to try. When they run out, or one cannot be set, the best stands.
    with suppress(ChartError):
        while not chart.panels and chart.kind == "auto" and best.proof.ninth_decile > POOR:
            rival = next(drawings)
            if CLEARLY_BETTER * _cost(rival) < _cost(best) * (1 - 1e-9):
                best = rival
    return best


def _cost(drawing: Drawing) -> float:
    return drawing.proof.ninth_decile * STEP_PRICE ** len(drawing.chart.panels)


def _true_drawings(chart: ChartSpec, paper: str, template: Template | None) -> Iterator[Drawing]:
    """One for each form that is true on this paper. After the last, a `ChartError` says why there is no other."""
    forms, message, least = Forms(chart), "", math.inf
    for planned in forms:
        try:
            drawing = _drawn(with_example(planned), paper, template)
        except Unsuitable as error:
            forms.failure, message = error.reason, str(error)
            continue
        yield drawing
        forms.has_true_form, least = True, min(least, drawing.proof.ninth_decile)
        forms.failure = translate("one reading in ten would be off by {error:g} %", error=least)
    raise ChartError(message)


def _drawn(chart: ChartSpec, paper: str, template: Template | None) -> Drawing:
    proofs, magnification = [placeholder_proof(chart)], math.sqrt(math.prod(page_sizes(paper)[0]) / A4_AREA)

    def statement(panels: Sequence[Group] | None) -> list[str]:
        if panels is not None:
            proofs.append(prove(chart, panels))
            require_true(chart, proofs[-1], magnification)
        return in_words(chart, proofs[-1])

    composition = compose(chart, paper, statement, template, lambda: in_brief(chart, proofs[-1]))
    panels = [group for group in composition.sheet.groups if group.role == "panel"]
    crowded = crowding_warnings(chart, panels) if chart.form else ()
    chart = replace(chart, warnings=(*chart.warnings, *crowded, *reading_warnings(chart, proofs[-1])))
    return Drawing(composition.sheet, proofs[-1], chart, composition)
