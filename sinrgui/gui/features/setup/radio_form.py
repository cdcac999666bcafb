"""The radio's parameters. Every change is an undo step, and one slide is one step."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QSlider, QWidget

from sinrgui.gui.state.document import Document
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model import Radio
from sinrgui.model.units import from_db, number_text, parse_db, parse_number, parse_power_mw, parse_ratio, to_db

PRESETS = {
    "Default": Radio(),
    "Textbook": Radio(alpha=4, beta=1, noise_mw=1e-9, reference_loss_db=0),
    "IEEE 802.15.4": Radio(alpha=3, beta=from_db(5), noise_mw=from_db(-100), max_power_mw=1, single_radio=True),
    "Wi-Fi": Radio(alpha=3.5, beta=from_db(10), noise_mw=from_db(-94), max_power_mw=100, single_radio=True),
}


def _dbm(power_mw: float) -> str:
    return f"{number_text(to_db(power_mw), 5)} dBm" if power_mw else "0 mW"


def _ratio(ratio: float) -> str:
    """Bare or in dB, whichever is the rounder."""
    return min(
        number_text(ratio, 6), f"{number_text(to_db(ratio), 6)} dB", key=lambda text: len(text.removesuffix(" dB"))
    )


@dataclass(frozen=True)
class _Field:
    name: str
    caption: str
    parse: Callable[[str], float]
    write: Callable[[float], str]
    tip: str


_FIELDS = (
    _Field(
        "alpha",
        "Path loss α",
        parse_number,
        partial(number_text, digits=6),
        "The path-loss exponent: a signal fades as 1 / distance^α. It is 2 in free space, and 3 to 4 indoors.",
    ),
    _Field(
        "beta",
        "Threshold β",
        parse_ratio,
        _ratio,
        "The SINR that a link needs: signal / (interference + noise). Type a ratio, or a level such as 10 dB.",
    ),
    _Field(
        "noise_mw",
        "Noise N",
        parse_power_mw,
        _dbm,
        "The noise at every receiver. Type -90 dBm or 1e-9 mW, or 0 mW for none.",
    ),
    _Field(
        "reference_loss_db",
        "Loss at 1 m",
        parse_db,
        lambda level: f"{number_text(level, 6)} dB",
        "The loss over the first metre: 40 dB at 2.4 GHz. A gain matrix has it built in.",
    ),
    _Field(
        "max_power_mw",
        "Max power",
        parse_power_mw,
        _dbm,
        "The most that a sender can give. Type 0 dBm or 100 mW, or leave it empty for no limit.",
    ),
)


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
        self.fields: dict[str, NumberField] = {}
        self.sliders: dict[str, QSlider] = {}
        form = QFormLayout(self, verticalSpacing=4)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(label("Radio", bold=True), self.preset)
        for field in _FIELDS:
            self._add_row(form, field)
        self.single_radio = QCheckBox("One radio per node")
        self.single_radio.setToolTip(tip("A node takes part in one link per slot, and not in one on every channel"))
        self.single_radio.clicked.connect(lambda on: self._set("single_radio", "radios per node", on))
        form.addRow(self.single_radio)
        self._shown: tuple[Radio, bool] | None = None
        document.changed.connect(self._refresh)
        self._refresh()

    def _add_row(self, form: QFormLayout, field: _Field) -> None:
        empty = "no limit" if field.name == "max_power_mw" else None
        edit = self.fields[field.name] = NumberField(
            field.caption, partial(self._parse, field), field.write, empty=empty, key=field.name
        )
        caption = label(field.caption)
        for widget in (edit, caption):
            widget.setToolTip(tip(field.tip))
        edit.committed.connect(partial(self._set, field.name, field.caption))
        form.addRow(caption, edit)
        if scale := _SCALES.get(field.name):
            slider = self.sliders[field.name] = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(scale.least, scale.most)
            slider.setAccessibleName(f"{field.caption} slider")
            slider.setToolTip(tip(field.tip))
            slider.sliderPressed.connect(self._start_slide)
            slider.valueChanged.connect(partial(self._slid, field))
            form.addRow(slider)

    def _parse(self, field: _Field, text: str) -> float:
        value = field.parse(text)
        Radio(**{field.name: value})  # type: ignore[arg-type]  # refuses what is out of range
        return value

    def _start_slide(self) -> None:
        self._slide = object()

    def _slid(self, field: _Field, tick: int) -> None:
        gesture = self._slide if self.sliders[field.name].isSliderDown() else None
        self._set(field.name, field.caption, _SCALES[field.name].value(tick), gesture)

    def _set(self, name: str, caption: str, value: Any, gesture: object = None) -> None:
        radio = dataclasses.replace(self._document.instance.radio, **{name: value})
        self._edit(f"Change {caption[0].lower()}{caption[1:]}", radio, gesture)

    def _edit(self, text: str, radio: Radio, gesture: object = None) -> None:
        if radio != self._document.instance.radio:
            self._document.edit(text, self._document.instance.replace(radio=radio), gesture=gesture)

    def _refresh(self) -> None:
        radio, measured = self._document.instance.radio, self._document.instance.gains_db is not None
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
        self.single_radio.setChecked(radio.single_radio)
