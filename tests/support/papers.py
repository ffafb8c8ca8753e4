"""The papers' equations, written again without the package, and what they ask of a drawing."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from straightedge import distance, foot, length, miss

EXACT = [
    ("pasternak-optimum", {}),
    ("pasternak-optimum", {"n": 20, "n_c": 10}),
    ("pasternak-optimum", {"n": 6, "n_c": 6}),
    ("pasternak-optimum", {"n": 25, "n_c": 15}),
    ("pasternak-reinforcement", {}),
    ("pasternak-reinforcement", {"n": 6, "n_c": 8}),
    ("pasternak-reinforcement", {"n": 25, "n_c": 10}),
    ("leuprecht-exact", {}),
    ("leuprecht-exact", {"epsilon": 2.5}),
    ("leuprecht-exact", {"epsilon": 2.5, "gamma": 0.88, "n": 20}),
]
NAMES = ["pasternak-optimum", "pasternak-reinforcement", "leuprecht", "leuprecht-exact"]


def named(value):
    """An id for a set of constants."""
    if isinstance(value, dict):
        return ",".join(f"{key}={number}" for key, number in value.items()) or "default"
    return None


def coefficients(gamma, n):
    """Pasternak's ξ, K₁ and μ."""
    xi = n / (n + gamma)
    return xi, xi / 2 * (1 - xi / 3), 50 * xi / gamma


def steel(m, p, gamma, delta, n, n_c):
    """μz and μd."""
    xi, k1, mu = coefficients(gamma, n)
    mu_z = mu + 100 * (m - k1) / ((1 - delta) * gamma) - 100 * p / gamma
    return mu_z, 100 * (m - k1) * xi / (n_c * (1 - delta) * (xi - delta))


def tbeam_phi(mu, beta, delta, gamma=0.94):
    return (beta + (1 - beta) * delta**2 + 2 * mu * gamma) / (2 * (beta + (1 - beta) * delta + mu))


def tbeam_r(beta, phi):
    return 0.35 / 0.72 * beta * (1 - phi)


def rectangle_phi(mu, gamma):
    return (0.5 + gamma * mu) / (1 + mu)


def exact_mu(beta, phi, delta, gamma, epsilon):
    below, above = np.maximum(phi - delta, 0), np.maximum(delta - phi, 0)
    tension = (beta * (1 - phi) ** 2 + (1 - beta) * above**2) / epsilon
    return (phi**2 - (1 - beta) * below**2 - tension) / (2 * (gamma - phi))


def exact_w(beta, phi, delta, gamma, epsilon):
    below, above = np.maximum(phi - delta, 0), np.maximum(delta - phi, 0)
    j = (phi**3 - (1 - beta) * below**3) / 3 + (beta * (1 - phi) ** 3 + (1 - beta) * above**3) / (3 * epsilon)
    return epsilon * (j + exact_mu(beta, phi, delta, gamma, epsilon) * (gamma - phi) ** 2) / (1 - phi)


@dataclass
class Law:
    """One panel: `solve(a, g, delta)` is the value on scale `b`, for one on scale `a` and a point of the grid.

    `admits` tells whether that load is valid and within the ranges of the chart's other panel.
    """

    a: str
    b: str
    g: str
    solve: Callable
    admits: Callable = lambda a, b, g, delta: True

    def panel(self, drawing):
        return drawing.panel(self.a, self.b, self.g, "delta")


def laws(chart):
    n, n_c, gamma, epsilon = (chart.constants.get(name) for name in ("n", "n_c", "gamma", "epsilon"))

    def best(e_h, gamma, delta):
        xi = coefficients(gamma, n)[0]
        d = (xi - delta) ** 2 - n / n_c * delta * (1 - xi) ** 2
        u = (1 - delta) * (xi - delta) ** 2
        v = xi / 2 * ((1 - 2 * xi / 3) * xi - (2 - xi) * delta) * (n / n_c * (1 - xi) ** 2 - (xi - delta) ** 2)
        return v / (d - u / e_h) * (1 - 1 / e_h)

    def has_steel(e_h, m_p, gamma, delta):
        m = m_p / (1 - 1 / e_h)
        mu_z, mu_d = steel(m, m / e_h, gamma, delta, n, n_c)
        return (mu_z >= 0) & (mu_d >= 0) & (coefficients(gamma, n)[0] > delta)

    def left(mu_d, gamma, delta):
        xi, _, mu = coefficients(gamma, n)
        return mu + n_c / n * (xi - delta) / (1 - xi) * mu_d

    def right(m, gamma, delta):
        xi, k1, _ = coefficients(gamma, n)
        return 100 * ((1 - delta) * xi / 2 - k1 + m) / ((1 - delta) * gamma)

    def within(name, values):
        return (chart.ranges[name][0] <= values) & (values <= chart.ranges[name][1])

    def m_in_range(mu_d, mu_z, gamma, delta):
        xi, k1, _ = coefficients(gamma, n)
        return (xi > delta) & within("m", k1 + mu_d * n_c * (1 - delta) * (xi - delta) / (100 * xi))

    def mu_d_in_range(m, mu_z, gamma, delta):
        return (coefficients(gamma, n)[0] > delta) & within("mu_d", steel(m, 0, gamma, delta, n, n_c)[1])

    def mu_in_range(beta, w, phi, delta):
        return within("mu", exact_mu(beta, phi, delta, gamma, epsilon))

    return {
        "pasternak-optimum": [Law("e_h", "m_p", "gamma", best, has_steel)],
        "pasternak-reinforcement": [
            Law("mu_d", "mu_z", "gamma", left, m_in_range),
            Law("m", "mu_z", "gamma", right, mu_d_in_range),
        ],
        "leuprecht-exact": [
            Law("beta", "mu", "phi", lambda *given: exact_mu(*given, gamma, epsilon)),
            Law("beta", "w", "phi", lambda *given: exact_w(*given, gamma, epsilon), mu_in_range),
        ],
    }[chart.name]


