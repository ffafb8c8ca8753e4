"""Setting a grid: cut into strips that fit the page's width, each drawn as blocks of rows under its head."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

from ..chart.quantities import Quantity
from ..common.language import translate
from ..layout.sheet import Item, Text, stroke
from ..layout.templates.style import Style
from ..typography.text import Block, joined, set_line, set_maths, set_plain
from ..typography.units import with_powers
from .cells import EMPTY, Column, Grid, Span

# In type sizes: from row to row, the least space between columns, and the space between blocks.
PITCH, SPACE, GUTTER = 1.23, 1.0, 1.6
ROWS_BETWEEN_RULES = 5


def type_size(style: Style) -> float:
    return 1.1 * style.type["body"]


@lru_cache(maxsize=8192)
def _cell(text: str, size: float) -> tuple[Block, float]:
    """The set number, and its width before the decimal point."""
    whole = re.match(r"[^.,×*†‡§]*", text)
    assert whole
    return set_plain(text, size), set_plain(whole[0], size).width


class _SetColumn:
    def __init__(self, column: Column, size: float, headed: bool) -> None:
        self.cells = column.cells
        # All digits are equally wide, so few shapes of number need measuring.
        shapes = [_cell(shape, size) for shape in {re.sub(r"\d", "0", cell) for cell in column.cells}]
        self.before = max(before for _, before in shapes)
        self.numbers = self.before + max(block.width - before for block, before in shapes)
        quantity = column.quantity
        unit = with_powers(quantity.unit)
        self.head = [set_maths(quantity.symbol, 1.1 * size), set_line(unit, 0.9 * size)] if headed else []
        self.width = max([self.numbers, *(block.width for block in self.head)]) + SPACE * size


def _named(quantity: Quantity) -> str:
    return f"${quantity.symbol}$ ({with_powers(quantity.unit)})" if quantity.unit else f"${quantity.symbol}$"


class Strip:
    """The stubs and some of the spans. `rows` are those that have a number in these spans."""

    def __init__(self, grid: Grid, spans: Sequence[Span], style: Style) -> None:
        self.grid, self.style, self.size = grid, style, type_size(style)
        size, self.pitch = self.size, PITCH * self.size
        # A lone result is named once above all its columns.
        lone = grid.across is not None and len(spans[0].columns) == 1
        self.stubs = [_SetColumn(column, size, True) for column in grid.stubs]
        self.spans = [[_SetColumn(column, size, not lone) for column in span.columns] for span in spans]
        self.span_heads, self.caption = [Block()] * len(spans), Block()
        if grid.across and lone:
            self.span_heads = [set_plain(span.head, size, "bold") for span in spans]
            result, across = _named(spans[0].columns[0].quantity), _named(grid.across)
            self.caption = set_line(translate("{result} for {across} =", result=result, across=across), 1.1 * size)
        elif grid.across:
            self.span_heads = [
                joined(
                    [
                        set_maths(grid.across.symbol, 1.1 * size),
                        set_line(f" = {s.head} {grid.across.unit}".rstrip(), size),
                    ]
                )
                for s in spans
            ]
        for columns, head in zip(self.spans, self.span_heads, strict=True):
            _widen(columns, head.width + SPACE * size)
        body = [column for columns in self.spans for column in columns]
        _widen(body, self.caption.width + SPACE * size)
        self.columns = self.stubs + body
        self.width = sum(column.width for column in self.columns)
        every = range(len(grid.stubs[0].cells))
        self.rows = [row for row in every if not grid.across or any(c.cells[row] != EMPTY for c in body)]

        # The head's lines, from the top: what spans columns, the symbols, the units.
        symbols, units = ([column.head[i] for column in self.columns if column.head] for i in (0, 1))
        lines = [[self.caption], symbols + self.span_heads, units] if lone else [self.span_heads, symbols, units]
        self.baselines, bottom = [], 0.25 * size
        for line in lines:
            used = [block for block in line if block.runs]
            self.baselines.append(bottom + max([0.95 * size, *(0.2 * size - block.ink[1] for block in used)]))
            if used:
                bottom = self.baselines[-1] + max(0.35 * size, *(0.1 * size + block.ink[3] for block in used))
        self.lone, self.head_height = lone, bottom + 0.2 * size

    def height(self, rows: int) -> float:
        return self.head_height + rows * self.pitch + 0.3 * self.size

    def draw(self, rows: Sequence[int], left: float, top: float, width: float) -> list[Item]:
        style, spare = self.style, (width - self.width) / len(self.columns)
        edges = list(accumulate((column.width + spare for column in self.columns), initial=left))
        starts = list(accumulate(map(len, self.spans), initial=len(self.stubs)))
        below, bottom, ink = top + self.head_height, top + self.height(len(rows)), style.colours["ink"]
        items: list[Item] = []

        def rule(y: float, line: str, colour: str = "ink") -> None:
            items.append(stroke([[left, y], [left + width, y]], style.pen(line, colour)))

        def centred(block: Block, first: int, last: int, line: int) -> None:
            if block.runs:
                items.append(
                    Text(block, (edges[first] + edges[last] - block.width) / 2, top + self.baselines[line], ink)
                )

        for start in starts[1:-1] if self.grid.across and not self.lone else ():
            items.append(stroke([[edges[start], top], [edges[start], bottom]], style.pen("light", "quiet")))
        centred(self.caption, starts[0], starts[-1], 0)
        for head, first, last in zip(self.span_heads, starts, starts[1:], strict=False):
            centred(head, first, last, int(self.lone))
        for index, column in enumerate(self.columns):
            for line, block in enumerate(column.head, 1):
                centred(block, index, index + 1, line)
        since, grouped = 0, self.grid.nested and len(self.stubs) > 1
        for place, row in enumerate(rows):
            y, same = below + 0.15 * self.size + place * self.pitch, self._same(row, rows[place - 1]) if place else 0
            new_group = grouped and same < len(self.stubs) - 1 and (since > 1 or same < len(self.stubs) - 2)
            if place and (new_group or (since >= ROWS_BETWEEN_RULES * (1 + grouped) and same < len(self.stubs))):
                rule(y, "light", "quiet" if new_group else "grid")
                since = 0
            since += 1
            for index, column in list(enumerate(self.columns))[min(same, len(self.stubs) - 1) :]:
                block, before = _cell(column.cells[row], self.size)
                x = (edges[index] + edges[index + 1] - column.numbers) / 2 + column.before - before
                items.append(Text(block, x, y + 0.94 * self.size, ink))
        if self.spans:
            items.append(stroke([[edges[starts[0]], top], [edges[starts[0]], bottom]], style.pen("rule")))
        rule(top, "spine")
        rule(below, "rule")
        rule(bottom, "spine")
        return items

    def _same(self, row: int, above: int) -> int:
        """How many of the inputs, from the left, are as in the row above."""
        differing = (index for index, stub in enumerate(self.stubs) if stub.cells[row] != stub.cells[above])
        return next(differing, len(self.stubs)) if self.grid.nested else 0


def _widen(columns: Sequence[_SetColumn], least: float) -> None:
    lacking = max(least - sum(column.width for column in columns), 0)
    for column in columns:
        column.width += lacking / len(columns)


def strips_of(grid: Grid, width: float, style: Style) -> list[Strip] | None:
    """The fewest strips that fit, as even as can be; None if even one span is too wide."""
    whole = Strip(grid, grid.spans, style)
    if whole.width <= width:
        return [whole]
    spans = grid.spans
    for count in range(math.ceil(whole.width / width), len(spans) + 1):
        cuts = [math.ceil(len(spans) * i / count) for i in range(count + 1)]
        stubs, widths = sum(c.width for c in whole.stubs), [sum(c.width for c in span) for span in whole.spans]
        if all(stubs + sum(widths[a:b]) <= width for a, b in pairwise(cuts)):
            strips = [Strip(grid, spans[a:b], style) for a, b in pairwise(cuts)]
            return strips if all(strip.width <= width for strip in strips) else None
    return None
