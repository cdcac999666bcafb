"""Solve → Sweep."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.model import Instance

if TYPE_CHECKING:
    from sinrgui.gui.features.sweep.dialog import SweepDialog


class Sweep:
    def __init__(self, window: Window) -> None:
        self._window = window
        self.dialog: SweepDialog | None = None
        window.action_table.add(Action("sweep", "S&weep…", "Solve", 120, self._show, ("F7",), "chart-line"))
        window.closing.connect(self._close)

    def _show(self) -> None:
        if self.dialog is None:
            from sinrgui.gui.features.sweep.dialog import SweepDialog

            self.dialog = SweepDialog(self._window.editor)
            self.dialog.setWindowIcon(self._window.windowIcon())
            self.dialog.opened.connect(self._open)
        self.dialog.present()

    def _open(self, instance: Instance, name: str, chosen: Mapping[str, Any]) -> None:
        window = self._window
        window.raise_()
        window.activateWindow()
        if window.editor.open_if_agreed(instance, name, chosen):
            window.status.flash("Solve → Sweep… leads back to the plot")

    def _close(self) -> None:
        if self.dialog:
            self.dialog.close()
            self.dialog.deleteLater()
