"""A font for reportlab, with its long tables read in bulk.

reportlab reads them number by number, which for three faces takes as long as graduating a chart.
"""

from io import BytesIO

import numpy as np
from reportlab.pdfbase.ttfonts import TTFont, TTFontFace

from ..arrays import Array


def bundled_font(name: str, data: bytes, small: bytes) -> TTFont:
    """`small` is any font of few glyphs: a TTFont cannot be made without reading one in its own way."""
    font = TTFont(name, BytesIO(small), asciiReadable=False)
    font.face = _Face(BytesIO(data))
    return font


def any_font(name: str, data: bytes) -> TTFont:
    """Read by reportlab, which knows every kind of character map."""
    font = TTFont(name, BytesIO(data), asciiReadable=False)
    # It takes the advance that the last glyphs share in the wrong unit: a browser would overprint a monospaced font.
    font.face.hmetrics = _metrics(font.face)
    return font


class _Face(TTFontFace):
    def extractInfo(self, charInfo: int = 1) -> None:
        super().extractInfo(0)
        self.hmetrics = _metrics(self)
        is_long = _numbers(self, "head")[25]
        self.glyphPos = (_numbers(self, "loca", ">u4") if is_long else 2 * _numbers(self, "loca")).tolist()
        codes, glyphs = _characters(_numbers(self, "cmap"))
        widths = self.hmetrics[:, 0] * (1000 / self.unitsPerEm)
        self.defaultWidth, listed = float(widths[0]), codes.tolist()
        self.charToGlyph = dict(zip(listed, glyphs.tolist(), strict=True))
        self.charWidths = dict(zip(listed, widths[glyphs].tolist(), strict=True))


def _numbers(face: TTFontFace, table: str, kind: str = ">u2") -> Array:
    data = face.get_table(table)
    return np.frombuffer(data, kind, len(data) // np.dtype(kind).itemsize).astype(int)


def _metrics(face: TTFontFace) -> Array:
    """Each glyph's advance and left bearing. After so many, the glyphs share the last advance."""
    table, count = _numbers(face, "hmtx"), int(_numbers(face, "hhea")[17])
    bearings = table[2 * count : count + face.numGlyphs]
    rest = np.stack([np.full(len(bearings), table[2 * count - 2]), bearings], axis=1)
    return np.concatenate([table[: 2 * count].reshape(count, 2), rest])


def _characters(cmap: Array) -> tuple[Array, Array]:
    """The codes up to U+FFFF and their glyphs, from the Windows map of format 4, which each bundled font has."""
    maps = cmap[2 : 2 + 4 * cmap[1]].reshape(-1, 4).tolist()
    table = cmap[next((high << 16 | low) // 2 for *kind, high, low in maps if kind == [3, 1]) :]
    count = table[3] // 2
    ends, (starts, shifts, offsets) = table[7 : 7 + count], table[8 + count : 8 + 4 * count].reshape(3, count)
    sizes = ends - starts + 1
    segment = np.repeat(np.arange(count), sizes)
    within = np.arange(len(segment)) - (np.cumsum(sizes) - sizes)[segment]
    codes, indirect = starts[segment] + within, offsets[segment] > 0
    found = table.take(8 + 3 * count + segment + offsets[segment] // 2 + within, mode="clip")
    glyphs = (np.where(indirect, found, codes) + shifts[segment]) & 0xFFFF
    kept = (glyphs > 0) & ~(indirect & (found == 0))
    return codes[kept], glyphs[kept]
