"""What stands on one spine: a scale with its second unit, a turning line, or a conversion."""

from dataclasses import replace

import numpy as np

from ...chart.model import ChartSpec
from ...chart.panels import ConversionPanel
from ...chart.quantities import Variable
from ...chart.range_ends import narrow_range
from ...chart.solving.roots import first_root
from ...numerics.arrays import Array, arc_lengths, normalise, perpendicular, points_along
from ..placer import Ink
from ..scales.scale import DrawnScale, draw_scale, graduate_scale, on_emptier_side
from ..sheet import Group, Line, Rect
from ..templates.style import Style
from .plot import PlacedGrid, Plot


def set_scale(scale: DrawnScale, group: Group, plot: Plot, others: list[Array], keep_side: bool) -> DrawnScale:
    """Choose the scale's side and draw it. `others` are the panel's other spines."""
    variable = scale.variable
    second = variable.second and not keep_side
    if variable.side and not keep_side:
        scale = scale.facing(variable.side)
    elif not keep_side and not second:
        scale = on_emptier_side(scale, plot.placer, others)
    if second:
        scale = replace(scale, paired=True)
        plot.seconds.append(replace(graduate_scale(variable, scale.locate, -scale.side, plot.style, True), paired=True))
        draw_scale(plot.seconds[-1], group, plot.placer)
    plot.scales.append(scale)
    draw_scale(scale, group, plot.placer)
    return scale


def draw_pivot(variable: Variable, spine: Array, group: Group, plot: Plot) -> None:
    """A turning line. On request it gets even marks, by which a point on it is found again."""
    style = plot.style
    pivot = Line((spine,), style.pen("medium"), role="pivot", variable=variable.name)
    group.items.append(pivot)
    if variable.name in plot.pivots:
        return
    plot.pivots[variable.name] = spine
    plot.placer.add(pivot, Ink.HARD)
    if plot.chart.graduate_pivots:
        upward = spine if spine[-1, 1] < spine[0, 1] else spine[::-1]
        counter = Variable(name=variable.name, symbol="", low=0, high=10, hidden=True)
        scale = graduate_scale(counter, lambda at: points_along(upward, at * arc_lengths(upward)[-1]), 1, style)
        plot.repeats.append(scale)
        draw_scale(plot.repeats[-1], group, plot.placer)


class Conversion:
    """One upright scale with a variable on either side."""

    weight = 0.4

    def __init__(self, chart: ChartSpec, panel: ConversionPanel) -> None:
        self.panel = panel
        self.first, self.second = first, second = [chart.variables[name] for name in panel.variables]
        self.roomy = replace(first, low=float(first.at(-1e-6)), high=max(first.high, float(first.at(1 + 1e-6))))
        # Where other panels share the second variable, its range may go beyond what the first reaches.
        if np.isnan(first_root(panel.relation, self.roomy, {second.name: second.at(np.array([0.0, 1.0]))})).any():
            reached = first_root(panel.relation, second, {first.name: first.at(np.linspace(0, 1, 401))})
            low, high = narrow_range(
                replace(second, low=float(np.nanmin(reached)), high=float(np.nanmax(reached))), parts=60
            )
            self.second = replace(second, low=low, high=high)

    def cost(self, box: Rect, style: Style) -> float:
        return float(-3 * np.log(box.height)) if min(box.size) > 45 * style.unit else np.inf

    def grids(self, box: Rect, style: Style) -> list[PlacedGrid]:
        return []

    def draw(self, plot: Plot, box: Rect) -> None:
        style, first, group = plot.style, self.first, Group("panel", self.panel.name)

        def shares(fractions: Array) -> Array:
            """Of the first variable's range, for fractions of the second's."""
            known = {self.second.name: self.second.at(fractions)}
            roots = [first_root(self.panel.relation, variable, known, cells=2) for variable in (first, self.roomy)]
            return first.fraction(np.where(np.isnan(roots[0]), roots[1], roots[0]))

        rises = bool(np.diff(shares(np.array([0.0, 1.0]))) > 0)
        falls = first.direction == "down" or (
            not first.direction and self.second.direction == ("down" if rises else "up")
        )
        ends = [box.bottom - 6 * style.unit, box.top + 13 * style.unit][:: -1 if falls else 1]

        def locate(fractions: Array) -> Array:
            return np.stack(np.broadcast_arrays(box.centre[0], ends[0] + fractions * (ends[1] - ends[0])), axis=-1)

        on_left = first.side != "right" and self.second.side != "left"
        scales = [
            graduate_scale(first, locate, 1, style).facing("left" if on_left else "right"),
            graduate_scale(self.second, lambda at: locate(shares(at)), 1, style).facing("right" if on_left else "left"),
        ]
        plot.panels.append(group)
        for scale in scales:
            plot.scales.append(replace(scale, paired=True))
            draw_scale(scale, group, plot.placer)
        for worked in plot.examples:
            if first.name in worked.values:
                point = locate(first.fraction(worked.values[first.name]))
                plot.add_reading(
                    worked,
                    self.panel.variables,
                    point,
                    perpendicular(normalise(np.diff(scales[0].spine[:2], axis=0)[0])),
                )
