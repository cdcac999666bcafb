"""What a figure shows, and its layout on a page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QFontMetricsF, QImage, QPainter

from sinrgui.gui.canvas.charts import timeline
from sinrgui.gui.canvas.charts.chart import paint_figure
from sinrgui.gui.canvas.charts.powers import Powers
from sinrgui.gui.canvas.charts.rate_bars import RateBars
from sinrgui.gui.canvas.first_view import bulk
from sinrgui.gui.canvas.image_files import ImagePage, figure_font
from sinrgui.gui.canvas.layer import Layer, active, paint_layers, shown, spotlight_of
from sinrgui.gui.canvas.layers.analysis_stack import analysis_layers
from sinrgui.gui.canvas.layers.network_stack import network_layers
from sinrgui.gui.canvas.legend import Legend
from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.focus import Focus
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.theme import PAPER
from sinrgui.model import InputError, Monitor

_MARGINS = QMarginsF(44, 34, 44, 30)
_ROOM_FOR_CLOCK = 16
_CHARTS: Mapping[str, Callable[..., None]] = {
    "timeline": timeline.paint,
    "powers": partial(paint_figure, Powers),
    "rates": partial(paint_figure, RateBars),
}


@dataclass(frozen=True)
class Figure:
    """`view` is plane, timeline, powers or rates. With no `height`, the figure takes what suits its content.

    For the plane, `layers` switches layers by name, `seen` is the part to show in place of the whole, and `focus` gives
    the selection that some layers follow. `extra_layers` are drawn too, and must be the figure's own.
    """

    scene: Scene
    view: str = "plane"
    width: float = 720
    height: float | None = None
    layers: Mapping[str, bool] = field(default_factory=dict)
    seen: Viewport | None = None
    focus: Focus | None = None
    extra_layers: Sequence[Layer] = ()

    def page(self, monitor: Monitor) -> ImagePage:
        if self.view == "plane":
            return Plane(self, monitor).page(self.scene)
        if self.scene.solution is None:
            raise InputError(f"there is no solution to draw the {self.view} of")
        area = QRectF(0, 0, self.width, self.height or self.width * 0.5)

        def draw(painter: QPainter) -> None:
            _CHARTS[self.view](painter, area, self.scene, PAPER, figure_font())

        return ImagePage(area.size(), draw)


class Plane:
    """The picture of the plane, with its legend below it. One layout serves all frames of a film."""

    def __init__(self, figure: Figure, monitor: Monitor) -> None:
        self._monitor, self._font = monitor, figure_font()
        self.layers: list[Layer] = [*network_layers(), *analysis_layers(figure.focus)]
        for layer in self.layers:
            layer.on = figure.layers.get(layer.name, layer.on)
        self.layers += figure.extra_layers
        scene = figure.scene
        self._projection = _projection(figure, figure.height)
        self._framed, legend = figure.seen is None, 0.0
        while (needed := self._legend_height(scene)) > legend:  # less room may mean more to own up to
            legend = needed
            if not figure.height:
                break
            self._projection = _projection(figure, max(figure.height - legend, figure.height / 2))
        self._size = QSizeF(figure.width, figure.height or round(self._projection.view.height + legend))

    def page(self, scene: Scene) -> ImagePage:
        def draw(painter: QPainter) -> None:
            self._paint_layers(painter, scene)
            legend = self._legend(scene)
            whole = replace(self._projection.view, height=self._size.height())
            legend.paint(Sketch(painter, Projection(scene.instance, whole), PAPER, self._font, exact=True))

        return ImagePage(self._size, draw)

    def _legend_height(self, scene: Scene) -> float:
        """Layers know their legend once they have painted."""
        scratch = QImage(1, 1, QImage.Format.Format_RGB32)
        with QPainter(scratch) as painter:
            self._paint_layers(painter, scene)
        return self._legend(scene).height

    def _legend(self, scene: Scene) -> Legend:
        return Legend(shown(self.layers, scene), scene, PAPER, QFontMetricsF(self._font), self._projection.view.width)

    def _paint_layers(self, painter: QPainter, scene: Scene) -> None:
        painter.save()
        try:
            painter.setClipRect(QRectF(0, 0, self._projection.view.width, self._projection.view.height))
            sketch = Sketch(painter, self._projection, PAPER, self._font, exact=True)
            sketch.framed = self._framed
            sketch.spotlight = spotlight_of(layers := active(self.layers, scene), scene)
            for layer in layers:
                self._monitor.check()
                paint_layers(sketch, scene, [layer])
        finally:
            painter.restore()


def _projection(figure: Figure, height: float | None) -> Projection:
    return Projection(figure.scene.instance, _view(figure, height), heights=figure.scene.look.heights)


def _view(figure: Figure, height: float | None) -> Viewport:
    if seen := figure.seen:
        height = height or seen.height * figure.width / seen.width
        scale = seen.scale * min(figure.width / seen.width, height / seen.height)
        return replace(seen, width=figure.width, height=height, scale=scale)
    xy, margins = figure.scene.framed(bulk(figure.scene.instance)), QMarginsF(_MARGINS)
    if figure.scene.slot is not None:
        margins.setTop(margins.top() + _ROOM_FOR_CLOCK)
    if height is None:
        across, up = np.ptp(xy / 2, axis=0).tolist() if len(xy) else (0, 0)
        shape = min(max(up / across if across else 1, 0.25), 0.9)
        height = round((figure.width - 2 * margins.left()) * shape + margins.top() + margins.bottom())
    return Viewport(figure.width, height).fitted(xy, margins)
