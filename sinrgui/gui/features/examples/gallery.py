"""The examples, each with a picture of its solution."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMarginsF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QIcon, QImage, QPainter, QPixmap
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from sinrgui.formats import read
from sinrgui.gui.canvas.layer import active, paint_layers
from sinrgui.gui.canvas.layers.halos import HalosLayer
from sinrgui.gui.canvas.layers.links import IdleLinksLayer, TransmissionsLayer
from sinrgui.gui.canvas.layers.nodes import NodesLayer
from sinrgui.gui.canvas.layers.walls import WallsLayer
from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.saved_options import opening_options
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.state.worker import Worker
from sinrgui.gui.widgets.appearance import appearance, theme
from sinrgui.gui.widgets.text import label
from sinrgui.model import Monitor, Solution
from sinrgui.model.bundled import EXAMPLES
from sinrgui.solvers import run

_THUMBNAIL = QSize(200, 120)
_DRAWN_LARGER = 2  # so that symbols come out small, and the picture sharp on a dense screen


def _solved(path: Path, monitor: Monitor) -> Solution:
    instance = read([path]).instance
    return run(instance, opening_options(instance, {}), monitor)


def _thumbnail(scene: Scene, font: QFont) -> QIcon:
    image = QImage(_THUMBNAIL * _DRAWN_LARGER, QImage.Format.Format_RGB32)
    image.fill(theme().paper)
    view = Viewport(image.width(), image.height()).fitted(scene.framed(scene.xy), QMarginsF(24, 18, 24, 18))
    with QPainter(image) as painter:
        sketch = Sketch(painter, Projection(scene.instance, view, 1.3), theme(), font)
        layers = WallsLayer(), HalosLayer(), IdleLinksLayer(), TransmissionsLayer(), NodesLayer()
        paint_layers(sketch, scene, active(layers, scene))
        painter.setPen(theme().border)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(image.rect().adjusted(1, 1, -1, -1))
    icon = QIcon()
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
        icon.addPixmap(QPixmap.fromImage(image), mode)
    return icon


class Gallery(QDialog):
    chosen = Signal(object)  # the path of an example

    def __init__(self, parent: QWidget, worker: Worker) -> None:
        super().__init__(parent)
        self.setWindowTitle("Examples")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._worker = worker
        self._examples = [read([path]).instance for path in EXAMPLES]
        thumbnail = _THUMBNAIL * appearance().size
        cell = thumbnail + QSize(16, self.fontMetrics().height() + 16)
        self.list = QListWidget()
        self.list.setAccessibleName("Examples")
        self.list.setViewMode(QListWidget.ViewMode.IconMode)
        self.list.setMovement(QListWidget.Movement.Static)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setIconSize(thumbnail)
        self.list.setGridSize(cell)
        self.list.setMinimumSize(2 * cell.width() + 24, cell.height() + 8)
        for example in self._examples:
            item = QListWidgetItem(_thumbnail(Scene(example), self.font()), example.title, self.list)
            item.setSizeHint(cell - QSize(6, 6))
        self.description = label(wrap=True)
        self.description.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.description.setFixedHeight(3 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        column = QVBoxLayout(self)
        for widget in (self.list, self.description, buttons):
            column.addWidget(widget)
        rest = self.minimumSizeHint() - self.list.minimumSize()
        whole = QSize(5 * cell.width() + 24, 3 * cell.height() + 8) + rest
        self.resize(whole.boundedTo(self.screen().availableSize()))
        self.list.currentRowChanged.connect(lambda row: self.description.setText(self._examples[row].description))
        self.list.setCurrentRow(0)
        self.list.itemDoubleClicked.connect(self.accept)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(worker.cancel)
        self.accepted.connect(lambda: self.chosen.emit(EXAMPLES[self.list.currentRow()]))
        self._solve(0)

    def _solve(self, row: int) -> None:
        def show(solution: Solution) -> None:
            self.list.item(row).setIcon(_thumbnail(Scene(solution.instance, solution), self.font()))
            self._solve(row + 1)

        if row < len(EXAMPLES):
            self._worker.submit(partial(_solved, EXAMPLES[row]), show)
