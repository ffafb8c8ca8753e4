"""What the search for exact forms returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...chart.panels import AlignmentPanel
from ...chart.quantities import Variable


@dataclass(frozen=True)
class Form:
    """One way to draw a relation exactly. `hidden` holds the turning lines.

    A range that was rounded outward may end where a scale has no point, as a logarithm has none at 0. No
    reading gets there, so the row merely runs on, and `true_ranges` says how far it follows its formula.
    """

    name: str
    panels: tuple[AlignmentPanel, ...]
    hidden: Mapping[str, Variable] = field(default_factory=dict)
    true_ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
