"""The Iteration panel, which is imported when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.shell.window import Window


def add_iteration(window: Window) -> None:
    def make() -> QWidget:
        from sinrgui.gui.features.iteration.panel import IterationPanel

        return IterationPanel(window.editor)

    solving = window.editor.solving
    window.add_panel("bottom", "Iteration", 30, make, lambda: solving.has_work and solving.options.goal.has_thresholds)
