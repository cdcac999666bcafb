"""The plot of a sweep as a file, on white. It needs no window, but the GUI thread."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from sinrgui.experiments import Band, Plan
from sinrgui.formats.atomic import write_atomically
from sinrgui.gui.canvas.image_files import PIXELS_PER_INCH, ImagePage, encoded, figure_font, start_without_display
from sinrgui.gui.widgets.theme import PAPER

EXTENSIONS = (".pdf", ".svg", ".png")
_SIZE = QSizeF(576, 384)  # 6 × 4 inches
_DPI = 300


def figure_file(plan: Plan, bands: Sequence[Band], extension: str) -> bytes:
    from pyqtgraph import PlotWidget

    from sinrgui.gui.features.sweep.chart import SweepChart

    view = PlotWidget(enableMenu=False)
    try:
        view.resize(_SIZE.toSize())
        ratio = _DPI / PIXELS_PER_INCH if extension.lower() == ".png" else 1
        SweepChart(view, figure_font(), ratio).show(plan, bands, PAPER)
        view.grab()  # a view that was never shown is laid out only now
        return encoded(ImagePage(_SIZE, partial(_draw, view.scene())), extension, _DPI)
    finally:
        view.close()
        view.deleteLater()


def save_without_display(plan: Plan, bands: Sequence[Band], path: Path) -> None:
    start_without_display(QApplication)
    write_atomically(path, figure_file(plan, bands, path.suffix))


def _draw(scene: Any, painter: QPainter) -> None:
    """In export mode, markers are shapes and not cached bitmaps. pyqtgraph's own SVG exporter fails on closed paths."""
    page = QRectF(0, 0, _SIZE.width(), _SIZE.height())
    for item in scene.items():
        if hasattr(item, "setExportMode"):
            item.setExportMode(True, {"antialias": True, "painter": painter})
    scale = painter.transform().m11()
    if scale == 1:
        scene.render(painter, page, page)
        return
    # pyqtgraph's markers and legend are sized in pixels: they follow a pixel ratio, but no scaling.
    picture = QImage((_SIZE * scale).toSize(), QImage.Format.Format_RGB32)
    picture.setDevicePixelRatio(scale)
    picture.fill(PAPER.paper)
    with QPainter(picture) as sharp:
        sharp.setRenderHint(QPainter.RenderHint.Antialiasing)
        _draw(scene, sharp)
    painter.drawImage(page, picture)
