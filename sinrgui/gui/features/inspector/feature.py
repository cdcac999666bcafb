"""The Inspector panel, and the culprits that it marks on the canvas."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.canvas.layers.marks import BlameLayer
from sinrgui.gui.features.inspector.caption import Caption
from sinrgui.gui.features.inspector.what_if import WhatIf
from sinrgui.gui.shell.window import Window


class Inspector:
    def __init__(self, window: Window) -> None:
        self._window, self.what_if, self.culprits = window, WhatIf(window), BlameLayer("culprits")
        self._caption = Caption(window, self.culprits)
        window.canvas.add_layer(self.culprits)
        window.add_panel("right", "Inspector", 0, self._panel)

    def _panel(self) -> QWidget:
        from sinrgui.gui.features.inspector.panel import InspectorPanel

        return InspectorPanel(self._window, self.culprits, self.what_if)
