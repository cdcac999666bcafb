"""The Compare panel."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPalette
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from sinrgui.gui.features.compare.comparison import ComparedSolver, Comparison
from sinrgui.gui.features.compare.measures import DETAILS, MEASURES, VALUE
from sinrgui.gui.features.compare.solver_row import MARGIN, SolverRow, figure_line
from sinrgui.gui.features.compare.table_export import FILTERS, clipboard_text, table_of, write_table
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.file_dialogs import ask_save_path
from sinrgui.gui.shell.window import Window
from sinrgui.gui.widgets.appearance import icon, theme
from sinrgui.gui.widgets.buttons import IconButton
from sinrgui.gui.widgets.text import colour_text, label, tip
from sinrgui.model import Solution
from sinrgui.model.phrases import capitalised
from sinrgui.model.units import counted
from sinrgui.solvers import solvers

_MOST_VIOLATIONS = 10


class ComparePanel(Panel):
    def __init__(self, window: Window, comparison: Comparison) -> None:
        super().__init__(editor := window.editor)
        self._comparison, self._status, self._writer = comparison, window.status, editor.new_worker("Exporting")
        self.copy = IconButton("content-copy", "Copy the table", self._copy)
        self.export = IconButton("tray-arrow-down", "Export the table as CSV or a workbook", self._export)
        self._drawn: object = None
        self.rows: dict[str, SolverRow] = {}
        self.button, self.state = QPushButton("Compare"), label(wrap=True)
        self.bars, self.overlay = QComboBox(), QComboBox()
        self.bars.addItems([measure.title for measure in MEASURES])
        self.bars.setAccessibleName("Bars")
        self.bars.setToolTip(tip("The figure that the bars show"))
        self.overlay.setAccessibleName("Overlay")
        self.overlay.setToolTip(tip("Mark on the canvas where another result differs from the one that is shown"))
        self.overlay.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._unit, self._titles = label(muted=True), QWidget()
        self._list = QVBoxLayout()
        self._lay_out()
        self.button.clicked.connect(self._press)
        self.bars.currentIndexChanged.connect(self.refresh_now)
        self.overlay.activated.connect(lambda: comparison.overlay(self.overlay.currentData()))
        for signal in (comparison.changed, comparison.worker.changed, editor.solving.options_changed):
            signal.connect(self.refresh_soon)

    def _lay_out(self) -> None:
        head, foot, column = QHBoxLayout(), QFormLayout(), QVBoxLayout(self)
        head.addWidget(self.button)
        head.addStretch()
        head.addWidget(self.copy)
        head.addWidget(self.export)
        self.state.setContentsMargins(MARGIN, 0, MARGIN, 6)
        foot.addRow("Bars", self.bars)
        foot.addRow("Overlay", self.overlay)
        for part in (head, foot):
            part.setContentsMargins(MARGIN, 6, MARGIN, 6)
            part.setSpacing(6)
        table = QWidget()
        table.setLayout(self._list)
        self._list.addWidget(self._title_row())
        self._list.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(table)
        table.setBackgroundRole(QPalette.ColorRole.Base)
        for tight in (column, self._list):
            tight.setContentsMargins(0, 0, 0, 0)
            tight.setSpacing(0)
        column.addLayout(head)
        column.addWidget(self.state)
        column.addWidget(scroll, 1)
        column.addLayout(foot)

    def _title_row(self) -> QWidget:
        titles = [label(measure.title, muted=True) for measure in DETAILS]
        for title, measure in zip((self._unit, *titles), MEASURES, strict=True):
            title.setToolTip(tip(measure.tip))
        top, column = QHBoxLayout(), QVBoxLayout(self._titles)
        top.addWidget(label("Solver", muted=True), 1)
        top.addWidget(self._unit)
        column.setContentsMargins(MARGIN, 5, MARGIN, 5)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(figure_line(titles))
        self._titles.setBackgroundRole(QPalette.ColorRole.AlternateBase)
        self._titles.setAutoFillBackground(True)
        return self._titles

    def _press(self) -> None:
        if self._comparison.worker.busy:
            self._comparison.worker.stop()
        else:
            self._comparison.start()

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(clipboard_text(table_of(self._comparison)))
        self._status.flash("Copied the table")

    def _export(self) -> None:
        table, name = table_of(self._comparison), f"{Path(self.editor.document.name).stem}-comparison.csv"
        if path := ask_save_path(self, "Export Comparison", FILTERS, name):
            self._writer.submit(
                partial(write_table, table, path), lambda _: self._status.flash(f"Exported {path.name}")
            )

    def refresh(self) -> None:
        comparison, worker = self._comparison, self._comparison.worker
        shown = next(filter(comparison.is_shown, comparison.entries), None)
        state = (
            (dict(comparison.entries), comparison.up_to_date, comparison.ticked, comparison.overlaid, shown),
            (worker.busy, self._state_text(), self.editor.solving.options.problem),
            (list(solvers()), self.bars.currentIndex(), theme()),
        )
        if state != self._drawn:  # during a drag it stays the same
            self._drawn = state
            self._add_rows()
            self._refresh_head()
            self._refresh_rows()
            self._refresh_overlay(shown)

    def _add_rows(self) -> None:
        width = self.fontMetrics().horizontalAdvance("length-classes") + 4
        for name in [name for name in solvers() if name not in self.rows]:
            before = next(reversed(self.rows.values()), self.button)
            row = self.rows[name] = SolverRow(name, width)
            row.tick.clicked.connect(lambda on, name=name: self._comparison.tick(name, on))
            row.chosen.connect(partial(self._comparison.show, name))
            self._list.insertWidget(self._list.count() - 1, row)
            row.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self.setTabOrder(before, row.tick)
            self.setTabOrder(row.tick, row)

    def _refresh_head(self) -> None:
        comparison, busy = self._comparison, self._comparison.worker.busy
        self.button.setText("Stop" if busy else "Compare")
        self.button.setIcon(icon("stop" if busy else "play"))
        self.button.setToolTip(tip("Stop, and keep the results so far" if busy else "Run the ticked solvers"))
        self.button.setEnabled(busy or comparison.can_start)
        self.state.setText(self._state_text())
        colour_text(self.state, theme().warning if comparison.entries and not comparison.up_to_date else theme().muted)
        options = comparison.options if comparison.entries else self.editor.solving.options
        title = options.goal.value_title
        self._unit.setText(capitalised(title))
        solutions = [entry.solution for entry in comparison.entries.values() if entry.solution]
        if any(solution.weighted for solution in solutions):
            self._unit.setText("Mb/s, weighted" if options.goal.has_rates else "Weight served")
        self.bars.setEnabled(bool(solutions))
        for button in (self.copy, self.export):
            button.setVisible(bool(solutions))

    def _state_text(self) -> str:
        comparison, bound = self._comparison, self._comparison.bound
        if not comparison.has_network:
            return "Draw or open a network first."
        if not comparison.entries:
            return "Tick the solvers to run on this network."
        if not comparison.up_to_date:
            return "Out of date: the network or an option has changed."
        if bound is None and comparison.worker.busy:
            return "No bound is proven yet."
        if bound is None:
            return "No bound is proven." + ("" if "search" in comparison.entries else " Tick search to get one.")
        weighted = any(entry.solution and entry.solution.weighted for entry in comparison.entries.values())
        return f"Proven: {comparison.options.goal.bound_text(bound, weighted=weighted)}. Click a row to show it."

    def _refresh_rows(self) -> None:
        comparison, colours, measure = self._comparison, theme(), MEASURES[self.bars.currentIndex()]
        bound, fresh, ticked = comparison.bound, comparison.up_to_date, comparison.ticked
        results = {name: entry.solution for name, entry in comparison.entries.items() if entry.solution}
        figures = {name: measure.of(solution, bound) for name, solution in results.items()}
        shares = measure.shares(figures)
        widest = max((VALUE.text(solution.value) for solution in results.values()), key=len, default="")
        for name, row in self.rows.items():
            solver, solution = solvers()[name], results.get(name)
            row.setHidden(bool(solver.refusal(self.editor.solving.options.problem)))
            row.tick.setChecked(name in ticked)
            row.name.setToolTip(tip(f"{name}: {solver.description}"))
            row.set_choice(offered=fresh and solution is not None, shown=comparison.is_shown(name))
            invalid = solution is not None and not solution.valid
            best = solution is not None and not invalid and solution.value == comparison.best_value
            colour = colours.idle if not fresh else colours.bad if invalid else colours.hues[0]
            row.bar.set_bar(shares.get(name), colour, hatched=invalid)
            row.bar.setToolTip(tip(f"{measure.title}: {measure.text(figures[name])}" if solution else ""))
            row.value.setMinimumWidth(row.value.fontMetrics().horizontalAdvance(f"★ {widest}") + 2)
            row.value.setToolTip(tip("The best valid result" if best else ""))
            value = f"{'★ ' if best else '✗ ' if invalid else ''}{VALUE.text(solution.value)}" if solution else ""
            details = [each.text(each.of(solution, bound)) for each in DETAILS] if solution else []
            row.set_figures(value, details, colours.ink if fresh else colours.muted)
            row.set_remark(*self._remark(comparison.entries.get(name)))

    def _remark(self, entry: ComparedSolver | None) -> tuple[str, str]:
        worker, colours = self._comparison.worker, theme()
        if entry and entry.error:
            return entry.error, colours.warning
        if entry and entry.solution and not entry.valid:
            return _violations(entry.solution), colours.bad
        if entry is None or entry.finished:
            return "", colours.muted
        if worker.busy:
            return "Running…" if entry.started else "Waiting", colours.muted
        return "Stopped early" if entry.solution else "Stopped before it had a result", colours.muted

    def _refresh_overlay(self, shown: str | None) -> None:
        comparison = self._comparison
        names = [name for name in self.rows if comparison.solution(name) and name != shown]
        if [self.overlay.itemData(row) for row in range(self.overlay.count())] != [None, *names]:
            self.overlay.clear()
            self.overlay.addItem("Nothing")
            for name in names:
                self.overlay.addItem(name, name)
        self.overlay.setCurrentIndex(max(0, self.overlay.findData(comparison.overlaid)))
        self.overlay.setEnabled(bool(names))


def _violations(solution: Solution) -> str:
    assert solution.verdict is not None
    violations = solution.verdict.violations
    messages = "\n".join(violation.message for violation in violations[:_MOST_VIOLATIONS])
    return f"Not valid, with {counted(len(violations), 'violation')}: {messages}"
