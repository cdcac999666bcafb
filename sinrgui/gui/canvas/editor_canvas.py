"""The canvas of the window: a surface that follows the editor, and hands the mouse and keys to a tool."""

import math
from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPaintEvent, QResizeEvent

from sinrgui.gui.canvas.controls import LookControls, ZoomButtons
from sinrgui.gui.canvas.layer import Layer, active
from sinrgui.gui.canvas.layers.highlight import HoverLayer, SelectionLayer
from sinrgui.gui.canvas.layers.packets import ClockLayer
from sinrgui.gui.canvas.select_tool import SelectTool
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, Tool, ToolSurface
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import extends
from sinrgui.gui.state.scene import Scene
from sinrgui.model import Ints

_QUICK_SECONDS = 0.033
_SETTLE_MS = 200
_RIM = 5
_PAN_KEYS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}


class Canvas(ToolSurface):
    """`key_handlers` get the keys that the tool leaves, before the arrow keys pan; each tells whether it used one."""

    editable = True
    scene_settled = Signal()  # the scene changed; during a drag, this comes only a few times a second
    tool_changed = Signal()
    layers_changed = Signal()
    pointed = Signal(str)  # what there is to say about the point under the cursor

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._selection, self._hover = SelectionLayer(editor.focus), HoverLayer(editor.focus)
        self.layers += [self._selection, self._hover]
        self.default_tool: Tool = SelectTool(self)
        self.tool: Tool = self.default_tool
        self.key_handlers: list[Callable[[QKeyEvent], bool]] = []
        self.empty_text = (
            "Press L and drag from a sender to a receiver to draw a link.\n"
            "Or drop a file here, or pick something from the Insert menu."
        )
        self._overdue = QTimer(self, singleShot=True, interval=round(1000 * _QUICK_SECONDS))
        self._overdue.timeout.connect(self.update)
        self._steps = 0
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settling.timeout.connect(self.scene_settled)
        self._space_held = False
        self._pan_from: QPointF | None = None
        self._pointed_at: QPointF | None = None  # not yet told
        self.setAccessibleName("Canvas")
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        editor.scene_changed.connect(self._follow)
        editor.document.replaced.connect(self._start_over)
        editor.focus.selection_changed.connect(self.redraw)
        editor.focus.hover_changed.connect(self.update)
        editor.focus.reveal_requested.connect(self._reveal)
        self.controls, self.zoom_buttons = LookControls(self, editor), ZoomButtons(self)
        self.scene_settled.connect(self._refresh_controls)
        self.layers_changed.connect(self._refresh_controls)
        self._refresh_controls()

    def add_layer(self, layer: Layer) -> None:
        self.layers.append(layer)
        self.layers_changed.emit()
        self.redraw()

    def layer(self, name: str) -> Layer:
        return next(layer for layer in self.layers if layer.name == name)

    def switch_layer(self, name: str, on: bool) -> None:
        chosen = self.layer(name)
        for layer in self.layers:
            if on and chosen.exclusive and layer.exclusive == chosen.exclusive:
                layer.on = False
        chosen.on = on
        self.layers_changed.emit()
        self.redraw()

    def stand_in(self, scene: Scene | None) -> None:
        """Draw another scene of the same instance until the editor's changes, or with None, go back to that."""
        before = type(self.scene)
        self.show_scene(scene or self.editor.scene)
        if type(self.scene) is not before:
            self._refresh_controls()

    def set_tool(self, tool: Tool) -> None:
        self.tool.cancel()
        self.tool = tool
        self.setCursor(tool.cursor)
        self.tool_changed.emit()
        self.update()

    def paint_over(self, sketch: Sketch) -> None:
        super().paint_over(sketch)
        self.tool.paint(sketch)

    def paintEvent(self, event: QPaintEvent) -> None:
        """One who drags or draws watches the whole network answer, so then nothing is dimmed."""
        dims = self.tool is self.default_tool and not self.dragging
        self._hover.on = dims or self.tool is not self.default_tool  # what is dragged glows already
        if dims != self._selection.dims:
            self._selection.dims, self._picture = dims, None
        super().paintEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_controls()
        super().resizeEvent(event)

    def fit(self) -> None:
        self._place_controls()
        super().fit()

    def _refresh_controls(self) -> None:
        self._strip = None
        self.controls.refresh()
        self._place_controls()

    def _place_controls(self) -> None:
        above, below = self.controls, self.zoom_buttons
        above.settle()
        below.settle()
        above.move(self.width() - above.width() - _RIM, _RIM)
        self.corner, left = below.size() + QSize(_RIM, 2), above.x() if self.scene.slot is None else 0  # for the clock
        self.controls_area = QRectF(left, above.y(), self.width() - left, above.colour_by.sizeHint().height())
        below.move(self.width() - self.corner.width(), self.height() - self.corner.height() + 1)
        if isinstance(clock := self.layer("clock"), ClockLayer):
            clock.right = above.width() + _RIM

    def _reveal(self, nodes: Ints) -> None:
        if len(nodes) and self.projection.filtered_out[nodes].all():
            self.editor.looking.choose(heights=None)
        self.reveal(nodes)

    def _follow(self) -> None:
        old, new = self.scene.instance, self.editor.scene.instance
        if not (extends(new.node_ids, old.node_ids) and extends(new.link_ids, old.link_ids)):
            self.tool.forget()
        scene, last = self.editor.scene, self.editor.scene.solution
        solving = scene.stale and last and last is self.scene.solution and last.seconds < _QUICK_SECONDS
        if solving or (self.dragging and any(layer.prepare(self.view, scene) for layer in active(self.layers, scene))):
            self.scene, self._picture = scene, None  # its solution or map is about to arrive, and one frame shows all
            if not self._overdue.isActive():
                self._overdue.start()
        else:
            self._overdue.stop()
            self.show_scene(scene)
            self._tell_place()
        if not self.dragging or self.editor.document.history.count() != self._steps:
            self._steps = self.editor.document.history.count()
            self.scene_settled.emit()
        elif not self._settling.isActive():
            self._settling.start()

    def _start_over(self) -> None:
        self.tool.forget()
        self._forget_place()
        self.show_scene(Scene(self.editor.document.instance))
        for layer in self.layers:
            if layer.passing and layer.on:
                self.switch_layer(layer.name, False)
        self.fit()

    def _pointer(self, event: QMouseEvent) -> Pointer:
        held = bool(event.buttons() & Qt.MouseButton.LeftButton)
        return Pointer(event.position(), self.placed(*self.view.to_metres(event.position())), held, event.modifiers())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.fitted = False
        if event.button() == Qt.MouseButton.MiddleButton or (
            self._space_held and event.button() == Qt.MouseButton.LeftButton
        ):
            self._pan_from = event.position()
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
        elif event.button() == Qt.MouseButton.LeftButton:
            double = event.type() == QEvent.Type.MouseButtonDblClick
            (self.tool.double_click if double else self.tool.press)(self._pointer(event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None:
            self.set_view(self.view.panned(event.position() - self._pan_from))
            self._pan_from = event.position()
        elif not self._space_held:
            self.dragging = bool(event.buttons() & Qt.MouseButton.LeftButton)
            self.tool.move(self._pointer(event))
            self._pointed_at = event.position()
            if not (self.dragging and self._overdue.isActive()):  # or else it waits for the frame that is about to come
                self._tell_place()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None:
            self._pan_from = None
            self.setCursor(Qt.CursorShape.OpenHandCursor if self._space_held else self.tool.cursor)
        elif event.button() == Qt.MouseButton.LeftButton:
            self.dragging = False
            self.tool.release(self._pointer(event))
            self.scene_settled.emit()
            self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self.editor.focus.set_hover(None)
        self._forget_place()

    def event(self, event: QEvent) -> bool:
        overriding = event.type() == QEvent.Type.ShortcutOverride
        if overriding and isinstance(event, QKeyEvent) and self.tool.claims(event.key()):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape and self.tool.cancel():
            return
        if self.tool.key_press(event.key(), event.modifiers()) or any(handle(event) for handle in self.key_handlers):
            return
        if key == Qt.Key.Key_Escape:
            self.editor.focus.select() if self.tool is self.default_tool else self.set_tool(self.default_tool)
        elif key == Qt.Key.Key_Space:
            self._hold_space(True)
        elif key in _PAN_KEYS:
            self.set_view(self.view.panned(QPointF(*_PAN_KEYS[key]) * 40))
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._hold_space(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._hold_space(False)

    def _hold_space(self, held: bool) -> None:
        self._space_held = held
        if self._pan_from is None:
            self.setCursor(Qt.CursorShape.OpenHandCursor if held else self.tool.cursor)

    def _tell_place(self) -> None:
        if self._pointed_at is not None:
            self.pointed.emit(self._readout(self._pointed_at))
            self._pointed_at = None

    def _forget_place(self) -> None:
        self._pointed_at = None
        self.pointed.emit("")

    def _readout(self, pixel: QPointF) -> str:
        x, y = self.view.to_metres(pixel)
        parts = [layer.readout(self.scene, x, y) for layer in active(self.layers, self.scene)]
        if not self.scene.instance.has_matrix:
            digits = math.ceil(math.log10(self.view.scale))
            style = f".{max(0, digits)}f" if digits < 7 and max(abs(x), abs(y)) < 1e9 else ".4g"
            parts.append(f"x {x:{style}} m   y {y:{style}} m".replace("-", "−"))
        return "   ".join(part for part in parts if part)
