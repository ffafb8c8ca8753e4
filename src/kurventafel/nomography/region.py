"""The part of the unit square where something holds, and the lines clipped to it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..numerics.arrays import Array
from ..numerics.scanning import bisect_boundary

SIDE = 41
HALVINGS = 7


@dataclass(frozen=True)
class Region:
    shape: shapely.Geometry

    @classmethod
    def where(cls, holds: Callable[[Array], Array]) -> "Region":
        """`holds` takes points of shape (n, 2) and says which are inside."""
        side = np.linspace(0, 1, SIDE)
        inside = holds(np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)).reshape(SIDE, SIDE)
        if inside.all():
            return cls(shapely.box(0, 0, 1, 1))
        import contourpy

        tracer = contourpy.contour_generator(z=inside.astype(float), fill_type="OuterOffset")
        polygons = []
        for corners, offsets in zip(*tracer.filled(0.5, 2), strict=True):
            outer, *holes = np.split(_sharpened(corners, inside, holds), offsets[1:-1])
            polygons.append(shapely.Polygon(outer, holes).buffer(0))
        return cls(shapely.union_all(polygons))

    @property
    def is_empty(self) -> bool:
        return bool(self.shape.is_empty)

    @cached_property
    def _generous(self) -> shapely.Geometry:
        """Wider by what bisection left open, so that a line exactly on the boundary is kept."""
        return self.shape.buffer(1.1 / (SIDE - 1) / 2**HALVINGS, join_style="mitre")

    def contains(self, points: Array) -> Array:
        return shapely.intersects_xy(self.shape, points[..., 0], points[..., 1])

    def spans(self, axis: int, position: float) -> list[tuple[float, float]]:
        """Where the line on which coordinate `axis` equals `position` runs inside."""
        ends = np.array([[0.0, 0.0], [1.0, 1.0]])
        ends[:, axis] = np.clip(position, 0, 1)
        pieces = shapely.get_parts(shapely.intersection(self._generous, shapely.LineString(ends)))
        merged: list[tuple[float, float]] = []
        for box in sorted(shapely.bounds([piece for piece in pieces if piece.length > 0]).tolist()):
            low, high = box[1 - axis], box[3 - axis]
            if merged and low - merged[-1][1] < 1e-9:
                low = merged.pop()[0]
            merged.append((low, high))
        return [(low, high) for low, high in merged if high - low > 1e-3]

    def outline(self) -> Array:
        return shapely.get_coordinates(shapely.segmentize(self.shape.boundary, 1 / 24))

    def cuts(self) -> list[Array]:
        """The pieces of the boundary that are not the square's own."""
        inner = shapely.intersection(self.shape.boundary, shapely.box(1e-9, 1e-9, 1 - 1e-9, 1 - 1e-9))
        parts = shapely.get_parts(shapely.line_merge(inner))
        return [shapely.get_coordinates(part) for part in parts if part.length > 1e-3]


def _sharpened(corners: Array, inside: Array, holds: Callable[[Array], Array]) -> Array:
    """Corners that lie halfway between two lattice points, moved by bisection to the true boundary."""
    low, high = np.floor(corners + 0.25).astype(int), np.ceil(corners - 0.25).astype(int)
    low_inside = inside[low[:, 1], low[:, 0]][:, None]
    good, bad = (np.where(low_inside, a, b) / (SIDE - 1) for a, b in ((low, high), (high, low)))
    between = np.flatnonzero((low != high).any(axis=1))
    good[between] = bisect_boundary(holds, good[between], bad[between], HALVINGS)
    return good
