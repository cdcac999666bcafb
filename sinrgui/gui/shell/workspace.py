"""How the canvas and the two docks share the window."""

from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSplitter, QSplitterHandle, QWidget

from sinrgui.gui.shell.docks import Dock, Panel
from sinrgui.gui.widgets.appearance import theme

Side = Literal["right", "bottom"]
CANVAS_SHARE = 0.6  # of the window. Only a panel that the user opens or enlarges takes more


class _Hairline(QSplitterHandle):
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().border))


class _Split(QSplitter):
    """The first of its two widgets takes what the second leaves."""

    def __init__(self, orientation: Qt.Orientation, first: QWidget, second: QWidget) -> None:
        super().__init__(orientation, childrenCollapsible=False, handleWidth=1)
        self.addWidget(first)
        self.addWidget(second)
        self.setStretchFactor(0, 1)

    def createHandle(self) -> QSplitterHandle:
        return _Hairline(self.orientation(), self)

    def give(self, size: int) -> None:
        whole = self.height() if self.orientation() == Qt.Orientation.Vertical else self.width()
        if self.sizes()[1] != size:
            self.setSizes([max(1, whole - self.handleWidth() - size), size])


class Workspace(_Split):
    """`chosen_width` is that of the side dock, once the user has dragged its edge."""

    def __init__(self, canvas: QWidget) -> None:
        side, bottom = Dock("Side panels"), Dock("Bottom panels", folds=True)
        upper = _Split(Qt.Orientation.Horizontal, canvas, side)
        super().__init__(Qt.Orientation.Vertical, upper, bottom)
        self._upper, self._side, self._bottom = upper, side, bottom
        self.docks: dict[Side, Dock] = {"right": side, "bottom": bottom}
        self.chosen_width: int | None = None
        upper.splitterMoved.connect(self._keep_width)
        self.splitterMoved.connect(self._keep_height)
        side.changed.connect(self.arrange)
        bottom.changed.connect(self.arrange)

    def reset(self) -> None:
        self.chosen_width = None
        for dock in self.docks.values():
            for page in dock.pages:
                page.chosen_height = None
            dock.choose(None)
            dock.start_over()
            dock.follow()
            dock.set_wanted(True)

    def arrange(self) -> None:
        if QGuiApplication.mouseButtons() and self._upper.widget(0).underMouse():  # type: ignore[union-attr]
            return  # the canvas holds still under a drag
        line = self.fontMetrics().height()
        self._upper.give(self.chosen_width or max(20 * line, min(24 * line, self.width() // 5)))
        self.give(self._bottom_height(line))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.arrange()

    def _bottom_height(self, line: int) -> int:
        dock, page = self._bottom, self._bottom.current
        if page is None:
            return dock.row_height
        if page.chosen_height:
            return page.chosen_height
        usual = max(14 * line, self.height() * 3 // 10)
        needed = page.widget.needed_height() if isinstance(page.widget, Panel) else None
        height = usual if needed is None else min(dock.row_height + needed, max(usual, self.height() * 2 // 5))
        if not dock.leading:
            return height
        window, canvas_width = self.window().size(), max(1, self._upper.sizes()[0])
        spare = self.height() - 2 - int(CANVAS_SHARE * window.width() * window.height() / canvas_width)
        return min(height, max(spare, dock.row_height + 3 * line))

    def _keep_width(self) -> None:
        self.chosen_width = self._side.width()

    def _keep_height(self) -> None:
        if self._bottom.current:
            self._bottom.current.chosen_height = self._bottom.height()
