"""A protocol's successes against the bound, and its sending probabilities, by round. This imports pyqtgraph."""

from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.theme import Theme, translucent
from sinrgui.model import Solution
from sinrgui.solvers.protocols.history import History


class RoundPlots(QWidget):
    chosen = Signal(int)  # a round, counted from 0

    def __init__(self, outcomes: Any, chances: Any) -> None:
        super().__init__()
        self.outcomes, self.chances = outcomes, chances
        self._drawn: tuple[History, Theme] | None = None
        self.tried, self.through, self._some, self.mean = (
            plot.plot() for plot in (outcomes, outcomes, chances, chances)
        )
        self.bound, self._cursors = pg.InfiniteLine(), (pg.InfiniteLine(), pg.InfiniteLine())
        self._keys = pg.TextItem(anchor=(1, 0)), pg.TextItem(anchor=(1, 0))
        outcomes.addItem(self.bound, ignoreBounds=True)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for plot, cursor, key in zip((outcomes, chances), self._cursors, self._keys, strict=True):
            plot.setMinimumSize(160, 60)
            plot.getPlotItem().setContentsMargins(2, 4, 8, 0)
            plot.getAxis("bottom").setStyle(maxTickLevel=0)
            plot.addItem(cursor, ignoreBounds=True)
            plot.addItem(key, ignoreBounds=True)
            plot.scene().sigMouseClicked.connect(partial(self._clicked, plot))
            row.addWidget(plot)

    def show_round(self, solution: Solution, history: History, number: int | None) -> None:
        if self._drawn != (history, theme()):
            self._drawn = history, theme()
            self._draw(solution, history, theme())
        for cursor in self._cursors:
            cursor.setVisible(number is not None)
            cursor.setPos((number or 0) + 1)

    def _draw(self, solution: Solution, history: History, colours: Theme) -> None:
        rounds, one_slot, bound = np.arange(len(history)) + 1, solution.goal.one_slot, solution.bound
        tried, through, mean = history.curves(solution)
        self.tried.setData(rounds, tried, pen=colours.idle)
        self.through.setData(rounds, through, pen=pg.mkPen(colours.good, width=2))
        self.mean.setData(rounds, mean, pen=pg.mkPen(colours.accent, width=2))
        some = np.array([each.some_probabilities for each in history.rounds])
        apart = np.append(rounds, np.nan)  # so that one curve draws them all
        lines = np.vstack([some, some[-1]]).T
        faint = pg.mkPen(translucent(colours.accent, 0.25))
        self._some.setData(np.tile(apart, len(lines)), lines.ravel(), pen=faint, connect="finite")
        self.bound.setVisible(bound is not None)
        self.bound.setAngle(0 if one_slot else 90)
        self.bound.setPen(pg.mkPen(colours.warning, dash=[4, 3]))
        self.bound.setPos((0, bound or 0) if one_slot else (bound or 0, 0))
        limit = "" if bound is None else solution.goal.bound_text(bound, weighted=solution.weighted)
        keys = (
            {"sent": colours.muted, "got through": colours.good, limit: colours.warning},
            {"<b>mean sending probability</b>": colours.accent, "single links": colours.muted},
        )
        tops = max(float(tried.max()), (bound or 0) * one_slot), 1 if one_slot else float(np.nanmax(some))
        for plot, key, words, top, cursor in zip(
            (self.outcomes, self.chances), self._keys, keys, tops, self._cursors, strict=True
        ):
            plot.setRange(xRange=(0.5, len(history) + 0.5), yRange=(0, 1.35 * top), padding=0)
            plot.getAxis("left").setTicks([[(0, "0"), (top, f"{top:,.4g}")]])
            key.setHtml(" · ".join(f'<span style="color: {ink}">{text}</span>' for text, ink in words.items() if text))
            key.setPos(len(history) + 0.5, 1.4 * top)
            cursor.setPen(colours.ink)

    def _clicked(self, plot: Any, event: Any) -> None:
        if self._drawn:
            number = round(plot.getViewBox().mapSceneToView(event.scenePos()).x()) - 1
            self.chosen.emit(min(max(number, 0), len(self._drawn[0]) - 1))
