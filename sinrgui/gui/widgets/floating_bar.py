"""A row of controls that floats in a corner of a picture while it has something to do."""

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLayout, QLineEdit, QSlider, QWidget

from sinrgui.gui.widgets.appearance import theme

_RIM = 4


class FloatingBar(QWidget):
    """Its controls leave the keyboard with the picture when they are clicked, and a field gives it back on Enter."""

    def __init__(self, over: QWidget, name: str) -> None:
        super().__init__(over)
        self._over, self._row = over, QHBoxLayout(self)
        self.setAccessibleName(name)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._row.setContentsMargins(6, 3, 4, 3)
        self._row.setSpacing(6)
        self._row.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self.move(_RIM, _RIM)

    def add(self, *controls: QWidget) -> None:
        for control in controls:
            self._row.addWidget(control)
            if isinstance(control, QLineEdit):
                control.returnPressed.connect(self._over.setFocus)
            elif control.focusPolicy() != Qt.FocusPolicy.NoFocus:
                control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._size_by_font()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._size_by_font()

    def _size_by_font(self) -> None:
        for control in (*self.findChildren(QLineEdit), *self.findChildren(QSlider)):
            control.setFixedWidth(11 * self.fontMetrics().horizontalAdvance("0"))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme().border))
            painter.setBrush(QColor(theme().chrome))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
