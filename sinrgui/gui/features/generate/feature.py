"""Insert → Generate."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state import default_goals
from sinrgui.model import Instance
from sinrgui.model.editing import edits, item_edits

if TYPE_CHECKING:
    from sinrgui.generators import Kind
    from sinrgui.gui.features.generate.dialog import GenerateDialog


def _beside(made: Instance, instance: Instance) -> Instance:
    """The network with the new part to its right."""
    if not instance.node_count:
        return edits.merge(instance, made)
    old, new = instance.positions[:, :2], made.positions[:, :2]
    gap = 0.15 * max(np.ptp(old, axis=0).max(), np.ptp(new, axis=0).max())
    by = np.array([old[:, 0].max() + gap - new[:, 0].min(), old[:, 1].mean() - new[:, 1].mean()])
    return edits.merge(instance, item_edits.shifted(made, by.round()))


class Generate:
    def __init__(self, window: Window) -> None:
        self._window = window
        self.dialog: GenerateDialog | None = None
        window.action_table.add(
            Action("generate", "&Generate…", "Insert", 200, self._ask, ("Ctrl+G",), "dice-5-outline")
        )

    def _ask(self) -> None:
        if self.dialog is None:
            from sinrgui.gui.features.generate.dialog import GenerateDialog

            self.dialog = GenerateDialog(self._window, self._window.editor.new_worker())
            self.dialog.chosen.connect(self._insert)
        self.dialog.open_on(self._window.editor.document.instance)

    def _insert(self, kind: "Kind", made: Instance, adding: bool) -> None:
        window, editing = self._window, self._window.editor.editing

        def then(before: Instance, after: Instance) -> None:
            if adding and before.node_count:
                editing.select_added(before, after)
            else:
                window.editor.focus.select()
            solving = window.editor.solving
            if (
                not kind.transforms
                and not window.editor.document.override
                and bool(after.packets) != solving.options.moves_packets
            ):
                goal = default_goals.FOR_NEW_PACKETS if after.packets else default_goals.FOR_DRAWN_LINKS
                solving.set_options(problem=goal.name, with_last_edit=True)
            window.canvas.fit()

        change = partial(_beside, made) if adding else lambda _: made
        editing.apply(f"Generate {kind.label.lower()}", change, large=made.node_count > 10_000, then=then)
