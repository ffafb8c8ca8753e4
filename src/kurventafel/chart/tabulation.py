"""What a chart's table is asked to hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Tabulation:
    """What a table is asked to hold. All that is left empty is chosen for it, an input's values too."""

    key: str = "table"
    title: str = ""
    notes: tuple[str, ...] | None = None
    over_points: bool = False
    inputs: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    columns: tuple[str, ...] = ()
    decimals: Mapping[str, int] = field(default_factory=dict)
    # The input whose values head the columns; "" for none.
    across: str | None = None
    # The variables whose ranges the user has set.
    ranged: frozenset[str] = frozenset()
