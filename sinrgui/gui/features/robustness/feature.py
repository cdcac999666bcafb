"""The Robustness panel, which is imported when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.features.robustness.relevance import applies
from sinrgui.gui.shell.window import Window


def add_robustness(window: Window) -> None:
    def make() -> QWidget:
        from sinrgui.gui.features.robustness.panel import RobustnessPanel

        return RobustnessPanel(window.editor)

    window.add_panel("bottom", "Robustness", 15, make, lambda: applies(window.editor))
