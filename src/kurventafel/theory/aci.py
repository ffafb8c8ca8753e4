"""Tied rectangular columns by ACI 318-19, with equal steel on two faces.

ν = φPn/(f'c Ag), μ = φMn/(f'c Ag h) about mid-depth, ρ = Ast/Ag; ν is positive in compression. The net
tensile strain ε_t is positive in tension, as in the code. The last four arguments are d1_h (from the face
to the bars' centre, over h), fy_fc = fy/f'c, eps_ty = fy/Es and beta1, so any units will do. Outside the
theory's range the answer is nan.

`state` runs from pure tension (0) to pure compression (1) in proportion to c/(c + h), with 0.003 at the
top. It ends where the block fills the section and all steel has yielded, since nothing changes beyond.

Each layer displaces a strip of concrete of its own area, across the whole width. That is the usual
deduction of 0.85 f'c from bars inside the block, without a jump as the block's edge passes them.
"""

import numpy as np

from ..numerics.arrays import Array, Real
from .inverse import at_force, least_steel, utilisation
from .materials import elastic_plastic, stress_block
from .section import RECTANGLE, integrate, only, two_faces

__all__ = [
    "axial_cap",
    "beta1_si",
    "beta1_us",
    "rectangle_capacity",
    "rectangle_mu",
    "rectangle_nu",
    "rectangle_state",
    "rectangle_steel",
    "rectangle_utilisation",
    "state_at_strain",
    "strength_reduction",
    "tensile_strain",
]

_ULTIMATE = 0.003
_BLOCK = 0.85
_PHI_COMPRESSION, _PHI_TENSION, _TRANSITION = 0.65, 0.90, 0.003
_CAP = 0.80
# The cap counts fy only up to 80 ksi. As a strain, that holds in any units.
_CAP_YIELD = 80 / 29_000
# Where the search for ρ gives up, far beyond any real column.
_MOST_STEEL = 0.16


def beta1_si(fc: Real) -> Array:
    """β₁ for f'c ≥ 17 MPa, Table 22.2.2.4.3: 0.85 up to 28, then 0.85 − 0.05 (f'c − 28)/7; 0.65 from 55."""
    return only(fc >= 17, np.where(fc >= 55, 0.65, np.minimum(0.85 - 0.05 * (fc - 28) / 7, 0.85)))


def beta1_us(fc: Real) -> Array:
    """β₁ for f'c ≥ 2500 psi, Table 22.2.2.4.3: 0.85 − 0.05 (f'c − 4000)/1000 within 0.65…0.85."""
    return only(fc >= 2500, np.clip(0.85 - 0.05 * (fc - 4000) / 1000, 0.65, 0.85))


def strength_reduction(eps_t: Real, eps_ty: Real) -> Array:
    """φ of a tied column, Table 21.2.2: from 0.65 at ε_ty to 0.90 at ε_ty + 0.003."""
    return _PHI_COMPRESSION + (_PHI_TENSION - _PHI_COMPRESSION) * np.clip((eps_t - eps_ty) / _TRANSITION, 0, 1)


def axial_cap(rho: Real, fy_fc: Real, eps_ty: Real) -> Array:
    """The greatest ν: 0.80 φ P₀ with P₀ = 0.85 f'c (Ag − Ast) + fy Ast and fy ≤ 80 ksi (22.4.2)."""
    return only(rho >= 0, _CAP * _PHI_COMPRESSION * (_BLOCK + _cap_gain(fy_fc, eps_ty) * rho))


