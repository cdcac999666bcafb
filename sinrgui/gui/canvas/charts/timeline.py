"""The timeline: slots across; channels, links, nodes or packets down. The axis runs from 0 to the number of slots."""

import math
import operator
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QFont, QPainter

from sinrgui.analysis.cells import share_text
from sinrgui.gui.canvas.charts.axis import Axis, Span, within
from sinrgui.gui.canvas.charts.chart import (
    Chart,
    box_key,
    clipping,
    has_chart,
    paint_empty,
    selection_of,
    shortfall_text,
    sketching,
    spaced,
    write,
)
from sinrgui.gui.canvas.charts.slot_times import SlotTimes
from sinrgui.gui.canvas.charts.timeline_boxes import mark_boxes, thinned
from sinrgui.gui.canvas.charts.timeline_lanes import Lanes
from sinrgui.gui.canvas.colouring import by_colour
from sinrgui.gui.canvas.layer import ColourBar, Key
from sinrgui.gui.canvas.legend import line_key
from sinrgui.gui.canvas.sketch import Colour, Sketch
from sinrgui.gui.canvas.spotlight import concerned
from sinrgui.gui.state.focus import Item, Selection
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, blend, translucent
from sinrgui.model import Bools, Floats, Ints
from sinrgui.model.units import mbps_text, number_text

_SPARE = 18  # pixels on the right, where a transmission can be dropped to open a new slot
_MOST_LABELS = 400


def paint(painter: QPainter, rect: QRectF, scene: Scene, theme: Theme, font: QFont, *, rows: str | None = None) -> None:
    """The whole timeline with its legend, for a figure. `rows` is one of `lanes.KINDS`, or None for the usual ones."""
    with sketching(painter, rect, theme, font, exact=True) as sketch:
        if scene.solution is None or not has_chart(scene):
            paint_empty(sketch, scene)
            return
        chart = Timeline(scene, rect.size(), theme, font, Lanes(scene.solution, rows))
        chart.paint(sketch)
        chart.paint_focus(sketch, Selection(), None, None)


