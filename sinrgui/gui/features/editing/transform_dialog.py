"""Rotating and scaling the selection by typed amounts, with the canvas as the preview."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.model import InputError
from sinrgui.model.editing import item_edits
from sinrgui.model.units import number_text, parse_number


def _parse_factor(text: str) -> float:
    bare = text.strip().strip("×x").strip()
    factor = parse_number(bare.removesuffix("%")) / (100 if bare.endswith("%") else 1)
    if not 1e-9 <= factor <= 1e9:
        raise InputError("the factor must lie between 1e-9 and 1e9")
    return factor


class TransformDialog(QDialog):
    def __init__(self, parent: QWidget, editor: Editor) -> None:
        super().__init__(parent)
        self.setWindowTitle("Rotate and Scale")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._start = editor.document, editor.document.instance
        self._nodes, self._gesture = editor.focus.selection.all_nodes(self._start), object()
        self._walls = editor.focus.selection.walls
        self.angle = NumberField(
            "Angle",
            lambda text: parse_number(text.strip().removesuffix("°")),
            lambda degrees: f"{number_text(degrees, 6)}°",
        )
        self.factor = NumberField("Factor", _parse_factor)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        form = QFormLayout(self)
        for caption, field, value in (
            ("Rotate anticlockwise by", self.angle, 0),
            ("Scale by a factor of", self.factor, 1),
        ):
            field.set_value(value)
            field.committed.connect(self._preview)
            form.addRow(caption, field)
        form.addRow(buttons)
        self.angle.selectAll()
        buttons.accepted.connect(self._finish)
        buttons.rejected.connect(self.reject)
        self.rejected.connect(lambda: self._document.abandon(self._gesture))

    def _preview(self) -> None:
        degrees, factor = self.angle.value or 0, self.factor.value or 1
        if (degrees, factor) == (0, 1):
            self._document.abandon(self._gesture)
        else:
            moved = item_edits.turned(self._start, self._nodes, degrees, factor, self._walls)
            self._document.edit("Rotate and scale", moved, gesture=self._gesture)

    def _finish(self) -> None:
        if self.angle.commit() and self.factor.commit():
            self.accept()
