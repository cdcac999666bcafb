"""The layout and switches of the window that was closed last, for the next one; and a way back to the defaults."""

from typing import Any

from PySide6.QtCore import QByteArray, Qt

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Side, Window
from sinrgui.gui.state.preference_store import preference, remember
from sinrgui.gui.widgets.appearance import MODES, appearance

_LARGEST_DOCK = 10_000


class Preferences:
    def __init__(self, window: Window) -> None:
        self._window, self._canvas = window, window.canvas
        self._default_layers = self._layers()
        self._default_size = window.size()
        self._canvas.layers_changed.connect(self._note_new_layers)
        window.closing.connect(self._remember)
        window.action_table.add(Action("reset-preferences", "Reset La&yout and Preferences", "Edit", 800, self._reset))

    def restore(self, *, with_appearance: bool) -> bool:
        """Whatever is missing or damaged keeps its default. Tells whether the window got its old place."""
        window, mode = self._window, preference("appearance", MODES[0])
        if with_appearance and mode in MODES and mode != appearance().mode:
            appearance().set_mode(mode)
        placed = window.restoreGeometry(QByteArray.fromHex(preference("geometry", "").encode(errors="ignore")))
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowFullScreen)
        docks: dict[str, Any] = preference("docks", {})
        for side in window.docks:
            if isinstance(docks.get(side), dict):
                self._restore_dock(side, docks[side])
        self._switch(preference("live", True), preference("snap", False), preference("layers", {}))
        return placed

    def _restore_dock(self, side: Side, state: dict[str, Any]) -> None:
        dock, size = self._window.docks[side], state.get("size")
        if isinstance(size, int) and 0 < size < _LARGEST_DOCK:
            direction = Qt.Orientation.Vertical if side == "bottom" else Qt.Orientation.Horizontal
            self._window.resizeDocks([dock], [size], direction)
        for page in dock.pages:
            if page.title == state.get("tab"):
                dock.tabs.setCurrentWidget(page)
        if state.get("shown") is False:
            dock.hide()

    def _layers(self) -> dict[str, bool]:
        return {layer.name: layer.on for layer in self._canvas.layers if layer.title and not layer.passing}

    def _note_new_layers(self) -> None:
        self._default_layers = self._layers() | self._default_layers

    def _switch(self, live: bool, snap: bool, layers: dict[str, Any]) -> None:
        solving = self._window.editor.solving
        if live != solving.live:
            solving.set_live(live)
        self._canvas.snap = snap
        for name, on in self._layers().items():
            if layers.get(name) is (not on):
                self._canvas.switch_layer(name, not on)
        self._window.action_table.refresh()

    def _remember(self) -> None:
        window = self._window
        remember(
            appearance=appearance().mode,
            live=window.editor.solving.live,
            snap=self._canvas.snap,
            layers=self._layers(),
            **({} if window.isFullScreen() else self._layout()),  # a presentation's layout is not for working in
        )

    def _layout(self) -> dict[str, Any]:
        docks = {
            side: {
                "shown": not dock.isHidden(),
                "size": dock.height() if side == "bottom" else dock.width(),
                "tab": dock.tabs.tabText(dock.tabs.currentIndex()),
            }
            for side, dock in self._window.docks.items()
        }
        return {"docks": docks, "geometry": bytes(self._window.saveGeometry().data()).hex()}

    def _reset(self) -> None:
        appearance().set_mode(MODES[0])
        self._switch(True, False, self._default_layers)
        if not (self._window.isMaximized() or self._window.isFullScreen()):
            self._window.resize(self._default_size)
        self._window.reset_layout()
        self._remember()
        self._window.status.flash("Layout and preferences were reset")
