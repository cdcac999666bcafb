"""Where the marks of the timeline lie. Those of one cell share it in a grid."""

import math

import numpy as np
from PySide6.QtCore import QSizeF

from sinrgui.gui.canvas.charts.axis import Axis
from sinrgui.gui.canvas.charts.chart import spaced
from sinrgui.gui.canvas.charts.slot_times import SlotTimes
from sinrgui.gui.canvas.charts.timeline_lanes import Lanes
from sinrgui.model import Floats, Ints

_CROWDED = 5_000  # of more marks than this, those that fall on one pixel are drawn once


def mark_boxes(
    lanes: Lanes, times: SlotTimes, x: Axis, y: Axis, largest: QSizeF, name_height: float
) -> tuple[Ints, Floats]:
    """The marks of the cells in view, and the left, top, width and height of each."""
    marks, down = lanes.marks, y.cells()
    start, stop = math.floor(times.position(x.span[0])), math.ceil(times.position(x.span[1]))
    first, last = np.searchsorted(marks.slot, (start + 1, stop + 2))
    seen = first + np.flatnonzero((marks.lane[first:last] >= down.start) & (marks.lane[first:last] < down.stop))
    pad_x, pad_y = (min(2.0, max(0.0, (axis.scale - 12) / 8)) for axis in (x, y))
    width, height, crowds = x.scale - 2 * pad_x, y.scale - 2 * pad_y, lanes.crowds
    enough = np.ceil(crowds / max(1, width // (0.6 * largest.width())))
    rows = np.clip(np.rint(np.sqrt(crowds * 2.5 * height / width)), 1, enough)
    if not lanes.single:  # where no names fit, one pile shows best how full a slot is
        rows = np.where((height / rows < name_height) & (height / crowds >= 3), crowds, rows)
    if not times.even:  # a mark is as wide as its slot, unless that leaves no height for its name
        rows = np.clip(height // (name_height + 1), 1, crowds)
    columns = np.ceil(crowds / rows)
    widths = np.minimum(width / columns, largest.width() if lanes.single else np.inf)
    heights = np.minimum(height / rows, largest.height())
    lane = marks.lane[seen]
    row, column = np.divmod(marks.rank[seen], columns.astype(np.intp)[lane])
    if not lanes.single:  # the marks of a slot pile up like a bar
        row = rows[lane] - 1 - row
    boxes, least = np.empty((len(seen), 4)), 2 if len(seen) < _CROWDED else 1
    boxes[:, 0] = x.pixel(marks.slot[seen] - 1.0) + pad_x + column * widths[lane]
    boxes[:, 1] = y.pixel(lane + 0.5) + (row - rows[lane] / 2) * heights[lane]
    for side, sizes in ((2, widths), (3, heights)):
        boxes[:, side] = np.maximum(sizes - np.clip((sizes + 3) // 6.5, 0, 2), least)[lane]
    if not times.even:
        starts, ends = (x.pixel(times.times(marks.slot[seen] - back)) for back in (1.0, 0.0))
        pads = np.clip((ends - starts - 3) / 8, 0, 2)
        each = (ends - starts - 2 * pads) / columns[lane]
        boxes[:, 0], boxes[:, 2] = starts + pads + column * each, np.maximum(each - (each > 4), 1)
    return seen, boxes


def thinned(boxes: Floats) -> Floats:
    return boxes if len(boxes) <= _CROWDED else spaced(boxes, 1)
