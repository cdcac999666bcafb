"""Adding packets: click nodes in turn for a fixed path, or drag from source to destination for a request."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt

from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, Tool, ToolSurface
from sinrgui.gui.state.focus import Item, extends
from sinrgui.model import Instance
from sinrgui.model.editing import edits
from sinrgui.solvers.graphs.paths import Path, fewest_hops_between


class PacketTool(Tool):
    name, title, key, icon = "packet", "Packet", "P", "email-fast-outline"
    hint = "Drag from source to destination, or click a path node by node and press Enter"

    def __init__(self, canvas: ToolSurface) -> None:
        super().__init__(canvas)
        self._path: list[int] = []
        self._pressed: Pointer | None = None  # set while the first press may still become a drag
        self._pointer: Pointer | None = None
        self._requests: list[tuple[int, int]] = []
        self._worker = self.editor.new_worker()
        self.editor.document.replaced.connect(self._drop_requests)

    def press(self, pointer: Pointer) -> None:
        node = self.canvas.node_under(pointer)
        if node is None and not self._path:
            self.editor.remarked.emit("A packet starts at a node. Draw links with L, or place nodes with N.")
        elif node is not None and self._path[-1:] != [node]:
            self._pressed = None if self._path else pointer
            self._path.append(node)
        self.move(pointer)

    def move(self, pointer: Pointer) -> None:
        node, self._pointer = self.canvas.node_under(pointer), pointer
        self.editor.focus.set_hover(None if node is None else Item("node", node))
        if self._path:
            self.canvas.update()

    def release(self, pointer: Pointer) -> None:
        pressed, self._pressed, node = self._pressed, None, self.canvas.node_under(pointer)
        if pressed is None or not pointer.far_from(pressed) or node == self._path[0]:
            return
        if node is not None:
            self._requests.append((self._path[0], node))
            instance = self.editor.document.instance
            self._worker.submit(
                partial(fewest_hops_between, instance, [*self._requests]), partial(self._add_requests, instance)
            )
        self.forget()

    def double_click(self, pointer: Pointer) -> None:
        self.press(pointer)
        self._finish()

    def key_press(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        if not self._path or key not in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Backspace):
            return False
        if key == Qt.Key.Key_Backspace:
            self._path.pop()
            self._pressed = None
            self.canvas.update()
        else:
            self._finish()
        return True

    def claims(self, key: int) -> bool:
        return bool(self._path) and key == Qt.Key.Key_Backspace

    def cancel(self) -> bool:
        drawing = bool(self._path)
        self.forget()
        return drawing

    def forget(self) -> None:
        self._path, self._pressed = [], None
        self.canvas.update()

    def paint(self, sketch: Sketch) -> None:
        if not self._path or self._pointer is None:
            return
        pixels, accent = sketch.projection.pixels, sketch.theme.accent
        stops, node = pixels[self._path], self.canvas.node_under(self._pointer)
        end = pixels[node] if node is not None else np.array([self._pointer.pixel.x(), self._pointer.pixel.y()])
        sketch.arrows(np.stack([stops[:-1], stops[1:]], axis=1), accent, 2.5, gap=4.5)
        sketch.arrows(np.array([[stops[-1], end]]), accent, 2, gap=4.5, dashed=True)
        sketch.symbols(stops, "dot", 4.5, accent)
        if len(stops) > 1:
            sketch.label("Enter ends the path", end, ((0.7, -0.7), (-0.7, 0.7)), 12, accent)

    def _finish(self) -> None:
        if len(self._path) > 1:
            path = tuple(self._path)
            self.forget()
            self._add(path[0], path[-1], path)
            if self.editor.solving.options.goal.chooses_paths:
                self.editor.remarked.emit("Routing chooses its own paths. Solve multihop to keep to the one you drew.")

    def _add_requests(self, searched: Instance, paths: list[Path]) -> None:
        requests, self._requests = self._requests, []
        if extends(self.editor.document.instance.node_ids, searched.node_ids):
            for ends, path in zip(requests, paths, strict=True):
                self._add(*ends, path)
                if not path:
                    source, destination = (searched.node_ids[end] for end in ends)
                    self.editor.remarked.emit(
                        f"No usable links lead from {source} to {destination}, so the packet has no path. "
                        "Insert → Connect Within Range makes links."
                    )

    def _add(self, source: int, destination: int, path: Path) -> None:
        instance = self.editor.document.instance
        self.editor.document.edit("Add packet", edits.add_packets(instance, [(source, destination, path)]))
        self.editor.focus.select(packets=[len(instance.packets)])
        self.editor.turn_to_packets()

    def _drop_requests(self) -> None:
        self._worker.cancel()
        self._requests = []
