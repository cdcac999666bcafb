"""The sweep dialog: the plan on the left; the plot and the failed runs on the right."""

import dataclasses
from functools import partial
from pathlib import Path

from PySide6.QtCore import QFileInfo, Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from sinrgui.experiments import Plan, Row, rebuild
from sinrgui.formats.atomic import write_atomically
from sinrgui.gui.features.sweep.figure import EXTENSIONS, figure_file
from sinrgui.gui.features.sweep.form import SweepForm
from sinrgui.gui.features.sweep.plot import SweepPlot, run_text
from sinrgui.gui.features.sweep.running import RunningSweep
from sinrgui.gui.shell import file_dialogs
from sinrgui.gui.state.editor import Editor, with_picture
from sinrgui.gui.state.worker import error_text
from sinrgui.gui.widgets.appearance import theme
from sinrgui.gui.widgets.text import colour_text, label, tip
from sinrgui.model import InputError, Instance, Monitor, Options
from sinrgui.model.units import counted

_MOST_FAILURES = 500
_FILTERS = ";;".join(f"{extension[1:].upper()} (*{extension})" for extension in EXTENSIONS)


def _rebuilt(plan: Plan, row: Row, monitor: Monitor) -> tuple[Instance, Options]:
    instance, options = rebuild(plan, row.run, monitor)
    return with_picture(instance, monitor), options


