"""A template's type sizes, line weights and colours, grown to suit the paper."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...typography.text import POINT
from ..sheet import Pen
from .template import SMALLEST_TYPE, Template, lightness, read_template

A4_AREA = 210 * 297


@dataclass(frozen=True)
class Style:
    """All lengths are in mm. `unit` is what 1 mm of spacing on A4 becomes on this paper."""

    unit: float
    type: Mapping[str, float]
    lines: Mapping[str, float]
    colours: Mapping[str, str]
    families: tuple[str, ...]
    sketch_height: float
    template: Template

    @property
    def one_ink(self) -> bool:
        """Whether only their dashes can tell two families apart."""
        return len(set(self.families)) == 1

    @property
    def dotted_rulings(self) -> bool:
        """Whole rulings in full ink would pass for the lines of a family."""
        return abs(lightness(self.colours["grid"]) - lightness(self.colours["paper"])) > 0.5

    @property
    def padding(self) -> float:
        """Between a rule and the text beside it."""
        return 3 * self.unit

    def compact(self) -> "Style":
        """For a legend that would otherwise crowd the chart."""
        smaller = {name: max(0.9 * size, SMALLEST_TYPE * POINT) for name, size in self.type.items()}
        return replace(self, type=smaller, sketch_height=0.72 * self.sketch_height)

    def pen(self, line: str, colour: str = "ink", dashes: tuple[float, ...] = ()) -> Pen:
        width = self.lines[line]
        if colour == "grid" and self.dotted_rulings:
            # Screens and printers swell a dot to a pixel, so the dots stand far apart.
            return Pen(self.colours["grid"], 0.7 * width, (0.7 * width, 11 * width))
        return Pen(self.colours.get(colour, colour), width, tuple(d * self.unit for d in dashes))


def style_for(width: float, height: float, template: Template | None = None) -> Style:
    template = template or read_template()
    unit = max(0.85, (width * height / A4_AREA) ** template.growth)
    return Style(
        unit,
        {name: max(size * unit, SMALLEST_TYPE) * POINT for name, size in template.type.items()},
        {name: weight * unit**0.7 for name, weight in template.lines.items()},
        template.colours,
        template.families,
        29 * unit,
        template,
    )
