"""Real sections in N and mm, summed over strips with none of the package's code."""

import numpy as np
from scipy.optimize import brentq

STRIPS = 4000
ES = 200_000


def _depths(h):
    return (np.arange(STRIPS) + 0.5) * h / STRIPS


def _eurocode(fck):
    """The strains at the peak and at failure, and the concrete's stress, by the 2004 edition."""
    q = ((90 - fck) / 100) ** 4
    peak, last, power = (2, 3.5, 2) if fck <= 50 else (2 + 0.085 * (fck - 50) ** 0.53, 2.6 + 35 * q, 1.4 + 23.4 * q)
    return peak / 1e3, last / 1e3, lambda e: fck / 1.5 * (1 - (1 - np.clip(1e3 * e / peak, 0, 1)) ** power)


def eurocode_forces(x, h, widths, bars, areas, fck):
    """N and M at failure with the neutral axis at the depth x, which may lie above or below the section."""
    peak, last, concrete = _eurocode(fck)
    depths = _depths(h)
    reached = [0.025 / (bars.max() - x)] if x < bars.max() else []
    reached += [last / x] if x > 0 else []
    reached += [peak / (x - h * (1 - peak / last))] if x > h else []
    steel = np.clip(ES * min(reached) * (x - bars), -500 / 1.15, 500 / 1.15) * areas
    forces = np.append(concrete(min(reached) * (x - depths)) * widths * h / STRIPS, steel)
    return forces.sum(), forces @ (h / 2 - np.append(depths, bars))


def aci_forces(c, b, h, d1, area, fc, fy):
    """The design strength, before the cap. Each layer displaces a strip of its own area."""
    a = c * (0.85 if fc <= 28 else 0.65 if fc >= 55 else 0.85 - 0.05 * (fc - 28) / 7)
    depths, bars, step = _depths(h), np.array([d1, h - d1]), h / STRIPS
    tops, half = depths - step / 2, area / (4 * b)
    filled = np.clip(a - tops, 0, step)
    for bar in bars:
        filled -= np.clip(np.minimum(np.minimum(tops + step, bar + half), a) - np.maximum(tops, bar - half), 0, None)
    strains = 0.003 * (1 - bars / c)
    forces = np.append(0.85 * fc * b * filled, np.clip(ES * strains, -fy, fy) * area / 2)
    phi = 0.65 + 0.25 * np.clip((-strains[1] - fy / ES) / 0.003, 0, 1)
    return phi * forces.sum(), phi * forces @ (h / 2 - np.append(depths, bars))


def _along_the_load(forces, low, high, N, M, h):
    def miss(t):
        force, moment = forces(t)
        return np.arctan2(abs(moment) / h, force) - np.arctan2(abs(M) / h, N)

    force, moment = forces(brentq(miss, low, high, xtol=1e-13))
    return np.hypot(N, M / h) / np.hypot(force, moment / h)


def column_utilisation(chart, *, h, d1, As, N, M, b=0, fck=0, fc=0):
    if chart == "aci-interaction":
        on_curve = _along_the_load(lambda t: aci_forces(h * np.exp(t), b, h, d1, As, fc, 420), -15, 5, N, M, h)
        return max(on_curve, N / (0.8 * 0.65 * (0.85 * fc * (b * h - As) + 420 * As)))
    widths, bars = b, np.array([d1, h - d1])
    if chart == "ec2-circular":
        widths = 2 * np.sqrt(_depths(h) * (h - _depths(h)))
        bars = h / 2 + (h / 2 - d1) * np.cos(np.arange(1440) * np.pi / 720)
    areas = As / len(bars)
    return _along_the_load(lambda t: eurocode_forces(h * np.sinh(t), h, widths, bars, areas, fck), -12, 12, N, M, h)


def beam_at_failure(*, b, d, d2, As, As2, fck):
    def forces(x):
        return eurocode_forces(x, d, b, np.array([d, d2]), np.array([As, As2]), fck)

    x = brentq(lambda x: forces(x)[0], 1e-9 * d, d, xtol=1e-12)
    return {"M": forces(x)[1], "x": x}


def in_service(*, b, h, d1, d2, As, As2, N, M, n):
    """The stresses of the cracked rectangle: its stiffness is summed anew until the compressed part stays."""
    levels = np.append(h / 2 - _depths(h), [d1 - h / 2, h / 2 - d2])
    edges = h / 2 - np.arange(STRIPS + 1) * h / STRIPS
    share = np.ones(STRIPS)
    for _ in range(100):
        areas = np.append(share * b * h / STRIPS, [n * As, n * As2])
        first = areas @ levels
        mean, slope = np.linalg.solve([[areas.sum(), first], [first, areas @ levels**2]], [N, M])
        stress = mean + slope * edges
        share = np.clip(np.maximum(stress[:-1], stress[1:]) / np.abs(np.diff(stress)), 0, 1)
    steel = n * (mean + slope * levels[-2:])
    return {"sigma_c": max(stress.max(), 0), "sigma_s": -steel[0], "sigma_s2": steel[1], "x": h / 2 + mean / slope}
