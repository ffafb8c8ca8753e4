"""How a variable's numbers are written on its scale: in which unit, and in what form."""

import math
import re
from dataclasses import dataclass

from ..common.language import decimal
from ..common.toml import Table
from ..numerics.arrays import Real
from ..units.conversion import conversion_for

# For each mixed form: the unit in which it counts, and how many of those make a whole one.
MIXED = {"feet-inches": ("in", 12), "degrees-minutes": ("arcmin", 60)}
_PATTERN = re.compile(r"([^0-9]*)0(?:\.(0{1,12}))?([^0-9]*)")


@dataclass(frozen=True)
class Notation:
    """The number that is written is factor · value + offset, and `counts` is its unit."""

    unit: str = ""
    counts: str = ""
    factor: float = 1
    offset: float = 0
    form: str = "decimal"
    decimals: int | None = None
    prefix: str = ""
    suffix: str = ""

    def shown(self, value: Real) -> Real:
        return self.factor * value + self.offset

    def value(self, shown: Real) -> Real:
        return (shown - self.offset) / self.factor

    def mixed(self, shown: float, decimals: int = 0, whole_alone: bool = True) -> str:
        """Such as 5′ 6″ or 12° 30′."""
        if math.isinf(shown):
            return "∞"
        large, small = ("′", "″") if self.form == "feet-inches" else ("°", "′")
        wholes, rest = divmod(round(abs(shown), decimals), MIXED[self.form][1])
        text = f"{wholes:.0f}{large}" + ("" if whole_alone and not rest else f"\u2009{rest:.{decimals}f}{small}")
        text = decimal(text)
        return ("−" if shown < 0 and (wholes or rest) else "") + text


def read_notation(table: Table, name: str, label: str, unit: str, second: bool = False) -> Notation:
    """Name, label and unit are the variable's own. The table of a `second` unit may name another, with its factor."""
    form = table.get("format", str, "")
    own = table.get("unit", str, "") if second else unit
    if second and own in MIXED:
        form, own = own, ""
    counts = MIXED[form][0] if form in MIXED else own
    if second and not counts:
        table.fail("unit", 'is missing. Name the second unit, as in second = "lb".')
    if second and "factor" in table:
        factor, offset = table.positive("factor"), table.number("offset") if "offset" in table else 0.0
        if not math.isfinite(offset):
            table.fail("offset", "must be finite.")
    else:
        # An angle without a unit is in radians, as the trigonometric functions take it.
        source = unit or ("rad" if counts in ("arcmin", "deg", "°") else "")
        with table.blame("" if second else "format"):
            factor, offset = conversion_for(name, label, source, counts)
    if form in MIXED:
        return Notation("ft, in" if form == "feet-inches" else "", counts, factor, offset, form)
    if not form:
        return Notation(own, counts, factor, offset)
    pattern = _PATTERN.fullmatch(form)
    if not pattern:
        table.fail("format", f'must be a pattern such as "0.00" or "0 %", or one of: {", ".join(MIXED)}.')
    return Notation(own, counts, factor, offset, "decimal", len(pattern[2] or ""), pattern[1], pattern[3])
