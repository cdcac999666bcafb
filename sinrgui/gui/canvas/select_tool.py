"""Selecting by click or rubber band, and moving the selection by drag or arrow keys."""

import time
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt

from sinrgui.gui.canvas.drags import Drag, Move, MoveCorner, MovePlan, Turn, corner_under
from sinrgui.gui.canvas.layers.floor_plan import FloorPlanLayer, plan_area
from sinrgui.gui.canvas.layers.walls import WallsLayer, wall_lines
from sinrgui.gui.canvas.selection_handles import Frame
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, Tool
from sinrgui.gui.canvas.wall_snapping import nearest_corner, off_walls
from sinrgui.gui.state.focus import KINDS, Item, Selection
from sinrgui.gui.widgets.theme import translucent
from sinrgui.model import Floats, Ints
from sinrgui.model.building.walls import Point
from sinrgui.model.editing import item_edits, wall_edits

_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_NUDGE_PAUSE_SECONDS = 1.0  # key presses closer than this are one undo step
_MOST_CORNERS = 400  # more handles would hide the walls


class SelectTool(Tool):
    name, title, key, icon = "select", "Select", "V", "cursor-default-outline"
    hint = "Click to inspect, drag to move, Shift to add. Wheel zooms, Space-drag pans"
    cursor = Qt.CursorShape.ArrowCursor

    _pressed: Pointer | None = None
    _grip = (0.0, 0.0)
    _item: Item | None = None
    _again = False  # whether the pressed item was the selection already
    _wall_ids: tuple[str, ...] = ()  # at the press
    _drag: Drag | None = None
    _band: QRectF | None = None
    _nudge: tuple[Selection, float, object] | None = None

    def press(self, pointer: Pointer) -> None:
        focus = self.editor.focus
        self._pressed, self._item = pointer, self._under(pointer.pixel)
        self._again = self._item is not None and self._item == focus.selection.only
        self._grip, self._wall_ids = self.canvas.view.to_metres(pointer.pixel), self.editor.document.instance.wall_ids
        if (frame := self._frame()) and (handle := frame.handle_at(pointer.pixel)):
            self._item, self._drag = None, Turn(self.canvas, self._grip, handle, focus.selection)
        elif self._item is None:
            if not pointer.shift:
                focus.select()
        elif pointer.shift:
            self._toggle(self._item)
        elif self._item not in focus.selection:
            focus.select_item(self._item)

    def move(self, pointer: Pointer) -> None:
        if self._pressed and self._wall_ids != self.editor.document.instance.wall_ids:
            self.forget()
        if self._pressed is None or not pointer.held:
            self._hover(pointer)
        elif self._drag or self._band is not None or pointer.far_from(self._pressed):
            self._drag = self._drag or self._begin(self._pressed)
            if self._drag:
                self.edit(self._drag.text, partial(self._drag.to, pointer), self._drag)
            elif self._item is None:
                self._band = QRectF(self.canvas.view.point(*self._grip), pointer.pixel).normalized()
                self.canvas.update()

    def release(self, pointer: Pointer) -> None:
        if self._band is not None:
            self._select_band(self._band)
        elif self._item and not self._drag and not pointer.shift and len(self.editor.focus.selection) > 1:
            self.editor.focus.select_item(self._item)
        elif self._item and not self._drag and not pointer.shift and self._again:
            self._select_next(self._item)
        self.forget()
        self.move(pointer)

    def double_click(self, pointer: Pointer) -> None:
        """On a wall it adds a corner, or removes one that is not an end."""
        item, point = self._under(pointer.pixel), self.canvas.view.to_metres(pointer.pixel)
        if item and item.kind == "wall" and not pointer.shift:
            wall, corner = self.editor.document.instance.walls[item.number], self._corner(item, point)
            if corner is None:
                self.edit("Add corner", partial(wall_edits.add_corner, wall=item.number, point=pointer.metres))
            elif wall.closed or corner in wall.points[1:-1]:
                self.edit("Remove corner", partial(wall_edits.remove_corner, wall=item.number, point=corner))
        self.press(pointer)

    def key_press(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        instance, selection = self.editor.document.instance, self.editor.focus.selection
        direction, nodes, walls = _ARROWS.get(Qt.Key(key)), selection.all_nodes(instance), selection.walls
        if direction is None or not len(nodes) + len(walls) or self._drag:
            return False
        step = self.canvas.snap_step or self.canvas.view.round_length(4)
        by = np.array(direction) * step * (10 if modifiers & Qt.KeyboardModifier.ShiftModifier else 1)
        last, now = self._nudge, time.monotonic()
        gesture = last[2] if last and last[0] is selection and now - last[1] < _NUDGE_PAUSE_SECONDS else object()
        self._nudge = selection, now, gesture

        def place(xy: Floats) -> Floats:
            return xy + by if len(walls) else off_walls(self.canvas, xy + by, xy + 2 * by)

        self.edit("Nudge", partial(item_edits.mapped, nodes=nodes, walls=walls, place=place), gesture)
        return True

    def cancel(self) -> bool:
        drag, going_on = self._drag, self._pressed is not None
        self.forget()
        if drag:
            self.editor.document.abandon(drag)
        return going_on

    def forget(self) -> None:
        self._pressed = self._item = self._drag = self._band = None
        self.canvas.update()

    def paint(self, sketch: Sketch) -> None:
        if plan := self._loose_plan():
            corners = np.array([plan.topLeft(), plan.topRight(), plan.bottomRight(), plan.bottomLeft(), plan.topLeft()])
            outline = np.array([corner.toTuple() for corner in corners])
            sketch.lines(np.stack([outline[:-1], outline[1:]], axis=1), sketch.theme.accent, dashed=True, smooth=False)
        self._paint_corners(sketch)
        if self._drag:
            self._drag.paint(sketch)
        elif frame := self._frame():
            frame.paint(sketch)
        if self._band is not None:
            sketch.painter.setPen(sketch.theme.accent)
            sketch.painter.setBrush(translucent(sketch.theme.accent, 0.1))
            sketch.painter.drawRect(self._band)

    def _paint_corners(self, sketch: Sketch) -> None:
        """The handles of the one selected wall, and of the wall under the mouse."""
        chosen, hover = self.editor.focus.selection, self.editor.focus.hover
        walls = chosen.walls.tolist() if len(chosen) == 1 else []
        if hover and hover.kind == "wall" and not self._drag and (len(chosen) < 2 or hover not in chosen):
            walls.append(hover.number)
        if walls:
            lines, owners = wall_lines(self.canvas.scene.instance, sketch.view)
            corners = np.unique(lines[np.isin(owners, walls)].reshape(-1, 2), axis=0)
            sketch.symbols(
                corners[: len(corners) * (len(corners) <= _MOST_CORNERS)], "square", 4.5, sketch.theme.accent
            )

    def _frame(self) -> Frame | None:
        return Frame.around(self.editor.focus.selection, self.canvas.projection, self.canvas.controls_area.bottom())

    def _loose_plan(self) -> QRectF | None:
        """Where the floor plan is, if it can be dragged."""
        plan = self.canvas.scene.instance.background
        loose = plan and not plan.locked and self.canvas.shows(FloorPlanLayer.name)
        return plan_area(plan, self.canvas.view) if plan and loose else None

    def _on_loose_plan(self, pointer: Pointer) -> bool:
        plan = self._loose_plan()
        return plan is not None and plan.contains(pointer.pixel) and not pointer.shift

    def _corner(self, item: Item | None, point: Point) -> Point | None:
        """The wall's corner at a point. A wall that is selected with other things moves only as a whole."""
        chosen = self.editor.focus.selection
        if item is None or item.kind != "wall" or (len(chosen) > 1 and item in chosen):
            return None
        return corner_under(self.canvas, item.number, point)

    def _under(self, pixel: QPointF) -> Item | None:
        """Of things that hide one another, the selected one: so it can be dragged out of a stack."""
        item, selection = self.canvas.item_at(pixel), self.editor.focus.selection
        kind = item.kind if item else "wall"
        if kind != "node" and (wall := self._wall_with_corner(pixel, over_links=kind != "wall")):
            return wall
        chosen = selection.only
        if item and chosen and item != chosen and item.kind != "wall" and chosen in self.canvas.projection.pile(item):
            return chosen
        return item

    def _wall_with_corner(self, pixel: QPointF, *, over_links: bool) -> Item | None:
        """A corner goes before the wall that it touches. Only those of the selected wall go before a link."""
        chosen, point = self.editor.focus.selection, self.canvas.view.to_metres(pixel)
        walls = chosen.walls.tolist() if len(chosen) == 1 else []
        instance = self.canvas.scene.instance
        if (
            len(chosen) < 2
            and not over_links
            and (corner := nearest_corner(self.canvas, instance.wall_segments.ends.reshape(-1, 2), point))
        ):
            walls.append(wall_edits.corners_at(instance, corner)[0][0])
        items = [Item("wall", wall) for wall in walls] if self.canvas.shows(WallsLayer.name) else []
        return next((item for item in items if self._corner(item, point)), None)

    def _select_next(self, item: Item) -> None:
        """Repeated clicks go down through a stack, and round again."""
        top = self.canvas.item_at(self._pressed.pixel) if self._pressed else None
        pile = self.canvas.projection.pile(top or item)
        if len(pile) > 1 and item in pile:
            self.editor.focus.select_item(pile[(pile.index(item) + 1) % len(pile)])

    def _hover(self, pointer: Pointer) -> None:
        frame, shapes = self._frame(), Qt.CursorShape
        handle = frame.handle_at(pointer.pixel) if frame else None
        item = None if handle else self._under(pointer.pixel)
        self.editor.focus.set_hover(item)
        if handle:
            self.canvas.setCursor(shapes.SizeAllCursor if handle == "Scale" else shapes.PointingHandCursor)
        elif self._corner(item, self.canvas.view.to_metres(pointer.pixel)):
            self.canvas.setCursor(shapes.SizeAllCursor)
        else:
            self.canvas.setCursor(shapes.OpenHandCursor if item or self._on_loose_plan(pointer) else self.cursor)

    def _toggle(self, item: Item) -> None:
        chosen = self.editor.focus.selection
        node, link, packet, wall = (
            np.setxor1d(chosen.of(kind), [item.number]) if kind == item.kind else chosen.of(kind) for kind in KINDS
        )
        self.editor.focus.select(nodes=node, links=link, packets=packet, walls=wall)

    def _begin(self, pressed: Pointer) -> Drag | None:
        item, chosen = self._item, self.editor.focus.selection
        if item is None:
            return MovePlan(self.canvas, self._grip) if self._band is None and self._on_loose_plan(pressed) else None
        if item not in chosen or item.kind == "packet":
            return None
        if corner := self._corner(item, self._grip):
            return MoveCorner(self.canvas, self._grip, corner, item.number if pressed.free else None)
        self.canvas.setCursor(Qt.CursorShape.ClosedHandCursor)
        return Move(self.canvas, self._grip, item, chosen)

    def _select_band(self, band: QRectF) -> None:
        instance, kept = self.editor.document.instance, self.editor.focus.selection
        inside = np.zeros(instance.node_count, bool)
        inside[self.canvas.projection.nodes_in(band)] = True
        self.editor.focus.select(
            nodes=np.append(np.flatnonzero(inside), kept.nodes),
            links=np.append(np.flatnonzero(inside[instance.senders] & inside[instance.receivers]), kept.links),
            packets=kept.packets,
            walls=np.append(self._walls_in(band), kept.walls),
        )

    def _walls_in(self, band: QRectF) -> Ints:
        segments = self.editor.document.instance.wall_segments
        pixels = self.canvas.view.to_pixels(segments.ends.reshape(-1, 2, 2))
        inside = ((pixels >= (band.left(), band.top())) & (pixels <= (band.right(), band.bottom()))).all(axis=(1, 2))
        return np.setdiff1d(segments.wall[inside & self.canvas.shows(WallsLayer.name)], segments.wall[~inside])
