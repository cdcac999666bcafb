"""Maps under the network: SINR, rate, interference and the region of Condition 1."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from sinrgui.analysis import maps
from sinrgui.analysis.cells import Cell, directed, row_name, rows_in
from sinrgui.analysis.manual_edits import put_in
from sinrgui.analysis.maps import Field
from sinrgui.gui.canvas.layer import ColourBar, Key
from sinrgui.gui.canvas.layers.computed import ComputedLayer, Work
from sinrgui.gui.canvas.legend import line_key
from sinrgui.gui.canvas.rate_widths import top_mbps
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.chosen_transmission import chosen_item, chosen_row, shown_cell
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.step_scene import StepScene
from sinrgui.gui.widgets.theme import Theme, along, ramp_steps
from sinrgui.model import Floats, Monitor, Solution
from sinrgui.model.propagation.pixels import Grid
from sinrgui.model.units import metres_text, number_text

_COARSE, _SHARP, _FIGURE = 6.0, 1.5, 1.0  # pixels of the picture to one of the map
_REST_SECONDS = 0.06  # a sharp map is begun only once a drag or pan rests
_AROUND_DB = 20  # colours reach this far to either side of β or τ
_MOST_ENLARGEMENT = 200
_BANDS = 13  # of about 3 dB, so that even the shadow of a thin wall shifts their edges by a whole band
# Light and dark. They keep close to the paper and change in lightness alone, so that hue belongs to the links.
_COOL = (("#ffffff", "#ebeff8", "#d4ddee", "#b9c8e3"), ("#171a20", "#202735", "#2b374c", "#394967"))
_GREEN = (("#ffffff", "#f0f6e4", "#d5ebcf", "#aedabf"), ("#171a20", "#1f2a24", "#264034", "#2d5a48"))
_WARM = (("#ffffff", "#fbf6f0", "#f5e9df", "#ecd6ca"), ("#171a20", "#232023", "#342a29", "#493633"))


@dataclass(frozen=True)
class _Subject:
    """`row` is the chosen transmission. `absent` is the chosen link if that is out."""

    solution: Solution
    cell: Cell
    row: int | None
    absent: int | None
    reverse: bool = False
    any_channel: bool = False


@dataclass(frozen=True, eq=False)
class HeatMap:
    """A field on a grid. `shades` run from 0 to 255 over `span`, with the top row first."""

    solution: Solution
    field: Field
    grid: Grid
    shades: NDArray[np.uint8]
    span: tuple[float, float]
    outline: Floats


class MapLayer(ComputedLayer[HeatMap]):
    z, exclusive, has_reverse = 5, "map", True
    quantity, contour = "SINR", "SINR = β"
    rate_contour = ""  # its words in a plan with rates, if they differ
    _ramps: tuple[tuple[str, ...], ...] = _COOL

    def _field(self, subject: _Subject, monitor: Monitor) -> Field:
        raise NotImplementedError

    def _subject(self, scene: Scene) -> _Subject | None:
        if scene.solution is None or not len(scene.rows) or isinstance(scene, StepScene):
            return None
        # The selection matters only through the cell, and in 3-D through the height of its receiver.
        row = chosen_row(scene.solution, self.selection) if scene.instance.positions.shape[1] == 3 else None
        return _Subject(scene.solution, shown_cell(scene, self.selection), row, None)

    def refusal(self, scene: Scene) -> str | None:
        return maps.why_no_map(scene.instance)

    def _task(self, view: Viewport, scene: Scene) -> tuple[object, Work[HeatMap]] | None:
        if (subject := self._subject(scene)) is None:
            return None
        subject = replace(subject, reverse=self.has_reverse and scene.look.reverse and subject.solution.duplex)
        return (subject, view), partial(self._chart, subject, view)

    def prepare(self, view: Viewport, scene: Scene) -> bool:
        task = self._task(view, scene)
        return task is not None and self.begin(*task)

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        if (task := self._task(sketch.view, scene)) is None:
            self.forget()
        elif chart := self.ask(sketch, *task):
            _draw_shades(sketch, chart, self._ramps[sketch.theme.dark])
            ink = self._contour_colour(sketch.theme)
            sketch.lines(sketch.view.to_pixels(chart.outline), ink, smooth=len(chart.outline) < 20_000)

    def legend(self, scene: Scene, theme: Theme) -> Iterator[Key | ColourBar]:
        if (chart := self.result) is None:
            return
        field, title = chart.field, chart.field.title
        if field.dimensions == 3:
            title += f" at a height of {metres_text(chart.grid.height)}"
        low, high = chart.span
        if field.unit == "× τ":
            ends = number_text(10 ** (low / 10)), field.text(10 ** (high / 10))
        else:
            ends = number_text(low), f"{number_text(high, 4)} {field.unit}"
        yield ColourBar(f"{title}:", list(ramp_steps(self._ramps[theme.dark], _BANDS)), *ends)
        if len(chart.outline):
            rates = chart.solution.goal.has_rates and self.rate_contour
            yield line_key(rates or self.contour, self._contour_colour(theme))

    def _contour_colour(self, theme: Theme) -> QColor:
        """In the map's own hue, since grey lines belong to the floor plan."""
        deepest = QColor(self._ramps[theme.dark][-1])
        return QColor.fromHslF(deepest.hslHueF(), 0.5, 0.6 if theme.dark else 0.55)

    def readout(self, scene: Scene, x: float, y: float) -> str:
        if (chart := self.result) is None:
            return ""
        found = chart.field.at([x, y], chart.grid.height)
        text = f"{self.quantity} {chart.field.text(float(found.values[0]))}"
        if found.best is not None and found.best[0] >= 0:
            text += f" from {row_name(chart.solution, int(found.best[0]))}"
        return text

    def _chart(
        self, subject: _Subject, view: Viewport, monitor: Monitor, draft: Callable[[HeatMap], None] | None
    ) -> HeatMap:
        field, height = self._field(subject, monitor), _height(subject)
        if subject.reverse:
            field = replace(field, title=f"{field.title}, in reverse")

        def chart(pixels: float, span: tuple[float, float] | None) -> HeatMap:
            left, right, bottom, top = view.bounds
            counts = (max(2, math.ceil(side / pixels)) for side in (view.width, view.height))
            grid = Grid(left, bottom, right, top, next(counts), next(counts), height)
            found = field.on(grid, monitor)
            values = found.values
            with np.errstate(divide="ignore"):
                levels_db = 10 * np.log10(values) if field.unit == "× τ" else values
            low, high = span or (
                (0, top_mbps(subject.solution)) if field.unit == "Mb/s" else _span_db(field, levels_db)
            )
            shares = (np.clip(np.nan_to_num(levels_db[::-1], nan=low), low, high) - low) / (high - low)
            if field.unit != "Mb/s":  # rates have steps of their own
                shares = np.minimum(np.floor(shares * _BANDS), _BANDS - 1) / (_BANDS - 1)
            shades = np.ascontiguousarray(np.rint(255 * shares), np.uint8)
            outline = field.outline(grid, values if found.sinr_db is None else found.sinr_db)
            return HeatMap(subject.solution, field, grid, shades, (low, high), outline)

        if draft is None:
            return chart(_FIGURE, None)
        draft(coarse := chart(_COARSE, None))
        time.sleep(_REST_SECONDS)
        monitor.check()
        return chart(_SHARP, coarse.span)


