"""The floor plan's picture, decoded away from the GUI thread."""

from sinrgui.gui.canvas.layers.floor_plan import FloorPlanLayer
from sinrgui.gui.canvas.plan_image import decoded
from sinrgui.gui.shell.window import Window
from sinrgui.model import Background


class FloorPlan:
    def __init__(self, window: Window) -> None:
        self._canvas, self._decoder = window.canvas, window.editor.new_worker("Drawing the floor plan")
        self._asked: tuple[bytes, bool] | None = None
        layer = window.canvas.layer(FloorPlanLayer.name)
        assert isinstance(layer, FloorPlanLayer)
        layer.wanted = self._decode

    def _decode(self, plan: Background, dark: bool) -> None:
        """A picture that fails is not tried again."""

        def done(_: object) -> None:
            self._asked = None
            self._canvas.redraw()

        if self._asked != (plan.data, dark):
            self._asked = plan.data, dark
            self._decoder.submit(lambda _: decoded(plan, dark), done)
