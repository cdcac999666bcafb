"""The power and the SINR of each transmission that is shown, in two plots with one order along the bottom."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QFont

from sinrgui.gui.canvas.charts.axis import Axis, Span, within
from sinrgui.gui.canvas.charts.chart import (
    Chart,
    clipping,
    selection_of,
    shortfall_text,
    spaced,
    write,
)
from sinrgui.gui.canvas.charts.limit_lines import OTHERS_OPACITY, OWN_WIDTH, LimitLines, power_bounds, sinr_bounds
from sinrgui.gui.canvas.colouring import by_colour
from sinrgui.gui.canvas.layer import ColourBar, Key
from sinrgui.gui.canvas.legend import symbol_key
from sinrgui.gui.canvas.sketch import Colour, Sketch
from sinrgui.gui.canvas.spotlight import concerned
from sinrgui.gui.state.focus import Item, Selection
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import Theme, blend, translucent
from sinrgui.model import Bools, Floats, Ints
from sinrgui.model.tolerances import TOLERANCE_DB
from sinrgui.model.units import counted, number_text

_LEAST_SPAN_DB = 12
_WIDEST_DB = 1e6  # a file may hold any number
_MOST_DOTS = 3_000  # more are drawn as specks
_REACH = 9


@dataclass(frozen=True, eq=False)
class Plot:
    """`levels` has a row for each direction and a column for each transmission."""

    title: str
    area: QRectF
    x: Axis
    y: Axis
    levels: Floats
    bounds: LimitLines

    def points(self, rows: Ints, places: Ints, direction: int) -> Floats:
        """What is off the scale, infinite or not, stands at its edge."""
        aside = (direction - 0.5) * min(0.4, 12 / self.x.scale) if len(self.levels) > 1 else 0
        levels = np.clip(np.nan_to_num(self.levels[direction, rows], nan=-np.inf), *self.y.span)
        return np.column_stack([self.x.pixel(places + 0.5 + aside), self.y.pixel(levels)])


def _span_of(levels: Floats, marks: Floats) -> Span:
    finite = np.append(levels, marks)
    finite = np.clip(finite[np.isfinite(finite)], -_WIDEST_DB, _WIDEST_DB)
    low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 0.0)
    margin = max((high - low) * 0.12, (_LEAST_SPAN_DB - (high - low)) / 2)
    return low - margin, high + margin * (2 if np.isposinf(levels).any() else 1)


def _where(scene: Scene) -> str:
    parts = [f"{word} {number:,}" for word, number in (("slot", scene.slot), ("channel", scene.channel)) if number]
    return f" · {', '.join(parts)}" if parts else ""


class Powers(Chart):
    """The scales hold the whole solution, so that slots can be compared; `spans` fixes them at others."""

    def __init__(
        self,
        scene: Scene,
        size: QSizeF,
        theme: Theme,
        font: QFont,
        across: Span | None = None,
        spans: tuple[Span, ...] | None = None,
    ) -> None:
        assert scene.solution is not None
        self._bounds = power_bounds(scene.solution), sinr_bounds(scene.solution)
        super().__init__(scene, size, theme, font)
        sent, verdict = self.solution.transmissions, self.solution.verdict
        self.rows = scene.rows[np.lexsort([key[scene.rows] for key in (sent.item, sent.channel, sent.slot)])]
        unknown = np.full(len(sent), np.nan)
        powers = tuple(self.solution.powers_dbm)
        ratios = (verdict.sinr_db, verdict.reverse_sinr_db) if verdict is not None else (None, None)
        self.plots: list[Plot] = []
        titles = f"Power (dBm){_where(scene)}", "SINR (dB)"
        for number, (title, both, bounds) in enumerate(zip(titles, (powers, ratios), self._bounds, strict=True)):
            if self.low and np.isfinite(bounds.usual):
                title += f" · {bounds.usual_text}"
            levels = np.array([unknown if each is None else each for each in both[: 1 + self.solution.duplex]])
            span = spans[number] if spans else _span_of(levels, bounds.levels)
            area, whole = self._area(number, span), (0.0, float(max(1, len(self.rows))))
            x = Axis(within(across, whole), area.left(), area.right(), whole, 4 * self.metrics.height())
            self.plots.append(Plot(title, area, x, Axis(span, area.bottom(), area.top(), span), levels, bounds))
        self.area, self.x, self.y = self.plots[0].area, self.plots[0].x, self.plots[0].y
        self._places = np.arange(self.x.cells().start, min(self.x.cells().stop, len(self.rows)))
        self._radius = min(4.0, max(1.5, round(self.x.scale * 0.9) / 2))

    def keys(self) -> Iterator[Key | ColourBar]:
        yield from super().keys()
        theme, verdict = self.theme, self.solution.verdict
        if self.solution.duplex:
            yield symbol_key("forward", "dot", theme.muted, 4)
            yield symbol_key("reverse", "ring", theme.muted, 4)
        for bounds in self._bounds:
            yield from bounds.keys(theme)
        if verdict is not None and np.isposinf(verdict.sinr_db).any():
            yield Key("infinite", lambda sketch, at: _peaks(sketch, np.array([[at.x(), at.y()]]), 4, theme.muted), 10)

    def plot_at(self, point: QPointF) -> Plot:
        return min(self.plots, key=lambda plot: (plot.area.center() - point).manhattanLength())

    def dot_at(self, point: QPointF) -> tuple[int, int, bool] | None:
        """The row and direction of the nearest dot, or else of the column, and whether the point is on the dot."""
        plot, rows = self.plot_at(point), self.rows[self._places]
        if not len(rows) or not plot.area.adjusted(-4, -_REACH, 4, _REACH).contains(point):
            return None
        off = np.array([plot.points(rows, self._places, d) for d in range(len(plot.levels))]) - (point.x(), point.y())
        away = np.hypot(off[..., 0], off[..., 1])
        touches = bool(away.min() <= _REACH)
        direction, place = divmod(int((away if touches else np.abs(off[..., 0])).argmin()), len(rows))
        return int(rows[place]), direction, touches

    def point_of(self, row: int, direction: int = 0) -> QPointF:
        """Where the power of a transmission is drawn."""
        return QPointF(*self.plots[0].points(np.array([row]), np.flatnonzero(self.rows == row), direction)[0])

    def paint_data(self, sketch: Sketch) -> None:
        for plot in self.plots:
            self._paint_scale(sketch, plot)
            self._paint_names(sketch, plot)
            with clipping(sketch, plot.area.adjusted(-1, -6, 1, 6)):
                self._paint_bounds(sketch, plot)
                for direction in range(len(plot.levels)):
                    self._paint_dots(sketch, plot, direction)
        self._paint_shortfalls(sketch)

    def paint_focus(self, sketch: Sketch, selection: Selection, hover: Item | None, phase: float | None) -> None:
        rows = self.rows[self._places]
        for chosen, colour in ((selection_of(hover), self.theme.accent), (selection, self.theme.ink)):
            lit = np.flatnonzero(concerned(self.scene, rows, chosen))
            for plot in self.plots:
                with clipping(sketch, plot.area.adjusted(-4, -9, 4, 9)):
                    for place in self._places[lit][rows[lit] == chosen.row].tolist():
                        width = min(max(plot.x.scale, 3), 40)
                        band = QRectF(plot.x.pixel(place + 0.5) - width / 2, plot.area.top(), width, plot.area.height())
                        sketch.painter.fillRect(band, translucent(colour, 0.1))
                    for direction in range(len(plot.levels)):
                        points = plot.points(rows[lit], self._places[lit], direction)
                        if len(lit) > 300:
                            sketch.specks(points, colour)
                        else:
                            sketch.discs(points, self._radius + 2.5, None, colour, 1.5)

    def _area(self, number: int, span: Span) -> QRectF:
        line, width = self.metrics.height(), self.size.width()
        beside = width > 2.4 * self.bottom
        frame = QRectF(0, 0, width / 2, self.bottom) if beside else QRectF(0, 0, width, self.bottom / 2)
        frame.translate(number * frame.width() * beside, number * frame.height() * (not beside))
        left = max(self.metrics.horizontalAdvance(number_text(round(end))) for end in (*span, -100)) + 14
        room = QSizeF(max(1, frame.width() - left - 12), max(1, frame.height() - 2 * line - 12))
        return QRectF(frame.topLeft() + QPointF(left, line + 8), room)

    def _paint_scale(self, sketch: Sketch, plot: Plot) -> None:
        theme, area, ticks = self.theme, plot.area, plot.y.ticks(self.metrics.height() * 1.15)
        write(sketch, plot.title, area.left(), area.top() - 4 - self.metrics.height() / 2, theme.ink, 0)
        if sum(map(len, plot.bounds.others.values())) < 3:  # or else these lines are grid enough
            sketch.lines(_level_lines(plot, [*ticks]), blend(theme.paper, theme.border, 0.5), smooth=False)
        sketch.lines(_level_lines(plot, [plot.y.span[0]]), theme.border, smooth=False)
        endless = bool(np.isposinf(plot.levels).any())
        if endless:
            write(sketch, "∞", area.left() - 6, area.top(), theme.muted, 1)
        for level in ticks:
            if endless and plot.y.pixel(float(level)) < area.top() + self.metrics.height() * 0.8:
                continue
            write(sketch, number_text(level), area.left() - 6, plot.y.pixel(float(level)), theme.muted, 1)

    def _paint_bounds(self, sketch: Sketch, plot: Plot) -> None:
        bounds, theme, rows = plot.bounds, self.theme, self.rows[self._places]
        for levels in bounds.others.values():
            sketch.lines(_level_lines(plot, levels.tolist()), translucent(theme.muted, OTHERS_OPACITY), dashed=True)
        if math.isfinite(bounds.usual):
            sketch.lines(_level_lines(plot, [bounds.usual]), theme.ink, 1.2, dashed=True)
        half = min(max(plot.x.scale / 2 - 1, 1), 14) / len(plot.levels)
        for direction, own in enumerate(bounds.own[:, rows]):
            middles = replace(plot, levels=bounds.each).points(rows[own], self._places[own], direction)
            sketch.lines(spaced(middles, 1)[:, None] + np.array([[-half, 0], [half, 0]]), theme.ink, OWN_WIDTH)

    def _paint_names(self, sketch: Sketch, plot: Plot) -> None:
        """Under each dot its name, or where these do not fit, what the dots are."""
        ids, items = self.solution.item_ids, self.solution.transmissions.item[self.rows[self._places]]
        middle, muted = plot.area.bottom() + 4 + self.metrics.height() / 2, self.theme.muted
        widest = max((self.metrics.horizontalAdvance(ids[item]) for item in items[:200].tolist()), default=math.inf)
        if plot.x.scale < min(widest + 3, 40) or not len(items):
            order = "slot" if self.scene.all_slots else "channel" if self.solution.channels > 1 else ""
            text = counted(len(self.rows), "transmission") + (f", by {order}" if order and len(items) > 1 else "")
            write(sketch, text, plot.area.center().x(), middle, muted, 0.5)
            return
        for place, item in zip(self._places.tolist(), items.tolist(), strict=True):
            if plot.area.left() <= (x := plot.x.pixel(place + 0.5)) <= plot.area.right():
                write(sketch, ids[item], x, middle, muted, 0.5, plot.x.scale - 2)

    def _paint_dots(self, sketch: Sketch, plot: Plot, direction: int) -> None:
        places = np.empty(len(self.solution.transmissions), np.intp)
        places[self.rows[self._places]] = self._places
        for colour, rows in by_colour(self.theme, self.scene, self.rows[self._places]):
            points, infinite = plot.points(rows, places[rows], direction), np.isposinf(plot.levels[direction, rows])
            if plot.x.scale >= 4:
                feet = replace(plot, levels=plot.bounds.each).points(rows, places[rows], direction)
                if plot is self.plots[0]:
                    feet[:, 1] = plot.area.bottom()
                sketch.lines(np.stack([feet, points], axis=1), translucent(colour, 0.45), 1.5)
            if self.scene.violated[rows[0]]:
                sketch.symbols(spaced(points, 3), "ring" if direction else "dot", self._radius, colour)
                points = points[self._fails(rows, direction) | ~self._fails(rows, len(plot.levels) - 1 - direction)]
                sketch.symbols(spaced(points, 3), "cross", 5, colour)
            elif len(self._places) > _MOST_DOTS and not sketch.exact:
                sketch.specks(points, colour)
            else:
                sketch.symbols(points[~infinite], "ring" if direction else "dot", self._radius, colour)
                _peaks(sketch, points[infinite], self._radius, colour)

    def _fails(self, rows: Ints, direction: int) -> Bools:
        """Whether the power or the SINR in one direction is on the wrong side of its line."""
        power, sinr = (plot.levels[direction, rows] for plot in self.plots)
        limit, threshold = (plot.bounds.each[direction, rows] for plot in self.plots)
        target = threshold + self.solution.instance.transceivers.margin_db
        fails: Bools = (power > limit + TOLERANCE_DB) | (sinr < target - TOLERANCE_DB)
        return fails

    def _paint_shortfalls(self, sketch: Sketch) -> None:
        plot, places = self.plots[1], self._places[self.scene.violated[self.rows[self._places]]][:100]
        rows = self.rows[places]
        lowest = np.max([plot.points(rows, places, direction) for direction in range(len(plot.levels))], axis=0)
        for row, at in zip(rows.tolist(), lowest.tolist(), strict=True):
            if text := shortfall_text(self.solution, row):
                sketch.label(text, at, ((1.0, 0.0), (-1.0, 0.0)), 8, self.theme.bad)


def _level_lines(plot: Plot, levels: list[float]) -> Floats:
    return np.array([[[x, plot.y.pixel(level)] for x in (plot.area.left(), plot.area.right())] for level in levels])


def _peaks(sketch: Sketch, points: Floats, radius: float, colour: Colour) -> None:
    sketch.polygons(points[:, None] + np.array([[0, -1.3], [1.2, 1], [-1.2, 1]]) * radius, colour)
