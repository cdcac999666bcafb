"""Following the targets of a page, which may have been written before the last edit."""

from sinrgui.gui.shell.explanation_page import Target
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Item, Selection, indices_hold
from sinrgui.model import Instance, Solution


def still_meant(editor: Editor, instance: Instance, solution: Solution | None, target: Target | None) -> Item | None:
    """The item that a target of a page about `instance` and `solution` means now, if any."""
    if not isinstance(target, Item) or not indices_hold(instance, editor.document.instance):
        return None
    return target if solution is editor.scene.solution else target._replace(row=None)


def go_to(editor: Editor, instance: Instance, solution: Solution | None, target: Target) -> None:
    focus = editor.focus
    if isinstance(target, Selection) and indices_hold(instance, editor.document.instance):
        focus.select(nodes=target.nodes, links=target.links)
        focus.reveal_requested.emit(target.all_nodes(editor.document.instance))
    elif item := still_meant(editor, instance, solution, target):
        if solution is not None and item.row is not None:
            _keep_in_sight(editor, solution, item.row)
        focus.select_item(item, reveal=True)


def _keep_in_sight(editor: Editor, solution: Solution, row: int) -> None:
    """If one slot or channel is shown, it becomes that of the row."""
    focus, sent = editor.focus, solution.transmissions
    focus.set_cell(focus.slot and int(sent.slot[row]), focus.channel and int(sent.channel[row]))
