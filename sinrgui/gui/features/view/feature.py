"""Zoom, layers, panels and appearance; and what the window must say about the picture."""

from functools import partial

from PySide6.QtGui import QKeySequence

from sinrgui.gui.canvas.layer import Layer
from sinrgui.gui.canvas.layers.computed import ComputedLayer
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.docks import Dock
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.appearance import MODES, SIZES, appearance

_MATRIX = "This moves only the picture: the matrix stays as it is"


class ViewMenu:
    def __init__(self, window: Window) -> None:
        self._window, self._canvas = window, window.canvas
        self._instance = window.editor.document.instance
        keys, add, canvas = QKeySequence.StandardKey, window.action_table.add, window.canvas
        add(
            Action("fit", "&Fit", "View", 0, canvas.fit_all, ("F",), "fit-to-screen-outline", "Show the whole network"),
            Action(
                "zoom-in",
                "Zoom &In",
                "View",
                1,
                partial(canvas.zoom, 1.5),
                (keys.ZoomIn, "Ctrl+="),
                "magnify-plus-outline",
            ),
            Action(
                "zoom-out",
                "Zoom &Out",
                "View",
                2,
                partial(canvas.zoom, 1 / 1.5),
                (keys.ZoomOut,),
                "magnify-minus-outline",
            ),
        )
        for layer in canvas.layers:
            if layer.title:
                add(self._layer_action(layer))
        for number, dock in enumerate(window.docks.values(), 1):
            name, flip, shown = dock.name, partial(_flip, dock), partial(getattr, dock, "wanted")
            add(Action(name, name.title(), "View", 400 + number, flip, (f"Ctrl+{number}",), checked=shown))
        for size in SIZES:
            choose, chosen = partial(appearance().set_size, size), partial(_is_size, size)
            add(Action(f"size-{size:.0%}", f"{size:.0%}", "View/Interface Size", 501, choose, checked=chosen))
        for mode in MODES:
            choose, chosen = partial(appearance().set_mode, mode), partial(_is_mode, mode)
            add(Action(f"appearance-{mode}", mode.title(), "View/Appearance", 500, choose, checked=chosen))
        window.editor.document.changed.connect(self._tell_of_matrix)

    def _layer_action(self, layer: Layer) -> Action:
        return Action(
            f"layer-{layer.name}",
            layer.title,
            "View/Layers",
            300 if layer.exclusive else 400 if isinstance(layer, ComputedLayer) else 200,
            lambda: self._canvas.switch_layer(layer.name, not layer.on),
            enabled=lambda: not layer.refusal(self._window.editor.scene),
            checked=lambda: layer.on,
        )

    def _tell_of_matrix(self) -> None:
        before, now = self._instance, self._window.editor.document.instance
        self._instance = now
        same_matrix = now.has_matrix and now.distances is before.distances and now.gains_db is before.gains_db
        if same_matrix and now.positions is not before.positions:
            self._window.status.flash(_MATRIX)


def _flip(dock: Dock) -> None:
    dock.set_wanted(not dock.wanted)


def _is_size(size: float) -> bool:
    return appearance().size == size


def _is_mode(mode: str) -> bool:
    return appearance().mode == mode
