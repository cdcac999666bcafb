"""Presentation mode: the canvas and the toolbar alone, full screen and in large type."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from sinrgui.gui.canvas.sketch import scaled_font
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window

_LARGER, _LARGER_STATUS = 1.7, 1.35
_HINT = "← → step   Enter play   Home all   Esc leave"
_NO_STEPS = "Only a result of kesselheim has steps"
Key = Qt.Key
# For each key: the action for a schedule, and the one that walks through the paper's algorithm.
_KEYS = {
    Key.Key_Right: ("next-slot", "step-forward"),
    Key.Key_PageDown: ("next-slot", "step-forward"),
    Key.Key_Left: ("previous-slot", "step-back"),
    Key.Key_PageUp: ("previous-slot", "step-back"),
    Key.Key_Return: ("play", "play-steps"),
    Key.Key_Enter: ("play", "play-steps"),
    Key.Key_Home: ("all-slots", "leave-steps"),
}


class Presentation:
    def __init__(self, window: Window) -> None:
        self._window = window
        self.on = False
        self._hidden: list[QWidget] = []
        self._state = window.windowState()
        window.action_table.add(
            Action(
                "present",
                "P&resentation",
                "View",
                600,
                lambda: self.switch(not self.on),
                ("F11",),
                checked=lambda: self.on,
            )
        )
        window.canvas.key_handlers.insert(0, self._key)
        window.close_guards.insert(0, self._leave)  # so that the layout that is remembered is the usual one

    def switch(self, on: bool) -> None:
        window, canvas = self._window, self._window.canvas
        if on == self.on:
            return
        self.on = on
        if on:
            self._state = window.windowState()
            self._hidden = [each for each in (*window.docks.values(), window.menuBar()) if each.isVisible()]
            canvas.set_tool(canvas.default_tool)
        for widget in self._hidden:
            widget.setVisible(not on)
        window.editor.requests.captions.emit(on)
        canvas.setFont(scaled_font(window.font(), _LARGER if on else 1))
        window.status.setFont(scaled_font(window.font(), _LARGER_STATUS if on else 1))
        window.status.readout.setVisible(not on)
        window.status.set_standing_hint(_HINT if on else "")
        window.setWindowState(Qt.WindowState.WindowFullScreen if on else self._state)
        canvas.symbol_size = _LARGER if on else 1.0
        canvas.fit()
        canvas.setFocus()
        window.action_table.refresh()

    def _leave(self) -> bool:
        self.switch(False)
        return True

    def _key(self, event: QKeyEvent) -> bool:
        key, solution = Key(event.key()), self._window.editor.scene.solution
        if self.on and key == Key.Key_Escape:
            return self._leave()
        if not self.on or key not in _KEYS:
            return False
        one_slot = solution is None or solution.goal.one_slot
        if one_slot and key != Key.Key_Home and not self._window.action_table["step-forward"].isEnabled():
            self._window.status.flash(_NO_STEPS)
        self._window.action_table[_KEYS[key][one_slot]].trigger()
        return True
