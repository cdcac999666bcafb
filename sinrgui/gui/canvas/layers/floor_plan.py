"""The floor plan, over the maps and under everything else."""

import math
from collections.abc import Callable

from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter

from sinrgui.gui.canvas.layer import Layer
from sinrgui.gui.canvas.plan_image import PlanImage, at_hand, decoded
from sinrgui.gui.canvas.sketch import Sketch
from sinrgui.gui.canvas.viewport import Viewport
from sinrgui.gui.state.scene import Scene
from sinrgui.model import Background, Monitor

_VECTOR_DENSITY = 3  # pixels of the plan to one of a figure, at least
_MOST_ENLARGEMENT = 10_000


def plan_area(plan: Background, view: Viewport) -> QRectF:
    left, bottom, right, top = plan.bounds
    return QRectF(view.point(left, top), view.point(right, bottom))


class FloorPlanLayer(Layer):
    """A figure decodes the picture as it paints. On a screen, `wanted` is asked to have that done elsewhere."""

    name, title, z = "floor-plan", "Floor plan", 6
    tip = "The picture under the network. It changes no gain: the walls that are traced over it do."

    def __init__(self) -> None:
        self.wanted: Callable[[Background, bool], None] = lambda plan, dark: None
        self._image: PlanImage | None = None

    def refusal(self, scene: Scene) -> str | None:
        return None if scene.instance.background else "There is no floor plan. Drop a picture on the window."

    def paint(self, sketch: Sketch, scene: Scene) -> None:
        plan, dark = scene.instance.background, sketch.theme.dark
        assert plan is not None
        if not (self._image and self._image.data is plan.data and self._image.dark == dark):
            self._image = decoded(plan, dark, Monitor()) if sketch.exact else at_hand(plan, dark)
        if self._image is None:
            self.wanted(plan, dark)
        else:
            sketch.painter.setOpacity(plan.opacity)
            _draw_part_in_view(sketch, self._image, plan_area(plan, sketch.view))


def _draw_part_in_view(sketch: Sketch, image: PlanImage, area: QRectF) -> None:
    painter, seen = sketch.painter, area & QRectF(0, 0, sketch.view.width, sketch.view.height)
    level = image.level(area.width() * max(painter.deviceTransform().m11(), _VECTOR_DENSITY * sketch.exact))
    across, down = area.width() / level.width(), area.height() / level.height()
    if seen.isEmpty() or across > _MOST_ENLARGEMENT:
        return
    left, top = int((seen.left() - area.left()) / across), int((seen.top() - area.top()) / down)
    size = math.ceil(seen.width() / across) + 1, math.ceil(seen.height() / down) + 1
    part = QRect(left, top, *size) & level.rect()
    target = QRectF(area.left() + left * across, area.top() + top * down, part.width() * across, part.height() * down)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    if sketch.exact:  # an SVG would hold the whole picture
        painter.drawImage(target, level.copy(part))
    else:
        painter.drawImage(target, level, part)