class SweepDialog(QDialog):
    """It has no parent, so that the editor can come to the front with a run. It keeps its values between uses."""

    opened = Signal(object, str, object)  # the instance of a run, a name for it, and its options by name

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.setWindowTitle("Sweep – sinrgui")
        self._editor, self._errands = editor, editor.new_worker()
        self._saver = editor.new_worker()
        self._folder, self._suggested = Path(file_dialogs.last_folder()).absolute(), ""
        self.sweep, self.form, self.plot = RunningSweep(editor), SweepForm(editor), SweepPlot(editor)
        self.failures = QTreeWidget()
        self.failures.setRootIsDecorated(False)
        self.failures.setAccessibleName("Failed runs")
        self.failures.setHeaderLabels(["Solver", "Run (double-click to open)", "Outcome"])
        self.failures.setFixedHeight(7 * self.fontMetrics().lineSpacing())
        self.output, self.scheduler = QLineEdit(), QLineEdit(placeholderText="none: run on this computer")
        self.browse, self.save, self.start, self.done_button = (
            QPushButton(text, autoDefault=False) for text in ("Browse…", "Save Plot…", "Start", "Close")
        )
        self.progress, self.state = QProgressBar(textVisible=False), label(wrap=True)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(130, 10)
        self.state.setMinimumWidth(1)
        self._files_row = QWidget()
        self._lay_out()
        self._connect()
        self._edited()
        self._show_results()

    def _lay_out(self) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(self.form)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFixedWidth(50 * self.fontMetrics().horizontalAdvance("x"))
        top, right, foot, column = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(scroll)
        top.addLayout(right, 1)
        right.addWidget(self.plot, 1)
        right.addWidget(self.failures)
        files = QHBoxLayout(self._files_row)
        files.setContentsMargins(0, 0, 0, 0)
        for name, field, about in (
            ("Results", self.output, "The CSV that gets a row for each run. If it holds this sweep, that is resumed."),
            ("Dask scheduler", self.scheduler, "The address of a Dask cluster to run on, as tcp://HOST:PORT"),
        ):
            field.setAccessibleName(name)
            field.setToolTip(tip(about))
            files.addWidget(label(name))
            files.addWidget(field, 2 if field is self.output else 1)
        files.insertWidget(2, self.browse)
        files.insertSpacing(3, 12)
        foot.addWidget(self.progress)
        foot.addWidget(self.state, 1)
        for button in (self.save, self.start, self.done_button):
            foot.addWidget(button)
        column.addLayout(top, 1)
        column.addWidget(self._files_row)
        column.addLayout(foot)
        self.setTabOrder(self.output, self.browse)
        self.resize(1020, 640)

    def _connect(self) -> None:
        self.form.changed.connect(self._edited)
        self.output.textChanged.connect(self._edited)
        self._editor.document.changed.connect(self._radio_may_do)
        self.sweep.changed.connect(self._show_state)
        self.sweep.summarised.connect(self._show_results)
        self.plot.drawn.connect(self.save.setEnabled)
        self.plot.chosen.connect(self._open_run)
        self.failures.itemActivated.connect(self._open_failure)
        self.browse.clicked.connect(self._ask_output)
        self.save.clicked.connect(self._save_plot)
        self.start.clicked.connect(self._start_or_stop)
        self.done_button.clicked.connect(self.close)
        self.finished.connect(self.sweep.worker.stop)

    def present(self) -> None:
        self.form.refresh_solvers()  # a script may have registered a solver meanwhile
        self.show()
        self.raise_()
        self.activateWindow()

    def _edited(self) -> None:
        """Until the user names the CSV, its name follows the plan."""
        form = self.form
        if self.output.text() == self._suggested:
            words = (form.generator or "files", form.problem.currentData(), form.varied)
            self._suggested = str(self._folder / f"{'-'.join(filter(None, words))}.csv")
            self.output.setText(self._suggested)
        self._show_controls()
        try:
            self._say(form.size_text())
            self.start.setEnabled(True)
        except InputError as error:
            self._say(str(error), bad=True)
            self.start.setEnabled(self.sweep.worker.busy)

    def _radio_may_do(self) -> None:
        if not self.start.isEnabled():
            self._edited()

    def _say(self, text: str, *, bad: bool = False) -> None:
        self.state.setText(text if len(text) <= 400 else f"{text[:400]}…")
        colour_text(self.state, theme().bad if bad else None)

    def _show_controls(self) -> None:
        busy = self.sweep.worker.busy
        self.start.setText("Stop" if busy else "Resume" if QFileInfo(str(self._path())).isFile() else "Start")
        self.start.setToolTip(tip("Finished runs are kept" if busy else "Do the runs that the CSV lacks"))
        self.form.setEnabled(not busy)
        self._files_row.setEnabled(not busy)
        self.progress.setVisible(busy)

    def _show_state(self) -> None:
        sweep = self.sweep
        done, total = len(sweep.rows), sweep.total
        self._show_controls()
        self.progress.setRange(0, total)
        self.progress.setValue(done)
        self.state.setToolTip(tip("\n".join(sweep.notes[:20])))
        failed = f", {len(sweep.failures):,} failed or invalid" if sweep.failures else ""
        if sweep.error:
            self._say(sweep.error, bad=True)
        elif sweep.worker.busy:
            self._say(f"{sweep.worker.doing or 'Starting'}{failed}")
        elif done < total or not total:
            self._say(f"Stopped after {done:,} of {counted(total, 'run')}{failed}." if total else "Stopped.")
        else:
            advice = " Click a point to open a run." if sweep.bands else ""
            note = f" Note: {sweep.notes[0]}" if sweep.notes else ""
            self._say(f"Finished {counted(total, 'run')}{failed}.{advice}{note}")

    def _show_results(self) -> None:
        sweep, table = self.sweep, self.failures
        self.plot.show_bands(sweep.plan, sweep.bands)
        if not sweep.failures:
            table.clear()
        first = not table.topLevelItemCount()
        for row in sweep.failures[table.topLevelItemCount() : _MOST_FAILURES]:
            cause = row.error.removeprefix(f"{row.solver} failed: ")
            item = QTreeWidgetItem(table, [row.solver, run_text(row), f"{row.status}: {cause}"])
            item.setToolTip(2, tip(row.error))
        if first:
            table.resizeColumnToContents(0)
            table.resizeColumnToContents(1)
        if len(sweep.failures) > _MOST_FAILURES:
            table.headerItem().setText(2, f"Outcome (the first {_MOST_FAILURES}; all are in the CSV)")
        else:
            table.headerItem().setText(2, "Outcome")
        table.setVisible(bool(sweep.failures))

    def _path(self) -> Path:
        return Path(self._folder, self.output.text().strip())

    def _start_or_stop(self) -> None:
        if self.sweep.worker.busy:
            self.sweep.worker.stop()
        elif self._path().suffix.lower() != ".csv":
            self._say("The name of the results must end in .csv", bad=True)
        elif self.form.commit():
            planner = self.form.planner(self._editor.document.instance.radio)
            self.sweep.start(planner, self._path(), self.scheduler.text().strip() or None)

    def _ask_output(self) -> None:
        keeping = QFileDialog.Option.DontConfirmOverwrite  # a file is resumed or refused, and never replaced
        name = QFileDialog.getSaveFileName(self, "Results", str(self._path()), "CSV (*.csv)", options=keeping)[0]
        if name:
            self.output.setText(name if name.lower().endswith(".csv") else f"{name}.csv")
            file_dialogs.remember_folder(Path(name))

    def _open_failure(self, item: QTreeWidgetItem) -> None:
        self._open_run(self.sweep.failures[self.failures.indexOfTopLevelItem(item)])

    def _open_run(self, row: Row) -> None:
        def show(rebuilt: tuple[Instance, Options]) -> None:
            instance, options = rebuilt
            names = [each.name for each in dataclasses.fields(options) if each.compare]
            self.opened.emit(instance, run_text(row), {name: getattr(options, name) for name in names})

        if self.sweep.plan:
            self._errands.submit(partial(_rebuilt, self.sweep.plan, row), show, failed=self._fail)

    def _save_plot(self) -> None:
        plan, bands, results = self.sweep.plan, self.sweep.bands, self.sweep.path
        if (
            plan
            and results
            and (path := file_dialogs.ask_save_path(self, "Save Plot", _FILTERS, f"{results.stem}.pdf"))
        ):
            data = figure_file(plan, bands, path.suffix)
            self._saver.submit(
                lambda _: write_atomically(path, data), lambda _: self._say(f"Saved {path.name}"), failed=self._fail
            )

    def _fail(self, error: Exception) -> None:
        self._say(error_text(error), bad=True)
