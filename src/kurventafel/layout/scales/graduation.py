"""Which values of a scale get ticks and labels, and which values of a family get lines."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from itertools import pairwise

from ...chart.quantities import MOST_LINES
from .numbering import Numbering, decimals, divides
from .steps import INFINITY, Span, Stretch, cheapest_path, finer_values

CLOSEST_TICKS, WIDEST_TICKS = 0.7, 4.0
CLOSEST_LINES = 0.45
# Labels further apart than so many ideal steps get one more between them.
LONGEST_BARE = 1.7
# The rank of a range's ends, above that of any round value.
END = 200


@dataclass(frozen=True)
class Stop:
    """A tick or a line. Level 0 is the longest or heaviest. Crowding keeps the labels of higher rank."""

    value: float
    level: int
    text: str = ""
    rank: float = 0

    @property
    def is_principal(self) -> bool:
        return self.level < 1 or self.rank >= END


def graduate(
    stretch: Stretch, label_room: Callable[[float, str], float], unit: float, chosen: Sequence[Decimal] = ()
) -> list[Stop]:
    """The ticks of a scale, labelled at the `chosen` values if there are any.

    `label_room(distance, text)` is the length of scale that a label takes there.
    """
    closest, numbering = (CLOSEST_TICKS + 0.08) * max(unit, 1) ** 0.45, stretch.numbering

    @cache
    def division(span: Span) -> tuple[Decimal, float]:
        """The finest step that fits, and the widest gap that it leaves."""
        for step in numbering.divisions(span.step) if span.end != INFINITY else ():
            if min(ends := _end_gaps(stretch, span, step)) >= closest:
                return step, max(ends)
        return span.step, stretch.between(span.start, span.end)

    @cache
    def needed(span: Span) -> float:
        return label_room(stretch.at(span.start), numbering.text(_farther_multiple(span), span.step))

    def surcharge(span: Span) -> float:
        step, widest = division(span)
        too_wide = 0 if span.end == INFINITY else 2 * max(0, widest / WIDEST_TICKS - 1)
        # Wide labels may not all fit; then the rounder ones stay.
        is_cut = not span.is_whole and (span.start == stretch.low or span.end == stretch.high)
        too_short = not is_cut and stretch.between(span.start, span.end) < needed(span)
        # Where labels are a decade apart, they belong on the powers of ten.
        near, far = sorted((abs(span.start), abs(span.end)))
        off_decade = 0 < 8 * near <= far < INFINITY and not is_cut and far.normalize().as_tuple().digits != (1,)
        return too_wide + 1.5 * too_short + 0.6 * off_decade + (0.25 if span.step / step > 20 else 0)

    ideal = 12.5 * unit**0.85
    spans = cheapest_path(stretch, lambda span: min(needed(span), 5 * unit), ideal, 0.45, surcharge)
    stops = _labelled(spans, numbering)
    for span in spans:
        step = division(span)[0]
        longer = numbering.above(step) if span.step > 2 * step else step
        inner = _towards_infinity(stretch, span, closest) if span.end == INFINITY else finer_values(span, step)
        is_bare = stretch.between(span.start, span.end) > LONGEST_BARE * ideal
        between = _label_between(stretch, span, inner, spans, label_room) if is_bare else {}
        stops += [between.get(value) or Stop(float(value), 2 if divides(longer, value) else 3) for value in inner]
    stops = _without_crowded_ends(stretch, sorted(stops, key=lambda stop: stop.value), CLOSEST_TICKS)
    return _with_chosen_labels(stretch, stops, chosen) if chosen else stops


def _label_between(
    stretch: Stretch, span: Span, inner: list[Decimal], spans: list[Span], label_room: Callable[[float, str], float]
) -> dict[Decimal, Stop]:
    """The roundest tick about the middle of a long span, if its number has room."""
    numbering, whole, steps = stretch.numbering, stretch.between(span.start, span.end), [own.step for own in spans]
    nearest = {value: min(stretch.between(span.start, value), stretch.between(value, span.end)) for value in inner}
    central = [value for value in inner if nearest[value] > 0.27 * whole]
    for value in sorted(central, key=lambda own: (-numbering.roundness(own), -round(nearest[own], 3)))[:1]:
        step = min(steps) if max(steps) <= 10 * min(steps) else span.step
        text = numbering.text(value, min(step, Decimal(1).scaleb(-decimals(value))))
        if nearest[value] > label_room(stretch.at(value), text):
            return {value: Stop(float(value), 1, text, numbering.roundness(value) - 100)}
    return {}


def _farther_multiple(span: Span) -> Decimal:
    return (max(span.start, span.end, key=abs) / span.step).to_integral_value() * span.step


def _end_gaps(stretch: Stretch, span: Span, step: Decimal) -> tuple[float, float]:
    """The length of one fine step at either end of a span."""
    width = min(step, span.end - span.start)
    pairs = ((span.start, span.start + width), (span.end - width, span.end))
    first, last = (stretch.between(*pair) * float(step / width) for pair in pairs)
    return first, last


def _towards_infinity(stretch: Stretch, span: Span, closest: float) -> list[Decimal]:
    values = [span.start]
    for value in stretch.numbering.ladder(float(span.start) * 1.01):
        if stretch.between(value, INFINITY) < closest or len(values) > 6:
            break
        if stretch.between(values[-1], value) >= closest:
            values.append(value)
    return values[1:]


def _without_crowded_ends(stretch: Stretch, stops: list[Stop], closest: float) -> list[Stop]:
    """A range that ends just past a round value keeps its end, and drops that value."""
    first, *inner, last = stops
    distances = (stretch.at(Decimal(repr(stop.value))) for stop in inner)
    kept = (s for s, d in zip(inner, distances, strict=True) if closest <= d <= stretch.total - closest)
    return [first, *kept, last]


def _chosen_stops(numbering: Numbering, chosen: Sequence[Decimal]) -> list[Stop]:
    steps = [Decimal(1).scaleb(-decimals(value)) for value in chosen]
    texts = _texts(list(chosen), steps, numbering)
    return [Stop(float(v), 0, text, 100 + numbering.roundness(v) / 2) for v, text in zip(chosen, texts, strict=True)]


def _with_chosen_labels(stretch: Stretch, stops: list[Stop], chosen: Sequence[Decimal]) -> list[Stop]:
    taken = [stretch.at(value) for value in chosen]

    def is_clear(stop: Stop) -> bool:
        room = 1e-9 if stop.rank >= END else CLOSEST_TICKS
        return all(abs(stretch.at(Decimal(repr(stop.value))) - place) >= room for place in taken)

    bare = [Stop(stop.value, max(stop.level, 2)) for stop in stops if is_clear(stop)]
    return sorted(bare + _chosen_stops(stretch.numbering, chosen), key=lambda stop: stop.value)


def _steps_at(spans: list[Span]) -> list[tuple[Decimal, Decimal, Decimal]]:
    """Each value of the path, with the finer and the coarser step beside it."""
    values = [spans[0].start, *(span.end for span in spans)]
    beside = [[span.step for span in spans[max(i - 1, 0) : i + 1]] for i in range(len(values))]
    return [(value, min(steps), max(steps)) for value, steps in zip(values, beside, strict=True)]


def _texts(values: list[Decimal], steps: list[Decimal], numbering: Numbering) -> list[str]:
    """Even decimals throughout, unless the steps span decades."""
    even = max(steps) <= 10 * min(steps)
    return [numbering.text(value, min(steps) if even else step) for value, step in zip(values, steps, strict=True)]


def _labelled(spans: list[Span], numbering: Numbering) -> list[Stop]:
    path = _steps_at(spans)
    texts = _texts([value for value, _, _ in path], [coarser for _, _, coarser in path], numbering)
    stops = []
    for (value, finer, coarser), text in zip(path, texts, strict=True):
        is_end = value in (spans[0].start, spans[-1].end)
        is_round = is_end or finer != coarser or divides(numbering.above(coarser), value)
        stops.append(Stop(float(value), 0 if is_round else 1, text, END if is_end else numbering.roundness(value)))
    return stops


def family_stops(stretch: Stretch, unit: float, coarsest: float | None, chosen: Sequence[Decimal] = ()) -> list[Stop]:
    """The lines of a family: the `chosen` ones, or round ones at most `coarsest` apart where they can be told apart."""
    numbering = stretch.numbering
    if chosen:
        return [replace(stop, level=1) for stop in _chosen_stops(numbering, chosen)]
    ideal = max(3.4 * unit**0.8, stretch.total / (0.3 * MOST_LINES))
    # A narrow family still needs enough lines to interpolate between.
    ideal = min(ideal, max(stretch.total / 7, 1.0))
    wish = Decimal(f"{coarsest:.9g}").normalize() if coarsest else INFINITY

    def shortest(span: Span) -> float:
        if span.step >= wish:
            return max(CLOSEST_LINES, stretch.total / (MOST_LINES - 2))
        return ideal if coarsest else max(0.8, ideal / 3)

    def surcharge(span: Span) -> float:
        too_coarse = max(0, math.log(span.step / wish)) if coarsest else 0
        return 30 * too_coarse * stretch.between(span.start, span.end) / ideal

    # Even steps are easier to count, unless the family spans decades.
    rates = [stretch.advance(value, ideal / 4) for value in (stretch.low, stretch.value_at(0.95 * stretch.total))]
    change = max(4, 0.3 * stretch.total / ideal) if max(rates) < 12 * min(rates) else 0.7
    spans = cheapest_path(stretch, shortest, ideal, change, surcharge, [wish, 2 * wish] if coarsest else [])
    return _without_crowded_ends(stretch, _weighted(spans, wish, numbering), CLOSEST_LINES)


def _weighted(spans: list[Span], wish: Decimal, numbering: Numbering) -> list[Stop]:
    values, steps = ([row[i] for row in _steps_at(spans)] for i in (0, 2))
    few = len(values) <= 12
    # Halves, such as 12.5 between 12 and 13, are light and go without a label.
    wholes = [2 * step if numbering.above(step) == 2 * step else step for step in steps]
    varied = sum(a != b for a, b in pairwise(steps)) > 3
    label_steps = steps if few or varied else wholes
    if max(label_steps) >= wish and not few:
        label_steps = [max(step, wish) if decimals(step) > decimals(wish) else step for step in label_steps]
    stops = []
    for value, step, whole, label_step, text in zip(
        values, steps, wholes, label_steps, _texts(values, label_steps, numbering), strict=True
    ):
        heavy = not value.is_finite() or divides(numbering.above(whole), value)
        if varied and value.is_finite():
            heavy = abs(value).normalize().as_tuple().digits in ((0,), (1,))
        level = 0 if heavy else 1 if whole != step and divides(whole, value) else 2
        if value in (values[0], values[-1]):
            stops.append(Stop(float(value), min(level, 1), text, END))
        else:
            named = divides(label_step, value) or label_step == step
            stops.append(Stop(float(value), level, text if named else "", numbering.roundness(value) + 10 * heavy))
    return stops
