"""The layout and switches of the window that was closed last, for the next one; and a way back to the defaults."""

from typing import Any

from PySide6.QtCore import QByteArray, Qt

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.preference_store import preference, remember
from sinrgui.gui.widgets.appearance import MODES, SIZES, appearance

_LARGEST_DOCK = 10_000


def _size(value: object) -> int | None:
    return value if isinstance(value, int) and 0 < value < _LARGEST_DOCK else None


def restore_appearance() -> None:
    if (mode := preference("appearance", MODES[0])) in MODES and mode != appearance().mode:
        appearance().set_mode(mode)
    if (size := preference("size", SIZES[0])) in SIZES:
        appearance().set_size(size)


def _panels_of_docks() -> dict[str, Any]:
    """The layout that the first release kept, as "docks". Its left dock is now part of the right one."""
    docks: dict[str, Any] = preference("docks", {})
    sides: dict[str, dict[str, Any]] = {side: dock for side, dock in docks.items() if isinstance(dock, dict)}
    right, bottom = sides.get("right", {}), sides.get("bottom", {})
    heights = {str(bottom.get("tab")): bottom.get("size")}
    return heights | {"right": right.get("shown"), "bottom": bottom.get("shown"), "width": right.get("size")}


class Preferences:
    def __init__(self, window: Window) -> None:
        self._window, self._canvas = window, window.canvas
        self._default_layers = self._layers()
        self._default_size = window.size()
        self._canvas.layers_changed.connect(self._note_new_layers)
        window.closing.connect(self._remember)
        window.action_table.add(Action("reset-preferences", "Reset La&yout and Preferences", "Edit", 800, self._reset))

    def restore(self) -> bool:
        """Whatever is missing or damaged keeps its default. Tells whether the window got its old place."""
        window = self._window
        placed = window.restoreGeometry(QByteArray.fromHex(preference("geometry", "").encode(errors="ignore")))
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowFullScreen)
        self._restore_panels(preference("panels", _panels_of_docks()))
        self._switch(preference("live", True), preference("snap", False), preference("layers", {}))
        return placed

    def _restore_panels(self, panels: dict[str, Any]) -> None:
        workspace = self._window.workspace
        workspace.chosen_width = _size(panels.get("width"))
        for side, dock in workspace.docks.items():
            for page in dock.pages:
                page.chosen_height = _size(panels.get(page.title))
            dock.set_wanted(panels.get(side) is not False)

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
            size=appearance().size,
            live=window.editor.solving.live,
            snap=self._canvas.snap,
            layers=self._layers(),
            **({} if window.isFullScreen() else self._layout()),  # a presentation's layout is not for working in
        )

    def _layout(self) -> dict[str, Any]:
        workspace = self._window.workspace
        panels: dict[str, int | None] = {side: dock.wanted for side, dock in workspace.docks.items()}
        panels |= {page.title: page.chosen_height for page in workspace.docks["bottom"].pages if page.chosen_height}
        geometry = bytes(self._window.saveGeometry().data()).hex()
        return {"panels": {**panels, "width": workspace.chosen_width}, "geometry": geometry}

    def _reset(self) -> None:
        appearance().set_mode(MODES[0])
        appearance().set_size(SIZES[0])
        self._switch(True, False, self._default_layers)
        if not (self._window.isMaximized() or self._window.isFullScreen()):
            self._window.resize(self._default_size)
        self._window.workspace.reset()
        self._remember()
        self._window.status.flash("Layout and preferences were reset")
