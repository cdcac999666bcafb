"""Presentation mode: the canvas and the toolbar alone, full screen and in large type."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolBar

from sinrgui.gui.canvas.sketch import scaled_font
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.docks import Dock
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.appearance import appearance
from sinrgui.gui.widgets.text import label

_LARGER, _LARGER_STATUS = 1.7, 1.35
_MOST_CHARACTERS = 400
_HINT = "← → step   Enter play   Home all   Esc leave"
_NO_STEPS = "Only the results of kesselheim and no-regret have steps"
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


class Presentation(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self.on = False
        self._hidden: list[Dock] = []
        self.caption, self._caption_bar = label(wrap=True), QToolBar("Caption", movable=False)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.caption.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._caption_bar.addWidget(self.caption)
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self._caption_bar)
        self._caption_bar.hide()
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
        window.notices.changed.connect(self._show_caption)
        window.editor.document.replaced.connect(self._show_caption)
        appearance().changed.connect(self._set_sizes)
        self._set_sizes()
        window.canvas.key_handlers.insert(0, self._key)
        window.close_guards.insert(0, self._leave)  # so that the layout that is remembered is the usual one

    def switch(self, on: bool) -> None:
        window, canvas = self._window, self._window.canvas
        if on == self.on:
            return
        self.on = on
        if on:
            self._state = window.windowState()
            self._hidden = [dock for dock in window.docks.values() if dock.wanted]
            canvas.set_tool(canvas.default_tool)
        for dock in self._hidden:
            dock.set_wanted(not on)
        window.menuBar().setVisible(not on)
        self._caption_bar.setVisible(on)
        self._show_caption()
        window.editor.requests.captions.emit(on)
        window.status.readout.setVisible(not on)
        window.status.set_standing_hint(_HINT if on else "")
        window.setWindowState(Qt.WindowState.WindowFullScreen if on else self._state)
        self._set_sizes()
        canvas.fit()
        canvas.setFocus()
        window.action_table.refresh()

    def _set_sizes(self) -> None:
        """A presentation enlarges whatever size the interface has."""
        window, font = self._window, QApplication.font()
        larger, larger_status = (_LARGER, _LARGER_STATUS) if self.on else (1, 1)
        window.canvas.setFont(scaled_font(font, larger))
        window.canvas.symbol_size = larger * appearance().size
        window.canvas.redraw()
        for text in (window.status, self.caption):
            text.setFont(scaled_font(font, larger_status))
        self.caption.setFixedHeight(2 * self.caption.fontMetrics().lineSpacing())  # so that the picture holds still

    def _show_caption(self) -> None:
        """With the panels away, the foremost notice is read here. What the file says of itself beats a mere remark."""
        if self.on:
            ranked = self._window.notices.ranked
            texts = [notice.text for notice in ranked if notice.level != "info" or notice.topic == "selected"]
            texts += [self._window.editor.document.instance.description, *(notice.text for notice in ranked)]
            self.caption.setText(next(filter(None, texts), "")[:_MOST_CHARACTERS])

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
