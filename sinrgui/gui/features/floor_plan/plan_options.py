"""What floats over the canvas while the floor plan is set up."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QPushButton, QSlider

from sinrgui.gui.canvas.editor_canvas import Canvas
from sinrgui.gui.features.floor_plan.scale_tool import ScaleTool, rescaled
from sinrgui.gui.shell.notices import Notices
from sinrgui.gui.widgets.buttons import IconButton
from sinrgui.gui.widgets.floating_bar import FloatingBar
from sinrgui.gui.widgets.number_field import NumberField, parse_distance
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model.building.walls import Point
from sinrgui.model.units import metres_text, number_text

_DOUBTFUL_SIDE_M = 2000  # a thousandth of it is still a room


class PlanOptions(FloatingBar):
    def __init__(self, canvas: Canvas, set_scale: Callable[[], None], close: Callable[[], None]) -> None:
        super().__init__(canvas, "Floor plan")
        self._document, self._gesture = canvas.editor.document, object()
        self.title, self.scale, self.locked = label(), QPushButton("Set Scale"), QCheckBox("Locked")
        self.opacity = QSlider(Qt.Orientation.Horizontal)
        self.opacity.setRange(5, 100)
        self.opacity.setAccessibleName("Opacity")
        self.locked.setToolTip(tip("A locked plan is neither dragged nor scaled"))
        self.remove = IconButton("delete-outline", "Remove the floor plan", self._remove)
        self.done = IconButton("close", "Close. Edit › Floor Plan shows this again", close)
        self.add(self.title, self.scale, self.locked, label("Opacity"), self.opacity, self.remove, self.done)
        self.scale.clicked.connect(lambda: set_scale())
        self.locked.clicked.connect(self._lock)
        self.opacity.valueChanged.connect(self._fade)
        self.opacity.sliderPressed.connect(lambda: setattr(self, "_gesture", object()))

    def refresh(self) -> None:
        if plan := self._document.instance.background:
            left, bottom, right, top = plan.bounds
            self.title.setText(f"Floor plan, {metres_text(right - left)} × {metres_text(top - bottom)}")
            self.scale.setEnabled(not plan.locked)
            self.scale.setToolTip(tip("Unlock the plan first" if plan.locked else "By two points and their distance"))
            self.locked.setChecked(plan.locked)
            self.opacity.blockSignals(True)
            self.opacity.setValue(round(100 * plan.opacity))
            self.opacity.blockSignals(False)

    def _change(self, text: str, gesture: object = None, **changes: object) -> None:
        if plan := self._document.instance.background:
            changed = self._document.instance.replace(background=plan.replace(**changes))
            self._document.edit(text, changed, gesture=gesture)

    def _lock(self, locked: bool) -> None:
        self._change(f"{'Lock' if locked else 'Unlock'} floor plan", locked=locked)

    def _fade(self, percent: int) -> None:
        self._change("Change opacity", self._gesture, opacity=percent / 100)

    def _remove(self) -> None:
        self._document.edit("Remove floor plan", self._document.instance.replace(background=None))


class ScaleOptions(FloatingBar):
    """It asks for the two points, and then for their distance."""

    def __init__(self, canvas: Canvas, tool: ScaleTool, notices: Notices) -> None:
        super().__init__(canvas, "Scale of the floor plan")
        self._canvas, self._tool, self._notices = canvas, tool, notices
        self.title, self.apply, self.with_all = label(), QPushButton("Set Scale"), QCheckBox("Walls and nodes too")
        self.distance = NumberField("Distance", parse_distance, lambda metres: f"{number_text(metres, 6)} m", unit="m")
        self.distance.setToolTip(tip("In metres, or with a unit, such as 8400 mm"))
        self.with_all.setToolTip(tip("Scale what is drawn on the plan along with it"))
        leave = IconButton("close", "Keep the scale as it is (Esc)", partial(canvas.set_tool, canvas.default_tool))
        self.add(self.title, self.distance, self.with_all, self.apply, leave)
        self.distance.setPlaceholderText("or 8400 mm")
        self.distance.returnPressed.connect(self._apply)
        self.apply.clicked.connect(self._apply)

    def refresh(self) -> None:
        count, instance = len(self._tool.points), self._canvas.editor.document.instance
        texts = "To set the scale, click two points whose distance you know", "Click the second point", "Metres apart"
        self.title.setText(texts[count])
        self.distance.setVisible(count == 2)
        self.apply.setVisible(count == 2)
        self.with_all.setVisible(count == 2 and bool(instance.node_count or instance.walls))
        if not count:
            self.distance.set_value(None)

    def _apply(self) -> None:
        if not self.distance.commit() or self.distance.value is None:
            self.distance.setFocus()
        else:
            first, second = self._tool.points
            self._scale(first, second, self.distance.value, self.with_all.isChecked())

    def _scale(self, first: Point, second: Point, metres: float, with_all: bool) -> None:
        if not self._tool.edit("Scale floor plan", lambda old: rescaled(old, first, second, metres, with_all=with_all)):
            return
        self._canvas.set_tool(self._canvas.default_tool)
        self._canvas.fit()
        plan = self._canvas.editor.document.instance.background
        side = max(plan.columns, plan.rows) * plan.metres_per_pixel if plan else 0
        doubt = f"The plan is now {metres_text(side)} long." if side > _DOUBTFUL_SIDE_M else ""
        shrink = partial(self._scale, first, (first[0] + 1000, first[1]), 1, with_all)
        self._notices.show("floor-plan-scale", doubt, "warning", {"I Meant Millimetres": shrink})
