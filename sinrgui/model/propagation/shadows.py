"""What is heard on a grid among walls.

The shadow of a segment is convex, so it covers one run of pixels in each row. Its loss is added where the run begins
and taken off where it ends, and a running sum fills in the rest.
"""

import numpy as np
from numpy.typing import NDArray

from sinrgui.model.arrays import DB, Floats, Ints, blocks
from sinrgui.model.progress import Progress
from sinrgui.model.propagation.crossings import Segments, sides_of
from sinrgui.model.propagation.pixels import Grid

_Singles = NDArray[np.float32]
_BAND = 400_000  # sources × pixels that are worked on at once
_SILENT = np.float32(-1e30)


class _Shadows:
    """One for each source and segment, as three half-planes a·x < b·y + c about the source."""

    def __init__(self, positions: Floats, segments: Segments, grid: Grid) -> None:
        self._grid, self._count = grid, len(positions)
        turn = np.sign(sides_of(positions, segments))
        source, segment = np.nonzero(np.abs(turn) == 1)
        ends = segments.ends[segment]
        ends = np.where((turn[source, segment] > 0)[:, None], ends, ends[:, [2, 3, 0, 1]])
        x, y = positions[source, 0], positions[source, 1]
        px, py, qx, qy = ends[:, 0] - x, ends[:, 1] - y, ends[:, 2] - x, ends[:, 3] - y
        left, right = _span(px, qx, x)
        bottom, top = _height_on(grid, px, py, qx, qy, x)
        self._bottom, self._top = bottom + y, np.where((left > grid.right) | (right < grid.left), -np.inf, top + y)
        # A sum with 0.0 has no minus zero, so an edge along the rows always bounds a run from the right.
        self._a = np.array([py, -qy, py - qy]) + 0.0
        self._b, self._c = np.array([px, -qx, px - qx]), (qx - px) * py - (qy - py) * px
        self._source, self._x, self._y, self._loss = source, x, y, segments.loss_db[segment] / DB

    def on(self, ys: Floats) -> Floats:
        """Losses as natural logarithms: sources × rows × columns."""
        width = self._grid.columns + 1
        steps = np.zeros(self._count * len(ys) * width)
        first = np.searchsorted(ys, self._bottom)  # only the rows that a shadow reaches are looked at
        counts = np.searchsorted(ys, self._top, "right") - first
        touching = np.flatnonzero(counts > 0)
        for part in blocks(len(touching), len(ys)):
            some = touching[part]
            shadow = np.repeat(some, counts[some])
            row = np.arange(len(shadow)) + np.repeat(first[some] + counts[some] - counts[some].cumsum(), counts[some])
            start, stop = self._runs(shadow, ys.take(row))
            line, losses = (self._source.take(shadow) * len(ys) + row) * width, self._loss.take(shadow) * (start < stop)
            np.add.at(steps, line + start.astype(np.intp), losses)
            np.subtract.at(steps, line + stop.astype(np.intp), losses)
        rows = steps.reshape(self._count, len(ys), width)
        return np.cumsum(rows, axis=2, out=rows)[:, :, :-1]

    def _runs(self, shadow: Ints, ys: Floats) -> tuple[Floats, Floats]:
        """Two segments with a corner in common get the very same column there, so no pixel has both or neither."""
        a, edges = self._a.take(shadow, axis=1), self._b.take(shadow, axis=1)
        edges *= ys - self._y.take(shadow)
        edges[2] += self._c.take(shadow)
        edges /= a
        edges[1][np.isnan(edges[1])] = np.inf  # on the edge itself: inside for one corner, and outside for the other
        edges[np.isnan(edges)] = -np.inf
        low, high = np.where(a < 0, edges, -np.inf).max(axis=0), np.where(a < 0, np.inf, edges).min(axis=0)
        grid, offset = self._grid, self._x.take(shadow) - self._grid.left
        start, stop = (np.fmax(np.ceil((edge + offset) / grid.pixel[0] - 0.5), 0) for edge in (low, high))
        return np.minimum(start, grid.columns), np.minimum(stop, grid.columns)


