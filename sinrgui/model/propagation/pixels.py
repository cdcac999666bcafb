"""A grid of pixels over a rectangle of the plane, and the contours of values on it."""

from dataclasses import dataclass

import numpy as np

from sinrgui.model.arrays import Floats
from sinrgui.model.errors import InputError


@dataclass(frozen=True)
class Grid:
    """A rectangle in metres, cut into pixels. `height` is that of the slice through a 3-D instance.

    Values on it are indexed [row, column], from the bottom left, and belong to the pixels' centres.
    """

    left: float
    bottom: float
    right: float
    top: float
    columns: int
    rows: int
    height: float = 0.0

    def __post_init__(self) -> None:
        if not (self.columns > 0 and self.rows > 0 and all(0 < side < np.inf for side in self.pixel)):
            raise InputError("a map needs a finite rectangle with some area, and at least one pixel")

    @property
    def pixel(self) -> tuple[float, float]:
        return (self.right - self.left) / self.columns, (self.top - self.bottom) / self.rows

    def points(self, columns: Floats, rows: Floats) -> Floats:
        """The positions of pixels' centres, or of places between them, along a new last axis."""
        x, y = self.left + (columns + 0.5) * self.pixel[0], self.bottom + (rows + 0.5) * self.pixel[1]
        return np.stack(np.broadcast_arrays(x, y), axis=-1)


def contour(grid: Grid, values: Floats, level: float) -> Floats:
    """The lines where the values cross a level, by marching squares: segments × 2 ends × (x, y)."""
    above = values >= level
    first = above[:-1, :-1]
    row, column = np.nonzero((first != above[:-1, 1:]) | (first != above[1:, 1:]) | (first != above[1:, :-1]))
    # Corners run anticlockwise, and edge k leads from corner k to the next.
    rows, columns = row[:, None] + np.array([0, 0, 1, 1]), column[:, None] + np.array([0, 1, 1, 0])
    corners = np.nan_to_num(values[rows, columns] - level, nan=-1e300, posinf=1e300, neginf=-1e300)
    following = np.roll(corners, -1, axis=1)
    crossed = (corners >= 0) != (following >= 0)
    along = np.divide(corners, corners - following, out=np.zeros_like(corners), where=crossed)
    points = grid.points(columns + along * [1, 0, -1, 0], rows + along * [0, 1, 0, -1])
    # A saddle's edges pair up so as to cut off the corners that differ from its centre.
    turned = crossed.all(axis=1) & ((corners.mean(axis=1) >= 0) != (corners[:, 0] >= 0))
    points[turned] = np.roll(points[turned], 1, axis=1)
    segments: Floats = points[crossed].reshape(-1, 2, 2)
    return segments
