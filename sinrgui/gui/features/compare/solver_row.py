"""One solver in the Compare panel: its tick, bar and value, and under them its other figures or what went wrong."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from sinrgui.gui.canvas.sketch import scaled_font
from sinrgui.gui.features.compare.measures import DETAILS
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import ElidedLabel, colour_text, label, tip
from sinrgui.gui.widgets.theme import translucent

MARGIN = 8
_COLUMN_WIDTHS = (10, 15, 11, 10)
_LONGEST_REMARK = 150


def figure_line(cells: Sequence[QLabel]) -> QWidget:
    """The four small columns, which line up from row to row and with their titles."""
    line = QWidget()
    row = QHBoxLayout(line)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(0)
    for cell, width in zip(cells, _COLUMN_WIDTHS, strict=True):
        cell.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        cell.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row.addWidget(cell, width)
    return _smaller(line)


def _smaller(widget: QWidget) -> QWidget:
    widget.setFont(scaled_font(widget.font(), 0.92))
    return widget


class Bar(QWidget):
    """An invalid result's bar is hatched."""

    def __init__(self) -> None:
        super().__init__()
        self.share: float | None = None
        self._colour, self._hatched = "", False
        self.setMinimumWidth(24)

    def set_bar(self, share: float | None, colour: str, *, hatched: bool) -> None:
        self.share, self._colour, self._hatched = share, colour, hatched
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.share is None:
            return
        track = QRectF(0, self.height() // 2 - 4, self.width(), 9)
        bar = QRectF(0, track.top(), self.share * self.width(), track.height())
        with QPainter(self) as painter:
            painter.fillRect(track, translucent(theme().idle, 0.2))
            if self._hatched:
                painter.setPen(QColor(self._colour))
                painter.drawRect(bar.adjusted(0, 0, -1, -1))
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QBrush(QColor(self._colour), Qt.BrushStyle.BDiagPattern))
                painter.drawRect(bar)
            else:
                painter.fillRect(bar, QColor(self._colour))


class SolverRow(QWidget):
    """The tick stands apart from the name, so that a click on the name shows the solution."""

    chosen = Signal()

    def __init__(self, name: str, name_width: int) -> None:
        super().__init__()
        self.shown = False
        self.tick, self.name, self.bar = QCheckBox(), ElidedLabel(), Bar()
        self.tick.setAccessibleName(f"Compare {name}")
        self.setAccessibleName(f"Show the solution of {name}")
        self.name.setText(name)
        self.name.setFixedWidth(name_width)
        self.value = label(bold=True)
        self.value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.cells = [ElidedLabel() for _ in DETAILS]
        self._figures, self.remark = figure_line(self.cells), label(wrap=True)
        self.remark.setMinimumWidth(1)  # or a long path in an error would widen the panel
        top, column = QHBoxLayout(), QVBoxLayout(self)
        top.setSpacing(4)
        top.addWidget(self.tick)
        top.addWidget(self.name)
        top.addWidget(self.bar, 1)
        top.addWidget(self.value)
        column.setContentsMargins(MARGIN, 5, MARGIN, 6)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(self._figures)
        column.addWidget(_smaller(self.remark))

    def set_figures(self, value: str, details: Sequence[str], colour: str) -> None:
        self.value.setText(value)
        self._figures.setVisible(bool(details))
        for cell, text in zip(self.cells, details or [""] * len(self.cells), strict=True):
            cell.setText(text)
        for each in (self.value, *self.cells):
            colour_text(each, colour)

    def set_remark(self, text: str, colour: str) -> None:
        """Its first line is shown, and all of it is in the tooltip."""
        first = text.partition("\n")[0]
        self.remark.setText(first if len(first) <= _LONGEST_REMARK else f"{first[:_LONGEST_REMARK]}…")
        self.remark.setToolTip(tip(text[:2000]))
        self.remark.setVisible(bool(text))
        colour_text(self.remark, colour)

    def set_choice(self, *, offered: bool, shown: bool) -> None:
        self.shown = shown
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if offered else Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor if offered else Qt.CursorShape.ArrowCursor)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.chosen.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, self.height() - 1, self.width(), 1, translucent(theme().border, 0.6))
            if self.shown:
                painter.fillRect(self.rect(), translucent(theme().accent, 0.12))
                painter.fillRect(0, 0, 3, self.height(), QColor(theme().accent))
            if self.hasFocus():
                painter.setPen(QColor(theme().accent))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
