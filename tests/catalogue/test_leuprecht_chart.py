"""The Kurventafel, read from the SVG along the paper's path."""

import numpy as np
import papers
import pytest
from papers import named
from scipy.optimize import brentq
from straightedge import across, crossings, distance, foot, length, upright

CONSTANTS = [{}, {"epsilon": 2.5, "gamma": 0.9, "n": 20}]


def met(drawing, scale, family, value, line_value):
    """From a scale across to a line of a family, which may lie between two drawn ones."""
    panel = drawing.panel(scale, family)
    level, lines = across(panel.scales[scale].point(value)), panel.families[family]
    # Interpolated by eye: only the nearest lines count, since far ones may lie in another order.
    near = sorted(lines, key=lambda own: abs(own - line_value))[:3]
    points = [crossings(lines[own], level)[0] for own in near]
    return np.polyfit(np.subtract(near, line_value), points, 2)[-1]


def rib_for(drawing, mu, delta, r):
    """μ across to δ, down to r, back across to β. Gives β, φ and the path's corners."""
    field, corner = drawing.panel("beta", "r"), met(drawing, "mu", "delta", mu, delta)
    point = field.families["r"].graduate(upright(corner)).point(r)
    (beta,) = field.scales["beta"].cut(across(point))
    return beta, field.families["phi"].graduate(across(point)).value(point), corner, point


def share_for(drawing, mu, delta, beta):
    """The same path to a given β. Gives r and φ."""
    field, plumb = drawing.panel("beta", "r"), upright(met(drawing, "mu", "delta", mu, delta))
    level = across(field.scales["beta"].point(beta))
    return field.families["r"].graduate(plumb).cut(level)[0], field.families["phi"].graduate(level).cut(plumb)[0]


def rectangle(drawing, mu, gamma):
    scales, plumb = drawing.panel("mu_rect").scales, upright(met(drawing, "mu_rect", "gamma_rect", mu, gamma))
    return scales["r_rect"].cut(plumb)[0], scales["phi_rect"].cut(plumb)[0]


def moment(tm, b, h, h0, shape=(0.94, 0.72)):
    return shape[0] / (h0 / h) * tm * 1e5 / (shape[1] * b * h**2)


def test_example_1_the_rib_width(drawn):
    mu = 15 * 21 / (100 * 59)
    beta, *_ = rib_for(drawn("leuprecht").drawing, mu, 14 / 59, moment(7.6, 100, 59, 55.4) / 23.8 - mu)
    assert 100 * beta == pytest.approx(26, abs=0.5)


def test_example_2_the_stress(drawn):
    mu = 20 * 40 / (100 * 65)
    r, phi = share_for(drawn("leuprecht").drawing, mu, 10.5 / 65, 0.533)
    assert moment(22, 100, 65, 61) / (r + mu) == pytest.approx(30, abs=0.5)
    assert phi == pytest.approx(0.531, abs=0.005)


def test_example_3_the_rib_width_and_the_other_stresses(drawn):
    mu = 20 * 28 / (100 * 50)
    # The paper enters the chart with this r. Unrounded it is 0.0763, for which its formulas give 30.7 cm.
    beta, phi, *_ = rib_for(drawn("leuprecht").drawing, mu, 10 / 50, 0.075)
    assert 100 * beta == pytest.approx(30, abs=0.5)
    assert 41.3 * phi / (1 - phi) == pytest.approx(39.5, rel=0.02)
    assert 20 * 41.3 * (0.94 - phi) / (1 - phi) == pytest.approx(728, rel=0.02)


def test_example_5_a_slab(drawn):
    mu = 15 * 13.5 / (100 * 20)
    r, phi = rectangle(drawn("leuprecht").drawing, mu, 18 / 20)
    stress = moment(1.6, 100, 20, 18, (0.92, 0.58)) / (r + mu)
    assert (stress, stress * phi / (1 - phi)) == pytest.approx((19, 22), abs=0.5)
    assert 15 * stress * (0.9 - phi) / (1 - phi) == pytest.approx(225, rel=0.02)


def test_example_6_a_rectangular_beam(drawn):
    mu = 20 * 22 / (30 * 60)
    r, phi = rectangle(drawn("leuprecht").drawing, mu, 56 / 60)
    assert moment(6, 30, 60, 56, (0.92, 0.58)) / (r + mu) == pytest.approx(19.3, rel=0.02)
    assert phi == pytest.approx(0.585, abs=0.002)


def test_example_8_concrete_softer_in_tension(drawn):
    mu = 15 * 21 / (100 * 59)
    r = (moment(7.6, 100, 59, 55.4) / 13.7 - 2.5 * mu) / 1.18
    beta, phi, *_ = rib_for(drawn("leuprecht", epsilon=2.5).drawing, mu, 14 / 59, r)
    assert 100 * beta == pytest.approx(26, abs=0.5)
    assert 0.85 * phi * 59 == pytest.approx(20.6, abs=0.3)


