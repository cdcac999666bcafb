"""A Listing as a Qt model."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from sinrgui.gui.features.tables.columns import exact_text
from sinrgui.gui.features.tables.listing import Listing
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import tip
from sinrgui.gui.widgets.theme import translucent
from sinrgui.model import Bools

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class ListingModel(QAbstractTableModel):
    """`tinted` marks selected items that are too scattered for Qt's own selection, which is slow with many ranges."""

    typed = Signal(int, int, str)  # item, column, text

    def __init__(self, parent: QObject, listing: Listing) -> None:
        super().__init__(parent)
        self.listing = listing
        self.tinted: Bools | None = None

    def show(self, listing: Listing) -> None:
        """The same rows are updated in place, so that an open editor and the scroll position survive a live solve."""
        if listing.kind == self.listing.kind and np.array_equal(listing.order, self.listing.order):
            self.listing = listing
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
        else:
            self.beginResetModel()
            self.listing, self.tinted = listing, None
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.listing.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.listing.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.listing.columns):
            return None
        column = self.listing.columns[section]
        if role == Role.TextAlignmentRole:
            return RIGHT if column.number else LEFT
        if role == Role.ToolTipRole:
            return tip(
                column.tip + ("\nDouble-click a cell to change it." if column.edit and not column.switch else "")
            )
        return column.title if role == Role.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        column = self.listing.columns[index.column()]
        changed_by = Qt.ItemFlag.ItemIsUserCheckable if column.switch else Qt.ItemFlag.ItemIsEditable
        return flags | changed_by if column.edit else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        answer = _ANSWERS.get(role)
        return answer(self, int(self.listing.order[index.row()]), index.column()) if answer else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        if value != self.data(index, Role.EditRole):
            self.typed.emit(int(self.listing.order[index.row()]), index.column(), str(value))
        return True

    def _shown(self, item: int, column: int) -> str:
        value, number = self.listing.values[column][item], self.listing.columns[column].number
        if self.listing.columns[column].switch:
            return ""
        if isinstance(value, str) or number is None:
            return str(value)
        return "–" if math.isnan(value) else number(float(value))

    def _ticked(self, item: int, column: int) -> Qt.CheckState | None:
        if not self.listing.columns[column].switch:
            return None
        return Qt.CheckState.Checked if self.listing.values[column][item] else Qt.CheckState.Unchecked

    def _exact(self, item: int, column: int) -> str:
        return exact_text(self.listing.values[column][item])

    def _tip(self, item: int, column: int) -> str:
        return tip(self._exact(item, column))

    def _alignment(self, item: int, column: int) -> Qt.AlignmentFlag:
        return RIGHT if self.listing.columns[column].number else LEFT

    def _ink(self, item: int, column: int) -> QColor | None:
        scene = self.listing.scene
        if self.listing.kind != "link" or scene.current is None or scene.current.options.moves_packets:
            return None
        row = scene.link_rows[item]
        return QColor(theme().muted) if row < 0 else QColor(theme().bad) if scene.violated[row] else None

    def _ground(self, item: int, column: int) -> QColor | None:
        return translucent(theme().accent, 0.3) if self.tinted is not None and self.tinted[item] else None


_ANSWERS: dict[int, Any] = {
    Role.DisplayRole: ListingModel._shown,
    Role.CheckStateRole: ListingModel._ticked,
    Role.EditRole: ListingModel._exact,
    Role.ToolTipRole: ListingModel._tip,
    Role.TextAlignmentRole: ListingModel._alignment,
    Role.ForegroundRole: ListingModel._ink,
    Role.BackgroundRole: ListingModel._ground,
}
