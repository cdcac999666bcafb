"""A sweep in the background, and its means as they stand."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from sinrgui.experiments import Band, Plan, Row, mean_bands, sweep
from sinrgui.gui.state.editor import Editor
from sinrgui.gui.state.worker import error_text
from sinrgui.model import Monitor

_SUMMARY_SECONDS = 0.3


class RunningSweep(QObject):
    """Its workers have no title, so that Stop in the status bar ends a solve and leaves a long sweep alone."""

    changed = Signal()
    summarised = Signal()  # plan, bands and failures

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.worker, self._summariser = editor.new_worker(), editor.new_worker()
        self.plan: Plan | None = None
        self.path: Path | None = None
        self.rows: list[Row] = []  # the worker appends to it
        self.bands: Sequence[Band] = ()
        self.failures: Sequence[Row] = ()
        self.notes: Sequence[str] = ()
        self.error = ""
        self._counted, self._counted_at = 0, 0.0
        self.worker.changed.connect(self._follow)

    @property
    def total(self) -> int:
        plan = self.plan
        return len(plan.sources) * (len(plan.settings) or 1) * len(plan.solvers) * len(plan.seeds) if plan else 0

    def start(self, planner: Callable[[], Plan], path: Path, scheduler: str | None) -> None:
        rows: list[Row] = []

        def work(monitor: Monitor) -> None:
            plan = planner()
            notes = plan.read_files(monitor)
            self.worker.post(monitor, partial(self._begin, plan, path, rows, notes))
            sweep(plan, path, monitor, rows.append, scheduler=scheduler)

        self.error = ""
        self._begin(None, None, [], ())
        self.worker.submit(work, lambda _: None, failed=self._fail)

    def _begin(self, plan: Plan | None, path: Path | None, rows: list[Row], notes: Sequence[str]) -> None:
        self._summariser.cancel()
        self.plan, self.path, self.rows, self.notes, self._counted = plan, path, rows, notes, 0
        self._show(((), ()))

    def _follow(self) -> None:
        due = not self._summariser.busy and time.perf_counter() > self._counted_at + _SUMMARY_SECONDS
        if len(self.rows) > self._counted and (due or not self.worker.busy):
            rows = list(self.rows)
            self._counted, self._counted_at = len(rows), time.perf_counter()
            self._summariser.submit(lambda _: (mean_bands(rows), [r for r in rows if r.status != "ok"]), self._show)
        self.changed.emit()

    def _show(self, summary: tuple[Sequence[Band], Sequence[Row]]) -> None:
        self.bands, self.failures = summary
        self.summarised.emit()
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.error = error_text(error)
        self.changed.emit()
