"""Units as they are typed, made ready to be set."""

import re

from ..common.language import MATHS, decimal_mark

_POWER = re.compile(r"(?<=[^\W\d_]|\))\^(?:(-?\d+(?:\.\d+)?)|\((-?\d+(?:[./]\d+)?)\))")


def with_powers(text: str) -> str:
    """Each typed power outside the mathematics, as in cm/kgf^0.5, raised."""

    def raised(found: re.Match[str]) -> str:
        exponent = re.sub(r"^(-?)0\.5$", r"\g<1>1/2", found[1] or found[2])
        return "$^{" + exponent.replace(".", "." if decimal_mark() == "." else "{,}") + "}$"

    pieces = MATHS.split(text)
    return "".join(f"${piece}$" if i % 2 else _POWER.sub(raised, piece) for i, piece in enumerate(pieces))
