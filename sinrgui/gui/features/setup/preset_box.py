"""The choice of a radio: two idealised ones, and the real chips."""

import dataclasses

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.text import tip
from sinrgui.model import Radio
from sinrgui.model.presets import PRESETS, Preset
from sinrgui.model.units import db_text

IDEAL = {"Default": Radio(), "Textbook": Radio(alpha=4, beta=1, noise_mw=1e-9, reference_loss_db=0)}
_CHIPS = {preset.title: preset for preset in PRESETS.values()}
_STOCK_SITES = {(each.alpha, each.reference_loss_db) for each in (*IDEAL.values(), *map(Radio.preset, PRESETS))}


def with_chip(radio: Radio, preset: Preset) -> Radio:
    """α and the loss at 1 m stay if they are the user's own, unless they are all that tells this preset apart."""
    chip_only = dataclasses.replace(radio, **preset.values(with_site=False))
    own_site = (radio.alpha, radio.reference_loss_db) not in _STOCK_SITES
    return dataclasses.replace(radio, **preset.values(with_site=not (own_site and chip_only.chip is preset)))


class PresetBox(QComboBox):
    def __init__(self, editor: Editor) -> None:
        super().__init__(placeholderText="Custom")
        self._editor = editor
        self.setAccessibleName("Radio preset")
        self.setToolTip(tip("A real chip sets the power levels, noise and threshold, and chooses robust powers"))
        self.addItems(list(IDEAL))
        self.insertSeparator(self.count())
        for title, preset in _CHIPS.items():
            levels = Radio.preset(preset.name).power_levels_dbm or ()
            span = f"{len(levels)} levels from {db_text(levels[0], 'dBm')} to {db_text(levels[-1], 'dBm')}"
            self.addItem(title)
            self.setItemData(self.count() - 1, tip(f"{preset.standard}, {span}"), Qt.ItemDataRole.ToolTipRole)
        self.textActivated.connect(self._choose)

    def show_radio(self, radio: Radio) -> None:
        title = radio.chip.title if radio.chip else next((name for name, each in IDEAL.items() if each == radio), None)
        self.setCurrentIndex(-1 if title is None else self.findText(title))

    def _choose(self, title: str) -> None:
        document, solving = self._editor.document, self._editor.solving
        before = document.instance.radio
        radio = IDEAL[title] if title in IDEAL else with_chip(before, _CHIPS[title])
        if radio != before:
            document.edit(f"Radio preset {title}", document.instance.replace(radio=radio))
        if title in _CHIPS:
            solving.set_options(powers="robust", with_last_edit=radio != before)
