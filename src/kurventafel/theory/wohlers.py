"""Four stress laws of concrete, each as the stress σ at a strain ε. Both are magnitudes.

H. Wohlers, Armierter Beton (May 1918), pp. 84 ff.
"""

from ..numerics.arrays import Real

__all__ = ["hyperbola", "parabola", "power_law"]


def power_law(epsilon: Real, modulus: Real, exponent: Real) -> Real:
    """From ε = σᵐ/C."""
    return (modulus * epsilon) ** (1 / exponent)


def parabola(epsilon: Real, modulus: Real, a: Real) -> Real:
    """σ = E ε (1 − a ε), which peaks at ε = 1/(2a)."""
    return modulus * epsilon * (1 - a * epsilon)


def hyperbola(epsilon: Real, a: Real, b: Real) -> Real:
    """From ε = σ/(a − b σ)."""
    return a * epsilon / (1 + b * epsilon)
