"""Cutting doors into walls."""

from functools import partial

import numpy as np

from sinrgui.gui.canvas.drags import write_length
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, Tool
from sinrgui.model.editing import wall_edits


class DoorTool(Tool):
    name, title, key, icon = "door", "Door", "D", "door"
    hint = "Click a wall to cut a door into it"

    width_m = wall_edits.DOOR_M
    _pointer: Pointer | None = None

    def press(self, pointer: Pointer) -> None:
        if (wall := self.canvas.wall_at(pointer.pixel)) is not None:
            self.editor.focus.select()
            self.edit("Cut door", partial(wall_edits.cut_door, wall=wall, point=pointer.metres, width_m=self.width_m))

    def move(self, pointer: Pointer) -> None:
        self._pointer = pointer
        self.canvas.update()

    def paint(self, sketch: Sketch) -> None:
        pointer = self._pointer if self.canvas.underMouse() else None
        if pointer and (wall := self.canvas.wall_at(pointer.pixel)) is not None:
            posts = wall_edits.door_posts(self.canvas.scene.instance.walls[wall], pointer.metres, self.width_m)
            gap = sketch.view.to_pixels(np.array(posts))
            sketch.lines(gap[None], sketch.theme.paper, 7)
            sketch.lines(gap[None], sketch.theme.accent, dashed=True)
            sketch.symbols(gap, "square", 4, sketch.theme.accent)
            write_length(sketch, *posts)
