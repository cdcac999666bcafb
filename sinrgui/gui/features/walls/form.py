"""The inspector's fields for the selected walls."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QGridLayout, QWidget

from sinrgui.gui.canvas.sketch import scaled_font
from sinrgui.gui.features.walls.material_fields import MaterialBox, loss_field
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.text import label
from sinrgui.model import Instance
from sinrgui.model.editing import wall_edits
from sinrgui.model.units import counted


class WallForm(QWidget):
    """What is typed goes to the walls that it shows, even if a click has just selected others."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._ids = editor, list[str]()
        self.material, self.loss = MaterialBox(), loss_field()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(6)
        grid.setVerticalSpacing(1)
        for column, field in enumerate((self.material, self.loss)):
            caption = label(field.accessibleName(), muted=True)
            caption.setFont(scaled_font(caption.font(), 0.92))
            grid.addWidget(caption, 0, column)
            grid.addWidget(field, 1, column)
            grid.setColumnStretch(column, 1)
        self.material.textActivated.connect(
            lambda name: self._edit("material", partial(wall_edits.set_material, material=name))
        )
        self.loss.committed.connect(lambda level: self._edit("loss", partial(wall_edits.set_loss, loss_db=level)))

    def refresh(self) -> None:
        walls = [self._editor.document.instance.walls[at] for at in self._editor.focus.selection.walls]
        self._ids = [wall.id for wall in walls]
        self.setVisible(bool(walls))
        if walls:
            materials = {wall.material for wall in walls}
            self.material.show_material(materials.pop() if len(materials) == 1 else "mixed")
            self.loss.set_shared(np.array([wall.loss_db for wall in walls]))

    def _edit(self, what: str, change: Callable[..., Instance]) -> None:
        ids, named = set(self._ids), self._ids[0] if len(self._ids) == 1 else counted(len(self._ids), "wall")
        self._editor.editing.apply(
            f"Change the {what} of {named}",
            lambda old: change(old, [at for at, name in enumerate(old.wall_ids) if name in ids]),
        )
