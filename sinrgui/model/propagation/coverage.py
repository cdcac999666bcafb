"""The summed level of many sources that fade with distance^α, at points or on a whole grid.

A grid is cut into ever smaller tiles. Sources far from a tile add up to something smooth there, so they are summed at
a few Chebyshev nodes and interpolated. Only those near a pixel, or that may be the loudest there, are taken one by one.
Each tile has units of its own, so no scale overflows. Among walls nothing is smooth, and `shadows` does the work.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from sinrgui.model.arrays import DB, Bools, Floats, Ints, add_db, blocks, sum_db
from sinrgui.model.progress import Progress
from sinrgui.model.propagation.crossings import Segments, path_losses_db
from sinrgui.model.propagation.pixels import Grid
from sinrgui.model.propagation.power_sums import faded
from sinrgui.model.propagation.shadows import heard_among_walls

_NODES = chebpts1(9)
_TO_COEFFICIENTS = np.linalg.inv(chebvander(_NODES, len(_NODES) - 1))
_TILE_PAIRS = 120_000  # a tile is cut while its pixels × near sources exceed this


@dataclass(frozen=True, eq=False)
class Sources:
    """Points in the plane or in space, each with its finite level at a distance of one metre."""

    positions: Floats
    levels_db: Floats
    alpha: float
    walls: Segments | None = None

    def at(self, points: Floats) -> Floats:
        """Each source's level (columns) at each point (rows)."""
        with np.errstate(divide="ignore", over="ignore"):
            distances = np.hypot.reduce(points[:, None] - self.positions, axis=2)
            levels: Floats = self.levels_db - DB * self.alpha * np.log(distances)
        return levels - path_losses_db(points[:, None], self.positions, self.walls) if self.walls else levels


@dataclass(frozen=True, eq=False)
class Heard:
    """The loudest source at each place (−1 if none, or not asked for), its level, and the sum of all the rest."""

    loudest: Ints
    loudest_db: Floats
    rest_db: Floats


def heard_at(sources: Sources, points: Floats, *, split: bool, floor_db: float, monitor: Progress) -> Heard:
    """The plain sum, with `floor_db` added to the rest. Without `split`, the loudest source stays in the rest."""
    heard = _silence((len(points),))
    for rows in blocks(len(points), len(sources.levels_db)):
        monitor.check()
        levels = sources.at(points[rows])
        if split and levels.size:
            heard.loudest[rows], heard.loudest_db[rows] = levels.argmax(axis=1), levels.max(axis=1)
            levels[np.arange(len(levels)), heard.loudest[rows]] = -np.inf
        heard.rest_db[rows] = add_db(sum_db(levels, axis=1), floor_db)
    return heard


def heard_on(sources: Sources, grid: Grid, *, split: bool, floor_db: float, monitor: Progress) -> Heard:
    """The same for every pixel of a grid, to within a few hundredths of a decibel."""
    if sources.walls and len(sources.levels_db):
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            loudest, loudest_db, rest_db = heard_among_walls(
                sources.positions, sources.levels_db, sources.alpha, sources.walls, grid, split, monitor
            )
        return Heard(loudest, loudest_db, add_db(rest_db, floor_db) if floor_db > -np.inf else rest_db)
    painter = _Painter(sources, grid, split, monitor)
    far_db = np.full((len(_NODES), len(_NODES)), floor_db) if floor_db > -np.inf else None
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        painter.paint(range(grid.columns), range(grid.rows), np.arange(len(sources.levels_db)), far_db)
    return painter.heard


def _silence(shape: tuple[int, ...]) -> Heard:
    return Heard(np.full(shape, -1), np.full(shape, -np.inf), np.full(shape, -np.inf))


@lru_cache(maxsize=256)
def _to_pixels(count: int) -> Floats:
    """The matrix that takes values at a tile's nodes to its pixels, along one axis."""
    return np.asarray(chebvander(_centres(count), len(_NODES) - 1) @ _TO_COEFFICIENTS)


@lru_cache(maxsize=256)
def _to_part(start: int, stop: int, count: int) -> Floats:
    """The matrix that takes values at a tile's nodes to the nodes of a part of it, along one axis."""
    nodes = (start + stop + _NODES * (stop - start)) / count - 1
    return np.asarray(chebvander(nodes, len(_NODES) - 1) @ _TO_COEFFICIENTS)


def _centres(count: int) -> Floats:
    return (2 * np.arange(count) + 1.0) / count - 1


