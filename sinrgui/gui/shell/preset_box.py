"""The drop-down list of radios."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from sinrgui.gui.state.radio_choice import CHIPS, IDEAL, title_of
from sinrgui.gui.widgets.text import tip
from sinrgui.model import Radio


def about_radio(title: str) -> str:
    if title not in CHIPS:
        return "An idealised radio, with any power"
    levels = Radio.preset(CHIPS[title].name).power_levels_dbm or ()
    span = f"{levels[0]:g} to {levels[-1]:g} dBm".replace("-", "−")
    return f"{CHIPS[title].standard}, {len(levels)} levels from {span}"


class PresetBox(QComboBox):
    def __init__(self) -> None:
        super().__init__(placeholderText="Custom", maxVisibleItems=20)
        self.setAccessibleName("Radio preset")
        self.setToolTip(tip("A real chip sets the power levels, noise and threshold, and chooses robust powers"))
        for title in (*IDEAL, *CHIPS):
            self.addItem(title)
            self.setItemData(self.count() - 1, tip(about_radio(title)), Qt.ItemDataRole.ToolTipRole)
        self.insertSeparator(len(IDEAL))

    def show_radio(self, radio: Radio) -> None:
        title = title_of(radio)
        self.setCurrentIndex(-1 if title is None else self.findText(title))
