"""The application's look: light or dark after the system or by choice, and icons that follow it."""

from functools import cache

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QFont, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QToolTip

from sinrgui.gui.widgets.icon_font import glyph_icon
from sinrgui.gui.widgets.theme import DARK, LIGHT, Theme, blend

MODES = ("system", "light", "dark")
SIZES = (1.0, 1.25, 1.5, 2.0)  # of the interface, beside what the system has chosen
_OUTLINED = ("QLineEdit", "QAbstractSpinBox", "QCheckBox", "QRadioButton", "QTreeWidget", "QListWidget", "QTableWidget")
_THEIR_PARTS = ("QHeaderView", "QScrollBar", "QComboBox")  # which would inherit the colour, and fill with it


class Appearance(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode = "system"
        self.size = SIZES[0]
        self.theme: Theme = LIGHT
        self._system_font = QApplication.font()
        QApplication.setStyle("Fusion")
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    def set_mode(self, mode: str) -> None:
        self.mode = mode
        self._apply()

    def set_size(self, size: float) -> None:
        if size != self.size:
            self.size, font = size, QFont(self._system_font)
            font.setPointSizeF(font.pointSizeF() * size)
            QApplication.setFont(font)
            QToolTip.setFont(font)
            self.changed.emit()

    def _apply(self) -> None:
        system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.theme = DARK if self.mode == "dark" or (self.mode == "system" and system_dark) else LIGHT
        QApplication.setPalette(self.theme.palette())
        outlined = self.theme.palette()
        if self.theme.dark:  # Fusion outlines a box in a darker shade of the window, which on dark is invisible
            outlined.setColor(QPalette.ColorRole.Window, blend(self.theme.idle, self.theme.muted, 0.2))
        for kinds, palette in ((_OUTLINED, outlined), (_THEIR_PARTS, self.theme.palette())):
            for kind in kinds:
                QApplication.setPalette(palette, kind)  # type: ignore[arg-type]
        QToolTip.setPalette(self.theme.palette())
        self.changed.emit()


@cache
def appearance() -> Appearance:
    return Appearance()


def theme() -> Theme:
    return appearance().theme


def icon_size(pixels: int = 18) -> QSize:
    """Ask again when the appearance changes."""
    return QSize(pixels, pixels) * appearance().size


def icon(name: str, colour: str | None = None) -> QIcon:
    """A Material Design icon, such as "play", in the present theme. Ask again when the appearance changes."""
    return QIcon(glyph_icon(name, colour or theme().ink, theme().idle))
