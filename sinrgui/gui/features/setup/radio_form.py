"""The radio's attributes, one row each. Every change is an undo step, and one slide is one step."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QSlider, QWidget

from sinrgui.gui.shell.preset_box import PresetBox
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.radio_choice import choose_radio
from sinrgui.gui.widgets.attribute_field import SwitchField, attribute_field
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import label
from sinrgui.model import Radio, attributes
from sinrgui.model.attributes import Attribute
from sinrgui.model.units import from_db, to_db


@dataclass(frozen=True)
class _Scale:
    """A slider's range, and the way between its ticks and the value."""

    least: int
    most: int
    value: Callable[[int], float]
    tick: Callable[[float], float]


_SCALES = {
    "alpha": _Scale(20, 120, lambda tick: tick / 20, lambda alpha: alpha * 20),
    "beta": _Scale(-20, 60, lambda tick: from_db(tick / 2), lambda beta: to_db(beta) * 2),
}


class RadioForm(QWidget):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._document = document = editor.document
        self._slide = object()
        self.preset = PresetBox()
        self.preset.textActivated.connect(partial(choose_radio, editor))
        self.fields: dict[str, NumberField | SwitchField] = {}
        self.sliders: dict[str, QSlider] = {}
        self._form = form = QFormLayout(self, verticalSpacing=6)
        form.addRow("Preset", self.preset)
        for attribute in attributes.RADIO.values():
            self._add_row(form, attribute)
        self._shown: tuple[Radio, bool] | None = None
        document.changed.connect(self._refresh)
        self._refresh()

    def _add_row(self, form: QFormLayout, attribute: Attribute) -> None:
        field = self.fields[attribute.name] = attribute_field(attribute, partial(self._radio_with, attribute))
        field.committed.connect(partial(self._set, attribute))
        if isinstance(field, SwitchField):
            form.addRow(field)
            return
        caption = label(attribute.caption)
        caption.setToolTip(field.toolTip())
        form.addRow(caption, field)
        if scale := _SCALES.get(attribute.name):
            slider = self.sliders[attribute.name] = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(scale.least, scale.most)
            slider.setAccessibleName(f"{attribute.caption} slider")
            slider.setToolTip(field.toolTip())
            slider.sliderPressed.connect(self._start_slide)
            slider.valueChanged.connect(partial(self._slid, attribute))
            form.addRow(slider)

    def _radio_with(self, attribute: Attribute, value: Any) -> Radio:
        return dataclasses.replace(self._document.instance.radio, **{attribute.name: value})

    def _start_slide(self) -> None:
        self._slide = object()

    def _slid(self, attribute: Attribute, tick: int) -> None:
        gesture = self._slide if self.sliders[attribute.name].isSliderDown() else None
        self._set(attribute, _SCALES[attribute.name].value(tick), gesture)

    def _set(self, attribute: Attribute, value: Any, gesture: object = None) -> None:
        caption = attribute.caption
        self._edit(f"Change {caption[0].lower()}{caption[1:]}", self._radio_with(attribute, value), gesture)

    def _edit(self, text: str, radio: Radio, gesture: object = None) -> None:
        if radio != self._document.instance.radio:
            self._document.edit(text, self._document.instance.replace(radio=radio), gesture=gesture)

    def _refresh(self) -> None:
        radio, measured = self._document.instance.radio, not self._document.instance.space.in_metres
        if (radio, measured) == self._shown:
            return
        self._shown = radio, measured
        self.preset.show_radio(radio)
        for name, field in self.fields.items():
            field.set_value(getattr(radio, name))
        for name, slider in self.sliders.items():
            scale = _SCALES[name]
            slider.blockSignals(True)
            slider.setValue(round(min(max(scale.tick(getattr(radio, name)), scale.least), scale.most)))
            slider.blockSignals(False)
        self._form.setRowVisible(self.fields["reference_loss_db"], not measured)
