"""The singly reinforced T-beam under eccentric compression.

H. Paeplow, Armierter Beton, May 1918, from page 90.

Only the flange, b wide and d deep, and the steel at the depth h count; the web is left out. z = h − d/2, and
e = M/N is taken from the centroid of flange and steel. ρ = fe/(b d), k₁ = b d/N and δ = d/h.
"""

from ..numerics.arrays import Real
from .section import only

__all__ = ["edge_stress", "exact_edge_stress", "exact_steel_stress", "flange_coefficient", "mean_stress"]


def flange_coefficient(e_z: Real, rho: Real, n: Real, sigma_e: Real) -> Real:
    """k₁ = (e/z − nρ/(1 + nρ))/(σe ρ), equation 12."""
    return (e_z - n * rho / (1 + n * rho)) / (sigma_e * rho)


def mean_stress(k1: Real, rho: Real, sigma_e: Real) -> Real:
    """σm = σe ρ + 1/k₁: the flange balances the steel and N. This is equation 14, with e/z from equation 12."""
    return sigma_e * rho + 1 / k1


def edge_stress(sigma_m: Real, delta: Real, n: Real, sigma_e: Real) -> Real:
    """σ₀ = (σm h + σe d/(2n))/z, equation 17."""
    return (sigma_m + sigma_e * delta / (2 * n)) / (1 - delta / 2)


def _exact_stress(below: Real, e_z: Real, rho: Real, k1: Real, delta: Real, n: Real) -> Real:
    """The concrete's stress at `below` times z under the flange's middle; nan where the flange is cracked."""
    depth, area = delta / (1 - delta / 2), 1 + n * rho
    centroid = n * rho / area
    inertia = depth**2 / 12 + centroid

    def stress(level: Real) -> Real:
        return (1 / area + e_z * (centroid - level) / inertia) / k1

    return only(stress(depth / 2) >= 0, stress(below))


def exact_steel_stress(e_z: Real, rho: Real, k1: Real, delta: Real, n: Real) -> Real:
    """σe with the flange's force at its true place, not at mid-depth; nan where x < d."""
    return -n * _exact_stress(1, e_z, rho, k1, delta, n)


def exact_edge_stress(e_z: Real, rho: Real, k1: Real, delta: Real, n: Real) -> Real:
    """σ₀ likewise."""
    return _exact_stress(-delta / (2 - delta), e_z, rho, k1, delta, n)
