"""The limit of a function at a point where it has no value, from its values beside that point.

`beside(steps)` gives the function at some points, each moved by each step: a row for each step.
The steps are shares of a range.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Array

# Long steps keep clear of the digits that cancel; the shorter ones are for functions that change fast.
STEPS = (4e-3, 2.5e-4, 1.6e-5)
_STENCIL = np.array([1, 2, 3, -1, -2, -3])
_APPROACH = np.array([1e-10, 1e-12, 1e-14])


def interpolated(beside: Callable[[Array], Array], usual: float) -> tuple[Array, Array]:
    """The values of polynomials through both sides, and their errors; nan at a pole, a jump or a kink.

    `usual` is the function's usual size, against which a trace of rounding is known for one.
    """
    best, least, settled = np.array(np.nan), np.array(np.inf), np.array(False)
    for step in STEPS:
        values = beside(step * _STENCIL)
        even, odd = values[:3] + values[3:], values[:3] - values[3:]
        value = (15 * even[0] - 6 * even[1] + even[2]) / 20
        # The odd part counts too, since a pole may cancel out of the even one.
        error = np.abs(value - (4 * even[0] - even[1]) / 6) + np.abs(5 * odd[0] - 4 * odd[1] + odd[2]) / 100
        size = np.abs(values).max(axis=0) + 1e-4 * usual
        better = ~settled & (error < least) & (error <= 1e-6 * size)
        best, least = np.where(better, value, best), np.where(better, error, least)
        if (settled := least <= 1e-8 * size).all():
            break
    return _tidied(best, 1e-4 * usual), least


def _tidied(values: Array, least_size: float) -> Array:
    """A limit is often a round number at which a range ends, and must not miss it by a trace."""
    places = 5 - np.floor(np.log10(np.abs(values) + least_size + 1e-200))
    up, down = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
    digits = values * up / down
    return np.where(np.abs(digits - np.round(digits)) <= 1e-6, np.round(digits) * down / up, values)


def approached(beside: Callable[[Array], Array], usual: float) -> Array:
    """Where the function settles on each side on which it is real, as x ln x does at 0; else nan."""
    far, near, nearest = np.moveaxis(beside(np.concatenate([_APPROACH, -_APPROACH])).reshape(2, 3, -1), 1, 0)
    slack = 1e-5 * (np.abs(nearest) + usual)
    settles = np.abs(nearest - near) <= np.minimum(slack, np.abs(near - far) + 1e-9 * slack)
    sound = (settles | np.isnan(nearest)).all(axis=0) & ~(np.abs(nearest[0] - nearest[1]) > slack[0])
    return np.where(sound, np.where(settles[0], nearest[0], nearest[1]), np.nan)


def approached_from_below(beside: Callable[[Array], Array], usual: float) -> tuple[Array, Array]:
    """The last value on the way there, or nan if it wanders; and where it grows without bound."""
    far, near, nearest = beside(-_APPROACH)
    settles = np.abs(nearest - near) <= 1e-5 * (np.abs(nearest) + usual)
    grows = ~settles & (near / far > 1.1) & (nearest / near > 1.1)
    return np.where(settles | grows, nearest, np.nan), grows
