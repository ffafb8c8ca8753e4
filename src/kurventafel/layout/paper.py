"""Paper sizes, as users name them."""

import re

from ..common.language import decimal
from ..errors import ChartError, unknown

SIZES = {
    "A5": (148.0, 210.0),
    "A4": (210.0, 297.0),
    "A3": (297.0, 420.0),
    "A2": (420.0, 594.0),
    "A1": (594.0, 841.0),
    "A0": (841.0, 1189.0),
    "letter": (215.9, 279.4),
    "tabloid": (279.4, 431.8),
}
SHORTEST, LONGEST = 100, 5000
_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, None: 1}
_NUMBER = r"([0-9]+(?:[.,][0-9]+)?)"


def paper_name(width: float, height: float) -> str:
    names = [name for name, size in SIZES.items() if size == (min(width, height), max(width, height))]
    return names[0] if names else decimal(f"{width:g} × {height:g} mm")


def page_sizes(name: str, option: str = "sheet") -> list[tuple[float, float]]:
    """The (width, height) pairs that a name allows: both orientations, unless it tells one. Errors name `option`."""
    text = str(name).strip().lower()
    told = re.fullmatch(r"(.*?)[-:, ]*(portrait|landscape)", text)
    text = told[1] if told else text
    named = {key.lower(): size for key, size in SIZES.items()}
    if measured := re.fullmatch(rf"{_NUMBER} *[x×] *{_NUMBER} *(mm|cm|in)?", text):
        width, height = (float(side.replace(",", ".")) * _MILLIMETRES[measured[3]] for side in measured.groups()[:2])
        if min(width, height) < SHORTEST or max(width, height) > LONGEST:
            raise ChartError(f"{option}: {name} is impossible. Each side must be {SHORTEST} to {LONGEST:,} mm.")
    elif text in named:
        width, height = named[text]
    else:
        raise ChartError(f"{option}: {unknown('size', str(name), SIZES)} Or give width and height, as in 500x800mm.")
    portrait, landscape = (min(width, height), max(width, height)), (max(width, height), min(width, height))
    if told:
        return [portrait if told[2] == "portrait" else landscape]
    return [(width, height)] if measured else [landscape, portrait]
