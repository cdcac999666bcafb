"""When the panel has something to do."""

from sinrgui.gui.state.editor import Editor


def applies(editor: Editor) -> bool:
    """Whether there are slots to trade."""
    goal, instance = editor.solving.options.goal, editor.document.instance
    return goal.counts_slots and bool(instance.packets if goal.moves_packets else instance.link_count)
