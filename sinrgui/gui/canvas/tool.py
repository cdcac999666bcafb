"""What every tool is."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, Qt

from sinrgui.gui.canvas.sketch import Sketch

if TYPE_CHECKING:
    from sinrgui.gui.canvas.editor_canvas import Canvas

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

    def far_from(self, other: "Pointer") -> bool:
        return (self.pixel - other.pixel).manhattanLength() >= DRAG_PIXELS


class Tool:
    """The canvas hands the left button and the keys to one tool. It pans and zooms by itself."""

    name = ""
    title = ""
    key = ""
    icon = ""
    hint = ""
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, canvas: "Canvas") -> None:
        self.canvas, self.editor = canvas, canvas.editor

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
