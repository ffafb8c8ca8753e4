"""Nonlinear least squares: scipy's for a few unknowns, and one routine of our own for the fit of a nomogram.

With scipy's, that fit takes several times its budget; docs/speed.md has the figures.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .arrays import Array

# The residuals at a point, and a function for their Jacobian there, since many trials need none.
Problem: TypeAlias = Callable[[Array], tuple[Array, Callable[[], Array]]]

_PROBE = 0.1
_RETRIES = 20
_FIRST_DAMPING, _LEAST_DAMPING = 1e-2, 1e-8
# Shares of the cost. A step that promises less than the first needs no correction; less than the second, no trial.
_STRAIGHT, _CONVERGED = 1e-9, 1e-14
# BLAS starts threads for products larger than this, and on small matrices they cost more than they save.
_UNTHREADED = 2**18


def least_squares(
    residuals: Callable[[Array], Array], jacobian: Callable[[Array], Array], start: Array
) -> Array | None:
    """The optimum that scipy reaches from `start`, to the last digits; None if it reaches none."""
    # This import takes as long as drawing a simple chart twice.
    from scipy.optimize import least_squares as trust_region

    try:
        with np.errstate(all="ignore"):
            found = trust_region(residuals, start, jacobian, x_scale="jac", ftol=1e-15, xtol=1e-15, gtol=None)
    except ValueError:
        # The residuals or their slopes are not finite.
        return None
    return found.x if found.success else None


def gram(matrix: Array) -> Array:
    """The product of the transpose with the matrix."""
    rows = max(1, _UNTHREADED // matrix.shape[1] ** 2)
    total, other = np.zeros((matrix.shape[1],) * 2), matrix.copy()
    for start in range(0, len(matrix), rows):
        total += matrix[start : start + rows].T @ other[start : start + rows]
    return total


@np.errstate(all="ignore")
def levenberg_marquardt(problem: Problem, start: Array, steps: int, least_gain: float = 0) -> tuple[Array, float]:
    """The parameters reached and their sum of squares, which must have a continuous gradient.

    It goes on until only rounding errors are left to gain, or three steps in a row gain under the share `least_gain`.
    """
    here, (residuals, slopes) = start, problem(start)
    cost, damping, idle = float(residuals @ residuals), _FIRST_DAMPING, 0
    if not np.isfinite(cost):
        return start, np.inf
    identity, jacobian, secant = np.eye(len(here)), slopes(), np.zeros(len(here))
    for _ in range(steps):
        normal, gradient = gram(jacobian[jacobian.any(axis=1)]) + np.outer(secant, secant), residuals @ jacobian
        for _ in range(_RETRIES):
            damped = normal + (damping + 1e-16 * normal.trace()) * identity
            step = -np.linalg.solve(damped, gradient)
            slope, linear, trial = -gradient @ step, jacobian @ step, here + step
            if not slope > _CONVERGED * cost:
                return here, cost
            if slope > _STRAIGHT * cost:
                # The valleys are long and curved: geodesic acceleration lets the step follow them.
                bend = ((problem(here + _PROBE * step)[0] - residuals) / _PROBE - linear) / _PROBE
                correction = -np.linalg.solve(damped, bend @ jacobian)
                trial += correction if correction @ correction < 0.25 * (step @ step) else 0
            found, slopes = problem(trial)
            if (gain := cost - float(found @ found)) > 0:
                break
            damping = max(4 * damping, slope / (step @ step) / 4)
        else:
            break
        ratio = gain / (slope + damping * (step @ step))
        damping = max(_LEAST_DAMPING, damping * (0.25 if ratio > 0.5 else 1 if ratio > 0.2 else 2))
        idle = idle + 1 if gain < least_gain * cost else 0
        if idle == 3:
            return trial, cost - gain
        # Residuals that stay large add a curvature that the Jacobian does not show, and the steps zigzag across it.
        # The change of the Jacobian gives it along the last step.
        before, jacobian = jacobian, slopes()
        change = (residuals + linear) @ jacobian - (residuals + linear) @ before
        curvature = change @ (trial - here)
        secant = change / np.sqrt(curvature) if curvature > 0 else 0 * change
        here, residuals, cost = trial, found, float(found @ found)
    return here, cost