@pytest.mark.parametrize("constants", CONSTANTS, ids=named)
def test_the_rectangles_curves_and_the_scale_of_r_are_exact(drawn, constants):
    panel = drawn("leuprecht", **constants).drawing.panel("mu_rect")
    mu, phi, r = (panel.scales[name] for name in ("mu_rect", "phi_rect", "r_rect"))
    steel = np.linspace(mu.low, mu.high, 500)
    assert len(panel.families["gamma_rect"]) >= 3
    for gamma, line in panel.families["gamma_rect"].items():
        true = np.stack([phi.point(papers.rectangle_phi(steel, gamma))[:, 0], mu.point(steel)[:, 1]], axis=1)
        assert distance(true, line).max() <= 0.02
    assert phi.point(np.clip(1 - r.values / 0.58, phi.low, phi.high))[:, 0] == pytest.approx(r.points[:, 0], abs=0.02)


def path_misses(drawing, gamma):
    """From the path's point to the line of r or φ that the paper's equations give, for all lines and 201 β."""
    upper, field = drawing.panel("mu", "delta"), drawing.panel("beta", "r")
    steel, rib = upper.scales["mu"], field.scales["beta"]
    found = []
    for name in ("r", "phi"):
        for value, line in field.families[name].items():
            ends = np.concatenate([part[[0, -1]] for part in line])
            for delta, guide in upper.families["delta"].items():
                beta = np.linspace(rib.low, rib.high, 201)
                phi = value if name == "phi" else 1 - value / papers.tbeam_r(beta, 0)
                with np.errstate(divide="ignore"):
                    mu = (2 * phi * (beta + (1 - beta) * delta) - beta - (1 - beta) * delta**2) / (2 * (gamma - phi))
                keep = steel.holds(mu) & (phi < gamma)
                if keep.any():
                    track = np.concatenate(guide)
                    track = track[np.argsort(track[:, 1])]
                    x = np.interp(steel.point(mu[keep])[:, 1], track[:, 1], track[:, 0])
                    points = np.stack([x, rib.point(beta[keep])[:, 1]], axis=1)
                    feet = foot(points, line)
                    # Where the frame has cut the line off, there is nothing to measure to.
                    found.append(length(points - feet)[length(feet[:, None] - ends).min(axis=1) > 1e-6])
    return np.concatenate(found)


@pytest.mark.parametrize("constants", CONSTANTS, ids=named)
def test_the_proof_states_the_approximation_of_the_path(drawn, constants):
    sheet = drawn("leuprecht", **constants)
    misses = path_misses(sheet.drawing, sheet.chart.constants["gamma"])
    assert len(misses) > 10_000
    assert misses.max() <= sheet.sheet.proof["miss_mm"] <= 1.5 * misses.max()


def test_the_stated_error_of_the_stress_covers_what_is_read(drawn):
    sheet = drawn("leuprecht")
    ranges, errors = sheet.chart.ranges, []
    inner = [np.linspace(*ranges[name], 41)[[1, 20, -2]] for name in ("mu", "delta", "beta")]
    for mu, delta, beta in np.stack(np.meshgrid(*inner), axis=-1).reshape(-1, 3):
        r = share_for(sheet.drawing, mu, delta, beta)[0]
        errors.append(100 * ((papers.tbeam_r(beta, papers.tbeam_phi(mu, beta, delta)) + mu) / (r + mu) - 1))
    stated = sheet.sheet.proof["comparisons"][0]
    assert stated["low_percent"] <= min(errors) < max(errors) <= stated["high_percent"]


@pytest.mark.parametrize("constants", CONSTANTS, ids=named)
def test_the_key_follows_the_examples(drawn, example, constants):
    drawing = drawn("leuprecht", **constants).drawing
    beam, slab = (example("leuprecht", constants, number) for number in (0, 1))
    mu, delta, gamma = beam["mu"], beam["delta"], beam["gamma"]
    beta = brentq(lambda beta: papers.tbeam_r(beta, papers.tbeam_phi(mu, beta, delta, gamma)) - beam["r"], 0.05, 0.8)
    _, _, corner, on_r_line = rib_for(drawing, mu, delta, beam["r"])
    start, end = drawing.panel("mu").scales["mu"].point(mu), drawing.panel("beta").scales["beta"].point(beta)
    point = np.array([corner[0], end[1]])
    # The key has the equations' β and the path only approximates it, but the eye must not see that.
    assert length(point - on_r_line) < 0.3
    scales, phi = drawing.panel("mu_rect").scales, papers.rectangle_phi(slab["mu_rect"], slab["gamma_rect"])
    turn = met(drawing, "mu_rect", "gamma_rect", slab["mu_rect"], slab["gamma_rect"])
    legs = [
        (start, corner),
        (corner, point),
        (point, end),
        (scales["mu_rect"].point(slab["mu_rect"]), turn),
        (turn, scales["phi_rect"].point(phi)),
        (turn, scales["r_rect"].point(0.58 * (1 - phi))),
    ]
    for leg in legs:
        assert distance(np.linspace(*leg, 9), drawing.isopleths).max() <= 0.05
