"""The distance or gain matrix as a Qt model, coloured as a heat map: near and loud are bright."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor, QImage

from sinrgui.gui.features.tables.columns import exact_text
from sinrgui.gui.features.tables.listing_model import RIGHT, ROOT, Index, Role
from sinrgui.gui.widgets.text import shortened, tip
from sinrgui.gui.widgets.theme import along
from sinrgui.model import Floats, Instance, Ints
from sinrgui.model.units import db_text, number_text

_STOPS = ("#2d1e56", "#33609b", "#1f948c", "#7fd265", "#f9e75c")
SHADES = [along(_STOPS, i / 63) for i in range(64)]
_OVERVIEW_CELLS = 256


def matrix_of(instance: Instance) -> Floats | None:
    return instance.distances if instance.space.in_metres else instance.gains_db


class MatrixModel(QAbstractTableModel):
    """`weakest` and `strongest` are the entries at the ends of the colour bar. A large matrix is sampled for them."""

    typed = Signal(int, int, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.instance = Instance()
        self.weakest = self.strongest = 0.0
        self.overview = QImage()
        self._matrix: Floats = np.empty((0, 0))

    def show(self, instance: Instance) -> None:
        matrix = matrix_of(instance)
        matrix = np.empty((0, 0)) if matrix is None else matrix
        resized, changed = matrix.shape != self._matrix.shape, matrix is not self._matrix
        if resized:
            self.beginResetModel()
        self.instance, self._matrix = instance, matrix
        if changed and len(matrix):
            self._survey()
        if resized:
            self.endResetModel()
        elif len(matrix):
            for orientation in (Qt.Orientation.Horizontal, Qt.Orientation.Vertical):
                self.headerDataChanged.emit(orientation, 0, len(matrix) - 1)

    def text(self, value: float) -> str:
        return number_text(value, 4) if self.instance.space.in_metres else db_text(value, "").strip()

    def _survey(self) -> None:
        step = math.ceil(len(self._matrix) / _OVERVIEW_CELLS)
        sample = self._matrix[::step, ::step].copy()
        np.fill_diagonal(sample, np.nan)
        known = sample[np.isfinite(sample)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
        self.weakest, self.strongest = (high, low) if self.instance.space.in_metres else (low, high)
        pixels = np.array([shade.rgba() for shade in SHADES], np.uint32)[self._shade(sample)] * np.isfinite(sample)
        self.overview = QImage(pixels.tobytes(), len(sample), len(sample), QImage.Format.Format_ARGB32).copy()

    def _shade(self, values: Floats) -> Ints:
        with np.errstate(invalid="ignore", over="ignore"):
            share = np.nan_to_num((values - self.weakest) / ((self.strongest - self.weakest) or 1))
        shades: Ints = (np.clip(share, 0, 1) * (len(SHADES) - 1)).round().astype(np.intp)
        return shades

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._matrix)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.rowCount(parent)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole) or section >= len(self._matrix):
            return None
        name = self.instance.node_ids[section]
        if role == Role.ToolTipRole:
            return tip(f"{'To' if orientation == Qt.Orientation.Horizontal else 'From'} {name}")
        return shortened(name, 16)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags if index.row() == index.column() else flags | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        value = float(self._matrix[row, column])
        if row == column:
            return None
        if role == Role.DisplayRole:
            return self.text(value) if math.isfinite(value) else "none"
        if role == Role.EditRole:
            return exact_text(value) if math.isfinite(value) else ""
        if role == Role.ToolTipRole:
            return tip(f"From {self.instance.node_ids[row]} to {self.instance.node_ids[column]}")
        if role in (Role.BackgroundRole, Role.ForegroundRole) and math.isfinite(value):
            shade = int(self._shade(np.array(value)))
            return SHADES[shade] if role == Role.BackgroundRole else QColor("#101418" if shade > 33 else "#ffffff")
        return RIGHT if role == Role.TextAlignmentRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.typed.emit(index.row(), index.column(), str(value))
        return True