def true_points(law, panel, g, delta):
    """Where the straightedges of (g, δ) meet. The scales are prolonged as far as that needs."""
    g, delta = np.broadcast_arrays(g, delta)
    a, b = panel.scales[law.a], panel.scales[law.b]
    rulers = [np.cross([*a.points[tick], 1], _prolonged(b, law.solve(a.values[tick], g, delta))) for tick in (0, -1)]
    met = np.cross(*rulers)
    return met[:, :2] / met[:, 2:]


def _prolonged(scale, values):
    """Homogeneous points on a projected even scale, from its first, middle and last tick."""
    ticks = [0, len(scale.values) // 2, -1]
    (low, middle, high), (start, centre, end) = scale.values[ticks], scale.points[ticks]
    weight = length(centre - start) / length(end - centre) * (high - middle) / (middle - low)
    return np.outer(high - values, [*start, 1]) + np.outer(weight * (values - low), [*end, 1])


def rulers(law, panel, a, g, delta):
    """Which of these loads are on the chart, and their points on the two scales."""
    with np.errstate(all="ignore"):
        b = law.solve(a, g, delta)
        keep = panel.scales[law.b].holds(b) & law.admits(a, b, g, delta)
    return keep, panel.scales[law.a].point(a[keep]), panel.scales[law.b].point(b[keep])


def misses_at_nodes(law, panel, each=60):
    g, delta, points = (np.repeat(column, each, axis=0) for column in nodes(law, panel))
    a = panel.scales[law.a].sample(np.random.default_rng(1), len(g))
    keep, first, second = rulers(law, panel, a, g, delta)
    return miss(first, second, points[keep])[length(first - second) > 1]


def nodes(law, panel):
    """The grid's crossings, without second ones far from that which a pair of values means."""
    g, delta, points = panel.nodes(law.g, "delta")
    off = length(points - true_points(law, panel, g, delta))
    nearest = [off[i] == off[(g == g[i]) & (delta == delta[i])].min() for i in range(len(g))]
    return g[nearest], delta[nearest], points[nearest]


def misses_between_nodes(law, panel, ranges, each=2000):
    """Loads anywhere on the line of each δ. A line that stops too soon is a miss as well."""
    random, found = np.random.default_rng(2), []
    for delta, line in panel.families["delta"].items():
        g = random.uniform(*ranges[law.g], each)
        keep, first, second = rulers(law, panel, panel.scales[law.a].sample(random, each), g, delta)
        drawn = foot(true_points(law, panel, g[keep], delta), line)
        found.append(miss(first, second, drawn)[length(first - second) > 1])
    return np.concatenate(found)


def alignment_misses(sheet):
    """All readings of an exact chart, in mm: one array for each panel and kind of reading."""
    found = []
    for law in laws(sheet.chart):
        panel = law.panel(sheet.drawing)
        found += [misses_at_nodes(law, panel), misses_between_nodes(law, panel, sheet.chart.ranges)]
    return found


def strays(law, panel, ranges):
    """For each line of the grid, how far its corners and the middles of its chords lie from the true curve."""
    found = {}
    for name, other in ((law.g, "delta"), ("delta", law.g)):
        running = np.linspace(*ranges[other], 6001 if other == law.g else 1201)
        for value, line in panel.families[name].items():
            with np.errstate(all="ignore"):
                true = true_points(law, panel, *((value, running) if name == law.g else (running, value)))
            # Cut at the pole, where the curve leaves the sheet and comes back from the other side.
            near = np.flatnonzero(length(true) < 3000)
            branches = [true[run] for run in np.split(near, np.flatnonzero(np.diff(near) > 1) + 1)]
            drawn = np.concatenate([points for part in line for points in (part, (part[1:] + part[:-1]) / 2)])
            found[name, value] = distance(drawn, branches).max()
    return found
