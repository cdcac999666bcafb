"""The frame round a selection: its corners scale, and its knob rotates."""

from typing import Literal

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen

from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.state.focus import Selection
from sinrgui.model import Floats
from sinrgui.model.editing import item_edits

Handle = Literal["Rotate", "Scale"]
_PADDING, _STALK, _REACH = 14, 18, 7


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
        nodes = selection.all_nodes(projection.instance)
        x, y = projection.view.to_pixels(item_edits.points_of(projection.instance, nodes, selection.walls)).T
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