class Timeline(Chart):
    """`across` and `down` are the slots and lanes in view. With `times`, the axis is that of an earlier plan."""

    def __init__(
        self,
        scene: Scene,
        size: QSizeF,
        theme: Theme,
        font: QFont,
        lanes: Lanes,
        across: Span | None = None,
        down: Span | None = None,
        times: SlotTimes | None = None,
    ) -> None:
        self.lanes = lanes
        super().__init__(scene, size, theme, font)
        self.times = times or SlotTimes(self.solution)
        line, self.slots = self.metrics.height(), self.times.slots
        self._chip = QSizeF(5 * line, 1.5 * line)  # the largest mark
        sample = {*range(min(lanes.count, 30)), *range(max(0, lanes.count - 30), lanes.count)}
        widest = max(self.metrics.horizontalAdvance(name) for name in ("slot", *map(lanes.name, sample)))
        left, top = math.ceil(min(widest, size.width() / 4)) + 16, 4 if lanes.single else math.ceil(line) + 4
        self.area = area = QRectF(left, top, max(1, size.width() - left - _SPARE), max(1, self.bottom - top))
        whole = 0.0, float(max(1, lanes.count))
        self.y = Axis(within(down, whole), area.top(), area.bottom(), whole, self._chip.height())
        rows = max(1, self.y.scale // self._chip.height())
        whole, widest_cell = (0.0, float(self.slots)), self._chip.width() * math.ceil(lanes.crowds.max() / rows)
        if not self.times.even:  # zooming goes on until the shortest slot is that wide
            widest_cell /= np.diff(self.times.times(np.arange(self.slots + 1.0))).min()
        self.x = Axis(within(across, whole), area.left(), area.right(), whole, widest_cell)

    def keys(self) -> Iterator[Key | ColourBar]:
        yield from super().keys()
        theme = self.theme
        if self.lanes.kind == "nodes":
            yield box_key("sends", theme.muted)
            yield box_key("receives", blend(theme.muted, theme.paper, 0.75), theme.muted)
        elif self.lanes.kind == "packets":
            yield box_key("hop", theme.muted)
            yield line_key("wait", theme.idle)
        elif self.lanes.out_lane is not None and not self.solution.served.all():
            yield box_key(self.lanes.out_text, _out_colour(theme), theme.idle)

    def take_over(self, scene: Scene) -> bool:
        before, now = ((each.instance, each.solution, each.look, each.faded) for each in (self.scene, scene))
        if same := all(map(operator.is_, before, now)):
            self.scene = scene
        return same

    @cached_property
    def _placed(self) -> tuple[Ints, Floats]:
        """The marks in view and their boxes."""
        seen, boxes = mark_boxes(self.lanes, self.times, self.x, self.y, self._chip, self.metrics.capHeight() + 5)
        inside = (boxes[:, 0] + boxes[:, 2] > self.area.left()) & (boxes[:, 0] < self.size.width())
        return seen[inside], boxes[inside]

    def mark_at(self, point: QPointF) -> int | None:
        seen, boxes = self._placed
        if not len(seen) or not self.area.adjusted(0, 0, _SPARE, 0).contains(point):
            return None
        at = np.array([point.x(), point.y()])
        away = np.maximum(boxes[:, :2] - at, at - boxes[:, :2] - boxes[:, 2:])
        away = np.maximum(away[:, 0], away[:, 1])
        return int(seen[away.argmin()]) if away.min() <= 2 else None

    def box_of(self, mark: int) -> QRectF | None:
        seen, boxes = self._placed
        return next((QRectF(*box) for box in boxes[seen == mark].tolist()), None)

    def slot_at(self, point: QPointF) -> int:
        """The nearest slot. In the spare room on the right, that is one more than there are."""
        return min(max(math.floor(self.times.position(self.x.value(point.x()))), 0), self.slots) + 1

    def pixel(self, position: float) -> float:
        """Where so many slots are over."""
        return self.x.pixel(self.times.time(position))

    def lane_at(self, point: QPointF) -> int:
        return max(min(math.floor(self.y.value(point.y())), self.lanes.count - 1), 0)

    def cell_box(self, slot: int | None, lane: int | None) -> QRectF:
        """The part in view of a cell, or with None of a whole lane or slot."""
        area = self.area
        left, right = (area.left(), area.right()) if slot is None else (self.pixel(slot - 1), self.pixel(slot))
        top, bottom = (area.top(), area.bottom()) if lane is None else (self.y.pixel(lane), self.y.pixel(lane + 1.0))
        box = QRectF(left, top, max(1.0, right - left), max(1.0, bottom - top))
        return box.intersected(area.adjusted(0, 0, _SPARE - 2, 0))

    def paint_data(self, sketch: Sketch) -> None:
        self._paint_lanes(sketch)
        if not self.lanes.single:
            self._paint_ruler(sketch)
        with clipping(sketch, self.area.adjusted(0, 0, _SPARE, 0)):
            if self.lanes.kind == "packets":
                self._paint_waits(sketch)
            self._paint_marks(sketch)
        self._paint_violations(sketch)

    def paint_focus(self, sketch: Sketch, selection: Selection, hover: Item | None, phase: float | None) -> None:
        theme, (seen, boxes) = self.theme, self._placed
        self._paint_cursor(sketch, phase)
        with clipping(sketch, self.area.adjusted(-2, -2, _SPARE, 1)):
            for chosen, colour in ((selection_of(hover), theme.accent), (selection, theme.ink)):
                if not len(chosen):
                    continue
                lit = self._lit(seen, chosen)
                sketch.rectangles(thinned(boxes[lit]) + np.array([-1, -1, 1, 1]), None, colour)
                if chosen.row is not None:
                    own = self.lanes.marks.row[seen] == chosen.row
                    sketch.rectangles(boxes[own] + np.array([-1, -1, 2, 2]), None, colour, 2)
                if (item := chosen.only) and f"{item.kind}s" == self.lanes.kind and item.number < self.lanes.count:
                    own_lane = self.lanes.item(item.number) == item._replace(row=None)
                    sketch.painter.fillRect(self.cell_box(None, item.number), translucent(colour, 0.1 * own_lane))

    def _lit(self, seen: Ints, chosen: Selection) -> Bools:
        rows = self.lanes.marks.row[seen]
        lit, sends = np.isin(self.lanes.marks.item[seen], chosen.links), rows >= 0
        lit[sends] = concerned(self.scene, rows[sends], chosen)
        return lit

    def _paint_lanes(self, sketch: Sketch) -> None:
        theme, line, lanes = self.theme, self.metrics.height(), self.y.cells()
        stride = 1 if self.y.scale >= 0.72 * line else math.ceil(line / self.y.scale)
        for lane in range(math.ceil(lanes.start / stride) * stride, min(lanes.stop, self.lanes.count), stride):
            box = self.cell_box(None, lane)
            if stride == 1 and lane % 2 == 0:
                sketch.painter.fillRect(box, blend(theme.paper, theme.ink, 0.035))
            middle = self.y.pixel(lane + 0.5)
            if self.area.top() <= middle <= self.area.bottom() - line / 3:
                write(
                    sketch, self.lanes.name(lane), self.area.left() - 8, middle, theme.muted, 1, self.area.left() - 12
                )
                if stride == 1 and (remark := self.lanes.remark(lane)):
                    write(sketch, remark, self.area.left() + 6, middle, theme.muted, 0, self.area.width() - 6)

    def _paint_ruler(self, sketch: Sketch) -> None:
        theme, area = self.theme, self.area
        write(sketch, "slot", area.left() - 8, area.top() / 2, theme.muted, 1)
        xs = self._number_evenly(sketch) if self.times.even else self._number_with_shares(sketch)
        lines = [[[x, area.top() - 3], [x, area.bottom()]] for x in xs[xs >= area.left()].tolist()]
        sketch.lines(np.array(lines), blend(theme.paper, theme.border, 0.55), smooth=False)
        sketch.lines(np.array([[[area.left(), area.top()], [area.right(), area.top()]]]), theme.border, smooth=False)

    def _number_with_shares(self, sketch: Sketch) -> Floats:
        """Like `_number_evenly`, it gives the places of the lines."""
        edges = self.x.pixel(self.times.times(np.arange(self.slots + 1.0)))
        seen = np.clip(edges, self.area.left(), self.area.right())
        for slot in (np.flatnonzero(np.diff(seen) > 8) + 1).tolist():
            left, right = seen[slot - 1], seen[slot]
            if text := next(
                (t for t in self._slot_texts(slot) if self.metrics.horizontalAdvance(t) < right - left - 4), ""
            ):
                write(sketch, text, (left + right) / 2, self.area.top() / 2, self.theme.muted, 0.5)
        return edges[edges <= self.area.right() + 1]

    def _slot_texts(self, slot: int) -> list[str]:
        """The longest first."""
        shares = self.solution.shares[slot - 1 : slot] if self.solution.goal.has_shares else ()
        return [*(f"{slot:,} · {share_text(share)}" for share in shares), f"{slot:,}"]

    def _number_evenly(self, sketch: Sketch) -> Floats:
        theme, area = self.theme, self.area
        ticks = self.x.ticks(self.metrics.horizontalAdvance(f"{self.slots:,}") + 22)
        for slot in {*ticks, ticks.stop if ticks.step <= 2 else 1}:
            middle = self.x.pixel(slot - 0.5)
            if area.left() <= middle <= area.right():
                write(sketch, f"{slot:,}", middle, area.top() / 2, theme.muted, 0.5)
        borders = self.x.scale >= 12
        return self.x.pixel(np.array(self.x.ticks(1), float) if borders else np.array(ticks) - 0.5)

    def _paint_waits(self, sketch: Sketch) -> None:
        lanes = self.y.cells()
        packets = np.arange(lanes.start, min(lanes.stop, self.lanes.count), math.ceil(1 / self.y.scale))
        lines = np.empty((len(packets), 2, 2))
        lines[:, 0, 0] = self.area.left()
        ends = self.x.pixel(self.lanes.itinerary.last_slots[packets].astype(float) - 0.5)
        lines[:, 1, 0] = np.minimum(ends, self.area.right())
        lines[:, :, 1] = self.y.pixel(np.asarray(packets + 0.5, float))[:, None]
        colour = blend(self.theme.paper, self.theme.idle, min(1.0, max(0.3, self.y.scale / 8)))
        sketch.lines(lines[ends > self.area.left()], colour, smooth=False)

    def _paint_marks(self, sketch: Sketch) -> None:
        (seen, boxes), theme, marks = self._placed, self.theme, self.lanes.marks
        rows, labelled = marks.row[seen], len(seen) <= _MOST_LABELS
        groups: list[tuple[QColor, Ints, bool]] = [(QColor(theme.idle), np.flatnonzero(rows < 0), True)]
        place = np.empty(len(self.solution.transmissions), np.intp)
        for receives in (True, False):
            some = np.flatnonzero((rows >= 0) & (marks.receives[seen] == receives))
            place[rows[some]] = some
            groups += [(colour, place[part], receives) for colour, part in by_colour(theme, self.scene, rows[some])]
        for colour, part, pale in groups:
            roomy = len(part) > 0 and boxes[part, 2:].min() >= 6
            fill = blend(colour, theme.paper, 0.75 if roomy else 0.45) if pale else colour
            if pale and roomy:
                sketch.rectangles(boxes[part] - np.array([0, 0, 1, 1]), fill, colour)
            else:
                sketch.rectangles(thinned(boxes[part]), fill)
            if labelled:
                self._paint_labels(sketch, seen[part], boxes[part], _ink_on(fill))

    def _paint_labels(self, sketch: Sketch, marks: Ints, boxes: Floats, ink: Colour) -> None:
        for mark, (left, top, width, height) in zip(marks.tolist(), boxes.tolist(), strict=True):
            if height < self.metrics.capHeight() + 3:
                continue
            row, name = int(self.lanes.marks.row[mark]), self._label(mark)
            lacking = shortfall_text(self.solution, row) if row >= 0 and self.scene.violated[row] else ""
            texts = [f"{name} {lacking}", lacking, name]
            if row >= 0 and self.solution.goal.has_rates and not lacking:
                texts[:2] = (f"{name} · {say(self.solution.mbps[row], 4)}" for say in (mbps_text, number_text))
            fitting = (t for t in texts if 0 < self.metrics.horizontalAdvance(t) < width - 3)
            text = next(fitting, name if width > 3 * height else "")
            write(sketch, text, left + width / 2, top + height / 2, ink, 0.5, width - 2)

    def _label(self, mark: int) -> str:
        marks, solution = self.lanes.marks, self.solution
        if self.lanes.kind == "packets":
            return f"→{solution.instance.node_ids[solution.transmissions.receiver[marks.row[mark]]]}"
        return solution.item_ids[int(marks.item[mark])]

    def _paint_violations(self, sketch: Sketch) -> None:
        """A cross on the corner of each, which can be seen however small the mark is."""
        seen, boxes = self._placed
        rows = self.lanes.marks.row[seen]
        broken = thinned(boxes[np.isin(rows, np.flatnonzero(self.scene.violated))])
        corners = np.column_stack([broken[:, 0] + broken[:, 2] - 1, broken[:, 1] + 1])
        corners = corners[(corners[:, 1] >= self.area.top() - 2) & (corners[:, 1] <= self.area.bottom())]
        sketch.symbols(spaced(corners, 6), "cross", 5, self.theme.bad)

    def _paint_cursor(self, sketch: Sketch, phase: float | None) -> None:
        slot, channel, theme = self.scene.slot, self.scene.channel, self.theme
        lane = channel - 1 if channel is not None and self.lanes.kind == "channels" else None
        if slot is not None or lane is not None:
            box = self.cell_box(slot, lane)
            if not box.isEmpty():
                rim = theme.accent if box.width() > 5 else None
                fill = translucent(theme.accent, 0.1 if rim else 0.35)
                sketch.rectangles(np.array([[box.x(), box.y(), box.width(), box.height() - 1]]), fill, rim)
        if slot is None or self.lanes.single or self.cell_box(slot, None).isEmpty():
            return
        middle = self.cell_box(slot, None).center().x()
        if phase is not None:
            at = self.pixel(slot - 1 + phase)
            with clipping(sketch, self.area):
                sketch.lines(np.array([[[at, self.area.top()], [at, self.area.bottom()]]]), theme.accent, 1.5)
        text = self._slot_texts(slot)[0]
        width = self.metrics.horizontalAdvance(text) + 12
        sketch.rectangles(np.array([[middle - width / 2, 1, width, self.area.top() - 1]]), theme.accent)
        write(sketch, text, middle, self.area.top() / 2, theme.paper, 0.5)


def _out_colour(theme: Theme) -> QColor:
    return blend(theme.idle, theme.paper, 0.75)


def _ink_on(fill: QColor) -> str:
    return "#11151c" if 0.3 * fill.red() + 0.59 * fill.green() + 0.11 * fill.blue() > 135 else "#ffffff"
