"""The radio's attributes, one row each. Every change is an undo step, and one slide is one step."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QSlider, QWidget

from sinrgui.gui.features.setup.rate_table import RateTable
from sinrgui.gui.shell.preset_box import PresetBox
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.radio_choice import choose_radio
from sinrgui.gui.widgets.attribute_field import SwitchField, attribute_field
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import label
from sinrgui.model import InputError, Radio, attributes
from sinrgui.model.attributes import Attribute
from sinrgui.model.quantities import RATES
from sinrgui.model.units import from_db, to_db
from sinrgui.solvers import find_solver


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
        self._editor, self._document = editor, editor.document
        self._slide = object()
        self.preset = PresetBox()
        self.preset.textActivated.connect(partial(choose_radio, editor))
        self.fields: dict[str, NumberField | SwitchField | RateTable] = {}
        self.sliders: dict[str, QSlider] = {}
        self._form = form = QFormLayout(self, verticalSpacing=6)
        form.addRow("Preset", self.preset)
        self.rates = RateTable()
        self.rates.committed.connect(self._set_rates)
        for attribute in attributes.RADIO.values():
            self._add_row(form, attribute)
        for before, after in pairwise((self.preset, self.rates.source, self.rates.add, self.fields["bandwidth_mhz"])):
            self.setTabOrder(before, after)
        self._shown: tuple[object, ...] = ()
        editor.document.changed.connect(self._refresh)
        self._refresh()

    def _add_row(self, form: QFormLayout, attribute: Attribute) -> None:
        """What concerns rates stands right under the preset, where it shows once the goal has any."""
        if attribute.quantity is RATES:
            self.fields[attribute.name] = self.rates
            form.insertRow(1, attribute.caption, self.rates.source)
            form.insertRow(2, self.rates)
            return
        field = self.fields[attribute.name] = attribute_field(attribute, partial(self._radio_with, attribute))
        field.committed.connect(partial(self._set, attribute))
        if isinstance(field, SwitchField):
            form.addRow(field)
            return
        caption = label(attribute.caption)
        caption.setToolTip(field.toolTip())
        form.insertRow(3 if attribute.name == "bandwidth_mhz" else -1, caption, field)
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

    def _set_rates(self, rates: object) -> None:
        try:
            self._set(attributes.RADIO["rates"], rates)
        except InputError as error:
            self._editor.failed.emit(error)

    def _edit(self, text: str, radio: Radio, gesture: object = None) -> None:
        if radio != self._document.instance.radio:
            self._document.edit(text, self._document.instance.replace(radio=radio), gesture=gesture)

    def _refresh(self) -> None:
        radio, measured = self._document.instance.radio, not self._document.instance.space.in_metres
        options = self._editor.solving.options
        rated = options.goal.has_rates
        heeds_beta = not (rated and find_solver(options.solver).anytime)  # the others choose their sets by it
        if (radio, measured, rated, heeds_beta) == self._shown:
            return
        self._shown = radio, measured, rated, heeds_beta
        self.preset.show_radio(radio)
        for name, field in self.fields.items():
            field.set_value(getattr(radio, name))
        for name, slider in self.sliders.items():
            scale = _SCALES[name]
            slider.blockSignals(True)
            slider.setValue(round(min(max(scale.tick(getattr(radio, name)), scale.least), scale.most)))
            slider.blockSignals(False)
        for row, applies in (
            (self.fields["reference_loss_db"], not measured),
            (self.fields["beta"], heeds_beta),
            (self.sliders["beta"], heeds_beta),
            (self.rates.source, rated),
            (self.rates, rated and bool(radio.rates)),
            (self.fields["bandwidth_mhz"], rated and not radio.rates),
        ):
            self._form.setRowVisible(row, applies)
