"""The Wall and Door tools with their options, and the inspector's fields for walls."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from sinrgui.gui.canvas.layers.walls import WallsLayer
from sinrgui.gui.features.walls.door_tool import DoorTool
from sinrgui.gui.features.walls.wall_tool import WallTool
from sinrgui.gui.shell.actions import Action
from sinrgui.gui.shell.window import Window

if TYPE_CHECKING:
    from sinrgui.gui.features.walls.tool_options import ToolOptions


class Walls:
    def __init__(self, window: Window) -> None:
        self._window, canvas = window, window.canvas
        self._wall, door = self._tools = WallTool(canvas), DoorTool(canvas)
        self.options: ToolOptions | None = None
        window.add_tool(self._wall)
        window.action_table.add(
            Action(
                "tool-door",
                "Door Tool",
                "Insert",
                0,
                lambda: canvas.set_tool(door),
                (door.key,),
                door.icon,
                door.hint,
                enabled=lambda: bool(window.editor.document.instance.walls),
                checked=lambda: canvas.tool is door,
            )
        )
        window.action_table["tool-door"].setIconText(door.title)
        window.editor.requests.inspector_forms.append(self._form)
        canvas.tool_changed.connect(self._follow_tool)

    def _follow_tool(self) -> None:
        canvas = self._window.canvas
        if canvas.tool in self._tools:
            from sinrgui.gui.features.walls.tool_options import ToolOptions

            self.options = self.options or ToolOptions(self._window, *self._tools)
            if not canvas.layer(WallsLayer.name).on:
                canvas.switch_layer(WallsLayer.name, True)
        if self.options:
            self.options.refresh()

    def _form(self) -> QWidget:
        from sinrgui.gui.features.walls.form import WallForm

        return WallForm(self._window.editor)
