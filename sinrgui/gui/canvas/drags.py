"""What a drag with the Select tool does: move the selection, a wall's corner or the floor plan, rotate or scale."""

import math
from collections.abc import Sequence

import numpy as np

from sinrgui.gui.canvas.selection_handles import Handle
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, ToolSurface
from sinrgui.gui.canvas.wall_snapping import Snap, beside_walls, nearest_corner, off_walls, snapped
from sinrgui.gui.state.focus import Item, Selection, nodes_of
from sinrgui.model import Floats, Instance
from sinrgui.model.building.walls import Point
from sinrgui.model.editing import edits, item_edits, wall_edits
from sinrgui.model.units import counted, metres_text

_SNAP_DEGREES = 15
_BESIDE = ((0.7, -0.7), (-0.7, 0.7))


class Drag:
    """It began on `start`, with the mouse at `grip`, in metres. `text` names its undo step."""

    text = ""

    def __init__(self, canvas: ToolSurface, grip: Point) -> None:
        self.canvas, self.start, self.grip = canvas, canvas.editor.document.instance, grip

    def to(self, pointer: Pointer, instance: Instance) -> Instance:
        """The present instance, with what is dragged at the mouse."""
        raise NotImplementedError

    def paint(self, sketch: Sketch) -> None: ...

    def _carried(self, point: Sequence[float], pointer: Pointer) -> Point:
        """Where a point is that has moved as the mouse has."""
        x, y = self.canvas.view.to_metres(pointer.pixel)
        return point[0] + x - self.grip[0], point[1] + y - self.grip[1]


class Move(Drag):
    """The selection follows the grabbed node, or the grabbed wall's nearest corner, which is what snaps."""

    def __init__(self, canvas: ToolSurface, grip: Point, item: Item, chosen: Selection) -> None:
        super().__init__(canvas, grip)
        self._nodes, self._walls, self._by_wall = chosen.all_nodes(self.start), chosen.walls, item.kind == "wall"
        held = item_edits.points_of(self.start, nodes_of(self.start, item)[:1], [item.number] * self._by_wall)
        self._handle = held[np.hypot(*(held - grip).T).argmin()]
        self._target, self._snap = tuple(self._handle.tolist()), Snap(grip)
        segments = self.start.wall_segments
        self._others = segments.ends[~np.isin(segments.wall, self._walls)]
        counts = {"node": len(self._nodes), "wall": len(self._walls)}
        moved = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
        self.text = f"Move {moved.removeprefix('1 ') if sum(counts.values()) == 1 else moved}"

    def to(self, pointer: Pointer, instance: Instance) -> Instance:
        wanted = self._carried(self._handle.tolist(), pointer)
        if self._by_wall:
            self._snap = snapped(self.canvas, pointer, wanted, self._others, [tuple(self._handle.tolist())])
            target = self._snap.point
        else:
            target = self.canvas.placed(*wanted)
            target = target if len(self._walls) else beside_walls(self.canvas, target, wanted)
        if target == self._target:
            return instance
        self._target = target

        def place(xy: Floats) -> Floats:
            moved: Floats = xy - self._handle + target  # in this order, the handle lands exactly on the target
            return moved

        if len(self._walls):
            instance = wall_edits.map_corners(instance.replace(walls=self.start.walls), self._walls, place)
        if len(self._nodes):
            before = self.start.positions[self._nodes, :2]
            after = place(before) if len(self._walls) else off_walls(self.canvas, place(before), before)
            instance = edits.move_nodes(instance, self._nodes, after)
        return instance

    def paint(self, sketch: Sketch) -> None:
        if self._snap.on or self._snap.guides:
            self._snap.paint(sketch)


def corner_under(canvas: ToolSurface, wall: int, point: Point) -> Point | None:
    return nearest_corner(canvas, np.array(canvas.scene.instance.walls[wall].points), point)


class MoveCorner(Drag):
    """Walls that meet in the corner stay joined, unless only one is given."""

    text = "Move corner"

    def __init__(self, canvas: ToolSurface, grip: Point, corner: Point, only: int | None) -> None:
        super().__init__(canvas, grip)
        self._corner, self._snap = corner, Snap(corner)
        self._walls = {wall for wall, _ in wall_edits.corners_at(self.start, corner) if only in (None, wall)}
        segments = self.start.wall_segments
        pairs = segments.ends.reshape(-1, 2, 2)
        here = (pairs == corner).all(axis=2) & np.isin(segments.wall, list(self._walls))[:, None]
        self._neighbours = [(x, y) for x, y in pairs[here[:, ::-1]].tolist()]
        self._others = segments.ends[~here.any(axis=1)]

    def to(self, pointer: Pointer, instance: Instance) -> Instance:
        snap = snapped(self.canvas, pointer, self._carried(self._corner, pointer), self._others, self._neighbours)
        if snap.point == self._snap.point or snap.point in self._neighbours:
            return instance
        self._snap = snap
        return wall_edits.map_corners(
            instance.replace(walls=self.start.walls),
            self._walls,
            lambda xy: np.where((xy == self._corner).all(axis=1)[:, None], snap.point, xy),
        )

    def paint(self, sketch: Sketch) -> None:
        self._snap.paint(sketch)
        for neighbour in self._neighbours:
            write_length(sketch, neighbour, self._snap.point)


def write_length(sketch: Sketch, start: Point, end: Point) -> None:
    """Beside the middle of a line."""
    ends = sketch.view.to_pixels(np.array([start, end]))
    if (pixels := math.dist(*ends)) > 1:
        across, down = ((ends[1] - ends[0]) / pixels).tolist()
        text, sides = metres_text(math.dist(start, end)), ((down, -across), (-down, across))
        sketch.label(text, ends.mean(axis=0), sides, 9, sketch.theme.accent)


class MovePlan(Drag):
    text = "Move floor plan"

    def to(self, pointer: Pointer, instance: Instance) -> Instance:
        was, plan = self.start.background, instance.background
        if was is None or plan is None:
            return instance
        x, y = self.canvas.placed(*self._carried((was.x, was.y), pointer))
        return instance if (x, y) == (plan.x, plan.y) else instance.replace(background=plan.replace(x=x, y=y))


class Turn(Drag):
    """Of a handle of the selection's frame."""

    def __init__(self, canvas: ToolSurface, grip: Point, handle: Handle, chosen: Selection) -> None:
        super().__init__(canvas, grip)
        self.text, self._nodes, self._walls = handle, chosen.all_nodes(self.start), chosen.walls
        self._centre = complex(*item_edits.centre(item_edits.points_of(self.start, self._nodes, self._walls)))
        self._amount, self._at = "", (0.0, 0.0)

    def to(self, pointer: Pointer, instance: Instance) -> Instance:
        snap, degrees, factor = pointer.shift or self.canvas.snap, 0, 1.0
        ratio = (complex(*self.canvas.view.to_metres(pointer.pixel)) - self._centre) / (
            complex(*self.grip) - self._centre
        )
        if self.text == "Scale":
            factor = max(0.01, round(abs(ratio), 1 if snap else 2))
        else:
            step = _SNAP_DEGREES if snap else 1
            degrees = round(math.degrees(math.atan2(ratio.imag, ratio.real)) / step) * step
        self._amount = f"× {factor:g}" if self.text == "Scale" else f"{degrees}°".replace("-", "−")
        self._at = pointer.pixel.x(), pointer.pixel.y()
        return item_edits.turned(self.start, self._nodes, degrees, factor, self._walls)

    def paint(self, sketch: Sketch) -> None:
        sketch.label(self._amount, self._at, _BESIDE, 14, sketch.theme.accent)
