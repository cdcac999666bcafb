"""Drawing walls: click from corner to corner, or drag a room. The wall is in the document from its first segment on."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Qt

from sinrgui.gui.canvas.drags import write_length
from sinrgui.gui.canvas.layers.walls import ONLY_DRAWN, WallsLayer, draw_walls
from sinrgui.gui.canvas.projection import clipped
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, Tool
from sinrgui.gui.canvas.wall_snapping import Snap, on_walls, snapped
from sinrgui.model import Instance
from sinrgui.model.building.walls import USUAL_MATERIAL, Point, material_loss_db
from sinrgui.model.editing import wall_edits

_ROOM_PIXELS = 12  # a shorter drag is a click by an unsteady hand


class WallTool(Tool):
    name, title, key, icon = "wall", "Wall", "W", "wall"
    hint = "Click from corner to corner, Enter ends. Drag for a room. Ctrl: no snapping"

    material = USUAL_MATERIAL
    _typed_loss_db: float | None = None
    _corners: tuple[Point, ...] = ()
    _pressed: tuple[Pointer, Point] | None = None
    _room: tuple[Point, Point] | None = None
    _snap: Snap | None = None
    _gesture: object = None
    _wall_id: str | None = None

    @property
    def loss_db(self) -> float:
        usual = material_loss_db(self.material, self.editor.document.instance.radio.chip)
        return usual if self._typed_loss_db is None else self._typed_loss_db

    @property
    def _step(self) -> str:
        return "Draw room" if self._room else "Draw wall"

    def build_with(self, material: str, loss_db: float | None) -> None:
        """For the wall that is being drawn, and those to come. With no loss, they have the material's."""
        self.material, self._typed_loss_db = material, loss_db
        self._show(self._corners)

    def press(self, pointer: Pointer) -> None:
        self._pressed = pointer, self._snapped(pointer).point

    def move(self, pointer: Pointer) -> None:
        self._snap = self._snapped(pointer)
        if self._pressed and pointer.held and not self._corners:
            (pressed, corner), opposite = self._pressed, self._snap.point
            dragged = self._room or (pointer.pixel - pressed.pixel).manhattanLength() >= _ROOM_PIXELS
            if dragged and self._room != (corner, opposite):
                self._room = corner, opposite
                self._show(wall_edits.room(corner, opposite) if corner != opposite else ())
        self.canvas.update()

    def release(self, pointer: Pointer) -> None:
        if self._room:
            self._pressed = None
            self.cancel()
        elif self._pressed:
            corner, self._pressed = self._snapped(pointer).point if self._corners else self._pressed[1], None
            if self._corners and corner in (self._corners[0], self._corners[-1]):
                self._close(corner)
            elif self._show((*self._corners, corner)):
                self._corners += (corner,)

    def double_click(self, pointer: Pointer) -> None:
        self.cancel()

    def claims(self, key: int) -> bool:
        return bool(self._corners) and key in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete, Qt.Key.Key_Z)

    def key_press(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        """While a wall is drawn, Backspace and Undo take back a corner."""
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return self.cancel()
        if not self.claims(key) or (key == Qt.Key.Key_Z and modifiers != Qt.KeyboardModifier.ControlModifier):
            return False
        self._corners = self._corners[:-1]
        self._show(self._corners)
        self.canvas.update()
        return True

    def cancel(self) -> bool:
        """The corners that were clicked stay. A room that is still held is given up."""
        going_on, instance = bool(self._corners or self._pressed), self.editor.document.instance
        if self._room and self._pressed:
            self._show(())
        elif self._wall_id in instance.wall_ids:
            self._finish(instance, instance.wall_ids.index(self._wall_id))
        self.forget()
        return going_on

    def forget(self) -> None:
        self._corners, self._pressed, self._room, self._snap, self._wall_id = (), None, None, None, None
        self.canvas.update()

    def paint(self, sketch: Sketch) -> None:
        if self._snap is None or not self.canvas.underMouse():
            return
        if self._room:
            (left, bottom), (right, top) = self._room
            write_length(sketch, (left, top), (right, top))
            write_length(sketch, (right, top), (right, bottom))
        elif self._corners:
            line = sketch.view.to_pixels(np.array([[self._corners[-1], self._snap.point]]))
            sketch.painter.setOpacity(0.6)
            draw_walls(sketch, clipped(line, sketch.view), self.material)
            sketch.painter.setOpacity(1)
            sketch.symbols(sketch.view.to_pixels(np.array(self._corners)), "square", 4.5, sketch.theme.accent)
            write_length(sketch, self._corners[-1], self._snap.point)
        self._snap.paint(sketch)

    def _snapped(self, pointer: Pointer) -> Snap:
        instance = self.editor.document.instance
        segments = instance.wall_segments
        if self._room and self._wall_id in instance.wall_ids:
            segments = segments[segments.wall != instance.wall_ids.index(self._wall_id)]
        ends = segments.ends if self.canvas.shows(WallsLayer.name) else segments.ends[:0]
        anchors = self._corners[-1:] + self._corners[: len(self._corners) > 2]
        return snapped(self.canvas, pointer, self.canvas.view.to_metres(pointer.pixel), ends, anchors)

    def _close(self, corner: Point) -> None:
        if len(self._corners) > 2 and corner == self._corners[0]:
            self._show((*self._corners, corner))
        self.cancel()

    def _show(self, corners: Sequence[Point]) -> bool:
        """Let the wall in the document have these corners, all in one undo step."""
        if len(corners) < 2:
            if self._wall_id is not None:
                self.editor.document.abandon(self._gesture)
            if self._wall_id not in self.editor.document.instance.wall_ids:
                self._wall_id = None
                return True
        elif self._wall_id is None:
            self._gesture = object()
            self.editor.focus.select()
        return self.edit(self._step, partial(self._with_wall, corners), self._gesture)

    def _with_wall(self, corners: Sequence[Point], instance: Instance) -> Instance:
        if self._wall_id not in instance.wall_ids:
            instance = wall_edits.add_wall(instance, corners, self.material, self.loss_db)
            self._wall_id = instance.wall_ids[-1]
            return instance
        wall = instance.wall_ids.index(self._wall_id)
        instance = wall_edits.set_loss(wall_edits.set_material(instance, [wall], self.material), [wall], self.loss_db)
        return wall_edits.set_corners(instance, wall, corners)

    def _finish(self, drawn: Instance, wall: int) -> None:
        document = self.editor.document
        self.edit(self._step, partial(wall_edits.drop_overlaps, wall=wall), self._gesture)
        instance, segments = document.instance, document.instance.wall_segments
        pieces = [wall, *range(len(drawn.walls), len(instance.walls))]
        if self._wall_id not in instance.wall_ids:
            document.abandon(self._gesture)
            self.editor.remarked.emit("A wall stands there already. Select it to change its material.")
            return
        self.editor.focus.select(walls=pieces)
        if instance.has_matrix:
            self.editor.remarked.emit(ONLY_DRAWN)
        elif len(nodes := on_walls(instance.positions[:, :2], segments.ends[np.isin(segments.wall, pieces)])):
            name = instance.node_ids[nodes[0]]
            self.editor.remarked.emit(f"{name} lies on the wall, so it is behind it from neither side. Drag it aside.")
