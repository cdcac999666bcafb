"""Placing nodes."""

from sinrgui.gui.canvas.tool import Pointer, Tool
from sinrgui.gui.canvas.wall_snapping import node_place
from sinrgui.gui.features.drawing.link_tool import MATRIX_HINT
from sinrgui.gui.state.focus import Item
from sinrgui.model.editing import edits


class NodeTool(Tool):
    name, title, key, icon = "node", "Node", "N", "circle-double"
    hint = "Click to place a node"

    def press(self, pointer: Pointer) -> None:
        instance, node = self.editor.document.instance, self.canvas.node_under(pointer)
        if node is None:
            if not self.edit("Add node", lambda old: edits.add_nodes(old, [node_place(self.canvas, pointer)])):
                return
            if instance.has_matrix:
                self.editor.remarked.emit(MATRIX_HINT)
        self.editor.focus.select(nodes=[instance.node_count if node is None else node])

    def move(self, pointer: Pointer) -> None:
        node = self.canvas.node_under(pointer)
        self.editor.focus.set_hover(None if node is None else Item("node", node))
