"""The Report panel: the network in figures, and which of the paper's guarantees applies."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QVBoxLayout

from sinrgui.analysis.report import Line, Report, factors, report
from sinrgui.gui.shell.docks import Panel
from sinrgui.gui.shell.explanation_page import Entry, Target, note
from sinrgui.gui.shell.explanation_sheet import Sheet
from sinrgui.gui.shell.explanation_targets import go_to
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.focus import Selection
from sinrgui.model import Instance, Monitor

_HEADINGS = {"Space": "Network", "W": "Interference", "Doubling dimension": "Metric"}


class ReportPanel(Panel):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._worker = editor.new_worker("Writing the report")
        self._shown: Instance | None = None
        self._asked: Instance | None = None
        self.sheet = Sheet("Report")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.sheet)
        self.sheet.activated.connect(self._follow)
        editor.document.replaced.connect(self._forget)
        self._worker.changed.connect(self._notice_stop)
        self._forget()

    def _notice_stop(self) -> None:
        """Work that ends with no report, as after Stop, must not leave an old one standing for the present network."""
        if not self._worker.busy:
            QTimer.singleShot(0, self, self._show_if_stopped)

    def _show_if_stopped(self) -> None:
        if not self._worker.busy and self._asked is not self._shown:
            self._shown = None
            self.sheet.show_entries([note("The report was stopped. Open this tab anew to start it again.")])

    def refresh(self) -> None:
        instance = self.editor.document.instance
        if instance is not self._asked:
            self._asked = instance
            self._worker.submit(partial(_entries, instance), partial(self._show, instance))

    def hideEvent(self, event: QHideEvent) -> None:
        self._worker.cancel()
        self._asked = self._shown

    def _forget(self) -> None:
        self._worker.cancel()
        self._shown = self._asked = None
        self.sheet.show_entries([note("Working it out…")])

    def _show(self, instance: Instance, entries: list[Entry]) -> None:
        self._shown = instance
        self.sheet.show_entries(entries)

    def _follow(self, target: Target) -> None:
        if self._shown is not None:
            go_to(self.editor, self._shown, None, target)


def _entries(instance: Instance, monitor: Monitor) -> list[Entry]:
    if not instance.node_count:
        return [note("Draw or open a network to see its figures, and which of the paper's guarantees applies to it.")]
    found = report(instance, monitor)
    return [entry for line in found.lines for entry in _line_entries(found, line)]


def _line_entries(found: Report, line: Line) -> Iterator[Entry]:
    if line.label in _HEADINGS:
        yield Entry("heading", _HEADINGS[line.label])
    if line.label == "Guarantee":
        yield Entry("heading", line.label, hint=line.hint)
        by_problem = factors(found.guarantee)
        listed = ", ".join(f"{problem} {factor}" for problem, factor in by_problem.items())
        yield Entry("sentence", line.text.replace(f": {listed}.", "."), hint=line.hint)
        yield from (Entry("fact", problem, factor, hint=line.hint) for problem, factor in by_problem.items())
        return
    target = Selection(np.array(line.nodes, np.intp), np.array(line.links, np.intp))
    hint = f"{line.hint}\nClick to select what it speaks of".strip() if len(target) else line.hint
    yield Entry("fact", line.label, line.text, hint=hint, target=target if len(target) else None)
