"""Each transmission's delivery, worst first."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView

from sinrgui.gui.features.simulation.expected import same_plan
from sinrgui.gui.state.chosen_transmission import row_item
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Item
from sinrgui.gui.widgets.text import tip
from sinrgui.simulation import Simulation
from sinrgui.simulation.wording import culprit_name, percent, transmission_name

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_TIPS = {
    "Delivery": "The share of its attempts whose SINR reached the threshold",
    "Usual culprit": "The loudest interferer in most of its losses, or noise if it would have failed even alone",
    "End to end": "The share of frames in which every hop of the packet got through",
    "Waiting": "The packets in its queue at the end",
}


class _Model(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.found: Simulation | None = None
        self.rows = np.empty(0, np.intp)
        self._headings: list[str] = []

    def show(self, found: Simulation | None) -> None:
        self.beginResetModel()
        self.found, self.rows, self._headings = found, self.rows[:0], []
        if found is not None:
            solution, self.rows = found.solution, found.worst_first()
            self._headings = [solution.goal.serves.title(), "Delivery"] + ["Slot"] * (
                solution.slots > 1 and not found.traffic
            )
            self._headings += ["End to end"] * (found.item_end_to_end is not None) + ["Waiting"] * bool(found.traffic)
            self._headings.append("Usual culprit")
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self._headings):
            return None
        if role == Qt.ItemDataRole.ToolTipRole:
            return tip(_TIPS.get(self._headings[section], ""))
        if role != Qt.ItemDataRole.DisplayRole:
            return self._alignment(section, role)
        return "  " * (section == len(self._headings) - 1) + self._headings[section]

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if self.found is not None and role == Qt.ItemDataRole.DisplayRole:
            return _cell(self.found, int(self.rows[index.row()]), self._headings[index.column()])
        return self._alignment(index.column(), role)

    def _alignment(self, column: int, role: int) -> Any:
        if role != Qt.ItemDataRole.TextAlignmentRole:
            return None
        side = Qt.AlignmentFlag.AlignRight if 0 < column < len(self._headings) - 1 else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


def _cell(found: Simulation, row: int, heading: str) -> str:
    sent = found.solution.transmissions
    match heading:
        case "Delivery":
            return percent(found.deliveries[row])
        case "Slot":
            return f"{sent.slot[row]:,}"
        case "End to end" if found.item_end_to_end is not None:
            return percent(found.item_end_to_end[sent.item[row]])
        case "Waiting" if found.traffic is not None:
            return f"{found.traffic.waiting[found.traffic.layout.of_row[row]]:,}"
        case "Usual culprit":
            return f"  {culprit_name(found, row)}"  # clear of the figures beside it
    return transmission_name(found.solution, row)


class DeliveryTable(QTableView):
    """A row lights up its transmission on the canvas, and a click selects it."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        self._editor, self._model = editor, _Model(self)
        self.setModel(self._model)
        self.setAccessibleName("Delivery of each transmission, worst first")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setTabKeyNavigation(False)
        self.setMouseTracking(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setResizeContentsPrecision(20)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.entered.connect(lambda index: editor.focus.set_hover(self._item(index)))
        self.selectionModel().selectionChanged.connect(self._select)

    def show_result(self, found: Simulation | None) -> None:
        if found is not self._model.found:
            self._model.show(found)
            for column in range(self._model.columnCount() - 1):
                self.resizeColumnToContents(column)
                digit = self.fontMetrics().horizontalAdvance("0")
                self.setColumnWidth(column, min(self.columnWidth(column) + 2 * digit, 22 * digit))

    def leaveEvent(self, event: QEvent) -> None:
        self._editor.focus.set_hover(None)

    def _item(self, index: QModelIndex) -> Item | None:
        found = self._model.found
        if found is None or not same_plan(found.solution, self._editor.scene.current):
            return None
        return row_item(found.solution, int(self._model.rows[index.row()]))

    def _select(self) -> None:
        for index in self.selectionModel().selectedRows():
            if item := self._item(index):
                self._editor.focus.select_item(item, reveal=True)
