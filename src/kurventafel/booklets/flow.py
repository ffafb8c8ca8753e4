"""Upright pages of text under a chart's head, filled from the top."""

from collections.abc import Sequence

from ..chart.model import ChartSpec
from ..layout.page.furniture import Division, Page
from ..layout.page.legend import Legend
from ..layout.sheet import Item, Text, stroke
from ..layout.templates.style import Style
from ..typography.text import Block, set_paragraph, set_plain

# In ems, from one baseline to the next.
LEADING = 1.3


class Flow:
    """`pages` has the items of each page; `top` is where the next ones go on the last."""

    def __init__(self, chart: ChartSpec, size: tuple[float, float], style: Style) -> None:
        self.style, self.size, self.page = style, style.type["body"], Page(chart, *size, style)
        pad = self.page.padding
        self.room = self.page.body.inset(pad, pad, pad, pad + 1.5 * self.size)
        self._furniture = self.page.draw(Division(style, self.page.body, [], None), Legend(chart, [], [], style), [])
        self.pages: list[list[Item]] = []
        self.turn()

    @property
    def left_over(self) -> float:
        return self.room.bottom - self.top

    def turn(self) -> None:
        self.pages.append(list(self._furniture))
        self.top = self.room.top

    def need(self, height: float) -> bool:
        """Turn the page if so much does not fit on it, and say whether it was turned."""
        if turning := height > self.left_over + 1e-6 and self.top > self.room.top:
            self.turn()
        return turning

    def put(self, lines: Sequence[Block], left: float, top: float, colour: str = "ink") -> None:
        for index, line in enumerate(lines):
            self.pages[-1].append(Text(line, left, top + (1 + LEADING * index) * self.size, self.style.colours[colour]))

    def rule(self, y: float, left: float, right: float, weight: str = "light", colour: str = "ink") -> None:
        self.pages[-1].append(stroke([[left, y], [right, y]], self.style.pen(weight, colour)))

    def paragraph(self, text: str) -> None:
        lines = set_paragraph(text, self.size, self.room.width)
        self.put(lines, self.room.left, self.top)
        self.top += (LEADING * len(lines) + 0.6) * self.size

    def heading(self, text: str, colour: str = "ink") -> None:
        self.put([set_plain(text, 1.35 * self.size, "bold")], self.room.left, self.top + 0.3 * self.size, colour)
        self.top += 2.1 * self.size
