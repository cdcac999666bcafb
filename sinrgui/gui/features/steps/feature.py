"""The Steps panel, which is imported when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.features.steps.stepping import Stepping
from sinrgui.gui.shell.window import Window


def add_steps(window: Window) -> Stepping:
    def make() -> QWidget:
        from sinrgui.gui.features.steps.panel import StepsPanel

        return StepsPanel(window, stepping)

    stepping, solving = Stepping(window), window.editor.solving
    window.add_panel("bottom", "Steps", 20, make, lambda: solving.has_work and solving.follows_paper)
    return stepping
