"""What the fit makes small: the error of reading, and all that spoils the picture.

The gradient of a real residual with respect to a point is kept as one complex number, and the parameters are the
figure's coefficients viewed as reals. The cost has a continuous gradient, or the fit would stall on a ridge.
"""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from ...numerics.arrays import Array, Real
from . import shape
from .figure import HEIGHT, RESULT, WIDTH, Figure, basis, crowded_at_ends, wedge

NODES = 41
# The penalties start a little inside the limits of `shape`, because a penalty always yields a little.
AIMED_LENGTH = shape.SHORTEST_SCALE * 1.2
AIMED_GAP = shape.NARROWEST_GAP * 1.35
AIMED_SINE = np.sin(shape.FLATTEST_CROSSING * 1.25)
AIMED_STRETCH = shape.LEAST_STRETCH * 1.35
AIMED_RADIUS = shape.TIGHTEST_RADIUS * 2.5

# Residuals, and a function that adds their gradients into an array of (residual, scale, coefficient).
Term: TypeAlias = tuple[Array, Callable[[Array], None]]
_SCALES = np.arange(3)
_SQUARINGS = 5
# The first solutions are spread over the whole, and so many are enough for a mean.
_SLIP_RULERS = 60


@cache
def _node_bases(degree: int) -> Array:
    # Partly crowded at the ends, where hooks grow.
    fractions = 0.3 * np.linspace(0, 1, NODES) + 0.7 * crowded_at_ends(NODES)
    return np.stack([basis(fractions, degree, derivative) for derivative in range(3)])


def _evaluated(bases: Array, coefficients: Array) -> Array:
    """Real products, which are several times faster than mixed ones."""
    return (bases @ coefficients.view(float).reshape(3, -1, 2)).view(complex)[..., 0]


def _each_scale(residuals: Array, gradients: Callable[[], Array]) -> Term:
    """Residuals of (scale, place) that each depend on their own scale alone."""

    def fill(rows: Array) -> None:
        rows.reshape(3, residuals.shape[1], 3, -1)[_SCALES, :, _SCALES] = gradients()

    return residuals.ravel(), fill


