"""Reading columns of numbers from a CSV file as people save it. What is ambiguous is refused, never guessed."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...common.files import read_text
from ...errors import ChartError, unknown
from ...numerics.arrays import Array

MOST_ROWS = 100_000
LARGEST_FILE = 50_000_000
# The header, and the first readings, are looked for in so many rows.
_OPENING_ROWS = 300

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_INVISIBLE = str.maketrans(dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a"))
_PLAIN = str.maketrans({**dict.fromkeys("−–", "-"), **dict.fromkeys("\u00a0\u2009\u202f'’", " ")})
# For each decimal mark; the other mark, or a space, may group the thousands.
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d?\d?([ {other}])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
# A number with a unit or a currency. A column of these is refused, where one of plain text is passed over.
_QUANTITY = re.compile(r"[-+−$€£]*[\d.,]+\s*(?:[^\d\s.,:/-]\D*\d?)?")
_NO_VALUE = re.compile(r"[-+]?(?:nan|inf|infinity|∞)|n/?a|null|none|#n/?[av]|#[\w/]+[!?]", re.IGNORECASE)
_SUMMARY = re.compile(r"(?:(?:grand |sub)?total|sum|summe|mean|average|mittelwert):?", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\])", re.DOTALL)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-–%‰°]|°[CF]|.+[/²³·].*|[µμumckMG]?(?:m|g|s|N|Nm|Pa|W|J|V|A|K|Hz|l|L|bar)[23]?"
    r"|h|min|t|in|ft|lbf?|[pk]si|deg|rad|rpm"
)


@dataclass(frozen=True)
class Readings:
    """`columns` and `units` have the same keys, in order; a unit may be "". `lines` has each row's line in the file."""

    columns: Mapping[str, Array]
    units: Mapping[str, str]
    lines: Array

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.columns)


class _Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


def read_columns(path: str | os.PathLike[str], names: Sequence[str] | None = None) -> Readings:
    """The named columns under those names, or else every column that holds numbers."""
    text = read_text(Path(path), LARGEST_FILE).translate(_INVISIBLE | _FULL_WIDTH)
    try:
        return _read(text, names)
    except ChartError as error:
        raise ChartError(f"{path}: {error}") from None


def _read(text: str, names: Sequence[str] | None) -> Readings:
    if "\0" in text:
        raise ChartError("is not a text file. Save it as CSV.")
    if declared := re.match(r'\s*"?sep=(.)"?[,;\t ]*$', text.partition("\n")[0], re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    rows = list(islice(_rows(text, separator, strict=True), MOST_ROWS + _OPENING_ROWS))
    header, units, start = _heading(rows[:_OPENING_ROWS], names)
    repeated = [row.cells for row in (header, units) if row]
    data = [row for row in rows[start:] if not row.is_comment and row.cells not in repeated]
    if len(data) > MOST_ROWS or len(rows) == MOST_ROWS + _OPENING_ROWS:
        raise ChartError(f"has more than the limit of {MOST_ROWS:,} rows. Thin the readings out.")
    if not data:
        raise ChartError("has no rows of numbers. Give each reading a row, with commas or semicolons between values.")
    _check_rows(header, data, separator)
    places = _named(header, names) if header and names else _numeric(header, data, names)
    found = {name: _unit(header, units, place) for name, place in places.items()}
    return Readings(_numbers(data, places, separator), found, np.array([row.line for row in data]))


def _rows(text: str, separator: str, strict: bool = False) -> Iterator[_Row]:
    """The rows that hold anything. A comment's sign is dropped, because a header is often written as one."""
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE) if separator != " " else text
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if is_comment := bool(cells) and cells[0].startswith("#") and not _NO_VALUE.fullmatch(cells[0]):
                cells[0] = cells[0].lstrip("# ")
            if separator == " ":
                cells = re.findall(r"\S+(?: [(\[].*?[)\]])?", " ".join(cells))
            if any(cells) and not cells[0].startswith("```"):
                yield _Row(line, cells, is_comment)
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise ChartError(f"line {line} has a quotation mark that does not enclose a cell. Remove it.") from None


