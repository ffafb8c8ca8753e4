"""Mathematics as glyphs of our fonts: laid out here if it is of the common kind, else by matplotlib's mathtext."""

import os
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from threading import Lock
from typing import Any

from ...errors import ChartError
from ..fonts import Font, bundled_path, font_for, font_named
from .boxes import Box, Glyph
from .parser import TOKEN, Unknown, read

# Characters and depth of nesting. Ours have room for the largest equation; beyond its own, mathtext is slow.
_LIMITS, _MATHTEXT_LIMITS = (200_000, 110), (500, 5)
_NESTING = {"{": 1, r"\left": 1, "}": -1, r"\right": -1}
# Large, so that mathtext's rounding to whole pixels does not show.
_SIZE = 100.0
# By so much a formula of mathtext's may grow, to make its scripts legible.
_MOST_GROWTH = 1.5
# matplotlib has one parser for the whole process.
_PARSING = Lock()


def lay_out(source: str, smallest: float = 0, fallback: tuple[Font, ...] = ()) -> Box:
    """In ems, with no glyph smaller than `smallest`."""
    source = unicodedata.normalize("NFC", source)
    _require_within(source, *_LIMITS)
    try:
        return read(source, min(smallest, 1), fallback)
    except RecursionError:
        raise _refusal(source, "it is nested too deep. Split it into several formulas") from None
    except Unknown:
        _require_within(source, *_MATHTEXT_LIMITS)
    box = by_mathtext(source)
    # mathtext has no least size, and enlarging only the scripts would make them collide.
    growth = max([1, *(smallest / glyph.size for glyph in box.glyphs)])
    if growth > _MOST_GROWTH:
        raise _refusal(source, "its scripts would be too small to read. Use fewer levels of them")
    return Box(
        tuple(g._replace(size=g.size * growth, x=g.x * growth, y=g.y * growth) for g in box.glyphs),
        tuple((a * growth, b * growth, c * growth, d * growth) for a, b, c, d in box.rules),
        box.width * growth,
    )


def _refusal(source: str, reason: str) -> ChartError:
    return ChartError(f"${source[:80]}$ is not mathematics that can be set: {reason}.")


def _require_within(source: str, longest: int, deepest: int) -> None:
    if len(source) > longest:
        raise _refusal(source, f"it has over {longest:,} characters. Check it, or split it into several formulas")
    if max(accumulate(_NESTING.get(token, 0) for token in TOKEN.findall(source)), default=0) > deepest:
        raise _refusal(source, f"it is nested over {deepest} deep. Check it, or split it into several formulas")


@lru_cache(maxsize=256)
def by_mathtext(source: str) -> Box:
    # mathtext raises a prime that the font has already raised.
    source = " ".join(source.replace("'", "′").splitlines())
    for character in "".join(source.split()):
        font_for(character, "regular")
    return _parsed(source)


def _parsed(source: str) -> Box:
    import matplotlib
    from matplotlib.font_manager import FontProperties
    from matplotlib.mathtext import MathTextParser

    # The host may have chosen another style of letters, so the formula then names the usual one.
    usual = matplotlib.rcParamsDefault["mathtext.default"]
    styled = source if matplotlib.rcParams["mathtext.default"] == usual else rf"\math{usual}{{{source}}}"
    with _PARSING, _usual_faces():
        parser = MathTextParser("path")
        stix = FontProperties(fname=bundled_path("STIXGeneral"), size=_SIZE, math_fontfamily="stix")
        # After a formula that fails, the parser spaces the next wrongly, be it ours or the host's.
        parser.parse("before", 72, stix)
        try:
            # The closing bar marks where the last advance ends.
            parsed = parser.parse(f"${styled}$|", 72, stix)
        except RecursionError:
            raise _refusal(source, "it is nested too deep. Write \\$ for a dollar") from None
        except ValueError as error:
            raise _refusal(source, f"{_quoted(error)}. Write \\$ for a dollar") from None
        finally:
            parser.parse("after", 72, stix)
    glyphs = []
    for face, size, code, *_, x, y in parsed.glyphs:
        font = font_named(Path(os.fsdecode(face.fname)).stem)
        font = font if font.has(chr(code)) else font_for(chr(code), "regular")
        glyphs.append(Glyph(font, chr(code), size / _SIZE, x / _SIZE, -y / _SIZE))
    bar = glyphs.pop()
    rules = tuple(
        (x / _SIZE, -(y + height) / _SIZE - bar.y, (x + width) / _SIZE, -y / _SIZE - bar.y)
        for x, y, width, height in parsed.rects
    )
    return Box(tuple(glyph._replace(y=glyph.y - bar.y) for glyph in glyphs), rules, bar.x)


@contextmanager
def _usual_faces() -> Iterator[None]:
    """mathtext looks its fonts up by the host's weight and style, and would lose the symbols that a bold face lacks."""
    import matplotlib

    now: Any = matplotlib.rcParams
    usual: Any = matplotlib.rcParamsDefault
    changed = {
        key: now[key] for key in ("font.weight", "font.style", "font.variant", "font.stretch") if now[key] != usual[key]
    }
    now.update({key: usual[key] for key in changed})
    try:
        yield
    finally:
        now.update(changed)


def _quoted(error: ValueError) -> str:
    """mathtext's complaint, without the name of its exception and the place in the formula."""
    return str(error).strip().rpartition("\n")[2].split(": ", 1)[-1].partition("  (at")[0]
