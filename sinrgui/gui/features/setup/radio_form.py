"""The radio's attributes, one row each. Every change is an undo step, and one slide is one step."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QSlider, QWidget

from sinrgui.gui.state.document import Document
from sinrgui.gui.widgets.attribute_field import SwitchField, attribute_field
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import label
from sinrgui.model import Radio, attributes
from sinrgui.model.attributes import Attribute
from sinrgui.model.units import from_db, to_db

PRESETS = {
    "Default": Radio(),
    "Textbook": Radio(alpha=4, beta=1, noise_mw=1e-9, reference_loss_db=0),
    "IEEE 802.15.4": Radio(alpha=3, beta=from_db(5), noise_mw=from_db(-100), max_power_mw=1, single_radio=True),
    "Wi-Fi": Radio(alpha=3.5, beta=from_db(10), noise_mw=from_db(-94), max_power_mw=100, single_radio=True),
}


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
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._slide = object()
        self.preset = QComboBox(placeholderText="Custom")
        self.preset.addItems(list(PRESETS))
        self.preset.setAccessibleName("Radio preset")
        self.preset.setToolTip("Typical values for a kind of radio")
        self.preset.textActivated.connect(lambda name: self._edit(f"Radio preset {name}", PRESETS[name]))
        self.fields: dict[str, NumberField | SwitchField] = {}
        self.sliders: dict[str, QSlider] = {}
        form = QFormLayout(self, verticalSpacing=4)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(label("Radio", bold=True), self.preset)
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
        self.preset.setCurrentIndex(next((i for i, preset in enumerate(PRESETS.values()) if preset == radio), -1))
        for name, field in self.fields.items():
            field.set_value(getattr(radio, name))
        for name, slider in self.sliders.items():
            scale = _SCALES[name]
            slider.blockSignals(True)
            slider.setValue(round(min(max(scale.tick(getattr(radio, name)), scale.least), scale.most)))
            slider.blockSignals(False)
        self.fields["reference_loss_db"].setEnabled(not measured)
