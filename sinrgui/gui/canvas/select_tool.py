"""Selecting by click or rubber band, and moving the selection by drag or arrow keys."""

import time
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt

from sinrgui.gui.canvas.selection_handles import Frame, Turn
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, Tool
from sinrgui.gui.state.focus import Item, Selection, nodes_of
from sinrgui.gui.widgets.theme import translucent
from sinrgui.model import Floats, Ints, edits

_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_NUDGE_PAUSE_SECONDS = 1.0  # key presses closer than this are one undo step


@dataclass(eq=False)
class _Drag:
    """`handle` is where the grabbed node was, and `grip` where the mouse took hold of it."""

    nodes: Ints
    start: Floats
    handle: Floats
    grip: Floats


class SelectTool(Tool):
    name, title, key, icon = "select", "Select", "V", "cursor-default-outline"
    hint = "Click to inspect, drag to move, Shift to add. Wheel zooms, Space-drag pans"
    cursor = Qt.CursorShape.ArrowCursor

    _pressed: Pointer | None = None
    _grip = (0.0, 0.0)
    _item: Item | None = None
    _again = False  # whether the pressed item was the selection already
    _drag: _Drag | None = None
    _turn: Turn | None = None
    _amount: tuple[str, QPointF] | None = None
    _band: QRectF | None = None
    _nudge: tuple[Selection, float, object] | None = None

    def press(self, pointer: Pointer) -> None:
        focus = self.editor.focus
        self._pressed, self._item = pointer, self._under(pointer.pixel)
        self._again = self._item is not None and self._item == focus.selection.only
        self._grip = self.canvas.view.to_metres(pointer.pixel)
        if (frame := self._frame()) and (handle := frame.handle_at(pointer.pixel)):
            instance = self.editor.document.instance
            self._item, self._turn = None, Turn(handle, instance, focus.selection.all_nodes(instance), self._grip)
        elif self._item is None:
            if not pointer.shift:
                focus.select()
        elif pointer.shift:
            self._toggle(self._item)
        elif self._item not in focus.selection:
            focus.select_item(self._item)

    def move(self, pointer: Pointer) -> None:
        if self._pressed is None or not pointer.held:
            self._hover(pointer.pixel)
        elif self._turn:
            snap = pointer.shift or self.canvas.snap
            turned, amount = self._turn.to(self.canvas.view.to_metres(pointer.pixel), snap=snap)
            self.editor.document.edit(self._turn.handle, turned, gesture=self._turn)
            self._amount = amount, pointer.pixel
        elif self._drag or self._band is not None or pointer.far_from(self._pressed):
            if self._item is None:
                self._band = QRectF(self.canvas.view.point(*self._grip), pointer.pixel).normalized()
                self.canvas.update()
            elif self._item in self.editor.focus.selection and self._item.kind != "packet":
                self._drag_to(self._item, pointer.pixel)

    def release(self, pointer: Pointer) -> None:
        if self._band is not None:
            self._select_band(self._band)
        elif self._item and not self._drag and not pointer.shift and len(self.editor.focus.selection) > 1:
            self.editor.focus.select_item(self._item)
        elif self._item and not self._drag and not pointer.shift and self._again:
            self._select_next(self._item)
        self.forget()
        self.move(pointer)

    def key_press(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        instance, selection = self.editor.document.instance, self.editor.focus.selection
        direction, nodes = _ARROWS.get(Qt.Key(key)), selection.all_nodes(instance)
        if direction is None or not len(nodes) or self._drag:
            return False
        step = self.canvas.snap_step or self.canvas.view.round_length(4)
        step *= 10 if modifiers & Qt.KeyboardModifier.ShiftModifier else 1
        last, now = self._nudge, time.monotonic()
        gesture = last[2] if last and last[0] is selection and now - last[1] < _NUDGE_PAUSE_SECONDS else object()
        self._nudge = selection, now, gesture
        moved = edits.move_nodes(instance, nodes, instance.positions[nodes, :2] + np.array(direction) * step)
        self.editor.document.edit("Nudge", moved, gesture=gesture)
        return True

    def cancel(self) -> bool:
        drag, going_on = self._drag or self._turn, self._pressed is not None
        self.forget()
        if drag:
            self.editor.document.abandon(drag)
        return going_on

    def forget(self) -> None:
        self._pressed = self._item = self._drag = self._turn = self._amount = self._band = None
        self.canvas.update()

    def paint(self, sketch: Sketch) -> None:
        if self._amount:
            text, at = self._amount
            sketch.label(text, (at.x(), at.y()), ((0.7, -0.7), (-0.7, 0.7)), 14, sketch.theme.accent)
        elif not self._drag and (frame := self._frame()):
            frame.paint(sketch)
        if self._band is not None:
            sketch.painter.setPen(sketch.theme.accent)
            sketch.painter.setBrush(translucent(sketch.theme.accent, 0.1))
            sketch.painter.drawRect(self._band)

    def _frame(self) -> Frame | None:
        return Frame.around(self.editor.focus.selection, self.canvas.projection, self.canvas.covered_top)

    def _under(self, pixel: QPointF) -> Item | None:
        """Of things that hide one another, the selected one: so it can be dragged out of a stack."""
        item, chosen = self.canvas.item_at(pixel), self.editor.focus.selection.only
        return chosen if item and chosen and item != chosen and chosen in self.canvas.projection.pile(item) else item

    def _select_next(self, item: Item) -> None:
        """Repeated clicks go down through a stack, and round again."""
        top = self.canvas.item_at(self._pressed.pixel) if self._pressed else None
        pile = self.canvas.projection.pile(top or item)
        if len(pile) > 1 and item in pile:
            self.editor.focus.select_item(pile[(pile.index(item) + 1) % len(pile)])

    def _hover(self, pixel: QPointF) -> None:
        frame = self._frame()
        handle = frame.handle_at(pixel) if frame else None
        item = None if handle else self._under(pixel)
        self.editor.focus.set_hover(item)
        if handle:
            self.canvas.setCursor(
                Qt.CursorShape.SizeAllCursor if handle == "Scale" else Qt.CursorShape.PointingHandCursor
            )
        else:
            self.canvas.setCursor(self.cursor if item is None else Qt.CursorShape.OpenHandCursor)

    def _toggle(self, item: Item) -> None:
        chosen = self.editor.focus.selection
        node, link, packet = (
            np.setxor1d(chosen.of(kind), [item.number]) if kind == item.kind else chosen.of(kind)
            for kind in ("node", "link", "packet")
        )
        self.editor.focus.select(nodes=node, links=link, packets=packet)

    def _drag_to(self, item: Item, pixel: QPointF) -> None:
        instance = self.editor.document.instance
        if self._drag is None:
            nodes, xy = self.editor.focus.selection.all_nodes(instance), instance.positions[:, :2]
            self._drag = _Drag(nodes, xy[nodes], xy[nodes_of(instance, item)[0]].copy(), np.array(self._grip))
            self.canvas.setCursor(Qt.CursorShape.ClosedHandCursor)
        drag = self._drag
        target = np.array(self.canvas.placed(*(drag.handle + np.array(self.canvas.view.to_metres(pixel)) - drag.grip)))
        positions = drag.start - drag.handle + target  # in this order, the grabbed node lands exactly on the target
        if not np.array_equal(positions, instance.positions[drag.nodes, :2]):
            text = "Move node" if len(drag.nodes) == 1 else f"Move {len(drag.nodes):,} nodes"
            self.editor.document.edit(text, edits.move_nodes(instance, drag.nodes, positions), gesture=drag)

    def _select_band(self, band: QRectF) -> None:
        instance, kept = self.editor.document.instance, self.editor.focus.selection
        inside = np.zeros(instance.node_count, bool)
        inside[self.canvas.projection.nodes_in(band)] = True
        links = np.flatnonzero(inside[instance.senders] & inside[instance.receivers])
        nodes = np.append(np.flatnonzero(inside), kept.nodes)
        self.editor.focus.select(nodes=nodes, links=np.append(links, kept.links), packets=kept.packets)
