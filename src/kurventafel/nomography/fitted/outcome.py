"""What a fit gives back."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...chart.panels import AlignmentPanel
from ...chart.quantities import Variable
from ...expressions.formula import Relation


@dataclass(frozen=True)
class Unfit:
    """`reason` is a clause for users, such as "the best fit misses by 1.4 mm"."""

    reason: str


@dataclass(frozen=True)
class Fitted:
    """The rows lie in the unit square, and `miss_mm` holds where that is stretched over 160 x 175 mm.

    `variables` replace the chart's: the scales hold over these ranges only, which may be narrower.
    """

    panel: AlignmentPanel
    variables: Mapping[str, Variable]
    miss_mm: float


@dataclass(frozen=True)
class Residual:
    """How far the `count` readings within the ranges lie from the fit, in the result's unit."""

    rms: float
    largest: float
    worst_row: int
    count: int


@dataclass(frozen=True)
class FittedReadings(Fitted):
    """The panel's relation is the nomogram's own, so it has no miss."""

    residual: Residual


@dataclass(frozen=True)
class FittedSurface:
    relation: Relation
    variables: Mapping[str, Variable]
    residual: Residual
