"""The Robustness panel, which is imported when it is first shown."""

from PySide6.QtWidgets import QWidget

from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.editor import Editor


def applies(editor: Editor) -> bool:
    """Whether there are slots to trade."""
    goal, instance = editor.solving.options.goal, editor.document.instance
    return goal.counts_slots and bool(instance.packets if goal.moves_packets else instance.link_count)


def add_robustness(window: Window) -> None:
    def make() -> QWidget:
        from sinrgui.gui.features.robustness.panel import RobustnessPanel

        return RobustnessPanel(window.editor)

    window.add_panel("bottom", "Robustness", 15, make)
