"""Adding a floor plan, by menu or by drop, and showing its options."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sinrgui.gui.canvas.layers.floor_plan import FloorPlanLayer
from sinrgui.gui.canvas.plan_image import decoded
from sinrgui.gui.features.floor_plan.scale_tool import ScaleTool
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.file_dialogs import ask_open_path
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.appearance import theme
from sinrgui.model import Background, InputError, Instance, Monitor

if TYPE_CHECKING:
    from sinrgui.gui.features.floor_plan.plan_options import PlanOptions, ScaleOptions

_EXTENSIONS = (".png", ".jpg", ".jpeg", ".svg", ".pdf")
_USUAL_SIDE_M = 30
_ADVICE = "Drag the plan into place and lock it. Then press W to trace its walls"


def _laid_under(plan: Background, instance: Instance) -> Background:
    """As large as what is there, until its scale is set. A revision of the same size takes the old plan's place."""
    old, scene = instance.background, Scene(instance.replace(background=None))
    if old and (old.columns, old.rows) == (plan.columns, plan.rows):
        return old.replace(data=plan.data, kind=plan.kind, locked=False)
    xy, size = scene.framed(scene.xy), np.array([plan.columns, plan.rows])
    if not len(xy):
        return plan.replace(metres_per_pixel=_USUAL_SIDE_M / max(plan.columns, plan.rows))
    step = float((np.ptp(xy, axis=0) / size).max() or _USUAL_SIDE_M / size.max())
    x, y = (xy.min(axis=0) / 2 + xy.max(axis=0) / 2 - step * size / 2).tolist()
    return plan.replace(x=x, y=y, metres_per_pixel=step)


class FloorPlan:
    def __init__(self, window: Window) -> None:
        self._window, self._canvas, self._document = window, window.canvas, window.editor.document
        self._reader = window.editor.new_worker("Reading the floor plan")
        self._decoder = window.editor.new_worker("Drawing the floor plan")
        self._scale_tool = ScaleTool(window.canvas, self._marked)
        self.bars: tuple[PlanOptions, ScaleOptions] | None = None
        self._asked: tuple[bytes, bool] | None = None
        self._plan: Background | None = None
        self._open, self._advice = False, ""
        layer = window.canvas.layer(FloorPlanLayer.name)
        assert isinstance(layer, FloorPlanLayer)
        layer.wanted = self._decode
        window.action_table.add(
            Action("add-floor-plan", "&Floor Plan…", "Insert", 210, self._ask, icon="floor-plan"),
            Action("floor-plan", "Fl&oor Plan", "Edit", 320, self._show_options, enabled=lambda: bool(self._plan)),
        )
        window.editor.requests.file_handlers.update(dict.fromkeys(_EXTENSIONS, self.add))
        self._document.replaced.connect(self._start_over)
        self._document.changed.connect(self._follow_edit)
        self._canvas.tool_changed.connect(self._refresh)

    def add(self, path: Path, page: int | None = None) -> None:
        from sinrgui.gui.features.floor_plan.picture_files import SeveralPages, read_plan

        def read(dark: bool, monitor: Monitor) -> tuple[Background, str]:
            plan, note = read_plan(path, page)
            decoded(plan, dark, monitor)  # so that a damaged picture never enters the document
            monitor.check()
            return plan, note

        def failed(error: Exception) -> None:
            if isinstance(error, SeveralPages):
                self._ask_page(path, error.count)
            else:
                named = InputError(error.cause, file=path.name) if isinstance(error, InputError) else error
                self._window.editor.failed.emit(named)

        self._reader.submit(partial(read, theme().dark), lambda got: self._arrived(*got), failed=failed)

    def _ask(self) -> None:
        if path := ask_open_path(self._window, "Floor Plan", f"Pictures and PDF (*{' *'.join(_EXTENSIONS)})"):
            self.add(path)

    def _ask_page(self, path: Path, count: int) -> None:
        from PySide6.QtWidgets import QInputDialog

        dialog = QInputDialog(self._window)
        dialog.setWindowTitle("Floor Plan")
        dialog.setLabelText(f"Which of the {count:,} pages shows the floor?")
        dialog.setIntRange(1, count)
        dialog.intValueSelected.connect(partial(self.add, path))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _arrived(self, plan: Background, note: str) -> None:
        self._canvas.set_tool(self._canvas.default_tool)
        self._window.notices.hide("error")
        if self._scale_tool.edit("Add floor plan", lambda old: old.replace(background=_laid_under(plan, old))):
            self._window.editor.focus.select()
            self._window.notices.show("floor-plan", note, "warning")
            self._set_scale()
            self._canvas.fit()

    def _set_scale(self) -> None:
        self._show_options()
        self._scale_tool.forget()
        self._canvas.set_tool(self._scale_tool)
        self._canvas.setFocus()

    def _show_options(self) -> None:
        self._open, self._asked = True, self._asked if self._decoder.busy else None
        self._canvas.switch_layer(FloorPlanLayer.name, True)
        self._canvas.set_tool(self._canvas.default_tool)

    def _close_options(self) -> None:
        self._open = False
        self._refresh()

    def _start_over(self) -> None:
        self._reader.cancel()
        self._plan = self._asked = None
        self._follow_edit()

    def _follow_edit(self) -> None:
        """The options show by themselves when an unlocked plan is opened or changed."""
        plan = self._document.instance.background
        if plan is not self._plan:
            self._open = plan is not None and (not plan.locked or (self._open and self._plan is not None))
            self._plan = plan
            if plan is None:
                self._window.notices.hide("floor-plan-scale")
        if self._canvas.tool is self._scale_tool and (plan is None or plan.locked):
            self._canvas.set_tool(self._canvas.default_tool)
        self._refresh()

    def _marked(self) -> None:
        self._refresh()
        if self.bars and len(self._scale_tool.points) == 2:
            self.bars[1].distance.setFocus()

    def _refresh(self) -> None:
        scaling, selecting = (self._canvas.tool is tool for tool in (self._scale_tool, self._canvas.default_tool))
        self._open &= scaling or selecting
        if self._open and not self.bars:
            from sinrgui.gui.features.floor_plan.plan_options import PlanOptions, ScaleOptions

            options = PlanOptions(self._canvas, self._set_scale, self._close_options)
            self.bars = options, ScaleOptions(self._canvas, self._scale_tool, self._window.notices)
        advice = _ADVICE if self._open and selecting and self._plan and not self._plan.locked else ""
        if advice != self._advice:
            self._advice = advice
            self._window.status.set_standing_hint(advice)
        if self.bars:
            options, scale = self.bars
            options.setVisible(self._open and selecting)
            scale.setVisible(scaling)
            if self._open:
                (scale if scaling else options).refresh()

    def _decode(self, plan: Background, dark: bool) -> None:
        """A picture that fails or is stopped is tried again only when its options are called up."""

        def done(_: object) -> None:
            self._asked = None
            self._canvas.redraw()

        if self._asked != (plan.data, dark):
            self._asked = plan.data, dark
            self._decoder.submit(partial(decoded, plan, dark), done)
