"""A sheet for a print shop: on a larger page, with bleed and crop marks."""

from dataclasses import replace
from itertools import product
from numbers import Real

import numpy as np

from ...errors import ChartError
from ..sheet import Group, Item, Line, Pen, Rect, Sheet
from .clipping import shifted

WHITE = "#ffffff"
# In mm: the most bleed; a crop mark's least distance from the trimmed edge, its length, and the paper beyond it.
MOST_BLEED, OFFSET, LENGTH, BEYOND = 25, 3.0, 5.0, 5.0
CROP_PEN = Pen("#000000", 0.09)


def ground(sheet: Sheet, area: Rect) -> list[Item]:
    """The sheet's colour over an area, unless it is white."""
    return [] if sheet.paper.lower() == WHITE else [Line((area.corners,), None, sheet.paper, closed=True)]


def for_print_shop(sheet: Sheet, crop_marks: bool, bleed: float) -> Sheet:
    """The paper's colour runs `bleed` mm past the trimmed edge, and the marks stay outside of that."""
    if isinstance(bleed, bool) or not isinstance(bleed, Real) or not 0 <= bleed <= MOST_BLEED:
        raise ChartError(f"bleed: {bleed!r} is impossible. It must be 0 to {MOST_BLEED} mm; 3 is usual.")
    offset = max(OFFSET, bleed + 1)
    border = offset + LENGTH + BEYOND if crop_marks else bleed
    trim = Rect(border, border, border + sheet.width, border + sheet.height)
    bled = trim.inset(*[-bleed] * 4)
    groups = [Group("ground", items=ground(sheet, bled)), *shifted(sheet, border, border)]
    if crop_marks:
        reach = np.array([[offset], [offset + LENGTH]])
        marks = (c + reach * axis * np.sign(c - trim.centre) for c, axis in product(trim.corners, np.eye(2)))
        groups.append(Group("marks", items=[Line(tuple(marks), CROP_PEN, role="crop")]))
    width, height = sheet.width + 2 * border, sheet.height + 2 * border
    return replace(sheet, width=width, height=height, paper=WHITE, groups=tuple(groups), trim=trim, bleed=bled)
