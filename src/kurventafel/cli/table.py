"""The command `table`."""

import io
import sys
from pathlib import Path
from typing import Annotated

from ..errors import ChartError
from .options import Code, Data, Lang, Name, Paper, Ranges, Settings, Units, loaded
from .parsing import Option


def table(
    chart: Name,
    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help=".csv or .pdf; CSV to standard output if left out."),
    ] = None,
    settings: Settings = None,
    ranges: Ranges = None,
    code: Code = None,
    data: Data = None,
    sheet: Paper = None,
    units: Units = None,
    lang: Lang = "en",
) -> None:
    """Tabulate a chart, as CSV or as a typeset PDF."""
    from ..tables.records import to_csv

    if sheet is not None and (output is None or output.suffix.lower() == ".csv"):
        raise ChartError("--sheet: a CSV table has no paper. Add -o FILE.pdf, or leave --sheet out.")
    found = loaded(chart, settings, ranges, code, data, units, lang).table()
    if output is None:
        text = to_csv(found.columns, found.rows)
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            # Redirected, it is a file: the same bytes as with -o, whatever the console's code page.
            sys.stdout.flush()
            sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
        else:
            print(text, end="")
    else:
        found.save(output, sheet)
        print(f"{output}: {len(found.rows):,} rows of {', '.join(found.columns)}")
