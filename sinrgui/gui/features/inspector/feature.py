"""The Inspector panel, and the culprits that it marks on the canvas."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.canvas.layers.marks import BlameLayer
from sinrgui.gui.features.inspector.caption import Caption
from sinrgui.gui.features.inspector.what_if import WhatIf
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window


class Inspector:
    def __init__(self, window: Window) -> None:
        self._window, self.what_if, self.culprits = window, WhatIf(window), BlameLayer("culprits")
        self._caption = Caption(window, self.culprits)
        window.canvas.add_layer(self.culprits)
        window.add_panel("right", "Inspector", 0, self._panel)
        focus = window.editor.focus
        window.action_table.add(
            Action(
                "rename", "Rena&me", "Edit", 203, self._rename, ("F2",), enabled=lambda: bool(focus.selection.single)
            )
        )

    def _rename(self) -> None:
        from sinrgui.gui.features.inspector.panel import InspectorPanel

        panel = self._window.show_panel("Inspector")
        assert isinstance(panel, InspectorPanel)
        panel.refresh_now()
        panel.title.setFocus()
        panel.title.selectAll()

    def _panel(self) -> QWidget:
        from sinrgui.gui.features.inspector.panel import InspectorPanel

        return InspectorPanel(self._window, self.culprits, self.what_if)
