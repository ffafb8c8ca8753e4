"""The values that follow from known ones, one equation at a time."""

from collections.abc import Collection, Sequence

import numpy as np

from ..expressions.formula import Relation, Values
from ..numerics.arrays import Array
from ..numerics.scanning import scan_for_root
from .quantities import Variable

_BEYOND = np.array([0, 0.03, 0.2, 1, 5, 30, 1000])


def steps_to(wanted: Collection[str], known: set[str], relations: Sequence[Relation]) -> list[tuple[str, Relation]]:
    """The names to work out in turn, each with its equation. Empty if the known ones do not decide the wanted."""
    steps = []
    while ready := next((r for r in relations if len(set(r.variables) - known) == 1), None):
        steps.append(((set(ready.variables) - known).pop(), ready))
        known = known.union(ready.variables)
    needed = set(wanted)
    for name, relation in steps[::-1]:
        needed.update(relation.variables if name in needed else ())
    return [step for step in steps if step[0] in needed] if needed <= known else []


def root_anywhere(relation: Relation, variable: Variable, known: Values) -> Array:
    """The root within the variable's range, or else beyond. With no range yet, a positive one where there is one."""
    if relation.explicit and relation.explicit[0] == variable.name:
        return relation.explicit[1](known)
    if np.isnan(variable.low):
        sizes = np.concatenate([[0], np.geomspace(1e-12, 1e12, 193)])
        scans = [sizes, -sizes]
    else:
        scans = [variable.at(fractions) for fractions in (np.linspace(0, 1, 13), 1 + _BEYOND, -_BEYOND)]
    root: Array = np.array(np.nan)
    for edges in scans:
        edges = np.clip(edges, variable.limits.low, variable.limits.high)
        found = scan_for_root(lambda value: relation({**known, variable.name: value}), edges)
        root = np.where(np.isnan(root), found, root)
        if not np.isnan(root).any():
            break
    return root
