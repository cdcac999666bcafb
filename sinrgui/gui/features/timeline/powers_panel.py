"""The Powers panel: the power and SINR of what the canvas shows. A power can be dragged."""

import numpy as np
from PySide6.QtCore import QPointF, QSizeF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QVBoxLayout

from sinrgui.analysis import manual_edits
from sinrgui.gui.canvas.charts.chart import described, write
from sinrgui.gui.canvas.charts.chart_view import ChartView, Gesture, SpanBar
from sinrgui.gui.canvas.charts.powers import Powers
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.features.timeline.playback import Playback
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Item
from sinrgui.gui.widgets.appearance import theme

_SNAP_PIXELS = 3  # this near to the limit or the minimum, a power takes exactly that value


class PowersView(ChartView[Powers]):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._held: tuple[int, int] | None = None  # the row and direction of the power that was pressed
        self._power_dbm: float | None = None
        self.setAccessibleName("Powers")
        editor.focus.cell_changed.connect(lambda: self.set_spans(None, None))

    def make_chart(self) -> Powers:
        spans = tuple(plot.y.span for plot in self.gesture.chart.plots) if self.gesture else None
        return Powers(self.scene, QSizeF(self.size()), theme(), self.label_font, self.across, spans)

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        if chart := self.chart:
            about = chart.area.center() if about is None else about
            self.set_spans(chart.plot_at(about).x.zoomed(factor, about.x()), None)

    def hover(self, chart: Powers, point: QPointF) -> Item | None:
        dot, movable = chart.dot_at(point), _power_at(chart, point) and self.scene.current
        self.setCursor(Qt.CursorShape.SizeVerCursor if movable else Qt.CursorShape.ArrowCursor)
        return chart.item_of(dot[0]) if dot else None

    def callout(self, chart: Powers, point: QPointF) -> list[tuple[str, bool]]:
        dot = self._held if self.gesture and self.gesture.dragging else chart.dot_at(point)
        return described(chart.solution, dot[0]) if dot and dot[0] < len(chart.solution.transmissions) else []

    def press(self, gesture: Gesture[Powers]) -> None:
        chart, dot = gesture.chart, gesture.chart.dot_at(gesture.start)
        self._held, self._power_dbm = _power_at(chart, gesture.start) if gesture.editable else None, None
        self.editor.focus.select_item(chart.item_of(dot[0])) if dot else self.editor.focus.select()

    def drag(self, gesture: Gesture[Powers], point: QPointF) -> None:
        if self._held is None:
            return
        chart, (row, direction) = gesture.chart, self._held
        height = chart.point_of(row, direction).y() + point.y() - gesture.start.y()
        power_dbm = _power_for(chart, row, direction, height)
        if power_dbm != self._power_dbm:
            self._power_dbm, name = power_dbm, chart.solution.item_ids[chart.item_of(row).number]
            edited = manual_edits.set_power(chart.solution, row, power_dbm, reverse=bool(direction))
            self.edit(gesture, f"Set the power of {name}", edited)

    def paint_drag(self, sketch: Sketch, gesture: Gesture[Powers]) -> None:
        """It follows the mouse, while the dot waits for the verifier."""
        if self._held is not None and self._power_dbm is not None:
            chart = gesture.chart
            x, y = chart.point_of(*self._held).x(), chart.y.pixel(self._power_dbm)
            sketch.lines(np.array([[[x - 12, y], [x + 12, y]]]), sketch.theme.accent, 1.5)

    def paint_hint(self, sketch: Sketch, chart: Powers) -> None:
        if len(chart.rows):
            area, muted = chart.area, sketch.theme.muted
            room = area.width() - sketch.metrics.horizontalAdvance(chart.plots[0].title) - 12
            write(sketch, "drag a dot to change it", area.right(), area.top() / 2, muted, 1, room)


def _power_for(chart: Powers, row: int, direction: int, height: float) -> float:
    """A radio with levels can only be set to one of them."""
    nodes, limit_dbm = chart.solution.instance.transceivers, chart.plots[0].bounds.each[direction, row]
    marks_dbm = nodes.levels_dbm if len(nodes.levels_dbm) else np.array([limit_dbm, nodes.lowest_dbm])
    nearest_dbm = float(marks_dbm[np.abs(marks_dbm - chart.y.value(height)).argmin()])
    snaps = len(nodes.levels_dbm) or abs(chart.y.pixel(nearest_dbm) - height) <= _SNAP_PIXELS
    return nearest_dbm if snaps else round(chart.y.value(height), 1)


def _power_at(chart: Powers, point: QPointF) -> tuple[int, int] | None:
    dot = chart.dot_at(point)
    return dot[:2] if dot and dot[2] and chart.plot_at(point) is chart.plots[0] else None


class PowersPanel(Panel):
    def __init__(self, editor: Editor, playback: Playback) -> None:
        super().__init__(editor)
        self._playback = playback
        self.view = PowersView(editor)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.view, 1)
        column.addWidget(SpanBar(self.view, Qt.Orientation.Horizontal))

    def refresh(self) -> None:
        self.view.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._playback.use_key(event):
            super().keyPressEvent(event)
