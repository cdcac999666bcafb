"""The two halves of the import dialog that say how one file is read: its options, and the roles of its columns."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QTableWidget, QTableWidgetItem, QWidget

from sinrgui.formats import ReadOptions
from sinrgui.formats.importers.preview import DECIMALS, ENCODINGS, SEPARATORS, UNITS, Preview, Rows
from sinrgui.gui.widgets.number_field import NumberField, parse_power_dbm
from sinrgui.gui.widgets.text import tip
from sinrgui.model import attributes

#: For each field of ReadOptions, its caption and its tooltip.
_CAPTIONS = {
    "sheet": ("Sheet", "The sheet of the workbook, or the array of the file, to read"),
    "holds": ("Holds", "What the rows of the table are, or what the links of the graph carry"),
    "transpose": ("Senders are in", "Whether each row or each column of the matrix belongs to one sender"),
    "unit": ("Unit", "The unit of positions and distances in the file"),
    "tx_power_dbm": ("Transmit power", "The power that was sent while the RSSI was measured, in dBm"),
    "encoding": ("Encoding", "Change this if accents or other scripts look wrong"),
    "separator": ("Separator", "What stands between the cells of a row"),
    "decimal": ("Decimal mark", "Whether one and a half is written 1.5 or 1,5"),
}
_TITLES = {"gains": "gains (dB)", "losses": "path losses (dB)", "rssi": "RSSI (dBm)", "aligned": "runs of spaces"}
_TITLES |= {"link-gains": "gains, link by link"}
_ROLE_TITLES = {"position": "whole position", "z": "z or elevation", "zone": "UTM zone", "value": "measured value"}
_ROLE_TITLES |= {name: each.caption.lower() for name, each in (*attributes.NODE.items(), *attributes.LINK.items())}
_CELL_CHARACTERS, _WIDEST_COLUMN = 80, 220


def choice_title(choice: str) -> str:
    return _TITLES.get(choice, choice)


class OptionsForm(QWidget):
    """Shows the options that apply to the file. "Automatic" says what the reader made of it."""

    chosen = Signal(str, object)  # a field of ReadOptions, and its value

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.power = NumberField(
            "Transmit power", parse_power_dbm, lambda dbm: f"{dbm:g} dBm", empty="Automatic", unit="dBm"
        )
        self.power.committed.connect(partial(self.chosen.emit, "tx_power_dbm"))
        self.boxes = {option: QComboBox(minimumContentsLength=17) for option in _CAPTIONS if option != "tx_power_dbm"}
        for option, box in self.boxes.items():
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.activated.connect(partial(self._activated, option))
        self.boxes["transpose"].addItem("rows", False)
        self.boxes["transpose"].addItem("columns", True)
        for option, (caption, explanation) in _CAPTIONS.items():
            field = self.boxes.get(option, self.power)
            field.setAccessibleName(caption)
            field.setToolTip(tip(explanation))
            self._form.addRow(caption, field)
            self._form.setRowVisible(field, False)

    def show_file(self, seen: Preview, options: ReadOptions) -> None:
        offered: Mapping[str, Iterable[str]] = {
            "sheet": seen.sheets,
            "holds": seen.kinds,
            "unit": UNITS,
            "encoding": ENCODINGS,
            "separator": SEPARATORS,
            "decimal": DECIMALS,
        }
        for option, choices in offered.items():
            self._fill(option, list(choices), getattr(seen, option), getattr(options, option))
        self.boxes["transpose"].setCurrentIndex(options.transpose)
        self.power.set_value(options.tx_power_dbm)
        for option in _CAPTIONS:
            # One that was set stays in sight, so that it can be taken back.
            applies = option in seen.options or getattr(options, option) not in (None, False)
            self._form.setRowVisible(self.boxes.get(option, self.power), applies)

    def _fill(self, option: str, choices: list[str], found: str | None, given: str | None) -> None:
        box = self.boxes[option]
        if option in ("separator", "decimal") and found:
            found = next((name for name in choices if (SEPARATORS | DECIMALS)[name] == found), found)
        told = found and given is None and not (option == "sheet" and len(choices) > 1)
        box.clear()
        box.addItem(f"Automatic: {choice_title(found)}" if found and told else "Automatic", None)
        for choice in dict.fromkeys([*choices, *([given] if given else [])]):
            box.addItem(choice_title(choice), choice)
        box.setCurrentIndex(box.findData(given) if given else 0)

    def _activated(self, option: str, index: int) -> None:
        self.chosen.emit(option, self.boxes[option].itemData(index))


class ColumnsTable(QTableWidget):
    """The first rows of the file. Above each column, unless it is a matrix, stands a choice of its role."""

    role_chosen = Signal(int, str)  # an empty role leaves the column out

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("First rows of the file")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().setMaximumSectionSize(_WIDEST_COLUMN)
        self.roles: list[QComboBox] = []
        self._layout: object = None

    def show_rows(self, seen: Rows) -> None:
        offered = seen.offered
        if (seen.header, seen.rows, offered) != self._layout:  # so that a choice keeps the focus
            self._layout = seen.header, seen.rows, offered
            self._fill(seen, offered)
        for column, (box, role) in enumerate(zip(self.roles, seen.roles, strict=False)):
            box.setCurrentIndex(max(0, box.findData(role or "")))
            needed = box.sizeHint().width() + box.fontMetrics().horizontalAdvance(box.currentText())
            self.setColumnWidth(column, max(self.columnWidth(column), needed - box.iconSize().width()))

    def _fill(self, seen: Rows, offered: tuple[str, ...]) -> None:
        width = len(seen.roles)
        rows, top = seen.rows[: max(10, 1500 // max(1, width))], 1 if offered else 0
        titles = [cell[:_CELL_CHARACTERS] for cell in seen.header] or [f"Column {at + 1}" for at in range(width)]
        self.setRowCount(0)
        self.setColumnCount(width)
        self.setRowCount(top + len(rows))
        self.setHorizontalHeaderLabels(titles)
        for row, cells in enumerate(rows, top):
            for column, cell in enumerate(cells):
                self.setItem(row, column, QTableWidgetItem(cell[:_CELL_CHARACTERS]))
        self.roles = [self._role_box(at, title, offered) for at, title in enumerate(titles)] if offered else []
        self.resizeColumnsToContents()
        self.resizeRowToContents(0)

    def _role_box(self, column: int, title: str, offered: tuple[str, ...]) -> QComboBox:
        box = QComboBox(maxVisibleItems=20, minimumContentsLength=1)  # as wide as its role, not as the longest one
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setAccessibleName(f"Role of {title}")
        box.setToolTip("What this column holds")
        box.addItem("(not used)", "")
        for role in offered:
            box.addItem(_ROLE_TITLES.get(role, role.replace("_", " ")), role)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        box.activated.connect(lambda index: self.role_chosen.emit(column, ("", *offered)[index]))
        self.setCellWidget(0, column, box)
        return box


def with_option(options: ReadOptions, seen: Preview, option: str, value: Any) -> ReadOptions:
    """Roles are given up when the columns, or what they may be, change under them. A graph's keys stay as they are."""
    changing = option in ("holds", "sheet", "separator", "encoding") and not any(rows.by_name for rows in seen.tables)
    return replace(options, columns={} if changing else options.columns, **{option: value})


def with_role(options: ReadOptions, seen: Preview, rows: Rows, column: int, role: str) -> ReadOptions:
    """Options that spell out every role of these rows as it is shown, but for this one change."""
    roles = {own: at for at, own in enumerate(rows.roles) if own and at != column} | ({role: column} if role else {})
    mine = [own for own in options.columns if own in rows.offered or len(seen.tables) == 1]
    columns = {**options.columns, **dict.fromkeys([*mine, *filter(None, rows.roles)], "")}
    for own, at in roles.items():
        # The reader takes a number for a header first, if there is such a header.
        columns[own] = rows.header[at] if rows.by_name or str(at + 1) in rows.header else str(at + 1)
    return replace(options, holds=options.holds or seen.holds, columns=columns)
