"""How a variable's numbers are written on its scale: in which unit, and in what form."""

import math
from dataclasses import dataclass

from ..common.language import decimal
from ..numerics.arrays import Real

# For each mixed form: the unit in which it counts, and how many of those make a whole one.
MIXED = {"feet-inches": ("in", 12), "degrees-minutes": ("arcmin", 60)}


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