def _halves(pixels: range, cut: bool) -> list[range]:
    return [pixels[: len(pixels) // 2], pixels[len(pixels) // 2 :]] if cut and len(pixels) > 1 else [pixels]


@dataclass(frozen=True, eq=False)
class _View:
    """Sources as a tile sees them: offsets from its centre and its half sides, in units of each one's distance."""

    offsets: Floats
    half_sides: Floats
    levels_db: Floats
    alpha: float

    def __getitem__(self, which: Bools | slice) -> "_View":
        return _View(self.offsets[:, which], self.half_sides[:, which], self.levels_db[which], self.alpha)

    def terms(self, xs: Floats, ys: Floats, unit_db: float) -> Floats:
        """Each source's linear level at places from −1 to 1 across the tile: sources × ys × xs."""
        (x, y, z), (half_x, half_y) = self.offsets[:, :, None], self.half_sides[:, :, None]
        faintness = np.exp(np.minimum((unit_db - self.levels_db[:, None]) / (DB * self.alpha / 2), 600))
        # A pixel right on a source is given a tiny distance, which keeps its level finite.
        across = ((x - half_x * xs) ** 2 + z * z + 10 ** -min(24, 500 / self.alpha)) * faintness
        along = (y - half_y * ys) ** 2 * faintness
        squares = along[:, :, None] + across[:, None, :]
        return faded(squares, self.alpha)

    def total_db(self, xs: Floats, ys: Floats) -> Floats:
        unit_db = self.levels_db.max()
        parts = blocks(len(self.levels_db), len(xs) * len(ys) // 2)
        total: Floats = unit_db + DB * np.log(sum(self[part].terms(xs, ys, unit_db).sum(axis=0) for part in parts))
        return total


class _Painter:
    def __init__(self, sources: Sources, grid: Grid, split: bool, monitor: Progress) -> None:
        corner = np.array([grid.left, grid.bottom, grid.height])[: sources.positions.shape[1]]
        self._offsets = np.zeros((3, len(sources.levels_db)))
        self._offsets[: len(corner)] = (sources.positions - corner).T
        self._sources, self._pixel, self._split, self._monitor = sources, grid.pixel, split, monitor
        self.heard = _silence((grid.rows, grid.columns))

    def paint(self, columns: range, rows: range, near: Ints, far_db: Floats | None) -> None:
        """Fill a tile. `far_db` is the level at its nodes of all sources but `near`."""
        self._monitor.check()
        view, far = self._view(columns, rows, near)
        if far.any():
            added_db = view[far].total_db(_NODES, _NODES)
            far_db = added_db if far_db is None else add_db(far_db, added_db)
            view, near = view[~far], near[~far]
        if len(columns) * len(rows) * len(near) <= _TILE_PAIRS or len(columns) * len(rows) == 1:
            self._fill(columns, rows, view, near, far_db)
            return
        width, height = len(columns) * self._pixel[0], len(rows) * self._pixel[1]
        for some_rows in _halves(rows, height > width / 1.5 or len(columns) == 1):
            down = _to_part(some_rows.start - rows.start, some_rows.stop - rows.start, len(rows))
            for some in _halves(columns, width > height / 1.5 or len(rows) == 1):
                across = _to_part(some.start - columns.start, some.stop - columns.start, len(columns))
                self.paint(some, some_rows, near, None if far_db is None else down @ far_db @ across.T)

    def _view(self, columns: range, rows: range, near: Ints) -> tuple[_View, Bools]:
        """The sources as seen from a tile, and which of them may be interpolated there."""
        (step_x, step_y), alpha = self._pixel, self._sources.alpha
        half_sides = np.array([[len(columns) * step_x / 2], [len(rows) * step_y / 2]])
        offsets = self._offsets[:, near]
        offsets[:2] -= half_sides + np.array([[columns.start * step_x], [rows.start * step_y]])
        scale = np.maximum(np.abs(offsets).max(axis=0), half_sides.max())
        levels_db = self._sources.levels_db[near] - DB * alpha * np.log(scale)
        view = _View(offsets / scale, half_sides / scale, levels_db, alpha)
        flat, lift = np.abs(view.offsets[:2]), view.offsets[2] ** 2
        closest = (np.maximum(flat - view.half_sides, 0) ** 2).sum(axis=0) + lift
        # The steeper the fading, the sharper the ridges between sources, and the further off they must be.
        far: Bools = closest > (max(1.0, alpha / 3) * view.half_sides.max(axis=0)) ** 2
        if self._split and len(near):
            farthest = ((flat + view.half_sides) ** 2).sum(axis=0) + lift
            assured_db = (levels_db - DB * alpha / 2 * np.log(farthest)).max()
            far &= levels_db - DB * alpha / 2 * np.log(closest) < assured_db - 1e-6
        return view, far

    def _fill(self, columns: range, rows: range, view: _View, near: Ints, far_db: Floats | None) -> None:
        tile = np.s_[rows.start : rows.stop, columns.start : columns.stop]
        rest_db = None if far_db is None else _to_pixels(len(rows)) @ far_db @ _to_pixels(len(columns)).T
        if not len(near):
            self.heard.rest_db[tile] = -np.inf if rest_db is None else rest_db
            return
        unit_db = view.levels_db.max()
        terms = view.terms(_centres(len(columns)), _centres(len(rows)), unit_db)
        if self._split:
            peak = terms.max(axis=0)
            ranks = np.arange(len(near), 0, -1, dtype=np.min_scalar_type(len(near)))[:, None, None]
            loudest = len(near) - ((terms == peak) * ranks).max(axis=0).astype(np.intp)  # argmax is slow on this axis
            terms.ravel()[loudest.ravel() * peak.size + np.arange(peak.size)] = 0
            self.heard.loudest[tile], self.heard.loudest_db[tile] = near[loudest], unit_db + DB * np.log(peak)
        total = terms.sum(axis=0)
        if rest_db is not None:
            # The unit suits the near sources; far ones that are much louder need their own.
            shift_db = max(0.0, rest_db.max() - unit_db) if len(near) > self._split else rest_db.max() - unit_db
            total = total * np.exp(-max(shift_db, 0) / DB) + np.exp((rest_db - unit_db - shift_db) / DB)
            unit_db += shift_db
        self.heard.rest_db[tile] = unit_db + DB * np.log(total)
