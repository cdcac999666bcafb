"""The plot in the sweep dialog, whose points lead to the runs behind them."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QMenu, QToolTip, QWidget

from sinrgui.experiments import Band, Plan, Row
from sinrgui.gui.shell.plots import PlotMaker
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.widgets.appearance import appearance, theme
from sinrgui.gui.widgets.text import tip
from sinrgui.model import PROBLEMS
from sinrgui.model.units import counted, number_text

if TYPE_CHECKING:
    from sinrgui.gui.features.sweep.chart import SweepChart

_MOST_CHOICES = 200
_EMPTY = "Say what to vary and press Start.\nThe means appear here as the runs finish."


def run_text(row: Row) -> str:
    """Such as 'pairs, n = 50, seed 3'."""
    setting = "" if row.setting is None else f", {row.parameter} = {number_text(row.setting, 6)}"
    return f"{row.source}{setting}, seed {row.seed}"


def _band_text(band: Band) -> str:
    spread = "" if math.isnan(band.high) else f" ± {number_text(band.high - band.mean, 2)}"
    return f"{band.solver}: {number_text(band.mean, 4)}{spread} over {counted(len(band.rows), 'run')}"


class SweepPlot(QWidget):
    """The arrow keys go from point to point, and Enter is a click."""

    chosen = Signal(object)  # a Row
    drawn = Signal(bool)  # whether there is a chart on show

    def __init__(self, editor: Editor) -> None:
        super().__init__(mouseTracking=True)
        self.plan: Plan | None = None
        self.bands: Sequence[Band] = ()
        self.chart: SweepChart | None = None
        self._marked: list[int] = []
        self._maker = PlotMaker(editor, self._lay_out)
        self.menu = QMenu(self)
        self.menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
        self.setAccessibleName("Plot of the means")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMinimumSize(360, 220)
        appearance().changed.connect(self._lay_out)

    def show_bands(self, plan: Plan | None, bands: Sequence[Band]) -> None:
        if len(bands) != len(self.bands):
            self._marked = []
        self.plan, self.bands = plan, bands
        self._lay_out()

    def _lay_out(self) -> None:
        if self.chart is None and self.plan and (view := self._maker.new_plot("Means")):
            from sinrgui.gui.features.sweep.chart import SweepChart

            view.setParent(self)
            view.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.chart = SweepChart(view, self.font(), self.devicePixelRatioF())
        if self.chart:
            self.chart.view.setGeometry(self.rect().adjusted(1, 1, -1, -1))
            self.chart.view.setVisible(bool(self.bands))
            if self.plan and self.bands:
                self.chart.show(self.plan, self.bands, theme())
                self.chart.mark(self._marked)
        self.drawn.emit(bool(self.chart and self.bands))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().paper))
            painter.setPen(QColor(theme().muted))
            if not self.bands:
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter, "No valid run yet." if self.plan else _EMPTY
                )
            painter.setPen(QColor(theme().accent if self.hasFocus() else theme().border))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _marked_point(self) -> QPoint:
        """On the screen."""
        assert self.chart is not None
        return self.mapToGlobal(QPointF(*self.chart.points[self._marked[0]]).toPoint())

    def _mark(self, marked: list[int]) -> None:
        if marked == self._marked or self.chart is None:
            return
        self.chart.mark(marked)
        self._marked = marked
        self.setCursor(Qt.CursorShape.PointingHandCursor if marked else Qt.CursorShape.ArrowCursor)
        if marked:
            text = "\n".join(_band_text(self.bands[i]) for i in marked)
            QToolTip.showText(self._marked_point(), tip(text), self)
        else:
            QToolTip.hideText()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mark(self.chart.bands_at(event.position()) if self.chart and self.bands else [])

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._offer_runs()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if self.bands and (step := {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(key)):
            self._mark([(self._marked[0] + step) % len(self.bands) if self._marked else 0])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._offer_runs()
        else:
            super().keyPressEvent(event)

    def _offer_runs(self) -> None:
        bands = [self.bands[i] for i in self._marked]
        if len(bands) == 1 and len(bands[0].rows) == 1:
            self.chosen.emit(bands[0].rows[0])
        elif bands:
            self.menu.clear()
            for band in bands:
                self._add_choices(band)
            QToolTip.hideText()
            self.menu.popup(self._marked_point())

    def _add_choices(self, band: Band) -> None:
        self.menu.addSection(band.solver.replace("&", "&&"))
        for row in sorted(band.rows, key=lambda row: (row.source, row.seed))[:_MOST_CHOICES]:
            value = PROBLEMS[row.problem].amount(row.value or 0)
            text = f"Open {run_text(row)}".replace("&", "&&")
            self.menu.addAction(f"{text}\t{value}", partial(self.chosen.emit, row))
        if len(band.rows) > _MOST_CHOICES:
            self.menu.addAction(f"{len(band.rows) - _MOST_CHOICES:,} more are in the CSV").setEnabled(False)
