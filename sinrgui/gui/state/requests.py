"""What one feature may ask of another, without knowing which one answers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal


class Requests(QObject):
    add_table = Signal(str)  # pasted text, to be read and added to the document
    offer_links = Signal(object)  # a network was opened that has none; a rule to start from, or None
    offer_plan = Signal(object)  # a network was imported; what the reader gave, as a Loaded
    context_menu = Signal(object)  # for the selection, at a QPoint of the screen
    show_step = Signal(object)  # the step of the paper's algorithm that decided on an Item
    export_film = Signal()  # a GIF of the solution playing
    captions = Signal(bool)  # whether to explain the selection on the canvas, since the panels are hidden

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        # Each makes a widget for the inspector, whose `refresh()` shows or hides it by what is selected.
        self.inspector_forms: list[Callable[[], Any]] = []
        self.file_handlers: dict[str, Callable[[Path], object]] = {}  # by extension, for files that hold no network
