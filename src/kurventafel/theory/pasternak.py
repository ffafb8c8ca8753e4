"""The cracked, doubly reinforced rectangle under bending and axial force.

P. Pasternak, Schweizerische Bauzeitung 79 (1922), Heft 21, doi:10.5169/seals-38093.

h is the depth to the tension steel and h' to the compression steel. M = P·e is taken about the tension
steel, and compression is positive. γ = σe/σb, δ = h'/h, ξ = x/h, m = M/(σb b h²), p = P/(σb b h).
Steel ratios are percentages of b·h. Bars weigh n in tension and n_c in compression.
"""

from ..numerics.arrays import Real

__all__ = [
    "compression_steel",
    "lever_arm",
    "moment_coefficient",
    "neutral_axis",
    "optimum_denominator",
    "optimum_u",
    "optimum_v",
    "single_steel",
    "stress_share",
    "tension_steel",
]


def neutral_axis(gamma: Real, n: Real) -> Real:
    """ξ = n/(n + γ), equation 1."""
    return n / (n + gamma)


def lever_arm(xi: Real) -> Real:
    """The lever arm of the concrete's force over h: 1 − ξ/3."""
    return 1 - xi / 3


def moment_coefficient(xi: Real) -> Real:
    """K₁ = (ξ/2)(1 − ξ/3): the m that the concrete carries alone."""
    return xi / 2 * lever_arm(xi)


def single_steel(gamma: Real, n: Real) -> Real:
    """μ = 50 ξ/γ: the tension steel, in %, that balances the concrete alone."""
    return 50 * neutral_axis(gamma, n) / gamma


def tension_steel(m: Real, p: Real, gamma: Real, delta: Real, n: Real) -> Real:
    """μz in %, equation 2."""
    excess = m - moment_coefficient(neutral_axis(gamma, n))
    return single_steel(gamma, n) + 100 * excess / ((1 - delta) * gamma) - 100 * p / gamma


def compression_steel(m: Real, gamma: Real, delta: Real, n: Real, n_c: Real) -> Real:
    """μd in %, equation 2."""
    xi = neutral_axis(gamma, n)
    return 100 * (m - moment_coefficient(xi)) * xi / (n_c * (1 - delta) * (xi - delta))


def stress_share(gamma: Real, delta: Real, n: Real, n_c: Real) -> Real:
    """The compression steel's stress over the tension steel's: (n_c/n)(ξ − δ)/(1 − ξ), equation 7."""
    xi = neutral_axis(gamma, n)
    return n_c / n * (xi - delta) / (1 - xi)


# μz + μd is least where u·p + v = m (equations 4 and 5). The denominator D of u and v passes through
# zero inside the chart, so the point is given as (u·D, v·D, D), which has no pole.


def optimum_denominator(xi: Real, delta: Real, n: Real, n_c: Real) -> Real:
    """D = (ξ − δ)² − (n/n_c) δ (1 − ξ)²."""
    return (xi - delta) ** 2 - n / n_c * delta * (1 - xi) ** 2


def optimum_u(xi: Real, delta: Real) -> Real:
    """u·D = (1 − δ)(ξ − δ)²."""
    return (1 - delta) * (xi - delta) ** 2


def optimum_v(xi: Real, delta: Real, n: Real, n_c: Real) -> Real:
    """v·D = (ξ/2) [(1 − 2ξ/3) ξ − (2 − ξ) δ] [(n/n_c)(1 − ξ)² − (ξ − δ)²]."""
    concrete = (1 - 2 * xi / 3) * xi - (2 - xi) * delta
    return xi / 2 * concrete * (n / n_c * (1 - xi) ** 2 - (xi - delta) ** 2)
