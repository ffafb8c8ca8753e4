"""The fonts of one PDF. A character's code is a byte there, so each font is embedded in subsets of up to 256."""

import re
from collections.abc import Iterator
from itertools import groupby

from ..layout.fonts import Font
from .pdf_objects import Objects, numbers

_SPACE = ord(" ")
_TO_UNICODE = """/CIDInit /ProcSet findresource begin
12 dict begin
begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def
/CMapType 2 def
1 begincodespacerange
<00> <FF>
endcodespacerange
{}
endcmap
CMapName currentdict /CMap defineresource pop
end
end
"""


class _Subsets:
    """In each, code 0 is the missing character and code 32 the space, as viewers expect."""

    def __init__(self, number: int) -> None:
        self.number, self.lists = number, [[0]]
        self._places = dict.fromkeys(" \xa0", (0, _SPACE))

    def place(self, character: str) -> tuple[int, int]:
        """Its subset, and its code there."""
        if character not in self._places:
            if len(self.lists[-1]) == 256:
                self.lists.append([0])
            last = self.lists[-1]
            if len(last) == _SPACE:
                last.append(_SPACE)
            self._places[character] = len(self.lists) - 1, len(last)
            last.append(ord(character))
        return self._places[character]

    def name(self, index: int) -> str:
        return f"F{self.number}+{index}"


class Fonts:
    def __init__(self) -> None:
        self._used: dict[Font, _Subsets] = {}

    def coded(self, font: Font, text: str) -> Iterator[tuple[str, bytes]]:
        """The text in pieces, each with the name of its subset."""
        if font not in self._used:
            self._used[font] = _Subsets(len(self._used) + 1)
        subsets = self._used[font]
        for index, places in groupby(map(subsets.place, text), key=lambda place: place[0]):
            yield subsets.name(index), bytes(code for _, code in places)

    def embedded(self, objects: Objects) -> str:
        """Adds all that has been coded, and returns the dictionary of fonts."""
        fonts = {
            subsets.name(index): _embed(objects, font, index, codes + [_SPACE] * (_SPACE + 1 - len(codes)))
            for font, subsets in self._used.items()
            for index, codes in enumerate(subsets.lists)
        }
        return objects.add(**fonts)


def _embed(objects: Objects, font: Font, index: int, codes: list[int]) -> str:
    file, data = font.file, font.cut(codes)
    # Six capitals mark a subset. Two files of the user's may have one PostScript name.
    tag = "".join(chr(ord("A") + int(digit)) for digit in f"{index:06}")
    own = re.sub("[^!-~]|#", lambda found: f"#{ord(found[0]):02X}", file.name.decode("latin-1"))
    name = f"/{tag}+{own}" + ("" if font.bundled else f"-{font.name}")
    descriptor = objects.add(
        Type="/FontDescriptor",
        FontName=name,
        Flags=file.flags,
        FontBBox=f"[{numbers(*file.bbox)}]",
        ItalicAngle=numbers(file.italicAngle),
        Ascent=numbers(file.ascent),
        Descent=numbers(file.descent),
        CapHeight=numbers(file.capHeight),
        StemV=file.stemV,
        MissingWidth=numbers(file.defaultWidth),
        FontFile2=objects.stream(data, Length1=len(data)),
    )
    return objects.add(
        Type="/Font",
        Subtype="/TrueType",
        BaseFont=name,
        FirstChar=0,
        LastChar=len(codes) - 1,
        Widths=f"[{numbers(*(file.charWidths.get(code, file.defaultWidth) for code in codes))}]",
        FontDescriptor=descriptor,
        ToUnicode=objects.stream(_to_unicode(codes).encode()),
    )


def _to_unicode(codes: list[int]) -> str:
    """What lets text be searched and copied. A block may have 100 entries."""
    pairs = [f"<{own:02X}> <{code:04X}>" for own, code in enumerate(codes)]
    blocks = (pairs[start : start + 100] for start in range(0, len(pairs), 100))
    return _TO_UNICODE.format("\n".join("\n".join([f"{len(b)} beginbfchar", *b, "endbfchar"]) for b in blocks))
