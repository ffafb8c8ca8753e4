"""A sheet as vector PDF, at its exact size, with embedded fonts and real text.

The file is written here. reportlab's canvas takes its fonts from a registry and its settings from a module, and both
belong to the whole process.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cache

from ..layout.sheet import Line, Rect, Sheet, Text
from ..layout.text import POINT
from .pdf_fonts import Fonts
from .pdf_objects import Objects, numbers, string

# A fixed date, so that one chart always gives the same bytes.
_DATE = "(D:20000101000000+00'00')"


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{int(colour[i : i + 2], 16) / 255:.4f}" for i in (1, 3, 5))


def to_pdf(sheets: Iterable[Sheet], title: str) -> bytes:
    """One page a sheet, each at its own size."""
    sheets, objects, fonts = list(sheets), Objects(), Fonts()
    tree, resources, pages = objects.reserve(), objects.reserve(), [objects.reserve() for _ in sheets]
    for page, sheet in zip(pages, sheets, strict=True):
        height = sheet.height
        drawn = (
            _path(item, height) if isinstance(item, Line) else _text(item, height, fonts) for item in sheet.items()
        )
        links = [
            objects.add(
                Type="/Annot", Subtype="/Link", Rect=_box(area, height), Border="[0 0 0]", Dest=_whole(pages[to])
            )
            for area, to in sheet.links
        ]
        objects.add(
            page,
            Type="/Page",
            Parent=tree,
            Resources=resources,
            MediaBox=_box(Rect(0, 0, sheet.width, height), height),
            TrimBox=_box(sheet.trim, height),
            BleedBox=_box(sheet.bleed, height),
            Annots=f"[{' '.join(links)}]" if links else None,
            Contents=objects.stream("\n".join(["1 j", *drawn, ""]).encode()),
        )
    objects.add(tree, Type="/Pages", Count=len(pages), Kids=f"[{' '.join(pages)}]")
    objects.add(resources, Font=fonts.embedded(objects), ProcSet="[/PDF /Text]")
    marks = [(sheet.bookmark, page) for page, sheet in zip(pages, sheets, strict=True) if sheet.bookmark]
    catalogue = objects.add(
        Type="/Catalog",
        Pages=tree,
        Lang=string(sheets[0].language),
        Outlines=_outline(objects, marks) if marks else None,
        PageMode="/UseNone",
        ViewerPreferences="<< /DisplayDocTitle true /PrintScaling /None >>",
    )
    us = string("Kurventafel")
    about = objects.add(
        Title=string(title), Creator=us, Producer=us, CreationDate=_DATE, ModDate=_DATE, Trapped="/False"
    )
    return objects.file(catalogue, about)


def _whole(page: str) -> str:
    return f"[{page} /Fit]"


def _outline(objects: Objects, marks: Sequence[tuple[str, str]]) -> str:
    root, entries = objects.reserve(), [objects.reserve() for _ in marks]
    for before, entry, after, (title, page) in zip(
        [None, *entries], entries, [*entries[1:], None], marks, strict=False
    ):
        objects.add(entry, Title=string(title), Dest=_whole(page), Parent=root, Prev=before, Next=after)
    return objects.add(root, Type="/Outlines", Count=len(entries), First=entries[0], Last=entries[-1])


def _box(box: Rect | None, height: float) -> str | None:
    return f"[{_points(box.left, height - box.bottom, box.right, height - box.top)}]" if box else None


def _points(*millimetres: float) -> str:
    return numbers(*(length / POINT for length in millimetres))


def _path(line: Line, height: float) -> str:
    words = []
    if line.pen:
        dashes = " ".join(f"{dash / POINT:.3f}" for dash in line.pen.dashes)
        words.append(f"{_rgb(line.pen.colour)} RG {line.pen.width / POINT:.3f} w [{dashes}] 0 d")
    if line.fill:
        words.append(f"{_rgb(line.fill)} rg")
    for part in line.parts:
        places = [number for x, y in part.tolist() for number in (x / POINT, (height - y) / POINT)]
        words.append(("%.4f %.4f m" + " %.4f %.4f l" * (len(part) - 1) + " h" * line.closed) % tuple(places))
    words.append("B" if line.pen and line.fill else "S" if line.pen else "f" if line.fill else "n")
    return "\n".join(words)


def _text(text: Text, height: float, fonts: Fonts) -> str:
    cos, sin = math.cos(math.radians(text.angle)), math.sin(math.radians(text.angle))
    words = [f"q {numbers(cos, -sin, sin, cos)} {_points(text.x, height - text.y)} cm {_rgb(text.colour)} rg"]
    for run in text.block.runs:
        size = _points(run.size)
        shown = " ".join(f"/{name} {size} Tf <{codes.hex()}> Tj" for name, codes in fonts.coded(run.font, run.text))
        words.append(f"BT 1 0 0 1 {_points(run.x, -run.y)} Tm {shown} ET")
    for left, top, right, bottom in text.block.rules:
        words.append(f"{_points(left, -bottom, right - left, bottom - top)} re f*")
    return "\n".join([*words, "Q"])
