"""The toolbar: flat, and with icons alone where the window is too narrow for their words."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from sinrgui.gui.widgets.appearance import appearance, icon_size, theme


class Toolbar(QToolBar):
    def __init__(self) -> None:
        super().__init__("Toolbar", movable=False)
        self.setContentsMargins(2, 0, 2, 0)
        appearance().changed.connect(self._fit)

    def add_gap(self, pixels: int | None = None) -> None:
        """Without a width, it pushes what follows to the far end."""
        gap = QWidget()
        if pixels is None:
            gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        else:
            gap.setFixedWidth(pixels)
        self.addWidget(gap)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, self.height() - 1, self.width(), 1, QColor(theme().border))

    def _fit(self) -> None:
        self.setIconSize(icon_size())
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        if self.sizeHint().width() > self.width():
            self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
