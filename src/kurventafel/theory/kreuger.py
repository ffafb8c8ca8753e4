"""A cracked rectangle whose compression zone is topped with clinker.

H. Kreüger, Armierter Beton, May 1918, from page 81. The paper gives the rule; the formulas are ours.

The clinker's edge has the stress σk and the steel σe. The layer, t deep, ends where the concrete beneath has σb.
κ is the clinker's modulus over the concrete's, so σk is at least κ σb. h is the depth to the steel.
"""

import numpy as np

from ..numerics.arrays import Real
from .ritter import concrete_coefficient

__all__ = ["inlay_length", "layer_depth", "moment", "neutral_axis", "steel"]


def neutral_axis(sigma_k: Real, sigma_e: Real, n: Real, kappa: Real) -> Real:
    """ξ = n s₀/(n s₀ + σe), with s₀ = σk/κ."""
    return n * sigma_k / (n * sigma_k + kappa * sigma_e)


def layer_depth(sigma_k: Real, sigma_b: Real, sigma_e: Real, n: Real, kappa: Real) -> Real:
    """t/h = ξ (1 − σb/s₀)."""
    return neutral_axis(sigma_k, sigma_e, n, kappa) * (1 - kappa * sigma_b / sigma_k)


def _compression(sigma_k: Real, sigma_b: Real, sigma_e: Real, n: Real, kappa: Real) -> tuple[Real, Real]:
    """Force over b h and moment over b h²: a triangle all of clinker, less what the concrete beneath lacks."""
    xi, layer = neutral_axis(sigma_k, sigma_e, n, kappa), layer_depth(sigma_k, sigma_b, sigma_e, n, kappa)
    whole, lack = sigma_k * xi / 2, (kappa - 1) * sigma_b * (xi - layer) / 2
    return whole - lack, whole * (1 - xi / 3) - lack * (1 - layer - (xi - layer) / 3)


def steel(sigma_k: Real, sigma_b: Real, sigma_e: Real, n: Real, kappa: Real) -> Real:
    """μ, in % of b·h."""
    return 100 * _compression(sigma_k, sigma_b, sigma_e, n, kappa)[0] / sigma_e


def moment(sigma_k: Real, sigma_b: Real, sigma_e: Real, n: Real, kappa: Real) -> Real:
    """M/(b h²). At σk = κ σb the layer vanishes, and this is the moment of plain concrete."""
    return _compression(sigma_k, sigma_b, sigma_e, n, kappa)[1]


def inlay_length(sigma_k: Real, sigma_b: Real, sigma_e: Real, n: Real, kappa: Real) -> Real:
    """√(1 − M₁/M) of the span, for a uniform load on two supports.

    M₁ brings the same section, with the same steel but no clinker, to σb.
    """
    section = sigma_k, sigma_b, sigma_e, n, kappa
    plain = sigma_b / concrete_coefficient(steel(*section), n)
    return np.sqrt(np.maximum(1 - plain / moment(*section), 0))
