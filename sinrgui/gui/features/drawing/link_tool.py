"""Drawing links: drag from sender to receiver, or click one and then the other."""

import math

import numpy as np

from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, Tool
from sinrgui.gui.canvas.wall_snapping import node_place
from sinrgui.gui.state.focus import Item
from sinrgui.model import Instance
from sinrgui.model.editing import edits
from sinrgui.model.units import metres_text

End = int | tuple[float, float]  # a node, or the place for a new one
MATRIX_HINT = "With a matrix, a new node has no coupling to the others until it is typed into the matrix."


class LinkTool(Tool):
    name, title, key, icon = "link", "Link", "L", "arrow-top-right"
    hint = "Drag from sender to receiver, or click one and then the other"

    _sender: End | None = None
    _receiver: End | None = None
    _pressed: Pointer | None = None

    def press(self, pointer: Pointer) -> None:
        if self._sender is None:
            self._sender = self._receiver = self._end(pointer)
            self._pressed = pointer

    def move(self, pointer: Pointer) -> None:
        self._receiver = end = self._end(pointer)
        self.editor.focus.set_hover(Item("node", end) if isinstance(end, int) else None)
        if self._sender is not None:
            self.canvas.update()

    def release(self, pointer: Pointer) -> None:
        sender, receiver, pressed = self._sender, self._end(pointer), self._pressed
        if sender is None or pressed is None or sender == receiver or not pointer.far_from(pressed):
            return
        self.forget()
        instance = self.editor.document.instance
        if not self.edit("Add link", lambda old: _with_link(old, sender, receiver)):
            return
        self.editor.focus.select(links=[instance.link_count])
        if instance.has_matrix and not (isinstance(sender, int) and isinstance(receiver, int)):
            self.editor.remarked.emit(MATRIX_HINT)

    def cancel(self) -> bool:
        drawing = self._sender is not None
        self.forget()
        return drawing

    def forget(self) -> None:
        self._sender = self._receiver = self._pressed = None
        self.canvas.update()

    def paint(self, sketch: Sketch) -> None:
        if self._sender is None or self._receiver is None:
            return
        scene, accent = self.editor.scene, sketch.theme.accent
        ends = np.array([scene.xy[end] if isinstance(end, int) else end for end in (self._sender, self._receiver)])
        line = sketch.view.to_pixels(ends)
        sketch.arrows(line[None], accent, 2, gap=4.5, dashed=True)
        sketch.symbols(line[:1], "dot", 4.5, accent)
        if self._sender != self._receiver:
            sketch.symbols(line[1:], "ring", 4.5, accent)
            if not scene.instance.has_matrix:
                sketch.label(metres_text(math.dist(*ends)), line[1], ((0.7, -0.7), (-0.7, 0.7)), 12, accent)

    def _end(self, pointer: Pointer) -> End:
        node = self.canvas.node_under(pointer)
        return node_place(self.canvas, pointer) if node is None else node


def _with_link(instance: Instance, sender: End, receiver: End) -> Instance:
    instance, tail = _with_node(instance, sender)
    instance, head = _with_node(instance, receiver)
    return edits.add_links(instance, [tail], [head])


def _with_node(instance: Instance, end: End) -> tuple[Instance, int]:
    return (instance, end) if isinstance(end, int) else (edits.add_nodes(instance, [end]), instance.node_count)
