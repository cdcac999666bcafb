"""The controls beside the explanation that edit the solution by hand."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QSlider, QVBoxLayout, QWidget

from sinrgui.analysis.cells import cell_of, directed, row_name
from sinrgui.analysis.swaps import Swap
from sinrgui.gui.features.inspector.what_if import WhatIf
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.chosen_transmission import chosen_row
from sinrgui.gui.widgets.cell_chooser import CellChooser
from sinrgui.gui.widgets.number_field import NumberField, parse_power_dbm
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model import Floats, Solution
from sinrgui.model.units import counted, db_text

_REACH_DB, _TICKS_PER_DB = 30, 10
_LONGEST_NAMES = 14


class _PowerSlider(QSlider):
    """It reaches some dB to either side of the power, and centres itself again once the power is near an end.

    With a radio that has levels, it goes from one level to the next.
    """

    def __init__(self, name: str, what_if: WhatIf, reverse: bool) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._what_if, self._reverse, self._subject = what_if, reverse, ""
        self._levels_dbm: Floats = np.empty(0)
        self.setAccessibleName(f"{name} slider")
        self.setToolTip("Drag to change the power")
        self.valueChanged.connect(self._moved)
        self.sliderPressed.connect(what_if.begin_drag)
        self.sliderReleased.connect(what_if.end_drag)

    def show_power(self, subject: str, power_dbm: float, levels_dbm: Floats) -> None:
        if self.isSliderDown():
            return
        self._levels_dbm, step = levels_dbm, 1 if len(levels_dbm) else _TICKS_PER_DB // 2
        self.setSingleStep(step)
        self.setPageStep(1 if len(levels_dbm) else 6 * step)
        ticks, reach = (
            round(float(np.clip(np.nan_to_num(power_dbm), -1e7, 1e7)) * _TICKS_PER_DB),
            _REACH_DB * _TICKS_PER_DB,
        )
        self.blockSignals(True)
        if len(levels_dbm):
            ticks, self._subject = int(np.abs(levels_dbm - ticks / _TICKS_PER_DB).argmin()), ""
            self.setRange(0, len(levels_dbm) - 1)
        elif subject != self._subject or not self.minimum() + reach // 5 < ticks < self.maximum() - reach // 5:
            self._subject = subject
            self.setRange(ticks - reach, ticks + reach)
        self.setValue(ticks)
        self.blockSignals(False)

    def _moved(self, ticks: int) -> None:
        power_dbm = float(self._levels_dbm[ticks]) if len(self._levels_dbm) else ticks / _TICKS_PER_DB
        self._what_if.set_power(power_dbm, reverse=self._reverse, nudge=True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isSliderDown():
            self._what_if.abandon_drag()
        else:
            super().keyPressEvent(event)


class WhatIfForm(QWidget):
    def __init__(self, window: Window, what_if: WhatIf) -> None:
        super().__init__(autoFillBackground=True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self._swap: Swap | None = None
        self.swap = QPushButton()
        self.swap.clicked.connect(lambda: self._swap and what_if.swap(self._swap))
        self._editor, self._what_if = window.editor, what_if
        self.buttons = {
            "put-in": QPushButton("Put In"),
            "take-out": QPushButton("Take Out"),
            "fix-powers": QPushButton("Fix Powers"),
        }
        self.powers: list[NumberField] = []
        self.sliders: list[_PowerSlider] = []
        self._power_rows: list[tuple[QWidget, ...]] = []
        self.cell = CellChooser()
        self.cell.chosen.connect(what_if.move)
        grid = QGridLayout()
        grid.setColumnStretch(2, 1)
        for reverse, name in enumerate(("Power", "Answer")):
            field = NumberField(name, parse_power_dbm, partial(db_text, unit="dBm"), unit="dBm")
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("−000.0 dBm") + 12)
            field.setToolTip(
                tip("The power of the receiver's answer" if reverse else "In dBm, or with a unit such as mW")
            )
            field.committed.connect(partial(what_if.set_power, reverse=bool(reverse)))
            self.powers.append(field)
            self.sliders.append(_PowerSlider(name, what_if, bool(reverse)))
            self.sliders[-1].sliderReleased.connect(lambda: self.refresh(self._swap))
            self._power_rows.append((label(name, muted=True), field, self.sliders[-1]))
            for column, widget in enumerate(self._power_rows[-1]):
                grid.addWidget(widget, reverse, column)
        row = QHBoxLayout()
        row.addWidget(self.swap)
        for name, button in self.buttons.items():
            button.setToolTip(window.action_table[name].toolTip())
            button.clicked.connect(window.action_table[name].trigger)
            row.addWidget(button)
        row.addStretch()
        stack = QVBoxLayout(self)
        stack.setContentsMargins(10, 3, 10, 3)
        stack.setSpacing(5)
        stack.addLayout(grid)
        stack.addWidget(self.cell)
        stack.addLayout(row)

    def refresh(self, swap: Swap | None) -> bool:
        """Tells whether its height has changed. It stays as it is while a new solution is on its way."""
        scene, selection, height = self._editor.scene, self._editor.focus.selection, self.height()
        if (solution := scene.solution) is None:
            return False
        self.setEnabled(not scene.faded or solution.source != "solver")
        row = chosen_row(solution, selection)
        self._offer(swap)
        self.buttons["put-in"].setText("Put In a Hop" if solution.options.moves_packets else "Put In")
        self.buttons["put-in"].setVisible(len(self._what_if.absent_items(solution)) > 0 and not (swap and swap.plan))
        self.buttons["take-out"].setVisible(len(self._what_if.present_rows(solution)) > 0)
        self.buttons["fix-powers"].setVisible(
            solution.source != "solver" and len(self._what_if.fixable_rows(solution)) > 0
        )
        for reverse, widgets in enumerate(self._power_rows):
            for widget in widgets:
                widget.setVisible(row is not None and (solution.duplex or not reverse))
        self.cell.setVisible(row is not None and (solution.channels > 1 or not solution.goal.one_slot))
        if row is not None:
            self._show_row(solution, row)
        return self.sizeHint().height() != height

    def _offer(self, swap: Swap | None) -> None:
        self._swap = swap
        self.swap.setVisible(swap is not None)
        if swap is not None:
            short = len(swap.names) <= _LONGEST_NAMES
            self.swap.setText(
                f"Swap with {swap.names.replace('&', '&&') if short else counted(len(swap.rows), 'link')}"
            )
            self.swap.setToolTip(tip(f"Take out {swap.names}, and put this link in their place"))

    def _show_row(self, solution: Solution, row: int) -> None:
        for reverse in range(1 + solution.duplex):
            power_dbm = float(directed(solution, bool(reverse)).power_dbm[row])
            self.powers[reverse].set_value(power_dbm if np.isfinite(power_dbm) else None)
            self.sliders[reverse].show_power(row_name(solution, row), power_dbm, solution.budget.nodes.levels_dbm)
        self.cell.show_cell(
            cell_of(solution, row), 0 if solution.goal.one_slot else solution.slots + 1, solution.channels
        )
