"""Where a picture still has room for labels."""

import numpy as np
from PySide6.QtCore import QRectF

from sinrgui.gui.canvas.projection import clipped, directions
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.model import Floats, Ints

_CELL = 3  # pixels
_FAINT, _TAKEN = 1, 2**12  # more than any label covers of faint cells
_MOST_SAMPLES = 300_000


class LabelRoom:
    """A label never lies on what is taken. It crosses what is `faint` only if it has no other place."""

    def __init__(self, view: Viewport) -> None:
        self._view = view
        self._cells = np.zeros((int(view.height) // _CELL + 1, int(view.width) // _CELL + 1), np.uint16)
        self.has_network = False

    def take_points(self, points: Floats, *, faint: bool = False) -> None:
        inside = ((points >= 0) & (points < (self._view.width, self._view.height))).all(axis=1)
        columns, rows = (points[inside] // _CELL).astype(np.intp).T
        self._cells[rows, columns] = np.maximum(self._cells[rows, columns], _FAINT) if faint else _TAKEN

    def take_discs(self, centres: Floats, radius: float) -> None:
        rim = np.exp(2j * np.pi * np.arange(12) / 12) * radius
        self.take_points((centres[:, None] + np.column_stack([rim.real, rim.imag])).reshape(-1, 2))

    def take_lines(self, lines: Floats, *, faint: bool = False) -> None:
        lines = clipped(lines, self._view)
        along, length = directions(lines)
        step = max(3.0, length.sum() / _MOST_SAMPLES)
        counts = (length / step).astype(np.intp) + 1
        line = np.repeat(np.arange(len(lines)), counts)
        steps = np.arange(len(line)) - (np.cumsum(counts) - counts)[line]
        self.take_points(lines[line, 0] + along[line] * (steps * step)[:, None], faint=faint)

    def take_area(self, area: QRectF) -> None:
        left, top, right, bottom = (max(0, int(edge) // _CELL) for edge in area.getCoords())  # type: ignore[attr-defined]
        self._cells[top : bottom + 1, left : right + 1] = _TAKEN

    def claim(self, area: QRectF) -> bool:
        """Take an area if all of it is free, and tell whether it was."""
        if not QRectF(0, 0, self._view.width, self._view.height).contains(area):
            return False
        left, top, right, bottom = (int(edge) // _CELL for edge in area.getCoords())  # type: ignore[attr-defined]
        if free := not np.count_nonzero(cells := self._cells[top : bottom + 1, left : right + 1]):
            cells[:] = _TAKEN
        return free

    def choose(self, centres: Floats, sizes: Floats) -> Ints:
        """For labels of n × 2 sizes, one each of n × k × 2 centres, or −1. Earlier ones go first; nothing is taken."""
        if not len(centres):
            return np.empty(0, np.intp)
        height, width = self._cells.shape
        low, high = (
            np.clip((centres + side * sizes[:, None] / 2) // _CELL, -1, 1e6).astype(np.intp) for side in (-1, 1)
        )
        inside = np.asarray(((low >= 0) & (high < (width - 1, height - 1))).all(axis=2))
        low, high = low * inside[..., None], (high + 1) * inside[..., None]
        cost = np.where(inside, _sums(self._cells, low, high), _TAKEN)
        free = cost < _TAKEN
        boxes, used = np.concatenate([low, high], axis=2), np.zeros(self._cells.shape, bool)
        chosen = np.full(len(centres), -1)
        for label, (order, count) in enumerate(zip(cost.argsort(axis=1, kind="stable"), free.sum(axis=1), strict=True)):
            for place in order[:count].tolist():
                left, top, right, bottom = boxes[label, place].tolist()
                if not np.count_nonzero(cells := used[top:bottom, left:right]):
                    cells[:], chosen[label] = True, place
                    break
        return chosen


def _sums(cells: np.ndarray, low: Ints, high: Ints) -> Ints:
    """The sum of the cells in each box, from a table of summed areas. Its overflows cancel."""
    table = np.zeros((cells.shape[0] + 1, cells.shape[1] + 1), np.uint32)
    table[1:, 1:] = cells
    table.cumsum(axis=0, out=table).cumsum(axis=1, out=table)
    (left, top), (right, bottom) = np.moveaxis(low, -1, 0), np.moveaxis(high, -1, 0)
    sums: Ints = table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left]
    return sums
