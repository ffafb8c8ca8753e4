"""The force and moment of a plane strain state, for any shape and material law.

The section is 1 deep, with the strains `top` and `bottom` at its edges. A part of it lies between the
depths `upper` and `lower`. Forces are per unit of that part's area; moments are about the section's
mid-depth, positive when they compress the top. Compression is positive.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array, Real
from .materials import Law, stress


class Shape(NamedTuple):
    """An area, symmetric about its mid-depth, in a coordinate that makes its width smooth."""

    coordinate: Callable[[Array], Array]
    # The depth, and the share of the area per unit of the coordinate.
    strip: Callable[[Array], tuple[Array, Real]]


def _angle(depth: Array) -> Array:
    return 2 * np.arcsin(np.sqrt(depth))


def _disc_strip(angle: Array) -> tuple[Array, Array]:
    depth = np.sin(angle / 2) ** 2
    return depth, 8 / np.pi * depth * (1 - depth)


RECTANGLE = Shape(lambda depth: depth, lambda depth: (depth, 1.0))
DISC = Shape(_angle, _disc_strip)
RING = Shape(_angle, lambda angle: (np.sin(angle / 2) ** 2, 1 / np.pi))


def _rule(count: int) -> tuple[Array, Array]:
    """Gauss points on 0…1, drawn towards both ends.

    A parabola whose exponent is not whole has no second derivative at its peak, where plain Gauss
    points converge slowly. The substitution 3s² − 2s³ smooths that end.
    """
    # From the Jacobi matrix, which spares the import of numpy.polynomial.
    order = np.arange(1, count)
    roots, vectors = np.linalg.eigh(np.diag(order / np.sqrt(4.0 * order**2 - 1), -1))
    s = (roots + 1) / 2
    return s * s * (3 - 2 * s), vectors[0] ** 2 * 6 * s * (1 - s)


_NODES, _WEIGHTS = _rule(18)


def integrate(
    shape: Shape, law: Law, top: Real, bottom: Real, upper: Real = 0.0, lower: Real = 1.0
) -> tuple[Array, Array]:
    """The force and moment of a shape, integrated piece by piece of the law."""
    height = lower - upper
    first, drop = top + (bottom - top) * upper, (top - bottom) * height
    # The shape is symmetric, so it may be turned to put its greater strain on top.
    greatest, fall = np.maximum(first, first - drop), np.maximum(np.abs(drop), 1e-100)

    def reach(strain: Real) -> Array:
        return shape.coordinate(np.minimum(np.maximum((greatest - strain) / fall, 0), 1))[..., None]

    force: Real = 0.0
    moment: Real = 0.0
    for low, high, formula, parameters in law:
        start = reach(high)
        span = reach(low) - start
        depth, width = shape.strip(start + span * _NODES)
        strain = greatest[..., None] - fall[..., None] * depth
        forces = formula(strain, *(np.asarray(value)[..., None] for value in parameters)) * (width * span)
        force = force + forces @ _WEIGHTS
        moment = moment + (forces * (0.5 - depth)) @ _WEIGHTS
    return force, np.sign(drop) * height * moment + (1 - upper - lower) / 2 * force


def layer(law: Law, top: Real, bottom: Real, depth: Real) -> tuple[Array, Array]:
    """The force and moment of bars at one depth."""
    force = stress(law, top + (bottom - top) * depth)
    return force, force * (0.5 - depth)


def two_faces(law: Law, top: Real, bottom: Real, cover: Real) -> tuple[Array, Array]:
    """The force and moment of two equal layers, each `cover` from its face."""
    near, far = layer(law, top, bottom, cover), layer(law, top, bottom, 1 - cover)
    return (near[0] + far[0]) / 2, (near[1] + far[1]) / 2


def only(valid: Real, value: Real) -> Array:
    """The value where it is valid, and nan elsewhere."""
    return np.where(valid, value, np.nan)
