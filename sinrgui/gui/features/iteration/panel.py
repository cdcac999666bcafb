"""The Iteration panel: in each round every link takes the power that it needs, until they settle or never do."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QHideEvent, QPalette
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from sinrgui.analysis.cells import Cell, cell_text, rows_in
from sinrgui.analysis.power_rounds import Iteration, iteration
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.explanation_page import Entry, Tone, note
from sinrgui.gui.shell.explanation_sheet import Sheet
from sinrgui.gui.shell.plots import PlotMaker
from sinrgui.gui.state.chosen_transmission import chosen_item, chosen_row, shown_cell, together
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Selection
from sinrgui.gui.state.scene import Scene
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.cell_chooser import CellChooser
from sinrgui.model import Floats, Monitor
from sinrgui.model.units import counted, db_text

_MOST_LINKS = 2_000  # each round costs all pairs
_MOST_CURVES = 60
_GRACE_SECONDS = 0.1
_HINT = "In each round, every link takes the power that just gives it β against the others' last powers"
_TONES: dict[str, Tone] = {"converges": "good", "diverges": "bad", "shared node": "bad", "over the limit": "bad"}


@dataclass(frozen=True, eq=False)
class _Rounds:
    """`marked` is the column of the selected link."""

    entries: list[Entry]
    found: Iteration | None = None
    marked: int | None = None


class IterationPanel(Panel):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._worker = editor.new_worker()
        self.run = _Rounds([])
        self.sheet, self.cell = Sheet("Outcome of the iteration"), CellChooser()
        self.plot: Any = None
        self._maker = PlotMaker(editor, self.refresh_soon)
        side = QWidget(autoFillBackground=True)
        side.setBackgroundRole(QPalette.ColorRole.Base)
        self.cell.setContentsMargins(10, 0, 0, 4)
        column, row = QVBoxLayout(side), QHBoxLayout(self)
        for layout in (column, row):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
        column.addWidget(self.sheet, 1)
        column.addWidget(self.cell)
        row.addWidget(side, 2)
        self._row = row
        self.cell.chosen.connect(self._choose)

    def refresh(self) -> None:
        scene, selection = self.editor.scene, self.editor.focus.selection
        solution = scene.solution
        self.cell.setVisible(solution is not None and len(selection.links) < 2)
        if solution is not None:
            self.cell.show_cell(shown_cell(scene, selection), solution.slots, solution.channels)
        self._worker.submit(partial(_iterate, scene, selection), self._show, grace=_GRACE_SECONDS)

    def hideEvent(self, event: QHideEvent) -> None:
        self._worker.cancel()

    def _choose(self, cell: Cell) -> None:
        if solution := self.editor.scene.solution:
            self.editor.focus.set_cell(
                cell.slot if solution.slots > 1 else None, cell.channel if solution.channels > 1 else None
            )

    def _show(self, run: _Rounds) -> None:
        self.run = run
        self.sheet.show_entries(run.entries)
        if self.plot is not None or self._add_plot():
            self.plot.setVisible(run.found is not None)
            if run.found is not None:
                self._draw(run, run.found)

    def _add_plot(self) -> bool:
        self.plot = self._maker.new_plot("Powers, round by round", "round", "power (dBm)")
        if self.plot is None:
            return False
        self.plot.setMinimumSize(100, 60)
        self.levels, self.curves, self.marked, self.limit, self.goals = (
            self.plot.plot(connect="finite") for _ in range(5)
        )
        self._row.addWidget(self.plot, 3)
        return True

    def _draw(self, run: _Rounds, found: Iteration) -> None:
        colours = theme()
        powers_dbm, last = found.powers_dbm, len(found.powers_dbm) - 1
        some = np.argsort(powers_dbm[-1])[np.unique(np.linspace(0, len(found.names) - 1, _MOST_CURVES).astype(int))]
        self.curves.setData(
            *_curves(powers_dbm[:, some]),
            pen=colours.idle if run.marked is not None else colours.muted,
            connect="finite",
        )
        self.marked.setData(
            *_curves(powers_dbm[:, [] if run.marked is None else [run.marked]]),
            pen={"color": colours.accent, "width": 2.5},
            connect="finite",
        )
        limit, levels = _limits_dbm(found, run.marked), _steps_dbm(found)
        for line, heights, pen in (
            (self.limit, limit, {"color": colours.bad, "dash": [5, 4]}),
            (self.levels, levels, {"color": colours.idle, "dash": [1, 3]}),
        ):
            line.setData(np.tile([0.0, last], len(heights)), np.repeat(heights, 2), pen=pen, connect="pairs")
        goals = np.empty(0) if found.fixed_point_dbm is None else found.fixed_point_dbm[some]
        self.goals.setData(
            np.full(len(goals), last),
            goals,
            pen=None,
            symbol="o",
            symbolSize=5,
            symbolPen=None,
            symbolBrush=colours.good,
        )
        self._set_levels(np.concatenate([powers_dbm.ravel(), goals, limit, levels]))
        self.plot.getAxis("bottom").setTicks([[(at, str(at)) for at in range(0, last + 1, 1 if last <= 12 else 5)]])

    def _set_levels(self, levels_dbm: Floats) -> None:
        """Left to itself, the axis would blow the rounding errors of a constant power up to its full height."""
        if len(finite := levels_dbm[np.isfinite(levels_dbm)]):
            self.plot.setYRange(finite.min() - 1, finite.max() + 1)


def _curves(powers_dbm: Floats) -> tuple[Floats, Floats]:
    """All columns as one line with gaps."""
    levels = np.vstack([np.where(np.isfinite(powers_dbm), powers_dbm, np.nan), np.full(powers_dbm.shape[1], np.nan)])
    return np.tile(np.arange(len(levels), dtype=float).clip(max=len(levels) - 2), levels.shape[1]), levels.T.ravel()


def _iterate(scene: Scene, selection: Selection, monitor: Monitor) -> _Rounds:
    solution, link, row = scene.solution, None, None
    if solution is not None and solution.goal.has_rates:
        return _Rounds([note("Powers are iterated towards β, which plays no part in a plan with rates.")])
    if len(selection.links) > 1:
        solution, cell = together(scene.instance, selection.links), Cell(1, 1)
        heading = f"The {len(selection.links):,} selected links together"
    elif solution is None or scene.faded:
        return _Rounds([note("Solve, or select two or more links, to see their powers settle or grow without end.")])
    else:
        cell, row = shown_cell(scene, selection), chosen_row(solution, selection)
        link = None if solution.options.moves_packets else chosen_item(solution, selection)
        heading = cell_text(solution, cell).capitalize()
        if link is not None and row not in rows_in(solution, cell):
            heading += f", joined by {solution.item_ids[link]}"
    if (count := len(rows_in(solution, cell))) > _MOST_LINKS:
        return _Rounds([note(f"These are {count:,} links. Select up to {_MOST_LINKS:,} to iterate their powers.")])
    found = iteration(solution, cell, link, monitor=monitor)
    entries = [
        Entry("heading", heading, hint=_HINT),
        Entry("sentence", found.sentence, tone=_TONES.get(found.outcome, "ink")),
    ]
    if not found.names:
        return _Rounds(entries)
    rows = found.rows.tolist()
    marked = len(rows) if len(found.names) > len(rows) else rows.index(row) if row in rows else None
    return _Rounds([*entries, note(_key(found, marked))], found, marked)


def _limits_dbm(found: Iteration, marked: int | None) -> Floats:
    """The highest power of the selected link's sender, or else those of all senders."""
    assert found.links is not None
    limits_dbm = np.unique(found.links.highest_dbm[slice(None) if marked is None else [marked]])
    return limits_dbm[np.isfinite(limits_dbm)]


