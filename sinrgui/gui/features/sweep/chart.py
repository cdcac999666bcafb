"""The means of a sweep with their confidence bands, for the dialog and for files. Imports pyqtgraph: import it late."""

import html
import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetrics, QPainter

from sinrgui.experiments import Band, Plan
from sinrgui.gui.features.sweep.setting_scale import SettingScale
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model import Floats
from sinrgui.model.phrases import capitalised
from sinrgui.model.units import number_text

_MARK, _RING, _REACH = 9, 19, 9  # pixels
_MOST_MARKS = 200  # of one solver
_STYLES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
_SYMBOLS = ("o", "s", "t1", "d", "t", "star", "x", "t2", "t3")
_BAND_KEY = "95% confidence interval"


def _colour(theme: Theme, number: int) -> str:
    return theme.hues[number % len(theme.hues)]


class _Axis(pg.AxisItem):  # type: ignore[misc]
    whole = False

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        return [(max(step, self.whole), offset) for step, offset in super().tickSpacing(low, high, size)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [number_text(round(value / spacing) * spacing, 6) for value in values]

    def paint(self, painter: QPainter, *_: object) -> None:
        """Directly: pyqtgraph's cached QPicture is scaled wrongly on a device of another resolution than the screen."""
        painter.setFont(self.style["tickFont"])
        if specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)


