"""A widget that shows a scene through layers, and pans and zooms. Previews in dialogs use it as it is."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QMarginsF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetricsF,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from sinrgui.gui.canvas.first_view import bulk
from sinrgui.gui.canvas.layer import Layer, active, paint_layers, shown, spotlight_of
from sinrgui.gui.canvas.layers.network_stack import network_layers
from sinrgui.gui.canvas.legend import Legend
from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Sketch, scaled_font
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.appearance import appearance, theme
from sinrgui.model import Floats, Instance, Ints

_MARGIN = 34


class Surface(QWidget):
    """Until the user pans, zooms or clicks, the view stays fitted to the network as the widget changes size.

    After that it moves only if a network that was wholly in view would be cut, as by a panel that opens.
    """

    editable = False

    def __init__(self) -> None:
        super().__init__()
        self.scene = Scene(Instance())
        self.layers: list[Layer] = network_layers()
        self.view = Viewport(self.width(), self.height())
        self.empty_text = ""
        self.caption_height = 0  # pixels along the top that a caption hides, which a fit leaves free
        self.fitted = True
        self.dragging = False
        self.corner = QSize(0, 0)  # what buttons take of the legend's strip, on its right
        self.controls_area = QRectF()  # what controls take of the top
        self._legend_room = 0.0  # the height for which the view was fitted
        self._legend_height = 0
        self.symbol_size = 1.0
        self._projection: Projection | None = None
        self._picture: QPixmap | None = None
        self._sheet = QPixmap()  # the picture's memory, which a new one takes over
        self._strip: QPixmap | None = None  # the legend, which keeps still between the pauses of a drag
        self._strip_shows: object = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(240, 160)
        appearance().changed.connect(self.redraw)

    def show_scene(self, scene: Scene) -> None:
        self.scene = scene
        self.redraw()

    def redraw(self) -> None:
        """Draw all layers anew. `update` draws only the overlays."""
        self._picture = None
        self.update()

    @property
    def projection(self) -> Projection:
        kept, wanted = self._projection, (self.view, self.symbol_size, self.scene.look.heights)
        if (
            kept is None
            or kept.instance is not self.scene.instance
            or (kept.view, kept.symbol_size, kept.heights) != wanted
        ):
            self._projection = Projection(self.scene.instance, *wanted)
            if self.dragging and kept and kept.view == self.view:
                self._projection.keep_sizes(kept)
            return self._projection
        return kept

    @property
    def label_font(self) -> QFont:
        return scaled_font(self.font(), 0.92)

    def set_view(self, view: Viewport, *, fitted: bool = False) -> None:
        self.fitted = fitted
        if view != self.view:
            self.view = view
            self.redraw()

    def fit(self) -> None:
        """Show the network, less far outliers."""
        self.set_view(self._fitted_to(self.scene.framed(bulk(self.scene.instance))), fitted=True)

    def fit_all(self) -> None:
        """Fit, or if that is the view already, show the outliers too."""
        before = self.view
        self.fit()
        if self.view == before and self.projection.outside:
            self.set_view(self._fitted_to(self.scene.framed(self.scene.xy)))

    def reveal(self, nodes: Ints) -> None:
        """Bring nodes into view, moving no more than needed, and close enough to be told from their neighbours."""
        xy = self.scene.xy[nodes]
        if not len(xy):
            return
        pixels, margins = self.view.to_pixels(xy), self._margins()
        inside = (pixels >= (10, margins.top() - 24)) & (
            pixels <= (self.width() - 10, self.height() - margins.bottom() + 24)
        )
        crowd = len(self.projection.nodes)
        if inside.all() and crowd <= 1000:
            return
        whole = self._fitted_to(xy)
        wanted = self.view.scale * max(1.0, np.sqrt(crowd / 100) if crowd > 1000 else 1.0)
        scale = wanted if not np.ptp(xy, axis=0).any() else min(wanted, whole.scale)
        self.set_view(whole.zoomed(scale / whole.scale, QPointF(*whole.to_pixels(xy).mean(axis=0))))

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        self.set_view(self.view.zoomed(factor, QRectF(self.rect()).center() if about is None else about))

    def _legend(self) -> Legend:
        metrics = QFontMetricsF(self.label_font)
        layers, width = shown(self.layers, self.scene), self.width() - self.corner.width()
        return Legend(layers, self.scene, theme(), metrics, width, terse=True, least_height=self.corner.height())

    def _margins(self) -> QMarginsF:
        legend = self._legend_room = math.ceil(
            max(self._legend().height, 2 * QFontMetricsF(self.label_font).height() + 14)
        )
        margin = _MARGIN * (1 + self.symbol_size) / 2  # larger names need more room
        top = max(self.caption_height + margin - 6, self.controls_area.bottom() + margin / 2)
        return QMarginsF(margin + 10, top, margin + 10, margin + legend - 10)

    def _fitted_to(self, xy: Floats) -> Viewport:
        return self.view.fitted(xy, self._margins())

    def resizeEvent(self, event: QResizeEvent) -> None:
        before = self.view
        self.set_view(replace(before, width=self.width(), height=self.height()), fitted=self.fitted)
        if self.fitted:
            self.fit()
        elif not self.dragging:
            xy = self.scene.framed(bulk(self.scene.instance))
            if self._shows_all(before, xy) and not self._shows_all(self.view, xy):
                whole = self._fitted_to(xy)
                closer = max(1.0, whole.scale / before.scale)
                self.set_view(whole.zoomed(1 / closer, QRectF(self.rect()).center()), fitted=closer == 1)

    def _shows_all(self, view: Viewport, xy: Floats) -> bool:
        pixels = view.to_pixels(xy)
        return bool(((pixels >= 0) & (pixels <= (view.width, view.height - self._legend_height))).all())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), event.position())
            return True
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.DevicePixelRatioChange):
            self.redraw()
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        layers = active(self.layers, self.scene)
        if self._picture is None:
            self._picture = self._draw_picture(layers)
        if self._strip is None or not self.dragging:
            self._strip = self._draw_strip()  # layers know their legend once they have painted
        if self.fitted and self._legend_height > self._legend_room:
            self.fit()
            self._picture, self._strip = self._picture or self._draw_picture(layers), self._draw_strip()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            sketch = Sketch(painter, self.projection, theme(), self.label_font)
            paint_layers(sketch, self.scene, [layer for layer in layers if layer.overlay])
            self.paint_over(sketch)
            painter.drawPixmap(0, self.height() - self._legend_height, self._strip)

    def paint_over(self, sketch: Sketch) -> None:
        if self.scene.empty:
            sketch.painter.setFont(self.font())
            sketch.painter.setPen(sketch.theme.muted)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            text = f"{self.scene.awaited}…" if self.scene.awaited else self.empty_text
            sketch.painter.drawText(self.rect().adjusted(30, 0, -30, 0), flags, text)
            sketch.painter.setFont(sketch.font)

    def _draw_strip(self) -> QPixmap:
        legend, density = self._legend(), self.devicePixelRatioF()
        shows = self.scene, self.view.scale, self.size(), density, theme(), self.font(), legend.contents
        if self._strip is not None and shows == self._strip_shows:
            return self._strip
        self._strip_shows, self._legend_height = shows, math.ceil(legend.height)
        strip = QPixmap(math.ceil(self.width() * density), math.ceil(self._legend_height * density))
        if not strip.isNull():
            strip.setDevicePixelRatio(density)
            strip.fill(theme().paper)
            with QPainter(strip) as painter:
                painter.translate(0, self._legend_height - self.height())
                legend.paint(Sketch(painter, self.projection, theme(), self.label_font))
        return strip

    def _draw_picture(self, layers: list[Layer]) -> QPixmap:
        if self._sheet.size() != self.size() * self.devicePixelRatioF():
            self._sheet = QPixmap(self.size() * self.devicePixelRatioF())
        picture = self._sheet
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(theme().paper)
        with QPainter(picture) as painter:
            sketch = Sketch(painter, self.projection, theme(), self.label_font)
            sketch.spotlight, sketch.framed = spotlight_of(layers, self.scene), self.fitted
            legend = QRectF(0, self.height() - self._legend_height, self.width(), self._legend_height)
            sketch.hurried, sketch.editable = self.dragging, self.editable
            sketch.covered = [legend, self.controls_area]
            paint_layers(sketch, self.scene, [layer for layer in layers if not layer.overlay])
        return picture
