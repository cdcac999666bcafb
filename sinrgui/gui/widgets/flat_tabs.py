"""A row of tabs that are only words, with a line under the one in front, if any is."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QTabBar

from sinrgui.gui.widgets.appearance import theme


class FlatTabs(QTabBar):
    """It only tells what the user has `chosen`. Its owner then sets the tabs."""

    chosen = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__(expanding=False, usesScrollButtons=False, drawBase=False)
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self._front: int | None = None
        self._hovered = -1

    def set_tabs(self, shown: Sequence[bool], front: int | None) -> None:
        self._front = front
        for at, visible in enumerate(shown):
            if visible != self.isTabVisible(at):
                self.setTabVisible(at, visible)
        if front is not None:
            self.setCurrentIndex(front)
        self.setIconSize(self.iconSize())  # Qt's only way to have the tabs laid out again
        self.update()

    def tabSizeHint(self, index: int) -> QSize:
        line = self.fontMetrics().height()
        return QSize(self.fontMetrics().horizontalAdvance(self.tabText(index)) + line * 6 // 7, line * 13 // 7)

    def minimumTabSizeHint(self, index: int) -> QSize:
        return self.tabSizeHint(index)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (at := self.tabAt(event.position().toPoint())) >= 0:
            self.chosen.emit(at)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hovered = self.tabAt(event.position().toPoint())
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovered = -1
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex()
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            self.chosen.emit(before)
            return
        super().keyPressEvent(event)
        if self.currentIndex() != before:
            self.chosen.emit(self.currentIndex())

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, inset = theme(), self.fontMetrics().height() * 3 // 7
        with QPainter(self) as painter:
            for at in filter(self.isTabVisible, range(self.count())):
                box = self.tabRect(at)
                painter.setPen(QColor(colours.ink if at in (self._front, self._hovered) else colours.muted))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.tabText(at))
                if at == self._front:
                    line = QRect(box.left() + inset, box.bottom() - 1, box.width() - 2 * inset, 2)
                    painter.fillRect(line, QColor(colours.accent))
                if self.hasFocus() and at == self.currentIndex():
                    painter.setPen(QColor(colours.accent))
                    painter.drawRect(box.adjusted(1, 2, -2, -4))
