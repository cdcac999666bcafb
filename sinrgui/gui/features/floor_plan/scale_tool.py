"""Marking two points of the floor plan whose distance is known."""

from collections.abc import Callable

import numpy as np

from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.tool import Pointer, Tool, ToolSurface
from sinrgui.model import Floats, Instance
from sinrgui.model.building.walls import Point
from sinrgui.model.editing import item_edits

_REACH = 10


def rescaled(instance: Instance, first: Point, second: Point, metres: float, *, with_all: bool) -> Instance:
    """With the plan scaled about the first point, and `with_all`, the walls and nodes that stand on it."""
    old = instance.background
    if old is None:
        return instance
    plan = old.scaled(first, second, metres)

    def place(xy: Floats) -> Floats:
        scaled: Floats = (xy - first) * (plan.metres_per_pixel / old.metres_per_pixel) + first
        return scaled

    if not instance.node_count and not instance.walls:
        plan = plan.replace(x=0.0, y=0.0)
    elif with_all:
        instance = item_edits.mapped(instance, np.arange(instance.node_count), range(len(instance.walls)), place)
    return instance.replace(background=plan)


class ScaleTool(Tool):
    """Two clicks or a drag mark the `points`, and either can then be dragged. `marked` is called after each."""

    name = "scale"
    hint = "Click two points of the plan whose distance you know. Wheel zooms"

    def __init__(self, canvas: ToolSurface, marked: Callable[[], None]) -> None:
        super().__init__(canvas)
        self.points: list[Point] = []
        self._marked, self._mouse = marked, (0.0, 0.0)
        self._held: int | None = None
        self._pressed: Pointer | None = None

    def press(self, pointer: Pointer) -> None:
        view = self.canvas.view
        near = [
            at
            for at, point in enumerate(self.points)
            if (view.point(*point) - pointer.pixel).manhattanLength() < _REACH
        ]
        if near:
            self._held = near[0]
        else:
            self.points = [*self.points[: len(self.points) % 2], view.to_metres(pointer.pixel)]
            self._held, self._pressed = (None, pointer) if len(self.points) == 1 else (1, None)

    def move(self, pointer: Pointer) -> None:
        self._mouse = self.canvas.view.to_metres(pointer.pixel)
        if self._held is not None:
            self.points[self._held] = self._mouse
        self.canvas.update()

    def release(self, pointer: Pointer) -> None:
        if self._pressed and (pointer.pixel - self._pressed.pixel).manhattanLength() >= _REACH:
            self.points.append(self.canvas.view.to_metres(pointer.pixel))
        self._held = self._pressed = None
        self._marked()
        self.canvas.update()

    def forget(self) -> None:
        self.points, self._held, self._pressed = [], None, None
        self._marked()

    def paint(self, sketch: Sketch) -> None:
        if self.points:
            ends, accent = sketch.view.to_pixels(np.array([*self.points, self._mouse][:2])), sketch.theme.accent
            sketch.lines(ends[None], accent, 2, dashed=len(self.points) < 2)
            marks = ends[: len(self.points)]
            sketch.discs(marks, 7, None, accent, 2)
            sketch.discs(marks, 1.5, accent)
