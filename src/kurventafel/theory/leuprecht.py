"""Concrete tension in uncracked T-beams and rectangles: the exact mechanics and the paper's short cuts.

O. Leuprecht, Schweizerische Bauzeitung 70 (1917), Heft 13, doi:10.5169/seals-33945.

h is the whole depth, h₀ the depth to the steel, d the flange's, b₀ the rib's width. β = b₀/b, δ = d/h,
γ = h₀/h, μ = n fe/(b h), φ = x/h, ε = E_compression/E_tension, w = M/(σz b h²). β = 1 is the rectangle.
"""

import numpy as np

from ..numerics.arrays import Real

__all__ = [
    "concrete_moment",
    "exact_phi",
    "exact_w",
    "field_abscissa",
    "field_phi",
    "inertia",
    "rectangle_phi",
    "rectangle_r",
    "rectangle_w",
    "rectangle_x",
    "tbeam_phi",
    "tbeam_r",
    "tbeam_w",
    "tbeam_x",
    "w_at_axis",
]

# The exact mechanics.


def _concrete_sum(power: int, sign: int, phi: Real, beta: Real, delta: Real, epsilon: Real) -> Real:
    """`power` times the concrete's moment of order `power` − 1 about the axis; tension counts by `sign`."""
    pressed = phi**power - (1 - beta) * np.maximum(phi - delta, 0) ** power
    pulled = beta * (1 - phi) ** power + (1 - beta) * np.maximum(delta - phi, 0) ** power
    return pressed + sign * pulled / epsilon


def concrete_moment(phi: Real, beta: Real, delta: Real, epsilon: Real) -> Real:
    """Twice the concrete's first moment about φ, over b h². At the neutral axis it equals 2μ(γ − φ)."""
    return _concrete_sum(2, -1, phi, beta, delta, epsilon)


def exact_phi(mu: Real, beta: Real, delta: Real, gamma: Real, epsilon: Real) -> Real:
    """The neutral axis, in the rib or in the flange."""

    def root(square: Real, flange: Real) -> Real:
        half_linear = flange * delta + beta / epsilon + mu
        constant = flange * delta**2 + beta / epsilon + 2 * mu * gamma
        # This form of the quadratic's root holds for ε = 1 too, where the square vanishes.
        return constant / (half_linear + np.sqrt(np.maximum(half_linear**2 + square * constant, 0)))

    in_rib = root(beta * (1 - 1 / epsilon), 1 - beta)
    in_flange = root(1 - 1 / epsilon, (1 - beta) / epsilon)
    return np.where(concrete_moment(delta, beta, delta, epsilon) < 2 * mu * (gamma - delta), in_rib, in_flange)


def inertia(phi: Real, mu: Real, beta: Real, delta: Real, gamma: Real, epsilon: Real) -> Real:
    """j = J/(b h³) about φ, in terms of the concrete in compression."""
    return _concrete_sum(3, 1, phi, beta, delta, epsilon) / 3 + mu * (gamma - phi) ** 2


def w_at_axis(phi: Real, beta: Real, delta: Real, gamma: Real, epsilon: Real) -> Real:
    """w of the section whose steel puts the neutral axis at φ. It is linear in β."""
    steel = concrete_moment(phi, beta, delta, epsilon) * (gamma - phi) / 2
    return epsilon * (inertia(phi, 0, beta, delta, gamma, epsilon) + steel) / (1 - phi)


def exact_w(mu: Real, beta: Real, delta: Real, gamma: Real, epsilon: Real) -> Real:
    """w = ε j/(1 − φ)."""
    phi = exact_phi(mu, beta, delta, gamma, epsilon)
    return epsilon * inertia(phi, mu, beta, delta, gamma, epsilon) / (1 - phi)


# The paper. Its φ and r are always those of ε = 1; for ε = 2.5 it shifts what was read.


def _shift(epsilon: Real, factor: float) -> Real:
    """The paper's shift. It has one for ε = 2.5 alone, so any other ε but 1 gives no number."""
    return np.where(epsilon == 1, 1.0, np.where(epsilon == 2.5, factor, np.nan))


def tbeam_phi(mu: Real, beta: Real, delta: Real, gamma: Real) -> Real:
    """Equation 1."""
    return (beta + (1 - beta) * delta**2 + 2 * mu * gamma) / (2 * (beta + (1 - beta) * delta + mu))


def tbeam_r(beta: Real, phi: Real) -> Real:
    """r = (0.35/0.72) β (1 − φ), equations I and 2."""
    return 0.35 / 0.72 * beta * (1 - phi)


def tbeam_w(mu: Real, r: Real, gamma: Real, epsilon: Real) -> Real:
    """w from σz = m/(με + r), with 1.18 r for ε = 2.5 and m = (0.94/γ) M/(0.72 b h²): equations 3, 4, 18."""
    return 0.72 * gamma / 0.94 * (mu * epsilon + _shift(epsilon, 1.18) * r)


def tbeam_x(phi: Real, epsilon: Real) -> Real:
    """x/h from the φ that was read, equation 16."""
    return _shift(epsilon, 0.85) * phi


def rectangle_phi(mu: Real, gamma: Real) -> Real:
    """Equation 10."""
    return (0.5 + gamma * mu) / (1 + mu)


def rectangle_r(phi: Real) -> Real:
    """r = 0.58 (1 − φ), as the paper's three readings have it; its equation III gives 0.575."""
    return 0.58 * (1 - phi)


def rectangle_w(mu: Real, r: Real, gamma: Real, epsilon: Real) -> Real:
    """w from σz = m/(με + r), with (8/7) r for ε = 2.5 and m = (0.92/γ) M/(0.58 b h²): equations 11, 24.

    Equation 24 is printed with 7/8, but the result of Example 9 needs 8/7.
    """
    return 0.58 * gamma / 0.92 * (mu * epsilon + _shift(epsilon, 8 / 7) * r)


def rectangle_x(phi: Real, epsilon: Real) -> Real:
    """x/h from the φ that was read, equation 23."""
    return _shift(epsilon, 7 / 8) * phi


# The Kurventafel's reading path joins μ and δ in one abscissa, which equation 1 does not allow exactly.
# The abscissa is φ of a rib of β = 0.17, and in the β field one flange stands for all that share it.
# The three numbers make the largest error of σz least over β 0.1–0.6, δ 0.10–0.35 and μ 0.02–0.20.
_FIELD_BETA, _FIELD_DELTA, _FIELD_SLOPE = 0.17, 0.18, -0.5


def field_abscissa(mu: Real, delta: Real, gamma: Real) -> Real:
    """The abscissa at which the line of μ meets the δ-line."""
    return tbeam_phi(mu, _FIELD_BETA, delta, gamma)


def field_phi(abscissa: Real, beta: Real, gamma: Real) -> Real:
    """The φ that the β field shows at an abscissa."""
    delta = _FIELD_DELTA + _FIELD_SLOPE * (abscissa - 0.45)
    mu = concrete_moment(abscissa, _FIELD_BETA, delta, 1) / (2 * (gamma - abscissa))
    return tbeam_phi(mu, beta, delta, gamma)