class SinrMapLayer(MapLayer):
    name, title = "sinr-map", "SINR map"
    tip = "The SINR from the loudest sender of one slot and channel. The contour outlines reception zones."
    rate_contour = "edge of the slowest rate"

    def _field(self, subject: _Subject, monitor: Monitor) -> Field:
        return maps.best_sinr(subject.solution, subject.cell, reverse=subject.reverse)


class RateMapLayer(MapLayer):
    name, title = "rate-map", "Rate map"
    tip = "The rate that a receiver would get from the sender that it hears best, in one slot"
    quantity, contour = "rate", "edge of the slowest rate"
    _ramps = _GREEN

    def refusal(self, scene: Scene) -> str | None:
        has_rates = scene.instance.radio.rates or (scene.solution and scene.solution.goal.has_rates)
        return super().refusal(scene) if has_rates else "This needs a goal in Mb/s, or a radio with rates."

    def _field(self, subject: _Subject, monitor: Monitor) -> Field:
        slot, channel = subject.cell
        return maps.best_rate(subject.solution, slot, None if subject.any_channel else channel, reverse=subject.reverse)

    def _subject(self, scene: Scene) -> _Subject | None:
        subject = super()._subject(scene)
        return subject and replace(subject, any_channel=scene.channel is None)


class LinkMapLayer(MapLayer):
    name, title = "link-map", "Map of one link"
    tip = "The SINR from the selected link's sender: inside the contour, its receiver would work"
    rate_contour = "edge of its rate"

    def _subject(self, scene: Scene) -> _Subject | None:
        solution = scene.solution
        if solution is None or isinstance(scene, StepScene):
            return None
        cell, row = shown_cell(scene, self.selection), chosen_row(solution, self.selection)
        link = None if solution.options.moves_packets else chosen_item(solution, self.selection)
        if row is None and link is not None:
            return _Subject(solution, cell, None, link)
        rows = rows_in(solution, cell).tolist() if row is None else [row]
        return _Subject(solution, cell, rows[0], None) if rows else None

    def _field(self, subject: _Subject, monitor: Monitor) -> Field:
        if subject.absent is None:
            assert subject.row is not None
            return maps.sinr_of(subject.solution, subject.row, reverse=subject.reverse)
        tried = put_in(subject.solution, subject.absent, monitor=monitor)
        field = maps.sinr_of(tried, len(tried.transmissions) - 1, reverse=subject.reverse)
        return replace(field, title=f"{field.title} if it were put in")


