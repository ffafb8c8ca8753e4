"""Three Chebyshev curves on the page. A point is a complex number, in mm, with y upward."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.polynomial import chebyshev

from ...chart.panels import Row
from ...chart.quantities import Variable
from ...numerics.arrays import Array, Real

# The room for a nomogram on A4, to which all lengths here refer.
WIDTH, HEIGHT = 160.0, 175.0
# The order of scales, and of the columns of a solution, is always: two inputs, then the result.
RESULT = 2
_HALVINGS = 10


def basis(fractions: Array, degree: int, derivative: int = 0) -> Array:
    """The Chebyshev polynomials over 0 to 1, or a derivative of them, along a new last axis."""
    derived = chebyshev.chebder(np.eye(degree + 1), derivative, scl=2)
    values = chebyshev.chebvander(2 * fractions - 1, len(derived) - 1)
    return np.einsum("...j,jk->...k", values, derived) if derivative else np.ascontiguousarray(values)


def crowded_at_ends(count: int) -> Array:
    """Fractions from 0 to 1, closer together where a polynomial strays most."""
    return (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def wedge(first: Array, second: Array) -> Array:
    """The cross product of two complex numbers as vectors."""
    return first.real * second.imag - first.imag * second.real


@dataclass(frozen=True)
class Figure:
    """A row of `coefficients` for each scale. `order` lists the scales from left to right."""

    coefficients: Array
    order: tuple[int, ...]

    @property
    def degree(self) -> int:
        return self.coefficients.shape[1] - 1

    @property
    def parameters(self) -> Array:
        """The coefficients as one row of real numbers."""
        return np.ascontiguousarray(self.coefficients).view(float).ravel()

    def points(self, scale: int, fractions: Real) -> Array:
        return chebyshev.chebval(2 * np.asarray(fractions) - 1, self.coefficients[scale])

    def tangents(self, scale: int, fractions: Real) -> Array:
        return chebyshev.chebval(2 * np.asarray(fractions) - 1, chebyshev.chebder(self.coefficients[scale], scl=2))

    def spines(self, count: int) -> Array:
        return np.stack([self.points(scale, np.linspace(0, 1, count)) for scale in range(3)])

    def raised(self, degree: int) -> "Figure":
        return replace(self, coefficients=np.pad(self.coefficients, ((0, 0), (0, degree - self.degree))))

    def filling_the_box(self) -> "Figure":
        spines = self.spines(1025)
        moved = self.coefficients.copy()
        moved[:, 0] -= spines.real.min() + 1j * spines.imag.min()
        across, up = WIDTH / np.ptp(spines.real), HEIGHT / np.ptp(spines.imag)
        return replace(self, coefficients=across * moved.real + 1j * up * moved.imag)

    def misses(self, solutions: Array) -> Array:
        """The signed distance of the result's point from the straightedge through the other two."""
        first, second, third = (self.points(scale, solutions[..., scale]) for scale in range(3))
        return wedge(second - first, third - first) / np.abs(second - first)

    def gearing(self, solutions: Array) -> Array:
        """The miss that goes with an error of the result's whole range, at the rate that it has at each solution."""
        ruler = self.points(1, solutions[:, 1]) - self.points(0, solutions[:, 0])
        return np.abs(wedge(ruler, self.tangents(RESULT, solutions[:, RESULT])) / ruler)

    def read(self, first: Array, second: Array) -> Array:
        """The fraction at which the straightedge meets the result's scale, continued straight past its ends."""
        start = self.points(0, first)
        ruler = self.points(1, second) - start
        cells = 2**_HALVINGS
        spine = self.points(RESULT, np.linspace(0, 1, cells + 1))
        onward = np.sign(wedge(ruler, spine[-1] - spine[0]))
        cell = np.zeros(ruler.shape, dtype=int)
        for halving in range(1, _HALVINGS + 1):
            step = cells >> halving
            cell += step * (onward * wedge(ruler, spine[cell + step] - start) < 0)
        with np.errstate(all="ignore"):
            slope = wedge(ruler, spine[cell + 1] - spine[cell]) * cells
            rough = cell / cells - wedge(ruler, spine[cell] - start) / slope
            on_scale = np.clip(rough, 0, 1)
            return on_scale - wedge(ruler, self.points(RESULT, on_scale) - start) / slope

    def rows(self, variables: Sequence[Variable]) -> tuple[Row, ...]:
        """The scales from left to right, in the unit square."""

        def point(scale: int, values: Array) -> Array:
            flat = self.points(scale, variables[scale].fraction(values))
            return np.stack([flat.real / WIDTH, flat.imag / HEIGHT, np.ones(flat.shape)], axis=-1)

        return tuple(Row((variables[scale].name,), partial(point, scale)) for scale in self.order)
