"""Closing in on a root between two ends, for many brackets at once.

scipy.optimize has this, but importing it takes longer than drawing a chart.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Array, Real

MOST_ROUNDS = 100
# For functions of about unit size, a residual this small counts as zero: rounding must not lose a root on an end.
SLACK = 1e-13


def root_in_brackets(function: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """A root in each bracket, for a function of any size; nan where the sign changes over a pole or a jump."""
    with np.errstate(all="ignore"):
        ends = np.broadcast_arrays(low, high, function(low), function(high))
        a, b, f_a, f_b = (part.astype(float).ravel() for part in ends)
        # An end may lie on a pole, with a root beside it.
        larger = np.maximum(np.abs(f_a), np.abs(f_b))
        size = np.minimum(np.abs(f_a), np.abs(f_b)) + 1e-6 * np.where(np.isinf(larger), 0, larger)
        trials = np.where(f_a == 0, a, b)

        def scaled(x: Array, which: Array) -> Array:
            trials[which] = x
            return function(trials.reshape(ends[0].shape)).ravel()[which] / size[which]

        found = np.where(((f_a == 0) | (f_b == 0)) & np.isfinite(size), trials, np.nan)
        which = np.flatnonzero((np.sign(f_a) * np.sign(f_b) < 0) & np.isfinite(size))
        left = _close_in(scaled, found, which, (a, b, f_a / size, f_b / size), enough=1e-13, floor=1e-300)
    return np.where(left <= 1e-3, found, np.nan).reshape(ends[0].shape)


def root(function: Callable[..., Array], low: Real, high: Real, *arguments: Real) -> Array:
    """Where `function(x, *arguments)`, of about unit size, is zero between low and high; nan if it keeps its sign.

    Only the elements that have not yet converged are evaluated, so a hard one does not slow the rest.
    """
    shape = np.broadcast_shapes(*(np.shape(value) for value in (low, high, *arguments)))
    a, b = (np.broadcast_to(end, shape).astype(float).ravel() for end in (low, high))
    rest = [np.broadcast_to(value, shape).ravel() if np.ndim(value) else value for value in arguments]
    f_a, f_b = function(a, *rest), function(b, *rest)
    found = np.where(np.abs(f_a) <= SLACK, a, np.where(np.abs(f_b) <= SLACK, b, np.nan))

    def some(x: Array, which: Array) -> Array:
        return function(x, *(value[which] if np.ndim(value) else value for value in rest))

    which = np.flatnonzero(np.isnan(found) & (np.sign(f_a) * np.sign(f_b) < 0))
    with np.errstate(all="ignore"):
        _close_in(some, found, which, (a, b, f_a, f_b), enough=1e-15, floor=1e-16)
    return found.reshape(shape)


def _close_in(
    function: Callable[[Array, Array], Array],
    found: Array,
    which: Array,
    ends: tuple[Array, ...],
    enough: float,
    floor: float,
) -> Array:
    """Chandrupatla's method: inverse quadratic steps where they are safe, else halving.

    It fills in `found` at the indices `which`, and returns the size of the residuals. A search ends when its
    residual is small `enough`, or its bracket is as narrow as the arithmetic or the `floor` allows.
    """
    a, b, f_a, f_b = (part[which] for part in ends)
    left = np.zeros(len(found))
    # The chord first: most brackets are short, and their function is all but straight.
    step = np.where(np.isfinite(f_a - f_b), f_a / (f_a - f_b), 0.5)
    for round_ in range(MOST_ROUNDS if len(which) else 0):
        x = a + step * (b - a)
        f_x = function(x, which)
        busy = np.abs(f_x) > enough
        if not busy.any():
            found[which], left[which] = np.where(np.isnan(f_x), np.nan, x), np.abs(f_x)
            break
        same = (f_x > 0) == (f_a > 0)
        c, f_c = np.where(same, a, b), np.where(same, f_a, f_b)
        a, f_a, b, f_b = x, f_x, np.where(same, b, a), np.where(same, f_b, f_a)
        least = (4e-16 * np.abs(a) + floor) / np.abs(b - a)
        busy &= (least < 0.5) & (round_ < MOST_ROUNDS - 1)
        if not busy.all():
            done = np.flatnonzero(~busy)
            nearer = np.where(np.abs(f_a[done]) <= np.abs(f_b[done]), a[done], b[done])
            left[which[done]] = least_left = np.minimum(np.abs(f_a[done]), np.abs(f_b[done]))
            found[which[done]] = np.where(np.isnan(least_left), np.nan, nearer)
            if len(done) == len(which):
                break
            rest = np.flatnonzero(busy)
            which, a, b, c, f_a, f_b, f_c, least = (part[rest] for part in (which, a, b, c, f_a, f_b, f_c, least))
        along, rise = (a - b) / (c - b), (f_a - f_b) / (f_c - f_b)
        step = f_a / (f_c - f_b) * ((c - a) / (b - a) * f_b / (f_c - f_a) - f_c / (f_b - f_a))
        safe = (rise * rise < along) & ((1 - rise) ** 2 < 1 - along)
        step = np.minimum(np.maximum(np.where(safe, step, 0.5), least), 1 - least)
    return left