class InterferenceLayer(MapLayer):
    name, title = "interference", "Interference"
    tip = "The summed power of all senders of one slot and channel, without the noise"
    quantity, contour = "interference", "as loud as the noise"

    def _field(self, subject: _Subject, monitor: Monitor) -> Field:
        return maps.interference(subject.solution, subject.cell, reverse=subject.reverse)


class ConditionLayer(MapLayer):
    name, title = "condition", "Condition 1 region"
    tip = "Inside the contour, one end of a longer link alone would bear more than τ: the paper's algorithm refuses it"
    quantity, contour = "load", "load = τ"
    _ramps, has_reverse = _WARM, False

    def _subject(self, scene: Scene) -> _Subject | None:
        if isinstance(scene, StepScene) and scene.solution is not None:
            decision = scene.step.decision
            cell = scene.step.cell or (decision.closest.cell if decision and decision.closest else Cell(1, 1))
            return _Subject(scene.solution, cell, None, None)
        return super()._subject(scene)

    def _field(self, subject: _Subject, monitor: Monitor) -> Field:
        return maps.endpoint_load(subject.solution, subject.cell)


def _height(subject: _Subject) -> float:
    """A 3-D instance is sliced through the chosen receiver."""
    instance, receiver = subject.solution.instance, None
    if subject.row is not None:
        receiver = directed(subject.solution, subject.reverse).receiver[subject.row]
    elif subject.absent is not None:
        receiver = (instance.senders if subject.reverse else instance.receivers)[subject.absent]
    if receiver is None or instance.positions.shape[1] < 3:
        return maps.slice_height(instance) or 0.0
    return float(instance.positions[receiver, 2])


def _span_db(field: Field, levels_db: Floats) -> tuple[float, float]:
    finite = levels_db[np.isfinite(levels_db)]
    if field.unit == "× τ":
        return -_AROUND_DB, _AROUND_DB
    if field.unit == "dB":  # the colours move up where most of the view would have the deepest
        middle = round(field.level or 0)
        beyond = np.quantile(finite, 0.9) - middle - _AROUND_DB if len(finite) else 0
        middle += 10 * math.ceil(min(max(beyond, 0), 100) / 10)
        return middle - _AROUND_DB, middle + _AROUND_DB
    low, high = np.quantile(finite, [0.02, 0.995]) if len(finite) else (-100, -60)
    return 10 * math.floor(low / 10), 10 * math.floor(high / 10) + 10


@cache
def _colour_table(ramp: tuple[str, ...]) -> NDArray[np.uint32]:
    return np.array([along(ramp, i / 255).rgb() for i in range(256)], np.uint32)


def _draw_shades(sketch: Sketch, chart: HeatMap, ramp: tuple[str, ...]) -> None:
    """Where the chart belongs in the plane, so that an old one stays in place under pan and zoom."""
    grid, view = chart.grid, sketch.view
    area = QRectF(view.point(grid.left, grid.top), view.point(grid.right, grid.bottom))
    if area.width() < _MOST_ENLARGEMENT * view.width and area.intersects(QRectF(0, 0, view.width, view.height)):
        colours = _colour_table(ramp).take(chart.shades)
        sketch.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        sketch.painter.drawImage(area, QImage(colours.data, grid.columns, grid.rows, QImage.Format.Format_RGB32).copy())
