"""Expected delivery against slots, drawn into a PlotWidget. This module imports pyqtgraph."""

import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF

from sinrgui.gui.canvas.charts.axis import Axis
from sinrgui.gui.shell.point_plot import PointPlot
from sinrgui.gui.widgets.appearance import theme
from sinrgui.model.units import counted
from sinrgui.solvers.delivery_curve import CurvePoint

_REACH_PIXELS = 16


class DeliveryPlot(PointPlot):
    """The first point is the solver's own solution. A click, or an arrow key, chooses one."""

    def __init__(self, widget: Any) -> None:
        super().__init__(widget)
        self._points: Sequence[CurvePoint] = ()
        self._shown: int | None = None
        self._labels: list[Any] = []
        self._line, self._ring, self._marks = widget.plot(), pg.ScatterPlotItem(), pg.ScatterPlotItem()
        widget.addItem(self._ring)
        widget.addItem(self._marks)
        widget.getPlotItem().setContentsMargins(2, 4, 8, 0)

    def show(self, points: Sequence[CurvePoint], shown: int | None, *, stale: bool) -> None:
        """`shown` is the point whose plan is on the canvas. Stale points are grey, and cannot be chosen."""
        self._points, self._shown, colours = () if stale else tuple(points), shown, theme()
        xs, ys = [point.plan.slots for point in points], [100 * point.delivery for point in points]
        fragile, robust = (colours.idle, colours.idle) if stale else (colours.warning, colours.accent)
        self._line.setData(xs[1:], ys[1:], pen=pg.mkPen(robust, width=2), antialias=True)
        looks = [("d", fragile), *[("o", robust)] * len(points)][: len(points)]
        spots = [
            {"pos": (x, y), "symbol": symbol, "brush": colour, "pen": colours.paper, "size": 11}
            for x, y, (symbol, colour) in zip(xs, ys, looks, strict=True)
        ]
        self._marks.setData(spots)
        ring = [] if shown is None else [{"pos": (xs[shown], ys[shown]), "size": 19}]
        self._ring.setData(ring, brush=None, pen=pg.mkPen(colours.ink, width=1.5))
        for old in self._labels:
            self.widget.removeItem(old)
        # The solver's own point lies under the first robust one, so its label goes to the side.
        self._labels = [
            pg.TextItem(f"{y:.1f}%", colours.muted, anchor=(0.5, 1.3) if place else (1.2, 0.5))
            for place, y in enumerate(ys)
        ]
        for text, x, y in zip(self._labels, xs, ys, strict=True):
            text.setPos(x, y)
            self.widget.addItem(text, ignoreBounds=True)
        if points:
            self._frame(xs, ys)
            self._thin_labels(points)

    def _thin_labels(self, points: Sequence[CurvePoint]) -> None:
        """A label that would touch its neighbour is left to the tooltip. That of the plan on screen always stays."""
        room, taken = self.widget.fontMetrics().horizontalAdvance("100.0%"), list[float]()
        for row in sorted(range(1, len(points)), key=lambda row: row != self._shown):
            x = self.place_of(points[row]).x()
            if all(abs(x - other) >= room for other in taken):
                taken.append(x)
            else:
                self._labels[row].hide()

    def _frame(self, xs: list[int], ys: list[float]) -> None:
        """Room is left in pixels for the labels, and in slots for some of the points to come."""
        line = self.widget.fontMetrics().height()
        width, height = max(self.widget.width() - 4 * line, 12 * line), max(self.widget.height() - 3 * line, 5 * line)
        first, last, low = min(xs), max(*xs, min(xs) + 3), min(*ys, 99.0)
        x_line, y_line = (last - first) / (width / line - 6), (100 - low) / (height / line - 2.8)
        self.widget.setRange(
            xRange=(first - 4 * x_line, last + 2 * x_line), yRange=(low - 0.8 * y_line, 100 + 2 * y_line), padding=0
        )
        self.widget.getAxis("bottom").setTicks([[(x, f"{x:,}") for x in sorted({*xs})]])
        span = math.floor(low), 100
        ticks = Axis(span, 0, height - 3 * line, span).ticks(1.4 * line)
        self.widget.getAxis("left").setTicks([[(tick, f"{tick}%") for tick in ticks]])

    def place_of(self, point: CurvePoint) -> QPointF:
        """In the widget's pixels."""
        place: QPointF = self.view.mapViewToScene(QPointF(point.plan.slots, 100 * point.delivery))
        return place

    def near(self, place: QPointF) -> int | None:
        """Of two points on one spot, the robust one."""
        apart = [(math.hypot(*(self.place_of(each) - place).toTuple()), -row) for row, each in enumerate(self._points)]
        pixels, row = min(apart, default=(math.inf, 0))
        return -row if pixels <= _REACH_PIXELS else None

    def stepped(self, step: int) -> int | None:
        row = 1 if self._shown is None else self._shown + step
        return row if 0 <= row < len(self._points) else None

    def describe(self, point: int) -> str:
        plan, delivery = self._points[point]
        return f"{counted(plan.slots, 'slot')}, {delivery:.1%} delivered. Click to use this plan"
