"""A widget that shows a chart of the editor's scene, zooms and pans it, and carries a hand edit through a drag."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from sinrgui.gui.canvas.charts.axis import Axis, Span
from sinrgui.gui.canvas.charts.chart import Chart, has_chart, paint_callout, paint_empty, sketching
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import DRAG_PIXELS
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Item, Selection
from sinrgui.gui.widgets.appearance import theme
from sinrgui.model import Solution

C = TypeVar("C", bound=Chart)
_SCROLL_STEPS = 1_000_000


@dataclass(eq=False)
class Gesture(Generic[C]):
    """A press of the left button. `chart` is the one that was pressed on: a drag edits its solution, on its scales."""

    chart: C
    start: QPointF
    editable: bool
    dragging: bool = False


class ChartView(QWidget, Generic[C]):
    """`across` and `down` are the spans in view, or None for all. Subclasses give the chart, and answer the mouse."""

    laid_out = Signal()

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.editor, self.scene = editor, editor.scene
        self.across: Span | None = None
        self.down: Span | None = None
        self.gesture: Gesture[C] | None = None
        self.pointer: QPointF | None = None
        self._chart: C | None = None
        self._picture: QPixmap | None = None
        self._pan_from: QPointF | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(200, 40)
        editor.focus.hover_changed.connect(self.update)
        editor.document.replaced.connect(self._start_over)

    def make_chart(self) -> C:
        raise NotImplementedError

    def hover(self, chart: C, point: QPointF) -> Item | None:
        """What is under the mouse. This is the time to set the cursor."""
        raise NotImplementedError

    def callout(self, chart: C, point: QPointF) -> list[tuple[str, bool]]:
        raise NotImplementedError

    def press(self, gesture: Gesture[C]) -> None: ...

    def drag(self, gesture: Gesture[C], point: QPointF) -> None: ...

    def release(self, gesture: Gesture[C]) -> None: ...

    def paint_drag(self, sketch: Sketch, gesture: Gesture[C]) -> None: ...

    def paint_hint(self, sketch: Sketch, chart: C) -> None: ...

    @property
    def chart(self) -> C | None:
        if self._chart is None and has_chart(self.scene):
            self._chart = self.make_chart()
        return self._chart

    @property
    def label_font(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * 0.92)
        return font

    def refresh(self) -> None:
        """Catch up with the editor's scene and the theme."""
        chart, self.scene = self._chart, self.editor.scene
        if not (chart and chart.theme is theme() and (chart.scene is self.scene or chart.take_over(self.scene))):
            self.redraw()
        self.update()

    def redraw(self) -> None:
        self._chart = self._picture = None
        self.update()
        self.laid_out.emit()

    def set_spans(self, across: Span | None, down: Span | None) -> None:
        if (across, down) != (self.across, self.down) and self.gesture is None:
            self.across, self.down = across, down
            self.redraw()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        """Over the margin above the data only across, and over that beside them only down."""
        if chart := self.chart:
            about = chart.area.center() if about is None else about
            across = self.across if about.x() < chart.area.left() else chart.x.zoomed(factor, about.x())
            self.set_spans(across, self.down if about.y() < chart.area.top() else chart.y.zoomed(factor, about.y()))

    def pan(self, by: QPointF) -> None:
        if chart := self.chart:
            self.set_spans(chart.x.shifted(-by.x() / chart.x.scale), chart.y.shifted(-by.y() / chart.y.scale))

    def edit(self, gesture: Gesture[C], text: str, solution: Solution | None) -> None:
        """One move of a drag. None stands for the solution as it was."""
        document = self.editor.document
        if solution is None:
            document.abandon(gesture)
        elif solution.instance is document.instance:
            document.edit_solution(text, solution, gesture=gesture)

    def cancel(self) -> bool:
        gesture, self.gesture = self.gesture, None
        if gesture:
            self.editor.document.abandon(gesture)
            self.redraw()
        return gesture is not None

    def _start_over(self) -> None:
        self.across = self.down = self.gesture = None

    def _fresh_chart(self) -> C | None:
        """The mouse must act on indices that hold now."""
        if self.scene is not self.editor.scene:
            self.refresh()
        return self.chart

    def mousePressEvent(self, event: QMouseEvent) -> None:
        chart = self._fresh_chart()
        if event.button() == Qt.MouseButton.MiddleButton:
            self._pan_from = event.position()
        elif event.button() == Qt.MouseButton.LeftButton and chart:
            self.gesture = Gesture(chart, event.position(), self.scene.current is not None)
            self.press(self.gesture)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer, gesture = event.position(), self.gesture
        if self._pan_from is not None:
            self.pan(self.pointer - self._pan_from)
            self._pan_from = self.pointer
        elif gesture is None:
            chart = self._fresh_chart()
            self.editor.focus.set_hover(self.hover(chart, self.pointer) if chart else None)
        elif gesture.dragging or (self.pointer - gesture.start).manhattanLength() >= DRAG_PIXELS:
            gesture.dragging = True
            self.drag(gesture, self.pointer)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pan_from = None
        if event.button() == Qt.MouseButton.LeftButton and (gesture := self.gesture):
            self.gesture = None
            self.release(gesture)
            if gesture.dragging:
                self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self.pan(QPointF((turn.x() or turn.y()) / 2, 0))
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.pan(QPointF(0, turn.y() / 3))
        else:
            self.zoom(1.3 ** (turn.y() / 120), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        factors = {Qt.Key.Key_Plus: 1.5, Qt.Key.Key_Equal: 1.5, Qt.Key.Key_Minus: 1 / 1.5}
        if (key := Qt.Key(event.key())) in factors:
            self.zoom(factors[key])
        elif key == Qt.Key.Key_0:
            self.set_spans(None, None)
        elif not (key == Qt.Key.Key_Escape and self.cancel()):
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.editor.focus.set_hover(None)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.DevicePixelRatioChange):
            self.redraw()
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        chart, focus = self.chart, self.editor.focus
        with QPainter(self) as painter, sketching(painter, QRectF(self.rect()), theme(), self.label_font) as sketch:
            if chart is None:
                painter.fillRect(self.rect(), theme().paper)
                paint_empty(sketch, self.scene, failed=bool(self.editor.solving.error))
                return
            self._picture = self._picture or self._draw_picture(chart)
            painter.drawPixmap(0, 0, self._picture)
            same_indices = self.scene.instance.link_ids is self.editor.scene.instance.link_ids
            selection, hover = (focus.selection, focus.hover) if same_indices else (Selection(), None)
            chart.paint_focus(sketch, selection, hover, focus.phase)
            if self.gesture and self.gesture.dragging:
                self.paint_drag(sketch, self.gesture)
            if self.pointer is not None and (lines := self.callout(chart, self.pointer)):
                paint_callout(sketch, lines, self.pointer)

    def _draw_picture(self, chart: C) -> QPixmap:
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(chart.theme.paper)
        with QPainter(picture) as painter, sketching(painter, QRectF(self.rect()), chart.theme, chart.font) as sketch:
            chart.paint(sketch)
            self.paint_hint(sketch, chart)
        return picture


