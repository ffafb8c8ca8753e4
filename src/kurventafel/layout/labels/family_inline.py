"""Labels on a family's lines themselves, each over a patch of paper."""

import numpy as np
import shapely

from ...numerics.arrays import Array, arc_lengths, first_least, length, points_along
from ...typography.text import Block, joined, set_line
from ..placer import Ink, Placer, Spots, beyond, direction_at_end, readable
from ..scales.families import DrawnFamily, FamilyLine
from ..scales.graduation import END
from ..scales.scale import Crowded
from ..sheet import stroke
from .scales import symbol

# The eye should not have to follow a line further than about half of this, in the style's units.
PRINCIPAL_REACH, OTHER_REACH = 85, 170
# In a family of no more lines than this, each gets a label.
FEW_LINES = 15
SHORT_EDGE, _STUBS = 50, np.array([1.5, 3, 5, 7.5, 10])
_SHIFTS = np.array([0, *(sign * step for step in (1.5, 3, 6, 9, 13, 18, 24, 32, 42) for sign in (1, -1))])


def label_along(family: DrawnFamily, placer: Placer, labelled: list[FamilyLine], named: bool, phase: float) -> None:
    """`labelled` has the lines with labels at their ends. `phase` keeps the rows of crossing families apart."""
    style = placer.style
    sparse = len({id(line) for line in labelled}) < len(family.by_rank) / 3 or len(family.lines) <= FEW_LINES
    for line in family.by_rank:
        principal = line.stop.is_principal
        at_ends = sum(line is other for other in labelled)
        if line.stop.rank >= END and not at_ends and _put_at_tip(family, line, placer):
            named, at_ends = True, 1
        for part in line.parts:
            total = arc_lengths(part)[-1] / style.unit
            wanted = int(
                total / (PRINCIPAL_REACH if principal or len(family.lines) <= FEW_LINES else OTHER_REACH)
                + 0.6
                - 0.4 * at_ends
            )
            if not principal and not sparse and line.stop.level > 1:
                wanted = 0
            # Each branch needs a label of its own.
            wanted = max(wanted, int((at_ends == 0 or len(line.parts) > 1) and (principal or sparse)))
            last = -np.inf
            for index in range(wanted):
                # A bare minus would pass for a piece of the line.
                with_name = line.stop.level < 1 or not named or line.stop.value < 0
                share = _open_share(family, line, part, (index + phase) / wanted)
                # Where a line is free of its neighbours only for a short way, one label does for that stretch.
                if (share - last) * total < PRINCIPAL_REACH / 3:
                    continue
                may_hide = 0 if at_ends and len(family.lines) <= FEW_LINES else 2
                placed = _put_on(family, line, part, share, placer, with_name, may_hide)
                last = share if placed else last
                named |= placed and with_name
                at_ends += placed
        if line.stop.rank >= END and not at_ends:
            named |= _put_beside(family, line, _named(family, line, placer), placer)
    block = symbol(family.variable, style)
    if not named and not any(_put_beside(family, line, block, placer) for line in family.by_rank):
        raise Crowded(f"the lines of {family.variable.name} have no room for their name")


def _open_share(family: DrawnFamily, line: FamilyLine, part: Array, share: float) -> float:
    """A share of the line's length, counting the stretches less where its neighbours close in."""
    place = family.lines.index(line)
    neighbours = [
        own for other in family.lines[max(place - 1, 0) : place + 2] if other is not line for own in other.parts
    ]
    if not neighbours:
        return share
    edges = np.linspace(0, 1, 25)
    middles = shapely.points(points_along(part, (edges[1:] + edges[:-1]) / 2 * arc_lengths(part)[-1]))
    room = np.cumsum(np.minimum(shapely.distance(shapely.MultiLineString(neighbours), middles), 6) ** 2 + 1e-6)
    return float(np.interp(share * room[-1], np.concatenate([[0], room]), edges))


def _named(family: DrawnFamily, line: FamilyLine, placer: Placer) -> Block:
    style = placer.style
    return joined([set_line(f"${family.variable.symbol}$ = ", style.type["label"]), family.text(line, style)])


def _put_at_tip(family: DrawnFamily, line: FamilyLine, placer: Placer) -> bool:
    """A grid's short edge is named past a corner: on the line, its number would hide nodes or join the other row."""
    style, part = placer.style, line.parts[0]
    if len(line.parts) > 1 or arc_lengths(part)[-1] > SHORT_EDGE * style.unit:
        return False
    block, pen = _named(family, line, placer), family.leader_pen(style)
    ends = [part, part[::-1]]
    outward = np.repeat([direction_at_end(points) for points in ends], len(_STUBS), axis=0)
    tips, reaches = np.repeat([points[-1] for points in ends], len(_STUBS), axis=0), np.tile(_STUBS, 2)
    stubs = tips + outward * reaches[:, None] * style.unit
    spots = Spots.of(block, beyond(block, stubs + 0.4 * style.unit * outward, outward))
    leaders = np.stack([tips - 0.01 * outward, stubs], axis=1)
    survey, crossing = placer.survey(spots, apart=0.2 * style.unit), placer.leader_surveys([leaders])(0)
    usable = survey.clear & (survey.covered(Ink.LANE) == 0) & crossing.free
    # Beyond a frame it would stand among an axis's numbers.
    usable &= crossing.covered(Ink.HARD) + crossing.covered(Ink.BORDER) == 0
    if usable.any():
        best = first_least(np.where(usable, reaches, np.inf))
        placer.put(spots, best, pen.colour, survey, stroke(leaders[best], pen, "leader"))
    return bool(usable.any())


def _put_beside(family: DrawnFamily, line: FamilyLine, block: Block, placer: Placer) -> bool:
    """Off the line, with a leader to its middle."""
    part = max(line.parts, key=len)
    middle, pen = points_along(part, arc_lengths(part)[-1] / 2), family.leader_pen(placer.style)
    return placer.put_near(block, middle, np.array([0, -1]), pen, 0, near=3, far=22)


def _put_on(
    family: DrawnFamily, line: FamilyLine, part: Array, share: float, placer: Placer, with_name: bool, may_hide: int
) -> bool:
    """`may_hide` is how many lighter lines of its own family the label may cover."""
    style, total = placer.style, arc_lengths(part)[-1]
    block = _named(family, line, placer) if with_name else family.text(line, style)
    half, places = block.extent[0] / 2, share * total + _SHIFTS * style.unit
    before, after = points_along(part, places - half), points_along(part, places + half)
    spots = Spots.of(block, points_along(part, places), readable(after - before))
    survey = placer.survey(spots, apart=1.4 * style.unit)
    others = [other for other in family.lines if other is not line]
    # A label that hid an equally heavy neighbour could be taken for that line's.
    rivals = [other.number for other in others if other.stop.level <= max(line.stop.level, 0)]
    hidden = survey.covered(Ink.SOFT, np.array([other.number for other in others]))
    usable = (places > half + style.unit) & (places < total - half - style.unit)
    usable &= survey.covered(Ink.SOFT, np.array(rivals)) + survey.covered(Ink.KEY) + survey.covered(Ink.LANE) == 0
    usable &= (hidden <= may_hide) & (survey.covered(Ink.SOFT) <= 7)
    usable &= length((before + after) / 2 - spots.centres) < 0.25 * style.type["label"]
    costs = np.abs(_SHIFTS) + 1.2 * survey.covered(Ink.SOFT) + 5 * hidden
    return placer.put_best(spots, np.where(usable, costs, np.inf), family.look.colour, survey)
