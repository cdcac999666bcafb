"""The QApplication and its windows. While one is open, the process is set up to keep the GUI thread safe and quick."""

import atexit
import os
import signal
import sys
from contextlib import ExitStack

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from sinrgui.gui.app.failures import reporting_failures
from sinrgui.gui.app.features import FEATURES
from sinrgui.gui.app.memory import tidying
from sinrgui.gui.features.files.recovery import Recovery
from sinrgui.gui.features.preferences.feature import Preferences, restore_appearance
from sinrgui.gui.shell.window import Window
from sinrgui.gui.state.saved_options import FOR_OWN_NETWORK
from sinrgui.gui.widgets.appearance import appearance
from sinrgui.model import Instance

_FRAME_PIXELS = 40
_ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_windows: list[Window] = []  # Qt does not own a top-level window, so this keeps each alive while it is open
_while_open = ExitStack()  # what was changed in the process, which may be the user's own


def application() -> QApplication:
    app = QApplication.instance()
    if not isinstance(app, QApplication):
        app = QApplication(["sinrgui"])
        app.setApplicationName("sinrgui")
    appearance()
    return app


def new_window() -> Window:
    """A complete window on an empty document, not yet shown."""
    window = Window(open_window)
    room = window.screen().availableSize()
    window.resize(room.boundedTo(QSize(1440, 900) * appearance().size).expandedTo(room * 0.7))
    for feature in FEATURES:
        window.install(feature)
    window.action_table.refresh()
    window.follow_rules()
    window.canvas.setFocus()
    return window


def open_window() -> Window:
    first = not _windows
    if first:
        restore_appearance()  # before any widget measures its font
    window = new_window()
    if first:
        _set_up_process()
    placed = window.feature(Preferences).restore()
    if not placed and window.height() >= window.screen().availableSize().height() - _FRAME_PIXELS:
        window.setWindowState(Qt.WindowState.WindowMaximized)  # or its title bar would push the status bar off screen
    elif not first and not window.isMaximized():
        window.move(_windows[-1].x() + _FRAME_PIXELS, _windows[-1].y() + _FRAME_PIXELS)
    window.editor.open(Instance(), chosen=FOR_OWN_NETWORK)
    _windows.append(window)
    window.destroyed.connect(lambda: _forget(window))
    window.show()
    return window


def run_until_closed() -> int | None:
    """Run until the last window closes. Gives the number of the signal, such as Ctrl-C, if one ended it instead."""
    app, received = application(), []

    def end(number: int, frame: object) -> None:
        received.append(number)
        QTimer.singleShot(0, app.exit)  # which ends the loops of open dialogs too

    with ExitStack() as handlers:
        for number in _ENDINGS:
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                handlers.callback(signal.signal, number, signal.signal(number, end))
        _while_open.callback(app.exit)  # a script may have other windows
        app.exec()
        _interrupt_windows()
    return received[0] if received else None


def _interrupt_windows() -> None:
    """Close the windows that are still open when nobody can be asked any more."""
    for window in list(_windows):
        if window.isVisible():
            window.feature(Recovery).interrupt()
        QApplication.sendPostedEvents(window, QEvent.Type.DeferredDelete)


def _forget(window: Window) -> None:
    _windows.remove(window)
    if not _windows:
        _while_open.close()


def _set_up_process() -> None:
    # Each NumPy call of the GUI thread gives up the interpreter, and waits this long to get it back.
    _while_open.callback(sys.setswitchinterval, sys.getswitchinterval())
    sys.setswitchinterval(0.0002)
    _while_open.enter_context(threadpool_limits(max(1, (os.cpu_count() or 1) - 1), "blas"))
    _while_open.enter_context(tidying())
    _while_open.enter_context(reporting_failures())
    atexit.unregister(_interrupt_windows)
    atexit.register(_interrupt_windows)