class SpanBar(QScrollBar, Generic[C]):
    """Scrolls one axis of a view. It shows only while that is zoomed in."""

    def __init__(self, view: ChartView[C], orientation: Qt.Orientation) -> None:
        super().__init__(orientation)
        self._view, self._across = view, orientation == Qt.Orientation.Horizontal
        self.setAccessibleName("Scroll across" if self._across else "Scroll down")
        self.hide()
        view.laid_out.connect(self._follow, Qt.ConnectionType.QueuedConnection)
        self.valueChanged.connect(self._scroll)

    @property
    def _axis(self) -> Axis | None:
        chart = self._view.chart if (self._view.across if self._across else self._view.down) else None
        return None if chart is None else chart.x if self._across else chart.y

    def _follow(self) -> None:
        axis = self._axis
        self.setVisible(axis is not None and axis.span != axis.whole)
        if axis:
            low, high = (round(end / axis.whole[1] * _SCROLL_STEPS) for end in axis.span)
            self.blockSignals(True)
            self.setRange(0, _SCROLL_STEPS - (high - low))
            self.setPageStep(max(1, high - low))
            self.setSingleStep(max(1, (high - low) // 10))
            self.setValue(low)
            self.blockSignals(False)

    def _scroll(self, value: int) -> None:
        if axis := self._axis:
            span = axis.shifted(value / _SCROLL_STEPS * axis.whole[1] - axis.span[0])
            self._view.set_spans(*((span, self._view.down) if self._across else (self._view.across, span)))
