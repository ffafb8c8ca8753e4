"""Refusing a chain whose scales, as placed, are too short or too close to read."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
import shapely

from ...chart.quantities import Variable
from ...common.language import english, join_series, translatable, translate
from ...errors import Unsuitable
from ...numerics.arrays import Array, arc_lengths, median
from ..paper import LONGEST, SIZES
from ..scales.scale import Locator

# In mm, on any paper: a whole scale, either half of a range of many decades, and the usual distance between two lines.
SHORTEST, SHORTEST_HALF, CLOSEST = 25, 6, 2.5
# The share of the paper's sides that scales can count on.
USABLE = 0.7


def require_readable(lines: Sequence[tuple[Variable, Locator]], size: Array) -> None:
    """`size` is that of the box which the lines fill."""
    share, fault = min(_findings(lines), key=lambda found: (found[0], english(found[1])))
    if share < 1:
        needed = size / (USABLE * max(share, 1e-9))
        named = (name for name, sides in SIZES.items() if name[0] == "A" and (np.sort(needed) <= sides).all())
        paper = next(named, "{:.0f}x{:.0f}mm".format(*np.ceil(needed / 100) * 100))
        remedied = translate("{fault} (it can be read on {paper})", fault=fault, paper=paper)
        raise Unsuitable(remedied if needed.max() <= LONGEST else fault)


def _findings(lines: Sequence[tuple[Variable, Locator]]) -> Iterator[tuple[float, str]]:
    """Each measure as a share of what it must be, with the words for its falling short."""
    shapes = {}
    for variable, locate in lines:
        fractions = np.linspace(0, 1, 65)
        points = locate(fractions)
        shapes[variable.name] = shapely.LineString(points)
        if not variable.hidden:
            arcs = arc_lengths(points)
            words = translate(
                "the scale of {name} would be only {length:.0f} mm long", name=variable.name, length=arcs[-1]
            )
            yield arcs[-1] / SHORTEST, words
            if variable.spacing == "log":
                # An even graduation will do as well as a logarithmic one.
                middles = np.interp([0.5, variable.fraction((variable.low + variable.high) / 2)], fractions, arcs)
                half = np.minimum(middles, arcs[-1] - middles).max()
                words = translatable("half the range of {name} would lie within {length:.0f} mm")
                yield half / SHORTEST_HALF, translate(words, name=variable.name, length=np.ceil(half))
    for first, second in permutations(shapes, 2):
        probes = shapely.line_interpolate_point(shapes[first], np.linspace(0, 1, 9), normalized=True)
        gap = median(shapely.distance(probes, shapes[second]))
        yield (
            gap / CLOSEST,
            translate("the lines of {names} would lie on each other", names=join_series(sorted((first, second)))),
        )
