"""The matrix: all of it as a small picture, and beside it the cells, which can be edited."""

from functools import partial

from PySide6.QtCore import QModelIndex, QRectF, Qt
from PySide6.QtGui import QGuiApplication, QLinearGradient, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from sinrgui.gui.features.tables.listing_model import Role
from sinrgui.gui.features.tables.matrix_model import SHADES, MatrixModel
from sinrgui.gui.features.tables.table_view import TableView
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import label, tip
from sinrgui.model import InputError, Instance
from sinrgui.model.editing import item_edits
from sinrgui.model.units import parse_db, parse_metres

_NO_COUPLING = ("", "none", "-", "inf", "-inf", "∞", "−∞")
_MOST_COPIED = 5_000


class _Overview(QWidget):
    """The whole matrix with its colour bar. A frame marks the cells in view, and a click scrolls there."""

    def __init__(self, model: MatrixModel, view: TableView) -> None:
        super().__init__()
        self._model, self._view = model, view
        self.setFixedWidth(190)
        self.setAccessibleName("Overview of the matrix")
        self.setToolTip(tip("The whole matrix: senders down, receivers across. Click to go there."))
        for bar in (view.horizontalScrollBar(), view.verticalScrollBar()):
            bar.valueChanged.connect(lambda: self.update())

    @property
    def _side(self) -> float:
        return min(self.height(), self.width() - 62)

    def paintEvent(self, event: QPaintEvent) -> None:
        model, view, side = self._model, self._view, self._side
        if not (count := model.rowCount()):
            return
        with QPainter(self) as painter:
            painter.drawImage(QRectF(0, 0, side, side), model.overview)
            seen = QRectF(
                view.columnAt(0),
                view.rowAt(0),
                view.viewport().width() / view.columnWidth(0),
                view.viewport().height() / view.rowHeight(0),
            )
            seen = seen.intersected(QRectF(0, 0, count, count))
            painter.setPen(QPen(self.palette().highlight(), 2))
            painter.drawRect(QRectF(seen.topLeft() * side / count, seen.size() * side / count))
            ramp = QLinearGradient(0, side, 0, 0)
            ramp.setStops([(i / (len(SHADES) - 1), shade) for i, shade in enumerate(SHADES)])
            painter.fillRect(QRectF(side + 6, 0, 7, side), ramp)
            painter.setPen(theme().muted)
            texts, flag = QRectF(side + 17, 0, 60, side), Qt.AlignmentFlag
            painter.drawText(texts, flag.AlignTop, model.text(model.strongest))
            painter.drawText(texts, flag.AlignVCenter, "m" if model.instance.space.in_metres else "dB")
            painter.drawText(texts, flag.AlignBottom, model.text(model.weakest))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        count, at = self._model.rowCount(), event.position() / self._side
        row, column = (min(count - 1, max(0, int(share * count))) for share in (at.y(), at.x()))
        self._view.scrollTo(self._model.index(row, column), self._view.ScrollHint.PositionAtCenter)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)


class MatrixPanel(Panel):
    def __init__(self, window: Window) -> None:
        super().__init__(window.editor)
        self._window = window
        self.model, self.view = MatrixModel(self), TableView("Matrix")
        self.view.setModel(self.model)
        self.view.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("−000.0") + 20)
        self.view.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.both_ways = QCheckBox("Edit both directions")
        self.both_ways.setChecked(True)
        self.both_ways.setToolTip(tip("Double-click a cell to change it. An empty cell means no coupling."))
        self._overview = _Overview(self.model, self.view)
        self._empty = label(
            "This network is given by coordinates. A loaded or generated matrix is shown and edited here.",
            wrap=True,
            muted=True,
        )
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        row, side = QHBoxLayout(self), QVBoxLayout()
        row.setContentsMargins(6, 6, 0, 0)
        side.addWidget(self._overview, 1)
        side.addWidget(self.both_ways)
        row.addLayout(side)
        row.addWidget(self.view, 1)
        row.addWidget(self._empty, 1)
        self.model.typed.connect(self._typed)
        self.view.clicked.connect(self._select_pair)
        self.view.copy_requested.connect(self._copy)

    def refresh(self) -> None:
        instance = self.editor.document.instance
        self.model.show(instance)
        for widget in (self._overview, self.both_ways, self.view):
            widget.setVisible(instance.has_matrix)
        self._empty.setVisible(not instance.has_matrix)
        self._overview.update()
        self.view.viewport().update()

    def _select_pair(self, index: QModelIndex) -> None:
        if self.model.instance is self.editor.document.instance:
            self.editor.focus.select(nodes=[index.row(), index.column()])

    def _typed(self, row: int, column: int, text: str) -> None:
        names = self.model.instance.node_ids[row], self.model.instance.node_ids[column]
        change = partial(_with_entry, names, text, self.both_ways.isChecked())
        self._window.notices.hide("error")
        self.editor.editing.apply("Change matrix entry", change)

    def _copy(self) -> None:
        ranges = self.view.selectionModel().selection()
        if ranges.isEmpty():
            return
        block = ranges.at(ranges.count() - 1)
        if block.width() * block.height() > _MOST_COPIED:
            self._window.status.flash("That is too much to copy. Use File → Export for the whole matrix.")
            return
        rows, columns = range(block.top(), block.bottom() + 1), range(block.left(), block.right() + 1)
        cells = ([self.model.data(self.model.index(r, c), Role.EditRole) or "" for c in columns] for r in rows)
        QGuiApplication.clipboard().setText("".join("\t".join(line) + "\n" for line in cells))


def _with_entry(names: tuple[str, str], text: str, both_ways: bool, instance: Instance) -> Instance:
    parse = parse_metres if instance.space.in_metres else parse_db
    try:
        value = None if text.strip().lower() in _NO_COUPLING else parse(text)
        sender, receiver = (item_edits.node_named(instance, name) for name in names)
        return item_edits.set_entry(instance, sender, receiver, value, both_ways=both_ways)
    except InputError as error:
        raise InputError(error.cause, place=f"The entry from {names[0]} to {names[1]} was not changed") from None
