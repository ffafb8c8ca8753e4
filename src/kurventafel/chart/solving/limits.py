"""The limit of a solution at a point where the equations are 0/0, such as (a − b)/ln(a/b) where a = b."""

from collections.abc import Callable

import numpy as np

from ...numerics.arrays import Array, random_points
from ..quantities import Measure, Variable
from .cases import Rows
from .system import System

# How far the given values are moved: a share of the range, or of a real quantity's value.
# The second distance is for roots that hide too close to a pole at the first.
DISTANCES = (1e-5, 1e-3)
DIRECTIONS = 4


def limits_at(system: System, cases: Rows, solve: Callable[[Rows], Rows]) -> Rows:
    """The cases that have one, with it."""
    found = [cases[:0]]
    for distance in DISTANCES:
        cases = cases[~cases.among(found[-1])]
        found += [_limits(system, cases, solve, distance)] if len(cases) else []
    return Rows.joined(found)


def _limits(system: System, cases: Rows, solve: Callable[[Rows], Rows], distance: float) -> Rows:
    """From all sides, since a/b has no limit at 0/0; and from further off too, since a pole may look alike from all."""
    ways = distance * (2 * random_points(DIRECTIONS, len(cases.values)) - 1)
    ways = np.concatenate([ways, -ways, 3 * ways, -3 * ways])
    # Most cases have no solution nearby either, and one trial shows that.
    cases = cases[solve(_moved(system, cases, ways[:1])).source]
    cases = cases[np.diff(cases.source, prepend=-1) != 0]
    if not len(cases):
        return cases
    around = solve(_moved(system, cases, ways))
    around = around[np.diff(around.source, prepend=-1) != 0]
    whole = np.bincount(around.source // len(ways), minlength=len(cases)) == len(ways)
    cases, around = cases[whole], around[whole[around.source // len(ways)]]
    found, converges = {}, np.ones(len(cases), dtype=bool)
    for name in (name for name in around.values if name not in cases.values):
        near, far = np.split(around.values[name].reshape(-1, len(ways)), 2, axis=1)
        limit = near.mean(axis=1)
        gap, wider = (np.abs(values - limit[:, None]).max(axis=1) for values in (near, far))
        size = np.maximum(np.abs(limit), _least_size(system.variables.get(name)))
        vanishes = (np.abs(limit) <= 2 * gap) & (gap <= 0.6 * wider)
        sound = vanishes | ((gap <= 0.01 * size) & ((gap <= 0.6 * wider) | (wider <= 1e-7 * size)))
        rounded = np.array([float(f"{value:.8g}") for value in limit.tolist()])
        found[name] = np.where(vanishes, 0.0, np.where(sound, rounded, np.nan))
        if name in system.variables and name not in system.optional:
            converges &= sound & system.variables[name].limits.admit(found[name])
    return Rows({**cases.values, **found}, cases.source, around.bound[:: len(ways)])[converges]


def _least_size(variable: Variable | None) -> float:
    return (variable.high - variable.low) / 100 if variable and variable.spacing == "linear" else 0.0


def _moved(system: System, cases: Rows, ways: Array) -> Rows:
    """Each case in each direction, numbered anew."""
    columns = {}
    for (name, values), way in zip(cases.values.items(), ways.T, strict=True):
        variable, here = system.variables.get(name), values[:, None]
        if variable is None:
            moved = here + 0 * way
        elif isinstance(variable, Measure):
            # No steel is approached from some steel.
            moved = np.where(here == variable.limits.low, here + np.abs(way), here * (1 + way))
        else:
            moved = np.where(np.isfinite(here), variable.at(variable.fraction(here) + way), here)
        columns[name] = moved.ravel()
    return Rows.of(columns)
