import gc
import os
import shutil
import subprocess
import threading

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QApplication, QMenu

from sinrgui.gui.app.application import new_window
from sinrgui.gui.widgets.appearance import appearance
from tests.gui.user import User


def _flush_deletions():
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QCoreApplication.processEvents()


@pytest.fixture(autouse=True)
def _private_folders(tmp_path_factory, monkeypatch):
    """Preferences, recovery data and logs never touch those of whoever runs the tests."""
    monkeypatch.setenv("SINRGUI_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(autouse=True)
def _no_leaks(qapp):
    """Fails a test that leaves a thread or a window behind. As in the editor, garbage is collected on this thread."""
    threads = set(threading.enumerate())
    gc.disable()
    yield
    gc.enable()
    _flush_deletions()
    gc.collect(1)
    leaked = [w for w in QApplication.topLevelWidgets() if w.parent() is None and not _is_qts_own(w)]
    names = [type(widget).__name__ for widget in leaked]
    for widget in leaked:
        widget.deleteLater()
    _flush_deletions()
    assert not names, "leaked widgets"
    assert not set(threading.enumerate()) - threads, "leaked threads"


def _is_qts_own(widget):
    return widget.metaObject().className() == "QTipLabel" or (isinstance(widget, QMenu) and not widget.isVisible())


@pytest.fixture
def new_user(qtbot, _no_leaks, _private_folders):
    """Opens a window of 1280 × 720 on an empty document each time it is called, and gives a user in front of it."""
    users = []

    def open_one():
        appearance()
        users.append(User(new_window(), qtbot))
        return users[-1]

    yield open_one
    for each in users:
        each.leave()
    appearance().set_mode("system")
    appearance().set_size(1.0)


@pytest.fixture
def user(new_user):
    return new_user()


@pytest.fixture
def x_display():
    if not shutil.which("Xvfb"):
        (pytest.fail if os.environ.get("SINRGUI_REQUIRE_X") else pytest.skip)("Xvfb is not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{int(server.stdout.readline())}"
        server.terminate()
