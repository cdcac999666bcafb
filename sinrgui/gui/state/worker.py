"""Work off the GUI thread. Each Worker runs one job at a time, and the newest request wins."""

import logging
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from sinrgui.model import Cancelled, InputError, Monitor, Solution, SolverError
from sinrgui.model.phrases import as_sentence

T = TypeVar("T")
_PROGRESS_SECONDS = 0.05
_log = logging.getLogger("sinrgui")


def error_text(error: BaseException) -> str:
    if isinstance(error, InputError) and error.plain:
        return error.plain
    if isinstance(error, InputError | SolverError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    return f"Unexpected error: {type(error).__name__}: {error}"


def cause_sentence(error: BaseException) -> str:
    """For a dialog, in which the file and the place go without saying."""
    return as_sentence((error.plain or error.cause) if isinstance(error, InputError) else error_text(error))


class _Job(Monitor):
    def __init__(
        self, work: Callable[[Monitor], Any], done: Callable[[Any], None], failed: Callable[[Exception], None]
    ):
        super().__init__()
        self.work, self.done, self.failed = work, done, failed
        self.started = self.reported = time.perf_counter()
        self.expires = math.inf

    @property
    def interrupted(self) -> bool:
        return self.stopped or self.cancelled or time.perf_counter() > self.expires


def overtaken_within(seconds: float, monitor: Monitor) -> bool:
    """From inside a job: wait so long, but no longer than until a newer one is submitted or this one is ended."""
    end = time.perf_counter() + seconds
    while not (monitor.interrupted or (isinstance(monitor, _Job) and monitor.expires < math.inf)):
        if time.perf_counter() > end:
            return False
        time.sleep(0.002)
    return True


class Worker(QObject):
    """All callbacks run on the GUI thread, and none runs for a job that was cancelled.

    A worker with a `title` shows its progress in the status bar, where Stop ends it.
    """

    changed = Signal()  # busy, doing or fraction
    failed = Signal(object)  # the exception of a job that has no handler of its own
    _posted = Signal(object, object)

    def __init__(self, parent: QObject, title: str = "") -> None:
        super().__init__(parent)
        self.title = self.doing = title
        self.fraction: float | None = None
        self._pool = ThreadPoolExecutor(1, "sinrgui")
        self._running: _Job | None = None
        self._waiting: _Job | None = None
        self._closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._running is not None

    def submit(
        self,
        work: Callable[[Monitor], T],
        done: Callable[[T], None],
        *,
        failed: Callable[[Exception], None] | None = None,
        improved: Callable[[Solution], None] | None = None,
        bounded: Callable[[float], None] | None = None,
        grace: float = 0.0,
    ) -> None:
        """Run `work(monitor)` and hand its result to `done`. `work` must touch no Qt object.

        A running job is cancelled. With `grace`, it may instead go on until it is that many seconds old, and still
        delivers: otherwise a stream of mouse moves would let no job finish.
        """
        if self._closed:
            return
        job = _Job(work, done, failed or self.failed.emit)
        job.on_progress = partial(self._report, job)
        if improved:
            job.on_solution = lambda solution: self.post(job, partial(improved, solution))
        if bounded:
            job.on_bound = lambda bound: self.post(job, partial(bounded, bound))
        self._waiting = job
        if self._running is None:
            self._start_next()
        elif grace:
            self._running.expires = self._running.started + grace
        else:
            self._running.cancel()

    def post(self, monitor: Monitor, call: Callable[[], None]) -> None:
        """From inside a job: run `call` on the GUI thread, unless the job is cancelled by then."""
        self._posted.emit(monitor, call)

    def stop(self) -> None:
        """End the work. A job that has something to show by then still delivers it."""
        self._waiting = None
        if self._running:
            self._running.stop()

    def cancel(self) -> None:
        self._waiting = None
        if self._running:
            self._running.cancel()

    def close(self) -> None:
        """Cancel, and wait for the thread to end."""
        self._closed = True
        self.cancel()
        self._pool.shutdown()
        self._running = None

    def _start_next(self) -> None:
        self._running, self._waiting = self._waiting, None
        self.doing, self.fraction = self.title, None
        if self._running:
            self._running.started = self._running.reported = time.perf_counter()
            # Only once the present event is handled: side by side, the two threads would slow each other down.
            self._posted.emit(None, partial(self._pool.submit, self._run, self._running))
        self.changed.emit()

    def _run(self, job: _Job) -> None:
        outcome: Callable[[], None] | None = None
        try:
            if not job.cancelled:
                outcome = partial(job.done, job.work(job))
        except Cancelled:
            pass
        except SystemExit as error:  # a plug-in solver's exit must not leave the worker busy for ever
            outcome = partial(job.failed, SolverError(f"the work called exit({error.code!r})"))
        except Exception as error:
            if not isinstance(error, InputError):
                _log.exception("%s failed", self.title or "Background work")
            outcome = partial(job.failed, error)
        finally:
            self._posted.emit(None, partial(self._finish, job, outcome))

    def _finish(self, job: _Job, outcome: Callable[[], None] | None) -> None:
        job.on_progress = job.on_solution = job.on_bound = None  # they refer to the job, and would keep it alive
        self._start_next()
        if outcome and not job.cancelled:
            outcome()

    def _report(self, job: _Job, doing: str, fraction: float | None) -> None:
        if time.perf_counter() - job.reported > _PROGRESS_SECONDS:
            job.reported = time.perf_counter()
            self.post(job, partial(self._show_progress, doing, fraction))

    def _show_progress(self, doing: str, fraction: float | None) -> None:
        self.doing, self.fraction = doing, fraction
        self.changed.emit()

    def _deliver(self, monitor: Monitor | None, call: Callable[[], None]) -> None:
        if not self._closed and not (monitor and monitor.cancelled):
            call()
