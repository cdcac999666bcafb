"""The Progress panel: the value and the bound of the present run, over time."""

import math
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from sinrgui.gui.canvas.charts.axis import Axis
from sinrgui.gui.features.compare.measures import GAP
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.plots import PlotMaker
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.solving import Sample
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import colour_text, label, tip
from sinrgui.model.units import value_text
from sinrgui.solvers import find_solver

_TICK_MS = 250
_ABOUT = "A long run's best value and proven bound are plotted here over time."


def _steps(samples: list[Sample], name: str, end: float) -> tuple[list[float], list[float]]:
    """The corners of a staircase that runs on to the end."""
    times: list[float] = []
    levels: list[float] = []
    for sample in samples:
        level = getattr(sample, name)
        if level is not None and level != (levels[-1] if levels else None):
            times += [sample.seconds] * (2 if levels else 1)
            levels += [*levels[-1:], level]
    return [*times, end] if times else [], levels + levels[-1:]


class ProgressPanel(Panel):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.empty = label(wrap=True, muted=True)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.plot: Any = None
        self.curves: dict[str, Any] = {}
        self.keys = {"value": label(), "bound": label()}
        self.keys["value"].setToolTip(tip("The best solution found so far"))
        self.keys["bound"].setToolTip(tip("It is proven that no solution is better than this"))
        self.outcome = label(wrap=True, muted=True)
        self._row = QHBoxLayout()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._plot_page())
        self._maker = PlotMaker(editor, self.refresh_soon)
        self._tick = QTimer(self, singleShot=True, interval=_TICK_MS)
        self._tick.timeout.connect(self.refresh_soon)
        editor.solving.samples_changed.connect(self.refresh_soon)
        editor.solving.options_changed.connect(self.refresh_soon)

    def refresh(self) -> None:
        solving = self.editor.solving
        busy = solving.worker.busy
        if busy:
            self._tick.start()
        if busy and solving.elapsed_seconds < _TICK_MS / 1000:
            return  # as at every move of a drag
        if solving.samples and not solving.error and not self.editor.document.override and (busy or solving.current):
            self._show_samples(solving.samples, solving.elapsed_seconds if busy else solving.samples[-1].seconds)
        else:
            self.empty.setText(f"{_ABOUT}\n{self._advice()}")
            self._pages.setCurrentIndex(0)

    def _advice(self) -> str:
        solving = self.editor.solving
        if solving.worker.busy:
            return f"{solving.options.solver} has no result yet."
        if find_solver(solving.options.solver).anytime:
            return "Press Solve. For a longer run, set a time limit under Options."
        return "Choose the solver search or exact, which improve as they go."

    def _show_samples(self, samples: list[Sample], end: float) -> None:
        if self.plot is None and not self._add_plot():
            return
        solving, colours = self.editor.solving, theme()
        goal, weighted = solving.options.goal, bool(solving.solution and solving.solution.weighted)
        reach, whole = "at most" if goal.maximised else "at least", not (goal.has_rates or weighted)
        amount = goal.amount if whole or goal.has_rates else value_text
        looks = {
            "value": (colours.hues[0], Qt.PenStyle.SolidLine, "━━  best found:"),
            "bound": (colours.warning, Qt.PenStyle.DashLine, f"╍╍  {reach}"),
        }
        for name, (colour, style, words) in looks.items():
            pen = QPen(QColor(colour), 2, style)
            pen.setCosmetic(True)
            self.curves[name].setData(*_steps(samples, name, end), pen=pen)
            level = getattr(samples[-1], name)
            self.keys[name].setText("" if level is None else f"{words} {amount(level)}")
            colour_text(self.keys[name], colour)
        levels = [level for sample in samples for level in sample[1:] if level is not None] or [0]
        room = max(1 if whole else 0.01 * max(levels) or 1, 0.1 * (max(levels) - min(levels)))
        span = min(levels) - room, max(levels) + room
        self.plot.setRange(xRange=(0, end * 1.02), yRange=span, padding=0)
        ticks = Axis(span, 0, self.height() - 40, span).ticks(20)  # pyqtgraph's own would count half links
        self.plot.getAxis("left").setTicks([[(tick, f"{tick:,}") for tick in ticks]] if whole else None)
        self.plot.setLabel("left", goal.unit if goal.has_rates else "weight" if weighted else f"{goal.unit}s")
        gap = GAP.of(solving.current, samples[-1].bound) if solving.current else math.nan
        verdict = "" if math.isnan(gap) else f"gap {GAP.text(gap)}" if gap else "optimal"
        self.outcome.setText(" · ".join(filter(None, (solving.options.solver, verdict))))
        self._pages.setCurrentIndex(1)

    def _add_plot(self) -> bool:
        self.plot = self._maker.new_plot("Value and bound over time", "seconds")
        if self.plot is None:
            return False
        self.plot.getPlotItem().setContentsMargins(2, 8, 8, 0)
        self.curves = {name: self.plot.plot() for name in self.keys}
        self._row.insertWidget(0, self.plot, 1)
        return True

    def _plot_page(self) -> QWidget:
        page, side = QWidget(), QWidget()
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("━━  best found: 10,000.0 Mb/s") + 24)
        page.setLayout(self._row)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.addWidget(side)
        column = QVBoxLayout(side)
        for each in (*self.keys.values(), self.outcome):
            column.addWidget(each)
        column.addStretch()
        return page
