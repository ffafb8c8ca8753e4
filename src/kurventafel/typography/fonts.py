"""Fonts, the measures of their glyphs, and the choice of them that holds while a sheet is laid out."""

import re
import struct
import unicodedata
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from functools import cache
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from reportlab.pdfbase.ttfonts import TTFont, TTFontMaker, TTFontParser

from ..errors import ChartError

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
_LARGEST_FONT = 50_000_000
_ITALIC_FLAG, _BOLD_FLAG = 1 << 6, 1 << 18
# The bits of a font's fsType that say how it may be embedded.
_RESTRICTED, _PRINTABLE, _EDITABLE, _ONLY_WHOLE, _ONLY_BITMAPS = 0x2, 0x4, 0x8, 0x100, 0x200


class _NotEmbeddable(Exception):
    """The message is what the font's licence forbids."""


class Font:
    """A TrueType file, parsed once for measuring and for embedding. No two fonts have the same `name`."""

    def __init__(self, name: str, data: bytes, bundled: bool = True) -> None:
        self.name, self.data, self.bundled = name, data, bundled
        self._parsed = TTFont(f"kurventafel-{name}", BytesIO(_with_every_advance(data)), asciiReadable=False)
        self.file = self._parsed.face
        self.family = re.sub("[^A-Za-z0-9 ]", "", self.file.familyName.decode("latin-1"))
        self.italic, self.bold = bool(self.file.flags & _ITALIC_FLAG), bool(self.file.flags & _BOLD_FLAG)
        self._outlines, self._starts = self.file.get_table("glyf"), self.file.get_table("loca")
        self._has_long_starts = _word(self.file, "head", 50)
        self._measures: dict[str, tuple[float, ...]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        """Another process takes its own copy, so a sheet travels light and a PDF embeds each font once."""
        return (font_named, (self.name,)) if self.bundled else (_own_font, (self.data,))

    def has(self, character: str) -> bool:
        return ord(character) <= 0xFFFF and bool(self.file.charToGlyph.get(ord(character)))

    def measure(self, character: str) -> tuple[float, ...]:
        """In ems: the advance, then the ink's left, bottom, right and top."""
        if character not in self._measures:
            glyph = self.file.charToGlyph[ord(character)]
            if self._has_long_starts:
                start, end = struct.unpack_from(">2I", self._starts, 4 * glyph)
            else:
                start, end = (2 * half for half in struct.unpack_from(">2H", self._starts, 2 * glyph))
            box = struct.unpack_from(">4h", self._outlines, start + 2) if end > start else (0, 0, 0, 0)
            advance = self.file.charWidths[ord(character)] / 1000
            self._measures[character] = (advance, *(side / self.file.unitsPerEm for side in box))
        return self._measures[character]

    def cut(self, codes: Sequence[int]) -> bytes:
        """A font of only these characters, which it numbers from 0."""
        # The file is read with a cursor, and each thread needs its own.
        return copy(self.file).makeSubset(codes)

    def embeddable(self) -> TTFont:
        """A copy for one PDF, with its own cursor and its own record of the characters used."""
        font = copy(self._parsed)
        font.face, font.state = copy(self.file), {}
        if not self.bundled:
            # Two files of the user's may have one PostScript name.
            font.face.name += f"-{self.name}".encode()
        return font


def _word(file: TTFontParser, table: str, offset: int) -> int:
    return struct.unpack_from(">H", file.get_table(table), offset)[0]


def _with_every_advance(data: bytes) -> bytes:
    """The last glyphs may share one advance. reportlab takes it in the wrong unit, and a browser would overprint."""
    file = TTFontParser(BytesIO(data))
    listed, count = _word(file, "hhea", 34), _word(file, "maxp", 4)
    if listed >= count or _word(file, "head", 18) == 1000:
        return data
    metrics, header, maker = file.get_table("hmtx"), file.get_table("hhea"), TTFontMaker()
    end = 4 * listed
    bearings = metrics[end:].ljust(2 * (count - listed), b"\0")
    rest = (metrics[end - 4 : end - 2] + bearings[2 * i : 2 * i + 2] for i in range(count - listed))
    changed = {"hmtx": metrics[:end] + b"".join(rest), "hhea": header[:34] + struct.pack(">H", count)}
    for tag in file.table:
        maker.add(tag, changed.get(tag) or file.get_table(tag))
    return maker.makeStream()


# A font is known by its identity, so two threads that load one at once must end with the same.
_loaded: dict[str | bytes, Font] = {}


def bundled_path(name: str) -> Path:
    return _bundled_folder() / f"{name}.ttf"


@cache
def _bundled_folder() -> Path:
    # Found without importing matplotlib, which is slow.
    package = find_spec("matplotlib")
    assert package and package.origin
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf"


def font_named(name: str) -> Font:
    return _loaded.get(name) or _loaded.setdefault(name, Font(name, bundled_path(name).read_bytes()))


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
    except _NotEmbeddable as forbidden:
        raise ChartError(f"{path} has a licence that forbids {forbidden}. Choose another font.") from None
    except Exception:  # A damaged file fails in the parser in any number of ways.
        remedy = "Choose another .ttf file; .otf and .woff files will not do."
        raise ChartError(f"{path} is not a whole TrueType font. {remedy}") from None


def _own_font(data: bytes) -> Font:
    """Known by its content, so that a file that has changed is another font."""
    if data not in _loaded:
        file = TTFontParser(BytesIO(data))
        if any(sum(file.get_table_pos(tag)) > len(data) for tag in file.table):
            raise ValueError("cut short")
        _require_embeddable(_word(file, "OS/2", 8) if "OS/2" in file.table else 0)
        _loaded.setdefault(data, Font(f"Own{zlib.crc32(data):08x}{len(data):x}", data, bundled=False))
    return _loaded[data]


def _require_embeddable(rights: int) -> None:
    """A sheet embeds the outlines of some of a font's characters."""
    # An older font may have several of these bits, and then the most lenient holds.
    if rights & (_RESTRICTED | _PRINTABLE | _EDITABLE) == _RESTRICTED:
        raise _NotEmbeddable("embedding")
    if rights & _ONLY_BITMAPS:
        raise _NotEmbeddable("embedding its outlines")
    if rights & _ONLY_WHOLE:
        raise _NotEmbeddable("embedding a subset of it")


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
