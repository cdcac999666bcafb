"""The frame round a selection: its corners scale, and its knob rotates."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen

from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.focus import Selection
from sinrgui.model import Floats, Instance, Ints, item_edits

Handle = Literal["Rotate", "Scale"]
_PADDING, _STALK, _REACH = 14, 18, 7
_SNAP_DEGREES = 15


class Frame:
    def __init__(self, area: QRectF, covered_top: float) -> None:
        self._area = area
        self._corners = np.array([[x, y] for x in (area.left(), area.right()) for y in (area.top(), area.bottom())])
        if area.top() - _STALK >= covered_top + _REACH:
            self._foot, stalk = (area.center().x(), area.top()), (0, -_STALK)
        else:  # a notice or the edge would hide the knob
            self._foot, stalk = (area.right(), area.center().y()), (_STALK, 0)
        self._knob = np.array([self._foot]) + stalk

    @classmethod
    def around(cls, selection: Selection, projection: Projection, covered_top: float) -> "Frame | None":
        """None for a single item, whose ends are simply dragged, and for a selection far larger than the view."""
        if len(selection) < 2:
            return None
        x, y = projection.at(selection.all_nodes(projection.instance)).T
        if len(x) < 2 or not 0 < max(np.ptp(x), np.ptp(y)) < 1e4 or abs(x[0]) + abs(y[0]) > 1e5:
            return None
        area = QRectF(x.min(), y.min(), np.ptp(x), np.ptp(y))
        return cls(area.adjusted(-_PADDING, -_PADDING, _PADDING, _PADDING), covered_top)

    def handle_at(self, pixel: QPointF) -> Handle | None:
        def near(points: Floats) -> bool:
            return bool((np.abs(points - (pixel.x(), pixel.y())).max(axis=1) <= _REACH).any())

        return "Rotate" if near(self._knob) else "Scale" if near(self._corners) else None

    def paint(self, sketch: Sketch) -> None:
        accent = sketch.theme.accent
        sketch.painter.setPen(QPen(QColor(accent), 1, Qt.PenStyle.DotLine))
        sketch.painter.setBrush(Qt.BrushStyle.NoBrush)
        sketch.painter.drawRect(self._area)
        sketch.lines(np.array([[self._knob[0], self._foot]]), accent)
        sketch.symbols(self._corners, "square", 4, accent)
        sketch.discs(self._knob, 4.5, accent)


@dataclass(frozen=True, eq=False)
class Turn:
    """A drag of a handle that began at `grip`, in metres."""

    handle: Handle
    start: Instance
    nodes: Ints
    grip: tuple[float, float]

    def to(self, point: tuple[float, float], *, snap: bool) -> tuple[Instance, str]:
        """The instance with the handle at a point, and the amount in words."""
        centre = complex(*item_edits.centre(self.start.positions[self.nodes, :2]))
        ratio = (complex(*point) - centre) / (complex(*self.grip) - centre)
        if self.handle == "Scale":
            factor = max(0.01, round(abs(ratio), 1 if snap else 2))
            return item_edits.turned(self.start, self.nodes, factor=factor), f"× {factor:g}"
        step = _SNAP_DEGREES if snap else 1
        degrees = round(math.degrees(math.atan2(ratio.imag, ratio.real)) / step) * step
        return item_edits.turned(self.start, self.nodes, degrees), f"{degrees}°".replace("-", "−")
