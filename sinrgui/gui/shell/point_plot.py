"""A plot whose points are chosen by a click or by the arrow keys."""

from typing import Any

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent

from sinrgui.gui.widgets.text import tip

_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}


class PointPlot(QObject):
    """It draws into a `widget` from PlotMaker. Points go by the numbers that `near` gives them."""

    chosen = Signal(int)

    def __init__(self, widget: Any) -> None:
        super().__init__(widget)
        self.widget, self.view = widget, widget.getViewBox()
        widget.scene().sigMouseClicked.connect(self._clicked)
        widget.scene().sigMouseMoved.connect(self._moved)
        widget.installEventFilter(self)

    def near(self, place: QPointF) -> int | None:
        """The point that is within reach of a place in the widget's pixels."""
        raise NotImplementedError

    def stepped(self, step: int) -> int | None:
        """The point after or before the chosen one."""
        raise NotImplementedError

    def describe(self, point: int) -> str:
        raise NotImplementedError

    def choose(self, point: int) -> None:
        self.chosen.emit(point)

    def _clicked(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (point := self.near(event.scenePos())) is not None:
            self.choose(point)

    def _moved(self, place: QPointF) -> None:
        point, area = self.near(place), self.widget.viewport()
        area.setCursor(Qt.CursorShape.ArrowCursor if point is None else Qt.CursorShape.PointingHandCursor)
        area.setToolTip("" if point is None else tip(self.describe(point)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or (step := _STEPS.get(Qt.Key(event.key()))) is None:
            return False
        if event.type() == QEvent.Type.KeyPress and (point := self.stepped(step)) is not None:
            self.choose(point)
        event.accept()  # which also keeps the key from the window's shortcuts
        return True
