"""Small flat buttons whose icons follow the appearance."""

from collections.abc import Callable

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QToolButton

from sinrgui.gui.widgets.appearance import appearance, icon
from sinrgui.gui.widgets.text import tip


class IconButton(QToolButton):
    def __init__(self, icon_name: str, name: str, run: Callable[[], object]) -> None:
        super().__init__(autoRaise=True)
        self.setIconSize(QSize(18, 18))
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
        self.setIcon(icon(self._icon_name))
