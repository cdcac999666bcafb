"""The means of a sweep with their confidence bands, on any QPainter. The dialog and the files share it."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from sinrgui.experiments import Band, Plan
from sinrgui.gui.canvas.charts.axis import Axis
from sinrgui.gui.canvas.charts.chart import box_key, sketching, write
from sinrgui.gui.canvas.layer import Key, Layer
from sinrgui.gui.canvas.legend import Legend
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.features.sweep.scales import SettingScale, round_ticks
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model import Floats, Instance

_RADIUS, _REACH = 4.5, 9
_MOST_MARKS = 200  # of one solver
_STYLES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)


def _shape(radii: Sequence[float], first_degrees: float) -> Floats:
    angles = np.radians(first_degrees + np.arange(len(radii)) * 360 / len(radii))
    corners: Floats = np.column_stack([np.cos(angles), -np.sin(angles)]) * np.array(radii)[:, None]
    return corners * _RADIUS


_MARKERS = (
    _shape([0.95] * 20, 0),
    _shape([1.2] * 4, 45),
    _shape([1.35] * 3, 90),
    _shape([1.3] * 4, 0),
    _shape([1.35] * 3, 270),
    _shape([1.45, 0.65] * 5, 90),
    _shape([1.5, 0.55] * 4, 45),
    _shape([1.35] * 3, 0),
    _shape([1.35] * 3, 180),
)


class SweepChart(Layer):
    """Laid out for one size. `points` holds the pixel of each band's mean."""

    def __init__(self, plan: Plan, bands: Sequence[Band], size: QSizeF, theme: Theme, font: QFont) -> None:
        self._plan, self.bands, self._size, self._theme, self._font = plan, bands, size, theme, font
        metrics, self._scale = QFontMetricsF(font), SettingScale(plan)
        self._line = line = metrics.height()
        self._legend = Legend([self], Scene(Instance()), theme, metrics, size.width())
        # With few seeds a band is very wide, and must not press the means flat.
        highest = max((band.mean for band in bands), default=1) or 1
        highest = max([highest, *(min(band.high, 1.5 * highest) for band in bands if not math.isnan(band.high))])
        span, bottom = (0, 1.05 * highest), max(line + 20, size.height() - self._legend.height - 2 * line - 12)
        self._y = Axis(span, bottom, line, span)
        self._y_ticks = round_ticks(self._y, 2.4 * line, whole=highest >= 3)
        left = line + 20 + max(metrics.horizontalAdvance(text) for _, text in self._y_ticks)
        self._area = QRectF(left, line, max(20, size.width() - left - 1.2 * line), bottom - line)
        self._x = Axis(self._scale.span, left, self._area.right(), self._scale.span)
        places = np.array([(self._scale.place(band.solver, band.setting), band.mean) for band in bands]).reshape(-1, 2)
        self.points = np.column_stack([self._x.pixel(places[:, 0]), self._y.pixel(places[:, 1])])

    def bands_at(self, pixel: QPointF) -> list[int]:
        """The nearest point within reach, and those that lie under it."""
        away = np.hypot(*(self.points - (pixel.x(), pixel.y())).T)
        if not len(away) or away.min() > _REACH:
            return []
        return np.flatnonzero(np.hypot(*(self.points - self.points[away.argmin()]).T) <= _RADIUS / 2).tolist()

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key]:
        answered = {band.solver for band in self.bands}
        for number, solver in enumerate(self._plan.solvers):
            yield Key(solver if solver in answered else f"{solver} (no result)", partial(_sample, number), 34)
        if any(not math.isnan(band.high) for band in self.bands):
            yield box_key("95% confidence interval", translucent(theme.muted, 0.25))

    def draw(self, painter: QPainter) -> None:
        whole = QRectF(QPointF(), self._size)
        painter.fillRect(whole, QColor(self._theme.paper))
        with sketching(painter, whole, self._theme, self._font, exact=True) as sketch:
            self._draw_axes(sketch)
            series = [[i for i, band in enumerate(self.bands) if band.solver == name] for name in self._plan.solvers]
            for number, members in enumerate(series):
                self._draw_spread(sketch, number, members)
            for number, members in enumerate(series):
                points = self.points[members]
                _draw_series(sketch, number, points, points[:: 1 + len(points) // _MOST_MARKS])
            self._legend.paint(sketch)

    def _draw_axes(self, sketch: Sketch) -> None:
        theme, area, line = self._theme, self._area, self._line
        left, right, top, bottom = area.left(), area.right(), area.top(), area.bottom()
        for value, text in self._y_ticks:
            y = self._y.pixel(value)
            sketch.lines(np.array([[[left, y], [right, y]]]), theme.grid)
            sketch.lines(np.array([[[left - 4, y], [left, y]]]), theme.muted)
            write(sketch, text, left - 7, y, theme.muted, 1)
        room, free = area.width() / (1 if self._plan.settings else len(self._plan.solvers)) - 10, 0.0
        for value, text in self._scale.ticks(self._x):
            x, half = self._x.pixel(value), min(room, sketch.metrics.horizontalAdvance(text)) / 2
            if x - half >= free:
                sketch.lines(np.array([[[x, bottom], [x, bottom + 4]]]), theme.muted)
                write(sketch, text, x, bottom + 5 + line / 2, theme.muted, 0.5, room)
                free = x + half + 8
        sketch.lines(np.array([[[left, top], [left, bottom]], [[left, bottom], [right, bottom]]]), theme.muted)
        write(sketch, self._scale.title, area.center().x(), bottom + 8 + 1.5 * line, theme.ink, 0.5)
        sketch.painter.save()
        sketch.painter.rotate(-90)
        title = "Links served, mean" if self._plan.options.problem == "capacity" else "Slots needed, mean"
        write(sketch, title, -area.center().y(), 6 + line / 2, theme.ink, 0.5)
        sketch.painter.restore()

    def _draw_spread(self, sketch: Sketch, number: int, members: list[int]) -> None:
        """A band over each stretch of points that have an interval, and a bar for one that stands alone."""
        for known, grouped in groupby(members, lambda i: not math.isnan(self.bands[i].high)):
            if not known:
                continue
            stretch = list(grouped)
            x = self.points[stretch, 0]
            low, high = self._y.pixel(np.array([(self.bands[i].low, self.bands[i].high) for i in stretch])).T
            if len(stretch) == 1:
                x, low, high = x + np.array([-6, 6]), low.repeat(2), high.repeat(2)
            outline = np.concatenate([np.column_stack([x, low]), np.column_stack([x, high])[::-1]])
            sketch.painter.setPen(Qt.PenStyle.NoPen)
            sketch.painter.setBrush(translucent(_colour(self._theme, number), 0.15))
            sketch.painter.drawPolygon(_polygon(outline).intersected(QPolygonF(self._area)))


def _colour(theme: Theme, number: int) -> str:
    return theme.hues[number % len(theme.hues)]


def _draw_series(sketch: Sketch, number: int, points: Floats, marked: Floats) -> None:
    colour, painter = QColor(_colour(sketch.theme, number)), sketch.painter
    if len(points) > 1:
        painter.setPen(QPen(colour, 1.6, _STYLES[number % len(_STYLES)], Qt.PenCapStyle.FlatCap))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolyline(_polygon(points))
    painter.setPen(QPen(colour, 1.4))
    painter.setBrush(translucent(colour, 0.3))  # so that solvers with the same mean all show
    for point in marked:
        painter.drawPolygon(_polygon(point + _MARKERS[number % len(_MARKERS)]))


def _sample(number: int, sketch: Sketch, at: QPointF) -> None:
    middle = np.array([[at.x(), at.y()]])
    _draw_series(sketch, number, middle + np.array([[-17, 0], [17, 0]]), middle)


def _polygon(points: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])