class Objective:
    """`weights` multiply each solution's error, which is a fraction of the result's range.

    Unlike a distance on the page, that error cannot be lessened by shrinking a scale or by a glancing crossing.
    Beyond its knee an error costs as its sixth power, which turns the fit towards the least largest miss.
    `slip` is the weight of the error that a slip of the ruler causes.
    """

    def __init__(self, figure: Figure, solutions: Array, weights: Array, knees: Real = np.inf, slip: float = 1) -> None:
        self.order, self.weights, self.knees, self.slip = figure.order, weights, knees, slip
        self.bases = np.stack([basis(solutions.T, figure.degree, derivative) for derivative in range(2)])
        self.node_bases = _node_bases(figure.degree)
        ends = np.diff(figure.spines(2).imag)
        self.upward = np.where(ends < 0, -1.0, 1.0)

    def __call__(self, parameters: Array) -> tuple[Array, Callable[[], Array]]:
        coefficients = parameters.view(complex).reshape(3, -1)
        points, tangents = _evaluated(self.bases, coefficients)
        nodes, velocities, accelerations = _evaluated(self.node_bases[:, None], coefficients)
        terms = [
            self._errors(points, tangents[RESULT]),
            self._slips(points[:, :_SLIP_RULERS], tangents[RESULT, :_SLIP_RULERS]),
            self._crossings(points, tangents),
            self._box(nodes),
            self._lengths(nodes),
            self._stance(nodes),
            self._gaps(nodes),
            self._stretch(velocities),
            *self._bending(velocities, accelerations),
        ]
        residuals = np.concatenate([values for values, _ in terms])

        def jacobian() -> Array:
            rows, start = np.zeros((len(residuals), *coefficients.shape), dtype=complex), 0
            for values, fill in terms:
                fill(rows[start : start + len(values)])
                start += len(values)
            return rows.reshape(len(rows), -1).view(float)

        return residuals, jacobian

    def _errors(self, points: Array, tangent: Array) -> Term:
        first, second, third = points
        ruler = second - first
        rate = wedge(ruler, tangent)
        errors = wedge(ruler, third - first) / rate
        excess = np.square((errors / self.knees) ** 2)
        growth = np.sqrt(1 + excess)

        def fill(rows: Array) -> None:
            factor, met = 1j * self.weights * (growth + 2 * excess / growth) / rate, third - errors * tangent
            for scale, gradient in enumerate((met - second, first - met, ruler)):
                rows[:, scale] = (factor * gradient)[:, None] * self.bases[0, scale]
            rows[:, RESULT] -= (factor * errors * ruler)[:, None] * self.bases[1, RESULT]

        return self.weights * growth * errors, fill

    def _slips(self, points: Array, tangent: Array) -> Term:
        """How far the result moves when the ruler slips at all three scales, in mm of a scale of full height."""
        sides = points[[1, 2, 0]] - points[[2, 0, 1]]
        ruler, squares = -sides[RESULT], (sides.real**2 + sides.imag**2).sum(axis=0)
        rate = wedge(ruler, tangent)
        slips = self.slip * HEIGHT * np.sqrt(squares / len(tangent)) / rate

        def fill(rows: Array) -> None:
            gradients = 3 * (points - points.sum(axis=0) / 3) / squares + [[-1j], [1j], [0]] * tangent / rate
            rows[:] = ((slips * gradients)[..., None] * self.bases[0, :, : len(slips)]).swapaxes(0, 1)
            rows[:, RESULT] -= (1j * slips * ruler / rate)[:, None] * self.bases[1, RESULT, : len(slips)]

        return slips, fill

    def _crossings(self, points: Array, tangents: Array, weight: float = 12) -> Term:
        """For each ruler, by how much its three crossings are too flat."""
        left, _, right = self.order
        rulers = points[right] - points[left]
        turns = self.upward * tangents / rulers
        turns /= np.abs(turns)
        shortfalls = np.maximum(AIMED_SINE - turns.imag, 0)
        total = np.sqrt((shortfalls**2).sum(axis=0))

        def fill(rows: Array) -> None:
            if len(at := np.flatnonzero(total)):
                factors = -1j * weight * turns.real[:, at] * shortfalls[:, at] / total[at]
                rows[at] = ((factors / tangents[:, at].conj())[..., None] * self.bases[1][:, at]).swapaxes(0, 1)
                for end, sign in ((left, 1), (right, -1)):
                    rows[at, end] += (sign * factors.sum(axis=0) / rulers[at].conj())[:, None] * self.bases[0, end, at]

        return weight * total, fill

    def _box(self, nodes: Array, weight: float = 0.15) -> Term:
        outside = nodes - np.clip(nodes.real, 0, WIDTH) - 1j * np.clip(nodes.imag, 0, HEIGHT)
        eased, slope = _eased(np.abs(outside), 2)
        return _each_scale(weight * eased, lambda: (weight * slope * np.sign(outside))[..., None] * self.node_bases[0])

    def _lengths(self, nodes: Array, weight: float = 0.3, pull: float = 0.012) -> Term:
        """A steady pull towards the full height, and a stiff one against too short a scale."""
        chords = nodes[:, -1:] - nodes[:, :1]
        shortfall = np.maximum(AIMED_LENGTH - np.abs(chords), 0)

        def gradients() -> Array:
            directions = np.hstack([1j * pull * self.upward, weight * np.sign(shortfall * chords)])
            return directions[..., None] * (self.node_bases[0, 0] - self.node_bases[0, -1])

        return _each_scale(np.hstack([pull * (HEIGHT - self.upward * chords.imag), weight * shortfall]), gradients)

    def _stance(self, nodes: Array, upright: float = 0.01, central: float = 0.003) -> Term:
        """A shear or a shift changes no reading, so these alone decide them."""
        lean = (nodes[:, -1] - nodes[:, 0]).real @ self.upward[:, 0]
        off = nodes.sum() / nodes.size - complex(WIDTH, HEIGHT) / 2

        def fill(rows: Array) -> None:
            rows[0] = upright * self.upward * (self.node_bases[0, -1] - self.node_bases[0, 0])
            rows[1] = central * self.node_bases[0].mean(axis=0) / 3
            rows[2] = 1j * rows[1]

        return np.array([upright * lean, central * off.real, central * off.imag]), fill

    def _gaps(self, nodes: Array, weight: float = 0.3, pull: float = 0.004) -> Term:
        """From each node of the middle scale to either other, and the width between those.

        A high power blends the nearest nodes: a switch from one to the next would leave ridges in the cost.
        """
        left, middle, right = self.order
        outer = np.array([left, right])
        offsets = nodes[middle][:, None] - nodes[outer][:, None]
        squares = offsets.real**2 + offsets.imag**2
        least = squares.min(axis=2)
        shares = least[..., None] / squares
        for _ in range(_SQUARINGS):
            shares *= shares
        total = shares.sum(axis=2)
        gaps = np.sqrt(least) * total ** (-0.5 / 2**_SQUARINGS)
        tight, narrow = weight * np.maximum(AIMED_GAP - gaps, 0), pull * np.maximum(WIDTH / 2 - gaps, 0)
        both = np.hypot(tight, narrow)

        def fill(rows: Array) -> None:
            factors = (weight * tight + pull * narrow) / (both + 1e-300) * gaps / total
            gradients = offsets * (shares / squares * factors[..., None])
            rows = rows.reshape(2, NODES, 3, -1)
            rows[:, :, middle] = -gradients.sum(axis=2)[..., None] * self.node_bases[0]
            rows[[0, 1], :, outer] = gradients @ self.node_bases[0]

        return both.ravel(), fill

    def _stretch(self, velocities: Array, weight: float = 8) -> Term:
        shortfall = np.maximum(np.log(AIMED_STRETCH / np.abs(velocities)), 0)
        return _each_scale(
            weight * shortfall, lambda: (-weight * (shortfall > 0) / velocities.conj())[..., None] * self.node_bases[1]
        )

    def _bending(self, velocities: Array, accelerations: Array) -> list[Term]:
        """The rate at which the logarithm of the velocity changes: its real part stretches, its imaginary turns."""
        uneven, turning, wiggling, sharp = 0.025, 0.06, 0.25, 3.0
        rates, speeds = accelerations / velocities, np.abs(velocities)
        curvatures = AIMED_RADIUS * rates.imag / speeds
        excess = curvatures - np.clip(curvatures, -1, 1)

        @cache
        def slopes() -> Array:
            return ((self.node_bases[2] - rates[..., None] * self.node_bases[1]) / velocities[..., None]).conj()

        def of_excess() -> Array:
            speeding = (curvatures / velocities.conj())[..., None] * self.node_bases[1]
            return sharp * (excess != 0)[..., None] * (1j * (AIMED_RADIUS / speeds)[..., None] * slopes() - speeding)

        return [
            _each_scale(uneven * rates.real, lambda: uneven * slopes()),
            _each_scale(turning * rates.imag, lambda: 1j * turning * slopes()),
            _each_scale(wiggling * np.diff(rates.imag), lambda: 1j * wiggling * np.diff(slopes(), axis=1)),
            _each_scale(sharp * excess, of_excess),
            _waves(rates.imag, lambda: 1j * slopes()),
        ]


