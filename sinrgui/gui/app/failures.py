"""Unexpected exceptions: each is logged and shown, and the editor goes on, so that the user can still save."""

import logging
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from sinrgui.gui.features.files.feature import Files
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.preference_store import log_path
from sinrgui.gui.state.worker import error_text

_QUIET_SECONDS = 5  # the same exception is news again only after it has stayed away this long
_log = logging.getLogger("sinrgui")


class _LogFile(RotatingFileHandler):
    """Made when it is first needed. Where it cannot be, the editor does without."""

    def __init__(self) -> None:
        self._path = log_path()
        super().__init__(self._path, maxBytes=1_000_000, backupCount=1, encoding="utf-8", delay=True)
        self.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            super().emit(record)

    def handleError(self, record: logging.LogRecord) -> None:
        pass


class _Reporter(QObject):
    _caught = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._previous: Callable[..., object] = sys.excepthook
        self._last_seen: dict[object, float] = {}
        # Queued, since an exception may come from the middle of painting.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        if sys.excepthook != self._catch:
            self._previous, sys.excepthook = sys.excepthook, self._catch

    def uninstall(self) -> None:
        if sys.excepthook == self._catch:
            sys.excepthook = self._previous

    def _catch(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        """Showing it repaints the window, so a paintEvent that throws would otherwise be reported for ever."""
        origin = kind, *[(frame.f_code, line) for frame, line in traceback.walk_tb(trace)][-1:]
        last, self._last_seen[origin] = self._last_seen.get(origin), time.monotonic()
        if last is not None and time.monotonic() - last < _QUIET_SECONDS:
            return
        if isinstance(error, Exception):
            _log.error("Unexpected exception", exc_info=error)
            self._caught.emit(error_text(error))
        self._previous(kind, error, trace)

    def _show(self, text: str) -> None:
        windows = [each for each in QApplication.topLevelWidgets() if isinstance(each, Window) and each.isVisible()]
        for window in [each for each in windows if each.isActiveWindow()] or windows:
            message = f"{text[:300].rstrip('.')}. Your work is still here. The details are in {log_path()}"
            window.notices.show("failure", message, "error", {"Save As…": partial(_save, window)})


def _save(window: Window) -> None:
    window.feature(Files).saving.save_as()


@contextmanager
def reporting_failures() -> Iterator[None]:
    handler, reporter = _LogFile(), _Reporter()
    _log.addHandler(handler)
    reporter.install()
    QTimer.singleShot(0, reporter, reporter.install)  # IPython puts its own hook back when a cell ends
    try:
        yield
    finally:
        reporter.uninstall()
        reporter.blockSignals(True)
        _log.removeHandler(handler)
        handler.close()
