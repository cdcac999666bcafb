"""Small flat buttons whose icons follow the appearance."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QToolButton

from sinrgui.gui.widgets.appearance import appearance, icon, icon_size, theme
from sinrgui.gui.widgets.text import tip


class IconButton(QToolButton):
    def __init__(self, icon_name: str, name: str, run: Callable[[], object]) -> None:
        super().__init__(autoRaise=True)
        self._icon_name = ""
        self.set_look(icon_name, name)
        self.clicked.connect(lambda: run())
        appearance().changed.connect(self._set_icon)

    def set_look(self, icon_name: str, name: str) -> None:
        if icon_name != self._icon_name:
            self._icon_name = icon_name
            self.setAccessibleName(name)
            self.setToolTip(tip(name))
            self._set_icon()

    def _set_icon(self) -> None:
        self.setIconSize(icon_size())
        self.setIcon(icon(self._icon_name))


class LinkButton(QToolButton):
    """Words in the accent colour, no taller than a line of the status bar."""

    def __init__(self, text: str, run: Callable[[], object]) -> None:
        super().__init__(autoRaise=True)
        self.setText(text)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(lambda: run())
        appearance().changed.connect(self._restyle)
        self._restyle()

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self.text()) + metrics.height(), metrics.height() + 5)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def _restyle(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.ButtonText, theme().accent)
        self.setPalette(palette)
