"""What floats over the canvas while walls are drawn or doors are cut."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton

from sinrgui.gui.features.walls.door_tool import DoorTool
from sinrgui.gui.features.walls.material_fields import MaterialBox, loss_field
from sinrgui.gui.features.walls.wall_tool import WallTool
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.floating_bar import FloatingBar
from sinrgui.gui.widgets.number_field import NumberField, parse_distance
from sinrgui.gui.widgets.text import label
from sinrgui.model.units import number_text


class ToolOptions(FloatingBar):
    def __init__(self, window: Window, wall: WallTool, door: DoorTool) -> None:
        super().__init__(window.canvas, "Wall options")
        self._canvas, self._wall, self._door = window.canvas, wall, door
        self.material, self.loss, self._caption = MaterialBox(), loss_field(), label()
        self.door_width = NumberField("Width", parse_distance, lambda metres: f"{number_text(metres, 4)} m")
        for name in ("tool-wall", "tool-door"):
            button = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setDefaultAction(window.action_table[name])
            self.add(button)
        self.add(self.material, self._caption, self.loss, self.door_width)
        self.material.textActivated.connect(lambda material: wall.build_with(material, None))
        self.material.textActivated.connect(self.refresh)
        self.loss.committed.connect(lambda loss_db: wall.build_with(wall.material, loss_db))
        self.door_width.committed.connect(lambda metres: setattr(door, "width_m", metres))
        window.canvas.scene_settled.connect(self.refresh)

    def refresh(self) -> None:
        cutting = self._canvas.tool is self._door
        self.setVisible(cutting or self._canvas.tool is self._wall)
        self._caption.setText("Width" if cutting else "Loss")
        for control in (self.material, self.loss, self.door_width):
            control.setVisible(cutting == (control is self.door_width))
        self.material.show_material(self._wall.material)
        self.loss.set_value(self._wall.loss_db)
        self.door_width.set_value(self._door.width_m)
