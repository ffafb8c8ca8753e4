"""The scale of x over y along the far sides of a frame, which is read with a straightedge from the origin."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...chart.notation import Notation
from ...chart.quantities import Definition, Variable
from ...chart.range_ends import narrow_range
from ...numerics.arrays import Array
from ..scales.scale import DrawnScale, draw_scale, graduate_scale
from ..sheet import Group, Line, Rect
from .plot import Plot

# Values of x and y to the page.
Page = Callable[[Array | float, Array | float], Array]


def draw_rays(ratio: Definition, axes: tuple[Variable, Variable], page: Page, frame: Rect, plot: Plot) -> list[Line]:
    """The ticks. The frame is their spine."""
    ticks = []
    for sign, scale in _scales(ratio, axes, page, plot):
        middle = np.array([0.5])
        if ((scale.locate(middle) - frame.centre) * scale.normals(middle)).sum() < 0:
            scale = replace(scale, side=-scale.side)
        if sign < 0 and axes[1].high > 0:
            # Both signs meet at infinity, which the positive scale has.
            scale = replace(scale, stops=scale.stops[:-1])
        draw_scale(scale, own := Group(""), plot.placer)
        (plot.axes if sign > 0 else plot.repeats).append(scale)
        ticks += [replace(t, role="ray", value=sign * (t.value or 0)) for t in own.lines("tick", ratio.name)]
    return ticks


def _scales(
    ratio: Definition, axes: tuple[Variable, Variable], page: Page, plot: Plot
) -> Iterator[tuple[int, DrawnScale]]:
    """Along the sides of the greatest y and x. Negative ratios are graduated by their size."""
    x, y = axes

    def graduated(low: float, high: float, spacing: str, sign: int, point: Callable[[Array], Array]) -> DrawnScale:
        texts = {key: getattr(ratio, key) for key in ("name", "symbol", "label", "meaning")}
        notation = Notation(ratio.unit, prefix="−" * (sign < 0))
        wide = Variable(**texts, low=low, high=high, spacing=spacing, notation=notation)
        low, high = narrow_range(wide, parts=25)
        variable = replace(wide, low=low, high=high)
        return graduate_scale(variable, lambda at: point(variable.at(at)), 1, plot.style)

    if y.high > 0:
        yield 1, graduated(x.low / y.high, x.high / y.high, "linear", 1, lambda e: page(e * y.high, y.high))
    for sign, far, near in ((1, y.high, y.low), (-1, -y.low, -y.high)):
        # A side that reaches only a little past zero has no room for a scale there.
        if x.high > 0 and far > 0.1 * (y.high - y.low):

            def point(sizes: Array, sign: int = sign) -> Array:
                return page(x.high, sign * x.high / sizes)

            yield sign, graduated(x.high / far, x.high / near if near > 0 else math.inf, "reciprocal", sign, point)


def ray_through(point: Array, origin: Array, frame: Rect) -> Array:
    """From the origin through a point, to where that leaves the frame."""
    run = point - origin
    sides = np.where(run > 0, (frame.right, frame.bottom), (frame.left, frame.top))
    moving = np.abs(run) > 1e-9
    return np.array([origin, origin + run * ((sides - origin)[moving] / run[moving]).min(initial=1e9)])
