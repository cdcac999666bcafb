"""Readings against distance with the fitted line, drawn into a PlotWidget. This module imports pyqtgraph."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from sinrgui.analysis.fitting import Fit
from sinrgui.gui.shell.point_plot import PointPlot
from sinrgui.gui.widgets.appearance import appearance, theme
from sinrgui.gui.widgets.theme import translucent
from sinrgui.model import Ints
from sinrgui.model.units import number_text

_REACH_PIXELS = 12
_OUTLIER = 2.5  # spreads from the model
_MOST_POINTS, _MOST_OUTLIERS = 5_000, 300


class FitPlot(PointPlot):
    """Distance is logarithmic. Walls and antennas are taken out of the readings, so that one line fits all."""

    def __init__(self, widget: Any) -> None:
        super().__init__(widget)
        self._found: Fit | None = None
        self._xy, self._rows, self._rank = np.empty((0, 2)), np.empty(0, np.intp), -1
        self._usual, self._outliers, self._ring = (pg.ScatterPlotItem() for _ in range(3))
        self._line, self._band = pg.PlotDataItem(), pg.PlotDataItem()
        for item in (self._usual, self._outliers, self._band, self._line, self._ring):
            widget.addItem(item)
        self._legend = pg.LegendItem(offset=(-6, 6), verSpacing=-6)
        self._legend.setParentItem(self.view)
        self._legend.setEnabled(False)
        widget.getPlotItem().setContentsMargins(2, 4, 8, 2)
        appearance().changed.connect(self._draw)

    def show(self, found: Fit) -> None:
        """Of very many readings, the furthest from the model and a sample of the rest."""
        readings, worst = found.readings, np.argsort(-np.abs(found.residuals_db), kind="stable")
        self._found, self._rank = found, -1
        self._xy = np.column_stack(
            [np.log10(readings.distance_m), readings.gain_db + found.walls_db - readings.antennas_db]
        )
        self._rows = np.append(worst[:_MOST_OUTLIERS], worst[_MOST_OUTLIERS :: 1 + len(worst) // _MOST_POINTS])
        self._draw()

    def _draw(self) -> None:
        if (found := self._found) is None:
            return
        colours, far = theme(), np.abs(found.residuals_db[self._rows]) > _OUTLIER * found.spread_db
        faint = translucent(colours.hues[0], min(0.9, max(0.3, 12 / math.sqrt(len(self._rows)))))
        self._usual.setData(*self._xy[self._rows[~far]].T, size=5, pen=None, brush=faint)
        self._outliers.setData(*self._xy[self._rows[far]].T, size=9, symbol="d", pen=None, brush=colours.hues[1])
        self._mark(self._rows[self._rank : self._rank + 1])
        (left, low), (right, high) = self._xy.min(axis=0) - (0.05, 2), self._xy.max(axis=0) + np.array([0.05, 2])
        xs = np.array([left, right])
        ys, spread_db = -found.reference_loss_db - 10 * found.alpha * xs, found.spread_db
        self._line.setData(xs, ys, pen=pg.mkPen(colours.ink, width=2), antialias=True)
        dashed = pg.mkPen(colours.ink, style=Qt.PenStyle.DashLine)
        self._band.setData(np.tile(xs, 2), np.append(ys - spread_db, ys + spread_db), pen=dashed, connect="pairs")
        self.widget.setRange(xRange=(left, right), yRange=(min(low, ys[1]), max(high, ys[0])), padding=0)
        self.widget.getAxis("bottom").setTicks([_ticks(left, right)])
        self.widget.setLabel("left", "Gain without the walls (dB)" if found.walls_db.any() else "Gain (dB)")
        self._legend.clear()
        self._legend.setLabelTextColor(colours.muted)
        named = (
            {"reading": self._usual, f"over {_OUTLIER} spreads off": self._outliers}
            if far.any()
            else {"reading": self._usual}
        )
        for name, item in (named | {"model": self._line, "± spread": self._band}).items():
            self._legend.addItem(item, name)

    def _mark(self, rows: Ints) -> None:
        self._ring.setData(*self._xy[rows].T, size=17, brush=None, pen=pg.mkPen(theme().accent, width=2))

    def place_of(self, row: int) -> QPointF:
        """In the widget's pixels."""
        place: QPointF = self.view.mapViewToScene(QPointF(*self._xy[row]))
        return place

    def near(self, place: QPointF) -> int | None:
        """The rank of the nearest point that is within reach."""
        if not len(self._rows):
            return None
        pixels = np.hypot(
            *((self._xy[self._rows] - self.view.mapSceneToView(place).toTuple()) / self.view.viewPixelSize()).T
        )
        return int(pixels.argmin()) if pixels.min() <= _REACH_PIXELS else None

    def stepped(self, step: int) -> int | None:
        return min(max(self._rank + step, 0), len(self._rows) - 1) if len(self._rows) else None

    def describe(self, point: int) -> str:
        return self._found.pair_text(int(self._rows[point])) if self._found else ""

    def choose(self, point: int) -> None:
        """`chosen` tells the row of the fit's readings."""
        self._rank = point
        self._mark(self._rows[point : point + 1])
        self.chosen.emit(int(self._rows[point]))


def _ticks(left: float, right: float) -> list[tuple[float, str]]:
    """Round distances, and fewer to a decade where there are many decades."""
    span = right - left
    steps = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8) if span < 0.8 else (1, 2, 5) if span < 4 else (1,)
    decades = range(math.floor(left), math.ceil(right), 1 + int(span // 10))
    metres = [step * 10.0**decade for decade in decades for step in steps]
    return [(math.log10(each), number_text(each)) for each in metres if left <= math.log10(each) <= right]