class SweepChart:
    """Draws into a PlotWidget, `view`."""

    def __init__(self, view: Any, font: QFont, pixel_ratio: float) -> None:
        self._pixel_ratio = pixel_ratio
        self._in_legend: object = None
        self.view, self._plot, self._font, self._metrics = view, view.getPlotItem(), font, QFontMetrics(font)
        self._places: Floats = np.empty((0, 2))
        self._ring, self._legend = pg.ScatterPlotItem(), pg.LegendItem(frame=False, horSpacing=4, verSpacing=-2)
        self._plot.setAxisItems({side: _Axis(side) for side in ("left", "bottom")})
        for side in ("left", "bottom"):
            axis = self._plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font, maxTickLevel=0, tickLength=4, hideOverlappingLabels=False)
            axis.setTickDensity(2)
            axis.label.setFont(font)
        self._plot.hideButtons()
        self._plot.layout.setContentsMargins(8, 14, 18, 0)
        self._plot.layout.addItem(self._legend, 4, 0, 1, 3, Qt.AlignmentFlag.AlignHCenter)

    def show(self, plan: Plan, bands: Sequence[Band], theme: Theme) -> None:
        """For the view's present width."""
        scale = SettingScale(plan)
        self._places = np.array([(scale.place(band.solver, band.setting), band.mean) for band in bands]).reshape(-1, 2)
        self.view.setBackground(theme.paper)
        self._plot.clear()
        self._show_axes(plan, bands, scale, theme)
        names = []
        for number, solver in enumerate(plan.solvers):
            members = [i for i, band in enumerate(bands) if band.solver == solver]
            colour = _colour(theme, number)
            self._add_spread([bands[i] for i in members], self._places[members, 0], colour, scale)
            self._add_means(self._places[members], number, colour)
            names.append(self._elided(solver, 220) + ("" if members else " (no result)"))
        self._show_legend(names, any(not math.isnan(band.high) for band in bands), theme)
        self._ring = pg.ScatterPlotItem(size=_RING, pen=self._pen(theme.ink, 1.5), brush=None, antialias=True)
        self._plot.addItem(self._ring)

    def _pen(self, colour: str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
        """pyqtgraph's pens are as wide as so many pixels of the device."""
        pen = pg.mkPen(colour, width=width * self._pixel_ratio, style=style)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        return pen

    def _elided(self, text: str, width: int) -> str:
        return self._metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)

    def _show_axes(self, plan: Plan, bands: Sequence[Band], scale: SettingScale, theme: Theme) -> None:
        # With few seeds a band is very wide, and must not press the means flat.
        highest = max((band.mean for band in bands), default=1) or 1
        highest = max([highest, *(min(band.high, 1.5 * highest) for band in bands if not math.isnan(band.high))])
        self._plot.setRange(xRange=scale.span, yRange=(-0.04 * highest, 1.05 * highest), padding=0)
        left, bottom = self._plot.getAxis("left"), self._plot.getAxis("bottom")
        left.whole, bottom.whole = highest >= 3, scale.whole
        title = f"{plan.options.goal.value_title}, mean"
        title = capitalised(title)
        for axis, text in ((left, title), (bottom, scale.title)):
            axis.setPen(self._pen(theme.muted, 1))
            axis.setTextPen(theme.muted)
            axis.setLabel(html.escape(text), color=theme.ink)
        left.setGrid(45)
        line = self._metrics.height()
        left.setWidth(
            line + 20 + self._metrics.horizontalAdvance(number_text(round(highest) if left.whole else 0.25, 6))
        )
        bottom.setHeight(2 * line + 14)
        room = (self.view.width() - 80) // (1 if plan.settings else len(plan.solvers)) - 4
        ticks = scale.ticks()
        bottom.setTicks([[(place, self._elided(text, room)) for place, text in ticks]] if ticks else None)

    def _look(self, number: int, colour: str) -> tuple[Any, str, Any, QColor]:
        """A solver's line and marker. The marker is translucent, so that solvers with the same mean all show."""
        line = self._pen(colour, 1.6, _STYLES[number % len(_STYLES)])
        return line, _SYMBOLS[number % len(_SYMBOLS)], self._pen(colour, 1.4), translucent(colour, 0.3)

    def _add_means(self, places: Floats, number: int, colour: str) -> None:
        line, symbol, outline, fill = self._look(number, colour)
        marked = places[:: 1 + len(places) // _MOST_MARKS]
        self._plot.addItem(pg.PlotCurveItem(*places.T, pen=line, antialias=True))
        self._plot.addItem(
            pg.ScatterPlotItem(*marked.T, symbol=symbol, size=_MARK, pen=outline, brush=fill, antialias=True)
        )

    def _sample(self, number: int, colour: str) -> Any:
        line, symbol, outline, fill = self._look(number, colour)
        marker = {"symbol": symbol, "symbolSize": _MARK, "symbolPen": outline, "symbolBrush": fill}
        return pg.PlotDataItem([0], [0], pen=line, antialias=True, **marker)

    def _add_spread(self, bands: Sequence[Band], places: Floats, colour: str, scale: SettingScale) -> None:
        """A band over each stretch of points that have an interval, and a bar for one that stands alone."""
        rows = [(place, band.low, band.high) for place, band in zip(places, bands, strict=True)]
        for unknown, stretch in groupby(rows, lambda row: math.isnan(row[2])):
            if unknown:
                continue
            x, low, high = np.array(list(stretch)).T
            if len(x) == 1:
                x, low, high = x + np.array([-0.012, 0.012]) * np.ptp(scale.span), low.repeat(2), high.repeat(2)
            edges = pg.PlotCurveItem(x, low), pg.PlotCurveItem(x, high)
            self._plot.addItem(pg.FillBetweenItem(*edges, brush=translucent(colour, 0.15)))

    def _show_legend(self, names: list[str], banded: bool, theme: Theme) -> None:
        texts = names + [_BAND_KEY] * banded
        widths, room = [self._metrics.horizontalAdvance(text) + 44 for text in texts], self.view.width() - 44
        columns = next((n for n in range(len(texts), 0, -1) if sum(max(widths[i::n]) for i in range(n)) < room), 1)
        if self._in_legend == (texts, columns, theme):
            return
        self._in_legend = texts, columns, theme
        samples = [self._sample(number, _colour(theme, number)) for number in range(len(names))]
        samples.append(pg.ScatterPlotItem(symbol="s", size=14, pen=None, brush=translucent(theme.muted, 0.25)))
        self._legend.clear()
        self._legend.setColumnCount(columns)
        size = f"{QFontInfo(self._font).pixelSize()}px"
        for item, text in zip(samples, texts, strict=False):
            self._legend.addItem(item, "")
            self._legend.getLabel(item).setText(html.escape(text), color=theme.ink, size=size)
            self._legend.getLabel(item).item.setFont(self._font)
        self._legend.setMaximumSize(self._legend.layout.effectiveSizeHint(Qt.SizeHint.PreferredSize))
        self._plot.layout.invalidate()

    @property
    def points(self) -> Floats:
        """The pixel of each band's mean in the view."""
        box = self._plot.getViewBox()
        box.updateMatrix()
        to_pixels = box.childGroup.sceneTransform() * self.view.viewportTransform()
        points: Floats = pg.transformCoordinates(to_pixels, self._places, transpose=True)
        return points

    def bands_at(self, pixel: QPointF) -> list[int]:
        """The nearest point within reach, and those that lie under it."""
        points = self.points
        away = np.hypot(*(points - (pixel.x(), pixel.y())).T)
        if not len(away) or away.min() > _REACH:
            return []
        return np.flatnonzero(np.hypot(*(points - points[away.argmin()]).T) <= _MARK / 4).tolist()

    def mark(self, bands: Sequence[int]) -> None:
        self._ring.setData(*self._places[list(bands[:1])].T)
