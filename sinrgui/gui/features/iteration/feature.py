"""The Iteration panel, which is imported when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.shell.window import Window


def add_iteration(window: Window) -> None:
    def make() -> QWidget:
        from sinrgui.gui.features.iteration.panel import IterationPanel

        return IterationPanel(window.editor)

    def in_doubt() -> bool:
        """A solver's powers always settle. Whether any do is a question once one has edited by hand."""
        return bool(window.editor.document.override) and window.editor.solving.options.goal.has_thresholds

    window.add_panel("bottom", "Iteration", 30, make, in_doubt)