def _is_number(cell: str) -> bool:
    plain = cell.translate(_PLAIN).strip()
    return any(pattern.fullmatch(plain) for pattern in (*_NUMBER.values(), _NO_VALUE))


def _separator(text: str) -> str:
    opening = "\n".join(text.split("\n", 2 * _OPENING_ROWS)[: 2 * _OPENING_ROWS])
    shares = {}
    for separator in "\t;|, ":
        counts = [(sum(map(_is_number, row.cells)), sum(map(bool, row.cells))) for row in _rows(opening, separator)]
        shares[separator] = [numbers / filled for numbers, filled in counts if numbers > 1]
    most = max(map(len, shares.values()))
    if not most:
        return max(",;\t", key=opening.count)
    # Commas and spaces also occur within numbers, so they come last.
    certain = (separator for separator in "\t;|" if 2 * len(shares[separator]) >= most)
    return next(certain, max(", ", key=lambda separator: sum(shares[separator])))


def _heading(rows: list[_Row], names: Sequence[str] | None) -> tuple[_Row | None, _Row | None, int]:
    """The header, the row of units, and the index of the first row of readings."""
    at = next((i for i, row in enumerate(rows) if names and all(_matches(row, name) for name in names)), None)
    if at is None:
        start = next((i for i, row in enumerate(rows) if _looks_like_readings(row)), len(rows))
        if start == len(rows):
            return None, None, start
        numeric = [i for i, cell in enumerate(rows[start].cells) if _is_number(cell)]
        fewest = min(2, sum(map(bool, rows[start].cells)))
        full = [i for i in range(start) if _is_text(rows[i]) and sum(map(bool, rows[i].cells)) >= fewest]
        if not full:
            # A first reading with a slip in it must not pass for a title.
            slipped = start > 0 and any(_is_number(rows[start - 1].cell(i)) for i in numeric)
            return None, None, start - (slipped and len(rows[start - 1].cells) == len(rows[start].cells))
        at = full[-1]
        if at - 1 in full and 2 * sum(bool(_UNIT.fullmatch(rows[at].cell(i))) for i in numeric) >= len(numeric):
            at -= 1
    has_units = at + 1 < len(rows) and _is_text(rows[at + 1]) and not rows[at + 1].is_comment
    return rows[at], rows[at + 1] if has_units else None, at + 1 + has_units


def _is_text(row: _Row) -> bool:
    return not any(map(_is_number, row.cells))


def _looks_like_readings(row: _Row) -> bool:
    numbers = [_is_number(cell) for cell in row.cells if cell]
    return not row.is_comment and (numbers[0] or sum(numbers) > 1)


def _split(heading: str) -> tuple[str, str]:
    """A heading's name and its unit."""
    parts = _BRACKETED.fullmatch(heading)
    return (parts[1], (parts[2] or parts[3] or "").strip()) if parts else (heading, "")


def _unit(header: _Row | None, units: _Row | None, place: int) -> str:
    if units and (cell := units.cell(place).strip("-–")):
        return cell[1:-1].strip() if cell[0] + cell[-1] in ("()", "[]") else cell
    return _split(header.cell(place))[1] if header else ""


def _folded(name: str) -> str:
    return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", name)).casefold()


def _matches(header: _Row, name: str) -> list[int]:
    """The columns that have this name exactly or, failing that, but for case and spaces."""
    headings = [(cell, _split(cell)[0]) for cell in header.cells]
    exact = [i for i, forms in enumerate(headings) if name in forms]
    return exact or [i for i, forms in enumerate(headings) if _folded(name) in map(_folded, forms)]


def _named(header: _Row, names: Sequence[str]) -> dict[str, int]:
    places: dict[str, int] = {}
    for name in names:
        found = _matches(header, name)
        if not found:
            problem = unknown("column", name, (_split(cell)[0] for cell in header.cells if cell))
            raise ChartError(f"line {header.line}: {problem} Give the column and the variable the same name.")
        if len(found) > 1:
            raise ChartError(f"line {header.line}: more than one column is named '{name}'. Rename or remove one.")
        if other := next((other for other, place in places.items() if place == found[0]), None):
            raise ChartError(
                f"line {header.line}: the column '{header.cells[found[0]]}' could be {other} or {name}. "
                "Give each its own column, named exactly."
            )
        places[name] = found[0]
    return places


