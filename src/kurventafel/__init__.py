"""Nomograms and design charts from their equations: true, legible and ready to print."""

from typing import TYPE_CHECKING, Any

from .chart.loading.catalogue import catalogue, codes
from .errors import ChartError, ChartWarning
from .layout.templates.files import templates

if TYPE_CHECKING:
    from .api import Chart, Sheet, atlas, define, load, new
    from .booklets.handout import Handout
    from .tables.table import Table

__all__ = [
    "Chart",
    "ChartError",
    "ChartWarning",
    "Handout",
    "Sheet",
    "Table",
    "atlas",
    "catalogue",
    "codes",
    "define",
    "load",
    "new",
    "templates",
]


def __getattr__(name: str) -> Any:
    # The rest needs numpy, which `--help` and `list` should not wait for.
    if name == "Table":
        from .tables.table import Table

        return Table
    if name == "Handout":
        from .booklets.handout import Handout

        return Handout
    if name in __all__:
        from . import api

        return getattr(api, name)
    raise AttributeError(f"module 'kurventafel' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
