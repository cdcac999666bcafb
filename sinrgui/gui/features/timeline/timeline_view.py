"""The timeline under the mouse: click to show a slot, drag along the slots to scrub, drag a transmission to move it."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QSizeF, Qt
from PySide6.QtGui import QKeyEvent

from sinrgui.analysis import manual_edits
from sinrgui.analysis.cells import Cell, cell_of, rows_of
from sinrgui.gui.canvas.charts.chart import described, write
from sinrgui.gui.canvas.charts.chart_view import ChartView, Gesture
from sinrgui.gui.canvas.charts.timeline import Timeline
from sinrgui.gui.canvas.charts.timeline_lanes import Lanes, kinds_for
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.features.timeline.playback import Playback
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Item
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.theme import translucent
from sinrgui.model import Solution

_THINNEST = 0.4  # of a line of text


class TimelineView(ChartView[Timeline]):
    """`kind` is what the user chose for the rows. It holds wherever the problem has such rows."""

    def __init__(self, editor: Editor, playback: Playback) -> None:
        super().__init__(editor)
        self._playback, self._worker = playback, editor.new_worker()
        self.kind: str | None = None
        self._lanes: Lanes | None = None
        self._held: int | None = None  # the mark that was pressed, in the gesture's chart
        self._target: tuple[int, int] | None = None  # the slot and lane that it is dragged to
        self.setAccessibleName("Timeline")
        editor.focus.phase_changed.connect(self.update)
        editor.focus.cell_changed.connect(self._follow_slot)
        editor.focus.selection_changed.connect(self._follow_selection)

    def set_kind(self, kind: str) -> None:
        self.kind, self._lanes, self.down = kind, None, None
        self.redraw()

    def make_chart(self) -> Timeline:
        assert self.scene.solution is not None
        kind = self._kind_for(self.scene.solution)
        if self._lanes is None or self._lanes.solution is not self.scene.solution or self._lanes.kind != kind:
            self._lanes = Lanes(self.scene.solution, kind)
        times = self.gesture.chart.times if self.gesture else None
        size = QSizeF(self.size())
        return Timeline(self.scene, size, theme(), self.label_font, self._lanes, self.across, self.down, times)

    def _kind_for(self, solution: Solution) -> str:
        """Unless the user has chosen, packets get rows of their own only where these can be told apart."""
        kinds, line = kinds_for(solution), self.fontMetrics().height()
        if self.kind is not None and self.kind in kinds:
            return self.kind
        too_thin = self.height() - line < _THINNEST * line * len(solution.item_ids)
        return "channels" if too_thin else kinds[0]

    def hover(self, chart: Timeline, point: QPointF) -> Item | None:
        mark = chart.mark_at(point)
        movable = mark is not None and _movable(chart) and self.scene.current is not None
        shape = Qt.CursorShape.OpenHandCursor if movable else Qt.CursorShape.ArrowCursor
        self.setCursor(Qt.CursorShape.SplitHCursor if _on_ruler(chart, point) else shape)
        if mark is not None:
            return _item(chart, mark)
        return chart.lanes.item(chart.lane_at(point)) if _on_lanes(chart, point) else None

    def callout(self, chart: Timeline, point: QPointF) -> list[tuple[str, bool]]:
        solution, lanes, gesture = chart.solution, chart.lanes, self.gesture
        if gesture and gesture.dragging:
            if self._held is None:
                return []
            item = _item(gesture.chart, self._held)
            rows = rows_of(solution, item.number).tolist()
            row = item.row if item.row in rows else next(iter(rows), None)
            return [] if row is None else described(solution, row)
        if (mark := chart.mark_at(point)) is not None:
            item = _item(chart, mark)
            if item.row is not None:
                return described(solution, item.row)
            return [(f"{solution.item_ids[item.number]} {lanes.reason(item.number)}", False)]
        if not _on_lanes(chart, point) or lanes.kind == "channels":
            return []
        lane, slot = chart.lane_at(point), min(chart.slot_at(point), chart.slots)
        waits = lanes.kind == "packets" and chart.area.contains(point)
        return [(f"{lanes.name(lane)} {lanes.remark(lane) or (lanes.whereabouts(lane, slot) if waits else '')}", False)]

    def press(self, gesture: Gesture[Timeline]) -> None:
        chart = gesture.chart
        self._held, self._target = chart.mark_at(gesture.start), None
        if self._held is not None:
            self._playback.pause()
            self.editor.focus.select_item(_item(chart, self._held))

    def drag(self, gesture: Gesture[Timeline], point: QPointF) -> None:
        chart = gesture.chart
        if self._held is not None:
            if gesture.editable and _movable(chart):
                self._move(gesture, self._held, point)
        elif not chart.lanes.single and gesture.start.x() >= chart.area.left():
            self._playback.pause()
            time = min(max(chart.x.value(point.x()), chart.x.span[0]), chart.x.span[1] - 1e-9)
            self._playback.show_time(chart.times.position(time))

    def release(self, gesture: Gesture[Timeline]) -> None:
        chart, point, focus, go_to = gesture.chart, gesture.start, self.editor.focus, self._playback.go_to
        lanes, lane = chart.lanes, chart.lane_at(point)
        slot = None if lanes.single or point.x() < chart.area.left() else min(chart.slot_at(point), chart.slots)
        if gesture.dragging:
            if self._target and focus.slot is not None:
                go_to(self._target[0])
        elif self._held is not None:
            go_to(None if lanes.single else int(lanes.marks.slot[self._held]))
        elif _on_ruler(chart, point):
            go_to(None if (slot, None) == (focus.slot, focus.channel) else slot)
        elif _on_lanes(chart, point) and slot is None and (item := lanes.item(lane)):
            if chart.solution is self.editor.scene.solution:
                focus.select_item(item, reveal=True)
        elif _on_lanes(chart, point):
            one_of_many = lanes.kind == "channels" and chart.solution.channels > 1 and lane != lanes.out_lane
            cell = slot, lane + 1 if one_of_many else None
            go_to(*((None, None) if cell == (focus.slot, focus.channel) else cell))

    def cancel(self) -> bool:
        self._worker.cancel()
        return super().cancel()

    def paint_drag(self, sketch: Sketch, gesture: Gesture[Timeline]) -> None:
        chart, accent = gesture.chart, sketch.theme.accent
        if self._target is not None:
            box = chart.cell_box(*self._target)
            sketch.rectangles(np.array([box.getRect()]), translucent(accent, 0.12), accent)
            if not chart.lanes.single and chart.x.span[1] >= chart.slots:
                write(sketch, "+", chart.area.right() + 8, chart.area.top() / 2, accent, 0.5)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focus, solution = self.editor.focus, self.editor.scene.solution
        by = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()))
        if event.key() == Qt.Key.Key_Escape and self.gesture is None:
            self._playback.go_to(None)
        elif event.key() == Qt.Key.Key_Space:
            self._playback.toggle()
        elif by and solution and solution.channels > 1:
            self._playback.go_to(focus.slot, ((focus.channel or 0) + by) % (solution.channels + 1) or None)
        elif not self._playback.use_key(event):
            super().keyPressEvent(event)

    def _move(self, gesture: Gesture[Timeline], mark: int, point: QPointF) -> None:
        chart, lanes = gesture.chart, gesture.chart.lanes
        home = int(lanes.marks.slot[mark]), int(lanes.marks.lane[mark])
        slot = 1 if lanes.single else chart.slot_at(point)
        target = slot, chart.lane_at(point) if lanes.kind == "channels" else home[1]
        if target == self._target:
            return
        self._target, base, item = target, chart.solution, _item(chart, mark)
        self.setCursor(Qt.CursorShape.ClosedHandCursor)
        self._worker.cancel()
        name = base.item_ids[item.number]
        if target == home:
            self.edit(gesture, "", None)
        elif item.row is None:
            work = partial(manual_edits.put_in, base, item.number, Cell(1, target[1] + 1))
            self._worker.submit(work, partial(self.edit, gesture, f"Put in {name}"))
        elif target[1] == lanes.out_lane:
            self.edit(gesture, f"Take out {name}", manual_edits.take_out(base, [item.row]))
        else:
            channel = target[1] + 1 if lanes.kind == "channels" else _channel(base, item.row)
            self.edit(gesture, f"Move {name}", manual_edits.move(base, item.row, Cell(slot, channel)))

    def _follow_slot(self) -> None:
        """The cursor moves at once, and stays in view."""
        if not self.isVisible():
            return
        self.refresh()
        if self.across and (chart := self.chart) and (slot := self.scene.slot):
            self.set_spans(chart.x.showing(chart.times.time(slot - 1), chart.times.time(slot)), self.down)

    def _follow_selection(self) -> None:
        item = self.editor.focus.selection.only
        chart = self.chart if self.isVisible() and self.down else None
        if (
            chart
            and item
            and item.number < chart.lanes.count
            and chart.lanes.item(item.number) == item._replace(row=None)
        ):
            self.set_spans(self.across, chart.y.showing(item.number, item.number + 1))


def _channel(solution: Solution, row: int) -> int:
    """A file may name a channel that does not exist."""
    return min(max(cell_of(solution, row).channel, 1), solution.channels)


def _item(chart: Timeline, mark: int) -> Item:
    row = int(chart.lanes.marks.row[mark])
    return chart.item_of(row) if row >= 0 else Item("link", int(chart.lanes.marks.item[mark]))


def _movable(chart: Timeline) -> bool:
    return chart.lanes.out_lane is not None or not chart.solution.goal.one_slot


def _on_ruler(chart: Timeline, point: QPointF) -> bool:
    return point.y() < chart.area.top() and not chart.lanes.single


def _on_lanes(chart: Timeline, point: QPointF) -> bool:
    return chart.area.top() <= point.y() <= chart.area.bottom() and chart.lanes.count > 0