def _numeric(header: _Row | None, data: list[_Row], names: Sequence[str] | None) -> dict[str, int]:
    width = max(len(row.cells) for row in data)
    samples = [[row.cell(i) for row in data[:_OPENING_ROWS]] for i in range(width)]
    numeric = [i for i, cells in enumerate(samples) if any(_is_number(c) or _QUANTITY.fullmatch(c) for c in cells)]
    if not header:
        if names and len(names) != len(numeric):
            raise ChartError(
                f"line {data[0].line} has {len(numeric)} numbers, and no header says which are {', '.join(names)}. "
                "Add a first row with the columns' names."
            )
        return dict(zip(names or [f"column {i + 1}" for i in range(len(numeric))], numeric, strict=True))
    # A data frame is saved with its row numbers in front, under no heading.
    if not header.cell(0) and all(row.cell(0).isdigit() for row in data):
        numeric = numeric[1:]
    for i in numeric:
        if not header.cell(i):
            raise ChartError(f"line {header.line}: column {i + 1} has numbers but no name. Name it, or remove it.")
    return _named(header, [_split(header.cells[i])[0] or header.cells[i] for i in numeric])


def _check_rows(header: _Row | None, data: list[_Row], separator: str) -> None:
    first = header or data[0]
    width = max(i for i, cell in enumerate(first.cells) if cell) + 1
    for row in data:
        # Commas or spaces inside a number split it, and move all later values into the wrong columns.
        if separator in ", " and any(_is_number(cell) for cell in row.cells[width:]):
            raise ChartError(
                f"line {row.line} has more values than the {width} columns of line {first.line}: "
                f"'{separator.join(row.cells)[:60]}'. Name every column, and write numbers with a decimal point "
                "and no thousands separator, or put semicolons between the columns."
            )
    if summary := next(filter(_SUMMARY.fullmatch, data[-1].cells), None):
        raise ChartError(f"line {data[-1].line}: '{summary}' is not a reading. Remove that row.")


def _numbers(data: list[_Row], places: Mapping[str, int], separator: str) -> dict[str, Array]:
    """The whole file has one decimal mark, which some number in it must make plain."""
    plain: dict[str, list[str]] = {name: [] for name in places}
    # The first cell that allows only this mark, and the first that the two marks would read differently.
    witnesses: dict[str, str] = {}
    doubtful = ""
    for row in data:
        for name, place in places.items():
            cell = row.cell(place).translate(_PLAIN).strip()
            marks = "".join(mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell))
            if not marks:
                raise ChartError(_not_a_number(row, name, place))
            if len(marks) == 1 and marks not in witnesses:
                witnesses[marks] = f"line {row.line}: {name} = '{row.cell(place)}'"
            # Between commas or spaces, a point is taken for a decimal point by every program.
            elif len(marks) == 2 and not doubtful and ("," in cell or ("." in cell and separator not in ", ")):
                doubtful = f"line {row.line}: {name} = '{row.cell(place)}'"
            plain[name].append(cell)
    if len(witnesses) == 2:
        raise ChartError(
            f"{witnesses[',']} has a decimal comma, but {witnesses['.']} has a decimal point. Use one throughout."
        )
    if doubtful and not witnesses:
        raise ChartError(
            f"{doubtful} could have decimals or thousands. Remove the thousands separators or, if these are "
            "decimals, add a 0 at the end of this number."
        )
    tidying = str.maketrans(",", ".", ". ") if "," in witnesses else str.maketrans("", "", ", ")
    columns = {name: np.array([float(cell.translate(tidying)) for cell in cells]) for name, cells in plain.items()}
    for name, column in columns.items():
        if np.isinf(column).any():
            raise ChartError(_not_a_number(data[int(np.isinf(column).argmax())], name, places[name]))
    return columns


def _not_a_number(row: _Row, name: str, place: int) -> str:
    if not row.cell(place):
        return f"line {row.line}: {name} has no value. Fill it in, or remove the row."
    return (
        f"line {row.line}: {name} = '{row.cell(place)[:40]}' is not a finite number. "
        "Write a plain number, with any unit in the header, or remove the row."
    )
