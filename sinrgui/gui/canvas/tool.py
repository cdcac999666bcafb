"""What every tool is, and what it may ask of the canvas."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt

from sinrgui.gui.canvas.layers.grid import grid_step
from sinrgui.gui.canvas.layers.walls import WallsLayer, wall_lines
from sinrgui.gui.canvas.projection import nearest_segment
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.surface import Surface
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Item
from sinrgui.model import InputError, Instance

DRAG_PIXELS = 4  # a press that moves less is a click


@dataclass(frozen=True)
class Pointer:
    """Where the mouse is. `metres` is on the grid when snapping is on, and `held` tells whether the button is down."""

    pixel: QPointF
    metres: tuple[float, float]
    held: bool
    modifiers: Qt.KeyboardModifier

    @property
    def shift(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.ShiftModifier)

    @property
    def free(self) -> bool:
        """Whether Ctrl is held, which keeps things from snapping to walls and from taking joined walls along."""
        return bool(self.modifiers & Qt.KeyboardModifier.ControlModifier)

    def far_from(self, other: "Pointer") -> bool:
        return (self.pixel - other.pixel).manhattanLength() >= DRAG_PIXELS


class ToolSurface(Surface):
    """The canvas as a tool sees it: where the mouse would put a node, and what lies under it."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.editor, self.snap = editor, False

    @property
    def snap_step(self) -> float | None:
        return grid_step(self.view) if self.snap else None

    def placed(self, x: float, y: float) -> tuple[float, float]:
        """Where a node goes that is put here: on the grid, or else at round digits that are finer than a pixel."""
        step = self.snap_step or 10.0 ** math.floor(math.log10(1 / self.view.scale))
        digits = 1 - math.floor(math.log10(step))
        return round(round(x / step) * step, digits) + 0.0, round(round(y / step) * step, digits) + 0.0

    def node_under(self, pointer: Pointer) -> int | None:
        """The node under the mouse, or on the grid point that the mouse snaps to."""
        node = self.projection.node_at(pointer.pixel)
        return self.projection.node_at(self.view.point(*pointer.metres)) if node is None and self.snap else node

    def item_at(self, pixel: QPointF) -> Item | None:
        """What is drawn there. The hops of packets lie over the links, and those over the walls."""
        if item := self._network_item_at(pixel):
            return item
        wall = self.wall_at(pixel)
        return None if wall is None else Item("wall", wall)

    def shows(self, name: str) -> bool:
        return any(layer.name == name and layer.on and not layer.refusal(self.scene) for layer in self.layers)

    def wall_at(self, pixel: QPointF) -> int | None:
        if not self.shows(WallsLayer.name):
            return None
        lines, walls = wall_lines(self.scene.instance, self.view)
        found = nearest_segment(lines, pixel)
        return None if found is None else int(walls[found])

    def _network_item_at(self, pixel: QPointF) -> Item | None:
        item, scene = self.projection.item_at(pixel), self.editor.scene
        if (item and item.kind == "node") or scene.solution is None or not scene.solution.options.moves_packets:
            return item
        sent = scene.solution.transmissions
        found = nearest_segment(self.projection.segments(sent.sender[scene.rows], sent.receiver[scene.rows]), pixel)
        return item if found is None else Item("packet", int(sent.item[scene.rows[found]]), int(scene.rows[found]))


class Tool:
    """The canvas hands the left button and the keys to one tool. It pans and zooms by itself."""

    name = ""
    title = ""
    key = ""
    icon = ""
    hint = ""
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, canvas: ToolSurface) -> None:
        self.canvas, self.editor = canvas, canvas.editor

    def edit(self, text: str, change: Callable[[Instance], Instance], gesture: object = None) -> bool:
        """Change the document at once. Tells whether it was done; if not, as at a limit, the reason is shown."""
        try:
            changed = change(self.editor.document.instance)
        except InputError as error:
            self.editor.failed.emit(InputError(f"{text} was not done: {error}"))
            return False
        self.editor.document.edit(text, changed, gesture=gesture)
        return True

    def press(self, pointer: Pointer) -> None: ...

    def move(self, pointer: Pointer) -> None: ...

    def release(self, pointer: Pointer) -> None: ...

    def double_click(self, pointer: Pointer) -> None:
        self.press(pointer)

    def key_press(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        """Tells whether the key was used."""
        return False

    def claims(self, key: int) -> bool:
        """Whether a key goes to the tool just now, even if it is the shortcut of an action."""
        return False

    def cancel(self) -> bool:
        """Give up the gesture that is going on, and tell whether there was one."""
        return False

    def forget(self) -> None:
        """Indices that the tool holds may have lost their meaning: drop the gesture without touching the document."""

    def paint(self, sketch: Sketch) -> None:
        """Draw a preview over everything else."""