def _span(p: Floats, q: Floats, origin: Floats) -> tuple[Floats, Floats]:
    """How far a shadow reaches along an axis."""
    low, high = np.minimum(p, q), np.maximum(p, q)
    return np.where(low < 0, -np.inf, low + origin), np.where(high > 0, np.inf, high + origin)


def _height_on(grid: Grid, px: Floats, py: Floats, qx: Floats, qy: Floats, x: Floats) -> tuple[Floats, Floats]:
    """How far down and up from its source a shadow reaches. One that falls sideways soon leaves the grid."""
    bottom, top = _span(py, qy, np.zeros(1))
    reach = np.where(px > 0, grid.right, grid.left) - x
    exits = np.array([py / px * reach, qy / qx * reach])
    sideways = (np.sign(px) * np.sign(qx) > 0) & np.isfinite(exits).all(axis=0)
    low, high = exits.min(axis=0) - grid.pixel[1], exits.max(axis=0) + grid.pixel[1]
    return np.where(sideways & (bottom == -np.inf), low, bottom), np.where(sideways & (top == np.inf), high, top)


def heard_among_walls(
    positions: Floats, levels_db: Floats, alpha: float, segments: Segments, grid: Grid, split: bool, monitor: Progress
) -> tuple[Ints, Floats, Floats]:
    """At each pixel, the loudest source, its level and the sum of the rest, as in `coverage.Heard`."""
    shape = grid.rows, grid.columns
    loudest, loudest_db, rest_db = np.full(shape, -1), np.full(shape, -np.inf), np.full(shape, -np.inf)
    xs = grid.points(np.arange(grid.columns, dtype=float), np.zeros(1))[:, 0]
    ys = grid.points(np.zeros(1), np.arange(grid.rows, dtype=float))[:, 1]
    lift = positions[:, 2:] - grid.height if positions.shape[1] > 2 else np.zeros((len(positions), 1))
    across, along = xs - positions[:, :1], ys - positions[:, 1:2]
    # Single precision is several times faster. Each source has a unit of length of its own, so no square overflows.
    unit = np.abs(np.hstack([across[:, [0, -1]], along[:, [0, -1]], lift])).max(axis=1, keepdims=True) + grid.pixel[0]
    across_squared = ((across / unit) ** 2 + (lift / unit) ** 2 + 1e-30).astype(np.float32)
    along_squared = ((along / unit) ** 2).astype(np.float32)
    at_unit = levels_db[:, None] / DB - alpha * np.log(unit)
    top = at_unit.max()
    shadows, step = _Shadows(positions, segments, grid), max(1, _BAND // (len(positions) * grid.columns))
    for rows in (slice(start, start + step) for start in range(0, grid.rows, step)):
        monitor.check()
        levels = along_squared[:, rows, None] + across_squared[:, None]
        np.log(levels, out=levels)
        levels *= np.float32(-alpha / 2)
        levels += (at_unit - top).astype(np.float32)[:, :, None]
        levels -= shadows.on(ys[rows]).astype(np.float32)
        if split:
            loudest[rows], peak = _taken_out(levels)
            loudest_db[rows] = DB * (peak + top)
        if len(positions) > split:
            peak = levels.max(axis=0)
            levels -= peak
            np.exp(np.maximum(levels, np.float32(-80), out=levels), out=levels)
            rest_db[rows] = DB * (np.log(levels.sum(axis=0)) + peak + top)
    return loudest, loudest_db, rest_db


def _taken_out(levels: _Singles) -> tuple[Ints, _Singles]:
    """Silence the loudest source at each pixel. Gives its index and its level."""
    peak, count = levels.max(axis=0), len(levels)
    ranks = np.arange(count, 0, -1, dtype=np.min_scalar_type(count))[:, None, None]
    loudest = count - ((levels == peak) * ranks).max(axis=0, initial=1).astype(np.intp)  # argmax is slow on this axis
    levels.ravel()[loudest.ravel() * peak.size + np.arange(peak.size)] = _SILENT
    return loudest, peak
