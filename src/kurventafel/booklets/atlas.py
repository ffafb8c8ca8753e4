"""Many charts as one PDF, drawn on all cores."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ..chart.instructions import join_names
from ..chart.loading.catalogue import catalogue_files, locate
from ..chart.loading.codes import read_code
from ..chart.model import ChartSpec
from ..common.files import write_whole
from ..common.language import translate
from ..errors import MOST_CHARTS, ChartError, fault_in, warn
from ..export.pdf import to_pdf
from ..expressions.plain_text import plain_text
from ..layout.paper import page_sizes
from ..layout.sheet import Group, Sheet, Text
from ..layout.templates.style import style_for
from ..layout.templates.template import SMALLEST_TYPE, Template, read_template
from ..pipeline.drawing import draw_chart
from ..pipeline.sweeps import Outcome, run_jobs
from ..typography.fonts import set_in
from ..typography.text import POINT, set_plain
from . import words
from .front import Plate, front_pages
from .paths import pdf_path

Name = str | os.PathLike[str]
# The least margin in mm that holds a page number and keeps it 5 mm from the edge.
MARGIN = 7.5


def write_atlas(
    path: Name,
    charts: Sequence[Name],
    read: Callable[[Name], ChartSpec],
    code: Name | None,
    paper: str | None,
    template: Name | None,
    progress: Callable[[], object],
) -> int:
    """`read` loads a chart with the code. Returns the number of pages."""
    path, names = pdf_path(path), list(dict.fromkeys(charts)) or list(catalogue_files())
    if len(names) > MOST_CHARTS:
        raise ChartError(f"atlas: has {len(names):,} charts. It takes at most {MOST_CHARTS:,}.")
    # Whatever would fail every chart alike is refused once, before any is drawn.
    origins = {name: locate(name)[1] for name in names}
    size = min(page_sizes("A4" if paper is None else paper))
    look, preset = read_template(template), read_code(code, {}, {}) if code else None
    done: dict[object, Outcome] = {}
    for outcome in run_jobs(partial(_plate, read, paper, look), names):
        done[outcome.value] = outcome
        progress()
    results = [(origins[name], done[name]) for name in names]
    if failed := [f"{origin}: {o.error}" for origin, o in results if o.error]:
        raise ChartError("\n".join([f"{path}: not written, since {len(failed)} of {len(names)} charts fail.", *failed]))
    for origin, outcome in results:
        for warning in outcome.warnings:
            warn(f"{origin}: {warning}")
    if preset and (silent := [origin for origin, outcome in results if outcome.result.without_code]):
        warn(f"the code {preset.name} has nothing to say to {join_names(silent)}. The atlas has each as without it.")
    plates: list[Plate] = [outcome.result for _, outcome in results]
    applies = preset and not all(plate.without_code for plate in plates)
    with set_in(look.typeface):
        pages = front_pages(plates, size, _with_margin(look, size), preset.full_title if preset and applies else "")
        pages += [plate.sheet for plate in plates]
        pages[1:] = [_numbered(sheet, number, look) for number, sheet in enumerate(pages[1:], 2)]
    write_whole(path, to_pdf(pages, translate(words.ATLAS)))
    return len(pages)


def _with_margin(template: Template, size: tuple[float, float]) -> Template:
    return replace(template, margin=max(template.margin, MARGIN / min(style_for(*size, template).unit, 1)))


def _plate(read: Callable[[Name], ChartSpec], paper: str | None, template: Template, name: Name) -> Plate:
    try:
        chart = read(name)
        paper = chart.sheet if paper is None else paper
        drawing = draw_chart(chart, paper, _with_margin(template, page_sizes(paper)[0]))
    except ChartError as error:
        raise ChartError(fault_in(locate(name)[1], error)) from None
    warn(*drawing.chart.warnings)
    sheet = replace(drawing.sheet, bookmark=plain_text(chart.title) or chart.name)
    return Plate(sheet, chart.name, chart.subtitle, bool(chart.code_warnings))


def _numbered(sheet: Sheet, number: int, template: Template) -> Sheet:
    """With its number in the margin, below the frame."""
    size = sheet.width, sheet.height
    style = style_for(*size, _with_margin(template, size))
    margin, scale = style.template.margin * style.unit, max(style.unit, 1)
    block = set_plain(str(number), SMALLEST_TYPE * POINT * scale, "bold")
    folio = Text(block, sheet.width - margin - block.width, sheet.height - margin + 2.4 * scale, style.colours["ink"])
    return replace(sheet, groups=(*sheet.groups, Group("foot", items=[folio])))
