"""The two controls that say what a wall is made of."""

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QComboBox

from sinrgui.gui.canvas.layers.walls import draw_sample
from sinrgui.gui.canvas.projection import Projection
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.widgets.appearance import appearance, theme
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import tip
from sinrgui.model import Instance
from sinrgui.model.building.walls import MATERIALS, checked_loss_db
from sinrgui.model.units import number_text, parse_db

_SAMPLE = QSize(26, 14)


class MaterialBox(QComboBox):
    """`textActivated` carries the material that the user picks."""

    def __init__(self) -> None:
        super().__init__()
        self.addItems(list(MATERIALS))
        self.setIconSize(_SAMPLE)
        self.setAccessibleName("Material")
        self.setToolTip(tip("Each material brings its usual loss: at 5 GHz with a Wi-Fi chip, otherwise at 2.4 GHz"))
        self._draw_samples()
        appearance().changed.connect(self._draw_samples)

    def show_material(self, name: str) -> None:
        """A name that is not in the list shows all the same."""
        if not self.view().isVisible():  # a solve that ends must not disturb the open list
            self.setPlaceholderText(name or "unnamed")
            self.setCurrentIndex(self.findText(name))

    def _draw_samples(self) -> None:
        projection = Projection(Instance(), Viewport(_SAMPLE.width(), _SAMPLE.height()))
        for row, material in enumerate(MATERIALS):
            sample = QPixmap(_SAMPLE * 2)
            sample.setDevicePixelRatio(2)
            sample.fill(Qt.GlobalColor.transparent)
            with QPainter(sample) as painter:
                middle = QPointF(_SAMPLE.width(), _SAMPLE.height()) / 2
                draw_sample(material, Sketch(painter, projection, theme(), self.font()), middle)
            self.setItemIcon(row, QIcon(sample))


def loss_field() -> NumberField:
    field = NumberField(
        "Loss", lambda text: checked_loss_db(parse_db(text)), lambda level: f"{number_text(level, 4)} dB", unit="dB"
    )
    field.setToolTip(tip("What a signal loses each time that it passes through the wall"))
    return field
