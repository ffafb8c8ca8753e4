"""Capacity lines of cracked sections in bending.

E. Friedrich, "Berechnungsverfahren von auf Biegung beanspruchten Eisenbetonquerschnitten" (1936), section IIa 2.

s = x/h is the elastic neutral axis, and T = M h/J the capacity: the concrete's stress plus the steel's over n.
σs is the steel's yield stress, Wb the cube strength and σp the prism strength.
"""

import numpy as np

from ..numerics.arrays import Real

__all__ = ["elastic_capacity", "limit_axis", "neutral_axis", "plastic_capacity", "steel_capacity", "stress_limit_axis"]


def neutral_axis(phi: Real, psi: Real) -> Real:
    """s from s² + 2sφ − 2ψ = 0, with φ = n (Fe + Fe')/(b h) and ψ = n (Fe h + Fe' h')/(b h²): equation 1."""
    return np.sqrt(phi**2 + 2 * psi) - phi


def steel_capacity(s: Real, sigma_s: Real, n: Real) -> Real:
    """T = σs/(n (1 − s)), where the steel yields."""
    return sigma_s / (n * (1 - s))


def elastic_capacity(s: Real, cube: Real) -> Real:
    """T = Wb/s, where the concrete's edge reaches the cube strength: the German rules of 1932."""
    return cube / s


def plastic_capacity(s: Real, prism: Real) -> Real:
    """T = (2σp/s)(1 − s/2)/(1 − s/3): a rectangle fully plastic over the elastic x, as proposed."""
    return 2 * prism / s * (1 - s / 2) / (1 - s / 3)


def stress_limit_axis(cube: Real, sigma_s: Real, n: Real) -> Real:
    """The s at which the steel yields just as the concrete's edge reaches `cube`."""
    return n * cube / (n * cube + sigma_s)


def limit_axis(k: Real) -> Real:
    """s_G = 3/2 − ½ √(3 (1 + 3k)/(3 + k)) with k = σs/(n σp), where steel and concrete fail together: equation 4."""
    return 1.5 - 0.5 * np.sqrt(3 * (1 + 3 * k) / (3 + k))
