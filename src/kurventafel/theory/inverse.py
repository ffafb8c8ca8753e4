"""Inverses of the section theory: from forces back to strain states and steel. Every search is bounded."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from ..numerics.arrays import Array, Real
from ..numerics.brackets import SLACK, root

# (state, steel, *constants) → (ν, μ)
Forces: TypeAlias = Callable[..., tuple[Array, Array]]


def at_force(forces: Forces, edges: Sequence[Real], nu: Real, steel: Real, *constants: Real) -> tuple[Array, Array]:
    """The state and the moment at which a curve reaches ν, searched between each two rising edges.

    Where the curve folds back, the least moment counts: a growing load meets it first.
    """
    ends = np.stack(np.broadcast_arrays(*edges, nu, steel, *constants)[: len(edges)])
    states = root(lambda state, nu, *rest: forces(state, *rest)[0] - nu, ends[:-1], ends[1:], nu, steel, *constants)
    moments = forces(states, steel, *constants)[1]
    best = np.argmin(np.where(np.isnan(moments), np.inf, moments), axis=0)[None]
    return np.take_along_axis(states, best, 0)[0], np.maximum(np.take_along_axis(moments, best, 0)[0], 0)


def utilisation(forces: Forces, ends: tuple[Real, Real], nu: Real, mu: Real, steel: Real, *constants: Real) -> Array:
    """The load over the point of the curve that has its eccentricity: inf where the section carries none.

    From pure tension to pure compression, at the two ends, the curve turns steadily about the origin.
    """

    def miss(state: Real, aim: Real, *rest: Real) -> Array:
        force, moment = forces(state, *rest)
        return np.arctan2(np.abs(moment), force) - aim

    # Without any steel the curve would pass through the origin, which has no direction.
    steel = np.where(steel == 0, 1e-12, steel)
    state = root(miss, *ends, np.arctan2(np.abs(mu), nu), steel, *constants)
    load, carried = np.hypot(nu, mu), np.hypot(*forces(state, steel, *constants))
    return np.where((carried < 1e-9) & (load > 0), np.inf, load / np.maximum(carried, 1e-9))


def least_steel(capacity: Callable[..., Array], trials: Sequence[Real], nu: Real, mu: Real, *constants: Real) -> Array:
    """The least steel with `capacity(nu, steel, *constants)` ≥ |μ|; nan if none of the rising trials has it.

    The first trial is the least steel that carries ν alone.
    """

    def margin(steel: Real, nu: Real, mu: Real, *constants: Real) -> Array:
        return capacity(nu, steel, *constants) - np.abs(mu)

    steels = np.stack(np.broadcast_arrays(*trials, nu, mu, *constants)[: len(trials)])
    enough = margin(steels, nu, mu, *constants) >= -SLACK
    first = np.argmax(enough, axis=0)[None]
    low, high = (np.take_along_axis(steels, index, 0)[0] for index in (np.maximum(first - 1, 0), first))
    return np.where(enough[0], steels[0], root(margin, low, high, nu, mu, *constants))
