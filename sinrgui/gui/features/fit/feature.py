"""Solve → Fit to Measurements."""

from typing import TYPE_CHECKING

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.model.stand_ins import MADE_UP

if TYPE_CHECKING:
    from sinrgui.gui.features.fit.dialog import FitDialog


class Fitting:
    def __init__(self, window: Window) -> None:
        self._window, self._document = window, window.editor.document
        self.dialog: FitDialog | None = None
        self._offered = False
        about = "Find α, the loss at 1 m, the spread and the walls' losses from measured RSSI"
        window.action_table.add(Action("fit-model", "Fit to Meas&urements…", "Solve", 121, self._show, tip=about))
        self._document.changed.connect(self._offer)

    def _offer(self) -> None:
        """Once measurements and positions have come together. An example has its own story to tell."""
        instance, before = self._document.instance, self._offered
        self._offered = instance.gains_db is not None and MADE_UP not in instance.settings and not instance.description
        if not self._offered:
            self._window.notices.hide("fit")
        elif not before:
            text = "The gains are measured, so moving a node changes nothing."
            self._window.notices.show("fit", text, buttons={"Fit a Model…": self._show})

    def _show(self) -> None:
        if self.dialog is None:
            from sinrgui.gui.features.fit.dialog import FitDialog

            self.dialog = FitDialog(self._window)
        self.dialog.show()
        self.dialog.raise_()
        self.dialog.activateWindow()
