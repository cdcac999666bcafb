"""When the panel has something to do."""

from sinrgui.gui.state.editor import Editor


def applies(editor: Editor) -> bool:
    """Whether there are slots to trade."""
    return editor.solving.options.goal.counts_slots and editor.solving.has_work
