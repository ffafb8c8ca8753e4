"""True values of a chart, from its relations as they evaluate. The root finder is scipy's, not the package's."""

import numpy as np
from scipy.optimize import elementwise

CELLS = 16


def rows(values, keep):
    return {name: column[keep] for name, column in values.items()}


def solved(relation, variable, known):
    """The rows of `known` with a column for `variable`: each row once for each root that it has in range."""
    if relation.explicit and relation.explicit[0] == variable.name:
        root = np.broadcast_to(relation.explicit[1](known), next(iter(known.values())).shape)
        return rows(known | {variable.name: root}, (root >= variable.low) & (root <= variable.high))

    def residual(share, *columns):
        return relation(dict(zip(known, columns, strict=True)) | {variable.name: variable.at(share)})

    # Just inside the ends, where a relation often has no value.
    edges = np.linspace(1e-9, 1 - 1e-9, CELLS + 1)
    scan = residual(edges[:, None], *known.values())
    cell, row = np.nonzero(np.sign(scan[:-1]) * np.sign(scan[1:]) < 0)
    known, size = rows(known, row), np.minimum(np.abs(scan[cell, row]), np.abs(scan[cell + 1, row]))
    if not len(row):
        return known | {variable.name: np.empty(0)}
    found = elementwise.find_root(
        residual, (edges[cell], edges[cell + 1]), args=tuple(known.values()), tolerances={"xatol": 1e-11}
    )
    # The sign also changes at a pole and at a jump.
    return rows(known | {variable.name: variable.at(found.x)}, found.success & (np.abs(found.f_x) <= 1e-4 * size))


def _next(relations, names):
    for relation in relations:
        if len(unknown := set(relation.variables) - set(names)) == 1:
            return relation, unknown.pop()
    return None


def route(relations, given, wanted):
    """The relations, each with its one unknown, that lead from the given names to the wanted ones; or None."""
    steps, names = [], set(given)
    while not names >= set(wanted):
        direct = [relation for relation in relations if set(relation.variables) <= {*names, *wanted}]
        if not (step := _next([*direct, *relations], names)):
            return None
        steps.append(step)
        names.add(step[1])
    return steps


def followed(spec, steps, known):
    for relation, name in steps:
        known = solved(relation, spec.variables[name], known)
    return known


def holds(conditions, values):
    """Where every condition that these values decide is met."""
    decided = [condition(values) >= 0 for condition in conditions if set(condition.variables) <= set(values)]
    return np.all(np.broadcast_arrays(np.ones(len(next(iter(values.values()))), dtype=bool), *decided), axis=0)


def usable(spec, values):
    """Where a reading is valid, and all that follows from it is within the chart's ranges too."""
    count = len(next(iter(values.values())))
    # No variable can have this name.
    values = values | {"#": np.arange(count)}
    while step := _next(spec.relations, values):
        values = followed(spec, [step], values)
    return np.isin(np.arange(count), values["#"][holds(spec.conditions, values)])
