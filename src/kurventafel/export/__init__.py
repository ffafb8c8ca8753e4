"""Exporters. They decide nothing, so they agree. Each is imported only when it is used."""

from pathlib import Path

from ..errors import ChartError
from ..layout.sheet import Sheet

SUFFIXES = (".pdf", ".svg", ".png", ".html")


def format_of(path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        raise ChartError(f"{path}: the ending names no known format. Use one of: {', '.join(SUFFIXES)}.")
    return path.suffix.lower()


def export_sheet(sheet: Sheet, suffix: str) -> bytes:
    if suffix == ".pdf":
        from .pdf import to_pdf

        return to_pdf([sheet], sheet.title)
    if suffix == ".svg":
        from .svg import to_svg

        return to_svg(sheet, for_any_viewer=True).encode()
    from .figure import to_png

    return to_png(sheet)


def for_printing(sheet: Sheet, path: Path, tile: str | None, crop_marks: bool, bleed: float) -> bytes:
    """A PDF of tiles for an office printer, or of one page with marks for a print shop."""
    from ..layout.printing.print_shop import for_print_shop
    from ..layout.printing.tiles import tile_sheet
    from .pdf import to_pdf

    if path.suffix.lower() != ".pdf":
        raise ChartError(f"{path}: tiles, crop marks and bleed need a PDF. Choose a name that ends in .pdf.")
    if tile is not None and (crop_marks or bleed):
        raise ChartError("tile: tiles have their own marks. Leave out the crop marks and the bleed, or the tiles.")
    return to_pdf([for_print_shop(sheet, crop_marks, bleed)] if tile is None else tile_sheet(sheet, tile), sheet.title)
