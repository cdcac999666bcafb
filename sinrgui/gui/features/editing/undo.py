"""Undo and redo."""

from PySide6.QtGui import QKeySequence

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window


class Undo:
    def __init__(self, window: Window) -> None:
        self._canvas = window.canvas
        self._history = history = window.editor.document.history
        keys = QKeySequence.StandardKey
        window.action_table.add(
            Action(
                "undo",
                "&Undo",
                "Edit",
                0,
                self._undo,
                (keys.Undo,),
                "undo",
                enabled=history.can_undo,
                label=lambda: _named("&Undo", history.undo_text()),
            ),
            Action(
                "redo",
                "&Redo",
                "Edit",
                1,
                self._redo,
                (keys.Redo,),
                "redo",
                enabled=history.can_redo,
                label=lambda: _named("&Redo", history.redo_text()),
            ),
        )

    def _undo(self) -> None:
        """In the middle of a gesture, undo takes back only that."""
        if not self._canvas.tool.cancel():
            self._history.undo()

    def _redo(self) -> None:
        self._canvas.tool.cancel()
        self._history.redo()


def _named(verb: str, step: str) -> str:
    return f"{verb} {step.replace('&', '&&')}".strip()