def picture_cost(figure: Figure, solutions: Array) -> float:
    """The cost without the errors."""
    residuals, _ = Objective(figure, solutions, np.zeros(len(solutions)))(figure.parameters)
    return float(residuals @ residuals)


def _waves(turns: Array, slopes: Callable[[], Array], weight: float = 1) -> Term:
    """The turning of each scale against its main bend. A scale that bends only one way has none."""
    leftward = np.maximum(turns, 0)
    # The share of the bending that is to the left; a half on a straight scale.
    total = (turns**2).sum(axis=1, keepdims=True) + 0.01
    share = ((leftward**2).sum(axis=1, keepdims=True) + 0.005) / total
    eased, slope = _eased(turns, 0.05)
    against = weight * ((turns > 0) - share)

    def gradients() -> Array:
        own = slopes()
        of_share = (2 * (leftward - share * turns) / total)[:, None] @ own
        return (against * slope)[..., None] * own - weight * eased[..., None] * of_share

    return _each_scale(against * eased, gradients)


def _eased(values: Array, width: float) -> tuple[Array, Array]:
    """Like the values, but flat within about `width` of zero; and the slope of that."""
    sizes = np.abs(values)
    ratio = sizes / (sizes + width)
    return values * ratio, ratio * (2 - ratio)
