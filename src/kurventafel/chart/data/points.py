"""Measured points beside a chart's equation, and constants fitted to them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...common.toml import Table
from ...errors import ChartError, warn
from ...expressions.formula import Formula, Scope
from ...expressions.symbols import symbol_of
from ...numerics.arrays import Array
from ...numerics.least_squares import least_squares
from ...units.conversion import conversion
from ..model import Deviation
from ..quantities import Constant
from .readings import read_columns


def read_points(table: Table, path: Path, scope: Scope, variables: Table) -> dict[str, Array]:
    """A column for each variable under `[points]`, from the rows that its `valid` lets through."""
    table.only([*variables, "valid"], "variable")
    specs = {name: table.table(name).only(["columns", "factor", "unit"]) for name in table if name != "valid"}
    readings = read_columns(path)
    headers = _matched(path, readings.names, {name: (name, *spec.texts("columns")) for name, spec in specs.items()})
    points = {}
    for (name, spec), header in zip(specs.items(), headers, strict=True):
        given = readings.units[header] or spec.get("unit", str, "")
        wanted = variables.table(name, shorthand="range").get("unit", str, "")
        try:
            factor, offset = conversion(given, wanted) if given not in ("", "-", "1") else (1, 0)
        except ChartError:
            raise ChartError(
                f"{path}: {header} is in {given}, which is no unit of {name}. Correct the header."
            ) from None
        own = spec.number("factor", scope.number) if "factor" in spec else 1
        points[name] = own * (factor * readings.columns[header] + offset)
    keep = np.ones(len(readings.lines), dtype=bool)
    for rule in table.texts("valid"):
        with table.blame("valid"):
            keep &= replace(scope, variables=tuple(points)).condition(rule).holds(points)
    if not keep.any():
        raise ChartError(f"{path}: no row has {' and '.join(table.texts('valid'))}. Check the signs and the constants.")
    return {name: column[keep] for name, column in points.items()}


def _matched(path: Path, headers: tuple[str, ...], aliases: Mapping[str, tuple[str, ...]]) -> list[str]:
    """Each variable's column: by its header's first word, or else in order, with a warning."""

    def is_called(header: str, names: tuple[str, ...]) -> bool:
        return re.split(r"[\W_]", header.casefold())[0] in [name.casefold() for name in names] or header in names

    found = [[header for header in headers if is_called(header, names)] for names in aliases.values()]
    if all(len(own) == 1 for own in found) and len({own[0] for own in found}) == len(found):
        return [own[0] for own in found]
    remedy = f"Head them {', '.join(aliases)}."
    if len(headers) != len(aliases):
        raise ChartError(f"{path}: cannot tell which of its columns ({', '.join(headers)}) are meant. {remedy}")
    left = iter(header for header in headers if [header] not in found)
    chosen = [own[0] if len(own) == 1 and found.count(own) == 1 else next(left, headers[0]) for own in found]
    warn(f"{path}: its columns {', '.join(chosen)} are taken as {', '.join(aliases)}. {remedy}")
    return chosen


@np.errstate(all="ignore")
def read_fits(
    tables: list[Table], scope: Scope, points: Mapping[str, Array]
) -> tuple[dict[str, Constant], tuple[Deviation, ...]]:
    """The constants of each `[[fit]]` by least squares, and how far the points then deviate."""
    constants: dict[str, Constant] = {}
    deviations = []
    for table in tables:
        starts = table.only(["label", "unknowns", "residual", "deviation", "unit"]).table("unknowns")
        start = np.array([starts.number(name, scope.number) for name in starts])
        if not len(start) or any(name in scope.constants or name in points for name in starts):
            table.fail("unknowns", "needs new names with their starting values, as in { a = 1 }.")
        rows = len(next(iter(points.values()), ()))
        if rows <= len(start):
            table.fail("", f"needs at least {len(start) + 1} points, and has {rows}. Give more with --data.")
        own = replace(scope, variables=(*points, *starts))
        texts = table.get("residual", str), table.get("deviation", str, table.get("residual", str))
        with table.blame(""):
            residual, deviation = map(own.formula, texts)
            fitted = dict(zip(starts, _fitted(residual, points, list(starts), start).tolist(), strict=True))
        constants |= {n: Constant(name=n, symbol=symbol_of(n), value=v) for n, v in fitted.items()}
        scope = replace(scope, constants={**scope.constants, **fitted})
        misses = deviation({**points, **fitted})
        if not np.isfinite(np.mean(misses**2)):
            table.fail("deviation", "has no finite, real value at some points. Correct it, or add points.valid.")
        label, unit = table.get("label", str, texts[0]), table.get("unit", str, "")
        deviations.append(Deviation(label, float(np.sqrt(np.mean(misses**2))), float(np.abs(misses).max()), unit))
    return constants, tuple(deviations)


def _fitted(residual: Formula, points: Mapping[str, Array], names: list[str], start: Array) -> Array:
    def misses(unknowns: Array) -> Array:
        return np.atleast_1d(residual({**points, **dict(zip(names, unknowns, strict=True))}))

    def slopes(unknowns: Array) -> Array:
        # Steps in proportion, since an unknown may be of any size.
        sizes = np.where(unknowns != 0, np.abs(unknowns), 1) * 1e-6
        return np.stack([misses(unknowns + step) - misses(unknowns - step) for step in np.diag(sizes)], -1) / 2 / sizes

    if len(misses(start)) > 1 and (found := least_squares(misses, slopes, start)) is not None:
        columns = slopes(found) / np.linalg.norm(slopes(found), axis=0)
        if np.isfinite(columns).all() and np.linalg.matrix_rank(columns, rtol=1e-9) == len(names):
            return found
    raise ChartError(f"the points do not decide {', '.join(names)}. Check that they differ, and their signs.")
