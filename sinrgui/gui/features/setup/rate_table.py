"""The radio's table of rates, as rows of two fields."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QComboBox, QGridLayout, QPushButton, QVBoxLayout, QWidget

from sinrgui.gui.widgets.buttons import IconButton
from sinrgui.gui.widgets.number_field import NumberField
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model import InputError, Radio, attributes
from sinrgui.model.rates import Rate, RateCurve
from sinrgui.model.units import number_text, parse_db, parse_number

_NEXT_DB, _NEXT_FACTOR = 3, 1.2  # a new row starts this far above the last


def _parse_sinr(text: str) -> float:
    if abs(level_db := parse_db(text)) > 300:
        raise InputError("it must lie within ±300 dB")
    return level_db


def _parse_mbps(text: str) -> float:
    if not 0 < (mbps := parse_number(text.lower().removesuffix("mb/s").removesuffix("mbps"))) < 1e100:
        raise InputError("it must be more than 0 Mb/s")
    return mbps


class RateTable(QWidget):
    """It is set and followed as a NumberField is, with None for Shannon's formula. `source` chooses between the two."""

    committed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._rates: tuple[Rate, ...] = ()
        self._last = Radio.preset("wifi6").rates  # what comes back when a table is chosen again
        self.source, self.add = QComboBox(), QPushButton("Add a Rate")
        self.source.addItems(["A table", attributes.RADIO["rates"].absent])
        self.source.setAccessibleName("Rates")
        self.source.setToolTip(tip("What a link carries at each SINR. A new table starts as that of Wi-Fi 6."))
        self.rows: list[tuple[NumberField, NumberField, IconButton]] = []
        self._grid = QGridLayout()
        self._grid.setSpacing(2)
        for column, title in enumerate(("From an SINR of", "it carries")):
            self._grid.addWidget(label(title, muted=True), 0, column)
            self._grid.setColumnStretch(column, 1)
        stack = QVBoxLayout(self)
        stack.setContentsMargins(0, 0, 0, 6)
        stack.addLayout(self._grid)
        stack.addWidget(self.add)
        self.source.activated.connect(lambda shannon: self.committed.emit(None if shannon else self._last))
        self.add.clicked.connect(self._append)

    def set_value(self, rates: Sequence[Rate] | None) -> None:
        self._rates = tuple(rates or ())
        self._last = self._rates or self._last
        self.source.setCurrentIndex(0 if rates else 1)
        while len(self.rows) < len(self._rates):
            self._add_row(len(self.rows))
        for number, row in enumerate(self.rows):
            for widget in row:
                widget.setVisible(number < len(self._rates))
        curve = RateCurve(self._rates, 1, 0)
        useful = set(map(Rate, curve.thresholds_db.tolist(), curve.mbps.tolist()))
        for rate, (sinr, mbps, remove) in zip(self._rates, self.rows, strict=False):
            sinr.set_value(rate.sinr_db)
            mbps.set_value(rate.mbps)
            remove.setEnabled(len(self._rates) > 1)
            font = QFont()
            font.setStrikeOut(rate not in useful)
            mbps.setFont(font)
            mbps.setToolTip(tip("" if rate in useful else "Never chosen: another rate is as fast and needs no more"))

    def _add_row(self, number: int) -> None:
        sinr = NumberField(f"SINR of rate {number + 1}", _parse_sinr, lambda db: f"{number_text(db, 6)} dB")
        mbps = NumberField(f"Rate {number + 1}", _parse_mbps, lambda mbps: f"{number_text(mbps, 6)} Mb/s")
        remove = IconButton("close", f"Remove rate {number + 1}", partial(self._put, number))
        sinr.committed.connect(lambda value: self._put(number, self._rates[number]._replace(sinr_db=value)))
        mbps.committed.connect(lambda value: self._put(number, self._rates[number]._replace(mbps=value)))
        before: QWidget = self.rows[-1][-1] if self.rows else self.source
        self.rows.append((sinr, mbps, remove))
        for column, widget in enumerate(self.rows[-1]):
            self._grid.addWidget(widget, number + 1, column)
            self.setTabOrder(before, widget)
            before = widget

    def _put(self, number: int, *rates: Rate) -> None:
        self.committed.emit((*self._rates[:number], *rates, *self._rates[number + 1 :]))

    def _append(self) -> None:
        faster = float(f"{max(rate.mbps for rate in self._rates) * _NEXT_FACTOR:.3g}")
        self._put(len(self._rates), Rate(self._rates[-1].sinr_db + _NEXT_DB, faster))
        self.rows[len(self._rates) - 1][0].setFocus()
        self.rows[len(self._rates) - 1][0].selectAll()