def _steps_dbm(found: Iteration) -> Floats:
    """The radio's levels, or else its minimum."""
    assert found.links is not None
    nodes = found.links.nodes
    return nodes.levels_dbm if nodes.continuous or len(nodes.levels_dbm) else np.array([nodes.lowest_dbm])


def _key(found: Iteration, marked: int | None) -> str:
    assert found.links is not None
    nodes, thresholds_db = found.links.nodes, found.links.threshold_db
    count = len(found.names)
    parts = [
        f"A line for {_MOST_CURVES if count > _MOST_CURVES else 'each'} of {counted(count, 'link')}"
        if count > 1
        else "One link"
    ]
    if marked is not None and count > 1:
        parts.append(f"the thick one is {found.names[marked]}")
    if found.fixed_point_dbm is not None:
        parts.append("dots are the minimal powers" if count > 1 else "the dot is its minimal power")
    if len(limits_dbm := _limits_dbm(found, marked)):
        whose = "the" if marked is None or np.ptp(found.links.highest_dbm.clip(max=1e9)) == 0 else "its sender's"
        parts.append(f"the dashed line is {whose} limit" if len(limits_dbm) == 1 else "dashes are the senders' limits")
    if not nodes.continuous:
        parts.append("dotted lines are the power levels" if len(nodes.levels_dbm) else "the dotted line is the minimum")
    own = thresholds_db != nodes.usual_threshold_db
    if marked is not None and own[marked]:
        parts.append(f"{found.names[marked]} aims at its own β of {db_text(thresholds_db[marked])}")
    elif own.any():
        parts.append(f"β is their own for {counted(int(own.sum()), 'link')}")
    return f"{'; '.join(parts)}."
