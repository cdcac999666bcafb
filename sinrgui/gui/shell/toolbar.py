"""The toolbar: flat, and with icons alone where the window is too narrow for their words."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QWidget

from sinrgui.gui.widgets.appearance import appearance, icon_size, theme


class Toolbar(QToolBar):
    """The `minor` actions are the first to lose their words."""

    def __init__(self) -> None:
        super().__init__("Toolbar", movable=False)
        self.minor: list[QAction] = []
        self.setContentsMargins(2, 0, 2, 0)
        appearance().changed.connect(self._fit_soon)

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

    def _fit_soon(self) -> None:
        """Once a new font has reached the children."""
        QTimer.singleShot(0, self, self._fit)

    def _fit(self) -> None:
        self.setIconSize(icon_size())
        for box in self.findChildren(QComboBox):
            box.setIconSize(icon_size())  # which makes it forget the width that it had in another font
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for action in self.minor:
            action.setPriority(QAction.Priority.NormalPriority)
        for action in self.minor:
            if self._overflows():
                action.setPriority(QAction.Priority.LowPriority)  # which Qt shows without words
        if self._overflows():
            self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)

    def _overflows(self) -> bool:
        """With some room to spare, as Live turns into Paused."""
        widths = [widget.sizeHint().width() + 2 for widget in map(self.widgetForAction, self.actions()) if widget]
        return sum(widths) + 3 * self.fontMetrics().height() > self.width()
