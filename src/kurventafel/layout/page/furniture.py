"""Dividing a page: frame, title, the printer's check bar, the legend, and what is left for the chart."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...chart.model import ChartSpec
from ...common.language import translate
from ...typography.text import set_paragraph
from ..sheet import Item, Line, Rect, Text
from ..templates.style import Style
from .heading import heading
from .legend import Legend, Piece

# The check bar in mm, and the one for a page too narrow for that.
BAR, SHORT_BAR = 100, 50


@dataclass(frozen=True)
class Division:
    """Where the chart and the legend's columns lie, and the rule between them."""

    style: Style
    field: Rect
    columns: list[Rect]
    rule: tuple[tuple[float, float], tuple[float, float]] | None

    # The area that the legend leaves unused.
    blank: float = 0

    def filled(self, legend: Legend) -> list[list[Piece]] | None:
        """The legend's pieces for each column, or None if they do not fit."""
        if not self.columns:
            return []
        columns = legend.columns(self.columns[0].width, len(self.columns), self.columns[0].height)
        fits = max(map(legend.height, columns)) <= self.columns[0].height + 1e-6
        return columns if fits and legend.keeps_within(columns, self.columns[0].width) else None


class Page:
    def __init__(self, chart: ChartSpec, width: float, height: float, style: Style) -> None:
        self.chart, self.width, self.height, self.style = chart, width, height, style
        margin, self.padding = style.template.margin * style.unit, style.padding
        self.border = self.frame = Rect(margin, margin, width - margin, height - margin)
        if style.template.frame == "double":
            self.frame = self.border.inset(*[style.lines["frame"] / 2 + 0.7 * style.unit] * 4)
        self.head, head_bottom = heading(chart, self.frame, self.padding, style)
        self.body = Rect(self.frame.left, head_bottom, self.frame.right, self.frame.bottom)
        self.bar = BAR if self._holds(self.body, BAR) else SHORT_BAR

    def _holds(self, field: Rect, bar: float) -> bool:
        return field.width >= bar + 2 * self.padding + 2 * self.style.unit

    def divisions(self, legend: Legend) -> Iterator[Division]:
        """The narrowest legend at the side, and those with the most columns at the foot."""
        body, pad = self.body, self.padding
        if legend.is_empty:
            yield Division(legend.style, body, [], None)
            return
        narrowest = max(legend.narrowest, 21 * legend.size)
        tried = [
            (count, narrowest * (1 + 0.08 * step)) for count in (1, 2, 3) for step in range(10 if count < 2 else 5)
        ]
        for count, width in tried:
            left = body.right - count * (width + 2 * pad)
            boxes = Rect(left + pad, body.top + pad, body.right - pad, body.bottom - pad).split(
                [1] * count, True, 2 * pad
            )
            division = Division(
                legend.style,
                Rect(body.left, body.top, left, body.bottom),
                boxes,
                ((left, body.top), (left, body.bottom)),
            )
            if left < body.centre[0] - 0.1 * body.width:
                break
            if columns := division.filled(legend):
                unused = sum(box.height - legend.height(column) for box, column in zip(boxes, columns, strict=False))
                yield replace(division, blank=max(0, unused - 0.3 * body.height) * width)
                break
        most = min(int(body.width // (max(legend.narrowest, 22 * legend.size) + 2 * pad)), 5)
        for count in range(max(most - 1, 1), most + 1):
            width = body.width / count - 2 * pad
            columns = legend.columns(width, count)
            if not legend.keeps_within(columns, width):
                continue
            top = body.bottom - max(map(legend.height, columns)) - 2 * pad
            boxes = Rect(body.left + pad, top + pad, body.right - pad, body.bottom - pad).split(
                [1] * count, True, 2 * pad
            )
            yield Division(
                legend.style, Rect(body.left, body.top, body.right, top), boxes, ((body.left, top), (body.right, top))
            )

    def chart_box(self, division: Division) -> Rect | None:
        """The field above the check bar, or None if that bar or the heading does not fit."""
        style = self.style
        if any(text.x + text.block.ink[2] > self.frame.right for text in self.head if isinstance(text, Text)):
            return None
        if style.template.bar and not self._holds(division.field, self.bar):
            return None
        below = 7.5 * style.unit if style.template.bar else style.unit
        if style.template.bar:
            # Larger type than the default's, or a second line of it, needs more.
            words = division.field.bottom - min(text.y for text in self._bar(division.field) if isinstance(text, Text))
            below = max(below, words + 0.8 * style.type["body"])
        box = division.field.inset(style.unit, style.unit, style.unit, below)
        return box if min(box.size) > 25 * style.unit else None

    def draw(self, division: Division, legend: Legend, columns: list[list[Piece]]) -> list[Item]:
        style, body, template = self.style, self.body, self.style.template
        items: list[Item] = []
        if template.frame != "none":
            items.append(Line((self.border.corners,), style.pen("frame"), closed=True))
        if template.frame == "double":
            items.append(Line((self.frame.corners,), style.pen("rule"), closed=True))
        rules = [((body.left, body.top), (body.right, body.top))] if self.head else []
        if rules := rules + ([division.rule] if division.rule else []):
            items.append(Line(tuple(np.array(rules)), style.pen("rule")))
        for column, box in zip(columns, division.columns, strict=False):
            items += legend.draw(column, box)
        if template.title_block:
            items += legend.title_block(division.columns[-1].width).drawn(body.right, body.bottom)
        return [*items, *self.head, *(self._bar(division.field) if template.bar else [])]

    def _bar(self, field: Rect) -> list[Item]:
        style = self.style
        left, y, height = field.left + self.padding, field.bottom - 0.8 * self.padding, 0.9 * style.unit
        boxes = [Rect(left + start, y - height, left + start + 10, y).corners for start in range(0, self.bar, 20)]
        ink, size = style.colours["ink"], style.type["body"]
        words = translate("This bar is {length} mm long if the sheet is printed at true size.", length=self.bar)
        lines = set_paragraph(words, size, field.width - 2 * self.padding, "italic")
        return [
            Line(tuple(boxes), None, ink, closed=True),
            Line((Rect(left, y - height, left + self.bar, y).corners,), style.pen("light"), closed=True, role="bar"),
            *(
                Text(line, left, y - height - (0.45 + 1.2 * (len(lines) - 1 - place)) * size, style.colours["quiet"])
                for place, line in enumerate(lines)
            ),
        ]
