"""Commands on the selection, and the canvas's context menu."""

from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.focus import KINDS, Selection
from sinrgui.model import Instance
from sinrgui.model.editing import edits, item_edits
from sinrgui.model.units import counted

# Groups of actions by name. The menu shows those that exist and are enabled.
_ON_AN_ITEM = (
    ("put-in", "take-out"),
    ("rename", "reverse", "transform"),
    ("cut", "copy", "duplicate", "delete"),
)
_ON_NOTHING = (
    ("paste", "select-all"),
    ("tool-link", "tool-node", "tool-packet", "tool-wall", "generate"),
    ("floor-plan", "fit", "snap"),
)


def described(selection: Selection) -> str:
    """'link', '3 nodes' or '7 items', for the name of an undo step."""
    kinds = [kind for kind in KINDS if len(selection.of(kind))]
    return counted(len(selection), kinds[0] if len(kinds) == 1 else "item").removeprefix("1 ")


class Edit:
    def __init__(self, window: Window) -> None:
        self._window, self._editor, self._focus = window, window.editor, window.editor.focus
        keys, focus, turnable = QKeySequence.StandardKey, self._focus, self._turnable
        window.action_table.add(
            Action(
                "delete",
                "&Delete",
                "Edit",
                104,
                self.delete,
                (keys.Delete, "Backspace"),
                "delete-outline",
                enabled=self.any_selected,
            ),
            Action(
                "select-all",
                "Select &All",
                "Edit",
                200,
                self._select_all,
                (keys.SelectAll,),
                enabled=lambda: bool(self._editor.document.instance.node_count or self._editor.document.instance.walls),
            ),
            Action(
                "select-none", "Select &None", "Edit", 201, focus.select, ("Ctrl+Shift+A",), enabled=self.any_selected
            ),
            Action(
                "reverse",
                "Re&verse Links",
                "Edit",
                300,
                self._reverse,
                ("R",),
                "swap-horizontal",
                enabled=lambda: len(focus.selection.links) > 0,
            ),
            Action(
                "transform",
                "Rotate and &Scale…",
                "Edit",
                301,
                self._ask_transform,
                ("Ctrl+T",),
                "crop-rotate",
                enabled=turnable,
            ),
            Action(
                "rotate-left",
                "Rotate &Left 15°",
                "Edit",
                302,
                partial(self._rotate, 15),
                ("[",),
                "rotate-left",
                enabled=turnable,
            ),
            Action(
                "rotate-right",
                "Rotate Ri&ght 15°",
                "Edit",
                303,
                partial(self._rotate, -15),
                ("]",),
                "rotate-right",
                enabled=turnable,
            ),
            Action("snap", "Snap to Gr&id", "Edit", 310, self._flip_snap, ("G",), checked=lambda: window.canvas.snap),
        )
        window.editor.requests.context_menu.connect(self.pop_up_menu)
        window.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        window.canvas.customContextMenuRequested.connect(self._canvas_menu)

    def any_selected(self) -> bool:
        return len(self._focus.selection) > 0

    def delete(self, verb: str = "Delete") -> None:
        chosen = self._focus.selection
        change = partial(
            edits.delete, nodes=chosen.nodes, links=chosen.links, packets=chosen.packets, walls=chosen.walls
        )
        self._editor.editing.apply(f"{verb} {described(chosen)}", change)

    def pop_up_menu(self, at: QPoint) -> None:
        """The context menu for the selection, at a place on the screen."""
        table, menu = self._window.action_table, QMenu(self._window)
        table.refresh()
        offered = {action.name: made for action, made in table if made.isEnabled()}
        for group in _ON_AN_ITEM if self.any_selected() else _ON_NOTHING:
            menu.addSeparator()
            menu.addActions([offered[name] for name in group if name in offered])
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(at)

    def _canvas_menu(self, pixel: QPoint) -> None:
        canvas = self._window.canvas
        if canvas.tool.cancel():
            return
        item = canvas.item_at(QPointF(pixel))
        if item is None:
            self._focus.select()
        elif item not in self._focus.selection:
            self._focus.select_item(item)
        self.pop_up_menu(canvas.mapToGlobal(pixel))

    def _select_all(self) -> None:
        self._editor.editing.select_added(Instance(), self._editor.document.instance)

    def _reverse(self) -> None:
        links = self._focus.selection.links
        self._editor.editing.apply(
            f"Reverse {described(Selection(links=links))}", partial(edits.reverse_links, links=links)
        )

    def _turnable(self) -> bool:
        chosen = self._focus.selection
        return len(chosen.links) + len(chosen.walls) > 0 or len(chosen.nodes) > 1

    def _rotate(self, degrees: float) -> None:
        nodes, walls = self._focus.selection.all_nodes(self._editor.document.instance), self._focus.selection.walls
        self._editor.editing.apply("Rotate", partial(item_edits.turned, nodes=nodes, degrees=degrees, walls=walls))

    def _ask_transform(self) -> None:
        from sinrgui.gui.features.editing.transform_dialog import TransformDialog

        TransformDialog(self._window, self._editor).open()

    def _flip_snap(self) -> None:
        canvas = self._window.canvas
        canvas.snap = not canvas.snap
        self._window.status.flash(f"Snapping to the grid is {'on' if canvas.snap else 'off'}")
