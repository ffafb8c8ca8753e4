"""Fonts, the measures of their glyphs, and the choice of them that holds while a sheet is laid out."""

import re
import struct
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from ..errors import ChartError
from .font_tables import any_font, bundled_font

FACES = ("regular", "italic", "bold")
# The families that ship with matplotlib: a file for each face.
FAMILIES = {
    "STIX": ("STIXGeneral", "STIXGeneralItalic", "STIXGeneralBol"),
    "DejaVu Serif": ("DejaVuSerif", "DejaVuSerif-Italic", "DejaVuSerif-Bold"),
    "DejaVu Sans": ("DejaVuSans", "DejaVuSans-Oblique", "DejaVuSans-Bold"),
    "DejaVu Sans Mono": ("DejaVuSansMono", "DejaVuSansMono-Oblique", "DejaVuSansMono-Bold"),
}
_STAND_INS = {
    "regular": ("STIXGeneral", "DejaVuSerif", "DejaVuSans"),
    "italic": ("STIXGeneralItalic", "STIXGeneral", "DejaVuSerif-Italic", "DejaVuSans"),
    "bold": ("STIXGeneralBol", "STIXGeneral", "DejaVuSerif-Bold", "DejaVuSans"),
}
_SMALLEST = "STIXSizFiveSymReg"
_LARGEST_FONT = 50_000_000
_ITALIC_FLAG, _BOLD_FLAG = 1 << 6, 1 << 18


class Font:
    """A TrueType file, parsed once for measuring and for embedding. No two fonts have the same `name`."""

    def __init__(self, name: str, data: bytes, bundled: bool = True) -> None:
        self.name, self.data, self.bundled = name, data, bundled
        if bundled:
            self.embeddable = bundled_font(f"kurventafel-{name}", data, bundled_path(_SMALLEST).read_bytes())
        else:
            self.embeddable = any_font(f"kurventafel-{name}", data)
        self.file = self.embeddable.face
        self.family = re.sub("[^A-Za-z0-9 ]", "", self.file.familyName.decode("latin-1"))
        self.italic, self.bold = bool(self.file.flags & _ITALIC_FLAG), bool(self.file.flags & _BOLD_FLAG)
        self._outlines = self.file.get_table("glyf")
        self._measures: dict[str, tuple[float, ...]] = {}
        if not bundled:
            # reportlab takes two files with one PostScript name for the same font.
            self.file.name += f"-{name}".encode()

    def __reduce__(self) -> tuple[object, ...]:
        """Another process takes its own copy, so a sheet travels light and a PDF embeds each font once."""
        return (font_named, (self.name,)) if self.bundled else (_own_font, (self.data,))

    def has(self, character: str) -> bool:
        return ord(character) <= 0xFFFF and bool(self.file.charToGlyph.get(ord(character)))

    def measure(self, character: str) -> tuple[float, ...]:
        """In ems: the advance, then the ink's left, bottom, right and top."""
        if character not in self._measures:
            glyph = self.file.charToGlyph[ord(character)]
            start, end = self.file.glyphPos[glyph : glyph + 2]
            box = struct.unpack_from(">4h", self._outlines, start + 2) if end > start else (0, 0, 0, 0)
            advance = self.file.charWidths[ord(character)] / 1000
            self._measures[character] = (advance, *(side / self.file.unitsPerEm for side in box))
        return self._measures[character]


def bundled_path(name: str) -> Path:
    return _bundled_folder() / f"{name}.ttf"


@cache
def _bundled_folder() -> Path:
    # Found without importing matplotlib, which is slow.
    package = find_spec("matplotlib")
    assert package and package.origin
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"


@cache
def font_named(name: str) -> Font:
    return Font(name, bundled_path(name).read_bytes())


def read_font(path: Path) -> Font:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_FONT + 1)
    except (OSError, ValueError):
        raise ChartError(f"{path} cannot be read. Give its path from the template's folder.") from None
    if len(data) > _LARGEST_FONT:
        raise ChartError(f"{path} is larger than the limit of {_LARGEST_FONT / 1e6:g} MB. Choose another font.")
    try:
        return _own_font(data)
    except Exception as error:  # A damaged file fails in the parser in any number of ways.
        forbidden = "does not allow" in str(error)
        reason = "has a licence that forbids embedding" if forbidden else "is not a whole TrueType font"
        raise ChartError(f"{path} {reason}. Choose another .ttf file; .otf and .woff files will not do.") from None


@cache
def _own_font(data: bytes) -> Font:
    """Known by its content, so that a file that has changed is another font."""
    font = Font(f"Own{zlib.crc32(data):08x}{len(data):x}", data, bundled=False)
    if any(table["offset"] + table["length"] > len(data) for table in font.file.tables):
        raise ValueError("cut short")
    return font


class Typeface(NamedTuple):
    """A font for each face, as a bundled name or a loaded file, and those to try for what it lacks."""

    faces: tuple[str | Font, ...] = FAMILIES["STIX"]
    fallback: tuple[Font, ...] = ()


_STIX = Typeface()
_typeface = ContextVar("typeface", default=_STIX)


def typeface() -> Typeface:
    return _typeface.get()


@contextmanager
def set_in(chosen: Typeface) -> Iterator[None]:
    """Text made inside, in this thread, is in the chosen fonts. A finished block keeps its own."""
    before = _typeface.set(chosen)
    try:
        yield
    finally:
        _typeface.reset(before)


@cache
def font_for(character: str, face: str, among: Typeface = _STIX) -> Font:
    """The first font that has the character."""
    for choice in (among.faces[FACES.index(face)], among.faces[0], *among.fallback, *_STAND_INS[face]):
        font = font_named(choice) if isinstance(choice, str) else choice
        if font.has(character):
            return font
    code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    remedy = 'Write the text without it, or name a font that has it in a template: fonts.fallback = "FILE.ttf".'
    if ord(character) > 0xFFFF:
        remedy = "Write the text without it: even a template's fonts.fallback cannot set one beyond U+FFFF."
    raise ChartError(f"the fonts have no character {character!r} ({code}). {remedy}")
