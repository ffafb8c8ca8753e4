"""Cracked rectangles and columns by the Swiss code of 1935.

M. Ritter, Schweizerische Bauzeitung 106 (1935), Heft 6, doi:10.5169/seals-47471.

h is the depth to the tension steel. μ and μ' (`mu_c`), the tension and the compression steel, are percentages of b·h.
"""

import numpy as np

from ..numerics.arrays import Real

__all__ = [
    "balanced_steel",
    "buckling_stress",
    "concrete_coefficient",
    "depth_coefficient",
    "eccentric_factor",
    "economic_steel",
    "exact_lever_arm",
    "exact_stress_ratio",
    "least_column_steel",
    "least_cost_steel",
    "neutral_axis",
    "short_lever_arm",
    "short_stress_ratio",
    "steel_coefficient",
]


def _axis(mu: Real, mu_c: Real, delta: Real, n: Real, n_c: Real) -> Real:
    steel, moment = (n * mu + n_c * mu_c) / 100, (n * mu + n_c * mu_c * delta) / 100
    return np.sqrt(steel**2 + 2 * moment) - steel


def neutral_axis(mu: Real, n: Real) -> Real:
    """ξ = x/h = √((nμ)² + 2nμ) − nμ, without compression steel."""
    return _axis(mu, 0, 0, n, 0)


def concrete_coefficient(mu: Real, n: Real) -> Real:
    """c₁ = σb b h²/M = 2/(ξ (1 − ξ/3))."""
    xi = neutral_axis(mu, n)
    return 2 / (xi * (1 - xi / 3))


def steel_coefficient(mu: Real, n: Real) -> Real:
    """c₂ = σe b h²/M = 1/(μ (1 − ξ/3))."""
    return 100 / (mu * (1 - neutral_axis(mu, n) / 3))


def balanced_steel(sigma_b: Real, sigma_e: Real, n: Real) -> Real:
    """The μ at which both stresses are reached together."""
    return 50 * sigma_b / sigma_e * n * sigma_b / (n * sigma_b + sigma_e)


def depth_coefficient(sigma_b: Real, sigma_e: Real, n: Real) -> Real:
    """c₃ in h = c₃ √(M/b). The c₄ of Fe = c₄ √(M b) is μ c₃."""
    return np.sqrt(concrete_coefficient(balanced_steel(sigma_b, sigma_e, n), n) / sigma_b)


def buckling_stress(slenderness: Real, sigma_axial: Real, base: Real, slope: Real) -> Real:
    """σk = σs + base − slope·λ above λ = 35, and σs up to there."""
    return sigma_axial + np.where(slenderness > 35, base - slope * slenderness, 0)


def eccentric_factor(f_k: Real) -> Real:
    """c = 1/(1 + 1.3 f/k), for the eccentricity f and the kern's radius k."""
    return 1 / (1 + 1.3 * f_k)


def least_column_steel(slenderness: Real) -> Real:
    """0.25 + 0.015 λ, in % of the column's area."""
    return 0.25 + 0.015 * slenderness


def economic_steel(price: Real) -> Real:
    """μ = 100/(10.64 + price), for n = 10. `price` is the cost of a unit of steel area over that of b·h."""
    return 100 / (10.64 + price)


def least_cost_steel(price: Real, n: Real) -> Real:
    """The μ at which h (1 + price·μ) is least, for a given moment and steel stress."""
    mu = 100 / price
    # The lever arm's logarithmic slope against μ lies between −0.07 and 0, so each step gains over a digit.
    for _ in range(12):
        xi = neutral_axis(mu, n)
        slope = -xi * (1 - xi) / ((3 - xi) * (2 - xi))
        mu = 100 / price * (1 + slope) / (1 - slope)
    return mu


def short_lever_arm(mu: Real, mu_c: Real) -> Real:
    """η = 0.94 − 6μ + μ', for n = 10."""
    return 0.94 + (mu_c - 6 * mu) / 100


def short_stress_ratio(mu: Real, mu_c: Real) -> Real:
    """σb/σe = 0.026 + 3μ − μ', for n = 10."""
    return 0.026 + (3 * mu - mu_c) / 100


def exact_lever_arm(mu: Real, mu_c: Real, delta: Real, n: Real, n_c: Real) -> Real:
    """η = M/(σe Fe h), with the compression steel at δ·h."""
    xi = _axis(mu, mu_c, delta, n, n_c)
    concrete, steel = xi**2 / 2, n_c * mu_c / 100 * (xi - delta)
    return 1 - (concrete * xi / 3 + steel * delta) / (concrete + steel)


def exact_stress_ratio(mu: Real, mu_c: Real, delta: Real, n: Real, n_c: Real) -> Real:
    """σb/σe = ξ/(n (1 − ξ))."""
    xi = _axis(mu, mu_c, delta, n, n_c)
    return xi / (n * (1 - xi))