def tensile_strain(state: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> Array:
    """ε_t of the far bars: inf in state 0."""
    d1_h, _, eps_ty, beta1 = _column(d1_h, fy_fc, eps_ty, beta1)
    state = _within(state)
    strain = _curvature(state, d1_h, eps_ty, beta1) * (1 - d1_h) - _ULTIMATE
    return strain + np.where(state == 0, np.inf, 0)


def state_at_strain(eps_t: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> Array:
    """The state with this ε_t. The control points are at 0, ε_ty/2, ε_ty (balance) and ε_ty + 0.003."""
    d1_h, _, eps_ty, beta1 = _column(d1_h, fy_fc, eps_ty, beta1)
    return np.minimum(_share(only(eps_t >= -_ULTIMATE, eps_t), d1_h) / _last_share(d1_h, eps_ty, beta1), 1)


def rectangle_nu(state: Real, rho: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> Array:
    """ν in a strain state, before the cap. The design curve has the lesser of this and `axial_cap`."""
    return _forces(_within(state), rho, *_column(d1_h, fy_fc, eps_ty, beta1))[0]


def rectangle_mu(state: Real, rho: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> Array:
    """μ in a strain state."""
    return _forces(_within(state), rho, *_column(d1_h, fy_fc, eps_ty, beta1))[1]


def rectangle_state(nu: Real, rho: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> Array:
    """The state in which the column reaches ν; nan above the cap or beyond pure tension."""
    return _at_force(nu, rho, *_column(d1_h, fy_fc, eps_ty, beta1))[0]


def rectangle_capacity(nu: Real, rho: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> Array:
    """The μ that the column carries together with ν; nan above the cap or beyond pure tension."""
    return _at_force(nu, rho, *_column(d1_h, fy_fc, eps_ty, beta1))[1]


def rectangle_steel(nu: Real, mu: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> Array:
    """The least ρ that carries ν and ±μ, cap included: 0 where the concrete alone does, nan above 0.16.

    The code's own limits on ρ are not applied.
    """
    d1_h, fy_fc, eps_ty, beta1 = _column(d1_h, fy_fc, eps_ty, beta1)
    nu, mu = only(np.isfinite(nu), nu), only(np.isfinite(mu), mu)
    most = np.minimum(_room(d1_h), _MOST_STEEL)
    by_cap = (nu / (_CAP * _PHI_COMPRESSION) - _BLOCK) / _cap_gain(fy_fc, eps_ty)
    axial = np.maximum(np.maximum(-nu / (_PHI_TENSION * fy_fc), 0), by_cap)
    axial = only(axial <= most + 1e-15, axial)
    # More steel can lower φ, so the capacity need not rise all the way: look for its first crossing.
    trials = [axial + share * (most - axial) for share in np.linspace(0, 1, 9)]
    return least_steel(rectangle_capacity, trials, nu, mu, d1_h, fy_fc, eps_ty, beta1)


def rectangle_utilisation(nu: Real, mu: Real, rho: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> Array:
    """ν and ±μ over those that the column carries at the same eccentricity, cap included."""
    on_curve = utilisation(_forces, (0, 1), nu, mu, rho, *_column(d1_h, fy_fc, eps_ty, beta1))
    return np.maximum(on_curve, nu / axial_cap(rho, fy_fc, eps_ty))


def _column(d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> tuple[Array, Array, Array, Array]:
    valid = (d1_h > 0) & (d1_h < 0.5) & (fy_fc > _BLOCK) & (eps_ty > 0) & (beta1 > 0) & (beta1 <= 1)
    return only(valid, d1_h), only(valid, fy_fc), only(valid, eps_ty), only(valid, beta1)


def _cap_gain(fy_fc: Real, eps_ty: Real) -> Array:
    """What a unit of ρ adds to P₀/(f'c Ag)."""
    gain = fy_fc * _CAP_YIELD / np.maximum(eps_ty, _CAP_YIELD) - _BLOCK
    return only(gain > 0, gain)


def _within(state: Real) -> Array:
    # A little past the ends, where a search for a root on one of them looks.
    return only((state >= -1e-9) & (state <= 1 + 1e-9), np.clip(state, 0, 1))


def _room(d1_h: Real) -> Array:
    """The ρ at which the displaced strips reach the faces or each other."""
    return 4 * np.minimum(d1_h, 0.5 - d1_h)


def _share(eps_t: Real, d1_h: Real) -> Array:
    """c/(c + h) at a net tensile strain."""
    return 1 / (1 + (1 + eps_t / _ULTIMATE) / (1 - d1_h))


def _last_share(d1_h: Real, eps_ty: Real, beta1: Real) -> Array:
    return np.maximum(1 / (1 + beta1), _share(-np.minimum(eps_ty, _ULTIMATE), d1_h))


def _curvature(state: Real, d1_h: Real, eps_ty: Real, beta1: Real) -> Array:
    return _ULTIMATE * (1 / np.maximum(state * _last_share(d1_h, eps_ty, beta1), 1e-18) - 1)


def _forces(state: Real, rho: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> tuple[Array, Array]:
    rho = only((rho >= 0) & (rho <= _room(d1_h) + 1e-15), rho)
    curvature = _curvature(state, d1_h, eps_ty, beta1)
    plane, block = (_ULTIMATE, _ULTIMATE - curvature), stress_block(_ULTIMATE * (1 - beta1), _BLOCK)
    parts = [
        (1, integrate(RECTANGLE, block, *plane)),
        (rho * fy_fc, two_faces(elastic_plastic(eps_ty), *plane, d1_h)),
        *((-rho / 2, integrate(RECTANGLE, block, *plane, y - rho / 4, y + rho / 4)) for y in (d1_h, 1 - d1_h)),
    ]
    phi = strength_reduction(curvature * (1 - d1_h) - _ULTIMATE, eps_ty)
    return phi * sum(area * part[0] for area, part in parts), phi * sum(area * part[1] for area, part in parts)


def _at_force(nu: Real, rho: Real, d1_h: Real, fy_fc: Real, eps_ty: Real, beta1: Real) -> tuple[Array, Array]:
    nu = only(nu <= axial_cap(rho, fy_fc, eps_ty) + 1e-14, nu)
    rho = only((rho >= 0) & (rho <= _room(d1_h) + 1e-15), rho)
    # While the block's edge passes the near bars it gains no concrete. If φ falls meanwhile, so may ν.
    # So the search is split where either begins and ends.
    passing = [depth / (depth + beta1) for depth in (d1_h - rho / 4, d1_h + rho / 4)]
    falling = [_share(eps_ty + _TRANSITION, d1_h), _share(eps_ty, d1_h)]
    kinks = np.sort(np.broadcast_arrays(*passing, *falling), axis=0) / _last_share(d1_h, eps_ty, beta1)
    return at_force(_forces, (0, *kinks, 1), nu, rho, d1_h, fy_fc, eps_ty, beta1)
